//! Finds each exact shock in a result, and measures its speed and its side states.

use super::{Reference, judge};
use crate::profile::Profile;
use crate::spec::Case;
use drmood_oracle::{Wave, WaveKind};

#[derive(Clone, Debug)]
pub(crate) struct ShockReport {
    pub exact: Wave,
    /// The exact place at the final time.
    pub place: f64,
    /// `None` if the mesh does not part it from its neighbours, or no such jump is there.
    pub found: Option<FoundShock>,
}

#[derive(Clone, Debug)]
pub(crate) struct FoundShock {
    pub speed: f64,
    pub left: Vec<f64>,
    pub right: Vec<f64>,
    /// The largest defect in the jump conditions.
    pub residual: f64,
}

pub(super) fn measure(case: &Case, reference: &Reference, profile: &Profile) -> Vec<ShockReport> {
    let (scales, [start, end]) = (case.scales().0, case.domain);
    let strength = |wave: &Wave, i: usize| (wave.right[i] - wave.left[i]).abs() / scales[i];
    let total = |wave: &Wave| (0..profile.unknowns).map(|i| strength(wave, i)).sum::<f64>();
    let strongest = reference.rays().iter().map(|ray| total(&ray.wave)).fold(0.0, f64::max);
    // Waves that only the rounding of the data made are neither shocks to report nor neighbours.
    let rays: Vec<_> =
        reference.rays().iter().filter(|ray| total(&ray.wave) > 1e-4 * strongest).collect();
    let (grid, smear) = (&profile.grid, judge::smear(case, profile));
    let report = |index: usize| {
        let (ray, place) = (rays[index], rays[index].edges(case.time)[0]);
        let others =
            || rays.iter().filter(|other| other.wave.family != ray.wave.family || other.x != ray.x);
        let edges = || others().flat_map(|other| other.edges(case.time));
        let before =
            edges().filter(|&x| x < place).map(|x| 0.5 * (x + place)).fold(start, f64::max);
        let after = edges().filter(|&x| x > place).map(|x| 0.5 * (x + place)).fold(end, f64::min);
        let i = (0..profile.unknowns)
            .max_by(|&a, &b| strength(&ray.wave, a).total_cmp(&strength(&ray.wave, b)))?;
        let jump = ray.wave.right[i] - ray.wave.left[i];
        let rise = |cell: &usize| (profile.state(cell + 1)[i] - profile.state(*cell)[i]) * jump;
        let steepest = (grid.cell_at(before)..grid.cell_at(after))
            .max_by(|a, b| rise(a).total_cmp(&rise(b)))?;
        // Beside its own fan a shock has no plateau, and is read close by.
        let reach = |neighbour: usize| match rays.get(neighbour) {
            Some(other) if other.wave.family == ray.wave.family && other.x == ray.x => {
                3.0 * grid.width(steepest)
            }
            _ => smear,
        };
        let centre = grid.edge(steepest + 1);
        let first = grid.cell_at((centre - reach(index.wrapping_sub(1))).max(before));
        let last = grid.cell_at((centre + reach(index + 1)).min(after));
        let (left, right) = (profile.state(first), profile.state(last));
        if first + 1 > steepest || last < steepest + 2 || (right[i] - left[i]) / jump < 0.3 {
            return None;
        }
        // The place of a sharp jump with the same integral.
        let (from, to) = (grid.edge(first), grid.edge(last + 1));
        let x =
            (right[i] * to - left[i] * from - profile.integral(from, to)[i]) / (right[i] - left[i]);
        let speed = (x - ray.x) / (case.time - ray.time);
        let residual = case
            .model
            .jump_residual(left, right, speed)
            .ok()?
            .iter()
            .fold(0.0, |most, defect| defect.abs().max(most));
        Some(FoundShock { speed, left: left.to_vec(), right: right.to_vec(), residual })
    };
    let shocks =
        rays.iter().enumerate().map(|(index, ray)| (index, ray.wave, ray.edges(case.time)[0]));
    shocks
        .filter(|&(_, wave, place)| wave.kind == WaveKind::Shock && start < place && place < end)
        .map(|(index, exact, place)| ShockReport { exact, place, found: report(index) })
        .collect()
}
