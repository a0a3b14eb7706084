//! Problems built forward are solved to the waves that built them, and symmetries hold.

use crate::forward::{self, Built};
use crate::{config, distance, fastest};
use drmood_oracle::{Equations, Model, State, Wave, WaveKind};
use proptest::{prelude::*, strategy::ValueTree, test_runner::TestRunner};
use std::{cell::RefCell, collections::BTreeMap};

/// Rounding the right state moves the middle ones by its condition number, up to 1e6 for thin
/// layers of nearly equal density. This is that bound, and ten times below the weakest built wave.
const TOLERANCE: f64 = 1e-9;

/// An external shock that compresses a layer by this factor can be part of several solutions.
const STRONG_SHOCK: f64 = 1.5;

/// Whether two lists of waves agree, family by family, in their kinds, speeds and end states.
fn agree(found: &[Wave], expected: &[Wave], speed: f64) -> bool {
    (1..=4).all(|family| {
        let [found, expected] = [found, expected].map(|waves| {
            let visible = |wave: &&Wave| distance(&wave.left, &wave.right, speed) > TOLERANCE;
            waves.iter().filter(|wave| wave.family == family).filter(visible).collect::<Vec<_>>()
        });
        let (Some(&a), Some(&b)) = (found.last(), expected.last()) else {
            return found.len() == expected.len();
        };
        let close = |x: f64, y: f64| (x - y).abs() < TOLERANCE * speed;
        // A fan of no width, as at an inflection, is the same thing as a shock.
        let sharp = close(expected[0].speeds[0], b.speeds[1]);
        (sharp || found.iter().map(|wave| wave.kind).eq(expected.iter().map(|wave| wave.kind)))
            && close(found[0].speeds[0], expected[0].speeds[0])
            && close(a.speeds[1], b.speeds[1])
            && distance(&a.right, &b.right, speed) < TOLERANCE
    })
}

fn has_strong_external_shock(waves: &[Wave]) -> bool {
    let strong =
        |wave: &Wave, h: usize| (wave.left[h] / wave.right[h]).ln().abs() > STRONG_SHOCK.ln();
    let external =
        |wave: &&Wave| wave.left.len() == 4 && wave.family % 3 == 1 && wave.kind == WaveKind::Shock;
    waves.iter().filter(external).any(|wave| strong(wave, 0) || strong(wave, 2))
}

/// Whether a state's internal speeds are a hundred times closer than without shear. Its shear is
/// then within 0.005 % of the critical one, and the problem is as good as ill-posed.
fn touches_the_edge(model: &Model, waves: &[Wave]) -> bool {
    let gap =
        |u: &[f64]| model.characteristic_speeds(u).map(|speeds| speeds[2] - speeds[1]).unwrap();
    let mut states = waves.iter().flat_map(|wave| [wave.left, wave.right]);
    states.any(|u| u.len() == 4 && gap(&u) < 0.01 * gap(&[u[0], 0.0, u[2], 0.0]))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Same,
    /// Another certified solution, of a problem that is shown by the built one to have two.
    AnotherSolution,
    AtTheEdgeOfHyperbolicity,
    /// A refusal of a solvable problem with a strong external shock: a miss, which is counted.
    Missed,
}

fn solves_to(
    model: &Model,
    left: &[f64],
    right: &[f64],
    waves: &[Wave],
) -> Result<Outcome, TestCaseError> {
    let speed = fastest(model, left).max(fastest(model, right));
    match model.solve(left, right) {
        Ok(found) if agree(found.waves(), waves, speed) => Ok(Outcome::Same),
        _ if touches_the_edge(model, waves) => Ok(Outcome::AtTheEdgeOfHyperbolicity),
        Ok(found) if has_strong_external_shock(&[waves, found.waves()].concat()) => {
            Ok(Outcome::AnotherSolution)
        }
        Err(_) if has_strong_external_shock(waves) => Ok(Outcome::Missed),
        other => Err(TestCaseError::fail(format!("{other:?}"))),
    }
}

#[test]
fn two_layer() {
    let counts = RefCell::new(BTreeMap::from([(Outcome::Missed, 0)]));
    let config = config(1000, 100_000);
    let total = config.cases;
    proptest!(config, |(built in forward::two_layer())| {
        let outcome = solves_to(&built.model, &built.left, &built.right, &built.waves)?;
        *counts.borrow_mut().entry(outcome).or_insert(0) += 1;
    });
    let counts = counts.into_inner();
    println!("two layers, {total} round trips: {counts:?}");
    assert!(20 * counts[&Outcome::Same] > 19 * total);
    assert!(5000 * counts[&Outcome::Missed] < total);
}

