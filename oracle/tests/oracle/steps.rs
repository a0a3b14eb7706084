//! Shallow water over a step: outside answers, problems built from the step outwards, and random pairs.

use crate::{cases, seed};
use drmood_oracle::{Flaw, Model, Solution, State, StepLaw, Wave, WaveKind};
use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::Value;
use std::collections::BTreeMap;

const LAWS: [StepLaw; 3] = [StepLaw::Energy, StepLaw::Hydrostatic, StepLaw::Straight];

fn model(g: f64, law: StepLaw) -> Model {
    Model::shallow_water_with_bed(g, law).unwrap()
}

/// Whether a solution passes through each of these states, to this share of a depth and its discharge.
fn passes_through(solution: &Solution, g: f64, states: &[[f64; 3]], share: f64) -> bool {
    let own = || solution.waves().iter().flat_map(|wave| [wave.left, wave.right]);
    states.iter().all(|u| {
        let sizes = [u[0], u[1].abs() + u[0] * (g * u[0]).sqrt(), u[0].max(u[2].abs())];
        own().any(|v| (0..3).all(|i| (u[i] - v[i]).abs() <= share * sizes[i]))
    })
}

#[test]
fn outside_answers_hold_to_their_digits() {
    let lines: Vec<_> = include_str!("../data/steps.jsonl").lines().collect();
    assert_eq!(lines.len(), 20);
    for line in lines {
        let record: Value = serde_json::from_str(line).unwrap();
        let (id, waves) = (record["id"].as_str().unwrap(), record["waves"].as_array().unwrap());
        let state = |value: &Value| serde_json::from_value::<[f64; 3]>(value.clone()).unwrap();
        let states: Vec<_> = waves.iter().map(|wave| state(&wave["right"])).collect();
        let law =
            ["energy", "hydrostatic", "straight"].iter().position(|&law| record["path"] == law);
        let g = record["parameters"]["g"].as_f64().unwrap();
        let all = model(g, LAWS[law.unwrap()])
            .solve_all(&state(&waves[0]["left"]), &states[states.len() - 1])
            .unwrap();
        let share = 10_f64.powi(1 - record["digits"].as_i64().unwrap() as i32);
        let found = all.iter().find(|solution| passes_through(solution, g, &states, share));
        let found = found.unwrap_or_else(|| panic!("{id}: {all:#?}"));
        for wave in waves.iter().filter(|wave| wave["left"] != wave["right"]) {
            let is_it = |own: &Wave| {
                let near = |i: usize| {
                    (own.speeds[i] - wave["speeds"][i].as_f64().unwrap()).abs() <= 10.0 * share
                };
                wave["kind"] == own.kind.to_string() && near(0) && near(1)
            };
            assert!(found.waves().iter().any(is_it), "{id}: {wave}");
        }
        assert!(!id.contains("nonunique") || all.len() == 3, "{id}");
    }
}

