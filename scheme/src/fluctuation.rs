//! Rusanov, Roe and Godunov fluctuations.
//!
//! They are kept as the fluxes `F(left) + D⁻` and `F(right) - D⁺`. A cell then loses exactly what
//! its neighbour gains of every conserved quantity.

use super::{Fluctuation, State};
use crate::convexity::Segment;
use crate::edge_flux::EdgeFlux;
use crate::physics::{Physics, Terms};
use crate::real::{Real, Vector, each};
use crate::scales::signal;
use crate::terrain::viscosity::smoothed;

/// Waves below this relative size are round-off, gathered over many steps.
const NO_WAVE: f64 = 1e-11;

#[inline(always)]
pub(crate) fn path_product<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    left: Vector<R, N>,
    right: Vector<R, N>,
) -> Vector<R, N> {
    Vector(system.path_product(left.0, right.0))
}

/// `D± = ½ (A_Φ ± speed) (right - left)`.
#[inline(always)]
pub(crate) fn rusanov<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    left: Vector<R, N>,
    right: Vector<R, N>,
    speed: R,
) -> EdgeFlux<R, N> {
    rusanov_on(system, [left, right], smoothed(system, right - left, false), speed)
}

/// The same with a viscosity that acts on this `jump`.
#[inline(always)]
pub(crate) fn rusanov_on<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    [left, right]: [Vector<R, N>; 2],
    jump: Vector<R, N>,
    speed: R,
) -> EdgeFlux<R, N> {
    let sum = Vector(system.flux(left.0)) + Vector(system.flux(right.0));
    let (central, product) = (sum - jump.times(speed), path_product(system, left, right));
    EdgeFlux { outgoing: (central + product) * 0.5, incoming: (central - product) * 0.5 }
}

/// `D± = A_Φ^± (right - left)`, or Rusanov's with `speed` where the Roe matrix is not hyperbolic.
/// Each family has at least the viscosity of its speed in `least`.
#[inline(always)]
pub(crate) fn roe<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    left: Vector<R, N>,
    right: Vector<R, N>,
    speed: R,
    least: [f64; N],
) -> EdgeFlux<R, N> {
    let waves = system.roe_waves(left.0, right.0);
    let (before, after) = (system.speeds(left.0), system.speeds(right.0));
    let zero = speed.constant(0.0);
    let mut leftward = Vector([zero; N]);
    for k in 0..N {
        let own = waves.speeds[k];
        // The entropy fix. The spread is zero across a Lax shock, and `larger` drops a NaN.
        let spread = (own - before[k]).larger(zero) + (after[k] - own).larger(zero);
        let spread = spread.larger(zero.constant(least[k]));
        leftward = leftward + Vector(waves.jumps[k]).times((own - spread.larger(own.abs())) * 0.5);
    }
    let mut outgoing = Vector(system.flux(left.0)) + leftward;
    let (size, infinity) = (leftward.size(&[1.0; N]), zero.constant(f64::INFINITY));
    if zero.any_less(size.if_less(infinity, zero, infinity)) {
        let fallback = rusanov(system, left, right, speed).outgoing;
        outgoing = Vector(each!(i in N => size.if_less(infinity, outgoing.0[i], fallback.0[i])));
    }
    EdgeFlux { outgoing, incoming: outgoing - path_product(system, left, right) }
}

/// Whether Roe's solution is the exact one: a lone Lax shock or contact, or no wave. The oracle is not
/// asked then, since it drops tiny waves and may prefer another solution beside a strong shock.
pub(crate) fn roe_is_exact<const N: usize>(
    system: &dyn Physics<N>,
    left: State<N>,
    right: State<N>,
) -> bool {
    let (waves, speed) = (system.roe_waves(left.0, right.0), signal(system, left).abs());
    let weights = system.scales(left.0, speed).map(f64::recip);
    let mut present = (0..N).filter(|&k| !(Vector(waves.jumps[k]).size(&weights) <= NO_WAVE));
    let is_lax = |k: usize| {
        let slack = if system.is_degenerate(k) { f64::INFINITY } else { NO_WAVE * speed };
        system.speeds(right.0)[k] - slack <= waves.speeds[k]
            && waves.speeds[k] <= system.speeds(left.0)[k] + slack
    };
    present.next().is_none_or(is_lax) && present.next().is_none()
}

/// `D⁻` and `D⁺` are the path integrals to and from the exact state on the edge.
fn godunov<const N: usize>(
    system: &dyn Physics<N>,
    left: State<N>,
    right: State<N>,
) -> Option<EdgeFlux<f64, N>> {
    let used = system.used_unknowns();
    let solution = system.oracle()?.solve_briefly(&left.0[..used], &right.0[..used]).ok()?;
    let mut middle = left;
    middle.0[..used].copy_from_slice(&solution.sample(0.0));
    let flux = Vector(system.flux(middle.0));
    flux.is_finite().then(|| EdgeFlux {
        outgoing: flux + path_product(system, left, middle),
        incoming: flux - path_product(system, middle, right),
    })
}

/// The first-order flux between two constant states. Roe's stands in where the oracle refuses.
///
/// For one unknown it is monotone, since its viscosity allows for the speeds between the states.
/// `grain` says how finely those are sampled.
pub(crate) fn first_order<const N: usize>(
    (system, grain): (&dyn Physics<N>, &[f64; N]),
    kind: Fluctuation,
    left: State<N>,
    right: State<N>,
) -> EdgeFlux<f64, N> {
    if left == right {
        let flux = Vector(system.flux(left.0));
        return EdgeFlux { outgoing: flux, incoming: flux };
    }
    let mut speed = signal(system, left).abs().max(signal(system, right).abs());
    if system.has_standing_wave([left, right]) {
        return system
            .water()
            .map_or_else(|| rusanov(system, left, right, speed), |water| water.flux(left, right));
    }
    let (mut least, mut is_composite) = ([0.0; N], false);
    if let Some(range) = Segment::new(system, grain, [left, right]).map(|line| line.speeds()) {
        for k in 0..N {
            // Upwinding is right for a wave that goes one way, whatever it is made of.
            if range.is_composite(k) && range.lowest[k] < 0.0 && range.highest[k] > 0.0 {
                (least[k], is_composite) = (range.fastest(k), true);
            }
            speed = speed.max(range.fastest(k));
        }
    }
    let exact = || {
        (is_composite || !roe_is_exact(system, left, right))
            .then(|| godunov(system, left, right))?
    };
    match kind {
        Fluctuation::Rusanov => rusanov(system, left, right, speed),
        Fluctuation::Roe => roe(system, left, right, speed, least),
        Fluctuation::Godunov => exact().unwrap_or_else(|| roe(system, left, right, speed, least)),
    }
}

/// The fluctuations `[D⁻, D⁺]` between two states.
pub(crate) fn fluctuations<const N: usize>(
    system: &dyn Physics<N>,
    kind: Fluctuation,
    [left, right]: [[f64; N]; 2],
) -> [[f64; N]; 2] {
    let flux = first_order((system, &[f64::MAX; N]), kind, Vector(left), Vector(right));
    [(flux.outgoing - Vector(system.flux(left))).0, (Vector(system.flux(right)) - flux.incoming).0]
}
