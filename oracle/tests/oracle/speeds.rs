//! Characteristic speeds and curves, against nalgebra and against their definitions.

use crate::{config, forward};
use approx::relative_eq;
use drmood_oracle::{Equations, Model};
use nalgebra::DMatrix;
use proptest::prelude::*;

/// `A(u)` in units in which the depths and the fastest speed are about 1.
fn matrix(model: &Model, u: &[f64], speed: f64) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(u.len(), u.len());
    for h in (0..u.len()).step_by(2) {
        let velocity = u[h + 1] / u[h] / speed;
        let pressure = match model.equations() {
            Equations::TwoLayer { g, r } => {
                matrix[(h + 1, 2 - h)] = [1.0, r][h / 2] * g * u[h] / (speed * speed);
                g * u[h]
            }
            Equations::ShallowWater { g } => g * u[h],
            _ => u[0] * u[1],
        };
        matrix[(h, h + 1)] = 1.0;
        matrix[(h + 1, h)] = pressure / (speed * speed) - velocity * velocity;
        matrix[(h + 1, h + 1)] = 2.0 * velocity;
    }
    matrix
}

proptest! {
    #![proptest_config(config(300, 20_000))]

    #[test]
    fn speeds_are_eigenvalues_and_curves_have_their_parameter(
        built in prop_oneof![forward::modified(), forward::classical(), forward::two_layer()],
        parameter in -0.02..0.02,
    ) {
        let (model, state) = (built.model, built.left);
        let (speeds, unit) = (model.characteristic_speeds(&state)?, crate::fastest(&model, &state));
        let mut expected: Vec<_> = matrix(&model, &state, unit).complex_eigenvalues().iter().map(|value| value.re).collect();
        expected.sort_by(f64::total_cmp);
        for family in 1..=state.len() {
            // A general eigensolver loses digits to the close internal speeds.
            prop_assert!(relative_eq!(speeds[family - 1] / unit, expected[family - 1], epsilon = 1e-9));
            for point in [model.hugoniot_curve(&state, family, parameter), model.integral_curve(&state, family, parameter)] {
                let Ok(point) = point else { continue };
                let logs: Vec<_> = (0..state.len()).step_by(2).map(|h| (point.state[h] / state[h]).ln()).collect();
                let length = logs.iter().map(|log| log.abs()).sum::<f64>().copysign(logs[logs.len() - 1]);
                prop_assert!(relative_eq!(length, parameter, epsilon = 1e-12));
            }
        }
    }
}
