//! One profile, by Gauss's collocation and Newton's method.
//!
//! The profile starts from a known state, its *anchor*, which is taken to lie on the left; one on the right
//! is mirrored. With the shock's length `L`, the state is `v = anchor + L y` in scaled unknowns, and
//!
//! ```text
//! y' = q,    z' = (A - σ) q / L,    z = ρ(τ) R q.
//! ```
//!
//! No inverse of `R` appears, so it may be singular. The factor `ρ = dτ/dx` goes from the rate at which the
//! near tail grows to that at which the far one decays. Both tails then fall like `exp(-|τ|)`, however weak
//! the shock is, and one mesh in `τ` serves all. The conditions are:
//!
//! - `y = 0` at the near end, and a given length of the shock at the far one;
//! - half of the jump at `τ = 0`, since a profile can be shifted;
//! - at each end, no part of `z` along the eigenvectors of the families that leave the shock there.

use super::matrices::{slowest_rate, subspace, times};
use crate::numerics::accumulate;
use crate::numerics::legendre::{NODES, TABLES, Weights, weights_at};
use crate::numerics::linear::Matrix;
use crate::numerics::newton::Convergence;
use crate::numerics::staircase::Staircase;
use crate::unknowns::Unknowns;
use crate::{General, State};
use std::array::from_fn;
use std::sync::Arc;

/// The borders of the first elements on each side of `τ = 0`. At the last, the tail is 1e-13.
const BORDERS: [f64; 6] = [2.0, 4.5, 8.0, 13.0, 20.0, 30.0];
const MOST_ELEMENTS: usize = 400;
/// The step of the differences that give the derivatives of `A` and `R`.
const PROBE: f64 = 1e-7;
/// A Newton step that moves the profile by more than this share of the jump may lead to another shock.
const LONGEST_STEP: f64 = 0.6;
/// The rates of the tails are set anew if they are off by more than this share.
const STALE: f64 = 0.04;
/// The outermost elements hold 2e-9 of a true profile's jump. With more than this, there is a layer at the end.
const MOST_IN_A_TAIL: f64 = 1e-6;

/// The length of a shock, from its anchor and its far state.
pub type Measure<'a> = &'a dyn Fn(&State, &State) -> f64;

/// How well a profile is solved for.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    /// An element is halved if its polynomial's last terms exceed this share of the jump. The error of
    /// the far state is much smaller, since Gauss's rule has twice the order.
    pub roughness: f64,
    /// Newton's method stops at a step of this size, relative to the states.
    pub tolerance: f64,
}

/// A travelling wave.
#[derive(Clone)]
pub struct Profile {
    pub(super) system: General,
    /// 1 if the anchor is the left state, and -1 if it is the right.
    pub(super) way: f64,
    pub(super) anchor: State,
    /// The unknowns that change along it, and the size of every unknown.
    pub(super) moving: Unknowns,
    pub(super) sizes: State,
    /// The units of `A` and of `R`.
    pub(super) units: [f64; 2],
    pub(super) length: f64,
    /// `σ`, mirrored and in its unit.
    pub(super) speed: f64,
    /// `ρ` at the two ends.
    pub(super) rates: [f64; 2],
    /// The values of `τ` between the elements.
    pub(super) borders: Vec<f64>,
    /// For each element, `y`, `z` and a place for the change of `σ` at its start, and then `q` at each
    /// node. The first three are repeated for the last border.
    pub(super) values: Vec<f64>,
    /// The last Jacobian on this mesh, which may serve a nearby profile too.
    pub(super) factors: Option<Arc<Staircase>>,
}

/// The conditions that stay as they are during one Newton iteration.
pub(super) struct Conditions<'a> {
    measure: Measure<'a>,
    /// For each end, a basis for the eigenvectors of the families that leave the shock.
    leaving: [Vec<State>; 2],
    /// The jump of `y`.
    chord: State,
    /// Along the chord, `y` is this at `τ = 0`.
    middle: State,
    /// The rates of the tails, by the present end states.
    rates: [f64; 2],
}

fn logistic(place: f64) -> f64 {
    (1.0 + (-place).exp()).recip()
}

impl Profile {
    fn unknowns(&self) -> usize {
        self.moving.len()
    }

