//! A count of the strong two-layer problems on which the solver does not converge.
//!
//! A few are left, where a problem has several solutions or a state lies almost on the edge of the
//! hyperbolic region; see `docs/method.md`.

use crate::problem::{Kind, Problem, riemann_data};
use drmood::Method;
use drmood::harness::{Trial, property};
use drmood::oracle::{Model, Solution};
use proptest::prelude::*;
use std::sync::Mutex;

/// Plain first steps lose one problem in nine. A run of fewer than a hundred may lose one.
const PROBLEMS_PER_MISS: usize = 100;

/// Whether the error falls fourfold over a sixteenfold refinement, towards any certified solution.
/// A problem that misses is tried again on finer meshes, where close waves have parted.
fn converges(model: Model, left: &[f64], right: &[f64], order: usize) -> Result<(), String> {
    let mut errors = [0.0; 2];
    let problem = |cells| Problem::riemann(model, left, right, cells, (Method::DrMood, order));
    for meshes in [[200, 3200], [800, 12_800]] {
        let problems = meshes.map(problem);
        let solve =
            |problem: &Problem| problem.solve().map_err(|stop| format!("{stop}{problem:?}"));
        let runs = [solve(&problems[0])?, solve(&problems[1])?];
        let mut falls = |exact: &Solution| {
            errors = [0, 1].map(|mesh| problems[mesh].distance(&runs[mesh], exact));
            // An isolated shock is exact on both meshes.
            errors[0] >= 4.0 * errors[1] || errors[1] < 1e-11
        };
        if model.solve(left, right).is_ok_and(|exact| falls(&exact))
            || model.solve_all(left, right).is_ok_and(|all| all.iter().any(falls))
        {
            return Ok(());
        }
    }
    Err(format!("the errors on 800 and 12,800 cells are {errors:?}{:?}", problem(12_800)))
}

pub fn all() -> Vec<Trial> {
    const COUNTS: [u32; 2] = [30, 2000];
    let count = COUNTS[usize::from(std::env::var_os("DRMOOD_LONG").is_some())] as usize;
    let misses = Mutex::new(0);
    let law = move |((model, left, right), order): ((Model, Vec<f64>, Vec<f64>), usize)| {
        if let Err(miss) = converges(model, &left, &right, order) {
            println!("{miss}");
            let mut misses = misses.lock().unwrap();
            *misses += 1;
            prop_assert!(*misses <= count.div_ceil(PROBLEMS_PER_MISS), "one too many: {miss}");
        }
        Ok(())
    };
    let problems = || (riemann_data(Kind::TwoLayer, any::<bool>(), 1.6), 2..=3usize);
    vec![property("convergence::strong_layers", COUNTS, problems, law)]
}
