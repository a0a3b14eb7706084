//! Shocks that a viscosity defines.

use crate::typed::{formulas, model, twin};
use crate::{cases, seed};
use drmood_oracle::{Definition, Flaw, Model, Path, Refusal, Solution, State, Wave, WaveKind};
use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};

fn modified(viscosity: Value) -> Model {
    model(&json!({
        "variables": ["h", "q"], "flux": ["q", "q^2/h"], "product": [[0, 0], ["q*h", 0]], "positive": ["h"],
        "viscosity": viscosity,
    }))
}

fn two_layers(viscosity: Value) -> Model {
    model(&json!({
        "variables": ["h1", "q1", "h2", "q2"], "parameters": {"g": 9.81, "r": 0.98}, "positive": ["h1", "h2"],
        "flux": ["q1", "q1^2/h1 + g*h1^2/2", "q2", "q2^2/h2 + g*h2^2/2"],
        "product": [[0, 0, 0, 0], [0, 0, "g*h1", 0], [0, 0, 0, 0], ["r*g*h2", 0, 0, 0]],
        "viscosity": viscosity,
    }))
}

fn identity() -> Value {
    json!([[1, 0], [0, 1]])
}

/// The waves that are more than the rounding of the data.
fn real_waves(solution: &Solution) -> Vec<Wave> {
    let is_real = |wave: &&Wave| wave.right.plus(-1.0, &wave.left).largest() > 1e-7;
    solution.waves().iter().filter(is_real).copied().collect()
}

fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[track_caller]
fn assert_same(found: &Solution, expected: &[Wave], tolerance: f64) {
    let waves = real_waves(found);
    assert_eq!(waves.len(), expected.len(), "{waves:?}, not {expected:?}");
    for (own, known) in waves.iter().zip(expected) {
        let size = known.left.largest().max(known.right.largest());
        let miss = gap(&own.speeds, &known.speeds).max(gap(&own.right, &known.right) / size);
        assert!(
            (own.family, own.kind) == (known.family, known.kind) && miss < tolerance,
            "{miss:e}: {own:?}, not {known:?}"
        );
    }
}

/// A matrix within `reach` of a random diagonal one. For states of size 1.
fn random_viscosity(random: &mut StdRng, n: usize, reach: f64) -> Value {
    let mut entry = |i: usize, j: usize| match i == j {
        true => random.random_range(-1.0..1.0_f64).exp(),
        false => random.random_range(-reach..reach),
    };
    json!(Vec::from_iter((0..n).map(|i| Vec::from_iter((0..n).map(|j| entry(i, j))))))
}

#[test]
fn the_known_answers_are_met_to_their_digits() {
    for line in include_str!("../data/viscous.jsonl").lines() {
        let known: Value = serde_json::from_str(line).unwrap();
        let of = if known["system"] == "modified-shallow-water" { modified } else { two_layers };
        let state =
            |list: &Value| State::of(&serde_json::from_value::<Vec<f64>>(list.clone()).unwrap());
        let waves = Vec::from_iter(known["waves"].as_array().unwrap().iter().map(|wave| {
            let (family, speed) =
                (wave["family"].as_u64().unwrap() as usize, state(&wave["speeds"])[0]);
            Wave::shock(family, speed, state(&wave["left"]), state(&wave["right"]))
        }));
        let solution =
            of(known["viscosity"].clone()).solve(&waves[0].left, &waves[waves.len() - 1].right);
        assert_same(
            &solution.unwrap(),
            &waves,
            10_f64.powi(-(known["digits"].as_i64().unwrap() as i32)),
        );
    }
}

