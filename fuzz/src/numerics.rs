//! The in-cell parameter, whole steps, and the oracle. Bytes are decoded into valid states, so
//! that nearly every input reaches the numerics.

use arbitrary::Unstructured;
use drmood::oracle::{Equations, Model, Path, Refusal, StepLaw, Wave, WaveKind};
use drmood::{
    Boundary, Detector, End, Marking, Mesh, Method, Settings, ShallowWaterWithBed, SolveError,
    Solver, System,
};

struct Dice<'a>(Unstructured<'a>);

impl Dice<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0.choose_index(count).unwrap_or(0)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.below(1 << 16) as f64 / 65535.0
    }

    fn model(&mut self) -> Model {
        match self.below(4) {
            0 => Model::modified_shallow_water(Path::DepthThenDischarge),
            1 => Model::modified_shallow_water(Path::Straight),
            2 => Model::shallow_water(1.0).unwrap(),
            _ => Model::two_layer(1.0, self.between(0.1, 0.999)).unwrap(),
        }
    }

    /// A hyperbolic state, with depths within a factor `e^spread` of 1.
    fn state(&mut self, model: &Model, spread: f64) -> Vec<f64> {
        let (h, froude) = (self.between(-spread, spread).exp(), self.between(-1.5, 1.5));
        match model.equations() {
            Equations::TwoLayer { r, .. } => {
                let lower = self.between(-spread, spread).exp();
                let shear = self.between(-0.7, 0.7) * ((1.0 - r) * (h + lower)).sqrt();
                vec![h, h * (froude + shear), lower, lower * froude]
            }
            Equations::ShallowWater { .. } => vec![h, h * froude * h.sqrt()],
            _ => vec![h, h * h * h * froude.exp()],
        }
    }

    fn settings(&mut self, methods: &[Method]) -> Settings {
        let method = self.pick(methods);
        let mut settings =
            Settings::new(method, 1 + self.below(if method == Method::Dr { 2 } else { 3 }));
        settings.cfl = self.between(0.05, 1.0);
        settings
    }

    /// 0, 1, one ulp to either side of them, just outside, or anywhere between.
    fn share(&mut self) -> f64 {
        let anywhere = self.between(0.0, 1.0);
        let near = [
            0.0,
            5e-324,
            -5e-324,
            f64::EPSILON,
            -f64::EPSILON,
            1e-12,
            -1e-12,
            -1e-7,
            anywhere,
            anywhere,
        ];
        let distance = self.pick(&near);
        self.pick(&[distance, 1.0 - distance])
    }
}

fn fastest(model: &Model, states: &[Vec<f64>]) -> f64 {
    let speeds =
        states.iter().flat_map(|state| model.characteristic_speeds(state).unwrap().to_vec());
    speeds.fold(0.0, |most, speed| speed.abs().max(most))
}

/// Solves on cells of width 1, and asserts what must hold of any solve.
fn solve(
    model: &Model,
    boundary: Boundary,
    settings: Settings,
    cells: &[Vec<f64>],
    time: f64,
) -> Option<Vec<Vec<f64>>> {
    fn run<S: System<N>, const N: usize>(
        system: S,
        boundary: Boundary,
        settings: Settings,
        cells: &[Vec<f64>],
        time: f64,
    ) -> Result<Vec<Vec<f64>>, SolveError> {
        let mesh = Mesh::new([0.0, cells.len() as f64], cells.len())?;
        let mut solver = Solver::new(system, mesh, boundary, settings, |cell| {
            std::array::from_fn(|i| cells[cell][i])
        })?;
        solver.advance_to(time)?;
        assert_eq!(solver.time(), time);
        assert!(solver.conservation_errors().iter().all(|(_, error)| *error < 1e-12));
        assert!(solver.counters().sub_steps <= 26 * solver.counters().marked_cells);
        Ok(solver.states().map(Vec::from).collect())
    }
    let result = match model.equations() {
        Equations::ModifiedShallowWater { path } => {
            run(drmood::ModifiedShallowWater::new(path), boundary, settings, cells, time)
        }
        Equations::TwoLayer { g, r } => {
            run(drmood::TwoLayer::new(g, r).unwrap(), boundary, settings, cells, time)
        }
        _ => run(drmood::ShallowWater::new(1.0).unwrap(), boundary, settings, cells, time),
    };
    match result {
        Ok(states) => {
            assert!(states.iter().all(|state| model.state(state).is_ok()), "{states:?}");
            Some(states)
        }
        Err(SolveError::Stopped { time: when, x, state, .. }) => {
            assert!(when <= time && x.is_finite() && state.iter().all(|value| value.is_finite()));
            None
        }
        Err(error) => panic!("{error}"),
    }
}

