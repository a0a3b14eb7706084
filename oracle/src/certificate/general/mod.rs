//! The checks for any system. They work in its own unknowns, with nalgebra's decompositions.

mod curve;
mod examiner;
mod interface;
mod isolated;
mod jump;
mod liu;
pub(crate) mod profile;

use crate::Flaw;
use crate::certificate::checks::{Checks, Scale};
use crate::{State, Wave, WaveKind};
pub(crate) use examiner::Examiner;
use examiner::{eigenvalues, eigenvalues_on};
pub(crate) use isolated::Isolated;

impl Checks for Examiner {
    fn speeds(&self, state: &State) -> Option<State> {
        eigenvalues(self.system, state)
    }

    fn speeds_towards(&self, state: &State, other: &State) -> Option<State> {
        let piece = self.system.piece_towards(state, other, &self.whole)?;
        eigenvalues_on(self.system, &Some(piece), state)
    }

    fn is_continuous(&self, wave: &Wave) -> bool {
        self.system.check_continuity(&wave.left, &wave.right).is_ok()
    }

    fn scale(&self, states: [&State; 2], speeds: [f64; 2]) -> Scale {
        let [a, b] =
            [0, 1].map(|side| self.system.local_sizes(states[side], speeds[side], &self.whole));
        // Every speed can be zero on both sides of a sonic shock.
        let share = states.map(|u| self.system.share(u, &self.whole));
        let speed = speeds[0].max(speeds[1]).max(self.fastest * share[0].max(share[1]));
        Scale { speed, sizes: State::from_fn(a.len(), |i| a[i].max(b[i])) }
    }

    fn jump_residual(&self, left: &State, right: &State, speed: f64) -> State {
        right.plus(-1.0, left).times(speed).plus(-1.0, &jump::integral(self.system, [left, right]))
    }

    fn leaves_to_a_profile(&self, shock: &Wave) -> bool {
        self.system.has_viscous_shocks(&shock.left, &self.whole)
    }

    fn has_slower_part(&self, shock: &Wave, scale: &Scale) -> bool {
        liu::has_slower_part(self, shock, scale)
    }

    fn may_follow(&self, earlier: &[Wave], wave: &Wave, scale: &Scale) -> bool {
        let is_clear = |before: &Wave| scale.at_most(before.speeds[1], wave.speeds[0]);
        earlier.iter().all(|before| is_clear(before) || isolated::may_overlap(self, [before, wave]))
            && interface::goes_on(self.system, earlier, wave)
    }

    fn wave(
        &self,
        wave: &Wave,
        index: usize,
        speeds: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        let isolated = Isolated::new(self.system, wave, &self.whole);
        let steady = || interface::check(self, wave, index);
        let by_rank = || match &isolated {
            // A rotation moves unknowns on its way that are the same at its ends.
            Some(isolated) => isolated.check(self, wave, index, scale).or_else(|flaw| {
                let whole = (wave.kind == WaveKind::Contact)
                    .then(|| self.curve(wave, index, speeds, scale));
                whole.and_then(Result::ok).ok_or(flaw)
            }),
            None => self.by_rank(wave, index, speeds, scale),
        };
        match (wave.kind == WaveKind::Contact).then(steady).flatten() {
            Some(Ok(residual)) => Ok(residual),
            Some(Err(flaw @ Flaw::ThroughCritical { .. })) => Err(flaw),
            _ => by_rank(),
        }
    }

    fn curve(
        &self,
        wave: &Wave,
        index: usize,
        speeds: [&State; 2],
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        curve::check(self, wave, index, speeds, scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, scalar, typed};

    fn speeds(product: &str) -> Option<State> {
        eigenvalues(typed("a, b, c", "0, 0, 0", product, ""), &[1.0; 3].into())
    }

    #[test]
    fn eigenvalues_keep_their_digits_in_any_units() {
        let found = speeds("20, 3e12, 0; 3e-12, 20, 4e-20; 0, 4e20, 20").unwrap();
        assert_near(&found, &[15.0, 20.0, 25.0], 1e-13);
        assert_eq!(*speeds("7, 0, 0; 0, 7, 0; 0, 0, 7").unwrap(), [7.0; 3]);
        assert!(speeds("1, 0, 0; 0, 1, 0; 0, 0, sqrt(-a)").is_none());
    }

    #[test]
    fn a_part_of_a_shock_may_be_slower_by_the_tolerance() {
        // The flux rises above its chord by `bump`, at u = 0.
        let has_slower_part = |sign: f64, bump: f64| {
            let ends = [State::from([3.0 * sign]), State::from([-3.0 * sign])];
            let system = scalar(&format!("5*u + {:e}*(1 - u^2/9)", sign * bump));
            let scale = Scale { speed: 5.0, sizes: [3.0].into() };
            Examiner::new(system, &ends)
                .has_slower_part(&Wave::shock(1, 5.0, ends[0], ends[1]), &scale)
        };
        for sign in [1.0, -1.0] {
            assert_eq!(
                [-1.0, 1.4e-9, 1.6e-9].map(|bump| has_slower_part(sign, bump)),
                [false, false, true]
            );
        }
    }
}
