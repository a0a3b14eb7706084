//! One step: predict, mark, and do the marked regions again.

use super::correction::{Border, Prediction};
use super::detector::Detection;
use super::field::Field;
use super::front::Reconstruction;
use super::gauge::signal;
use super::region::{self, Region};
use super::substep::{Beyond, Patch};
use super::sweep::{Scratch, Sweep};
use super::{Boundary, Counters, Detector, Fluctuation, Method, Settings, State};
use crate::system::System;

/// Room for this many marked cells is set aside at the start, so that a step does not allocate.
const RESERVED_CELLS: usize = 4096;

/// A candidate this many times faster than any cell before it comes from traces near zero depth.
const MOST_ACCELERATION: f64 = 2.0;

/// What one step hands to the next, besides the cell averages.
pub(super) struct Memory<const N: usize> {
    /// The cells that hold a shock. They stay marked, however smooth they look to the detector.
    pub fronts: Vec<usize>,
    /// For each open end, the state ahead of a shock that is leaving through it. A copy of the
    /// last cell would be a mixture of both sides, and reflect a false wave.
    ahead: [Option<State<N>>; 2],
}

impl<const N: usize> Memory<N> {
    pub fn new(cells: usize) -> Self {
        Self { fronts: Vec::with_capacity(cells.min(RESERVED_CELLS)), ahead: [None; 2] }
    }
}

/// The buffers that a step writes.
pub(super) struct Workspace<const N: usize> {
    pub field: Field<N>,
    pub memory: Memory<N>,
    pub regions: Vec<Region>,
    patch: Patch<N>,
    scratches: Vec<Scratch<N>>,
}

impl<const N: usize> Workspace<N> {
    pub fn new(field: Field<N>, tasks: usize) -> Self {
        let reserved = field.cells.min(RESERVED_CELLS);
        Self {
            memory: Memory::new(field.cells),
            field,
            regions: Vec::with_capacity(reserved),
            patch: Patch::with_capacity(reserved),
            scratches: vec![Scratch::new(); tasks],
        }
    }
}

/// A step that succeeded.
pub(super) struct Taken<const N: usize> {
    /// `Δt / Δx`, which DR may have cut short.
    pub ratio: f64,
    /// The mean fluxes through the two ends of the domain.
    pub end_fluxes: [State<N>; 2],
}

pub(super) struct Step<'a, S, const N: usize> {
    pub reconstruction: Reconstruction<'a, S, N>,
    pub settings: &'a Settings,
    pub old: &'a Field<N>,
    pub memory: &'a Memory<N>,
    pub work: &'a mut Workspace<N>,
    pub counters: &'a mut Counters,
    /// Extra cells on each side of every region, after a failed attempt.
    pub caution: usize,
}

impl<'a, S: System<N>, const N: usize> Step<'a, S, N> {
    /// Writes the state after `Δt = ratio Δx` to the workspace, or names a cell that went invalid.
    pub fn take(&mut self, ratio: f64) -> Result<Taken<N>, usize> {
        match (self.settings.method, self.settings.order) {
            (Method::Dr, 1) => self.take_as::<1, true>(ratio),
            (Method::Dr, _) => self.take_as::<2, true>(ratio),
            (_, 1) => self.take_as::<1, false>(ratio),
            (_, 2) => self.take_as::<2, false>(ratio),
            _ => self.take_as::<3, false>(ratio),
        }
    }

    fn take_as<const ORDER: usize, const DR: bool>(
        &mut self,
        mut ratio: f64,
    ) -> Result<Taken<N>, usize> {
        let (system, old) = (self.reconstruction.system, self.old);
        let detection = Detection {
            // DR has no candidate for a detector to judge.
            detector: if DR { Detector::Roughness } else { self.settings.detector },
            gauge: self.reconstruction.gauge,
            variable: S::POSITIVE.last().copied().unwrap_or(0),
            radius: ORDER.max(2) - 1,
            marks_steep: ORDER == 1,
        };
        let vectors = self.settings.vectors;
        let sweep = |ratio, work: &mut Workspace<N>| {
            Sweep::<S, N, ORDER, DR> { system, old, detection: &detection, ratio, vectors }
                .run(&mut work.field, &mut work.scratches);
        };
        if DR {
            sweep(None, self.work);
            self.mark_out_regions(&detection);
            ratio = self.narrow_to_fronts(ratio);
        }
        sweep(Some(ratio), self.work);
        if !DR && detection.detector == Detector::Roughness {
            detection.spare_fans(system, old, &mut self.work.field);
        }
        self.work.field.mark_unhealthy(MOST_ACCELERATION * old.fastest());
        self.mark_out_regions(&detection);

        let prediction = Prediction::<S, N, ORDER, DR> { system, old, ratio };
        let mut end_fluxes = [State::ZERO; 2];
        if old.boundary != Boundary::Periodic {
            end_fluxes =
                [prediction.flux(0).incoming, prediction.flux(old.cells as isize).outgoing];
        }
        self.work.memory.fronts.clear();
        self.work.memory.ahead = [None; 2];
        for index in 0..self.work.regions.len() {
            let region = self.work.regions[index];
            self.counters.marked_cells += region.len() as u64;
            // Rusanov's scheme keeps depths positive where Roe's and the reconstruction do not.
            self.redo(region, &prediction, false, &mut end_fluxes)
                .or_else(|_| self.redo(region, &prediction, true, &mut end_fluxes))?;
        }
        let Workspace { field, regions, .. } = &mut *self.work;
        for place in regions.iter().flat_map(|region| region.start - 1..=region.end) {
            field.summarise(old.source(place).0);
        }
        Ok(Taken { ratio, end_fluxes })
    }

