//! Cases and properties as trials for `cargo test` and nextest.
//!
//! In a test target with `harness = false`, `main` can be:
//!
//! ```no_run
//! drmood::harness::run(drmood::harness::case_trials("specs"));
//! ```
//!
//! Random trials are seeded. `DRMOOD_SEED` changes the seed, and `DRMOOD_LONG=1` makes them long.

mod cases;
mod solver;
mod system;

pub use cases::{case_trials, path_trials, verify_text};
pub use libtest_mimic::Trial;
pub use solver::{Problem, SolverUnderTest, solver_trials};
pub use system::system_trials;

use proptest::strategy::{BoxedStrategy, Strategy};
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use std::fmt::{self, Debug, Formatter};
use std::rc::Rc;

/// Runs trials as the command line asks, and exits.
pub fn run(trials: Vec<Trial>) -> ! {
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit()
}

/// A trial that checks `law` on `counts[0]` random inputs, or on `counts[1]` in a long run. A
/// failing input is shrunk, and printed with `Debug`.
pub fn property<S: Strategy + 'static>(
    name: impl Into<String>,
    counts: [u32; 2],
    inputs: impl FnOnce() -> S + Send + 'static,
    law: impl Fn(S::Value) -> TestCaseResult + Send + 'static,
) -> Trial {
    let checks = move || {
        let law = Rc::new(law);
        inputs()
            .prop_map(move |input| Box::new(Applied(input, law.clone())) as Box<dyn Check>)
            .boxed()
    };
    trial_of(name.into(), counts, Box::new(checks))
}

/// A law with one input, of any type. Behind it, proptest's runner is compiled once and not for each property.
trait Check: Debug {
    fn check(self: Box<Self>) -> TestCaseResult;
}

struct Applied<T, L>(T, Rc<L>);

impl<T: Debug, L> Debug for Applied<T, L> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl<T: Debug, L: Fn(T) -> TestCaseResult> Check for Applied<T, L> {
    fn check(self: Box<Self>) -> TestCaseResult {
        self.1(self.0)
    }
}

type Checks = BoxedStrategy<Box<dyn Check>>;

fn trial_of(name: String, counts: [u32; 2], checks: Box<dyn FnOnce() -> Checks + Send>) -> Trial {
    Trial::test(name, move || {
        let seed = std::env::var("DRMOOD_SEED")
            .map_or(Ok(1), |seed| seed.parse())
            .map_err(|_| "DRMOOD_SEED must be a whole number")?;
        let cases = counts[usize::from(std::env::var_os("DRMOOD_LONG").is_some())];
        // The usual limits do not grow with the run.
        let rejects = cases.saturating_mul(20).max(65_536);
        let config = Config {
            cases,
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            max_global_rejects: rejects,
            max_local_rejects: rejects,
            max_shrink_time: 20_000,
            max_shrink_iters: 2000,
            ..Config::default()
        };
        TestRunner::new(config)
            .run(&checks(), Check::check)
            .map_err(|failure| format!("with DRMOOD_SEED={seed}: {failure}").into())
    })
}
