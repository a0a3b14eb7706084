//! One time step: the predictor over the mesh, then the corrector in each marked region.

pub(super) mod corrector;
mod ghosts;
pub(super) mod sequence;
pub(super) mod stepper;
pub(super) mod workspace;
