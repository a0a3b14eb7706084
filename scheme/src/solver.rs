//! The solver for a [`System`].

use crate::driver::evolution::{Evolution, Problem};
use crate::driver::routines::routines;
use crate::{Boundary, Counters, End, Fluctuation, Mesh, Settings, SolveError, System};

/// Solves one initial value problem.
///
/// ```
/// use drmood_scheme::{Boundary, Mesh, ModifiedShallowWater, Settings, Solver};
///
/// let mesh = Mesh::new([-1.0, 1.0], 200)?;
/// let jump = |cell| if cell < 100 { [1.0, 1.0] } else { [1.8, 0.530039370688997] };
/// let system = ModifiedShallowWater::default();
/// let mut solver = Solver::new(system, mesh, Boundary::Open, Settings::default(), jump)?;
/// solver.advance_to(0.15)?;
/// assert_eq!(solver.states().filter(|[h, _]| 1.001 < *h && *h < 1.799).count(), 1);
/// # Ok::<(), drmood_scheme::SolveError>(())
/// ```
pub struct Solver<S, const N: usize> {
    system: S,
    evolution: Evolution<N>,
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
    /// use drmood_scheme::{Boundary, End, Mesh, Settings, ShallowWater, Solver};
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
        mut initial: impl FnMut(usize) -> [f64; N],
    ) -> Result<Self, SolveError> {
        let evolution = (routines().start)(
            system.compiled(),
            Problem {
                mesh,
                ends,
                settings,
                source: None,
                viscous: system.oracle().filter(|model| model.viscous().is_some()),
                initial: &mut initial,
            },
        )?;
        Ok(Self { system, evolution })
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.evolution.time()
    }

    /// The cell averages from left to right.
    pub fn states(&self) -> impl ExactSizeIterator<Item = [f64; N]> {
        self.evolution.states()
    }

    /// The cells that the last step did at first order.
    pub fn marked_cells(&self) -> impl Iterator<Item = usize> {
        self.evolution.marked_cells()
    }

    /// The cells whose averages are not hyperbolic. A few, beside a shock, do not stop a solve.
    pub fn complex_cells(&self) -> impl Iterator<Item = usize> {
        self.evolution.complex_cells()
    }

    /// The work done so far.
    pub fn counters(&self) -> Counters {
        self.evolution.counters()
    }

    /// For each conserved quantity, how far its integral is from the initial one plus the inflow
    /// through the ends, relative to the integral of its scale.
    pub fn conservation_errors(&self) -> Vec<(&'static str, f64)> {
        self.evolution.conservation_errors()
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
        self.evolution.threads_until(time)?.run(&mut || {
            while self.evolution.is_short_of(time) {
                (routines().step)(&mut self.evolution, self.system.compiled(), time)?;
                watch(self);
            }
            self.evolution.finish(self.system.compiled())
        })
    }
}

impl Fluctuation {
    /// The fluctuations `[D⁻, D⁺]` between two states.
    pub fn between<S: System<N>, const N: usize>(
        self,
        system: &S,
        left: [f64; N],
        right: [f64; N],
    ) -> [[f64; N]; 2] {
        (routines().fluctuations)(system.compiled(), self, [left, right])
    }
}
