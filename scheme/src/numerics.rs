//! The solver for any system, behind a trait that knows no number of unknowns.
//!
//! The solver's own states may be filled up with zeros. Those that it gives back are as long as those it was given.

use crate::driver::evolution::{Evolution, Problem};
use crate::driver::routines::routines;
use crate::physics::Compiled;
use crate::real::padded;
use crate::source::Source;
use crate::{Boundary, Counters, End, Fluctuation, Mesh, Settings, SolveError, System};
use drmood_oracle::formula::MOST_UNKNOWNS;
use drmood_oracle::{Model, State};
use std::sync::Arc;

type HeldValues = dyn Fn(f64, &[f64]) -> [Option<f64>; MOST_UNKNOWNS] + Send + Sync;

/// An [`End`] for any number of unknowns.
pub enum Condition {
    /// It holds no values.
    Plain(Boundary),
    /// With the times at which a step must end, if the values depend on the time.
    Held(Arc<HeldValues>, Option<Vec<f64>>),
}

impl<const N: usize> From<Condition> for End<N> {
    fn from(condition: Condition) -> Self {
        match condition {
            Condition::Plain(boundary) => boundary.into(),
            Condition::Held(values, breaks) => End::varying(move |time, inner| {
                let held = values(time, &inner);
                std::array::from_fn(|i| held[i])
            })
            .breaking_at(breaks),
        }
    }
}

/// An initial value problem.
pub struct Start<'a> {
    /// The cells.
    pub mesh: Mesh,
    /// The left end and the right.
    pub ends: [Condition; 2],
    /// The method.
    pub settings: Settings,
    /// The right side of the equations.
    pub source: Option<Source>,
    /// The exact solver of the equations, if a viscosity defines their shocks.
    pub viscous: Option<Model>,
    /// The average of each cell.
    pub initial: &'a dyn Fn(usize) -> State,
}

/// A solver at work.
pub trait Run {
    /// `progress` gets the time after each step.
    fn advance(&mut self, time: f64, progress: &(dyn Fn(f64) + Sync)) -> Result<(), SolveError>;
    /// Lets the flow thin down to a state that the exact solution is known to reach.
    fn allow(&mut self, thin: &[f64]);
    /// The cell averages.
    fn states(&self) -> Box<dyn Iterator<Item = State> + '_>;
    /// The work done so far.
    fn counters(&self) -> Counters;
    /// The weights of each conserved quantity, and its drift.
    fn conservation_errors(&self) -> Vec<(State, f64)>;
    /// The cells that the last step did at first order.
    fn marked_cells(&self) -> Vec<usize>;
    /// How many cells are not hyperbolic.
    fn complex_cells(&self) -> usize;
}

/// The scheme for one system.
pub trait Numerics {
    /// A solver at time 0.
    fn start(self: Arc<Self>, start: Start) -> Result<Box<dyn Run>, SolveError>;
    /// `[D⁻, D⁺]` between two states.
    fn fluctuations(&self, kind: Fluctuation, left: &[f64], right: &[f64]) -> [State; 2];
    /// Each of Roe's waves, with its speed.
    fn roe_waves(&self, left: &[f64], right: &[f64]) -> Vec<(f64, State)>;
    /// The unknowns whose jumps are interfaces, which it crosses on their integral curves.
    fn coefficients(&self) -> &[usize];
}

/// A system of any type, and the way from it to its kernels.
pub(crate) struct Held<T, const N: usize>(pub T, pub fn(&T) -> &dyn Compiled<N>);

impl<T, const N: usize> Held<T, N> {
    fn system(&self) -> &dyn Compiled<N> {
        self.1(&self.0)
    }
}

/// The scheme for a system that is written in Rust.
pub fn numerics_of<S: System<N> + 'static, const N: usize>(system: S) -> Arc<dyn Numerics> {
    Arc::new(Held(system, S::compiled))
}

impl<T: Send + Sync + 'static, const N: usize> Numerics for Held<T, N> {
    fn start(
        self: Arc<Self>,
        Start { mesh, ends, settings, source, viscous, initial }: Start,
    ) -> Result<Box<dyn Run>, SolveError> {
        let unknowns = initial(0).len();
        let (ends, initial) = (ends.map(End::from), &mut |cell| padded(&initial(cell)));
        let evolution = (routines().start)(
            self.system(),
            Problem { mesh, ends, settings, source, viscous, initial },
        )?;
        Ok(Box::new(Running { held: self, evolution, unknowns }))
    }

    fn fluctuations(&self, kind: Fluctuation, left: &[f64], right: &[f64]) -> [State; 2] {
        (routines().fluctuations)(self.system(), kind, [left, right].map(padded))
            .map(|part| State::of(&part[..left.len()]))
    }

    fn roe_waves(&self, left: &[f64], right: &[f64]) -> Vec<(f64, State)> {
        let waves = self.system().roe_waves(padded(left), padded(right));
        waves
            .speeds
            .into_iter()
            .zip(waves.jumps.map(|jump| State::of(&jump[..left.len()])))
            .collect()
    }

    fn coefficients(&self) -> &[usize] {
        self.system().coefficients().map_or(&[], |coefficients| &coefficients.unknowns)
    }
}

struct Running<T, const N: usize> {
    held: Arc<Held<T, N>>,
    evolution: Evolution<N>,
    unknowns: usize,
}

impl<T: Send + Sync, const N: usize> Run for Running<T, N> {
    fn advance(&mut self, time: f64, progress: &(dyn Fn(f64) + Sync)) -> Result<(), SolveError> {
        let (system, evolution) = (self.held.system(), &mut self.evolution);
        evolution.threads_until(time)?.run(&mut || {
            while evolution.is_short_of(time) {
                (routines().step)(evolution, system, time)?;
                progress(evolution.time());
            }
            evolution.finish(system)
        })
    }

    fn allow(&mut self, thin: &[f64]) {
        self.evolution.allow(self.held.system(), padded(thin));
    }

    fn states(&self) -> Box<dyn Iterator<Item = State> + '_> {
        Box::new(self.evolution.states().map(|state| State::of(&state[..self.unknowns])))
    }

    fn counters(&self) -> Counters {
        self.evolution.counters()
    }

    fn conservation_errors(&self) -> Vec<(State, f64)> {
        let errors =
            self.held.system().conserved().into_iter().zip(self.evolution.conservation_errors());
        errors.map(|(law, (_, drift))| (State::of(&law.weights[..self.unknowns]), drift)).collect()
    }

    fn marked_cells(&self) -> Vec<usize> {
        self.evolution.marked_cells().collect()
    }

    fn complex_cells(&self) -> usize {
        self.evolution.complex_cells().count()
    }
}
