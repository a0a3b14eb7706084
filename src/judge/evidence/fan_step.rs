//! A step inside a fan. One that does not shrink with the cells is an expansion shock.

use crate::judge::comparison::Comparison;
use crate::judge::errors::Measured;
use crate::judge::signal::{Sample, Signal, Subject};
use crate::profile::{Row, difference};
use crate::reference::Ray;
use drmood_oracle::WaveKind;

/// An upwind scheme's kink at a sonic point is as high as this many cells of the fan's own slope.
const SONIC_KINK: f64 = 3.0;
/// A step of this many such cells is a kink at all, and this share of it may seem to last.
const LEAST_KINK: f64 = 2.0;
const LASTING_SHARE: f64 = 0.35;
/// A step is looked for this many cells outside the fan, and around its place on the finest mesh.
const MARGIN: f64 = 3.0;

/// The rise along the fan over three cells, in scaled units, since a standing jump can hold one cell.
fn rise(comparison: &Comparison, direction: &Row, [before, after]: [&[f64]; 2]) -> f64 {
    comparison
        .present()
        .iter()
        .map(|&i| direction[i] * (after[i] - before[i]) / comparison.scales[i])
        .sum()
}

/// The place and the height of the steepest rise in a stretch around a fan, with the fan's own rise there.
fn steepest(
    comparison: &Comparison,
    run: &Measured,
    direction: &Row,
    [[head, tail], [from, to]]: [[f64; 2]; 2],
) -> Option<[f64; 3]> {
    let (profile, grid) = (&run.profile, &run.profile.grid);
    let cells = grid.cell_at(from).max(1)..=grid.cell_at(to).min(run.cells().checked_sub(2)?);
    let height = |&cell: &usize| {
        rise(comparison, direction, [profile.state(cell - 1), profile.state(cell + 1)])
    };
    let cell = cells.max_by(|a, b| height(a).total_cmp(&height(b)))?;
    // A fan's edge may be a few cells off, and its own slope is then no step.
    let half = 0.5 * grid.width(cell);
    let shift = grid.place(cell).max(head + half).min(tail - half) - grid.place(cell);
    let [before, after] =
        [cell - 1, cell + 1].map(|cell| comparison.reference.point(grid.place(cell) + shift));
    // The jump lies at the edge across which more of the rise happens.
    let first_half = rise(comparison, direction, [profile.state(cell - 1), profile.state(cell)]);
    let x = grid.edge(cell + usize::from(2.0 * first_half < height(&cell)));
    Some([x, height(&cell), rise(comparison, direction, [&before, &after])])
}

fn signal(comparison: &Comparison, fan: &Ray) -> Option<Vec<Signal>> {
    let (time, finest) = (comparison.case.time, comparison.finest());
    let ([head, tail], margin) = (fan.edges(time), MARGIN * finest.spacing());
    // A neighbouring shock rings, and may sit a cell off.
    let (mut from, mut to) = (head - margin, tail + margin);
    for shock in comparison.waves().iter().filter(|ray| ray.wave.kind != WaveKind::Rarefaction) {
        match (shock.edges(time)[0], comparison.smear(finest)) {
            (x, smear) if x < 0.5 * (head + tail) => from = from.max(x + smear),
            (x, smear) => to = to.min(x - smear),
        }
    }
    let stretch = [from.max(comparison.case.domain[0]), to.min(comparison.case.domain[1])];
    if !(stretch[0] < stretch[1]) {
        return None;
    }
    let jump = difference(&fan.wave.right, &fan.wave.left);
    let scaled = |i: usize| {
        if comparison.present().contains(&i) { jump[i] / comparison.scales[i] } else { 0.0 }
    };
    let norm = (0..jump.len()).map(|i| scaled(i).powi(2)).sum::<f64>().sqrt();
    let direction = std::array::from_fn(|i| scaled(i) / norm);
    let [x, _, slope] = steepest(comparison, finest, &direction, [[head, tail], stretch])?;
    let sample = |run: &&Measured| {
        let near = [x - MARGIN * run.spacing(), x + MARGIN * run.spacing()];
        let [_, height, exact] =
            steepest(comparison, run, &direction, [[head, tail], near]).unwrap_or_default();
        // In a fan of a few cells, a step cannot be told from the fan.
        let noise = if tail - head > 2.0 * MARGIN * run.spacing() { 0.0 } else { f64::INFINITY };
        Sample { cells: run.cells(), values: vec![(height - exact.max(0.0) * 0.5).max(0.0)], noise }
    };
    let per_cell = (0.5 * slope).max(norm * finest.spacing() / (tail - head));
    let step = Signal {
        subject: Subject::FanStep { name: fan.name(), x },
        stretch,
        samples: comparison.runs.iter().map(sample).collect(),
        probes: Vec::new(),
        resolution: comparison.tolerance() + SONIC_KINK * per_cell,
        allowance: 0.0,
        is_conclusive: true,
        lone_margin: 0.0,
    };
    let is_standing = (x - fan.x).abs() <= margin;
    let remainder = beyond_kink(&step, per_cell).filter(|_| is_standing);
    Some([step].into_iter().chain(remainder).collect())
}