    /// Adds to the detector's marks, and joins them all into regions.
    fn mark_out_regions(&mut self, detection: &Detection<N>) {
        let Workspace { field, regions, .. } = &mut *self.work;
        let (cells, settings) = (self.old.cells, self.settings);
        let leaving =
            (0..2).filter(|&side| self.memory.ahead[side].is_some()).map(|side| side * (cells - 1));
        let padding = detection.padding();
        for cell in self.memory.fronts.iter().copied().chain(leaving) {
            // The marks that the default detector would set around a shock in this cell.
            (-2..2).for_each(|offset| field.mark(self.old.source(cell as isize + offset).0));
        }
        // At first order, MOOD is its low-order scheme everywhere.
        if (settings.method, settings.order) == (Method::Mood, 1)
            && settings.low_order_fluctuation() != Fluctuation::Rusanov
        {
            regions.clear();
            regions.push(Region { start: 0, end: cells as isize });
            return;
        }
        let padding = padding.map(|cells| cells + self.caution);
        region::join(field.marked(), padding, cells, self.old.boundary, regions);
    }

    /// For DR: keeps only the marks around shocks, and ends the step where one reaches an edge.
    fn narrow_to_fronts(&mut self, whole: f64) -> f64 {
        let mut ratio = whole;
        self.work.field.clear_marks();
        for index in 0..self.work.regions.len() {
            let region = self.work.regions[index];
            self.load(region);
            let Workspace { field, patch, .. } = &mut *self.work;
            patch.find_fronts(&self.reconstruction);
            ratio = ratio.min(patch.next_arrival(whole));
            for &(cell, _) in &patch.fronts {
                (-1..1).for_each(|offset| {
                    field.mark(self.old.source(region.start + cell as isize + offset).0)
                });
            }
        }
        ratio
    }

    /// Whether each end of a region has a cell beyond it.
    fn has_borders(&self, region: Region) -> [bool; 2] {
        match self.old.boundary {
            Boundary::Periodic => [region.len() < self.old.cells; 2],
            _ => [region.start > 0, region.end < self.old.cells as isize],
        }
    }

    /// Copies a region's old state to the patch.
    fn load(&mut self, region: Region) {
        let (old, has_borders) = (self.old, self.has_borders(region));
        let state = |place: isize| old.state(old.source(place).0);
        let patch = &mut self.work.patch;
        patch.cells.clear();
        patch.cells.extend((region.start..region.end).map(state));
        patch.fronts.clear();
        patch.beyond = [0, 1].map(|side| match old.boundary {
            _ if has_borders[side] => Beyond::State(state([region.start - 1, region.end][side])),
            Boundary::Open => self.memory.ahead[side].map_or(Beyond::Open, Beyond::State),
            Boundary::Periodic => Beyond::Ring,
            Boundary::Wall => Beyond::Wall,
        });
    }

    /// Does a region at first order, in sub-steps, and corrects the cells beside it.
    fn redo<const ORDER: usize, const DR: bool>(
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
            show_traces(patch, &borders, time);
            if !plainly && self.settings.method != Method::Mood {
                patch.find_fronts(&self.reconstruction);
            }
            (0..2).filter(|&side| open[side]).for_each(|side| patch.watch_open_end(side));
            let arrival = if DR { 1.0 } else { patch.next_arrival(whole) / whole };
            let (share, last) = (arrival.min(1.0 - time), arrival >= 1.0 - time);
            // A trace from the sub-step's start would be a forward Euler step with centred slopes,
            // which is unstable.
            let seen = time + 0.5 * share;
            show_traces(patch, &borders, seen);
            let fluxes = patch.advance(system, kind, share * whole);
            for side in 0..2 {
                match &mut borders[side] {
                    Some(border) => border.absorb(system, &fluxes[side], seen, share),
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
            let dry = S::POSITIVE.iter().any(|&i| state.0[i] <= self.reconstruction.gauge.dry[i]);
            if dry || !(signal.is_finite() && state.is_finite()) {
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
            if let Beyond::State(ahead) = patch.beyond[side] {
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
) {
    for (beyond, border) in patch.beyond.iter_mut().zip(borders) {
        if let Some(border) = border {
            *beyond = Beyond::State(border.trace(time));
        }
    }
}
