//! The tests that send a cell to the first-order scheme.

use crate::Detector;
use crate::convexity::Segment;
use crate::grid::block::BLOCK;
use crate::grid::field::Field;
use crate::grid::window::{HALO, Window};
use crate::physics::Physics;
use crate::real::{Lanes, Vector, each, in_lanes};
use crate::scales::Scales;
use std::ops::Range;

/// The paper's two tolerances of the discrete maximum principle. The first is absolute there, and
/// relative to the variable's scale here.
const DMP_TOLERANCES: [f64; 2] = [1e-8, 1e-7];
/// Keeps round-off in a constant state from being a locally significant jump.
const LSJ_FLOOR: f64 = 1e-12;

/// A rough place is a fan if converging characteristics carry less than this share of its jump.
const COMPRESSIVE_SHARE: f64 = 0.1;

/// How many cells to each side of an edge a jump is taken to span: a rough one, and below it a smeared
/// shock.
pub(crate) const ROUGH_WIDTH: isize = 3;
const SHOCK_WIDTH: isize = 6;

/// A detector with everything that it needs for one block.
pub(crate) struct Detection<'a, const N: usize> {
    pub detector: Detector,
    pub scales: &'a Scales<N>,
    /// The variable that the paper's detectors watch.
    pub variable: usize,
    /// How far the predictor's stencil reaches, at least 1.
    pub radius: usize,
    /// At first order a shock is smeared until it is smooth, so steep places are marked too.
    pub marks_steep: bool,
    /// Under a source a smooth flow can follow a steep bed, whose own changes then do not count.
    pub is_driven: bool,
}

impl<const N: usize> Detection<'_, N> {
    /// How many cells before and after a marked one join its region: enough that no polynomial
    /// outside the region sees the cell that holds a shock.
    pub fn padding(&self) -> [usize; 2] {
        match self.detector {
            // A roughness mark stands for the edge after its cell, so it is already a cell away from a
            // shock.
            Detector::Roughness => [self.radius - 1, self.radius],
            _ => [self.radius + 1; 2],
        }
    }

    /// The marks, counted from the cell that holds a shock, that give it a region.
    pub fn marks_of_a_shock(&self) -> Range<isize> {
        if self.detector == Detector::Roughness { -2..2 } else { 0..1 }
    }

    /// Unmarks the rough places where characteristics part and the candidate has no new extremum.
    /// Those are the corners of fans, which first order would smear and keep rough. A cell that
    /// `is_settled` is passed over.
    pub fn spare_fans(
        &self,
        system: &dyn Physics<N>,
        old: &Field<N>,
        candidate: &mut Field<N>,
        is_settled: &dyn Fn(usize) -> bool,
    ) {
        let Scales { weights, negligible, speed, .. } = self.scales;
        candidate.retain_marks(|candidate, cell| {
            // A mark stands for the edge after its cell, so the left end of the domain has none. The
            // right end must have none either, or a mirrored problem would differ.
            if cell + 1 == old.cells && !old.is_periodic() {
                return false;
            } else if is_settled(cell) {
                return true;
            }
            let cells = [-1, 0, 1, 2].map(|offset| old.extended(system, cell as isize + offset).0);
            // Wide enough to see both sides of a shock, a part of which may look like a fan.
            let [left, right] =
                [-2, 3].map(|offset| old.extended(system, cell as isize + offset).0.0);
            let sizes = system.roe_waves(left, right).jumps.map(|jump| Vector(jump).size(weights));
            let (before, after) = (system.speeds(left), system.speeds(right));
            let parts =
                |k: usize| after[k] - before[k] > f64::EPSILON * speed && !system.is_degenerate(k);
            let converging = (0..N).filter(|&k| !parts(k));
            let compression: f64 = converging.map(|k| sizes[k]).sum();
            let overshoots = |middle: usize| {
                let new = candidate.extended(system, (cell + middle) as isize - 1).0;
                let excess = each!(i in N => {
                    let [a, b, c] = each!(j in 3 => cells[middle + j - 1].0[i]);
                    new.0[i] - new.0[i].max(a.min(b).min(c)).min(a.max(b).max(c))
                });
                !(Vector(excess).size(weights) <= *negligible)
            };
            !(compression < COMPRESSIVE_SHARE * sizes.iter().sum::<f64>())
                || overshoots(1)
                || overshoots(2)
                || self.may_be_composite(system, old, cell, ROUGH_WIDTH)
        });
    }

    /// Marks the steep places of waves that may be composite, however smooth they look. Left to the
    /// dispersion of a high-order scheme, such a wave can settle into a forbidden shock some cells wide.
    ///
    /// An edge is steep above the data's range over the root of the number of cells. Under refinement
    /// smooth data fall below that, and any shock rises above it.
    pub fn mark_steep_composites(
        &self,
        system: &dyn Physics<N>,
        old: &Field<N>,
        candidate: &mut Field<N>,
        is_settled: &dyn Fn(usize) -> bool,
    ) {
        let steep = self.scales.range() / (old.cells as f64).sqrt();
        for cell in old.edges_above(steep, &self.scales.weights) {
            if !candidate.is_marked(cell)
                && !is_settled(cell)
                && self.may_be_composite(system, old, cell, SHOCK_WIDTH)
            {
                candidate.mark(cell);
            }
        }
    }

    /// Whether the wave across the edge after a cell, or across so many cells to each side, may be more
    /// than one shock or one fan. The sweep knows the speeds in the cells alone.
    pub fn may_be_composite(
        &self,
        system: &dyn Physics<N>,
        old: &Field<N>,
        cell: usize,
        reach: isize,
    ) -> bool {
        !system.lax_suffices()
            && [1, reach].into_iter().any(|reach| {
                let ends =
                    [1 - reach, reach].map(|offset| old.extended(system, cell as isize + offset).0);
                let Some(line) = Segment::new(system, &self.scales.grain(), ends) else {
                    return false;
                };
                let (range, waves) = (line.speeds(), system.roe_waves(ends[0].0, ends[1].0));
                let sizes = waves.jumps.map(|jump| Vector(jump).size(&self.scales.weights));
                let is_minor = |k: usize| sizes[k] < COMPRESSIVE_SHARE * sizes.iter().sum::<f64>();
                (0..N).any(|k| range.is_composite(k) && !system.is_degenerate(k) && !is_minor(k))
            })
    }

    /// Whether the third difference across the next edge exceeds half the largest first one. On
    /// smooth data their ratio falls with the square of the cell size.
    #[inline(always)]
    fn rough<L: Lanes>(&self, cells: [Vector<L, N>; 5]) -> u64 {
        let third = third_difference(cells, &self.scales.weights);
        let mut marks = third.constant(self.scales.negligible).less_bits(third);
        if marks != 0 {
            let [a, b, c] =
                each!(i in 3 => (cells[i + 2] - cells[i + 1]).size(&self.scales.weights));
            marks &= (a.larger(b).larger(c) * 0.5).less_bits(third);
        }
        if self.marks_steep {
            let weights = if self.is_driven { &self.scales.moving } else { &self.scales.weights };
            let [a, b, c] = each!(i in 3 => (cells[i + 2] - cells[i + 1]).size(weights));
            marks |= a.larger(c).larger(a.constant(self.scales.steep)).less_bits(b);
        }
        marks
    }

    #[inline(always)]
    fn breaks_maximum_principle<L: Lanes>(&self, cells: [L; 5], candidate: L) -> u64 {
        let (mut lowest, mut highest) = (cells[2], cells[2]);
        for &cell in &cells[2 - self.radius..=2 + self.radius] {
            (lowest, highest) = (lowest.smaller(cell), highest.larger(cell));
        }
        let floor = candidate.constant(DMP_TOLERANCES[0] / self.scales.weights[self.variable]);
        let slack = ((highest - lowest) * DMP_TOLERANCES[1]).larger(floor);
        candidate.less_bits(lowest - slack) | (highest + slack).less_bits(candidate)
    }

    #[inline(always)]
    fn significant_jump<L: Lanes>(&self, cells: [L; 5]) -> u64 {
        let outer = (cells[4] - cells[3]).abs().larger((cells[1] - cells[0]).abs());
        let floor = LSJ_FLOOR / self.scales.weights[self.variable];
        (outer + floor).less_bits((cells[3] - cells[1]).abs() * 0.5)
    }
}

