//! Whole solves of water, for what needs a depth, a true conservation law or an end that holds values.

use drmood_scheme::internal::BLOCK;
use drmood_scheme::{
    Boundary, End, Mesh, Method, Settings, ShallowWater, SolveError, Solver, Trouble, TwoLayer,
};

fn water() -> ShallowWater {
    ShallowWater::new(1.0).unwrap()
}

/// A solver on cells of width 1.
fn start(
    cells: usize,
    boundary: Boundary,
    settings: Settings,
    initial: impl Fn(usize) -> [f64; 2],
) -> Solver<ShallowWater, 2> {
    let mesh = Mesh::new([0.0, cells as f64], cells).unwrap();
    Solver::new(water(), mesh, boundary, settings, initial).unwrap()
}

/// Still water with ripples at both ends, and with jumps beside the edges of some blocks.
fn patchy(cells: usize) -> impl Fn(usize) -> [f64; 2] + Copy {
    move |cell| match cell {
        _ if cell < 20 || cell + 20 > cells => [2.0 + 0.3 * (0.2 * cell as f64).sin(), 0.4],
        _ if (2 * BLOCK + 3..4 * BLOCK - 2).contains(&cell) => [3.0, 0.0],
        _ => [2.0, 0.0],
    }
}

#[test]
fn the_account_balances_with_what_passes_the_ends() {
    for (method, order) in
        [(Method::DrMood, 1), (Method::DrMood, 3), (Method::Dr, 2), (Method::Mood, 2)]
    {
        for boundary in [Boundary::Open, Boundary::Wall, Boundary::Periodic] {
            let mut solver = start(60, boundary, Settings::new(method, order), patchy(60));
            solver.advance_to(25.0).unwrap();
            let errors = solver.conservation_errors();
            assert!(
                errors.len() == 2 && errors.iter().all(|(_, error)| *error < 1e-14),
                "{errors:?}"
            );
        }
    }
}

#[test]
fn threads_lanes_and_the_edges_of_blocks_change_no_bit() {
    let cells = 33 * BLOCK + 7;
    for (method, order) in [(Method::DrMood, 3), (Method::Dr, 2)] {
        let run = |threads, vectors, turn: usize| {
            let mut settings = Settings::new(method, order);
            (settings.threads, settings.vectors) = (threads, vectors);
            let mut solver = start(cells, Boundary::Periodic, settings, |cell| {
                patchy(cells)((cell + turn) % cells)
            });
            solver.advance_to(4.0).unwrap();
            let mut states: Vec<_> = solver.states().collect();
            states.rotate_right(turn);
            states
        };
        let plain = run(1, false, 0);
        assert!(run(2, true, 0) == plain && run(1, true, 101) == plain);
    }
}

#[test]
fn flows_that_part_keep_positive_depths_or_stop_as_dry() {
    let parting = |speed: f64, method, order| {
        let initial = |cell| [1.0, if cell < 150 { -speed } else { speed }];
        let mut settings = Settings::new(method, order);
        settings.dry_land = false;
        let mut solver = start(300, Boundary::Open, settings, initial);
        solver
            .advance_to(100.0 / speed)
            .map(|()| solver.states().fold(1.0, |least, [h, _]| h.min(least)))
    };
    // The exact least depth is (1 - 1.7 / 2)².
    for (method, order) in [(Method::DrMood, 2), (Method::DrMood, 3), (Method::Dr, 2)] {
        assert!((0.0..0.03).contains(&parting(1.7, method, order).unwrap()));
    }
    let Err(SolveError::Stopped { trouble, x, .. }) = parting(30.0, Method::Mood, 1) else {
        panic!()
    };
    assert!(trouble == Trouble::Dry && (50.0..250.0).contains(&x));
}

#[test]
fn a_region_lies_evenly_around_the_cell_of_its_front() {
    // A hydraulic jump stands in the middle of cell 20.
    let state = |cell: usize| [1.0 + 0.5 * (cell.clamp(19, 21) - 19) as f64, 3_f64.sqrt()];
    let mut solver = start(41, Boundary::Open, Settings::default(), state);
    solver.advance_to(0.1).unwrap();
    assert_eq!(Vec::from_iter(solver.marked_cells()), [18, 19, 20, 21, 22]);
}