/// A shock of each family starts from one awkward `d`, so that they share cells, and all stay exact.
fn several_stay_exact(dice: &mut Dice, model: &Model, settings: Settings, share: f64) {
    let (left, mut waves) = (dice.state(model, 1.0), Vec::new());
    let mut right = left.clone();
    for family in 1..=left.len() {
        // Stronger shocks of two layers have other solutions too.
        if let Ok(shock) =
            model.join(&right, family, WaveKind::Shock, dice.between(-16.0, -1.5).exp())
        {
            right = shock.right.to_vec();
            waves.push(shock);
        }
    }
    if model.certify(&left, &right, &waves).is_err() {
        return;
    }
    let average = |cell: usize, time: f64| -> Vec<f64> {
        let part = |wave: &Wave, i: usize| {
            let beyond = (cell as f64 - 15.0 - share.clamp(0.0, 1.0) - wave.speeds[0] * time)
                .clamp(0.0, 1.0);
            beyond * (wave.right[i] - wave.left[i])
        };
        (0..left.len())
            .map(|i| left[i] + waves.iter().map(|wave| part(wave, i)).sum::<f64>())
            .collect()
    };
    let ends = [left.clone(), right];
    let fastest = fastest(model, &ends);
    let (cells, time) = (
        Vec::from_iter((0..32).map(|cell| average(cell, 0.0))),
        dice.between(0.001, 8.0) / fastest,
    );
    let states =
        solve(model, Boundary::Open, settings, &cells, time).expect("shocks have a solution");
    let scale =
        ends.iter().flatten().fold(0.0, |most, value| value.abs().max(most)) * fastest.max(1.0);
    for (cell, state) in states.iter().enumerate() {
        let is_exact =
            state.iter().zip(average(cell, time)).all(|(a, b)| (a - b).abs() <= 1e-10 * scale);
        assert!(
            is_exact,
            "cell {cell} is {state:?}: {model:?} {settings:?} {waves:?}, d = {share}, t = {time}"
        );
    }
}

/// `d` from any bits is in the cell and conserves. Then a shock with an awkward `d` and speed is
/// handed from cell to cell, and stays exact. So do several from one cell.
pub fn d_parameter(bytes: &[u8]) -> bool {
    let mut dice = Dice(Unstructured::new(bytes));
    let (model, settings, share) =
        (dice.model(), dice.settings(&[Method::DrMood, Method::Dr]), dice.share());
    let (left, family) = (dice.state(&model, 1.0), 1 + dice.below(model.variables().len()));
    let (strength, steps) = (dice.between(-12.0, 0.3).exp(), dice.between(0.001, 8.0));
    let wanted_speed =
        dice.pick(&[None, None, Some(0.0), Some(1e-16), Some(-1e-16), Some(1e-300), Some(-1e-9)]);

    let [low, free] = [0; 2].map(|_| dice.0.arbitrary::<f64>().unwrap_or(1.0));
    for high in [free, low, low + 5e-324, low.next_up()] {
        for average in [free, share * low + (1.0 - share) * high] {
            if let Some(d) = drmood::fuzzing::place_jump(low, average, high) {
                let slack = 2e-9 * (high - low).abs()
                    + 16.0 * f64::EPSILON * low.abs().max(high.abs())
                    + 2.0 * f64::MIN_POSITIVE;
                assert!(
                    (0.0..=1.0).contains(&d)
                        && (d * low + (1.0 - d) * high - average).abs() <= slack
                );
            }
        }
    }

    several_stay_exact(&mut dice, &model, settings, share);
    let Ok(shock) = model.join(&left, family, WaveKind::Shock, strength) else { return false };
    let (mut sides, mut speed) = ([left, shock.right.to_vec()], shock.speeds[0]);
    if let Some(wanted) = wanted_speed
        .filter(|_| !matches!(model.equations(), Equations::ModifiedShallowWater { .. }))
    {
        sides
            .iter_mut()
            .flat_map(|state| state.chunks_mut(2))
            .for_each(|layer| layer[1] += (wanted - speed) * layer[0]);
        speed = wanted;
    }
    let mix = |share: f64| -> Vec<_> {
        sides[0].iter().zip(&sides[1]).map(|(l, r)| share * l + (1.0 - share) * r).collect()
    };
    let cells: Vec<_> = (0..32)
        .map(|cell| if cell == 16 { mix(share) } else { sides[usize::from(cell > 16)].clone() })
        .collect();
    let fastest = fastest(&model, &sides);
    let time = steps * settings.cfl / fastest;
    let states =
        solve(&model, Boundary::Open, settings, &cells, time).expect("a shock has a solution");
    // A `d` outside the cell is a small wave beside the shock. Near the fork of its Hugoniot locus an
    // external shock truly magnifies that: by the oracle, 35-fold at a compression of 2.1.
    let compresses = |h: usize| sides[0][h].max(sides[1][h]) > 1.5 * sides[0][h].min(sides[1][h]);
    let magnifies = sides[0].len() == 4 && family % 3 == 1 && (compresses(0) || compresses(2));
    let outside = if magnifies { f64::EPSILON } else { 1e-12 };
    if (-outside..=1.0 + outside).contains(&share) {
        let scale = sides.iter().flatten().fold(0.0, |most, value| value.abs().max(most))
            * fastest.max(1.0);
        for (cell, state) in states.iter().enumerate() {
            let exact = mix((16.0 - cell as f64 + share + speed * time).clamp(0.0, 1.0));
            let exact_here = state.iter().zip(&exact).all(|(a, b)| (a - b).abs() <= 1e-11 * scale);
            assert!(
                exact_here,
                "cell {cell} is {state:?}, not {exact:?}: {model:?} {settings:?} {sides:?}, d = {share}, t = {time}"
            );
        }
    }
    true
}

