//! A trial is one case put to one solver, or to the oracle.

use super::findings::{self, Finding};
use super::outside::{Outside, checks_for_a_solver, meshes_for_a_solver};
use crate::case::{Case, MOST_WORK};
use crate::error::Error;
use crate::input::Columns;
use crate::judge::{Study, study_of_readings};
use crate::reference::{Reference, Sampling};
use crate::simulation::solve;
use crate::text::names::Named;
use crate::{Mesh, Settings};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

/// A case with the reference that its trials share.
pub(crate) struct Prepared {
    pub case: Case,
    reference: OnceLock<Result<Reference, Error>>,
}

#[derive(Clone)]
pub(crate) enum Subject {
    Oracle,
    Own(Settings),
    Outside(Arc<dyn Outside>),
}

#[derive(Clone)]
pub(crate) struct Trial {
    pub prepared: Arc<Prepared>,
    pub subject: Subject,
}

pub(crate) struct Outcome {
    pub trial: Trial,
    pub study: Option<Study>,
    pub findings: Vec<Finding>,
    /// What kept the trial from ending, unless the case expected that.
    pub error: Option<Error>,
    /// How an outside solver's files were read, and what had to be assumed.
    pub columns: Vec<Columns>,
    pub warnings: Vec<String>,
    /// The last lines that an outside solver wrote, if it failed.
    pub printed: Vec<String>,
    pub seconds: f64,
}

impl Prepared {
    pub fn new(case: Case) -> Arc<Self> {
        Arc::new(Self { case, reference: OnceLock::new() })
    }

    pub fn reference(&self) -> Result<&Reference, Error> {
        let finest = self.case.finest();
        self.reference
            .get_or_init(|| Reference::new(&self.case, finest))
            .as_ref()
            .map_err(Error::clone)
    }

    /// The trials of our own methods and of the oracle, or of an `outside` solver. A case or a
    /// method that is expected nothing of is an error, since it could never fail.
    pub fn trials(
        self: &Arc<Self>,
        outside: Option<Arc<dyn Outside>>,
    ) -> Result<Vec<Trial>, Error> {
        let (case, expect) = (&self.case, &self.case.expect);
        let refuse = |message: String| Err(Error::Input(message).within(&case.origin));
        let expected = |settings: &&Settings| {
            expect.stops.is_some() || !expect.checks_for(settings).is_empty()
        };
        let mut subjects: Vec<_> =
            case.settings.iter().filter(expected).copied().map(Subject::Own).collect();
        if subjects.is_empty() && !expect.concerns_the_oracle() {
            return refuse(
                "the case expects nothing; add `expect`, such as `expect: {converges: true}`"
                    .into(),
            );
        }
        if let Some(idle) =
            case.settings.iter().find(|settings| !subjects.is_empty() && !expected(settings))
        {
            return refuse(format!(
                "the case expects nothing of {} at order {}",
                idle.method.name(),
                idle.order
            ));
        }
        if !subjects.is_empty() && outside.is_none() {
            let finest = case.finest();
            case.check_work(finest, case.settings[0].cfl, case.work_limit)
                .map_err(|error| error.within(&case.origin))?;
        }
        if let Some(outside) = outside {
            subjects = Vec::from_iter(expect.stops.is_none().then_some(Subject::Outside(outside)));
        }
        let oracle = expect.concerns_the_oracle().then_some(Subject::Oracle);
        Ok(oracle
            .into_iter()
            .chain(subjects)
            .map(|subject| Trial { prepared: self.clone(), subject })
            .collect())
    }
}

impl Trial {
    pub fn case(&self) -> &Case {
        &self.prepared.case
    }

    pub fn label(&self) -> String {
        match &self.subject {
            Subject::Oracle => "oracle".into(),
            Subject::Own(settings) => format!("{}-{}", settings.method.name(), settings.order),
            Subject::Outside(outside) => outside.name(),
        }
    }

    /// The shell command that repeats this trial.
    pub fn command(&self) -> Option<String> {
        let mut flags = match &self.subject {
            Subject::Oracle => Vec::new(),
            Subject::Own(settings) => vec![
                "--method".into(),
                settings.method.name().into(),
                "--order".into(),
                settings.order.to_string(),
            ],
            Subject::Outside(outside) => outside.flags()?,
        };
        if self.case().work_limit != MOST_WORK {
            flags.extend(["--max-work".into(), format!("{:e}", self.case().work_limit)]);
        }
        let path = self.case().origin.to_string();
        let path = if path.starts_with('-') { format!("./{path}") } else { path };
        shlex::try_join(
            ["drmood", "verify", &path].into_iter().chain(flags.iter().map(String::as_str)),
        )
        .ok()
    }

