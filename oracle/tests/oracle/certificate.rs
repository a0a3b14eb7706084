//! The certificate rejects each kind of wrong answer.

use crate::known_answers;
use drmood_oracle::{Flaw, Model, Path, State, Wave, WaveKind};

fn modified() -> Model {
    Model::modified_shallow_water(Path::DepthThenDischarge)
}

fn alone(model: &Model, wave: Wave) -> Result<f64, Flaw> {
    model.certify(&wave.left, &wave.right, &[wave]).map(|certificate| certificate.residual)
}

#[test]
fn a_perturbed_state_or_speed_is_rejected() {
    for (model, solution) in known_answers::solved() {
        let certify = |waves: &[Wave]| model.certify(&solution.left(), &solution.right(), waves);
        assert!(certify(solution.waves()).is_ok());
        for index in 1..solution.waves().len() {
            for component in 0..solution.left().len() {
                let mut waves = solution.waves().to_vec();
                let mut state = waves[index].left.to_vec();
                state[component] += 1e-6;
                waves[index].left = State::new(&state).unwrap();
                assert_eq!(certify(&waves), Err(Flaw::Disconnected { wave: index }));
                waves[index - 1].right = waves[index].left;
                let flaw = certify(&waves).unwrap_err();
                assert!(matches!(
                    flaw,
                    Flaw::JumpConditions { .. } | Flaw::OffIntegralCurve { .. }
                ));
            }
            let mut waves = solution.waves().to_vec();
            waves[index].speeds = waves[index].speeds.map(|speed| speed + 1e-5);
            assert!(certify(&waves).is_err());
        }
        assert!(matches!(certify(&solution.waves()[1..]), Err(Flaw::Disconnected { .. })));
        assert!(matches!(certify(&[]), Err(Flaw::Disconnected { .. })));
    }
}

#[test]
fn an_expansion_shock_and_a_compression_fan_are_rejected() {
    let layers = Model::two_layer(9.81, 0.98).unwrap();
    let classical = Model::shallow_water(1.0).unwrap();
    let states = [State::from([1.0, 1.0]), [1.0, 0.0, 0.5, 0.0].into(), [1.0, 0.0].into()];
    for (model, left) in [modified(), layers, classical].into_iter().zip(states) {
        let end = model.hugoniot_curve(&left, 1, -0.3).unwrap();
        let flaw = alone(&model, Wave::shock(1, end.speed, left, end.state));
        assert_eq!(flaw, Err(Flaw::ExpansionShock { wave: 0 }));

        let end = model.integral_curve(&left, 1, 0.3).unwrap();
        let speeds = [model.characteristic_speeds(&left).unwrap()[0], end.speed];
        let flaw = alone(&model, Wave::rarefaction(1, speeds, left, end.state));
        assert_eq!(flaw, Err(Flaw::FallingSpeed { wave: 0 }));
    }
}

#[test]
fn a_fan_through_an_inflection_is_rejected_though_its_edges_rise() {
    let layers = Model::two_layer(1.0, 0.9).unwrap();
    let fans = [
        (modified(), State::from([1.0, 0.05]), 1, -1.0),
        (layers, [1.1, 0.0, 0.9, 0.0].into(), 2, 1.5),
    ];
    for (model, left, family, parameter) in fans {
        let end = model.integral_curve(&left, family, parameter).unwrap();
        let speeds = [model.characteristic_speeds(&left).unwrap()[family - 1], end.speed];
        assert!(speeds[0] < speeds[1]);
        let flaw = alone(&model, Wave::rarefaction(family, speeds, left, end.state));
        assert_eq!(flaw, Err(Flaw::FallingSpeed { wave: 0 }));
    }
}

#[test]
fn a_shock_of_the_other_path_is_rejected() {
    let paths = [modified(), Model::modified_shallow_water(Path::Straight)];
    for (own, other) in [(paths[0], paths[1]), (paths[1], paths[0])] {
        let shock = own.join(&[1.0, 1.0], 1, WaveKind::Shock, 0.3).unwrap();
        assert!(alone(&own, shock).unwrap() < 1e-14);
        assert!(matches!(alone(&other, shock), Err(Flaw::JumpConditions { .. })));
    }
}

