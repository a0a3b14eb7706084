//! Numbers that let a formula be written once for scalars, vector lanes and derivatives.

mod dual;
mod lanes;
mod lifted;
mod matrix;
mod several;
mod vector;

pub(crate) use dual::{jacobian, moving, slopes};
pub(crate) use lanes::{Lanes, in_lanes, vector_zero};
pub(crate) use lifted::Lifted;
pub(crate) use matrix::Matrix;
pub(crate) use several::Several;
pub(crate) use vector::{State, each};
pub use vector::{Vector, padded};

use drmood_oracle::formula::Function;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub(crate) mod sealed {
    use drmood_oracle::formula::Function;

    /// What the scheme needs of a number besides. None takes `self`, so none can shadow a user's method.
    pub trait Sealed: Sized {
        /// Whether it needs vector instructions, so that all its arithmetic must be inlined into a kernel.
        const HAS_LANES: bool = false;

        fn function_of(number: Self, function: Function) -> Self;

        fn power_of(base: Self, exponent: Self) -> Self;
    }
}

/// An `f64`, several of them in vector lanes, or one that carries a derivative.
///
/// Mark functions that are generic over it `#[inline(always)]`, and use loops rather than
/// closures in them: vector instructions are used only in code that is inlined into the sweep.
pub trait Real:
    sealed::Sealed
    + Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// `value` as a number of the same sort as `self`.
    fn constant(self, value: f64) -> Self;

    /// The square root; NaN for a negative number.
    fn sqrt(self) -> Self;

    /// The absolute value.
    fn abs(self) -> Self;

    /// `then` where `self < other`, and `otherwise` elsewhere, NaN included.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;

    /// Whether `self < other` in any lane.
    fn any_less(self, other: Self) -> bool;

    /// `1 / self`.
    #[inline(always)]
    fn recip(self) -> Self {
        self.constant(1.0) / self
    }

    /// The larger of the two; `other` if either is NaN.
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        other.if_less(self, self, other)
    }

    /// The smaller of the two; `other` if either is NaN.
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        self.if_less(other, self, other)
    }
}

impl sealed::Sealed for f64 {
    #[inline(always)]
    fn function_of(number: Self, function: Function) -> Self {
        drmood_oracle::formula::Number::apply(number, function)
    }

    #[inline(always)]
    fn power_of(base: Self, exponent: Self) -> Self {
        base.powf(exponent)
    }
}

impl Real for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self < other { then } else { otherwise }
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self < other
    }
}

/// Implements one binary operator from its formula.
macro_rules! operator {
    ([$($generics:tt)*] $name:ident::$method:ident($a:ident: $left:ty, $b:ident: $right:ty) => $body:expr) => {
        impl<$($generics)*> std::ops::$name<$right> for $left {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
pub(crate) use operator;
