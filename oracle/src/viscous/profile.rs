//! Profiles by continuation, from a weak shock or from another profile, and what can be read off them.

use super::collocation::{Accuracy, Measure, Profile};
use super::matrices::real_parts;
use crate::numerics::continuation::Pace;
use crate::numerics::legendre::{NODES, TABLES};
use crate::pieces::along;
use crate::unknowns::Unknowns;
use crate::{General, State};
use std::sync::Arc;

/// A shorter shock is that of the straight path. The two differ by the cube of this length.
pub const WEAKEST: f64 = 3e-5;
const PACE: Pace = Pace { first: 1.0, growth: 1.8, cut: 0.4, longest: f64::INFINITY };
/// A continuation has stalled once a step changes the shock by less than this share of its length.
const SHORTEST_STEP: f64 = 1e-4;
const MOST_ATTEMPTS: usize = 80;
/// A shock is all but sonic if its own characteristics enter one side so much more slowly than the other.
const SONIC: f64 = 0.02;

/// Why there is no profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    /// On the way to that strength, the shock reaches the speed of a characteristic on one side.
    Sonic,
    /// The continuation stopped for another reason.
    Lost,
}

/// A point of a profile.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// The state there.
    pub state: State,
    /// Its derivative by the share of the element, away from the anchor.
    pub tangent: State,
    /// The derivative of `x / ε` by that share. It is negative if the anchor is on the right.
    pub stretch: f64,
}

impl Profile {
    /// The profile from an `anchor` that has the length of the jump to a guess at the `far` state, whose
    /// `speed` is a guess too. The anchor is the left state if `way` is 1, and the right if it is -1.
    /// `sizes` are those of the unknowns. The `work` grows by about the evaluations of the system.
    pub fn near(
        (system, sizes): (General, &State),
        ([anchor, far], speed, way): ([&State; 2], f64, f64),
        (length, measure): (f64, Measure),
        accuracy: Accuracy,
        work: &mut usize,
    ) -> Result<Self, Lack> {
        let (n, scaled) =
            (anchor.len(), State::from_fn(far.len(), |i| (far[i] - anchor[i]) / sizes[i]));
        let changed = Unknowns::among(n, |i| scaled[i].abs() > 1e-9 * scaled.largest());
        let mut blank = Self {
            system,
            way,
            anchor: *anchor,
            moving: system.moved_by(changed, [anchor, far]),
            sizes: *sizes,
            units: [1.0; 2],
            length,
            speed: way * speed,
            rates: [0.0; 2],
            borders: Vec::new(),
            values: Vec::new(),
            factors: None,
        };
        (!blank.moving.is_empty()).then_some(()).ok_or(Lack::Lost)?;
        let [a, r] = blank.matrices(anchor);
        let fastest = real_parts(&a).ok_or(Lack::Lost)?.largest().max(speed.abs());
        blank.units = [fastest, (0..r.n).map(|i| r.rows[i][i]).sum()];
        blank.speed /= fastest;
        let own = blank.entering().ok_or(Lack::Sonic)?;
        // A weaker shock is nearer to Burgers' profile.
        let weaker = (0..6).find_map(|power| {
            let (share, mut profile) = (0.3_f64.powi(power), blank.clone());
            profile.length = measure(anchor, &along(anchor, far, share));
            profile.speed = own + share * (blank.speed - own);
            profile.make_logistic(&blank.moving.of(&scaled).times(share / profile.length));
            profile.settle(measure, accuracy, work).map(|()| profile)
        });
        let mut profile = weaker.ok_or(Lack::Lost)?;
        profile.follow(anchor, (length, measure), accuracy, work).map(|()| profile)
    }

    /// The slowest of the speeds that enter the shock at its anchor, which is that of its family.
    fn entering(&self) -> Option<f64> {
        let speeds = real_parts(&self.matrices(&self.anchor)[0])?;
        speeds.iter().copied().find(|&own| own > self.speed)
    }

    /// The guess at the profile from another `anchor`, of another `length`.
    fn predicted(&self, anchor: State, length: f64) -> Option<Self> {
        let [old, new] = [self.anchor, anchor].map(|u| real_parts(&self.matrices(&u)[0]));
        let (old, rank) =
            old.and_then(|old| Some((old, old.iter().position(|&own| own > self.speed)?)))?;
        let speed = new?[rank] + (self.speed - old[rank]) * length / self.length;
        Some(Self { anchor, length, speed, ..self.clone() })
    }

