//! A verification as JUnit XML, for CI systems.

use super::table::escape;
use crate::verify::Outcome;

fn test_case(outcome: &Outcome) -> String {
    let case = outcome.trial.case();
    // CI systems know a test by its class and name alone, and two cases may share a name.
    let name = format!("{} ({})", outcome.trial.label(), case.origin);
    let [class, name, file] =
        [case.name.clone(), name, case.origin.to_string()].map(|text| escape(&text));
    let mut xml = format!(
        r#"<testcase classname="{class}" name="{name}" file="{file}" time="{:.3}">"#,
        outcome.seconds
    );
    if !outcome.passed() {
        let tag = if outcome.error.is_some() { "error" } else { "failure" };
        let text = escape(&outcome.failure());
        xml += &format!(
            r#"<{tag} message="{}">{text}</{tag}>"#,
            text.lines().next().unwrap_or_default()
        );
    }
    if !outcome.warnings.is_empty() {
        xml += &format!("<system-err>{}</system-err>", escape(&outcome.warnings.join("\n")));
    }
    xml + "</testcase>\n"
}

pub(crate) fn report(outcomes: &[Outcome]) -> String {
    let errors = outcomes.iter().filter(|outcome| outcome.error.is_some()).count();
    let failures = outcomes.iter().filter(|outcome| !outcome.passed()).count() - errors;
    let seconds: f64 = outcomes.iter().map(|outcome| outcome.seconds).sum();
    let counts = format!(
        r#"name="drmood" tests="{}" failures="{failures}" errors="{errors}" time="{seconds:.3}""#,
        outcomes.len()
    );
    let cases: String = outcomes.iter().map(test_case).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>\n{cases}</testsuite>\n</testsuites>\n"
    )
}
