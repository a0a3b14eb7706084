//! The certificate: a check of finished waves that shares no formula with the solves.

mod fan;
mod jump;
mod matrix;

use crate::{Model, State, Wave, WaveKind};
use matrix::Matrix;

/// The largest relative defect in a certified solution. The solves reach about 1e-14; the margin
/// is for dropped waves of zero strength and for states close to a loss of hyperbolicity.
const TOLERANCE: f64 = 1e-10;

/// The evidence that a list of waves solves a Riemann problem.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The largest defect in a jump condition, a fan or a join, relative to the states' size.
    pub residual: f64,
}

/// Why a list of waves is not a solution. `wave` is an index into the list; messages count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Flaw {
    #[error("{reason}")]
    Malformed { reason: String },
    #[error("the state {state:?} is not hyperbolic")]
    NotHyperbolic { wave: Option<usize>, state: State },
    #[error("the states before and after wave number {} do not join", .wave + 1)]
    Disconnected { wave: usize },
    #[error("wave number {} is not to the right of the one before it", .wave + 1)]
    OutOfOrder { wave: usize },
    #[error("wave number {} misses the jump conditions by {residual:e}", .wave + 1)]
    JumpConditions { wave: usize, residual: f64 },
    #[error("characteristics leave the shock that is wave number {}", .wave + 1)]
    ExpansionShock { wave: usize },
    #[error("characteristics of another family enter both sides of wave number {}", .wave + 1)]
    Overcompressive { wave: usize },
    #[error("wave number {} misses its integral curve or its edge speeds by {residual:e}", .wave + 1)]
    OffIntegralCurve { wave: usize, residual: f64 },
    #[error("the speed does not rise through the fan that is wave number {}", .wave + 1)]
    FallingSpeed { wave: usize },
}

/// The sizes against which a wave's defects are measured, each layer by its own depth.
struct Scale {
    speed: f64,
    depths: [f64; 2],
}

impl Scale {
    fn new(states: [&State; 2], speeds: [&State; 2]) -> Self {
        let speed = speeds.iter().flat_map(|all| all.iter()).fold(0.0, |a: f64, b| a.max(b.abs()));
        let depth = |i: usize| states[0][i].max(states[1][i]).max(f64::MIN_POSITIVE);
        Self { speed, depths: [depth(0), depth(states[0].len() - 2)] }
    }

    /// The relative size of a difference of states. NaN counts as infinite.
    fn measure(&self, difference: &State) -> f64 {
        (0..difference.len()).filter(|&i| difference[i] != 0.0).fold(0.0, |largest, i| {
            let size = difference[i].abs() / self.depths[i / 2] / [1.0, self.speed][i % 2];
            if size.is_nan() { f64::INFINITY } else { size.max(largest) }
        })
    }

    fn at_most(&self, slower: f64, faster: f64) -> bool {
        slower <= faster + TOLERANCE * self.speed
    }
}

impl Model {
    /// Checks that `waves` solve the Riemann problem between `left` and `right`, to 1e-10.
    ///
    /// The waves must join up in order, and every state must be hyperbolic. Shocks must meet the
    /// jump conditions, by quadrature along the path, and Lax's inequalities. Fans must follow
    /// their integral curves with rising speed.
    pub fn certify(
        &self,
        left: &[f64],
        right: &[f64],
        waves: &[Wave],
    ) -> Result<Certificate, Flaw> {
        let matrix = Matrix(self.0);
        let examine = |state: &[f64], wave| {
            let state = self.checked(state)?;
            Ok((state, matrix.speeds(&state).ok_or(Flaw::NotHyperbolic { wave, state })?))
        };
        let join = |(a, a_speeds): (State, State), (b, b_speeds): (State, State), wave| {
            let gap = Scale::new([&a, &b], [&a_speeds, &b_speeds]).measure(&a.plus(-1.0, &b));
            if gap <= TOLERANCE { Ok(gap) } else { Err(Flaw::Disconnected { wave }) }
        };
        let mut reached = examine(left, None)?;
        let mut residual: f64 = 0.0;
        for (index, wave) in waves.iter().enumerate() {
            let mut start = reached;
            if wave.left != reached.0 {
                start = examine(&wave.left, Some(index))?;
                residual = residual.max(join(reached, start, index)?);
            }
            reached = examine(&wave.right, Some(index))?;
            check_form(wave, index)?;
            let speeds = [&start.1, &reached.1];
            let scale = Scale::new([&wave.left, &wave.right], speeds);
            residual = residual.max(match wave.kind {
                WaveKind::Shock => jump::check(&matrix, wave, index, speeds, &scale)?,
                WaveKind::Rarefaction => fan::check(&matrix, wave, index, speeds, &scale)?,
            });
            if let Some(before) = waves[..index].last()
                && !(before.family <= wave.family
                    && scale.at_most(before.speeds[1], wave.speeds[0]))
            {
                return Err(Flaw::OutOfOrder { wave: index });
            }
        }
        if *reached.0 != *right {
            let last = waves.len().saturating_sub(1);
            residual = residual.max(join(reached, examine(right, None)?, last)?);
        }
        Ok(Certificate { residual })
    }

    /// `σ (right - left)` less the integral of `A du` along the path: zero for a true jump.
    pub fn jump_residual(&self, left: &[f64], right: &[f64], speed: f64) -> Result<State, Flaw> {
        Ok(jump::residual(&Matrix(self.0), &self.checked(left)?, &self.checked(right)?, speed))
    }

    fn checked(&self, state: &[f64]) -> Result<State, Flaw> {
        self.state(state).map_err(|refusal| Flaw::Malformed { reason: refusal.to_string() })
    }
}

fn check_form(wave: &Wave, index: usize) -> Result<(), Flaw> {
    let problem = if !(1..=wave.left.len()).contains(&wave.family) {
        "a family that the system does not have"
    } else if !wave.speeds.iter().all(|speed| speed.is_finite()) {
        "a speed that is not finite"
    } else if wave.kind == WaveKind::Shock && wave.speeds[0] != wave.speeds[1] {
        "two speeds, though it is a shock"
    } else {
        return Ok(());
    };
    Err(Flaw::Malformed { reason: format!("wave number {} has {problem}", index + 1) })
}
