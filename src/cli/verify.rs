//! `drmood verify`.

use super::{Reply, positive, progress_bar, reading, status_of, tell};
use crate::Method;
use crate::case::{self, Case, Command};
use crate::error::Error;
use crate::report::output::Outputs;
use crate::report::{html, json, junit, terminal};
use crate::systems::ASSUMED_OF_SOLVERS;
use crate::text::names::{Named, choose};
use crate::verify::{Outside, OutsideCommand, Prepared, Subject, Trial};
use rayon::prelude::*;
use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Case files and folders; the built-in suite otherwise, or a part of it as `builtin:paper`
    paths: Vec<PathBuf>,
    /// Run only the cases of these systems, as in shallow-water,shallow-water-with-bed
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    system: Vec<String>,
    /// Run only this method's trials
    #[arg(long, value_parser = Method::from_name)]
    method: Option<Method>,
    /// Run only this order's trials
    #[arg(long)]
    order: Option<usize>,
    /// Judge this command in place of our solver, as in 'python solve.py {cells} {output}'; no shell is used. Without paths it gets the shallow water cases
    #[arg(long, value_name = "COMMAND", conflicts_with_all = ["method", "order"])]
    solver: Option<String>,
    #[command(flatten)]
    reading: reading::Flags,
    /// Let case files run the commands that they name
    #[arg(long)]
    allow_commands: bool,
    /// Seconds that a command may take on one mesh [default: the case's, or 300]
    #[arg(long, value_name = "SECONDS", value_parser = positive)]
    timeout: Option<f64>,
    /// Trials to run at once [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Write a self-contained report with pictures
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write JUnit XML; with `-` it takes the place of the table on standard output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

/// Every trial, the files that were read, and what is wrong with the cases that have no trials.
type Suite = (Vec<Trial>, Vec<PathBuf>, Vec<Error>);

impl Arguments {
    fn command_for(&self, case: &Case) -> Result<Option<OutsideCommand>, Error> {
        let (mut command, mut flags) = match (&self.solver, &case.command) {
            (Some(line), _) => (Command::of_line(line)?, vec!["--solver".into(), line.clone()]),
            (None, Some(command)) if self.allow_commands => {
                (command.clone(), vec!["--allow-commands".into()])
            }
            (None, Some(command)) => {
                let message = format!(
                    "the case runs the command {:?}; if you trust it, pass --allow-commands",
                    command.words
                );
                return Err(Error::Input(message).within(&case.origin));
            }
            (None, None) => return Ok(None),
        };
        command.timeout = self
            .timeout
            .map_or(command.timeout, |seconds| Duration::from_secs_f64(seconds.min(1e9)));
        flags.extend(
            self.timeout.iter().flat_map(|seconds| ["--timeout".into(), seconds.to_string()]),
        );
        flags.extend(self.reading.words());
        Ok(Some(OutsideCommand { command, hints: self.reading.hints(), flags }))
    }

    /// The files that a case is or may need: its own, and those that its command names.
    fn inputs_of(&self, case: &Case) -> Vec<PathBuf> {
        let Ok(outside) = self.command_for(case) else { return Vec::new() };
        let named = outside.into_iter().flat_map(|OutsideCommand { command, .. }| {
            let folder = command.folder.unwrap_or_default();
            command.words.into_iter().map(move |word| folder.join(word))
        });
        named.chain(case.files()).collect()
    }

    fn selects(&self, trial: &Trial) -> bool {
        match &trial.subject {
            Subject::Own(own) => {
                self.method.is_none_or(|method| method == own.method)
                    && self.order.is_none_or(|order| order == own.order)
            }
            _ => self.method.is_none() && self.order.is_none(),
        }
    }

    /// Keeps the cases of the systems that were asked for, and tells a solver's user if there are several.
    fn pick_systems(&self, cases: &mut Vec<Result<Case, Error>>) -> Result<(), Error> {
        let names = Vec::from_iter(BTreeSet::from_iter(
            cases.iter().flatten().map(|case| case.system.entry.name),
        ));
        let chosen = self
            .system
            .iter()
            .map(|word| choose("system among these cases", word, &names).map(|index| names[index]));
        let chosen: Vec<_> = chosen.collect::<Result<_, _>>().map_err(Error::Input)?;
        if !chosen.is_empty() {
            cases.retain(|case| {
                case.as_ref().map_or(true, |case| chosen.contains(&case.system.entry.name))
            });
        } else if self.solver.is_some() && !self.paths.is_empty() && names.len() > 1 {
            tell(
                "warning",
                &format!(
                    "these cases are of several systems: {}; --system picks those that the solver is for",
                    names.join(", ")
                ),
            );
        }
        Ok(())
    }

