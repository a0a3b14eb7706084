//! From results and a reference to evidence, and from evidence to a verdict and its cause.

mod balance;
mod cause;
mod comparison;
mod constants;
mod contacts;
mod errors;
mod evidence;
mod habits;
mod misreading;
mod reflections;
mod residual;
mod rivals;
mod sensitivity;
mod shocks;
mod sides;
mod signal;
mod study;
mod variants;
mod verdict;

pub use cause::Cause;
pub(crate) use errors::Measured;
pub(crate) use misreading::study_of_readings;
pub(crate) use sensitivity::Sensitivity;
pub(crate) use shocks::ShockReport;
pub use signal::Standing;
pub(crate) use signal::{Signal, Subject};
pub(crate) use study::Study;
pub use verdict::Verdict;
