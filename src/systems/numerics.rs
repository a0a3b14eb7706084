//! The solver for any system, behind a trait that knows no number of unknowns.

use super::Instance;
use crate::profile::{MOST_UNKNOWNS, Row, row_of};
use crate::real::padded;
use crate::{Boundary, Counters, End, Fluctuation, Mesh, Settings, SolveError, Solver, System};
use drmood_oracle::State;
use std::sync::Arc;

type HeldValues = dyn Fn(f64, &Row) -> [Option<f64>; MOST_UNKNOWNS] + Send + Sync;

/// An [`End`] for any number of unknowns.
pub(crate) enum Condition {
    Plain(Boundary),
    /// With the times at which a step must end, if the values depend on the time.
    Held(Arc<HeldValues>, Option<Vec<f64>>),
}

impl<const N: usize> From<Condition> for End<N> {
    fn from(condition: Condition) -> Self {
        match condition {
            Condition::Plain(boundary) => boundary.into(),
            Condition::Held(values, breaks) => End::varying(move |time, inner| {
                let held = values(time, &row_of(&inner));
                std::array::from_fn(|i| held[i])
            })
            .breaking_at(breaks),
        }
    }
}

/// An initial value problem.
pub(crate) struct Start<'a> {
    pub mesh: Mesh,
    pub ends: [Condition; 2],
    pub settings: Settings,
    pub initial: &'a dyn Fn(usize) -> Row,
}

/// A [`Solver`] at work.
pub(crate) trait Run {
    /// `progress` gets the time after each step.
    fn advance(&mut self, time: f64, progress: &(dyn Fn(f64) + Sync)) -> Result<(), SolveError>;
    fn allow(&mut self, thin: &[f64]);
    fn states(&self) -> Box<dyn Iterator<Item = Row> + '_>;
    fn counters(&self) -> Counters;
    fn conservation_errors(&self) -> Vec<(&'static str, f64)>;
    fn marked_cells(&self) -> Vec<usize>;
    fn complex_cells(&self) -> usize;
}

impl<S: System<N>, const N: usize> Run for Solver<S, N> {
    fn advance(&mut self, time: f64, progress: &(dyn Fn(f64) + Sync)) -> Result<(), SolveError> {
        self.advance_watched(time, |solver| progress(solver.time()))
    }

    fn allow(&mut self, thin: &[f64]) {
        self.allow(padded(thin));
    }

    fn states(&self) -> Box<dyn Iterator<Item = Row> + '_> {
        Box::new(self.states().map(|state| row_of(&state)))
    }

    fn counters(&self) -> Counters {
        self.counters()
    }

    fn conservation_errors(&self) -> Vec<(&'static str, f64)> {
        self.conservation_errors()
    }

    fn marked_cells(&self) -> Vec<usize> {
        self.marked_cells().collect()
    }

    fn complex_cells(&self) -> usize {
        self.complex_cells().count()
    }
}

pub(super) trait Numerics {
    fn start(&self, start: Start) -> Result<Box<dyn Run>, SolveError>;
    fn fluctuations(&self, kind: Fluctuation, left: &[f64], right: &[f64]) -> [Row; 2];
    /// Each of Roe's waves, with its speed.
    fn roe_waves(&self, left: &[f64], right: &[f64]) -> Vec<(f64, Row)>;
}

pub(super) struct Compiled<S, const N: usize>(pub S);

impl<S: System<N> + Clone + 'static, const N: usize> Numerics for Compiled<S, N> {
    fn start(
        &self,
        Start { mesh, ends, settings, initial }: Start,
    ) -> Result<Box<dyn Run>, SolveError> {
        Ok(Box::new(Solver::with_ends(
            self.0.clone(),
            mesh,
            ends.map(End::from),
            settings,
            |cell| padded(&initial(cell)),
        )?))
    }

    fn fluctuations(&self, kind: Fluctuation, left: &[f64], right: &[f64]) -> [Row; 2] {
        kind.between(&self.0, padded(left), padded(right)).map(|part| row_of(&part))
    }

    fn roe_waves(&self, left: &[f64], right: &[f64]) -> Vec<(f64, Row)> {
        let waves = self.0.roe_waves(padded(left), padded(right));
        waves.speeds.into_iter().zip(waves.jumps.map(|jump| row_of(&jump))).collect()
    }
}

impl Instance {
    /// Our solver, for data that these `states` stand for.
    pub fn solver(&self, states: &[State], start: Start) -> Result<Box<dyn Run>, SolveError> {
        (self.numerics)(states).start(start).map_err(|error| self.trimmed(error))
    }

    /// The error without the unknowns that only fill up the solver's state.
    pub fn trimmed(&self, mut error: SolveError) -> SolveError {
        if let SolveError::Stopped { state, .. } = &mut error {
            state.truncate(self.model.variables().len());
        }
        error
    }
}
