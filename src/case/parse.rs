//! The top level of a case.

use super::expect::Scope;
use super::fields::{Fields, Misread, Read};
use super::model::model_from;
use super::yaml::{self, Node};
use super::{Case, Command, Expect, Initial, MOST_CELLS, Origin};
use crate::error::{Error, printable, quoted};
use crate::text::encoding;
use crate::{Boundary, Mesh, Method, Settings};
use drmood_oracle::{Equations, Model};
use std::time::Duration;
use unicode_normalization::UnicodeNormalization;

pub(super) const KEYS: [&str; 20] = [
    "system",
    "name",
    "description",
    "format",
    "parameters",
    "path",
    "domain",
    "time",
    "initial",
    "boundary",
    "cells",
    "method",
    "order",
    "cfl",
    "detector",
    "marking",
    "fluctuation",
    "slow",
    "solver",
    "expect",
];
pub(super) const PARAMETER_KEYS: [&str; 3] = ["g", "r", "path"];
pub(super) const SOLVER_KEYS: [&str; 2] = ["command", "timeout"];

/// The version of the case format. A case without `format` has version 1.
const FORMAT: f64 = 1.0;
const DEFAULT_CELLS: [usize; 3] = [200, 800, 3200];
const MOST_MESHES: usize = 64;

/// Reads a case. Errors name its origin, the line and the column.
pub(crate) fn parse(bytes: Vec<u8>, origin: Origin) -> Result<Case, Error> {
    let guessed = encoding::first_guessed_line(&bytes);
    let read = || {
        // Text pasted from a page has no-break spaces, or the fences of its code block.
        let text = encoding::decode(bytes)?.replace('\u{a0}', " ");
        // Other code pages use bytes that Windows-1252 leaves as controls, which YAML forbids.
        let text =
            text.replace(|c| guessed.is_some() && ('\u{80}'..'\u{a0}').contains(&c), "\u{fffd}");
        let text = if text.starts_with("```") { text.replace("```", "###") } else { text };
        let tree = yaml::parse(&text).map_err(Error::Input)?;
        read_case(&tree, origin.clone()).map_err(|Misread { rank, error }| {
            match yaml::locate(&text, rank).strip_suffix(": ") {
                Some(place) => error.within(place),
                None => error,
            }
        })
    };
    let mut case = read().map_err(|error| error.within(&origin))?;
    // Code pages agree on all but the letters of names and commands.
    let words = case.command.iter().flat_map(|command| &command.words);
    let garbled = words.chain([&case.name]).find(|word| !word.is_ascii()).map(|word| quoted(word));
    if let (Some(line), Some(word)) = (guessed, garbled) {
        case.warnings.push(format!(
            "{origin}: line {line}: the file is not UTF-8, so it is read as Windows-1252, which gives {word}; if that is wrong, save it as UTF-8"
        ));
    }
    Ok(case)
}

fn read_model(fields: &Fields) -> Read<Model> {
    let (system, mut path) =
        (fields.required("system", Node::choice)?, fields.optional("path", Node::choice)?);
    let (mut g, mut r) = (None, None);
    fields.optional("parameters", |node| {
        let parameters = node.fields(&PARAMETER_KEYS)?;
        (g, r) = (parameters.optional("g", Node::number)?, parameters.optional("r", Node::number)?);
        match parameters.optional("path", Node::choice)? {
            Some(inner) if path.replace(inner).is_some() => {
                Err(node.invalid("`path` is given twice"))
            }
            _ => Ok(()),
        }
    })?;
    let culprit = ["parameters", "path"]
        .into_iter()
        .find(|key| fields.get(key).is_some())
        .unwrap_or("system");
    fields
        .required(culprit, |node| model_from(system, g, r, path).map_err(|error| node.blame(error)))
}

