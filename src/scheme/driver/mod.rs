//! The time loop, with its start-up, its stopping criteria and its conservation balance.

pub(super) mod balance;
pub(super) mod similarity;
pub(super) mod solver;
pub(super) mod start_up;
pub(super) mod stopping;
