//! Fits a strong shock of the slowest or the fastest family to its Hugoniot curve.
//!
//! Roe's eigenvectors are those of the whole jump, and the weak waves behind such a shock really
//! travel along those of the state there. The difference leaves Roe's shock off its curve. Each cell
//! that it leaves then sheds a wave, which can be larger than the one before, until the shock is lost.

use super::State;
use super::fluctuation::path_product;
use super::front::{Front, ROUND_OFF_WAVE, Shock, place_jump};
use super::gauge::signal;
use crate::real::{Dual, Vector};
use crate::system::{System, Waves};
use nalgebra::{SMatrix, SVector};
use std::array::from_fn;

/// Below this size, relative to the state ahead, Roe's split is good enough.
const STRONG: f64 = 0.1;
/// A relative change that is small enough to be linear, and large enough to have digits.
const PROBE: f64 = 1e-7;
/// Newton's method doubles the digits, so after a step this small the shock is exact to round-off.
const LAST_STEP: f64 = 1e-8;
/// Two or three are usual.
const MOST_STEPS: usize = 8;

/// A jump that is mostly one strong wave of an outer family. All its other waves lie behind that one.
pub(super) struct OuterWave<'a, S, const N: usize> {
    system: &'a S,
    ends: [State<N>; 2],
    pub family: usize,
    /// The side of the other waves: 0 for left, 1 for right.
    behind: usize,
    /// Roe's guess.
    speed: f64,
    /// The fastest speed ahead, and one over each unknown's scale there.
    units: (f64, [f64; N]),
    /// The family's left eigenvector behind the wave, which is blind to the other waves. Its product
    /// with the [`rise`](Self::rise) is 1.
    amplitude: [f64; N],
}

impl<'a, S: System<N>, const N: usize> OuterWave<'a, S, N> {
    /// The wave, if Roe's `waves` between `ends` have one that is strong, compressive and not alone.
    pub fn find(system: &'a S, ends: [State<N>; 2], waves: &Waves<f64, N>) -> Option<Self> {
        [(0, 1), (N - 1, 0)].into_iter().find_map(|(family, behind): (usize, usize)| {
            let (ahead, wave) = (ends[1 - behind], Vector(waves.jumps[family]));
            let fastest = signal(system, ahead).abs();
            let weights = system.scales(ahead.0, fastest).map(f64::recip);
            let others = (ends[1] - ends[0] - wave).size(&weights);
            let [left, right] = ends.map(|end| move || system.speeds(end.0)[family]);
            let dominates = others > ROUND_OFF_WAVE && wave.size(&weights) > others.max(STRONG);
            if !(dominates && left() > right()) {
                return None;
            }
            let (speed, units) = (waves.speeds[family], (fastest, weights));
            let mut found =
                Self { system, ends, family, behind, speed, units, amplitude: [0.0; N] };
            found.amplitude = found.left_eigenvector();
            Some(found)
        })
    }

    /// From the state ahead to the one behind.
    fn rise(&self) -> State<N> {
        self.ends[self.behind] - self.ends[1 - self.behind]
    }

    fn left_eigenvector(&self) -> [f64; N] {
        let (state, rise, weights) = (self.ends[self.behind], self.rise(), self.units.1);
        let signs: [f64; N] = from_fn(|i| weights[i].copysign(rise.0[i]));
        let row: [f64; N] = from_fn(|i| {
            let mut probed = state;
            probed.0[i] += PROBE / weights[i];
            let wave = Vector(self.system.roe_waves(state.0, probed.0).jumps[self.family]);
            wave.dot(&signs) / (probed.0[i] - state.0[i])
        });
        let norm = rise.dot(&row);
        row.map(|entry| entry / norm)
    }

    /// The shock that meets the jump conditions, and differs from the whole jump by other waves only.
    ///
    /// A Newton step holds both changes. Its amplitude is that of the speed, and the rest is that of
    /// the state behind.
    pub fn shock(&self) -> Option<Shock<N>> {
        let (fastest, weights) = self.units;
        let parts = |step: State<N>| {
            let amplitude = step.dot(&self.amplitude);
            (step - self.rise() * amplitude, amplitude * fastest)
        };
        let (mut ends, mut speed) = (self.ends, self.speed);
        for _ in 0..MOST_STEPS {
            let columns: [Vector<Dual<f64>, N>; N] = from_fn(|j| {
                let unit = Vector(from_fn(|i| f64::from(i == j) / weights[i]));
                self.imbalance(ends, speed, parts(unit))
            });
            let entry = |i: usize, j: usize| columns[j].0[i] * (weights[i] / fastest);
            let inverse = SMatrix::<f64, N, N>::from_fn(|i, j| entry(i, j).slope).try_inverse()?;
            let step = inverse * SVector::<f64, N>::from_fn(|i, _| -entry(i, 0).value);
            let (state_step, speed_step) = parts(Vector(from_fn(|i| step[i] / weights[i])));
            ends[self.behind] = ends[self.behind] + state_step;
            speed += speed_step;
            if step.abs().sum() < LAST_STEP {
                let valid = signal(self.system, ends[self.behind]).is_finite();
                return valid.then_some(Shock { left: ends[0], right: ends[1], speed });
            }
        }
        None
    }

    /// What the jump conditions leave over, and its derivative along a change of the state behind
    /// and of the speed.
    fn imbalance(
        &self,
        ends: [State<N>; 2],
        speed: f64,
        (state_change, speed_change): (State<N>, f64),
    ) -> Vector<Dual<f64>, N> {
        let [left, right] = [0, 1].map(|side| {
            let change = if side == self.behind { state_change } else { State::ZERO };
            Vector(from_fn(|i| Dual { value: ends[side].0[i], slope: change.0[i] }))
        });
        Vector(self.system.flux(right.0)) - Vector(self.system.flux(left.0))
            + path_product(self.system, left, right)
            - (right - left).times(Dual { value: speed, slope: speed_change })
    }

    /// Places the shock by its amplitude. What is left of the cell's average is then made of the
    /// other waves, and does not come back at the shock.
    pub fn front(&self, shock: Shock<N>, average: State<N>) -> Option<Front<N>> {
        let [left, average, right] =
            [shock.left, average, shock.right].map(|state| state.dot(&self.amplitude));
        let retreats = (shock.speed > 0.0) == (self.behind == 1);
        let place = place_jump(left, average, right)?;
        Some(Front { shock, place, retreat: retreats.then_some(self.behind) })
    }
}
