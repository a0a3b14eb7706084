//! Typed values from the YAML tree, with errors that remember their node.

use super::names::{Named, normalised, unknown};
use super::yaml::{Node, Value};
use crate::error::{Error, quoted};
use crate::text::number;

pub(super) struct Misread {
    pub rank: usize,
    pub error: Error,
}

pub(super) type Read<T> = Result<T, Misread>;

impl Node {
    pub fn blame(&self, error: impl Into<Error>) -> Misread {
        Misread { rank: self.rank, error: error.into() }
    }

    pub fn invalid(&self, message: impl Into<String>) -> Misread {
        self.blame(Error::Input(message.into()))
    }

    fn mismatch(&self, expected: &str) -> Misread {
        let found = match &self.value {
            Value::Nothing => "nothing".into(),
            Value::Flag(flag) => flag.to_string(),
            Value::Number(number) => number.to_string(),
            Value::Text(text) => quoted(text),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Map(_) => "a map".into(),
        };
        self.invalid(format!("expected {expected}, and found {found}"))
    }

    pub fn number(&self) -> Read<f64> {
        let value = match &self.value {
            Value::Number(value) => Some(*value),
            // `1,000` is a thousand to some and one to others.
            Value::Text(text) if text.contains(',') => {
                return Err(self.mismatch("a number with a decimal point and no commas"));
            }
            Value::Text(text) => number::parse(text),
            _ => None,
        };
        value.filter(|value| value.is_finite()).ok_or_else(|| self.mismatch("a finite number"))
    }

    /// A number that passes `test`, which `range` puts in words.
    pub fn number_in(&self, range: &str, test: impl Fn(f64) -> bool) -> Read<f64> {
        Some(self.number()?).filter(|&value| test(value)).ok_or_else(|| self.mismatch(range))
    }

    pub fn count(&self, what: &str, most: usize) -> Read<usize> {
        let range = format!("{what} to be a whole number from 1 to the limit of {most}");
        Ok(self.number_in(&range, |value| {
            value.fract() == 0.0 && (1.0..=most as f64).contains(&value)
        })? as usize)
    }

    pub fn flag(&self) -> Read<bool> {
        match normalised(&self.text().unwrap_or_default()).as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Err(self.mismatch("true or false")),
        }
    }

    pub fn text(&self) -> Read<String> {
        match &self.value {
            Value::Text(text) => Ok(text.clone()),
            Value::Number(number) => Ok(number.to_string()),
            Value::Flag(flag) => Ok(flag.to_string()),
            _ => Err(self.mismatch("text")),
        }
    }

    /// A value as it was typed, even if YAML takes it for a number, as it does `1.10`.
    pub fn verbatim(&self) -> Read<String> {
        self.typed.clone().filter(|typed| !typed.is_empty()).map_or_else(|| self.text(), Ok)
    }

    pub fn choice<T: Named>(&self) -> Read<T> {
        T::from_name(&self.text()?).map_err(|message| self.invalid(message))
    }

    /// A list's items, or this one value.
    pub fn items(&self) -> &[Node] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// One value, or a list of at least one.
    pub fn one_or_more<T>(&self, read: impl Fn(&Node) -> Read<T>) -> Read<Vec<T>> {
        match self.items() {
            [] => Err(self.mismatch("at least one value")),
            items => items.iter().map(read).collect(),
        }
    }

    /// A list of exactly these components.
    pub fn components(&self, names: &[&str]) -> Read<Vec<f64>> {
        match &self.value {
            Value::List(items) if items.len() == names.len() => {
                items.iter().map(Node::number).collect()
            }
            _ => Err(self.mismatch(&format!("[{}]", names.join(", ")))),
        }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.value, Value::Map(_))
    }

    /// A map whose keys are all among `known`.
    pub fn fields(&self, known: &[&str]) -> Read<Fields<'_>> {
        let Value::Map(entries) = &self.value else {
            return Err(self.mismatch(&format!("a map with keys such as `{}`", known[0])));
        };
        let mut fields = Vec::new();
        for (key, value) in entries {
            let name = normalised(&key.text()?);
            if !known.contains(&name.as_str()) {
                return Err(key.invalid(unknown("key", &key.text()?, known)));
            }
            fields.push((name, value));
        }
        Ok(Fields { map: self, fields })
    }
}

pub(super) struct Fields<'a> {
    map: &'a Node,
    fields: Vec<(String, &'a Node)>,
}

impl<'a> Fields<'a> {
    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.fields.iter().find(|(name, _)| name == key).map(|(_, node)| *node)
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Node) -> Read<T>,
    ) -> Read<Option<T>> {
        let named = |Misread { rank, error }| Misread { rank, error: error.within(key) };
        self.get(key).map(read).transpose().map_err(named)
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(&'a Node) -> Read<T>) -> Read<T> {
        self.optional(key, read)?
            .ok_or_else(|| self.map.invalid(format!("the key `{key}` is missing")))
    }
}
