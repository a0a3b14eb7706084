//! Newton's method for the wave strengths with which the two halves of a solution meet.

use super::flow::{Barrier, Flow, Obstacle};
use super::wave_curve::{FamilyWave, Part};
use nalgebra::{SMatrix, SVector};
use std::cell::Cell;

/// A mismatch that is round-off, in logarithms of depth and the frame's unit of speed.
pub(super) const EXACT: f64 = 2e-15;
/// A mismatch at which an iteration that stops gaining has reached the curves' own error.
const CLOSE: f64 = 1e-11;

/// An iteration that runs into barriers this often is creeping up to one, at great cost.
const MOST_BLOCKED: usize = 8;

/// The strengths of the near outer wave, the near inner, the far outer and the far inner; then
/// the skews of free outer shocks, near and far; then the length of a [`Crossing`]'s fan. An
/// unknown that the [`Shape`] does not use stays zero, as does its equation.
pub(super) type Strengths = SVector<f64, 7>;

/// A third-family shock whose Hugoniot branch is followed from its left state. Near the edge of
/// the hyperbolic region, that can be another branch than the one from its right state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Crossing {
    Shock,
    FanThenShock,
}

/// How the unknowns are turned into waves.
#[derive(Clone, Copy, Default)]
pub(super) struct Shape {
    /// For each side, whether its outer wave is a shock with both depth ratios as unknowns.
    pub free: [bool; 2],
    pub crossing: Option<Crossing>,
}

#[derive(Clone, Copy)]
pub(super) struct Trial {
    pub strengths: Strengths,
    /// In the order of [`Strengths`]. The far ones are mirror images, unless crossing.
    pub waves: [FamilyWave; 4],
    mismatch: Strengths,
}

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub r: f64,
    /// The near datum and the mirror image of the far one.
    pub data: [Flow; 2],
    pub shape: Shape,
    /// How many more trials may be made, which bounds the time on every input.
    pub budget: &'a Cell<usize>,
}

impl Problem<'_> {
    pub fn stalled(&self) -> Obstacle {
        self.data[0].blocked(Barrier::Numerical, 1)
    }

    /// A trial's elementary waves from near to far.
    pub fn parts(&self, Trial { waves, .. }: &Trial) -> Vec<Part> {
        let mirrored = |wave: &FamilyWave| wave.parts().rev().map(|part| part.mirrored());
        let mut parts: Vec<_> = waves[0].parts().chain(waves[1].parts()).collect();
        match self.shape.crossing {
            Some(_) => parts.extend(waves[3].parts()),
            None => parts.extend(mirrored(&waves[3])),
        }
        parts.extend(mirrored(&waves[2]));
        parts
    }

    /// Builds the waves. Those of `known` whose unknowns are the same are not built again.
    fn trial(&self, strengths: Strengths, known: Option<&Trial>) -> Result<Trial, Obstacle> {
        if self.budget.get() == 0 || !(strengths.amax() < 100.0) {
            return Err(self.stalled());
        }
        self.budget.set(self.budget.get() - 1);
        let kept = |wave: usize, unknowns: &[usize]| {
            let same =
                |known: &&Trial| unknowns.iter().all(|&i| known.strengths[i] == strengths[i]);
            known.filter(same).map(|known| Ok(known.waves[wave]))
        };
        let outer = |side: usize| {
            let (datum, strength) = (self.data[side], strengths[2 * side]);
            kept(2 * side, &[2 * side, 4 + side]).unwrap_or_else(|| match self.shape.free[side] {
                true => FamilyWave::free_shock(self.r, datum, strength, strengths[4 + side]),
                false => FamilyWave::new(self.r, datum, 1, strength),
            })
        };
        let inner = |side: usize, from: Flow| {
            kept(2 * side + 1, &[2 * side, 2 * side + 1, 4 + side])
                .unwrap_or_else(|| FamilyWave::new(self.r, from, 2, strengths[2 * side + 1]))
        };
        let (first, last) = (outer(0)?, outer(1).map_err(Obstacle::mirrored)?);
        let second = inner(0, first.end)?;
        let (third, near, far) = if self.shape.crossing.is_some() {
            let third =
                FamilyWave::fan_then_shock(self.r, second.end, 3, strengths[6], strengths[3])?;
            (third, third.end, last.end)
        } else {
            let third = inner(1, last.end).map_err(Obstacle::mirrored)?;
            (third, second.end, third.end)
        };
        let [upper, lower] = [0, 1].map(|i| (near.depths[i] / far.depths[i]).ln());
        let [u1, u2] = [0, 1].map(|i| near.velocities[i] + far.velocities[i]);
        let attached = if self.is_used(6) { third.defect } else { 0.0 };
        let mismatch = [upper, lower, u1, u2, first.defect, last.defect, attached].into();
        Ok(Trial { strengths, waves: [first, second, last, third], mismatch })
    }

    pub fn is_used(&self, unknown: usize) -> bool {
        match unknown {
            4 | 5 => self.shape.free[unknown - 4],
            6 => self.shape.crossing == Some(Crossing::FanThenShock),
            _ => true,
        }
    }

    fn jacobian(&self, trial: &Trial) -> Result<SMatrix<f64, 7, 7>, Obstacle> {
        let mut jacobian = SMatrix::<f64, 7, 7>::identity();
        for column in (0..7).filter(|&column| self.is_used(column)) {
            let difference = |step: f64| {
                let mut moved = trial.strengths;
                moved[column] += step;
                Ok((self.trial(moved, Some(trial))?.mismatch - trial.mismatch) / step)
            };
            jacobian
                .set_column(column, &difference(1e-7).or_else(|_: Obstacle| difference(-1e-7))?);
        }
        Ok(jacobian)
    }

    /// Damped iteration down to a mismatch of `goal`.
    pub fn newton(
        &self,
        guess: Strengths,
        goal: f64,
        most_steps: usize,
    ) -> Result<Trial, Obstacle> {
        let mut trial = self.trial(guess, None)?;
        let mut obstacle = self.stalled();
        let (mut factors, mut blocked) = (None, 0);
        for _ in 0..most_steps {
            let size = trial.mismatch.amax();
            if size <= goal {
                return Ok(trial);
            }
            // This near, the last Jacobian still gains many digits a step.
            let lu = match factors {
                Some(lu) if size < 1e-8 => lu,
                _ => self.jacobian(&trial)?.lu(),
            };
            let Some(step) = lu.solve(&trial.mismatch) else { break };
            let mut damping = (1.0 / step.amax()).min(1.0);
            let better = (0..if size < CLOSE { 1 } else { 8 }).find_map(|_| {
                let next = self.trial(trial.strengths - damping * step, None);
                let next = next.map_err(|found| (obstacle, blocked) = (found, blocked + 1)).ok();
                // Progress is measured by the next correction, which no choice of units affects.
                let bound = (1.0 - 0.25 * damping) * step.norm();
                damping *= 0.4;
                next.filter(|next| lu.solve(&next.mismatch).is_some_and(|s| s.norm() < bound))
            });
            let Some(better) = better.filter(|_| blocked < MOST_BLOCKED) else { break };
            (trial, factors) = (better, Some(lu));
        }
        if trial.mismatch.amax() < CLOSE { Ok(trial) } else { Err(obstacle) }
    }
}
