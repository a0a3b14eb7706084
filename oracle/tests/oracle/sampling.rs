//! Values and averages inside fans, against facts that hold for any exact solution.

use crate::{config, fastest, forward, known_answers, records};
use approx::assert_abs_diff_eq;
use drmood_oracle::{Model, Solution, WaveKind};
use proptest::prelude::*;

/// Checks each fan on cells that cover it, to `tolerance` relative to the depth and the fastest speed.
fn check_fans(model: &Model, solution: &Solution, tolerance: f64) {
    for fan in solution.waves().iter().filter(|wave| wave.kind == WaveKind::Rarefaction) {
        let speed = fastest(model, &fan.left).max(fastest(model, &fan.right));
        let at = |fraction: f64| fan.speeds[0] + fraction * (fan.speeds[1] - fan.speeds[0]);
        let cells =
            (0..100).map(|cell| [1.0, 10.9].map(|edge| 0.001 * edge + 0.0099 * cell as f64));
        for [from, to] in cells.chain([[0.1, 0.9], [0.97, 0.999]]).map(|cell| cell.map(at)) {
            let (start, end) = (solution.sample(from), solution.sample(to));
            let speed_of = |u: &[f64]| model.characteristic_speeds(u).unwrap()[fan.family - 1];
            // Beside the edge of the hyperbolic region a speed moves ten thousand times as much as
            // its state. So the state may be off too, by a thousandth of the tolerance.
            let (mut nudged, last) = (start.to_vec(), start.len() - 2);
            let calmer = start[last + 1] / start[last] - start[1] / start[0];
            nudged[1] += (1e-3 * tolerance * speed * start[0]).copysign(calmer);
            let slack = (speed_of(&nudged) - speed_of(&start)).abs();
            assert_abs_diff_eq!(speed_of(&start), from, epsilon = tolerance * speed + slack);
            let average = solution.average(from, to);
            for h in (0..start.len()).step_by(2) {
                // Mass balance: the integral of h over x/t is the change of (x/t) h - q.
                let balance = (to * end[h] - end[h + 1]) - (from * start[h] - start[h + 1]);
                let scale = speed * fan.left[h].max(fan.right[h]);
                assert_abs_diff_eq!(average[h] * (to - from), balance, epsilon = tolerance * scale);
            }
        }
    }
}

#[test]
fn known_answers_have_exact_fans() {
    for (model, solution) in known_answers::solved() {
        check_fans(&model, &solution, 1e-12);
    }
}

#[test]
fn fans_along_the_edge_of_the_hyperbolic_region_are_exact() {
    for built in records::parse(include_str!("../data/hard.jsonl")) {
        check_fans(&built.model, &built.model.solve(&built.left, &built.right).unwrap(), 1e-10);
    }
}

#[test]
fn averages_are_the_integrals_of_states_found_on_the_curve_itself() {
    for (model, solution) in known_answers::solved() {
        for fan in solution.waves().iter().filter(|wave| wave.kind == WaveKind::Rarefaction) {
            let ratios = (0..fan.left.len()).step_by(2).map(|h| (fan.right[h] / fan.left[h]).ln());
            let length =
                ratios.fold(0.0, |sum: f64, ratio| (sum.abs() + ratio.abs()).copysign(ratio));
            let point = |t: f64| model.integral_curve(&fan.left, fan.family, t * length).unwrap();
            // The trapezoid rule for the integral of u dλ over a part, extrapolated to fourth order.
            let trapezoid = |i: usize, parts: usize| {
                let points: Vec<_> =
                    (0..=parts).map(|n| point(0.2 + 0.3 * n as f64 / parts as f64)).collect();
                let areas = points
                    .windows(2)
                    .map(|p| 0.5 * (p[0].state[i] + p[1].state[i]) * (p[1].speed - p[0].speed));
                areas.sum::<f64>() / (points[parts].speed - points[0].speed)
            };
            let average = solution.average(point(0.2).speed, point(0.5).speed);
            for i in 0..average.len() {
                let expected = (4.0 * trapezoid(i, 128) - trapezoid(i, 64)) / 3.0;
                assert_abs_diff_eq!(average[i], expected, epsilon = 1e-10);
            }
        }
    }
}

#[test]
fn an_average_over_every_wave_conserves_mass() {
    for (_, solution) in known_answers::solved() {
        let (left, right, average) =
            (solution.left(), solution.right(), solution.average(-9.0, 11.0));
        for h in (0..left.len()).step_by(2) {
            let mass = 9.0 * left[h] + 11.0 * right[h] + left[h + 1] - right[h + 1];
            assert_abs_diff_eq!(average[h], mass / 20.0, epsilon = 1e-12);
        }
    }
}

#[test]
fn an_empty_or_unbounded_interval_gives_a_sample() {
    let (_, solution) = known_answers::solved().remove(0);
    for (from, to) in [(2.9, 2.9), (2.9, 1.0), (2.9, f64::INFINITY)] {
        assert_eq!(solution.average(from, to), solution.sample(from));
    }
}

#[test]
fn ritters_dam_break_on_either_side() {
    let (g, depth) = (9.81, 2.0);
    let celerity = f64::sqrt(g * depth);
    let model = Model::shallow_water(g).unwrap();
    let rightward = model.solve(&[depth, 0.0], &[0.0, 0.0]).unwrap();
    let leftward = model.solve(&[0.0, 0.0], &[depth, 0.0]).unwrap();
    for speed in [-0.9, 0.0, 1.0, 1.999].map(|fraction| fraction * celerity) {
        let h = (2.0 * celerity - speed).powi(2) / (9.0 * g);
        let q = h * 2.0 / 3.0 * (celerity + speed);
        assert_abs_diff_eq!(&rightward.sample(speed)[..], &[h, q][..], epsilon = 1e-12);
        assert_abs_diff_eq!(&leftward.sample(-speed)[..], &[h, -q][..], epsilon = 1e-12);
    }
    assert_eq!(*rightward.sample(2.001 * celerity), [0.0, 0.0]);
}

#[test]
fn flows_that_part_leave_a_dry_bed_between_two_fans() {
    let solution = Model::shallow_water(1.0).unwrap().solve(&[1.0, -3.0], &[1.0, 3.0]).unwrap();
    assert_eq!(
        solution.waves().iter().map(|wave| wave.speeds).collect::<Vec<_>>(),
        [[-4.0, -1.0], [1.0, 4.0]]
    );
    assert_eq!(*solution.average(-0.5, 0.5), [0.0, 0.0]);
    // A discharge of -0 would be printed as such.
    assert_eq!(format!("{:?}", solution.middle_states()), "[[0.0, 0.0]]");
}

proptest! {
    #![proptest_config(config(300, 30_000))]

    #[test]
    fn random_fans(built in prop_oneof![forward::modified(), forward::two_layer(), forward::classical()]) {
        check_fans(&built.model, &built.model.solve(&built.left, &built.right).unwrap(), 1e-10);
    }
}
