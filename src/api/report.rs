//! Results with their verdict.

use super::Profile;
use crate::case::Case;
use crate::error::Error;
use crate::input::Columns;
use crate::judge::{Cause, Standing, Study, Verdict, study_of_readings};
use crate::reference::{Reference, Sampling};
use crate::report::{json, terminal};
use crate::verify::{Finding, checks_for_a_solver, of_orders, of_solver};
use serde_json::Value;
use std::fmt;

const EXPECT_LEFT_OUT: &str = "the case's `expect` is left out: `check` goes by the verdict and --min-order, and `verify --solver` applies it";

/// How results are judged, and what is asked of them besides the verdict. Start from the default, and set fields.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Demands {
    /// What the numbers are. By default they are whichever fits clearly better.
    pub sampling: Option<Sampling>,
    /// The order at which each variable's L¹ error must fall between the two finest meshes.
    pub min_order: Option<f64>,
    /// Whether the case's `expect` applies, as it does under `drmood verify --solver`.
    pub applies_expect: bool,
}

/// What the judge found. It prints as `drmood check` does, and so does its `Debug`, for a failed assertion.
#[derive(Clone)]
pub struct Report {
    pub(crate) case: Case,
    pub(crate) reference: Reference,
    pub(crate) study: Study,
    /// How each file was read.
    columns: Vec<Columns>,
    findings: Vec<Finding>,
    demands: Demands,
    warnings: Vec<String>,
}

/// One variable's errors on one mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeshErrors {
    /// The cells of the mesh.
    pub cells: usize,
    /// The integral of the error's size.
    pub l1: f64,
    /// The root of the integral of its square.
    pub l2: f64,
    /// Its largest size.
    pub linf: f64,
    /// The order at which `l1` has fallen from the mesh before, unless either error is round-off.
    pub order: Option<f64>,
}

/// One measure of the error, which tends to zero for a right solver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// What is measured, in a few words.
    pub subject: String,
    /// The part of the domain that it is taken over.
    pub stretch: [f64; 2],
    /// The cells of each mesh and its value there, relative to the sizes of the variables.
    pub values: Vec<(usize, f64)>,
    /// The size up to which the finest value is no sign of a fault.
    pub threshold: f64,
    /// What it shows.
    pub standing: Standing,
}

impl Case {
    /// Judges a solver by its results at the final time, one for each mesh. A verdict needs two meshes
    /// or more, unless the results are exact; three that double are better.
    pub fn check(&self, results: &[Profile]) -> Result<Report, Error> {
        self.check_with(results.into(), Demands::default())
    }

    /// The same with further demands. It takes the results over, which spares a copy of large ones.
    pub fn check_with(&self, mut results: Vec<Profile>, demands: Demands) -> Result<Report, Error> {
        results.iter().try_for_each(|profile| self.accept(profile))?;
        results.sort_by_key(Profile::cells);
        let finest = results.last().ok_or(Error::Input("there are no results to judge".into()))?;
        if results.iter().any(|other| other.hints.window != finest.hints.window) {
            return Err(Error::Input("the results were read with different windows".into()));
        }
        let (wanted, cells) = (self.wanted(&finest.hints), finest.cells());
        let files = results.iter().map(|profile| Columns::of(&profile.reading, &wanted));
        let columns = files.filter(|columns| !columns.roles.is_empty()).collect();
        let of_results = results.iter().flat_map(Profile::warnings).cloned().collect();
        let first = Reference::new(self, cells).map_err(|error| error.within(&self.origin))?;
        let readings = results.into_iter().map(|profile| profile.reading).collect();
        let mut study = study_of_readings(self, &first, readings, &wanted, demands.sampling)?;
        let bounds = demands
            .min_order
            .iter()
            .flat_map(|&bound| study.present().iter().map(move |&i| (i, bound)));
        let mut findings = of_orders(self, &study, study.runs.len() - 1, bounds);
        if demands.applies_expect {
            findings.extend(of_solver(self, &checks_for_a_solver(self), &study));
        }
        study.explain(
            self,
            findings.iter().any(|finding| !finding.holds && finding.key == "min-order"),
        );
        let (reference, warnings) = (
            study.reference(&first).clone(),
            [self.warnings.clone(), of_results, self.doubts()].concat(),
        );
        Ok(Report { case: self.clone(), reference, study, columns, findings, demands, warnings })
    }

