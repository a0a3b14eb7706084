//! Our cases and properties, put to a solver written in Rust.

use super::cases::{check, trials_of};
use super::{Trial, property};
use crate::case::{self, Case, Origin};
use crate::error::Error;
use crate::input::Reading;
use crate::profile::{Grid, Profile};
use crate::simulation::initial_profile;
use crate::systems::{ASSUMED_OF_SOLVERS, Instance};
use crate::verify::{Outside, Subject};
use crate::{Boundary, Mesh};
use drmood_oracle::{Model, State};
use proptest::prelude::*;
use std::sync::Arc;

/// An initial value problem on one mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The system's exact Riemann solver.
    pub model: Model,
    /// The system's name.
    pub system: &'static str,
    /// Its parameters by name.
    pub parameters: Vec<(&'static str, f64)>,
    /// The name of its path, unless it is conservative.
    pub path: Option<&'static str>,
    /// The mesh.
    pub mesh: Mesh,
    /// What happens at both ends.
    pub boundary: Boundary,
    /// The final time.
    pub time: f64,
    /// The average state in each cell at time 0.
    pub initial: Vec<Vec<f64>>,
}

/// A solver to be judged.
pub trait SolverUnderTest: Send + Sync + 'static {
    /// The state in each cell at the final time.
    fn solve(&self, problem: &Problem) -> Result<Vec<Vec<f64>>, Box<dyn std::error::Error>>;

    /// The built-in systems that it is put to. By default they are the three of shallow water.
    fn systems(&self) -> &[&str] {
        &ASSUMED_OF_SOLVERS
    }

    /// Whether it handles cells with no water. By default the cases that have them are left out.
    fn wets_and_dries(&self) -> bool {
        false
    }

    /// Whether it handles this system and boundary. Other cases are left out.
    fn supports(&self, model: &Model, boundary: Boundary) -> bool {
        let _ = (model, boundary);
        true
    }
}

struct Adapter<T>(T);

impl<T: SolverUnderTest> Outside for Adapter<T> {
    fn name(&self) -> String {
        "solver".into()
    }

    fn solve(&self, case: &Case, mesh: Mesh, _: &mut Vec<String>) -> Result<Reading, Error> {
        let unknowns = case.unknowns();
        let initial =
            initial_profile(case, mesh).values.chunks(unknowns).map(<[f64]>::to_vec).collect();
        let problem = Problem {
            model: *case.model(),
            system: case.system.entry.name,
            parameters: case.system.parameters.clone(),
            path: case.system.path_name(),
            mesh,
            boundary: case.ends.both().unwrap_or_default(),
            time: case.time,
            initial,
        };
        let failed = |message: String| {
            Error::SolverFailed(message).within(format!("on {} cells", mesh.cells()))
        };
        let states = self.0.solve(&problem).map_err(|error| failed(error.to_string()))?;
        if states.len() != mesh.cells() {
            return Err(failed(format!("the result has {} cells", states.len())));
        }
        if let Some(cell) = states.iter().position(|state| {
            state.len() != unknowns || !state.iter().all(|value| value.abs() < 1e100)
        }) {
            return Err(failed(format!(
                "the state at x = {} is {:?}",
                mesh.centre(cell),
                states[cell]
            )));
        }
        let state = |_: &Grid, cell: usize| State::of(&states[cell]);
        Ok(Reading::direct(Profile::from_fn(Grid::Uniform(mesh), unknowns, state)))
    }
}

/// The rest of a case, from its system, a state, and a strength.
type Law = fn(&Model, &[f64], f64) -> String;

const LAWS: [(&str, Boundary, Law); 3] = [
    ("constant_states_stay_constant", Boundary::Open, |_, state, _| {
        format!(
            "initial: {{left: {state:?}, right: {state:?}}}\ncells: 50\nexpect: {{max-error: 1.0e-12}}\n"
        )
    }),
    ("smooth_data_converge_and_conserve", Boundary::Periodic, |model, state, strength| {
        let formulas: Vec<_> = model
            .variables()
            .iter()
            .zip(state)
            .map(|(name, value)| format!("{name}: {value}*(1 + {}*sin(pi*x))", 0.1 * strength))
            .collect();
        format!(
            "initial: {{{}}}\nboundary: periodic\ncells: [100, 400]\nexpect: {{min-order: 0.8, conservation: 1.0e-11}}\n",
            formulas.join(", ")
        )
    }),
    ("shocks_converge", Boundary::Open, |model, state, strength| {
        let degenerate = model.degenerate_families(state).unwrap_or_default();
        let family =
            (1..state.len()).find(|family| !degenerate.contains(family)).unwrap_or(state.len());
        format!(
            "initial: {{left: {state:?}, right: {{wave: {family}-shock, strength: {strength}}}}}\ncells: [200, 800, 3200]\nexpect: {{converges: true}}\n"
        )
    }),
];

/// The built-in cases that `solver` supports, each of which it must converge on, and random ones:
/// constant states, smooth periodic data, and shocks. A failing random case is printed as YAML.
pub fn solver_trials(solver: impl SolverUnderTest) -> Vec<Trial> {
    let solver = Arc::new(Adapter(solver));
    let cases = case::built_in("").into_iter().flatten();
    let cases: Vec<_> = cases
        .filter(|case| {
            solver.0.systems().contains(&case.system.entry.name)
                && case.is_homogeneous()
                && case.system.viscosity.is_none()
                && case
                    .ends
                    .both()
                    .is_some_and(|boundary| solver.0.supports(case.model(), boundary))
                && (solver.0.wets_and_dries() || !case.has_dry_land())
        })
        .collect();
    let mut systems: Vec<(Instance, State)> = Vec::new();
    let mut trials = Vec::new();
    for case in cases {
        if systems.iter().all(|(known, _)| known.entry.name != case.system.entry.name) {
            let example = case.system.entry.example.as_ref().and_then(|state| State::new(state));
            systems.extend(example.map(|state| (case.system.clone(), state)));
        }
        let own = trials_of(Ok(case), Some(solver.clone())).into_iter().flatten();
        trials.extend(own.filter(|trial| matches!(trial.subject, Subject::Outside(_))).map(
            |trial| {
                let (name, slow) = (trial.case().origin.to_string(), trial.case().slow);
                Trial::test(name, move || Ok(check(&trial)?)).with_ignored_flag(slow)
            },
        ));
    }
    for (system, example) in systems {
        for (name, _, law) in
            LAWS.into_iter().filter(|&(_, boundary, _)| solver.0.supports(&system.model, boundary))
        {
            let (solver, system) = (solver.clone(), system.clone());
            let inputs = || ([0.0..1.0, 0.0..1.0, 0.0..1.0], 0.1..0.4);
            trials.push(property(
                format!("{}::{name}", system.entry.name),
                [4, 200],
                inputs,
                move |(numbers, strength)| {
                    let rest =
                        law(&system.model, &system.random_state(&example, numbers), strength);
                    let yaml = format!(
                        "{}domain: [-1, 1]\ntime: 0.1\n{rest}",
                        case::head(system.entry.name, &system)
                    );
                    let trials = trials_of(
                        case::parse(yaml.clone().into(), Origin::File("random.yaml".into())),
                        Some(solver.clone()),
                    );
                    let outcome = trials
                        .map_err(|error| error.to_string())
                        .and_then(|trials| trials.iter().try_for_each(check));
                    outcome.map_err(|failure| TestCaseError::fail(format!("{failure}\n{yaml}")))
                },
            ));
        }
    }
    if trials.is_empty() {
        trials
            .push(Trial::test("supports", || Err("the solver supports none of the cases".into())));
    }
    trials
}
