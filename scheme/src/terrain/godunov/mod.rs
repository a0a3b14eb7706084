//! Godunov's flux for one layer of water, with a step between the two cells or dry land in either.
//! It shares no code with the oracle.
//!
//! Only the states beside the edge are needed. So a jump inside the step is never placed: its sides
//! are the stream that arrives and the water that leaves.

use crate::State;
use crate::edge_flux::EdgeFlux;
use crate::real::{Vector, padded};
use drmood_oracle::StepLaw;

/// The square of a smaller depth would be lost.
const NO_DEPTH: f64 = 1e-100;
/// The straight law gives a film that falls from a step a speed without bound. Where the water on top
/// is under this share of the step, the energy law stands in.
const FILM_ON_A_STEP: f64 = 1e-3;

/// One layer of water, whose state is `[h, q]` or `[h, q, z]`.
#[derive(Clone, Copy, Debug)]
pub struct Water {
    pub(crate) g: f64,
    pub(crate) law: StepLaw,
}

/// The root of a function that rises through zero between two points, by false position with the
/// weights of Anderson and Björck. It is the nearer end if the signs do not differ.
fn root(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut old, mut new) = ((low, function(low)), (high, function(high)));
    if !(old.1 < 0.0 && new.1 > 0.0) {
        return if old.1 < 0.0 { high } else { low };
    }
    for round in 0..200 {
        // Each point lies a last digit inside the bracket, so that one beside the root closes it.
        let margin = f64::EPSILON * new.0 / (old.0 - new.0).abs();
        if !(margin < 0.5) {
            break;
        }
        let share = if round % 8 == 7 {
            0.5
        } else {
            (new.1 / (new.1 - old.1)).clamp(margin, 1.0 - margin)
        };
        let x = new.0 + share * (old.0 - new.0);
        let value = function(x);
        if value == 0.0 {
            return x;
        } else if (value > 0.0) == (new.1 > 0.0) {
            old.1 *= Some(1.0 - value / new.1).filter(|&weight| weight > 0.0).unwrap_or(0.5);
        } else {
            old = new;
        }
        new = (x, value);
    }
    new.0
}

/// The same for a root that lies some way above `start`, or below it if the `factor` is under 1.
fn root_beyond(mut start: f64, factor: f64, function: impl Fn(f64) -> f64) -> f64 {
    while start.is_normal() && function(start * factor) * (factor - 1.0) < 0.0 {
        start *= factor;
    }
    root(start.min(start * factor), start.max(start * factor), function)
}

/// A cell as the edge sees it, with its velocity towards the edge.
#[derive(Clone, Copy)]
struct Side {
    depth: f64,
    velocity: f64,
    celerity: f64,
    bed: f64,
}

/// The discharge from the near side to the far one, and the depths beside the edge.
type Passage = (f64, [f64; 2]);

impl Water {
    /// The order of the speed that water at rest gains in running down a slope of this height.
    pub(crate) fn speed_of_a_fall(&self, height: f64) -> f64 {
        (self.g * height).sqrt()
    }

    fn side(&self, [h, q, bed]: [f64; 3], towards: f64) -> Side {
        let (depth, velocity) = if h > NO_DEPTH { (h, towards * q / h) } else { (0.0, 0.0) };
        Side { depth, velocity, celerity: (self.g * depth).sqrt(), bed }
    }

    fn critical(&self, discharge: f64) -> f64 {
        (discharge / self.g.sqrt()).cbrt().powi(2)
    }

    fn conjugate(&self, depth: f64, discharge: f64) -> f64 {
        let inertia = (discharge / depth).powi(2) / self.g;
        4.0 * inertia / (1.0 + (1.0 + 8.0 * inertia / depth).sqrt())
    }

    /// The discharge towards the edge, once a wave has brought a side to this depth.
    fn discharge(&self, side: &Side, depth: f64) -> f64 {
        let loss = match depth > side.depth {
            true => (0.5 * self.g * (1.0 / depth + 1.0 / side.depth)).sqrt(),
            false => 2.0 * self.g / ((self.g * depth).sqrt() + side.celerity),
        };
        depth * (side.velocity - (depth - side.depth) * loss)
    }

    /// The depth that a side would have against a wall.
    fn resting(&self, side: &Side) -> f64 {
        match side.velocity {
            0.0 => side.depth,
            ..0.0 => side.depth * (1.0 + 0.5 * side.velocity / side.celerity).max(0.0).powi(2),
            _ => {
                let deepest = side.depth * (1.0 + 1.5 * side.velocity / side.celerity);
                root(side.depth, deepest, |depth| -self.discharge(side, depth))
            }
        }
    }

