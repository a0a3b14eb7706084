//! Strong jumps, which Newton's method reaches by small changes of the data from a chain that is known.

use super::chain::Conditions;
use super::riemann::{COARSENESS, NEW_EFFORT, Riemann, SHARP_EFFORT};
use crate::real::Vector;
use crate::scheme::State;
use crate::system::System;
use std::array::from_fn;

/// A continuation whose steps are shorter than the first has stalled. It may still end from the second.
const SHORTEST_STEP: f64 = 1e-4;
const NEARLY_THERE: f64 = 0.9;
/// Where continuations start between the data, and whether they go straight.
const ROUTES: [(f64, bool); 6] =
    [(0.5, false), (0.5, true), (0.0, false), (1.0, false), (0.0, true), (1.0, true)];
/// The strengths of the shocks that they start from next, over that of the whole jump.
const STRENGTHS: [f64; 4] = [1.0, 1.25, 1.5, 2.0];

impl<S: System<N>, const N: usize> Riemann<'_, S, N> {
    /// Makes the chain by one route after another. A chain with no fan comes first.
    pub(super) fn by_continuation(
        &mut self,
        conditions: &Conditions<S, N>,
        data: [State<N>; 2],
    ) -> bool {
        let mut shocks = STRENGTHS.into_iter().flat_map(|strength| [(0, strength), (1, strength)]);
        ROUTES.into_iter().any(|route| {
            self.grow(conditions, route, data, SHARP_EFFORT).is_some() && self.is_sharp()
        }) || ROUTES
            .into_iter()
            .any(|route| self.grow(conditions, route, data, NEW_EFFORT).is_some())
            || shocks.any(|shock| self.grow_from_shock(conditions, shock, data).is_some())
    }

    /// The scales that a state's positive unknowns give.
    fn scales_at_rest(&self, state: State<N>) -> [f64; N] {
        let positive = self.system.positive_unknowns();
        let still = from_fn(|i| state.0[i] * f64::from(positive.contains(&i)));
        self.system.scales(still, self.scales.speed)
    }

    /// The state at this share of the way between two others. Unless the way `is_straight`, which
    /// keeps a pressure positive, a discharge changes evenly as its velocity, which keeps layers unsheared.
    fn between(&self, ends: [State<N>; 2], share: f64, is_straight: bool) -> State<N> {
        let positive = self.system.positive_unknowns();
        let straight = ends[1] + (ends[0] - ends[1]) * (1.0 - share);
        let [from, own, to] = [ends[0], straight, ends[1]].map(|state| self.scales_at_rest(state));
        Vector(from_fn(|i| {
            let even =
                own[i] * (ends[0].0[i] / from[i] * (1.0 - share) + ends[1].0[i] / to[i] * share);
            if is_straight || positive.contains(&i) || !even.is_finite() {
                straight.0[i]
            } else {
                even
            }
        }))
    }

    /// The chain that grows from the constant state at some `place` between the data.
    fn grow(
        &mut self,
        conditions: &Conditions<S, N>,
        (place, is_straight): (f64, bool),
        data: [State<N>; 2],
        effort: (usize, usize),
    ) -> Option<()> {
        let from = self.between(data, place, is_straight);
        let from = self.system.calmed(from.0).filter(|_| is_straight).map_or(from, Vector);
        self.start(conditions, from, &mut std::iter::empty())?;
        self.carry(conditions, ([from; 2], is_straight), data, effort)
    }

    /// The chain that grows from a shock of the outermost family on one `side`. The Hugoniot locus of
    /// a strong one may have a second branch, to which no weaker data lead.
    fn grow_from_shock(
        &mut self,
        conditions: &Conditions<S, N>,
        (side, strength): (usize, f64),
        data: [State<N>; 2],
    ) -> Option<()> {
        let (ahead, behind) = (data[side], data[1 - side]);
        // The guess is that it compresses every layer as much as the data compress any.
        let (positive, mut even) = (self.system.positive_unknowns(), behind);
        let ratio = positive.iter().map(|&i| behind.0[i] / ahead.0[i]).fold(0.0, f64::max);
        positive.iter().for_each(|&i| even.0[i] = ratio * ahead.0[i]);
        let [old, new] = [behind, even].map(|state| self.scales_at_rest(state));
        let guess = from_fn(|i| behind.0[i] * new[i] / old[i]);
        let guess = Vector(self.system.calmed(guess).unwrap_or(guess));
        let mut ends = data;
        ends[1 - side] = conditions.on_locus([ahead, guess], strength)?;
        let family = side * (self.system.used_unknowns() - 1);
        self.start(conditions, ends[0], &mut [(family, ends[1])].into_iter())?;
        self.relax(conditions, ends, 1.0, &mut { SHARP_EFFORT })?;
        self.carry(conditions, (ends, false), data, NEW_EFFORT)
    }

    /// Moves the ends of the chain `from` where they are to the data.
    fn carry(
        &mut self,
        conditions: &Conditions<S, N>,
        (from, is_straight): ([State<N>; 2], bool),
        data: [State<N>; 2],
        mut effort: (usize, usize),
    ) -> Option<()> {
        let (mut share, mut step) = (0.0, 1.0);
        // Short steps are a sign of the edge of the hyperbolic region, which a coarse fan oversteps.
        let coarseness = |step: f64| (100.0 * step).clamp(COARSENESS[0], COARSENESS[1]);
        while share < 1.0 {
            let [trial, kept] = &mut *self.chains;
            kept.clone_from(trial);
            let next = f64::min(share + step, 1.0);
            let ends = from_fn(|i| self.between([from[i], data[i]], next, is_straight));
            if self.relax(conditions, ends, coarseness(step), &mut effort).is_some() {
                (share, step) = (next, 1.5 * step);
            } else {
                self.chains.swap(0, 1);
                step = 0.4 * (next - share);
            }
            if step < SHORTEST_STEP {
                // The steps of a fan cannot reach that edge, as the fan can. They go the rest of the way straight.
                (share > NEARLY_THERE && effort.1 > 0).then_some(())?;
                self.chains[0].iter_mut().for_each(|link| link.is_exact = link.spread() <= 0.0);
                return self.relax(conditions, data, 1.0, &mut { SHARP_EFFORT });
            }
        }
        // A fan in coarse steps is better than none.
        let [trial, kept] = &mut *self.chains;
        kept.clone_from(trial);
        if self.relax(conditions, data, coarseness(step).min(1.0), &mut effort).is_none() {
            self.chains.swap(0, 1);
        }
        Some(())
    }
}
