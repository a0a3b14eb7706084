//! Results beside their reference, with the scales on which every kind of evidence is weighed.

use super::constants::{
    EXACT, KEPT_VARIATION, LEAST_REFINEMENT, NEGLIGIBLE, SINGLE_PRECISION, SLIGHT, TOLERATED,
};
use super::errors::{Errors, Measured};
use super::reflections::{OpenEnds, Reflection};
use crate::case::Case;
use crate::profile::{Grid, accumulate, difference};
use crate::reference::{Ray, Reference, Sampling};
use crate::systems::Instance;
use drmood_oracle::State;

/// Each variable's total variation, for a `state` in each cell, from a few thousand of them.
fn variations_of(grid: &Grid, state: impl Fn(usize) -> State) -> State {
    let states: Vec<_> =
        (0..grid.cells()).step_by(grid.cells().div_ceil(4096)).map(state).collect();
    states.windows(2).fold(State::zeros(states[0].len()), |mut sum, pair| {
        accumulate(&mut sum, 1.0, &difference(&pair[1], &pair[0]).map(f64::abs));
        sum
    })
}

pub(super) struct Comparison<'a> {
    pub case: &'a Case,
    pub reference: &'a Reference,
    /// From coarse to fine, each a real refinement of the one before. The last is the finest of all.
    pub runs: Vec<&'a Measured>,
    /// The stretch that is judged: the case's domain, or the part of it that the results were cut to.
    pub domain: [f64; 2],
    pub scales: State,
    pub fastest: f64,
    /// Each variable's total variation in the reference.
    pub variations: State,
    /// The size of the waves: the largest total variation, at the start or the end, in scaled units.
    pub variation: f64,
    /// A generous estimate of the reference's own error, unless it is exact.
    pub reference_error: Option<Errors>,
    /// The mean scaled change that a flow still has to make before it is steady.
    pub unsettled: f64,
    /// The jumps of the initial data, at the ends too, less those of no size.
    pub jumps: Vec<(f64, [State; 2])>,
    reflections: Vec<Reflection>,
}

impl<'a> Comparison<'a> {
    /// `all` runs from coarse to fine, and is not empty.
    pub fn new(case: &'a Case, reference: &'a Reference, all: &'a [Measured]) -> Self {
        let mut runs: Vec<&Measured> = Vec::new();
        for run in all.iter().rev() {
            let is_coarser =
                |finer: &&Measured| finer.cells() as f64 >= LEAST_REFINEMENT * run.cells() as f64;
            if runs.last().is_none_or(is_coarser) {
                runs.push(run);
            }
        }
        runs.reverse();
        let (scales, fastest) = case.scales();
        let reference_error =
            reference.coarser().map(|run| Errors::new(run, reference, Sampling::Averages));
        let grid = &runs[runs.len() - 1].profile.grid;
        let variations = variations_of(grid, |cell| reference.point(grid.place(cell)));
        let at_first = variations_of(grid, |cell| case.initial.at(grid.place(cell)));
        // A mesh's own ends may be off by round-off.
        let (own, margin) = (grid.ends(), NEGLIGIBLE * grid.length() / grid.cells() as f64);
        let domain = [0, 1].map(|end| {
            if (own[end] - case.domain[end]).abs() < margin { case.domain[end] } else { own[end] }
        });
        let mut comparison = Self {
            case,
            reference,
            domain,
            runs,
            scales,
            fastest,
            variations,
            variation: 0.0,
            reference_error,
            unsettled: reference.unsettled(case),
            jumps: Vec::new(),
            reflections: Vec::new(),
        };
        comparison.variation = comparison.size(&variations).max(comparison.size(&at_first));
        let is_real = |(_, [left, right]): &(f64, [State; 2])| {
            comparison.size(&difference(left, right)) > comparison.tolerance()
        };
        comparison.jumps = case.jumps().into_iter().filter(is_real).collect();
        let ends = OpenEnds {
            case,
            reference,
            size: &|change| comparison.size(change),
            variation: comparison.variation,
            fastest,
            smear: comparison.smear(comparison.finest()),
            has_jumps: !comparison.jumps.is_empty(),
        };
        comparison.reflections = ends.reflections();
        comparison
    }

