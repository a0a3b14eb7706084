//! What the commands print for people.

use super::table::{self, Table};
use crate::spec::Case;
use crate::verify::{Outcome, Reference, Sampling, Study};
use drmood_oracle::Solution;

pub(crate) fn verification(outcomes: &[Outcome]) -> String {
    let mut text = table::summary(outcomes).text();
    let failed: Vec<_> = outcomes.iter().filter(|outcome| !outcome.passed()).collect();
    for outcome in &failed {
        let (trial, lines) = (&outcome.trial, outcome.failure().replace('\n', "\n  "));
        text += &format!(
            "\nFAILED {}, {} ({})\n  {lines}\n",
            trial.case().name,
            trial.label(),
            trial.case().origin
        );
    }
    text + &format!("\n{} passed, {} failed\n", outcomes.len() - failed.len(), failed.len())
}

pub(crate) fn waves(solution: &Solution) -> String {
    let mut text = format!("{:?}\n", solution.left());
    for wave in solution.waves() {
        let speeds = match wave.speeds {
            [head, tail] if head < tail => format!("speeds {head} to {tail}"),
            [speed, _] => format!("speed {speed}"),
        };
        text += &format!("  {}-{}, {speeds}\n{:?}\n", wave.family, wave.kind, wave.right);
    }
    text + &format!("certified, with a residual of {:.1e}\n", solution.certificate().residual)
}

pub(crate) fn study(case: &Case, reference: &Reference, study: &Study) -> String {
    let values = if study.sampling == Sampling::Points { "point values" } else { "cell averages" };
    let mut text = format!("{}: {values} against {}\n\n", case.name, reference.describe());
    text += &table::errors(case.model.variables(), study).text();
    let drifts: Vec<_> = study
        .finest()
        .conservation
        .iter()
        .map(|(name, drift)| format!("{name} {drift:.1e}"))
        .collect();
    text += &format!("\nconservation on the finest mesh: {}\n", drifts.join(", "));
    let mut shocks = Table::headed(&["shock", "", "speed", "left", "right", "jump residual"]);
    for shock in &study.shocks {
        let row =
            |name: String, source: &str, speed: f64, left: &[f64], right: &[f64], residual: f64| {
                vec![
                    name,
                    source.into(),
                    format!("{speed:.6}"),
                    format!("{left:.6?}"),
                    format!("{right:.6?}"),
                    format!("{residual:.1e}"),
                ]
            };
        let exact = &shock.exact;
        shocks.0.push(row(
            format!("{}-shock", exact.family),
            "exact",
            exact.speeds[0],
            &exact.left,
            &exact.right,
            0.0,
        ));
        shocks.0.push(match &shock.found {
            Some(found) => row(
                String::new(),
                "measured",
                found.speed,
                &found.left,
                &found.right,
                found.residual,
            ),
            None => ["", "not resolved", "-", "-", "-", "-"].map(String::from).to_vec(),
        });
    }
    if !study.shocks.is_empty() {
        text += &format!("\n{}", shocks.text());
    }
    text + &format!("\n{}: {}\n", study.judgement.verdict.name(), study.judgement.reason)
}
