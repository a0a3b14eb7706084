//! The classical shallow water system in cases.

use super::entry::Entry;
use super::layer;
use super::written::Written;
use crate::ShallowWater;
use drmood_oracle::Model;

pub(super) fn entry() -> Entry {
    let build = |values: &[f64], _| {
        Ok(layer::parts(ShallowWater::new(values[0])?, Model::shallow_water(values[0])?))
    };
    Entry {
        parameters: vec![("g", 9.81)],
        written: Written::of(&["h", "q"], &[("u", "q/h")], &["q", "q*u + g*h^2/2"], &[]),
        example: Some(vec![1.0, 0.0]),
        random_state: Some(|[a, b, _]| vec![0.5 + a, b - 0.5]),
        ..Entry::new("shallow-water", "One layer of water over a flat bed", build)
    }
}
