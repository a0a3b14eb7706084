use super::*;
use crate::scheme::driver::start_up::StartUp;
use crate::{Mesh, Method, Settings, Solver};

/// The left state up to `place`, and the right one from there.
fn jump_at(place: f64, [left, right]: [State<4>; 2]) -> impl Fn(usize) -> [f64; 4] + Copy {
    move |cell| match place - cell as f64 {
        1.0.. => left.0,
        share => (right + (left - right) * share.max(0.0)).0,
    }
}

fn start_ups(cells: usize, boundary: Boundary, data: impl Fn(usize) -> [f64; 4]) -> usize {
    StartUp::find_all(&ALIKE, &Field::new(&ALIKE, cells, boundary, data), &[0.5; 4]).len()
}

fn solver(method: Method, cells: usize, data: impl Fn(usize) -> [f64; 4]) -> Solver<TwoLayer, 4> {
    let mesh = Mesh::new([0.0, 2.0 * cells as f64], cells).unwrap();
    Solver::new(ALIKE, mesh, Boundary::Open, Settings::new(method, 2), data).unwrap()
}

fn conserves(solver: &Solver<TwoLayer, 4>) -> bool {
    // The round-off of some thousand steps, on cells a quarter as wide.
    solver.conservation_errors().iter().all(|(_, error)| *error < 1e-14)
}

#[test]
fn a_jump_needs_sixteen_constant_cells_on_each_side() {
    let count = |place| start_ups(60, Boundary::Open, jump_at(place, shearing_jump()));
    assert_eq!([15.5, 16.0, 16.5, 43.5, 44.0].map(count), [0, 1, 1, 1, 0]);
    let on_the_seam = |cell| jump_at(30.0, shearing_jump())((cell + 30) % 60);
    assert_eq!(start_ups(60, Boundary::Periodic, on_the_seam), 1);
    let spoilt = |odd: usize| {
        start_ups(60, Boundary::Open, |cell| {
            let mut state = jump_at(30.5, shearing_jump())(cell);
            state[2] += 1e-9 * f64::from(cell == odd);
            state
        })
    };
    assert_eq!([13, 14, 30, 46, 47].map(spoilt), [1, 0, 0, 0, 1]);
}

#[test]
fn a_lone_shock_needs_no_start_up_though_its_cell_is_complex() {
    let states = layer_states(&ALIKE, [1.2, 0.0, 4.0, 0.0], &[(4, WaveKind::Shock, 1.5)]);
    assert_eq!(start_ups(60, Boundary::Open, jump_at(30.5, [states[0], states[1]])), 0);
}

#[test]
fn a_start_up_keeps_the_layers_hyperbolic_wherever_the_jump_lies_and_the_run_pauses() {
    let data = shearing_jump();
    let exact = ALIKE.oracle().unwrap().solve(&data[0].0, &data[1].0).unwrap();
    let outcome = |method, place: f64| {
        let mut solver = solver(method, 160, jump_at(place, data));
        for time in [1e-9, 0.7, 12.0] {
            solver.advance_to(time).unwrap();
            assert!(conserves(&solver));
        }
        let error = |(cell, state): (usize, [f64; 4])| {
            let [from, to] = [0.0, 1.0].map(|edge| (cell as f64 + edge - place) / 6.0);
            (state[0] - exact.average(from, to)[0]).abs()
        };
        (solver.complex_cells().count(), solver.states().enumerate().map(error).sum::<f64>())
    };
    for (method, place) in [(Method::DrMood, 80.0), (Method::DrMood, 80.3), (Method::Dr, 80.9)] {
        // Less than one cell of the jump in the upper layer is misplaced.
        let (complex, error) = outcome(method, place);
        assert!(complex == 0 && error < data[0].0[0] - data[1].0[0], "{complex} {error}");
    }
    assert!(outcome(Method::Mood, 80.0).0 > 4);
}

#[test]
fn a_start_up_gives_way_to_another_wave_and_to_an_end() {
    for gap in [17, 21, 26, 33] {
        let with_bump = |cell: usize| {
            let bump = f64::from(cell.abs_diff(80) == gap);
            (Vector(jump_at(80.0, shearing_jump())(cell)) * (1.0 + 0.1 * bump)).0
        };
        let near_ends = jump_at(gap as f64, shearing_jump());
        for mut solver in
            [solver(Method::DrMood, 160, with_bump), solver(Method::DrMood, 2 * gap, near_ends)]
        {
            solver.advance_to(6.0).unwrap();
            assert!(conserves(&solver), "{gap}");
        }
    }
}
