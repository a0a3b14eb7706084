//! What the Python package needs besides the public interface. It may change with any release.

pub use crate::interrupt::Interrupt;
pub use crate::text::names::Named;

use crate::case::{self, BUILT_IN_PREFIX, Origin, named_state};
use crate::report::output::Outputs;
use crate::report::plot::{Figure, Format, Size};
use crate::{Case, Error, Findings, Probe, Profile, Report};
use drmood_oracle::{Model, State};
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

/// A state by its variables in order, or by names that determine it.
pub enum Given {
    /// The variables.
    List(Vec<f64>),
    /// Names with their values.
    Named(Vec<(String, f64)>),
}

/// The system that some YAML chooses, with the keys of a case, and two states of it.
pub fn riemann_problem(
    system: &str,
    [left, right]: [Given; 2],
) -> Result<(Model, [State; 2]), Error> {
    let system = case::system_from_yaml(system)?;
    let state = |given, side: &str| {
        let state = match given {
            Given::Named(values) => named_state(&system, &values),
            Given::List(values) => system.model.state(&values).map_err(Error::from),
        };
        state.map_err(|error| error.within(side))
    };
    Ok((system.model, [state(left, "left")?, state(right, "right")?]))
}

/// As [`Case::load_all`], but a part of the built-in suite needs no prefix.
pub fn cases(path: &Path) -> Result<Vec<Case>, Error> {
    match path.to_str().filter(|name| !path.exists() && !case::built_in(name).is_empty()) {
        Some(name) => Case::load_all(format!("{BUILT_IN_PREFIX}{name}")),
        None => Case::load_all(path),
    }
}

/// Where a case comes from, as the name of a test.
pub fn label(case: &Case) -> String {
    case.origin.to_string().trim_end_matches(".yaml").into()
}

/// The same as a path that holds in any folder.
pub fn origin(case: &Case) -> PathBuf {
    case.origin
        .file()
        .map_or(case.origin.to_string().into(), |file| std::path::absolute(&file).unwrap_or(file))
}

/// The YAML that a case was read from.
pub fn text(case: &Case) -> &str {
    &case.text
}

/// The case of this [`origin`] and [`text`]. The files that it names are read again.
pub fn restored(origin: &Path, text: &str) -> Result<Case, Error> {
    match origin.to_str().filter(|name| name.starts_with(BUILT_IN_PREFIX)) {
        Some(name) => Case::load(name),
        None => case::parse(text.into(), Origin::File(origin.into())),
    }
}

/// The cells of a case's finest mesh.
pub fn finest(case: &Case) -> usize {
    case.finest()
}

/// Whether a solver's own tests should run a case.
pub fn is_for_solvers(case: &Case) -> bool {
    case.expect.stops.is_none() && !case.slow && case.system.viscosity.is_none()
}

/// As [`Profile::from_columns`], with a name for messages. Each column says whether it had single precision.
pub fn profile(
    case: &Case,
    name: String,
    columns: Vec<(String, Vec<f64>, bool)>,
    hints: &crate::Hints,
) -> Result<Profile, Error> {
    Profile::of_columns(case, name, columns, hints)
}

/// A report's figure, which can be kept when its results are gone.
#[derive(Deserialize, Serialize)]
pub struct Picture {
    figure: Figure,
    /// The files of the case, which it must not overwrite.
    inputs: Vec<String>,
}

impl Picture {
    /// That of `drmood check --plot`.
    pub fn of(Report { case, reference, study, .. }: &Report) -> Self {
        let inputs =
            case.files().filter_map(|file| Some(file.canonicalize().ok()?.to_str()?.into()));
        Self { figure: Figure::of_study(case, reference, study), inputs: inputs.collect() }
    }

    /// The text that [`from_text`](Self::from_text) reads.
    pub fn to_text(&self) -> Result<String, Error> {
        serde_json::to_string(self).map_err(|error| Error::Input(error.to_string()))
    }

    /// The picture that was kept as this text.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        serde_json::from_str(text).map_err(|error| Error::Input(error.to_string()))
    }

    /// Writes it, with the options of `--plot`.
    pub fn draw(
        &self,
        path: &Path,
        size: Option<&str>,
        dpi: Option<f64>,
        panels: &[String],
    ) -> Result<(), Error> {
        let size = size.map(Size::parse).transpose().map_err(Error::Input)?;
        let output = Outputs::new(self.inputs.iter().map(PathBuf::from), false).add(path)?;
        output.write_bytes(self.figure.clone().only(panels)?.render(
            Format::of(path)?,
            size,
            dpi,
        )?)
    }
}

/// As [`Probe::run`], but an error of input from the solver ends the search. Failures are saved in the `folder`.
pub fn probe(
    probe: &Probe,
    solver: &mut dyn FnMut(&Case, usize) -> Result<Profile, Error>,
    folder: Option<&Path>,
) -> Result<Findings, Error> {
    let findings = probe.search(
        &mut |case, cells, _| solver(case, cells),
        std::time::Duration::MAX,
        &|_, _| (),
    )?;
    folder.map(|folder| crate::cli::probe::save(&findings, folder, Vec::new())).transpose()?;
    Ok(findings)
}

/// Runs the `drmood` program on these words, the first of which is its name, and gives its exit status.
pub fn main(words: Vec<std::ffi::OsString>) -> u8 {
    crate::cli::run(words)
}