/// A weak expansion shock hides in the kink at the sonic point, which shrinks as the cells do. This is
/// what is left of the step without the part that does so. The kink takes some refinement to settle
/// into that, so two meshes are too few.
fn beyond_kink(step: &Signal, per_cell: f64) -> Option<Signal> {
    let [.., _, coarse, fine] = &step.samples[..] else { return None };
    let ratio = fine.cells as f64 / coarse.cells as f64;
    let left = ((ratio * fine.values[0] - coarse.values[0]) / (ratio - 1.0)).max(0.0);
    let samples =
        step.samples.iter().map(|sample| Sample { values: vec![left], ..*sample }).collect();
    let resolution = step.resolution - SONIC_KINK * per_cell + LASTING_SHARE * step.size();
    (step.size() > LEAST_KINK * per_cell).then(|| Signal {
        samples,
        resolution,
        is_conclusive: false,
        ..step.clone()
    })
}

pub(super) fn signals(comparison: &Comparison) -> Vec<Signal> {
    let fans = comparison.waves().into_iter().filter(|ray| ray.wave.kind == WaveKind::Rarefaction);
    fans.filter_map(|fan| signal(comparison, fan)).flatten().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::tests::{Bench, DEEP, assert_near};
    use crate::profile::{Profile, row_of};

    #[test]
    fn a_step_is_looked_for_three_cells_around_a_fan_and_a_smear_short_of_a_shock() {
        for time in [1.0, 0.05] {
            let rays = Bench::deep(DEEP[0], time).reference.rays().to_vec();
            let ([head, tail], x) = (rays[0].edges(time), rays[1].edges(time)[0]);
            // At the early time a smear is three cells.
            let mut expected = [head - 0.3, if time == 1.0 { tail + 0.3 } else { x - 0.3 }];
            for dam in DEEP.map(|states| Bench::deep(states, time)) {
                assert_near(
                    &dam.compare([dam.exact(200)], |comparison| signals(comparison))[0].stretch,
                    &expected,
                );
                expected = [24.0 - expected[1], 24.0 - expected[0]];
            }
        }
    }

    #[test]
    fn a_fan_of_under_six_cells_resolves_no_step() {
        // It is 3.0 wide.
        let dam = Bench::deep(DEEP[0], 1.0);
        let noise = |cells| {
            dam.compare([dam.exact(cells)], |comparison| signals(comparison)[0].finest().noise)
        };
        assert_eq!([38, 42].map(noise), [f64::INFINITY, 0.0]);
    }

    #[test]
    fn a_step_beyond_a_fan_is_weighed_against_the_fans_last_cell_and_its_mean_slope() {
        let dam = Bench::deep(DEEP[0], 1.0);
        let fan = &dam.reference.rays()[0];
        let [head, tail] = fan.edges(1.0);
        let depth = |x: f64| dam.reference.point(x)[0];
        let with_step = |x: f64| {
            [Profile {
                present: vec![0],
                ..dam.result(200, 0.0, |cell| [-1.8 * cell.is_in(x, 22.0), 0.0])
            }]
        };
        let inside = [
            (5.8, depth(head - 0.05) - depth(head + 0.15)),
            (9.3, depth(tail - 0.15) - depth(tail + 0.05)),
        ];
        for (x, fall) in inside {
            dam.compare(with_step(x), |comparison| {
                let found = steepest(
                    comparison,
                    comparison.finest(),
                    &row_of(&[-1.0]),
                    [[head, tail], [x - 0.05, x + 0.05]],
                );
                assert_near(&found.unwrap(), &[x, 0.2, fall / 9.0]);
            });
        }
        dam.compare(with_step(9.3), |comparison| {
            let per_cell = (9.0 - fan.wave.right[0]) / 9.0 * 0.1 / (tail - head);
            assert_near(
                &[signals(comparison)[0].resolution],
                &[comparison.tolerance() + 3.0 * per_cell],
            );
        });
    }

    #[test]
    fn only_a_step_that_stands_where_the_fan_started_may_hide_in_a_kink() {
        let sonic = Bench::deep("[[9, 0], [0.09, 0]]", 0.5);
        let count = |x: f64| {
            let results = [100, 200, 400]
                .map(|cells| sonic.result(cells, 0.0, |cell| [-cell.is_in(x, 22.0), 0.0]));
            sonic.compare(results, |comparison| signals(comparison).len())
        };
        assert_eq!([12.0, 11.0].map(count), [2, 1]);
    }

    #[test]
    fn what_lies_beyond_a_kink_is_the_limit_at_first_order() {
        let mut step = Signal { resolution: 5.0, ..crate::judge::tests::signal(&[9.0, 7.0, 3.0]) };
        step.samples[2].cells = 600;
        let rest = beyond_kink(&step, 0.5).unwrap();
        assert_near(&[rest.size(), rest.resolution], &[1.0, 3.5 + 0.35 * 3.0]);
    }
}
