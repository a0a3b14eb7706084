//! The solver on random equations, at its default settings.

use crate::corpus::invariants::systems::{converges, equations::Known};
use crate::generators::{changed, gases, p_systems, scalars};
use drmood::harness::{Trial, property};
use drmood::oracle::Solution;
use proptest::prelude::*;

/// The fastest wave crosses 180 of so many cells, which is long after a fan is handed to them.
const FIRST_MESH: usize = 400;
/// Far more than any run has, so that the gas's solution is the more accurate.
const KNOWN_CELLS: usize = 200_000;

fn solve(known: &Known) -> Solution {
    let yaml = format!("system: {{variables: {:?}, flux: {:?}}}", known.variables, known.flux);
    drmood::model_from_yaml(&yaml).unwrap().solve(&known.data[0], &known.data[1]).unwrap()
}

pub fn all() -> Vec<Trial> {
    let law = |known: Known| converges(&known, FIRST_MESH).map_err(TestCaseError::fail);
    let name = |kind: &str| format!("random_systems::{kind}");
    vec![
        property(name("scalars"), [30, 1000], scalars, law),
        property(name("p_systems"), [10, 500], p_systems, law),
        property(name("changed_p_systems"), [6, 400], || changed(p_systems()), law),
        property(name("changed_gases"), [2, 100], || changed(gases(KNOWN_CELLS, solve)), law),
    ]
}
