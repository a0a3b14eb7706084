//! The oracle on random equations: it is right or it refuses, and it seldom refuses.

use crate::equations::{
    Function, Known, POLYGON_ERROR, SHAPES, SMOOTH_SHAPES, Term, change_of_variables,
};
use crate::typed::compiled;
use drmood_oracle::{Model, Solution};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use serde_json::json;
use std::cell::RefCell;

const CELLS: usize = 64;

fn solve(known: &Known) -> Result<Solution, String> {
    Model::general(compiled(&json!({"variables": known.variables, "flux": known.flux})))
        .unwrap()
        .solve(&known.data[0], &known.data[1])
        .map_err(|refusal| format!("{:?} from {:?}: {refusal}", known.flux, known.data))
}

fn averages(solution: &Solution, reach: f64) -> Vec<Vec<f64>> {
    let edge = |index: usize| reach * (2.0 * index as f64 / CELLS as f64 - 1.0);
    (0..CELLS).map(|cell| solution.average(edge(cell), edge(cell + 1)).to_vec()).collect()
}

/// Fails on a wrong solution, and if more than one problem in a hundred is refused.
fn assert_right<S: Strategy>(
    counts: [u32; 2],
    problems: S,
    known: impl Fn(S::Value) -> Known,
    tolerance: f64,
) {
    let (config, refusals) = (crate::config(counts[0], counts[1]), RefCell::new(Vec::new()));
    let cases = config.cases as usize;
    let outcome = TestRunner::new(config).run(&problems, |problem| {
        let known = known(problem);
        match solve(&known) {
            Err(refusal) => refusals.borrow_mut().push(refusal),
            Ok(solution) => {
                let errors = known.errors(known.speed, &averages(&solution, known.speed));
                let worst = errors.into_iter().max_by(f64::total_cmp).unwrap();
                prop_assert!(
                    worst < tolerance,
                    "{worst:e} for {:?} from {:?}",
                    known.flux,
                    known.data
                );
            }
        }
        Ok(())
    });
    let refusals = refusals.into_inner();
    println!("{} of {cases} refused\n{}", refusals.len(), refusals.join("\n"));
    outcome.unwrap();
    assert!(100 * refusals.len() <= cases);
}

/// Numbers from -1 to 1. One in four is a multiple of a half, so that data lie on kinks and kinks on each other.
fn number() -> impl Strategy<Value = f64> {
    prop_oneof![1 => (-2..=2).prop_map(|halves| 0.5 * f64::from(halves)), 3 => -1.0..1.0]
}

fn terms() -> impl Strategy<Value = Vec<Term>> {
    let of = |shapes: u8| prop::collection::vec((0..shapes, [number(), number(), number()]), 1..4);
    prop_oneof![of(SMOOTH_SHAPES), of(SHAPES)]
}

/// An average over one of the cells multiplies the polygon's error by their number.
const CELL_ERROR: f64 = POLYGON_ERROR * CELLS as f64;

#[test]
fn a_scalar_flux_follows_oshers_formula() {
    let problems = (number(), terms(), [number(), number()]);
    let known = |(slope, terms, data): (f64, _, [f64; 2])| {
        Known::scalar(&Function { slope, terms }, data.map(|u| 1.5 * u))
    };
    assert_right([200, 2000], problems, known, CELL_ERROR);
}

#[test]
fn a_p_system_follows_the_hulls_of_its_stress() {
    let problems = (terms(), 0.1..1.0, [number(), number(), number()]);
    let known = |(terms, least, strains)| Known::p_system(&Function::rising(terms, least), strains);
    assert_right([200, 2000], problems, known, CELL_ERROR);
}

#[test]
fn a_p_system_follows_them_in_any_unknowns_and_units() {
    let problems =
        (terms(), 0.1..1.0, [number(), number(), number()], prop::array::uniform7(-1.0..1.0));
    let known = |(terms, least, strains, numbers): (_, _, _, [f64; 7])| {
        let known = Known::p_system(&Function::rising(terms, least), strains);
        known.transformed(&change_of_variables(&known.sizes, &numbers), 1e4_f64.powf(numbers[6]))
    };
    assert_right([100, 2000], problems, known, CELL_ERROR);
}

#[test]
fn a_gas_has_the_same_solution_in_any_unknowns_and_units() {
    let state = || (0.2..5.0, -1.0..1.0, 0.5..5.0);
    let problems = (1.1..3.0, [state(), state()], prop::array::uniform13(-1.0..1.0));
    let known = |(gamma, data, numbers): (f64, [(f64, f64, f64); 2], [f64; 13])| {
        let pressure = format!("{:?}*(E - m*m/(2*rho))", gamma - 1.0);
        let flux =
            vec!["m".into(), format!("m*m/rho + {pressure}"), format!("(E + {pressure})*m/rho")];
        let system = (["rho", "m", "E"].map(String::from).to_vec(), flux);
        // Velocities within half the speed of sound leave no vacuum.
        let data = data.map(|(rho, mach, p)| {
            let velocity = 0.5 * mach * (gamma * p / rho).sqrt();
            vec![rho, rho * velocity, p / (gamma - 1.0) + 0.5 * rho * velocity * velocity]
        });
        let sizes = [data[0][0] + data[1][0], 5.0, data[0][2] + data[1][2]];
        let known = |averages: &[_]| {
            Known::from_averages(system.clone(), data.clone(), (sizes.into(), 15.0), averages)
        };
        let known = known(&averages(&solve(&known(&[])).unwrap(), 15.0));
        known.transformed(&change_of_variables(&sizes, &numbers), 1e4_f64.powf(numbers[12]))
    };
    // Each of the two solutions is certified to 1e-10.
    assert_right([100, 2000], problems, known, 2e-10 * CELLS as f64);
}
