//! Water at rest.

use super::conditions::{Holding, SAMPLES, bed_of, places, refuse};
use crate::Boundary;
use crate::case::Case;
use crate::error::Error;
use drmood_oracle::State;
use drmood_oracle::numerics::root::boundary;

/// Levels that differ by less than this share of the depth and the bed are one.
const SAME_LEVEL: f64 = 1e-13;
/// A lake is taken for its own solution, so it is looked at more closely than any usual mesh does.
const CLOSE_SAMPLES: usize = 1 << 16;

fn level(state: &State) -> f64 {
    state[0] + bed_of(state)
}

/// Whether nothing moves between two neighbouring states, among depths of this `scale`.
fn is_still(a: &State, b: &State, scale: f64) -> bool {
    let slack = SAME_LEVEL * (scale + bed_of(a).abs());
    let spills = |from: &State, to: &State| from[0] > 0.0 && level(from) > level(to) + slack;
    a[1] == 0.0 && b[1] == 0.0 && !spills(a, b) && !spills(b, a)
}

/// Whether the initial data are at rest, and the source and ends that hold these values leave them so.
pub(super) fn stays(case: &Case, held: [Holding; 2]) -> bool {
    let (scale, ends) = (case.scales().0[0], case.at_the_ends());
    let end_is_still = |side: usize| {
        let mut beyond = ends[if case.ends.are(Boundary::Periodic) { 1 - side } else { side }];
        [beyond[0], beyond[1]] =
            [held[side].depth.unwrap_or(beyond[0]), held[side].discharge.unwrap_or(0.0)];
        is_still(&ends[side], &beyond, scale)
    };
    // Each state is held against the first of its pool, so that a gentle slope cannot slip through.
    let mut first = ends[0];
    let mut inside = places(case.domain, CLOSE_SAMPLES).map(|x| case.initial.at(x)).scan(
        first,
        |before, state| {
            first = if before[0] > 0.0 { first } else { state };
            Some(
                is_still(&std::mem::replace(before, state), &state, scale)
                    && (state[0] == 0.0 || is_still(&first, &state, scale)),
            )
        },
    );
    end_is_still(0) && end_is_still(1) && inside.all(|is_still| is_still) && case.source_rests()
}

/// The stretches that come to a new level, between ends that hold these `levels` or let nothing pass.
pub(super) fn pools(case: &Case, levels: [Option<f64>; 2]) -> Result<Vec<([f64; 2], f64)>, Error> {
    let (all, bed): (Vec<_>, _) =
        (places(case.domain, SAMPLES).collect(), |x: f64| bed_of(&case.initial.at(x)));
    let pool = |side: usize, level: f64| {
        let shore = if side == 0 {
            all.iter().find(|&&x| bed(x) >= level)
        } else {
            all.iter().rfind(|&&x| bed(x) >= level)
        };
        let end = case.domain[side];
        let shore =
            shore.map_or(case.domain[1 - side], |&x| boundary(end, x, |at| bed(at) < level));
        ([end.min(shore), end.max(shore)], level)
    };
    let mut pools: Vec<_> = (0..2).filter_map(|side| Some(pool(side, levels[side]?))).collect();
    if pools.is_empty() && !case.ends.0.iter().any(|end| end.is(Boundary::Open)) {
        let mean = level(&case.initial.mean(case.domain));
        pools.extend(all.iter().all(|&x| bed(x) < mean).then_some((case.domain, mean)));
    }
    let is_free = |x: &&f64| !pools.iter().any(|([from, to], _)| (from..=to).contains(x));
    let scale = case.scales().0[0];
    let moves = |pair: &&[f64]| {
        pair.iter().all(|x| is_free(&x))
            && !is_still(&case.initial.at(pair[0]), &case.initial.at(pair[1]), scale)
    };
    match (all.windows(2).find(moves), &pools[..]) {
        (Some(pair), _) => refuse(format!(
            "the water at x = {:.4} is not at rest, and no end holds its level",
            pair[0]
        )),
        (_, [(left, a), (right, b)])
            if left[1] > right[0] && (a - b).abs() > SAME_LEVEL * (scale + a.abs()) =>
        {
            refuse(format!("the ends hold one lake at two levels, {a} and {b}"))
        }
        _ => Ok(pools),
    }
}
