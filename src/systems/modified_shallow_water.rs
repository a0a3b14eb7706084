//! The modified shallow water system in cases.

use super::entry::Entry;
use super::layer;
use super::written::Written;
use crate::ModifiedShallowWater;
use drmood_oracle::{Model, Path};

pub(super) fn entry() -> Entry {
    let build = |_: &[f64], path: usize| {
        let path = [Path::DepthThenDischarge, Path::Straight][path];
        Ok(layer::parts(ModifiedShallowWater::new(path), Model::modified_shallow_water(path)))
    };
    Entry {
        paths: vec!["h-then-q", "straight"],
        written: Written::of(&["h", "q"], &[("u", "q/h")], &["q", "q*u"], &[([1, 0], "q*h")]),
        example: Some(vec![1.0, 2.0]),
        random_state: Some(|[a, b, _]| vec![0.5 + 0.5 * a, 1.0 + b]),
        ..Entry::new("modified-shallow-water", "The model problem of the DR.MOOD paper", build)
    }
}
