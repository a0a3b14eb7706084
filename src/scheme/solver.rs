//! The time loop, and the account of what it did.

use super::field::Field;
use super::front::{Reconstruction, dominance};
use super::gauge::Gauge;
use super::step::{Memory, Step, Taken, Workspace};
use super::{Boundary, Fluctuation, Marking, Mesh, Settings, SolveError, Sum, Trouble};
use crate::real::Vector;
use crate::system::{Conserved, System};
use std::sync::Arc;

/// A step that fails is tried again at half the length, this many times.
const MOST_RETRIES: usize = 12;
/// Speeds this many times the initial ones, in the mean over the run, are a blow-up.
const BLOW_UP: f64 = 200.0;
/// Averages of hyperbolic states need not be hyperbolic, and nor need the overshoots beside a
/// shock. A loss is real if it is this many cells wide, for this many steps or at the end.
const COMPLEX_CELLS: usize = 16;
const COMPLEX_STEPS: u64 = 200;
/// Unmarked cells dry out slowly, so a look every so many steps is enough.
const DRY_CHECK_STEPS: u64 = 64;
/// Below this many cells for each thread, waking the threads costs more than they save.
const CELLS_PER_THREAD: usize = 4096;

/// How much work a solve has done. None of these depends on the clock or the number of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Steps of the whole mesh.
    pub steps: u64,
    /// First-order steps of single regions: at most four for each region and attempt.
    pub sub_steps: u64,
    /// Cells in marked regions, summed over the steps.
    pub marked_cells: u64,
    /// Steps that were thrown away and tried again at half the length.
    pub retries: u64,
}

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
    settings: Settings,
    gauge: Gauge<N>,
    conserved: Vec<Conserved<N>>,
    field: Field<N>,
    memory: Memory<N>,
    work: Workspace<N>,
    pool: Option<Arc<rayon::ThreadPool>>,
    time: Sum,
    /// The integral of each unknown at the start, plus what has come in through the ends.
    expected_totals: [Sum; N],
    counters: Counters,
    /// Steps that the CFL number or a failure cut short of the time asked for.
    full_steps: u64,
    complex_steps: u64,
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
        settings.validate()?;
        let field = Field::new(&system, mesh.cells(), boundary, initial);
        let invalid = |reason: &str| Err(SolveError::Invalid(reason.into()));
        if boundary == Boundary::Wall && system.reflect(field.state(0).0).is_none() {
            return invalid("this system has no walls");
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
        let mut solver = Self {
            gauge: Gauge::new(
                &system,
                (0..mesh.cells()).map(|cell| (field.state(cell), field.signal(cell))),
            ),
            conserved: system.conserved(),
            // More tasks than threads, since constant stretches of the mesh cost nothing.
            work: Workspace::new(field.clone(), if threads > 1 { 8 * threads } else { 1 }),
            memory: Memory::new(mesh.cells()),
            pool: pool.map(Arc::new),
            time: Sum::default(),
            expected_totals: [Sum::default(); N],
            counters: Counters::default(),
            full_steps: 0,
            complex_steps: 0,
            system,
            mesh,
            settings,
            field,
        };
        solver.check_initial_data()?;
        let totals = solver.totals();
        (0..N).for_each(|i| solver.expected_totals[i].add(totals[i]));
        Ok(solver)
    }

    fn check_initial_data(&self) -> Result<(), SolveError> {
        for (cell, state) in self.states().enumerate() {
            if !Vector(state).is_finite() || S::POSITIVE.iter().any(|&i| state[i] < 0.0) {
                let x = self.mesh.centre(cell);
                return Err(SolveError::Invalid(format!(
                    "invalid initial state {state:?} at x = {x}"
                )));
            }
            if S::POSITIVE.iter().any(|&i| state[i] == 0.0) {
                return Err(self.stopped(Trouble::Dry, cell));
            }
        }
        // One cell alone may hold a jump between two hyperbolic states.
        let real = |&cell: &usize| {
            self.field.signal(cell).is_infinite()
                || self.field.signal(self.field.source(cell as isize + 1).0) < 0.0
        };
        self.field
            .unhealthy()
            .find(real)
            .map_or(Ok(()), |cell| Err(self.stopped(Trouble::NotHyperbolic, cell)))
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time.value()
    }

    /// The cell averages from left to right.
    pub fn states(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        (0..self.mesh.cells()).map(|cell| self.field.state(cell).0)
    }

    /// The cells that the last step did at first order.
    pub fn marked_cells(&self) -> impl Iterator<Item = usize> {
        let places = self.work.regions.iter().flat_map(|region| region.start..region.end);
        places.map(|place| self.field.source(place).0)
    }

    /// The cells whose averages are not hyperbolic. A few, beside a shock, do not stop a solve.
    pub fn complex_cells(&self) -> impl Iterator<Item = usize> {
        self.field.unhealthy()
    }

    /// The work done so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// For each conserved quantity, how far its integral is from the initial one plus the inflow
    /// through the ends, relative to the integral of its scale.
    pub fn conservation_errors(&self) -> Vec<(&'static str, f64)> {
        let totals = self.totals();
        let drift = Vector(std::array::from_fn(|i| self.expected_totals[i].short_of(totals[i])));
        let scales = self.gauge.weights.map(|weight| self.mesh.cells() as f64 / weight);
        let error = |weights: &[f64; N]| drift.dot(weights).abs() / Vector(*weights).size(&scales);
        self.conserved.iter().map(|quantity| (quantity.name, error(&quantity.weights))).collect()
    }

    /// The integral of each unknown, in units of the cell width.
    fn totals(&self) -> [f64; N] {
        std::array::from_fn(|i| Sum::of(self.states().map(|state| state[i])))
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
            self.check_wet()?;
            self.complex_cell()
                .map_or(Ok(()), |cell| Err(self.stopped(Trouble::NotHyperbolic, cell)))
        };
        match pool {
            Some(pool) => pool.install(run),
            None => run(),
        }
    }

    fn step_towards(&mut self, end: f64) -> Result<(), SolveError> {
        let spacing = self.mesh.spacing();
        let (remaining, stable) =
            (self.time.short_of(end) / spacing, self.settings.cfl / self.field.fastest());
        // A remainder of round-off size is not worth a step of its own.
        let taken =
            self.take_step(if remaining <= stable * (1.0 + 1e-12) { remaining } else { stable })?;
        std::mem::swap(&mut self.field, &mut self.work.field);
        std::mem::swap(&mut self.memory, &mut self.work.memory);
        let inflow = (taken.end_fluxes[0] - taken.end_fluxes[1]) * taken.ratio;
        (0..N).for_each(|i| self.expected_totals[i].add(inflow.0[i]));
        self.counters.steps += 1;
        if taken.ratio == remaining {
            self.time = Sum::default();
            self.time.add(end);
        } else {
            self.time.add(taken.ratio * spacing);
            self.full_steps += 1;
        }

        if self.counters.steps.is_multiple_of(DRY_CHECK_STEPS) {
            self.check_wet()?;
        }
        let complex = self.complex_cell();
        self.complex_steps = if complex.is_some() { self.complex_steps + 1 } else { 0 };
        if let Some(cell) = complex.filter(|_| self.complex_steps > COMPLEX_STEPS) {
            return Err(self.stopped(Trouble::NotHyperbolic, cell));
        }
        let planned_steps = self.time() * self.gauge.speed / (self.settings.cfl * spacing);
        if self.full_steps as f64 > BLOW_UP * (planned_steps + 10.0) {
            let speed = |cell: &usize| self.field.signal(*cell).abs();
            let cell = (0..self.mesh.cells()).max_by(|a, b| speed(a).total_cmp(&speed(b)));
            return Err(self.stopped(Trouble::BlowUp, cell.unwrap_or(0)));
        }
        Ok(())
    }

    fn take_step(&mut self, mut ratio: f64) -> Result<Taken<N>, SolveError> {
        let mut caution = 0;
        loop {
            let (system, gauge, marking) = (&self.system, &self.gauge, self.settings.marking);
            let mut step = Step {
                reconstruction: Reconstruction {
                    system,
                    gauge,
                    conserved: &self.conserved,
                    marking,
                    dominance: dominance(self.counters.steps),
                },
                settings: &self.settings,
                old: &self.field,
                memory: &self.memory,
                work: &mut self.work,
                counters: &mut self.counters,
                caution,
            };
            match step.take(ratio) {
                Ok(taken) => return Ok(taken),
                Err(cell) if caution == MOST_RETRIES => {
                    let state = self.field.state(cell).0;
                    let thin = S::POSITIVE.iter().any(|&i| state[i] < 100.0 * self.gauge.dry[i]);
                    return Err(self
                        .stopped(if thin { Trouble::Dry } else { Trouble::NotHyperbolic }, cell));
                }
                Err(_) => (ratio, caution) = (0.5 * ratio, caution + 1),
            }
            self.counters.retries += 1;
        }
    }

    fn check_wet(&self) -> Result<(), SolveError> {
        let dry = S::POSITIVE.iter().find_map(|&i| self.field.first_at_most(i, self.gauge.dry[i]));
        dry.map_or(Ok(()), |cell| Err(self.stopped(Trouble::Dry, cell)))
    }

    /// The middle of the first wide stretch of cells that are not hyperbolic.
    fn complex_cell(&self) -> Option<usize> {
        let (mut start, mut next) = (0, 0);
        self.field.unhealthy().find_map(|cell| {
            start = if cell == next { start } else { cell };
            next = cell + 1;
            (next - start >= COMPLEX_CELLS.min(self.mesh.cells())).then_some((start + cell) / 2)
        })
    }

    fn stopped(&self, trouble: Trouble, cell: usize) -> SolveError {
        let (time, x) = (self.time(), self.mesh.centre(cell));
        SolveError::Stopped { trouble, time, x, state: self.field.state(cell).0.to_vec() }
    }
}
