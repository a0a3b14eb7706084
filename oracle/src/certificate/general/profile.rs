//! The check of a shock that a viscosity defines.
//!
//! The collocation gives a curve, and nothing that it has computed is trusted. The curve is put into the
//! equation `R v' = ∫ (A - σ) dv` at points where the collocation imposed nothing, with a quadrature of the
//! certificate's own. It must start and end on the shock's states, and leave nothing of that integral.

use super::examiner::{Examiner, eigenvalues};
use super::jump;
use crate::certificate::checks::{Checks, Scale, TOLERANCE};
use crate::numerics::gauss;
use crate::viscous::{Accuracy, Profile, Station, WEAKEST};
use crate::{Flaw, General, State, Wave};

/// The curve must meet the equation between its nodes too, so its elements are far shorter than a solve needs.
const ACCURACY: Accuracy = Accuracy { roughness: 3e-11, tolerance: 1e-13 };
/// Each element is checked at the ends of so many equal parts, and each part has a Gauss rule of so many points.
const PARTS: usize = 3;
const POINTS: usize = 7;
/// A sonic shock's profile has no exponential tail, and cannot be computed. Where the conditions of Rankine and
/// Hugoniot give its states, it is taken as the limit of weaker shocks, and one that is shorter by this share is checked.
const SHORTENED: f64 = 2e-3;

/// A jump, with the scale of its defects.
pub(crate) struct Shock {
    system: General,
    ends: [State; 2],
    speed: f64,
    scale: Scale,
    /// How far the speed is from the nearest characteristic's, on each side.
    gaps: [f64; 2],
}

fn times(entries: &[f64], vector: &State) -> State {
    let n = vector.len();
    // An unknown that stands still adds nothing, even where its column is not defined.
    State::from_fn(n, |i| {
        (0..n).filter(|&j| vector[j] != 0.0).map(|j| entries[i * n + j] * vector[j]).sum()
    })
}

impl Shock {
    /// The `examiner` is that of the whole solution.
    pub fn new(examiner: &Examiner, ends: [State; 2], speed: f64) -> Option<Self> {
        let system = examiner.system;
        let speeds = [eigenvalues(system, &ends[0])?, eigenvalues(system, &ends[1])?];
        let scale = examiner.scale([&ends[0], &ends[1]], speeds.map(|own| own.largest()));
        let gap =
            |all: State| all.iter().map(|own| (own - speed).abs()).fold(f64::INFINITY, f64::min);
        Some(Self { system, ends, speed, scale, gaps: speeds.map(gap) })
    }

    fn length(&self, from: &State, to: &State) -> f64 {
        State::from_fn(from.len(), |i| (to[i] - from[i]) / self.scale.sizes[i]).norm()
    }

    /// The profile from one `side` that has this `share` of the shock's length.
    fn profile(&self, side: usize, share: f64, accuracy: Accuracy) -> Option<Profile> {
        let [anchor, far] = [&self.ends[side], &self.ends[1 - side]];
        let (length, measure) =
            (share * self.length(anchor, far), &|a: &State, b: &State| self.length(a, b));
        let (system, guess) =
            ((self.system, &self.scale.sizes), ([anchor, far], self.speed, [1.0, -1.0][side]));
        let rough = Accuracy { roughness: 1e-5, tolerance: 1e-9 };
        let mut profile = Profile::near(system, guess, (length, measure), rough, &mut 0).ok()?;
        profile.follow(anchor, (length, measure), accuracy, &mut 0).ok()?;
        Some(profile)
    }

    /// The largest defect of a curve as a travelling wave of this `speed`, and the whole `∫ (A - σ) dv` along it.
    fn defect(&self, profile: &Profile, speed: f64) -> (f64, State) {
        let (mut sum, mut largest) = (self.ends[0].times(0.0), 0.0_f64);
        for (element, part) in (0..profile.pieces() * PARTS).map(|all| (all / PARTS, all % PARTS)) {
            let span = [part, part + 1].map(|own| own as f64 / PARTS as f64);
            for (share, weight) in gauss::rule(POINTS, span) {
                let Station { state, tangent, .. } = profile.station(element, share);
                sum = sum.plus(
                    weight,
                    &times(&self.system.entries(&state), &tangent).plus(-speed, &tangent),
                );
            }
            let Station { state, tangent, stretch } = profile.station(element, span[1]);
            let stress =
                times(&self.system.viscous_entries(&state), &tangent).times(stretch.recip());
            largest = largest.max(self.scale.measure(&sum.plus(-1.0, &stress)) / self.scale.speed);
            if part + 1 == PARTS && element + 1 < profile.pieces() {
                let next = profile.station(element + 1, 0.0).state;
                largest = largest.max(self.scale.measure(&next.plus(-1.0, &state)));
            }
        }
        (largest, sum)
    }

