//! Random Riemann problems built forward from their left state, so that the answer is known.

use crate::records::Built;
use drmood_oracle::{Model, Path, State, Wave, WaveKind};
use proptest::prelude::*;

#[derive(Clone, Copy, Debug)]
enum Plan {
    Nothing,
    Simple(WaveKind, f64),
    Composite(f64),
}

fn log_uniform(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low.ln()..high.ln()).prop_map(f64::exp)
}

fn plan() -> impl Strategy<Value = Plan> {
    let strength = || prop_oneof![1 => log_uniform(1e-8, 0.05), 3 => 0.05..2.0];
    prop_oneof![
        1 => Just(Plan::Nothing),
        3 => strength().prop_map(|s| Plan::Simple(WaveKind::Shock, s)),
        3 => strength().prop_map(|s| Plan::Simple(WaveKind::Rarefaction, s)),
        3 => (0.01..1.0).prop_map(Plan::Composite),
    ]
}

/// The first jump from `left`, in the direction `sign`, at which `excess` stops being positive.
fn sonic_jump(
    model: &Model,
    left: State,
    family: usize,
    sign: f64,
    excess: impl Fn(f64, &State) -> Option<f64>,
) -> Option<Wave> {
    let at = |size: f64| model.hugoniot_curve(&left, family, sign * size).ok();
    let positive = |size| at(size).and_then(|p| excess(p.speed, &p.state)).map(|e| e > 0.0);
    let (mut low, mut high) = (0.01, 0.01);
    while positive(high)? && high < 6.0 {
        (low, high) = (high, high + 0.2);
    }
    if low == high || high >= 6.0 {
        return None;
    }
    for _ in 0..52 {
        let middle = 0.5 * (low + high);
        *(if positive(middle)? { &mut low } else { &mut high }) = middle;
    }
    at(low).map(|end| Wave::shock(family, end.speed, left, end.state))
}

/// A shock then its fan in the slower families, a fan then its shock in the faster. The solver
/// builds the latter backwards from the right, so this is an independent construction.
fn composite(model: &Model, left: State, family: usize, strength: f64) -> Option<Vec<Wave>> {
    let speed = |state: &State| Some(model.characteristic_speeds(state).ok()?[family - 1]);
    let fan = |from: State| model.join(&from, family, WaveKind::Rarefaction, strength).ok();
    let onward = |a: &Wave, b: &Wave| (a.right[0] > a.left[0]) == (b.right[0] > b.left[0]);
    [1.0, -1.0].into_iter().find_map(|sign| {
        let pair = if 2 * family <= left.len() {
            let shock = sonic_jump(model, left, family, sign, |s, right| Some(s - speed(right)?))?;
            [shock, fan(shock.right)?]
        } else {
            let fan = fan(left)?;
            [fan, sonic_jump(model, fan.right, family, sign, |s, _| Some(s - fan.speeds[1]))?]
        };
        onward(&pair[0], &pair[1]).then(|| pair.to_vec())
    })
}

/// Follows the plans family by family. A wave that does not exist is halved until it does.
fn build(model: Model, left: State, plans: &[Plan]) -> Built {
    let mut built = Built { model, left, right: left, waves: Vec::new() };
    for (plan, family) in plans.iter().zip(1..) {
        let from = built.right;
        let extended = [1.0, 0.5, 0.25, 0.125].into_iter().find_map(|shrink| {
            let added = match *plan {
                Plan::Nothing => None?,
                Plan::Simple(kind, s) => vec![model.join(&from, family, kind, s * shrink).ok()?],
                Plan::Composite(s) => composite(&model, from, family, s * shrink)?,
            };
            let waves = [built.waves.clone(), added].concat();
            let right = waves[waves.len() - 1].right;
            model.certify(&left, &right, &waves).is_ok().then_some((waves, right))
        });
        if let Some((waves, right)) = extended {
            (built.waves, built.right) = (waves, right);
        }
    }
    built
}

/// Both paths, with `h/√u` on both sides of 4, where the first field's nonlinearity changes sign.
pub fn modified() -> impl Strategy<Value = Built> {
    let path = prop_oneof![Just(Path::DepthThenDischarge), Just(Path::Straight)];
    (path, log_uniform(1e-3, 1e3), log_uniform(0.1, 12.0), [plan(), plan()]).prop_map(
        |(path, h, ratio, plans)| {
            let left = [h, h * (h / ratio).powi(2)].into();
            build(Model::modified_shallow_water(path), left, &plans)
        },
    )
}

pub fn classical() -> impl Strategy<Value = Built> {
    (log_uniform(1e-3, 1e3), log_uniform(1e-3, 1e3), -3.0..3.0, [plan(), plan()]).prop_map(
        |(g, h, froude, plans)| {
            let left = [h, h * froude * (g * h).sqrt()].into();
            build(Model::shallow_water(g).unwrap(), left, &plans)
        },
    )
}

pub fn two_layer() -> impl Strategy<Value = Built> {
    let scales = (log_uniform(1e-3, 1e3), log_uniform(1e-3, 1e3));
    let ratio = prop_oneof![3 => log_uniform(0.1, 10.0), 1 => log_uniform(1e-3, 1e3)];
    let flow = (log_uniform(0.001, 0.9), ratio, -1.5..1.5, -0.8..0.8);
    (scales, flow, [plan(), plan(), plan(), plan()]).prop_map(
        |((g, depth), (contrast, ratio, froude, shear), plans)| {
            let (h1, h2) = (depth * ratio / (1.0 + ratio), depth / (1.0 + ratio));
            let u2 = froude * (g * depth).sqrt();
            let u1 = u2 + shear * (contrast * g * depth).sqrt();
            let model = Model::two_layer(g, 1.0 - contrast).unwrap();
            build(model, [h1, h1 * u1, h2, h2 * u2].into(), &plans)
        },
    )
}