    pub fn run(&self) -> Outcome {
        let mut outcome = Outcome {
            trial: self.clone(),
            study: None,
            findings: Vec::new(),
            error: None,
            columns: Vec::new(),
            warnings: Vec::new(),
            printed: Vec::new(),
            seconds: 0.0,
        };
        let start = Instant::now();
        let ending = self.fill(&mut outcome);
        outcome.seconds = start.elapsed().as_secs_f64();
        match (self.case().expect.stops.filter(|_| matches!(self.subject, Subject::Own(_))), ending) {
            (Some(expected), ending @ (Ok(()) | Err(Error::Stopped { .. }))) => outcome.findings.push(Finding {
                key: "stops",
                holds: matches!(ending, Err(Error::Stopped { cause: Some(cause), .. }) if cause == expected),
                expected: expected.name().into(),
                measured: ending.map_or_else(|error| error.to_string(), |()| "a solution at the final time".into()),
                place: None,
            }),
            (_, ending) => outcome.error = ending.err(),
        }
        outcome
    }

    fn own_study(&self, settings: Settings) -> Result<Study, Error> {
        let case = self.case();
        case.foresee_stops(settings.dry_land)?;
        let run = |&cells| solve(case, settings, cells);
        let (profiles, solves): (Vec<_>, Vec<_>) =
            case.cells.iter().map(run).collect::<Result<_, _>>()?;
        let mut study =
            Study::new(case, self.prepared.reference()?, profiles, Some(Sampling::Averages));
        // Our solver counts its own boundary fluxes.
        study
            .runs
            .iter_mut()
            .zip(solves)
            .for_each(|(run, solved)| run.conservation = solved.conservation);
        Ok(study)
    }

    fn outside_study(&self, outside: &dyn Outside, outcome: &mut Outcome) -> Result<Study, Error> {
        let case = self.case();
        let (wanted, mut readings) = (case.wanted(&outside.hints()), Vec::new());
        for cells in meshes_for_a_solver(case) {
            let reading =
                outside.solve(case, Mesh::new(case.domain, cells)?, &mut outcome.printed)?;
            outcome.columns.extend(
                Some(Columns::of(&reading, &wanted)).filter(|columns| !columns.roles.is_empty()),
            );
            outcome.warnings.extend(reading.named_warnings());
            readings.push(reading);
        }
        // A reference can take seconds, which a command that fails should not have to wait for.
        let mut study =
            study_of_readings(case, self.prepared.reference()?, readings, &wanted, None)
                .map_err(|error| Error::SolverFailed(error.to_string()))?;
        study.explain(case, false);
        Ok(study)
    }

    fn fill(&self, outcome: &mut Outcome) -> Result<(), Error> {
        let (case, outside_checks) = (self.case(), checks_for_a_solver(self.case()));
        let (study, checks) = match &self.subject {
            Subject::Oracle => {
                if let Some((left, right, jump)) = case.initial.single_jump() {
                    outcome.findings =
                        findings::of_oracle(case, &case.model().solve(&left, &right)?, jump);
                }
                return Ok(());
            }
            Subject::Own(settings) => {
                (self.own_study(*settings)?, case.expect.checks_for(settings))
            }
            Subject::Outside(outside) => {
                (self.outside_study(outside.as_ref(), outcome)?, vec![&outside_checks])
            }
        };
        outcome.findings = checks
            .into_iter()
            .flat_map(|checks| findings::of_solver(case, checks, &study))
            .collect();
        outcome.study = Some(study);
        Ok(())
    }
}

impl Outcome {
    pub fn passed(&self) -> bool {
        self.error.is_none() && self.findings.iter().all(|finding| finding.holds)
    }

    /// What went wrong, one line each, and how to see it again.
    pub fn failure(&self) -> String {
        let failed = self.findings.iter().filter(|finding| !finding.holds).map(Finding::to_string);
        let repeat = self.trial.command().map(|command| format!("repeat with: {command}"));
        self.error
            .iter()
            .map(Error::to_string)
            .chain(self.printed.iter().cloned())
            .chain(failed)
            .chain(
                self.columns
                    .last()
                    .map(|columns| format!("the columns were read as {}", columns.described)),
            )
            .chain(repeat)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
