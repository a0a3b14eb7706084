//! Tecplot's ASCII files: a list of `VARIABLES`, and zones in point or block order.

use super::arrays::{self, Array, Contents};
use super::fields::{Numbers, content, fields_of};
use super::samples::Samples;
use super::wanted::Wanted;
use super::{stated_time, table};
use crate::error::Error;
use crate::text::{encoding, number};

/// The list of variables starts within this many lines, and is no longer.
const LONGEST_HEADER: usize = 100;

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split([' ', '\t', ',', '=']).filter(|word| !word.is_empty())
}

fn has_word(line: &str, keyword: &str) -> bool {
    words(line).any(|word| word.eq_ignore_ascii_case(keyword))
}

fn is_numbers(line: &str) -> bool {
    words(line).next().is_some_and(|word| number::parse(word).is_some())
}

/// The line of `VARIABLES`, and the names, which may go on over the lines after it.
fn variables(text: &str) -> Option<(usize, Vec<String>)> {
    let mut lines =
        encoding::lines(text).take(LONGEST_HEADER).map(|(at, line)| (at, content(line)));
    let (first, list) = lines.find_map(|(at, line)| {
        let (key, list) = line.split_once('=')?;
        key.trim().eq_ignore_ascii_case("variables").then_some((at, list))
    })?;
    let goes_on = |line: &&str| !line.contains('=') && !has_word(line, "zone") && !is_numbers(line);
    let list = [list].into_iter().chain(lines.map(|(_, line)| line).take_while(goes_on));
    let list = list.collect::<Vec<_>>().join(" ").replace([',', ';'], " ").replace('\'', "\"");
    let names: Vec<String> = fields_of(&list, b' ').into_iter().map(Into::into).collect();
    // Units that stand apart from an unquoted name belong to it.
    Some((first, names.into_iter().filter(|name| !name.starts_with(['(', '['])).collect()))
}

/// A zone in block order, with all the values of one variable before the next.
#[derive(Default)]
struct Zone {
    line: usize,
    time: Option<f64>,
    all: Array,
    is_cell_centred: bool,
}

fn blocks<'a>(text: &str, names: Vec<String>, wanted: &'a Wanted) -> Result<Samples<'a>, Error> {
    let (mut zones, mut numbers) = (vec![Zone::default()], Numbers::default());
    for (line, row) in encoding::lines(text).map(|(at, line)| (at, content(line))) {
        if has_word(row, "zone") {
            zones.push(Zone { line, ..Zone::default() });
        }
        let last = zones.len() - 1;
        let zone = &mut zones[last];
        if !is_numbers(row) {
            zone.time = stated_time::in_line(row, zone.time, wanted);
            zone.is_cell_centred |= row.to_ascii_lowercase().contains("cellcentered");
            continue;
        }
        for (column, word) in words(row).enumerate() {
            let (value, digits) = numbers
                .read(word, column)
                .map_err(|problem| Error::Input(format!("line {line}: {problem}")))?;
            zone.all.values.push(value);
            zone.all.digits = zone.all.digits.max(digits);
        }
    }
    zones.retain(|zone| !zone.all.values.is_empty());
    let is_guess = zones.len() > 1 && zones.iter().all(|zone| zone.time.is_none());
    let distance = |zone: &Zone| zone.time.map_or(f64::MAX, |time| (time - wanted.time).abs());
    let zone = zones.into_iter().rev().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let Zone { line, time, all, is_cell_centred } = zone.unwrap_or_default();
    // With values at the cell centres, the first variable holds the edges, which are one more.
    let (extra, total) = (usize::from(is_cell_centred), all.values.len());
    if total <= extra || (total - extra) % names.len() != 0 {
        return Err(Error::Input(format!(
            "line {line}: the zone's {total} numbers do not part into {} variables",
            names.len()
        )));
    }
    let (rows, mut values) = ((total - extra) / names.len(), all.values.into_iter());
    let array = |(index, name): (usize, String)| {
        let values = values.by_ref().take(rows + if index == 0 { extra } else { 0 }).collect();
        Array { name, values, digits: all.digits }
    };
    let warnings = is_guess.then(|| "no zone has a SOLUTIONTIME, so the last is used".into());
    let (arrays, warnings) =
        (names.into_iter().enumerate().map(array).collect(), warnings.into_iter().collect());
    arrays::samples(Contents { arrays, time, warnings, unread: Vec::new() }, wanted)
}

/// `None` unless the text has a Tecplot header.
pub(super) fn parse<'a>(text: &str, wanted: &'a Wanted) -> Option<Result<Samples<'a>, Error>> {
    let (line, names) = variables(text).filter(|(_, names)| !names.is_empty())?;
    let lines = encoding::lines(text).map(|(_, line)| content(line));
    let in_blocks = lines.take_while(|line| !is_numbers(line)).any(|line| has_word(line, "block"));
    Some(match in_blocks {
        true => blocks(text, names, wanted),
        false => table::parse(text, Some((line, names)), wanted),
    })
}
