//! From YAML text to a validated case.

mod definition;
mod expect;
mod fields;
pub(crate) mod formula;
mod initial;
mod load;
mod model;
pub(crate) mod names;
mod parse;
#[cfg(feature = "cli")]
pub(crate) mod schema;
mod yaml;

pub(crate) use definition::{BUILT_IN_PREFIX, Case, Command, MOST_CELLS, MOST_WORK, Origin};
pub(crate) use expect::{Checks, Expect, WaveName};
pub(crate) use initial::Initial;
pub(crate) use load::{built_in, built_in_text, load_all};
pub(crate) use model::{Described, model_from};
pub(crate) use parse::parse;
