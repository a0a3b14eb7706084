//! A state of any of the systems, stored inline.

use std::fmt;
use std::ops::Deref;

const MOST_UNKNOWNS: usize = 4;

/// `[h, q]` or `[h1, q1, h2, q2]`. It dereferences to a slice.
#[derive(Clone, Copy, PartialEq)]
pub struct State {
    values: [f64; MOST_UNKNOWNS],
    len: usize,
}

impl State {
    /// The state with these components, or `None` if there are more than four.
    pub fn new(components: &[f64]) -> Option<Self> {
        (components.len() <= MOST_UNKNOWNS)
            .then(|| Self::from_fn(components.len(), |i| components[i]))
    }

    pub(crate) fn from_fn(len: usize, component: impl Fn(usize) -> f64) -> Self {
        let values = std::array::from_fn(|i| if i < len { component(i) } else { 0.0 });
        Self { values, len }
    }

    /// The same flow seen in a mirror: discharges change sign.
    pub(crate) fn mirrored(&self) -> Self {
        Self::from_fn(self.len, |i| if i % 2 == 1 { -self[i] } else { self[i] })
    }

    /// `self + factor * other`.
    pub(crate) fn plus(&self, factor: f64, other: &Self) -> Self {
        Self::from_fn(self.len, |i| self[i] + factor * other[i])
    }

    pub(crate) fn times(&self, factor: f64) -> Self {
        Self::from_fn(self.len, |i| factor * self[i])
    }
}

impl From<[f64; 2]> for State {
    fn from(components: [f64; 2]) -> Self {
        Self::from_fn(2, |i| components[i])
    }
}

impl From<[f64; 4]> for State {
    fn from(values: [f64; 4]) -> Self {
        Self { values, len: 4 }
    }
}

impl Deref for State {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.values[..self.len]
    }
}

impl fmt::Debug for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(formatter)
    }
}
