//! Text as people and programs save it, for cases and results alike.

pub(crate) mod encoding;
pub(crate) mod number;
