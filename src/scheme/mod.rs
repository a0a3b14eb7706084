//! The MOOD, DR and DR.MOOD methods. They know nothing of files or cases.
//!
//! A step sweeps the mesh with a high-order predictor and a detector, in vector lanes. The marked
//! regions are then done again at first order, with each shock reconstructed inside its cell.

mod correction;
mod detector;
mod error;
mod field;
mod fluctuation;
mod front;
mod gauge;
mod hugoniot;
mod ledger;
mod lone_shock;
mod lookout;
mod mesh;
mod opening;
mod predictor;
mod redo;
mod region;
mod settings;
mod similarity;
mod solver;
mod step;
mod stepper;
mod substep;
mod sum;
mod sweep;
#[cfg(test)]
mod tests;
mod workspace;

pub use error::{SolveError, Trouble};
pub use ledger::Counters;
pub use mesh::{Boundary, Mesh};
pub use settings::{Detector, Fluctuation, Marking, Method, Settings};
pub use solver::Solver;
pub(crate) use sum::Sum;

pub use front::place_jump;
#[cfg(feature = "harness")]
pub(crate) use predictor::apply_matrix;

/// One cell's state.
type State<const N: usize> = crate::real::Vector<f64, N>;
