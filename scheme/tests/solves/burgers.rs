//! Whole solves of Burgers' equation, whose solutions need no oracle.

use crate::scalar::{Scalar, assert_close};
use drmood_scheme::internal::BLOCK;
use drmood_scheme::{
    Boundary, Detector, Fluctuation, Marking, Mesh, Method, Settings, SolveError, Solver,
};
use std::f64::consts::TAU;
use std::sync::atomic::Ordering;

const METHODS: [(Method, usize); 8] = [
    (Method::DrMood, 1),
    (Method::DrMood, 2),
    (Method::DrMood, 3),
    (Method::Dr, 1),
    (Method::Dr, 2),
    (Method::Mood, 1),
    (Method::Mood, 2),
    (Method::Mood, 3),
];

/// A solver on cells of width ½.
fn start<'a>(
    system: &'a Scalar,
    values: &[f64],
    boundary: Boundary,
    settings: Settings,
) -> Solver<&'a Scalar, 1> {
    let mesh = Mesh::new([0.0, 0.5 * values.len() as f64], values.len()).unwrap();
    Solver::new(system, mesh, boundary, settings, |cell| [values[cell]]).unwrap()
}

fn values(solver: &Solver<&Scalar, 1>) -> Vec<f64> {
    solver.states().map(|[u]| u).collect()
}

