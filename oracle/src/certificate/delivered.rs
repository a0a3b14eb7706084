//! Checks what a user receives, the samples and averages inside fans, against the equations in integral form.
//!
//! With `ξ = x/t`, a solution has `[ξ u] - ∫ u dξ = [F(u)] + ∫ B(u) du` between any two places.

use crate::Flaw;
use crate::General;
use crate::certificate::checks::{POINTS, TOLERANCE};
use crate::fan::FanTable;
use crate::numerics::gauss;
use crate::{State, Wave};

/// Each polynomial of a fan is checked at its end, and at these shares of its width.
const PLACES: [f64; 3] = [0.3, 0.7, 1.0];

/// `∫ B(u) du` over a part of one polynomial.
fn product(system: General, table: &FanTable, [from, to]: [f64; 2]) -> State {
    gauss::rule(POINTS, [from, to]).fold(table.sample(from).times(0.0), |sum, (node, weight)| {
        let [u, slope] = table.sample_and_slope(node);
        let rate = State::written(u.len(), |rate| system.product(&u, &slope, rate));
        sum.plus(weight, &rate)
    })
}

/// The largest defect of a fan's `table`, relative to the `sizes` of the unknowns and the `fastest` speed.
pub(crate) fn check_fan(
    system: General,
    (index, fan): (usize, &Wave),
    table: &FanTable,
    (sizes, fastest): (State, f64),
) -> Result<f64, Flaw> {
    let fastest = fastest.max(fan.speeds[0].abs()).max(fan.speeds[1].abs());
    let moving_flux = |speed: f64, u: &State| match system.gas().is_none() && system.is_empty(u) {
        true => *u,
        false => system.flux_on(&None, u).plus(-speed, u),
    };
    let (mut reached, mut carried) = (fan.speeds[0], moving_flux(fan.speeds[0], &fan.left));
    let mut residual: f64 = 0.0;
    let mut compare = |found: State, known: &State| {
        for i in 0..found.len() {
            // A large constant in a flux leaves its rounding in every difference.
            let defect = (found[i] - known[i]).abs() / (fastest * sizes[i] + 1e-4 * known[i].abs());
            residual = if defect.is_nan() { f64::INFINITY } else { residual.max(defect) };
        }
    };
    for [from, to] in table.spans() {
        for share in PLACES {
            let speed = (from + share * (to - from)).clamp(reached, fan.speeds[1].max(reached));
            carried = carried.plus(-1.0, &table.integral(reached, speed));
            if speed > reached && system.gas().is_none() {
                carried = carried.plus(-1.0, &product(system, table, [reached, speed]));
            }
            compare(moving_flux(speed, &table.sample(speed)), &carried);
            reached = speed;
        }
    }
    carried = carried.plus(-1.0, &table.integral(reached, fan.speeds[1].max(reached)));
    compare(moving_flux(fan.speeds[1], &fan.right), &carried);
    if residual <= TOLERANCE {
        Ok(residual)
    } else {
        Err(Flaw::Unbalanced { wave: index, residual })
    }
}
