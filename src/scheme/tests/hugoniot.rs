use super::*;
use crate::scheme::reconstruction::hugoniot::StrongWave;
use crate::scheme::reconstruction::substep::Patch;
use WaveKind::{Rarefaction, Shock};

const LAYERS: TwoLayer = TwoLayer { g: 9.81, r: 0.8 };
const WEAK: f64 = 1e-6;
/// The weak waves are taken as straight, which errs by their strength squared, times some hundreds
/// for discharges. Roe's split errs by about the strength itself.
const TOLERANCE: f64 = 1e-9;

/// The five states around a shock of this family, from 0, and weak fans of the others.
fn states_around(family: usize, strength: f64, velocity: f64) -> Vec<State<4>> {
    let wave =
        |k: usize| if k == family { (k + 1, Shock, strength) } else { (k + 1, Rarefaction, WEAK) };
    let [h1, h2] = [[0.5, 1.5], [1.5, 0.5]][family / 2];
    layer_states(&LAYERS, [h1, h1 * velocity, h2, h2 * velocity], &[0, 1, 2, 3].map(wave))
}

fn find(ends: [State<4>; 2]) -> Option<StrongWave<'static, TwoLayer, 4>> {
    StrongWave::find(&LAYERS, ends, &LAYERS.roe_waves(ends[0].0, ends[1].0))
}

#[track_caller]
fn assert_near(found: State<4>, expected: State<4>) {
    approx::assert_abs_diff_eq!(&found.0[..], &expected.0[..], epsilon = TOLERANCE);
}

#[test]
fn a_strong_shock_of_each_family_is_parted_from_weak_waves_as_by_the_oracle() {
    for family in 0..4 {
        let states = states_around(family, 0.6, 1.0);
        let wave = find([states[0], states[4]]).unwrap();
        let shock = wave.shock().unwrap();
        assert_eq!(wave.family, family);
        assert_near(shock.left, states[family]);
        assert_near(shock.right, states[family + 1]);
        let [rise, discharge, ..] = (states[family + 1] - states[family]).0;
        approx::assert_abs_diff_eq!(shock.speed, discharge / rise, epsilon = TOLERANCE);
    }
}

#[test]
fn a_weak_shock_a_fan_and_a_shock_beside_a_larger_fan_are_not_strong_waves() {
    let ends = |waves: &[(usize, WaveKind, f64)]| {
        let states = layer_states(&LAYERS, [1.0, 0.0, 1.0, 0.0], waves);
        [states[0], states[waves.len()]]
    };
    // The discharges add about as much to the size as the depths.
    assert!(find(ends(&[(1, Shock, 0.06), (4, Shock, WEAK)])).is_some());
    assert!(find(ends(&[(1, Shock, 0.04), (4, Shock, WEAK)])).is_none());
    assert!(find(ends(&[(1, Rarefaction, 0.5), (4, Shock, WEAK)])).is_none());
    assert!(find(ends(&[(1, Shock, 0.3), (4, Rarefaction, 0.6)])).is_none());
}

#[test]
fn other_waves_in_its_cell_do_not_move_a_shock_and_those_that_outrun_it_are_released() {
    for (family, velocity) in (0..4).flat_map(|family| [(family, -9.0), (family, 9.0)]) {
        let states = states_around(family, 0.6, velocity);
        let (left, right) = (states[family], states[family + 1]);
        let (mixture, sides) = (left * 0.25 + right * 0.75, [states[0] - left, states[4] - right]);
        let wave = find([states[0], states[4]]).unwrap();
        let front = wave.front(wave.shock().unwrap(), mixture + sides[0] + sides[1]).unwrap();
        approx::assert_abs_diff_eq!(front.place, 0.25, epsilon = TOLERANCE);

        // A sub-step has carried the shock a fifth of a cell, with the flow.
        let moved = mixture + (left - right) * 0.2f64.copysign(velocity);
        let mut patch = Patch::with_capacity(3);
        patch.cells = vec![left, moved + sides[0] + sides[1], right];
        patch.fronts.push((1, front));
        patch.release_leading_waves(0.2 / front.shock.speed.abs());
        let expected = match velocity > 0.0 {
            true => [left, moved + sides[0], right + sides[1]],
            false => [left + sides[0], moved + sides[1], right],
        };
        (0..3).for_each(|cell| assert_near(patch.cells[cell], expected[cell]));
    }
}
