//! What a formula can be evaluated on.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// This is added to a root before it divides, so that `u*sqrt(u)` has the slope 0 at 0, and not NaN.
/// A root on its own then has a slope of about 1e100 there, which is refused as an infinite speed.
const LEAST_ROOT: f64 = 1e-100;

/// A smooth function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "they are the functions of these names")]
pub enum Function {
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    /// With the bits of a constant exponent.
    Power(u64),
}

impl Function {
    /// Its derivative at `x`, where it has this `value`.
    #[inline(always)]
    pub fn slope<T: Number>(self, x: T, value: T) -> T {
        let one = x.constant(1.0);
        match self {
            Self::Sqrt => x.constant(0.5) / (value + x.constant(LEAST_ROOT)),
            Self::Exp => value,
            Self::Ln => one / x,
            Self::Sin => x.apply(Self::Cos),
            Self::Cos => -x.apply(Self::Sin),
            Self::Tan => one + value * value,
            Self::Atan => one / (one + x * x),
            Self::Sinh => x.apply(Self::Cosh),
            Self::Cosh => x.apply(Self::Sinh),
            Self::Tanh => one - value * value,
            Self::Power(bits) => {
                let exponent = f64::from_bits(bits);
                x.apply(Self::Power((exponent - 1.0).to_bits())).scaled(exponent)
            }
        }
    }
}

/// A scalar, a set of vector lanes, a number with a derivative, or an expression.
pub trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// `value` as a number of the same sort as `self`.
    fn constant(self, value: f64) -> Self;

    /// `then` where `self < other`, and `otherwise` elsewhere, NaN included.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;

    /// The function's value here.
    fn apply(self, function: Function) -> Self;

    /// `self` to the power of `exponent`.
    fn power(self, exponent: Self) -> Self;

    /// `self` times a constant.
    #[inline(always)]
    fn scaled(self, factor: f64) -> Self {
        self * self.constant(factor)
    }
}

impl Number for f64 {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self < other { then } else { otherwise }
    }

    #[inline]
    fn apply(self, function: Function) -> Self {
        match function {
            Function::Sqrt => self.sqrt(),
            Function::Exp => self.exp(),
            Function::Ln => self.ln(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => self.tan(),
            Function::Atan => self.atan(),
            Function::Sinh => self.sinh(),
            Function::Cosh => self.cosh(),
            Function::Tanh => self.tanh(),
            Function::Power(bits) => self.powf(f64::from_bits(bits)),
        }
    }

    #[inline]
    fn power(self, exponent: Self) -> Self {
        self.powf(exponent)
    }
}

/// A value and its derivative in one direction. Made of expressions, it differentiates them.
#[derive(Clone, Copy, Debug)]
pub struct Tangent<T>(pub T, pub T);

macro_rules! rule {
    ($name:ident::$method:ident($a:pat, $b:pat) => $body:expr) => {
        impl<T: Number> $name for Tangent<T> {
            type Output = Self;

            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    };
}

rule!(Add::add(a, b) => Tangent(a.0 + b.0, a.1 + b.1));
rule!(Sub::sub(a, b) => Tangent(a.0 - b.0, a.1 - b.1));
rule!(Mul::mul(a, b) => Tangent(a.0 * b.0, a.1 * b.0 + a.0 * b.1));
rule!(Div::div(a, b) => Tangent(a.0 / b.0, (a.1 - a.0 / b.0 * b.1) / b.0));

impl<T: Number> Neg for Tangent<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl<T: Number> Number for Tangent<T> {
    fn constant(self, value: f64) -> Self {
        Self(self.0.constant(value), self.0.constant(0.0))
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        let choose = |then, otherwise| self.0.if_less(other.0, then, otherwise);
        Self(choose(then.0, otherwise.0), choose(then.1, otherwise.1))
    }

    fn apply(self, function: Function) -> Self {
        let value = self.0.apply(function);
        Self(value, function.slope(self.0, value) * self.1)
    }

    fn power(self, exponent: Self) -> Self {
        let value = self.0.power(exponent.0);
        Self(
            value,
            value * (exponent.1 * self.0.apply(Function::Ln) + exponent.0 * self.1 / self.0),
        )
    }
}
