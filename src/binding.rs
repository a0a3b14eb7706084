//! What the Python package calls. It is no part of the Rust interface, and may change with any release.
//!
//! Cases and options come as JSON, and each call goes through the code of its command.

pub use crate::interrupt::Interrupt;

use crate::case::{self, BUILT_IN_PREFIX, Case, MOST_CELLS, MOST_WORK, Origin, named_state};
use crate::cli::{self, check, plot, run};
use crate::error::Error;
use crate::input::{self, Hints, Wanted};
use crate::profile::{Grid, Profile, row_of};
use crate::reference::{JumpWaves, Reference, Sampling, Source};
use crate::report::json;
use crate::report::output::Outputs;
use crate::report::plot::Size;
use crate::simulation::{initial_profile, solve};
use crate::text::names::Named;
use crate::{Mesh, verify};
use drmood_oracle::Solution;
use serde::Deserialize;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Why a call gave no result.
pub enum Failure {
    /// Bad input.
    Invalid(String),
    /// The problem has no solution, for a physical reason.
    NoSolution(String),
    /// The oracle or the solver gave up, and a solution may exist.
    Unsolved(String),
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        match error.into() {
            Error::Input(message) | Error::SolverFailed(message) => Self::Invalid(message),
            Error::Stopped { cause: Some(_), message } => Self::NoSolution(message),
            Error::Stopped { message, .. } => Self::Unsolved(message),
        }
    }
}

type Answer<T> = Result<T, Failure>;

fn parsed<'a, T: Deserialize<'a>>(text: &'a str) -> Answer<T> {
    serde_json::from_str(text).map_err(|error| Failure::Invalid(error.to_string()))
}

fn named<T: Named>(name: Option<String>) -> Answer<Option<T>> {
    name.map(|name| T::from_name(&name)).transpose().map_err(Failure::Invalid)
}

/// The certified solutions of a Riemann problem, or only the first, each with its description as JSON.
/// `system` has the keys of a case that choose one, and `states` is two lists or maps.
pub fn riemann(system: &str, states: &str, all: bool) -> Answer<Vec<(Solution, String)>> {
    let system = case::system_from_yaml(system)?;
    let state = |(side, value): (&str, Value)| {
        let state = match value {
            Value::Object(named) => named_state(
                &system,
                &named
                    .into_iter()
                    .map(|(name, value)| (name, value.as_f64().unwrap_or(f64::NAN)))
                    .collect::<Vec<_>>(),
            ),
            list => system
                .model
                .state(&serde_json::from_value::<Vec<f64>>(list).unwrap_or_default())
                .map_err(Error::from),
        };
        state.map_err(|error| error.within(side))
    };
    let [left, right] = parsed::<[Value; 2]>(states)?;
    let (left, right) = (state(("left", left))?, state(("right", right))?);
    let solutions = if all {
        system.model.solve_all(&left, &right)?
    } else {
        vec![system.model.solve(&left, &right)?]
    };
    let described = |solution: Solution| {
        let mut json = json::waves(&[JumpWaves::of(&solution, 0.0, Source::Jump)]);
        (json["variables"], json["left"], json["right"]) =
            (system.model.variables().into(), left[..].into(), right[..].into());
        (solution, json.to_string())
    };
    Ok(solutions.into_iter().map(described).collect())
}

/// Places, and a state for each, one after another.
pub struct Values {
    /// The places.
    pub x: Vec<f64>,
    /// The states.
    pub states: Vec<f64>,
    /// What the caller should be warned of.
    pub warnings: Vec<String>,
}

impl From<Profile> for Values {
    fn from(profile: Profile) -> Self {
        Self {
            x: (0..profile.cells()).map(|cell| profile.grid.place(cell)).collect(),
            states: profile.values,
            warnings: Vec::new(),
        }
    }
}

