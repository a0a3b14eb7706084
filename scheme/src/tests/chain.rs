//! Newton's method on a chain of jumps, beside shocks from the oracle.

use super::*;
use crate::tracking::chain::{Conditions, Wave, distance, integral};
use crate::{ModifiedShallowWater, ShallowWater};
use WaveKind::Shock;
use drmood_oracle::Path;

const LAYERS: TwoLayer = TwoLayer { g: 9.0, r: 0.8 };

/// The states across four shocks, and the chain that has them.
fn four_shocks(strength: f64) -> (Vec<State<4>>, Conditions<'static, 4>, Vec<Wave<4>>) {
    let waves = [1, 2, 3, 4].map(|family| (family, Shock, strength));
    let states = layer_states(&LAYERS, [2.0, 1.0, 7.0, 3.0], &waves);
    let conditions = Conditions::new(&LAYERS, [states[0], states[4]], 11.0);
    let waves = (0..4).map(|k| conditions.wave(k, [states[k], states[k + 1]])).collect();
    (states, conditions, waves)
}

/// The Newton steps that a chain takes to settle.
fn steps<const N: usize>(
    conditions: &Conditions<N>,
    waves: &mut [Wave<N>],
    data: [State<N>; 2],
) -> Option<usize> {
    let mut work = 100;
    conditions.settle(waves, data, &mut work).map(|()| 100 - work)
}

#[test]
fn each_step_doubles_the_digits_whichever_end_has_moved() {
    // From an error of 1e-3 the steps are of 1e-3, 1e-6 and 1e-12, and the last is under 1e-10.
    for (side, (miss, most)) in
        [0, 1].into_iter().flat_map(|side| [(0.0, 1), (1e-7, 2), (1e-4, 3)].map(|own| (side, own)))
    {
        let (states, conditions, mut waves) = four_shocks(0.3);
        let mut data = [states[0], states[4]];
        data[side] = data[side] + Vector([1.0, -2.0, 3.0, 5.0]) * miss;
        assert_eq!(steps(&conditions, &mut waves, data), Some(most), "{side} {miss}");
        let exact = LAYERS.oracle().unwrap().solve(&data[0].0, &data[1].0).unwrap();
        for (wave, exact) in waves.iter().zip(exact.waves()) {
            let speeds = wave.ends.map(|end| LAYERS.speeds(end.0)[wave.family]);
            let found =
                [&wave.ends[1].0[..], &[wave.speed], &wave.inflows, &[wave.spread()]].concat();
            let inflows =
                [speeds[0] - exact.speeds[0], exact.speeds[0] - speeds[1], speeds[1] - speeds[0]];
            // Round-off, times the condition of the inner eigenvectors and the sizes of up to 100.
            approx::assert_abs_diff_eq!(
                found[..],
                [&exact.right, &exact.speeds[..1], &inflows].concat()[..],
                epsilon = 1e-11
            );
            assert!(wave.is_crossed);
        }
        assert!(waves[0].ends[0] == data[0] && waves[3].ends[1] == data[1]);
    }
}

#[test]
fn a_chain_stops_when_its_work_runs_out_or_its_steps_grow() {
    let (states, conditions, waves) = four_shocks(0.3);
    assert!(conditions.settle(&mut waves.clone(), [states[0], states[4] * 1.01], &mut 2).is_none());
    let mut work = 100;
    let far = [states[0], Vector([2.0, 90.0, 7.0, -90.0])];
    assert!(conditions.settle(&mut waves.clone(), far, &mut work).is_none() && work > 88);
}

#[test]
fn absent_families_lie_along_their_eigenvectors_and_grow_into_weak_waves() {
    let (states, conditions, exact) = four_shocks(1e-6);
    let mut waves = Vec::new();
    conditions.add_absent(&mut waves, states[0], 0..4).unwrap();
    for (wave, exact) in waves.iter().zip(&exact) {
        assert!(wave.strength == 0.0 && wave.field == wave.family);
        // The directions differ by the strength, and the cosine by its square.
        assert!(1.0 - wave.direction.dot(&exact.direction.0).abs() < 1e-10);
    }
    assert_eq!(steps(&conditions, &mut waves, [states[0], states[4]]), Some(2));
}

