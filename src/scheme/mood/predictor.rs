//! The Taylor polynomial of the solution in one cell over one step, and the update that it gives.
//!
//! Space is measured in cells from the centre, and time in steps from the start.

use crate::real::{Real, Vector, each, moving, slopes};
use crate::scheme::fluctuation::{EdgeFlux, roe, rusanov};
use crate::system::System;

/// The distance of the two Gauss points from the middle of a unit interval, `1 / (2√3)`.
const GAUSS: f64 = 0.288_675_134_594_812_9;

/// `A(u) du`.
#[inline(always)]
pub(crate) fn apply_matrix<S: System<N>, R: Real, const N: usize>(
    system: &S,
    u: Vector<R, N>,
    du: Vector<R, N>,
) -> Vector<R, N> {
    Vector(system.matrix_times(u.0, du.0))
}

#[inline(always)]
fn minmod<R: Real>(a: R, b: R) -> R {
    let zero = a.constant(0.0);
    a.smaller(b).larger(zero) + a.larger(b).smaller(zero)
}

/// The value at the centre of the parabola with these three cell averages.
#[inline(always)]
fn centre_value<R: Real, const N: usize>(cells: &[Vector<R, N>]) -> Vector<R, N> {
    cells[1] - ((cells[2] - cells[1]) - (cells[1] - cells[0])) * (1.0 / 24.0)
}

/// The polynomial of an `ORDER`-th order method. `DR` selects that method's minmod slopes and Roe
/// fluctuations; the MOOD methods have centred slopes and Rusanov's.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial<R, const N: usize, const ORDER: usize, const DR: bool> {
    u: Vector<R, N>,
    /// `∂u/∂x` and `∂u/∂t`, from order 2.
    first: [Vector<R, N>; 2],
    /// `∂²u/∂x²`, `∂²u/∂x∂t` and `∂²u/∂t²`, at order 3.
    second: [Vector<R, N>; 3],
}

impl<R: Real, const N: usize, const ORDER: usize, const DR: bool> Polynomial<R, N, ORDER, DR> {
    /// The nodes of the quadrature in time, which have equal weights.
    pub const TIMES: &'static [f64] = if ORDER == 3 { &[0.5 - GAUSS, 0.5 + GAUSS] } else { &[0.5] };

    /// From five averages around the cell. `ratio` is `Δt / Δx`.
    #[inline(always)]
    pub fn new<S: System<N>>(system: &S, cells: [Vector<R, N>; 5], ratio: f64) -> Self {
        let [before, u, after] = match ORDER {
            3 => each!(i in 3 => centre_value(&cells[i..i + 3])),
            _ => [cells[1], cells[2], cells[3]],
        };
        let mut polynomial = Self { u, first: [u; 2], second: [u; 3] };
        if ORDER == 1 {
            return polynomial;
        }
        let (behind, ahead) = (u - before, after - u);
        let dx = match DR {
            true => Vector(each!(i in N => minmod(behind.0[i], ahead.0[i]))),
            false => (after - before) * 0.5,
        };
        let dt = apply_matrix(system, u, dx) * -ratio;
        polynomial.first = [dx, dt];
        if ORDER == 3 {
            // The derivatives of u_t = -A(u) u_x along x, and then along t.
            let dxx = ahead - behind;
            let dxt = slopes(apply_matrix(system, moving(u, dx), moving(dx, dxx))) * -ratio;
            let dtt = slopes(apply_matrix(system, moving(u, dt), moving(dx, dxt))) * -ratio;
            polynomial.second = [dxx, dxt, dtt];
        }
        polynomial
    }

    #[inline(always)]
    fn slope_at(&self, x: f64, t: f64) -> Vector<R, N> {
        match ORDER {
            3 => self.first[0] + self.second[1] * t + self.second[0] * x,
            _ => self.first[0],
        }
    }

    #[inline(always)]
    pub fn at(&self, x: f64, t: f64) -> Vector<R, N> {
        let centre = match ORDER {
            1 => return self.u,
            2 => self.u + self.first[1] * t,
            _ => self.u + (self.first[1] + self.second[2] * (0.5 * t)) * t,
        };
        if x == 0.0 { centre } else { centre + self.slope_at(0.5 * x, t) * x }
    }

    /// The values on the edge at `x = ±½`, at each of [`TIMES`](Self::TIMES).
    #[inline(always)]
    pub fn traces(&self, x: f64) -> [Vector<R, N>; 2] {
        each!(node in 2 => self.at(x, Self::TIMES[node % Self::TIMES.len()]))
    }

    /// The mean over the step of the integral of `B(P) ∂P/∂x` over the cell.
    #[inline(always)]
    pub fn volume<S: System<N>>(&self, system: &S) -> Vector<R, N> {
        match ORDER {
            1 => Vector([self.u.0[0].constant(0.0); N]),
            2 => self.product_at(system, 0.0, 0.5),
            _ => {
                let [early, late] = each!(node in 2 => {
                    let t = Self::TIMES[node];
                    self.product_at(system, -GAUSS, t) + self.product_at(system, GAUSS, t)
                });
                (early + late) * 0.25
            }
        }
    }

    #[inline(always)]
    fn product_at<S: System<N>>(&self, system: &S, x: f64, t: f64) -> Vector<R, N> {
        Vector(system.product(self.at(x, t).0, self.slope_at(x, t).0))
    }

    /// The mean flux over the step through the edge between two cells with these traces and
    /// signals.
    #[inline(always)]
    pub fn edge_flux<S: System<N>>(
        system: &S,
        left: [Vector<R, N>; 2],
        right: [Vector<R, N>; 2],
        signals: [R; 2],
    ) -> EdgeFlux<R, N> {
        let speed = signals[0].abs().larger(signals[1].abs());
        if DR && system.bed().is_none() {
            return roe(system, left[0], right[0], speed, [0.0; N]);
        }
        let first = rusanov(system, left[0], right[0], speed);
        if ORDER == 3 { first.mix(0.5, rusanov(system, left[1], right[1], speed)) } else { first }
    }
}

/// A cell after a step, from what enters on its left, leaves on its right and arises inside it.
#[inline(always)]
pub(crate) fn update<R: Real, const N: usize>(
    u: Vector<R, N>,
    [incoming, outgoing, inside]: [Vector<R, N>; 3],
    ratio: f64,
) -> Vector<R, N> {
    u - (outgoing - incoming + inside) * ratio
}
