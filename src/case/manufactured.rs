//! `source: manufactured`: the source that makes a case's `reference` its exact solution.

use super::ends::End;
use super::varying::first_jump;
use super::{Case, Given};
use crate::Boundary;
use crate::profile::difference;
use crate::source::Term;
use crate::systems::{Instance, Symbols};
use drmood_oracle::State;
use drmood_oracle::formula::{Expr, Graph, Program};

/// A solution is looked at on so many intervals of the domain, and of the time.
const LOOKS: [usize; 2] = [256, 16];
/// Two values agree if they do to this share of their variable's size. Data that are typed have some ten digits.
const SAME: f64 = 1e-8;

/// Each program takes `x` and `t`.
#[derive(Debug)]
pub(crate) struct Manufactured {
    pub solution: Program,
    /// What the case's other terms leave to add.
    pub forcing: Program,
}

/// `u_t + F_x + B u_x` less some `terms`, for a `state` that is given in the graph's first two inputs, `x` and `t`.
pub(super) fn residual<'g>(
    graph: &'g Graph,
    system: &Instance,
    state: &[Expr<'g>],
    terms: &[Term],
) -> Vec<Expr<'g>> {
    let point = graph.inputs(0..2);
    let symbols = Symbols::new(graph, system.written(), state, [point[0], point[1]]);
    let derivative = |of: &[Expr<'g>], by: usize| Program::new(graph, 2, of).derivative(&point, by);
    let mut sums = derivative(state, 1);
    for part in [derivative(&symbols.flux, 0), symbols.product_with(&derivative(state, 0))] {
        sums.iter_mut().zip(part).for_each(|(sum, own)| *sum = *sum + own);
    }
    for part in terms.iter().flat_map(|term| term.rows(system, &symbols, [point[0], point[1]])) {
        sums.iter_mut().zip(part).for_each(|(sum, own)| *sum = *sum - own);
    }
    sums
}

fn times(case: &Case) -> impl Iterator<Item = f64> {
    (0..=LOOKS[1]).map(|part| case.time * part as f64 / LOOKS[1] as f64)
}

impl Manufactured {
    /// For a case whose source has the other `terms` so far. The error says why its reference cannot be made exact.
    pub(super) fn new(case: &Case, given: &Given, terms: &[Term]) -> Result<Self, String> {
        let (graph, system, names) = (Graph::default(), &case.system, case.variables());
        if !system.entry.written.has_equations() {
            return Err(
                "a manufactured solution needs the system's formulas; type it in YAML".into()
            );
        }
        let point = graph.inputs(0..2);
        let known = case.initial.expressions([point[0], graph.constant(0.0)]);
        let known = known.unwrap_or_else(|| vec![graph.constant(f64::NAN); names.len()]);
        let by_variables = || {
            format!(
                "the reference cannot be written as formulas for the variables; give {}",
                names.join(", ")
            )
        };
        let state = given
            .formulas
            .expressions([point[0], point[1]], &known, &case.initial.mean(case.domain))
            .ok_or_else(by_variables)?;
        let forcing = residual(&graph, system, &state, terms);
        if let Some(i) =
            system.fixed().find(|&i| forcing[i].value().is_none_or(|own| own.abs() > 0.0))
        {
            return Err(format!("{} is fixed in this system, and cannot change in time", names[i]));
        }
        let [solution, forcing] = [state, forcing].map(|outputs| Program::new(&graph, 2, &outputs));
        let own = Self { solution, forcing };
        for (t, part) in times(case).flat_map(|t| (0..=LOOKS[0]).map(move |part| (t, part))) {
            let x = given.place(part as f64 / LOOKS[0] as f64);
            let (state, at) = (given.at(x, t), format!("at x = {x}, t = {t}"));
            let speeds = match &case.varying {
                Some(varying) => {
                    varying.system.model.characteristic_speeds(&varying.widened(&state, [x, t]))
                }
                None => case.model().characteristic_speeds(&state),
            };
            speeds.map_err(|refusal| {
                format!("the solution leaves the valid states {at}: {refusal}")
            })?;
            if case.model().positive().iter().any(|&i| state[i] <= 0.0) {
                return Err(format!("the solution leaves the valid states {at}: it runs dry"));
            } else if !given.agree(&own.at(x, t), &state) {
                return Err(by_variables());
            }
        }
        let ([start, end], middle) = (case.domain, given.place(0.382));
        let across = times(case).step_by(4).map(|t| [[start, t], [end, t]]);
        for [from, to] in across.chain([[[middle, 0.0], [middle, case.time]]]) {
            if let Some(share) = first_jump(&own.solution, &from, &to) {
                let [x, t] = [0, 1].map(|i| from[i] + share * (to[i] - from[i]));
                return Err(format!(
                    "the solution must be smooth, and it jumps at x = {x:.6}, t = {t:.6}"
                ));
            }
        }
        for (side, t) in [0, 1].into_iter().flat_map(|side| times(case).map(move |t| (side, t))) {
            own.fit(case, given, side, t).map_err(|problem| {
                let end = ["left", "right"][side];
                format!("the solution does not fit the {end} end at t = {t}: {problem}; `boundary: reference` holds its values there")
            })?;
        }
        Ok(own)
    }

