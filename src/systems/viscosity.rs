//! A viscosity matrix as text, and the exact solver that it gives a system.

use super::typed::error_of;
use super::written::Written;
use crate::error::{Error, printable};
use crate::text::names::choose;
use crate::text::number;
use crate::text::yaml::{Placed, Read, Text};
use drmood_oracle::Model;
use drmood_oracle::formula::{Formulas, Mistake};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

const EXPECTED: &str = "expected `identity`, or a matrix by its rows, as in [[1, 0], [0, 4]]";

/// `R(u)` in `u_t + A(u) u_x = ε (R(u) u_x)_x`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Viscosity {
    Identity,
    /// A formula of the state for each entry.
    Rows(Vec<Vec<String>>),
}

/// A viscosity as YAML gives it.
#[derive(Deserialize, JsonSchema)]
#[schemars(untagged, inline)]
pub(crate) enum ViscosityText {
    Single(Text),
    List(Vec<Placed<Vec<Placed<Text>>>>),
}

impl Placed<ViscosityText> {
    pub(crate) fn read(&self) -> Read<Viscosity> {
        let texts =
            |row: &Placed<Vec<Placed<Text>>>| row.iter().map(|own| own.0.trim().into()).collect();
        match &self.value {
            ViscosityText::Single(word) => Viscosity::named(&word.0).ok_or(self.invalid(EXPECTED)),
            ViscosityText::List(rows) => Ok(Viscosity::Rows(rows.iter().map(texts).collect())),
        }
    }

    /// The place of the row or the entry that a `mistake` is in.
    pub(crate) fn locate(&self, mistake: &Mistake) -> Placed<()> {
        let (ViscosityText::List(rows), ("viscosity", at)) = (&self.value, &mistake.place) else {
            return self.place();
        };
        let row = at.first().and_then(|&i| rows.get(i));
        let entry = row.zip(at.get(1)).and_then(|(row, &j)| row.get(j));
        entry.map(Placed::place).or(row.map(Placed::place)).unwrap_or(self.place())
    }
}

/// The parts of a text between the `separators` that stand outside all brackets.
fn split<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let mut depth = 0;
    let is_separator = |c: char| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth == 0 && separators.contains(&c)
    };
    text.split(is_separator).map(str::trim).collect()
}

fn inside_brackets(text: &str) -> Option<&str> {
    text.strip_prefix('[')?.strip_suffix(']')
}

impl Viscosity {
    fn named(word: &str) -> Option<Self> {
        choose("", word, &["identity"]).ok().map(|_| Self::Identity)
    }

    /// From `identity`, from `[[1, 0], [0, 4]]`, or from `1,0;0,4`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let whole = text.trim();
        let rows = split(
            inside_brackets(whole).unwrap_or(whole),
            if whole.contains(';') || !whole.starts_with('[') { &[';'] } else { &[','] },
        );
        let entries = |row: &str| {
            let entries = split(inside_brackets(row).unwrap_or(row), &[',']);
            entries.into_iter().map(|own| own.trim_matches(['"', '\'']).to_owned()).collect()
        };
        match whole {
            "" => Err(EXPECTED.into()),
            _ => Ok(Self::named(whole)
                .unwrap_or_else(|| Self::Rows(rows.into_iter().map(entries).collect()))),
        }
    }

    /// For a system of `n` unknowns.
    pub fn rows(&self, n: usize) -> Vec<Vec<String>> {
        match self {
            Self::Identity => {
                (0..n).map(|i| (0..n).map(|j| u8::from(i == j).to_string()).collect()).collect()
            }
            Self::Rows(rows) => rows.clone(),
        }
    }

    /// Whether it is the identity, or a constant multiple of it.
    pub fn is_identity(&self) -> bool {
        let Self::Rows(rows) = self else { return true };
        let first = rows.first().and_then(|row| number::constant(row.first()?));
        let fits = |(i, row): (usize, &Vec<String>)| {
            let expected = |j: usize| if i == j { first } else { Some(0.0) };
            row.iter().enumerate().all(|(j, own)| number::constant(own) == expected(j))
        };
        first.is_some() && rows.iter().enumerate().all(fits)
    }

    /// Its rows, with numbers where the entries are constants.
    pub fn json(&self, n: usize) -> Value {
        let entry =
            |text: &String| number::constant(text).map_or(text.as_str().into(), Value::from);
        self.rows(n).iter().map(|row| Value::from_iter(row.iter().map(entry))).collect()
    }

    /// The exact solver of a system that has this viscosity in place of its path.
    pub(super) fn model(
        &self,
        plain: &Model,
        (written, parameters): (&Written, &[(&str, f64)]),
    ) -> Result<Model, Mistake> {
        if written.has_coordinates {
            let words = "formulas in x and t need the straight path, and can have no viscosity";
            return Err(Mistake {
                place: ("viscosity", Vec::new()),
                cause: drmood_oracle::formula::Cause::Other(words.into()),
            });
        }
        let variables = plain.variables();
        plain.with_viscosity(&Formulas {
            variables: written.variables.clone(),
            parameters: parameters.iter().map(|&(name, value)| (name.into(), value)).collect(),
            quantities: written.quantities.clone(),
            flux: written.has_equations().then(|| written.flux.clone()),
            product: written.has_equations().then(|| written.product.clone()),
            positive: plain.positive().iter().map(|&i| variables[i].into()).collect(),
            viscosity: Some(self.rows(variables.len())),
            ..Formulas::default()
        })
    }
}

/// What is wrong with a viscosity, and in which row or entry.
pub(crate) fn blamed(mistake: &Mistake) -> Error {
    let place = match mistake.place.1[..] {
        [row] => format!("row {} of the viscosity", row + 1),
        [row, column] => format!("the viscosity's entry in row {}, column {}", row + 1, column + 1),
        _ => "the viscosity".into(),
    };
    error_of(mistake).within(place)
}

impl std::fmt::Display for Viscosity {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self::Rows(rows) = self else { return formatter.write_str("identity") };
        let rows = Vec::from_iter(rows.iter().map(|row| format!("[{}]", row.join(", "))));
        write!(formatter, "[{}]", printable(&rows.join(", ")))
    }
}
