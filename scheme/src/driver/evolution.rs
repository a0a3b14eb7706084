//! The time loop.

use super::balance::Balance;
use super::driving::Driving;
use super::ends::End;
use super::schedule::Schedule;
use super::stopping::{self, StoppingCriteria};
use crate::counters::Counters;
use crate::grid::field::Field;
use crate::mood::prediction::Surroundings;
use crate::physics::{Compiled, Physics};
use crate::real::Vector;
use crate::scales::{Scales, signal};
use crate::settings::validate;
use crate::source::Source;
use crate::step::stepper::Stepper;
use crate::sum::Sum;
use crate::{Boundary, Fluctuation, Marking, Mesh, Method, Settings, SolveError, State, Trouble};
use drmood_oracle::{General, Model};
use std::sync::Arc;

/// Below this many cells for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 4096;
/// The values at an end are looked at so many times for each cell, however few the steps.
const LOOKS_PER_CELL: usize = 16;

/// An initial value problem.
pub struct Problem<'a, const N: usize> {
    pub(crate) mesh: Mesh,
    pub(crate) ends: [End<N>; 2],
    pub(crate) settings: Settings,
    pub(crate) source: Option<Source>,
    /// The exact solver of the equations, if a viscosity defines their shocks.
    pub(crate) viscous: Option<Model>,
    /// The average of each cell.
    pub(crate) initial: &'a mut dyn FnMut(usize) -> [f64; N],
}

/// A solve at some time. It does not hold its system.
pub struct Evolution<const N: usize> {
    mesh: Mesh,
    ends: [End<N>; 2],
    schedules: [Schedule<N>; 2],
    driving: Option<Driving<N>>,
    stepper: Stepper<N>,
    pool: Option<Arc<rayon::ThreadPool>>,
    time: Sum,
    balance: Balance<N>,
    criteria: StoppingCriteria,
}

impl<const N: usize> Evolution<N> {
    pub(super) fn new(
        system: &dyn Physics<N>,
        Problem { mesh, ends, settings, source, viscous, initial }: Problem<N>,
    ) -> Result<Self, SolveError> {
        validate(&settings)?;
        let field = Field::new(system, mesh.cells(), [ends[0].boundary, ends[1].boundary], initial);
        let invalid = |reason: &str| Err(SolveError::Invalid(reason.into()));
        if field.ends.contains(&Boundary::Wall) && system.reflect(field.state(0).0).is_none() {
            return invalid("this system has no walls");
        } else if field.ends.contains(&Boundary::Periodic) && field.ends[0] != field.ends[1] {
            return invalid("one end alone cannot be periodic");
        }
        check_initial_data(system, &field, &mesh)?;
        let mut held =
            Vec::from_iter(held_states(system, &ends, &field, 0.0)?.into_iter().flatten());
        // A state that is invalid at a later time is reported when that time comes.
        for &time in ends.iter().flat_map(|end| end.breaks.iter().flatten()) {
            held.extend(held_states(system, &ends, &field, time).into_iter().flatten().flatten());
        }
        let exact = settings.marking == Marking::Exact
            || settings.fluctuation == Some(Fluctuation::Godunov);
        if exact && system.oracle().is_none() {
            return invalid("exact marking and Godunov fluctuations need a system with an oracle");
        }
        viscous
            .and_then(|model| model.viscous())
            .map_or(Ok(()), |own| check_viscosity(system, own, &field, &settings))?;
        let threads = settings.threads.min(mesh.cells() / CELLS_PER_THREAD);
        let pool =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let pool = pool.transpose().map_err(|error| SolveError::Invalid(error.to_string()))?;
        // More tasks than threads, since constant stretches of the mesh cost nothing.
        let tasks = if threads > 1 { 8 * threads } else { 1 };
        let mut solver = Self {
            driving: None,
            pool: pool.map(Arc::new),
            time: Sum::default(),
            balance: Balance::open(&field),
            schedules: [0, 1].map(|side| Schedule::new(&ends[side], field.at_the_end(side))),
            criteria: StoppingCriteria::default(),
            stepper: Stepper::new((system, viscous), field, &held, settings, tasks),
            mesh,
            ends,
        };
        solver.driving = source.map(|source| Driving::new(system, source, solver.scales().speed));
        stopping::at_the_start(solver.field(), solver.scales())
            .map_err(|stop| solver.stopped(stop))?;
        Ok(solver)
    }

    fn field(&self) -> &Field<N> {
        &self.stepper.field
    }

    fn scales(&self) -> &Scales<N> {
        &self.stepper.rules.scales
    }

