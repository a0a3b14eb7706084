//! The cells of a mesh, and all that takes them from one step to the next.

use super::ghosts;
use super::sequence::{Rules, Step, Taken};
use super::workspace::{Memory, Workspace};
use crate::counters::Counters;
use crate::grid::field::Field;
use crate::interface;
use crate::mood::prediction::Surroundings;
use crate::physics::{Compiled, Physics};
use crate::scales::{Scales, signal};
use crate::terrain::steps;
use crate::tracking::{budget::Budget, front, profiles::Profiles};
use crate::{Settings, State};
use drmood_oracle::Model;

/// A step that fails is tried again with wider regions and half the CFL number, this many times.
const MOST_RETRIES: usize = 12;

/// The scales are taken anew when an end holds a depth this many times theirs.
const OUTGROWN: f64 = 16.0;
/// Under a source they are looked at once in so many steps, and taken anew if they are off by this factor.
const SURVEY_STEPS: u64 = 64;
const DRIFTED: f64 = 2.0;
/// A step in which a source speeds the flow up to so many times the CFL number is taken again.
const MOST_OVERSHOOT: f64 = 2.0;

fn scales_of<const N: usize>(
    system: &dyn Physics<N>,
    field: &Field<N>,
    held: impl Iterator<Item = State<N>>,
    settings: &Settings,
) -> Scales<N> {
    let cells = (0..field.cells).map(|cell| (field.state(cell), field.signal(cell)));
    let scales = Scales::new(system, cells.chain(held.map(|state| (state, signal(system, state)))));
    if !(settings.dry_land && system.may_vanish()) {
        scales
    } else if system.water().is_some() {
        scales.with_shore(steps::steepest_slope(system, field))
    } else {
        let densities = (0..field.cells).map(|cell| field.state(cell).0[0]);
        scales.with_vacuum(densities.fold(f64::INFINITY, f64::min))
    }
}

/// Takes the time steps of one solve. It knows no lengths, so times are given as `Δt / Δx`.
pub(crate) struct Stepper<const N: usize> {
    pub rules: Rules<N>,
    pub field: Field<N>,
    /// Between steps, its field is that of the step before.
    pub work: Workspace<N>,
    pub counters: Counters,
    memory: Memory<N>,
}

impl<const N: usize> Stepper<N> {
    /// The sweep is cut into `tasks`. The states that the ends are known to hold count as data.
    pub fn new(
        (system, viscous): (&dyn Physics<N>, Option<Model>),
        field: Field<N>,
        held: &[State<N>],
        settings: Settings,
        tasks: usize,
    ) -> Self {
        let scales = scales_of(system, &field, held.iter().copied(), &settings);
        let steps = steps::find(system, &field, &scales);
        let budget = Budget::new(system, field.cells);
        let profiles =
            viscous.filter(|_| !budget.is_conservative).map(|own| Profiles::new(own, field.cells));
        let rules = Rules { settings, scales, conserved: system.conserved(), steps, profiles };
        let (mut work, mut memory) = (Workspace::new(field.clone(), budget, tasks), Memory::new());
        let riemann = &mut rules.riemann(system, &mut work.chains, &mut work.budget);
        interface::of_the_data(riemann, &field, &mut memory.fronts);
        if settings.has_fronts() {
            front::of_the_data(riemann, &field, &mut memory.fronts);
        }
        let sides = memory.fronts.iter().flat_map(|front| front.sides);
        let speeds = memory.fronts.iter().map(|front| front.motion.speed);
        let speeds = speeds.chain(sides.map(|side| signal(system, side)));
        memory.fastest = speeds.fold(0.0, |most, speed| speed.abs().max(most));
        Self { rules, field, work, counters: Counters::default(), memory }
    }

    /// The longest step that the speeds allow, those of the `held` states among them.
    pub fn longest(&self, system: &dyn Physics<N>, held: [Option<State<N>>; 2]) -> f64 {
        let fastest = self.field.fastest().max(self.memory.fastest).max(system.hidden_speed());
        self.rules.settings.cfl
            / held
                .iter()
                .flatten()
                .fold(fastest, |most, &state| most.max(signal(system, state).abs()))
    }

