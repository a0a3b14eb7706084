//! A channel from its inlet to its outlet, and what its source does to the discharge and the head on the way.
//!
//! With `S` the source of the wet area `A` and `T` that of the discharge, a steady flow has `Q' = S` and
//! `head' = (T - u S) / (g A)`. Neither needs a derivative of the bed or of the width.

use super::conditions::{SAMPLES, refuse};
use super::section::{Regime, Section, Water};
use crate::case::{Case, Initial};
use crate::curve::Curve;
use crate::error::Error;
use crate::source::Sources;
use drmood_oracle::State;
use drmood_oracle::numerics::gauss;
use std::sync::Arc;

/// A change of the bed or the width across a jump of the data is a step above this share of its size.
const LEAST_STEP: f64 = 1e-6;
/// Evaluations of the source for one flow. They take some seconds, and a usual flow needs a hundredth.
pub(super) const MOST_WORK: usize = 20_000_000;

#[derive(Debug)]
pub(super) struct Course {
    pub water: Water,
    /// 1 if the water flows to the right, and -1 otherwise.
    pub way: f64,
    /// It gives the bed and the width.
    pub ground: Initial,
    sources: Option<Arc<Sources>>,
    /// What has been added to the discharge since the inlet.
    rain: Option<Curve>,
    /// Even places from the inlet on. A step is two at one place.
    nodes: Vec<(f64, State)>,
}

impl Course {
    pub fn new(case: &Case, water: Water, inlet: usize) -> Result<Self, Error> {
        let ([start, end], scales, way) = (case.domain, case.scales().0, [1.0, -1.0][inlet]);
        let is_step = |(x, sides): &(f64, [State; 2])| {
            let jumps = |i: usize| {
                (sides[1][i] - sides[0][i]).abs()
                    > LEAST_STEP * scales[if water.has_width { i } else { 0 }]
            };
            start < *x && *x < end && (2..sides[0].len()).any(jumps)
        };
        let steps = Vec::from_iter(case.jumps().into_iter().filter(is_step));
        let places = (0..=SAMPLES).map(|i| start + (end - start) * i as f64 / SAMPLES as f64);
        let places =
            places.filter(|x| steps.iter().all(|(at, _)| (x - at).abs() > 1e-8 * (end - start)));
        let mut nodes = Vec::from_iter(places.map(|x| (x, case.initial.at(x))));
        for (x, sides) in steps {
            let at = nodes.partition_point(|node| node.0 < x);
            nodes.splice(at..at, sides.map(|side| (x, side)));
        }
        if inlet == 1 {
            nodes.reverse();
        }
        let mut rain = None;
        if let Some(sources) = &case.sources {
            let data = case.spread(64);
            let moves_the_ground =
                |(x, u): &(f64, State)| sources.at(u, *x, 0.0)[2..].iter().any(|&own| own != 0.0);
            if sources.uses_time()
                || sources.uses_unknown(0, 0)
                || sources.uses_unknown(0, 1)
                || data.iter().any(moves_the_ground)
            {
                return refuse(
                    "the source must not vary in time or move the bed, and the water that it adds must not depend on the flow",
                );
            }
            let falling = |x: f64, _| way * sources.at(&case.initial.at(x), x, 0.0)[0];
            let size = data
                .iter()
                .map(|(x, _)| falling(*x, 0.0).abs() * (end - start))
                .fold(0.0, f64::max);
            let places = nodes.iter().step_by(16).chain(nodes.last()).map(|node| node.0).skip(1);
            let curve =
                Curve::trace(&falling, [nodes[0].0, 0.0], places, (size, &mut MOST_WORK.clone()));
            rain = Some(curve.map_or_else(|| refuse("the rain has no finite sum"), Ok)?);
        }
        Ok(Self {
            water,
            way,
            ground: case.initial.clone(),
            sources: case.sources.clone(),
            rain,
            nodes,
        })
    }

    pub fn has_source(&self) -> bool {
        self.sources.is_some()
    }

