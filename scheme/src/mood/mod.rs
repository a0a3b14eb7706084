//! The high-order predictor, the detector that marks cells, the regions that they form, and the
//! boundary cells beside those.

pub(super) mod boundary_cell;
pub(super) mod detector;
pub(super) mod kernels;
pub(super) mod prediction;
pub(super) mod predictor;
pub(super) mod region;
pub(super) mod sweep;
