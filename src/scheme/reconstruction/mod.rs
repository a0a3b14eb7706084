//! The in-cell discontinuous reconstruction: marking a shock, placing it, and the sub-steps that move it.

pub(super) mod hugoniot;
pub(super) mod marking;
pub(super) mod shock;
pub(super) mod substep;