    pub fn time(&self) -> f64 {
        self.time.value()
    }

    pub fn states(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        (0..self.mesh.cells()).map(|cell| self.field().state(cell).0)
    }

    pub fn marked_cells(&self) -> impl Iterator<Item = usize> {
        let places = self.stepper.work.regions.iter().flat_map(|region| region.start..region.end);
        places.map(|place| self.field().source(place).0)
    }

    pub fn complex_cells(&self) -> impl Iterator<Item = usize> {
        self.field().unhealthy()
    }

    pub fn counters(&self) -> Counters {
        self.stepper.counters
    }

    pub fn conservation_errors(&self) -> Vec<(&'static str, f64)> {
        let (surplus, scales) =
            (self.balance.surplus(self.field()), self.scales().weights.map(f64::recip));
        let error =
            |weights: &[f64; N]| surplus.dot(weights).abs() / Vector(*weights).size(&scales);
        let conserved = self.stepper.rules.conserved.iter();
        conserved.map(|quantity| (quantity.name, error(&quantity.weights))).collect()
    }

    /// Lets the flow thin down to a state that the exact solution is known to reach.
    pub fn allow(&mut self, system: &dyn Physics<N>, thin: [f64; N]) {
        self.stepper.rules.scales.allow(system, thin);
    }

    /// Gives what runs the steps up to a `time` on this solve's threads, unless that time is past.
    pub fn threads_until(&self, time: f64) -> Result<Threads, SolveError> {
        match time.is_finite() && time >= self.time() {
            true => Ok(Threads(self.pool.clone())),
            false => Err(SolveError::Invalid(format!(
                "cannot advance from t = {} to {time}",
                self.time()
            ))),
        }
    }

    pub fn is_short_of(&self, time: f64) -> bool {
        self.time.short_of(time) > 0.0
    }

    /// Refuses a final state that is dry or not hyperbolic.
    pub fn finish(&self, system: &dyn Physics<N>) -> Result<(), SolveError> {
        stopping::at_the_end(system, self.field(), self.scales()).map_err(|stop| self.stopped(stop))
    }

    /// Takes one step towards the time `end`.
    pub(super) fn step_towards(
        &mut self,
        system: &dyn Compiled<N>,
        end: f64,
    ) -> Result<(), SolveError> {
        let spacing = self.mesh.spacing();
        let remaining = self.time.short_of(end) / spacing;
        let (now, field) = (self.time(), &self.stepper.field);
        let held_after = |ratio: f64| held_states(system, &self.ends, field, now + ratio * spacing);
        let mut held = held_after(0.0)?;
        let (mut longest, mut scheduled) = (self.stepper.longest(system, held), f64::INFINITY);
        if let Some(limit) =
            self.driving.as_ref().map(|own| own.limit(&self.mesh, [now, end]) / spacing)
            && limit < longest
        {
            (longest, scheduled) = (limit, limit);
        }
        if held != [None; 2] {
            for side in 0..2 {
                let step = longest.min(remaining) * spacing;
                let limit = self.schedules[side].limit(
                    (&self.ends[side], field.at_the_end(side)),
                    [now, step],
                    (end, LOOKS_PER_CELL * field.cells),
                );
                if limit < step {
                    (longest, scheduled) = (limit / spacing, limit / spacing);
                }
            }
            // The values may grow within the step, and those of its middle are taken.
            longest =
                longest.min(self.stepper.longest(system, held_after(longest.min(remaining))?));
            held = held_after(0.5 * longest.min(remaining))?;
            longest = longest.min(self.stepper.longest(system, held));
        }
        let (ends, source) = (&self.ends, self.driving.as_ref().map(|own| &own.forcing));
        let beyond = &|side: usize, time, inner| ends[side].ghost(system, side, time, inner);
        let around = Surroundings { mesh: self.mesh, time: now, source, beyond };
        let around = Some(&around).filter(|_| source.is_some() || held != [None; 2]);
        let taken =
            self.stepper.step(system, (held, around), [longest, remaining]).map_err(|cell| {
                let (state, x) = (self.field().state(cell), self.mesh.centre(cell));
                let step = [now, longest.min(remaining) * spacing];
                match source.is_some_and(|source| !source.settle([state; 2], x, step).is_finite()) {
                    true => self.stopped((Trouble::Source, cell)),
                    false => {
                        self.stopped((stopping::blame(self.field(), self.scales(), cell), cell))
                    }
                }
            })?;
        if source.is_some() {
            self.balance.take_in(self.stepper.field.gain(system.used_unknowns()));
        }
        self.balance.take_in((taken.end_fluxes[0] - taken.end_fluxes[1]) * taken.ratio);
        if taken.ratio == remaining {
            self.time = Sum::default();
            self.time.add(end);
        } else {
            self.time.add(taken.ratio * spacing);
            if taken.ratio < scheduled {
                self.criteria.note_full_step();
            }
        }
        let time = self.time() / spacing;
        let Stepper { field, rules, counters, .. } = &self.stepper;
        let planned = match &self.driving {
            Some(driving) => {
                driving.check(field, &self.mesh, end).map_err(|stop| self.stopped(stop))?;
                f64::INFINITY
            }
            None => time * rules.scales.speed / rules.settings.cfl,
        };
        let outlook =
            self.criteria.after_step(system, field, &rules.scales, counters.steps, planned);
        outlook.map_err(|stop| self.stopped(stop))
    }

