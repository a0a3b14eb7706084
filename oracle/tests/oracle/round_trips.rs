//! Problems built forward are solved to the waves that built them, and symmetries hold.

use crate::records::{self, Built};
use crate::{config, distance, fastest, forward};
use drmood_oracle::{Equations, Model, Solution, State, Wave, WaveKind};
use proptest::{prelude::*, strategy::ValueTree, test_runner::TestRunner};
use std::cell::Cell;

/// Rounding the right state moves the middle ones by its condition number, up to 1e6 for thin
/// layers of nearly equal density. This is that bound, and ten times below the weakest built wave.
const TOLERANCE: f64 = 1e-9;

/// Where two solutions or two inner speeds all but merge, the condition number has no bound, and the
/// error goes with the root of the curves' own, which is 1e-14 to 1e-12. Such problems are counted.
const MERGING_TOLERANCE: f64 = 1e-6;

/// An external shock that compresses a layer by this factor can be part of several solutions.
const STRONG_SHOCK: f64 = 1.5;

/// Whether two lists of waves agree, family by family, in their kinds, speeds and end states.
fn agree(found: &Solution, built: &Built, tolerance: f64) -> bool {
    let (found, Built { model, left, right, waves: expected }) = (found.waves(), built);
    let speed = fastest(model, left).max(fastest(model, right));
    (1..=4).all(|family| {
        let [found, expected] = [found, &expected[..]].map(|waves| {
            let visible = |wave: &&Wave| distance(&wave.left, &wave.right, speed) > tolerance;
            waves.iter().filter(|wave| wave.family == family).filter(visible).collect::<Vec<_>>()
        });
        let (Some(&a), Some(&b)) = (found.last(), expected.last()) else {
            return found.len() == expected.len();
        };
        let close = |x: f64, y: f64| (x - y).abs() < tolerance * speed;
        // A fan of no width, as at an inflection, is the same thing as a shock.
        let sharp = close(expected[0].speeds[0], b.speeds[1]);
        (sharp || found.iter().map(|wave| wave.kind).eq(expected.iter().map(|wave| wave.kind)))
            && close(found[0].speeds[0], expected[0].speeds[0])
            && close(a.speeds[1], b.speeds[1])
            && distance(&a.right, &b.right, speed) < tolerance
    })
}

