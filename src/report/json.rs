//! What the commands print for programs. Fields may be added, and are never renamed or removed.

use crate::Settings;
use crate::case::Case;
use crate::input::Columns;
use crate::judge::{Sensitivity, ShockReport, Signal, Study, Subject, Verdict};
use crate::profile::Profile;
use crate::reference::{JumpWaves, Reference, Sampling};
use crate::simulation::Solved;
use crate::text::names::Named;
use crate::verify::{Finding, Outcome};
use serde_json::{Value, json};

fn by_name(pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<Value>)>) -> Value {
    Value::Object(pairs.into_iter().map(|(name, value)| (name.into(), value.into())).collect())
}

/// The waves of each jump's solution, from left to right.
pub(crate) fn waves(jumps: &[JumpWaves]) -> Value {
    let waves = jumps.iter().flat_map(|jump| {
        jump.waves.iter().map(|wave| {
            json!({"family": wave.family, "kind": wave.kind.name(), "speeds": wave.speeds, "left": *wave.left, "right": *wave.right, "at": jump.x})
        })
    });
    let residual = jumps.iter().map(|jump| jump.residual).fold(0.0, f64::max);
    json!({"waves": waves.collect::<Vec<_>>(), "residual": residual})
}

pub(crate) fn points(values: &Profile) -> Value {
    (0..values.cells())
        .map(|place| json!({"x": values.grid.place(place), "state": values.state(place)}))
        .collect()
}

pub(crate) fn reference(case: &Case, reference: &Reference) -> Value {
    let names = case.model().variables().iter().copied();
    json!({
        "method": reference.describe(),
        "exact": reference.is_exact() || reference.is_steady(),
        "independent": reference.is_independent(),
        "doubt": reference.doubt(),
        "error_bar": reference.error_bar().map(|bar| by_name(names.zip(bar.iter().copied()))),
    })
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
        "unsolved_jumps": solved.counters.unsolved_jumps,
        "conservation": by_name(solved.conservation.iter().cloned()),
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

fn signal(signal: &Signal) -> Value {
    let (kind, name) = match &signal.subject {
        Subject::State { .. } => ("state", None),
        Subject::Displacement { name, .. } => ("displacement", Some(name)),
        Subject::JumpConditions { name, .. } => ("jump-conditions", Some(name)),
        Subject::FanStep { name, .. } => ("fan-step", Some(name)),
        Subject::Total { name, .. } => ("conservation", Some(name)),
        Subject::Smoothed => ("smoothed-error", None),
        Subject::Settled => ("settled-error", None),
    };
    json!({
        "kind": kind,
        "of": name,
        "variable": signal.variable,
        "x": signal.stretch,
        "cells": signal.samples.iter().map(|sample| sample.cells).collect::<Vec<_>>(),
        "values": signal.samples.iter().map(|sample| sample.largest()).collect::<Vec<_>>(),
        "uncertainty": signal.uncertainty(),
        "threshold": signal.threshold(),
        "standing": signal.standing().name(),
    })
}

fn sensitivity(found: &Sensitivity) -> Value {
    json!({"state": by_name(found.state.iter().copied()), "speed": found.speed, "unresolved": found.unresolved})
}

pub(crate) fn study(case: &Case, study: &Study, columns: &[Columns]) -> Value {
    let present = || study.present().iter().map(|&i| (case.model().variables()[i], i));
    let runs = study.runs.iter().zip(&study.orders).map(|(run, orders)| {
        let [l1, l2, linf] = [&run.errors.l1, &run.errors.l2, &run.errors.largest]
            .map(|errors| by_name(present().map(|(name, i)| (name, errors[i]))));
        json!({
            "cells": run.cells(), "l1": l1, "l2": l2, "linf": linf,
            "order": by_name(present().map(|(name, i)| (name, orders[i]))),
            "conservation": by_name(run.conservation.iter().cloned()),
        })
    });
    let judgement = &study.judgement;
    let cause = |verdict| judgement.cause_if(verdict).map(|cause| cause.name());
    json!({
        "verdict": judgement.verdict.name(),
        "reason": judgement.reason,
        "cause": cause(Verdict::WrongLimit),
        "causes": Vec::from_iter(judgement.causes.iter().map(|cause| cause.name())),
        "suspected_cause": cause(Verdict::Inconclusive),
        "sensitivity": judgement.sensitivity.as_ref().map(sensitivity),
        "well_balanced": study.balance.as_ref().map(|balance| balance.holds),
        "residual": study.residual.as_ref().map(|own| json!({"equation": own.equation.map(|i| case.variables()[i]), "fit": own.sentence})),
        "solution": study.chosen.as_ref().map(|chosen| json!({"number": chosen.number, "of": chosen.count})),
        "values": if study.sampling == Sampling::Points { "points" } else { "averages" },
        "columns": Value::Object(columns.iter().map(|file| (file.source.clone(), file.roles.clone().into())).collect()),
        "runs": runs.collect::<Vec<_>>(),
        "shocks": study.shocks.iter().map(shock).collect::<Vec<_>>(),
        "evidence": judgement.evidence.iter().map(signal).collect::<Vec<_>>(),
    })
}

pub(crate) fn findings(findings: &[Finding]) -> Value {
    let entry = |finding: &Finding| json!({"key": finding.key, "holds": finding.holds, "expected": finding.expected, "measured": finding.measured, "place": finding.place});
    findings.iter().map(entry).collect()
}

pub(crate) fn verification(outcomes: &[Outcome]) -> Value {
    let trial = |outcome: &Outcome| {
        let case = outcome.trial.case();
        json!({
            "case": case.name,
            "file": case.origin.to_string(),
            "solver": outcome.trial.label(),
            "passed": outcome.passed(),
            "error": outcome.error.as_ref().map(ToString::to_string),
            "findings": findings(&outcome.findings),
            "warnings": ([&case.warnings[..], &outcome.warnings].concat()),
            "printed": outcome.printed,
            "study": outcome.study.as_ref().map(|found| study(case, found, &outcome.columns)),
            "repeat": outcome.trial.command(),
        })
    };
    let passed = outcomes.iter().filter(|outcome| outcome.passed()).count();
    json!({"passed": passed, "failed": outcomes.len() - passed, "trials": outcomes.iter().map(trial).collect::<Vec<_>>()})
}
