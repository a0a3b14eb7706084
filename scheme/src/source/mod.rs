//! Sources: the right side of `u_t + F(u)_x + B(u) u_x = S(u, x, t)`.
//!
//! Where a source is mild it joins the predictor's Taylor polynomial, and is integrated over the cell and the
//! step. Where it is stiff, each cell solves `u' = S + R`, with `R` the change that the fluxes bring. Either way a
//! source and fluxes that balance leave the state as it is.

pub(crate) mod formula;
pub(crate) mod friction;
mod stiff;

use crate::State;
use crate::real::Vector;
use drmood_oracle::formula::Program;
use formula::Formula;
pub use friction::Friction;

/// The source of a problem.
#[derive(Clone, Debug)]
pub struct Source {
    /// From the unknowns, `x` and `t` to `S`.
    pub program: Program,
    /// The same in a form that runs in vector lanes, if it is no more than that.
    pub friction: Option<Friction>,
    /// The times at which it has kinks or narrow features, in order.
    pub breaks: Vec<f64>,
}

/// What a source adds to the time derivatives of one cell's polynomial. Time is measured in steps.
pub(crate) trait Push<R, const N: usize> {
    /// `∂u/∂t` at the centre, where the state is `u` and the fluxes alone would give this `drift`.
    fn rate(&mut self, u: Vector<R, N>, drift: Vector<R, N>) -> Vector<R, N>;

    /// The derivative of that by `x`, or by `t` if it is `in_time`. The state changes by `du` in that direction,
    /// and the fluxes alone would give this `bend`.
    fn bend(&self, bend: Vector<R, N>, du: Vector<R, N>, in_time: bool) -> Vector<R, N>;
}

pub(crate) struct NoSource;

impl<R, const N: usize> Push<R, N> for NoSource {
    #[inline(always)]
    fn rate(&mut self, _: Vector<R, N>, drift: Vector<R, N>) -> Vector<R, N> {
        drift
    }

    #[inline(always)]
    fn bend(&self, bend: Vector<R, N>, _: Vector<R, N>, _: bool) -> Vector<R, N> {
        bend
    }
}

/// A source, made ready for one solve.
pub(crate) enum Forcing<const N: usize> {
    Friction(Friction),
    Formula(Box<Formula<N>>),
}

impl<const N: usize> Forcing<N> {
    /// Only for `water` is there a kernel with friction.
    pub fn new(source: &Source, is_water: bool) -> Self {
        match source.friction.filter(|friction| is_water && friction.has_a_kernel()) {
            Some(friction) => Self::Friction(friction),
            None => Self::Formula(Box::new(Formula::new(&source.program))),
        }
    }

    pub fn acts_on(&self, unknown: usize) -> bool {
        match self {
            Self::Friction(_) => unknown < 2,
            Self::Formula(formula) => formula.rows[unknown],
        }
    }

    /// Whether it can make a state larger, or the flow faster.
    pub fn may_feed(&self) -> bool {
        !matches!(self, Self::Friction(friction) if friction.rain == 0.0)
    }

    /// The state at `x` after a `duration` from a `time`, in which the fluxes alone take it from `old` to `moved`.
    /// It is of second order, and not finite if the source makes the state blow up.
    pub fn settle(
        &self,
        [old, moved]: [State<N>; 2],
        x: f64,
        [time, duration]: [f64; 2],
    ) -> State<N> {
        match self {
            Self::Friction(friction) => {
                let step = friction.over(duration);
                let depth = 0.5 * (old.0[0] + moved.0[0] + step.rain);
                step.settle(step.resistance(depth)[0], [old, moved])
            }
            Self::Formula(formula) => {
                stiff::integrate(formula, old, moved - old, x, [time, duration])
            }
        }
    }
}
