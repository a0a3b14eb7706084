//! From YAML text to a validated case.

mod definition;
mod driven;
mod ends;
mod expect;
mod formulas;
mod given;
mod held;
mod initial;
mod load;
mod manufactured;
mod names;
mod origin;
mod parse;
#[cfg(feature = "cli")]
pub(crate) mod schema;
mod sources;
mod state;
mod stated;
mod steady_bed;
mod system;
mod table;
mod template;
mod traces;
mod varying;

pub use definition::Case;
pub(crate) use definition::{Command, MOST_WORK};
pub(crate) use ends::Ends;
pub(crate) use expect::{Checks, Expect};
pub(crate) use given::{Given, Stated};
pub(crate) use initial::Initial;
pub(crate) use load::{built_in, load_all, load_one};
pub(crate) use manufactured::Manufactured;
pub(crate) use origin::{BUILT_IN_PREFIX, Origin};
pub(crate) use parse::parse;
pub(crate) use state::{WaveName, named_state};
pub use system::model_from_yaml;
pub(crate) use system::{entry_named, system_from_yaml};
pub(crate) use table::Table;
pub(crate) use template::{head, manufactured_data, manufactured_template, template};
pub(crate) use traces::with_a_trace;
pub(crate) use varying::Varying;
