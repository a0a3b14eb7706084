//! Whether a solver is well balanced: whether it keeps a steady flow to round-off on every mesh.

use super::constants::EXACT;
use super::errors::Measured;
use crate::case::Case;
use crate::reference::Reference;
use drmood_oracle::Equations;

#[derive(Clone, Debug)]
pub(crate) struct Balance {
    pub holds: bool,
    pub sentence: String,
}

/// The largest change of the head between wet neighbours beyond its rounding, but for the `spared` largest.
/// At rest the head is the surface.
fn unevenness(run: &Measured, g: f64, spared: usize, slack: f64) -> f64 {
    let profile = &run.profile;
    let head = |cell: usize| {
        let [h, q, z] = [0, 1, 2].map(|i| profile.state(cell)[i]);
        let velocity = if profile.present.contains(&1) { q / h } else { 0.0 };
        let [dh, dq, dz] = [0, 1, 2].map(|i| profile.rounding[i]);
        let rounding = dh + dz + velocity.abs() * (dq + velocity.abs() * dh) / (g * h);
        (h > dh + slack).then_some((h + z + 0.5 * velocity * velocity / g, rounding))
    };
    let change = |cell: usize| {
        let ((a, rounding), (b, other)) = (head(cell - 1)?, head(cell)?);
        Some((b - a).abs()).filter(|&change| change > 2.0 * (rounding + other) + slack)
    };
    let mut changes: Vec<_> = (1..profile.cells()).filter_map(change).collect();
    changes.sort_by(|a, b| b.total_cmp(a));
    changes.get(spared).copied().unwrap_or(0.0)
}

/// There is none unless the reference is steady water over a bed, and the results hold enough to tell.
/// What a flow has left to settle is no fault.
pub(super) fn of(case: &Case, reference: &Reference, runs: &[Measured]) -> Option<Balance> {
    let Equations::ShallowWaterWithBed { g, .. } = case.model().equations() else { return None };
    let jumps = reference.standing_jumps()?;
    let (scales, present) = (case.scales().0, &runs[0].profile.present);
    let is_lake = case.domain.iter().all(|&x| reference.point(x)[1] == 0.0);
    // A step or a jump may lie inside a cell, and so change the head at two edges.
    let steps = case
        .jumps()
        .into_iter()
        .filter(|(_, [left, right])| case.system.has_standing_wave(left, right));
    let steps = if is_lake { 0 } else { steps.count() };
    let departure = |run: &Measured, least: f64| {
        let error = |i: usize| {
            Some(run.errors.largest[i])
                .filter(|&error| error > 2.0 * run.profile.rounding[i] + least * scales[i])
        };
        let has_head = present.contains(&0)
            && present.contains(&2)
            && (is_lake || (present.contains(&1) && case.sources.is_none()));
        let of_head = match error(0) {
            Some(_) if has_head => Some(unevenness(run, g, 2 * (jumps + steps), least * scales[0]))
                .filter(|&change| change > 0.0),
            // With its own cell means of the bed, a balanced solver has other depths too.
            Some(_) if is_lake => None,
            error => error,
        };
        let of_discharge = error(1).map(|error| format!("the discharge is off by {error:.1e}"));
        let name = if !has_head {
            "depth"
        } else if is_lake {
            "surface"
        } else {
            "head"
        };
        let found =
            of_discharge.or(of_head.map(|error| format!("the {name} is off by {error:.1e}")))?;
        Some(format!("on {} cells {found}", run.cells()))
    };
    // The peak of a wave that is still settling is some three times its mean height.
    let [found, at_all] = [EXACT + 3.0 * reference.unsettled(case), EXACT]
        .map(|least| runs.iter().find_map(|run| departure(run, least)));
    let flow = if is_lake { "this lake" } else { "this moving flow" };
    let can_tell = present.contains(&1)
        || present.contains(&2)
        || runs
            .iter()
            .all(|run| run.errors.largest[0] <= 2.0 * run.profile.rounding[0] + EXACT * scales[0]);
    ((can_tell && at_all.is_none()) || found.is_some()).then(|| Balance {
        holds: found.is_none(),
        sentence: found.map_or(format!("The solver is well balanced for {flow}."), |found| {
            format!("The solver is not well balanced for {flow}: {found}.")
        }),
    })
}
