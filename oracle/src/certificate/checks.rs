//! What the certificate asks of each system, and the checks that are the same for all.

use crate::{Flaw, State, Wave, WaveKind};

/// The points of every Gauss rule in the certificate.
pub(super) const POINTS: usize = 8;

/// The largest relative defect in a certified solution. The solves reach about 1e-14; the margin
/// is for dropped waves of zero strength and for states close to a loss of hyperbolicity.
pub(super) const TOLERANCE: f64 = 1e-10;

/// The sizes against which a wave's defects are measured.
pub(super) struct Scale {
    pub speed: f64,
    pub sizes: State,
}

impl Scale {
    /// The relative size of a difference of states. NaN counts as infinite.
    pub fn measure(&self, difference: &State) -> f64 {
        (0..difference.len()).filter(|&i| difference[i] != 0.0).fold(0.0, |largest, i| {
            let size = difference[i].abs() / self.sizes[i];
            if size.is_nan() { f64::INFINITY } else { size.max(largest) }
        })
    }

    pub fn at_most(&self, slower: f64, faster: f64) -> bool {
        slower <= faster + TOLERANCE * self.speed
    }
}

/// What the certificate needs of a system.
pub(super) trait Checks {
    /// The eigenvalues in rising order, if the state is hyperbolic.
    fn speeds(&self, state: &State) -> Option<State>;

    /// The same on the side towards an `other` state, if the two sides of a state can differ.
    fn speeds_towards(&self, _state: &State, _other: &State) -> Option<State> {
        None
    }

    /// Whether the flux has no jump between the ends of a wave.
    fn is_continuous(&self, _wave: &Wave) -> bool {
        true
    }

    /// For two states, whose fastest waves have these `speeds`.
    fn scale(&self, states: [&State; 2], speeds: [f64; 2]) -> Scale;

    /// `σ (right - left)` less the integral of `A du` along the path.
    fn jump_residual(&self, left: &State, right: &State, speed: f64) -> State;

    /// Whether the jump conditions of a shock are those of its viscous profile, which is checked apart.
    fn leaves_to_a_profile(&self, _shock: &Wave) -> bool {
        false
    }

    /// Whether a shock that meets Lax's inequalities is known to break up all the same.
    fn has_slower_part(&self, _shock: &Wave, _scale: &Scale) -> bool {
        false
    }

    /// Whether a wave may stand to the right of the `earlier` ones.
    fn may_follow(&self, earlier: &[Wave], wave: &Wave, scale: &Scale) -> bool {
        earlier.last().is_none_or(|before| {
            before.family <= wave.family && scale.at_most(before.speeds[1], wave.speeds[0])
        })
    }

    /// Checks a wave, which has these `speeds` at its ends, and gives its defect.
    fn wave(
        &self,
        wave: &Wave,
        index: usize,
        speeds: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        self.by_rank(wave, index, speeds, scale)
    }

    /// The same, if its family has the same rank among the speeds all through it.
    fn by_rank(
        &self,
        wave: &Wave,
        index: usize,
        speeds: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        match wave.kind {
            WaveKind::Shock => self.shock(wave, index, speeds, scale),
            _ => self.curve(wave, index, speeds, scale),
        }
    }

    /// The same for a fan or a contact.
    fn curve(
        &self,
        wave: &Wave,
        index: usize,
        speeds: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw>;

    /// The same for a shock.
    fn shock(
        &self,
        shock: &Wave,
        wave: usize,
        [left, right]: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        let (k, speed) = (shock.family - 1, shock.speeds[0]);
        let has_a_path = !self.leaves_to_a_profile(shock);
        let on_the_path = || scale.measure(&self.jump_residual(&shock.left, &shock.right, speed));
        let defect = if has_a_path { on_the_path() } else { 0.0 };
        let residual = if defect == 0.0 { defect } else { defect / scale.speed };
        let slower_leave = left[..k].iter().all(|&other| scale.at_most(other, speed));
        let faster_leave = right[k + 1..].iter().all(|&other| scale.at_most(speed, other));
        if !(residual <= TOLERANCE) {
            Err(Flaw::JumpConditions { wave, residual })
        } else if !(scale.at_most(right[k], speed) && scale.at_most(speed, left[k])) {
            Err(Flaw::ExpansionShock { wave })
        } else if !(slower_leave && faster_leave) {
            Err(Flaw::Overcompressive { wave })
        } else if has_a_path && self.has_slower_part(shock, scale) {
            Err(Flaw::SlowerPart { wave })
        } else {
            Ok(residual)
        }
    }
}

pub(super) fn check_form(wave: &Wave, index: usize) -> Result<(), Flaw> {
    let problem = if !(1..=wave.left.len()).contains(&wave.family) {
        "a family that the system does not have"
    } else if !wave.speeds.iter().all(|speed| speed.is_finite()) {
        "a speed that is not finite"
    } else if wave.kind != WaveKind::Rarefaction && wave.speeds[0] != wave.speeds[1] {
        "two speeds, though it is a jump"
    } else {
        return Ok(());
    };
    Err(Flaw::Malformed { reason: format!("wave number {} has {problem}", index + 1) })
}
