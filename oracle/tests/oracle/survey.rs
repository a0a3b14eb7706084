//! Random pairs of hyperbolic states that were not built forward.

use crate::typed::twin;
use crate::{cases, seed};
use drmood_oracle::{Model, Path, Refusal};
use rand::{Rng, SeedableRng, rngs::StdRng};
use std::collections::BTreeMap;

/// Whether a refusal that says there is no solution has a reason that can be seen from outside.
fn has_its_reason(model: &Model, [left, right]: [&[f64]; 2], refusal: &Refusal) -> bool {
    let is_modified = left.len() == 2;
    let root = |u: &[f64]| (u[1] / u[0]).sqrt();
    match refusal {
        // `√u ± h/2` is constant in the fans, which must leave a gap. Below the inflection, where
        // `h = 4√u`, no shock comes before the first.
        Refusal::Vacuum { .. } if is_modified => {
            let gap = (root(right) - 0.5 * right[0]) - (root(left) + 0.5 * left[0]);
            gap >= 0.0 || left[0] > 4.0 * root(left)
        }
        // The place where the wave ends must be where two speeds meet.
        Refusal::NotHyperbolic { state, .. } => {
            model.characteristic_speeds(state).map_or(true, |all| {
                let fastest = model.sizes(&[left, right].map(|u| model.state(u).unwrap())).1;
                all.windows(2).any(|pair| pair[1] - pair[0] < 1e-2 * fastest)
            })
        }
        _ => *model == Model::modified_shallow_water(Path::DepthThenDischarge),
    }
}

/// Prints the outcomes, and asserts that under 0.1 % did not converge. The general solver must not
/// solve what is said to have no solution.
fn survey(name: &str, mut problem: impl FnMut(&mut StdRng) -> (Model, [Vec<f64>; 2])) {
    let (mut random, total) = (StdRng::seed_from_u64(seed()), cases(250, 10_000));
    let mut counts = BTreeMap::from([("not converged", 0)]);
    for _ in 0..total {
        let (model, [left, right]) = problem(&mut random);
        let answer = model.solve(&left, &right);
        if let Some(refusal) = answer.as_ref().err().filter(|refusal| refusal.is_physical()) {
            let other = twin(&model).solve_briefly(&left, &right);
            assert!(
                other.is_err() && has_its_reason(&model, [&left, &right], refusal),
                "{model:?} {left:?} {right:?}: {refusal}"
            );
        }
        let outcome = match answer {
            Ok(solution) => {
                model.certify(&left, &right, solution.waves()).unwrap();
                "solved"
            }
            Err(Refusal::Vacuum { .. }) => "vacuum",
            Err(Refusal::NotHyperbolic { family: Some(_), .. }) => "loss of hyperbolicity",
            Err(Refusal::NoAdmissibleWave { .. }) => "no admissible wave",
            Err(refusal @ Refusal::NotConverged { .. }) => {
                println!("{model:?} {left:?} {right:?}: {refusal}");
                "not converged"
            }
            Err(refusal) => panic!("{refusal}"),
        };
        *counts.entry(outcome).or_insert(0) += 1;
    }
    println!("{name}, {total} pairs: {counts:?}");
    assert!(1000 * counts["not converged"] < total);
    assert!(2 * counts["solved"] > total);
}

pub fn layers(random: &mut StdRng, r: f64) -> (Model, [Vec<f64>; 2]) {
    let g = 9.81;
    let state = |_| {
        let [h1, h2]: [f64; 2] = [0; 2].map(|_| random.random_range(0.2..2.0));
        let shear = random.random_range(-0.5..0.5) * ((1.0 - r) * g * (h1 + h2)).sqrt();
        let mean = random.random_range(-1.0..1.0);
        vec![h1, h1 * (mean + 0.5 * shear), h2, h2 * (mean - 0.5 * shear)]
    };
    (Model::two_layer(g, r).unwrap(), [0; 2].map(state))
}

pub fn modified(random: &mut StdRng, path: Path) -> (Model, [Vec<f64>; 2]) {
    let state = |_| vec![random.random_range(0.2..2.0), random.random_range(0.05..3.0)];
    (Model::modified_shallow_water(path), [0; 2].map(state))
}

#[test]
fn two_layers_of_the_papers_densities() {
    survey("r = 0.98", |random| layers(random, 0.98));
}

#[test]
#[ignore = "slow"]
fn two_layers_of_any_densities() {
    survey("r from 0.1 to 0.999", |random| {
        let r = random.random_range(0.1..0.999);
        layers(random, r)
    });
}

#[test]
#[ignore = "slow"]
fn modified_shallow_water() {
    for path in [Path::DepthThenDischarge, Path::Straight] {
        survey(&format!("{path:?}"), |random| modified(random, path));
    }
}
