//! Path identities, and the systems' eigenstructure against nalgebra on the paper's matrices.

use crate::problem::{Kind, chain, setting};
use approx::relative_eq;
use drmood::harness::{Trial, property, system_trials};
use drmood::oracle::{Equations, Model, Path};
use drmood::{Fluctuation, ModifiedShallowWater, ShallowWater, System, TwoLayer};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

/// The Roe matrix as the paper prints it; for straight paths, with the mean of `q h` by Simpson.
fn printed_roe_matrix(model: &Model, l: &[f64], r: &[f64]) -> DMatrix<f64> {
    let depth = |h: usize| 0.5 * (l[h] + r[h]);
    let u =
        |h: usize| (l[h + 1] / l[h].sqrt() + r[h + 1] / r[h].sqrt()) / (l[h].sqrt() + r[h].sqrt());
    let single = |pressure: f64| {
        DMatrix::from_row_slice(2, 2, &[0.0, 1.0, pressure - u(0) * u(0), 2.0 * u(0)])
    };
    match model.equations() {
        Equations::ModifiedShallowWater { path: Path::Straight } => {
            single((l[0] * l[1] + 4.0 * depth(0) * depth(1) + r[0] * r[1]) / 6.0)
        }
        Equations::ModifiedShallowWater { .. } => single(l[1] * depth(0)),
        Equations::ShallowWater { g } => single(g * depth(0)),
        Equations::TwoLayer { g, r } => {
            let upper = [g * depth(0) - u(0) * u(0), 2.0 * u(0), g * depth(0), 0.0];
            let lower = [r * g * depth(2), 0.0, g * depth(2) - u(2) * u(2), 2.0 * u(2)];
            DMatrix::from_row_slice(
                4,
                4,
                [[0.0, 1.0, 0.0, 0.0], upper, [0.0, 0.0, 0.0, 1.0], lower].as_flattened(),
            )
        }
        other => panic!("{other:?}"),
    }
}

fn check<S: System<N>, const N: usize>(
    system: S,
    model: &Model,
    states: &[Vec<f64>],
) -> Result<(), TestCaseError> {
    let [left, right]: [[f64; N]; 2] =
        [0, states.len() - 1].map(|i| states[i].clone().try_into().unwrap());
    let column = |values: &[f64]| DVector::from_column_slice(values);
    // A general eigensolver loses digits to the close internal speeds.
    let close = |a: &DVector<f64>, b: &DVector<f64>| {
        relative_eq!(a, b, epsilon = 1e-9, max_relative = 1e-9)
    };
    let eigenvalues = |matrix: &DMatrix<f64>| {
        let mut values: Vec<_> = matrix
            .complex_eigenvalues()
            .iter()
            .map(|value| if value.im == 0.0 { value.re } else { f64::NAN })
            .collect();
        values.sort_by(f64::total_cmp);
        column(&values)
    };
    prop_assert!(close(
        &column(&system.speeds(left)),
        &eigenvalues(&printed_roe_matrix(model, &left, &left))
    ));

    let (matrix, waves) = (printed_roe_matrix(model, &left, &right), system.roe_waves(left, right));
    let (speeds, jump) = (eigenvalues(&matrix), column(&right) - column(&left));
    prop_assert_eq!(speeds.sum().is_nan(), waves.speeds[1].is_nan());
    if speeds.sum().is_finite() {
        prop_assert!(close(&column(&waves.speeds), &speeds));
        for (speed, wave) in waves.speeds.into_iter().zip(waves.jumps) {
            prop_assert!(close(&(&matrix * column(&wave)), &(speed * column(&wave))));
        }
    }

    // Rusanov's fluctuations differ by the jump times the largest speed on either side.
    let largest = system
        .speeds(left)
        .into_iter()
        .chain(system.speeds(right))
        .fold(0.0, |most, speed| speed.abs().max(most));
    let [minus, plus] =
        Fluctuation::Rusanov.between(&system, left, right).map(|part| column(&part));
    prop_assert!(close(&(plus - minus), &(largest * jump)));

    // Godunov's are the path integrals to and from the exact state on the edge.
    let middle = model.solve(&left, &right)?.sample(0.0);
    let integral = |from: &[f64], to: &[f64]| -column(&model.jump_residual(from, to, 0.0).unwrap());
    let [minus, plus] =
        Fluctuation::Godunov.between(&system, left, right).map(|part| column(&part));
    prop_assert!(
        close(&minus, &integral(&left, &middle)) && close(&plus, &integral(&middle, &right))
    );
    prop_assert_eq!(Fluctuation::Godunov.between(&system, left, left), [[0.0; N]; 2]);
    Ok(())
}

