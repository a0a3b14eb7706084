//! What the commands print for programs. Fields may be added, and are never renamed or removed.

use crate::Settings;
use crate::spec::Case;
use crate::spec::names::Named;
use crate::verify::{Outcome, Sampling, ShockReport, Solved, Study};
use drmood_oracle::Solution;
use serde_json::{Value, json};

fn by_name<T: Into<Value>>(pairs: impl IntoIterator<Item = (&'static str, T)>) -> Value {
    Value::Object(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
}

/// The waves of each jump's solution, from left to right.
pub(crate) fn waves(solutions: &[Solution], places: &[f64]) -> Value {
    let waves = solutions.iter().zip(places).flat_map(|(solution, at)| {
        solution.waves().iter().map(move |wave| {
            json!({"family": wave.family, "kind": wave.kind.name(), "speeds": wave.speeds, "left": *wave.left, "right": *wave.right, "at": at})
        })
    });
    let residual =
        solutions.iter().map(|solution| solution.certificate().residual).fold(0.0, f64::max);
    json!({"waves": waves.collect::<Vec<_>>(), "residual": residual})
}

pub(crate) fn run(case: &Case, settings: &Settings, cells: usize, solved: &Solved) -> Value {
    json!({
        "steps": solved.counters.steps,
        "seconds": solved.seconds,
        "cells": cells,
        "method": settings.method.name(),
        "order": settings.order,
        "time": case.time,
        "sub_steps": solved.counters.sub_steps,
        "marked_cells": solved.counters.marked_cells,
        "retries": solved.counters.retries,
        "conservation": by_name(solved.conservation.iter().copied()),
    })
}

fn shock(report: &ShockReport) -> Value {
    let exact = &report.exact;
    let measured = report.found.as_ref();
    json!({
        "family": exact.family,
        "x": report.place,
        "exact": {"speed": exact.speeds[0], "left": *exact.left, "right": *exact.right},
        "measured": measured.map(|found| json!({"speed": found.speed, "left": found.left, "right": found.right, "residual": found.residual})),
    })
}

pub(crate) fn study(case: &Case, study: &Study) -> Value {
    let names = || case.model.variables().iter().copied();
    let runs = study.runs.iter().zip(&study.orders).map(|(run, orders)| {
        let [l1, l2, linf] = [&run.l1, &run.l2, &run.largest]
            .map(|errors| by_name(names().zip(errors.iter().copied())));
        json!({
            "cells": run.cells(), "l1": l1, "l2": l2, "linf": linf,
            "order": by_name(names().zip(orders.iter().copied())),
            "conservation": by_name(run.conservation.iter().copied()),
        })
    });
    json!({
        "verdict": study.judgement.verdict.name(),
        "reason": study.judgement.reason,
        "values": if study.sampling == Sampling::Points { "points" } else { "averages" },
        "runs": runs.collect::<Vec<_>>(),
        "shocks": study.shocks.iter().map(shock).collect::<Vec<_>>(),
    })
}

pub(crate) fn verification(outcomes: &[Outcome]) -> Value {
    let trial = |outcome: &Outcome| {
        let case = outcome.trial.case();
        let findings = outcome.findings.iter().map(|finding| {
            json!({"key": finding.key, "holds": finding.holds, "expected": finding.expected, "measured": finding.measured, "place": finding.place})
        });
        json!({
            "case": case.name,
            "file": case.origin.to_string(),
            "solver": outcome.trial.label(),
            "passed": outcome.passed(),
            "error": outcome.error.as_ref().map(ToString::to_string),
            "findings": findings.collect::<Vec<_>>(),
            "study": outcome.study.as_ref().map(|found| study(case, found)),
            "repeat": outcome.trial.command(),
        })
    };
    let passed = outcomes.iter().filter(|outcome| outcome.passed()).count();
    json!({"passed": passed, "failed": outcomes.len() - passed, "trials": outcomes.iter().map(trial).collect::<Vec<_>>()})
}
