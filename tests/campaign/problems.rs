//! Random Riemann problems, built forward from their waves.

use drmood::oracle::{Equations, Model, Path, WaveKind};
use rand::Rng;
use rand::rngs::StdRng;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Shallow water with any two waves.
    Classical,
    /// With a shock of a depth ratio of at least 1.5.
    ClassicalShock,
    /// With a fan across which the flow turns supercritical.
    Transonic,
    /// Fans alone, on which any consistent scheme is right.
    ModifiedFans,
    LayerFans,
    /// With a shock that is not weak.
    ModifiedShock,
    LayerShock,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Model,
    pub states: [Vec<f64>; 2],
    pub domain: [f64; 2],
    pub jump: f64,
    pub time: f64,
}

fn start(kind: Kind, random: &mut StdRng) -> (Model, Vec<f64>) {
    let depth = random.random_range(0.5..2.0);
    match kind {
        Kind::ModifiedFans | Kind::ModifiedShock => (
            Model::modified_shallow_water(Path::default()),
            vec![random.random_range(0.5..1.2), random.random_range(1.0..5.0)],
        ),
        Kind::LayerFans | Kind::LayerShock => {
            let (lower, drift) = (random.random_range(0.5..2.0), random.random_range(-0.3..0.3));
            let r = [0.5, 0.8, 0.9, 0.98][random.random_range(0..4)];
            (Model::two_layer(9.81, r).unwrap(), vec![depth, depth * drift, lower, lower * drift])
        }
        _ => {
            let g: f64 = if random.random_bool(0.8) { 9.81 } else { 1.0 };
            let froude = if random.random_bool(0.3) { 0.0 } else { random.random_range(-0.8..0.8) };
            (Model::shallow_water(g).unwrap(), vec![depth, depth * froude * (g * depth).sqrt()])
        }
    }
}

/// `None` if these waves cannot follow each other.
fn attempt(kind: Kind, random: &mut StdRng) -> Option<Problem> {
    let (model, left) = start(kind, random);
    let (families, mut right) = (left.len(), left.clone());
    let chosen = random.random_range(1..=families);
    for family in 1..=families {
        let either = if random.random_bool(0.5) { WaveKind::Shock } else { WaveKind::Rarefaction };
        let (wave, strengths) = match kind {
            Kind::Classical => (either, 0.1..1.2),
            Kind::Transonic if family == 1 => (WaveKind::Rarefaction, 0.5..1.8),
            Kind::Transonic => (WaveKind::Shock, 0.2..2.0),
            Kind::ModifiedFans | Kind::LayerFans => (WaveKind::Rarefaction, 0.1..0.5),
            Kind::LayerShock if family == chosen => (WaveKind::Shock, 0.8..1.4),
            _ if family == chosen => (WaveKind::Shock, 0.4..0.9),
            _ if random.random_bool(0.4) => continue,
            _ => (either, 0.1..0.4),
        };
        right =
            model.join(&right, family, wave, random.random_range(strengths)).ok()?.right.to_vec();
    }
    if kind == Kind::Classical && left[1] == 0.0 {
        right = vec![left[0] * random.random_range(0.1..0.8), 0.0];
    }
    let solution = model.solve(&left, &right).ok()?;
    let [head, tail] = solution.waves()[0].speeds;
    // Roe's scheme misses the sonic point only if the fan has a good part on each side of it.
    if kind == Kind::Transonic && (-head).min(tail) < 0.2 * (tail - head) {
        return None;
    }
    let domain @ [start, end] = [[-1.0, 1.0], [0.0, 10.0]][random.random_range(0..2)];
    let share = if kind == Kind::Transonic || random.random_bool(0.5) {
        0.5
    } else {
        random.random_range(0.4..0.6)
    };
    let speeds =
        [&left, &right].map(|state| model.characteristic_speeds(state).unwrap().to_vec()).concat();
    let edges = solution.waves().iter().flat_map(|wave| wave.speeds);
    let fastest = edges.chain(speeds).fold(0.0, |most: f64, speed| most.max(speed.abs()));
    let time =
        random.random_range(0.5..0.85) * f64::min(share, 1.0 - share) * (end - start) / fastest;
    Some(Problem {
        model,
        states: [left, right],
        domain,
        jump: start + share * (end - start),
        time,
    })
}

impl Problem {
    pub fn random(kind: Kind, random: &mut StdRng) -> Self {
        std::iter::repeat_with(|| attempt(kind, random)).take(10_000).flatten().next().unwrap()
    }

    pub fn yaml(&self) -> String {
        let system = match self.model.equations() {
            Equations::ShallowWater { g } => format!("shallow-water\nparameters: {{g: {g}}}"),
            Equations::TwoLayer { g, r } => {
                format!("two-layer-shallow-water\nparameters: {{g: {g}, r: {r}}}")
            }
            _ => "modified-shallow-water".into(),
        };
        let Self { states: [left, right], domain, jump, time, .. } = self;
        format!(
            "system: {system}\ndomain: {domain:?}\ntime: {time}\ninitial: {{left: {left:?}, right: {right:?}, at: {jump}}}\n"
        )
    }
}
