//! The one place that uses serde_yaml: text to a bounded tree, and a node back to its line.

use crate::error::quoted;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::cell::Cell;
use std::collections::HashSet;

const DEEPEST: usize = 32;
/// Values and bytes of text, after aliases are expanded.
const MOST_NODES: usize = 200_000;
const MOST_TEXT: usize = 4 << 20;
/// The scanner's time is quadratic in open brackets, so they are counted before it starts.
const MOST_BRACKETS: usize = 5000;

#[derive(Debug)]
pub(super) enum Value {
    Nothing,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
}

#[derive(Debug)]
pub(super) struct Node {
    /// Its rank in reading order, by which [`locate`] finds it again.
    pub rank: usize,
    pub value: Value,
}

#[derive(Default)]
struct Reading {
    nodes: Cell<usize>,
    text: Cell<usize>,
    /// serde_yaml tells a place only with an error, so a node is found by failing on it.
    fail_at: Option<usize>,
}

#[derive(Clone, Copy)]
struct Seed<'a> {
    reading: &'a Reading,
    depth: usize,
}

impl Seed<'_> {
    fn rank<E: de::Error>(self) -> Result<usize, E> {
        let rank = self.reading.nodes.replace(self.reading.nodes.get() + 1);
        if self.reading.fail_at == Some(rank) {
            Err(E::custom("found"))
        } else if self.depth > DEEPEST {
            Err(E::custom(format!("nesting is deeper than the limit of {DEEPEST}")))
        } else if rank > MOST_NODES || self.reading.text.get() > MOST_TEXT {
            Err(E::custom(format!(
                "aliases or lists expand past the limit of {MOST_NODES} values or 4 MiB"
            )))
        } else {
            Ok(rank)
        }
    }

    fn leaf<E: de::Error>(self, value: Value) -> Result<Node, E> {
        Ok(Node { rank: self.rank()?, value })
    }

    fn inner(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_numbers {
    ($($method:ident($type:ty)),+) => {$(
        fn $method<E: de::Error>(self, number: $type) -> Result<Node, E> {
            self.leaf(Value::Number(number as f64))
        }
    )+};
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("a value without a tag")
    }

    visit_numbers!(
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        self.leaf(Value::Nothing)
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.leaf(Value::Nothing)
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Node, E> {
        self.leaf(Value::Flag(flag))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        self.reading.text.set(self.reading.text.get() + text.len());
        self.leaf(Value::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (rank, mut items) = (self.rank()?, Vec::new());
        while let Some(item) = access.next_element_seed(self.inner())? {
            items.push(item);
        }
        Ok(Node { rank, value: Value::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Node, A::Error> {
        let (rank, mut entries) = (self.rank()?, Vec::new());
        while let Some(entry) = access.next_entry_seed(self.inner(), self.inner())? {
            entries.push(entry);
        }
        Ok(Node { rank, value: Value::Map(entries) })
    }
}

fn read(text: &str, fail_at: Option<usize>) -> Result<Node, serde_yaml::Error> {
    let reading = Reading { fail_at, ..Reading::default() };
    Seed { reading: &reading, depth: 0 }.deserialize(serde_yaml::Deserializer::from_str(text))
}

pub(super) fn parse(text: &str) -> Result<Node, String> {
    if text.bytes().filter(|byte| matches!(byte, b'[' | b'{')).count() > MOST_BRACKETS {
        return Err(format!(
            "there are more brackets, or deeper nesting, than the limit of {MOST_BRACKETS}"
        ));
    }
    let tree = read(text, None).map_err(|error| {
        let message = error.to_string();
        let line =
            error.location().and_then(|place| text.lines().nth(place.line().saturating_sub(1)));
        let hint = match line {
            Some(line) if line.trim_start_matches(' ').starts_with('\t') => {
                "; indent with spaces, not tabs"
            }
            _ if message.contains("repetition limit") => "; there are too many aliases",
            _ => "",
        };
        // The path of keys that serde_yaml puts first can be as long as the file.
        let start = message.char_indices().rev().nth(300).map_or(0, |(at, _)| at);
        format!("{}{hint}", &message[start..])
    })?;
    match repeated_key(&tree) {
        Some((rank, key)) => {
            Err(format!("{}the key {} is repeated", locate(text, rank), quoted(key)))
        }
        None => Ok(tree),
    }
}

fn repeated_key(node: &Node) -> Option<(usize, &str)> {
    match &node.value {
        Value::List(items) => items.iter().find_map(repeated_key),
        Value::Map(entries) => {
            let mut seen = HashSet::new();
            entries.iter().find_map(|(key, value)| match &key.value {
                Value::Text(name) if !seen.insert(super::names::normalised(name)) => {
                    Some((key.rank, &**name))
                }
                _ => repeated_key(value),
            })
        }
        _ => None,
    }
}

/// A node's line and column, as the start of a message.
pub(super) fn locate(text: &str, rank: usize) -> String {
    let place = read(text, Some(rank)).err().and_then(|error| error.location());
    place.map_or(String::new(), |place| {
        format!("line {}, column {}: ", place.line(), place.column())
    })
}
