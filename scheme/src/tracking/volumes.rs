//! A region with fronts: Godunov's scheme on volumes that are bounded by the fronts as they move, and
//! by the cell edges that are not near one.

use super::budget::VOLUME;
use super::front::{Front, in_cell, rebound};
use super::riemann::{MOST_WAVES, Motion, Riemann};
use crate::edge_flux::EdgeFlux;
use crate::fluctuation::first_order;
use crate::grid::field::{Field, reflect};
use crate::mood::region::{Ghost, Region};
use crate::physics::Physics;
use crate::scales::{ROUND_OFF, STANDS_OUT, Scales, signal};
use crate::{Fluctuation, State};

/// Bounds that are closer than this share of a cell have met.
const TOUCHING: f64 = 1e-13;

/// A cell edge, or a front.
#[derive(Clone, Copy)]
struct Bound<const N: usize> {
    cell: isize,
    place: f64,
    motion: Option<Motion>,
    flux: EdgeFlux<f64, N>,
    /// While loading, that it is left out. Later, that waves have just met here.
    is_flagged: bool,
}

impl<const N: usize> Bound<N> {
    fn new(cell: isize, place: f64, motion: Option<Motion>) -> Self {
        let flux = EdgeFlux { outgoing: State::ZERO, incoming: State::ZERO };
        Self { cell, place, motion, flux, is_flagged: false }
    }

    fn speed(&self) -> f64 {
        self.motion.map_or(0.0, |motion| motion.speed)
    }

    fn is_interface(&self) -> bool {
        self.motion.is_some_and(|motion| motion.is_interface())
    }

    /// How near to this front the edges are left out. Beside an interface that stands the bed may slope, and
    /// a lake would not stay at rest in volumes of several cells.
    fn reach(&self, margin: f64) -> f64 {
        if self.is_interface() && self.speed() == 0.0 { margin.min(1.0) } else { margin }
    }

    fn distance_to(&self, other: &Self) -> f64 {
        (other.cell - self.cell) as f64 + (other.place - self.place)
    }
}

#[derive(Clone, Copy)]
struct Volume<const N: usize> {
    state: State<N>,
    /// What it holds beyond its state times its width.
    correction: State<N>,
}

/// Its buffers are used again and again.
pub(crate) struct Volumes<const N: usize> {
    /// One more than the volumes.
    bounds: Vec<Bound<N>>,
    volumes: Vec<Volume<N>>,
    /// Twice the cells that a wave may cross in a step.
    margin: f64,
    /// The largest jump at an edge. A front that does not stand out from it is forgotten.
    ripple: f64,
}

impl<const N: usize> Volumes<N> {
    pub fn with_capacity(cells: usize) -> Self {
        let (bounds, volumes) =
            (Vec::with_capacity(cells + MOST_WAVES), Vec::with_capacity(cells + MOST_WAVES));
        Self { bounds, volumes, margin: 0.0, ripple: 0.0 }
    }

    fn width(&self, index: usize) -> f64 {
        self.bounds[index].distance_to(&self.bounds[index + 1])
    }