    pub fn at(&self, x: f64, t: f64) -> State {
        self.solution.state_at(&[&[x, t]])
    }

    /// States that stand for the solution at all times.
    pub(super) fn states(&self, case: &Case) -> Vec<State> {
        let data = case.spread(LOOKS[1]);
        times(case)
            .step_by(2)
            .skip(1)
            .flat_map(|t| data.iter().map(move |(x, _)| self.at(*x, t)))
            .collect()
    }

    /// Says why one end would not let the solution be.
    fn fit(&self, case: &Case, given: &Given, side: usize, t: f64) -> Result<(), String> {
        let (x, inward) = (case.domain[side], [1.0, -1.0][side]);
        let u = self.at(x, t);
        let speeds = match &case.varying {
            Some(varying) => {
                varying.system.model.characteristic_speeds(&varying.widened(&u, [x, t]))
            }
            None => case.model().characteristic_speeds(&u),
        };
        let speeds = speeds.map_err(|refusal| refusal.to_string())?;
        let entering =
            speeds.iter().filter(|&speed| inward * speed > SAME * speeds.largest()).count();
        let is_level = || {
            // Over this distance, a slope of a thousandth of the variable's size in the domain would show.
            given.agree(&self.at(x + inward * 1e-5 * (case.domain[1] - case.domain[0]), t), &u)
        };
        let problem = match &case.ends.0[side] {
            End::Plain(Boundary::Periodic)
                if !given.agree(&u, &self.at(case.domain[1 - side], t)) =>
            {
                "it is not periodic".into()
            }
            End::Plain(Boundary::Wall) if !given.agree(&u, &case.system.mirrored(&u)) => {
                "it flows through the wall".into()
            }
            End::Plain(Boundary::Open) if entering > 0 && !is_level() => {
                "waves enter there, and an open end sends none".into()
            }
            End::Held(held) if !given.agree(&held.state(t, &u), &u) => {
                format!("the end holds {:?}, and the solution is {u:?}", held.state(t, &u))
            }
            End::Held(held)
                if (0..case.system.moving).filter(|&i| held.holds(i)).count() < entering =>
            {
                format!("{entering} waves enter there, and the end holds fewer values")
            }
            _ => return Ok(()),
        };
        Err(problem)
    }
}

impl Given {
    fn agree(&self, a: &State, b: &State) -> bool {
        difference(a, b)
            .iter()
            .zip(self.scales.iter())
            .all(|(gap, scale)| gap.abs() <= SAME * scale)
    }
}
