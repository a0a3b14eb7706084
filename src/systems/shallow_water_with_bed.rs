//! One layer of water over a bed, in cases.

use super::entry::{Entry, Parts};
use super::layer;
use super::quantities::{Form, Quantity};
use super::written::Written;
use crate::ShallowWaterWithBed;
use crate::quadrature::{Point, exact_mean};
use drmood_oracle::{Model, State, StepLaw};
use std::cell::Cell;

/// The names that a column of bed levels may have.
pub(crate) const BEDS: &[&str] = &[
    "z",
    "zb",
    "b",
    "bed",
    "topo",
    "topography",
    "bathymetry",
    "bottom",
    "elevation",
    "bedelevation",
    "fond",
];

const LAWS: [(&str, StepLaw); 3] = [
    ("energy", StepLaw::Energy),
    ("hydrostatic", StepLaw::Hydrostatic),
    ("straight", StepLaw::Straight),
];

pub(super) fn entry() -> Entry {
    let build = |values: &[f64], path: usize| {
        let (g, law) = (values[0], LAWS[path].1);
        let [h, q, u] = layer::quantities(0, "", "");
        let z = Quantity::new("z", "bed", layer::of_layer(BEDS, ""), 2, Form::Variable);
        let surface = Quantity::new(
            "eta",
            "surface",
            layer::of_layer(layer::SURFACE, ""),
            0,
            Form::Surface(2),
        );
        let mut parts = Parts::new(
            ShallowWaterWithBed::new(g, law)?,
            Model::shallow_water_with_bed(g, law)?,
            vec![h, q, z, u, surface],
        );
        layer::name_laws(&mut parts.laws, |_| "the mass".into());
        Ok(Parts { moving: 2, cell_mean, ..parts })
    };
    Entry {
        parameters: vec![("g", 9.81)],
        paths: LAWS.map(|(name, _)| name).into(),
        takes_any_solution: true,
        written: Written::of(
            &["h", "q", "z"],
            &[("u", "q/h"), ("eta", "h + z")],
            &["q", "q*u + g*h^2/2", "0"],
            &[([1, 2], "g*h")],
        ),
        example: Some(vec![1.0, 0.0, 0.0]),
        random_state: Some(|[a, b, c]| vec![0.5 + a, b - 0.5, 0.3 * c]),
        ..Entry::new(
            "shallow-water-with-bed",
            "One layer of water over a bed, with dry land",
            build,
        )
    }
}

/// The mean of `[h, q, z]` over a cell. On a shore the bed counts only up to the water's surface, so
/// that the means of a lake still add up to its level.
fn cell_mean(point: Point, cell: [f64; 2], scales: &State) -> State {
    let (deepest, has_dry) = (Cell::new(State::zeros(3)), Cell::new(false));
    let watched = |x: f64| {
        let state = point(x);
        has_dry.set(has_dry.get() || state[0] == 0.0);
        deepest.set(if state[0] > deepest.get()[0] { state } else { deepest.get() });
        state
    };
    let mean = exact_mean(&watched, cell, scales);
    let [depth, bed] = [0, 2].map(|i| deepest.get()[i]);
    if !(has_dry.get() && depth > 0.0) {
        return mean;
    }
    let flooded = |x: f64| {
        let mut state = point(x);
        state[2] = if state[0] > 0.0 { state[2] } else { state[2].min(bed + depth) };
        state
    };
    let mut mean = exact_mean(&flooded, cell, scales);
    // Round-off must leave no negative depth, and no discharge without one.
    if !(mean[0] > 0.0) {
        mean[..2].fill(0.0);
    }
    mean
}