    /// Cuts a region of the `field` into volumes, for a step at this CFL number. Unless the region `is_plain`,
    /// only its interfaces stay fronts.
    pub fn load(
        &mut self,
        field: &Field<N>,
        fronts: &[Front<N>],
        (region, is_plain): (Region, bool),
        cfl: f64,
    ) {
        let Self { bounds, volumes, .. } = self;
        bounds.clear();
        volumes.clear();
        for place in region.start..region.end {
            let cell = field.source(place).0;
            let own = &fronts[in_cell(fronts, cell)];
            let state = own.first().map_or(field.state(cell), |front| front.sides[0]);
            let mut volume = Volume { state, correction: State::ZERO };
            bounds.push(Bound::new(place, 0.0, None));
            for front in own {
                volumes.push(Volume {
                    correction: volume.correction + front.corrections[0],
                    ..volume
                });
                let is_flagged =
                    front.motion.lifetime <= 0.0 || !(is_plain || front.motion.is_interface());
                bounds.push(Bound {
                    is_flagged,
                    ..Bound::new(place, front.place, Some(front.motion))
                });
                volume = Volume { state: front.sides[1], correction: front.corrections[1] };
            }
            volumes.push(volume);
        }
        bounds.push(Bound::new(region.end, 0.0, None));
        self.margin = 2.0 * cfl;
        let last = volumes.len();
        for is_forward in [true, false] {
            let mut front: Option<Bound<N>> = None;
            for index in (1..last).map(|count| if is_forward { count } else { last - count }) {
                let bound = &mut bounds[index];
                match bound.motion {
                    Some(_) if !bound.is_flagged => front = Some(*bound),
                    _ => {
                        bound.is_flagged |= front.is_some_and(|front| {
                            front.distance_to(bound).abs() < front.reach(self.margin)
                        })
                    }
                }
            }
        }
        let mut kept = 0;
        for index in 1..=last {
            if index < last && bounds[index].is_flagged {
                let (own, next) = (volumes[kept], volumes[index]);
                let whole = bounds[kept].distance_to(&bounds[index + 1]);
                let share =
                    bounds[index].distance_to(&bounds[index + 1]) / whole.max(f64::MIN_POSITIVE);
                volumes[kept] = Volume {
                    state: own.state + (next.state - own.state) * share,
                    correction: own.correction + next.correction,
                };
            } else {
                kept += 1;
                (bounds[kept], volumes[kept.min(last - 1)]) =
                    (bounds[index], volumes[index.min(last - 1)]);
            }
        }
        bounds.truncate(kept + 1);
        volumes.truncate(kept);
    }

    /// Gives each volume a `new` state, from its own and the place of its middle in cells. Returns the sum of
    /// the changes, each times its width.
    pub fn change(&mut self, new: &dyn Fn(State<N>, f64) -> State<N>) -> State<N> {
        let mut total = State::ZERO;
        for (volume, pair) in self.volumes.iter_mut().zip(self.bounds.windows(2)) {
            let width = pair[0].distance_to(&pair[1]);
            let state = new(volume.state, pair[0].cell as f64 + pair[0].place + 0.5 * width);
            total = total + (state - std::mem::replace(&mut volume.state, state)) * width;
        }
        total
    }

    /// Solves the Riemann problem at each front. Gives the `Δt / Δx` after which two bounds meet.
    pub fn prepare(&mut self, riemann: &mut Riemann<N>) -> f64 {
        riemann.budget.spend(VOLUME * self.volumes.len() as f64);
        for (bound, pair) in self.bounds[1..].iter_mut().zip(self.volumes.windows(2)) {
            if let Some(motion) = &mut bound.motion {
                bound.flux = riemann.follow([pair[0].state, pair[1].state], motion);
            }
        }
        let meeting = |pair: &[Bound<N>]| {
            let closing = pair[0].speed() - pair[1].speed();
            (closing > 0.0).then(|| pair[0].distance_to(&pair[1]).max(0.0) / closing)
        };
        self.bounds.windows(2).filter_map(meeting).fold(f64::INFINITY, f64::min)
    }

