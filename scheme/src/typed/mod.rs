//! The scheme for a system that is typed as formulas.
//!
//! `analysis` finds what the formulas conserve, `coupling` finds which unknowns act on which, and `programs`
//! compiles the terms that the scheme needs.
//! `kernel` runs those on single states. For the sweep, `trace` records the predictor's own formulas on
//! them as one program, which runs on many cells at a time. `machine` runs both kinds.

mod analysis;
mod coupling;
mod iteration;
mod kernel;
mod machine;
mod probes;
mod programs;
mod recent;
mod roe;
mod roots;
mod stage;
mod sweep;
mod terms;
mod trace;

pub use analysis::Analysis;
pub(crate) use machine::Routine;
pub use probes::{probes, samples};
