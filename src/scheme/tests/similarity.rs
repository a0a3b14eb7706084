use super::*;
use crate::scheme::driver::similarity::{Similarity, starts_badly};
use crate::scheme::scales::signal;
use WaveKind::{Rarefaction, Shock};

fn resolve(system: &TwoLayer, data: [State<4>; 2]) -> Option<Similarity<4>> {
    Similarity::resolve(system, data, signal(system, data[0]).max(signal(system, data[1])))
}

#[test]
fn only_a_jump_that_shears_the_layers_starts_badly() {
    let mild = layer_states(&ALIKE, [1.0, 0.0, 1.0, 0.0], &[(1, Shock, 0.1), (4, Shock, 0.1)]);
    assert!(starts_badly(&ALIKE, shearing_jump()) && !starts_badly(&ALIKE, [mild[0], mild[2]]));
}

#[test]
fn two_shocks_come_out_sharp_and_in_their_places() {
    let states = layer_states(&ALIKE, [1.0, 0.0, 1.0, 0.0], &[(1, Shock, 0.9), (4, Shock, 0.7)]);
    let exact = ALIKE.oracle().unwrap().solve(&states[0].0, &states[2].0).unwrap();
    let found = resolve(&ALIKE, [states[0], states[2]]).unwrap();
    // At this time a cell is a quarter as wide as in the rounds. The first errors, of a cell's jump
    // or so, have been halved seven times, and the rest are spread over several cells.
    let time = 4.0 * 128.0 / signal(&ALIKE, states[0]).max(signal(&ALIKE, states[2]));
    for cell in (-700..700).map(f64::from) {
        let expected = state(&exact.average(cell / time, (cell + 1.0) / time));
        let miss = found.average(cell, time) - expected;
        assert!(miss.0[0].abs() + miss.0[2].abs() < 4.0 / 128.0, "{miss:?} in cell {cell}");
    }
    let [first, last] = found.span();
    assert_eq!(found.average(first * time - 1.001, time), states[0]);
    assert_eq!(found.average(last * time + 0.001, time), states[2]);
}

#[test]
fn a_thin_layer_does_not_run_ahead_of_a_strong_shock() {
    let system = TwoLayer { g: 9.81, r: 0.9975 };
    let waves = [(1, Shock, 0.37), (2, Rarefaction, 1.22), (4, Shock, 1.57)];
    let states = layer_states(&system, [0.367, 0.52, 1.245, 1.66], &waves);
    // The fan ends near 0.7, and the shock runs at 3.1. Running ahead leaves no layer between them.
    let behind = resolve(&system, [states[0], states[3]]).unwrap().average(2500.0, 1000.0);
    approx::assert_relative_eq!(behind.0[0], states[2].0[0], max_relative = 0.02);
}

#[test]
fn a_jump_that_truly_turns_complex_is_not_resolved() {
    let system = TwoLayer { g: 1.0, r: 0.98 };
    let squeezed = [[1.0, 0.595, 1.0, 0.405], [1.0, -0.405, 1.0, -0.595]];
    assert!(resolve(&system, squeezed.map(Vector)).is_none());
}
