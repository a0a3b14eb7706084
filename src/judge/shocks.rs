//! Finds each exact shock in a result, and measures its speed and its side states.

use super::comparison::Comparison;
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
    /// `None` for a variable that the result lacks.
    pub left: Vec<Option<f64>>,
    pub right: Vec<Option<f64>>,
    /// The largest defect in the jump conditions, if the result has all the variables.
    pub residual: Option<f64>,
}

pub(super) fn measure(comparison: &Comparison) -> Vec<ShockReport> {
    let (case, profile, rays) = (comparison.case, &comparison.finest().profile, comparison.waves());
    let (grid, smear, [start, end]) =
        (&profile.grid, comparison.smear(comparison.finest()), case.domain);
    let strength =
        |wave: &Wave, i: usize| (wave.right[i] - wave.left[i]).abs() / comparison.scales[i];
    let report = |index: usize| {
        let (ray, place) = (rays[index], rays[index].edges(case.time)[0]);
        let others =
            || rays.iter().filter(|other| other.wave.family != ray.wave.family || other.x != ray.x);
        let edges = || others().flat_map(|other| other.edges(case.time));
        let before =
            edges().filter(|&x| x < place).map(|x| 0.5 * (x + place)).fold(start, f64::max);
        let after = edges().filter(|&x| x > place).map(|x| 0.5 * (x + place)).fold(end, f64::min);
        let i = profile
            .present
            .iter()
            .copied()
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
        // A reach of whole cells would end on an edge, where round-off picks the cell.
        let (centre, half) = (grid.edge(steepest + 1), 0.5 * grid.width(steepest));
        let first = grid.cell_at((centre - reach(index.wrapping_sub(1)) + half).max(before));
        let last = grid.cell_at((centre + reach(index + 1) - half).min(after));
        let (left, right) = (profile.state(first), profile.state(last));
        if first + 1 > steepest || last < steepest + 2 || (right[i] - left[i]) / jump < 0.3 {
            return None;
        }
        // The place of a sharp jump with the same integral.
        let (from, to) = (grid.edge(first), grid.edge(last + 1));
        let x =
            (right[i] * to - left[i] * from - profile.integral(from, to)[i]) / (right[i] - left[i]);
        let speed = (x - ray.x) / (case.time - ray.time);
        let defects = case.model().jump_residual(left, right, speed).ok();
        let residual = defects.filter(|_| profile.present.len() == profile.unknowns);
        let residual =
            residual.map(|defects| defects.iter().fold(0.0, |most, defect| defect.abs().max(most)));
        let [left, right] = [left, right].map(|state| {
            (0..state.len()).map(|i| profile.present.contains(&i).then_some(state[i])).collect()
        });
        Some(FoundShock { speed, left, right, residual })
    };
    let shocks =
        rays.iter().enumerate().map(|(index, ray)| (index, ray.wave, ray.edges(case.time)[0]));
    shocks
        .filter(|&(_, wave, place)| wave.kind == WaveKind::Shock && start < place && place < end)
        .map(|(index, exact, place)| ShockReport { exact, place, found: report(index) })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::tests::{Bench, DEEP, DEEP_BORE, assert_near};
    use crate::profile::Profile;

    fn found(bench: &Bench, result: Profile) -> Option<FoundShock> {
        bench.compare([result], |comparison| measure(comparison).remove(0).found)
    }

    #[test]
    fn a_shock_is_placed_by_the_variable_that_jumps_most_for_its_scale() {
        // The discharge jumps 5.7 times as much as the depth, and has 6 times its scale.
        for (states, index) in DEEP.into_iter().zip([1, 0]) {
            let dam = Bench::deep(states, 1.0);
            let (mut mixed, exact) = (dam.result(200, 0.33, |_| [0.0; 2]), dam.exact(200));
            (0..200).for_each(|cell| mixed.values[2 * cell + 1] = exact.state(cell)[1]);
            let speed = dam.reference.rays()[index].wave.speeds[0];
            assert_near(&[found(&dam, mixed).unwrap().speed], &[speed + 0.33]);
        }
    }

    #[test]
    fn the_speed_of_a_shock_counts_from_the_collision_that_made_it() {
        let bore = Bench::deep(DEEP_BORE, 1.0).restarted(0.25);
        let speed = found(&bore, bore.result(200, 0.33, |_| [0.0; 2])).unwrap().speed;
        assert_near(&[speed], &[bore.reference.rays()[0].wave.speeds[0] + 0.44]);
    }

    #[test]
    fn the_sides_of_a_shock_are_read_in_the_outermost_cells_within_a_smear() {
        let dam = Bench::deep(DEEP[0], 1.0);
        let ray = &dam.reference.rays()[1];
        // The shock is moved to the edge at 18, and the discharge tells the cell. A smear is 0.77.
        let result = dam.result(200, 18.0 - ray.edges(1.0)[0], |cell| [0.0, 1e-3 * cell.x]);
        let FoundShock { left, right, .. } = found(&dam, result).unwrap();
        let errors = [left[1].unwrap() - ray.wave.left[1], right[1].unwrap() - ray.wave.right[1]];
        assert_near(&errors, &[17.25e-3, 18.75e-3]);
    }
}
