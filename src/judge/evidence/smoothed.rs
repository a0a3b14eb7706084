//! The error under a Gaussian weight that is wider than any smearing, all along the domain.
//!
//! It needs no exact waves, so it also serves smooth data and waves that have met.

use crate::case::Initial;
use crate::judge::comparison::{Comparison, RESOLUTION};
use crate::judge::errors::Measured;
use crate::judge::signal::{Probe, Signal, Subject};
use crate::profile::difference;

const MOST_BINS: usize = 128;
/// The weight's standard deviation and its reach, in bins. A bin is at least a first-order smear.
const DEVIATION: f64 = 2.0;
const REACH: usize = 5;
/// An error that is mostly wiggles leaves up to this share of its size under the weight.
const LEAKING_SHARE: f64 = 0.25;

pub(super) fn signals(comparison: &Comparison) -> Vec<Signal> {
    let (case, finest, length) = (comparison.case, comparison.finest(), comparison.length());
    let bins = ((length / comparison.smear(finest)) as usize).clamp(1, MOST_BINS);
    let edge = |bin: f64| case.domain[0] + length * bin / bins as f64;
    let weights = |centre: usize| -> Vec<_> {
        let near = centre.saturating_sub(REACH)..bins.min(centre + REACH + 1);
        let bell = |bin: usize| (-0.5 * (bin.abs_diff(centre) as f64 / DEVIATION).powi(2)).exp();
        let total: f64 = near.clone().map(bell).sum();
        near.map(|bin| ([edge(bin as f64), edge(bin as f64 + 1.0)], bell(bin) / total)).collect()
    };
    let weights: Vec<_> = (0..bins).step_by(2).map(weights).collect();
    let peak = |density: &dyn Fn([f64; 2]) -> f64| {
        let under = |weight: &Vec<([f64; 2], f64)>| {
            weight.iter().map(|&(bin, share)| share * density(bin)).sum()
        };
        weights.iter().map(under).fold(0.0, f64::max)
    };
    let keeps_its_features = comparison.keeps_its_features();
    let noise = |run: &Measured| match keeps_its_features {
        true => LEAKING_SHARE * peak(&|bin| comparison.size(&run.errors.mean_size(bin))),
        false => f64::INFINITY,
    };
    let probes =
        weights.iter().flat_map(|weight| Probe::of_each_variable(weight, comparison)).collect();
    let mut signal = Signal::linear(Subject::Smoothed, case.domain, probes, comparison, noise);
    let slope = peak(&|[from, to]| {
        let states: Vec<_> = (0..=8)
            .map(|n| comparison.reference.point(from + (to - from) * f64::from(n) / 8.0))
            .collect();
        states.windows(2).map(|pair| comparison.size(&difference(&pair[1], &pair[0]))).sum::<f64>()
            / (to - from)
    });
    signal.lone_margin = f64::INFINITY;
    // Smooth flow is placed far better than to a cell, unless the last step overshoots.
    let shifted = RESOLUTION * finest.spacing() * slope;
    match case.initial {
        Initial::Smooth(_) if comparison.jumps.is_empty() => signal.allowance = shifted,
        _ => signal.resolution += shifted,
    }
    vec![signal]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::tests::{Bench, DEEP, assert_near};

    #[test]
    fn the_weights_are_bells_over_eleven_bins_of_a_smear_each() {
        // A smear is just under 1.
        let dam = Bench::deep(DEEP[0], 1.66);
        let wiggly = dam.result(200, 0.0, |cell| [0.09 * cell.sign, 0.0]);
        let found = dam.compare([wiggly], |comparison| signals(comparison)).remove(0);
        assert_eq!(found.probes.len(), 2 * 10);
        let (bins, shares): (Vec<_>, Vec<_>) = found.probes[10].stretches.iter().copied().unzip();
        assert_eq!(bins, Vec::from_iter((7..18).map(|x| [x, x + 1].map(f64::from))));
        let shape = [shares.iter().sum(), shares[3] / shares[5], found.finest().noise];
        assert_near(&shape, &[1.0, (-0.5_f64).exp(), 0.25 * 0.01]);
    }

    #[test]
    fn smooth_data_are_allowed_two_cells_of_their_slope_and_data_with_a_jump_resolve_no_less() {
        let margins = |profile: &str| {
            let bench = Bench::carried(profile, 1.0);
            bench.compare([bench.exact(200)], |comparison| {
                let found = signals(comparison).remove(0);
                [found.allowance, found.resolution - comparison.tolerance()]
                    .map(|margin| margin * comparison.scales[0])
            })
        };
        assert_near(&margins("3*x"), &[0.6, 0.0]);
        let [allowance, resolution] = margins("3*x + sign(x - 9)");
        assert!(allowance == 0.0 && resolution > 0.6);
    }
}
