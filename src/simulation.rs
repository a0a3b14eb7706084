//! Runs our solver on a case.

use crate::case::Case;
use crate::error::Error;
use crate::interrupt::Interrupt;
use crate::profile::{Grid, Profile};
use crate::quadrature::exact_mean;
use crate::systems::{Run, Start};
use crate::{Counters, Mesh, Settings, SolveError, Trouble};
use drmood_oracle::State;
use std::time::Instant;

/// What a solve did, besides its result.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub counters: Counters,
    /// Of the solve alone.
    pub seconds: f64,
    pub conservation: Vec<(String, f64)>,
    pub marked: Vec<usize>,
    pub complex_cells: usize,
}

impl Solved {
    /// What a user of the result should know.
    pub fn warnings(&self, case: &Case) -> Vec<String> {
        let (complex, unsolved) = (self.complex_cells, self.counters.unsolved_jumps);
        let complex = (complex > 0).then(|| {
            format!("{complex} cells beside a jump have averages that are not hyperbolic")
        });
        let unsolved = (unsolved > 0).then(|| {
            let consequence = match case.system.viscosity {
                Some(_) => "or had no viscous profile; it did not get the viscosity's jump conditions",
                None => "and smeared; the path matters there",
            };
            format!(
                "a jump was left unsolved {}, {consequence}, so the result may converge to a wrong solution",
                if unsolved == 1 { "1 time".into() } else { format!("{unsolved} times") }
            )
        });
        let stray = case.stray_contact(case.system.numerics(&case.states()).coefficients());
        complex.into_iter().chain(unsolved).chain(stray).collect()
    }
}

/// Times before the final one, and what takes the solution at each, by its index.
pub(crate) type Frames<'a> = (&'a [f64], &'a mut dyn FnMut(usize, Profile) -> Result<(), Error>);

pub(crate) fn initial_profile(case: &Case, mesh: Mesh) -> Profile {
    Profile::from_fn(Grid::Uniform(mesh), case.unknowns(), |_, cell| {
        case.initial.average(&mesh, cell)
    })
}

/// The states beside the waves of the data's jumps, if all have solutions. Only with `dry_land` may those have a vacuum.
fn states_of_the_first_waves(case: &Case, dry_land: bool) -> Option<Vec<State>> {
    let mut states = Vec::new();
    for (_, [left, right]) in case.jumps() {
        states
            .extend(case.model().solve(&left, &right).ok()?.waves().iter().map(|wave| wave.right));
    }
    let is_wet = |state: &State| case.model().positive().iter().all(|&i| state[i] > 0.0);
    (dry_land || states.iter().all(is_wet)).then_some(states)
}

/// Our solver at the time 0, with these cell averages. Where the equations hold `x` or `t`, its states have more unknowns.
pub(crate) fn start(
    case: &Case,
    settings: Settings,
    mesh: Mesh,
    initial: &dyn Fn(usize) -> State,
) -> Result<Box<dyn Run>, Error> {
    let (ends, source) = (case.conditions(), case.source_for_the_solver());
    let viscous = case.system.viscous();
    let Some(varying) = &case.varying else {
        return Ok(case
            .system
            .solver(&case.states(), Start { mesh, ends, settings, source, viscous, initial })?);
    };
    let sizes = varying.system.model.sizes(&varying.states).0;
    let initial = &|cell: usize| {
        let own = initial(cell);
        let mean = exact_mean(
            &|x| varying.widened(&own, [x, 0.0]),
            [cell, cell + 1].map(|edge| mesh.edge(edge)),
            &sizes,
        );
        State::from_fn(mean.len(), |i| if i < own.len() { own[i] } else { mean[i] })
    };
    let start = Start { mesh, ends, settings, source: varying.source(source), viscous, initial };
    Ok(varying.system.solver(&varying.states, start)?)
}

/// Solves to the case's time.
pub(crate) fn solve(
    case: &Case,
    settings: Settings,
    cells: usize,
) -> Result<(Profile, Solved), Error> {
    solve_watched(case, settings, cells, (&[], &mut |_, _| Ok(())), &|_| ())
}

/// The same with frames on the way. `progress` gets the share of the time that is done.
pub(crate) fn solve_watched(
    case: &Case,
    settings: Settings,
    cells: usize,
    (times, frame): Frames,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<(Profile, Solved), Error> {
    let (mesh, system, n) = (Mesh::new(case.domain, cells)?, &case.system, case.unknowns());
    case.check_continuity(case.states().into_iter())?;
    let mut solver = start(case, settings, mesh, &|cell| case.initial.average(&mesh, cell))?;
    let (mut seconds, interrupt) = (0.0, Interrupt::current());
    let watch = |reached: f64| {
        interrupt.check();
        progress(reached / case.time);
    };
    let mut advance = |solver: &mut dyn Run, time: f64| {
        let clock = Instant::now();
        let mut outcome = solver.advance(time, &watch);
        // The solver cannot tell a vacuum from a very thin state, and the oracle can.
        if let Err(SolveError::Stopped { trouble: Trouble::Dry, .. }) = outcome
            && case.varying.is_none()
            && let Some(states) = states_of_the_first_waves(case, settings.dry_land)
        {
            states.iter().for_each(|state| solver.allow(state));
            outcome = solver.advance(time, &watch);
        }
        outcome.map_err(|error| case.explained(system.trimmed(error)))?;
        seconds += clock.elapsed().as_secs_f64();
        let mut states = solver.states();
        Ok::<_, Error>(Profile::from_fn(Grid::Uniform(mesh), case.unknowns(), |_, _| {
            State::of(&states.next().expect("the solver has the cells of this mesh")[..n])
        }))
    };
    for (index, &time) in times.iter().enumerate() {
        frame(index, advance(&mut *solver, time)?)?;
    }
    let profile = advance(&mut *solver, case.time)?;
    // The waves of a system reach states that lie between none of its data.
    case.check_continuity(solver.states())?;
    let named = |(weights, drift): (State, f64)| {
        Some((system.laws.iter().find(|law| *law.weights == weights[..n])?.name.clone(), drift))
    };
    let conservation = solver.conservation_errors().into_iter().filter_map(named).collect();
    let (marked, complex_cells) = (solver.marked_cells(), solver.complex_cells());
    Ok((
        profile,
        Solved { counters: solver.counters(), seconds, conservation, marked, complex_cells },
    ))
}
