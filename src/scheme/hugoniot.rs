//! Parts a strong shock from the one weak wave beside it, where Roe's split is too crude.
//!
//! Roe's eigenvectors are those of the whole jump, and the weak wave really travels along that of
//! the state beside it. The difference leaves the shock off its Hugoniot curve. Each cell that it
//! leaves then sheds a wave, which can be larger than the one before, until the shock is lost.

use super::State;
use super::front::Shock;
use crate::real::Vector;
use crate::system::System;

/// Roe's split is kept if it takes off at least this share of the weak wave.
const GOOD_SPLIT: f64 = 0.5;
/// A share of the jump that is small enough to be linear, and large enough to have digits.
const PROBE: f64 = 1e-7;
const SECANT_STEPS: usize = 3;

/// A shock to use in place of `split`, which Roe's waves have cut out of the jump between `ends`.
/// `sizes` are the weighted sizes of those waves.
///
/// It is for two unknowns only. With the slow inner waves of two layers, the truer shock sets up as
/// much ringing as it cures.
pub(super) fn truer_shock<S: System<N>, const N: usize>(
    system: &S,
    weights: &[f64; N],
    ends: [State<N>; 2],
    sizes: &[f64; N],
    (family, split): (usize, &Shock<N>),
) -> Option<Shock<N>> {
    let other = (N == 2).then(|| 1 - family)?;
    let weak_wave = |[left, right]: [State<N>; 2]| system.roe_waves(left.0, right.0).jumps[other];
    let size = |ends| Vector(weak_wave(ends)).size(weights);
    if size([split.left, split.right]) <= (1.0 - GOOD_SPLIT) * sizes[other] {
        return None;
    }
    // The weak wave lies on the side of the same number as its family.
    let (near, far) = (ends[other], ends[family]);
    let local = Vector(weak_wave([near, near + (far - near) * PROBE]));
    let direction = local * (sizes[other] / local.size(weights));
    let moved = |by: f64| {
        let mut moved = ends;
        moved[other] = near + direction * by;
        moved
    };
    let signs: [f64; N] = std::array::from_fn(|i| weights[i].copysign(direction.0[i]));
    let point = |by: f64| (by, Vector(weak_wave(moved(by))).dot(&signs));
    let (mut older, mut newer) = (point(0.0), point(0.25));
    for _ in 0..SECANT_STEPS {
        if newer.1 != older.1 {
            let by = newer.0 - newer.1 * (newer.0 - older.0) / (newer.1 - older.1);
            (older, newer) = (newer, point(by));
        }
    }
    let [left, right] = moved(newer.0);
    let speed = system.roe_waves(left.0, right.0).speeds[family];
    (size([left, right]) < 0.1 * sizes[other]).then_some(Shock { left, right, speed })
}
