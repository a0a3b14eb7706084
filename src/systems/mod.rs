//! The systems that a case can name, and all that the rest of the program knows of each.
//!
//! A built-in system is one file here, in Rust or in YAML, and one line in [`BUILT_IN`].

mod entry;
mod identities;
mod inverse;
mod layer;
mod modified_shallow_water;
mod own;
mod quantities;
mod shallow_water;
mod shallow_water_with_bed;
mod two_layer;
mod typed;
mod viscosity;
mod written;

pub(crate) use drmood_scheme::internal::{Condition, Run, Start};
pub(crate) use entry::{ConservationLaw, Entry, Instance};
pub(crate) use identities::IDENTITY_TOLERANCE;
pub use own::OwnSystem;
pub(crate) use quantities::{Quantities, Quantity};
pub(crate) use shallow_water_with_bed::BEDS;
pub(crate) use typed::{NO_GAS_CONSTANT, TEMPERATURES, TypedText, explain};
pub(crate) use viscosity::{Viscosity, ViscosityText, blamed};
pub(crate) use written::{Symbols, Written};

use crate::text::names::choose;
use std::sync::{Arc, LazyLock};

static BUILT_IN: LazyLock<Vec<Arc<Entry>>> = LazyLock::new(|| {
    let entries = [
        modified_shallow_water::entry(),
        two_layer::entry(),
        shallow_water::entry(),
        shallow_water_with_bed::entry(),
        typed::gas(include_str!("euler.yaml")),
        typed::gas(include_str!("lagrangian-gas.yaml")),
        typed::built_in(include_str!("shear-shallow-water.yaml")),
        typed::built_in(include_str!("exner.yaml")),
        typed::built_in(include_str!("coupled-burgers.yaml")),
        typed::built_in(include_str!("baer-nunziato.yaml")),
        typed::built_in(include_str!("five-equation.yaml")),
        typed::built_in(include_str!("kapila.yaml")),
        typed::built_in(include_str!("duct.yaml")),
        typed::built_in(include_str!("channel.yaml")),
        typed::built_in(include_str!("blood.yaml")),
        typed::built_in(include_str!("mhd.yaml")),
        typed::built_in(include_str!("two-layer-shallow-water-with-bed.yaml")),
    ];
    entries.map(Arc::new).into()
});

/// The systems that an outside solver is put to unless it asks for others. A solver that was
/// written for these knows no more.
pub(crate) const ASSUMED_OF_SOLVERS: [&str; 3] =
    ["modified-shallow-water", "two-layer-shallow-water", "shallow-water"];

/// No program could ever register the names of so many built-in systems. The later ones give way to a
/// program's own, which may be older than they are.
const RESERVED: usize = 9;

/// The built-in systems, and then those that the program has registered.
pub(crate) fn all() -> Vec<Arc<Entry>> {
    let own = own::registered();
    let kept = BUILT_IN.iter().filter(|entry| !is_among(entry.name, &own));
    Vec::from_iter(kept.chain(&own).cloned())
}

fn is_among(name: &str, entries: &[Arc<Entry>]) -> bool {
    choose("system", name, &Vec::from_iter(entries.iter().map(|entry| entry.name))).is_ok()
}

/// Whether a program may register a system under this name.
fn is_free(name: &str) -> bool {
    !is_among(name, &BUILT_IN[..RESERVED]) && !is_among(name, &own::registered())
}

/// The system of this name, however it is spelled.
pub(crate) fn find(name: &str) -> Result<Arc<Entry>, String> {
    let mut all = all();
    choose("system", name, &all.iter().map(|entry| entry.name).collect::<Vec<_>>())
        .map(|index| all.swap_remove(index))
}
