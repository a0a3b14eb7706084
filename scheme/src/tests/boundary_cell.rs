use super::*;
use crate::block_step::Predictor;
use crate::edge_flux::EdgeFlux;
use crate::mood::prediction::Prediction;

const VALUES: [f64; 7] = [1.0, 1.2, 1.7, 2.0, 2.9, 3.0, 2.5];

#[test]
fn at_first_order_a_border_drifts_to_its_candidate() {
    let (system, old) = (Scalar::burgers(), scalar_field(&VALUES));
    let prediction = Prediction {
        predictor: Predictor { order: 1, is_dr: false, is_driven: false },
        system: &&system,
        old: &old,
        ratio: 0.25,
        around: None,
    };
    let rusanov = |a: f64, b: f64| 0.25 * (a * a + b * b) - 0.5 * a.max(b) * (b - a);
    let change = -0.25 * (rusanov(2.0, 2.9) - rusanov(1.7, 2.0));
    for side in 0..2 {
        assert_close(prediction.border(3, side).trace(0.3, 0.2).0[0], 2.0 + 0.4 * change);
    }
    let upwind = Prediction {
        predictor: Predictor { order: 1, is_dr: true, is_driven: false },
        system: &&system,
        old: &old,
        ratio: 0.25,
        around: None,
    };
    assert_eq!(upwind.border(3, 0).trace(0.3, 0.2).0, [2.0]);
}

#[test]
fn a_border_shows_the_edge_that_faces_its_region() {
    let (system, old) = (Scalar::burgers(), scalar_field(&VALUES));
    let prediction = Prediction {
        predictor: Predictor { order: 2, is_dr: false, is_driven: false },
        system: &&system,
        old: &old,
        ratio: 0.25,
        around: None,
    };
    // The slope is 0.6, and the change over a step is -2 × 0.6 × 0.25.
    assert_close(prediction.border(3, 0).trace(0.25, 0.5).0[0], 2.0 + 0.3 - 0.15);
    assert_close(prediction.border(3, 1).trace(0.25, 0.5).0[0], 2.0 - 0.3 - 0.15);
}

#[test]
fn at_third_order_a_border_shows_its_mean_over_the_sub_step() {
    // These are the averages of x² + 1, whose edge at x = ½ sees (½ - 0.8 t)² + 1 as it is carried.
    let values = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0].map(|x: f64| x * x + 13.0 / 12.0);
    let (system, old) = (Scalar::new([1.0, 0.0, 0.0, 0.0]), scalar_field(&values));
    let prediction = Prediction {
        predictor: Predictor { order: 3, is_dr: false, is_driven: false },
        system: &&system,
        old: &old,
        ratio: 0.8,
        around: None,
    };
    let mean = (0.3f64.powi(3) + 0.1f64.powi(3)) / (3.0 * 0.4) + 1.0;
    assert_close(prediction.border(3, 0).trace(0.25, 0.5).0[0], mean);
}

#[test]
fn a_border_exchanges_the_whole_flux_of_the_state_that_it_showed() {
    // Half of Burgers' `u²/2` is a flux, and the path to the border's own traces must bring the rest.
    let (system, old) = (&Scalar::burgers(), scalar_field(&VALUES));
    let prediction = Prediction {
        predictor: Predictor { order: 3, is_dr: false, is_driven: false },
        system: &system,
        old: &old,
        ratio: 0.25,
        around: None,
    };
    for (side, sign) in [(0, -1.0), (1, 1.0)] {
        let after = |time: f64| {
            let mut border = prediction.border(3, side);
            let shown = border.trace(time, 0.5);
            let flux = Vector(system.flux(shown.0));
            border.absorb(&system, &EdgeFlux { outgoing: flux, incoming: flux }, time, 0.5);
            border.finish(0.25).0[0] - sign * 0.25 * 0.5 * 0.5 * shown.0[0].powi(2)
        };
        assert_close(after(0.0), after(0.5));
    }
}