/// A jump at `place`, counted in cells.
fn jump(cells: usize, [left, right]: [f64; 2], place: f64) -> Vec<f64> {
    (0..cells).map(|cell| right + (left - right) * (place - cell as f64).clamp(0.0, 1.0)).collect()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

#[test]
fn a_shock_is_exact_from_block_to_block_and_on_its_way_out() {
    let (system, cells) = (Scalar::burgers(), BLOCK + 9);
    for (method, order) in &METHODS[..5] {
        for (sides, place) in [([3.0, 0.7], 250.3), ([-0.7, -3.0], 8.9), ([0.5, -3.0], 261.0)] {
            let settings = Settings::new(*method, *order);
            let mut solver = start(&system, &jump(cells, sides, place), Boundary::Open, settings);
            let check = |solver: &Solver<&Scalar, 1>| {
                let exact = jump(cells, sides, place + (sides[0] + sides[1]) * solver.time());
                assert!(distance(&values(solver), &exact) < 1e-11, "{settings:?} {sides:?}");
            };
            solver.advance_watched(5.0, check).unwrap();
        }
    }
}

/// Shocks, fans and smooth stretches, with no symmetry.
fn jumble(cells: usize) -> Vec<f64> {
    let value =
        |x: f64| (0.11 * x).sin() + 0.8 * (0.53 * x + 1.0).sin().signum() * (0.07 * x).cos();
    (0..cells).map(|cell| value(cell as f64)).collect()
}

#[test]
fn a_jumble_is_conserved_stays_bounded_and_has_a_mirror_image() {
    let system = Scalar::burgers();
    let mirror = |values: &[f64]| values.iter().rev().map(|u| -u).collect::<Vec<_>>();
    for (method, order) in METHODS {
        for boundary in [Boundary::Open, Boundary::Periodic, Boundary::Wall] {
            for detector in [Detector::Roughness, Detector::Dmp, Detector::Lsj] {
                let mut settings = Settings::new(method, order);
                settings.detector = detector;
                let run = |initial: &[f64]| {
                    let mut solver = start(&system, initial, boundary, settings);
                    solver.advance_to(2.0).unwrap();
                    values(&solver)
                };
                let initial = jumble(BLOCK + 30);
                let (result, context) = (run(&initial), format!("{settings:?} {boundary:?}"));
                let image = mirror(&run(&mirror(&initial)));
                let parted: Vec<_> =
                    (0..image.len()).filter(|&i| (image[i] - result[i]).abs() > 1e-10).collect();
                assert!(parted.is_empty(), "{context}: {parted:?}");
                assert!(result.iter().all(|u| u.abs() < 1.9), "{context}");
                let gain = result.iter().sum::<f64>() - initial.iter().sum::<f64>();
                assert!(boundary != Boundary::Periodic || gain.abs() < 1e-12, "{context}");
            }
        }
    }
}

#[test]
fn a_sine_converges_at_the_design_order() {
    let system = Scalar::burgers();
    // The integral of u up to the characteristic from `foot`, which has moved by u t.
    let integral = |x: f64, time: f64| {
        let wave = |foot: f64| 1.0 + 0.2 * (TAU * foot).sin();
        let foot = (0..60).fold(x, |foot, _| x - time * wave(foot));
        foot - 0.2 * (TAU * foot).cos() / TAU + 0.5 * time * wave(foot).powi(2)
    };
    for (method, order) in METHODS {
        let error = |cells: usize| {
            let width = 1.0 / cells as f64;
            let exact = |time: f64| -> Vec<_> {
                let up_to = |edge: usize| integral(edge as f64 * width, time);
                (0..cells).map(|cell| (up_to(cell + 1) - up_to(cell)) / width).collect()
            };
            let mut solver =
                start(&system, &exact(0.0), Boundary::Periodic, Settings::new(method, order));
            solver.advance_to(0.1 * cells as f64).unwrap();
            assert_eq!(solver.counters().marked_cells, 0);
            distance(&values(&solver), &exact(0.2)) * width
        };
        let observed = (error(150) / error(300)).log2();
        // Minmod clips the extrema, which costs DR a little.
        assert!((observed - order as f64).abs() < 0.15, "{method:?} {order}: {observed}");
    }
}

#[test]
fn steps_follow_the_cfl_number_and_end_on_the_time_asked() {
    let system = Scalar::burgers();
    let steps = |time: f64| {
        let mut solver = start(&system, &[4.0; 5], Boundary::Open, Settings::default());
        solver.advance_to(time).unwrap();
        assert_eq!(solver.time(), time);
        assert!(matches!(solver.advance_to(0.5 * time), Err(SolveError::Invalid(_))));
        solver.counters().steps
    };
    // A step is ½ × ½ / 4.
    assert_eq!([1e-9, 0.5, 0.5 + 1e-14, 0.5 + 1e-12, 200.0].map(steps), [1, 8, 8, 9, 3200]);
}

#[test]
fn as_printed_a_region_is_as_wide_as_the_stencils_and_takes_a_sub_step_more_at_an_edge() {
    let system = Scalar::burgers();
    // In a step of ¼ the shock moves by 0.3125 cells.
    let step = |method, order, place| {
        let mut settings = Settings::new(method, order);
        settings.marking = Marking::Paper;
        let mut solver = start(&system, &jump(20, [1.0, 0.25], place), Boundary::Open, settings);
        solver.advance_to(0.25).unwrap();
        (solver.marked_cells().collect::<Vec<_>>(), solver.counters())
    };
    let (marked, counters) = step(Method::DrMood, 2, 10.3);
    assert_eq!((marked, counters.marked_cells, counters.sub_steps), (vec![8, 9, 10, 11, 12], 5, 1));
    assert_eq!(step(Method::DrMood, 3, 10.3).0, [7, 8, 9, 10, 11, 12, 13]);
    assert_eq!(step(Method::Dr, 2, 10.3).0, [9, 10, 11]);
    let counts = |method, place| {
        let counters = step(method, 2, place).1;
        [counters.steps, counters.sub_steps, counters.retries]
    };
    assert_eq!([10.8, 10.95].map(|place| counts(Method::DrMood, place)), [[1, 2, 0], [1, 1, 0]]);
    assert_eq!([10.8, 10.95].map(|place| counts(Method::Dr, place)), [[2, 2, 0], [1, 1, 0]]);
    assert_eq!(counts(Method::Mood, 10.8), [1, 1, 0]);
}

#[test]
fn first_order_mood_is_its_low_order_scheme_everywhere() {
    let (system, initial) = (Scalar::burgers(), [1.0, 1.25, 1.5, 1.75, 2.0, 2.0, 1.0, 1.0]);
    for kind in [Fluctuation::Roe, Fluctuation::Rusanov] {
        let mut settings = Settings::new(Method::Mood, 1);
        settings.fluctuation = Some(kind);
        let mut solver = start(&system, &initial, Boundary::Open, settings);
        solver.advance_to(0.125).unwrap();
        let part = |edge: usize, side: usize| {
            kind.between(&&system, [initial[edge - 1]], [initial[edge]])[side][0]
        };
        for cell in 1..3 {
            assert_close(
                values(&solver)[cell],
                initial[cell] - 0.25 * (part(cell, 1) + part(cell + 1, 0)),
            );
        }
    }
}

#[test]
fn constant_blocks_cost_nothing() {
    let calls = |blocks: usize| {
        let system = Scalar::burgers();
        let initial = jump(blocks * BLOCK - 5, [2.0, 1.0], 100.5);
        let mut solver = start(&system, &initial, Boundary::Open, Settings::default());
        solver.advance_to(0.125).unwrap();
        system.calls.store(0, Ordering::Relaxed);
        solver.advance_to(1.0).unwrap();
        system.calls.load(Ordering::Relaxed)
    };
    assert_eq!(calls(2), calls(6));
}

#[test]
fn the_account_shows_what_a_system_does_not_conserve() {
    // The volume term of a quartic flux is not exact, so u drifts.
    let (system, initial) = (Scalar::new([0.0, 0.0, 0.0, 1.0]), jumble(50));
    let mut solver = start(&system, &initial, Boundary::Periodic, Settings::default());
    solver.advance_to(1.0).unwrap();
    let gain = values(&solver).iter().sum::<f64>() - initial.iter().sum::<f64>();
    let scale = initial.iter().fold(0.0, |most, u| u.abs().max(most));
    assert!(gain.abs() > 1e-6);
    assert_close(solver.conservation_errors()[0].1, gain.abs() / 50.0 / scale);
}