#[test]
fn a_conservative_system_gets_the_states_of_rankine_and_hugoniot() {
    let systems = [
        json!({"variables": ["h", "q"], "flux": ["q", "q^2/h + h^2/2"], "positive": ["h"]}),
        // The same with its pressure as a product, so that only the profiles can find those states.
        json!({"variables": ["h", "q"], "flux": ["q", 0], "product": [[0, 0], ["h - (q/h)^2", "2*q/h"]], "positive": ["h"]}),
        json!({"variables": ["rho", "m", "E"], "let": {"p": "0.4*(E - m^2/(2*rho))"},
               "flux": ["m", "m^2/rho + p", "(E + p)*m/rho"], "positive": ["rho", "p"]}),
    ];
    let (mut random, mut solved) = (StdRng::seed_from_u64(seed()), 0);
    let count = cases(30, 3000);
    for system in systems.iter().cycle().take(count as usize) {
        let (n, mut viscous) = (system["variables"].as_array().unwrap().len(), system.clone());
        viscous["viscosity"] = random_viscosity(&mut random, n, 0.2);
        let [left, right] = [0.6, -0.6].map(|most: f64| {
            let (density, velocity) =
                (random.random_range(0.5..2.0), most * random.random_range(-0.5..1.0));
            State::of(&[density, density * velocity, random.random_range(2.0..5.0)][..n])
        });
        let exact =
            Model::typed(&formulas(&systems[2 * (n - 2)])).unwrap().0.solve(&left, &right).unwrap();
        match Model::typed(&formulas(&viscous)).unwrap().0.solve(&left, &right) {
            Err(Refusal::InvalidArgument { reason }) => {
                assert!(reason.contains("viscosity"), "{reason}")
            }
            found => {
                // Ten times the certificate's tolerance, for the condition of the wave curves' crossing.
                assert_same(
                    &found.unwrap_or_else(|why| panic!("{why} {viscous} {left:?} {right:?}")),
                    &real_waves(&exact),
                    1e-9,
                );
                solved += 1;
            }
        }
    }
    println!("{solved} of {count} matrices are viscosities");
    assert!(10 * solved >= 8 * count);
}

/// With so much rotation, the tails of profiles are spirals. The other matrices give them thin layers, or are singular.
#[test]
fn a_viscosity_that_turns_or_is_lopsided_gives_them_too() {
    let water = |rows: Value| {
        model(
            &json!({"variables": ["h", "q"], "flux": ["q", 0], "product": [[0, 0], ["h - (q/h)^2", "2*q/h"]], "positive": ["h"], "viscosity": rows}),
        )
    };
    let matrices = [
        json!([[1, -1.5], [1.5, 1]]),
        json!([[1, 0], [0, 1e-4]]),
        json!([[1e-4, 0], [0, 1]]),
        json!([[0, 0], ["-q/h", 1]]),
        json!([[1, 0], [0, 0]]),
    ];
    for (rows, depth) in matrices.iter().flat_map(|rows| [0.8, 0.4].map(|depth| (rows, depth))) {
        let (left, right) = ([1.0, -0.1], [depth, -0.3 * depth]);
        let exact = Model::shallow_water(1.0).unwrap().solve(&left, &right).unwrap();
        assert_same(
            &water(rows.clone()).solve(&left, &right).unwrap_or_else(|why| panic!("{rows} {why}")),
            exact.waves(),
            1e-9,
        );
    }
}

#[test]
fn a_multiple_of_the_viscosity_changes_nothing() {
    let mut random = StdRng::seed_from_u64(seed());
    for _ in 0..cases(8, 500) {
        let rows = random_viscosity(&mut random, 2, 0.02);
        let (factor, own) = (10_f64.powf(random.random_range(-9.0..9.0)), modified(rows.clone()));
        // A factor that depends on the state only stretches `x`.
        let scaled =
            [0, 1].map(|i| [0, 1].map(|j| format!("{factor:e}*(1 + h^2)*({})", rows[i][j])));
        let (left, right) =
            ([1.0, 5.0], [random.random_range(0.8..1.3), random.random_range(3.5..5.0)]);
        let (found, other) =
            (own.solve(&left, &right), modified(json!(scaled)).solve(&left, &right));
        match found {
            // In such fast flow, many of these matrices amplify a family.
            Err(Refusal::InvalidArgument { .. }) => {
                assert!(matches!(other, Err(Refusal::InvalidArgument { .. })))
            }
            found => assert_same(&other.unwrap(), &real_waves(&found.unwrap()), 1e-9),
        }
    }
}

