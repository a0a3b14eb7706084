//! A verification suite and shock-exact solver for nonconservative hyperbolic systems.

mod real;
mod scheme;
mod system;

pub use drmood_oracle as oracle;
pub use real::Real;
pub use scheme::*;
pub use system::{Conserved, ModifiedShallowWater, ShallowWater, System, TwoLayer, Waves};

/// Checks a small law on a fixed sequence of inputs.
#[cfg(test)]
fn seeded_quickcheck(law: impl quickcheck::Testable) {
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(100, 1))
        .tests(2000)
        .quickcheck(law);
}
