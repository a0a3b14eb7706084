//! The total of each conserved quantity. A conservative scheme gets it right on any mesh, so this
//! is the sharpest evidence, and the one that a harmless habit upsets most easily.

use crate::Boundary;
use crate::case::Case;
use crate::judge::comparison::Comparison;
use crate::judge::constants::{LEAKING, RESOLUTION};
use crate::judge::errors::{Errors, Measured};
use crate::judge::habits;
use crate::judge::signal::{Probe, Signal, Subject};
use crate::profile::{Profile, accumulate, difference, dot};
use crate::systems::ConservationLaw;
use drmood_oracle::State;

/// The laws whose variables a result holds, each with weights that make it a scaled mean.
fn laws(case: &Case, scales: &State, profile: &Profile) -> Vec<(ConservationLaw, State)> {
    let scaled = |law: ConservationLaw| {
        let scale = dot(&law.weights.map(f64::abs), scales);
        let is_held =
            (0..law.weights.len()).all(|i| law.weights[i] == 0.0 || profile.present.contains(&i));
        is_held.then(|| (law.clone(), law.weights.map(|weight| weight / scale)))
    };
    case.system.laws.iter().cloned().filter_map(scaled).collect()
}

/// The relative drift of each conserved quantity, with the boundary fluxes taken to be the reference's.
pub(in crate::judge) fn drifts(
    case: &Case,
    profile: &Profile,
    errors: &Errors,
) -> Vec<(String, f64)> {
    let mean = errors.mean(profile.grid.ends());
    laws(case, &case.scales().0, profile)
        .iter()
        .map(|(law, weights)| (law.name.clone(), dot(weights, &mean).abs()))
        .collect()
}

/// The mean error of sampling these jumps at the mesh's points, where we would average them.
fn sampling_error(jumps: &[(f64, State)], profile: &Profile) -> State {
    let (grid, mut mean) = (&profile.grid, State::zeros(profile.unknowns));
    for (x, jump) in jumps {
        let cell = grid.cell_at(*x);
        let edge = grid.edge(cell + usize::from(grid.place(cell) < *x));
        accumulate(&mut mean, (x - edge) / grid.length(), jump);
    }
    mean
}

/// The signals less the error of sampling some jumps.
fn less_sampling(
    signals: &[Signal],
    jumps: &[(f64, State)],
    comparison: &Comparison,
) -> Vec<Signal> {
    let mut signals = signals.to_vec();
    for signal in &mut signals {
        for (sample, run) in signal.samples.iter_mut().zip(&comparison.runs) {
            sample.values[0] -=
                dot(&signal.probes[0].weights, &sampling_error(jumps, &run.profile));
        }
    }
    signals
}

/// Points in a shock that is narrower than a cell have a share of the error of sampling it. These are the `jumps`
/// times the share that fits the finest mesh.
fn sampled_share(
    signals: &[Signal],
    jumps: Vec<(f64, State)>,
    comparison: &Comparison,
) -> Vec<(f64, State)> {
    let error = sampling_error(&jumps, &comparison.finest().profile);
    let effects =
        Vec::from_iter(signals.iter().map(|signal| dot(&signal.probes[0].weights, &error)));
    let values = Vec::from_iter(signals.iter().map(|signal| signal.finest().values[0]));
    let share = dot(&values, &effects) / dot(&effects, &effects);
    let share = if share > 0.0 { share.min(1.0) } else { 0.0 };
    jumps.into_iter().map(|(x, jump)| (x, jump.map(|part| share * part))).collect()
}

/// Whether the error of the first steps at a jump gets to an end. It travels with each family that has no wave
/// there to absorb it.
fn ripples_reach_an_end(comparison: &Comparison) -> bool {
    let (case, waves) = (comparison.case, comparison.waves());
    comparison.jumps.iter().any(|(x, sides)| {
        let has_wave =
            |family: usize| waves.iter().any(|ray| ray.x == *x && ray.wave.family == family);
        let speeds = sides.iter().flat_map(|side| case.model().characteristic_speeds(side));
        speeds.into_iter().any(|speeds| {
            let leaves = |(k, speed): (usize, &f64)| {
                !has_wave(k + 1)
                    && !(case.domain[0]..case.domain[1]).contains(&(x + speed * case.time))
            };
            speeds.iter().enumerate().any(leaves)
        })
    })
}

/// The share of an error in the state that a source can turn into an error of the total with these `weights`.
fn grip(comparison: &Comparison, weights: &State) -> f64 {
    let (case, scales, nudge) = (comparison.case, &comparison.scales, 1e-6);
    let Some(sources) = &case.sources else { return 0.0 };
    let at = |x: f64, t: f64, u: State| -> f64 {
        let nudged =
            |by: usize| State::from_fn(u.len(), |i| u[i] + f64::from(i == by) * nudge * scales[i]);
        let change = |by| difference(&sources.at(&nudged(by), x, t), &sources.at(&u, x, t));
        (0..case.system.moving).map(|by| dot(weights, &change(by)).abs() * case.time / nudge).sum()
    };
    let both = |(x, first): (f64, State)| {
        [at(x, 0.0, first), at(x, case.time, comparison.reference.point(x))]
    };
    // What is not a number counts in full.
    case.spread(64).into_iter().flat_map(both).map(|share| share.min(1.0)).fold(0.0, f64::max)
}

