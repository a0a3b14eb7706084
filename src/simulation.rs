//! Runs our solver on a case.

use crate::case::Case;
use crate::error::Error;
use crate::profile::{Grid, Profile, row_of};
use crate::system::with_system;
use crate::{Counters, Mesh, Settings, Solver, System};
use std::time::Instant;

/// What a solve did, besides its result.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    pub counters: Counters,
    /// Of the solve alone.
    pub seconds: f64,
    pub conservation: Vec<(&'static str, f64)>,
    pub marked: Vec<usize>,
    pub complex_cells: usize,
}

/// Times before the final one, and what takes the solution at each, by its index.
type Frames<'a> = (&'a [f64], &'a mut dyn FnMut(usize, Profile) -> Result<(), Error>);

pub(crate) fn initial_profile(case: &Case, mesh: Mesh) -> Profile {
    Profile::from_fn(Grid::Uniform(mesh), case.unknowns(), |_, cell| {
        case.initial.average(&mesh, cell)
    })
}

/// Solves to the case's time. `progress` gets the share of the time that is done.
pub(crate) fn solve(
    case: &Case,
    settings: Settings,
    cells: usize,
    frames: Frames,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<(Profile, Solved), Error> {
    with_system!(case.model, system => solve_with(system, case, settings, cells, frames, progress))
}

fn solve_with<S: System<N>, const N: usize>(
    system: S,
    case: &Case,
    settings: Settings,
    cells: usize,
    (times, frame): Frames,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<(Profile, Solved), Error> {
    let mesh = Mesh::new(case.domain, cells)?;
    let initial = |cell| {
        let average = case.initial.average(&mesh, cell);
        std::array::from_fn(|i| average[i])
    };
    let mut solver = Solver::new(system, mesh, case.boundary, settings, initial)?;
    let mut seconds = 0.0;
    let mut advance = |solver: &mut Solver<S, N>, time: f64| {
        let start = Instant::now();
        solver.advance_watched(time, |solver| progress(solver.time() / case.time))?;
        seconds += start.elapsed().as_secs_f64();
        let mut states = solver.states();
        Ok::<_, Error>(Profile::from_fn(Grid::Uniform(mesh), N, |_, _| {
            row_of(&states.next().unwrap_or([0.0; N]))
        }))
    };
    for (index, &time) in times.iter().enumerate() {
        frame(index, advance(&mut solver, time)?)?;
    }
    let profile = advance(&mut solver, case.time)?;
    let (conservation, marked) = (solver.conservation_errors(), solver.marked_cells().collect());
    let complex_cells = solver.complex_cells().count();
    Ok((
        profile,
        Solved { counters: solver.counters(), seconds, conservation, marked, complex_cells },
    ))
}
