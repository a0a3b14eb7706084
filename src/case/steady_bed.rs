//! `steady-bed`: the bed over which a given flow is steady. MacDonald's channels are made so.

use super::formulas::{Formulas, Scope};
use super::manufactured::residual;
use super::state::by_quantity;
use crate::curve::Curve;
use crate::source::Term;
use crate::systems::{Instance, Symbols};
use crate::text::yaml::{Entries, Placed, Read, Text};
use drmood_oracle::State;
use drmood_oracle::formula::{Graph, Program};

/// The flow is looked at, and the bed's integral starts from, so many even parts of the domain.
const PARTS: usize = 256;
/// Evaluations of the slope. A smooth flow takes some ten thousand.
const MOST_WORK: usize = 5_000_000;
/// An equation holds if it would change its unknown by less than this share while a wave crosses the domain.
const STEADY: f64 = 1e-8;

#[derive(Debug)]
pub(crate) struct SteadyBed {
    /// The unknowns that it gives: the bed, and any other that never changes, such as a width.
    pub known: Vec<usize>,
    bed: usize,
    level: Curve,
    /// From `x` and a time that has no effect, to the flow on a level bed.
    flow: Program,
}

impl SteadyBed {
    pub(super) fn read(
        text: &Placed<Entries<Placed<Text>>>,
        system: &Instance,
        terms: &[Term],
        [start, end]: [f64; 2],
    ) -> Read<Self> {
        let (graph, names) = (Graph::default(), system.model.variables());
        let known = system.still();
        let Some(&bed) = known.iter().find(|&&i| names[i] == "z") else {
            return Err(text.invalid("this needs a system with a fixed bed `z`"));
        };
        let given = by_quantity(text, system, &[])?;
        if given.iter().any(|&(index, _)| index == bed) {
            return Err(text.invalid("`z` is what follows, so leave it out"));
        }
        let formulas = Formulas::read(
            text,
            &given,
            Scope { system, has_time: false, known: &[bed], names_known: false },
        )?;
        let (point, stated) =
            (graph.inputs(0..2), |x| formulas.at(x, 0.0, &State::zeros(names.len())));
        let over = |level| {
            formulas.expressions(
                [point[0], point[1]],
                &vec![graph.constant(level); names.len()],
                &stated(0.5 * (start + end)),
            )
        };
        let is_free = |state: &Vec<_>| {
            let raised = over(1.0).unwrap_or_default();
            (0..raised.len())
                .all(|i| i == bed || drmood_oracle::formula::Expr::id(state[i]) == raised[i].id())
        };
        let state = over(0.0).filter(is_free).ok_or_else(|| {
            text.invalid("give the depth and the discharge, which do not depend on the bed")
        })?;
        let symbols = Symbols::new(&graph, system.written(), &state, [point[0], point[1]]);
        let weights = Vec::from_iter(symbols.product.iter().map(|row| row[bed]));
        let rest = residual(&graph, system, &state, terms);
        let row = weights
            .iter()
            .position(|weight| !weight.is_zero())
            .ok_or_else(|| text.invalid("the bed acts on nothing"))?;
        let slope = -rest[row] / weights[row];
        let left =
            Vec::from_iter(rest.iter().zip(weights).map(|(&rest, weight)| rest + weight * slope));
        let [flow, left, slope] =
            [&state[..], &left, &[slope]].map(|outputs| Program::new(&graph, 2, outputs));
        if left.uses(1) || slope.uses(1) {
            return Err(text.invalid("no flow is steady under a source that varies in time"));
        }
        let place = |part: f64| start + (end - start) * part / PARTS as f64;
        let mut size = 0.0_f64;
        for x in (0..PARTS).map(|part| place(part as f64 + 0.5)) {
            let u = system
                .model
                .state(&flow.outputs_at(&[x, 0.0]))
                .map_err(|refusal| text.invalid(format!("at x = {x}: {refusal}")))?;
            let ((sizes, speed), left) = (system.model.sizes(&[u]), left.outputs_at(&[x, 0.0]));
            if let Some(i) = (0..u.len())
                .find(|&i| !(left[i].abs() * (end - start) <= STEADY * speed * sizes[i]))
            {
                return Err(text.invalid(format!(
                    "no bed makes this flow steady: at x = {x}, {} changes at the rate {:.3e}",
                    names[i], -left[i]
                )));
            }
            if !(0..u.len()).all(|i| (u[i] - stated(x)[i]).abs() <= STEADY * sizes[i]) {
                return Err(text.invalid(format!(
                    "the flow cannot be written as formulas for the variables; give {}",
                    names.join(", ")
                )));
            }
            size = size.max(sizes[bed]);
        }
        let at = |x: f64, _| {
            let mut value = [0.0];
            slope.evaluate(&[&[x, 0.0]], &mut value);
            value[0]
        };
        let places = (0..PARTS).rev().map(|part| place(part as f64));
        let level = Curve::trace(&at, [end, 0.0], places, (size, &mut MOST_WORK.clone()));
        Ok(Self {
            known,
            bed,
            level: level.ok_or_else(|| text.invalid("the slope of this bed is not finite"))?,
            flow,
        })
    }

    /// The flow and its bed, which is 0 at the right end.
    pub(super) fn at(&self, x: f64) -> State {
        let mut state = self.flow.state_at(&[&[x, 0.0]]);
        state[self.bed] = self.level.at(x);
        state
    }
}
