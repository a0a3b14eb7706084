//! General numerical tools, each written once. They know no equations, so a solve, its certificate
//! and the scheme may all use them.
//!
//! This module serves the `drmood` crates, and is not part of the stable interface.

pub use crate::state::{accumulate, difference, dot};

pub mod continuation;
pub mod extrapolation;
pub mod gauss;
pub mod legendre;
pub mod linear;
pub mod newton;
pub mod root;
pub mod staircase;
