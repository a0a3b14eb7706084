//! `drmood probe`.

use super::system::Choices;
use super::{Reply, positive, progress_bar, reading};
use crate::case::{Command, head};
use crate::error::Error;
use crate::report::output::Outputs;
use crate::report::plot::{Figure, Format};
use crate::text::names::Named;
use crate::verify::{Outside, OutsideCommand, WROTE_NOTHING};
use crate::{Boundary, Case, Findings, Probe, Profile};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A name that `drmood system` lists, or the file of a typed system
    #[arg(long)]
    system: String,
    #[command(flatten)]
    choices: Choices,
    /// The solver, as in './mine {initial} {time} {output}'; no shell is used
    #[arg(long, value_name = "COMMAND")]
    solver: String,
    /// The ends that it has, of open, wall and periodic
    #[arg(long, value_parser = Boundary::from_name, value_delimiter = ',', default_value = "open")]
    ends: Vec<Boundary>,
    /// The sources that it has, of manning, darcy, chezy, laminar, linear, rain and manufactured
    #[arg(long, alias = "source", value_delimiter = ',', value_name = "NAMES")]
    sources: Vec<String>,
    /// The order that it claims on smooth flow
    #[arg(long, value_parser = positive, value_name = "P")]
    order: Option<f64>,
    /// Seconds that the whole search may take
    #[arg(long, value_parser = positive, value_name = "SECONDS", default_value = "90")]
    budget: f64,
    /// Problems for each property, if the budget lasts
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..), default_value = "8")]
    rounds: u16,
    /// Seconds after which one run counts as a failure [default: a quarter of the budget]
    #[arg(long, value_parser = positive, value_name = "SECONDS")]
    timeout: Option<f64>,
    /// The same seed gives the same problems
    #[arg(long, default_value = "1", value_name = "N")]
    seed: u64,
    /// Save each failure in this folder, as a case and a figure
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
    #[command(flatten)]
    reading: reading::Flags,
}

/// Writes each failure to a folder, and gives the files of the cases.
pub(crate) fn save(
    findings: &Findings,
    folder: &Path,
    inputs: Vec<PathBuf>,
) -> Result<Vec<PathBuf>, Error> {
    std::fs::create_dir_all(folder).map_err(|error| Error::from(error).within(folder.display()))?;
    let (mut outputs, mut files) = (Outputs::new(inputs, false), Vec::new());
    for property in findings.properties() {
        let Some((case, reason)) = property.case.as_ref().zip(property.reason.as_ref()) else {
            continue;
        };
        // A case that is there already may be a user's, or the failure of another run.
        let (stem, text) = (
            property.name.replace(' ', "-"),
            format!("# {}\n{case}", crate::error::printable(reason)),
        );
        let mut names = (1..).map(|count| {
            folder.join(if count == 1 {
                format!("{stem}.yaml")
            } else {
                format!("{stem}-{count}.yaml")
            })
        });
        let file = names
            .find(|file| {
                !file.exists() || std::fs::read(file).is_ok_and(|old| old == text.as_bytes())
            })
            .unwrap_or_default();
        outputs.add(&file)?.write_bytes(text)?;
        if let Some(report) = &property.report {
            let (picture, figure) = (
                file.with_extension("png"),
                Figure::of_study(&report.case, &report.reference, &report.study),
            );
            outputs.add(&picture)?.write_bytes(figure.render(
                Format::of(&picture)?,
                None,
                None,
            )?)?;
        }
        files.push(file);
    }
    Ok(files)
}

pub(super) fn run(arguments: Arguments) -> Result<Reply, Error> {
    let (system, file) = arguments.choices.system(&arguments.system)?;
    // A saved case must find the system's file from its own folder.
    let word = file
        .as_ref()
        .map(std::path::absolute)
        .transpose()?
        .map_or(arguments.system.clone(), |file| file.display().to_string());
    let mut probe = Probe::of(head(&word, &system), system);
    let seconds = |seconds: f64| Duration::from_secs_f64(seconds.min(1e9));
    (probe.ends, probe.order, probe.budget) =
        (arguments.ends.clone(), arguments.order, seconds(arguments.budget));
    probe.sources.clone_from(&arguments.sources);
    (probe.rounds, probe.seed) = (arguments.rounds.into(), arguments.seed);
    if let Some(folder) = &arguments.save {
        std::fs::create_dir_all(folder)
            .map_err(|error| Error::from(error).within(folder.display()))?;
    }
    let mut outside = OutsideCommand {
        command: Command::of_line(&arguments.solver)?,
        hints: arguments.reading.hints(),
        flags: Vec::new(),
    };
    // A solver that never writes its result has a wrong command line, which is bad input.
    let mut has_written = false;
    let mut solve = |case: &Case, cells: usize, limit: Duration| {
        let mut printed = Vec::new();
        outside.command.timeout = limit;
        match outside.solve(case, case.mesh(cells)?, &mut printed) {
            Ok(reading) => {
                has_written = true;
                Ok(Profile::new(case, reading, outside.hints()))
            }
            Err(Error::SolverFailed(problem)) => Err(Error::SolverFailed(
                [problem].into_iter().chain(printed.pop()).collect::<Vec<_>>().join("; "),
            )),
            Err(Error::Input(problem)) if problem.ends_with(WROTE_NOTHING) && has_written => {
                Err(Error::SolverFailed(problem))
            }
            Err(other) => Err(other),
        }
    };
    let bar = progress_bar(1000);
    let progress = |share: f64, name: &str| {
        bar.set_position((1000.0 * share) as u64);
        bar.set_message(format!("  {name}"));
    };
    let findings = probe.search(
        &mut solve,
        seconds(arguments.timeout.unwrap_or(0.25 * arguments.budget)),
        &progress,
    )?;
    drop(bar);
    let files = arguments
        .save
        .as_ref()
        .map(|folder| save(&findings, folder, file.into_iter().collect()))
        .transpose()?;
    let (mut text, mut json) = (findings.to_string(), findings.json());
    let files = Vec::from_iter(
        files
            .into_iter()
            .flatten()
            .map(|file| crate::error::printable(&file.display().to_string())),
    );
    if let Some((before, last)) = text.trim_end().rsplit_once('\n').filter(|_| !files.is_empty()) {
        text = format!("{before}\nsaved: {}\n{last}\n", files.join(", "));
    }
    json["saved"] = files.into();
    Ok(Reply { text, json, status: u8::from(!findings.passed()) })
}