    /// Advances by `Δt = ratio Δx`, and returns the fluxes through the two ends.
    pub fn advance(
        &mut self,
        (system, scales): (&dyn Physics<N>, &Scales<N>),
        kind: Fluctuation,
        beyond: [Ghost<N>; 2],
        ratio: f64,
    ) -> [EdgeFlux<f64, N>; 2] {
        let last = self.volumes.len();
        let ends = [self.volumes[0].state, self.volumes[last - 1].state];
        let outside = [0, 1].map(|side| match beyond[side] {
            Ghost::State(state) => state,
            Ghost::Open => ends[side],
            Ghost::Wall => reflect(system, ends[side]),
            Ghost::Ring => ends[1 - side],
        });
        self.ripple = 0.0;
        let grain = scales.grain();
        for (index, bound) in self.bounds.iter_mut().enumerate() {
            if let Some(motion) = &mut bound.motion {
                (bound.place, motion.lifetime) =
                    (bound.place + motion.speed * ratio, motion.lifetime - ratio);
                continue;
            }
            let left = if index > 0 { self.volumes[index - 1].state } else { outside[0] };
            let right = if index < last { self.volumes[index].state } else { outside[1] };
            bound.flux = first_order((system, &grain), kind, left, right);
            self.ripple = self.ripple.max((right - left).size(&scales.weights));
        }
        for (index, pair) in self.bounds.windows(2).enumerate() {
            let gain = (pair[0].flux.incoming - pair[1].flux.outgoing) * ratio;
            // A very narrow volume would be unstable. It changes as a wider one would, and keeps the
            // rest as a correction for later.
            let fronts = pair.iter().filter(|bound| bound.motion.is_some()).count();
            let is_at_end = |side: usize| index == side * (last - 1) && beyond[side].is_an_end();
            let is_squeezed = fronts == 2 || (fronts == 1 && (0..2).any(is_at_end));
            let least = self.margin * if is_squeezed { 1.0 } else { 0.25 };
            let (width, Volume { state, correction }) =
                (pair[0].distance_to(&pair[1]), self.volumes[index]);
            self.volumes[index] = match width < least {
                true => Volume {
                    state: state + gain * least.recip(),
                    correction: correction + gain * (1.0 - width / least),
                },
                false => Volume {
                    state: state + (gain + correction) * width.recip(),
                    correction: State::ZERO,
                },
            };
        }
        [self.bounds[0].flux, self.bounds[last].flux]
    }

    /// Takes out each volume that has closed. If `parts`, the jump that is left there is parted into
    /// its waves. Fails if a front has run out of the region.
    pub fn collide(
        &mut self,
        riemann: &mut Riemann<N>,
        beyond: [Ghost<N>; 2],
        parts: bool,
    ) -> Option<()> {
        let weights = &riemann.scales.weights;
        let mut index = 0;
        while index < self.volumes.len() {
            let (width, last) = (self.width(index), self.volumes.len() - 1);
            let closes = self.bounds[index].speed() > self.bounds[index + 1].speed();
            if width > if closes { TOUCHING } else { -TOUCHING } {
                index += 1;
                continue;
            }
            // The bound with the smaller jump goes, and the volume beyond it fills the gap.
            let jump = |side: usize| match (index + 2 * side)
                .checked_sub(1)
                .filter(|&other| other <= last)
            {
                Some(_) if self.bounds[index + side].motion.is_none() => 0.0,
                Some(_) if self.bounds[index + side].is_interface() => f64::MAX,
                Some(other) => {
                    (self.volumes[other].state - self.volumes[index].state).size(weights)
                }
                None => f64::INFINITY,
            };
            let side = usize::from(jump(1) < jump(0));
            if jump(1 - side).is_infinite() && !beyond[1 - side].is_an_end() {
                return None;
            }
            let (gone, closed) = (self.bounds.remove(index + side), self.volumes.remove(index));
            let heir = &mut self.volumes[index + side - 1];
            heir.correction =
                heir.correction + closed.correction + (closed.state - heir.state) * width;
            self.bounds[index].is_flagged |= gone.motion.is_some();
            index = index.saturating_sub(1);
        }
        for index in (0..self.bounds.len()).rev() {
            if std::mem::take(&mut self.bounds[index].is_flagged) && parts {
                self.part(riemann, index, beyond);
            }
        }
        Some(())
    }

