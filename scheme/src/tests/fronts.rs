//! Where fronts are born, and how they move, meet and are forgotten.

use super::*;
use crate::step::stepper::Stepper;
use crate::tracking::front::{Front, newborn, of_the_data};
use crate::{Method, Settings};

/// The averages of Burgers' states between jumps at these places.
fn averages(cells: usize, states: &[f64], places: &[f64]) -> Vec<f64> {
    let average = |cell: usize| {
        let parts = places.iter().zip(states.windows(2));
        let parts =
            parts.map(|(place, u)| (u[1] - u[0]) * (cell as f64 + 1.0 - place).clamp(0.0, 1.0));
        states[0] + parts.sum::<f64>()
    };
    (0..cells).map(average).collect()
}

/// The cells after `time`, and the sub-steps beyond one for each step.
fn run(values: &[f64], boundary: Boundary, mut time: f64) -> (Vec<f64>, i64) {
    let system = &&Scalar::burgers();
    let field = Field::new(system, values.len(), [boundary; 2], |cell| [values[cell]]);
    let mut stepper = Stepper::new((system, None), field, &[], Settings::new(Method::DrMood, 2), 1);
    while time > 0.0 {
        time -= stepper
            .step(system, ([None; 2], None), [stepper.longest(system, [None; 2]), time])
            .unwrap()
            .ratio;
    }
    let extra = stepper.counters.sub_steps as i64 - stepper.counters.steps as i64;
    ((0..values.len()).map(|cell| stepper.field.state(cell).0[0]).collect(), extra)
}

#[track_caller]
fn assert_cells(found: &[f64], expected: &[f64]) {
    // A few roundings in each of some tens of steps.
    approx::assert_abs_diff_eq!(found, expected, epsilon = 1e-13);
}

#[test]
fn a_shock_is_born_in_the_steepest_cell_of_a_compression() {
    let born = |values: &[f64]| -> Vec<_> {
        let field = scalar_field(values);
        let fronts = (0..values.len())
            .filter_map(|cell| newborn(&&Scalar::burgers(), &field, &scales(), cell));
        fronts.map(|front| front.cell as f64 + front.place).collect()
    };
    assert_eq!(born(&[5.5, 5.0, 2.0, 1.0, 0.5]), [2.25]);
    assert_eq!(born(&[5.0, 5.0, 1.0, 1.0]), [2.0]);
    assert!(born(&[0.5, 1.0, 2.0, 5.0, 5.5]).is_empty());
    let weak = |jump: f64| born(&[jump, jump, 0.5 * jump, 0.0, 0.0]).len();
    assert_eq!([1.9e-3, 2.1e-3].map(weak), [0, 1]);
}

#[test]
fn two_shocks_are_exact_before_they_merge_and_after() {
    // They have the speeds 3 and 1, and meet at t = 2.1 and x = 11.6.
    let initial = averages(30, &[4.0, 2.0, 0.0], &[5.3, 9.5]);
    let before = run(&initial, Boundary::Open, 2.0).0;
    assert_cells(&before, &averages(30, &[4.0, 2.0, 0.0], &[11.3, 11.5]));
    let (after, extra) = run(&initial, Boundary::Open, 5.0);
    assert_cells(&after, &averages(30, &[4.0, 0.0], &[11.6 + 2.0 * 2.9]));
    assert_eq!(extra, 1);
}

#[test]
fn a_shock_goes_round_a_ring_that_is_one_region() {
    // The rise at the seam is too weak to be more than one step, of nearly the same speed.
    let initial = averages(9, &[1.001, 1.0], &[3.4]);
    let found = run(&initial, Boundary::Periodic, 7.0).0;
    assert_cells(&found, &averages(9, &[1.001, 1.0, 1.001], &[1.4035, 7.0035]));
}

#[test]
fn a_fan_is_sharp_at_first_and_then_left_to_the_cells() {
    let error = |time: f64| {
        let found = run(&averages(120, &[1.0, 2.0], &[10.0]), Boundary::Open, time).0;
        let integral = |x: f64| {
            let inside = x.clamp(time, 2.0 * time);
            x.min(time) + 0.5 * inside * inside / time + 2.0 * (x - 2.0 * time).max(0.0)
        };
        let exact = |cell: usize| integral(cell as f64 - 9.0) - integral(cell as f64 - 10.0);
        (0..120).map(|cell| (found[cell] - exact(cell)).abs()).fold(0.0, f64::max)
    };
    // It lives until t = 8. Before, a cell is off by at most an eighth of a step of 1/32 by 1/4.
    assert!(error(7.9) < 1.0 / 1024.0 && error(12.0) > 1.0 / 1024.0);
}

/// The fronts that water with these ends starts with.
fn at_the_start(cells: &[[f64; 2]], boundary: Boundary) -> Vec<Front<2>> {
    let field = Field::new(&WATER, cells.len(), [boundary; 2], |cell| cells[cell]);
    let mut fronts = Vec::new();
    with_riemann(&WATER, |riemann| of_the_data(riemann, &field, &mut fronts));
    fronts
}

#[test]
fn a_flow_against_a_wall_starts_with_the_waves_that_leave_it() {
    let places = |inner: f64, boundary| {
        let cells = [[2.0, -0.5], [2.0, inner - 0.5], [2.0, 0.0], [2.0, 0.5 - inner], [2.0, 0.5]];
        let fronts = at_the_start(&cells, boundary);
        Vec::from_iter(
            fronts.iter().map(|front| (front.cell as f64 + front.place, front.motion.family)),
        )
    };
    // The jump to the mirror image is 1, and its half that leaves must stand out too.
    assert_eq!(places(0.15, Boundary::Wall), [(0.0, 1), (5.0, 0)]);
    assert!(places(0.24, Boundary::Wall).is_empty() && places(0.15, Boundary::Open).is_empty());
}
