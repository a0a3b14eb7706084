//! One step: predict, mark, and do the marked regions again.

use super::workspace::{Memory, Workspace};
use crate::scheme::grid::field::Field;
use crate::scheme::mood::boundary_cell::Prediction;
use crate::scheme::mood::detector::{Detection, ROUGH_WIDTH};
use crate::scheme::mood::region::{self, Region};
use crate::scheme::mood::sweep::Sweep;
use crate::scheme::reconstruction::marking::Reconstruction;
use crate::scheme::scales::Scales;
use crate::scheme::terrain::steps::BedStep;
use crate::scheme::tracking::budget::Budget;
use crate::scheme::tracking::chain::Link;
use crate::scheme::tracking::front::{in_cell, lives_in, newborn};
use crate::scheme::tracking::riemann::Riemann;
use crate::scheme::{Counters, Detector, Fluctuation, Method, Settings, State};
use crate::system::{Conserved, System};

/// A candidate this many times faster than any cell before it comes from traces near zero depth.
pub(super) const MOST_ACCELERATION: f64 = 2.0;

/// What the steps of one solve have in common.
pub(crate) struct Rules<const N: usize> {
    pub settings: Settings,
    pub scales: Scales<N>,
    pub conserved: Vec<Conserved<N>>,
    pub steps: Vec<BedStep>,
}

impl<const N: usize> Rules<N> {
    pub fn reconstruction<'a, S>(&'a self, system: &'a S) -> Reconstruction<'a, S, N> {
        Reconstruction { system, scales: &self.scales, conserved: &self.conserved }
    }

    pub fn riemann<'a, S>(
        &'a self,
        system: &'a S,
        chains: &'a mut [Vec<Link<N>>; 2],
        budget: &'a mut Budget,
    ) -> Riemann<'a, S, N> {
        Riemann {
            system,
            scales: &self.scales,
            marking: self.settings.marking,
            order: self.settings.order,
            chains,
            budget,
        }
    }
}

/// A step that succeeded.
pub(crate) struct Taken<const N: usize> {
    /// `Δt / Δx`, which DR may have cut short.
    pub ratio: f64,
    /// The mean fluxes through the two ends of the domain.
    pub end_fluxes: [State<N>; 2],
}

pub(crate) struct Step<'a, S, const N: usize> {
    pub system: &'a S,
    pub rules: &'a Rules<N>,
    pub old: &'a Field<N>,
    pub memory: &'a Memory<N>,
    /// The state beyond each end that holds values.
    pub held: [Option<State<N>>; 2],
    pub work: &'a mut Workspace<N>,
    pub counters: &'a mut Counters,
    /// Extra cells on each side of every region, after a failed attempt.
    pub caution: usize,
}

