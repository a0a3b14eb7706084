//! What a shock sends back when it leaves through an open end. With a copied ghost cell, which is
//! what most solvers have, that is the same on every mesh, and no fault of the scheme.

use super::constants::{NEGLIGIBLE, REFLECTED, SLIGHT};
use crate::Boundary;
use crate::case::Case;
use crate::profile::{difference, dot};
use crate::reference::{Ray, Reference};
use drmood_oracle::{State, WaveKind};

/// A stretch that may hold a reflection of this scaled size.
pub(super) struct Reflection {
    pub stretch: [f64; 2],
    pub size: f64,
}

pub(super) struct OpenEnds<'a> {
    pub case: &'a Case,
    pub reference: &'a Reference,
    /// The scaled size of a change of state.
    pub size: &'a dyn Fn(&[f64]) -> f64,
    pub variation: f64,
    pub fastest: f64,
    /// How far ahead of its exact place a smeared wave reaches.
    pub smear: f64,
    pub has_jumps: bool,
}

impl OpenEnds<'_> {
    /// What has come back from an end, 0 or 1, for this long into this state.
    fn reflection(
        &self,
        end: usize,
        state: &[f64],
        duration: f64,
        size: f64,
    ) -> Option<Reflection> {
        let (exit, inward) = (self.case.domain[end], [1.0, -1.0][end]);
        let speeds = self.case.model().characteristic_speeds(state).ok()?;
        let back = speeds.iter().map(|speed| inward * speed).fold(0.0, f64::max);
        let head = exit + inward * (back * duration + 2.0 * self.smear);
        (back > 0.0 && self.case.ends.0[end].is(Boundary::Open))
            .then(|| Reflection { stretch: [exit.min(head), exit.max(head)], size })
    }

    fn of_listed(&self, ray: &Ray) -> Option<Reflection> {
        let ([start, end], [x, _], wave) = (self.case.domain, ray.edges(self.case.time), &ray.wave);
        let side = match wave.kind {
            WaveKind::Shock if x <= start => 0,
            WaveKind::Shock if x >= end => 1,
            _ => return None,
        };
        let since = ((x - self.case.domain[side]) / wave.speeds[0]).min(self.case.time);
        let size = REFLECTED * (self.size)(&difference(&wave.right, &wave.left));
        self.reflection(side, &[wave.right, wave.left][side], since, size)
    }

    /// Whether characteristics close half the gap between them, after which they may well meet.
    fn steepens(&self) -> bool {
        let case = self.case;
        let speeds = |state: &State| case.model().characteristic_speeds(state).ok();
        case.initial.samples(case.domain).windows(2).any(|pair| {
            let closing =
                speeds(&pair[0].1).zip(speeds(&pair[1].1)).map(|(a, b)| difference(&a, &b));
            closing.is_none_or(|rates| {
                rates.iter().any(|rate| rate.abs() * case.time > 0.5 * (pair[1].0 - pair[0].0))
            })
        })
    }

    /// Whether the totals differ from what the first states at the ends would have let through.
    fn has_lost_a_wave(&self) -> bool {
        let (case, [start, end]) = (self.case, self.case.domain);
        let outflow = case.system.flux_difference(&case.domain.map(|x| case.initial.at(x)));
        let (first, last) = (case.initial.mean(case.domain), self.reference.average(start, end));
        let excess = State::from_fn(last.len(), |i| {
            last[i] - first[i] + outflow[i] * case.time / (end - start)
        });
        let is_driven = |weights: &[f64]| {
            let acts_on = |row: usize| case.sources.as_ref().is_some_and(|own| own.acts_on(row));
            (0..weights.len()).any(|i| weights[i] != 0.0 && acts_on(i))
        };
        case.system.laws.iter().filter(|law| !is_driven(&law.weights)).any(|law| {
            let along = dot(&law.weights, &excess) / dot(&law.weights, &law.weights);
            (self.size)(&law.weights.map(|weight| weight * along)) > NEGLIGIBLE * self.variation
        })
    }

    /// Where the reference lists no waves, a reflection is taken to be a slight share of its variation.
    fn of_unlisted(&self) -> Vec<Reflection> {
        let case = self.case;
        let differs =
            |a: &State, b: &State| (self.size)(&difference(a, b)) > NEGLIGIBLE * self.variation;
        let has_changed =
            case.domain.map(|x| differs(&self.reference.point(x), &case.undisturbed(x)));
        // A pulse can have left altogether, by either end.
        let may_be_either = self.has_lost_a_wave() && has_changed == [false; 2];
        let from_end = |end: usize| {
            let (exit, inward) = (case.domain[end], [1.0, -1.0][end]);
            let after = |time: f64| {
                case.initial
                    .at((exit + inward * self.fastest * time).clamp(case.domain[0], case.domain[1]))
            };
            let times = (0..64).map(|n| case.time * f64::from(n) / 64.0);
            let arrival =
                times.take_while(|&time| !differs(&after(time), &after(0.0))).last().unwrap_or(0.0);
            self.reflection(
                end,
                &self.reference.point(exit),
                case.time - arrival,
                SLIGHT * self.variation,
            )
        };
        (0..2).filter(|&end| has_changed[end] || may_be_either).filter_map(from_end).collect()
    }

    pub fn reflections(&self) -> Vec<Reflection> {
        if !self.case.ends.0.iter().any(|end| end.is(Boundary::Open)) || self.reference.is_steady()
        {
            Vec::new()
        } else if self.reference.is_exact() {
            self.reference.rays().iter().filter_map(|ray| self.of_listed(ray)).collect()
        } else if self.has_jumps || self.steepens() {
            self.of_unlisted()
        } else {
            Vec::new()
        }
    }
}
