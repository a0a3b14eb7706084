//! Each refusal names its cause.

use crate::config;
use crate::records::{self, Built};
use drmood_oracle::{Flaw, Model, Path, Refusal, WaveKind};
use proptest::prelude::*;

fn modified() -> Model {
    Model::modified_shallow_water(Path::DepthThenDischarge)
}

#[test]
fn invalid_input() {
    for state in [&[0.0, 1.0][..], &[-1.0, 1.0], &[f64::NAN, 1.0], &[1.0, f64::INFINITY], &[1.0]] {
        let refusal = modified().solve(&[1.0, 1.0], state).unwrap_err();
        assert!(matches!(refusal, Refusal::InvalidState { .. }) && !refusal.is_physical());
    }
    for (g, r) in
        [(0.0, 0.5), (-1.0, 0.5), (f64::INFINITY, 0.5), (f64::NAN, 0.5), (1.0, 0.0), (1.0, 1.0)]
    {
        assert!(matches!(Model::two_layer(g, r), Err(Refusal::InvalidArgument { .. })));
    }
    for (family, strength) in [(0, 0.1), (3, 0.1), (1, 0.0), (1, f64::NAN)] {
        let refusal = modified().join(&[1.0, 1.0], family, WaveKind::Shock, strength);
        assert!(matches!(refusal, Err(Refusal::InvalidArgument { .. })));
    }
}

#[test]
fn modified_flows_that_part_too_fast_leave_a_vacuum() {
    // Two fans meet at h = √u_l - √u_r + (h_l + h_r)/2, which is zero for u_r = 4.
    assert!(modified().solve(&[1.0, 1.0], &[1.0, 3.999]).is_ok());
    assert!(matches!(modified().solve(&[1.0, 1.0], &[1.0, 4.001]), Err(Refusal::Vacuum { .. })));
}

#[test]
fn a_modified_flow_that_stops_is_not_hyperbolic() {
    let at_rest = modified().solve(&[1.0, 0.0], &[1.0, 1.0]);
    assert!(matches!(at_rest, Err(Refusal::NotHyperbolic { family: None, .. })));
    // The fans' invariants √u + h/2 = 0.6 and √u - h/2 = -0.9 meet at a negative √u.
    let stopped = modified().solve(&[1.0, 0.01], &[2.0, 0.02]);
    assert!(matches!(stopped, Err(Refusal::NotHyperbolic { family: Some(1), .. })));
}

#[test]
fn the_depth_then_discharge_path_has_no_lax_shock_from_a_deep_slow_state() {
    // From h/√u = 3 a compression has no Lax shock; from 5 an expansion has no wave either.
    for (left, right) in [([3.0, 3.0], [3.0, 2.0]), ([5.0, 5.0], [4.0, 5.0])] {
        let refusal = modified().solve(&left, &right).unwrap_err();
        assert!(matches!(refusal, Refusal::NoAdmissibleWave { family: 1, .. }), "{refusal}");
        assert!(Model::modified_shallow_water(Path::Straight).solve(&left, &right).is_ok());
    }
}

#[test]
fn the_gap_is_named_near_a_vacuum_too_and_spares_waves_of_rounding_size() {
    let refusal = modified().solve(&[1.766, 0.1465], &[0.853, 2.06]);
    assert!(matches!(refusal, Err(Refusal::NoAdmissibleWave { .. })));
    // The equations keep their form if `h` is multiplied by a number, and `q` by its cube.
    for size in [1.0, 4.0] {
        let [left, right] = [[1.0, 0.15240308119813534], [1.0000000036478198, 0.15240308033000785]]
            .map(|[h, q]| [h * size, q * size * size * size]);
        assert_eq!(modified().solve(&left, &right).unwrap().waves()[0].kind, WaveKind::Shock);
    }
}

#[test]
fn two_layer_obstacles() {
    let model = Model::two_layer(1.0, 0.98).unwrap();
    let sheared = model.solve(&[1.0, 0.2, 1.0, -0.2], &[1.0, 0.0, 1.0, 0.0]);
    assert!(matches!(sheared, Err(Refusal::NotHyperbolic { family: None, .. })));
    // Compression raises the shear like the depth, and the critical shear only like its root.
    let squeezed = model.solve(&[1.0, 0.595, 1.0, 0.405], &[1.0, -0.405, 1.0, -0.595]).unwrap_err();
    assert!(matches!(squeezed, Refusal::NotHyperbolic { family: Some(_), .. }), "{squeezed}");
    let parted = model.solve(&[1.0, -4.0, 1.0, -4.0], &[1.0, 4.0, 1.0, 4.0]).unwrap_err();
    assert!(matches!(parted, Refusal::Vacuum { .. }), "{parted}");
}

#[test]
fn a_brief_solve_gives_the_same_answer_or_claims_nothing() {
    for Built { model, left, right, .. } in records::known() {
        let [brief, full] = [model.solve_briefly(&left, &right), model.solve(&left, &right)];
        assert_eq!(brief.unwrap().waves(), full.unwrap().waves());
    }
    let model = Model::two_layer(1.0, 0.98).unwrap();
    let squeezed = model.solve_briefly(&[1.0, 0.595, 1.0, 0.405], &[1.0, -0.405, 1.0, -0.595]);
    assert!(matches!(squeezed, Err(Refusal::NotConverged { .. })));
}

#[test]
fn a_refusal_says_its_cause_its_wave_and_its_state() {
    let says = |left: [f64; 2], right: [f64; 2], words: &str| {
        let refusal = modified().solve(&left, &right).unwrap_err();
        assert!(refusal.to_string().contains(words) && refusal.is_physical(), "{refusal}");
    };
    says([1.0, 0.0], [1.0, 1.0], "hyperbolicity in the data, at the state [1.0, 0.0]");
    // Along the first fan √u + h/2 stays 1.5, so the flow stops at a depth of 3.
    let stopped =
        Model::modified_shallow_water(Path::Straight).solve(&[2.5, 0.15625], &[4.0, 0.04]);
    let stopped = stopped.unwrap_err().to_string();
    assert!(stopped.ends_with("inside the 1-wave, at the state [3.0, 0.0]"), "{stopped}");
    says([1.0, 1.0], [1.0, 9.0], "vacuum: a depth falls to zero inside the 1-wave");
    says([3.0, 3.0], [3.0, 2.0], "Lax's inequalities leads on from the state [3.0, 3.0]");
    let unsure = |flaw| Refusal::NotConverged { flaw }.to_string();
    assert!(unsure(None).ends_with("a solution may still exist"));
    assert!(unsure(Some(Flaw::OutOfOrder { wave: 2 })).contains("failed: wave number 3 is not"));
}

proptest! {
    #![proptest_config(config(300, 30_000))]

    #[test]
    fn any_bits_get_a_finite_answer_or_a_refusal(bits: [f64; 8], system in 0..4usize) {
        let models = [
            modified(),
            Model::modified_shallow_water(Path::Straight),
            Model::shallow_water(9.81).unwrap(),
            Model::two_layer(9.81, 0.9).unwrap(),
        ];
        let (values, n) = (bits.map(f64::abs), models[system].variables().len());
        if let Ok(solution) = models[system].solve(&values[..n], &values[4..4 + n]) {
            prop_assert!(solution.certificate().residual <= 1e-10);
            prop_assert!(solution.average(-1.0, 1.0).iter().all(|value| value.is_finite()));
        }
    }
}
