//! An L¹ error that stands still while the meshes agree with each other.
//!
//! Signed measures miss a slow shock that is out of place when the wave that it sheds lies close by,
//! since the two errors cancel.

use crate::judge::comparison::{Comparison, RESOLUTION};
use crate::judge::errors::Measured;
use crate::judge::signal::{Sample, Signal, Subject};
use crate::profile::difference;

/// An error that falls at a lower order than this stands still.
const STALLED_ORDER: f64 = 0.065;
/// The meshes agree if they differ by less than this share of the error.
const AGREEMENT: f64 = 0.6;
/// Waves of two families that are fewer first-order smears apart can cancel on every mesh.
const PARTED: f64 = 2.0;

fn has_settled(comparison: &Comparison, coarse: &Measured, fine: &Measured) -> bool {
    let (time, scales, grid) = (comparison.case.time, &comparison.scales, &coarse.profile.grid);
    let order = fine.order_from(coarse, |errors| errors.total(scales));
    let are_parted = comparison.reference.rays().windows(2).all(|pair| {
        pair[0].wave.family == pair[1].wave.family
            || pair[1].edges(time)[0] - pair[0].edges(time)[1] > PARTED * comparison.smear(fine)
    });
    if !(order < STALLED_ORDER && are_parted && comparison.keeps_its_features()) {
        return false;
    }
    let (mut error, mut change) = (0.0, 0.0);
    for cell in 0..coarse.cells() {
        let [before, after] =
            [coarse, fine].map(|run| run.errors.integral([grid.edge(cell), grid.edge(cell + 1)]));
        error += comparison.size(&after);
        change += comparison.size(&difference(&after, &before));
    }
    change < AGREEMENT * error
}

pub(super) fn signals(comparison: &Comparison) -> Vec<Signal> {
    let [.., coarse, fine] = comparison.runs[..] else { return Vec::new() };
    if !has_settled(comparison, coarse, fine) {
        return Vec::new();
    }
    let (domain, length) = (comparison.case.domain, comparison.length());
    let noise = comparison.reference_bar() + comparison.reflected(domain);
    let sample = |run: &Measured| Sample {
        cells: run.cells(),
        values: vec![comparison.size(&run.errors.l1) / length],
        noise,
    };
    let cell = comparison.variation * fine.spacing() / length;
    vec![Signal {
        subject: Subject::Settled,
        stretch: domain,
        samples: vec![sample(coarse), sample(fine)],
        probes: Vec::new(),
        resolution: comparison.tolerance() + RESOLUTION * cell,
        allowance: 0.0,
        lone_margin: f64::INFINITY,
        is_conclusive: true,
    }]
}
