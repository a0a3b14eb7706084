//! From findings to files, tables, JSON and pictures.

pub(crate) mod forcing;
pub(crate) mod json;
pub(crate) mod table;
pub(crate) mod terminal;

#[cfg(feature = "cli")]
pub(crate) mod figures;
#[cfg(feature = "cli")]
pub(crate) mod html;
#[cfg(feature = "cli")]
pub(crate) mod junit;
#[cfg(feature = "cli")]
pub(crate) mod output;
#[cfg(feature = "cli")]
pub(crate) mod plot;
#[cfg(feature = "cli")]
pub(crate) mod profile_file;
#[cfg(feature = "cli")]
mod shock_curves;
#[cfg(feature = "cli")]
pub(crate) mod system;
