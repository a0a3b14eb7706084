//! Certifies a shock: the jump conditions by quadrature along the path, and Lax's inequalities.

use super::matrix::Matrix;
use super::{Flaw, Scale, TOLERANCE};
use crate::{Equations, Path, State, Wave};

/// The positive nodes and their weights of the eight-point Gauss rule on `[-1, 1]`.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_27),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_48),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_26),
];

/// The integrand's only poles are at zero depth. Over a panel whose depths differ by at most this
/// factor, the Gauss rule's error is below 1e-15.
const PANEL_RATIO: f64 = 1.5;

/// The integral of `A du` along a straight segment.
fn segment(matrix: &Matrix, from: &State, to: &State, splits_left: usize) -> State {
    let middle = from.plus(1.0, to).times(0.5);
    let steep = |i: usize| from[i].max(to[i]) > PANEL_RATIO * from[i].min(to[i]);
    if splits_left > 0 && (0..from.len()).step_by(2).any(steep) {
        let half = |a, b| segment(matrix, a, b, splits_left - 1);
        return half(from, &middle).plus(1.0, &half(&middle, to));
    }
    let reach = to.plus(-1.0, from).times(0.5);
    GAUSS.iter().fold(from.times(0.0), |sum, &(node, weight)| {
        let [before, after] = [-node, node].map(|x| matrix.apply(&middle.plus(x, &reach), &reach));
        sum.plus(weight, &before.plus(1.0, &after))
    })
}

pub(super) fn residual(matrix: &Matrix, left: &State, right: &State, speed: f64) -> State {
    let along = |from, to| segment(matrix, from, to, 200);
    let integral = match matrix.0 {
        Equations::ModifiedShallowWater { path: Path::DepthThenDischarge } => {
            let corner = [right[0], left[1]].into();
            along(left, &corner).plus(1.0, &along(&corner, right))
        }
        _ => along(left, right),
    };
    right.plus(-1.0, left).times(speed).plus(-1.0, &integral)
}

pub(super) fn check(
    matrix: &Matrix,
    shock: &Wave,
    wave: usize,
    [left, right]: [&State; 2],
    scale: &Scale,
) -> Result<f64, Flaw> {
    let (k, speed) = (shock.family - 1, shock.speeds[0]);
    let residual = scale.measure(&residual(matrix, &shock.left, &shock.right, speed)) / scale.speed;
    if !(residual <= TOLERANCE) {
        return Err(Flaw::JumpConditions { wave, residual });
    }
    if !(scale.at_most(right[k], speed) && scale.at_most(speed, left[k])) {
        return Err(Flaw::ExpansionShock { wave });
    }
    let slower_leave = left[..k].iter().all(|&other| scale.at_most(other, speed));
    let faster_leave = right[k + 1..].iter().all(|&other| scale.at_most(speed, other));
    if slower_leave && faster_leave { Ok(residual) } else { Err(Flaw::Overcompressive { wave }) }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn the_quadrature_is_exact_over_a_thousandfold_jump_in_either_layer() {
        // Without gravity the integral is the jump of the fluxes q and q²/h.
        let matrix = Matrix(Equations::TwoLayer { g: 0.0, r: 0.5 });
        let level = State::from([0.5, 0.3, 0.5, 0.3]);
        for (far, h) in [([5e-4, 0.002, 0.5, 0.3], 0), ([0.5, 0.3, 5e-4, 0.002], 2)] {
            let integral = segment(&matrix, &level, &far.into(), 200);
            approx::assert_abs_diff_eq!(integral[h + 1], 0.008 - 0.18, epsilon = 1e-14);
        }
        assert!(
            segment(&matrix, &level, &[0.0, 0.0, 0.5, 0.3].into(), 200)
                .iter()
                .all(|x| x.is_finite())
        );
    }
}
