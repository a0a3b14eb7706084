//! A shock, and its place inside a cell.

use crate::scheme::State;
use nalgebra::SMatrix;

pub(crate) type Matrix<const N: usize> = SMatrix<f64, N, N>;

/// Waves below this relative size are the round-off of Roe's split. Larger ones must be let go, or
/// they would pile up in the cell of a slow shock.
pub(crate) const ROUND_OFF_WAVE: f64 = 1e-15;
/// How far outside its cell a jump may seem to lie, through errors gathered in earlier steps.
const EDGE_SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shock<const N: usize> {
    pub left: State<N>,
    pub right: State<N>,
    pub speed: f64,
}

impl<const N: usize> Shock<N> {
    /// The state that the shock leaves behind it.
    pub fn wake(&self) -> State<N> {
        if self.speed < 0.0 { self.right } else { self.left }
    }
}

/// A shock inside a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Front<const N: usize> {
    pub shock: Shock<N>,
    /// The paper's `d`: the share of the cell on the shock's left.
    pub place: f64,
    /// For a strong shock: out of a change in its cell, this picks the waves that outrun it.
    pub leading: Option<Matrix<N>>,
}

impl<const N: usize> Front<N> {
    /// The `Δt / Δx` at which the shock reaches an edge; infinite if it stands.
    pub fn arrival(&self) -> f64 {
        let distance = if self.shock.speed > 0.0 { 1.0 - self.place } else { self.place };
        if self.shock.speed == 0.0 { f64::INFINITY } else { distance / self.shock.speed.abs() }
    }
}

/// The `d` in `[0, 1]` with `d left + (1 - d) right = average`, if there is one.
///
/// A jump lost in round-off has no place. A `d` just outside is moved to the edge.
pub fn place_jump(left: f64, average: f64, right: f64) -> Option<f64> {
    let noise = (4.0 * f64::EPSILON * left.abs().max(right.abs())).max(f64::MIN_POSITIVE);
    let (jump, place) = ((right - left).abs(), (right - average) / (right - left));
    let slack = EDGE_SLACK + noise / jump;
    (jump > 4.0 * noise && jump.is_finite() && (-slack..=1.0 + slack).contains(&place))
        .then(|| place.clamp(0.0, 1.0))
}
