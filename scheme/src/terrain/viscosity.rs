//! Numerical viscosity that leaves a lake at rest.

use crate::physics::Terms;
use crate::real::{Real, Vector};

/// The part of a jump that viscosity acts on. That is no fixed unknown, and in the layer on a bed the change of
/// the surface, as far as the depth changes too. So a lake stays at rest, and a film on a slope keeps its water.
/// In a flow that `is_driven` by a source, a uniform depth can be steady. That is damped only if the change keeps the depth's sign.
#[inline(always)]
pub(crate) fn smoothed<S: Terms<R, N> + ?Sized, R: Real, const N: usize>(
    system: &S,
    mut jump: Vector<R, N>,
    is_driven: bool,
) -> Vector<R, N> {
    let [bed, layer] = system.bed().unwrap_or([N; 2]);
    // Loops with fixed indices keep the state in registers.
    let mut rise = jump.0[0];
    for i in 0..N {
        if i == bed {
            rise = jump.0[i];
        }
        if system.fixed_unknowns().contains(&i) {
            jump.0[i] = rise.constant(0.0);
        }
    }
    for i in 0..N {
        if i == layer {
            let (depth, surface) = (jump.0[i], jump.0[i] + rise);
            jump.0[i] = match is_driven {
                true => depth.abs().if_less(surface.abs(), depth, surface),
                false => surface.smaller(depth.abs()).larger(-depth.abs()),
            };
        }
    }
    jump
}
