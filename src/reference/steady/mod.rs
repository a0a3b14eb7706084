//! The steady flow of one layer over any bed and under any source, from the values that the ends hold.

mod conditions;
mod course;
mod lake;
mod section;
mod stream;

use super::solution::{Reference, TrueSolution};
use crate::case::{Case, Initial, MOST_WORK};
use crate::error::Error;
use crate::profile::Profile;
use crate::profile::difference;
use crate::quadrature::exact_mean;
use crate::simulation::solve_watched;
use crate::systems::Instance;
use crate::{Boundary, Settings};
use conditions::{Holding, SAME, SAMPLES, bed_of, holding, places, refuse};
use course::Course;
use drmood_oracle::{Equations, State};
use section::Water;
use std::sync::OnceLock;
use stream::{Channel, Stream};

/// The waves that are left in a flow on its way to steady are long, and so few cells show them.
const SETTLING_CELLS: usize = 100;
/// A finer mesh damps them less, so they may be this many times as high.
const SETTLING_MARGIN: f64 = 4.0;

#[derive(Clone, Debug)]
enum Flow {
    /// The initial data, but for these stretches, which have these levels.
    Lake(Vec<([f64; 2], f64)>),
    Stream(Stream),
}

#[derive(Clone, Debug)]
pub(crate) struct Steady {
    flow: Flow,
    initial: Initial,
    system: Instance,
    scales: State,
    /// How much a run still changes after the case's time, once that has been asked.
    unsettled: OnceLock<f64>,
}

impl Steady {
    fn new(case: &Case, flow: Flow) -> Self {
        Self {
            flow,
            initial: case.initial.clone(),
            system: case.system.clone(),
            scales: case.scales().0,
            unsettled: OnceLock::new(),
        }
    }

    /// The initial data, if they are a lake over a bed or a stream under a source, and the ends leave them so.
    pub fn of_the_data(case: &Case) -> Option<Self> {
        let water = Water::of(case)?;
        let held = [holding(case, water, 0).ok()?, holding(case, water, 1).ok()?];
        if matches!(case.model().equations(), Equations::ShallowWaterWithBed { .. })
            && lake::stays(case, held)
        {
            return Some(Self::new(case, Flow::Lake(Vec::new())));
        }
        case.sources.as_ref().filter(|_| !case.ends.are(Boundary::Periodic))?;
        Self::kept(case, water, held)
    }

    /// The stream that the data are, if they are one that the ends do not disturb.
    fn kept(case: &Case, water: Water, held: [Holding; 2]) -> Option<Self> {
        let ends = case.at_the_ends();
        let own = ends.map(|end| [end[0] / water.width(&end), end[1]]);
        let agrees = |side: usize| {
            let mut pairs = [held[side].depth, held[side].discharge].into_iter().zip(own[side]);
            pairs.all(|(held, own)| held.is_none_or(|held| (held - own).abs() <= SAME * held.abs()))
        };
        let inlet = usize::from(own[0][1] + own[1][1] < 0.0);
        let course = (agrees(0) && agrees(1) && own[1 - inlet][1] != 0.0)
            .then(|| Course::new(case, water, inlet))?
            .ok()?;
        let own = [inlet, 1 - inlet].map(|side| Holding {
            depth: Some(own[side][0]),
            discharge: Some(course.way * own[side][1]),
        });
        let streams = Channel::new(case, course).streams(own, false).ok()?;
        streams
            .into_iter()
            .map(|stream| Self::new(case, Flow::Stream(stream)))
            .find(|steady| steady.is_initial(case))
    }

