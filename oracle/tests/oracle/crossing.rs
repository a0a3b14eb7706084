//! Problems whose speeds cross: published ones, and round trips through an interface.

use crate::interfaces::{Built, Kind, built};
use crate::typed::model;
use crate::{cases, seed};
use drmood_oracle::{Model, Solution, State, Wave};
use rand::{SeedableRng, rngs::StdRng};
use serde_json::{Value, json};
use std::f64::consts::PI;

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

fn rows(lists: &Value) -> Vec<Vec<f64>> {
    serde_json::from_value(lists.clone()).unwrap()
}

/// The largest difference from a `known` state, over the sizes of the unknowns in the solution.
fn error(model: &Model, solution: &Solution, found: &[f64], known: &[f64]) -> f64 {
    let states = solution.waves().iter().flat_map(|wave| [wave.left, wave.right]);
    let sizes = model.sizes(&Vec::from_iter(states)).0;
    (0..known.len()).map(|i| (found[i] - known[i]).abs() / sizes[i]).fold(0.0, f64::max)
}

/// How far the known `states` are from the nearest of a solution's.
fn error_in_states(model: &Model, solution: &Solution, states: &[Vec<f64>]) -> f64 {
    let nearest = |known: &Vec<f64>| {
        let own = solution.waves().iter().flat_map(|wave| [wave.left, wave.right]);
        own.map(|state: State| error(model, solution, &state, known)).fold(f64::INFINITY, f64::min)
    };
    states.iter().map(nearest).fold(0.0, f64::max)
}

fn known_answers() -> impl Iterator<Item = Value> {
    include_str!("../data/crossing.jsonl").lines().map(|line| serde_json::from_str(line).unwrap())
}

/// With the pressure `ρ^γ`, the fan keeps `w = v + ρ^γ` and has `x/t = w - (1 + γ) ρ^γ`.
#[test]
fn traffic_that_drives_off_leaves_an_empty_road_in_either_direction() {
    for (gamma, way) in [(2.0, 1.0), (0.5, -1.0), (1.0, 1.0), (3.0, -1.0)] {
        let velocity = format!("{way}*(y/rho - rho^{gamma})");
        let model = model(
            &json!({"variables": ["rho", "y"], "let": {"v": velocity}, "flux": ["rho*v", "y*v"], "positive": ["rho"]}),
        );
        let w = 0.1 + 0.4_f64.powf(gamma);
        let mut data = [[0.4, 0.4 * w], [0.1, 0.1 * (1.2 + 0.1_f64.powf(gamma))]];
        data.rotate_left(usize::from(way < 0.0));
        let solution = model.solve(&data[0], &data[1]).unwrap();
        for speed in [0.0, w - 1e-3, w - 1e-6, w + 1e-6, 1.19] {
            let rho = ((w - speed).max(0.0) / (1.0 + gamma)).powf(gamma.recip());
            // An error of 1e-10 in the speed changes the density by that times its slope.
            let slack = 1e-10 * (1.0 + rho / (gamma * (w - speed).abs()));
            let found = solution.sample(way * speed);
            assert!(
                found.plus(-rho, &[1.0, w].into()).norm() < slack,
                "{gamma} {speed}: {found:?}"
            );
        }
        let mut waves = solution.waves().to_vec();
        waves.iter_mut().for_each(|wave| wave.speeds = wave.speeds.map(|speed| speed + 1e-8));
        assert!(model.certify(&data[0], &data[1], &waves).is_err());
    }
}

#[test]
fn the_known_answers_are_met_to_their_digits() {
    for known in known_answers() {
        let (id, model) = (&known["id"], model(&known["system"]));
        let [mut left, right] = ["left", "right"].map(|side| numbers(&known[side]));
        // One has no solid on the left, where the formulas have no value. A case would add this trace.
        if id == "bn-coquel-herard-saleh-4" {
            left.iter_mut().zip(&right).for_each(|(own, other)| *own += 1e-8 * (other - *own));
        }
        let solution =
            model.solve(&left, &right).unwrap_or_else(|refusal| panic!("{id}: {refusal}"));
        let sampled = |known: &Value| {
            let found = solution.sample(known["speed"].as_f64().unwrap());
            error(&model, &solution, &found, &numbers(&known["state"]))
        };
        let worst = known["samples"].as_array().unwrap().iter().map(sampled).fold(0.0, f64::max);
        let worst = worst.max(error_in_states(&model, &solution, &rows(&known["states"])));
        // A last digit may be off by five. One problem is 1e-4 from sonic, which magnifies the rounding of its data.
        let magnified = if id == "bn-andrianov-test5" { 1e2 } else { 1.0 };
        let tolerance = 5.0 * magnified * 0.1_f64.powf(known["digits"].as_f64().unwrap());
        assert!(worst < tolerance, "{id} is off by {worst:e}");
        if known["other_states"].is_array() {
            let all = model.solve_all(&left, &right).unwrap();
            let is_it = |own: &Solution| {
                error_in_states(&model, own, &rows(&known["other_states"])) < tolerance
            };
            // The third has a shock inside the jump.
            assert!(all.len() == 3 && all.iter().any(is_it), "{all:?}");
        }
    }
}

/// The values are from finite differences with a viscosity, over a smooth ramp. They are good to 1 %.
#[test]
fn two_layers_choke_at_the_foot_of_a_step_and_return_in_a_shock_past_the_inflection() {
    let mut system = Kind::Layers.system();
    system["parameters"]["r"] = 0.9.into();
    let (model, left) = (model(&system), [2.0, 0.0, 2.0, 0.0, 0.0]);
    let solution = model.solve(&left, &[1.5, 0.0, 1.0, 0.0, 0.5]).unwrap();
    let known = [
        (-0.25, [1.7487, 1.4076, 1.7592, 1.3483, 0.0]),
        (0.05, [1.0857, 1.4468, 1.8622, 1.3116, 0.5]),
        (0.3, [1.7003, 1.5284, 1.2910, 1.2359, 0.5]),
    ];
    for (speed, state) in known {
        assert!(error(&model, &solution, &solution.sample(speed), &state) < 1e-2, "{solution:?}");
    }
}

