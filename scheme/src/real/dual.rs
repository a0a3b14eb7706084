//! Forward differentiation, from which the predictors get `A(u)` and its derivatives.
//!
//! Crates of dual numbers need constants without a context, which run-time lanes cannot give.

use super::{Lifted, Matrix, Real, State, Vector, each, operator, sealed};
use drmood_oracle::formula::Function;

#[derive(Clone, Copy)]
pub(crate) struct Dual<R> {
    pub value: R,
    pub slope: R,
}

#[inline(always)]
fn dual<R>(value: R, slope: R) -> Dual<R> {
    Dual { value, slope }
}

/// A vector that changes at these rates.
#[inline(always)]
pub(crate) fn moving<R: Real, const N: usize>(
    value: Vector<R, N>,
    slope: Vector<R, N>,
) -> Vector<Dual<R>, N> {
    Vector(each!(i in N => dual(value.0[i], slope.0[i])))
}

/// The rates at which a vector changes.
#[inline(always)]
pub(crate) fn slopes<R: Real, const N: usize>(vector: Vector<Dual<R>, N>) -> Vector<R, N> {
    Vector(each!(i in N => vector.0[i].slope))
}

/// A function's derivative at a state.
#[inline(always)]
pub(crate) fn jacobian<const N: usize>(
    at: State<N>,
    function: impl Fn([Dual<f64>; N]) -> [Dual<f64>; N],
) -> Matrix<N> {
    Matrix(each!(j in N => slopes(Vector(function(moving(at, State::unit(j)).0)))))
}

operator!([R: Real] Add::add(a: Dual<R>, b: Dual<R>) => dual(a.value + b.value, a.slope + b.slope));
operator!([R: Real] Sub::sub(a: Dual<R>, b: Dual<R>) => dual(a.value - b.value, a.slope - b.slope));
operator!([R: Real] Add::add(a: Dual<R>, b: f64) => dual(a.value + b, a.slope));
operator!([R: Real] Mul::mul(a: Dual<R>, b: f64) => dual(a.value * b, a.slope * b));
operator!([R: Real] Mul::mul(a: Dual<R>, b: Dual<R>) => {
    dual(a.value * b.value, a.slope * b.value + a.value * b.slope)
});
operator!([R: Real] Div::div(a: Dual<R>, b: Dual<R>) => {
    let inverse = b.value.recip();
    let quotient = a.value * inverse;
    dual(quotient, (a.slope - quotient * b.slope) * inverse)
});

impl<R: Real> std::ops::Neg for Dual<R> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        dual(-self.value, -self.slope)
    }
}

impl<R: Real> sealed::Sealed for Dual<R> {
    const HAS_LANES: bool = R::HAS_LANES;

    // These are rare, and out of line they keep the interpreter of formulas small.
    #[inline(never)]
    fn function_of(number: Self, function: Function) -> Self {
        let value = R::function_of(number.value, function);
        dual(value, function.slope(Lifted(number.value), Lifted(value)).0 * number.slope)
    }

    #[inline(never)]
    fn power_of(base: Self, exponent: Self) -> Self {
        let value = R::power_of(base.value, exponent.value);
        dual(value, value * (exponent * Self::function_of(base, Function::Ln)).slope)
    }
}

impl<R: Real> Real for Dual<R> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        dual(self.value.constant(value), self.value.constant(0.0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        dual(root, self.slope * 0.5 / root)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.larger(-self)
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        dual(
            self.value.if_less(other.value, then.value, otherwise.value),
            self.value.if_less(other.value, then.slope, otherwise.slope),
        )
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.value.any_less(other.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn every_operation_has_its_derivative() {
        // At x = 4, f = |1 - x| x / (√x + 1) is 4, and f' = 7/3 - 12/36 = 2.
        let x = dual(4.0, 1.0);
        let f = (x.constant(1.0) - x).abs() * x / (x.sqrt() + 1.0);
        assert_relative_eq!(f.value, 4.0);
        assert_relative_eq!(f.slope, 2.0);
        let g = (x * 3.0 + x).smaller(f * 5.0);
        assert_eq!((g.value, g.slope), (16.0, 4.0));
        // (x² - x) / x² has the slope 1/x², and no slope on the way is 0 or 1.
        let square = x * x;
        let k = -((square - x) / square);
        assert_eq!((k.value, k.slope, (square * 4.0).sqrt().slope), (-0.75, -0.0625, 2.0));
        assert!(f.any_less(g) && !g.any_less(f));
    }
}
