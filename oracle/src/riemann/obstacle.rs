//! Why a curve or a search cannot go on.

use crate::State;
use crate::viscous::Lack;

/// States are in the chart's coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// The speeds are not real here, or have too few eigenvectors.
    Complex(State),
    /// The speeds of two fields come together here.
    Meeting(State),
    /// A wave of this family, from 0, leads to a vacuum beyond this state.
    Dry(usize, State),
    /// A shock of this family, from 1, has no viscous profile from this state.
    NoProfile(usize, State, Lack),
    Numerical,
}
