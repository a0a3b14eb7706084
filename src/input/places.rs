//! The places at which a user wants exact values.

use super::{bytes_of, name_of};
use crate::error::{Error, quoted};
use crate::text::{encoding, number};
use std::path::Path;

/// The first number of each line of a text file. Words may come before the first, and comments anywhere.
pub(crate) fn places(file: &Path) -> Result<Vec<f64>, Error> {
    let text = bytes_of(file).and_then(encoding::decode);
    text.and_then(|text| first_column(&text)).map_err(|error| error.within(name_of(file)))
}

fn first_column(text: &str) -> Result<Vec<f64>, Error> {
    // Beside semicolons, a comma is a decimal mark.
    let (mut places, separator) = (Vec::new(), if text.contains(';') { ';' } else { ',' });
    for (at, line) in
        encoding::lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
    {
        let first = line.trim().split([separator, ' ', '\t']).next().unwrap_or_default();
        match number::parse(first.trim_matches('"')) {
            Some(x) => places.push(x),
            None if places.is_empty() => {}
            None => {
                return Err(Error::Input(format!(
                    "line {at}: expected a number, and found {}",
                    quoted(first)
                )));
            }
        }
    }
    if places.is_empty() {
        Err(Error::Input("no line starts with a number".into()))
    } else {
        Ok(places)
    }
}