#[test]
fn weak_shocks_leave_the_straight_path_at_third_order_and_the_other_at_second() {
    let own = modified(json!([[1, 0], [0, 4]]));
    for (path, order) in [(Path::Straight, 3.0), (Path::DepthThenDischarge, 2.0)] {
        let other = Model::modified_shallow_water(path);
        let miss = |strength: f64| {
            let shock = own.join(&[1.0, 2.0], 1, WaveKind::Shock, strength).unwrap();
            let on_the_path = other.hugoniot_curve(&shock.left, 1, shock.right[0].ln()).unwrap();
            gap(&on_the_path.state, &shock.right)
        };
        for strength in [0.02, 2e-3] {
            // The next term changes the ratio by about the strength.
            let found = (miss(2.0 * strength) / miss(strength)).log2();
            assert!((found - order).abs() < 5.0 * strength, "{path:?} {found}");
        }
    }
}

#[test]
fn shocks_of_any_weakness_are_found_again() {
    let own = modified(json!([["h", 0.1], [0, 2]]));
    for (family, power) in (1..=2).flat_map(|family| (2..=18).map(move |power| (family, power))) {
        let shock = own.join(&[1.0, 1.0], family, WaveKind::Shock, 0.45_f64.powi(power)).unwrap();
        // A speed has the round-off of the states over the strength.
        assert_same(&own.solve(&shock.left, &shock.right).unwrap(), &[shock], 1e-8);
    }
}

/// With `w = u + v` and `k = b/(a + b)`, the speed is the mean of `w`, and `v - k w` grows by `exp([w]/σ)`.
#[test]
fn coupled_burgers_has_its_closed_form_with_a_singular_viscosity() {
    let mut random = StdRng::seed_from_u64(seed());
    for _ in 0..cases(6, 300) {
        let [a, b, u, v] = [(); 4].map(|()| random.random_range(0.2..2.0_f64));
        let own = model(
            &json!({"variables": ["u", "v"], "product": [["u", "u"], ["v", "v"]], "viscosity": [[a, a], [b, b]]}),
        );
        let (k, before, after) = (b / (a + b), u + v, (u + v) * random.random_range(0.1..0.95));
        let speed = 0.5 * (before + after);
        let beyond = k * after + (v - k * before) * ((after - before) / speed).exp();
        let shock = Wave::shock(2, speed, [u, v].into(), [after - beyond, beyond].into());
        let start = [u + 0.3, v - 0.3];
        let contact = Wave::contact(1, 0.0, start.into(), shock.left);
        assert_same(&own.solve(&start, &shock.right).unwrap(), &[contact, shock], 1e-9);
    }
}

/// Navier and Stokes without conduction. The matrix has rank 1, and its range changes with the state.
#[test]
fn a_gas_with_friction_alone_has_its_profiles() {
    let mut gas = json!({"variables": ["rho", "m", "E"], "let": {"u": "m/rho", "p": "0.4*(E - m*u/2)"},
        "flux": ["m", "m*u + p", "(E + p)*u"], "positive": ["rho", "p"]});
    let plain = Model::typed(&formulas(&gas)).unwrap().0;
    gas["viscosity"] = json!([[0, 0, 0], ["-u/rho", "1/rho", 0], ["-u^2/rho", "u/rho", 0]]);
    let own = Model::typed(&formulas(&gas)).unwrap().0;
    for (left, right) in
        [([1.0, 0.0, 2.5], [0.125, 0.0, 0.25]), ([1.0, 0.0, 2500.0], [1.0, 0.0, 0.025])]
    {
        assert_same(
            &own.solve(&left, &right).unwrap(),
            plain.solve(&left, &right).unwrap().waves(),
            1e-12,
        );
    }
}

