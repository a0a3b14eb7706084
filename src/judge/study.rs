//! One solver's results on one case, measured and judged.

use super::balance::{self, Balance};
use super::cause::Cause;
use super::comparison::Comparison;
use super::constants::{EXACT, NEGLIGIBLE};
use super::errors::{Errors, Measured};
use super::evidence;
use super::residual::{self, Residual};
use super::shocks::{self, ShockReport};
use super::verdict::{self, Judgement, Verdict};
use crate::case::Case;
use crate::profile::Profile;
use crate::reference::{Ray, Reference, Sampling};
use drmood_oracle::State;

#[derive(Clone, Debug)]
pub(crate) struct Study {
    /// From coarse to fine.
    pub runs: Vec<Measured>,
    /// For each run and variable, the L¹ order from the run before, where that means anything.
    pub orders: Vec<Vec<Option<f64>>>,
    pub sampling: Sampling,
    /// On the finest mesh.
    pub shocks: Vec<ShockReport>,
    pub judgement: Judgement,
    pub balance: Option<Balance>,
    /// Where a case has several solutions, the one that the results were held against.
    pub chosen: Option<Chosen>,
    /// Where a manufactured solution is missed, the equation that is to blame.
    pub residual: Option<Residual>,
    scales: State,
}

#[derive(Clone, Debug)]
pub(crate) struct Chosen {
    /// From 1, in the order of `exact --all`.
    pub number: usize,
    pub count: usize,
    pub reference: Reference,
}

impl Study {
    /// `results` must not be empty. They are judged by the variables that all of them hold. Without
    /// a `sampling`, they are point values if that halves the error on the finest mesh.
    pub fn new(
        case: &Case,
        reference: &Reference,
        results: Vec<Profile>,
        sampling: Option<Sampling>,
    ) -> Self {
        // The general oracle's wide search is slow. It waits for a sign of other solutions, or of a fault.
        let waits = case.system.is_general()
            && reference.is_exact()
            && Reference::ambiguity(&case.system, &case.states()).is_none();
        let choices = |now: bool| {
            let all = (now && case.system.takes_any_solution()).then(|| reference.choices(case));
            all.filter(|all| all.len() > 1)
        };
        if let Some(choices) = choices(!waits) {
            return Self::against_the_nearest(case, choices, results, sampling);
        }
        let mut study = Self::against(case, reference, results, sampling);
        if let Some(choices) = choices(waits && !study.judgement.causes.is_empty()) {
            let results = study.runs.into_iter().map(|run| run.profile).collect();
            return Self::against_the_nearest(case, choices, results, sampling);
        }
        if study.judgement.verdict == Verdict::WrongLimit {
            let passes = |other: &Reference| {
                let results = study.runs.iter().map(|run| run.profile.clone()).collect();
                Self::against(case, other, results, None).judgement.verdict.is_right()
            };
            if let Some(other) = Reference::alternatives(case).into_iter().find(passes) {
                let waves: Vec<_> = other.rays().iter().map(Ray::name).collect();
                study.judgement = Judgement::inconclusive(format!(
                    "these results converge to another certified solution of this problem, with the waves [{}]; choose a problem that has only one",
                    waves.join(", ")
                ));
            }
        }
        study
    }

    /// Each of the `choices` is as right as the others.
    fn against_the_nearest(
        case: &Case,
        choices: Vec<Reference>,
        results: Vec<Profile>,
        sampling: Option<Sampling>,
    ) -> Self {
        let (count, scales) = (choices.len(), case.scales().0);
        let finest =
            results.iter().max_by_key(|profile| profile.cells()).expect("there are results");
        let errors: Vec<_> = choices
            .iter()
            .map(|choice| Errors::new(finest, choice, Sampling::Averages).total(&scales))
            .collect();
        let choice = (0..count).min_by(|&a, &b| errors[a].total_cmp(&errors[b])).unwrap_or(0);
        let reference = choices[choice].clone();
        let mut study =
            Self::against(&Case { choice, ..case.clone() }, &reference, results, sampling);
        let waves: Vec<_> = reference.rays().iter().map(Ray::name).collect();
        let nature = if waves.is_empty() {
            reference.describe()
        } else {
            format!("with the waves [{}]", waves.join(", "))
        };
        study.judgement.reason +=
            &format!("; of {count} solutions the nearest is number {}, {nature}", choice + 1);
        Self { chosen: Some(Chosen { number: choice + 1, count, reference }), ..study }
    }