    fn trials(&self, work_limit: f64) -> Result<Suite, Error> {
        let load = |path: &PathBuf| {
            let mut cases = case::load_all(path);
            // A solver is put to the other systems, to dry land and to unlike ends only if their cases are named.
            if self.solver.is_some()
                && self.system.is_empty()
                && path.as_os_str() == case::BUILT_IN_PREFIX
            {
                cases.retain(|case| {
                    case.as_ref().map_or(true, |case| {
                        ASSUMED_OF_SOLVERS.contains(&case.system.entry.name)
                            && case.ends.both().is_some()
                            && !case.has_dry_land()
                    })
                });
            }
            // Nor is it put to a source or a viscosity that its command has no way to hear of, unless that case is named alone.
            if let Some(line) = self.solver.as_ref().filter(|_| {
                cases.len() > 1 && path.to_string_lossy().starts_with(case::BUILT_IN_PREFIX)
            }) {
                let hears = |case: &Case| {
                    let plain =
                        usize::from(case.friction().is_some()) + usize::from(case.rain().is_some());
                    let needed = [
                        (case.friction().is_some(), "{roughness}"),
                        (case.rain().is_some(), "{rain}"),
                        (case.system.viscosity.is_some(), "{viscosity}"),
                    ];
                    plain == case.terms().len()
                        && case.varying.is_none()
                        && needed.iter().all(|(is_needed, word)| !is_needed || line.contains(word))
                };
                cases.retain(|case| case.as_ref().map_or(true, hears));
            }
            cases
        };
        let mut cases = match self.paths.is_empty() {
            true => load(&case::BUILT_IN_PREFIX.into()),
            false => self.paths.iter().flat_map(load).collect(),
        };
        // A case that two paths lead to is run once.
        let mut seen = HashSet::new();
        cases
            .retain(|case| case.as_ref().map_or(true, |case| seen.insert(case.origin.to_string())));
        self.pick_systems(&mut cases)?;
        let inputs = cases.iter().flatten().flat_map(|case| self.inputs_of(case)).collect();
        let (mut trials, mut errors) = (Vec::new(), Vec::new());
        for case in cases {
            let own = case.and_then(|case| {
                let outside =
                    self.command_for(&case)?.map(|command| Arc::new(command) as Arc<dyn Outside>);
                Prepared::new(case.with_work_limit(work_limit)).trials(outside)
            });
            own.map_or_else(
                |error| errors.push(error),
                |own| trials.extend(own.into_iter().filter(|trial| self.selects(trial))),
            );
        }
        match errors.is_empty() && trials.is_empty() {
            true => Err(Error::Input("no trial has this method and order".into())),
            false => Ok((trials, inputs, errors)),
        }
    }
}

pub(super) fn run(arguments: Arguments, work_limit: f64, as_json: bool) -> Result<Reply, Error> {
    let (trials, mut inputs, mut errors) = arguments.trials(work_limit)?;
    // A case that cannot be read must not be overwritten either.
    inputs.extend(arguments.paths.iter().cloned());
    let mut outputs = Outputs::new(inputs, as_json);
    let page = arguments.html.as_ref().map(|path| outputs.add(path)).transpose()?;
    let xml = arguments.junit.as_ref().map(|path| outputs.add(path)).transpose()?;
    if !errors.is_empty() {
        // A CI system that finds no report may take that for a pass.
        xml.map(|xml| xml.write_bytes(junit::of_errors(&errors)?)).transpose()?;
        let all = Error::Input(errors.iter().map(Error::to_string).collect::<Vec<_>>().join("\n"));
        return Err(if errors.len() == 1 { errors.remove(0) } else { all });
    }
    for case in
        trials.chunk_by(|a, b| Arc::ptr_eq(&a.prepared, &b.prepared)).map(|same| same[0].case())
    {
        case.warnings.iter().chain(&case.doubts()).for_each(|warning| tell("warning", warning));
    }
    // Outside solvers often share a build folder or a fixed file name, so they take turns.
    let outside = trials.iter().any(|trial| matches!(trial.subject, Subject::Outside(_)));
    let threads = arguments.threads.map_or(usize::from(outside), usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .map_err(|error| Error::Input(error.to_string()))?;
    let bar = progress_bar(trials.len() as u64);
    let outcomes: Vec<_> = pool.install(|| {
        trials.par_iter().with_max_len(1).map(Trial::run).inspect(|_| bar.inc(1)).collect()
    });
    drop(bar);
    for outcome in &outcomes {
        outcome.warnings.iter().for_each(|warning| {
            tell("warning", &format!("{}: {warning}", outcome.trial.case().origin))
        });
    }
    if let Some(page) = page {
        page.write_bytes(html::report(&outcomes)?)?;
    }
    if let Some(xml) = xml {
        xml.write_bytes(junit::report(&outcomes)?)?;
    }
    let statuses = outcomes
        .iter()
        .map(|outcome| outcome.error.as_ref().map_or(u8::from(!outcome.passed()), status_of));
    // Bad input says the most, since nothing else can be trusted until it is mended.
    let status = statuses.max_by_key(|&status| (status == 2, status)).unwrap_or(0);
    Ok(Reply {
        text: outputs.unless_printing(terminal::verification(&outcomes)),
        json: json::verification(&outcomes),
        status,
    })
}
