//! The checks for water over a step. Each stretch of level bed is certified as a flat one.

use super::layers::Matrix;
use crate::certificate::checks::{Checks, TOLERANCE, check_form};
use crate::{Certificate, Flaw};
use crate::{Equations, Model, State, StepLaw, Wave, WaveKind};

fn velocity(state: &State) -> f64 {
    if state[0] > 0.0 { state[1] / state[0] } else { 0.0 }
}

fn speed(g: f64, state: &State) -> f64 {
    velocity(state).abs() + (g * state[0]).sqrt()
}

/// The momentum that a standing step leaves unbalanced. A step that stands out of the water is wet
/// only up to the surface.
fn imbalance(g: f64, law: StepLaw, left: &State, right: &State) -> f64 {
    let (rise, mean) = (right[2] - left[2], 0.5 * (left[0] + right[0]));
    let (foot, top) = if rise > 0.0 { (left, right) } else { (right, left) };
    let flux = |u: &State| u[1] * velocity(u) + 0.5 * g * u[0] * u[0];
    let wetted = rise.abs().min(foot[0]);
    let force = match law {
        _ if top[0] > 0.0 && law == StepLaw::Energy => {
            let head = |u: &State| 0.5 * velocity(u).powi(2) + g * u[0];
            return mean * (head(right) - head(left) + g * rise);
        }
        StepLaw::Straight if top[0] > 0.0 => g * mean * rise,
        _ if top[0] > 0.0 => g * (foot[0] - 0.5 * wetted) * wetted.copysign(rise),
        // With a dry top, the water above it is what the wall cannot hold.
        _ => return (g * mean * (foot[0] - wetted)).copysign(-rise),
    };
    flux(right) - flux(left) + force
}

/// `σ (right - left)` less the integral of `A du`.
pub(super) fn jump_residual(g: f64, law: StepLaw, [left, right]: [State; 2], speed: f64) -> State {
    let change = right.plus(-1.0, &left);
    match change[2] == 0.0 {
        true => {
            Matrix::ShallowWater { g }.jump_residual(&left.water(), &right.water(), speed).over(0.0)
        }
        false => change
            .times(speed)
            .plus(-1.0, &[change[1], imbalance(g, law, &left, &right), 0.0].into()),
    }
}

/// `A(u) du`.
pub(super) fn apply(g: f64, u: &State, du: &State) -> State {
    let flat = Matrix::ShallowWater { g }.apply(u, du);
    [flat[0], flat[1] + g * u[0] * du[2], 0.0].into()
}

/// Checks a step, and gives its defect.
fn check_step(g: f64, law: StepLaw, step: &Wave, wave: usize) -> Result<f64, Flaw> {
    let (left, right) = (&step.left, &step.right);
    let (foot, top) = if right[2] > left[2] { (left, right) } else { (right, left) };
    let (depth, fastest) = (left[0].max(right[0]), speed(g, left).max(speed(g, right)));
    // Under a film, the last digit of a level is more than the tolerance.
    let rounding = 4.0 * f64::EPSILON * left[2].abs().max(right[2].abs()) * g * depth;
    let unbalanced = imbalance(g, law, left, right).abs();
    let defects = [
        step.speeds[0] * depth,
        right[1] - left[1],
        (unbalanced - rounding.min(unbalanced)) / fastest,
    ];
    let residual = if depth > 0.0 {
        defects.iter().map(|defect| defect.abs()).sum::<f64>() / (depth * fastest)
    } else {
        0.0
    };
    let is_stranded = top[0] > 0.0 && foot[0] == 0.0;
    if !(residual <= TOLERANCE) || is_stranded || (depth == 0.0 && step.speeds[0] != 0.0) {
        return Err(Flaw::JumpConditions { wave, residual });
    }
    let excess = |u: &State| (velocity(u).abs() - (g * u[0]).sqrt()) / speed(g, u);
    let [above, below] = [top, foot].map(excess);
    match above * below < 0.0 && above.abs() > TOLERANCE {
        true => Err(Flaw::ThroughCritical { wave }),
        false => Ok(residual),
    }
}

/// The same flaw, for waves that are counted from `first`.
fn counted_from(mut flaw: Flaw, first: usize) -> Flaw {
    if let Flaw::NotHyperbolic { wave: Some(wave), .. }
    | Flaw::Disconnected { wave }
    | Flaw::OutOfOrder { wave }
    | Flaw::JumpConditions { wave, .. }
    | Flaw::ExpansionShock { wave }
    | Flaw::Overcompressive { wave }
    | Flaw::OffIntegralCurve { wave, .. }
    | Flaw::FallingSpeed { wave } = &mut flaw
    {
        *wave += first;
    }
    flaw
}