    pub fn finest(&self) -> &'a Measured {
        self.runs[self.runs.len() - 1]
    }

    /// The variables that the results hold.
    pub fn present(&self) -> &'a [usize] {
        &self.finest().profile.present
    }

    /// Whether the results hold a quantity such as a pressure, which the case's parameters have turned into a variable.
    pub fn is_converted(&self) -> bool {
        let (system, columns) = (&self.case.system, &self.finest().profile.columns);
        let values = |of: &Instance| {
            Vec::from_iter(
                columns.iter().map(|&index| of.quantities[index].of(&self.scales, 0.0).to_bits()),
            )
        };
        let others =
            (0..system.parameters.len()).flat_map(|index| system.scaled(index, 1.0 + SLIGHT));
        columns.iter().any(|&index| index >= system.unknowns())
            && others.into_iter().any(|other| values(&other) != values(system))
    }

    pub fn length(&self) -> f64 {
        self.domain[1] - self.domain[0]
    }

    /// The largest component of a change of state, each measured by its scale.
    pub fn size(&self, change: &[f64]) -> f64 {
        self.present().iter().map(|&i| change[i].abs() / self.scales[i]).fold(0.0, f64::max)
    }

    /// Whether the finest result still has most of the reference's ups and downs. Diffusion does not add up in a steady flow.
    pub fn keeps_its_features(&self) -> bool {
        let profile = &self.finest().profile;
        let kept = variations_of(&profile.grid, |cell| State::of(profile.state(cell)));
        self.reference.is_steady()
            || self.size(&kept) >= KEPT_VARIATION * self.size(&self.variations)
    }

    pub fn strength(&self, ray: &Ray) -> f64 {
        self.size(&difference(&ray.wave.right, &ray.wave.left))
    }

    /// The exact waves from left to right, less the negligible ones.
    pub fn waves(&self) -> Vec<&'a Ray> {
        let rays = self.reference.rays();
        let strongest = rays.iter().map(|ray| self.strength(ray)).fold(0.0, f64::max);
        rays.iter().filter(|ray| self.strength(ray) > NEGLIGIBLE * strongest).collect()
    }

    /// How far the exact solution is constant to the left and right of a jump, short of where waves of
    /// other families would lie.
    pub fn room(&self, shock: &Ray) -> [f64; 2] {
        let (case, x) = (self.case, shock.edges(self.case.time)[0]);
        if shock.span(case.time) != [x; 2] {
            return [0.0; 2];
        }
        let same = 1e-9 * self.length();
        let others = self.waves().into_iter().filter(|ray| !std::ptr::eq(*ray, shock));
        let mut marks: Vec<_> =
            others.flat_map(|ray| ray.span(case.time)).chain(self.domain).collect();
        for (side, sign) in [(shock.wave.left, -1.0), (shock.wave.right, 1.0)] {
            let speeds = case
                .model()
                .characteristic_speeds(&side)
                .map_or(Vec::new(), |speeds| speeds.to_vec());
            let places = speeds.into_iter().map(|speed| shock.x + speed * (case.time - shock.time));
            marks.extend(places.filter(|place| sign * (place - x) > same));
        }
        let nearest = |sign: f64| {
            let gaps = marks.iter().map(|mark| sign * (mark - x));
            gaps.filter(|&gap| gap >= -same).fold(f64::INFINITY, f64::min)
        };
        [nearest(-1.0), nearest(1.0)]
    }

    /// The width over which a first-order scheme spreads a wave by the final time.
    pub fn smear(&self, run: &Measured) -> f64 {
        (self.fastest * self.case.time * run.spacing()).sqrt().max(3.0 * run.spacing())
    }

    /// The scaled error that the digits of a file explain.
    pub fn rounding(&self, run: &Measured) -> f64 {
        2.0 * self.size(&run.profile.rounding) + EXACT
    }

    pub fn has_waves(&self) -> bool {
        self.variation > EXACT / NEGLIGIBLE
    }

    /// The scaled error that the arithmetic of a solver and the digits of its file explain.
    pub fn precision(&self) -> f64 {
        let cap = if self.has_waves() { SLIGHT * self.variation } else { f64::INFINITY };
        SINGLE_PRECISION.min(cap) + self.rounding(self.finest())
    }

    /// The scaled error that is never held against a solver.
    pub fn tolerance(&self) -> f64 {
        self.precision() + TOLERATED * self.variation
    }

    /// A generous estimate of the reference's mean scaled error.
    pub fn reference_bar(&self) -> f64 {
        self.reference_error.as_ref().map_or(0.0, |errors| self.size(&errors.l1) / self.length())
            + self.unsettled
    }

    pub fn is_unsettled(&self) -> bool {
        self.unsettled > NEGLIGIBLE * self.variation
    }

    /// The most that reflections from open ends add to the mean error of a stretch.
    pub fn reflected(&self, [from, to]: [f64; 2]) -> f64 {
        let share = |[start, end]: [f64; 2]| (end.min(to) - start.max(from)).max(0.0) / (to - from);
        self.reflections.iter().map(|found| share(found.stretch) * found.size).sum()
    }
}