    /// The depth at which a slow stream enters a side. It is at least the critical one.
    fn tailwater(&self, side: &Side, discharge: f64) -> f64 {
        if discharge == 0.0 {
            return self.resting(side);
        }
        let (critical, shortfall) =
            (self.critical(discharge), |depth| -self.discharge(side, depth) - discharge);
        if side.depth == 0.0 || shortfall(critical) >= 0.0 {
            critical
        } else if side.depth > critical && shortfall(side.depth) >= 0.0 {
            root(critical, side.depth, shortfall)
        } else {
            root_beyond(critical.max(side.depth), 1.25, shortfall)
        }
    }

    /// The fast stream that a side can send to the edge, as its depth and its discharge.
    fn fastest_stream(&self, side: &Side) -> (f64, f64) {
        let celerity = (side.velocity + 2.0 * side.celerity).max(0.0) / 3.0;
        match side.velocity > side.celerity {
            true => (side.depth, side.depth * side.velocity),
            false => (celerity * celerity / self.g, celerity.powi(3) / self.g),
        }
    }

    /// How much deeper the water at the foot of a step is than the law asks of a slow stream. It is
    /// positive again below the depth of a fast one.
    fn surplus(&self, discharge: f64, [top, foot]: [f64; 2], height: f64) -> f64 {
        let (rise, mean) = (foot - top, 0.5 * (foot + top));
        if discharge == 0.0 || height == 0.0 {
            return rise - height;
        }
        let inertia = rise * (discharge / top) * (discharge / foot) / self.g;
        let over = (foot - height).max(0.0);
        match self.law {
            StepLaw::Hydrostatic => (0.5 * (over - top) * (over + top) - inertia) / mean,
            StepLaw::Straight => rise - height - inertia / mean,
            _ => rise - height - inertia * mean / top / foot,
        }
    }

    /// The passage of a stream that stays fast, if it gets over the step and sweeps the far side's jump away.
    fn fast(&self, near: &Side, far: &Side) -> Option<Passage> {
        let ((depth, discharge), rise) = (self.fastest_stream(near), far.bed - near.bed);
        let beyond = if rise > 0.0 {
            let critical = self.critical(discharge);
            let deepest = match self.law {
                StepLaw::Straight => {
                    root_beyond(critical, 0.5, |h| 1.0 + 0.5 * rise / h - (critical / h).powi(3))
                }
                _ => critical,
            };
            let surplus = |top: f64| self.surplus(discharge, [top, depth], rise);
            let head = depth + 0.5 * near.velocity.powi(2) / self.g;
            (rise <= head && depth < deepest && surplus(deepest) >= 0.0)
                .then(|| root(depth, deepest, surplus))?
        } else if rise < 0.0 {
            root_beyond(depth, 0.5, |foot| -self.surplus(discharge, [depth, foot], -rise))
        } else {
            depth
        };
        let jumped = self.conjugate(beyond, discharge);
        // The jump is swept away if the far side could take more than the stream at that depth.
        (far.depth == 0.0 || -self.discharge(far, jumped) >= discharge)
            .then_some((discharge, [depth, beyond]))
    }

    /// The passage from the side whose water would stand higher against a wall, at the depth `resting`.
    fn slow(&self, near: &Side, far: &Side, resting: f64) -> Passage {
        let ((arriving, most), rise) = (self.fastest_stream(near), far.bed - near.bed);
        let passage = |depth: f64| {
            let discharge =
                if depth < resting { self.discharge(near, depth).clamp(0.0, most) } else { 0.0 };
            (discharge, [depth, self.tailwater(far, discharge)])
        };
        let pressure = |depth: f64| match passage(depth) {
            (discharge, [foot, top]) if rise > 0.0 => self.surplus(discharge, [top, foot], rise),
            (discharge, depths) => -self.surplus(discharge, depths, -rise),
        };
        let shallowest = self.conjugate(arriving, most).min(resting);
        match root(shallowest, resting, pressure) {
            depth if depth > shallowest => passage(depth),
            _ => self
                .fast(near, far)
                .unwrap_or_else(|| (most, [arriving, self.tailwater(far, most)])),
        }
    }

