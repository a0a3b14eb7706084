//! Ways in to private code for the fuzz targets and the tests. They are not part of the stable interface.

use crate::case::{self, Origin};
use crate::error::Error;
use crate::input::{self, Hints, Reading, Wanted};
use crate::judge::study_of_readings;
use crate::reference::{Reference, audit};
use crate::systems::{Start, TypedText, explain};
use crate::text::yaml::Document;
use crate::{Boundary, Case, Mesh, Profile, Settings, Stop};
use drmood_oracle::formula::{Graph, Program, parse};
use drmood_oracle::{Model, State};
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use drmood_scheme::internal::place_jump;

/// A formula's value at `x`.
pub fn formula(text: &str, x: f64) -> Result<f64, String> {
    let (graph, mut value) = (Graph::default(), [0.0]);
    let formula = parse(&graph, text, &[("x".into(), graph.inputs(0..1)[0])])
        .map_err(|misprint| explain(&misprint))?;
    Program::new(&graph, 1, &[formula]).evaluate(&[&[x]], &mut value);
    Ok(value[0])
}

/// Reads a case, and gives its domain, time and meshes.
pub fn case(bytes: &[u8]) -> Result<([f64; 2], f64, Vec<usize>), String> {
    let case = case::parse(bytes.into(), Origin::File("case.yaml".into()))
        .map_err(|error| error.to_string())?;
    Ok((case.domain, case.time, case.cells))
}

/// The cells of our solver at its default settings, at the end of a case.
pub fn run(case: &str, cells: usize) -> Result<Vec<Vec<f64>>, String> {
    let solved = case::parse(case.into(), Origin::File("case.yaml".into()))
        .and_then(|case| crate::simulation::solve(&case, Settings::default(), cells));
    let profile = solved.map_err(|error| error.to_string())?.0;
    Ok((0..cells).map(|cell| profile.state(cell).into()).collect())
}

/// Two states, and the drift of each conserved quantity over a few steps from a jump between them.
pub type Steps = ([State; 2], Vec<f64>);

/// Reads a typed system. Gives its exact solver, and some steps of ours if it has hyperbolic states.
pub fn system(bytes: &[u8]) -> Result<(Model, Option<Steps>), String> {
    let entry = Document::new(bytes.into())
        .and_then(|document| document.read(|text: TypedText| text.entry()));
    let system =
        entry.and_then(|entry| Arc::new(entry).with(&[], 0)).map_err(|error| error.to_string())?;
    let steps = |left: State| {
        let states = [left, system.random_state(&left, [0.9, 0.2, 0.7])];
        let (mesh, initial) = (Mesh::new([0.0, 8.0], 8).ok()?, &|cell: usize| states[cell / 4]);
        let start = Start {
            mesh,
            ends: [Boundary::Periodic; 2].map(crate::systems::Condition::Plain),
            settings: Settings::default(),
            source: None,
            viscous: system.viscous(),
            initial,
        };
        let mut solver = system.solver(&states, start).ok()?;
        solver.advance(1.0 / system.model.sizes(&states).1, &|_| ()).ok()?;
        Some((states, solver.conservation_errors().into_iter().map(|(_, drift)| drift).collect()))
    };
    Ok((system.model, system.some_state().and_then(steps)))
}

/// The cell edges, the values, and the L¹ errors.
pub type Judged = Result<[Vec<f64>; 3], String>;

/// Reads a result for the paper's first test, or for Sod's tube if it `is_gas`, and judges it.
pub fn result(bytes: &[u8], is_gas: bool) -> Judged {
    judged(is_gas, |wanted| input::parse(bytes.into(), wanted))
}

/// The same for a folder.
pub fn result_in(folder: &Path, is_gas: bool) -> Judged {
    judged(is_gas, |wanted| input::read(&input::data_file(folder, wanted)?, wanted))
}

fn judged(is_gas: bool, read: impl Fn(&Wanted) -> Result<Reading, Error>) -> Judged {
    static SETTINGS: [OnceLock<Option<(Case, Reference)>>; 2] = [const { OnceLock::new() }; 2];
    let setting = SETTINGS[usize::from(is_gas)].get_or_init(|| {
        let case = Case::builtin(if is_gas { "euler/sod" } else { "paper/modified-1" }).ok()?;
        let case = if is_gas { case.with_time(0.2).ok()? } else { case };
        let reference = Reference::exact(&case).ok()??;
        Some((case, reference))
    });
    let (case, reference) = setting.as_ref().ok_or("the built-in case is missing")?;
    let wanted = case.wanted(&Hints::default());
    let study = read(&wanted)
        .and_then(|reading| study_of_readings(case, reference, vec![reading], &wanted, None));
    let run = study.map_err(|error| error.to_string())?.runs.remove(0);
    Ok([
        (0..=run.cells()).map(|cell| run.profile.grid.edge(cell)).collect(),
        run.profile.values,
        run.errors.l1.to_vec(),
    ])
}

/// Why our solver's `result` would be in doubt as a reference for a case.
pub fn audit(case: &Case, result: &Profile) -> Result<Option<String>, Error> {
    let (fine, no_error) = (&result.reading.profile, State::zeros(case.unknowns()));
    let (_, inflow) = audit::run_with_inflow(case, Settings::default(), fine.cells())?;
    Ok(audit::imbalance(case, fine, &inflow, &no_error)
        .or_else(|| audit::disagreement(case, fine, &no_error)))
}

/// For each method of a case, the least first unknown on so many cells, with no look ahead by the oracle.
pub fn least_depths(case: &Case, cells: usize) -> Vec<Result<f64, Error>> {
    let least = |&settings: &Settings| {
        let (profile, _) = crate::simulation::solve(case, settings, cells)?;
        Ok((0..cells).map(|cell| profile.state(cell)[0]).fold(f64::INFINITY, f64::min))
    };
    case.settings.iter().map(least).collect()
}

/// The reason for which a case expects to stop.
pub fn expected_stop(case: &Case) -> Option<Stop> {
    case.expect.stops
}

/// A number in any spelling that a file may have.
pub fn number(text: &str) -> Option<f64> {
    crate::text::number::parse(text)
}

/// Whether the oracle gives a case's solution, which then takes no time.
pub fn has_exact_waves(case: &Case) -> bool {
    matches!(Reference::exact(case), Ok(Some(_)))
}
