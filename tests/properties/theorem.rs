//! Theorem 3.1: an isolated admissible shock is exact at every step.

use crate::problem::{KINDS, Kind, METHODS, Problem, chain, fastest, log_uniform, setting};
use drmood::harness::{Trial, property};
use drmood::oracle::{Equations, Model};
use drmood::{Marking, Method, System, TwoLayer};
use proptest::prelude::*;

/// Relative to the depth, and to the depth times the fastest speed.
const TOLERANCE: f64 = 1e-11;

/// A shock anywhere in a cell, and a final time of about `steps` steps. The last is often tiny.
fn shocks(kind: Kind, steps: f64) -> impl Strategy<Value = Problem> {
    let strength = prop_oneof![log_uniform(1e-7, 0.1), 0.1..1.5];
    let place = prop_oneof![4 => 0.0..1.0, 1 => Just(0.0), 1 => log_uniform(1e-15, 1e-3), 1 => log_uniform(1e-15, 1e-3).prop_map(|d| 1.0 - d)];
    let last_step = prop_oneof![0.0..1.0, log_uniform(1e-14, 1e-3)];
    // The speed that a Galilean shift gives the shock, where the system allows one.
    let slow =
        prop_oneof![3 => Just(None), 1 => Just(Some(0.0)), 1 => (-1e-3..1e-3).prop_map(Some)];
    let method = (
        0..5usize,
        proptest::sample::select(vec![Marking::Roe, Marking::Roe, Marking::Exact, Marking::Paper]),
        prop_oneof![Just(0.5), 0.1..1.0, 0.97..=1.0],
    );
    (setting(kind), 0..4usize, strength, (place, last_step, slow), method).prop_filter_map(
        "no admissible shock of this strength",
        move |(
            (model, left),
            family,
            strength,
            (place, last_step, slow),
            (method, marking, cfl),
        )| {
            let (mut states, waves) = chain(&model, left, &[(family, true, strength)]);
            let speed = waves.first()?.speeds[0];
            if let Some(slow) = slow
                .filter(|_| !matches!(model.equations(), Equations::ModifiedShallowWater { .. }))
            {
                states
                    .iter_mut()
                    .flat_map(|state| state.chunks_mut(2))
                    .for_each(|layer| layer[1] += (slow - speed) * layer[0]);
            }
            let cells = 2 * (steps * cfl) as usize + 24;
            let mut problem =
                Problem::riemann(model, &states[0], &states[1], cells, METHODS[method]);
            problem.places[0] += place;
            problem.time = (steps + last_step) * cfl / fastest(&model, &states);
            problem.settings.cfl = cfl;
            problem.settings.marking = marking;
            // The theorem's own method needs a Roe matrix with real speeds.
            if let (Marking::Paper, Equations::TwoLayer { g, r }) = (marking, model.equations()) {
                let [left, right] = [0, 1].map(|side| states[side][..].try_into().unwrap());
                TwoLayer::new(g, r).ok()?.roe_waves::<f64>(left, right).speeds[1]
                    .is_finite()
                    .then_some(())?;
            }
            problem.expect = "max-error: 1.0e-11";
            Some(problem)
        },
    )
}

fn is_exact(problem: Problem, every: usize) -> Result<(), TestCaseError> {
    let [left, right] = [&problem.states[0], &problem.states[1]];
    let fastest = fastest(&problem.model, &problem.states);
    // The first jump condition gives the speed, to the round-off of the jump in depth.
    let h = (0..left.len())
        .step_by(2)
        .max_by(|&a, &b| (right[a] - left[a]).abs().total_cmp(&(right[b] - left[b]).abs()))
        .unwrap();
    let speed = (right[h + 1] - left[h + 1]) / (right[h] - left[h]);
    let (mut worst, mut steps) = ((0.0, 0.0, 0), 0);
    problem.solve_from(&|cell| problem.initial(cell), &mut |time, states| {
        steps += 1;
        for (cell, state) in
            states.enumerate().take_while(|_| steps % every == 0 || time == problem.time)
        {
            let share = (problem.places[0] - cell as f64 + speed * time).clamp(0.0, 1.0);
            for i in 0..state.len() {
                let scale = left[i / 2 * 2].max(right[i / 2 * 2]) * [1.0, fastest][i % 2];
                let error = (state[i] - share * left[i] - (1.0 - share) * right[i]).abs() / scale;
                worst = if error <= worst.0 { worst } else { (error, time, cell) };
            }
        }
    })?;
    prop_assert!(worst.0 <= TOLERANCE, "(error, time, cell) = {worst:?}");
    Ok(())
}

/// The paper's marking remembers nothing, so over thousands of steps round-off can take a shock to another
/// solution of its data. That is a known limit, and no other failure passes.
fn is_exact_for_long(problem: Problem) -> Result<(), TestCaseError> {
    let all = || problem.model.solve_all(&problem.states[0], &problem.states[1]);
    let is_limit =
        || problem.settings.marking == Marking::Paper && all().is_ok_and(|all| all.len() > 1);
    is_exact(problem.clone(), 500).or_else(|failure| is_limit().then_some(()).ok_or(failure))
}

fn known_limit_the_papers_marking_can_lose_a_shock_that_has_a_second_solution() {
    let model = Model::two_layer(9.81, 0.5672891258297517).unwrap();
    let left = [0.2, 0.18348228974819616, 1.0670991593922945, 0.0];
    let right = [0.07488208438155138, -0.11844768682302642, 0.637712300895824, -1.0361806579417963];
    let mut problem = Problem::riemann(model, &left, &right, 5946, (Method::Dr, 2));
    problem.settings.cfl = 0.987221224446298;
    is_exact(problem.clone(), 500).unwrap();
    problem.settings.marking = Marking::Paper;
    assert!(is_exact(problem.clone(), 500).is_err());
    is_exact_for_long(problem).unwrap();
}

/// These data have two other solutions, one of which the oracle gives first.
fn a_lone_shock_stays_with_exact_marking_too() {
    let model = Model::two_layer(9.81, 0.20081017011193292).unwrap();
    let left = [1.7863480170006114, -3.3501830376119823, 0.7074845659439909, 0.0];
    let right = [1.1990530639077444, -4.534400461726139, 0.38977667465736976, -0.6406239635788092];
    let mut problem = Problem::riemann(model, &left, &right, 44, METHODS[0]);
    problem.settings.marking = Marking::Exact;
    is_exact(problem, 1).unwrap();
}

pub fn all() -> Vec<Trial> {
    let trials = KINDS.map(|kind| {
        [
            property(
                format!("theorem::{kind:?}"),
                [600, 450_000],
                move || shocks(kind, 20.0),
                |problem| is_exact(problem, 1),
            ),
            property(
                format!("theorem::thousands_of_steps::{kind:?}"),
                [4, 300],
                move || shocks(kind, 3000.0),
                is_exact_for_long,
            ),
        ]
    });
    trials
        .into_iter()
        .flatten()
        .chain(crate::trials![
            a_lone_shock_stays_with_exact_marking_too,
            known_limit_the_papers_marking_can_lose_a_shock_that_has_a_second_solution
        ])
        .collect()
}
