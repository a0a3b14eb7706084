//! One smooth piece of a formula that has kinks, carried on beyond its borders.

use super::{Function, Number};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A value for which every choice, as in `abs` or `max`, is made as at a reference point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frozen {
    pub value: f64,
    reference: f64,
    /// How much the value can change when each input changes by its own size.
    size: f64,
    /// How far inside the reference's piece the inputs lie, in their sizes. It is negative outside.
    pub margin: f64,
}

impl Frozen {
    pub fn new(value: f64, reference: f64, size: f64) -> Self {
        Self { value, reference, size, margin: 1.0 }
    }
}

macro_rules! rule {
    ($name:ident::$method:ident($a:ident, $b:ident) => $size:expr) => {
        impl $name for Frozen {
            type Output = Self;

            #[allow(clippy::suspicious_arithmetic_impl, reason = "sizes add where values subtract")]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                Self {
                    value: $a.value.$method($b.value),
                    reference: $a.reference.$method($b.reference),
                    size: $size,
                    margin: $a.margin.min($b.margin),
                }
            }
        }
    };
}

rule!(Add::add(a, b) => a.size + b.size);
rule!(Sub::sub(a, b) => a.size + b.size);
rule!(Mul::mul(a, b) => a.size * b.value.abs() + b.size * a.value.abs());
rule!(Div::div(a, b) => (a.size + b.size * (a.value / b.value).abs()) / b.value.abs());

impl Neg for Frozen {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, reference: -self.reference, ..self }
    }
}

impl Number for Frozen {
    fn constant(self, value: f64) -> Self {
        Self::new(value, value, 0.0)
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        let (chosen, sign) =
            if self.reference < other.reference { (then, 1.0) } else { (otherwise, -1.0) };
        let size = self.size + other.size + self.value.abs() + other.value.abs();
        // A comparison with infinity or NaN has no border, and `min` passes over the NaN that it gives.
        let own = sign * (other.value - self.value) / size;
        Self { margin: chosen.margin.min(self.margin).min(other.margin).min(own), ..chosen }
    }

    fn apply(self, function: Function) -> Self {
        // The piece of `max(u, 0)^1.5` is carried on to negative `u` by reflection.
        let is_root = matches!(function, Function::Sqrt | Function::Power(_));
        let x = if is_root && self.reference > 0.0 { self.value.abs() } else { self.value };
        let value = x.apply(function);
        let moved = (function.slope(x, value) * self.size).abs();
        // A root is infinitely steep at zero, and still changes little.
        let size =
            if is_root { moved.min((x.abs() + self.size).apply(function).abs()) } else { moved };
        Self { value, reference: self.reference.apply(function), size, ..self }
    }

    fn power(self, exponent: Self) -> Self {
        let value = self.value.powf(exponent.value);
        let growth = (exponent * self.apply(Function::Ln)).size;
        let reference = self.reference.powf(exponent.reference);
        Self { value, reference, size: value * growth, margin: self.margin.min(exponent.margin) }
    }
}
