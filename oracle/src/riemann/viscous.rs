//! The shocks of a wave curve, where a viscosity defines them.

use super::chart::Chart;
use super::field::{Field, Knot};
use super::hugoniot::Jump;
use super::obstacle::Obstacle;
use crate::State;
use crate::viscous::{Accuracy, Lack, Profile};

/// With elements this smooth, the far state is right to about 1e-13.
const ROUGHNESS: f64 = 1e-6;

/// The shock of a `field` that leaves an `origin` along its tangent, and has a chord of this `length`. It lies
/// on the right of its origin if `side` is 1, and on the left if it is -1.
pub(super) fn shock(
    chart: &Chart,
    (field, side): (Field, f64),
    origin: Knot,
    length: f64,
    tolerance: f64,
) -> Result<Jump, Obstacle> {
    let measure = |from: &State, to: &State| chart.enter(to).plus(-1.0, &chart.enter(from)).norm();
    let (anchor, family) = (chart.leave(&origin.at), field.label.number());
    let (accuracy, mut work) =
        (Accuracy { roughness: ROUGHNESS, tolerance: tolerance.clamp(1e-13, 1e-9) }, 0);
    chart.spend(1)?;
    // Characteristics must run into a shock.
    if side * origin.slope > 1e-6 * chart.speed {
        return Err(Obstacle::NoProfile(family, origin.at, Lack::Sonic));
    }
    let mut known = chart.profiles.borrow_mut();
    // The search changes each shock a little at a time, so the last profile of its family is the best start.
    let index = known.iter().position(|(key, _)| *key == (family, side));
    let followed =
        index.map(|index| known[index].1.follow(&anchor, (length, &measure), accuracy, &mut work));
    let found = match (index, followed) {
        (Some(index), Some(Ok(()))) => Ok(index),
        (Some(index), Some(Err(lack))) if measure(&known[index].1.anchor(), &anchor) < 1e-3 => {
            Err(lack)
        }
        _ => {
            let first = length.min(0.25);
            let far = chart.leave(&origin.at.plus(first, &origin.tangent));
            let guess = ([&anchor, &far], origin.speed + 0.5 * first * origin.slope, side);
            let system = (chart.system, &chart.stretches(&anchor));
            Profile::near(system, guess, (length, &measure), accuracy, &mut work).map(|profile| {
                known.retain(|(key, _)| *key != (family, side));
                known.push(((family, side), profile));
                known.len() - 1
            })
        }
    };
    let within_the_budget = chart.spend(work);
    let profile = &known[found.map_err(|lack| Obstacle::NoProfile(family, origin.at, lack))?].1;
    within_the_budget?;
    Ok(Jump { end: chart.enter(&profile.far()), speed: profile.speed(), ..Jump::after(&[origin]) })
}