    /// What the rain adds to the discharge between the inlet and `x`.
    pub fn gathered(&self, x: f64) -> f64 {
        self.rain.as_ref().map_or(0.0, |rain| rain.at(x))
    }

    /// The same by the outlet.
    pub fn all_rain(&self) -> f64 {
        self.rain.as_ref().map_or(0.0, Curve::end)
    }

    /// The ground at the inlet, or for `end` 1 at the outlet.
    pub fn at_the_end(&self, end: usize) -> &State {
        &self.nodes[end * (self.nodes.len() - 1)].1
    }

    /// The section at `x` of a flow with this `inflow`.
    pub fn section(&self, inflow: f64, x: f64) -> Section {
        self.water.section(&self.ground.at(x), inflow + self.gathered(x))
    }

    /// The state at `x` of a flow with this `inflow` and regime.
    pub fn state(&self, inflow: f64, x: f64, regime: Regime) -> State {
        let (mut state, discharge) = (self.ground.at(x), inflow + self.gathered(x));
        let depth = self.water.section(&state, discharge).depth(regime);
        [state[0], state[1]] = [depth * self.water.width(&state), self.way * discharge];
        state
    }

    /// The derivative of the head by `x`.
    fn slope(&self, inflow: f64, x: f64, regime: Regime) -> f64 {
        let Some(sources) = &self.sources else { return 0.0 };
        let u = self.state(inflow, x, regime);
        let source = sources.at(&u, x, 0.0);
        (source[1] - u[1] / u[0] * source[0]) / (self.water.g * u[0])
    }

    /// The head over a `span`, at whose start the flow has this regime. There is none if the work runs out.
    pub fn traced(
        &self,
        inflow: f64,
        regime: Regime,
        [from, to]: [f64; 2],
        work: &mut usize,
    ) -> Option<Curve> {
        let slope = |x: f64, head: f64| self.slope(inflow, x, Regime { head, ..regime });
        let size = (regime.head - self.section(inflow, from).bed).abs();
        let places = (self.has_source() && from != to).then_some(to);
        Curve::trace(&slope, [from, regime.head], places.into_iter(), (size, work))
    }

    /// Places from the inlet on, with every crest among them. At a crest a flow can turn critical, since its
    /// least head there is higher than a critical flow has from nearby.
    pub fn sections(&self, inflow: f64) -> Vec<(f64, Section)> {
        let critical = Regime { head: f64::NEG_INFINITY, is_fast: false };
        let rise = |(from, a): (f64, Section), (to, b): (f64, Section)| {
            let nodes = gauss::rule(3, [from, to]).filter(|_| self.has_source());
            b.least_head()
                - a.least_head()
                - nodes.map(|(x, weight)| weight * self.slope(inflow, x, critical)).sum::<f64>()
        };
        let of_node =
            |(x, state): &(f64, State)| (*x, self.water.section(state, inflow + self.gathered(*x)));
        let mut all = Vec::from_iter(self.nodes.iter().map(of_node));
        let rises = Vec::from_iter(all.windows(2).map(|pair| rise(pair[0], pair[1])));
        let site = |x: f64| (x, self.section(inflow, x));
        for at in (1..rises.len()).rev() {
            let (before, after) = (rises[at - 1], rises[at]);
            let [mut low, middle, mut high] = [at - 1, at, at + 1].map(|index| self.nodes[index].0);
            if before < 0.0 || after > 0.0 || before == after || low == middle || middle == high {
                continue;
            }
            for _ in 0..100 {
                let [a, b] = [1.0, 2.0].map(|thirds| low + (high - low) * thirds / 3.0);
                if rise(site(a), site(b)) > 0.0 { low = a } else { high = b }
            }
            let crest = 0.5 * (low + high);
            let index = all.partition_point(|(x, _)| self.way * (crest - x) > 0.0);
            if all.get(index).is_some_and(|(x, _)| *x != crest) && index > 0 {
                all.insert(index, site(crest));
            }
        }
        all
    }
}
