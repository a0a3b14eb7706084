//! The time loop.

use super::balance::Balance;
use super::ends::End;
use super::schedule::Schedule;
use super::stopping::{self, StoppingCriteria};
use crate::real::Vector;
use crate::scheme::counters::Counters;
use crate::scheme::grid::field::Field;
use crate::scheme::scales::{Scales, signal};
use crate::scheme::step::stepper::Stepper;
use crate::scheme::{
    Boundary, Fluctuation, Marking, Mesh, Settings, SolveError, State, Sum, Trouble,
};
use crate::system::System;
use std::sync::Arc;

/// Below this many cells for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 4096;
/// The values at an end are looked at so many times for each cell, however few the steps.
const LOOKS_PER_CELL: usize = 16;

/// Solves one initial value problem.
///
/// ```
/// use drmood::{Boundary, Mesh, ModifiedShallowWater, Settings, Solver};
///
/// let mesh = Mesh::new([-1.0, 1.0], 200)?;
/// let jump = |cell| if cell < 100 { [1.0, 1.0] } else { [1.8, 0.530039370688997] };
/// let system = ModifiedShallowWater::default();
/// let mut solver = Solver::new(system, mesh, Boundary::Open, Settings::default(), jump)?;
/// solver.advance_to(0.15)?;
/// assert_eq!(solver.states().filter(|[h, _]| 1.001 < *h && *h < 1.799).count(), 1);
/// # Ok::<(), drmood::SolveError>(())
/// ```
pub struct Solver<S, const N: usize> {
    system: S,
    mesh: Mesh,
    ends: [End<N>; 2],
    schedules: [Schedule<N>; 2],
    stepper: Stepper<N>,
    pool: Option<Arc<rayon::ThreadPool>>,
    time: Sum,
    balance: Balance<N>,
    criteria: StoppingCriteria,
}

impl<S: System<N>, const N: usize> Solver<S, N> {
    /// A solver at time 0, with `initial(j)` as the average of cell `j`.
    pub fn new(
        system: S,
        mesh: Mesh,
        boundary: Boundary,
        settings: Settings,
        initial: impl FnMut(usize) -> [f64; N],
    ) -> Result<Self, SolveError> {
        Self::with_ends(system, mesh, [boundary.into(), boundary.into()], settings, initial)
    }

