//! A system as the scheme sees it, whether it is written in Rust or typed.
//!
//! Only the sweep is compiled for each system. The rest of the scheme calls [`Physics`] as a trait
//! object, and is compiled once for each number of unknowns.

use crate::block_step::BlockStep;
use crate::interface::Coefficients;
use crate::real::{Matrix, State};
use crate::terrain::godunov::Water;
use drmood_oracle::Model;

/// The solution of a linearised Riemann problem.
#[derive(Clone, Copy, Debug)]
pub struct Waves<R, const N: usize> {
    /// The speeds in rising order, with NaN for those that are not real.
    pub speeds: [R; N],
    /// `jumps[k]` is the change of state across wave `k`.
    pub jumps: [[R; N]; N],
}

/// A linear combination of the unknowns that obeys a conservation law.
#[derive(Clone, Copy, Debug)]
pub struct Conserved<const N: usize> {
    /// Its name in reports.
    pub name: &'static str,
    /// Its coefficients.
    pub weights: [f64; N],
}

/// What evenly spaced samples of a system's formulas could miss between two states.
#[derive(Clone, Copy, Debug, Default)]
pub struct Detail {
    /// Whether a choice, as in `abs` or `max`, may go both ways.
    pub may_kink: bool,
    /// Whether some function is far from a polynomial there.
    pub is_unresolved: bool,
}

/// The roles that a system's unknowns play.
pub trait Roles<const N: usize> {
    /// How many of the `N` unknowns waves change. The rest are a fixed bed, or only fill up the state.
    fn used_unknowns(&self) -> usize;
    fn positive_unknowns(&self) -> &[usize];
    /// Whether the first unknown is a depth or a density that may be zero. A negative one has no speeds.
    fn may_vanish(&self) -> bool;
    /// Whether a state with two equal speeds has left the hyperbolic region.
    fn has_distinct_speeds(&self) -> bool;
    /// The unknown that is a fixed bed, and the depth that rests on it. At rest their sum is constant.
    fn bed(&self) -> Option<[usize; 2]>;

    /// The unknowns that the equations never change.
    fn fixed_unknowns(&self) -> &[usize];

    /// Whether one of those jumps between two states, so that a wave stands there.
    #[inline(always)]
    fn has_standing_wave(&self, [left, right]: [State<N>; 2]) -> bool {
        self.fixed_unknowns().iter().any(|&i| left.0[i] != right.0[i])
    }
}

/// The terms of `u_t + F(u)_x + B(u) u_x = 0`, on numbers of the sort `R`. Those without a comment are
/// as in [`System`](crate::System).
pub trait Terms<R, const N: usize>: Roles<N> {
    fn flux(&self, u: [R; N]) -> [R; N];
    fn product(&self, u: [R; N], du: [R; N]) -> [R; N];
    fn path_product(&self, left: [R; N], right: [R; N]) -> [R; N];
    fn speeds(&self, u: [R; N]) -> [R; N];
    fn roe_waves(&self, left: [R; N], right: [R; N]) -> Waves<R, N>;
    /// `A(u) du`.
    fn matrix_times(&self, u: [R; N], du: [R; N]) -> [R; N];
    /// The rate at which `A(u) du` changes, if `[u, du]` change at these `rates`.
    fn matrix_times_rate(&self, at: [[R; N]; 2], rates: [[R; N]; 2]) -> [R; N];
}

/// What the scheme asks of a system, one state at a time. The methods without a comment are as in [`System`](crate::System).
pub trait Physics<const N: usize>: Terms<f64, N> + Send + Sync {
    fn conserved(&self) -> Vec<Conserved<N>>;
    fn scales(&self, u: [f64; N], speed: f64) -> [f64; N];
    fn reflect(&self, u: [f64; N]) -> Option<[f64; N]>;
    fn calmed(&self, u: [f64; N]) -> Option<[f64; N]>;
    fn is_degenerate(&self, family: usize) -> bool;
    fn hidden_speed(&self) -> f64;
    fn lax_suffices(&self) -> bool;
    fn water(&self) -> Option<Water>;
    fn oracle(&self) -> Option<Model>;
    fn detail(&self, left: [f64; N], right: [f64; N]) -> Detail;
    /// Those that may jump in the data, at interfaces.
    fn coefficients(&self) -> Option<&Coefficients>;
    /// `A(u)`.
    fn matrix(&self, u: State<N>) -> Matrix<N>;
    /// `∂F/∂u`.
    fn flux_jacobian(&self, u: State<N>) -> Matrix<N>;
    /// The derivatives of the path product by the left end and by the right.
    fn path_jacobians(&self, ends: [State<N>; 2]) -> [Matrix<N>; 2];
}

/// A system with its kernels, which are most of its code. Only the sweep needs them.
pub trait Compiled<const N: usize>: Physics<N> {
    /// Writes the candidate of one block with its signals. Gives the largest third difference of the old cells.
    fn predict(&self, step: BlockStep<N>) -> f64;
}
