//! YAML cases as trials.

use super::Trial;
use crate::case::{self, Case, MOST_WORK, Origin};
use crate::error::Error;
use crate::verify::{self, Outside, Prepared};
use std::path::Path;
use std::sync::Arc;

pub(super) fn check(trial: &verify::Trial) -> Result<(), String> {
    let outcome = trial.run();
    if outcome.passed() { Ok(()) } else { Err(outcome.failure()) }
}

pub(super) fn trials_of(
    case: Result<Case, Error>,
    outside: Option<Arc<dyn Outside>>,
) -> Result<Vec<verify::Trial>, Error> {
    let case = case?;
    if case.command.is_some() && outside.is_none() {
        let message =
            "a case that names a command runs only under `drmood verify --allow-commands`";
        return Err(Error::Input(message.into()).within(&case.origin));
    }
    Prepared::new(case, MOST_WORK).trials(outside)
}

/// One trial for each case, method and order in a file or folder, which is read when the tests
/// run. A case that cannot be read is a failing trial, as is a folder with none. Slow cases are
/// ignored unless `--include-ignored` is given.
pub fn case_trials(path: impl AsRef<Path>) -> Vec<Trial> {
    let trials = |(index, case)| match trials_of(case, None) {
        Ok(trials) => trials
            .into_iter()
            .map(|trial| {
                let (name, slow) =
                    (format!("{}::{}", trial.case().origin, trial.label()), trial.case().slow);
                Trial::test(name, move || Ok(check(&trial)?)).with_ignored_flag(slow)
            })
            .collect(),
        Err(error) => {
            vec![Trial::test(format!("unreadable case {index}"), move || Err(error.into()))]
        }
    };
    (1..).zip(case::load_all(path.as_ref())).flat_map(trials).collect()
}

/// Runs every trial of a case given as YAML text. The error says what failed.
pub fn verify_text(yaml: &str) -> Result<(), String> {
    let case = case::parse(yaml.into(), Origin::File("case.yaml".into()));
    trials_of(case, None).map_err(|error| error.to_string())?.iter().try_for_each(check)
}
