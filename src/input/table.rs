//! Columns of text, with whatever stands between and around them.

use super::columns::{Layout, without_units};
use super::grid::Samples;
use super::{Wanted, number, text};
use crate::error::{Error, quoted};

/// In the order in which they are tried. A space stands for any run of blanks.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', b' '];
/// The data must start within this many lines that are not blank.
const LONGEST_PREAMBLE: usize = 1000;
const LONGEST_LINE: usize = 1 << 16;

/// Splits a line into `fields`, without quotes, padding or empty fields at the end.
fn split<'a>(line: &'a str, separator: u8, fields: &mut Vec<&'a str>) {
    fields.clear();
    let (mut start, mut in_quotes) = (0, false);
    for (at, byte) in line.bytes().chain([separator]).enumerate() {
        in_quotes ^= byte == b'"';
        if (byte == separator || (separator == b' ' && byte == b'\t'))
            && (!in_quotes || at == line.len())
        {
            let field =
                line[start..at].trim_matches(|c: char| c == '"' || c == '\'' || c.is_whitespace());
            if separator != b' ' || !field.is_empty() {
                fields.push(field);
            }
            start = at + 1;
        }
    }
    while fields.last().is_some_and(|field| field.is_empty()) {
        fields.pop();
    }
}

fn fields_of(line: &str, separator: u8) -> Vec<&str> {
    let mut fields = Vec::new();
    split(line, separator, &mut fields);
    fields
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start_matches(['"', '\t']);
    line.starts_with(['#', '%', '!', '`']) || line.starts_with("//")
}

/// A line that is not a comment, without any comment at its end.
fn content(line: &str) -> &str {
    match line.find(" #") {
        _ if is_comment(line) => "",
        Some(start) if !line.contains('"') => &line[..start],
        _ => line,
    }
}

/// A header's layout and its number of columns, if the line is meant as one.
fn header(line: &str, wanted: &Wanted) -> Option<(Result<Layout, String>, usize)> {
    let bare = line.trim_start_matches(['#', '%', '!', '/', ' ']);
    let bare = without_units(
        bare.split_once([':', '='])
            .filter(|(label, _)| label.trim().chars().all(char::is_alphabetic))
            .map_or(bare, |(_, names)| names),
    );
    let attempts =
        SEPARATORS.iter().map(|&separator| fields_of(&bare, separator)).filter(|names| {
            names.len() >= 2
                && Layout::is_attempted(names)
                && names.iter().all(|name| number::parse(name).is_none())
        });
    attempts
        .map(|names| (Layout::from_names(&names, wanted), names.len()))
        .min_by_key(|(layout, _)| layout.is_err())
}

/// The separator with which a line is a row of data: all numbers or, under a header of `width`
/// columns, enough of them.
fn separator_of(line: &str, width: Option<usize>, wanted: &Wanted) -> Option<u8> {
    SEPARATORS.into_iter().find(|&separator| {
        let fields = fields_of(line, separator);
        let numbers = fields.iter().filter(|field| number::parse(field).is_some()).count();
        let filled = fields.iter().filter(|field| !field.is_empty()).count();
        let fits = width
            .is_some_and(|width| fields.len() <= width + 1 && numbers >= wanted.variables.len());
        numbers >= 2 && (fits || (numbers == filled && numbers > wanted.variables.len()))
    })
}

struct Format {
    first_line: usize,
    separator: u8,
    layout: Layout,
    /// The most fields that a row may have.
    width: usize,
}

