//! The properties, each as a generator of the problems on which it would fail most clearly.

use super::plan::{Data, Driving, Plan, Step, rounded, to_digits};
use crate::Boundary;
use crate::case::WaveName;
use crate::systems::Instance;
use drmood_oracle::{State, WaveKind};
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;

/// What problems are drawn from.
pub(super) struct Source<'a> {
    pub system: &'a Instance,
    /// A plain state of the system.
    pub example: State,
    pub ends: &'a [Boundary],
    pub order: Option<f64>,
    pub drivings: &'a [Driving],
    pub takes_any_source: bool,
    pub random: StdRng,
    /// How many problems each property has had. Families are taken in turn.
    pub round: usize,
}

/// It gives nothing if this draw, or this system, has no such problem.
type Generator = fn(&mut Source) -> Option<Plan>;

pub(super) const LAKE: &str = "a lake stays at rest";

/// This many properties have one wave at most. If one of them fails, the rest would only repeat that.
pub(super) const BASIC: usize = 4;

/// The simplest come first.
pub(super) const PROPERTIES: [(&str, Generator); 20] = [
    ("constant states stay", |source| Some(Plan::new(source.state(), Data::Waves(Vec::new())))),
    ("shocks", |source| source.lone(WaveKind::Shock, 0.3..0.8)),
    ("fans", |source| source.lone(WaveKind::Rarefaction, 0.3..1.0)),
    ("contacts", |source| source.lone(WaveKind::Contact, 0.3..1.0)),
    ("all waves together", |source| source.mixed()),
    ("sonic fans", |source| source.sonic(WaveKind::Rarefaction)),
    ("strong shocks", |source| {
        // A wrong path shows only where a shock's smearing is small beside its distance from the other waves.
        let cells = if source.system.laws.len() < source.system.moving { 400 } else { 100 };
        Some(Plan { cells, ..source.lone(WaveKind::Shock, 0.9..1.8)? })
    }),
    ("slow shocks", |source| source.sonic(WaveKind::Shock)),
    ("what is positive stays so near a vacuum", |source| source.parting()),
    ("thin states", |source| {
        (source.system.model.has_dry_states() || source.system.model.has_vacuum()).then_some(())?;
        // A floor can flatten waves so far that the files look misread, but a constant state must simply stay.
        let data =
            if source.round % 2 == 0 { Data::Waves(Vec::new()) } else { source.mixed()?.data };
        Some(Plan::new(source.example.map(|value| to_digits(1e-4 * value, 2)), data))
    }),
    ("totals are conserved between periodic ends", |source| {
        Some(Plan { boundary: source.end(Boundary::Periodic)?, ..source.mixed()? })
    }),
    ("walls reflect and conserve", |source| {
        let (boundary, wave) = (
            source.end(Boundary::Wall)?,
            source.step(&source.example.clone(), WaveKind::Shock, 0.2..0.6)?,
        );
        let moving = source
            .system
            .model
            .join(&source.example, wave.0.family, wave.0.kind, wave.1)
            .ok()?
            .right;
        Some(Plan {
            boundary,
            ..Plan::new(rounded(&moving, 2, source.system), Data::Waves(Vec::new()))
        })
    }),
    ("a mirrored problem", |source| {
        Some(Plan { is_mirrored: source.system.has_walls().then_some(true)?, ..source.mixed()? })
    }),
    ("a shifted problem", |source| {
        Some(Plan { domain: [[-7.0, 10.0][source.round % 2], 1.0], ..source.mixed()? })
    }),
    ("a rescaled problem", |source| {
        // A viscosity, or any other length of the solver's own, shows on a small domain or on a large one.
        Some(Plan {
            domain: [0.0, [0.02, 100.0, 0.004][source.round % 3]],
            ..source.lone(WaveKind::Shock, 0.4..0.8)?
        })
    }),
    (LAKE, |source| {
        (!source.system.fixed().is_empty()).then_some(())?;
        Some(Plan::new(source.example, Data::Lake(source.random.random_range(0.2..0.6))))
    }),
    ("smooth flow", |source| {
        let boundary = source.end(Boundary::Periodic).unwrap_or(Boundary::Open);
        // Limiters cost a scheme some of its order at extrema. One of high order soon reaches the reference's own error.
        let (order, cells) = (
            source.order.map(|order| to_digits(order - 0.3, 3)),
            if source.order > Some(3.0) { 25 } else { 100 },
        );
        Some(Plan { boundary, order, cells, ..Plan::new(source.state(), Data::Smooth(0.05)) })
    }),
    ("a source acts on a uniform flow", |source| {
        let driving = Some(source.driving()?);
        Some(Plan { driving, ..Plan::new(source.state(), Data::Waves(Vec::new())) })
    }),
    ("waves under a source", |source| {
        Some(Plan { driving: Some(source.driving()?), ..source.mixed()? })
    }),
    ("a manufactured solution", |source| {
        let boundary = source.end(Boundary::Periodic).filter(|_| source.takes_any_source)?;
        let order = source.order.map(|order| to_digits(order - 0.3, 3));
        Some(Plan {
            boundary,
            order,
            cells: 50,
            ..Plan::new(source.state(), Data::Manufactured(0.05))
        })
    }),
];