    /// Refuses a profile that was made for a case of another shape.
    fn accept(&self, profile: &Profile) -> Result<(), Error> {
        let problem = if profile.variables.len() != self.unknowns() {
            format!(
                "a result has the variables {:?}, and not {:?}",
                profile.variables,
                self.variables()
            )
        } else if profile.domain != self.domain {
            format!("a result is on the domain {:?}, and not {:?}", profile.domain, self.domain)
        } else if !profile.reading.profile.grid.has_edges() {
            "a result has values at single places, and no cells; `Profile::from_columns` gives it some".into()
        } else {
            return Ok(());
        };
        Err(Error::Input(problem).within(&self.origin))
    }
}

impl Report {
    /// Whether the results approach the true solution.
    pub fn verdict(&self) -> Verdict {
        self.study.judgement.verdict
    }

    /// The ground of the verdict, in a sentence.
    pub fn reason(&self) -> &str {
        &self.study.judgement.reason
    }

    /// The cause of a wrong limit. No other verdict has one.
    pub fn cause(&self) -> Option<Cause> {
        self.study.judgement.cause_if(Verdict::WrongLimit)
    }

    /// The cause that inconclusive results hint at.
    pub fn suspected_cause(&self) -> Option<Cause> {
        self.study.judgement.cause_if(Verdict::Inconclusive)
    }

    /// Whether the verdict is a pass, and the [`Demands`] are met. Where the case's `expect` applies, that
    /// says which verdict is wanted.
    pub fn passed(&self) -> bool {
        (self.demands.applies_expect || self.verdict().is_right())
            && self.findings.iter().all(|finding| finding.holds)
    }

    /// The first expectation besides the verdict that is not met.
    pub(crate) fn unmet(&self) -> Option<String> {
        self.findings
            .iter()
            .find(|finding| !finding.holds && finding.key != "converges")
            .map(Finding::to_string)
    }

    /// A variable's errors from the coarsest mesh to the finest, if the results hold it.
    pub fn errors(&self, variable: &str) -> Option<Vec<MeshErrors>> {
        let &i = self.study.present().iter().find(|&&i| self.case.variables()[i] == variable)?;
        let meshes = self.study.runs.iter().zip(&self.study.orders).map(|(run, orders)| {
            let errors = &run.errors;
            MeshErrors {
                cells: run.cells(),
                l1: errors.l1[i],
                l2: errors.l2[i],
                linf: errors.largest[i],
                order: orders[i],
            }
        });
        Some(meshes.collect())
    }

    /// What the verdict rests on, unless the errors alone decided it.
    pub fn evidence(&self) -> Vec<Evidence> {
        let signals = self.study.judgement.evidence.iter().map(|signal| Evidence {
            subject: signal.describe(),
            stretch: signal.stretch,
            values: signal.samples.iter().map(|sample| (sample.cells, sample.largest())).collect(),
            threshold: signal.threshold(),
            standing: signal.standing(),
        });
        signals.collect()
    }

    /// If results miss a manufactured solution or its order, the variable whose equation is to blame.
    pub fn faulty_equation(&self) -> Option<&str> {
        Some(self.case.variables()[self.study.residual.as_ref()?.equation?])
    }

    /// Whether a steady flow over a bed was kept to rounding, if the case has one.
    pub fn is_well_balanced(&self) -> Option<bool> {
        self.study.balance.as_ref().map(|balance| balance.holds)
    }

    /// What had to be assumed, and what may make a right solver differ from the reference.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All that `drmood check --json` prints.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    pub(crate) fn json(&self) -> Value {
        let mut json = json::study(&self.case, &self.study, &self.columns);
        json["reference"] = json::reference(&self.case, &self.reference);
        json["findings"] = json::findings(&self.findings);
        json["warnings"] = self.warnings.clone().into();
        json["expect_left_out"] = self.leaves_expect_out().into();
        json
    }

    fn leaves_expect_out(&self) -> bool {
        self.case.expect.concerns_a_solver() && !self.demands.applies_expect
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { case, reference, study, columns, findings, .. } = self;
        let note = self.leaves_expect_out().then_some(EXPECT_LEFT_OUT);
        formatter.write_str(&terminal::study(case, reference, study, columns, findings, note))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
