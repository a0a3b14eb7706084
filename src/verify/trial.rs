//! A trial is one case put to one solver, or to the oracle.

use super::{Finding, Outside, Reference, Sampling, Study, findings, solve};
use crate::error::Error;
use crate::spec::names::Named;
use crate::spec::{Case, Checks, Origin};
use crate::{Mesh, Settings};
use std::sync::{Arc, OnceLock};

/// A case with the reference that its trials share.
pub(crate) struct Prepared {
    pub case: Case,
    work_limit: f64,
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
}

impl Prepared {
    pub fn new(case: Case, work_limit: f64) -> Arc<Self> {
        Arc::new(Self { case, work_limit, reference: OnceLock::new() })
    }

    pub fn reference(&self) -> Result<&Reference, Error> {
        let finest = self.case.cells[self.case.cells.len() - 1];
        self.reference
            .get_or_init(|| Reference::new(&self.case, finest, self.work_limit))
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
            let finest = case.cells[case.cells.len() - 1];
            case.check_work(finest, case.settings[0].cfl, self.work_limit)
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
        let flags = match &self.subject {
            Subject::Oracle => Vec::new(),
            Subject::Own(settings) => vec![
                "--method".into(),
                settings.method.name().into(),
                "--order".into(),
                settings.order.to_string(),
            ],
            Subject::Outside(outside) => outside.flags(self.case())?,
        };
        let path = self.case().origin.to_string();
        let path = if path.starts_with('-') { format!("./{path}") } else { path };
        shlex::try_join(
            ["drmood", "verify", &path].into_iter().chain(flags.iter().map(String::as_str)),
        )
        .ok()
    }

    pub fn run(&self) -> Outcome {
        let mut outcome =
            Outcome { trial: self.clone(), study: None, findings: Vec::new(), error: None };
        let ending = self.fill(&mut outcome);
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

    fn fill(&self, outcome: &mut Outcome) -> Result<(), Error> {
        let case = self.case();
        let outside_checks;
        let (results, checks, sampling) = match &self.subject {
            Subject::Oracle => {
                if let Some((left, right, jump)) = case.initial.single_jump() {
                    outcome.findings =
                        findings::of_oracle(case, &case.model.solve(&left, &right)?, jump);
                }
                return Ok(());
            }
            Subject::Own(settings) => {
                case.foresee_stops()?;
                let run = |&cells| {
                    solve(case, *settings, cells, (&[], &mut |_, _| Ok(())), &|_| ())
                        .map(|(profile, solved)| (profile, Some(solved)))
                };
                (
                    case.cells.iter().map(run).collect::<Result<_, _>>()?,
                    case.expect.checks_for(settings),
                    Some(Sampling::Averages),
                )
            }
            Subject::Outside(outside) => {
                self.prepared.reference()?;
                let run = |&cells| Ok((outside.solve(case, Mesh::new(case.domain, cells)?)?, None));
                let converges = case.expect.checks.converges.or(Some(true));
                let built_in = matches!(case.origin, Origin::BuiltIn(_));
                // The built-in bounds and meshes are for our methods; of others only the limit is asked.
                let own = if built_in { Checks::default() } else { case.expect.checks.clone() };
                outside_checks =
                    Checks { converges: if built_in { Some(true) } else { converges }, ..own };
                let finest = case.cells[case.cells.len() - 1];
                let ladder = [finest.div_ceil(16), finest.div_ceil(4), finest]
                    .map(|cells| cells * 800_usize.div_ceil(finest));
                let meshes =
                    if built_in && case.cells.len() < 3 { &ladder[..] } else { &case.cells };
                (meshes.iter().map(run).collect::<Result<_, Error>>()?, vec![&outside_checks], None)
            }
        };
        let study = Study::new(case, self.prepared.reference()?, results, sampling);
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
            .chain(failed)
            .chain(repeat)
            .collect::<Vec<_>>()
            .join("\n")
    }
}
