//! A chain of jumps between two states, and Newton's method on their jump conditions.
//!
//! A jump is a strength times a direction. Its conditions are divided by the strength, so they
//! become the eigenvalue problem as that vanishes, and a family needs no wave to have a place.

use super::profiles::Viscous;
use crate::State;
use crate::fluctuation::path_product;
use crate::physics::Physics;
use crate::real::{Matrix, Vector};
use drmood_oracle::numerics::newton::Convergence;
use std::array::from_fn;

/// A change of state, with each unknown divided by its scale.
type Relative<const N: usize> = State<N>;

/// Below this strength, round-off spoils a wave's direction and speed. They are then taken from a wave
/// of this strength.
const WEAK: f64 = 1e-7;
/// Below this strength, the bend of a Hugoniot curve is lost in round-off.
const STRAIGHT: f64 = 1e-4;
/// Newton's method stops after a step of the first size, since the next would be round-off. A chain that
/// treats weak waves as straight stops at the second size, which is below the error of doing so.
const LAST_STEPS: [f64; 2] = [1e-10, 1e-6];
/// Where eigenvectors are nearly parallel, round-off may keep the steps as large as this.
const NOISY: f64 = 1e-7;
const MOST_STEPS: usize = 12;
/// Speeds this close, as a share of the fastest, are one repeated eigenvalue.
const SAME_SPEED: f64 = 1e-6;
/// An unknown or a wave below this share of its scale is zero, but for round-off.
const AT_REST: f64 = 1e-11;
/// Arbitrary numbers that start the inverse iteration, which needs a vector with some part of every
/// eigenvector.
const SCATTERED: [f64; 11] = [0.53, 0.84, 0.91, 0.14, -0.76, -0.96, -0.28, 0.66, 0.99, 0.41, -0.54];
/// If a jump ends on a kink, the speed there is ambiguous. So speeds are taken this share of the jump
/// inside each end.
const INSIDE: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Wave<const N: usize> {
    pub family: usize,
    /// Families with one repeated speed form a field. This is the first family of the wave's field.
    pub field: usize,
    /// Whether it must meet the jump conditions. Otherwise it keeps its direction, as a weak wave may.
    pub is_exact: bool,
    /// Whether it is one of the small jumps that stand for a rarefaction fan.
    pub is_step: bool,
    pub strength: f64,
    /// Of length 1.
    pub direction: Relative<N>,
    pub ends: [State<N>; 2],
    pub speed: f64,
    /// `λ(left) - σ` and `σ - λ(right)`, for its family's speed `λ` and its own `σ`. Lax's inequalities
    /// ask that both are positive.
    pub inflows: [f64; 2],
    /// Whether the characteristics of the other families pass through it, as Lax's condition asks.
    pub is_crossed: bool,
    /// Whether it would move only unknowns that are zero on both sides of the chain, as a field out of the
    /// plane is in a plane flow. Such a family takes no part, so its speed may lie anywhere.
    pub is_idle: bool,
    /// Whether it has been found to need no cut since it last moved.
    pub is_tested: bool,
    /// A factor on the length of the next piece to be cut off. It halves each time that a cut had to be
    /// undone.
    pub trust: f64,
    /// In a Newton step, the direction changes by the vector plus the matrix times the changes of the
    /// strengths.
    turn: (Relative<N>, Matrix<N>),
}

/// `[F] + ∫ B du` across a jump. For a step of a fan it is the mean over the path and its reverse. An
/// asymmetric path alone would leave the fan's integral curve by the square of the step.
pub(crate) fn integral<const N: usize>(
    system: &dyn Physics<N>,
    [left, right]: [State<N>; 2],
    is_step: bool,
) -> State<N> {
    let there = path_product(system, left, right);
    let product = if is_step { (there - path_product(system, right, left)) * 0.5 } else { there };
    Vector(system.flux(right.0)) - Vector(system.flux(left.0)) + product
}

/// What a viscosity adds to the [`integral`] across a jump, and its derivatives. The step of a fan has no profile.
pub(super) fn bulge<const N: usize>(
    viscous: Option<&Viscous<N>>,
    ends: [State<N>; 2],
    is_step: bool,
) -> Option<(State<N>, [Matrix<N>; 2])> {
    viscous.filter(|_| !is_step)?.bulge(ends)
}