pub(super) fn signals(comparison: &Comparison) -> Vec<Signal> {
    let (case, finest, length) = (comparison.case, comparison.finest(), comparison.length());
    let [start, end] = comparison.domain;
    let inside = [start + 1e-9 * length, end - 1e-9 * length];
    let ends = inside.map(|x| comparison.reference.point(x));
    let has_changed = |(x, state): (&f64, &State)| {
        comparison.size(&difference(state, &case.initial.at(*x))) > comparison.tolerance()
    };
    // Anything may have passed through the ends of a window.
    let is_whole = comparison.domain == case.domain;
    let waves_reach_an_end =
        !is_whole || case.ends.hold_values() || inside.iter().zip(&ends).any(has_changed);
    let ripples_reach_an_end = ripples_reach_an_end(comparison);
    let signal = |(law, weights): (ConservationLaw, State)| {
        let is_closed = is_whole
            && (case.ends.are(Boundary::Periodic)
                || (case.ends.are(Boundary::Wall) && law.is_mass));
        // The tails of smeared waves carry some of the quantity through the ends.
        let height = |run: &Measured| -> f64 {
            let cells = [[start, start + 2.0 * run.spacing()], [end - 2.0 * run.spacing(), end]];
            cells.iter().map(|&part| comparison.size(&run.errors.mean_size(part))).sum()
        };
        // A scheme adds a source that varies only as well as it has the solution.
        let is_driven = case
            .sources
            .as_ref()
            .is_some_and(|own| (0..weights.len()).any(|i| weights[i] != 0.0 && !own.is_uniform(i)));
        let leaking = if is_driven { LEAKING * grip(comparison, &weights) } else { 0.0 };
        let noise = |run: &Measured| {
            leaking * comparison.size(&run.errors.l1) / length
                + if is_closed { 0.0 } else { 2.0 * height(run) * comparison.smear(run) / length }
        };
        // A wave that a wrong shock has sent out through an end leaves another state there.
        let may_have_left =
            waves_reach_an_end || ripples_reach_an_end && height(finest) > comparison.tolerance();
        let total = dot(&weights, &comparison.reference.average(start, end));
        let gain =
            law.is_mass.then(|| dot(&weights, &finest.errors.mean(comparison.domain)) / total);
        // A domain that should be dry has no mass to take a share of.
        let gain = gain.filter(|gain| gain.is_finite());
        let probes = vec![Probe { stretches: vec![(comparison.domain, 1.0)], weights }];
        let subject = Subject::Total {
            name: law.meaning,
            gain,
            is_sealed: (is_closed || !may_have_left) && !is_driven,
        };
        let mut signal = Signal::linear(subject, comparison.domain, probes, comparison, noise);
        // No iteration's tolerance touches the totals of a conservative scheme.
        signal.resolution = comparison.precision();
        let carried = if is_closed {
            0.0
        } else {
            RESOLUTION * comparison.variation * finest.spacing() / length
        };
        if is_driven {
            (signal.resolution, signal.lone_margin) =
                (signal.resolution + comparison.tolerance(), f64::INFINITY);
        }
        if waves_reach_an_end || ripples_reach_an_end {
            *(if waves_reach_an_end { &mut signal.resolution } else { &mut signal.lone_margin }) +=
                carried;
            signal.is_conclusive = waves_reach_an_end || signal.size() > carried;
        }
        signal
    };
    let signals: Vec<_> =
        laws(case, &comparison.scales, &finest.profile).into_iter().map(signal).collect();
    // A solver may sample the jumps of its data, or its final ones, where we average them.
    let [first, last] = habits::jumps(comparison);
    let accounts = [first, sampled_share(&signals, last, comparison)]
        .map(|jumps| less_sampling(&signals, &jumps, comparison));
    let unrest = |signals: &Vec<Signal>| -> f64 {
        let of_signal = |signal: &Signal| signal.size() + signal.uncertainty().min(f64::MAX);
        signals.iter().map(of_signal).sum()
    };
    // That is no account of a total which is right as it stands.
    let spoils = |(own, other): (&Signal, &Signal)| {
        own.size() <= own.resolution && other.size() > own.resolution
    };
    let accounts = accounts
        .map(|account| Some(account).filter(|account| !signals.iter().zip(account).any(spoils)));
    accounts
        .into_iter()
        .flatten()
        .fold(signals, |best, other| if unrest(&other) < unrest(&best) { other } else { best })
}