    /// `σ [u]` less the integral of `A du` on the straight path.
    fn on_the_straight_path(&self) -> State {
        let [left, right] = &self.ends;
        right
            .plus(-1.0, left)
            .times(self.speed)
            .plus(-1.0, &jump::integral(self.system, [left, right]))
    }

    fn is_weak(&self) -> bool {
        // Lengths differ by a small factor between the solve's coordinates and these.
        self.length(&self.ends[0], &self.ends[1]) < 4.0 * WEAKEST
    }

    /// The profile, from the side on which the shock is further from sonic.
    pub fn drawn(&self) -> Option<Profile> {
        let side = usize::from(self.gaps[1] > self.gaps[0]);
        let accuracy = Accuracy { roughness: 1e-6, tolerance: 1e-12 };
        [1.0, 1.0 - SHORTENED].into_iter().find_map(|share| self.profile(side, share, accuracy))
    }

    /// The defect of the profile from one `side`, if there is one.
    fn checked_from(&self, side: usize) -> Option<f64> {
        let profile = self.profile(side, 1.0, ACCURACY)?;
        let (defect, rest) = self.defect(&profile, self.speed);
        let ends = [profile.station(0, 0.0), profile.station(profile.pieces() - 1, 1.0)];
        let misses = [0, 1]
            .map(|end| self.scale.measure(&ends[end].state.plus(-1.0, &self.ends[end ^ side])));
        Some(defect.max(self.scale.measure(&rest) / self.scale.speed).max(misses[0]).max(misses[1]))
    }

    /// Whether a slightly weaker shock from one `side` has a profile, which ends beside the other state.
    fn is_limit_from(&self, side: usize) -> bool {
        self.profile(side, 1.0 - SHORTENED, ACCURACY).is_some_and(|profile| {
            let (defect, rest) = self.defect(&profile, profile.speed());
            let [rest_of_the_way, whole] =
                [profile.far(), self.ends[side]].map(|own| self.length(&own, &self.ends[1 - side]));
            defect.max(self.scale.measure(&rest) / self.scale.speed) <= TOLERANCE
                && rest_of_the_way <= 5.0 * SHORTENED * whole
        })
    }
}

/// Checks the shock that has this `index` among the waves, and gives its defect.
pub(crate) fn check(examiner: &Examiner, wave: &Wave, index: usize) -> Result<f64, Flaw> {
    let lacks = Flaw::NoProfile { wave: index };
    let shock =
        Shock::new(examiner, [wave.left, wave.right], wave.speeds[0]).ok_or(lacks.clone())?;
    let straight = shock.scale.measure(&shock.on_the_straight_path()) / shock.scale.speed;
    let side = usize::from(shock.gaps[1] > shock.gaps[0]);
    // For one unknown, Oleinik's condition is that for a profile.
    let residual = if shock.is_weak() || wave.left.len() == 1 {
        straight
    } else if shock.gaps[1 - side] < SHORTENED * shock.gaps[side] && straight <= TOLERANCE {
        shock.is_limit_from(side).then_some(straight).ok_or(lacks)?
    } else {
        let first = shock.checked_from(side);
        match first.filter(|&own| own <= TOLERANCE) {
            Some(own) => own,
            None => shock
                .checked_from(1 - side)
                .into_iter()
                .chain(first)
                .reduce(f64::min)
                .ok_or(lacks)?,
        }
    };
    if residual <= TOLERANCE {
        Ok(residual)
    } else {
        Err(Flaw::JumpConditions { wave: index, residual })
    }
}

/// By how much the integral of `A du` along a profile exceeds that on the straight path between its ends. The
/// profile is the one from the left of two `ends` that is as long as their jump.
pub(crate) fn bulge(system: General, ends: [State; 2]) -> Option<State> {
    let ([left, right], examiner) = (&ends, Examiner::new(system, &ends));
    let sizes = examiner.whole;
    if !system.has_viscous_shocks(left, &sizes) || left == right {
        return Some(left.times(0.0));
    }
    let scaled = |change: State| State::from_fn(change.len(), |i| change[i] / sizes[i]);
    let (jump, rate) =
        (scaled(right.plus(-1.0, left)), scaled(jump::integral(system, [left, right])));
    let shock = Shock::new(&examiner, ends, rate.dot(&jump) / jump.dot(&jump))?;
    if shock.is_weak() {
        return Some(left.times(0.0));
    }
    let profile = shock.profile(0, 1.0, Accuracy { roughness: 1e-6, tolerance: 1e-13 })?;
    let far = profile.far();
    Some(
        far.plus(-1.0, left)
            .times(profile.speed())
            .plus(-1.0, &jump::integral(system, [left, &far])),
    )
}
