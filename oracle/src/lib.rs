#![doc = include_str!("../README.md")]

mod certificate;
mod classical;
mod curves;
mod fan;
mod model;
mod modified;
mod refusal;
mod root;
mod solution;
mod state;
mod two_layer;
mod wave;

pub use certificate::{Certificate, Flaw};
pub use curves::CurvePoint;
pub use model::{Equations, Model, Path};
pub use refusal::Refusal;
pub use solution::Solution;
pub use state::State;
pub use wave::{Wave, WaveKind};
