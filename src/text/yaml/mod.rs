//! From YAML text to any type that derives `Deserialize`, with errors that give their line.
//!
//! Keys and words may be spelled in any case, and numbers in the ways of other programs. Three
//! conventions let a derived type say what serde's attributes cannot:
//!
//! - [`Placed`] keeps a value's place, for errors that are found later.
//! - An enum's variant is chosen by the value's shape: `Lists` or `Maps` for a list of those, `List`,
//!   `Map` or `Single`.
//! - A field renamed `*` takes the entries that no other field does.

mod deserializer;
mod tree;
mod values;

pub(crate) use deserializer::{Misread, Read};
pub(crate) use values::{
    Any, Choice, Entries, Flag, Formula, Number, OneOrMore, Placed, Text, Verbatim, ranged,
};
pub(crate) use values::{Range, any_spelling, number_schema};

use super::encoding;
use crate::error::Error;
use tree::{Node, Value};

/// A YAML file that has been parsed.
pub(crate) struct Document {
    pub text: String,
    tree: Node,
    /// The first line whose encoding had to be guessed.
    pub guessed_line: Option<usize>,
}

impl Document {
    pub fn new(bytes: Vec<u8>) -> Result<Self, Error> {
        let guessed_line = encoding::first_guessed_line(&bytes);
        // Text pasted from a page has no-break spaces, or the fences of its code block.
        let text = encoding::decode(bytes)?.replace('\u{a0}', " ");
        // Other code pages use bytes that Windows-1252 leaves as controls, which YAML forbids.
        let text = text
            .replace(|c| guessed_line.is_some() && ('\u{80}'..'\u{a0}').contains(&c), "\u{fffd}");
        let text = if text.starts_with("```") { text.replace("```", "###") } else { text };
        Ok(Self { tree: tree::parse(&text).map_err(Error::Input)?, text, guessed_line })
    }

    /// The keys at the top, as ours are written.
    pub fn keys(&self) -> Vec<String> {
        let Value::Map(entries) = &self.tree.value else { return Vec::new() };
        entries
            .iter()
            .filter_map(|(key, _)| Some(super::names::normalised(&key.text().ok()?)))
            .collect()
    }

    /// Reads it as a `T`, and makes of that what `convert` does.
    pub fn read<T: serde::de::DeserializeOwned, U>(
        &self,
        convert: impl FnOnce(T) -> Read<U>,
    ) -> Result<U, Error> {
        let text = T::deserialize(&self.tree).map_err(|misread| misread.or_at(&self.tree));
        text.and_then(convert).map_err(|misread| {
            let place = tree::locate(&self.text, misread.rank());
            let error = misread.explain(&self.tree);
            place.strip_suffix(": ").map_or(error.clone(), |place| error.within(place))
        })
    }
}