/// A system in the units of one Riemann problem.
pub(crate) struct Conditions<'a, const N: usize> {
    pub system: &'a dyn Physics<N>,
    /// One over each unknown's scale.
    pub weights: [f64; N],
    pub speed: f64,
    pub viscous: Option<Viscous<'a, N>>,
}

impl<'a, const N: usize> Conditions<'a, N> {
    pub fn new(system: &'a dyn Physics<N>, data: [State<N>; 2], speed: f64) -> Self {
        let [left, right] = data.map(|state| system.scales(state.0, speed));
        Self { system, weights: from_fn(|i| left[i].max(right[i]).recip()), speed, viscous: None }
    }

    /// The [`integral`] across a jump, with its [`bulge`].
    fn integral(&self, ends: [State<N>; 2], is_step: bool) -> State<N> {
        let on_the_path = integral(self.system, ends, is_step);
        bulge(self.viscous.as_ref(), ends, is_step).map_or(on_the_path, |own| on_the_path + own.0)
    }

    /// The first family of a field, among these `speeds`.
    fn field(&self, speeds: &[f64; N], family: usize) -> usize {
        (0..family)
            .find(|&k| speeds[family] - speeds[k] < SAME_SPEED * self.speed)
            .unwrap_or(family)
    }

    pub fn relative(&self, change: State<N>) -> Relative<N> {
        Vector(from_fn(|i| change.0[i] * self.weights[i]))
    }

    fn absolute(&self, change: Relative<N>) -> State<N> {
        Vector(from_fn(|i| change.0[i] / self.weights[i]))
    }

    /// The identity on the unknowns that a system does not use, which keeps matrices invertible.
    fn unused(&self) -> Matrix<N> {
        Matrix::identity_from(self.system.used_unknowns())
    }

    /// A matrix that takes changes of state to their rates, in these units.
    fn scaled(&self, matrix: Matrix<N>) -> Matrix<N> {
        let used = self.system.used_unknowns();
        let unit = |j: usize| if j < used { (self.weights[j] * self.speed).recip() } else { 0.0 };
        Matrix(from_fn(|j| self.relative(matrix.0[j]) * unit(j)))
    }

    /// The derivatives of the [`integral`] across a jump: as its right end moves, and as both ends move alike.
    fn derivatives(&self, [left, right]: [State<N>; 2], is_step: bool) -> [Matrix<N>; 2] {
        let [mut by_left, mut by_right] = self.system.path_jacobians([left, right]);
        if is_step {
            let back = self.system.path_jacobians([right, left]);
            (by_left, by_right) = ((by_left - back[1]) * 0.5, (by_right - back[0]) * 0.5);
        }
        let [before, after] = [left, right].map(|end| self.system.flux_jacobian(end));
        let mut slopes = [after + by_right, (after - before) + (by_left + by_right)];
        if let Some((_, more)) = bulge(self.viscous.as_ref(), [left, right], is_step) {
            slopes = [slopes[0] + more[0], slopes[1] + more[1]];
        }
        [self.scaled(slopes[0]), self.scaled(slopes[1])]
    }

    /// The speed that comes nearest to meeting the jump conditions, and the share of the jump by which
    /// it misses them.
    pub fn fit(&self, ends: [State<N>; 2], is_step: bool) -> (f64, f64) {
        let (jump, rate) =
            (self.relative(ends[1] - ends[0]), self.relative(self.integral(ends, is_step)));
        let speed = rate.dot(&jump.0) / jump.dot(&jump.0);
        (speed, (rate - jump * speed).norm() / (self.speed * jump.norm()))
    }

