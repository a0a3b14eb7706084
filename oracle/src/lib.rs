#![doc = include_str!("../README.md")]

mod certificate;
mod curves;
mod definition;
mod equations;
mod fan;
#[cfg(test)]
mod fixtures;
mod flaw;
#[doc(hidden)]
pub mod formula;
mod general;
mod model;
#[doc(hidden)]
pub mod numerics;
mod pieces;
mod refusal;
mod riemann;
mod sizes;
mod solution;
mod solve;
mod solver;
mod state;
mod step;
mod systems;
mod unknowns;
#[doc(hidden)]
pub mod viscous;
mod wave;

pub use definition::Definition;
pub use equations::{Equations, Path, StepLaw};
pub use flaw::{Certificate, Flaw};
pub use general::General;
pub use model::Model;
pub use refusal::Refusal;
pub use solution::Solution;
pub use state::State;
pub use wave::{CurvePoint, Wave, WaveKind};
