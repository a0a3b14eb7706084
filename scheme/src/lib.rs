//! The MOOD, DR and DR.MOOD methods. Use them through the `drmood` crate, which exports the stable part.
//!
//! A step sweeps the mesh with a high-order predictor and a detector, in vector lanes. The marked
//! regions are then done again at first order, with their shocks and contacts held sharp inside cells.
//!
//! Each folder uses only those before it: `real`, `grid`, `mood` with `source`, `reconstruction`, `tracking`, `interface`,
//! `terrain`, `step`, `driver`, and then `systems` and `typed`.

mod block_step;
mod compiled;
mod convexity;
mod counters;
mod driver;
mod edge_flux;
mod error;
mod fluctuation;
mod grid;
mod interface;
mod mood;
mod numerics;
mod physics;
mod real;
mod reconstruction;
mod scales;
mod settings;
mod solver;
mod source;
mod step;
mod sum;
mod system;
mod systems;
mod terrain;
#[cfg(test)]
mod tests;
mod tracking;
mod typed;

pub use counters::Counters;
pub use driver::ends::End;
pub use error::{SolveError, Trouble};
pub use grid::mesh::{Boundary, Mesh};
pub use physics::{Conserved, Waves};
pub use real::Real;
use real::State;
pub use settings::{Detector, Fluctuation, Marking, Method, Settings};
pub use solver::Solver;
pub use system::System;
pub use systems::{ModifiedShallowWater, ShallowWater, ShallowWaterWithBed, TwoLayer};

/// What the `drmood` crate needs besides. It may change with any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::compiled::matrix_times;
    pub use crate::grid::block::BLOCK;
    pub use crate::numerics::{Condition, Numerics, Run, Start, numerics_of};
    pub use crate::real::{Vector, padded};
    pub use crate::reconstruction::shock::place_jump;
    pub use crate::settings::{highest_order, validate};
    pub use crate::source::{Friction, Source};
    pub use crate::sum::Sum;
    pub use crate::typed::{Analysis, probes, samples};
}

/// Checks a small law on a fixed sequence of inputs.
#[cfg(test)]
fn seeded_quickcheck(law: impl quickcheck::Testable) {
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(100, 1))
        .tests(2000)
        .quickcheck(law);
}
