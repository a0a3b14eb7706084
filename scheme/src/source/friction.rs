//! Friction and steady rain on one layer of water, in closed forms that run in vector lanes.

use super::Push;
use crate::block_step::Predictor;
use crate::mood::predictor::Polynomial;
use crate::physics::Terms;
use crate::real::{Lanes, Vector, each};

/// Friction is mild if it would take less than this share of a discharge in one step. Only then is it of third order.
const MILD: f64 = 0.125;
/// Dry land resists as water of this depth would, which stops any flow and does not overflow.
const LEAST_DEPTH: f64 = 1e-40;

/// `h_t = rain`, and `q_t = -strength q |q| / h^power` or the same without `|q|`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "they are the symbols of the formula")]
pub struct Friction {
    pub strength: f64,
    pub power: f64,
    pub is_quadratic: bool,
    pub rain: f64,
}

/// `factor / x^(1/3)`. Two steps of fourth order take a guess that is 4 % off to the last digits.
#[inline(always)]
fn over_cube_root<L: Lanes>(factor: L, x: L) -> L {
    let mut root = x.rough_inverse_cube_root();
    for is_last in [false, true] {
        let miss = (-x * root).fused(root * root, x.constant(1.0));
        let series = miss.fused(x.constant(14.0 / 81.0), x.constant(2.0 / 9.0));
        root = if is_last { root * factor } else { root };
        root = (root * miss).fused(miss.fused(series, x.constant(1.0 / 3.0)), root);
    }
    root
}

impl Friction {
    /// Other powers and evaporation are left to the formulas.
    pub(super) fn has_a_kernel(&self) -> bool {
        [0.0, 2.0, 7.0 / 3.0].contains(&self.power) && self.rain >= 0.0
    }

    /// The same with this `duration` as the unit of time.
    pub(crate) fn over(self, duration: f64) -> Self {
        Self { strength: self.strength * duration, rain: self.rain * duration, ..self }
    }

    /// `k = strength / h^power`, and `1 / h`.
    #[inline(always)]
    pub(crate) fn resistance<L: Lanes>(&self, depth: L) -> [L; 2] {
        let depth = depth.larger(depth.constant(LEAST_DEPTH));
        let inverse = depth.recip();
        let resistance = match self.power {
            0.0 => depth.constant(self.strength),
            2.0 => inverse * inverse * self.strength,
            _ => over_cube_root(inverse * inverse * self.strength, depth),
        };
        [resistance, inverse]
    }

    /// The same in the middle of these five cells, after half a step. Second order will do for that depth,
    /// since the third takes a series about it.
    #[inline(always)]
    pub(crate) fn halfway<S: Terms<L, N> + ?Sized, L: Lanes, const N: usize>(
        &self,
        system: &S,
        predictor: Predictor,
        cells: [Vector<L, N>; 5],
        ratio: L,
    ) -> [L; 2] {
        let (mut depth, order) = (Halfway(ratio), predictor.order.min(2));
        let predictor = Predictor { order, ..predictor };
        Polynomial::<L, N, false>::new(system, predictor, cells, ratio, &mut depth);
        self.resistance(depth.0 + self.rain * 0.5)
    }

    /// What multiplies `k q`.
    #[inline(always)]
    fn factor<L: Lanes>(&self, q: L) -> L {
        if self.is_quadratic { q.abs() } else { q.constant(1.0) }
    }

    /// The state after one unit of time at the resistance `k`, in which the fluxes alone take it from `old` to `moved`.
    ///
    /// With their change `R`, the equation `q' = R - k q²` has the solution `(q w + R) / (w + k q)`, where
    /// `w = √(kR) coth √(kR)`. The `w` here is `√(kR)`, or below 4 its tangent, which is within 5 % of that.
    #[inline(always)]
    pub(crate) fn settle<L: Lanes, const N: usize>(
        &self,
        k: L,
        [old, mut moved]: [Vector<L, N>; 2],
    ) -> Vector<L, N> {
        let (q, change) = (old.0[1], moved.0[1] - old.0[1]);
        moved.0[0] = moved.0[0] + self.rain;
        moved.0[1] = if self.is_quadratic {
            let (push, four) = (k * change.abs(), k.constant(4.0));
            let mut w = push.fused(k.constant(0.25), k.constant(1.0));
            if four.less_bits(push) != 0 {
                w = four.if_less(push, push.sqrt(), w);
            }
            q.fused(w, change) / k.fused(q.abs(), w)
        } else {
            let w = k * 0.5 + 1.0;
            (q + change * w) / (k * w + 1.0)
        };
        moved
    }

    /// The same at the end of a step of the predictor, from what [`Drag::summary`] gave.
    #[inline(always)]
    pub(crate) fn finish<L: Lanes, const N: usize>(
        &self,
        [k, loss]: [L; 2],
        order: usize,
        [old, moved]: [Vector<L, N>; 2],
    ) -> Vector<L, N> {
        let (mut state, infinity) = (moved, k.constant(f64::INFINITY));
        if order == 3 && loss.less_bits(infinity).count_ones() as usize == L::WIDTH {
            state.0[0] = state.0[0] + self.rain;
        } else {
            state = self.settle(k, [old, moved]);
        }
        if order == 3 {
            state.0[1] = loss.if_less(infinity, moved.0[1] - loss, state.0[1]);
        }
        state
    }
}

/// Notes the depth in a cell after half a step, less the rain.
struct Halfway<L>(L);

