//! Initial data: constant states between jumps, or a formula for each variable.

use super::WaveName;
use super::fields::Read;
use super::formula::Formula;
use super::yaml::Node;
use crate::Mesh;
use crate::profile::{Row, ZERO, accumulate, difference, row_of};
use drmood_oracle::{Model, State};

pub(super) const JUMP_KEYS: [&str; 4] = ["left", "right", "states", "at"];
pub(super) const JOIN_KEYS: [&str; 2] = ["wave", "strength"];

/// The oracle solves each jump, and a refusal takes it about a second.
const MOST_STATES: usize = 200;
/// Formulas are checked, and their speeds estimated, at this many places.
const SAMPLES: usize = 1024;

/// The five-point Gauss rule on a cell of width 1 around 0. It is of order ten.
const GAUSS: [(f64, f64); 5] = [
    (-0.453_089_922_969_332, 0.118_463_442_528_094_54),
    (-0.269_234_655_052_841_55, 0.239_314_335_249_683_23),
    (0.0, 0.284_444_444_444_444_44),
    (0.269_234_655_052_841_55, 0.239_314_335_249_683_23),
    (0.453_089_922_969_332, 0.118_463_442_528_094_54),
];

#[derive(Clone, Debug)]
pub(crate) enum Initial {
    /// One more state than places, which rise.
    Jumps {
        states: Vec<State>,
        places: Vec<f64>,
    },
    Smooth(Vec<Formula>),
}

impl Initial {
    /// The exact average over a cell, or Gauss's.
    pub fn average(&self, mesh: &Mesh, cell: usize) -> Row {
        // Changes from one value are averaged, so that a constant comes out to the bit.
        let (mut change, base);
        match self {
            Self::Jumps { states, places } => {
                let (start, end) = (mesh.edge(cell), mesh.edge(cell + 1));
                let first = places.partition_point(|&place| place <= start);
                (change, base) = (ZERO, row_of(&states[first]));
                for jump in (first..places.len()).take_while(|&jump| places[jump] < end) {
                    let rise: Row = std::array::from_fn(|i| {
                        row_of(&states[jump + 1])[i] - row_of(&states[jump])[i]
                    });
                    accumulate(&mut change, (end - places[jump]) / (end - start), &rise);
                }
            }
            Self::Smooth(formulas) => {
                (change, base) = (ZERO, evaluate(formulas, mesh.centre(cell)));
                for (node, weight) in GAUSS.into_iter().filter(|&(node, _)| node != 0.0) {
                    let value = evaluate(formulas, mesh.centre(cell) + node * mesh.spacing());
                    accumulate(&mut change, weight, &difference(&value, &base));
                }
            }
        }
        std::array::from_fn(|i| base[i] + change[i])
    }

    /// The average over the domain.
    pub fn mean(&self, domain: [f64; 2]) -> Row {
        let mut mean = ZERO;
        if let Ok(mesh) = Mesh::new(domain, SAMPLES) {
            (0..SAMPLES).for_each(|cell| {
                accumulate(&mut mean, 1.0 / SAMPLES as f64, &self.average(&mesh, cell))
            });
        }
        mean
    }

    /// The value at a point; on a jump, that to the right.
    pub fn at(&self, x: f64) -> Row {
        match self {
            Self::Jumps { states, places } => {
                row_of(&states[places.partition_point(|&place| place <= x)])
            }
            Self::Smooth(formulas) => evaluate(formulas, x),
        }
    }

    /// States that stand for the data, each with a place where it is found.
    pub fn samples(&self, [start, end]: [f64; 2]) -> Vec<(f64, Row)> {
        match self {
            Self::Jumps { states, places } => [start]
                .iter()
                .chain(places)
                .zip(states)
                .map(|(&x, state)| (x, row_of(state)))
                .collect(),
            Self::Smooth(formulas) => {
                let places =
                    (0..SAMPLES).map(|i| start + (end - start) * (i as f64 + 0.5) / SAMPLES as f64);
                places.map(|x| (x, evaluate(formulas, x))).collect()
            }
        }
    }