/// A few steps from arbitrary cells, where neighbours are marked together, give the same bits in
/// lanes and in scalars.
pub fn steps(bytes: &[u8]) -> bool {
    let mut dice = Dice(Unstructured::new(bytes));
    let (model, mut settings) =
        (dice.model(), dice.settings(&[Method::DrMood, Method::Mood, Method::Dr]));
    settings.detector = dice.pick(&[Detector::Roughness, Detector::Dmp, Detector::Lsj]);
    settings.marking = dice.pick(&[Marking::Roe, Marking::Roe, Marking::Paper]);
    let walls = !matches!(model.equations(), Equations::ModifiedShallowWater { .. });
    let boundary =
        dice.pick(&[Boundary::Open, Boundary::Periodic, Boundary::Wall][..2 + usize::from(walls)]);
    let (spread, steps, mut cells) = (dice.between(0.0, 4.0), dice.between(0.0, 6.0), Vec::new());
    let jumps = dice.below(10);
    for _ in 0..=jumps {
        let state = dice.state(&model, spread);
        cells.extend(vec![state; 1 + dice.below(6)]);
    }
    let time = steps * settings.cfl / fastest(&model, &cells);
    let in_lanes = solve(&model, boundary, settings, &cells, time);
    settings.vectors = false;
    assert_eq!(in_lanes, solve(&model, boundary, settings, &cells, time));
    in_lanes.is_some()
}

/// An answer is certified and balances mass. A physical refusal holds for the mirror image too, and
/// only a search for two layers may fail.
pub fn oracle(bytes: &[u8]) -> bool {
    let mut dice = Dice(Unstructured::new(bytes));
    let model = dice.model();
    let spread = dice.between(0.0, if model.variables().len() == 2 { 8.0 } else { 2.0 });
    let [left, right] = [0; 2].map(|_| dice.state(&model, spread));
    let solution = match model.solve(&left, &right) {
        Ok(solution) => solution,
        Err(refusal) => {
            let problem = format!("{model:?} {left:?} {right:?}: {refusal}");
            if refusal.is_physical() {
                // A mirror image has a solution exactly when the problem has.
                let mirror =
                    |u: &[f64]| Vec::from_iter((0..u.len()).map(|i| u[i] * [1.0, -1.0][i % 2]));
                let has_mirror =
                    !matches!(model.equations(), Equations::ModifiedShallowWater { .. });
                assert!(
                    !has_mirror || model.solve(&mirror(&right), &mirror(&left)).is_err(),
                    "{problem}"
                );
            } else {
                assert!(
                    left.len() == 4 && matches!(refusal, Refusal::NotConverged { .. }),
                    "{problem}"
                );
            }
            return false;
        }
    };
    model.certify(&left, &right, solution.waves()).unwrap();
    let reach = solution
        .waves()
        .iter()
        .flat_map(|wave| wave.speeds)
        .fold(1e-3, |most, speed| speed.abs().max(most));
    let average = solution.average(-reach, reach);
    for h in (0..left.len()).step_by(2) {
        let mass = reach * (left[h] + right[h]) + left[h + 1] - right[h + 1];
        let scale =
            reach * (left[h] + right[h] + average[h]) + left[h + 1].abs() + right[h + 1].abs();
        assert!(
            (2.0 * reach * average[h] - mass).abs() <= 1e-9 * scale,
            "{model:?} {left:?} {right:?}"
        );
    }
    true
}

