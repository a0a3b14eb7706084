//! A verification as one page that needs nothing else.

use super::figures::{self, Shown};
use super::plot::Figure;
use super::table::{self, escape};
use crate::error::Error;
use crate::verify::Outcome;
use std::sync::Arc;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>drmood verification</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1080px; margin: 2em auto; padding: 0 1em; color: #1a1a1a; background: #fff }
h2 { margin: 2em 0 0; border-top: 1px solid #ccc; padding-top: 1em; overflow-wrap: anywhere }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { text-align: left; padding: 2px 16px 2px 0; border-bottom: 1px solid #e5e5e5 }
svg { max-width: 100%; height: auto } .scroll { overflow-x: auto } ul { columns: 2 22em }
pre { white-space: pre-wrap; background: #fdecea; padding: .7em } .failed { color: #b3261e; font-weight: bold }
</style></head><body>
<h1>drmood verification</h1>
"#;

fn section(index: usize, outcomes: &[Outcome]) -> Result<String, Error> {
    let (prepared, case) = (&outcomes[0].trial.prepared, outcomes[0].trial.case());
    let mut html = format!(
        "<h2 id=\"case-{index}\">{}</h2>\n<p>{}</p>\n",
        escape(&case.name),
        escape(&case.origin.to_string())
    );
    html += &table::summary(outcomes).html();
    for outcome in outcomes.iter().filter(|outcome| !outcome.passed()) {
        html += &format!(
            "<pre>{}: {}</pre>\n",
            escape(&outcome.trial.label()),
            escape(&outcome.failure())
        );
    }
    for warning in case.warnings.iter().chain(outcomes.iter().flat_map(|outcome| &outcome.warnings))
    {
        html += &format!("<p>Warning: {}</p>\n", escape(warning));
    }
    let studies: Vec<_> = outcomes
        .iter()
        .filter_map(|outcome| Some((outcome.trial.label(), outcome.study.as_ref()?)))
        .collect();
    let Some((_, first)) = studies.first() else { return Ok(html) };
    let reference = prepared.reference()?;
    // The paper draws 1000 cells, which still shows how each method treats a shock.
    let mesh = (0..first.runs.len())
        .min_by_key(|&run| first.runs[run].cells().abs_diff(1000))
        .unwrap_or(0);
    let shown: Vec<_> = studies
        .iter()
        .map(|(label, study)| Shown {
            label: label.clone(),
            profile: &study.runs[mesh].profile,
            marked: &[],
        })
        .collect();
    let mut panels = figures::profiles(case, Some(reference), &shown);
    panels.push(figures::convergence(case, &studies));
    panels.extend(figures::wave_diagram(case, reference));
    html += &Figure {
        title: format!("{} cells, against {}", first.runs[mesh].cells(), reference.describe()),
        panels,
    }
    .svg()?;
    let open = if reference.rays().is_empty() { " open" } else { "" };
    let orders = table::orders(case.model.variables(), &studies).html();
    Ok(html + &format!("<details{open}><summary>Errors and orders</summary>\n{orders}</details>\n"))
}

pub(crate) fn report(outcomes: &[Outcome]) -> Result<String, Error> {
    let cases: Vec<_> =
        outcomes.chunk_by(|a, b| Arc::ptr_eq(&a.trial.prepared, &b.trial.prepared)).collect();
    let passed = outcomes.iter().filter(|outcome| outcome.passed()).count();
    let mut html = format!(
        "{HEAD}<p>{passed} trials passed, and {} failed.</p>\n<ul>\n",
        outcomes.len() - passed
    );
    for (index, case) in cases.iter().enumerate() {
        let mark = if case.iter().all(Outcome::passed) {
            ""
        } else {
            " <span class=\"failed\">failed</span>"
        };
        html += &format!(
            "<li><a href=\"#case-{index}\">{}</a>{mark}</li>\n",
            escape(&case[0].trial.case().name)
        );
    }
    html += "</ul>\n";
    for (index, case) in cases.iter().enumerate() {
        html += &section(index, case)?;
    }
    Ok(html + "</body></html>\n")
}
