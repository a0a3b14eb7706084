//! Fluxes and products that hold `x` and `t`.
//!
//! Each part of them that depends on those alone is a *coefficient*. The solver runs a larger system, in which
//! each coefficient is an unknown that no wave changes. So a jump in one is an interface like any other.

use super::{Case, system_from_yaml};
use crate::error::Error;
use crate::profile::MOST_UNKNOWNS;
use crate::systems::{Instance, Symbols};
use crate::text::code::listing;
use drmood_oracle::State;
use drmood_oracle::formula::{Expr, Graph, Node, Program};
use drmood_scheme::internal::Source;
use std::collections::BTreeSet;
use std::sync::Arc;

/// Coefficients are sampled on so many places, at the start, the middle and the end of the run.
const SAMPLES: usize = 64;

#[derive(Debug)]
pub(crate) struct Varying {
    /// The unknowns, and then the coefficients.
    pub system: Instance,
    /// States of that which stand for the whole run.
    pub states: Vec<State>,
    /// From `x` and `t`.
    coefficients: Program,
    /// From `u`, `x`, `t` and `u_x` to `F_x + B u_x`.
    carried: Program,
}

/// The share of the way between two sets of inputs at which a program's outputs jump.
pub(super) fn first_jump(program: &Program, from: &[f64], to: &[f64]) -> Option<f64> {
    let at = |share: f64| {
        program.outputs_at(&Vec::from_iter(from.iter().zip(to).map(|(a, b)| a + share * (b - a))))
    };
    let size = (0..=16)
        .flat_map(|part| at(f64::from(part) / 16.0))
        .fold(0.0, |most: f64, own| most.max(own.abs()));
    let jumps = |kink: &[f64; 2]| {
        let [before, after] = [(kink[0] - 1e-13).max(0.0), (kink[1] + 1e-13).min(1.0)].map(at);
        before.iter().zip(after).any(|(a, b)| (a - b).abs() > 1e-6 * size)
    };
    program.survey(from, to).kinks.into_iter().find(jumps).map(|kink| kink[0])
}