    /// Changes it into the profile from another `anchor` that has another `length`. If there is none, it
    /// is left as the last one on the way.
    pub fn follow(
        &mut self,
        anchor: &State,
        (length, measure): (f64, Measure),
        accuracy: Accuracy,
        work: &mut usize,
    ) -> Result<(), Lack> {
        let (start, first, mut way) = (self.anchor, self.length, PACE.between(0.0, 1.0));
        if (*anchor, length) == (start, first) {
            return self.settle(measure, accuracy, work).ok_or(Lack::Lost);
        }
        let far = anchor.plus(1.0, &self.unscaled(&self.chord()));
        (self.system.moved_by(self.moving, [anchor, &far]) == self.moving)
            .then_some(())
            .ok_or(Lack::Lost)?;
        let distance = (length - first).abs() + measure(&start, anchor);
        let mut trend: Option<(Vec<f64>, f64)> = None;
        for _ in 0..MOST_ATTEMPTS {
            let (share, step) = (way.target(), way.step());
            let own = if way.is_last() { length } else { first + share * (length - first) };
            let plain = self.predicted(along(&start, anchor, share), own).ok_or(Lack::Lost)?;
            let mut next = plain.clone();
            if let Some((slopes, speed)) = &trend {
                crate::numerics::accumulate(&mut next.values, step, slopes);
                next.speed += step * speed;
            }
            if next.settle(measure, accuracy, work).is_some() {
                let slopes =
                    next.values.iter().zip(&plain.values).map(|(new, old)| (new - old) / step);
                trend = (next.borders == plain.borders)
                    .then(|| (slopes.collect(), (next.speed - plain.speed) / step));
                *self = next;
                way.advance();
            } else {
                way.retreat();
            }
            if way.reached == 1.0 {
                return Ok(());
            } else if way.stride * distance < SHORTEST_STEP * self.length {
                break;
            }
        }
        Err(if self.is_nearly_sonic() { Lack::Sonic } else { Lack::Lost })
    }

    fn is_nearly_sonic(&self) -> bool {
        let [near, far] = [self.anchor, self.far()].map(|u| {
            let speeds = real_parts(&self.matrices(&u)[0]).unwrap_or(State::zeros(0));
            speeds.iter().map(|own| (own - self.speed).abs()).fold(f64::INFINITY, f64::min)
        });
        near.min(far) < SONIC * near.max(far)
    }

    /// The profiles whose anchor is moved by a `step` times the size of each unknown in turn, and then
    /// the one whose length is changed by that share. They are right to first order in the step.
    pub fn neighbours(&mut self, measure: Measure, step: f64) -> Option<Vec<Self>> {
        let (n, conditions) = (self.anchor.len(), self.conditions_in_place(measure)?);
        let factors = Arc::new(self.jacobian(&conditions)?);
        self.factors = Some(factors.clone());
        // What is left of its own residual would pass for a derivative.
        self.subtract(&self.correction(&conditions, &factors).0);
        let neighbour = |k: usize| {
            let moved = |i: usize| self.anchor[i] + if i == k { step * self.sizes[i] } else { 0.0 };
            let length = self.length * if k == n { 1.0 + step } else { 1.0 };
            let mut own = self.predicted(State::from_fn(n, moved), length)?;
            own.subtract(&own.correction(&conditions, &factors).0);
            Some(own)
        };
        (0..=n).map(neighbour).collect()
    }

    /// The state that it starts from.
    pub fn anchor(&self) -> State {
        self.anchor
    }

    /// The state on the other side.
    pub fn far(&self) -> State {
        self.state(&self.chord())
    }

    /// The speed of the shock.
    pub fn speed(&self) -> f64 {
        self.way * self.speed * self.units[0]
    }

    /// The number of its elements, on each of which it is a polynomial.
    pub fn pieces(&self) -> usize {
        self.elements()
    }

    /// The point at a `share` of an element, which are counted from the anchor.
    pub fn station(&self, element: usize, share: f64) -> Station {
        let ([y, q], width) =
            (self.inside(element, share), self.borders[element + 1] - self.borders[element]);
        let rate = self.rate(element, share) * self.length * self.units[0] / self.units[1];
        Station {
            state: self.state(&y),
            tangent: self.unscaled(&q).times(width),
            stretch: self.way * width / rate,
        }
    }

    /// States `v` with changes `dv`, such that the sum of any `B(v) dv` is its integral from the anchor on.
    pub fn quadrature(&self) -> impl Iterator<Item = [State; 2]> {
        (0..self.elements() * NODES).map(|index| {
            let (element, node) = (index / NODES, index % NODES);
            let ([y, q], width) =
                (self.at_node(element, node), self.borders[element + 1] - self.borders[element]);
            [self.state(&y), self.unscaled(&q).times(width * TABLES.whole[node])]
        })
    }
}