#[test]
fn the_verdict_and_the_residual_do_not_depend_on_units() {
    for (g, depth) in [(1.0_f64, 1.0_f64), (1e6, 1e4), (1e-6, 1e-5)] {
        let (model, celerity) = (Model::shallow_water(g).unwrap(), (g * depth).sqrt());
        let still = State::from([depth, 0.0]);
        let gap = |dh: f64, dq: f64| {
            model.certify(&still, &[depth * (1.0 + dh), dq * depth * celerity], &[])
        };
        for (dh, dq) in [(5e-11, 0.0), (0.0, 5e-11)] {
            approx::assert_relative_eq!(gap(dh, dq).unwrap().residual, 5e-11, max_relative = 1e-4);
            assert!(gap(4.0 * dh, 4.0 * dq).is_err());
        }
        for kind in [WaveKind::Shock, WaveKind::Rarefaction] {
            let wave = model.join(&still, 1, kind, 0.5).unwrap();
            let off = |by: f64| {
                let mut wave = wave;
                wave.speeds = wave.speeds.map(|speed| speed + by * celerity);
                alone(&model, wave)
            };
            assert!(off(1e-11).unwrap() > 1e-12 && off(1e-8).is_err());
        }
    }
}

#[test]
fn a_state_off_its_curve_has_the_same_residual_in_any_units() {
    // The modified system's speeds go with the square of its depths.
    let residuals = |depth: f64| {
        let (speed, g) = (depth * depth, depth.powi(3));
        let models =
            [modified(), Model::shallow_water(g).unwrap(), Model::two_layer(g, 0.7).unwrap()];
        models.map(|model| {
            let left = [1.0, 1.0 * speed, 0.4, 0.3 * speed].map(|value| value * depth);
            let left = &left[..model.variables().len()];
            [WaveKind::Shock, WaveKind::Rarefaction].map(|kind| {
                let mut wave = model.join(left, 1, kind, 0.3).unwrap();
                let mut right = wave.right.to_vec();
                right[1] += 1e-6 * depth * speed;
                wave.right = State::new(&right).unwrap();
                match alone(&model, wave) {
                    Err(Flaw::JumpConditions { residual, .. }) => residual,
                    Err(Flaw::OffIntegralCurve { residual, .. }) => residual,
                    other => panic!("{other:?}"),
                }
            })
        })
    };
    let unit = residuals(1.0).concat();
    assert!(unit.iter().all(|residual| (1e-7..1e-5).contains(residual)), "{unit:?}");
    for depth in [1e-3, 1e3] {
        // The curves' own error is 1e-12 at most, against a shift of 1e-6.
        approx::assert_relative_eq!(&residuals(depth).concat()[..], &unit[..], max_relative = 1e-5);
    }
}

#[test]
fn waves_out_of_order_are_rejected() {
    let first = modified().join(&[1.0, 1.0], 1, WaveKind::Rarefaction, 0.2).unwrap();
    let second = modified().join(&first.right, 1, WaveKind::Shock, 0.1).unwrap();
    let flaw = modified().certify(&first.left, &second.right, &[first, second]);
    assert_eq!(flaw, Err(Flaw::OutOfOrder { wave: 1 }));
}

#[test]
fn malformed_claims_are_rejected_without_a_panic() {
    let shock = modified().join(&[1.0, 1.0], 1, WaveKind::Shock, 0.3).unwrap();
    let changes: [fn(&mut Wave); 5] = [
        |wave| wave.family = 0,
        |wave| wave.family = 3,
        |wave| wave.speeds[1] += 1.0,
        |wave| wave.speeds = [f64::NAN; 2],
        |wave| wave.right = [1.0; 4].into(),
    ];
    for change in changes {
        let mut wave = shock;
        change(&mut wave);
        assert!(matches!(alone(&modified(), wave), Err(Flaw::Malformed { .. })));
    }
    let backwards = Wave::shock(1, 0.0, shock.left, [1.0, -1.0].into());
    assert!(matches!(alone(&modified(), backwards), Err(Flaw::NotHyperbolic { .. })));
}
