//! Whole solves, which need the optimised scheme.

mod burgers;
#[path = "../../src/tests/scalar.rs"]
mod scalar;
mod water;

use drmood_scheme::{Conserved, Real, System, Waves};
