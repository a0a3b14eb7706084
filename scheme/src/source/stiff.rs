//! A source in one cell, by a Rosenbrock method of second order with steps of its own.
//!
//! It damps a rate `λ` by `1 / (1 + z + z²/2)`, where `z = λ Δt`. That is positive and tends to zero, so no
//! stiffness reverses a flow or leaves it ringing.

use super::formula::Formula;
use crate::State;
use crate::real::{Matrix, Vector};

/// The estimate is of first order, so the error of a step is well below this share of each unknown.
const TOLERANCE: f64 = 1e-3;
/// Errors in a step that is below this share of the whole are let pass. A cell that fills from nothing is
/// as hard at every scale.
const SHORTEST: f64 = 1e-12;
/// An unknown that grows may gain this share of itself in a step. An implicit step would take faster growth for decay.
const MOST_GROWTH: f64 = 0.25;
const MOST_ATTEMPTS: usize = 5000;

/// The state at `x` after a `duration` from a `time`, in which something else adds this `change` evenly.
/// It is NaN if the state blows up.
pub(super) fn integrate<const N: usize>(
    formula: &Formula<N>,
    start: State<N>,
    change: State<N>,
    x: f64,
    [time, duration]: [f64; 2],
) -> State<N> {
    if !formula.uses_state {
        return start + change + formula.at(start, [x, time + 0.5 * duration]) * duration;
    }
    let (mut u, mut done, mut share, unit) = (start, 0.0, 1.0_f64, Matrix::identity_from(0));
    for _ in 0..MOST_ATTEMPTS {
        share = share.min(1.0 - done);
        let (step, point) = (share * duration, [x, time + (done + 0.5 * share) * duration]);
        let linear = formula.linear(u, point);
        let (jacobian, rate) = (linear.by_state * step, linear.value * step + change * share);
        let attempt = || {
            (0..N).all(|i| jacobian.0[i].0[i] <= MOST_GROWTH).then_some(())?;
            let damping = (unit - jacobian + jacobian * jacobian * 0.5).inverse()?;
            let filtered = |own: State<N>| damping.apply(own - jacobian.apply(own) * 0.5);
            let lag = damping.apply(jacobian.apply(linear.by_time * (0.25 * step * step)));
            let gain = filtered(rate) - lag;
            // One error is what the Jacobian misses, and the other the distance from an implicit Euler step.
            let missed = (formula.at(u + gain, point) - linear.value) * step - jacobian.apply(gain);
            let errors =
                [filtered(missed), filtered(rate) - (unit - jacobian).inverse()?.apply(rate)];
            let excess = |i: usize| {
                let size = u.0[i].abs().max((u + gain).0[i].abs()) + TOLERANCE * change.0[i].abs();
                (errors[0].0[i].abs() + errors[1].0[i].abs())
                    / (TOLERANCE * size + f64::MIN_POSITIVE)
            };
            (gain + errors[0])
                .is_finite()
                .then(|| (u + gain, (0..N).map(excess).fold(0.0, f64::max)))
        };
        match attempt() {
            Some((next, excess)) if excess <= 1.0 || share <= SHORTEST => {
                if share >= 1.0 - done {
                    return next;
                }
                (u, done) = (next, done + share);
                share = (share * (0.9 / excess.sqrt()).min(5.0)).max(SHORTEST);
            }
            _ if share <= SHORTEST => break,
            Some((_, excess)) => {
                share = (share * (0.8 / excess.sqrt()).clamp(0.1, 0.5)).max(SHORTEST)
            }
            None => share = (0.25 * share).max(SHORTEST),
        }
    }
    Vector([f64::NAN; N])
}