/// Cells of any depth, dry ones too, over any bed and between any ends: the oracle solves each edge, and
/// some steps keep the mass and every depth. A lake stays at rest.
pub fn bed(bytes: &[u8]) -> bool {
    let mut dice = Dice(Unstructured::new(bytes));
    let law = dice.pick(&[StepLaw::Energy, StepLaw::Hydrostatic, StepLaw::Straight]);
    let mut settings = dice.settings(&[Method::DrMood, Method::Mood, Method::Dr]);
    settings.detector = dice.pick(&[Detector::Roughness, Detector::Dmp, Detector::Lsj]);
    let (is_lake, level, mut cells) =
        (dice.below(4) == 0, dice.between(-1.0, 1.5), Vec::<[f64; 3]>::new());
    for _ in 0..=dice.below(10) {
        let depths = [0.0, dice.between(0.0, 2.0), dice.between(-30.0, 0.0).exp()];
        let (depth, froude) = (dice.pick(&depths), dice.between(-4.0, 4.0));
        let beds = [cells.last().map_or(0.0, |last| last[2]), dice.between(-1.0, 1.0)];
        let (first, slopes) = (dice.pick(&beds), [0.0, dice.between(-0.2, 0.2)]);
        let slope = dice.pick(&slopes);
        cells.extend((0..=dice.below(6)).map(|cell| first + slope * cell as f64).map(|z| {
            match is_lake {
                true => [(level - z).max(0.0), 0.0, z],
                false => [depth, froude * depth * depth.sqrt(), z],
            }
        }));
    }
    let model = Model::shallow_water_with_bed(1.0, law).unwrap();
    for pair in cells.windows(2) {
        model
            .solve_all(&pair[0], &pair[1])
            .unwrap_or_else(|refusal| panic!("{law:?} {pair:?}: {refusal}"));
    }
    let ends = [0; 2].map(|_| match dice.below(if is_lake { 2 } else { 4 }) {
        0 => End::from(Boundary::Wall),
        1 => End::from(Boundary::Open),
        2 => End::holding([Some(dice.between(0.0, 2.0)), None, None]),
        _ => End::holding([None, Some(dice.between(-2.0, 2.0)), None]),
    });
    let (mesh, time) =
        (Mesh::new([0.0, cells.len() as f64], cells.len()).unwrap(), dice.between(0.0, 3.0));
    let run = |settings: Settings| {
        let system = ShallowWaterWithBed::new(1.0, law).unwrap();
        let mut solver =
            Solver::with_ends(system, mesh, ends.clone(), settings, |cell| cells[cell]).unwrap();
        solver
            .advance_to(time)
            .unwrap_or_else(|error| panic!("{law:?} {settings:?} {cells:?}: {error}"));
        assert!(solver.conservation_errors()[0].1 <= 1e-12, "{law:?} {settings:?} {cells:?}");
        solver.states().collect::<Vec<_>>()
    };
    let states = run(settings);
    for (state, first) in states.iter().zip(&cells) {
        let has_moved = (0..2).any(|i| (state[i] - first[i]).abs() > 1e-13);
        assert!(
            state[0] >= 0.0 && state[2] == first[2] && !(is_lake && has_moved),
            "{law:?} {settings:?} {cells:?}: {state:?}"
        );
    }
    settings.vectors = false;
    assert_eq!(states, run(settings));
    true
}
