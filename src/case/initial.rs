//! Initial data: constant states between jumps, or formulas.

use super::formulas::{Formulas, Scope};
use super::state::{self, Side, StateText};
use super::steady_bed::SteadyBed;
use super::{Origin, Table};
use crate::Mesh;
use crate::input::Wanted;
use crate::profile::{accumulate, difference};
use crate::systems::Instance;
use crate::text::yaml::{Any, Entries, Formula, Number, OneOrMore, Placed, Read, Text, Verbatim};
use drmood_oracle::State;
use drmood_oracle::formula::{Expr, Number as _};
use schemars::JsonSchema;
use serde::Deserialize;
use std::path::PathBuf;
use std::sync::Arc;

/// The oracle solves each jump, and a refusal takes it about a second.
const MOST_STATES: usize = 200;
/// Formulas are checked, and their speeds estimated, at this many places.
const SAMPLES: usize = 1024;

#[derive(Clone, Debug)]
pub(crate) enum Initial {
    /// One more state than places, which rise.
    Jumps {
        states: Vec<State>,
        places: Vec<f64>,
    },
    Smooth(Arc<Curves>),
}

/// Formulas in `x`, a result file, or both.
#[derive(Clone, Debug)]
pub(crate) struct Curves {
    /// One more than the places between them, which rise.
    sides: Vec<Side>,
    places: Vec<f64>,
    table: Option<Arc<Table>>,
    bed: Option<Arc<SteadyBed>>,
    /// The size of each variable.
    scales: State,
    system: Instance,
}

impl Curves {
    fn on_side(&self, side: usize, x: f64) -> State {
        let known = || match (&self.table, &self.bed) {
            (Some(table), _) => table.at(x),
            (_, Some(bed)) => bed.at(x),
            _ => State::zeros(self.scales.len()),
        };
        match &self.sides[side] {
            Side::Constant(state) => *state,
            Side::Varying(formulas) => formulas.at(x, 0.0, &known()),
        }
    }

    fn at(&self, x: f64) -> State {
        self.on_side(self.places.partition_point(|&place| place <= x), x)
    }

    fn average(&self, [start, end]: [f64; 2]) -> State {
        let (mut mean, mut from) = (State::zeros(self.scales.len()), start);
        for side in self.places.partition_point(|&place| place <= start)..self.sides.len() {
            let to = self.places.get(side).map_or(end, |place| place.min(end));
            if from < to {
                let own =
                    (self.system.cell_mean)(&|x| self.on_side(side, x), [from, to], &self.scales);
                accumulate(&mut mean, (to - from) / (end - start), &own);
            }
            from = to;
        }
        mean
    }
}

impl Initial {
    /// The exact average over a cell.
    pub fn average(&self, mesh: &Mesh, cell: usize) -> State {
        let [start, end] = [cell, cell + 1].map(|edge| mesh.edge(edge));
        match self {
            Self::Jumps { states, places } => {
                // Changes from one value are averaged, so that a constant comes out to the bit.
                let (first, mut change) = (
                    places.partition_point(|&place| place <= start),
                    State::zeros(states[0].len()),
                );
                for jump in (first..places.len()).take_while(|&jump| places[jump] < end) {
                    accumulate(
                        &mut change,
                        (end - places[jump]) / (end - start),
                        &difference(&states[jump + 1], &states[jump]),
                    );
                }
                State::from_fn(change.len(), |i| states[first][i] + change[i])
            }
            Self::Smooth(curves) => curves.average([start, end]),
        }
    }

