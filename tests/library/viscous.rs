//! Viscosities from Rust.

use drmood::oracle::{Path, WaveKind};
use drmood::{Case, Method, ModifiedShallowWater, OwnSystem, Settings};
use rand::{Rng, SeedableRng, rngs::StdRng};

/// The largest difference between our solver's cells and the exact ones.
fn error(case: &Case, settings: Settings) -> f64 {
    let (ours, exact) = (case.run_with(64, settings).unwrap(), case.exact(64).unwrap());
    let pairs = ours.states().flatten().zip(exact.states().flatten());
    pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// Theorem 3.1, with a viscosity in place of the path.
#[test]
fn an_isolated_viscous_shock_is_exact() {
    let seed = std::env::var("DRMOOD_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut random, count) = (
        StdRng::seed_from_u64(seed),
        if std::env::var_os("DRMOOD_LONG").is_some() { 2000 } else { 20 },
    );
    let methods = [
        (Method::DrMood, 1),
        (Method::DrMood, 2),
        (Method::DrMood, 3),
        (Method::Dr, 1),
        (Method::Dr, 2),
    ];
    let mut built = 0;
    for (index, &(method, order)) in methods.iter().cycle().take(count).enumerate() {
        let (system, left): (_, &[f64]) = match index % 4 {
            0 => ("two-layer-shallow-water\nparameters: {g: 1, r: 0.7}", &[0.6, 0.05, 1.4, 0.0]),
            1 => ("exner", &[1.0, 0.8, 0.0]),
            _ => ("modified-shallow-water", &[1.0, 1.2]),
        };
        let diagonal = Vec::from_iter(left.iter().map(|_| random.random_range(0.7..1.4)));
        let rows = Vec::from_iter(
            (0..left.len())
                .map(|i| Vec::from_iter((0..left.len()).map(|j| diagonal[i] * f64::from(i == j)))),
        );
        let head = format!("system: {system}\nviscosity: {rows:?}");
        let (family, strength) =
            (random.random_range(1..=left.len()), 10_f64.powf(random.random_range(-5.0..-0.3)));
        let model = drmood::model_from_yaml(&head).unwrap();
        let Ok(shock) = model.join(left, family, WaveKind::Shock, strength) else { continue };
        let (right, at, time) =
            (shock.right, random.random_range(-0.1..0.1), 0.5 / model.sizes(&[shock.left]).1);
        let text = format!(
            "{head}\ndomain: [-1, 1]\ntime: {time}\ninitial: {{left: {left:?}, right: {right:?}, at: {at}}}"
        );
        // The tolerance of the oracle's certificate.
        let found = error(&Case::from_yaml(&text).unwrap(), Settings::new(method, order));
        assert!(found < 1e-10, "{found:e} with {method:?} {order} in\n{text}");
        built += 1;
    }
    println!("{built} of {count} shocks exist");
    assert!(10 * built >= 8 * count);
}

#[test]
fn a_registered_system_takes_a_viscosity_whatever_its_own_path_is() {
    let corners = |left: [f64; 2], right: [f64; 2]| vec![left, [right[0], left[1]], right];
    OwnSystem::new(ModifiedShallowWater::new(Path::DepthThenDischarge))
        .with_path(corners)
        .register("damped")
        .unwrap();
    let data = "initial: {left: [1, 1], right: [1.672273922682959, 0.7310904309268097]}";
    let case = Case::from_yaml(&format!(
        "system: damped\nviscosity: [[h, 0], [0, 4*h]]\ndomain: [-1, 1]\ntime: 0.3\n{data}"
    ))
    .unwrap();
    let solution =
        case.model().solve(&[1.0, 1.0], &[1.672273922682959, 0.7310904309268097]).unwrap();
    approx::assert_abs_diff_eq!(solution.waves()[0].speeds[0], -0.4, epsilon = 1e-10);
    assert!(error(&case, Settings::default()) < 1e-10);
    assert_eq!((case.path(), case.viscosity().unwrap()[1][1].as_str()), (None, "4*h"));
}
