//! Hard data end in a result or in a stop that says when, where and in what state.

use crate::problem::{METHODS, Problem, chain};
use drmood::harness::Trial;
use drmood::oracle::{Model, Path};
use drmood::{
    Boundary, Detector, Marking, Mesh, Method, ModifiedShallowWater, Settings, SolveError, Solver,
    Trouble,
};

fn modified() -> Model {
    Model::modified_shallow_water(Path::DepthThenDischarge)
}

fn stop_of(problem: &Problem) -> (Trouble, f64, f64) {
    match problem.solve() {
        Err(SolveError::Stopped { trouble, time, x, state, .. }) => {
            assert!(state.iter().all(|value| value.is_finite()));
            (trouble, time, x)
        }
        other => {
            panic!("{:?}{problem:?}", other.map(|run| run.states[run.states.len() / 2].clone()))
        }
    }
}

/// Where dry land is not allowed, the less diffusive methods leave a film of water in the gap, which thins as the mesh is refined.
fn flows_that_part_stop_as_dry_or_leave_a_vanishing_film() {
    let water = Model::shallow_water(1.0).unwrap();
    // Each with its ends, and the share of the domain at which it dries.
    let flows = [
        (water, [[1.0, -8.0], [1.0, 8.0]], Boundary::Open, 0.5),
        (water, [[1.0, 8.0], [1.0, 8.0]], Boundary::Wall, 0.0),
    ];
    for (method, (model, [left, right], boundary, share)) in
        METHODS.into_iter().flat_map(|method| flows.map(|flow| (method, flow)))
    {
        let film = |cells: usize| {
            let mut problem =
                Problem { boundary, ..Problem::riemann(model, &left, &right, cells, method) };
            problem.settings.dry_land = false;
            if let Ok(run) = problem.solve() {
                return run.states[(share * cells as f64) as usize][0];
            }
            // The exact dry patch spreads at 8 - 2.
            let (trouble, time, x) = stop_of(&problem);
            assert!(
                trouble == Trouble::Dry && (x - share * cells as f64).abs() <= 6.0 * time + 3.0
            );
            0.0
        };
        // Where the velocity is x/t, a depth falls like 1/t. Half that rate is asked for.
        assert!(film(2000) <= 0.5 * film(500), "{method:?}");
    }
}

fn squeezed_layers_stop_as_not_hyperbolic() {
    let model = Model::two_layer(1.0, 0.98).unwrap();
    for method in METHODS {
        let problem = Problem::riemann(
            model,
            &[1.0, 0.595, 1.0, 0.405],
            &[1.0, -0.405, 1.0, -0.595],
            1000,
            method,
        );
        let (trouble, time, x) = stop_of(&problem);
        assert_eq!(trouble, Trouble::NotHyperbolic);
        assert!(time < problem.time && (x - 500.0).abs() <= 2.0 * time);
    }
}

/// The shocks meet at t = 20.
fn colliding_shocks_stop_as_not_hyperbolic_and_no_sooner() {
    let model = Model::two_layer(1.0, 0.98).unwrap();
    let left = vec![1.5, 1.0725, 1.5, 0.7275];
    let (states, waves) = chain(&model, left, &[(3, true, 0.8), (0, true, 0.8)]);
    let places = waves.iter().map(|wave| 500.0 - 20.0 * wave.speeds[0]).collect::<Vec<_>>();
    for &method in &METHODS[..5] {
        let problem = Problem::riemann(model, &states[0], &states[2], 1000, method);
        let problem = Problem { states: states.clone(), places: places.clone(), ..problem };
        let (trouble, time, x) = stop_of(&problem);
        assert!(trouble == Trouble::NotHyperbolic && time > 19.0, "{trouble:?} at t = {time}");
        assert!((x - 500.0).abs() <= 2.0 * (time - 18.0));
    }
}

fn data_that_are_not_hyperbolic_stop_at_once() {
    let layers = Model::two_layer(1.0, 0.98).unwrap();
    let sheared = (layers, vec![1.0, 0.0, 1.0, 0.0], vec![1.0, 0.3, 1.0, -0.3]);
    for (model, left, right) in [sheared, (modified(), vec![1.0, 1.0], vec![1.0, -1.0])] {
        let mut problem = Problem::riemann(model, &left, &left, 20, METHODS[1]);
        problem.states[1] = right;
        assert_eq!(stop_of(&problem), (Trouble::NotHyperbolic, 0.0, 10.5));
    }
}

