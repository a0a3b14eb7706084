//! Clawpack's ASCII frames: `fort.q0001` with the values, and `fort.t0001` with the time.

use super::columns::Layout;
use super::grid::Samples;
use super::{Wanted, number, text};
use crate::error::{Error, quoted};
use std::path::{Path, PathBuf};

pub(super) fn is_frame(text: &str) -> bool {
    let label = text.split_whitespace().nth(1).unwrap_or("");
    ["patch_number", "grid_number"].iter().any(|name| label.eq_ignore_ascii_case(name))
}

/// The file with the same frame number and the other letter.
pub(super) fn sibling(path: &Path, from: &str, to: &str) -> Option<PathBuf> {
    let (stem, frame) = path.file_name()?.to_str()?.rsplit_once(from)?;
    (frame.len() >= 4 && frame.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| path.with_file_name(format!("{stem}{to}{frame}")))
}

pub(super) fn last_frame(folder: &Path) -> Result<PathBuf, Error> {
    let files = std::fs::read_dir(folder)?.filter_map(|entry| Some(entry.ok()?.path()));
    let last = files.filter(|file| sibling(file, ".q", ".t").is_some()).max();
    last.ok_or_else(|| {
        Error::Input("this is a folder, and holds no Clawpack frame such as fort.q0001".into())
    })
}

pub(super) fn check_time(
    frame: Option<&Path>,
    wanted: &Wanted,
    warnings: &mut Vec<String>,
) -> Result<(), Error> {
    let Some(path) =
        frame.and_then(|frame| sibling(frame, ".q", ".t")).filter(|path| path.exists())
    else {
        warnings.push("there is no fort.t file beside it, so its time is not checked".into());
        return Ok(());
    };
    let check = || match text::decode(text::read_limited(&path, 1 << 20)?)?
        .split_whitespace()
        .next()
        .and_then(number::parse)
    {
        Some(time) if wanted.is_final(time) => Ok(()),
        Some(time) => Err(Error::Input(format!(
            "the frame's time is {time}, but the case's is {}",
            wanted.time
        ))),
        None => Err(Error::Input("line 1: expected the frame's time".into())),
    };
    check().map_err(|error| error.within(path.display()))
}

pub(super) fn parse(text: &str, wanted: &Wanted) -> Result<Samples, Error> {
    let mut lines = text::lines(text).filter(|(_, line)| !line.is_empty()).skip(2);
    let mut entry = |name: &str| {
        let (line, text) =
            lines.next().ok_or_else(|| Error::Input(format!("the frame ends before `{name}`")))?;
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            [value, label] if label.eq_ignore_ascii_case(name) => number::parse(value),
            _ => None,
        }
        .ok_or_else(|| {
            Error::Input(format!(
                "line {line}: expected `{name}` of a one-dimensional frame, not {}",
                quoted(text)
            ))
        })
    };
    let (cells, start, spacing) = (entry("mx")?, entry("xlow")?, entry("dx")?);
    let unknowns = wanted.variables.len();
    let layout = Layout::unnamed(unknowns + 1, [0.0; 2], wanted).map_err(Error::Input)?;
    let (mut samples, mut fields) = (Samples::default(), Vec::new());
    for (line, row) in lines {
        let fail = |problem: String| Error::Input(format!("line {line}: {problem}"));
        if is_frame(row) {
            return Err(fail(
                "a second patch; frames with mesh refinement are not supported".into(),
            ));
        }
        fields.clear();
        fields.extend(row.split_whitespace());
        if fields.len() != unknowns {
            return Err(fail(format!("expected {unknowns} values, and found {}", fields.len())));
        }
        let x = start + (samples.places.len() as f64 + 0.5) * spacing;
        let read = |column: usize| match column.checked_sub(1).map(|i| fields[i]) {
            // `dx` has about eight digits, and its error adds up.
            None => Ok((x, 7)),
            Some(field) => number::parse(field)
                .map(|value| (value, number::digits(field)))
                .ok_or_else(|| format!("{} is not a number", quoted(field))),
        };
        samples.push(&layout, wanted, read).map_err(fail)?;
    }
    if samples.places.len() as f64 != cells {
        return Err(Error::Input(format!(
            "mx is {cells}, but the frame has {} rows",
            samples.places.len()
        )));
    }
    Ok(samples)
}
