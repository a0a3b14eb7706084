//! A state with arithmetic, so that the scheme's formulas read as they are printed.

use super::{Lanes, Real, operator};

/// An array from a formula in its index. Unlike `array::from_fn` it needs no closure, which would
/// keep vector instructions from being inlined.
macro_rules! each {
    ($index:ident in $len:expr => $value:expr) => {{
        let $index = 0;
        let mut values = [$value; $len];
        for $index in 1..$len {
            values[$index] = $value;
        }
        values
    }};
}
pub(crate) use each;

/// The first `N` of some numbers, and zeros where they run out.
pub fn padded<const N: usize>(values: &[f64]) -> [f64; N] {
    std::array::from_fn(|i| values.get(i).copied().unwrap_or(0.0))
}

/// One number for each unknown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector<R, const N: usize>(pub [R; N]);

pub(crate) type State<const N: usize> = Vector<f64, N>;

/// A vector of `R` from a formula in its index. Only lanes need the loop copied into each use, which is slow to compile.
macro_rules! by_component {
    ($i:ident => $value:expr) => {
        match R::HAS_LANES {
            true => Vector(each!($i in N => $value)),
            false => Vector::from_fn(|$i| $value),
        }
    };
}

operator!([R: Real, const N: usize] Add::add(a: Vector<R, N>, b: Vector<R, N>) => {
    by_component!(i => a.0[i] + b.0[i])
});
operator!([R: Real, const N: usize] Sub::sub(a: Vector<R, N>, b: Vector<R, N>) => {
    by_component!(i => a.0[i] - b.0[i])
});
operator!([R: Real, const N: usize] Mul::mul(a: Vector<R, N>, b: f64) => {
    by_component!(i => a.0[i] * b)
});

impl<R: Real, const N: usize> Vector<R, N> {
    #[inline]
    fn from_fn(component: impl Fn(usize) -> R) -> Self {
        Self(each!(i in N => component(i)))
    }

    /// Each component times a number.
    #[inline(always)]
    pub fn times(self, factor: R) -> Self {
        by_component!(i => self.0[i] * factor)
    }

    /// The sum of the components' sizes, each times its weight.
    #[inline(always)]
    pub fn size(self, weights: &[f64; N]) -> R {
        let mut sum = self.0[0].abs() * weights[0];
        for i in 1..N {
            sum = sum + self.0[i].abs() * weights[i];
        }
        sum
    }
}

#[allow(private_bounds, reason = "these methods are private too")]
impl<L: Lanes, const N: usize> Vector<L, N> {
    #[inline(always)]
    pub(crate) fn load<const LEN: usize>(zero: L, columns: &[[f64; LEN]; N], at: usize) -> Self {
        Self(each!(i in N => zero.load(&columns[i], at)))
    }

    #[inline(always)]
    pub(crate) fn store<const LEN: usize>(self, columns: &mut [[f64; LEN]; N], at: usize) {
        for i in 0..N {
            self.0[i].store(&mut columns[i], at);
        }
    }
}

impl<const N: usize> Vector<f64, N> {
    /// No change of state.
    pub const ZERO: Self = Self([0.0; N]);

    /// The change of one unknown by 1.
    pub fn unit(unknown: usize) -> Self {
        Self(std::array::from_fn(|i| f64::from(i == unknown)))
    }

    /// The sum of the components, each times its weight.
    pub fn dot(self, weights: &[f64; N]) -> f64 {
        (0..N).map(|i| self.0[i] * weights[i]).sum()
    }

    /// The Euclidean length.
    pub fn norm(self) -> f64 {
        self.dot(&self.0).sqrt()
    }

    /// The vector of length 1 in its direction.
    pub fn normalised(self) -> Self {
        let norm = self.norm();
        Self(self.0.map(|value| value / norm))
    }

    /// Whether no component is infinite or NaN.
    pub fn is_finite(self) -> bool {
        self.0.iter().all(|value| value.is_finite())
    }
}
