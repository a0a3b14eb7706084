//! The time loop, with its ends, its stopping criteria and its conservation balance.

pub(super) mod balance;
pub(super) mod ends;
mod schedule;
pub(super) mod solver;
pub(super) mod stopping;
