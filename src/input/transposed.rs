//! Text with one row for each variable, as `np.savetxt(file, [x, h, q])` writes it.

use super::arrays::{self, Array};
use super::fields::{Numbers, SEPARATORS, content, fields_of, header};
use super::samples::Samples;
use super::stated_time;
use super::wanted::Wanted;
use crate::error::Error;
use crate::text::{encoding, number};

/// Room for the variables, what is derived from them, and a title.
const MOST_LINES: usize = 40;

/// A line's label and its fields, if most of them are numbers.
fn row(line: &str) -> Option<(&str, Vec<&str>)> {
    let (label, line) = match line.split_once([':', '=']) {
        Some((label, rest)) => (label.trim(), rest.trim_matches([' ', '[', ']', ';'])),
        None => ("", line.trim_matches(['[', ']'])),
    };
    SEPARATORS.into_iter().find_map(|separator| {
        let mut fields = fields_of(line, separator);
        let is_labelled = number::parse(fields.first()?).is_none();
        let label = if is_labelled { fields.remove(0) } else { label };
        let numbers =
            fields.iter().take(100).filter(|field| number::parse(field).is_some()).count();
        (numbers > 2 && 2 * numbers > fields.len().min(100)).then_some((label, fields))
    })
}

/// `None` unless the text is a few rows that are longer than a table of cells would be wide.
pub(super) fn parse<'a>(text: &str, wanted: &'a Wanted) -> Option<Result<Samples<'a>, Error>> {
    let lines = || encoding::lines(text).filter(|(_, line)| !line.is_empty());
    if lines().nth(MOST_LINES).is_some() {
        return None;
    }
    let (mut rows, mut headers, mut time) = (Vec::new(), Vec::new(), None);
    for (number, line) in lines() {
        match row(content(line)) {
            Some((label, fields)) => rows.push((number, label, fields)),
            None => {
                time = stated_time::in_line(line, time, wanted);
                headers.extend(header(line, wanted));
            }
        }
    }
    let length = rows.iter().map(|(.., fields)| fields.len()).min()?;
    let is_table = |names: &Vec<String>| names.len() == length || names.len() + 1 == length;
    if length <= rows.len().max(wanted.variables.len() + 2) || headers.iter().any(is_table) {
        return None;
    }
    let names = headers.into_iter().rfind(|names| names.len() == rows.len()).unwrap_or_default();
    let mut numbers = Numbers::default();
    let array = |(index, (line, label, fields)): (usize, (usize, &str, Vec<&str>))| {
        let name = names.get(index).map_or(label, String::as_str).into();
        let mut array = Array { name, ..Array::default() };
        for (column, field) in fields.into_iter().enumerate() {
            let (value, digits) = numbers
                .read(field, column)
                .map_err(|problem| Error::Input(format!("line {line}: {problem}")))?;
            array.values.push(value);
            array.digits = array.digits.max(digits);
        }
        Ok(array)
    };
    let arrays = rows.into_iter().enumerate().map(array).collect::<Result<_, Error>>();
    Some(arrays.and_then(|arrays| arrays::samples(arrays, time, wanted)))
}