    /// The data as expressions in a point, if they are one constant state or one set of formulas.
    pub(super) fn expressions<'g>(&self, point: [Expr<'g>; 2]) -> Option<Vec<Expr<'g>>> {
        let constant =
            |state: &State| Vec::from_iter(state.iter().map(|&own| point[0].constant(own)));
        match self {
            Self::Jumps { states, .. } => {
                states.iter().all(|own| *own == states[0]).then(|| constant(&states[0]))
            }
            Self::Smooth(curves) => match (&curves.sides[..], &curves.table, &curves.bed) {
                ([Side::Varying(formulas)], None, None) => {
                    formulas.expressions(point, &constant(&curves.scales), &curves.scales)
                }
                _ => None,
            },
        }
    }

    /// The file that the data come from.
    pub fn file(&self) -> Option<PathBuf> {
        let Self::Smooth(curves) = self else { return None };
        curves.table.as_ref()?.file.clone()
    }

    /// The average over the domain.
    pub fn mean(&self, domain: [f64; 2]) -> State {
        let mut mean = State::zeros(self.at(domain[0]).len());
        if let Ok(mesh) = Mesh::new(domain, SAMPLES) {
            (0..SAMPLES).for_each(|cell| {
                accumulate(&mut mean, 1.0 / SAMPLES as f64, &self.average(&mesh, cell))
            });
        }
        mean
    }

    /// The value at a point; on a jump, that to the right.
    pub fn at(&self, x: f64) -> State {
        match self {
            Self::Jumps { states, places } => states[places.partition_point(|&place| place <= x)],
            Self::Smooth(curves) => curves.at(x),
        }
    }

    /// States that stand for the data, each with a place where it is found.
    pub fn samples(&self, [start, end]: [f64; 2]) -> Vec<(f64, State)> {
        match self {
            Self::Jumps { states, places } => {
                [start].iter().chain(places).zip(states).map(|(&x, state)| (x, *state)).collect()
            }
            Self::Smooth(curves) => {
                let places =
                    (0..SAMPLES).map(|i| start + (end - start) * (i as f64 + 0.5) / SAMPLES as f64);
                places.map(|x| (x, curves.at(x))).collect()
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
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Initial")]
pub(super) struct InitialText {
    /// The state left of the jump.
    left: Option<Placed<StateText>>,
    /// The state right of the jump, or the waves that lead to it.
    right: Option<Placed<StateText>>,
    /// The states from left to right.
    states: Option<Placed<Any<Placed<StateText>>>>,
    /// The places of the jumps; the middle by default.
    at: Option<Placed<OneOrMore<Placed<Number>>>>,
    /// A result file, by its path from the case's folder. Formulas give what it lacks, and may use what it holds.
    file: Option<Placed<Verbatim>>,
    #[serde(rename = "*")]
    #[schemars(flatten, with = "Entries<Formula>")]
    formulas: Entries<Placed<Text>>,
}

/// What data are read for.
pub(super) struct Setting<'a> {
    pub system: &'a Instance,
    pub domain: [f64; 2],
    pub origin: &'a Origin,
    pub must_be_hyperbolic: bool,
    pub bed: Option<Arc<SteadyBed>>,
}

impl Setting<'_> {
    fn check(&self, state: &[f64]) -> Result<State, drmood_oracle::Refusal> {
        match self.must_be_hyperbolic {
            true => self.system.model.characteristic_speeds(state),
            false => self.system.model.state(state),
        }
    }

    fn curves<T>(
        &self,
        text: &Placed<T>,
        sides: Vec<Side>,
        places: Vec<f64>,
        table: Option<Arc<Table>>,
    ) -> Read<Initial> {
        let (mut largest, bed) = (State::zeros(self.system.unknowns()), self.bed.clone());
        let curves =
            Curves { sides, places, table, bed, scales: largest, system: self.system.clone() };
        for (x, state) in Initial::Smooth(curves.clone().into()).samples(self.domain) {
            largest = State::from_fn(state.len(), |i| largest[i].max(state[i].abs()));
            self.check(&state).map_err(|refusal| {
                text.blame(crate::error::Error::from(refusal).within(format!("at x = {x}")))
            })?;
        }
        Ok(Initial::Smooth(Curves { scales: largest, ..curves }.into()))
    }

    /// The data that the `formulas` of a reference have at the time 0.
    pub fn start_of<T>(
        &self,
        text: &Placed<T>,
        formulas: &[(usize, &Placed<Text>)],
    ) -> Read<Initial> {
        let known = self.bed.as_ref().map_or(&[][..], |bed| &bed.known);
        let scope = Scope { system: self.system, has_time: true, known, names_known: true };
        self.curves(
            text,
            vec![Side::Varying(Formulas::read(text, formulas, scope)?.into())],
            Vec::new(),
            None,
        )
    }
}

pub(super) fn read(
    text: &Placed<InitialText>,
    setting: &Setting,
    warnings: &mut Vec<String>,
) -> Read<Initial> {
    let Setting { system, domain, origin, .. } = *setting;
    let check = |state: &[f64]| setting.check(state);
    let of_curves = |sides, places, table| setting.curves(text, sides, places, table);
    let formulas =
        state::by_quantity(&text.formulas, system, &["left", "right", "states", "at", "file"])?;
    let has_curves = !formulas.is_empty() || text.file.is_some();
    if setting.bed.is_some() && (formulas.is_empty() || text.file.is_some()) {
        return Err(text
            .invalid("over a `steady-bed`, give the data as formulas in x, such as {h: 1, u: 0}"));
    }
    let sides = [&text.left, &text.right].map(Option::as_ref);
    let texts: Vec<_> = match (sides, &text.states) {
        ([None, None], None) if has_curves && text.at.is_none() => {
            let read = |name| {
                Table::read(name, origin, system, &Wanted::new(system, domain)).map(Arc::new)
            };
            let table = text.file.as_ref().map(read).transpose()?;
            let of_the_bed = setting.bed.as_ref().map_or(&[][..], |bed| &bed.known);
            let known = table.as_ref().map_or(of_the_bed, |table| &table.profile.present);
            let formulas = Formulas::read(
                text,
                &formulas,
                Scope { system, has_time: false, known, names_known: true },
            )?;
            return of_curves(vec![Side::Varying(formulas.into())], Vec::new(), table);
        }
        _ if has_curves => {
            return Err(text.invalid(format!(
                "give either states or {}, not both",
                if formulas.is_empty() { "a file" } else { "formulas" }
            )));
        }
        ([Some(left), Some(right)], None) => vec![left, right],
        ([left, _], None) => {
            return Err(text.invalid(format!(
                "the key `{}` is missing",
                if left.is_none() { "left" } else { "right" }
            )));
        }
        ([None, None], Some(list)) if (2..=MOST_STATES).contains(&list.0.len()) => {
            list.0.iter().collect()
        }
        ([None, None], Some(list)) => {
            return Err(
                list.invalid(format!("expected from 2 to the limit of {MOST_STATES} states"))
            );
        }
        _ => return Err(text.invalid("give either `states` or `left` and `right`, not both")),
    };
    let (mut sides, mut states): (Vec<Side>, _) = (Vec::new(), Vec::new());
    for (index, &text) in texts.iter().enumerate() {
        let traced = || {
            let own = state::read_constant(text, system).ok()?;
            let beside =
                [index.wrapping_sub(1), index + 1].into_iter().filter_map(|at| texts.get(at));
            let mut beside = beside.flat_map(|other| state::read_constant(other, system));
            beside.find_map(|other| super::with_a_trace(&system.model, &own, &other))
        };
        sides.push(state::read(text, system, sides.last()).or_else(|mistake| {
            let (state, warning) = traced().ok_or(mistake)?;
            warnings.extend(Some(warning).filter(|warning| !warnings.contains(warning)));
            Ok(Side::Constant(state))
        })?);
        if let Some(&Side::Constant(state)) = sides.last() {
            check(&state).map_err(|refusal| text.blame(refusal))?;
            states.push(state);
        }
    }
    let inside = |x: &Placed<Number>| match domain[0] < x.0 && x.0 < domain[1] {
        true => Ok(x.0),
        false => Err(x.mismatch("a place inside the domain")),
    };
    let middle = vec![0.5 * (domain[0] + domain[1])];
    let places = text.at.as_ref().map_or(Ok(middle), |list| list.0.iter().map(inside).collect())?;
    if places.len() + 1 != sides.len() || !places.is_sorted_by(|a, b| a < b) {
        let message = format!("`at` must give {} places, from left to right", sides.len() - 1);
        return Err(text.at.as_ref().map_or(text.place(), Placed::place).invalid(message));
    }
    if states.len() < sides.len() {
        of_curves(sides, places, None)
    } else {
        Ok(Initial::Jumps { states, places })
    }
}