impl<L: Lanes, const N: usize> Push<L, N> for Halfway<L> {
    #[inline(always)]
    fn rate(&mut self, u: Vector<L, N>, drift: Vector<L, N>) -> Vector<L, N> {
        self.0 = u.0[0] + drift.0[0] * 0.5;
        drift
    }

    #[inline(always)]
    fn bend(&self, bend: Vector<L, N>, _: Vector<L, N>, _: bool) -> Vector<L, N> {
        bend
    }
}

/// Friction in one cell over one step.
#[derive(Clone, Copy)]
pub(crate) struct Drag<L> {
    friction: Friction,
    order: usize,
    /// What [`Friction::halfway`] gave.
    middle: [L; 2],
    q: L,
    /// The share of the discharge that friction would take.
    stiffness: L,
    /// Whether that is mild in every lane, as it nearly always is.
    is_mild: bool,
}

impl<L: Lanes> Drag<L> {
    #[inline(always)]
    pub fn new(friction: Friction, order: usize, middle: [L; 2]) -> Self {
        let zero = middle[0].constant(0.0);
        Self { friction, order, middle, q: zero, stiffness: zero, is_mild: false }
    }

    #[inline(always)]
    fn if_mild(&self, then: L, otherwise: L) -> L {
        if self.is_mild {
            then
        } else {
            self.stiffness.if_less(then.constant(MILD), then, otherwise)
        }
    }

    /// What friction takes in a unit of time at a nearby state, by the series of `k` in the depth.
    #[inline(always)]
    fn loss<const N: usize>(&self, u: Vector<L, N>) -> L {
        let ([k, inverse], power) = (self.middle, self.friction.power);
        let rise = u.0[0].fused(inverse, k.constant(-1.0));
        let slope = rise.fused(k.constant(0.5 * power * (power + 1.0)), k.constant(-power));
        let series = rise.fused(slope, k.constant(1.0));
        (k * series) * (u.0[1] * self.friction.factor(u.0[1]))
    }

    /// The second derivatives of the loss along two changes, summed, over twice the resistance.
    #[inline(always)]
    fn curvature<const N: usize>(&self, [a, b]: [Vector<L, N>; 2]) -> L {
        let (power, q, inverse) = (self.friction.power, self.q, self.middle[1]);
        let [depths, mixed] = each!(i in 2 => a.0[0].fused(a.0[i], b.0[0] * b.0[i]));
        let velocity = q * inverse;
        let rising = depths * velocity * (0.5 * power * (power + 1.0));
        if self.friction.is_quadratic {
            let discharges = a.0[1].fused(a.0[1], b.0[1] * b.0[1]);
            let even = mixed.fused(q.constant(-2.0 * power), rising).fused(velocity, discharges);
            q.if_less(q.constant(0.0), -even, even)
        } else {
            mixed.fused(q.constant(-power), rising) * inverse
        }
    }

    /// The resistance, and at order 3 the mean loss over the cell and the step. That is infinite unless it is mild.
    #[inline(always)]
    pub fn summary<const N: usize, const THIRD: bool>(
        &self,
        polynomial: &Polynomial<L, N, THIRD>,
    ) -> [L; 2] {
        let mut sum = self.q.constant(0.0);
        if THIRD && self.order == 3 {
            let (mean, slopes) = polynomial.mean_and_slopes();
            sum = self.curvature(slopes).fused(self.middle[0] * (1.0 / 12.0), self.loss(mean));
            sum = self.if_mild(sum, sum.constant(f64::INFINITY));
        }
        [self.middle[0], sum]
    }
}

impl<L: Lanes, const N: usize> Push<L, N> for Drag<L> {
    #[inline(always)]
    fn rate(&mut self, u: Vector<L, N>, mut drift: Vector<L, N>) -> Vector<L, N> {
        (self.q, drift.0[0]) = (u.0[1], drift.0[0] + self.friction.rain);
        let (k, change) = (self.middle[0], drift.0[1]);
        let share = k * self.friction.factor(self.q);
        // A flow that starts from rest meets its friction only within the step.
        let later = k.constant(if self.friction.is_quadratic { 0.5 } else { 0.0 });
        self.stiffness = (k * later).fused(change.abs(), share);
        self.is_mild = self.stiffness.less_bits(k.constant(MILD)).count_ones() as usize == L::WIDTH;
        drift.0[1] = share.fused(-self.q, change);
        if !self.is_mild {
            drift.0[1] =
                drift.0[1] / ((self.stiffness + -MILD).larger(k.constant(0.0)) * 0.5 + 1.0);
        }
        if self.order == 3 {
            drift.0[1] = self.if_mild(change - self.loss(u), drift.0[1]);
        }
        drift
    }

    #[inline(always)]
    fn bend(&self, mut bend: Vector<L, N>, du: Vector<L, N>, _: bool) -> Vector<L, N> {
        let ([k, inverse], friction) = (self.middle, self.friction);
        let degree = if friction.is_quadratic { 2.0 } else { 1.0 };
        let share = k * friction.factor(self.q);
        let change = (self.q * inverse * friction.power).fused(du.0[0], du.0[1] * -degree);
        bend.0[1] = share.fused(change, bend.0[1]);
        for i in 0..2 {
            bend.0[i] = self.if_mild(bend.0[i], k.constant(0.0));
        }
        bend
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_cube_root_has_all_its_digits() {
        crate::seeded_quickcheck(law as fn(u16, i8) -> bool);
    }

    fn law(digits: u16, decade: i8) -> bool {
        let x = (1.0 + f64::from(digits)) * 10_f64.powi(i32::from(decade));
        (over_cube_root(1.0, x) * x.cbrt() - 1.0).abs() <= 3.0 * f64::EPSILON
    }
}
