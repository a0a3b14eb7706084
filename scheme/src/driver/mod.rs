//! The time loop, with its ends, its stopping criteria and its conservation balance.

pub(super) mod balance;
mod driving;
pub(super) mod ends;
pub(super) mod evolution;
pub mod routines;
mod schedule;
pub(super) mod stopping;
