//! Shocks as the travelling waves of `u_t + A(u) u_x = ε (R(u) u_x)_x`.
//!
//! The *profile* of a shock of speed `σ` solves `(R v')' = (A(v) - σ) v'`, and tends to the shock's states on
//! its two sides. `matrices` has the equations near a state, `collocation` solves for one profile, and
//! `profile` follows it to other states and strengths. `damping` says whether `R` is a viscosity at all, and
//! `models` gives a model one.
//!
//! This module serves the `drmood` crates, and is not part of the stable interface.

mod collocation;
mod damping;
mod matrices;
mod models;
mod profile;

pub use collocation::{Accuracy, Measure, Profile};
pub use profile::{Lack, Station, WEAKEST};