    /// Every steady flow that the ends allow, at least one. The first has each jump as far upstream as it can be.
    pub fn all(case: &Case) -> Result<Vec<Self>, Error> {
        let Some(water) = Water::of(case) else {
            return refuse(
                "steady flows are known for one layer of shallow water; give formulas in x for this system",
            );
        };
        let held = [holding(case, water, 0)?, holding(case, water, 1)?];
        if !water.has_width && lake::stays(case, held) {
            return Ok(vec![Self::new(case, Flow::Lake(Vec::new()))]);
        }
        // Data that are steady already need no end to hold them.
        if let Some(steady) = Self::kept(case, water, held) {
            return Ok(vec![steady]);
        }
        let ends = case.at_the_ends();
        let levels =
            [0, 1].map(|side| held[side].depth.map(|depth| depth + water.bed(&ends[side])));
        let lake = || {
            let lake = Self::new(case, Flow::Lake(lake::pools(case, levels)?));
            let rests = |x: f64| {
                case.sources.as_ref().is_none_or(|own| {
                    !own.uses_time() && own.at(&lake.point(x), x, 0.0).largest() == 0.0
                })
            };
            if places(case.domain, SAMPLES).all(rests) {
                Ok(vec![lake.clone()])
            } else {
                refuse("the source does not let the water rest")
            }
        };
        let course = Course::new(case, water, 0)?;
        let rain = course.all_rain();
        let inlet = match (held.map(|end| end.discharge), levels) {
            ([Some(a), Some(b)], _) if (a + rain - b).abs() > SAME * rain.abs() => {
                let less =
                    if rain == 0.0 { String::new() } else { format!(", and the rain adds {rain}") };
                return refuse(format!("the ends hold different discharges, {a} and {b}{less}"));
            }
            ([Some(0.0), _] | [_, Some(0.0)], _) if rain == 0.0 && !water.has_width => {
                return lake();
            }
            ([Some(discharge), _], _) => usize::from(discharge < 0.0),
            ([_, Some(discharge)], _) => usize::from(discharge <= 0.0),
            (_, [Some(left), Some(right)])
                if (left - right).abs() <= 1e-14 * left.abs() && !water.has_width =>
            {
                return lake();
            }
            (_, [Some(left), Some(right)]) => usize::from(right > left),
            _ if ends[0][1] != 0.0 => usize::from(ends[0][1] < 0.0),
            (_, [left, _]) => usize::from(left.is_none()),
        };
        let course = if inlet == 0 { course } else { Course::new(case, water, inlet)? };
        let held = [inlet, 1 - inlet].map(|side| Holding {
            discharge: held[side].discharge.map(|q| course.way * q),
            ..held[side]
        });
        let streams = Channel::new(case, course).streams(held, true)?;
        Ok(streams.into_iter().map(|stream| Self::new(case, Flow::Stream(stream))).collect())
    }

    /// Whether the case starts from this flow.
    fn is_initial(&self, case: &Case) -> bool {
        places(case.domain, SAMPLES).all(|x| {
            let gap = difference(&self.point(x), &self.initial.at(x));
            (0..2).all(|i| gap[i].abs() <= SAME * self.scales[i])
        })
    }

    /// The places of its hydraulic jumps.
    fn jumps(&self) -> &[f64] {
        if let Flow::Stream(stream) = &self.flow { &stream.jumps } else { &[] }
    }
}

impl TrueSolution for Steady {
    fn is_steady(&self) -> bool {
        true
    }

    fn has_unlisted_shocks(&self) -> bool {
        !self.jumps().is_empty()
    }

    fn standing_jumps(&self) -> Option<usize> {
        Some(self.jumps().len())
    }

    fn choices(&self, case: &Case) -> Vec<Reference> {
        let all = case.reference.as_ref().and_then(|_| Self::all(case).ok());
        all.into_iter().flatten().map(Reference::from).collect()
    }

    /// It is what a coarse run of our own changes by in as long again.
    fn unsettled(&self, case: &Case) -> f64 {
        let change = || {
            let (longer, settings) =
                (Case { time: 2.0 * case.time, ..case.clone() }, Settings::default());
            (!self.is_initial(case)
                && longer.check_work(SETTLING_CELLS, settings.cfl, 0.01 * MOST_WORK).is_ok())
            .then_some(())?;
            let (times, mut frames) =
                ([1.0, 1.03, 1.1].map(|factor| factor * case.time), Vec::new());
            let mut keep = |_, frame| {
                frames.push(frame);
                Ok(())
            };
            let (last, _) =
                solve_watched(&longer, settings, SETTLING_CELLS, (&times, &mut keep), &|_| ())
                    .ok()?;
            let scales = case.scales().0;
            let distance = |frame: &Profile| {
                let gaps =
                    (0..SETTLING_CELLS).map(|cell| difference(frame.state(cell), last.state(cell)));
                gaps.map(|gap| (gap[0].abs() / scales[0]).max(gap[1].abs() / scales[1]))
                    .sum::<f64>()
            };
            Some(
                SETTLING_MARGIN * frames.iter().map(distance).fold(0.0, f64::max)
                    / SETTLING_CELLS as f64,
            )
        };
        *self.unsettled.get_or_init(|| change().unwrap_or(0.0))
    }

    fn describe(&self) -> String {
        let Flow::Stream(stream) = &self.flow else { return "the lake at rest".into() };
        let jumps: Vec<_> =
            self.jumps().iter().map(|x| format!(", with a jump at x = {x:.10}")).collect();
        format!("the exact steady flow, {}{}", stream.regime(), jumps.concat())
    }

    fn point(&self, x: f64) -> State {
        let pools = match &self.flow {
            Flow::Stream(stream) => return stream.at(x),
            Flow::Lake(pools) => pools,
        };
        let mut state = self.initial.at(x);
        if let Some((_, level)) = pools.iter().find(|([from, to], _)| (from..=to).contains(&&x)) {
            [state[0], state[1]] = [(level - bed_of(&state)).max(0.0), 0.0];
        }
        state
    }

    fn average(&self, from: f64, to: f64) -> State {
        exact_mean(&|x| self.point(x), [from, to], &self.scales)
    }

    fn of_cell(&self, cell: [f64; 2]) -> State {
        (self.system.cell_mean)(&|x| self.point(x), cell, &self.scales)
    }
}
