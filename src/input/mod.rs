//! Reads other solvers' result files, as people save them.

mod clawpack;
mod columns;
mod grid;
mod npy;
pub(crate) mod number;
mod table;
pub(crate) mod text;

use crate::error::Error;
use crate::profile::Profile;
use std::path::{Path, PathBuf};

/// Room for fifty million rows of two layers at full precision.
const LARGEST_FILE: u64 = 6 << 30;

/// What a result file must be a solution of.
pub(crate) struct Wanted<'a> {
    pub variables: &'static [&'static str],
    pub domain: [f64; 2],
    pub time: f64,
    /// The user's names for the columns, in place of the file's own.
    pub columns: Option<&'a [String]>,
}

impl Wanted<'_> {
    /// Times are often written to six digits.
    fn is_final(&self, time: f64) -> bool {
        (time - self.time).abs() <= 1e-5 * self.time
    }
}

/// The file that holds the values: `path` itself, the frame of a `fort.t` file, or the last
/// Clawpack frame in a folder.
pub(crate) fn data_file(path: &Path) -> Result<PathBuf, Error> {
    if path.is_dir() {
        return clawpack::last_frame(path).map_err(|error| error.within(path.display()));
    }
    Ok(clawpack::sibling(path, ".t", ".q").unwrap_or_else(|| path.into()))
}

/// Reads a result file, and adds to `warnings` what had to be assumed.
pub(crate) fn read(
    path: &Path,
    wanted: &Wanted,
    warnings: &mut Vec<String>,
) -> Result<Profile, Error> {
    let path = data_file(path)?;
    let mut notes = Vec::new();
    let profile = text::read_limited(&path, LARGEST_FILE)
        .and_then(|bytes| parse(bytes, Some(&path), wanted, &mut notes))
        .map_err(|error| error.within(path.display()))?;
    warnings.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    Ok(profile)
}

/// The format is told from the content.
pub(crate) fn parse(
    bytes: Vec<u8>,
    path: Option<&Path>,
    wanted: &Wanted,
    warnings: &mut Vec<String>,
) -> Result<Profile, Error> {
    let samples = if bytes.starts_with(b"\x93NUMPY") {
        npy::parse(&bytes, wanted, warnings)?
    } else {
        let text = text::decode(bytes)?;
        if clawpack::is_frame(&text) {
            clawpack::check_time(path, wanted, warnings)?;
            clawpack::parse(&text, wanted)?
        } else {
            table::parse(&text, wanted)?
        }
    };
    samples.into_profile(wanted)
}
