//! One layer of water over random beds, with dry land.

use crate::problem::METHODS;
use drmood::harness::{Trial, property, verify_text};
use drmood::oracle::{Model, Solution, StepLaw};
use drmood::{
    Boundary, Detector, End, Mesh, Method, Settings, ShallowWater, ShallowWaterWithBed, Solver,
    System,
};
use proptest::prelude::*;
use proptest::sample::select;

const LAWS: [(StepLaw, &str); 3] = [
    (StepLaw::Energy, "energy"),
    (StepLaw::Hydrostatic, "hydrostatic"),
    (StepLaw::Straight, "straight"),
];

fn settings() -> impl Strategy<Value = Settings> {
    let detectors =
        select(vec![Detector::Roughness, Detector::Roughness, Detector::Dmp, Detector::Lsj]);
    (select(METHODS.to_vec()), detectors, 0.1..=0.9).prop_map(|((method, order), detector, cfl)| {
        let mut settings = Settings::new(method, order);
        (settings.detector, settings.cfl) = (detector, cfl);
        settings
    })
}

/// Levels from -1 to 1: stretches that are flat, sloping or wavy, with steps between some. It may span blocks.
fn beds() -> impl Strategy<Value = Vec<f64>> {
    let stretch = (1..80_usize, -1.0..1.0_f64, -1.0..1.0_f64, 0..4_u8);
    proptest::collection::vec(stretch, 1..8).prop_map(|stretches| {
        let mut bed: Vec<f64> = Vec::new();
        for (cells, first, last, shape) in stretches {
            let first = if shape == 3 { bed.last().copied().unwrap_or(first) } else { first };
            let share = |s: f64| [0.0, s, (5.0 * s).sin().powi(2), s * s][usize::from(shape)];
            bed.extend(
                (0..cells).map(|cell| first + (last - first) * share(cell as f64 / cells as f64)),
            );
        }
        bed
    })
}

fn started<S: System<N>, const N: usize>(
    system: S,
    ends: [End<N>; 2],
    settings: Settings,
    cells: &[[f64; N]],
) -> Solver<S, N> {
    let mesh = Mesh::new([0.0, cells.len() as f64], cells.len()).unwrap();
    Solver::with_ends(system, mesh, ends, settings, |cell| cells[cell]).unwrap()
}

fn lakes_stay_at_rest(
    (bed, level, law, settings, end): (Vec<f64>, f64, usize, Settings, usize),
) -> Result<(), TestCaseError> {
    let cells: Vec<_> = bed.iter().map(|&z| [(level - z).max(0.0), 0.0, z]).collect();
    let ends = match end {
        3 => [
            End::holding([None, Some(0.0), None]),
            End::holding([Some(cells[cells.len() - 1][0]), None, None]),
        ],
        _ => [[Boundary::Open, Boundary::Wall, Boundary::Periodic][end]; 2].map(End::from),
    };
    let mut solver = started(ShallowWaterWithBed::new(1.0, LAWS[law].0)?, ends, settings, &cells);
    solver.advance_to(100.0 * settings.cfl)?;
    for (cell, (state, first)) in solver.states().zip(&cells).enumerate() {
        // Round-off in a level near 1, over some hundred steps.
        prop_assert!(
            (0..2).all(|i| (state[i] - first[i]).abs() <= 1e-13) && state[2] == first[2],
            "{state:?} in cell {cell}"
        );
    }
    Ok(())
}

/// Stretches of water, each as its cells, its depth and its velocity. Some are films, and some are dry.
fn floods() -> impl Strategy<Value = Vec<(usize, f64, f64)>> {
    let depth = prop_oneof![2 => Just(0.0), 3 => 0.01..1.0, 1 => (-14.0..-2.0).prop_map(|power| 10_f64.powf(power))];
    proptest::collection::vec((1..100_usize, depth, -2.0..2.0), 1..6)
}