fn find_format(text: &str, wanted: &Wanted) -> Result<Format, String> {
    let mut lines = text::lines(text).filter(|(_, line)| !line.is_empty()).take(LONGEST_PREAMBLE);
    let mut heading: Option<(usize, Result<Layout, String>, usize)> = None;
    while let Some((first_line, line)) = lines.next() {
        if line.len() > LONGEST_LINE {
            return Err(format!(
                "line {first_line} is longer than the limit of {LONGEST_LINE} bytes; a file has one row for each cell"
            ));
        }
        let named =
            heading.as_ref().filter(|(_, layout, _)| layout.is_ok()).map(|&(_, _, width)| width);
        let Some(separator) =
            separator_of(content(line), named.or(wanted.columns.map(<[_]>::len)), wanted)
        else {
            if let Some((layout, width)) =
                header(line, wanted).filter(|(layout, _)| layout.is_ok() || named.is_none())
            {
                heading = Some((first_line, layout, width));
            }
            continue;
        };
        let fields = fields_of(content(line), separator);
        let first_value = |fields: &[&str]| {
            fields.first().and_then(|field| number::parse(field)).unwrap_or(f64::NAN)
        };
        let (layout, width) = match (Layout::given(wanted), heading) {
            (Some(layout), _) => (layout?, fields.len().max(wanted.columns.map_or(0, <[_]>::len))),
            // R leaves the column of row names out of the header.
            (_, Some((_, Ok(layout), width)))
                if fields.len() == width + 1 && first_value(&fields) == 1.0 =>
            {
                (layout.shifted(), width + 1)
            }
            (_, Some((_, Ok(layout), width))) => (layout, width),
            (_, Some((line, Err(problem), width))) if width == fields.len() => {
                return Err(format!("line {line}: {problem}"));
            }
            _ => {
                let next = lines
                    .map(|(_, line)| content(line))
                    .find(|line| !line.is_empty())
                    .unwrap_or("");
                let starts = [first_value(&fields), first_value(&fields_of(next, separator))];
                let layout = Layout::unnamed(fields.len(), starts, wanted);
                (layout.map_err(|problem| format!("line {first_line}: {problem}"))?, fields.len())
            }
        };
        return Ok(Format { first_line, separator, layout, width });
    }
    Err(match heading {
        Some((line, Err(problem), _)) => format!("line {line}: {problem}"),
        _ => format!("found no rows of numbers for x, {}", wanted.variables.join(", ")),
    })
}

pub(super) fn parse(text: &str, wanted: &Wanted) -> Result<Samples, Error> {
    let Format { first_line, separator, layout, width } =
        find_format(text, wanted).map_err(Error::Input)?;
    let (mut samples, mut fields) = (Samples::default(), Vec::new());
    let (mut footer, mut marks_seen) = (None, [false; 2]);
    for (line, row) in text::lines(text).skip(first_line - 1) {
        let fail = |problem: String| Error::Input(format!("line {line}: {problem}"));
        split(content(row), separator, &mut fields);
        // Words where x should be start a footer, such as a row of totals, which must be last.
        let is_words =
            |field: &&str| field.starts_with(char::is_alphabetic) && number::parse(field).is_none();
        if fields.is_empty() || fields.get(layout.x).or(fields.first()).is_some_and(is_words) {
            footer = footer.or((!fields.is_empty()).then_some((line, row)));
            continue;
        }
        if let Some((line, row)) = footer {
            return Err(Error::Input(format!(
                "line {line}: {} stands between rows of numbers",
                quoted(row)
            )));
        }
        if !(layout.width()..=width).contains(&fields.len()) {
            return Err(fail(format!("expected {width} columns, and found {}", fields.len())));
        }
        let read = |column: usize| {
            let field = fields[column];
            let value = number::parse(field).ok_or_else(|| {
                format!("{} in column {} is not a number", quoted(field), column + 1)
            })?;
            marks_seen =
                [marks_seen[0] || field.contains('.'), marks_seen[1] || field.contains(',')];
            if marks_seen == [true; 2] {
                return Err(format!(
                    "{} is ambiguous, as the file has both decimal points and decimal commas",
                    quoted(field)
                ));
            }
            Ok((value, number::digits(field)))
        };
        samples.push(&layout, wanted, read).map_err(fail)?;
    }
    Ok(samples)
}
