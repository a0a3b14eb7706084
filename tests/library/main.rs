//! The library, as a Rust program uses it.

mod api;
mod causes;
mod hostile;
mod internals;
mod measures;
mod planted;
mod typed;
mod units;
mod verdicts;
mod viscous;