/// The states must be valid.
pub(super) fn certify(
    g: f64,
    law: StepLaw,
    [left, right]: [State; 2],
    waves: &[Wave],
) -> Result<Certificate, Flaw> {
    let is_step = |wave: &Wave| wave.kind == WaveKind::Contact;
    for (index, wave) in waves.iter().enumerate() {
        check_form(wave, index)?;
        let fastest = speed(g, &wave.left).max(speed(g, &wave.right));
        if is_step(wave) != (wave.family == 2) || (is_step(wave) && wave.left[2] == wave.right[2]) {
            return Err(Flaw::Malformed {
                reason: format!(
                    "wave number {} is not of its family; a step alone is a 2-contact",
                    index + 1
                ),
            });
        } else if index > 0 && waves[index - 1].speeds[1] > wave.speeds[0] + TOLERANCE * fastest {
            return Err(Flaw::OutOfOrder { wave: index });
        }
    }
    let (flat, mut residual, mut start, mut first) =
        (Model::of(Equations::ShallowWater { g }), 0_f64, left, 0);
    let steps = (0..waves.len()).filter(|&index| is_step(&waves[index]));
    for (count, next) in steps.chain([waves.len()]).enumerate() {
        let (step, level) = (waves.get(next), &waves[first..next]);
        let end = step.map_or(right, |step| step.left);
        if level
            .iter()
            .flat_map(|wave| [wave.left, wave.right])
            .chain([end])
            .any(|u| u[2] != start[2])
        {
            return Err(Flaw::Disconnected { wave: next.min(waves.len().saturating_sub(1)) });
        }
        let level: Vec<_> = level.iter().map(Wave::water).collect();
        let certificate = flat
            .certify(&start.water(), &end.water(), &level)
            .map_err(|flaw| counted_from(flaw, first))?;
        residual = residual.max(certificate.residual);
        let Some(step) = step else { break };
        // The bed goes one way, and is cut in two by nothing but a jump.
        let is_onward =
            (step.right[2] > step.left[2]) == (right[2] > left[2]) && left[2] != right[2];
        if !is_onward || count > 1 || (count == 1 && level.is_empty()) {
            return Err(Flaw::OutOfOrder { wave: next });
        }
        // The hydrostatic law alone would let a fast film climb any cliff.
        let (rise, foot) =
            (right[2] - left[2], if right[2] > left[2] { step.left } else { step.right });
        let thinner = if step.left[0] < step.right[0] { step.left } else { step.right };
        let climbs = thinner[1] * rise > 0.0 && foot[2] == left[2].min(right[2]);
        if climbs && (1.0 + TOLERANCE) * (foot[0] + 0.5 * velocity(&foot).powi(2) / g) < rise.abs()
        {
            return Err(Flaw::AboveItsHead { wave: next });
        }
        (residual, start, first) =
            (residual.max(check_step(g, law, step, next)?), step.right, next + 1);
    }
    Ok(Certificate { residual })
}

#[cfg(test)]
mod tests {
    use super::*;
    use StepLaw::{Energy, Hydrostatic, Straight};

    fn step(left: [f64; 3], right: [f64; 3]) -> Wave {
        Wave::contact(2, 0.0, left.into(), right.into())
    }

    fn flaw(law: StepLaw, waves: &[Wave]) -> Option<Flaw> {
        certify(2.0, law, [waves[0].left, waves[waves.len() - 1].right], waves).err()
    }

    #[test]
    fn each_law_leaves_the_imbalance_of_its_formula() {
        // With g = 2 the fluxes are 45 and 22, and `u²/2 + g h` is 12.75 and 8.5.
        let imbalances = |height: f64, top: [f64; 2]| {
            let (foot, top) =
                (State::from([6.0, 3.0 * 6_f64.sqrt(), 1.0]), State::from(top).over(1.0 + height));
            let both = |law| [imbalance(2.0, law, &foot, &top), -imbalance(2.0, law, &top, &foot)];
            [Energy, Straight, Hydrostatic].map(both).concat()
        };
        let near = |found: Vec<f64>, expected: [f64; 3]| {
            crate::fixtures::assert_near(&found, &expected.map(|value| [value; 2]).concat(), 1e-13)
        };
        near(imbalances(3.0, [2.0, 6.0]), [4.0 * (8.5 - 12.75 + 6.0), -23.0 + 24.0, -23.0 + 27.0]);
        near(imbalances(7.0, [2.0, 6.0]), [4.0 * (8.5 - 12.75 + 14.0), -23.0 + 56.0, -23.0 + 36.0]);
        near(imbalances(4.0, [0.0, 0.0]), [-12.0; 3]);
    }