fn read_settings(fields: &Fields) -> Read<Vec<Settings>> {
    let methods = fields
        .optional("method", |list| list.one_or_more(Node::choice))?
        .unwrap_or(vec![Method::DrMood]);
    let orders = fields
        .optional("order", |list| list.one_or_more(|node| node.count("the order", 3)))?
        .unwrap_or(vec![2]);
    let cfl = |node: &Node| {
        node.number_in("a CFL number above 0 and at most 1", |cfl| cfl > 0.0 && cfl <= 1.0)
    };
    let usual = Settings::default();
    let common = Settings {
        cfl: fields.optional("cfl", cfl)?.unwrap_or(usual.cfl),
        detector: fields.optional("detector", Node::choice)?.unwrap_or_default(),
        marking: fields.optional("marking", Node::choice)?.unwrap_or_default(),
        fluctuation: fields.optional("fluctuation", Node::choice)?,
        ..usual
    };
    let mut all = Vec::new();
    for method in methods {
        // A list of methods may share a list of orders that not all of them have.
        for order in (1..=Settings::highest_order(method)).filter(|order| orders.contains(order)) {
            let settings = Settings { method, order, ..common };
            all.extend((!all.contains(&settings)).then_some(settings));
        }
        if !all.iter().any(|settings: &Settings| settings.method == method) {
            fields.required("order", |node| Err(node.invalid("`dr` has orders 1 and 2 only")))?;
        }
    }
    Ok(all)
}

fn read_command(node: &Node, origin: &Origin) -> Read<Command> {
    let fields = node.fields(&SOLVER_KEYS)?;
    let words = fields.required("command", |node| match node.text().and(node.verbatim()) {
        Ok(line) => shlex::split(&line)
            .filter(|words| !words.is_empty())
            .ok_or_else(|| node.invalid("the command is empty, or has an open quote")),
        Err(_) => node.one_or_more(Node::verbatim),
    })?;
    let seconds =
        |node: &Node| node.number_in("seconds above 0, up to a million", |s| s > 0.0 && s <= 1e6);
    let timeout = fields
        .optional("timeout", seconds)?
        .map_or(Command::DEFAULT_TIMEOUT, Duration::from_secs_f64);
    let folder = match origin {
        Origin::File(path) => {
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).map(Into::into)
        }
        Origin::BuiltIn(_) => None,
    };
    Ok(Command { words, timeout, folder })
}

fn read_case(tree: &Node, origin: Origin) -> Read<Case> {
    let fields = tree.fields(&KEYS)?;
    fields.optional("format", |node| {
        node.number_in("format 1, the newest that this version reads", |format| format == FORMAT)
    })?;
    fields.optional("description", Node::text)?;
    let model = read_model(&fields)?;
    let domain =
        fields.required("domain", |node| match node.components(&["start", "end"])?[..] {
            [start, end] if start < end && end.abs().max(start.abs()) < 1e100 => Ok([start, end]),
            _ => {
                Err(node
                    .invalid("the domain is empty or too large; its start must lie below its end"))
            }
        })?;
    let mesh = |node: &Node| {
        let cells = node.count("the number of cells", MOST_CELLS)?;
        Mesh::new(domain, cells).map(|_| cells).map_err(|error| node.blame(error))
    };
    let cells = fields.optional("cells", |list| match list.items().len() {
        ..=MOST_MESHES => list.one_or_more(mesh),
        _ => Err(list.invalid(format!("there are more meshes than the limit of {MOST_MESHES}"))),
    })?;
    let mut cells = cells.unwrap_or(DEFAULT_CELLS.to_vec());
    cells.sort_unstable();
    cells.dedup();
    let boundary =
        fields.optional("boundary", |node| match (node.choice()?, model.equations()) {
            (Boundary::Wall, Equations::ModifiedShallowWater { .. }) => Err(node.invalid(
                "modified shallow water has no walls, since its discharge must stay positive",
            )),
            (boundary, _) => Ok(boundary),
        })?;
    let stem = || {
        std::path::Path::new(&origin.to_string())
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    };
    let mut case = Case {
        name: printable(&fields.optional("name", Node::verbatim)?.unwrap_or_else(stem))
            .trim()
            .nfc()
            .take(200)
            .collect(),
        model,
        domain,
        time: fields.required("time", |node| {
            node.number_in("a positive time", |time| time > 1e-100 && time < 1e100)
        })?,
        initial: fields.required("initial", |node| Initial::read(node, &model, domain))?,
        boundary: boundary.unwrap_or_default(),
        cells,
        settings: read_settings(&fields)?,
        slow: fields.optional("slow", Node::flag)?.unwrap_or(false),
        command: fields.optional("solver", |node| read_command(node, &origin))?,
        expect: Expect::default(),
        warnings: Vec::new(),
        origin,
    };
    let has_single_jump = case.initial.single_jump().is_some();
    let scope =
        Scope { model: &model, cells: &case.cells, settings: &case.settings, has_single_jump };
    case.expect = fields.optional("expect", |node| Expect::read(node, &scope))?.unwrap_or_default();
    Ok(case)
}
