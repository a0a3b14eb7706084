//! One step: predict, mark, and do the marked regions again.

use super::workspace::{Memory, Workspace};
use crate::block_step::Predictor;
use crate::grid::field::Field;
use crate::mood::detector::{Detection, ROUGH_WIDTH};
use crate::mood::prediction::{Prediction, Surroundings};
use crate::mood::region::{self, Region};
use crate::mood::sweep::Sweep;
use crate::physics::{Compiled, Conserved, Physics};
use crate::reconstruction::marking::Reconstruction;
use crate::scales::{Scales, signal_if_finite};
use crate::terrain::steps::BedStep;
use crate::tracking::budget::Budget;
use crate::tracking::chain::Wave;
use crate::tracking::front::{in_cell, lives_in, newborn};
use crate::tracking::profiles::{Profiles, Viscous};
use crate::tracking::riemann::Riemann;
use crate::{Counters, Detector, Fluctuation, Method, Settings, State};

/// A candidate this many times faster than any cell of the step before is rejected. Such speeds come
/// from traces near zero depth.
pub(super) const MOST_ACCELERATION: f64 = 2.0;

/// What the steps of one solve have in common.
pub(crate) struct Rules<const N: usize> {
    pub settings: Settings,
    pub scales: Scales<N>,
    pub conserved: Vec<Conserved<N>>,
    pub steps: Vec<BedStep>,
    pub profiles: Option<Profiles<N>>,
}

impl<const N: usize> Rules<N> {
    pub fn reconstruction<'a>(&'a self, system: &'a dyn Physics<N>) -> Reconstruction<'a, N> {
        Reconstruction { system, scales: &self.scales, conserved: &self.conserved }
    }

    pub fn riemann<'a>(
        &'a self,
        system: &'a dyn Physics<N>,
        chains: &'a mut [Vec<Wave<N>>; 2],
        budget: &'a mut Budget,
    ) -> Riemann<'a, N> {
        Riemann {
            system,
            scales: &self.scales,
            conserved: &self.conserved,
            has_fronts: self.settings.has_fronts(),
            marking: self.settings.marking,
            order: self.settings.order,
            viscous: self
                .profiles
                .as_ref()
                .map(|profiles| Viscous { profiles, order: std::array::from_fn(|i| i) }),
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

pub(crate) struct Step<'a, const N: usize> {
    pub system: &'a dyn Compiled<N>,
    pub rules: &'a Rules<N>,
    pub old: &'a Field<N>,
    pub memory: &'a Memory<N>,
    /// The state beyond each end that holds values.
    pub held: [Option<State<N>>; 2],
    pub around: Option<&'a Surroundings<'a, N>>,
    pub work: &'a mut Workspace<N>,
    pub counters: &'a mut Counters,
    /// Extra cells on each side of every region, after a failed attempt.
    pub caution: usize,
}

impl<'a, const N: usize> Step<'a, N> {
    /// Writes the state after `Δt = ratio Δx` to the workspace, or names a cell that went invalid.
    pub fn take(&mut self, mut ratio: f64) -> Result<Taken<N>, usize> {
        let Settings { method, order, detector, vectors, .. } = self.rules.settings;
        let is_driven = self.around.is_some_and(|around| around.source.is_some());
        let (system, old, predictor) =
            (self.system, self.old, Predictor { order, is_dr: method == Method::Dr, is_driven });
        let detection = &Detection {
            // DR has no candidate for a detector to judge.
            detector: if predictor.is_dr { Detector::Roughness } else { detector },
            scales: &self.rules.scales,
            variable: system.positive_unknowns().last().copied().unwrap_or(0),
            radius: order.max(2) - 1,
            marks_steep: order == 1,
            is_driven,
        };
        let around = self.around;
        let sweep = |ratio, work: &mut Workspace<N>| {
            Sweep { system, predictor, old, detection, ratio, vectors, around }
                .run(&mut work.field, &mut work.scratches);
        };
        if predictor.is_dr {
            sweep(None, self.work);
            self.find_fronts(detection);
            self.keep_composite_marks(detection);
            ratio = self.narrow_to_shocks(ratio);
        }
        sweep(Some(ratio), self.work);
        let prediction = Prediction { system, predictor, old, ratio, around };
        self.meet_the_ends(&prediction);
        self.review_marks(detection);
        self.mark_known_jumps(detection);
        self.mark_thin_states();
        self.join_marks(detection);
        let end_fluxes = self.correct_regions(&prediction)?;
        Ok(Taken { ratio, end_fluxes })
    }

