//! Certifies a fan or a contact: the integral curve from one end leads to the other, and along it
//! the speed rises, or stays the same.

use super::examiner::{Examiner, eigenvalues_on, matrix};
use crate::Flaw;
use crate::certificate::checks::{Scale, TOLERANCE};
use crate::pieces::Piece;
use crate::{State, Wave, WaveKind};
use nalgebra::DVector;
use std::cell::Cell;

/// The pair of Cash and Karp: the stages, the weights of order five, and those of order four.
const STAGES: [&[f64]; 5] = [
    &[0.2],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[0.3, -0.9, 1.2],
    &[-11.0 / 54.0, 2.5, -70.0 / 27.0, 35.0 / 27.0],
    &[1631.0 / 55296.0, 175.0 / 512.0, 575.0 / 13824.0, 44275.0 / 110592.0, 253.0 / 4096.0],
];
const FIFTH: [f64; 6] = [37.0 / 378.0, 0.0, 250.0 / 621.0, 125.0 / 594.0, 0.0, 512.0 / 1771.0];
const FOURTH: [f64; 6] =
    [2825.0 / 27648.0, 0.0, 18575.0 / 48384.0, 13525.0 / 55296.0, 277.0 / 14336.0, 0.25];

/// The difference allowed between the results of orders four and five in one step. Over a whole fan, the
/// error of order five adds up to about this much. If a fan fails with the first value, it is retraced
/// with the second.
const STEP_DIFFERENCES: [f64; 2] = [1e-11, 1e-13];
/// Short enough to see the speed fall inside a fan.
const LONGEST_STEP: f64 = 0.05;
/// The first and last steps are this short, so that an end just past an inflection is seen.
const END_STEP: f64 = 1e-4;
const SHORTEST_STEP: f64 = 1e-9;
const MOST_STEPS: usize = 6000;
/// A speed has no jump at a kink if its two sides agree to this share of the fastest, a step short of it.
const SMOOTH_JOIN: f64 = 1e-7;
/// Speeds this close, as a share of the fastest, are one repeated eigenvalue.
const REPEATED: f64 = 1e-8;

/// The change over a step that starts with the `first` slope, and the estimate of its error. `slope` is given
/// the change so far and the last slope.
pub(super) fn cash_karp(
    first: &State,
    length: f64,
    mut slope: impl FnMut(&State, &State) -> Option<State>,
) -> Option<[State; 2]> {
    let mut slopes = vec![*first];
    let sum = |weights: &[f64], slopes: &[State]| {
        let terms = weights.iter().zip(slopes);
        terms.fold(first.times(0.0), |sum, (weight, slope)| sum.plus(weight * length, slope))
    };
    for stage in STAGES {
        slopes.push(slope(&sum(stage, &slopes), &slopes[slopes.len() - 1])?);
    }
    let change = sum(&FIFTH, &slopes);
    Some([change, change.plus(-1.0, &sum(&FOURTH, &slopes))])
}

pub(super) fn check(
    examiner: &Examiner,
    wave: &Wave,
    index: usize,
    speeds: [&State; 2],
    scale: &Scale,
) -> Result<f64, Flaw> {
    let k = wave.family - 1;
    let at_edges: f64 =
        (0..2).map(|side| (speeds[side][k] - wave.speeds[side]).abs() / scale.speed).sum();
    if wave.kind == WaveKind::Contact && !scale.at_most((speeds[0][k] - speeds[1][k]).abs(), 0.0) {
        return Err(Flaw::NotDegenerate { wave: index });
    }
    if !scale.at_most(speeds[0][k], speeds[1][k]) {
        return Err(Flaw::FallingSpeed { wave: index });
    }
    let is_repeat = |other: &&f64| (*other - speeds[0][k]).abs() <= REPEATED * scale.speed;
    let count =
        if wave.kind == WaveKind::Contact { speeds[0].iter().filter(is_repeat).count() } else { 1 };
    let tracer = Tracer { examiner, wave, index, count, scale, piece: Cell::default() };
    let follow = |way: f64| {
        let mut residual = f64::INFINITY;
        for difference in STEP_DIFFERENCES {
            residual = at_edges + tracer.miss(speeds, way, difference)?;
            if residual <= TOLERANCE {
                return Ok(residual);
            } else if !(residual < 1e4 * TOLERANCE) {
                break;
            }
        }
        Err(Flaw::OffIntegralCurve { wave: index, residual })
    };
    // A curve may start away from its end, and turn.
    follow(1.0).or_else(|flaw| if count == 1 { follow(-1.0).or(Err(flaw)) } else { Err(flaw) })
}

