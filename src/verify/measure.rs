//! Errors of results against the reference, and the study that collects them.

use super::{Judgement, Reference, Sampling, ShockReport, Solved, judge, shocks};
use crate::System;
use crate::profile::{Profile, Row, accumulate};
use crate::scheme::Sum;
use crate::spec::Case;
use crate::system::with_system;

/// Errors below this share of a variable's scale are round-off, and have no order.
pub(super) const ROUND_OFF: f64 = 1e-13;

/// One mesh's result and its errors, one of each for each variable.
#[derive(Clone, Debug)]
pub(crate) struct Measured {
    pub profile: Profile,
    pub l1: Vec<f64>,
    pub l2: Vec<f64>,
    pub largest: Vec<f64>,
    /// Where each variable's largest error is.
    pub worst_places: Vec<f64>,
    /// The relative drift of each conserved quantity.
    pub conservation: Vec<(&'static str, f64)>,
}

/// A cell's value less the reference's.
pub(super) fn error_at(
    profile: &Profile,
    cell: usize,
    reference: &Reference,
    sampling: Sampling,
) -> Row {
    let mut error = reference.value(&profile.grid, cell, sampling).map(|value| -value);
    accumulate(&mut error, 1.0, profile.state(cell));
    error
}

impl Measured {
    fn new(
        case: &Case,
        reference: &Reference,
        sampling: Sampling,
        profile: Profile,
        solved: Option<Solved>,
    ) -> Self {
        let unknowns = profile.unknowns;
        let [mut l1, mut l2, mut largest, mut worst_places] = [0; 4].map(|_| vec![0.0; unknowns]);
        let mut excess = [Sum::default(); 4];
        worst_places.fill(profile.grid.place(0));
        for cell in 0..profile.cells() {
            let (error, width) =
                (error_at(&profile, cell, reference, sampling), profile.grid.width(cell));
            for i in 0..unknowns {
                excess[i].add(width * error[i]);
                l1[i] += width * error[i].abs();
                l2[i] += width * error[i] * error[i];
                if error[i].abs() > largest[i] {
                    (largest[i], worst_places[i]) = (error[i].abs(), profile.grid.place(cell));
                }
            }
        }
        // Our solver counts its own boundary fluxes. Anyone else's are taken to be the reference's.
        let drift = |weights: &[f64]| {
            let (scales, terms) = (case.scales().0, || weights.iter().enumerate());
            let scale: f64 = terms().map(|(i, weight)| weight.abs() * scales[i]).sum();
            terms().map(|(i, weight)| weight * excess[i].value()).sum::<f64>().abs()
                / (scale * profile.grid.length())
        };
        let conservation = match solved {
            Some(solved) => solved.conservation,
            None => with_system!(case.model, system => {
                system.conserved().iter().map(|quantity| (quantity.name, drift(&quantity.weights))).collect()
            }),
        };
        let l2 = l2.into_iter().map(f64::sqrt).collect();
        Self { profile, l1, l2, largest, worst_places, conservation }
    }

    pub fn cells(&self) -> usize {
        self.profile.cells()
    }

    /// The L¹ error of the whole state, with each variable measured by its scale.
    pub(super) fn total(&self, scales: &Row) -> f64 {
        self.l1.iter().zip(scales).map(|(error, scale)| error / scale).sum()
    }
}

/// One solver's results on one case.
#[derive(Clone, Debug)]
pub(crate) struct Study {
    /// From coarse to fine.
    pub runs: Vec<Measured>,
    /// For each run and variable, the L¹ order from the run before, where that means anything.
    pub orders: Vec<Vec<Option<f64>>>,
    pub sampling: Sampling,
    /// On the finest mesh.
    pub shocks: Vec<ShockReport>,
    pub judgement: Judgement,
}

impl Study {
    /// `results` must not be empty. Without a `sampling`, they are point values if that halves
    /// the error on the finest mesh.
    pub fn new(
        case: &Case,
        reference: &Reference,
        mut results: Vec<(Profile, Option<Solved>)>,
        sampling: Option<Sampling>,
    ) -> Self {
        results.sort_by_key(|(profile, _)| profile.cells());
        let scales = case.scales().0;
        let sampling = sampling.unwrap_or_else(|| {
            let finest = &results[results.len() - 1].0;
            let [averages, points] = [Sampling::Averages, Sampling::Points].map(|sampling| {
                let errors =
                    (0..finest.cells()).map(|cell| error_at(finest, cell, reference, sampling));
                errors.map(|error| judge::size(&error, &scales)).sum::<f64>()
            });
            if points < 0.5 * averages { Sampling::Points } else { Sampling::Averages }
        });
        let measure = |(profile, solved)| Measured::new(case, reference, sampling, profile, solved);
        let runs: Vec<_> = results.into_iter().map(measure).collect();
        let order = |coarse: &Measured, fine: &Measured, i: usize| {
            let floor = ROUND_OFF * scales[i] * fine.profile.grid.length();
            let refinement = fine.cells() as f64 / coarse.cells() as f64;
            (coarse.l1[i].min(fine.l1[i]) > floor && refinement > 1.0)
                .then(|| (coarse.l1[i] / fine.l1[i]).ln() / refinement.ln())
        };
        let orders = (0..runs.len()).map(|run| {
            (0..case.unknowns()).map(|i| order(&runs[run.max(1) - 1], &runs[run], i)).collect()
        });
        let shocks = shocks::measure(case, reference, &runs[runs.len() - 1].profile);
        let judgement = judge::judge(case, reference, sampling, &runs, &shocks);
        Self { orders: orders.collect(), runs, sampling, shocks, judgement }
    }

    pub fn finest(&self) -> &Measured {
        &self.runs[self.runs.len() - 1]
    }
}
