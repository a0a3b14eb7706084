//! A stream through a channel. Only a source, a step or a jump changes its head.
//!
//! A sweep upstream finds the slow flow that the outlet and each crest allow. A sweep downstream then
//! turns fast at a crest that is critical, and jumps where the slow flow has the greater momentum flux.

use super::conditions::{Holding, SAME, refuse};
use super::course::{Course, MOST_WORK};
use super::section::{Regime, Section};
use crate::case::Case;
use crate::curve::Curve;
use crate::error::Error;
use drmood_oracle::numerics::root::boundary;
use drmood_oracle::{Equations, State};
use std::cell::Cell;
use std::sync::Arc;

/// A bed with many crests has many steady flows. So many are listed.
const MOST_STREAMS: usize = 8;

/// The flow between two neighbouring places.
#[derive(Clone, Debug)]
struct Reach {
    is_fast: bool,
    head: Arc<Curve>,
}

impl Reach {
    fn at(&self, x: f64) -> Regime {
        Regime { head: self.head.at(x), is_fast: self.is_fast }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Stream {
    course: Arc<Course>,
    inflow: f64,
    /// From the inlet on, each with the place where it starts.
    reaches: Vec<(f64, Reach)>,
    pub jumps: Vec<f64>,
}

impl Stream {
    pub fn at(&self, x: f64) -> State {
        let way = self.course.way;
        let reach = self
            .reaches
            .partition_point(|(start, _)| way * (x - start) > 0.0 || (way > 0.0 && x == *start));
        self.course.state(self.inflow, x, self.reaches[reach.max(1) - 1].1.at(x))
    }

    pub fn regime(&self) -> &'static str {
        match [false, true]
            .map(|is_fast| self.reaches.iter().any(|(_, reach)| reach.is_fast == is_fast))
        {
            [true, true] => "transcritical",
            [true, false] => "subcritical",
            _ => "supercritical",
        }
    }

    fn add(&mut self, start: f64, reach: Reach) {
        let is_same = |(_, last): &(f64, Reach)| {
            !self.course.has_source() && last.at(start) == reach.at(start)
        };
        if !self.reaches.last().is_some_and(is_same) {
            self.reaches.push((start, reach));
        }
    }
}

/// The slow flow at a place.
struct Backwater {
    regime: Regime,
    is_critical: bool,
    /// From here to the place before.
    upstream: Option<Reach>,
}

/// The places of a channel at one inflow.
struct Sweep<'a> {
    channel: &'a Channel<'a>,
    inflow: f64,
    sections: Vec<(f64, Section)>,
    slow: Vec<Backwater>,
}

impl<'a> Sweep<'a> {
    /// With the slow flow that leaves at this depth, or at the critical one.
    fn new(channel: &'a Channel, inflow: f64, outlet: f64) -> Self {
        let mut own =
            Self { channel, inflow, sections: channel.course.sections(inflow), slow: Vec::new() };
        let at_least = |section: Section, depth: f64| {
            let regime = Regime { is_fast: false, ..section.regime(depth.max(section.critical())) };
            Backwater { regime, is_critical: depth <= section.critical(), upstream: None }
        };
        let last = own.sections.len() - 1;
        let mut slow = vec![at_least(own.sections[last].1, outlet)];
        for node in (0..last).rev() {
            let after = &mut slow[last - 1 - node];
            let (reach, carried) = own.carried(after.regime, node + 1, node).unzip();
            after.upstream = reach;
            let free = |regime| Backwater { regime, is_critical: false, upstream: None };
            slow.push(carried.flatten().map_or_else(|| at_least(own.sections[node].1, 0.0), free));
        }
        slow.reverse();
        own.slow = slow;
        own
    }