    /// A source can take a flow far from its data, even from dry land or from rest.
    fn follow_the_scales(&mut self, system: &dyn Physics<N>, held: [Option<State<N>>; 2]) {
        let Rules { scales, settings, .. } = &mut self.rules;
        let new = scales_of(system, &self.field, held.into_iter().flatten(), settings);
        let is_off =
            |i: usize| !(DRIFTED.recip()..DRIFTED).contains(&(new.weights[i] / scales.weights[i]));
        if (0..N).any(is_off)
            || new.negligible > DRIFTED * scales.negligible
            || new.speed > DRIFTED * scales.speed
        {
            *scales = new;
        }
    }

    /// Takes a step of at most `longest` and `remaining`, or names a cell that no step can keep valid.
    pub fn step(
        &mut self,
        system: &dyn Compiled<N>,
        (held, around): ([Option<State<N>>; 2], Option<&Surroundings<N>>),
        [mut longest, remaining]: [f64; 2],
    ) -> Result<Taken<N>, usize> {
        // Water may enter a domain that was dry, whose scales then mean nothing.
        if held.iter().flatten().any(|state| {
            system
                .positive_unknowns()
                .iter()
                .any(|&i| state.0[i] * self.rules.scales.weights[i] > OUTGROWN)
        }) {
            self.rules.scales =
                scales_of(system, &self.field, held.into_iter().flatten(), &self.rules.settings);
        }
        let source = around.and_then(|around| around.source);
        let steps = self.counters.steps;
        if source.is_some_and(|source| source.may_feed())
            && (steps.is_power_of_two() || steps.is_multiple_of(SURVEY_STEPS))
        {
            self.follow_the_scales(system, held);
        }
        if let Some(around) = around {
            let (scales, order) = (&self.rules.scales, self.rules.settings.order);
            self.field.ghosts = [0, 1]
                .map(|side| ghosts::find((system, scales), &self.field, around, [side, order]));
            self.work.field.ghosts = [None; 2];
        }
        let (mut caution, cfl) = (0, self.rules.settings.cfl);
        let taken = loop {
            // A remainder of round-off size is not worth a step of its own.
            let ratio = if remaining <= longest * (1.0 + 1e-12) { remaining } else { longest };
            let mut step = Step {
                system,
                rules: &self.rules,
                old: &self.field,
                memory: &self.memory,
                held,
                around,
                work: &mut self.work,
                counters: &mut self.counters,
                caution,
            };
            match step.take(ratio) {
                Ok(taken) => {
                    let fastest = if source.is_some() { self.work.field.fastest() } else { 0.0 };
                    if taken.ratio * fastest <= MOST_OVERSHOOT * cfl {
                        break taken;
                    }
                    // The speeds of a step that was far too long can be far too high.
                    longest = (cfl / fastest).max(1e-3 * taken.ratio);
                    continue;
                }
                Err(cell) if caution == MOST_RETRIES => return Err(cell),
                // With no speeds there is no longest step to halve.
                Err(_) if source.is_some() => (longest, caution) = (0.5 * ratio, caution + 1),
                // Halving a short last step instead could put off the end for ever.
                Err(_) => (longest, caution) = (0.5 * longest, caution + 1),
            }
            self.counters.retries += 1;
        };
        std::mem::swap(&mut self.field, &mut self.work.field);
        std::mem::swap(&mut self.memory, &mut self.work.memory);
        let Self { rules, memory, work, counters, .. } = self;
        rules.profiles.iter().for_each(Profiles::end_step);
        front::forget_the_weakest((system, &rules.scales), &mut memory.fronts, &mut work.budget);
        (counters.steps, counters.unsolved_jumps) =
            (counters.steps + 1, work.budget.unsolved_jumps);
        Ok(taken)
    }
}
