//! The oracle's tests. `DRMOOD_LONG=1` makes the random ones long, and `DRMOOD_SEED` moves them.

mod certificate;
mod crossing;
mod equations;
mod forward;
mod general;
mod generators;
mod high_precision;
mod interfaces;
mod known_answers;
mod models;
mod random_systems;
mod reach;
mod records;
mod refusals;
mod round_trips;
mod sampling;
mod speeds;
mod steps;
mod survey;
mod thin;
mod typed;
mod viscous;

use proptest::test_runner::{Config, RngSeed};

fn seed() -> u64 {
    std::env::var("DRMOOD_SEED").map_or(1, |seed| seed.parse().expect("DRMOOD_SEED is a number"))
}

fn cases(quick: u32, long: u32) -> u32 {
    if std::env::var_os("DRMOOD_LONG").is_some() { long } else { quick }
}

fn config(quick: u32, long: u32) -> Config {
    Config {
        cases: cases(quick, long),
        rng_seed: RngSeed::Fixed(seed()),
        failure_persistence: None,
        ..Config::default()
    }
}

/// The largest difference of two states: depths relative to themselves, discharges relative to
/// depth times `speed`.
fn distance(a: &[f64], b: &[f64], speed: f64) -> f64 {
    let scale = |i: usize| a[i / 2 * 2].max(b[i / 2 * 2]) * [1.0, speed][i % 2];
    (0..a.len()).map(|i| (a[i] - b[i]).abs() / scale(i)).fold(0.0, f64::max)
}

fn fastest(model: &drmood_oracle::Model, state: &[f64]) -> f64 {
    model.characteristic_speeds(state).unwrap().iter().fold(0.0, |a, b| b.abs().max(a))
}
