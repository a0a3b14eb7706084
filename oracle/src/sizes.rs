//! The size of each unknown of any system, against which its errors are measured.
//!
//! Sizes change with the units as the unknowns do. A discharge that is zero still has a size: that
//! which a wave in the depth would give it.

use crate::General;
use crate::State;
use crate::formula::Survey;
use crate::general::Entries;
use crate::state::MOST_UNKNOWNS;
use crate::unknowns::Unknowns;

impl General {
    /// `A(u)`, row after row.
    pub(crate) fn entries(self, u: &State) -> Entries {
        let mut entries = [0.0; MOST_UNKNOWNS * MOST_UNKNOWNS];
        self.matrix(u, &mut entries[..u.len() * u.len()]);
        entries
    }

    /// The sizes at one state whose fastest wave has this `speed`, given that they are `least`.
    fn sizes_at(self, u: &State, speed: f64, least: &State) -> State {
        let (n, entries) = (u.len(), self.entries(u));
        let own = State::from_fn(n, |i| u[i].abs().max(least[i]));
        State::from_fn(n, |i| {
            let driven =
                (0..n).filter(|&j| j != i).map(|j| entries[i * n + j].abs() * own[j] / speed);
            let driven = driven.filter(|size| size.is_finite() && !self.positive().contains(&i));
            driven.fold(own[i], f64::max)
        })
    }

    /// The sizes over several states, each with its fastest speed.
    pub(crate) fn sizes(self, states: &[(State, f64)]) -> State {
        let (n, zero) = (states[0].0.len(), states[0].0.times(0.0));
        let largest = states.iter().fold(zero, |most, (u, speed)| {
            let own = self.sizes_at(u, *speed, &zero);
            State::from_fn(n, |i| most[i].max(own[i]))
        });
        (0..n).filter(|&i| largest[i] == 0.0).fold(largest, |sizes, i| {
            let watched = Unknowns::among(n, |j| sizes[j] != 0.0);
            let size = self.telling_size(&states[0], (&sizes, watched), i).unwrap_or(1.0);
            State::from_fn(n, |j| if j == i { size } else { sizes[j] })
        })
    }

    /// The same, raised to the size at which each unknown tells on the positive ones. A magnetic field
    /// that turns has such a component on the way, however small that is at both ends.
    pub(crate) fn sizes_in_a_rotation(self, states: &[(State, f64)]) -> State {
        let (sizes, positive) = (self.sizes(states), self.positive().iter().copied().collect());
        let raised = |i: usize| {
            let telling = self.telling_size(&states[0], (&sizes, positive), i);
            telling.filter(|_| !Unknowns::has(positive, i)).unwrap_or(0.0).max(sizes[i])
        };
        State::from_fn(sizes.len(), raised)
    }

    /// The size of an unknown that is zero and stays so, like a flat bed: that at which it would
    /// change the `watched` ones by their own `sizes`, if it ever would.
    fn telling_size(
        self,
        (u, speed): &(State, f64),
        (sizes, watched): (&State, Unknowns),
        i: usize,
    ) -> Option<f64> {
        let (n, before) = (u.len(), self.entries(u));
        let is_slight = |exponent: i32| {
            let size = 2_f64.powi(exponent);
            let moved = State::from_fn(n, |j| if j == i { size } else { u[j] });
            let after = self.entries(&moved);
            let effect = |j: usize| {
                let through_others =
                    (0..n).map(|k| (after[j * n + k] - before[j * n + k]).abs() * sizes[k]);
                through_others.sum::<f64>() + after[j * n + i].abs() * size
            };
            self.objection(&moved).is_none()
                && watched.iter().all(|j| effect(j) <= speed * sizes[j])
        };
        let (mut low, mut high) = (-128, 128);
        if is_slight(high) || !is_slight(low) {
            return None;
        }
        while high - low > 1 {
            let middle = (low + high) / 2;
            *(if is_slight(middle) { &mut low } else { &mut high }) = middle;
        }
        Some(2_f64.powi(low))
    }

    /// The sizes at one state of a problem that has the sizes `whole`. Where a depth or a pressure
    /// is small, so are the others.
    pub(crate) fn local_sizes(self, u: &State, speed: f64, whole: &State) -> State {
        self.sizes_at(u, speed, &whole.times(self.share(u, whole)))
    }

    /// The least share of its size that a positive unknown has.
    pub(crate) fn share(self, u: &State, whole: &State) -> f64 {
        self.positive().iter().map(|&i| u[i] / whole[i]).fold(1.0, f64::min)
    }

    /// Some states between two others. A flux that is not convex can be far steeper there than at either.
    pub(crate) fn between(self, left: &State, right: &State) -> impl Iterator<Item = State> {
        let parts = if left.len() == 1 || self.has_detail() { 32 } else { 4 };
        let Survey { cuts, kinks, .. } = self.survey(left, right);
        let sides = kinks.into_iter().flat_map(|kink| [kink[0] - 1e-12, kink[1] + 1e-12]);
        let even = (1..parts).map(move |part| f64::from(part) / f64::from(parts));
        let shares = even.chain(cuts).chain(sides.filter(|share| (0.0..1.0).contains(share)));
        shares.map(|share| left.times(1.0 - share).plus(share, right))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::water;

    #[test]
    fn a_discharge_of_zero_has_the_size_that_a_wave_in_the_depth_would_give_it() {
        let still = (State::from([4.0, 0.0]), 6.0);
        assert_eq!(*water(9.0).sizes(&[still]), [4.0, 24.0]);
        assert_eq!(*water(9.0).sizes(&[still, ([1.0, -50.0].into(), 53.0)]), [4.0, 50.0]);
    }

    #[test]
    fn thin_water_is_measured_by_its_own_depth() {
        let (thin, whole) = (State::from([0.25, 0.0]), State::from([4.0, 32.0]));
        assert_eq!(water(9.0).share(&thin, &whole), 1.0 / 16.0);
        assert_eq!(*water(9.0).local_sizes(&thin, 1.5, &whole), [0.25, 2.0]);
        assert_eq!(water(9.0).share(&[5.0, 0.0].into(), &whole), 1.0);
    }
}