    /// Adds a wave of no strength for each of these families at a state.
    pub fn add_absent(
        &self,
        waves: &mut Vec<Wave<N>>,
        state: State<N>,
        families: std::ops::Range<usize>,
    ) -> Option<()> {
        if families.is_empty() {
            return Some(());
        }
        let matrix = self.scaled(self.system.matrix(state));
        let mut speeds = self.system.speeds(state.0);
        // A complex pair is one field, which has their real part as its speed.
        let real = speeds[..self.system.used_unknowns()].iter().filter(|speed| !speed.is_nan());
        let centre = 0.5 * (matrix.trace() * self.speed - real.sum::<f64>());
        speeds.iter_mut().filter(|speed| speed.is_nan()).for_each(|speed| *speed = centre);
        for family in families {
            let field = self.field(&speeds, family);
            // Inverse iteration. The nudge keeps the matrix from being singular to the bit.
            let shift = Matrix::identity_from(0) * (speeds[family] / self.speed + 1e-9);
            let gain = (matrix - shift + self.unused() * 1e3).inverse()?;
            let any = Vector(from_fn(|i| SCATTERED[(i + 1) * (family + 2) % SCATTERED.len()]));
            let mut direction = gain.apply(gain.apply(any - self.unused().apply(any)));
            for other in waves.iter().filter(|other| other.family >= field) {
                direction = direction - other.direction * other.direction.dot(&direction.0);
            }
            waves
                .push(Wave { field, ..Wave::new(family, [state; 2], 0.0, direction.normalised()) });
        }
        Some(())
    }

    /// The wave that is this whole jump.
    pub fn wave(&self, family: usize, ends: [State<N>; 2]) -> Wave<N> {
        let (jump, speeds) = (self.relative(ends[1] - ends[0]), self.system.speeds(ends[0].0));
        let wave = Wave::new(family, ends, jump.norm(), jump.normalised());
        Wave { field: self.field(&speeds, family), ..wave }
    }

    /// The strength at which a wave's jump conditions are evaluated, which is at least [`WEAK`], and its
    /// right end at that strength.
    fn probe(&self, wave: &Wave<N>, left: State<N>) -> (f64, State<N>) {
        let shares = self.system.positive_unknowns().iter().map(|&i| left.0[i] * self.weights[i]);
        let least = WEAK * shares.fold(1.0, f64::min);
        let strength = wave.strength.abs().max(least).copysign(wave.strength);
        (strength, left + self.absolute(wave.direction * strength))
    }

    /// The Newton update of a wave's direction, as in [`Wave::turn`]. Its left end moves by `shift` plus
    /// `slope` times the changes of the families' strengths, and it takes these `shares` of those
    /// changes. `along` is the projection on its field.
    fn turn(
        &self,
        (wave, left): (&Wave<N>, State<N>),
        (shift, slope): &(Relative<N>, Matrix<N>),
        shares: Relative<N>,
        along: Matrix<N>,
    ) -> Option<(Relative<N>, Matrix<N>)> {
        let (strength, right) = self.probe(wave, left);
        let [by_right, by_both] = self.derivatives([left, right], wave.is_step);
        let rate = self.relative(self.integral([left, right], wave.is_step))
            * (strength * self.speed).recip();
        let bend = (by_right.apply(wave.direction) - rate)
            * (f64::from(strength.abs() > STRAIGHT) / strength);
        // The part of the jump conditions along the field fixes the speed. Only the rest constrains the
        // direction.
        let across = Matrix::identity_from(0) - along;
        let shifted = by_right - Matrix::identity_from(0) * rate.dot(&wave.direction.0);
        let gain = (across * shifted * across + along).inverse()? * across * -1.0;
        let by_left = by_both * strength.recip();
        Some((
            gain.apply(rate + by_left.apply(*shift)),
            gain * (by_left * *slope + Matrix::outer(bend, shares)),
        ))
    }

    /// Turns a wave until it ends on the Hugoniot locus of its left end, and gives that state. Adds
    /// the steps of Newton's method to the `work`.
    pub fn onto_locus(&self, wave: &mut Wave<N>, work: &mut usize) -> Option<State<N>> {
        let (left, still) = (wave.ends[0], (State::ZERO, Matrix::ZERO));
        let (most_steps, mut is_regular) =
            (if self.system.used_unknowns() > 1 { MOST_STEPS } else { 0 }, true);
        Convergence::to(NOISY, most_steps).iterate(|| {
            *work += 1;
            let along = self.unused() + Matrix::outer(wave.direction, wave.direction);
            let turn = self.turn((wave, left), &still, State::ZERO, along);
            is_regular = turn.is_some();
            wave.direction = (wave.direction + turn?.0).normalised();
            Some(turn?.0.norm())
        });
        is_regular.then_some(())?;
        Some(self.probe(wave, left).1)
    }

