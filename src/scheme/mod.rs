//! The MOOD, DR and DR.MOOD methods. They know nothing of files or cases.
//!
//! A step sweeps the mesh with a high-order predictor and a detector, in vector lanes. The marked
//! regions are then done again at first order, with their shocks and contacts held sharp inside cells.
//!
//! Each folder uses only those before it: `grid`, `mood`, `reconstruction`, `tracking`, `terrain`, `step`, `driver`.

mod convexity;
mod counters;
mod driver;
mod error;
mod fluctuation;
mod grid;
mod mood;
mod reconstruction;
mod scales;
mod settings;
mod state;
mod step;
mod sum;
mod terrain;
#[cfg(test)]
mod tests;
mod tracking;

pub use convexity::Detail;
pub use counters::Counters;
pub use driver::ends::End;
pub use driver::solver::Solver;
pub use error::{SolveError, Trouble};
pub use grid::mesh::{Boundary, Mesh};
pub(crate) use mood::predictor::apply_matrix;
pub use reconstruction::shock::place_jump;
pub use settings::{Detector, Fluctuation, Marking, Method, Settings};
use state::State;
pub(crate) use sum::Sum;
pub use terrain::godunov::Water;