/// One result to judge.
pub enum Results {
    /// A file, in any format that `check` reads.
    File(PathBuf),
    /// Columns with their names, and whether they were in single precision.
    Columns(Vec<(String, Vec<f64>, bool)>),
}

/// The options of all calls on a case. Each uses its own.
#[derive(Deserialize)]
struct Options {
    cells: Option<usize>,
    time: Option<f64>,
    max_work: Option<f64>,
    method: Option<String>,
    order: Option<usize>,
    cfl: Option<f64>,
    detector: Option<String>,
    marking: Option<String>,
    fluctuation: Option<String>,
    threads: Option<usize>,
    points: Option<bool>,
    columns: Option<Vec<String>>,
    min_order: Option<f64>,
    expect: Option<bool>,
}

/// A case.
#[derive(Clone)]
pub struct Problem(Case);

impl Problem {
    /// The cases in a file or a folder, or in a part of the built-in suite, whose prefix may be left out.
    pub fn load(path: &Path) -> Answer<Vec<Self>> {
        let built_in =
            path.to_str().filter(|name| !path.exists() && !case::built_in(name).is_empty());
        let cases = case::load_all(
            &built_in.map_or(path.into(), |name| PathBuf::from(format!("{BUILT_IN_PREFIX}{name}"))),
        );
        cases.into_iter().map(|case| Ok(Self(case?))).collect()
    }

    /// The case of this YAML or JSON. The files that it names are looked for from the current folder.
    pub fn parse(text: String) -> Answer<Self> {
        Ok(Self(case::parse(text.into(), Origin::File("case".into()))?))
    }

    /// What a solver needs to know of it, as JSON.
    pub fn describe(&self) -> String {
        let (case, variables) = (&self.0, self.0.model().variables());
        let end = |side: usize| case.ends.0[side].name();
        json!({
            "name": case.name,
            "origin": case.origin.to_string().trim_end_matches(".yaml"),
            "system": case.system.entry.name,
            "variables": variables,
            "parameters": Value::Object(case.system.parameters.iter().map(|&(name, value)| (name.into(), value.into())).collect()),
            "path": case.system.path_name(),
            "domain": case.domain,
            "time": case.time,
            "cells": verify::meshes_for_a_solver(case),
            "ends": [end(0), end(1)],
            "has_dry_land": case.has_dry_land(),
            "is_for_solvers": case.expect.stops.is_none(),
            "is_slow": case.slow,
            "warnings": case.warnings,
        })
        .to_string()
    }

    /// The value of each variable that the end on this `side` holds at a time, beside an `inner` state.
    pub fn held(&self, side: usize, time: f64, inner: &[f64]) -> Vec<Option<f64>> {
        let Some(held) = self.0.ends.0.get(side).and_then(|end| end.held()) else {
            return Vec::new();
        };
        let state = held.state(time, &row_of(inner));
        (0..self.0.unknowns())
            .map(|i| (held.holds(i) && self.0.system.bed() != Some(i)).then_some(state[i]))
            .collect()
    }

    fn with(&self, options: &str) -> Answer<(Case, Mesh, Options)> {
        let (options, case): (Options, _) = (parsed(options)?, &self.0);
        let (time, cells) =
            (options.time.unwrap_or(case.time), options.cells.unwrap_or(case.finest()));
        if !(time > 1e-100 && time < 1e100) {
            return Err(Failure::Invalid(format!("the time must be positive, not {time}")));
        } else if !(1..=MOST_CELLS).contains(&cells) {
            return Err(Failure::Invalid(format!(
                "the cells must be from 1 to the limit of {MOST_CELLS}, not {cells}"
            )));
        }
        Ok((Case { time, ..case.clone() }, Mesh::new(case.domain, cells)?, options))
    }

    /// The cell averages at time 0.
    pub fn initial(&self, options: &str) -> Answer<Values> {
        self.with(options).map(|(case, mesh, _)| initial_profile(&case, mesh).into())
    }