fn against_the_printed_matrices(kind: Kind) -> Trial {
    let steps = || [0, 1, 2, 3].map(|family| (Just(family), any::<bool>(), 0.001..0.4));
    property(
        format!("fluctuations::printed_matrices::{kind:?}"),
        [200, 20_000],
        move || (setting(kind), steps()),
        |((model, left), steps)| {
            let states = chain(&model, left.clone(), &steps[..left.len()]).0;
            prop_assume!(model.solve(&left, &states[states.len() - 1]).is_ok());
            match model.equations() {
                Equations::ModifiedShallowWater { path } => {
                    check(ModifiedShallowWater::new(path), &model, &states)
                }
                Equations::TwoLayer { g, r } => check(TwoLayer::new(g, r)?, &model, &states),
                Equations::ShallowWater { g } => check(ShallowWater::new(g)?, &model, &states),
                other => panic!("{other:?}"),
            }
        },
    )
}

fn fluctuations_upwind_a_supersonic_jump() {
    fn law(a: u8, b: u8) -> bool {
        let (system, [h, k]) =
            (ShallowWater::new(1.0).unwrap(), [a, b].map(|n| 1.0 + f64::from(n) / 255.0));
        let (forward, backward) = (([h, 9.0 * h], [k, 9.0 * k]), ([h, -9.0 * h], [k, -9.0 * k]));
        let [upstream, _] = Fluctuation::Roe.between(&system, forward.0, forward.1);
        let [_, downstream] = Fluctuation::Roe.between(&system, backward.0, backward.1);
        upstream.into_iter().chain(downstream).all(|part| part.abs() < 1e-12)
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(100, 1))
        .quickcheck(law as fn(u8, u8) -> bool);
}

pub fn all() -> Vec<Trial> {
    let single = |[a, b]: [f64; 2]| [0.2 + 2.0 * a, 0.1 + 3.0 * b];
    let layers = |[a, b, c, d]: [f64; 4]| {
        let (h1, h2, u) = (0.2 + 1.8 * a, 0.2 + 1.8 * b, 8.0 * c - 4.0);
        [h1, h1 * (u + (d - 0.5) * (h1 + h2).sqrt()), h2, h2 * u]
    };
    let (corner, straight) =
        (ModifiedShallowWater::default(), ModifiedShallowWater::new(Path::Straight));
    [
        system_trials("fluctuations::modified", corner, single, |l, r| vec![l, [r[0], l[1]], r]),
        system_trials("fluctuations::modified_straight", straight, single, |l, r| vec![l, r]),
        system_trials(
            "fluctuations::classical",
            ShallowWater::new(3.0).unwrap(),
            single,
            |l, r| vec![l, r],
        ),
        system_trials(
            "fluctuations::two_layer",
            TwoLayer::new(9.81, 0.9).unwrap(),
            layers,
            |l, r| vec![l, r],
        ),
        crate::problem::KINDS.map(against_the_printed_matrices).into(),
        crate::trials![fluctuations_upwind_a_supersonic_jump],
    ]
    .into_iter()
    .flatten()
    .collect()
}