impl Source<'_> {
    fn end(&self, boundary: Boundary) -> Option<Boundary> {
        self.ends.contains(&boundary).then_some(boundary)
    }

    /// The solver's terms take turns.
    fn driving(&self) -> Option<Driving> {
        self.drivings.get(self.round % self.drivings.len().max(1)).copied()
    }

    /// A random state in round numbers, on a level bed at 0.
    fn state(&mut self) -> State {
        let state = self.system.random_state(&self.example, self.random.random());
        self.system.with_fixed(rounded(&state, 2, self.system), &self.example)
    }

    /// The families that can have this kind of wave at a state. A step in a bed follows a law that a solver
    /// is free to choose, so it is none of them.
    fn families(&self, state: &State, kind: WaveKind) -> Vec<usize> {
        let degenerate = self.system.model.degenerate_families(state).unwrap_or_default();
        let suits = |family: &usize| match kind {
            WaveKind::Contact => degenerate.contains(family) && self.system.fixed().is_empty(),
            _ => !degenerate.contains(family),
        };
        (1..=state.len()).filter(suits).collect()
    }

    fn step(
        &mut self,
        state: &State,
        kind: WaveKind,
        strengths: std::ops::Range<f64>,
    ) -> Option<Step> {
        // The inner families come first, since theirs are the faults that hide best.
        let mut families = self.families(state, kind);
        let turn = families.len().saturating_sub(1) / 2;
        families.rotate_left(turn);
        let family = *families.get(self.round % families.len().max(1))?;
        Some((WaveName { family, kind }, to_digits(self.random.random_range(strengths), 2)))
    }

    fn lone(&mut self, kind: WaveKind, strengths: std::ops::Range<f64>) -> Option<Plan> {
        let state = self.state();
        Some(Plan::new(state, Data::Waves(vec![self.step(&state, kind, strengths)?])))
    }

    /// A wave of each family.
    fn mixed(&mut self) -> Option<Plan> {
        let (state, mut steps) = (self.state(), Vec::new());
        let [curved, contacts] =
            [WaveKind::Shock, WaveKind::Contact].map(|kind| self.families(&state, kind));
        for family in
            (1..=state.len()).filter(|family| curved.contains(family) || contacts.contains(family))
        {
            let either = *[WaveKind::Shock, WaveKind::Rarefaction].choose(&mut self.random)?;
            let kind = if contacts.contains(&family) { WaveKind::Contact } else { either };
            steps.push((
                WaveName { family, kind },
                to_digits(self.random.random_range(0.2..0.7), 1),
            ));
        }
        Some(Plan::new(state, Data::Waves(steps)))
    }

    /// Two fans that leave a thin state between them.
    fn parting(&mut self) -> Option<Plan> {
        let (state, strength) = (self.example, to_digits(self.random.random_range(1.5..2.5), 2));
        let [first, .., last] = self.families(&state, WaveKind::Rarefaction)[..] else {
            return None;
        };
        (!self.system.model.positive().is_empty()).then_some(())?;
        let steps = [first, last]
            .map(|family| (WaveName { family, kind: WaveKind::Rarefaction }, strength));
        Some(Plan::new(state, Data::Waves(steps.into())))
    }

    /// A fan across a speed of zero, or a shock that nearly stands.
    fn sonic(&mut self, kind: WaveKind) -> Option<Plan> {
        let (start, model) = (self.state(), self.system.model);
        let (name, strength) = self.step(&start, kind, 0.5..1.0)?;
        let along =
            |count: i32| model.integral_curve(&start, name.family, f64::from(count) / 8.0).ok();
        // A fan starts where its speed is negative, and a shock where it is positive.
        let lefts = (-24..=24)
            .filter_map(along)
            .filter(|point| (point.speed > 0.0) == (kind == WaveKind::Shock));
        let mut lefts = Vec::from_iter(lefts);
        lefts.sort_by(|a, b| a.speed.abs().total_cmp(&b.speed.abs()));
        // A strength is relative, so an unknown that changes its sign needs more than 1.
        let strengths = [strength, to_digits(1.5 + strength, 2)];
        let mut tries = strengths
            .into_iter()
            .flat_map(|strength| lefts.iter().take(8).map(move |left| (left, strength)));
        tries.find_map(|(left, strength)| {
            let state = rounded(&left.state, 3, self.system);
            let wave = model.join(&state, name.family, kind, strength).ok()?;
            let middle = 0.5 * (wave.speeds[0] + wave.speeds[1]);
            (middle.abs() < 0.3 * left.speed.abs())
                .then(|| Plan::new(state, Data::Waves(vec![(name, strength)])))
        })
    }
}