#[test]
fn many_steps_on_small_cells_at_a_small_cfl_number_are_no_blow_up() {
    let (mesh, mut settings) = (Mesh::new([0.0, 4e-3], 4).unwrap(), Settings::default());
    settings.cfl = 0.01;
    let mut solver = Solver::new(water(), mesh, Boundary::Open, settings, |_| [1.0, 0.0]).unwrap();
    solver.advance_to(0.029_995).unwrap();
    assert_eq!(solver.counters().steps, 3000);
}

#[test]
fn a_held_value_enters_only_with_a_wave() {
    let layers = TwoLayer::new(1.0, 0.5).unwrap();
    let changes = |side: usize, velocity: f64, held: [Option<f64>; 4]| {
        let mut ends = [Boundary::Open.into(), Boundary::Open.into()];
        ends[side] = End::holding(held);
        let (mesh, state) = (Mesh::new([0.0, 8.0], 8).unwrap(), [1.0, velocity, 1.0, velocity]);
        let mut solver =
            Solver::with_ends(layers, mesh, ends, Settings::default(), |_| state).unwrap();
        solver.advance_to(0.01).unwrap();
        solver.states().any(|own| own != state)
    };
    // The fastest wave has the speed 1.31 in still water.
    let depth = [Some(1.05), None, None, None];
    let found = [(0, -1.2), (0, -1.4), (1, 1.2), (1, 1.4)]
        .map(|(side, velocity)| changes(side, velocity, depth));
    assert_eq!(found, [true, false, true, false]);
    assert!(changes(1, 1.4, [3.0, 0.0, 3.0, 0.0].map(Some)));
}

#[test]
fn an_end_lets_in_the_integral_of_a_rising_discharge_and_refuses_what_cannot_be() {
    let fill = |held: fn(f64) -> [Option<f64>; 2]| {
        let (ends, mesh) = (
            [End::varying(move |time, _| held(time)), Boundary::Wall.into()],
            Mesh::new([0.0, 5.0], 10).unwrap(),
        );
        let mut solver =
            Solver::with_ends(water(), mesh, ends, Settings::default(), |_| [2.0, 0.0])?;
        solver.advance_to(3.0).map(|()| solver.states().map(|[h, _]| 0.5 * h).sum::<f64>())
    };
    // The value at the middle of each step integrates a line exactly, but for the step's last change.
    approx::assert_abs_diff_eq!(
        fill(|time| [None, Some(0.2 * time)]).unwrap(),
        10.9,
        epsilon = 1e-3
    );
    let error = fill(|time| [Some(if time > 1.0 { -1.0 } else { 2.0 }), Some(0.0)]).unwrap_err();
    assert!(
        error.to_string().contains("the left end holds the invalid state [-1.0, 0.0]"),
        "{error}"
    );
    assert!(fill(|_| [Some(0.0), Some(1.0)]).is_err());
}

#[test]
fn a_pulse_from_a_closure_floods_dry_land() {
    let pulse = |time: f64, _| [None, Some((1.0 - 4.0 * (time - 5.0).powi(2)).max(0.0))];
    let (water, mesh) = (ShallowWater::new(9.81).unwrap(), Mesh::new([0.0, 100.0], 100).unwrap());
    let ends = [End::varying(pulse), Boundary::Wall.into()];
    let mut solver =
        Solver::with_ends(water, mesh, ends, Settings::default(), |_| [0.0; 2]).unwrap();
    solver.advance_to(30.0).unwrap();
    // Each step is straight to a thousandth of the peak, and the pulse lasts for a time of 1.
    let volume: f64 = solver.states().map(|[h, _]| h).sum();
    approx::assert_abs_diff_eq!(volume, 2.0 / 3.0, epsilon = 2e-3);
}
