//! Finds a column by any of its names.

use super::wanted::Wanted;
use crate::systems::{BEDS, Quantity};
use crate::text::names::{simplified, without_units};

pub(super) const PLACES: &[&str] = &[
    "x",
    "xc",
    "xi",
    "position",
    "pos",
    "coordinate",
    "centre",
    "center",
    "xcentre",
    "xcenter",
    "xcentres",
    "xcenters",
    "centres",
    "centers",
    "xcoord",
    "coordinatex",
    "xcell",
    "xs",
    "points0",
    "distance",
    "edges",
];
pub(super) const TIMES: &[&str] = &["t", "time", "times", "ts"];

/// Whether a column of this name would be of use.
pub(super) fn is_known(name: &str, wanted: &Wanted) -> bool {
    [PLACES, TIMES, BEDS].iter().any(|names| names.contains(&simplified(name).as_str()))
        || wanted.quantities.iter().any(|quantity| is_called(quantity, name))
}

pub(super) fn is_called(quantity: &Quantity, name: &str) -> bool {
    without_units(name).trim() == quantity.name || quantity.aliases.contains(&simplified(name))
}

/// The names of a file's columns.
pub(super) struct Names<'a> {
    written: &'a [String],
    simplified: Vec<String>,
}

impl<'a> Names<'a> {
    pub fn new(written: &'a [String]) -> Self {
        Self { written, simplified: written.iter().map(|name| simplified(name)).collect() }
    }

    /// The column of a quantity. A name that is not among its aliases must be written to the letter.
    pub fn of_quantity(&self, quantity: &Quantity) -> Result<Option<usize>, String> {
        let is_own = |name: &String| without_units(name).trim() == quantity.name;
        let mut own = (0..self.written.len()).filter(|&i| is_own(&self.written[i]));
        match [own.next(), own.next()] {
            [Some(_), Some(_)] => {
                Err(format!("more than one column is called `{}`", quantity.name))
            }
            [Some(column), None] => Ok(Some(column)),
            _ => self.find(&quantity.aliases),
        }
    }

    /// The column of the first of `aliases` that is there.
    pub fn find(&self, aliases: &[impl AsRef<str>]) -> Result<Option<usize>, String> {
        for alias in aliases.iter().map(AsRef::as_ref) {
            let mut found: Vec<_> =
                (0..self.written.len()).filter(|&i| self.simplified[i] == alias).collect();
            if found.len() > 1 {
                // `h` beside `H` is the depth beside something else.
                found.retain(|&i| without_units(&self.written[i]).trim() == alias);
                if found.len() != 1 {
                    return Err(format!("more than one column is called `{alias}`"));
                }
            }
            if let Some(&column) = found.first() {
                return Ok(Some(column));
            }
        }
        Ok(None)
    }
}