fn bisected(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (inside + outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// The state at the foot of a step, from the laws as the manual prints them.
fn foot(g: f64, law: StepLaw, [top, q, level]: [f64; 3], height: f64, is_fast: bool) -> [f64; 3] {
    let flux = |h: f64| q * q / h + 0.5 * g * h * h;
    let falls_short = |h: f64| match law {
        StepLaw::Energy => {
            0.5 * (q / h).powi(2) + g * (h - height) < 0.5 * (q / top).powi(2) + g * top
        }
        StepLaw::Hydrostatic => q * q / h + 0.5 * g * (h - height).max(0.0).powi(2) < flux(top),
        _ => flux(h) - 0.5 * g * (h + top) * height < flux(top),
    };
    [
        bisected(top, if is_fast { 0.0 } else { 100.0 * (top + height) }, falls_short),
        q,
        level - height,
    ]
}

/// The state beyond a wave of speed `u + sign c` that has `near` on its side of the step and the depth
/// `far` on its `side`, -1 or 1. There is none unless the wave moves away from the step.
fn beyond(g: f64, near: [f64; 3], sign: f64, side: f64, far: f64) -> Option<[f64; 3]> {
    let ([h, q, z], celerity) = (near, |h: f64| (g * h).sqrt());
    let (velocity, slowest) = if (far - h) * sign * side > 0.0 {
        (q / h + 2.0 * sign * (celerity(far) - celerity(h)), q / h + sign * celerity(h))
    } else {
        let velocity = q / h + sign * (far - h) * (0.5 * g * (far + h) / (far * h)).sqrt();
        (velocity, (far * velocity - q) / (far - h))
    };
    (slowest * side > -1e-14 * celerity(h)).then_some([far, far * velocity, z])
}

/// The constant states of a solution from left to right, and the name of its pattern.
fn built(random: &mut StdRng, g: f64, law: StepLaw) -> (Vec<[f64; 3]>, &'static str) {
    let (depth, way): (f64, f64) =
        (random.random_range(0.2..2.0), if random.random() { 1.0 } else { -1.0 });
    let (name, froude) = match random.random_range(0..3) {
        0 => ("slow", random.random_range(0.0..1.0)),
        1 => ("critical", 1.0),
        _ => ("fast", random.random_range(1.0..4.0)),
    };
    let top = [depth, way * froude * depth * (g * depth).sqrt(), random.random_range(-1.0..1.0)];
    let height = depth * 10_f64.powf(random.random_range(-3.0..0.7));
    let is_fast = froude > 1.0 || (froude == 1.0 && random.random());
    let has_jump = random.random_range(0..3) == 0;
    let mut states = vec![top, foot(g, law, top, height, is_fast)];
    if has_jump {
        let [h, q, z] = states[1];
        let other = [0.5 * h * (0.5 * (8.0 * q * q / (g * h * h * h)).ln_1p()).exp_m1(), q, z];
        states
            .extend([other, foot(g, law, other, height * random.random_range(0.1..3.0), !is_fast)]);
    }
    // A jump is met by the fast stream.
    let top_is_upstream = if has_jump { is_fast } else { random.random() };
    let [h, q, z] = states[states.len() - 1];
    if !top_is_upstream && h + 0.5 * (q / h).powi(2) / g < top[2] - z {
        // No stream climbs higher than its head.
        return built(random, g, law);
    } else if top_is_upstream != (way > 0.0) {
        states.reverse();
    }
    for side in [1.0, -1.0] {
        for sign in [-side, side] {
            let near = states[states.len() - 1];
            states.extend(beyond(
                g,
                near,
                sign,
                side,
                near[0] * random.random_range(-1.0..1.0_f64).exp(),
            ));
        }
        states.reverse();
    }
    (states, if has_jump { "jump inside" } else { name })
}

#[test]
fn problems_built_from_the_step_outwards_are_found_again() {
    let (mut random, mut counts) = (StdRng::seed_from_u64(seed()), BTreeMap::new());
    for index in 0..cases(6000, 120_000) as usize {
        let (g, law) = (random.random_range(0.5..10.0), LAWS[index % 3]);
        let (states, name) = built(&mut random, g, law);
        let (left, right) = (states[0], states[states.len() - 1]);
        let all = model(g, law)
            .solve_all(&left, &right)
            .unwrap_or_else(|refusal| panic!("{g} {law:?} {states:?}: {refusal}"));
        // Solutions that agree to 1e-6 count as one. The level of a weak jump is no better defined.
        let share = if name == "jump inside" { 1e-6 } else { 1e-9 };
        assert!(
            all.iter().any(|found| passes_through(found, g, &states, share)),
            "{g} {law:?} {states:?} {all:#?}"
        );
        *counts.entry(name).or_insert(0) += 1;
    }
    println!("{counts:?}");
}

fn random_state(random: &mut StdRng, g: f64, decades: f64) -> [f64; 3] {
    let depth = if random.random_range(0..10) == 0 {
        0.0
    } else {
        2.0 * 10_f64.powf(-random.random_range(0.0..decades))
    };
    let speed = (g * if random.random() { depth } else { 1.0 }).sqrt();
    [depth, depth * speed * random.random_range(-3.0..3.0), random.random_range(-1.0..1.0)]
}

#[test]
fn every_pair_of_states_has_an_odd_number_of_solutions() {
    // As the data change, solutions appear and vanish in pairs, so an even count means that one is missed.
    let mut random = StdRng::seed_from_u64(seed());
    for law in LAWS {
        let mut counts = BTreeMap::new();
        for index in 0..cases(2000, 20_000) {
            let (g, decades) =
                (random.random_range(0.5..10.0), if index % 4 == 0 { 8.0 } else { 1.0 });
            let [left, right] = [0; 2].map(|_| random_state(&mut random, g, decades));
            let all = model(g, law)
                .solve_all(&left, &right)
                .unwrap_or_else(|refusal| panic!("{g} {law:?} {left:?} {right:?}: {refusal}"));
            assert!(all.len() % 2 == 1, "{g} {law:?} {left:?} {right:?} {all:#?}");
            *counts.entry(all.len()).or_insert(0) += 1;
        }
        println!("{law:?}: {counts:?}");
    }
}

#[test]
fn a_high_step_is_a_wall_or_a_waterfall() {
    for law in LAWS {
        let model = model(1.0, law);
        // Against a wall, a flow of Froude number √(3/4) doubles its depth.
        let wall = model.solve_all(&[1.0, 0.75_f64.sqrt(), 0.0], &[0.0, 0.0, 3.0]).unwrap();
        assert!(wall.len() == 1 && passes_through(&wall[0], 1.0, &[[2.0, 0.0, 0.0]], 1e-14));
        let film = model.solve_all(&[0.01, 0.005, 0.0], &[0.0, 0.0, 3.0]).unwrap();
        assert!(film.len() == 1 && film[0].sample(0.1)[0] == 0.0);
        // Ritter's fan is critical at the brink, with 4/9 of the depth.
        for pool in [0.0, 1e-3, 2.0] {
            let fall = model.solve_all(&[1.0, 0.0, 3.0], &[pool, 0.0, 0.0]).unwrap();
            assert!(
                fall.len() == 1
                    && passes_through(&fall[0], 1.0, &[[4.0 / 9.0, 8.0 / 27.0, 3.0]], 1e-14)
            );
        }
        for lake in [
            [[0.3, 0.0, 0.1], [0.4, 0.0, 0.0]],
            [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0]],
            [[0.0, 0.0, 1.0], [0.0; 3]],
        ] {
            let all = model.solve_all(&lake[0], &lake[1]).unwrap();
            assert!(
                all.len() == 1
                    && all[0].waves().iter().map(|wave| wave.kind).eq([WaveKind::Contact])
            );
        }
    }
}

#[test]
fn the_certificate_refuses_what_is_no_step() {
    let verdict = |law, states: &[[f64; 3]]| {
        let waves: Vec<_> = states
            .windows(2)
            .map(|pair| Wave::contact(2, 0.0, State::from(pair[0]), pair[1].into()))
            .collect();
        model(1.0, law).certify(&states[0], &states[states.len() - 1], &waves).err()
    };
    let top = [1.0, 0.5, 0.0];
    for law in LAWS {
        let [slow, fast] = [false, true].map(|is_fast| foot(1.0, law, top, 0.3, is_fast));
        for other in LAWS {
            assert_eq!(verdict(other, &[top, slow]).is_none(), other == law);
        }
        assert_eq!(verdict(law, &[top, fast]), Some(Flaw::ThroughCritical { wave: 0 }));
        assert_eq!(verdict(law, &[slow, top, slow]), Some(Flaw::OutOfOrder { wave: 0 }));
        assert_eq!(
            verdict(law, &[top, slow, foot(1.0, law, slow, 0.3, false)]),
            Some(Flaw::OutOfOrder { wave: 1 })
        );
        let wrong = [
            [top, [slow[0], -0.5, slow[2]]],
            [[1.1, 0.0, 0.0], [0.0, 0.0, 1.0]],
            [[0.4, 0.0, 0.0], [0.6, 0.0, 1.0]],
        ];
        assert!(
            wrong
                .iter()
                .all(|states| matches!(verdict(law, states), Some(Flaw::JumpConditions { .. })))
        );
    }
}