struct Tracer<'a> {
    examiner: &'a Examiner,
    wave: &'a Wave,
    index: usize,
    /// The dimension of the eigenspace.
    count: usize,
    scale: &'a Scale,
    /// The smooth piece of the system that the present step lies on.
    piece: Cell<Piece>,
}

fn relative(change: &State, sizes: &State) -> State {
    State::from_fn(change.len(), |i| change[i] / sizes[i])
}

impl Tracer<'_> {
    /// The eigenvector that is nearest to `guide`, for the eigenvalue near `speed`. Both vectors are
    /// relative to the `sizes`, and the result has length 1.
    fn tangent(&self, u: &State, sizes: &State, guide: &State, speed: &mut f64) -> Option<State> {
        let (n, system) = (u.len(), self.examiner.system);
        if n == 1 {
            return Some([guide[0].signum()].into());
        }
        let a = matrix(system, &self.piece.get(), u, sizes);
        a.iter().all(|entry| entry.is_finite()).then_some(())?;
        let shifted = |speed: f64| {
            a.map_with_location(|i, j, entry| if i == j { entry - speed } else { entry })
        };
        let mut vector = DVector::from_column_slice(guide).normalize();
        if self.count > 1 {
            // Round-off splits a repeated eigenvalue, and leaves the mean of its parts alone.
            let all = eigenvalues_on(system, &self.piece.get(), u)?;
            let parts = all.get(self.wave.family - 1..)?.get(..self.count)?;
            *speed = parts.iter().sum::<f64>() / self.count as f64;
            // The eigenspace is what the leading rows leave over, once they are made orthogonal.
            let rows = shifted(*speed).transpose().col_piv_qr().q();
            let rows = rows.columns(0, n - self.count);
            vector -= rows * rows.tr_mul(&vector);
            return State::new(vector.normalize().as_slice());
        }
        // Inverse iteration. The nudge keeps the matrix from being singular to the bit. The chord of a
        // rotation has no part along its eigenvector, so the start gets a little of every direction.
        vector += DVector::from_fn(n, |i, _| 1e-8 * (1.0 + i as f64).sin());
        for _ in 0..12 {
            let shift = *speed + 1e-11 * self.scale.speed;
            let solution = shifted(shift).lu().solve(&vector)?;
            let (overlap, length) = (solution.dot(&vector), solution.norm());
            *speed = shift + overlap / (length * length);
            let next = solution / length.copysign(overlap);
            let turn = next.metric_distance(&vector);
            vector = next;
            if turn < 1e-7 && (*speed - shift).abs() < 1e-7 * self.scale.speed {
                let along =
                    vector.as_slice().iter().zip(guide.iter()).map(|(a, b)| a * b).sum::<f64>();
                return State::new(vector.as_slice()).map(|tangent| tangent.times(along.signum()));
            }
        }
        None
    }

    /// The change of state over one step, relative to the `sizes`, and the estimate of its error.
    fn step(
        &self,
        u: &State,
        sizes: &State,
        [first, gap]: [&State; 2],
        mut speed: f64,
        length: f64,
    ) -> Option<[State; 2]> {
        cash_karp(first, length, |change, last| {
            let point = State::from_fn(u.len(), |i| u[i] + sizes[i] * change[i]);
            self.tangent(&point, sizes, if self.count > 1 { gap } else { last }, &mut speed)
        })
    }

    /// The part of a step of this `length` that ends before the first kink or narrow feature.
    fn clear_length(&self, u: &State, sizes: &State, tangent: &State, length: f64) -> f64 {
        let end = State::from_fn(u.len(), |i| u[i] + length * sizes[i] * tangent[i]);
        let survey = self.examiner.system.survey(u, &end);
        let shares = survey.cuts.into_iter().chain(survey.kinks.into_iter().map(|kink| kink[0]));
        length * shares.filter(|share| share * length > SHORTEST_STEP).fold(1.0, f64::min)
    }

    /// How far the curve from one end of the wave misses the other. It starts towards that if `way` is 1.
    fn miss(&self, speeds: [&State; 2], way: f64, difference: f64) -> Result<f64, Flaw> {
        let Self { examiner, wave, index, scale, .. } = *self;
        let (system, k) = (examiner.system, wave.family - 1);
        // Outer ends are the better conditioned, being nearer to the data.
        let (start, rising) =
            if 2 * wave.family <= wave.left.len() + 1 { (0, 1.0) } else { (1, -1.0) };
        let (mut u, end, mut all) =
            ([wave.left, wave.right][start], [wave.right, wave.left][start], *speeds[start]);
        let (mut longest, mut furthest, mut heading) = (END_STEP, rising * all[k], None);
        for _ in 0..MOST_STEPS {
            let sizes = system.local_sizes(&u, all.largest(), &examiner.whole);
            let gap = relative(&end.plus(-1.0, &u), &sizes);
            let (distance, mut speed) = (gap.norm(), all[k]);
            if distance < 1e-2 * TOLERANCE {
                return Ok(distance);
            }
            let guide = heading
                .filter(|_| self.count == 1)
                .map_or(gap.times(way), |heading| relative(&heading, &sizes));
            if heading.is_none() || distance > 10.0 * SHORTEST_STEP {
                let ahead = heading.map_or(end, |heading| u.plus(END_STEP, &heading));
                self.piece.set(system.piece_towards(&u, &ahead, &sizes));
                // At a kink where the speed jumps, a fan must end.
                let beyond =
                    self.piece.get().and_then(|piece| eigenvalues_on(system, &Some(piece), &u));
                if beyond
                    .is_some_and(|beyond| (beyond[k] - speed).abs() > SMOOTH_JOIN * scale.speed)
                {
                    return Ok(gap.largest());
                }
            }
            let Some(tangent) = self.tangent(&u, &sizes, &guide, &mut speed) else { break };
            let along = tangent.dot(&gap);
            // The end lies beside the curve, or a fan has run past its speed.
            let is_past = rising * speed > rising * wave.speeds[1 - start] + 1e-3 * scale.speed;
            if (distance < 2.0 * LONGEST_STEP && along.abs() < 0.1 * distance) || is_past {
                return Ok(gap.largest());
            }
            let length = match along {
                // The way back is only for the little by which a last step may overshoot.
                _ if distance > 2.0 * LONGEST_STEP || along < -1e-2 * END_STEP => longest,
                _ if along > 2.0 * END_STEP => longest.min(along - END_STEP),
                _ => along.clamp(-longest, longest),
            };
            let length = self.clear_length(&u, &sizes, &tangent, length);
            let taken = self.step(&u, &sizes, [&tangent, &gap], speed, length);
            let excess = taken.map_or(f64::INFINITY, |[_, error]| error.largest() / difference);
            longest = (length.abs() * (0.85 * excess.powf(-0.2)).max(0.1)).min(LONGEST_STEP);
            let Some([change, _]) = taken.filter(|_| excess <= 1.0) else {
                if longest < SHORTEST_STEP { break } else { continue }
            };
            u = State::from_fn(u.len(), |i| u[i] + sizes[i] * change[i]);
            // A rounding beyond the end, the formulas may not be defined.
            u = if relative(&end.plus(-1.0, &u), &sizes).norm() < f64::EPSILON { end } else { u };
            heading = Some(State::from_fn(u.len(), |i| sizes[i] * tangent[i]));
            all = eigenvalues_on(system, &self.piece.get(), &u)
                .ok_or(Flaw::NotHyperbolic { wave: Some(index), state: u })?;
            if wave.kind == WaveKind::Contact
                && !scale.at_most((all[k] - wave.speeds[0]).abs(), 0.0)
            {
                return Err(Flaw::NotDegenerate { wave: index });
            } else if length > 0.0 && !scale.at_most(furthest, rising * all[k]) {
                return Err(Flaw::FallingSpeed { wave: index });
            }
            furthest = furthest.max(rising * all[k]);
        }
        Ok(f64::INFINITY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::certificate::Checks;
    use crate::fixtures::{assert_near, dyed_water, scalar, typed, water};
    use crate::{Equations, General, Model};

    /// The 1-fan of still water of depth 4, down to a `share` of its celerity.
    fn fan(celerity: f64, share: f64) -> Wave {
        let (depth, velocity) = (4.0 * share * share, 2.0 * celerity * (1.0 - share));
        let speeds = [-celerity, velocity - share * celerity];
        Wave::rarefaction(1, speeds, [4.0, 0.0].into(), [depth, depth * velocity].into())
    }

    fn alone(system: General, wave: Wave) -> Result<f64, Flaw> {
        let model = Model::of(Equations::General(system));
        model.certify(&wave.left, &wave.right, &[wave]).map(|certificate| certificate.residual)
    }

    #[test]
    fn a_step_is_of_fifth_order_and_its_estimate_too() {
        let (wave, sizes) = (fan(6.0, 0.5), State::from([4.0, 24.0]));
        let examiner = &Examiner::new(water(9.0), &[wave.left, wave.right]);
        let scale = &examiner.scale([&wave.left, &wave.right], [6.0, 9.0]);
        let tracer =
            Tracer { examiner, wave: &wave, index: 0, count: 1, scale, piece: Cell::default() };
        let mut speed = -5.0;
        let first = tracer.tangent(&wave.left, &sizes, &[-3.0, 1.0].into(), &mut speed).unwrap();
        assert_near(
            &[first[0], first[1], speed],
            &[-(0.5_f64.sqrt()), 0.5_f64.sqrt(), -6.0],
            1e-12,
        );
        let errors = |length: f64| {
            let [change, estimate] =
                tracer.step(&wave.left, &sizes, [&first; 2], -6.0, length).unwrap();
            let h = 1.0 + change[0];
            [change[1] - 2.0 * h * (1.0 - h.sqrt()), estimate.norm()]
        };
        let [long, short] = [0.04, 0.02].map(errors);
        assert_near(&[0, 1].map(|i| (long[i] / short[i]).log2()), &[6.0, 5.0], 0.3);
    }

    #[test]
    fn a_fan_holds_to_the_tolerance_and_no_further_in_any_units() {
        for (celerity, share) in [(6.0, 0.5), (1e-7, 0.99), (1e7, 0.01)] {
            let system = water(0.25 * celerity * celerity);
            for wave in [fan(celerity, share), fan(celerity, share).mirrored()] {
                assert!(alone(system, wave).unwrap() < 0.3 * TOLERANCE, "{wave:?}");
                let fastest = celerity * (2.0 - share);
                let late = Wave { speeds: wave.speeds.map(|speed| speed + 1e-9 * fastest), ..wave };
                let Err(Flaw::OffIntegralCurve { residual, .. }) = alone(system, late) else {
                    panic!()
                };
                assert_near(&[residual], &[2e-9], 0.3 * TOLERANCE);
            }
        }
    }

    #[test]
    fn an_end_beside_the_curve_is_refused_with_its_distance() {
        for miss in [1e-9, 1e-6, 1e-3] {
            // The speed stays that of the fan's edge, and the invariant changes by three times the miss.
            let (mut wave, celerity) = (fan(2.0, 0.5), 1.0 + miss);
            wave.right = [celerity * celerity, celerity * celerity * (2.0 + miss)].into();
            let Err(Flaw::OffIntegralCurve { residual, .. }) = alone(water(1.0), wave) else {
                panic!()
            };
            assert!((0.5..3.0).contains(&(residual / miss)), "{residual}");
        }
    }

    #[test]
    fn a_fan_may_start_away_from_its_end() {
        // The eigenvectors go round the origin on a helix, along which the speed `c` rises.
        let product = "c + 9, 0, 9*b; 0, c + 9, -9*a; 0, 0, c";
        let system = typed("a, b, c", "0, 0, 0", product, "");
        let end = State::from([5_f64.cos(), 5_f64.sin(), 25.0]);
        assert!(
            alone(system, Wave::rarefaction(1, [20.0, 25.0], [1.0, 0.0, 20.0].into(), end)).is_ok()
        );
    }

    #[test]
    fn a_contact_may_go_anywhere_in_its_eigenspace_and_nowhere_else() {
        let contact = |right: [f64; 4]| {
            alone(dyed_water(), Wave::contact(2, 3.0, [4.0, 12.0, 1.0, 2.0].into(), right.into()))
        };
        assert!(contact([4.0, 12.0, 7.0, -3.0]).unwrap() < 1e-11);
        assert!(matches!(
            contact([4.000_001, 12.000_003, 7.0, -3.0]),
            Err(Flaw::OffIntegralCurve { .. })
        ));
    }

    #[test]
    fn a_dip_of_the_speed_is_seen_anywhere_in_a_fan() {
        // The speed is `u` less a step, which is a tenth wide or lies just inside an end.
        for (at, width) in [(1.5, 0.03), (1.0, 2e-4), (2.0, 2e-4)] {
            let speed = |u: f64| u - 3.0 * width * ((u - at) / width).tanh();
            let system = typed("u", "0", &format!("u - 3*{width}*tanh((u - {at})/{width})"), "");
            let wave = Wave::rarefaction(1, [1.0, 2.0].map(speed), [1.0].into(), [2.0].into());
            assert_eq!(alone(system, wave), Err(Flaw::FallingSpeed { wave: 0 }));
        }
        let short = Wave::rarefaction(1, [-3e-4, 0.0], [0.01].into(), [0.0].into());
        assert!(alone(scalar("-u^3"), short).is_ok());
    }

    #[test]
    fn close_speeds_are_one_eigenvalue_only_as_a_share_of_the_fastest() {
        for unit in [1e-8, 1e8] {
            let is_contact = |gap: f64| {
                let system =
                    typed("a, b", &format!("{unit:e}*a, {:e}*b", unit * (1.0 + gap)), "", "");
                alone(system, Wave::contact(1, unit, [1.0, 1.0].into(), [2.0, 3.0].into())).is_ok()
            };
            assert_eq!([1e-12, 1e-3].map(is_contact), [true, false]);
        }
    }
}