    /// One Newton step towards a chain between the `data`, and its size. The waves of a family
    /// grow in proportion.
    fn step(&self, waves: &mut [Wave<N>], data: [State<N>; 2]) -> Option<f64> {
        let size = |wave: &Wave<N>| wave.strength.abs() + f64::MIN_POSITIVE;
        let mut totals = [0.0; N];
        waves.iter().for_each(|wave| totals[wave.family] += size(wave));
        let shares = |wave: &Wave<N>| State::unit(wave.family) * (size(wave) / totals[wave.family]);
        let mut state = std::mem::replace(&mut waves[0].ends[0], data[0]);
        let mut motion = (self.relative(data[0] - state), Matrix::ZERO);
        for index in 0..waves.len() {
            let wave = waves[index];
            let mut turn = (State::ZERO, Matrix::ZERO);
            if wave.is_exact {
                let near = &waves[index.saturating_sub(N)..waves.len().min(index + N)];
                let mut along = self.unused();
                for member in
                    [&wave].into_iter().chain(near.iter().filter(|other| wave.is_partner(other)))
                {
                    let new = (member.direction - along.apply(member.direction)).normalised();
                    along = along + Matrix::outer(new, new);
                }
                turn = self.turn((&wave, state), &motion, shares(&wave), along)?;
                motion = (motion.0 + turn.0 * wave.strength, motion.1 + turn.1 * wave.strength);
            }
            motion.1.0[wave.family] =
                motion.1.0[wave.family] + wave.direction * shares(&wave).0[wave.family];
            state = state + self.absolute(wave.direction * wave.strength);
            waves[index].turn = turn;
        }
        let changes =
            (motion.1 + self.unused()).inverse()?.apply(self.relative(data[1] - state) - motion.0);
        let mut total = 0.0;
        for wave in waves.iter_mut() {
            let (growth, turn) =
                (shares(wave).dot(&changes.0), wave.turn.0 + wave.turn.1.apply(changes));
            let direction = wave.direction + turn;
            total += growth.abs() + (wave.strength.abs() + WEAK) * turn.norm();
            (wave.strength, wave.direction) = (wave.strength + growth, direction.normalised());
            wave.strength *= direction.norm();
        }
        waves.chunk_by_mut(Wave::is_partner).filter(|field| field.len() > 1).for_each(gather);
        Some(total)
    }

    /// Makes the waves a chain between the `data`, and counts the steps off the `work` that is left.
    pub fn settle(
        &self,
        waves: &mut [Wave<N>],
        data: [State<N>; 2],
        work: &mut usize,
    ) -> Option<()> {
        let tolerance = LAST_STEPS[usize::from(waves.iter().any(|wave| !wave.is_exact))];
        Convergence { most_steps: MOST_STEPS, tolerance, noise: NOISY, growth: 1.0 }.settle(
            || {
                *work = work.checked_sub(1)?;
                self.step(waves, data)
            },
        )?;
        self.measure(waves, data)
    }

    /// Works out each wave's ends and speeds from the strengths. The strongest wave absorbs the
    /// round-off, so that the chain starts and ends exactly on the data.
    fn measure(&self, waves: &mut [Wave<N>], [mut left, mut right]: [State<N>; 2]) -> Option<()> {
        let [first, last] = [left, right].map(|end| self.relative(end));
        let is_at_rest: [_; N] = from_fn(|i| first.0[i].abs().max(last.0[i].abs()) < AT_REST);
        let mut is_idle = [false; N];
        for wave in waves.iter_mut() {
            let stays = |i: usize| is_at_rest[i] || wave.direction.0[i].abs() < STRAIGHT;
            wave.is_idle = wave.strength.abs() < AT_REST && (0..N).all(stays);
            is_idle[wave.family] = wave.is_idle;
        }
        let (before, rest) = waves.split_at_mut(strongest(waves));
        for wave in before {
            wave.ends = [left, left + self.absolute(wave.direction * wave.strength)];
            left = wave.ends[1];
        }
        for wave in rest[1..].iter_mut().rev() {
            wave.ends = [right - self.absolute(wave.direction * wave.strength), right];
            right = wave.ends[0];
        }
        rest[0].ends = [left, right];
        for wave in waves.iter_mut().filter(|wave| wave.is_exact) {
            let (strength, probed) = self.probe(wave, wave.ends[0]);
            let right = if strength == wave.strength { wave.ends[1] } else { probed };
            (wave.speed, wave.is_tested) = (self.fit([wave.ends[0], right], wave.is_step).0, false);
            let is_positive = |&i: &usize| wave.ends.iter().all(|end| end.0[i] > 0.0);
            self.system.positive_unknowns().iter().all(is_positive).then_some(())?;
            let may_kink = self.system.detail(wave.ends[0].0, wave.ends[1].0).may_kink;
            let inside = if may_kink { wave.inside() } else { wave.ends };
            let lags = inside.map(|end| self.system.speeds(end.0).map(|own| own - wave.speed));
            wave.inflows = [lags[0][wave.family], -lags[1][wave.family]];
            wave.spread().is_finite().then_some(())?;
            // Newton's method may have turned it into a wave of another family.
            let own = distance(&lags, wave.family) - SAME_SPEED * self.speed;
            wave.is_crossed = (0..self.system.used_unknowns()).all(|k| {
                let enters = if k < wave.family { lags[0][k] } else { -lags[1][k] };
                wave.is_idle
                    || is_idle[k]
                    || self.field(&lags[0], k) == wave.field
                    || !(enters > 0.0 || distance(&lags, k) < own)
            });
        }
        Some(())
    }
}

