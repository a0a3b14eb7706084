//! The steady flow of one layer over any bed, from the values that the ends hold.

mod lake;
mod stream;

use crate::Boundary;
use crate::case::{Case, Initial, cell_mean_over_a_bed, exact_mean};
use crate::error::Error;
use crate::profile::{Row, difference};
use drmood_oracle::Equations;
use std::sync::{Arc, OnceLock};
use stream::{Channel, Stream};

/// Data are compared with a steady flow at this many places, and are it if they agree to this share.
const SAMPLES: usize = 4096;
const SAME: f64 = 1e-7;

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
    scales: Row,
    /// How much a run still changes after the case's time, once that has been asked.
    pub(super) unsettled: Arc<OnceLock<f64>>,
}

/// The depth and the discharge that an end holds.
#[derive(Clone, Copy, Default)]
struct Holding {
    depth: Option<f64>,
    discharge: Option<f64>,
}

fn refuse<T>(reason: impl std::fmt::Display) -> Result<T, Error> {
    Err(Error::Input(format!("`reference: steady`: {reason}")))
}

fn places([start, end]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| start + (end - start) * (i as f64 + 0.5) / count as f64)
}

fn holding(case: &Case, side: usize) -> Result<Holding, Error> {
    let Some(held) = case.ends.0[side].held() else {
        return Ok(Holding {
            depth: None,
            discharge: case.ends.0[side].is(Boundary::Wall).then_some(0.0),
        });
    };
    let states = [1.0, 2.0].map(|depth| {
        let mut inner = case.at_the_ends()[side];
        inner[0] = depth;
        held.state(0.0, &inner)
    });
    let [depth, discharge] = [0, 1].map(|i| held.holds(i).then_some(states[0][i]));
    match held.is_constant() && discharge.is_none_or(|discharge| discharge == states[1][1]) {
        true => Ok(Holding { depth, discharge }),
        false => {
            refuse("an end must hold a depth, a surface or a discharge that is constant in time")
        }
    }
}

impl Steady {
    fn new(case: &Case, flow: Flow) -> Self {
        Self {
            flow,
            initial: case.initial.clone(),
            scales: case.scales().0,
            unsettled: Arc::default(),
        }
    }

    /// The initial data, if they are a lake over a bed that the ends leave at rest.
    pub fn at_rest(case: &Case) -> Option<Self> {
        case.system.bed()?;
        let held = [holding(case, 0).ok()?, holding(case, 1).ok()?];
        lake::stays(case, held).then(|| Self::new(case, Flow::Lake(Vec::new())))
    }

    /// Every steady flow that the ends allow, at least one. The first has each jump as far upstream as it can be.
    pub fn all(case: &Case) -> Result<Vec<Self>, Error> {
        let (Equations::ShallowWater { g } | Equations::ShallowWaterWithBed { g, .. }) =
            case.model().equations()
        else {
            return refuse(
                "steady flows are known for one layer of shallow water; give formulas in x for this system",
            );
        };
        let held = [holding(case, 0)?, holding(case, 1)?];
        let discharges: Vec<_> = held.iter().filter_map(|end| end.discharge).collect();
        let ends = case.at_the_ends();
        let levels = [0, 1].map(|side| held[side].depth.map(|depth| depth + ends[side][2]));
        let of_streams = |streams: Vec<Stream>| {
            streams
                .into_iter()
                .map(|stream| Self::new(case, Flow::Stream(stream)))
                .collect::<Vec<_>>()
        };
        if lake::stays(case, held) {
            return Ok(vec![Self::new(case, Flow::Lake(Vec::new()))]);
        }
        let inlet = match (&discharges[..], levels) {
            ([a, b], _) if a != b => {
                return refuse(format!("the ends hold different discharges, {a} and {b}"));
            }
            ([0.0, ..], _) => {
                return Ok(vec![Self::new(case, Flow::Lake(lake::pools(case, levels)?))]);
            }
            ([discharge, ..], _) => usize::from(*discharge < 0.0),
            ([], [Some(left), Some(right)]) if (left - right).abs() <= 1e-14 * left.abs() => {
                return Ok(vec![Self::new(case, Flow::Lake(lake::pools(case, levels)?))]);
            }
            ([], [Some(left), Some(right)]) => usize::from(right > left),
            ([], _) if ends[0][1] != 0.0 => usize::from(ends[0][1] < 0.0),
            ([], [left, _]) => usize::from(left.is_none()),
        };
        let (channel, way) = (Channel::new(case, g, inlet), [1.0, -1.0][inlet]);
        let own = [inlet, 1 - inlet].map(|side| Holding {
            depth: Some(ends[side][0]),
            discharge: Some(way * ends[inlet][1]),
        });
        let agrees = |side: usize| {
            let pairs = [held[side].depth, held[side].discharge].into_iter().zip(ends[side]);
            pairs
                .into_iter()
                .all(|(held, own)| held.is_none_or(|held| (held - own).abs() <= SAME * held.abs()))
        };
        // Data that are steady already need no end to hold them.
        let kept = of_streams(channel.streams(own, false).unwrap_or_default())
            .into_iter()
            .find(|steady| steady.is_initial(case));
        if let Some(steady) = kept.filter(|_| agrees(0) && agrees(1)) {
            return Ok(vec![steady]);
        }
        let held = [inlet, 1 - inlet]
            .map(|side| Holding { discharge: held[side].discharge.map(|q| way * q), ..held[side] });
        channel.streams(held, true).map(of_streams)
    }

    /// Whether the case starts from this flow.
    pub fn is_initial(&self, case: &Case) -> bool {
        places(case.domain, SAMPLES).all(|x| {
            let gap = difference(&self.point(x), &self.initial.at(x));
            (0..2).all(|i| gap[i].abs() <= SAME * self.scales[i])
        })
    }

    /// The places of its hydraulic jumps.
    pub fn jumps(&self) -> &[f64] {
        if let Flow::Stream(stream) = &self.flow { &stream.jumps } else { &[] }
    }

    pub fn describe(&self) -> String {
        let Flow::Stream(stream) = &self.flow else { return "the lake at rest".into() };
        let jumps: Vec<_> =
            self.jumps().iter().map(|x| format!(", with a jump at x = {x:.10}")).collect();
        format!("the exact steady flow, {}{}", stream.regime(), jumps.concat())
    }

    pub fn point(&self, x: f64) -> Row {
        let mut state = self.initial.at(x);
        match &self.flow {
            Flow::Stream(stream) => [state[0], state[1]] = stream.at(x, state[2]),
            Flow::Lake(pools) => {
                if let Some((_, level)) =
                    pools.iter().find(|([from, to], _)| (from..=to).contains(&&x))
                {
                    [state[0], state[1]] = [(level - state[2]).max(0.0), 0.0];
                }
            }
        }
        state
    }

    pub fn average(&self, from: f64, to: f64) -> Row {
        exact_mean(&|x| self.point(x), [from, to], &self.scales)
    }

    /// The average as a cell of a mesh holds it.
    pub fn of_cell(&self, cell: [f64; 2]) -> Row {
        cell_mean_over_a_bed(&|x| self.point(x), cell, &self.scales)
    }
}

/// The last point from `inside` towards `outside` at which `holds` is true.
fn bisected(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (inside + outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}