/// The largest parts of some `terms` that depend on `x` and `t` alone. The state has `n` inputs.
fn coefficients<'g>(graph: &'g Graph, n: usize, terms: &[Expr<'g>]) -> Vec<Expr<'g>> {
    let (mut found, mut seen, mut open) = (Vec::new(), BTreeSet::new(), terms.to_vec());
    while let Some(expr) = open.pop() {
        let program = Program::new(graph, n + 2, &[expr]);
        if !seen.insert(expr.id()) || !(program.uses(n) || program.uses(n + 1)) {
            continue;
        } else if !(0..n).any(|i| program.uses(i)) {
            found.push(expr);
            continue;
        }
        Node::with_operands(expr.node(), |id| {
            open.push(expr.with_id(id));
            id
        });
    }
    found
}

impl Varying {
    /// There is none if the case's flux and product depend on the state alone.
    pub(super) fn new(case: &Case) -> Result<Option<Arc<Self>>, Error> {
        let (graph, n) = (Graph::default(), case.unknowns());
        if !case.system.entry.written.has_coordinates {
            return Ok(None);
        }
        let (symbols, inputs) =
            (Symbols::of_inputs(&graph, case.system.written()), graph.inputs(0..2 * n + 2));
        let terms = [symbols.flux.clone(), symbols.product.concat()].concat();
        let found = coefficients(&graph, n, &terms);
        let all = n + found.len();
        if found.is_empty() {
            return Ok(None);
        } else if all > MOST_UNKNOWNS {
            return Err(Error::Input(format!(
                "the formulas have {} different factors in x and t; with the unknowns, the limit is {MOST_UNKNOWNS}",
                found.len()
            )));
        } else if case.system.path_name().is_some_and(|path| path != "straight") {
            return Err(Error::Input("formulas in x and t need the straight path".into()));
        }

        let names = Vec::from_iter((0..all).map(|i| format!("u{i}")));
        let named = Vec::from_iter(
            inputs[..n].iter().chain(&found).copied().zip(names.iter().map(String::as_str)),
        );
        let typed = listing(None, &terms, &named);
        let padded = |row: Option<&[String]>| {
            Vec::from_iter(
                (0..all).map(|j| row.and_then(|row| row.get(j)).map_or("0", |own| own).to_owned()),
            )
        };
        let mut rows = typed.outputs.chunks(n);
        let text = serde_json::json!({"system": {
            "variables": names,
            "let": serde_json::Map::from_iter(typed.parts.iter().map(|(name, value)| (name.clone(), value.as_str().into()))),
            "flux": padded(rows.next()),
            "product": Vec::from_iter((0..all).map(|_| padded(rows.next()))),
            "positive": Vec::from_iter(case.model().positive().iter().map(|&i| &names[i])),
        }});

        let point = [inputs[n], inputs[n + 1]];
        let in_all = Program::new(&graph, n + 2, &found);
        let plain = Graph::default();
        let own = plain.inputs(0..2);
        let coefficients = Program::new(&plain, 2, &in_all.of(&[&vec![own[0]; n], &own]));
        let (slope, zero) = (&inputs[n + 2..], graph.constant(0.0));
        let along = [slope, &[graph.constant(1.0), zero]].concat();
        let flux = Program::new(&graph, n + 2, &symbols.flux)
            .derivative_along(&[&inputs[..n], &point].concat(), &along);
        let carried =
            Vec::from_iter(flux.into_iter().zip(symbols.product_with(slope)).map(|(a, b)| a + b));

        let (mut states, data) = (Vec::new(), case.spread(SAMPLES));
        for (x, u) in &data {
            if let Some(share) = first_jump(&coefficients, &[*x, 0.0], &[*x, case.time]) {
                return Err(Error::Input(format!(
                    "a flux or a product jumps in time, at x = {x}, t = {:.6}",
                    share * case.time
                )));
            }
            for t in [0.0, 0.5 * case.time, case.time] {
                states.push(State::of(&[u, &coefficients.outputs_at(&[*x, t])[..]].concat()));
            }
        }
        let system = system_from_yaml(&text.to_string())?;
        for (state, (x, _)) in states.iter().step_by(3).zip(&data) {
            let speeds = system.model.characteristic_speeds(state);
            speeds.map_err(|refusal| {
                Error::from(refusal)
                    .within(format!("at x = {x}, with the factors in x and t after the unknowns"))
            })?;
        }
        states.retain(|state| system.model.characteristic_speeds(state).is_ok());
        let (system, carried) =
            (system.for_data(&states)?, Program::new(&graph, 2 * n + 2, &carried));
        Ok(Some(Arc::new(Self { system, states, coefficients, carried })))
    }

    /// The state of the larger system.
    pub fn widened(&self, u: &State, point: [f64; 2]) -> State {
        let mut values = [0.0; MOST_UNKNOWNS];
        self.coefficients.evaluate(&[&point], &mut values);
        State::from_fn(self.system.unknowns(), |i| {
            i.checked_sub(u.len()).map_or_else(|| u[i], |own| values[own])
        })
    }

    /// `F_x + B u_x`.
    pub fn carried(&self, u: &State, slope: &State, point: [f64; 2]) -> State {
        self.carried.state_at(&[u, &point, slope])
    }

    /// The source of the larger system: the case's own, and the change of each coefficient in time.
    pub fn source(&self, own: Option<Source>) -> Option<Source> {
        let (graph, all) = (Graph::default(), self.system.unknowns());
        let (inputs, n) = (graph.inputs(0..all + 2), all - self.coefficients.outputs());
        let first = own.as_ref().map_or(vec![graph.constant(0.0); n], |own| {
            own.program.of(&[&inputs[..n], &inputs[all..]])
        });
        let rows = [first, self.coefficients.derivative(&inputs[all..], 1)].concat();
        let (program, breaks) =
            (Program::new(&graph, all + 2, &rows), own.map_or(Vec::new(), |own| own.breaks));
        rows.iter().any(|row| !row.is_zero()).then_some(Source { program, friction: None, breaks })
    }
}
