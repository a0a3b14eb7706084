//! Shallow water over a step. On each side the waves are those of a flat bed. They are families 1 and
//! 3 wherever they lie, and the step is family 2.

mod law;
mod patterns;

use super::classical;
use crate::wave::share_states;
use crate::{CurvePoint, Model, Refusal, State, StepLaw, Wave};
use law::Stream;

/// Solutions are the same if their states agree to this share. Near a critical state, round-off in the
/// data moves a depth by its square root.
const SAME_STATE: f64 = 1e-6;

impl State {
    /// The depth and the discharge, without the bed.
    pub(crate) fn water(&self) -> Self {
        [self[0], self[1]].into()
    }

    pub(crate) fn over(&self, bed: f64) -> Self {
        [self[0], self[1], bed].into()
    }
}

impl Wave {
    /// A wave of the flat system, over a bed at this level.
    fn over(&self, bed: f64) -> Self {
        Self {
            family: 2 * self.family - 1,
            left: self.left.over(bed),
            right: self.right.over(bed),
            ..*self
        }
    }

    /// The wave of the flat system that this one is.
    pub(crate) fn water(&self) -> Self {
        Self {
            family: self.family.div_ceil(2),
            left: self.left.water(),
            right: self.right.water(),
            ..*self
        }
    }
}

impl CurvePoint {
    pub(crate) fn over(self, bed: f64) -> Self {
        Self { state: self.state.over(bed), ..self }
    }
}

pub(crate) fn speeds(g: f64, state: &State) -> State {
    let flat = classical::speeds(g, state);
    [flat[0].min(0.0), 0_f64.max(flat[0]).min(flat[1]), flat[1].max(0.0)].into()
}

/// The state into which a steady stream passes over a step, on a bed at this `level`.
pub(crate) fn across(g: f64, law: StepLaw, state: &State, level: f64) -> Option<State> {
    let (stream, depth) = (Stream { g, law, discharge: state[1].abs() }, state[0]);
    let height = (level - state[2]).abs();
    let depth = match (level > state[2], depth >= stream.critical()) {
        _ if height == 0.0 => depth,
        _ if state[1] == 0.0 => (depth - (level - state[2])).max(0.0),
        (false, true) => stream.slow_foot(depth, height)?,
        (false, false) => stream.fast_foot(depth, height)?,
        (true, true) => stream.slow_top(depth, height)?,
        (true, false) => *stream.fast_tops(depth, height, 0.0).first()?,
    };
    Some([depth, state[1], level].into())
}

/// The waves of a flat bed, over one at this level.
fn lifted(waves: impl IntoIterator<Item = Wave>, bed: f64) -> Vec<Wave> {
    waves.into_iter().map(|wave| wave.over(bed)).collect()
}

/// Each list of waves that may be a solution, those with the fewest first. The certificate decides.
pub(crate) fn candidates(
    g: f64,
    law: StepLaw,
    left: State,
    right: State,
) -> Result<Vec<Vec<Wave>>, Refusal> {
    if left[2] == right[2] {
        return Ok(vec![lifted(classical::solve(g, left.water(), right.water())?, left[2])]);
    }
    let rightward = patterns::Step::new(g, law, left, right)?;
    let leftward = patterns::Step::new(g, law, right.mirrored(), left.mirrored())?;
    let mirrored = |waves: Vec<Wave>| waves.iter().rev().map(Wave::mirrored).collect();
    let mut all: Vec<_> = rightward.at_rest().into_iter().chain(rightward.flowing()).collect();
    all.extend(leftward.flowing().into_iter().map(mirrored));
    all.sort_by_key(Vec::len);
    Ok(all)
}

/// Whether two solutions differ by no more than waves of no account.
pub(crate) fn are_the_same(model: &Model, a: &[Wave], b: &[Wave]) -> bool {
    let close = |u: &State, v: &State| {
        let sizes = model.sizes(&[*u, *v]).0;
        (0..2).all(|i| (u[i] - v[i]).abs() <= SAME_STATE * sizes[i])
    };
    share_states(a, b, close)
}
