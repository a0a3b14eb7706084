//! What the lake and the stream both take from a case: its bed, and what its ends hold.

use super::section::Water;
use crate::Boundary;
use crate::case::Case;
use crate::error::Error;

/// Data are compared with a steady flow at this many places, and are it if they agree to this share.
pub(super) const SAMPLES: usize = 4096;
pub(super) const SAME: f64 = 1e-7;

/// The depth and the discharge that an end holds.
#[derive(Clone, Copy, Default)]
pub(super) struct Holding {
    pub depth: Option<f64>,
    pub discharge: Option<f64>,
}

pub(super) fn refuse<T>(reason: impl std::fmt::Display) -> Result<T, Error> {
    Err(Error::Input(format!("`reference: steady`: {reason}")))
}

pub(super) fn places([start, end]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| start + (end - start) * (i as f64 + 0.5) / count as f64)
}

pub(super) fn holding(case: &Case, water: Water, side: usize) -> Result<Holding, Error> {
    let Some(held) = case.ends.0[side].held() else {
        return Ok(Holding {
            depth: None,
            discharge: case.ends.0[side].is(Boundary::Wall).then_some(0.0),
        });
    };
    let states = [1.0, 2.0].map(|depth| {
        let mut inner = case.at_the_ends()[side];
        inner[0] = depth;
        held.state(0.0, &inner)
    });
    let [depth, discharge] = [0, 1].map(|i| held.holds(i).then_some(states[0][i]));
    let depth = depth.map(|area| area / water.width(&states[0]));
    match held.is_constant() && discharge.is_none_or(|discharge| discharge == states[1][1]) {
        true => Ok(Holding { depth, discharge }),
        false => {
            refuse("an end must hold a depth, a surface or a discharge that is constant in time")
        }
    }
}

/// The level of the bed under a state, which is 0 for a system that has none.
pub(super) fn bed_of(state: &[f64]) -> f64 {
    state.get(2).copied().unwrap_or(0.0)
}