fn has_strong_external_shock(waves: &[Wave]) -> bool {
    let strong =
        |wave: &Wave, h: usize| (wave.left[h] / wave.right[h]).ln().abs() > STRONG_SHOCK.ln();
    let external =
        |wave: &&Wave| wave.left.len() == 4 && wave.family % 3 == 1 && wave.kind == WaveKind::Shock;
    waves.iter().filter(external).any(|wave| strong(wave, 0) || strong(wave, 2))
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Outcome {
    /// Whether `solve` gives the built solution, and not another of the same problem.
    first: bool,
    /// Whether it is found to within [`TOLERANCE`].
    precise: bool,
}

/// The built waves must be found. Only a strong external shock may put another solution first.
fn round_trip(built: &Built) -> Result<Outcome, TestCaseError> {
    let Built { model, left, right, waves } = built;
    let is_built =
        |found: &Solution| [TOLERANCE, MERGING_TOLERANCE].iter().any(|&to| agree(found, built, to));
    let first = model.solve(left, right)?;
    if is_built(&first) {
        return Ok(Outcome { first: true, precise: agree(&first, built, TOLERANCE) });
    }
    prop_assert!(has_strong_external_shock(&[waves, first.waves()].concat()), "{first:?}");
    let found = model.solve_where(left, right, is_built)?;
    let found = found.ok_or_else(|| TestCaseError::fail(format!("only others: {first:?}")))?;
    Ok(Outcome { first: false, precise: agree(&found, built, TOLERANCE) })
}

#[test]
fn two_layer() {
    let (config, later, merging) = (config(1000, 100_000), Cell::new(0), Cell::new(0));
    let total = config.cases;
    proptest!(config, |(built in forward::two_layer())| {
        let Outcome { first, precise } = round_trip(&built)?;
        later.set(later.get() + u32::from(!first));
        merging.set(merging.get() + u32::from(!precise));
    });
    let (later, merging) = (later.get(), merging.get());
    println!("two layers, {total} found: {later} after another solution, {merging} less precisely");
    assert!(20 * later < total && merging <= total.div_ceil(5000));
}

/// Problems from long runs that only the last stages of the search solve: Hugoniot branches that
/// cross complex states, and fans that end on the edge of the hyperbolic region.
#[test]
fn hard_two_layer_problems() {
    for built in records::parse(include_str!("../data/hard.jsonl")) {
        built.model.certify(&built.left, &built.right, &built.waves).unwrap();
        round_trip(&built).unwrap_or_else(|failure| panic!("{built:?}: {failure}"));
    }
}

#[test]
fn inner_fans_that_meet_on_the_edge_do_so_at_the_same_state_in_any_units() {
    let middle = |speed: f64| {
        let model = Model::two_layer(0.04478032054155798 * speed * speed, 0.997035598631431);
        let [left, right] = [
            [0.6644883290473731, 0.1308664309085341, 0.33551167095262696, 0.06896174629412193],
            [1.9146472583552732, 0.32182983790997827, 0.0011679714589933846, 0.0001944390906974428],
        ]
        .map(|[h1, q1, h2, q2]| [h1, q1 * speed, h2, q2 * speed]);
        model.unwrap().solve(&left, &right).unwrap().middle_states()[1][2]
    };
    for speed in [1e1, 1e2, 1e3, 1e4, 1e5] {
        approx::assert_relative_eq!(middle(speed), middle(1.0), max_relative = TOLERANCE);
    }
}

#[test]
fn solve_all_lists_each_solution_once_and_solve_where_picks_among_them() {
    let mut runner = TestRunner::deterministic();
    let random =
        std::iter::repeat_with(|| forward::two_layer().new_tree(&mut runner).unwrap().current());
    let built = random.take(500).find(|built| !round_trip(built).unwrap().first).unwrap();
    let Built { model, left, right, .. } = &built;
    let all = model.solve_all(left, right).unwrap();
    assert_eq!(all[0].waves(), model.solve(left, right).unwrap().waves());
    assert_eq!(all[1..].iter().filter(|found| agree(found, &built, TOLERANCE)).count(), 1);
    let modified = records::known().remove(0);
    assert!(
        modified.model.solve_where(&modified.left, &modified.right, |_| false).unwrap().is_none()
    );
}

/// Solves the image of a problem, and expects the image of its waves.
fn image_holds(
    built: &Built,
    model: &Model,
    state: impl Fn(&State) -> State,
    speed: impl Fn(f64) -> f64,
) -> Result<(), TestCaseError> {
    let mut waves = built.model.solve(&built.left, &built.right)?.waves().to_vec();
    for wave in &mut waves {
        (wave.left, wave.right) = (state(&wave.left), state(&wave.right));
        wave.speeds = wave.speeds.map(&speed);
    }
    comes_first(&Built {
        model: *model,
        left: state(&built.left),
        right: state(&built.right),
        waves,
    })
}

/// Symmetric problems get symmetric answers, even where they have several.
fn comes_first(built: &Built) -> Result<(), TestCaseError> {
    prop_assert_eq!(round_trip(built)?, Outcome { first: true, precise: true });
    Ok(())
}

proptest! {
    #![proptest_config(config(1000, 100_000))]

    #[test]
    fn modified(built in forward::modified()) {
        comes_first(&built)?;
    }

    #[test]
    fn classical(built in forward::classical()) {
        comes_first(&built)?;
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
        let solution = built.model.solve(&built.left, &built.right)?;
        let mut waves: Vec<_> = solution.waves().iter().rev().copied().collect();
        for wave in &mut waves {
            (wave.left, wave.right) = (mirror(&wave.right), mirror(&wave.left));
            (wave.family, wave.speeds) = (5 - wave.family, [-wave.speeds[1], -wave.speeds[0]]);
        }
        comes_first(&Built { left: mirror(&built.right), right: mirror(&built.left), waves, ..built })?;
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