#[test]
fn problems_that_are_built_from_shocks_and_fans_are_found_again() {
    let mut random = StdRng::seed_from_u64(seed());
    let (count, mut built) = (cases(12, 600), 0);
    for index in 0..count {
        let (own, mut state, most): (_, State, _) = match index % 4 {
            0 => (
                two_layers(random_viscosity(&mut random, 4, 0.01)),
                [1.0, 0.02, 1.2, -0.01].into(),
                0.15,
            ),
            _ => (modified(random_viscosity(&mut random, 2, 0.1)), [1.0, 1.5].into(), 0.5),
        };
        let waves: Result<Vec<_>, _> = (1..=state.len())
            .map(|family| {
                let kind =
                    [WaveKind::Shock, WaveKind::Rarefaction][usize::from(random.random_bool(0.3))];
                let wave = own.join(&state, family, kind, most * random.random_range(0.02..1.0));
                wave.inspect(|wave| state = wave.right)
            })
            .collect();
        let Ok(waves) = waves else { continue };
        built += 1;
        let found =
            own.solve(&waves[0].left, &state).unwrap_or_else(|why| panic!("{why}: {waves:?}"));
        // The inner eigenvectors of two layers are nearly parallel, which costs two digits.
        assert_same(&found, &waves, 1e-8);
    }
    println!("{built} of {count} problems could be built");
    assert!(2 * built >= count);
}

#[test]
fn the_certificate_takes_no_shock_of_a_path_or_of_another_viscosity() {
    let own = modified(identity());
    let others = [
        twin(&Model::modified_shallow_water(Path::Straight)),
        modified(json!([[1, 0], [0, 1.0001]])),
    ];
    for other in others {
        let shock = other.join(&[1.0, 1.0], 1, WaveKind::Shock, 0.5).unwrap();
        let flaw = own.certify(&shock.left, &shock.right, &[shock]).unwrap_err();
        assert!(matches!(flaw, Flaw::JumpConditions { wave: 0, .. }), "{flaw}");
        assert!(
            own.jump_residual(&shock.left, &shock.right, shock.speeds[0]).unwrap().largest() > 1e-8
        );
    }
    let shock = own.join(&[1.0, 1.0], 1, WaveKind::Shock, 0.5).unwrap();
    assert!(
        own.jump_residual(&shock.left, &shock.right, shock.speeds[0]).unwrap().largest() < 1e-11
    );
}

#[test]
fn a_shock_that_would_be_sonic_is_refused_though_a_path_has_one() {
    let (left, right) = ([1.0, 1.0], [2.8, 0.5]);
    let path = Model::modified_shallow_water(Path::Straight).solve(&left, &right).unwrap();
    assert_eq!(path.waves()[0].kind, WaveKind::Shock);
    let refusal = modified(identity()).solve(&left, &right).unwrap_err();
    assert!(
        matches!(refusal, Refusal::NoProfile { family: 1, is_sonic: true, .. })
            && !refusal.is_physical(),
        "{refusal}"
    );
}

#[test]
fn a_conservative_system_keeps_its_sonic_shocks() {
    let mut bar = json!({"variables": ["w", "v"], "flux": ["-v", "-(w + w^3)"]});
    let plain = model(&bar).solve(&[1.0, 0.0], &[-1.2, 0.0]).unwrap();
    assert!(plain.waves().len() > 2);
    bar["viscosity"] = json!([[0, 0], [0, 1]]);
    assert_same(&model(&bar).solve(&[1.0, 0.0], &[-1.2, 0.0]).unwrap(), plain.waves(), 1e-12);
}

#[test]
fn a_matrix_that_is_no_viscosity_is_refused_with_the_family_or_the_entry() {
    let matrices = [
        (json!([[0, 0], [0, 0]]), "does not damp family 1"),
        (json!([[1, 0], [0, -3]]), "does not damp family"),
        (json!([[1, 0], [0, "1/(h - 1)"]]), "row 2, column 2"),
        // At (1, 1) the eigenvectors are (1, 0) and (1, 2), and this sends the second to zero.
        (json!([[2, -1], [0, 0]]), "does not damp family 2"),
    ];
    for (rows, words) in matrices {
        let refusal = modified(rows).solve(&[1.0, 1.0], &[1.1, 1.0]).unwrap_err();
        assert!(
            matches!(&refusal, Refusal::InvalidArgument { reason } if reason.contains(words)),
            "{refusal}"
        );
    }
}

/// The modified system, as a Rust program gives it.
struct Modified;