    /// How many values there are at a border, and how many from one border to the next.
    fn strides(&self) -> [usize; 2] {
        [2 * self.unknowns() + 1, (2 + NODES) * self.unknowns() + 1]
    }

    pub(super) fn elements(&self) -> usize {
        self.borders.len() - 1
    }

    /// `y` and `z` at a border.
    fn at_border(&self, border: usize) -> [State; 2] {
        let (n, own) = (self.unknowns(), &self.values[border * self.strides()[1]..]);
        [State::of(&own[..n]), State::of(&own[n..2 * n])]
    }

    /// The sum of an element's `q`, with these `weights`.
    fn weighted(&self, element: usize, weights: &Weights) -> State {
        let ([ends, stride], n) = (self.strides(), self.unknowns());
        let slopes = self.values[element * stride + ends..].chunks(n);
        State::written(n, |sum| slopes.zip(weights).for_each(|(q, &own)| accumulate(sum, own, q)))
    }

    fn width(&self, element: usize) -> f64 {
        self.borders[element + 1] - self.borders[element]
    }

    /// `y` and `q` at a `share` of an element.
    pub(super) fn inside(&self, element: usize, share: f64) -> [State; 2] {
        let [slope, rise] = weights_at(share).map(|weights| self.weighted(element, &weights));
        [self.at_border(element)[0].plus(self.width(element), &rise), slope]
    }

    /// The same at one of its nodes.
    pub(super) fn at_node(&self, element: usize, node: usize) -> [State; 2] {
        let ([ends, stride], n) = (self.strides(), self.unknowns());
        let rise = self.weighted(element, &TABLES.partial[node]);
        let slope = State::of(&self.values[element * stride + ends + node * n..][..n]);
        [self.at_border(element)[0].plus(self.width(element), &rise), slope]
    }

    /// `ρ` at a `share` of an element.
    pub(super) fn rate(&self, element: usize, share: f64) -> f64 {
        let place = self.borders[element] + share * self.width(element);
        self.rates[0] * logistic(-place) + self.rates[1] * logistic(place)
    }

    /// A change of `y` as one of the whole state.
    pub(super) fn unscaled(&self, change: &State) -> State {
        let mut whole = State::zeros(self.anchor.len());
        self.moving
            .iter()
            .zip(change)
            .for_each(|(i, own)| whole[i] = own * self.length * self.sizes[i]);
        whole
    }

    pub(super) fn state(&self, y: &State) -> State {
        self.anchor.plus(1.0, &self.unscaled(y))
    }

    /// The jump of `y`.
    pub(super) fn chord(&self) -> State {
        self.at_border(self.elements())[0]
    }

    /// `A`, mirrored, and `R`, for the scaled unknowns that move.
    pub(super) fn matrices(&self, u: &State) -> [Matrix; 2] {
        let (n, mut places) = (u.len(), [0; crate::state::MOST_UNKNOWNS]);
        places.iter_mut().zip(self.moving.iter()).for_each(|(place, i)| *place = i);
        let scaled = |entries: &[f64], unit: f64| {
            Matrix::from_fn(self.unknowns(), |i, j| {
                let [i, j] = [places[i], places[j]];
                entries[i * n + j] * self.sizes[j] / (self.sizes[i] * unit)
            })
        };
        [
            scaled(&self.system.entries(u), self.way * self.units[0]),
            scaled(&self.system.viscous_entries(u), self.units[1]),
        ]
    }

    /// `z'` and `z` for a slope `q`, where the equations have these `matrices` and `ρ` is this `rate`.
    fn terms(&self, [a, r]: &[Matrix; 2], q: &State, rate: f64) -> [State; 2] {
        [times(a, q).plus(-self.speed, q).times(self.length.recip()), times(r, q).times(rate)]
    }

    /// Makes it the profile of Burgers' equation, on the straight line with this `chord`.
    pub(super) fn make_logistic(&mut self, chord: &State) {
        self.borders = BORDERS.iter().rev().map(|own| -own).chain([0.0]).chain(BORDERS).collect();
        let (mut values, zeros) = (Vec::new(), vec![0.0; chord.len() + 1]);
        for (index, &border) in self.borders.iter().enumerate() {
            // `z` enters the equations linearly, so its guess does not matter.
            values.extend(chord.times(logistic(border)).iter().chain(&zeros));
            for node in TABLES.nodes.iter().filter(|_| index < self.elements()) {
                let place = border + node * self.width(index);
                values.extend(chord.times(logistic(place) * logistic(-place)).iter());
            }
        }
        (self.values, self.factors) = (values, None);
    }

