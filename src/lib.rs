//! A verification suite and shock-exact solver for nonconservative hyperbolic systems.
//!
//! - A [`Probe`] generates problems for your solver, and finds the smallest on which it is wrong.
//! - A [`Case`] gives its true solution and ours, each as a [`Profile`], and judges yours in a [`Report`].
//! - [`oracle`] gives certified exact Riemann solutions.
//! - [`Solver`] runs the MOOD, DR and DR.MOOD methods on any [`System`].
//! - [`OwnSystem`] gives a system of yours exact solutions, cases and the command line.
//! - `harness` turns cases and properties into trials for `cargo test`, for our solver or yours.
//!
//! The methods are those of E. Pimentel-García, M. J. Castro, C. Chalons and C. Parés, *High-order
//! in-cell discontinuous reconstruction path-conservative methods for nonconservative hyperbolic
//! systems: DR.MOOD generalization*, arXiv:2407.02931, which these pages call the paper.

// The command line is the only user of some of the case and report code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod binding;
mod case;
#[cfg(feature = "cli")]
mod cleanup;
#[cfg(feature = "cli")]
pub mod cli;
mod curve;
mod error;
#[doc(hidden)]
pub mod fuzzing;
#[cfg(feature = "harness")]
pub mod harness;
mod input;
mod interrupt;
mod judge;
mod probe;
mod profile;
mod quadrature;
mod reference;
mod report;
mod shock_curves;
mod simulation;
mod source;
mod systems;
mod text;
mod verify;

pub use api::{Column, Demands, Evidence, MeshErrors, Profile, Report};
pub use case::{Case, model_from_yaml};
pub use drmood_oracle as oracle;
pub use drmood_scheme::{
    Boundary, Conserved, Counters, Detector, End, Fluctuation, Marking, Mesh, Method,
    ModifiedShallowWater, Real, Settings, ShallowWater, ShallowWaterWithBed, SolveError, Solver,
    System, Trouble, TwoLayer, Waves,
};
pub use error::{Error, Stop};
pub use input::{Direction, Hints, Places};
pub use judge::{Cause, Standing, Verdict};
pub use probe::{Findings, Probe, Property};
pub use reference::Sampling;
pub use systems::OwnSystem;
pub use text::code::Language;