    /// The flow on the way to a neighbouring place, and its regime there if it gets there without a jump.
    fn carried(&self, regime: Regime, from: usize, to: usize) -> Option<(Reach, Option<Regime>)> {
        let (Channel { case, course, work, .. }, (x, here), (next, there)) =
            (self.channel, self.sections[from], self.sections[to]);
        let mut left = work.get();
        let head = course.traced(self.inflow, regime, [x, next], &mut left);
        work.set(if head.is_some() { left } else { 0 });
        let reach = Reach { is_fast: regime.is_fast, head: head?.into() };
        if x != next || !matches!(case.model().equations(), Equations::ShallowWaterWithBed { .. }) {
            let head = reach.head.end();
            let passes = head - there.bed
                >= (1.5 - 1e-14) * there.critical() - f64::EPSILON * there.bed.abs();
            return Some((reach, passes.then_some(Regime { head, ..regime })));
        }
        // A critical state must lie on the side that its regime says.
        let depth = here.depth(regime) * if regime.is_fast { 1.0 - 1e-14 } else { 1.0 + 1e-14 };
        let state = case.model().across_step(&[depth, here.q, here.bed], there.bed).ok();
        Some((
            reach,
            state.map(|state| Regime { is_fast: regime.is_fast, ..there.regime(state[0]) }),
        ))
    }

    /// The depth of the slow flow at the inlet.
    fn headwater(&self) -> f64 {
        self.sections[0].1.depth(self.slow[0].regime)
    }

    /// Adds each way in which a `stream` can go on from a place where it has this regime. With each comes whether it leaves fast.
    fn follow(
        &self,
        mut stream: Stream,
        first: usize,
        mut regime: Regime,
        all: &mut Vec<(Stream, bool)>,
    ) -> Option<()> {
        let (slow, last, course) = (&self.slow, self.sections.len() - 1, &self.channel.course);
        for node in first..last {
            let ((x, here), (next, there), ahead) =
                (self.sections[node], self.sections[node + 1], &slow[node + 1]);
            let is_crest = slow[node].is_critical && !regime.is_fast;
            regime.is_fast |= is_crest;
            if !regime.is_fast {
                stream.add(x, ahead.upstream.clone()?);
                regime = ahead.regime;
                continue;
            }
            let (reach, carried) = self.carried(regime, node, node + 1)?;
            stream.add(x, reach.clone());
            let was_leading =
                is_crest || slow[node].is_critical || here.sweeps(regime, slow[node].regime);
            if was_leading
                && !ahead.is_critical
                && carried.is_none_or(|fast| !there.sweeps(fast, ahead.regime))
                && all.len() < MOST_STREAMS
            {
                let (mut jumped, behind) = (stream.clone(), ahead.upstream.clone()?);
                let place = boundary(x, next, |at| {
                    course.section(self.inflow, at).sweeps(reach.at(at), behind.at(at))
                });
                jumped.add(place, behind);
                jumped.jumps.push(place);
                self.follow(jumped, node + 1, ahead.regime, all);
            }
            regime = carried?;
        }
        // A held depth does not apply to an outflow that has been fast from the start.
        let [depth, outflow] = self.channel.outlet;
        let leaves = !regime.is_fast
            || slow[last].is_critical
            || self.sections[last].1.sweeps(regime, slow[last].regime);
        (leaves || outflow > depth * (course.water.g * depth).sqrt())
            .then(|| all.push((stream, regime.is_fast)))
    }
}

/// A case's channel, for any inflow.
pub(super) struct Channel<'a> {
    case: &'a Case,
    course: Arc<Course>,
    /// The initial depth at the outlet, and the discharge outwards for a unit of width.
    outlet: [f64; 2],
    /// What is left of the evaluations of the source. It is 0 once an integral has failed.
    work: Cell<usize>,
}

impl<'a> Channel<'a> {
    pub fn new(case: &'a Case, course: Course) -> Self {
        let state = course.at_the_end(1);
        let outlet = [state[0], course.way * state[1]].map(|own| own / course.water.width(state));
        Self { case, course: course.into(), outlet, work: MOST_WORK.into() }
    }