    /// There are none unless the present end states meet Lax's inequalities strictly.
    pub(super) fn conditions<'a>(&self, measure: Measure<'a>) -> Option<Conditions<'a>> {
        let chord = self.chord();
        let end = |u: State, sign: f64| {
            let matrices = self.matrices(&u);
            let rate = slowest_rate(&matrices, self.speed, sign)? / self.length;
            Some((subspace(&matrices[0], |own| sign * (own - self.speed) < 0.0)?, rate))
        };
        let (near, far) = (end(self.anchor, 1.0)?, end(self.state(&chord), -1.0)?);
        (near.0.len() + far.0.len() + 1 == self.unknowns()).then_some(Conditions {
            measure,
            chord,
            middle: chord.times(0.5),
            rates: [near.1, far.1],
            leaving: [near.0, far.0],
        })
    }

    /// The same for a profile that is to stay where it is, and not be shifted to the middle.
    pub(super) fn conditions_in_place<'a>(&self, measure: Measure<'a>) -> Option<Conditions<'a>> {
        let middle = self.at_border(self.borders.iter().position(|&own| own == 0.0)?)[0];
        Some(Conditions { middle, ..self.conditions(measure)? })
    }

    /// The conditions that hold at a border. Each is its factors for `y` and for `z`, and its residual.
    fn at(&self, border: usize, conditions: &Conditions) -> Vec<([State; 2], f64)> {
        let ([y, z], n, chord) = (self.at_border(border), self.unknowns(), conditions.chord);
        let (zero, unit) = (State::zeros(n), |k: usize| State::from_fn(n, |i| f64::from(i == k)));
        let tails =
            |end: usize| conditions.leaving[end].iter().map(|own| ([zero, *own], own.dot(&z)));
        if border == 0 {
            (0..n).map(|k| ([unit(k), zero], y[k])).chain(tails(0)).collect()
        } else if border == self.elements() {
            let length =
                |y: &State| (conditions.measure)(&self.anchor, &self.state(y)) / self.length;
            // The step is a share of the jump, so it is far above the round-off of the states.
            let (own, step) = (length(&y), 1e-4 * y.norm());
            let slope = |k: usize| {
                (length(&y.plus(step, &unit(k))) - length(&y.plus(-step, &unit(k)))) / (2.0 * step)
            };
            tails(1).chain([([State::from_fn(n, slope), zero], own - 1.0)]).collect()
        } else if self.borders[border] == 0.0 {
            vec![([chord, zero], chord.dot(&y.plus(-1.0, &conditions.middle)))]
        } else {
            Vec::new()
        }
    }

    /// For each border its conditions, and then the equations of the element that follows.
    fn residuals(&self, conditions: &Conditions) -> Vec<f64> {
        let mut residuals = Vec::with_capacity(self.values.len());
        for element in 0..self.elements() {
            residuals.extend(self.at(element, conditions).iter().map(|own| own.1));
            let (width, [[y, z], next]) =
                (self.width(element), [element, element + 1].map(|own| self.at_border(own)));
            let terms: [_; NODES] = from_fn(|node| {
                let [y, q] = self.at_node(element, node);
                let rate = self.rate(element, TABLES.nodes[node]);
                self.terms(&self.matrices(&self.state(&y)), &q, rate)
            });
            let reached = |weights: &Weights| {
                (0..NODES).fold(z, |sum, j| sum.plus(width * weights[j], &terms[j][0]))
            };
            for (weights, own) in TABLES.partial.iter().zip(&terms) {
                residuals.extend(reached(weights).plus(-1.0, &own[1]).iter());
            }
            let rise = self.weighted(element, &TABLES.whole);
            residuals.extend(y.plus(width, &rise).plus(-1.0, &next[0]).iter());
            residuals.extend(reached(&TABLES.whole).plus(-1.0, &next[1]).iter().chain(&[0.0]));
        }
        residuals.extend(self.at(self.elements(), conditions).iter().map(|own| own.1));
        residuals
    }

    /// The derivatives of `z'` and of `z` at a node, by the values of its element. Each has a row for each unknown.
    fn derivatives(&self, element: usize, node: usize) -> [Vec<f64>; 2] {
        let (n, [ends, stride], [y, q]) =
            (self.unknowns(), self.strides(), self.at_node(element, node));
        let (rate, matrices) =
            (self.rate(element, TABLES.nodes[node]), self.matrices(&self.state(&y)));
        let (terms, mut rows) =
            (self.terms(&matrices, &q, rate), [(); 2].map(|()| vec![0.0; n * stride]));
        let probe = PROBE / self.length;
        for k in 0..n {
            let unit = State::from_fn(n, |i| f64::from(i == k));
            let moved = self.terms(&self.matrices(&self.state(&y.plus(probe, &unit))), &q, rate);
            let by_slope = self.terms(&matrices, &unit, rate);
            for (which, i) in (0..2 * n).map(|both| (both / n, both % n)) {
                let (row, by_y) =
                    (&mut rows[which][i * stride..], (moved[which][i] - terms[which][i]) / probe);
                row[k] = by_y;
                for (other, weight) in TABLES.partial[node].iter().enumerate() {
                    row[ends + other * n + k] = by_y * self.width(element) * weight;
                }
                row[ends + node * n + k] += by_slope[which][i];
            }
            // The unknown is the change of `σ / L`.
            rows[0][k * stride + 2 * n] = -q[k];
        }
        rows
    }

    /// The Jacobian of the [residuals](Self::residuals).
    pub(super) fn jacobian(&self, conditions: &Conditions) -> Option<Staircase> {
        let (n, [ends, stride], mut stairs) =
            (self.unknowns(), self.strides(), Staircase::default());
        let of_conditions = |border: usize, width: usize| {
            let row =
                |([y, z], _): ([State; 2], f64)| [&y, &z, &vec![0.0; width - 2 * n][..]].concat();
            Vec::from_iter(self.at(border, conditions).into_iter().flat_map(row))
        };
        let columns = stride + ends;
        for element in 0..self.elements() {
            let (width, mut block) = (self.width(element), of_conditions(element, columns));
            let (first, nodes): (_, [_; NODES]) =
                (block.len(), from_fn(|node| self.derivatives(element, node)));
            block.resize(first + stride * columns, 0.0);
            let mut rows = Vec::from_iter(block[first..].chunks_mut(columns));
            let of_z = |row: &mut [f64], i: usize, weights: &Weights| {
                row[n + i] = 1.0;
                for (weight, [rises, _]) in weights.iter().zip(&nodes) {
                    accumulate(&mut row[..stride], width * weight, &rises[i * stride..][..stride]);
                }
            };
            for i in 0..n {
                for node in 0..NODES {
                    of_z(rows[node * n + i], i, &TABLES.partial[node]);
                    accumulate(
                        &mut rows[node * n + i][..stride],
                        -1.0,
                        &nodes[node][1][i * stride..][..stride],
                    );
                    rows[NODES * n + i][ends + node * n + i] = width * TABLES.whole[node];
                }
                rows[NODES * n + i][i] = 1.0;
                of_z(rows[NODES * n + n + i], i, &TABLES.whole);
            }
            rows[stride - 1][2 * n] = 1.0;
            (0..ends).for_each(|k| rows[NODES * n + k][stride + k] = -1.0);
            stairs.push(&block, columns, ends)?;
        }
        stairs.push(&of_conditions(self.elements(), ends), ends, 0)?;
        Some(stairs)
    }

    /// Newton's correction, which is to be subtracted, and its size as a share of the jump.
    pub(super) fn correction(
        &self,
        conditions: &Conditions,
        factors: &Staircase,
    ) -> (Vec<f64>, f64) {
        let (n, stride, mut step) =
            (self.unknowns(), self.strides()[1], self.residuals(conditions));
        factors.solve(&mut step);
        let moves = step.chunks(stride).map(|own| State::of(&own[..n]).norm());
        let largest = moves.fold(0.0, f64::max) / conditions.chord.norm().max(1.0);
        let size = if step.iter().all(|own| own.is_finite()) {
            largest + step[2 * n].abs()
        } else {
            f64::NAN
        };
        (step, size)
    }

    pub(super) fn subtract(&mut self, step: &[f64]) {
        accumulate(&mut self.values, -1.0, step);
        self.speed -= self.length * step[2 * self.unknowns()];
    }

    /// Newton's method on the present mesh. A Jacobian is kept for as long as it gains a digit with each step.
    fn iterate(&mut self, conditions: &Conditions, tolerance: f64, work: &mut usize) -> Option<()> {
        let (mut last, shortness) = (f64::INFINITY, self.length.min(1.0));
        Convergence { most_steps: 24, tolerance, noise: 1e-11, growth: 1.0 }.settle(|| {
            *work += self.elements() * NODES;
            let kept = self.factors.as_ref().map(|factors| self.correction(conditions, factors));
            let (step, size) = match kept
                .filter(|own| own.1 < (0.1 * last).min(0.05) || own.1 * shortness < 1e-12)
            {
                Some(correction) => correction,
                None => {
                    *work += 4 * self.elements() * NODES;
                    let factors = Arc::new(self.jacobian(conditions)?);
                    self.factors = Some(factors.clone());
                    self.correction(conditions, &factors)
                }
            };
            (size < LONGEST_STEP).then_some(())?;
            self.subtract(&step);
            last = size;
            Some(size * shortness)
        })
    }

    /// Halves the elements that are too rough. Says if there were any.
    fn refine(&mut self, roughness: f64) -> bool {
        let ([ends, stride], n) = (self.strides(), self.unknowns());
        // A weak shock's `q` has the round-off of `A` over its length.
        let limit = (roughness + 1e-13 / self.length) * self.chord().norm();
        let (mut borders, mut values) = (Vec::new(), Vec::<f64>::new());
        for element in 0..self.elements() {
            let [sixth, seventh] = [2, 1]
                .map(|back| self.weighted(element, &TABLES.coefficients[NODES - back]).norm());
            let own = &self.values[element * stride..][..stride];
            // The next term is smaller by a factor of five or more, where the element is short enough.
            if self.width(element) * seventh.max(0.2 * sixth) <= limit {
                borders.push(self.borders[element]);
                values.extend(own);
                continue;
            }
            for start in [0.0, 0.5] {
                borders.push(self.borders[element] + start * self.width(element));
                values.extend(self.inside(element, start)[0].iter().chain(&own[n..ends]));
                for node in TABLES.nodes {
                    values.extend(self.inside(element, start + 0.5 * node)[1].iter());
                }
            }
        }
        let is_finer = borders.len() > self.elements();
        if is_finer {
            borders.extend(self.borders.last());
            values.extend(&self.values[self.elements() * stride..]);
            (self.borders, self.values, self.factors) = (borders, values, None);
        }
        is_finer
    }

    /// Makes a guess a profile of its length. The `work` grows by about the evaluations of the system.
    pub(super) fn settle(
        &mut self,
        measure: Measure,
        accuracy: Accuracy,
        work: &mut usize,
    ) -> Option<()> {
        let mut conditions = self.conditions(measure)?;
        for round in 0..40 {
            let is_stale =
                (0..2).any(|end| !((self.rates[end] / conditions.rates[end] - 1.0).abs() < STALE));
            if round > 0 && !is_stale && !self.refine(accuracy.roughness) {
                return self.is_proper().then_some(());
            } else if self.elements() > MOST_ELEMENTS {
                return None;
            } else if is_stale {
                self.rates = conditions.rates;
            }
            self.iterate(&conditions, accuracy.tolerance, work)?;
            conditions = self.conditions(measure)?;
        }
        None
    }

    /// Whether its tails have died out, and what must be positive is so.
    fn is_proper(&self) -> bool {
        let [first, last] = [-1.0, 1.0].map(|sign| {
            let outer = (0..=self.elements()).filter(|&own| sign * self.borders[own] >= BORDERS[4]);
            let end = self.at_border(if sign < 0.0 { 0 } else { self.elements() })[0];
            outer.map(|own| self.at_border(own)[0].plus(-1.0, &end).norm()).fold(0.0, f64::max)
        });
        let is_valid = |border: usize| {
            let u = self.state(&self.at_border(border)[0]);
            self.system.positive().iter().all(|&i| u[i] > 0.0)
        };
        first.max(last) <= MOST_IN_A_TAIL * self.chord().norm()
            && (0..=self.elements()).all(is_valid)
    }
}
