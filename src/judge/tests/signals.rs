//! Which sequences of values can still fall to zero.

use super::{Bench, DEEP, assert_near, signal};
use crate::judge::signal::Standing::{Ambiguous, Clear, Proven, Unconfirmed};
use crate::judge::signal::{Probe, Signal, Subject};
use crate::profile::Profile;

#[test]
fn a_fall_at_order_one_fifth_may_go_on_to_zero() {
    assert_eq!(
        [0.18, 0.22].map(|order| signal(&[2f64.powf(order), 1.0]).standing()),
        [Proven, Clear]
    );
}

#[test]
fn a_fast_fall_is_trusted_to_go_on_at_order_one_half() {
    // From 16 to 1 over a fourfold refinement, 15 / (4^½ - 1) may be left to fall.
    let standing = |limit: f64| signal(&[limit + 16.0, limit + 4.0, limit + 1.0]).standing();
    assert_eq!([13.0, 15.0].map(standing), [Clear, Proven]);
}

#[test]
fn within_the_allowance_only_a_steady_value_counts() {
    let standing =
        |order: f64| Signal { allowance: 9.0, ..signal(&[2f64.powf(order), 1.0]) }.standing();
    assert_eq!([0.08, 0.12].map(standing), [Ambiguous, Clear]);
}

#[test]
fn noise_on_a_coarse_mesh_excuses_any_fall_but_that_of_first_order() {
    let standing = |ratio: f64| {
        let mut signal = signal(&[2.0 * ratio, 1.0]);
        signal.samples[0].noise = f64::INFINITY;
        signal.standing()
    };
    assert_eq!([0.82, 0.88, 1.12, 1.18].map(standing), [Unconfirmed, Clear, Clear, Unconfirmed]);
}

#[test]
fn half_of_an_observed_order_is_trusted() {
    // At order 0.7 the fall over a fourfold refinement is 4^0.7 - 1, and it is trusted to go on at 0.35.
    let least = (4_f64.powf(0.7) - 1.0) / (4_f64.powf(0.35) - 1.0);
    let standing = |share: f64| {
        signal(&[1.4, 0.7, 0.0].map(|power| share * least - 1.0 + f64::exp2(power))).standing()
    };
    assert_eq!([0.98, 1.02].map(standing), [Clear, Proven]);
}

#[test]
fn the_noise_of_both_meshes_is_excused_and_the_allowance_comes_on_top_of_the_finest() {
    let mut noisy = Signal { resolution: 1.0, allowance: 15.0, ..signal(&[3.0, 1.0]) };
    (noisy.samples[0].noise, noisy.samples[1].noise) = (0.25, 0.5);
    let uncertainty = 1.5 + 1.25 / (0.2_f64.exp2() - 1.0);
    assert_near(&[noisy.uncertainty(), noisy.threshold()], &[uncertainty, 16.5]);
}

#[test]
fn of_two_proven_signals_the_one_further_past_its_threshold_tells_more() {
    let weight = |size: f64, resolution| Signal { resolution, ..signal(&[size; 2]) }.weight();
    assert!(weight(6.0, 1.0) > weight(8.0, 2.0));
}

#[test]
fn a_coarse_file_with_fewer_digits_has_them_as_noise() {
    let dam = Bench::deep(DEEP[0], 1.0);
    let results = [(50, 0.01), (100, 0.001)]
        .map(|(cells, rounding)| Profile { rounding: [rounding; _], ..dam.exact(cells) });
    dam.compare(results, |comparison| {
        let probes = Probe::of_each_variable(&[([2.0, 5.0], 1.0)], comparison);
        let found = Signal::linear(Subject::Smoothed, [2.0, 5.0], probes, comparison, |_| 0.5);
        assert_near(&[found.samples[0].noise, found.samples[1].noise], &[0.502, 0.5]);
    });
}