    /// The passage of slow water on a level bed, which is the most common and needs one root only.
    fn level(&self, [left, right]: [Side; 2]) -> Option<Passage> {
        let is_slow = |side: &Side| side.velocity.abs() < side.celerity;
        (left.bed == right.bed && is_slow(&left) && is_slow(&right)).then_some(())?;
        // Two fans would leave this celerity, and a shock leaves less.
        let celerity =
            0.5 * (left.celerity + right.celerity) + 0.25 * (left.velocity + right.velocity);
        let deepest = celerity * celerity / self.g;
        let depth = root(deepest.min(left.depth).min(right.depth), deepest, |depth| {
            -(self.discharge(&left, depth) + self.discharge(&right, depth))
        });
        let discharge = 0.5 * (self.discharge(&left, depth) - self.discharge(&right, depth));
        (discharge.abs() < depth * (self.g * depth).sqrt()).then_some((discharge, [depth; 2]))
    }

    /// The passage from left to right. Where there are several, a fast stream keeps going, downhill first.
    fn passage(&self, sides: [Side; 2]) -> Passage {
        if let Some(passage) = self.level(sides) {
            return passage;
        }
        let from = |near: usize, (discharge, [a, b]): Passage| {
            if near == 0 { (discharge, [a, b]) } else { (-discharge, [b, a]) }
        };
        let top = usize::from(sides[1].bed > sides[0].bed);
        for near in
            [top, 1 - top].into_iter().filter(|&near| sides[near].velocity > sides[near].celerity)
        {
            if let Some(passage) = self.fast(&sides[near], &sides[1 - near]) {
                return from(near, passage);
            }
        }
        let resting = sides.map(|side| self.resting(&side));
        let excess = (resting[0] - resting[1]) - (sides[1].bed - sides[0].bed);
        let near = usize::from(excess < 0.0);
        // The rounding of a lake's depths would otherwise drive a stream between two open ends.
        match excess.abs() > f64::EPSILON * (resting[0] + resting[1]) && resting[near] > NO_DEPTH {
            true => from(near, self.slow(&sides[near], &sides[1 - near], resting[near])),
            false => (0.0, resting),
        }
    }

    pub(crate) fn flux<const N: usize>(&self, left: State<N>, right: State<N>) -> EdgeFlux<f64, N> {
        let sides = [self.side(padded(&left.0), 1.0), self.side(padded(&right.0), -1.0)];
        let (rise, top) = (sides[1].bed - sides[0].bed, usize::from(sides[1].bed > sides[0].bed));
        let is_film =
            self.law == StepLaw::Straight && sides[top].depth < FILM_ON_A_STEP * rise.abs();
        let (discharge, depths) = match left == right {
            true => (sides[0].depth * sides[0].velocity, [sides[0].depth; 2]),
            false => Self { law: if is_film { StepLaw::Energy } else { self.law }, ..*self }
                .passage(sides),
        };
        let flux = |h: f64| {
            let carried = if h > 0.0 { discharge * (discharge / h) } else { 0.0 };
            Vector(padded(&[discharge, carried + h * h * (0.5 * self.g)]))
        };
        // On a level bed both cells take the flux of the side that the water comes from.
        let [outgoing, incoming] = if rise == 0.0 {
            [flux(depths[usize::from(discharge < 0.0)]); 2]
        } else {
            depths.map(flux)
        };
        EdgeFlux { outgoing, incoming }
    }

    /// The state on an end of the domain that holds a depth or a discharge, beside this `inner` state.
    /// `outward` is -1 at the left end and 1 at the right.
    pub(crate) fn on_the_end<const N: usize>(
        &self,
        [depth, discharge, bed]: [Option<f64>; 3],
        inner: State<N>,
        outward: f64,
    ) -> State<N> {
        let side = self.side(padded(&inner.0), outward);
        let bed = bed.unwrap_or(side.bed);
        let (depth, outflow) = match [depth, discharge] {
            [Some(depth), Some(discharge)] => return Vector(padded(&[depth, discharge, bed])),
            [Some(depth), None] if side.velocity <= side.celerity => {
                let depth = if depth > 0.0 { (depth + (bed - side.bed)).max(0.0) } else { depth };
                // Water enters no faster than its waves.
                let least = -depth * (self.g * depth).sqrt();
                (
                    depth,
                    if side.depth > 0.0 { self.discharge(&side, depth).max(least) } else { least },
                )
            }
            [None, Some(discharge)] if outward * discharge <= 0.0 => {
                (self.tailwater(&side, discharge.abs()), -discharge.abs())
            }
            [None, Some(discharge)] => match self.fastest_stream(&side) {
                (depth, most) if most <= discharge.abs() => (depth, most),
                (depth, most) => {
                    let excess = |depth| discharge.abs() - self.discharge(&side, depth);
                    (
                        root(self.conjugate(depth, most), self.resting(&side), excess),
                        discharge.abs(),
                    )
                }
            },
            _ => return inner,
        };
        Vector(padded(&[depth, outward * outflow, side.bed]))
    }
}

#[cfg(test)]
mod tests;