#[test]
fn a_wave_of_the_wrong_family_is_not_crossed() {
    let water = ShallowWater { g: 1.0 };
    let [first, second] = water_waves([(Shock, 0.3), (Shock, 0.3)]);
    let states = [first.left, first.right, second.right].map(|u| state::<2>(&u));
    let (data, mut crossed) = ([states[0], states[2]], Vec::new());
    let conditions = Conditions::new(&water, data, 3.0);
    for families in [[0, 1], [1, 0]] {
        let mut waves = [0, 1].map(|k| conditions.wave(families[k], [states[k], states[k + 1]]));
        steps(&conditions, &mut waves, data).unwrap();
        crossed.extend(waves.map(|wave| wave.is_crossed));
    }
    assert_eq!(crossed, [true, true, false, false]);
    let lags = [[-3.0, 2.0, 5.0], [-0.5, -7.0, 4.0]];
    assert_eq!([0, 1, 2].map(|family| distance(&lags, family)), [0.5, 0.0, 4.0]);
}

#[test]
fn a_fit_gives_the_nearest_speed_and_the_share_that_is_missed() {
    let conditions = Conditions { system: &WATER, weights: [0.5, 0.25], speed: 4.0, viscous: None };
    // In these units the jump is (1, 2), and that of the flux (4, 5.5).
    let (speed, miss) = conditions.fit([Vector([2.0, 0.0]), Vector([4.0, 8.0])], false);
    assert_close(speed, 3.0);
    assert_close(miss, 0.125);
}

#[test]
fn the_step_of_a_fan_is_the_same_both_ways_on_a_lopsided_path() {
    let system = ModifiedShallowWater::new(Path::DepthThenDischarge);
    let ends = [Vector([2.0, 4.0]), Vector([4.0, 12.0])];
    // The flux changes by 28, and `q h dh` gives 24 or 72 with the discharge of either end.
    assert_eq!(
        [false, true].map(|is_step| integral(&system, ends, is_step).0),
        [[8.0, 52.0], [8.0, 76.0]]
    );
}

#[test]
fn a_state_on_a_locus_is_found_from_a_rough_direction() {
    let (states, conditions, waves) = four_shocks(0.3);
    let rough = states[0] + (states[1] - states[0]) * 0.5 + Vector([0.02, 0.0, -0.03, 0.0]);
    let times = waves[0].strength / conditions.relative(rough - states[0]).norm();
    let found = conditions
        .onto_locus(&mut conditions.wave(0, [states[0], rough]).times(times), &mut 0)
        .unwrap();
    assert!((found - states[1]).size(&conditions.weights) < 1e-13);
}

#[test]
fn a_complex_pair_is_one_field_in_its_own_plane() {
    let state = Vector([2.0, 2.0 * 14.2, 3.0, 3.0 * 10.8]);
    let (conditions, mut waves) = (Conditions::new(&LAYERS, [state; 2], 20.0), Vec::new());
    assert!(LAYERS.speeds(state.0)[1].is_nan());
    conditions.add_absent(&mut waves, state, 0..4).unwrap();
    assert_eq!(Vec::from_iter(waves.iter().map(|wave| wave.field)), [0, 1, 1, 3]);
    assert!(waves[1].is_partner(&waves[2]) && !waves[1].is_partner(&waves[1]));
    assert_close(waves[1].direction.dot(&waves[2].direction.0), 0.0);
    let change =
        Vector(std::array::from_fn(|i| 1e-7 * waves[1].direction.0[i] / conditions.weights[i]));
    let outer = [0, 3].map(|k| Vector(LAYERS.roe_waves(state.0, (state + change).0).jumps[k]));
    // Two inverse iterations leave a few times the square of the imaginary part over the outer speeds, 0.8 / 7.5.
    assert!(outer.iter().all(|&part| conditions.relative(part).norm() < 0.04 * 1e-7));
}
