//! Fronts: the jumps that a marked cell holds, and remembers from step to step.
//!
//! A Riemann problem is solved as a *chain*: elementary waves from left to right, each of them a jump of one
//! family. Each file uses only those before it: `budget`, `profiles`, `chain`, `riemann`, `liu`, `mending`,
//! `continuation`, `parting`, `flux`, `front`, `volumes`.

pub(super) mod budget;
pub(super) mod chain;
mod continuation;
mod flux;
pub(super) mod front;
mod liu;
mod mending;
mod parting;
pub(super) mod profiles;
pub(super) mod riemann;
pub(super) mod volumes;