in_lanes! {
    /// The marks of one block. `roughest` is its largest [`third_difference`].
    pub(crate) fn marks[const N: usize][N](
        zero if vectors,
        detection: &Detection<N>,
        old: &Window<N>,
        candidate: &[[f64; BLOCK]; N],
        roughest: f64,
        vectors: bool
    ) -> [u64; BLOCK / 64] {
        let Detection { detector, variable, marks_steep, scales, .. } = *detection;
        let mut marks = [0; BLOCK / 64];
        if detector == Detector::Roughness && !marks_steep && roughest <= scales.negligible {
            return marks;
        }
        for group in 0..BLOCK / L::WIDTH {
            let cell = group * L::WIDTH;
            let cells = each!(i in 5 => Vector::load(zero, old, HALO + cell + i - 2));
            let watched = each!(i in 5 => zero.load(&old[variable], HALO + cell + i - 2));
            marks[cell / 64] |= match detector {
                Detector::Roughness => detection.rough(cells),
                Detector::Dmp => {
                    detection.breaks_maximum_principle(watched, zero.load(&candidate[variable], cell))
                }
                Detector::Lsj => detection.significant_jump(watched),
            } << (cell % 64);
        }
        marks
    }
}

/// The size of the whole state's third difference across the edge after the middle cell.
#[inline(always)]
pub(crate) fn third_difference<L: Lanes, const N: usize>(
    cells: [Vector<L, N>; 5],
    weights: &[f64; N],
) -> L {
    ((cells[4] - cells[1]) - (cells[3] - cells[2]) * 3.0).size(weights)
}

in_lanes! {
    /// The largest one in a block.
    pub(crate) fn largest_third_difference[const N: usize][N](
        zero if vectors, old: &Window<N>, weights: &[f64; N], vectors: bool
    ) -> f64 {
        let mut roughest = zero;
        for group in 0..BLOCK / L::WIDTH {
            let cells = each!(i in 5 => Vector::load(zero, old, HALO + group * L::WIDTH + i - 2));
            roughest = third_difference(cells, weights).larger(roughest);
        }
        roughest.largest()
    }
}