#[test]
fn solve_all_lists_the_built_solution_when_there_are_several() {
    let (mut runner, mut checked) = (TestRunner::deterministic(), 0);
    while checked < 4 {
        let Built { model, left, right, waves } =
            forward::two_layer().new_tree(&mut runner).unwrap().current();
        if solves_to(&model, &left, &right, &waves).unwrap() == Outcome::AnotherSolution {
            let all = model.solve_all(&left, &right).unwrap();
            assert_eq!(all[0].waves(), model.solve(&left, &right).unwrap().waves());
            assert!(all[1..].iter().any(|found| agree(
                found.waves(),
                &waves,
                fastest(&model, &left)
            )));
            checked += 1;
        }
    }
}

/// Solves the image of a problem, and expects the image of its waves.
fn image_holds(
    built: &Built,
    model: &Model,
    state: impl Fn(&State) -> State,
    speed: impl Fn(f64) -> f64,
) -> Result<(), TestCaseError> {
    let Ok(solution) = built.model.solve(&built.left, &built.right) else { return Ok(()) };
    let mut waves = solution.waves().to_vec();
    for wave in &mut waves {
        (wave.left, wave.right) = (state(&wave.left), state(&wave.right));
        wave.speeds = wave.speeds.map(&speed);
    }
    same(solves_to(model, &state(&built.left), &state(&built.right), &waves)?)
}

/// Symmetric problems get symmetric answers, even where they have several.
fn same(outcome: Outcome) -> Result<(), TestCaseError> {
    prop_assert!(
        matches!(outcome, Outcome::Same | Outcome::AtTheEdgeOfHyperbolicity),
        "{outcome:?}"
    );
    Ok(())
}

proptest! {
    #![proptest_config(config(1000, 100_000))]

    #[test]
    fn modified(built in forward::modified()) {
        solves_to(&built.model, &built.left, &built.right, &built.waves)?;
    }

    #[test]
    fn classical(built in forward::classical()) {
        solves_to(&built.model, &built.left, &built.right, &built.waves)?;
    }
}

proptest! {
    #![proptest_config(config(150, 5000))]

    #[test]
    fn galilean_shift(built in forward::two_layer(), froude in -2.0..2.0) {
        let shift = froude * fastest(&built.model, &built.left);
        let state = |u: &State| [u[0], u[1] + shift * u[0], u[2], u[3] + shift * u[2]].into();
        image_holds(&built, &built.model, state, |speed| speed + shift)?;
    }

    #[test]
    fn mirror_image(built in forward::two_layer()) {
        let mirror = |u: &State| State::from([u[0], -u[1], u[2], -u[3]]);
        let Ok(solution) = built.model.solve(&built.left, &built.right) else { return Ok(()) };
        let mut waves: Vec<_> = solution.waves().iter().rev().copied().collect();
        for wave in &mut waves {
            (wave.left, wave.right) = (mirror(&wave.right), mirror(&wave.left));
            (wave.family, wave.speeds) = (5 - wave.family, [-wave.speeds[1], -wave.speeds[0]]);
        }
        same(solves_to(&built.model, &mirror(&built.right), &mirror(&built.left), &waves)?)?;
    }

    #[test]
    fn two_layer_scaling(built in forward::two_layer(), a in -30.0..30.0, b in -30.0..30.0) {
        let Equations::TwoLayer { g, r } = built.model.equations() else { unreachable!() };
        let (depth, speed) = (10f64.powf(a), 10f64.powf(b));
        let model = Model::two_layer(g * speed * speed / depth, r).unwrap();
        let state = |u: &State| [u[0], u[1] * speed, u[2], u[3] * speed].map(|x| x * depth).into();
        image_holds(&built, &model, state, |s| s * speed)?;
    }

    #[test]
    fn modified_scaling(built in forward::modified(), exponent in -20.0..20.0) {
        let a = 10f64.powf(exponent);
        image_holds(&built, &built.model, |u| [a * u[0], a * a * a * u[1]].into(), |s| a * a * s)?;
    }
}

#[test]
fn the_generators_reach_composite_and_transonic_waves() {
    let mut runner = TestRunner::deterministic();
    for (strategy, families) in
        [(forward::modified().boxed(), 1..2), (forward::two_layer().boxed(), 2..4)]
    {
        let built: Vec<_> =
            (0..300).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect();
        for family in families {
            let count =
                |b: &&Built| b.waves.iter().filter(|wave| wave.family == family).count() == 2;
            assert!(built.iter().filter(count).count() >= 10, "few {family}-composites");
        }
        let waves = built.iter().flat_map(|built| &built.waves);
        assert!(waves.filter(|wave| wave.speeds[0] < 0.0 && wave.speeds[1] > 0.0).count() >= 10);
    }
}