impl Definition for Modified {
    fn variables(&self) -> &[&str] {
        &["h", "q"]
    }

    fn positive(&self) -> &[usize] {
        &[0]
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        flux.copy_from_slice(&[u[1], u[1] * u[1] / u[0]]);
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        product.copy_from_slice(&[0.0, u[0] * u[1] * du[0]]);
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        let velocity = u[1] / u[0];
        rows.copy_from_slice(&[0.0, 1.0, u[0] * u[1] - velocity * velocity, 2.0 * velocity]);
    }

    fn has_viscosity(&self) -> bool {
        true
    }
}

#[test]
fn a_definition_in_rust_may_have_a_viscosity() {
    let shock =
        Wave::shock(1, -0.5, [1.0, 1.0].into(), [1.9289346350708179, 0.5355326824646048].into());
    assert_same(
        &Model::general(Modified).unwrap().solve(&shock.left, &shock.right).unwrap(),
        &[shock],
        1e-10,
    );
}

/// The state at `x = speed` and `t = 1` of `u_t + A u_x = ε diag(1, 4) u_xx` for the modified system, from a
/// jump at 0. It has central differences of fourth order on cells of `ε`, a tenth of a profile's width, and Heun's method.
fn viscous_state([left, right]: [State; 2], speed: f64, epsilon: f64) -> [f64; 2] {
    // In units of `ε`, so that the time is `1/ε`.
    let (width, time) = (1.0, epsilon.recip());
    let [before, after] = [0.8, 2.4].map(|reach| ((reach * time + 100.0) / width) as usize);
    let mut u = Vec::from_iter((0..before + after).map(|i| {
        let share = 0.5 + 0.5 * ((i as f64 - before as f64) * width / 4.0).tanh();
        [0, 1].map(|k| left[k] + share * (right[k] - left[k]))
    }));
    let steps = (time / 0.08) as usize;
    let euler = |from: &[[f64; 2]], to: &mut [[f64; 2]]| {
        for (near, new) in from.windows(5).zip(&mut to[2..]) {
            let ([h, q], sum) = (near[2], |weights: [f64; 5], k: usize| {
                (0..5).map(|j| weights[j] * near[j][k]).sum::<f64>() / (12.0 * width)
            });
            let [h_x, q_x] = [0, 1].map(|k| sum([1.0, -8.0, 0.0, 8.0, -1.0], k));
            let [h_xx, q_xx] = [0, 1].map(|k| sum([-1.0, 16.0, -30.0, 16.0, -1.0], k) / width);
            let rates =
                [h_xx - q_x, 4.0 * q_xx - (q * h - (q / h).powi(2)) * h_x - 2.0 * q / h * q_x];
            *new = [0, 1].map(|k| near[2][k] + time / steps as f64 * rates[k]);
        }
    };
    let [mut first, mut second] = [u.clone(), u.clone()];
    for _ in 0..steps {
        euler(&u, &mut first);
        euler(&first, &mut second);
        u.iter_mut()
            .zip(&second)
            .for_each(|(old, new)| *old = [0, 1].map(|k| 0.5 * (old[k] + new[k])));
    }
    u[before + (speed * time / width) as usize]
}

#[test]
fn the_viscous_equations_tend_to_the_oracles_state() {
    let data = [[1.0, 1.0], [1.3, 0.25]].map(State::from);
    let middle = |model: Model| model.solve(&data[0], &data[1]).unwrap().sample(0.2);
    let exact = middle(modified(json!([[1, 0], [0, 4]])));
    let errors = [1e-2, 4e-3, 1e-3].map(|epsilon| gap(&viscous_state(data, 0.2, epsilon), &exact));
    let rivals = [modified(identity()), Model::modified_shallow_water(Path::Straight)]
        .map(|other| gap(&middle(other), &exact));
    println!("the errors are {errors:?}, and the other laws are off by {rivals:?}");
    assert!(errors[1] < 0.5 * errors[0] && errors[2] < 0.5 * errors[1], "{errors:?}");
    assert!(rivals.iter().all(|rival| errors[2] < 0.01 * rival), "{errors:?} {rivals:?}");
}
