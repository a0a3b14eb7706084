//! The sizes that thresholds are measured against, and the test of a state's health.

use super::State;
use crate::physics::{Physics, Terms};
use crate::real::{Real, Vector};

/// Changes below this share of the data's range are left to the high-order scheme.
const NEGLIGIBLE_SHARE: f64 = 1e-3;
/// Changes below this share of the data's size are round-off.
pub(crate) const ROUND_OFF: f64 = 1e-13;
/// A change between two cells is steep above this share of the data's range, and this share of its
/// size. Smooth data fall below them under refinement; a smeared shock does not.
const STEEP_SHARES: [f64; 2] = [0.035, 3e-3];
/// Speeds are sampled at so many states across the data's range, where the flux may not be convex.
const PARTS_OF_THE_RANGE: f64 = 16.0;
/// A jump stands out if it is this many times the changes between the cells around it.
pub(crate) const STANDS_OUT: f64 = 4.0;
/// A depth below this share of the least initial one is dry.
const DRY_SHARE: f64 = 1e-5;
/// Below this share of the least initial depth, the detectors see no change at all.
const UNSEEN_SHARE: f64 = 1e-3;
/// Where a flow parts, the cells can fall below a thin exact state by many decades for a while.
const UNDERSHOOT: f64 = 1e-30;
/// Three shares of the greatest depth, for water that may run dry. Below the first, water is thin, and
/// steep places are done at first order. Below the second, no fronts are tracked. Below the third, it is
/// a film that stands still.
const SHORE_SHARES: [f64; 3] = [0.02, 1e-7, 1e-14];

/// The depths that matter where water may run dry, or the densities where a gas may leave a vacuum.
#[derive(Clone, Copy)]
pub(crate) struct Shore {
    pub thin: f64,
    pub film: f64,
}

/// Taken from the initial data, so that a change of units changes no decision.
pub(crate) struct Scales<const N: usize> {
    /// One over each unknown's scale.
    pub weights: [f64; N],
    /// The same, but 0 for the unknowns that are fixed. A slope of the bed is no wave.
    pub moving: [f64; N],
    /// The weighted size of a change that is not worth marking.
    pub negligible: f64,
    /// The weighted size of a change between two cells that is steep.
    pub steep: f64,
    /// The value at or below which each unknown is dry; `-∞` for one that may take any sign.
    pub dry: [f64; N],
    /// The same for a value so small that the detectors pass over it.
    pub unseen: [f64; N],
    /// The fastest initial speed.
    pub speed: f64,
    /// With it a dry cell stops nothing, and only has no fronts near it.
    pub shore: Option<Shore>,
}

impl<const N: usize> Scales<N> {
    pub fn new(system: &dyn Physics<N>, cells: impl Iterator<Item = (State<N>, f64)>) -> Self {
        let (mut lowest, mut highest) = ([f64::INFINITY; N], [f64::NEG_INFINITY; N]);
        let (mut scales, mut speed) = ([f64::MIN_POSITIVE; N], system.hidden_speed());
        for (Vector(u), signal) in cells {
            speed = speed.max(signal.abs());
            let local = system.scales(u, signal.abs());
            for i in 0..N {
                (lowest[i], highest[i]) = (lowest[i].min(u[i]), highest[i].max(u[i]));
                scales[i] = scales[i].max(local[i]);
            }
        }
        let weights = scales.map(f64::recip);
        let mut moving = weights;
        for &fixed in system.fixed_unknowns() {
            moving[fixed] = 0.0;
            let range = highest[fixed] - lowest[fixed];
            speed = system.water().map_or(speed, |water| speed.max(water.speed_of_a_fall(range)));
            highest[fixed] = lowest[fixed];
        }
        let range = (Vector(highest) - Vector(lowest)).size(&weights);
        let negligible = (NEGLIGIBLE_SHARE * range).max(ROUND_OFF);
        let steep = (STEEP_SHARES[0] * range).max(STEEP_SHARES[1]);
        let mut dry = [f64::NEG_INFINITY; N];
        system.positive_unknowns().iter().for_each(|&i| dry[i] = DRY_SHARE * lowest[i]);
        let unseen = dry.map(|dry| dry * (UNSEEN_SHARE / DRY_SHARE));
        Self { weights, moving, negligible, steep, dry, unseen, speed, shore: None }
    }

    /// The same for water that may run dry. Water is thin too if the bed may `rise` by its depth within a cell.
    pub fn with_shore(mut self, rise: f64) -> Self {
        let [thin, dry, film] = SHORE_SHARES.map(|share| share / self.weights[0]);
        self.dry[0] = self.dry[0].max(dry);
        self.shore = Some(Shore { thin: thin.max(rise), film });
        self
    }

    /// The same for a gas, which is thin only well below its `least` initial density, if it has one.
    pub fn with_vacuum(mut self, least: f64) -> Self {
        let [thin, dry, film] = SHORE_SHARES.map(|share| share / self.weights[0]);
        self.dry[0] = if least > 0.0 { DRY_SHARE * least } else { dry };
        let thin = if least > 0.0 { SHORE_SHARES[0] * least } else { thin };
        self.shore = Some(Shore { thin, film: film.min(DRY_SHARE * self.dry[0]) });
        self
    }

    /// Lowers what counts as dry to far below a state that is no vacuum.
    pub fn allow(&mut self, system: &dyn Physics<N>, thin: [f64; N]) {
        for &i in system.positive_unknowns() {
            self.dry[i] = self.dry[i].min(UNDERSHOOT * thin[i]);
        }
    }

    /// The weighted size of the data's range, or of what round-off would be negligible beside.
    pub fn range(&self) -> f64 {
        self.negligible / NEGLIGIBLE_SHARE
    }

    /// The weights for a [`Segment`](super::convexity::Segment).
    pub fn grain(&self) -> [f64; N] {
        self.weights.map(|weight| weight * PARTS_OF_THE_RANGE / self.range())
    }

    pub fn is_dry(&self, state: State<N>) -> bool {
        (0..N).any(|i| state.0[i] <= self.dry[i])
    }
}

/// The [`signal`] of a state that a source has changed. The speeds need not show that it has overflowed.
pub(crate) fn signal_if_finite<const N: usize>(system: &dyn Physics<N>, u: State<N>) -> f64 {
    if u.is_finite() { signal(system, u) } else { f64::NEG_INFINITY }
}

/// A state's largest speed and its health in one number: the speed itself if the state is
/// hyperbolic, its negative if only the outer speeds are real, and `-∞` if the state is invalid.
#[inline(always)]
pub(crate) fn signal<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    u: Vector<R, N>,
) -> R {
    let speeds = system.speeds(u.0);
    let (zero, invalid) = (u.0[0].constant(0.0), u.0[0].constant(f64::NEG_INFINITY));
    let radius = (-speeds[0]).larger(speeds[N - 1]);
    let mut signal = radius;
    for k in 1..N {
        let bound = if system.has_distinct_speeds() { speeds[k] } else { -invalid };
        signal = speeds[k - 1].if_less(bound, signal, -radius);
    }
    for &i in if system.may_vanish() { &[] } else { system.positive_unknowns() } {
        signal = zero.if_less(u.0[i], signal, invalid);
    }
    radius.if_less(-invalid, signal, invalid)
}
