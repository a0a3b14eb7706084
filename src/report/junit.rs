//! A verification as JUnit XML, for CI systems.

use super::table::escape;
use crate::verify::Outcome;

pub(crate) fn report(outcomes: &[Outcome]) -> String {
    let errors = outcomes.iter().filter(|outcome| outcome.error.is_some()).count();
    let failures = outcomes.iter().filter(|outcome| !outcome.passed()).count() - errors;
    let counts = format!(
        r#"name="drmood" tests="{}" failures="{failures}" errors="{errors}""#,
        outcomes.len()
    );
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {counts}>\n<testsuite {counts}>\n"
    );
    for outcome in outcomes {
        let case = outcome.trial.case();
        let [class, name, file] =
            [case.name.clone(), outcome.trial.label(), case.origin.to_string()]
                .map(|text| escape(&text));
        xml += &format!(r#"<testcase classname="{class}" name="{name}" file="{file}">"#);
        if !outcome.passed() {
            let (tag, text) = (
                if outcome.error.is_some() { "error" } else { "failure" },
                escape(&outcome.failure()),
            );
            xml += &format!(
                r#"<{tag} message="{}">{text}</{tag}>"#,
                text.lines().next().unwrap_or_default()
            );
        }
        xml += "</testcase>\n";
    }
    xml + "</testsuite>\n</testsuites>\n"
}
