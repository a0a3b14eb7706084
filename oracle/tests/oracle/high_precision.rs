//! Answers rechecked in 256-bit arithmetic, with the equations written out once more.

use crate::known_answers;
use dashu_float::{FBig, round::mode::HalfEven};
use drmood_oracle::{Equations, Wave, WaveKind};

type Big = FBig<HalfEven>;

/// The answers are rounded to `f64`, and the terms that they enter are of size 10 to 100.
const TOLERANCE: f64 = 1e-12;

fn big(value: f64) -> Big {
    Big::try_from(value).unwrap().with_precision(256).value()
}

fn all_big(state: &[f64]) -> Vec<Big> {
    state.iter().copied().map(big).collect()
}

fn assert_small(defect: Big, wave: &Wave) {
    let defect = defect.to_f64().value();
    assert!(defect.abs() < TOLERANCE, "a defect of {defect:e} in {wave:?}");
}

fn check_shock(equations: Equations, wave: &Wave) {
    let (l, r, speed) = (all_big(&wave.left), all_big(&wave.right), big(wave.speeds[0]));
    let jump = |i: usize| &r[i] - &l[i];
    for h in (0..l.len()).step_by(2) {
        let force = match equations {
            Equations::TwoLayer { g, r: ratio } => {
                big(g) * (big(if h == 0 { 1.0 } else { ratio }) * jump(0) + jump(2))
            }
            _ => &l[1] * jump(0),
        };
        let advection = &r[h + 1] * &r[h + 1] / &r[h] - &l[h + 1] * &l[h + 1] / &l[h];
        assert_small(&speed * jump(h) - jump(h + 1), wave);
        assert_small(&speed * jump(h + 1) - advection - (&l[h] + &r[h]) / big(2.0) * force, wave);
    }
}

fn check_modified_fan(wave: &Wave) {
    let sign = big(if wave.family == 1 { 1.0 } else { -1.0 });
    let [left, right] = [0, 1].map(|edge| {
        let u = all_big(&[wave.left, wave.right][edge]);
        let root = ((&u[1] / &u[0]).ln() / big(2.0)).exp();
        assert_small(&root * (&root - &sign * &u[0]) - big(wave.speeds[edge]), wave);
        root + &sign * &u[0] / big(2.0)
    });
    assert_small(left - right, wave);
}

/// Integrates `du/dh1` by the midpoint rule and extrapolation, to about order 16.
fn check_two_layer_fan(g: f64, r: f64, wave: &Wave) {
    let (g, r) = (big(g), big(r));
    let mut speed = big(wave.speeds[0]);
    let tangent = |u: &[Big], speed: &mut Big| {
        let mut upper = big(0.0);
        for _ in 0..6 {
            let [a, b] = [0, 2].map(|h| &*speed - &u[h + 1] / &u[h]);
            let lower = &b * &b - &g * &u[2];
            upper = &a * &a - &g * &u[0];
            let value = &upper * &lower - &r * &g * &g * &u[0] * &u[2];
            *speed -= value / (big(2.0) * (a * lower + b * &upper));
        }
        let ratio = upper / (&g * &u[0]);
        vec![big(1.0), speed.clone(), ratio.clone(), ratio * &*speed]
    };
    let plus = |a: &[Big], factor: &Big, b: &[Big]| -> Vec<Big> {
        a.iter().zip(b).map(|(a, b)| a + factor * b).collect()
    };
    let mut state = all_big(&wave.left);
    let length = (big(wave.right[0]) - &state[0]) / big(3.0);
    for _ in 0..3 {
        let mut row: Vec<Vec<Big>> = Vec::new();
        for level in 1..=8 {
            let (h, mut guide) = (&length / big(f64::from(2 * level)), speed.clone());
            let (mut before, mut now) =
                (state.clone(), plus(&state, &h, &tangent(&state, &mut guide)));
            for _ in 1..2 * level {
                (now, before) = (plus(&before, &(&h + &h), &tangent(&now, &mut guide)), now);
            }
            for (entry, coarser) in row.iter_mut().zip((1..level).rev()) {
                let weight = big(f64::from(coarser * coarser))
                    / big(f64::from(level * level - coarser * coarser));
                let better = plus(&plus(&now, &weight, &now), &-weight, entry);
                *entry = std::mem::replace(&mut now, better);
            }
            row.push(now);
        }
        state = row.pop().unwrap();
        tangent(&state, &mut speed);
    }
    for (found, claimed) in state.iter().zip(all_big(&wave.right)) {
        assert_small(found - claimed, wave);
    }
    assert_small(speed - big(wave.speeds[1]), wave);
}

#[test]
fn the_known_problems_hold_at_256_bits() {
    for (model, solution) in known_answers::solved() {
        for wave in solution.waves() {
            match (wave.kind, model.equations()) {
                (WaveKind::Shock, equations) => check_shock(equations, wave),
                (_, Equations::TwoLayer { g, r }) => check_two_layer_fan(g, r, wave),
                _ => check_modified_fan(wave),
            }
        }
    }
}
