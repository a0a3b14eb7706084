use super::*;
use crate::block_step::Predictor;
use crate::mood::predictor::Polynomial;

fn polynomial<const ORDER: usize, const DR: bool>(
    system: &Scalar,
    cells: [f64; 5],
) -> Polynomial<f64, 1> {
    Polynomial::new(
        &system,
        Predictor { order: ORDER, is_dr: DR, is_driven: false },
        cells.map(|u| Vector([u])),
        0.25,
        &mut crate::source::NoSource,
    )
}

#[test]
fn a_parabola_is_carried_exactly_at_third_order() {
    let exact = |x: f64| 2.0 + 3.0 * x + 5.0 * x * x;
    let averages = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|x| exact(x) + 5.0 / 12.0);
    let third = polynomial::<3, false>(&Scalar::new([3.0, 0.0, 0.0, 0.0]), averages);
    for (x, t) in [(0.0, 0.0), (0.5, 0.3), (-0.5, 1.0), (0.0, 0.7)] {
        assert_close(third.at(x, t).0[0], exact(x - 0.75 * t));
    }
    // The mean over the step of half of 3 (u(½) - u(-½)) is that at its middle.
    let volume = third.volume(&&Scalar::new([3.0, 0.0, 0.0, 0.0]));
    assert_close(volume.0[0], 1.5 * (exact(0.125) - exact(-0.875)));
}

#[test]
fn a_ramp_of_burgers_has_the_taylor_series_of_its_solution() {
    // u = (2 + 3 x) / (1 + 3 t), at x = ½ and t = ⅛.
    let (system, ramp) = (Scalar::burgers(), [-4.0, -1.0, 2.0, 5.0, 8.0]);
    assert_close(polynomial::<1, false>(&system, ramp).at(0.5, 0.5).0[0], 2.0);
    assert_close(polynomial::<2, false>(&system, ramp).at(0.5, 0.5).0[0], 3.5 - 0.75);
    assert_close(polynomial::<3, false>(&system, ramp).at(0.5, 0.5).0[0], 2.75 - 0.5625 + 0.28125);
}

#[test]
fn dr_takes_the_gentler_slope_and_none_at_an_extremum() {
    let slope = |before, after| {
        let cells = [0.0, before, 4.0, after, 0.0];
        polynomial::<2, true>(&Scalar::burgers(), cells).at(1.0, 0.0).0[0] - 4.0
    };
    assert_eq!(
        [slope(1.0, 6.0), slope(6.0, 1.0), slope(1.0, 2.0), slope(7.0, 6.0)],
        [2.0, -2.0, 0.0, 0.0]
    );
}