impl<'a, S: System<N>, const N: usize> Step<'a, S, N> {
    /// Writes the state after `Δt = ratio Δx` to the workspace, or names a cell that went invalid.
    pub fn take(&mut self, ratio: f64) -> Result<Taken<N>, usize> {
        match (self.rules.settings.method, self.rules.settings.order) {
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
        let (system, old) = (self.system, self.old);
        let detection = Detection {
            // DR has no candidate for a detector to judge.
            detector: if DR { Detector::Roughness } else { self.rules.settings.detector },
            scales: &self.rules.scales,
            variable: system.positive_unknowns().last().copied().unwrap_or(0),
            radius: ORDER.max(2) - 1,
            marks_steep: ORDER == 1,
        };
        let vectors = self.rules.settings.vectors;
        let sweep = |ratio, work: &mut Workspace<N>| {
            Sweep::<S, N, ORDER, DR> { system, old, detection: &detection, ratio, vectors }
                .run(&mut work.field, &mut work.scratches);
        };
        if DR {
            sweep(None, self.work);
            self.find_fronts(&detection);
            self.keep_composite_marks(&detection);
            ratio = self.narrow_to_shocks(ratio);
        }
        sweep(Some(ratio), self.work);
        if !DR && detection.detector == Detector::Roughness {
            detection.spare_fans(system, old, &mut self.work.field);
        }
        if ORDER > 1 && !system.lax_suffices() {
            detection.mark_steep_composites(system, old, &mut self.work.field);
        }
        self.work.field.mark_unhealthy(MOST_ACCELERATION * old.fastest());
        if !DR {
            self.find_fronts(&detection);
        }
        if (self.rules.settings.method, ORDER) == (Method::Mood, 1) {
            self.keep_composite_marks(&detection);
        }
        let fronts =
            self.work.fronts.iter().filter(|front| front.wave.life > 0.0).map(|front| front.cell);
        let ends = [0, old.cells - 1]
            .into_iter()
            .zip(self.held)
            .filter_map(|(cell, held)| held.and(Some(cell)));
        for cell in fronts.chain(self.rules.steps.iter().map(|step| step.cell)).chain(ends) {
            for offset in detection.marks_of_a_shock() {
                self.work.field.mark(old.source(cell as isize + offset).0);
            }
        }
        if let Some(shore) = self.rules.scales.shore {
            let celerity = |state: State<N>| {
                let speeds = system.speeds(state.0);
                0.5 * (speeds[N - 1] - speeds[0])
            };
            shore.mark(&celerity, old, &mut self.work.field);
        } else if ORDER > 1 && !system.lax_suffices() {
            // The detectors pass over so thin a state, and an unlimited slope would empty it.
            for &i in system.positive_unknowns() {
                self.work.field.mark_below(i, self.rules.scales.unseen[i]);
            }
        }
        self.join_marks(&detection);

        let prediction = Prediction::<S, N, ORDER, DR> { system, old, ratio };
        let mut end_fluxes = [State::ZERO; 2];
        if !old.is_periodic() {
            end_fluxes =
                [prediction.flux(0).incoming, prediction.flux(old.cells as isize).outgoing];
        }
        self.work.memory.fronts.clear();
        self.work.memory.fastest = 0.0;
        for index in 0..self.work.regions.len() {
            let region = self.work.regions[index];
            self.counters.marked_cells += region.len() as u64;
            // Rusanov's scheme keeps depths positive where Roe's and the reconstruction do not.
            self.correct(region, &prediction, false, &mut end_fluxes)
                .or_else(|_| self.correct(region, &prediction, true, &mut end_fluxes))?;
        }
        let Workspace { field, regions, .. } = &mut *self.work;
        for place in regions.iter().flat_map(|region| region.start - 1..=region.end) {
            field.summarise(old.source(place).0);
        }
        Ok(Taken { ratio, end_fluxes })
    }

    /// Lists the fronts of the step before, and the shocks that have formed in the marked regions.
    fn find_fronts(&mut self, detection: &Detection<N>) {
        self.join_marks(detection);
        let (Workspace { fronts, regions, budget, .. }, known, scales) =
            (&mut *self.work, &self.memory.fronts, &self.rules.scales);
        fronts.clone_from(known);
        let holds = |place: isize| lives_in(known, self.old.source(place).0);
        let regions = regions.iter().filter(|_| self.rules.settings.has_fronts());
        for place in regions.flat_map(|region| region.start..region.end) {
            let cell = self.old.source(place).0;
            if !(place - 2..=place + 2).any(holds)
                && let Some(front) = newborn(self.system, self.old, scales, cell)
            {
                if front.size(scales) < budget.least_jump {
                    budget.leave((self.system, scales), front.sides);
                    continue;
                }
                let dying = in_cell(fronts, cell);
                fronts.drain(dying.clone());
                fronts.insert(dying.start, front);
            }
        }
    }

    /// For the methods whose sweep is their low-order scheme: clears the marks, but for those at which
    /// that scheme needs the speeds between the cells.
    fn keep_composite_marks(&mut self, detection: &Detection<N>) {
        let (system, old) = (self.system, self.old);
        self.work
            .field
            .retain_marks(|_, cell| detection.may_be_composite(system, old, cell, ROUGH_WIDTH));
    }

    fn join_marks(&mut self, detection: &Detection<N>) {
        let Workspace { field, regions, .. } = &mut *self.work;
        let (cells, settings) = (self.old.cells, self.rules.settings);
        // At first order, MOOD is its low-order scheme everywhere. A sound candidate is Rusanov's.
        if (settings.method, settings.order) == (Method::Mood, 1)
            && (settings.low_order_fluctuation() != Fluctuation::Rusanov
                || field.unhealthy().next().is_some())
        {
            regions.clear();
            regions.push(Region { start: 0, end: cells as isize });
            return;
        }
        let padding = detection.padding().map(|cells| cells + self.caution);
        region::join(field.marked(), padding, cells, self.old.ends[0], regions);
    }

    /// For DR as printed: marks the cells around shocks, and ends the step where one reaches an edge.
    fn narrow_to_shocks(&mut self, whole: f64) -> f64 {
        let mut ratio = whole;
        for index in (0..self.work.regions.len()).filter(|_| self.rules.settings.marks_as_printed())
        {
            let region = self.work.regions[index];
            self.load(region);
            let Workspace { field, patch, .. } = &mut *self.work;
            patch.find_shocks(&self.rules.reconstruction(self.system));
            ratio = ratio.min(patch.next_arrival(whole));
            for &(cell, _) in &patch.shocks {
                (-1..1).for_each(|offset| {
                    field.mark(self.old.source(region.start + cell as isize + offset).0)
                });
            }
        }
        ratio
    }
}