    /// As `drmood run`.
    pub fn run(&self, options: &str) -> Answer<Values> {
        let (case, mesh, options) = self.with(options)?;
        let choices = run::Choices {
            method: named(options.method)?,
            order: options.order,
            threads: options.threads.unwrap_or(1),
            cfl: options.cfl,
            detector: named(options.detector)?,
            marking: named(options.marking)?,
            fluctuation: named(options.fluctuation)?,
        };
        let settings = choices.settings(&case)?;
        case.check_work(mesh.cells(), settings.cfl, options.max_work.unwrap_or(MOST_WORK))?;
        case.foresee_stops(settings.dry_land)?;
        let (profile, solved) = solve(&case, settings, mesh.cells())?;
        Ok(Values { warnings: solved.warnings(&case), ..profile.into() })
    }

    /// As `drmood exact -o`, or at these places.
    pub fn exact(&self, options: &str, places: Option<Vec<f64>>) -> Answer<Values> {
        let (case, mesh, options) = self.with(options)?;
        let reference = Reference::new(&case, mesh.cells(), options.max_work.unwrap_or(MOST_WORK))?;
        let sampling =
            if options.points == Some(true) { Sampling::Points } else { Sampling::Averages };
        let profile = match places {
            Some(places) => reference.at_places(&case, places)?,
            None => reference.profile(&case, Grid::Uniform(mesh), sampling),
        };
        let own = (!reference.is_independent())
            .then(|| format!("the reference is {}", reference.describe()));
        let doubt = reference.doubt().map(|doubt| format!("the reference is in doubt: {doubt}"));
        Ok(Values {
            warnings: cli::doubts(&case).into_iter().chain(own).chain(doubt).collect(),
            ..profile.into()
        })
    }

    /// As `drmood check`. With the option `expect`, the case's expectations count as for `verify --solver`.
    pub fn check(&self, options: &str, results: Vec<Results>) -> Answer<Report> {
        let (case, _, options) = self.with(options)?;
        let wanted = Wanted::new(&case, &Hints { columns: options.columns, ..Hints::default() });
        let read = |(number, results): (usize, Results)| match results {
            Results::File(path) => {
                input::data_file(&path, &wanted).and_then(|file| check::read(&file, &wanted))
            }
            Results::Columns(columns) => {
                input::from_columns(format!("result {number}"), columns, &wanted)
            }
        };
        let readings = (1..).zip(results).map(read).collect::<Result<_, _>>()?;
        let demands = check::Demands {
            sampling: options
                .points
                .map(|points| if points { Sampling::Points } else { Sampling::Averages }),
            min_order: options.min_order,
            applies_expect: options.expect == Some(true),
            work_limit: options.max_work.unwrap_or(MOST_WORK),
        };
        Ok(Report(check::Checked::new(case, readings, &wanted, demands)?))
    }
}

/// What the judge found.
pub struct Report(check::Checked);

impl Report {
    /// What `check` prints, the same as JSON, and whether all holds.
    pub fn findings(&self) -> (String, String, bool) {
        (self.0.text.clone(), self.0.json.to_string(), self.0.holds)
    }

    /// As `check --plot`.
    pub fn plot(
        &self,
        path: PathBuf,
        size: Option<&str>,
        dpi: Option<f64>,
        panels: Vec<String>,
    ) -> Answer<()> {
        let flags = plot::Flags {
            plot: Some(path),
            size: size.map(Size::parse).transpose().map_err(Failure::Invalid)?,
            dpi,
            panels,
        };
        Ok(flags
            .open(&mut Outputs::new(self.0.case.files(), false))?
            .iter()
            .try_for_each(|plot| plot.draw(self.0.figure()))?)
    }
}

/// Runs the `drmood` program on these words, the first of which is its name, and gives its exit status.
pub fn main(words: Vec<std::ffi::OsString>) -> u8 {
    cli::run(words)
}
