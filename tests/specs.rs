//! Every case in `specs/`, read when the tests run.

use drmood::harness::{Trial, case_trials, run};

/// These take seconds for each trial. Only the oracle and the default method run without `--ignored`.
const COSTLY: [&str; 9] = [
    "euler/sod",
    "interactions/steepening",
    "interactions/wall.",
    "paper/two-layer-2",
    "paper/two-layer-3",
    "shear-shallow-water/",
    "swashes/",
    "toro/",
    "waves/internal-dam-break",
];
/// Of these, only the oracle does.
const VERY_COSTLY: [&str; 5] = [
    "exner/composite",
    "exner/dam-break",
    "layers/merging-shocks",
    "layers/second-branch",
    "shear-shallow-water/dam-break",
];

fn is_slow(trial: &Trial) -> bool {
    let name = trial.name().replace('\\', "/");
    let is_among =
        |cases: &[&str]| cases.iter().any(|case| name.starts_with(&format!("specs/{case}")));
    let is_default = name.ends_with("::dr-mood-2");
    !name.ends_with("::oracle") && (is_among(&VERY_COSTLY) || (is_among(&COSTLY) && !is_default))
}

fn main() {
    let flagged =
        |trial: Trial| if is_slow(&trial) { trial.with_ignored_flag(true) } else { trial };
    run(case_trials("specs").into_iter().map(flagged).collect());
}
