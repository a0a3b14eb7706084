//! The Taylor polynomial of the solution in one cell over one step, and the update that it gives.
//!
//! Space is measured in cells from the centre, and time in steps from the start.

use crate::block_step::{GAUSS, Predictor, TWO_NODES};
use crate::edge_flux::EdgeFlux;
use crate::fluctuation::{roe, rusanov_on};
use crate::physics::Terms;
use crate::real::{Real, Vector, each};
use crate::source::Push;
use crate::terrain::viscosity::smoothed;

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

/// The mean flux over a step through the edge between two cells, from their traces at each
/// [node in time](Predictor::times) and their signals.
#[inline(always)]
pub(crate) fn edge_flux<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    predictor: Predictor,
    [left, right]: [[Vector<R, N>; 2]; 2],
    signals: [R; 2],
) -> EdgeFlux<R, N> {
    if predictor.is_dr && system.fixed_unknowns().is_empty() {
        return roe(system, left[0], right[0], faster(signals), [0.0; N]);
    }
    rusanov_flux(system, predictor, [left, right], signals)
}

#[inline(always)]
fn faster<R: Real>([left, right]: [R; 2]) -> R {
    left.abs().larger(right.abs())
}

/// The [flux through an edge](edge_flux) for the MOOD methods.
#[inline(always)]
pub(crate) fn rusanov_flux<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    predictor: Predictor,
    [left, right]: [[Vector<R, N>; 2]; 2],
    signals: [R; 2],
) -> EdgeFlux<R, N> {
    let speed = faster(signals);
    let jumps = each!(node in 2 => smoothed(system, right[node] - left[node], predictor.is_driven));
    let first = rusanov_on(system, [left[0], right[0]], jumps[0], speed);
    match predictor.order {
        3 => first.mix(0.5, rusanov_on(system, [left[1], right[1]], jumps[1], speed)),
        _ => first,
    }
}

/// The solution in one cell over one step, to the order of a predictor.
///
/// Without `THIRD`, that order must be 1 or 2. The terms of order 3 are then dropped before they are
/// inlined, which saves much of the time that a kernel takes to compile.
#[derive(Clone, Copy)]
pub(crate) struct Polynomial<R, const N: usize, const THIRD: bool = true> {
    pub predictor: Predictor,
    u: Vector<R, N>,
    /// `∂u/∂x` and `∂u/∂t`, from order 2.
    first: [Vector<R, N>; 2],
    /// `∂²u/∂x²`, `∂²u/∂x∂t` and `∂²u/∂t²`, at order 3.
    second: [Vector<R, N>; 3],
}

impl<R: Real, const N: usize, const THIRD: bool> Polynomial<R, N, THIRD> {
    /// A state that changes neither in space nor in time.
    #[inline(always)]
    pub fn constant(predictor: Predictor, u: Vector<R, N>) -> Self {
        let zero = Vector([u.0[0].constant(0.0); N]);
        Self { predictor, u, first: [zero; 2], second: [zero; 3] }
    }

    /// From five averages around the cell. `ratio` is `Δt / Δx`.
    #[inline(always)]
    pub fn new<S: Terms<R, N> + ?Sized>(
        system: &S,
        predictor: Predictor,
        cells: [Vector<R, N>; 5],
        ratio: R,
        source: &mut impl Push<R, N>,
    ) -> Self {
        let [before, u, after] = match predictor.order {
            3 if THIRD => each!(i in 3 => centre_value(&cells[i..i + 3])),
            _ => [cells[1], cells[2], cells[3]],
        };
        let mut polynomial = Self { predictor, u, first: [u; 2], second: [u; 3] };
        if predictor.order == 1 {
            // The source still needs to know the state.
            source.rate(u, Vector([ratio.constant(0.0); N]));
            return polynomial;
        }
        let (behind, ahead) = (u - before, after - u);
        let dx = match predictor.is_dr {
            true => Vector(each!(i in N => minmod(behind.0[i], ahead.0[i]))),
            false => (after - before) * 0.5,
        };
        let dt = source.rate(u, Vector(system.matrix_times(u.0, dx.0)).times(-ratio));
        polynomial.first = [dx, dt];
        if THIRD && predictor.order == 3 {
            // The derivatives of u_t = S - A(u) u_x along x, and then along t.
            let dxx = ahead - behind;
            let dxt = Vector(system.matrix_times_rate([u.0, dx.0], [dx.0, dxx.0])).times(-ratio);
            let dxt = source.bend(dxt, dx, false);
            let dtt = Vector(system.matrix_times_rate([u.0, dx.0], [dt.0, dxt.0])).times(-ratio);
            polynomial.second = [dxx, dxt, source.bend(dtt, dt, true)];
        }
        polynomial
    }

    #[inline(always)]
    fn slope_at(&self, x: f64, t: f64) -> Vector<R, N> {
        match self.predictor.order {
            3 if THIRD => self.first[0] + self.second[1] * t + self.second[0] * x,
            _ => self.first[0],
        }
    }

    #[inline(always)]
    pub fn at(&self, x: f64, t: f64) -> Vector<R, N> {
        let centre = match self.predictor.order {
            1 => return self.u,
            3 if THIRD => self.u + (self.first[1] + self.second[2] * (0.5 * t)) * t,
            _ => self.u + self.first[1] * t,
        };
        if x == 0.0 { centre } else { centre + self.slope_at(0.5 * x, t) * x }
    }

    /// At order 3, the mean over the cell and the step, and the derivatives by `x` and `t`.
    #[inline(always)]
    pub fn mean_and_slopes(&self) -> (Vector<R, N>, [Vector<R, N>; 2]) {
        let bends = self.second[2] * (1.0 / 6.0) + self.second[0] * (1.0 / 24.0);
        (self.u + self.first[1] * 0.5 + bends, self.first)
    }

    /// The values on the edge at `x = ±½`, at each [node in time](Predictor::times). A single node is repeated.
    #[inline(always)]
    pub fn traces(&self, x: f64) -> [Vector<R, N>; 2] {
        let times = self.predictor.times();
        [self.at(x, times[0]), self.at(x, times[times.len() - 1])]
    }

    /// The mean over the step of the integral of `B(P) ∂P/∂x` over the cell.
    #[inline(always)]
    pub fn volume<S: Terms<R, N> + ?Sized>(&self, system: &S) -> Vector<R, N> {
        match self.predictor.order {
            1 => Vector([self.u.0[0].constant(0.0); N]),
            3 if THIRD => {
                let [early, late] = each!(node in 2 => {
                    let t = TWO_NODES[node];
                    self.product_at(system, -GAUSS, t) + self.product_at(system, GAUSS, t)
                });
                (early + late) * 0.25
            }
            _ => self.product_at(system, 0.0, 0.5),
        }
    }

    #[inline(always)]
    fn product_at<S: Terms<R, N> + ?Sized>(&self, system: &S, x: f64, t: f64) -> Vector<R, N> {
        Vector(system.product(self.at(x, t).0, self.slope_at(x, t).0))
    }
}

/// A cell after a step, from what enters on its left, leaves on its right and arises inside it.
#[inline(always)]
pub(crate) fn update<R: Real, const N: usize>(
    u: Vector<R, N>,
    [incoming, outgoing, inside]: [Vector<R, N>; 3],
    ratio: R,
) -> Vector<R, N> {
    u - (outgoing - incoming + inside).times(ratio)
}
