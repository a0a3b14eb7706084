//! A marked region done again at first order, and written over the candidate.

use super::sequence::{MOST_ACCELERATION, Step};
use super::workspace::Workspace;
use crate::fluctuation::first_order;
use crate::mood::boundary_cell::Border;
use crate::mood::prediction::Prediction;
use crate::mood::region::{Ghost, Region};
use crate::scales::{Shore, signal};
use crate::terrain::steps;
use crate::tracking::front::{Front, in_cell, lives_in};
use crate::tracking::volumes::Volumes;
use crate::{Boundary, Fluctuation, State};
use std::ops::Range;

/// A region's step ends at so many collisions, or at the second number once the fronts have overdrawn
/// their budget. The fronts that meet after that stay together.
const MOST_COLLISIONS: [usize; 2] = [24, 2];

impl<const N: usize> Step<'_, N> {
    /// Whether each end of a region has a cell beyond it.
    fn has_borders(&self, region: Region) -> [bool; 2] {
        match self.old.ends[0] {
            Boundary::Periodic => [region.len() < self.old.cells; 2],
            _ => [region.start > 0, region.end < self.old.cells as isize],
        }
    }

    /// Copies a region's old state to the patch.
    pub fn load(&mut self, region: Region) {
        let (old, has_borders) = (self.old, self.has_borders(region));
        let state = |place: isize| old.state(old.source(place).0);
        let sloping = |side: usize| {
            let [own, ghost] = [old.state(side * (old.cells - 1)), old.ghosts[side]?.cells[0]];
            self.system.has_standing_wave([own, ghost]).then_some(ghost)
        };
        let patch = &mut self.work.patch;
        patch.cells.clear();
        patch.cells.extend((region.start..region.end).map(state));
        patch.shocks.clear();
        patch.beyond = [0, 1].map(|side| match old.ends[side] {
            _ if has_borders[side] => Ghost::State(state([region.start - 1, region.end][side])),
            Boundary::Open => self.held[side].or(sloping(side)).map_or(Ghost::Open, Ghost::State),
            Boundary::Periodic => Ghost::Ring,
            Boundary::Wall => Ghost::Wall,
        });
    }

    /// Whether a region may have shocks in its cells: no wave but an interface stands in it, it is wet, and no end of it holds values.
    fn is_plain(&self, region: Region) -> bool {
        let (has_borders, scales) = (self.has_borders(region), &self.rules.scales);
        let state = |place: isize| self.old.state(self.old.source(place).0);
        let is_level = |place: isize| {
            !self.system.has_standing_wave([state(place - 1), state(place)])
                || self.interfaces(place - 1..place + 1).next().is_some()
        };
        let is_jet = |state: State<N>| {
            scales.shore.and(self.system.water()).is_some()
                && self.system.roe_waves(state.0, state.0).speeds[0].is_nan()
        };
        (0..2).all(|side| has_borders[side] || self.held[side].is_none())
            && ((self.system.fixed_unknowns().is_empty() && scales.shore.is_none())
                || ((region.start..=region.end).all(is_level)
                    && (region.start - 1..=region.end)
                        .map(state)
                        .all(|state| !scales.is_dry(state) && !is_jet(state))))
    }

    /// The interfaces in some `places`.
    fn interfaces(&self, places: Range<isize>) -> impl Iterator<Item = &Front<N>> {
        let fronts = &self.work.fronts;
        let places = if self.system.coefficients().is_some() { places } else { 0..0 };
        let all = places.flat_map(|place| &fronts[in_cell(fronts, self.old.source(place).0)]);
        all.filter(|front| front.motion.is_interface())
    }

    /// The region, if it has fronts to follow. A whole ring is cut at an edge that no front is near.
    fn with_fronts(&self, region: Region) -> Option<Region> {
        let fronts = &self.work.fronts;
        let mut places = region.start..region.end;
        lives_in(fronts, self.old, places.clone()).then_some(())?;
        if !self.old.is_periodic() || region.len() < self.old.cells {
            return Some(region);
        }
        let start = places.find(|&edge| !lives_in(fronts, self.old, edge - 2..edge + 2))?;
        Some(Region { start, end: start + region.len() as isize })
    }

    /// Notes the shocks in a region that cannot follow them. Beside an end that holds values a shock
    /// only passes through, which leaves the limit as it is.
    fn leave_shocks(&mut self, region: Region, leaves_interfaces: bool) {
        let has_borders = self.has_borders(region);
        if (0..2).all(|side| has_borders[side] || self.held[side].is_none()) {
            let Workspace { fronts, budget, .. } = &mut *self.work;
            for place in region.start..region.end {
                for front in &fronts[in_cell(fronts, self.old.source(place).0)] {
                    if front.motion.is_interface() {
                        budget.unsolved_jumps += u64::from(leaves_interfaces);
                    } else if !front.motion.is_step() {
                        budget.leave((self.system, &self.rules.scales), front.sides);
                    }
                }
            }
        }
    }

    /// Does a region at first order, in sub-steps, and corrects the cells beside it.
    pub fn correct(
        &mut self,
        region: Region,
        prediction: &Prediction<N>,
        plainly: bool,
        end_fluxes: &mut [State<N>; 2],
    ) -> Result<(), usize> {
        let (system, rules, old, whole) = (self.system, self.rules, self.old, prediction.ratio);
        let kind = match rules.settings.fluctuation {
            _ if plainly => Fluctuation::Rusanov,
            None if self.work.budget.exact_steps > 0 => Fluctuation::Godunov,
            _ => rules.settings.low_order_fluctuation(),
        };
        let is_plain = !plainly && self.is_plain(region);
        let has_interface = self.interfaces(region.start..region.end).next().is_some();
        let tracked = self.with_fronts(region).filter(|_| is_plain || has_interface);
        // Godunov's scheme keeps depths positive and speeds bounded, down to dry land.
        let water =
            system.water().filter(|_| !is_plain && (rules.scales.shore.is_some() || !plainly));
        let grain = rules.scales.grain();
        let between = |left, right| {
            water.map_or_else(
                || first_order((system, &grain), kind, left, right),
                |water| water.flux(left, right),
            )
        };
        let (region, first_cell) = (tracked.unwrap_or(region), old.source(region.start).0);
        let (places, has_borders) = ([region.start - 1, region.end], self.has_borders(region));
        let mut borders: [Option<Border<N>>; 2] =
            [0, 1].map(|side| has_borders[side].then(|| prediction.border(places[side], side)));
        self.load(region);
        if tracked.is_none() || !is_plain {
            self.leave_shocks(region, tracked.is_none());
        }
        let Workspace { field, fronts, memory, patch, volumes, chains, budget, .. } =
            &mut *self.work;
        let riemann = &mut rules.riemann(system, chains, budget);
        riemann.has_fronts &= is_plain;
        if tracked.is_some() {
            volumes.load(old, fronts, (region, is_plain), rules.settings.cfl);
        }
        // The states beside fronts take half of the source before the step and half after it.
        let mut drifted = State::ZERO;
        let mut drift = |volumes: &mut Volumes<N>, half: f64| {
            if let Some((source, around)) = prediction.source().filter(|_| tracked.is_some()) {
                let [time, duration] = prediction.step(around);
                drifted = drifted
                    + volumes.change(&|state, place| {
                        let cells = place.rem_euclid(old.cells as f64);
                        let cells = if old.is_periodic() { cells } else { place };
                        let x = around.mesh.edge(0) + cells * around.mesh.spacing();
                        source.settle([state; 2], x, [time + 0.5 * half * duration, 0.5 * duration])
                    });
            }
        };
        drift(volumes, 0.0);
        let (mut time, mut through_ends) = (0.0, [State::ZERO; 2]);
        for count in 0.. {
            let parts = count < MOST_COLLISIONS[usize::from(riemann.budget.is_overdrawn())];
            let event = if tracked.is_some() {
                Some(volumes.prepare(riemann)).filter(|_| parts)
            } else if is_plain && rules.settings.marks_as_printed() {
                show_traces(&mut patch.beyond, &borders, time, 0.0);
                patch.find_shocks(&rules.reconstruction(system));
                Some(patch.next_arrival(whole)).filter(|_| !prediction.predictor.is_dr)
            } else {
                None
            };
            let wait = event.map_or(1.0, |ratio| ratio / whole);
            let share = wait.min(1.0 - time);
            show_traces(&mut patch.beyond, &borders, time, share);
            let fluxes = match tracked {
                Some(_) => {
                    volumes.advance((system, &rules.scales), kind, patch.beyond, share * whole)
                }
                None => {
                    let splits = || steps::splits(&rules.steps, region, old).filter(|_| !is_plain);
                    splits().for_each(|split| split.part(&mut patch.cells));
                    let fluxes = patch.advance(system, &between, share * whole);
                    splits().for_each(|split| split.join(&mut patch.cells));
                    fluxes
                }
            };
            if tracked.is_some() {
                volumes.collide(riemann, patch.beyond, parts).ok_or(first_cell)?;
            }
            for side in 0..2 {
                match &mut borders[side] {
                    Some(border) => border.absorb(system, &fluxes[side], time, share),
                    None => {
                        through_ends[side] = through_ends[side]
                            + [fluxes[0].incoming, fluxes[1].outgoing][side] * share
                    }
                }
            }
            self.counters.sub_steps += 1;
            if wait >= 1.0 - time {
                break;
            }
            time += share;
        }

        drift(volumes, 1.0);
        let fastest = match tracked {
            Some(_) => volumes.paint(system, &mut patch.cells).ok_or(first_cell)?,
            None => 0.0,
        };
        let corrected =
            (0..2).filter_map(|side| Some((places[side], borders[side]?.finish(whole))));
        for (place, state) in (region.start..).zip(patch.cells.iter().copied()).chain(corrected) {
            let (cell, shore) = (old.source(place).0, rules.scales.shore);
            let settled =
                |state| shore.map_or(state, |shore| shore.settle(state, system.used_unknowns()));
            let (mut state, source) = (settled(state), prediction.source());
            for &i in system.fixed_unknowns() {
                if source.is_none_or(|(source, _)| !source.acts_on(i)) {
                    state.0[i] = old.state(cell).0[i];
                }
            }
            if let Some((source, around)) = source {
                let moved = state;
                if places.contains(&place) {
                    state = prediction.with_source(place, moved);
                } else if tracked.is_none() {
                    let x = around.mesh.centre(cell);
                    state = source.settle([old.state(cell), moved], x, prediction.step(around));
                }
                // Evaporation takes no more than there is.
                if shore.is_some() && state.0[0] < 0.0 && moved.0[0] >= 0.0 {
                    state.0[0] = 0.0;
                }
                state = settled(state);
                field.set_gain(cell, state - moved + drifted * f64::from(place == region.start));
            }
            // Beside an isolated shock most cells stay as they are.
            let signal =
                if state == old.state(cell) { old.signal(cell) } else { signal(system, state) };
            let is_thrown = |shore: Shore| {
                state.0[0] < shore.thin
                    && signal > MOST_ACCELERATION * old.signal(cell).max(rules.scales.speed)
            };
            // Only Godunov's scheme for water, and Rusanov's for a gas, may go down to nothing.
            let may_vanish = shore.is_some() && (water.is_some() || plainly);
            let is_lost =
                !may_vanish && (rules.scales.is_dry(state) || shore.is_some_and(is_thrown));
            if is_lost || !(signal.is_finite() && state.is_finite()) {
                return Err(cell);
            }
            field.set(cell, state, signal);
        }
        if tracked.is_some() {
            volumes.remember(&rules.scales, old, &mut memory.fronts);
            memory.fastest = memory.fastest.max(fastest);
        }
        for side in (0..2).filter(|&side| !has_borders[side] && !old.is_periodic()) {
            end_fluxes[side] = through_ends[side];
        }
        Ok(())
    }
}

fn show_traces<const N: usize>(
    beyond: &mut [Ghost<N>; 2],
    borders: &[Option<Border<N>>; 2],
    time: f64,
    share: f64,
) {
    for (beyond, border) in beyond.iter_mut().zip(borders) {
        if let Some(border) = border {
            *beyond = Ghost::State(border.trace(time, share));
        }
    }
}
