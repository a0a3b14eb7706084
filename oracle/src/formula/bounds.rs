//! Interval arithmetic: all the values that a formula takes while its inputs range over a box.

use super::{Function, Number};
use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A root, logarithm or quotient is smooth while its argument changes by at most this factor.
const SMOOTH_RATIO: f64 = 4.0;
/// Beyond this argument an exponential is lost beside 1, or 1 beside it.
const SATURATED: f64 = 80.0;

/// The least and the largest value of a formula over a box, and what samples of it could miss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// No value is smaller.
    pub low: f64,
    /// No value is larger.
    pub high: f64,
    /// Whether a choice, as in `abs` or `max`, may go both ways inside the box.
    pub may_kink: bool,
    /// Whether some function's argument ranges too widely for the function to be nearly a polynomial.
    pub is_unresolved: bool,
}

impl Bounds {
    /// The numbers between two others.
    pub fn between(a: f64, b: f64) -> Self {
        Self { low: a.min(b), high: a.max(b), may_kink: false, is_unresolved: false }
    }

    fn spanning(values: [f64; 4]) -> Self {
        let [low, high] = [f64::min, f64::max].map(|pick| values.into_iter().fold(f64::NAN, pick));
        Self::between(low, high)
    }

    /// The same range, with the warnings of another too.
    fn after(self, other: Self) -> Self {
        Self {
            may_kink: self.may_kink || other.may_kink,
            is_unresolved: self.is_unresolved || other.is_unresolved,
            ..self
        }
    }

    fn including(self, value: f64, is_included: bool) -> Self {
        match is_included {
            true => Self { low: self.low.min(value), high: self.high.max(value), ..self },
            false => self,
        }
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    /// Whether it holds `first` plus a multiple of `period`.
    fn meets(self, first: f64, period: f64) -> bool {
        ((self.low - first) / period).ceil() <= (self.high - first) / period
    }

    /// Whether it comes near zero for its width. A range that is not a number does not.
    fn nears_zero(self) -> bool {
        let nearest = if self.has_zero() { 0.0 } else { self.low.abs().min(self.high.abs()) };
        self.high - self.low > (SMOOTH_RATIO - 1.0) * nearest && nearest < SATURATED.exp()
    }
}

impl Add for Bounds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { low: self.low + other.low, high: self.high + other.high, ..self }.after(other)
    }
}

impl Neg for Bounds {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}

impl Sub for Bounds {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Bounds {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (a, b) = (self, other);
        Self::spanning([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high])
            .after(a)
            .after(b)
    }
}

impl Div for Bounds {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let (a, b) = (self, other);
        let range = match b.has_zero() {
            true => Self::between(f64::NEG_INFINITY, f64::INFINITY),
            false => {
                Self::spanning([a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high])
            }
        };
        Self { is_unresolved: b.nears_zero(), ..range }.after(a).after(b)
    }
}

impl Number for Bounds {
    fn constant(self, value: f64) -> Self {
        Self::between(value, value)
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self.high < other.low {
            then
        } else if !(self.low < other.high) {
            otherwise
        } else {
            let both = Self::spanning([then.low, then.high, otherwise.low, otherwise.high]);
            [self, other, then, otherwise]
                .into_iter()
                .fold(Self { may_kink: true, ..both }, Self::after)
        }
    }

    fn apply(self, function: Function) -> Self {
        let ends = Self::between(self.low.apply(function), self.high.apply(function));
        let is_wide = self.high - self.low > 1.0;
        let grows = is_wide && self.low < SATURATED && self.high > -SATURATED;
        let wave = |crest: f64| {
            ends.including(1.0, self.meets(crest, TAU)).including(-1.0, self.meets(crest + PI, TAU))
        };
        let (range, is_unresolved) = match function {
            Function::Exp | Function::Sinh | Function::Tanh => (ends, grows),
            Function::Cosh => (ends.including(1.0, self.has_zero()), grows),
            Function::Sin => (wave(FRAC_PI_2), is_wide),
            Function::Cos => (wave(0.0), is_wide),
            Function::Tan => (self.apply(Function::Sin) / self.apply(Function::Cos), false),
            Function::Atan => (ends, is_wide && self.nears_zero()),
            Function::Sqrt | Function::Ln | Function::Power(_) => {
                let ends = ends.including(0.0.apply(function), self.has_zero());
                (ends, self.nears_zero() && !ends.low.is_nan())
            }
        };
        Self { is_unresolved: is_unresolved || range.is_unresolved, ..range }.after(self)
    }

    fn power(self, exponent: Self) -> Self {
        (exponent * self.apply(Function::Ln)).apply(Function::Exp)
    }
}
