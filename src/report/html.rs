//! A verification as one page that needs nothing else. The template escapes all but the figures.

use super::figures::{self, Shown};
use super::plot::Panel;
use super::table;
use crate::error::{Error, printable};
use crate::verify::Outcome;
use serde_json::{Value, json};
use std::sync::Arc;

/// The figure and the table of orders of one case, if any solver has a result for it.
fn results(outcomes: &[Outcome]) -> Result<Option<Value>, Error> {
    let (prepared, case) = (&outcomes[0].trial.prepared, outcomes[0].trial.case());
    let studies: Vec<_> = outcomes
        .iter()
        .filter_map(|outcome| Some((outcome.trial.label(), outcome.study.as_ref()?)))
        .collect();
    let Some((_, first)) = studies.first() else { return Ok(None) };
    let reference = first.reference(prepared.reference()?);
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
    panels.push(figures::errors(case, reference, &shown, None));
    panels.push(figures::convergence(case, &studies));
    panels.extend(figures::wave_diagram(case, reference));
    let caption = format!(
        "The results on {} cells, against {}.",
        first.runs[mesh].cells(),
        reference.describe()
    );
    Ok(Some(json!({
        "caption": caption,
        "panels": panels.iter().map(Panel::svg).collect::<Vec<_>>(),
        "is_smooth": reference.rays().is_empty(),
        "orders": table::orders(case.model().variables(), &studies).0,
    })))
}

fn section(outcomes: &[Outcome]) -> Result<Value, Error> {
    let case = outcomes[0].trial.case();
    let failure = |outcome: &Outcome| {
        let text = format!("{}: {}", outcome.trial.label(), outcome.failure());
        text.lines().map(printable).collect::<Vec<_>>().join("\n")
    };
    let warnings =
        case.warnings.iter().chain(outcomes.iter().flat_map(|outcome| &outcome.warnings));
    // The heading names the case, and on a narrow screen the verdict must come first.
    let mut summary = table::summary(outcomes).0;
    for row in &mut summary {
        row.remove(0);
        row[1..].rotate_right(2);
    }
    let text = case.origin.bytes().and_then(crate::text::encoding::decode).unwrap_or_default();
    Ok(json!({
        "text": text.lines().map(printable).collect::<Vec<_>>().join("\n"),
        "name": case.name,
        "origin": case.origin.to_string(),
        "summary": summary,
        "failures": outcomes.iter().filter(|outcome| !outcome.passed()).map(failure).collect::<Vec<_>>(),
        "warnings": warnings.map(|warning| printable(warning)).collect::<Vec<_>>(),
        "results": results(outcomes)?,
    }))
}

pub(crate) fn report(outcomes: &[Outcome]) -> Result<String, Error> {
    let cases = outcomes.chunk_by(|a, b| Arc::ptr_eq(&a.trial.prepared, &b.trial.prepared));
    let cases: Vec<_> = cases.map(section).collect::<Result<_, _>>()?;
    let passed = outcomes.iter().filter(|outcome| outcome.passed()).count();
    let context = json!({"passed": passed, "failed": outcomes.len() - passed, "cases": cases});
    let page = minijinja::Environment::new().render_named_str(
        "report.html",
        include_str!("report.html"),
        minijinja::value::Serde(context),
    );
    page.map(|page| page + "\n").map_err(|error| Error::Input(error.to_string()))
}