    #[test]
    fn a_defect_is_relative_to_the_depth_and_the_speed_less_the_rounding_of_the_levels() {
        // The depth is 8, and the speed 4.
        let lake = step([8.0, 0.0, 1.0], [6.0, 0.0, 3.0]);
        let residual =
            |wave: Wave| check_step(2.0, Energy, &wave, 0).ok().map(|found| (found * 1e13).round());
        assert_eq!(residual(Wave { speeds: [-2e-10; 2], ..lake }), Some(500.0));
        assert_eq!(residual(step([8.0, 8e-10, 1.0], [6.0, -8e-10, 3.0])), Some(500.0));
        assert_eq!(residual(step([8.0, 0.0, 1.0], [6.0, 0.0, 3.0 + 8e-10])), Some(875.0));
        assert_eq!(residual(step([8.0, 0.0, 1.0], [6.0, 0.0, 3.0 + 1e-9])), None);
        // Four roundings of 2^30 are 2^-20, which is 8/7 of that in the surface.
        let high = |miss: f64| {
            step(
                [8.0, 0.0, 2_f64.powi(30)],
                [6.0 + miss * 2_f64.powi(-20), 0.0, 2_f64.powi(30) + 2.0],
            )
        };
        assert_eq!([1.1, 1.2].map(|miss| residual(high(miss))), [Some(0.0), None]);
        let dry = step([0.0, 0.0, 1.0], [0.0, 0.0, 3.0]);
        assert_eq!([dry, Wave { speeds: [1e-30; 2], ..dry }].map(residual), [Some(0.0), None]);
    }

    #[test]
    fn a_fast_film_climbs_no_higher_than_its_head() {
        // The hydrostatic law takes a film of depth 1 and velocity 6 to any height. Its head is 10.
        let top = crate::numerics::root::decreasing_root(1.0, |h| 36.0 / h + h * h - 36.0).unwrap();
        let climb = |height: f64| step([1.0, 6.0, 5.0], [top, 6.0, 5.0 + height]);
        let both = |wave: Wave| [wave, wave.mirrored()].map(|wave| flaw(Hydrostatic, &[wave]));
        assert_eq!(both(climb(9.99)), [None, None]);
        assert_eq!(both(climb(10.01)), [(); 2].map(|()| Some(Flaw::AboveItsHead { wave: 0 })));
        assert_eq!(both(step([top, 6.0, 20.0], [1.0, 6.0, 5.0])), [None, None]);
    }

    #[test]
    fn a_flaw_beside_a_step_is_counted_among_all_the_waves() {
        let model = Model::of(Equations::ShallowWaterWithBed { g: 2.0, law: Energy });
        let waves = model.solve(&[8.0, 0.0, 1.0], &[3.0, 0.0, 2.0]).unwrap().waves().to_vec();
        let changed = |change: fn(&mut [Wave])| {
            let mut waves = waves.clone();
            change(&mut waves);
            flaw(Energy, &waves).unwrap()
        };
        assert!(matches!(
            changed(|waves| waves[2].speeds = [9.0; 2]),
            Flaw::JumpConditions { wave: 2, .. }
        ));
        assert_eq!(changed(|waves| waves[2].speeds = [-1e-9; 2]), Flaw::OutOfOrder { wave: 2 });
        assert_eq!(changed(|waves| waves[0].speeds[1] = 1e-9), Flaw::OutOfOrder { wave: 1 });
        assert!(matches!(
            changed(|waves| waves[0].speeds[1] = 3e-10),
            Flaw::OffIntegralCurve { wave: 0, .. }
        ));
        assert_eq!(
            changed(|waves| waves[0].right = waves[0].right.water().over(1.5)),
            Flaw::Disconnected { wave: 1 }
        );
        let malformed: [fn(&mut [Wave]); 3] = [
            |waves| waves[2].family = 2,
            |waves| waves[1].family = 3,
            |waves| waves[1].right = waves[1].left,
        ];
        for (change, number) in malformed.into_iter().zip([3, 2, 2]) {
            assert!(
                changed(change).to_string().starts_with(&format!("wave number {number} is not of"))
            );
        }
    }

    #[test]
    fn water_on_top_of_a_dry_foot_is_refused_however_little() {
        let perched = step([0.0, 0.0, 1.0], [1e-20, 0.0, 1_f64.next_up()]);
        assert_eq!(
            check_step(2.0, Energy, &perched, 0),
            Err(Flaw::JumpConditions { wave: 0, residual: 0.0 })
        );
    }

    #[test]
    fn a_slow_stream_does_not_turn_fast_down_a_step_in_any_units() {
        for unit in [1e-6, 1.0, 1e6] {
            // Both have the head 4.5.
            let fall = step([2.0, 2.0 * unit, 2.25], [0.5, 2.0 * unit, 0.0]);
            assert_eq!(
                check_step(2.0 * unit * unit, Energy, &fall, 0),
                Err(Flaw::ThroughCritical { wave: 0 })
            );
        }
    }
}