    /// The depth at which an open outlet passes a discharge. The waves that enter there keep `u - 2c`.
    fn open_depth(&self, discharge: f64) -> f64 {
        let (water, [depth, outflow]) = (self.course.water, self.outlet);
        let (g, q) = (water.g, discharge / water.width(self.course.at_the_end(1)));
        let invariant = |h: f64, q: f64| q / h - 2.0 * (g * h).sqrt();
        boundary(0.0, depth + q * q / g / depth / depth + (q * q / g).cbrt(), |h| {
            invariant(h, q) > invariant(depth, outflow)
        })
        .max(0.0)
    }

    /// The streams between an inlet and an outlet that hold these values, with discharges that are positive.
    /// If `is_strict`, each value that is held must be met.
    pub fn streams(
        &self,
        [inlet, outlet]: [Holding; 2],
        is_strict: bool,
    ) -> Result<Vec<Stream>, Error> {
        let (course, rain) = (&self.course, self.course.all_rain());
        let (g, width) = (course.water.g, course.water.width(course.at_the_end(0)));
        let tail = |inflow: f64| {
            outlet.depth.unwrap_or_else(|| {
                if self.outlet[0] > 0.0 { self.open_depth(inflow + rain) } else { 0.0 }
            })
        };
        let headwater = |inflow: f64, tail: f64| Sweep::new(self, inflow, tail).headwater();
        let (inflow, tail) = match (
            inlet.discharge.or(outlet.discharge.map(|q| q - rain)),
            inlet.depth,
        ) {
            (Some(q), Some(depth)) if inlet.discharge.is_none() && outlet.depth.is_none() => {
                let fall =
                    course.water.bed(course.at_the_end(0)) - course.water.bed(course.at_the_end(1));
                let deepest = 2.0 * (depth + fall.abs() + (q / width / depth).powi(2) / g);
                (q, boundary(0.0, deepest, |tail| headwater(q, tail) < depth))
            }
            (Some(q), _) if inlet.discharge.is_some() => (q, tail(q)),
            (None, Some(depth)) => {
                let q = boundary(0.0, width * depth * (g * depth).sqrt(), |q| {
                    headwater(q, tail(q)) < depth
                });
                (q, tail(q))
            }
            _ => {
                return refuse(
                    "the data are not steady, so the end where water enters must hold a discharge or a depth",
                );
            }
        };
        if !(inflow >= 0.0 && inflow + rain > 0.0) {
            return refuse(
                "no water flows between these ends, and the data are not a lake at rest",
            );
        }
        let sweep = Sweep::new(self, inflow, tail);
        if let Some((x, _)) =
            sweep.sections.iter().find(|(x, _)| inflow + course.gathered(*x) < 0.0)
        {
            return refuse(format!("the stream has dried up by x = {x:.4}"));
        }
        let held = inlet.depth.filter(|&depth| depth > 0.0);
        let fast =
            held.map(|depth| sweep.sections[0].1.regime(depth)).filter(|regime| regime.is_fast);
        let (stream, mut all) = (
            Stream { course: course.clone(), inflow, reaches: Vec::new(), jumps: Vec::new() },
            Vec::new(),
        );
        sweep.follow(stream, 0, fast.unwrap_or(sweep.slow[0].regime), &mut all);
        let (found, is_free) = (sweep.headwater(), sweep.slow[sweep.slow.len() - 1].is_critical);
        match (inlet.depth, all.first()) {
            _ if self.work.get() == 0 => {
                refuse("the source is too stiff, or not finite, to be integrated along the channel")
            }
            (_, None) => {
                refuse("the water backs up to the inlet, which then cannot hold its fast state")
            }
            (Some(depth), _) if fast.is_none() && (found - depth).abs() > SAME * depth => {
                refuse(format!("the flow has the depth {found} at the inlet, which holds {depth}"))
            }
            (_, Some((_, false)))
                if is_strict && outlet.depth.or(outlet.discharge).is_none() && !is_free =>
            {
                refuse("the outflow is subcritical, so that end must hold a depth")
            }
            _ => Ok(all.into_iter().map(|(stream, _)| stream).collect()),
        }
    }
}