/// The distance from a jump's speed to the interval between a family's speeds on its two sides. The
/// arguments are the characteristic speeds less the jump's.
pub(crate) fn distance<const N: usize>([left, right]: &[[f64; N]; 2], family: usize) -> f64 {
    let (a, b) = (left[family], right[family]);
    if a * b <= 0.0 { 0.0 } else { a.abs().min(b.abs()) }
}

/// Merges the waves of one field into a single jump, and sets the others to no strength. They have one
/// speed, so no state lies between them.
fn gather<const N: usize>(waves: &mut [Wave<N>]) {
    let sum = waves.iter().fold(State::ZERO, |sum, wave| sum + wave.direction * wave.strength);
    let holder = strongest(waves);
    if waves[holder].is_exact && sum.norm() > WEAK {
        let along = sum.normalised();
        for wave in waves.iter_mut() {
            let across = wave.direction - along * along.dot(&wave.direction.0);
            (wave.strength, wave.direction) = (0.0, across.normalised());
        }
        (waves[holder].strength, waves[holder].direction) = (sum.norm(), along);
    }
}

pub(crate) fn strongest<const N: usize>(waves: &[Wave<N>]) -> usize {
    let size = |&index: &usize| waves[index].strength.abs() * f64::from(waves[index].is_exact);
    (0..waves.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
}

impl<const N: usize> Wave<N> {
    fn new(family: usize, ends: [State<N>; 2], strength: f64, direction: Relative<N>) -> Self {
        Self {
            family,
            field: family,
            is_exact: true,
            is_step: false,
            strength,
            direction,
            ends,
            speed: 0.0,
            inflows: [0.0; 2],
            is_crossed: true,
            is_idle: false,
            is_tested: false,
            trust: 1.0,
            turn: (direction, Matrix::ZERO),
        }
    }

    /// Whether the two are different families with one speed.
    pub fn is_partner(&self, other: &Self) -> bool {
        self.field == other.field && self.family != other.family
    }

    pub fn times(self, share: f64) -> Self {
        Self { strength: share * self.strength, ..self }
    }

    /// A state just inside each end.
    pub fn inside(&self) -> [State<N>; 2] {
        [INSIDE, 1.0 - INSIDE].map(|share| self.ends[0] + (self.ends[1] - self.ends[0]) * share)
    }

    /// By how much its family's speed rises across it.
    pub fn spread(&self) -> f64 {
        -self.inflows[0] - self.inflows[1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bed_is_no_part_of_a_chain() {
        let system = crate::ShallowWaterWithBed::new(9.0, drmood_oracle::StepLaw::Energy).unwrap();
        let still = Vector([4.0, 0.0, 7.0]);
        let (conditions, mut waves) = (Conditions::new(&system, [still; 2], 6.0), Vec::new());
        conditions.add_absent(&mut waves, still, 0..2).unwrap();
        assert!(waves.iter().all(|wave| wave.direction.0[2] == 0.0));
    }
}