    /// What the results were held against, given the case's first reference.
    pub fn reference<'a>(&'a self, first: &'a Reference) -> &'a Reference {
        self.chosen.as_ref().map_or(first, |chosen| &chosen.reference)
    }

    fn against(
        case: &Case,
        reference: &Reference,
        mut results: Vec<Profile>,
        sampling: Option<Sampling>,
    ) -> Self {
        results.sort_by_key(Profile::cells);
        let is_shared = |i: &usize| results.iter().all(|profile| profile.present.contains(i));
        let present: Vec<_> = (0..case.unknowns()).filter(is_shared).collect();
        results.iter_mut().for_each(|profile| profile.present.clone_from(&present));

        let (scales, finest) = (case.scales().0, &results[results.len() - 1]);
        let [averages, points] =
            [Sampling::Averages, Sampling::Points].map(|kind| Errors::new(finest, reference, kind));
        let is_sharp = points.total(&scales) < 0.5 * averages.total(&scales);
        let (fitting, errors) =
            if is_sharp { (Sampling::Points, points) } else { (Sampling::Averages, averages) };
        let mut of_finest = Some(errors);
        let measure = |profile: Profile| {
            let errors =
                of_finest.take().unwrap_or_else(|| Errors::new(&profile, reference, fitting));
            Measured { conservation: evidence::drifts(case, &profile, &errors), profile, errors }
        };
        let mut runs: Vec<_> = results.into_iter().rev().map(measure).collect();
        runs.reverse();

        // The verdict goes by the kind that fits, since smeared point values sum as averages do.
        let comparison = Comparison::new(case, reference, &runs);
        let shocks = shocks::measure(&comparison);
        let mut judgement = verdict::judge(&comparison, &runs, &shocks);
        let has_a_step = comparison
            .jumps
            .iter()
            .filter(|(x, _)| !case.domain.contains(x))
            .any(|(_, [left, right])| case.system.has_standing_wave(left, right));
        if let (true, [Cause::JumpConditions | Cause::Unknown | Cause::Conservation], Some(law)) =
            (has_a_step, &judgement.causes[..], case.system.path_name())
        {
            judgement.reason += &format!(
                "; most schemes follow a law of their own at a step, and this case asks for the {law} law"
            );
        }
        if comparison.domain != case.domain {
            let [from, to] = comparison.domain;
            judgement.reason += &format!("; only the cells from {from:.4} to {to:.4} are judged");
        }
        let (sampling, balance) =
            (sampling.unwrap_or(fitting), balance::of(case, reference, &runs));
        for run in runs.iter_mut().filter(|_| sampling != fitting) {
            run.errors = Errors::new(&run.profile, reference, sampling);
        }
        let mut study = Self {
            orders: Vec::new(),
            runs,
            sampling,
            shocks,
            judgement,
            balance,
            chosen: None,
            residual: None,
            scales,
        };
        study.orders = (0..study.runs.len())
            .map(|run| (0..case.unknowns()).map(|i| study.order(run, i)).collect())
            .collect();
        study
    }

    /// On a manufactured solution, looks for the equation that is to blame if the results fail, or
    /// `fall_short` of an order.
    pub fn explain(&mut self, case: &Case, fall_short: bool) {
        let orders =
            case.expect.checks.min_order.iter().flatten().zip(&self.orders[self.runs.len() - 1]);
        let is_slow = orders
            .into_iter()
            .any(|(bound, order)| bound.zip(*order).is_some_and(|(bound, order)| order < bound));
        if fall_short || is_slow || !self.judgement.verdict.is_right() {
            self.residual = residual::explain(case, self);
            self.judgement
                .reason
                .extend(self.residual.iter().map(|own| format!("; {}", own.sentence)));
        }
    }

    /// Whether a variable's error on a run is round-off.
    pub fn has_vanished(&self, run: usize, i: usize) -> bool {
        let run = &self.runs[run];
        run.errors.l1[i] <= NEGLIGIBLE * EXACT * self.scales[i] * run.profile.grid.length()
    }

    fn order(&self, run: usize, i: usize) -> Option<f64> {
        let (coarse, fine) = (&self.runs[run.checked_sub(1)?], &self.runs[run]);
        let has_errors = !self.has_vanished(run - 1, i) && !self.has_vanished(run, i);
        (has_errors && fine.cells() > coarse.cells())
            .then(|| fine.order_from(coarse, |errors| errors.l1[i]))
    }

    pub fn finest(&self) -> &Measured {
        &self.runs[self.runs.len() - 1]
    }

    /// The variables that were judged.
    pub fn present(&self) -> &[usize] {
        &self.finest().profile.present
    }
}
