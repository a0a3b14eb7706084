//! Which sequences of values can still fall to zero.

use crate::judge::signal::Standing::{Ambiguous, Clear, Proven, Unconfirmed};
use crate::judge::signal::{Sample, Signal, Subject};

/// Values on meshes that double, with no noise.
fn signal(values: &[f64]) -> Signal {
    let sample = |(index, &value): (usize, &f64)| Sample {
        cells: 100 << index,
        values: vec![value],
        noise: 0.0,
    };
    Signal {
        subject: Subject::Smoothed,
        stretch: [0.0, 1.0],
        samples: values.iter().enumerate().map(sample).collect(),
        probes: Vec::new(),
        resolution: 0.0,
        allowance: 0.0,
        lone_margin: 0.0,
        is_conclusive: true,
    }
}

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