/// `cells` have depths up to 1, velocities up to 2 and beds within ±1, and `g` is 1.
fn stays_sound<S: System<N> + Clone, const N: usize>(
    system: S,
    boundary: Boundary,
    mut settings: Settings,
    cells: &[[f64; N]],
    fall: f64,
) -> Result<(), TestCaseError> {
    let (time, mut lowest) = (60.0, 0_f64);
    let mut solver = started(system.clone(), [boundary; 2].map(End::from), settings, cells);
    solver.advance_watched(time, |solver| {
        lowest = solver.states().fold(lowest, |least, u| least.min(u[0]))
    })?;
    prop_assert!(lowest == 0.0, "a depth of {lowest}");
    let drift = solver.conservation_errors()[0].1;
    let mass = |cells: &mut dyn Iterator<Item = [f64; N]>| cells.map(|u| u[0]).sum::<f64>();
    let [before, after] = [mass(&mut cells.iter().copied()), mass(&mut solver.states())];
    prop_assert!(
        drift <= 1e-13 && (boundary == Boundary::Open || (after - before).abs() <= 1e-13 * before),
        "{drift:e}, {before} to {after}"
    );
    // A front runs at u + 2c = 4, and gains the speed of a `fall`. Twice that is a collapse.
    let speed = solver.counters().steps as f64 * settings.cfl / time;
    prop_assert!(speed <= 2.0 * (4.0 + fall), "the steps are those of a speed of {speed}");
    settings.vectors = false;
    let mut scalar = started(system, [boundary; 2].map(End::from), settings, cells);
    scalar.advance_to(time)?;
    prop_assert!(scalar.states().eq(solver.states()), "vector lanes change the result");
    Ok(())
}

type Flood = (Vec<(usize, f64, f64)>, Settings, Boundary);

fn cells_of(flood: &[(usize, f64, f64)]) -> impl Iterator<Item = [f64; 2]> + Clone {
    flood.iter().flat_map(|&(cells, depth, velocity)| vec![[depth, depth * velocity]; cells])
}

fn flooding() -> impl Strategy<Value = Flood> {
    (floods(), settings(), select(vec![Boundary::Wall, Boundary::Periodic, Boundary::Open]))
}

/// A wet state, or one in six times a dry one.
fn sides() -> impl Strategy<Value = [f64; 3]> {
    (prop_oneof![1 => Just(0.0), 5 => 0.1..2.0_f64], -2.5..2.5, -0.5..0.5)
        .prop_map(|(h, froude, z)| [h, froude * h * h.sqrt(), z])
}

/// The scheme's own step solver against the oracle's: one step of first order from a jump gives the exact averages.
fn first_step_is_exact(([left, right], law): ([[f64; 3]; 2], usize)) -> Result<(), TestCaseError> {
    let (law, time) = (LAWS[law].0, 0.01);
    let mut solver = started(
        ShallowWaterWithBed::new(1.0, law)?,
        [Boundary::Open; 2].map(End::from),
        Settings::default(),
        &[[left; 6], [right; 6]].concat(),
    );
    solver.advance_to(time)?;
    let found: Vec<_> = solver.states().collect();
    let gap = |solution: &Solution| {
        let reach = solution
            .waves()
            .iter()
            .flat_map(|wave| wave.speeds)
            .fold(1.0, |most, speed| speed.abs().max(most));
        let halves =
            [(solution.average(-reach, 0.0), left, 5), (solution.average(0.0, reach), right, 6)];
        let gaps = halves.map(|(mean, datum, cell)| {
            (0..2)
                .map(|i| (found[cell][i] - datum[i] - reach * time * (mean[i] - datum[i])).abs())
                .sum::<f64>()
        });
        gaps[0] + gaps[1]
    };
    let all = Model::shallow_water_with_bed(1.0, law)?.solve_all(&left, &right)?;
    // The oracle's averages are good to 1e-10. Onto a dry top the straight law gives way to the energy law.
    let top = if left[2] > right[2] { left } else { right };
    let stand_in = Model::shallow_water_with_bed(1.0, StepLaw::Energy)?.solve_all(&left, &right)?;
    let all = if law == StepLaw::Straight && top[0] == 0.0 { stand_in } else { all };
    prop_assert!(
        all.iter().any(|solution| gap(solution) <= 1e-10 * time),
        "{:?} against {all:?}",
        &found[5..7]
    );
    Ok(())
}