    /// The same with a condition of its own at the left end and at the right.
    ///
    /// ```
    /// use drmood::{Boundary, End, Mesh, Settings, ShallowWater, Solver};
    ///
    /// // A dry basin is filled from the left.
    /// let ends = [End::holding([None, Some(0.5)]), Boundary::Wall.into()];
    /// let (water, mesh) = (ShallowWater::new(9.81)?, Mesh::new([0.0, 1.0], 50)?);
    /// let mut solver = Solver::with_ends(water, mesh, ends, Settings::default(), |_| [0.0; 2])?;
    /// solver.advance_to(2.0)?;
    /// assert!((solver.states().map(|[h, _]| h / 50.0).sum::<f64>() - 1.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_ends(
        system: S,
        mesh: Mesh,
        ends: [End<N>; 2],
        settings: Settings,
        initial: impl FnMut(usize) -> [f64; N],
    ) -> Result<Self, SolveError> {
        settings.validate()?;
        let field =
            Field::new(&system, mesh.cells(), [ends[0].boundary, ends[1].boundary], initial);
        let invalid = |reason: &str| Err(SolveError::Invalid(reason.into()));
        if field.ends.contains(&Boundary::Wall) && system.reflect(field.state(0).0).is_none() {
            return invalid("this system has no walls");
        } else if field.ends.contains(&Boundary::Periodic) && field.ends[0] != field.ends[1] {
            return invalid("one end alone cannot be periodic");
        }
        check_initial_data(&system, &field, &mesh)?;
        let mut held =
            Vec::from_iter(held_states(&system, &ends, &field, 0.0)?.into_iter().flatten());
        // A state that is invalid at a later time is reported when that time comes.
        for &time in ends.iter().flat_map(|end| end.breaks.iter().flatten()) {
            held.extend(held_states(&system, &ends, &field, time).into_iter().flatten().flatten());
        }
        let exact = settings.marking == Marking::Exact
            || settings.fluctuation == Some(Fluctuation::Godunov);
        if exact && system.oracle().is_none() {
            return invalid("exact marking and Godunov fluctuations need a system with an oracle");
        }
        let threads = settings.threads.min(mesh.cells() / CELLS_PER_THREAD);
        let pool =
            (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let pool = pool.transpose().map_err(|error| SolveError::Invalid(error.to_string()))?;
        // More tasks than threads, since constant stretches of the mesh cost nothing.
        let tasks = if threads > 1 { 8 * threads } else { 1 };
        let solver = Self {
            pool: pool.map(Arc::new),
            time: Sum::default(),
            balance: Balance::open(&field),
            schedules: [0, 1].map(|side| Schedule::new(&ends[side], field.at_the_end(side))),
            criteria: StoppingCriteria::default(),
            stepper: Stepper::new(&system, field, &held, settings, tasks),
            system,
            mesh,
            ends,
        };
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

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time.value()
    }

    /// The cell averages from left to right.
    pub fn states(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        (0..self.mesh.cells()).map(|cell| self.field().state(cell).0)
    }

    /// The cells that the last step did at first order.
    pub fn marked_cells(&self) -> impl Iterator<Item = usize> {
        let places = self.stepper.work.regions.iter().flat_map(|region| region.start..region.end);
        places.map(|place| self.field().source(place).0)
    }

    /// The cells whose averages are not hyperbolic. A few, beside a shock, do not stop a solve.
    pub fn complex_cells(&self) -> impl Iterator<Item = usize> {
        self.field().unhealthy()
    }

    /// The work done so far.
    pub fn counters(&self) -> Counters {
        self.stepper.counters
    }

    /// For each conserved quantity, how far its integral is from the initial one plus the inflow
    /// through the ends, relative to the integral of its scale.
    pub fn conservation_errors(&self) -> Vec<(&'static str, f64)> {
        let (surplus, scales) =
            (self.balance.surplus(self.field()), self.scales().weights.map(f64::recip));
        let error =
            |weights: &[f64; N]| surplus.dot(weights).abs() / Vector(*weights).size(&scales);
        let conserved = self.stepper.rules.conserved.iter();
        conserved.map(|quantity| (quantity.name, error(&quantity.weights))).collect()
    }

    /// Lets the flow thin down to a state that the exact solution is known to reach.
    pub(crate) fn allow(&mut self, thin: [f64; N]) {
        self.stepper.rules.scales.allow(&self.system, thin);
    }

    /// Runs until `time`, and ends on it exactly.
    pub fn advance_to(&mut self, time: f64) -> Result<(), SolveError> {
        self.advance_watched(time, |_| ())
    }

    /// [`advance_to`](Self::advance_to), with a call of `watch` after every step.
    pub fn advance_watched(
        &mut self,
        time: f64,
        mut watch: impl FnMut(&Self) + Send,
    ) -> Result<(), SolveError> {
        if !(time.is_finite() && time >= self.time()) {
            return Err(SolveError::Invalid(format!(
                "cannot advance from t = {} to {time}",
                self.time()
            )));
        }
        let pool = self.pool.clone();
        let mut run = || {
            while self.time.short_of(time) > 0.0 {
                self.step_towards(time)?;
                watch(self);
            }
            stopping::at_the_end(&self.system, self.field(), self.scales())
                .map_err(|stop| self.stopped(stop))
        };
        match pool {
            Some(pool) => pool.install(run),
            None => run(),
        }
    }

    fn step_towards(&mut self, end: f64) -> Result<(), SolveError> {
        let spacing = self.mesh.spacing();
        let remaining = self.time.short_of(end) / spacing;
        let (now, field) = (self.time(), &self.stepper.field);
        let held_after =
            |ratio: f64| held_states(&self.system, &self.ends, field, now + ratio * spacing);
        let mut held = held_after(0.0)?;
        let (mut longest, mut scheduled) =
            (self.stepper.longest(&self.system, held), f64::INFINITY);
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
            longest = longest
                .min(self.stepper.longest(&self.system, held_after(longest.min(remaining))?));
            held = held_after(0.5 * longest.min(remaining))?;
            longest = longest.min(self.stepper.longest(&self.system, held));
        }
        let taken =
            self.stepper.step(&self.system, held, [longest, remaining]).map_err(|cell| {
                self.stopped((stopping::blame(self.field(), self.scales(), cell), cell))
            })?;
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
        let planned = time * rules.scales.speed / rules.settings.cfl;
        let outlook =
            self.criteria.after_step(&self.system, field, &rules.scales, counters.steps, planned);
        outlook.map_err(|stop| self.stopped(stop))
    }

    fn stopped(&self, (trouble, cell): (Trouble, usize)) -> SolveError {
        let (time, x) = (self.time(), self.mesh.centre(cell));
        SolveError::Stopped { trouble, time, x, state: self.field().state(cell).0.to_vec() }
    }
}

/// Whether a state is finite, has no negative depth, and no discharge where there is no water.
fn is_possible<S: System<N>, const N: usize>(system: &S, state: State<N>) -> bool {
    let is_stranded = system.water().is_some() && state.0[0] == 0.0 && state.0[1] != 0.0;
    state.is_finite()
        && !is_stranded
        && system.positive_unknowns().iter().all(|&i| state.0[i] >= 0.0)
}

fn check_initial_data<S: System<N>, const N: usize>(
    system: &S,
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
fn held_states<S: System<N>, const N: usize>(
    system: &S,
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
