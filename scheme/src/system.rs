//! What the solver needs to know of a system.

use crate::physics::{Compiled, Conserved, Waves};
use crate::real::Real;
use crate::terrain::godunov::Water;
use drmood_oracle::Model;

/// A hyperbolic system `u_t + F(u)_x + B(u) u_x = 0` in `N` unknowns, with its family of paths.
///
/// The matrix `A = ∂F/∂u + B` and its derivatives follow by automatic differentiation. The scheme
/// differences `F`, so a combination of unknowns whose rows of `B` cancel is conserved to round-off.
pub trait System<const N: usize>: Send + Sync {
    /// The names of the unknowns.
    const VARIABLES: [&'static str; N];

    /// The unknowns that must stay positive, such as depths.
    const POSITIVE: &'static [usize] = &[];

    /// Whether a state with two equal speeds has left the hyperbolic region. Make it false for a
    /// system with a repeated eigenvalue.
    const DISTINCT_SPEEDS: bool = true;

    /// Whether it gives [`water`](Self::water). As a constant, it keeps the code for friction out of other systems.
    #[doc(hidden)]
    const IS_WATER: bool = false;

    /// `F(u)`.
    fn flux<R: Real>(&self, u: [R; N]) -> [R; N];

    /// `B(u) du`.
    fn product<R: Real>(&self, u: [R; N], du: [R; N]) -> [R; N];

    /// The integral of `B du` along the path from `left` to `right`.
    fn path_product<R: Real>(&self, left: [R; N], right: [R; N]) -> [R; N];

    /// The eigenvalues of `A(u)` in rising order, with NaN for those that are not real.
    fn speeds<R: Real>(&self, u: [R; N]) -> [R; N];

    /// `right - left` split along the eigenvectors of the path's Roe matrix.
    fn roe_waves<R: Real>(&self, left: [R; N], right: [R; N]) -> Waves<R, N>;

    /// The conserved combinations of unknowns. A shock is placed in its cell by one of them.
    fn conserved(&self) -> Vec<Conserved<N>>;

    /// The size against which changes of each unknown are judged, near `u` where the fastest wave
    /// has this `speed`. It must change with the units as the unknown does.
    fn scales(&self, u: [f64; N], speed: f64) -> [f64; N] {
        let _ = speed;
        [u.iter().fold(0.0, |largest, value| value.abs().max(largest)); N]
    }

    /// The state behind a wall that faces `u`, if the system has walls.
    fn reflect(&self, u: [f64; N]) -> Option<[f64; N]> {
        let _ = u;
        None
    }

    /// A state well inside the hyperbolic region that has the same conserved quantities as `u`.
    ///
    /// If a system gives one, the solver also starts from there when it looks for the waves of a jump.
    fn calmed(&self, u: [f64; N]) -> Option<[f64; N]> {
        let _ = u;
        None
    }

    /// Whether a family, from 0, is linearly degenerate. Its contacts are then marked as shocks are.
    fn is_degenerate(&self, family: usize) -> bool {
        let _ = family;
        false
    }

    /// A speed that the time step must allow for, though no cell may have it. Between two states, a
    /// flux that is not convex can be steeper than at either.
    fn hidden_speed(&self) -> f64 {
        0.0
    }

    /// Whether it is known that a family's speed turns at most once across a wave. Lax's inequalities
    /// then imply Liu's condition, and the solver need not look between the states of a jump.
    #[doc(hidden)]
    #[inline(always)]
    fn lax_suffices(&self) -> bool {
        false
    }

    /// What the scheme needs to wet and dry one layer of water.
    #[doc(hidden)]
    #[inline(always)]
    fn water(&self) -> Option<Water> {
        None
    }

    /// The kernels for this system. Each crate that calls this default compiles them anew.
    #[doc(hidden)]
    fn compiled(&self) -> &dyn Compiled<N>
    where
        Self: Sized,
    {
        self
    }

    /// The exact Riemann solver, for Godunov fluctuations and exact marking only.
    fn oracle(&self) -> Option<Model> {
        None
    }
}

/// In an `impl System<N>` of this crate, compiles its kernels here, once for all the crates that use them.
macro_rules! compiled_here {
    ($unknowns:literal) => {
        #[inline(never)]
        fn compiled(&self) -> &dyn crate::physics::Compiled<$unknowns> {
            self
        }
    };
}
pub(crate) use compiled_here;
