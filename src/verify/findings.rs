//! Holds each expectation against what was measured.

use crate::case::{Case, Checks, WaveName};
use crate::judge::{Measured, Study, Verdict};
use drmood_oracle::{Solution, WaveKind};

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// The key in the case.
    pub key: &'static str,
    pub holds: bool,
    pub expected: String,
    pub measured: String,
    /// The mesh, and the place in the domain.
    pub place: Option<String>,
}

impl std::fmt::Display for Finding {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}: expected {}; measured {}", self.key, self.expected, self.measured)?;
        self.place.iter().try_for_each(|place| write!(formatter, "; {place}"))
    }
}

pub(super) fn of_oracle(case: &Case, solution: &Solution, jump: f64) -> Vec<Finding> {
    let expect = &case.expect;
    let close = |expected: &[f64], found: &[f64]| {
        let near = |(a, b): (&f64, &f64)| (a - b).abs() <= expect.tolerance * a.abs().max(1.0);
        expected.len() == found.len() && expected.iter().zip(found).all(near)
    };
    let place = Some(format!("for the jump at x = {jump}"));
    let finding = |key, holds, expected, measured| Finding {
        key,
        holds,
        expected,
        measured,
        place: place.clone(),
    };
    let list = |names: &[WaveName]| {
        format!("[{}]", names.iter().map(WaveName::to_string).collect::<Vec<_>>().join(", "))
    };
    let within = format!("to {:e}", expect.tolerance);
    let mut findings = Vec::new();
    if let Some(expected) = &expect.waves {
        let found: Vec<_> = solution
            .waves()
            .iter()
            .map(|wave| WaveName { family: wave.family, kind: wave.kind })
            .collect();
        findings.push(finding("waves", found == *expected, list(expected), list(&found)));
    }
    if let Some(expected) = &expect.middle {
        let found: Vec<_> = solution.middle_states().iter().map(|state| state.to_vec()).collect();
        findings.push(finding(
            "middle",
            close(&expected.concat(), &found.concat()),
            format!("{expected:?} {within}"),
            format!("{found:?}"),
        ));
    }
    if let Some(expected) = &expect.speeds {
        let shocks = solution.waves().iter().filter(|wave| wave.kind == WaveKind::Shock);
        let found: Vec<_> = shocks.map(|shock| shock.speeds[0]).collect();
        findings.push(finding(
            "speeds",
            close(expected, &found),
            format!("{expected:?} {within}"),
            format!("{found:?}"),
        ));
    }
    findings
}

fn place(run: &Measured, i: usize) -> Option<String> {
    Some(format!(
        "on {} cells, with the largest error at x = {:.6}",
        run.cells(),
        run.errors.worst_places[i]
    ))
}

/// Holds the order on the way to the run of this `index` against a bound for each of some variables.
pub(crate) fn of_orders(
    case: &Case,
    study: &Study,
    index: usize,
    bounds: impl Iterator<Item = (usize, f64)>,
) -> Vec<Finding> {
    let finding = |(i, bound): (usize, f64)| {
        let (run, order) = (&study.runs[index], study.orders[index][i]);
        Finding {
            key: "min-order",
            holds: order.map_or(study.has_vanished(index, i), |order| order >= bound),
            expected: format!("at least {bound} in {}", case.model().variables()[i]),
            measured: order
                .map_or(format!("no order, and an error of {:.1e}", run.errors.l1[i]), |order| {
                    format!("{order:.3}")
                }),
            place: place(run, i),
        }
    };
    bounds.map(finding).collect()
}

/// A failure for each expectation about something that the results do not hold.
fn of_absent(case: &Case, checks: &Checks, study: &Study) -> Vec<Finding> {
    let failure = |key, expected| Finding {
        key,
        holds: false,
        expected,
        measured: "results without it".into(),
        place: None,
    };
    // A solver is given the bed, and need not write it.
    let is_missed = |i: usize| !study.present().contains(&i) && !case.system.still().contains(&i);
    let mut findings = Vec::new();
    for (key, bounds) in [
        ("l1-error", &checks.l1_error),
        ("max-error", &checks.max_error),
        ("min-order", &checks.min_order),
    ] {
        let bounded = bounds
            .iter()
            .flatten()
            .enumerate()
            .filter(|(i, bound)| bound.is_some() && is_missed(*i));
        findings.extend(
            bounded
                .map(|(i, _)| failure(key, format!("a bound on {}", case.model().variables()[i]))),
        );
    }
    if checks.conservation.is_some() && study.finest().conservation.is_empty() {
        findings.push(failure("conservation", "a conserved quantity".into()));
    }
    findings
}

pub(crate) fn of_solver(case: &Case, checks: &Checks, study: &Study) -> Vec<Finding> {
    let chosen = study.runs.iter().position(|run| Some(run.cells()) == checks.cells);
    let index = chosen.unwrap_or(study.runs.len() - 1);
    let (run, every_run) =
        (&study.runs[index], chosen.map_or(&study.runs[..], |index| &study.runs[index..=index]));
    let each = |bounds: &Option<Vec<Option<f64>>>| -> Vec<_> {
        let bounds =
            bounds.iter().flatten().enumerate().filter(|(i, _)| study.present().contains(i));
        bounds.filter_map(|(i, bound)| Some((i, case.model().variables()[i], (*bound)?))).collect()
    };
    let at_most = |key, name: &str, bound: f64, value: f64, place| Finding {
        key,
        holds: value <= bound,
        expected: format!("at most {bound:e} in {name}"),
        measured: format!("{value:.3e}"),
        place,
    };
    let mut findings = of_absent(case, checks, study);
    for (i, name, bound) in each(&checks.l1_error) {
        findings.push(at_most("l1-error", name, bound, run.errors.l1[i], place(run, i)));
    }
    for (i, name, bound) in each(&checks.max_error) {
        let worst = every_run
            .iter()
            .max_by(|a, b| a.errors.largest[i].total_cmp(&b.errors.largest[i]))
            .unwrap_or(run);
        findings.push(at_most("max-error", name, bound, worst.errors.largest[i], place(worst, i)));
    }
    findings.extend(of_orders(
        case,
        study,
        index,
        each(&checks.min_order).iter().map(|&(i, _, bound)| (i, bound)),
    ));
    if let Some(bound) = checks.conservation {
        let drifts = every_run.iter().flat_map(|run| {
            run.conservation.iter().map(|(name, drift)| (run.cells(), name.as_str(), *drift))
        });
        findings.extend(drifts.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(cells, name, drift)| {
            at_most(
                "conservation",
                name,
                bound,
                drift,
                Some(format!("on {cells} cells, over the whole domain")),
            )
        }));
    }
    if let Some(converges) = checks.converges {
        let verdict = study.judgement.verdict;
        findings.push(Finding {
            key: "converges",
            holds: if converges { verdict.is_right() } else { verdict == Verdict::WrongLimit },
            expected: if converges { "the right limit" } else { "a wrong limit" }.into(),
            measured: format!("{}: {}", verdict.name(), study.judgement.reason),
            place: place(study.finest(), study.present()[0]),
        });
    }
    findings
}
