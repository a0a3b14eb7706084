//! Text as people and programs save it, for cases, systems and results alike.

pub(crate) mod code;
pub(crate) mod encoding;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod yaml;