    fn stopped(&self, (trouble, cell): (Trouble, usize)) -> SolveError {
        let (time, x) = (self.time(), self.mesh.centre(cell));
        SolveError::Stopped { trouble, time, x, state: self.field().state(cell).0.to_vec() }
    }
}

/// The threads of a solve, if it has more than one.
pub struct Threads(Option<Arc<rayon::ThreadPool>>);

impl Threads {
    pub fn run(
        &self,
        work: &mut (dyn FnMut() -> Result<(), SolveError> + Send),
    ) -> Result<(), SolveError> {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

/// Whether a state is finite, has no negative depth, and no discharge where there is no water.
fn is_possible<const N: usize>(system: &dyn Physics<N>, state: State<N>) -> bool {
    let is_stranded = system.water().is_some() && state.0[0] == 0.0 && state.0[1] != 0.0;
    state.is_finite()
        && !is_stranded
        && system.positive_unknowns().iter().all(|&i| state.0[i] >= 0.0)
}

fn check_viscosity<const N: usize>(
    system: &dyn Physics<N>,
    viscous: General,
    field: &Field<N>,
    settings: &Settings,
) -> Result<(), SolveError> {
    let (names, invalid) = (viscous.variables(), |reason: String| Err(SolveError::Invalid(reason)));
    if settings.marking == Marking::Paper
        && settings.method != Method::Mood
        && system.conserved().len() < system.used_unknowns()
    {
        return invalid(
            "the paper's marking needs a path; with a viscosity, use `roe` or `exact`".into(),
        );
    }
    // A shock is solved with the coefficients held, so its profile must hold them too.
    let (n, coefficients) =
        (names.len(), system.coefficients().map_or(&[][..], |all| &all.unknowns));
    let mut rows = vec![0.0; n * n];
    for cell in [0, field.cells / 2, field.cells - 1] {
        viscous.viscosity(&field.state(cell).0[..n], &mut rows);
        let held = || coefficients.iter().chain(system.fixed_unknowns()).copied();
        let stirs =
            |&(i, j): &(usize, usize)| rows[i * n + j].abs() > 0.0 && !held().any(|own| own == j);
        if let Some((i, j)) = held().flat_map(|i| (0..n).map(move |j| (i, j))).find(stirs) {
            let (row, column) = (i + 1, j + 1);
            return invalid(format!(
                "the viscosity's entry in row {row}, column {column} would change {} inside a shock, which the solver cannot follow",
                names[i]
            ));
        }
    }
    Ok(())
}

fn check_initial_data<const N: usize>(
    system: &dyn Physics<N>,
    field: &Field<N>,
    mesh: &Mesh,
) -> Result<(), SolveError> {
    (0..field.cells).find(|&cell| !is_possible(system, field.state(cell))).map_or(Ok(()), |cell| {
        Err(SolveError::Invalid(format!(
            "invalid initial state {:?} at x = {}",
            field.state(cell).0,
            mesh.centre(cell)
        )))
    })
}

/// The state beyond each end that holds values.
fn held_states<const N: usize>(
    system: &dyn Physics<N>,
    ends: &[End<N>; 2],
    field: &Field<N>,
    time: f64,
) -> Result<[Option<State<N>>; 2], SolveError> {
    let held = [0, 1].map(|side| ends[side].ghost(system, side, time, field.at_the_end(side)));
    for (name, state) in ["left", "right"].into_iter().zip(held) {
        if let Some(state) = state
            .filter(|&state| !(is_possible(system, state) && signal(system, state).is_finite()))
        {
            return Err(SolveError::Invalid(format!(
                "at t = {time} the {name} end holds the invalid state {:?}",
                &state.0[..system.used_unknowns()]
            )));
        }
    }
    Ok(held)
}