    /// Predicts the cell at an end again, where the sweep's flux through that end will not do.
    fn meet_the_ends(&mut self, prediction: &Prediction<N>) {
        for side in (0..2).filter(|&side| prediction.meets_the_end(side)) {
            let (cell, field) = (side * (self.old.cells - 1), &mut self.work.field);
            prediction.each_candidate(cell..cell + 1, |cell, [mut state, gain]| {
                let is_kept =
                    |i: &&usize| prediction.source().is_none_or(|(source, _)| !source.acts_on(**i));
                self.system
                    .fixed_unknowns()
                    .iter()
                    .filter(is_kept)
                    .for_each(|&i| state.0[i] = self.old.state(cell).0[i]);
                field.set(cell, state, signal_if_finite(self.system, state));
                prediction.source().iter().for_each(|_| field.set_gain(cell, gain));
            });
            field.summarise(cell);
        }
    }

    /// Takes the marks off fans, and adds those that the sweep's detector cannot find.
    fn review_marks(&mut self, detection: &Detection<N>) {
        let (system, old, Settings { method, order, .. }) =
            (self.system, self.old, self.rules.settings);
        // The cells around a front are marked later in any case, so they need no look now.
        let (known, around) = (&self.memory.fronts, detection.marks_of_a_shock());
        let is_settled = &|cell: usize| {
            lives_in(known, old, cell as isize + 1 - around.end..cell as isize + 1 - around.start)
        };
        if method != Method::Dr && detection.detector == Detector::Roughness {
            detection.spare_fans(system, old, &mut self.work.field, is_settled);
        }
        if order > 1 && !system.lax_suffices() {
            detection.mark_steep_composites(system, old, &mut self.work.field, is_settled);
        }
        self.work.field.mark_unhealthy(MOST_ACCELERATION * old.fastest());
        if method != Method::Dr {
            self.find_fronts(detection);
        }
        if (method, order) == (Method::Mood, 1) {
            self.keep_composite_marks(detection);
        }
    }

    /// Marks the cells that hold a front or a step of the bed, and those at an end that holds values. An end
    /// that has ghosts is smooth.
    fn mark_known_jumps(&mut self, detection: &Detection<N>) {
        let fronts = self
            .work
            .fronts
            .iter()
            .filter(|front| front.motion.lifetime > 0.0)
            .map(|front| front.cell);
        let ends = [0, self.old.cells - 1]
            .into_iter()
            .zip(self.held)
            .filter_map(|(cell, held)| held.and(Some(cell)));
        let is_smooth = |cell: usize| {
            (0..2)
                .any(|side| cell == side * (self.old.cells - 1) && self.old.ghosts[side].is_some())
        };
        let others = self.rules.steps.iter().map(|step| step.cell).chain(ends);
        for cell in fronts.chain(others.filter(|&cell| !is_smooth(cell))) {
            for offset in detection.marks_of_a_shock() {
                self.work.field.mark(self.old.source(cell as isize + offset).0);
            }
        }
    }

    /// The detectors measure a change against the deepest cell, and so pass over thin states, which an
    /// unlimited slope would empty.
    fn mark_thin_states(&mut self) {
        let (system, scales) = (self.system, &self.rules.scales);
        if let Some(shore) = scales.shore {
            let celerity = |state: State<N>| {
                let speeds = system.speeds(state.0);
                0.5 * (speeds[N - 1] - speeds[0])
            };
            shore.mark(&celerity, self.old, &mut self.work.field);
        } else if self.rules.settings.order > 1 && !system.lax_suffices() {
            for &i in system.positive_unknowns() {
                self.work.field.mark_below(i, scales.unseen[i]);
            }
        }
    }

    /// Does each region again at first order. Gives the mean fluxes through the ends of the domain.
    fn correct_regions(&mut self, prediction: &Prediction<N>) -> Result<[State<N>; 2], usize> {
        let old = self.old;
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
            self.correct(region, prediction, false, &mut end_fluxes)
                .or_else(|_| self.correct(region, prediction, true, &mut end_fluxes))?;
        }
        let Workspace { field, regions, .. } = &mut *self.work;
        for place in regions.iter().flat_map(|region| region.start - 1..=region.end) {
            field.summarise(old.source(place).0);
        }
        Ok(end_fluxes)
    }

    /// Lists the fronts of the step before, and the shocks that have formed in the marked regions.
    fn find_fronts(&mut self, detection: &Detection<N>) {
        self.join_marks(detection);
        let (Workspace { fronts, regions, budget, .. }, known, scales) =
            (&mut *self.work, &self.memory.fronts, &self.rules.scales);
        fronts.clone_from(known);
        let regions = regions.iter().filter(|_| self.rules.settings.has_fronts());
        for place in regions.flat_map(|region| region.start..region.end) {
            let cell = self.old.source(place).0;
            if !lives_in(known, self.old, place - 2..place + 3)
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

    /// For methods whose predictor is already their low-order scheme. Clears the marks, except where a
    /// wave may be composite, since the flux there needs the speeds between the cells.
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
