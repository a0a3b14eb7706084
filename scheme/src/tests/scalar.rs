//! A scalar law, for the unit tests and for the whole solves in `scheme/tests`.

use super::{Conserved, Real, System, Waves};
use std::sync::atomic::{AtomicUsize, Ordering};

/// `u_t + λ(u) u_x = 0` for a cubic `λ`. Half of it is written as a flux and half as a product, so
/// `u` is conserved only if every path integral is right. The solver's account of the inflow
/// through an open end sees the flux alone, and does not hold for it.
pub struct Scalar {
    coefficients: [f64; 4],
    /// How often a flux was asked for.
    pub calls: AtomicUsize,
}

impl Scalar {
    pub fn new(coefficients: [f64; 4]) -> Self {
        Self { coefficients, calls: AtomicUsize::new(0) }
    }

    pub fn burgers() -> Self {
        Self::new([0.0, 1.0, 0.0, 0.0])
    }

    /// The mean of `λ` between two states, which is the speed of their jump.
    #[inline(always)]
    fn mean_speed<R: Real>(&self, a: R, b: R) -> R {
        let [c0, c1, c2, c3] = self.coefficients;
        let (sum, squares) = (a + b, a * a + b * b);
        sum * (c1 / 2.0) + (squares + a * b) * (c2 / 3.0) + sum * squares * (c3 / 4.0) + c0
    }
}

impl System<1> for &Scalar {
    const VARIABLES: [&'static str; 1] = ["u"];

    fn flux<R: Real>(&self, [u]: [R; 1]) -> [R; 1] {
        self.calls.fetch_add(1, Ordering::Relaxed);
        [self.mean_speed(u.constant(0.0), u) * u * 0.5]
    }

    fn product<R: Real>(&self, [u]: [R; 1], [du]: [R; 1]) -> [R; 1] {
        [self.mean_speed(u, u) * du * 0.5]
    }

    fn path_product<R: Real>(&self, [left]: [R; 1], [right]: [R; 1]) -> [R; 1] {
        [self.mean_speed(left, right) * (right - left) * 0.5]
    }

    fn speeds<R: Real>(&self, [u]: [R; 1]) -> [R; 1] {
        [self.mean_speed(u, u)]
    }

    fn roe_waves<R: Real>(&self, [left]: [R; 1], [right]: [R; 1]) -> Waves<R, 1> {
        Waves { speeds: [self.mean_speed(left, right)], jumps: [[right - left]] }
    }

    fn conserved(&self) -> Vec<Conserved<1>> {
        ONLY_U.to_vec()
    }

    fn reflect(&self, [u]: [f64; 1]) -> Option<[f64; 1]> {
        Some([-u])
    }
}

pub const ONLY_U: &[Conserved<1>] = &[Conserved { name: "u", weights: [1.0] }];

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    // A few roundings of numbers near 1.
    approx::assert_abs_diff_eq!(found, expected, epsilon = 1e-14);
}
