use super::*;
use crate::Fluctuation;
use crate::ModifiedShallowWater;
use crate::fluctuation::{fluctuations, roe_is_exact};
use WaveKind::{Rarefaction, Shock};

fn burgers(kind: Fluctuation, left: f64, right: f64) -> [f64; 2] {
    kind.between(&&Scalar::burgers(), [left], [right]).map(|[part]| part)
}

#[test]
fn roe_upwinds_and_rusanov_spreads() {
    assert_eq!(burgers(Fluctuation::Roe, 3.0, 1.0), [0.0, -4.0]);
    assert_eq!(burgers(Fluctuation::Roe, 1.0, -4.0), [7.5, 0.0]);
    assert_eq!(burgers(Fluctuation::Roe, 4.0, 6.0), [0.0, 10.0]);
    assert_eq!(burgers(Fluctuation::Rusanov, 3.0, 1.0), [1.0, -5.0]);
}

#[test]
fn a_transonic_fan_has_the_viscosity_of_its_spread() {
    // The speed is 1 and the spread is 6, so D± = ½ (1 ± 6) × 6.
    assert_eq!(burgers(Fluctuation::Roe, -2.0, 4.0), [-15.0, 21.0]);
}

#[test]
fn roe_is_exact_for_a_lone_lax_shock_and_for_nothing_else() {
    let exact = |left: &[f64], right: &[f64]| roe_is_exact(&WATER, state(left), state(right));
    let [first, second] = water_waves([(Shock, 0.4), (Shock, 1e-9)]);
    assert!(exact(&first.left, &first.right) && exact(&second.left, &second.right));
    assert!(exact(&first.left, &first.left));
    assert!(!exact(&first.right, &first.left) && !exact(&first.left, &second.right));
    let [fan, _] = water_waves([(Rarefaction, 1e-8), (Shock, 1.0)]);
    assert!(!exact(&fan.left, &fan.right));
    // The jump from 10 to -5 is sonic, on the right or on the left. The fastest speed is 100 or 25.
    for sign in [1.0, -1.0] {
        let cubic = Scalar::new([0.0, 0.0, sign, 0.0]);
        let past_sonic = |by: f64| {
            let (strong, sonic) = (Vector([10.0]), Vector([-5.0 - by]));
            let (left, right) = if sign > 0.0 { (strong, sonic) } else { (sonic, strong) };
            roe_is_exact(&&cubic, left, right)
        };
        assert!(past_sonic(1e-11) && !past_sonic(1e-9));
    }
}

#[test]
fn godunov_takes_the_sonic_state_of_a_fan_and_roes_flux_where_the_oracle_refuses() {
    // In a dam break from a depth of 9 the sonic state is h = 4, q = 8, with the flux [8, 24].
    let [minus, _] = fluctuations(&WATER, Fluctuation::Godunov, [[9.0, 0.0], [0.1, 0.0]]);
    approx::assert_abs_diff_eq!(&minus[..], &[8.0, 24.0 - 40.5][..], epsilon = 1e-10);
    let [godunov, roe] = [Fluctuation::Godunov, Fluctuation::Roe]
        .map(|kind| fluctuations(&ModifiedShallowWater::default(), kind, [[1.0, 1.0], [1.0, 9.0]]));
    assert_eq!(godunov, roe);
}
