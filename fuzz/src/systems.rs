//! Typed systems: the oracle and the solver must be right on them, and not only finite.

#[allow(dead_code, reason = "the oracle's tests use the rest")]
#[path = "../../oracle/tests/oracle/equations.rs"]
pub mod equations;

use super::parsers::is_a_clear_error;
use arbitrary::{Arbitrary, Unstructured};
use drmood::fuzzing;
use drmood::oracle::{Model, Solution, Wave};
use equations::{Function, Known, POLYGON_ERROR, SHAPES, change_of_variables};

/// Four times the cells halve the error of a smeared contact, which is the slowest to fall. That is the
/// limit of fine meshes, so a fifth is left to spare.
const FALL: f64 = 0.6;
/// The waves fill this share of the domain.
const FILLED: f64 = 0.9;
/// A fan of fewer cells than this is not resolved.
const NARROW: f64 = 8.0;

fn system_yaml(known: &Known) -> String {
    format!("system: {{variables: {:?}, flux: {:?}}}\n", known.variables, known.flux)
}

/// The mean error that a mesh may keep. It is a known limit that a narrow fan beside a shock leaves its
/// jump times its width.
pub fn of_narrow_fans(known: &Known, cells: usize) -> f64 {
    let model = drmood::model_from_yaml(&system_yaml(known)).unwrap();
    let Ok(solution) = model.solve(&known.data[0], &known.data[1]) else { return 0.0 };
    let error = |wave: &Wave| {
        let width = 0.5 * FILLED * (wave.speeds[1] - wave.speeds[0]) / known.speed;
        let jumps =
            (0..known.sizes.len()).map(|i| (wave.right[i] - wave.left[i]).abs() / known.sizes[i]);
        if width * (cells as f64) < NARROW { width * jumps.fold(0.0, f64::max) } else { 0.0 }
    };
    solution.waves().iter().map(error).sum()
}

/// Whether the solver converges at its default settings, on `meshes` that each have four times the cells
/// of the one before. The error may rise while a fan is handed to the cells, so they are tried until it
/// falls, which an error that stays never does. On the last it may be what the `floor` of its cells allows.
pub fn converges(
    known: &Known,
    meshes: &[usize],
    floor: &dyn Fn(usize) -> f64,
) -> Result<(), String> {
    let case = format!(
        "{}domain: [-1, 1]\ntime: {:e}\ninitial: {{left: {:?}, right: {:?}}}\n",
        system_yaml(known),
        FILLED / known.speed,
        known.data[0],
        known.data[1]
    );
    let mut errors: Vec<f64> = Vec::new();
    for &cells in meshes {
        let run = fuzzing::run(&case, cells).map_err(|error| format!("{error}\n{case}"))?;
        let error = known.errors(known.speed / FILLED, &run).iter().sum::<f64>() / cells as f64;
        if error < known.accuracy
            || errors.last().is_some_and(|before| error < FALL * before)
            || (meshes.last() == Some(&cells) && error < floor(cells))
        {
            return Ok(());
        }
        errors.push(error);
    }
    Err(format!("on {meshes:?} cells the mean errors are {errors:?}\n{case}"))
}

/// A problem from the generators of the property tests, with a solution that owes nothing to the oracle.
fn generated(bytes: &mut Unstructured) -> arbitrary::Result<Known> {
    let (kind, terms) = <(u8, [(u8, [i8; 3]); 3])>::arbitrary(bytes)?;
    let number = |byte: i8| f64::from(byte) / 128.0;
    let terms = terms.map(|(shape, numbers)| (shape % SHAPES, numbers.map(number))).into();
    let [slope, a, b, c, changes @ ..] = <[i8; 11]>::arbitrary(bytes)?.map(number);
    let known = match kind % 2 {
        0 => Known::scalar(&Function { slope, terms }, [1.5 * a, 1.5 * b]),
        _ => Known::p_system(&Function::rising(terms, 0.55 + 0.45 * slope), [a, b, c]),
    };
    Ok(match kind / 2 % 2 {
        0 => known,
        _ => known
            .transformed(&change_of_variables(&known.sizes, &changes), 1e4_f64.powf(changes[6])),
    })
}

fn is_right(known: &Known) -> bool {
    const CELLS: usize = 64;
    let Ok(model) = drmood::model_from_yaml(&system_yaml(known)) else { return false };
    // A fuzzer has no time for fine meshes. These may leave a jump as large as the unknowns smeared over some cells.
    converges(known, &[100, 400, 1600], &|cells| NARROW / cells as f64)
        .unwrap_or_else(|failure| panic!("{failure}"));
    let Ok(solution) = model.solve(&known.data[0], &known.data[1]) else { return false };
    let edge = |index: usize| known.speed * (2.0 * index as f64 / CELLS as f64 - 1.0);
    let average = |cell: usize| solution.average(edge(cell), edge(cell + 1)).to_vec();
    let errors = known.errors(known.speed, &Vec::from_iter((0..CELLS).map(average)));
    assert!(errors.iter().all(|&error| error < POLYGON_ERROR * CELLS as f64), "{known:?}");
    true
}

/// Osher's formula, for any flux of one unknown. With `g(u) = ξu - f(u)`, the state at `x/t = ξ` has the
/// largest `g` between the data, or the least if they fall. So no other state may beat it.
fn assert_oshers_formula(model: &Model, solution: &Solution) {
    let (left, right) = (solution.left()[0], solution.right()[0]);
    let (sizes, fastest) = model.sizes(&[solution.left(), solution.right()]);
    for speed in (-8..=8).map(|eighths| fastest * f64::from(eighths) / 8.0) {
        let own = solution.sample(speed);
        for other in (0..=16).map(|part| left + (right - left) * f64::from(part) / 16.0) {
            let Ok(gain) = model.jump_residual(&own, &[other], speed) else { continue };
            // A hundred times the certificate's tolerance, since the residual has its own quadrature.
            let is_beaten = gain[0] * (right - left).signum() > 1e-8 * sizes[0] * fastest;
            assert!(!is_beaten, "{other} beats {own:?} at x/t = {speed}");
        }
    }
}

/// Bytes that start with a zero choose a system with a known solution, which both solvers must find.
/// Any others are a typed system: it is refused by a clear message, or both solvers run on it without a
/// panic or a hang, and an exact solution of one unknown follows Osher's formula.
pub fn system(bytes: &[u8]) -> bool {
    if let [0, rest @ ..] = bytes {
        return generated(&mut Unstructured::new(rest)).is_ok_and(|known| is_right(&known));
    }
    let (model, steps) = match fuzzing::system(bytes) {
        Ok(found) => found,
        Err(message) => {
            assert!(is_a_clear_error(&message), "{message}");
            return false;
        }
    };
    let Some(([left, right], drifts)) = steps else { return false };
    assert!(drifts.iter().all(|drift| drift.is_finite()));
    let Ok(solution) = model.solve_briefly(&left, &right) else { return false };
    model.certify(&left, &right, solution.waves()).unwrap();
    for [head, tail] in solution.waves().iter().map(|wave| wave.speeds) {
        assert!(solution.average(head, tail).iter().all(|value| value.is_finite()));
    }
    if left.len() == 1 {
        assert_oshers_formula(&model, &solution);
    }
    true
}