    /// The two states and the place of a single jump.
    pub fn single_jump(&self) -> Option<(State, State, f64)> {
        match self {
            Self::Jumps { states, places } if places.len() == 1 => {
                Some((states[0], states[1], places[0]))
            }
            _ => None,
        }
    }

    pub(super) fn read(node: &Node, model: &Model, domain: [f64; 2]) -> Read<Self> {
        let fields = node.fields(&[&JUMP_KEYS, model.variables()].concat())?;
        let has_any = |keys: &[&str]| keys.iter().any(|key| fields.get(key).is_some());
        if has_any(model.variables()) {
            if has_any(&JUMP_KEYS) {
                return Err(node.invalid("give either states or formulas, not both"));
            }
            return Self::read_formulas(node, model, domain);
        }
        let mut states: Vec<State> = Vec::new();
        let mut add =
            |node: &Node| read_state(node, model, states.last()).map(|state| states.push(state));
        if fields.get("states").is_none() {
            fields.required("left", &mut add)?;
            fields.required("right", &mut add)?;
        } else if has_any(&["left", "right"]) {
            return Err(node.invalid("give either `states` or `left` and `right`, not both"));
        } else {
            fields.required("states", |list| match list.items() {
                items if (2..=MOST_STATES).contains(&items.len()) => items.iter().try_for_each(add),
                _ => {
                    Err(list
                        .invalid(format!("expected from 2 to the limit of {MOST_STATES} states")))
                }
            })?;
        }
        let inside = |node: &Node| {
            node.number_in("a place inside the domain", |x| domain[0] < x && x < domain[1])
        };
        let places = fields.optional("at", |list| list.one_or_more(inside))?;
        let places = places.unwrap_or_else(|| vec![0.5 * (domain[0] + domain[1])]);
        if places.len() + 1 != states.len() || !places.is_sorted_by(|a, b| a < b) {
            let message = format!("`at` must give {} places, from left to right", states.len() - 1);
            return Err(fields.get("at").unwrap_or(node).invalid(message));
        }
        Ok(Self::Jumps { states, places })
    }

    fn read_formulas(node: &Node, model: &Model, domain: [f64; 2]) -> Read<Self> {
        let fields = node.fields(model.variables())?;
        let formula =
            |node: &Node| Formula::parse(&node.text()?).map_err(|problem| node.invalid(problem));
        let formulas = model.variables().iter().map(|name| fields.required(name, formula));
        let initial = Self::Smooth(formulas.collect::<Read<_>>()?);
        for (x, state) in initial.samples(domain) {
            let checked = model.state(&state[..model.variables().len()]);
            checked.map_err(|refusal| node.invalid(format!("at x = {x}: {refusal}")))?;
        }
        Ok(initial)
    }
}

fn evaluate(formulas: &[Formula], x: f64) -> Row {
    std::array::from_fn(|i| formulas.get(i).map_or(0.0, |formula| formula.at(x)))
}

/// A list of components, or the waves that lead to the state from the one `before`.
fn read_state(node: &Node, model: &Model, before: Option<&State>) -> Read<State> {
    if !node.items().first().is_some_and(Node::is_map) {
        return model
            .state(&node.components(model.variables())?)
            .map_err(|refusal| node.blame(refusal));
    }
    let before = before.ok_or_else(|| node.invalid("the first state must be a list of numbers"))?;
    if node.items().len() > 2 * before.len() {
        return Err(node.invalid("there are more waves than a Riemann problem can have"));
    }
    node.items().iter().try_fold(*before, |left, step| {
        let fields = step.fields(&JOIN_KEYS)?;
        let wave = fields.required("wave", |name| WaveName::read(name, model))?;
        let joined =
            model.join(&left, wave.family, wave.kind, fields.required("strength", Node::number)?);
        joined.map(|wave| wave.right).map_err(|refusal| step.blame(refusal))
    })
}