    /// Puts the waves that leave a bound in its place, with volumes of no width between them.
    fn part(&mut self, riemann: &mut Riemann<N>, index: usize, beyond: [Ghost<N>; 2]) {
        let (at, last, least) =
            (self.bounds[index], self.volumes.len(), self.ripple.max(ROUND_OFF));
        let Self { bounds, volumes, .. } = self;
        let sides = [index.max(1) - 1, index.min(last - 1)].map(|index| volumes[index].state);
        // At the right end a new volume lies right of its front, and elsewhere left of it.
        let (side, mut next) = (usize::from(index == last), index);
        let mut insert = |sides: [State<N>; 2], motion| {
            bounds.insert(
                next + usize::from(index == 0),
                Bound::new(at.cell, at.place, Some(motion)),
            );
            volumes.insert(next, Volume { state: sides[side], correction: State::ZERO });
            next += 1;
        };
        if let Some(motion) = at.motion {
            if let Some(all) = riemann.system.coefficients().filter(|_| motion.is_interface()) {
                riemann.part_at_interface((all, sides), motion, least, &mut insert);
            } else {
                riemann.part(sides, least, &mut insert);
            }
            if next > index {
                bounds.remove(next);
                volumes.remove(index);
            }
        } else if matches!(beyond[side], Ghost::Wall) {
            rebound(riemann, sides[side], side, least, &mut insert);
        }
    }

    /// Writes the averages of the region's `cells`. Gives the fastest speed beside a front, unless a
    /// state there is invalid.
    pub fn paint(&mut self, system: &dyn Physics<N>, cells: &mut [State<N>]) -> Option<f64> {
        let (start, last) = (self.bounds[0].cell, self.volumes.len());
        for index in 1..=last {
            let (before, bound) = (self.bounds[index - 1], &mut self.bounds[index]);
            let shift =
                (bound.place.floor() as isize).min(start + cells.len() as isize - 1 - bound.cell);
            (bound.cell, bound.place) = (bound.cell + shift, bound.place - shift as f64);
            if (bound.cell, bound.place) < (before.cell, before.place) {
                (bound.cell, bound.place) = (before.cell, before.place);
            }
        }
        cells.fill(State::ZERO);
        let mut fastest: f64 = 0.0;
        for (index, volume) in self.volumes.iter().enumerate() {
            let [from, to] = [&self.bounds[index], &self.bounds[index + 1]];
            for cell in from.cell..=to.cell {
                let share = if cell == to.cell { to.place } else { 1.0 }
                    - if cell == from.cell { from.place } else { 0.0 };
                let sum = &mut cells[(cell - start) as usize];
                *sum = *sum + volume.state * share;
            }
            if from.motion.is_some() || to.motion.is_some() {
                let signal = signal(system, volume.state);
                fastest = signal
                    .is_finite()
                    .then(|| fastest.max(signal.abs()).max(from.speed().abs()))?;
            }
            // A front keeps the correction on its right, and the one on its left if no other does.
            let holder = if from.motion.is_none() && to.motion.is_some() { to } else { from };
            let sum = &mut cells[(holder.cell - start) as usize];
            *sum = *sum + volume.correction;
        }
        Some(fastest)
    }

    /// Adds the fronts to a list, once they are painted. A shock or contact that does not stand out has
    /// no life left.
    pub fn remember(&self, scales: &Scales<N>, field: &Field<N>, fronts: &mut Vec<Front<N>>) {
        for (bounds, pair) in self.bounds.windows(2).zip(self.volumes.windows(2)) {
            let Bound { cell, place, motion: Some(mut motion), .. } = bounds[1] else { continue };
            let (cell, sides) = (field.source(cell).0, [pair[0].state, pair[1].state]);
            let least = (STANDS_OUT * self.ripple).clamp(ROUND_OFF, scales.negligible);
            if !(motion.is_step() || motion.is_interface())
                && (sides[1] - sides[0]).size(&scales.weights) <= least
            {
                motion.lifetime = 0.0;
            }
            let corrections =
                [pair[0].correction * f64::from(bounds[0].motion.is_none()), pair[1].correction];
            fronts.insert(
                in_cell(fronts, cell).end,
                Front { cell, place, sides, corrections, motion },
            );
        }
    }
}