/// The certificate must tell a contact on its integral curve from one on the straight path, and refuse
/// waves that overlap and feel each other.
#[test]
fn the_certificate_refuses_a_wrong_interface_and_a_wrong_overlap() {
    let model = Kind::Blood.model();
    // At rest `K (√A - 1)` is the same on both sides.
    let [left, right] = [[4.0, 0.0, 1.0], [2.25, 0.0, 2.0]].map(State::from);
    let mut contact = model.solve(&left, &right).unwrap().waves()[0];
    assert!(model.certify(&left, &right, &[contact]).is_ok());
    for shift in [1e-8, -1e-2] {
        contact.right[0] = 2.25 + shift;
        assert!(model.certify(&left, &contact.right, &[contact]).is_err());
    }

    let pair = |coupling: &str| {
        crate::typed::model(
            &json!({"variables": ["a", "b"], "flux": ["a^2/2", format!("b^2/2 + {coupling}*(a*a - 1)*b")]}),
        )
    };
    let (left, right) = ([-1.0, 0.5], [1.0, -0.3]);
    let waves = pair("0").solve(&left, &right).unwrap().waves().to_vec();
    assert!(pair("0").certify(&left, &right, &waves).is_ok());
    assert!(pair("1e-6").certify(&left, &right, &waves).is_err());
}

/// Each problem is solved by the waves that it was built from, or by others whose interface is steady.
fn assert_round_trips(kind: Kind) {
    let (model, mut random) = (kind.model(), StdRng::seed_from_u64(seed()));
    let (count, mut refused, mut others, mut missed) = (cases(60, 1000), 0, 0, 0);
    for number in 0..count {
        let Built { data: [left, right], inner } = built(kind, number, &mut random);
        // The states were built to 1e-13, and near a sonic point their error is the root of that.
        let is_built = |own: &Solution| error_in_states(&model, own, &inner) < 1e-6;
        match model.solve(&left, &right) {
            Err(refusal) => {
                assert!(!refusal.is_physical(), "{left:?} {right:?}: {refusal}");
                refused += 1;
            }
            Ok(solution) if is_built(&solution) => {}
            Ok(solution) => {
                for wave in solution.waves().iter().filter(|wave| kind.is_interface(wave)) {
                    let change = kind.unsteadiness([&wave.left, &wave.right]);
                    assert!(change < 1e-9, "{change:e} at {wave:?}");
                }
                others += 1;
                missed += u32::from(model.solve_where(&left, &right, is_built).unwrap().is_none());
            }
        }
    }
    println!(
        "{kind:?}: of {count}, {refused} refused; {others} have another solution first, and {missed} only that"
    );
    // Under 1 % are refused or missed. The 2 are for chance in a short run.
    assert!(refused + missed <= 2 + count / 100);
}

#[test]
fn round_trips_in_a_duct() {
    assert_round_trips(Kind::Duct);
}

#[test]
fn round_trips_in_a_channel() {
    assert_round_trips(Kind::Channel);
}

#[test]
fn round_trips_in_a_vessel() {
    assert_round_trips(Kind::Blood);
}

#[test]
fn round_trips_of_two_layers_over_a_step() {
    assert_round_trips(Kind::Layers);
}

#[test]
fn round_trips_of_two_phases() {
    assert_round_trips(Kind::TwoPhases);
}

/// Brio and Wu's data, with this `(Bz, By)` on the right.
fn magnetised(field: (f64, f64)) -> (Model, [Vec<f64>; 2]) {
    let known = known_answers().find(|known| known["id"] == "mhd-briowu7").unwrap();
    let [left, mut right] = ["left", "right"].map(|side| numbers(&known[side]));
    (right[5], right[4]) = field;
    (model(&known["system"]), [left, right])
}

/// An Alfvén wave keeps the density and the size of the field, and moves at `u ± Bx/√ρ`.
fn is_rotation(wave: &Wave) -> bool {
    let (a, b) = (wave.left, wave.right);
    let lag = (wave.speeds[0] - a[1] / a[0]).abs() - 0.75 / a[0].sqrt();
    let kept = [a[0] - b[0], a[4].hypot(a[5]) - b[4].hypot(b[5]), lag];
    // The certificate's tolerance is 1e-10.
    kept.iter().all(|change| change.abs() < 1e-9) && a[4] * b[4] + a[5] * b[5] < 0.0
}

#[test]
fn coplanar_fields_have_a_compound_wave_first_and_then_a_rotation() {
    let (model, [left, right]) = magnetised((0.0, -1.0));
    let all = model.solve_all(&left, &right).unwrap();
    let rotations = |own: &Solution| own.waves().iter().filter(|wave| is_rotation(wave)).count();
    assert_eq!(Vec::from_iter(all.iter().map(rotations)), [0, 1], "{all:?}");
}

#[test]
fn nearly_coplanar_fields_are_joined_by_a_rotation() {
    for miss in [0.5, 0.14, -1e-4, 1e-7, 1e-12, 0.0] {
        let (model, [left, right]) = magnetised((PI - miss).sin_cos());
        let found = model.solve_where(&left, &right, |own| own.waves().iter().any(is_rotation));
        assert!(matches!(found, Ok(Some(_))), "{miss}: {found:?}");
    }
}