fn nearly_dry_and_very_strong_problems_converge() {
    let classical = Model::shallow_water(1.0).unwrap();
    let problems = [
        (classical, [1.0, -1.7], [1.0, 1.7]),
        (classical, [1.0, 0.0], [0.001, 0.0]),
        (classical, [1.0, 20.0], [1.0, -20.0]),
        (modified(), [1.0, 1.0], [1.0, 3.5]),
        (modified(), [1.0, 50.0], [1.0, 1.0]),
    ];
    for (model, left, right) in problems {
        for method in &METHODS[..5] {
            let [coarse, fine] = [100, 800].map(|cells| {
                let problem = Problem::riemann(model, &left, &right, cells, *method);
                let waves = model.solve(&left, &right).unwrap().waves().to_vec();
                let speed = waves
                    .iter()
                    .flat_map(|wave| wave.speeds)
                    .fold(0.0, |most, speed| speed.abs().max(most));
                Problem { time: 0.4 * cells as f64 / speed, ..problem }
            });
            // Order ½ over this range is a factor of 2.8. Shocks alone are exact.
            let error = fine.error();
            assert!(error < 1e-11 || coarse.error() > 2.0 * error, "{fine:?}");
        }
    }
}

fn no_detector_lets_a_shock_overshoot() {
    // LSJ does not look at the candidate, and is meant for first order.
    for detector in [Detector::Roughness, Detector::Dmp] {
        for order in [2, 3] {
            let mut problem = Problem::riemann(
                Model::shallow_water(1.0).unwrap(),
                &[2.0, 0.0],
                &[1.0, 0.0],
                200,
                (Method::Mood, order),
            );
            problem.settings.detector = detector;
            let run = problem.solve().unwrap();
            // The unlimited schemes undershoot by some 5 % of the jump.
            assert!(
                run.states.iter().all(|state| (0.995..2.005).contains(&state[0])),
                "{problem:?}"
            );
            assert!(!run.marked.is_empty() && run.marked.len() < 60, "{problem:?}");
        }
    }
}

fn nonsense_is_refused_before_the_first_step() {
    let mesh = Mesh::new([0.0, 1.0], 4).unwrap();
    let start = |boundary, settings, state| {
        Solver::new(ModifiedShallowWater::default(), mesh, boundary, settings, |_| state)
    };
    let changes: [fn(&mut Settings); 6] = [
        |settings| settings.order = 0,
        |settings| (settings.method, settings.order) = (Method::Dr, 3),
        |settings| settings.cfl = 0.0,
        |settings| settings.cfl = 1.01,
        |settings| settings.cfl = f64::NAN,
        |settings| settings.threads = 0,
    ];
    for change in changes {
        let mut settings = Settings::default();
        change(&mut settings);
        assert!(matches!(start(Boundary::Open, settings, [1.0; 2]), Err(SolveError::Invalid(_))));
    }
    for (boundary, state) in [
        (Boundary::Wall, [1.0; 2]),
        (Boundary::Open, [-1.0, 1.0]),
        (Boundary::Open, [1.0, f64::NAN]),
    ] {
        assert!(matches!(start(boundary, Settings::default(), state), Err(SolveError::Invalid(_))));
    }
    let mut settings = Settings::default();
    settings.marking = Marking::Exact;
    let mut solver = start(Boundary::Open, settings, [1.0; 2]).unwrap();
    assert!([-1.0, f64::NAN, f64::INFINITY].iter().all(|&time| solver.advance_to(time).is_err()));
    for (domain, cells) in
        [([0.0, 1.0], 0), ([1.0, 1.0], 4), ([1.0, 0.0], 4), ([1e9, 1e9 + 1e-3], 1000)]
    {
        assert!(Mesh::new(domain, cells).is_err());
    }
}

pub fn all() -> Vec<Trial> {
    crate::trials![
        flows_that_part_stop_as_dry_or_leave_a_vanishing_film,
        squeezed_layers_stop_as_not_hyperbolic,
        colliding_shocks_stop_as_not_hyperbolic_and_no_sooner,
        data_that_are_not_hyperbolic_stop_at_once,
        nearly_dry_and_very_strong_problems_converge,
        no_detector_lets_a_shock_overshoot,
        nonsense_is_refused_before_the_first_step,
    ]
}
