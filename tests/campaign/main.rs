//! The judge on trial: right and wrong textbook solvers on random problems, through `drmood check`.
//!
//! `DRMOOD_LONG=1` makes it long, and `DRMOOD_SEED` moves it. `DRMOOD_KEEP=FOLDER` keeps the cases
//! and results. With `-- --nocapture` it prints its table.

mod problems;
mod schemes;
mod solvers;

use problems::Problem;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;
use solvers::{SOLVERS, Setup, Solver};
use std::path::{Path, PathBuf};

const STUDIES: [&[usize]; 3] = [&[100, 200, 400], &[200, 400, 800, 1600], &[100, 1000]];
/// For each solver, in a quick run and a long one.
const PROBLEMS: [u64; 2] = [3, 60];

#[derive(Clone, Copy, Default)]
struct Tally {
    results: usize,
    passed: usize,
    accused: usize,
    /// Accusations that name a true cause.
    explained: usize,
}

impl std::iter::Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |a, b| Self {
            results: a.results + b.results,
            passed: a.passed + b.passed,
            accused: a.accused + b.accused,
            explained: a.explained + b.explained,
        })
    }
}

impl Tally {
    fn print(&self, name: &str) {
        let Self { results, passed, accused, explained } = *self;
        println!(
            "| {name} | {results} | {passed} | {} | {accused} | {explained} |",
            results - passed - accused
        );
    }
}

/// Puts one random problem to a solver, and its results to the judge.
fn trial(solver: &Solver, random: &mut StdRng, folder: &Path) -> Tally {
    let problem = Problem::random(*solver.kinds.choose(random).unwrap(), random);
    let setup = Setup {
        quirk: solver.quirk,
        scheme: *solver.schemes.choose(random).unwrap(),
        sign: if random.random() { 1.0 } else { -1.0 },
        pace: random.random_range(0.55..1.0),
    };
    std::fs::create_dir_all(folder).unwrap();
    let case = format!("# {}: {:?}\n{}", solver.name, setup.scheme, problem.yaml());
    std::fs::write(folder.join("case.yaml"), case).unwrap();
    for cells in [100, 200, 400, 800, 1000, 1600] {
        std::fs::write(folder.join(cells.to_string()), setup.solve(&problem, cells)).unwrap();
    }
    let judge = |meshes: &&[usize]| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_drmood"));
        command.current_dir(folder).args(["check", "--json", "case.yaml"]);
        let output = command.args(meshes.iter().map(usize::to_string)).output().unwrap();
        let answer: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(answer["verdict"].is_string(), "{}: {answer}", folder.display());
        let (passed, accused) = (output.status.success(), answer["verdict"] == "wrong-limit");
        let explained = solver.causes.iter().any(|&cause| answer["cause"] == cause);
        if passed != solver.causes.is_empty() || accused != explained {
            eprintln!(
                "{}, {}, {meshes:?}: {} {}",
                solver.name,
                folder.display(),
                answer["verdict"],
                answer["reason"]
            );
        }
        Tally {
            results: 1,
            passed: passed.into(),
            accused: accused.into(),
            explained: explained.into(),
        }
    };
    STUDIES.iter().map(judge).sum()
}

#[test]
fn wrong_solvers_fail_for_the_right_cause_and_right_ones_pass() {
    let seed: u64 = std::env::var("DRMOOD_SEED").map_or(1, |seed| seed.parse().unwrap());
    let problems = PROBLEMS[usize::from(std::env::var_os("DRMOOD_LONG").is_some())];
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("DRMOOD_KEEP").map_or(scratch.path().into(), PathBuf::from);
    let tally = |(index, solver): (usize, &Solver)| -> Tally {
        let one = |problem: u64| {
            let mut random = StdRng::seed_from_u64(seed << 32 | (index as u64) << 16 | problem);
            trial(solver, &mut random, &folder.join(format!("{index}-{problem}")))
        };
        (0..problems).into_par_iter().map(one).sum()
    };
    let tallies: Vec<_> = SOLVERS.par_iter().enumerate().map(tally).collect();

    println!(
        "| Solver | Results | Pass | Inconclusive | Wrong limit | With the right cause |\n|---|---|---|---|---|---|"
    );
    let [right, wrong] = [(true, "**All right solvers**"), (false, "**All wrong solvers**")].map(
        |(is_right, name)| {
            let own = || {
                SOLVERS
                    .iter()
                    .zip(&tallies)
                    .filter(|(solver, _)| solver.causes.is_empty() == is_right)
            };
            own().for_each(|(solver, tally)| tally.print(solver.name));
            let total: Tally = own().map(|(_, tally)| *tally).sum();
            total.print(name);
            total
        },
    );
    assert_eq!(right.accused, 0, "a right solver is accused");
    assert!(100 * right.passed >= 95 * right.results, "under 95 % of the right results pass");
    assert!(100 * wrong.passed <= 5 * wrong.results, "over 5 % of the wrong results pass");
    assert!(2 * wrong.accused >= wrong.results, "most wrong results are left inconclusive");
    assert!(10 * wrong.explained >= 9 * wrong.accused, "under nine in ten causes are right");
}
