//! Flow with shocks to about four digits, by code that shares nothing with our solver. Each shock and
//! contact is a cell edge that the oracle moves, and the cells are narrow where the rest is rough.

mod cells;
mod lattice;
mod run;

use super::computed::{KEPT_CELLS, distance};
use crate::Mesh;
use crate::case::{Case, MOST_WORK};
use crate::interrupt::Interrupt;
use crate::profile::{Grid, Profile};
use run::Run;

/// The most that two runs may differ by in the mean, as a share of the data's range.
const SETTLED: f64 = 1e-4;
const FEWEST_CELLS: usize = 64;
/// Twice the cells divide the error by about this, and multiply the work by as much.
const GAIN: f64 = 3.3;
/// The cell updates for all runs, at the usual work limit. They take about twenty seconds.
const BUDGET: f64 = 1e8;

/// The largest spread of a variable in the data and behind their walls, in units of its scale.
fn range(case: &Case) -> f64 {
    let scales = case.scales().0;
    let states =
        [case.states(), case.jumps().into_iter().flat_map(|jump| jump.1).collect()].concat();
    let spread = |i: usize| {
        let values = || states.iter().map(|state| state[i]);
        (values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)) / scales[i]
    };
    (0..case.unknowns()).map(spread).fold(0.0, f64::max)
}

/// The solution, and a coarser one on half its cells. There is none if the oracle refuses a problem
/// on the way, if the work would be too much, or with a standing wave, a flux in `x` or `t`, dry land or ends that hold values.
pub(super) fn solve(case: &Case) -> Option<[Profile; 2]> {
    let states = case.states();
    let is_level = !states.iter().any(|state| case.system.has_standing_wave(state, &states[0]));
    (is_level && case.varying.is_none() && !case.ends.hold_values() && !case.has_dry_land())
        .then_some(())?;
    let (range, scales) = (Some(range(case)).filter(|&range| range > 0.0)?, case.scales().0);
    let (mut work, mut coarser) = (BUDGET * case.work_limit / MOST_WORK, None);
    // Each step computes profiles anew, and the usual budget pays for only the coarsest runs.
    (!case.has_viscous_shocks() || case.work_limit > MOST_WORK).then_some(())?;
    for count in (0..12).map(|doublings| FEWEST_CELLS << doublings) {
        Interrupt::current().check();
        let before = work;
        let cells = Run::new(case, count, range, &mut work)?.finish()?;
        let profile = |kept: usize| {
            let (grid, mut first) = (Grid::Uniform(Mesh::new(case.domain, kept).ok()?), 0);
            Some(Profile::from_fn(grid, case.unknowns(), |grid, cell| {
                cells.average(&mut first, [grid.edge(cell), grid.edge(cell + 1)])
            }))
        };
        let finer = profile(KEPT_CELLS)?;
        if let Some(coarser) = coarser {
            let gaps = distance(&finer, &coarser);
            let gap = (0..case.unknowns()).map(|i| gaps[i] / scales[i]).fold(0.0, f64::max);
            let excess = gap / (SETTLED * range);
            if excess <= 1.0 {
                return Some([finer, coarser]);
            }
            ((before - work) * excess.max(GAIN) < work).then_some(())?;
        }
        coarser = profile(KEPT_CELLS / 2);
    }
    None
}
