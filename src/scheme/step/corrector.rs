//! A marked region done again at first order, and written over the candidate.

use super::sequence::Step;
use super::workspace::Workspace;
use crate::scheme::mood::boundary_cell::{Border, Prediction};
use crate::scheme::mood::region::Region;
use crate::scheme::reconstruction::substep::{Ghost, Patch};
use crate::scheme::scales::signal;
use crate::scheme::{Boundary, Fluctuation, Method, State};
use crate::system::System;

impl<S: System<N>, const N: usize> Step<'_, S, N> {
    /// Whether each end of a region has a cell beyond it.
    fn has_borders(&self, region: Region) -> [bool; 2] {
        match self.old.boundary {
            Boundary::Periodic => [region.len() < self.old.cells; 2],
            _ => [region.start > 0, region.end < self.old.cells as isize],
        }
    }

    /// Copies a region's old state to the patch.
    pub fn load(&mut self, region: Region) {
        let (old, has_borders) = (self.old, self.has_borders(region));
        let state = |place: isize| old.state(old.source(place).0);
        let patch = &mut self.work.patch;
        patch.cells.clear();
        patch.cells.extend((region.start..region.end).map(state));
        patch.fronts.clear();
        patch.beyond = [0, 1].map(|side| match old.boundary {
            _ if has_borders[side] => Ghost::State(state([region.start - 1, region.end][side])),
            Boundary::Open => self.memory.ahead[side].map_or(Ghost::Open, Ghost::State),
            Boundary::Periodic => Ghost::Ring,
            Boundary::Wall => Ghost::Wall,
        });
    }

    /// Does a region at first order, in sub-steps, and corrects the cells beside it.
    pub fn correct<const ORDER: usize, const DR: bool>(
        &mut self,
        region: Region,
        prediction: &Prediction<S, N, ORDER, DR>,
        plainly: bool,
        end_fluxes: &mut [State<N>; 2],
    ) -> Result<(), usize> {
        let (system, whole) = (self.reconstruction.system, prediction.ratio);
        let kind =
            if plainly { Fluctuation::Rusanov } else { self.settings.low_order_fluctuation() };
        let (places, has_borders) = ([region.start - 1, region.end], self.has_borders(region));
        let mut borders: [Option<Border<N, ORDER, DR>>; 2] =
            [0, 1].map(|side| has_borders[side].then(|| prediction.border(places[side], side)));
        self.load(region);
        let patch = &mut self.work.patch;
        let open = [0, 1].map(|side| !has_borders[side] && self.old.boundary == Boundary::Open);
        let (mut time, mut through_ends) = (0.0, [State::ZERO; 2]);
        let mut arrived = 0.0;
        while time < 1.0 {
            show_traces(patch, &borders, time, 0.0);
            if !plainly && self.settings.method != Method::Mood {
                patch.find_fronts(&self.reconstruction);
            }
            (0..2).filter(|&side| open[side]).for_each(|side| patch.watch_open_end(side));
            let arrival = if DR { 1.0 } else { patch.next_arrival(whole) / whole };
            let (share, last) = (arrival.min(1.0 - time), arrival >= 1.0 - time);
            show_traces(patch, &borders, time, share);
            let fluxes = patch.advance(system, kind, share * whole);
            patch.release_leading_waves(share * whole);
            patch.level_wakes(self.reconstruction.scales);
            for side in 0..2 {
                match &mut borders[side] {
                    Some(border) => border.absorb(system, &fluxes[side], time, share),
                    None => {
                        through_ends[side] = through_ends[side]
                            + [fluxes[0].incoming, fluxes[1].outgoing][side] * share
                    }
                }
            }
            (time, arrived) = (if last { 1.0 } else { time + share }, share * whole);
            self.counters.sub_steps += 1;
        }

        let Workspace { field, memory, patch, .. } = &mut *self.work;
        let corrected =
            (0..2).filter_map(|side| Some((places[side], borders[side]?.finish(whole))));
        for (place, state) in (region.start..).zip(patch.cells.iter().copied()).chain(corrected) {
            let (cell, signal) = (self.old.source(place).0, signal(system, state));
            if self.reconstruction.scales.is_dry(state)
                || !(signal.is_finite() && state.is_finite())
            {
                return Err(cell);
            }
            field.set(cell, state, signal);
        }
        for (cell, front) in &patch.fronts {
            let moved =
                if front.arrival() <= arrived { front.shock.speed.signum() as isize } else { 0 };
            memory.fronts.push(self.old.source(region.start + *cell as isize + moved).0);
        }
        for side in
            (0..2).filter(|&side| !has_borders[side] && self.old.boundary != Boundary::Periodic)
        {
            end_fluxes[side] = through_ends[side];
            if let Ghost::State(ahead) = patch.beyond[side] {
                memory.ahead[side] = Some(ahead);
            }
        }
        Ok(())
    }
}

fn show_traces<const N: usize, const ORDER: usize, const DR: bool>(
    patch: &mut Patch<N>,
    borders: &[Option<Border<N, ORDER, DR>>; 2],
    time: f64,
    share: f64,
) {
    for (beyond, border) in patch.beyond.iter_mut().zip(borders) {
        if let Some(border) = border {
            *beyond = Ghost::State(border.trace(time, share));
        }
    }
}
