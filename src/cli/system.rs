//! `drmood system`, and the flags that choose a system and a state.

use super::{Reply, finite, load_one, tell};
use crate::case::{MOST_WORK, Origin, entry_named, named_state, with_a_trace};
use crate::error::{Error, quoted};
use crate::report::system::Description;
use crate::report::table::Table;
use crate::systems::{self, Instance, Viscosity};
use crate::text::yaml::Document;
use drmood_oracle::State;
use serde_json::json;
use std::path::PathBuf;

fn assignment(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text.split_once(['=', ':']).ok_or("expected NAME=VALUE")?;
    Ok((name.trim().into(), finite(value.trim())?))
}

/// A state on the command line.
#[derive(Clone)]
pub(super) enum Values {
    InOrder(Vec<f64>),
    Named(Vec<(String, f64)>),
}

/// Numbers with commas or spaces between them, and perhaps brackets around them.
pub(super) fn numbers(text: &str) -> Result<Vec<f64>, String> {
    text.split([',', ' ', '[', ']', '(', ')']).filter(|word| !word.is_empty()).map(finite).collect()
}

impl Values {
    pub fn parse(text: &str) -> Result<Self, String> {
        match text.contains(['=', ':']) {
            true => text
                .trim_matches(['{', '}', ' '])
                .split(',')
                .map(assignment)
                .collect::<Result<_, _>>()
                .map(Self::Named),
            false => numbers(text).map(Self::InOrder),
        }
    }

    pub fn state(&self, system: &Instance, flag: &str) -> Result<State, Error> {
        let state = match self {
            Self::InOrder(numbers) => system.model.state(numbers).map_err(Error::from),
            Self::Named(values) => named_state(system, values),
        };
        state.map_err(|error| error.within(flag))
    }

    /// The same on one side of a jump. A phase that it lacks gets a trace from the `other` side.
    pub fn beside(&self, other: &Self, system: &Instance, flag: &str) -> Result<State, Error> {
        let numbers = |side: &Self| match side {
            Self::InOrder(numbers) => Some(numbers.clone()),
            Self::Named(values) => named_state(system, values).ok().map(|state| state.to_vec()),
        };
        let traced = || with_a_trace(&system.model, &numbers(self)?, &numbers(other)?);
        self.state(system, flag).or_else(|error| {
            let (state, warning) = traced().ok_or(error)?;
            tell("warning", &warning);
            Ok(state)
        })
    }
}

#[derive(clap::Args)]
#[group(id = "choices")]
pub(super) struct Choices {
    /// A value for one of the system's parameters, as in gamma=1.4
    #[arg(long, value_parser = assignment, value_delimiter = ',', value_name = "NAME=VALUE")]
    parameter: Vec<(String, f64)>,
    /// The same as --parameter g=G
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    g: Option<f64>,
    /// The same as --parameter r=R
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    r: Option<f64>,
    /// The path across a jump, where the system has several
    #[arg(long)]
    path: Option<String>,
    /// In place of a path: identity, or the matrix R(u) by rows, as in 1,0;0,4 or [[1,0],[0,h]]
    #[arg(long, value_parser = Viscosity::parse, allow_hyphen_values = true, conflicts_with = "path", value_name = "MATRIX")]
    viscosity: Option<Viscosity>,
}

impl Choices {
    /// The system that a name or a file gives, and that file.
    pub fn system(&self, word: &str) -> Result<(Instance, Option<PathBuf>), Error> {
        let (entry, file) = entry_named(word, &Origin::File(PathBuf::new()))?;
        Ok((self.applied_to(&entry.with(&[], 0)?)?, file))
    }

    fn applied_to(&self, system: &Instance) -> Result<Instance, Error> {
        let short = [("g", self.g), ("r", self.r)]
            .into_iter()
            .filter_map(|(name, value)| Some((name, value?)));
        let entry = system.entry.accepting(self.parameter.iter().map(|(name, _)| name.as_str()));
        let mut values = system.values();
        for (name, value) in
            self.parameter.iter().map(|(name, value)| (name.as_str(), *value)).chain(short)
        {
            values.push((entry.parameter(name)?, value));
        }
        let path = self.path.as_ref().map_or(Ok(system.path), |name| system.entry.path(name))?;
        let chosen = entry.with(&values, path)?;
        match self.viscosity.as_ref().or(system.viscosity.as_ref().filter(|_| self.path.is_none()))
        {
            Some(viscosity) => chosen.with_viscosity(viscosity),
            None => Ok(chosen),
        }
    }

    /// The system of a name, a file or a case, a state of it, and the files that were read. Unless the state is
    /// `given`, it is the case's first, or the system's example.
    pub fn system_at(
        &self,
        word: &str,
        given: Option<&Values>,
    ) -> Result<(Instance, Option<State>, Vec<PathBuf>), Error> {
        let (system, state, files) = if is_a_case(word) {
            let case = load_one(word.as_ref(), None, MOST_WORK)?;
            (self.applied_to(&case.system)?, case.states().first().copied(), case.files().collect())
        } else {
            let (system, file) = self.system(word)?;
            let example =
                system.entry.example.as_ref().and_then(|state| system.model.state(state).ok());
            (system, example, Vec::from_iter(file))
        };
        let state = given.map(|values| values.state(&system, "--state")).transpose()?.or(state);
        Ok((system.for_data(state.as_slice())?, state, files))
    }
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in name, the file of a typed system, or a case; without it the built-in systems are listed
    system: Option<String>,
    #[command(flatten)]
    choices: Choices,
    /// Where to look at the speeds and the path, as in 1,0.5 or h=1,u=0.5 [default: the case's first state, or the system's example]
    #[arg(long, value_parser = Values::parse, allow_hyphen_values = true, requires = "system")]
    state: Option<Values>,
    /// Print the YAML of a built-in typed system, to start from
    #[arg(long, requires = "system", conflicts_with_all = ["state", "choices"])]
    source: bool,
}

fn list() -> Result<Reply, Error> {
    let (mut table, mut entries) =
        (Table::headed(&["system", "variables", "what it is"]), Vec::new());
    for entry in systems::all() {
        let variables = entry.with(&[], 0)?.model.variables();
        table.0.push(vec![entry.name.into(), variables.join(", "), entry.description.clone()]);
        entries.push(
            json!({"name": entry.name, "variables": variables, "description": entry.description}),
        );
    }
    Ok(Reply { text: table.text(), json: json!({"systems": entries}), status: 0 })
}

fn is_a_case(word: &str) -> bool {
    let document = || Origin::File(word.into()).bytes().and_then(Document::new);
    word.starts_with(crate::case::BUILT_IN_PREFIX)
        || (systems::find(word).is_err()
            && document().is_ok_and(|document| document.keys().contains(&"initial".into())))
}

pub(super) fn run(arguments: Arguments) -> Result<Reply, Error> {
    let Some(word) = &arguments.system else { return list() };
    let (system, state, _) = arguments.choices.system_at(word, arguments.state.as_ref())?;
    if arguments.source {
        let text = system
            .entry
            .source
            .ok_or(Error::Input(format!("{} is no built-in typed system", quoted(word))))?;
        return Ok(Reply { text: text.into(), json: json!({"source": text}), status: 0 });
    }
    if !system.is_examined() {
        return Err(Error::Input(
            "no state was found at which the formulas are defined and positive as asked; give one as the system's `example`, or with --state".into(),
        )
        .within(word));
    }
    let description = Description::new(&system, state.or_else(|| system.some_state()))?;
    Ok(Reply {
        text: description.text(),
        json: description.json(),
        status: u8::from(!description.holds()),
    })
}