fn step_problem_converges(
    ([left, right], law, order, odd): ([[f64; 3]; 2], usize, usize, usize),
) -> Result<(), TestCaseError> {
    let all = Model::shallow_water_with_bed(1.0, LAWS[law].0)?.solve_all(&left, &right)?;
    let speeds = all.iter().flat_map(|solution| solution.waves()).flat_map(|wave| wave.speeds);
    let time = 0.8 / speeds.fold(1.0, |most, speed| speed.abs().max(most));
    let case = format!(
        "system: shallow-water-with-bed\npath: {}\nparameters: {{g: 1}}\ndomain: [-1, 1]\ntime: {time}\n\
         initial: {{left: {left:?}, right: {right:?}}}\ncells: {:?}\norder: {order}\nexpect: {{converges: false}}\n",
        LAWS[law].1,
        [200, 800, 3200].map(|cells| cells + odd)
    );
    let failure = verify_text(&case).err().unwrap_or_default();
    prop_assert!(
        failure.starts_with("converges: expected a wrong limit"),
        "the judge accuses the solver: {failure}\n{case}"
    );
    let [coarse, fine] = [200 + odd, 3200 + odd].map(|cells| {
        let (mesh, system) = (
            Mesh::new([-1.0, 1.0], cells).unwrap(),
            ShallowWaterWithBed::new(1.0, LAWS[law].0).unwrap(),
        );
        let mixed = |cell: usize| {
            let share = (0.5 * cells as f64 - cell as f64).clamp(0.0, 1.0);
            [0, 1, 2].map(|i| share * left[i] + (1.0 - share) * right[i])
        };
        let mut solver =
            Solver::new(system, mesh, Boundary::Open, Settings::new(Method::DrMood, order), mixed)
                .unwrap();
        solver.advance_to(time).unwrap();
        let error = |exact: &Solution| {
            let of_cell = |(cell, u): (usize, [f64; 3])| {
                let mean = exact.average(mesh.edge(cell) / time, mesh.edge(cell + 1) / time);
                (u[0] - mean[0]).abs() + (u[1] - mean[1]).abs()
            };
            solver.states().enumerate().map(of_cell).sum::<f64>() / cells as f64
        };
        all.iter().map(error).fold(f64::MAX, f64::min)
    });
    // A shock that is a few cells from the step even on the fine mesh holds the order down to a quarter.
    prop_assert!(
        fine <= (0.5 * coarse).max(1e-12),
        "the error goes from {coarse:e} to {fine:e}\n{case}"
    );
    Ok(())
}

pub fn all() -> Vec<Trial> {
    vec![
        property(
            "beds::lakes_stay_at_rest",
            [200, 20_000],
            || (beds(), -0.5..1.5, 0..3_usize, settings(), 0..4_usize),
            lakes_stay_at_rest,
        ),
        property(
            "beds::floods_on_level_ground_stay_sound",
            [60, 5000],
            flooding,
            |(flood, settings, boundary): Flood| {
                stays_sound(
                    ShallowWater::new(1.0)?,
                    boundary,
                    settings,
                    &Vec::from_iter(cells_of(&flood)),
                    0.0,
                )
            },
        ),
        property(
            "beds::floods_over_a_bed_stay_sound",
            [30, 3000],
            || (flooding(), beds(), 0..3_usize),
            |((flood, settings, boundary), bed, law)| {
                let cells: Vec<_> =
                    cells_of(&flood).cycle().zip(bed).map(|([h, q], z)| [h, q, z]).collect();
                // From a height of 2 that is 2. The straight law throws a film of depth h = 0.002 at 1/√h.
                let fall = if LAWS[law].0 == StepLaw::Straight { 22.4 } else { 2.0 };
                stays_sound(
                    ShallowWaterWithBed::new(1.0, LAWS[law].0)?,
                    boundary,
                    settings,
                    &cells,
                    fall,
                )
            },
        ),
        property(
            "beds::the_first_step_is_exact",
            [2000, 200_000],
            || ([sides(), sides()], 0..3_usize),
            first_step_is_exact,
        ),
        property(
            "beds::step_problems_converge",
            [4, 500],
            || ([sides(), sides()], 0..3_usize, 1..=3_usize, 0..2_usize),
            step_problem_converges,
        ),
    ]
}
