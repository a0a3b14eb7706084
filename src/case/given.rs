//! A solution that a case gives for itself.

use super::formulas::Formulas;
use super::{Initial, Table};
use crate::systems::Instance;
use drmood_oracle::State;
use std::sync::Arc;

/// The reference that a case asks for.
#[derive(Clone, Debug)]
pub(crate) enum Stated {
    Formulas(Box<Given>),
    /// The steady flow that its ends hold.
    Steady,
    File(Arc<Table>),
}

/// Formulas in `x` and `t`.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub(super) formulas: Formulas,
    /// The data, which give the fixed unknowns.
    pub(super) initial: Initial,
    pub system: Instance,
    pub time: f64,
    pub domain: [f64; 2],
    pub scales: State,
}

impl Given {
    pub fn at(&self, x: f64, t: f64) -> State {
        let known = if self.formulas.uses_known() {
            self.initial.at(x)
        } else {
            State::zeros(self.scales.len())
        };
        self.formulas.at(x, t, &known)
    }

    /// The place at this share of the domain.
    pub fn place(&self, share: f64) -> f64 {
        self.domain[0] + share * (self.domain[1] - self.domain[0])
    }
}
