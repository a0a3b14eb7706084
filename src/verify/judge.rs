//! The verdict: does a sequence of results approach the reference, or something else?
//!
//! An error that stops falling may only be a feature that no mesh resolves yet. A limit is called
//! wrong only when the meshes also agree with each other far better than with the reference.

use super::measure::error_at;
use super::{Measured, Reference, Sampling, ShockReport};
use crate::profile::{Profile, Row};
use crate::spec::Case;

/// The relative error of a result that is exact but for round-off gathered over many steps.
const EXACT: f64 = 1e-10;
/// Meshes closer than this in size say nothing about refinement.
const LEAST_REFINEMENT: f64 = 1.4;
/// A coarser mesh than this can miss anything.
const FEWEST_CELLS: usize = 50;
/// Smeared jumps converge at order ½, and more slowly before they are resolved.
const CONVERGING_ORDER: f64 = 0.2;
/// Results that change less than convergence at this order would make them have settled.
const SETTLED_ORDER: f64 = 0.13;
/// An error below that of waves displaced by this many cells is within the mesh's resolution.
const RESOLUTION: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Exact,
    Converging,
    WrongLimit,
    Inconclusive,
}

impl Verdict {
    pub fn is_right(self) -> bool {
        matches!(self, Self::Exact | Self::Converging)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Converging => "converging",
            Self::WrongLimit => "wrong-limit",
            Self::Inconclusive => "inconclusive",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub verdict: Verdict,
    pub reason: String,
}

pub(super) fn size(error: &Row, scales: &Row) -> f64 {
    error
        .iter()
        .zip(scales)
        .filter(|(error, _)| **error != 0.0)
        .map(|(error, scale)| error.abs() / scale)
        .sum()
}

/// The width over which a first-order scheme spreads a wave by the final time.
pub(super) fn smear(case: &Case, profile: &Profile) -> f64 {
    let spacing = profile.grid.length() / profile.cells() as f64;
    (case.scales().1 * case.time * spacing).sqrt().max(3.0 * spacing)
}

/// The L¹ norms of the fine error, and of its change from the coarse one.
#[derive(Default)]
struct Agreement {
    error: f64,
    change: f64,
}

struct Evidence<'a> {
    case: &'a Case,
    reference: &'a Reference,
    sampling: Sampling,
    scales: Row,
}

impl Evidence<'_> {
    /// Over the whole domain, and over the part away from the edges of the exact waves.
    fn agreement(&self, coarse: &Profile, fine: &Profile) -> [Agreement; 2] {
        let edges = self.wave_edges();
        let margin = 1.5 * smear(self.case, fine);
        let [mut whole, mut away] = [0; 2].map(|_| Agreement::default());
        for cell in 0..coarse.cells() {
            let (from, to) = (coarse.grid.edge(cell), coarse.grid.edge(cell + 1));
            let mut error = [0.0; 4];
            for (part, [start, end]) in fine.grid.overlaps(from, to) {
                crate::profile::accumulate(
                    &mut error,
                    end - start,
                    &error_at(fine, part, self.reference, self.sampling),
                );
            }
            let mut change = error;
            crate::profile::accumulate(
                &mut change,
                from - to,
                &error_at(coarse, cell, self.reference, self.sampling),
            );
            let next_edge = edges.get(edges.partition_point(|&edge| edge < from - margin));
            let is_away = next_edge.is_none_or(|&edge| edge > to + margin);
            for sum in [Some(&mut whole), is_away.then_some(&mut away)].into_iter().flatten() {
                sum.error += size(&error, &self.scales);
                sum.change += size(&change, &self.scales);
            }
        }
        [whole, away]
    }

    fn wave_edges(&self) -> Vec<f64> {
        self.reference.rays().iter().flat_map(|ray| ray.edges(self.case.time)).collect()
    }

    /// The reference's total variation, as seen on a profile's mesh.
    fn variation(&self, profile: &Profile) -> f64 {
        let stride = profile.cells().div_ceil(4096);
        let values: Vec<_> = (0..profile.cells())
            .step_by(stride)
            .map(|cell| self.reference.point(profile.grid.place(cell)))
            .collect();
        values
            .windows(2)
            .map(|pair| size(&std::array::from_fn(|i| pair[1][i] - pair[0][i]), &self.scales))
            .sum()
    }

    /// Whether waves of different families lie far enough apart not to cancel when smeared.
    fn waves_are_resolved(&self, profile: &Profile) -> bool {
        let apart = 2.0 * smear(self.case, profile);
        self.reference.rays().windows(2).all(|pair| {
            pair[0].wave.family == pair[1].wave.family
                || pair[1].edges(self.case.time)[0] - pair[0].edges(self.case.time)[1] > apart
        })
    }

    /// The error of the whole state that rounding alone explains in a cell.
    fn noise(&self, run: &Measured) -> Row {
        std::array::from_fn(|i| 2.0 * run.profile.rounding[i] + EXACT * self.scales[i])
    }
}

pub(super) fn judge(
    case: &Case,
    reference: &Reference,
    sampling: Sampling,
    runs: &[Measured],
    shocks: &[ShockReport],
) -> Judgement {
    let evidence = Evidence { case, reference, sampling, scales: case.scales().0 };
    let (verdict, reason) = decide(&evidence, runs, shocks);
    Judgement { verdict, reason }
}

fn decide(evidence: &Evidence, runs: &[Measured], shocks: &[ShockReport]) -> (Verdict, String) {
    let (fine, scales) = (&runs[runs.len() - 1], &evidence.scales);
    let (length, variation) = (fine.profile.grid.length(), evidence.variation(&fine.profile));
    let noise = size(&evidence.noise(fine), scales);
    let is_exact = |run: &Measured| {
        run.largest.iter().zip(evidence.noise(run)).all(|(error, noise)| *error <= noise)
    };
    if variation > 1e3 * EXACT && noise > 0.02 * variation {
        return (Verdict::Inconclusive, "the values have too few digits to show the waves".into());
    }
    if runs.iter().all(is_exact) {
        let largest =
            runs.iter().flat_map(|run| &run.largest).fold(0.0, |most, error| error.max(most));
        return (
            Verdict::Exact,
            format!("no value is further than {largest:.1e} from the reference, which is rounding"),
        );
    }
    let coarser = |than: &Measured| {
        runs.iter().rfind(|run| than.cells() as f64 >= LEAST_REFINEMENT * run.cells() as f64)
    };
    let Some(coarse) = coarser(fine) else {
        return (
            Verdict::Inconclusive,
            "one mesh cannot show a trend; add one with at least twice the cells".into(),
        );
    };
    let refinement =
        |coarse: &Measured, fine: &Measured| fine.cells() as f64 / coarse.cells() as f64;
    let order = |coarse: &Measured, fine: &Measured| {
        (coarse.total(scales) / fine.total(scales)).ln() / refinement(coarse, fine).ln()
    };
    if is_exact(fine) {
        return (
            Verdict::Converging,
            format!("on {} cells the error has fallen to rounding", fine.cells()),
        );
    }
    if fine.cells() < FEWEST_CELLS {
        return (
            Verdict::Inconclusive,
            format!("meshes of under {FEWEST_CELLS} cells are too coarse to tell"),
        );
    }
    let (error, last_order) = (fine.total(scales), order(coarse, fine));
    let beyond_resolution = error > RESOLUTION * variation * length / fine.cells() as f64;
    let trusted = match evidence.reference {
        Reference::Fine(reference) => reference.cells() >= 2 * fine.cells(),
        Reference::Exact(_) => true,
    };
    if trusted {
        let [whole, away] = evidence.agreement(&coarse.profile, &fine.profile);
        let settled = |part: &Agreement| {
            part.error > (3.0 * noise * length).max(0.05 * error)
                && part.change < (refinement(coarse, fine).powf(SETTLED_ORDER) - 1.0) * part.error
        };
        let stalled = last_order < 0.5 * SETTLED_ORDER
            && whole.change < 0.6 * whole.error
            && whole.error > 3.0 * noise * length;
        if settled(&away)
            || (stalled && beyond_resolution && evidence.waves_are_resolved(&fine.profile))
        {
            return (
                Verdict::WrongLimit,
                format!(
                    "{}, and refinement does not close the gap",
                    describe_gap(evidence.case, fine, shocks)
                ),
            );
        }
    }
    // Orders that keep falling are what a small wrong limit looks like from afar.
    let levelling = coarser(coarse)
        .is_some_and(|coarsest| last_order < 0.4 && last_order < 0.5 * order(coarsest, coarse));
    // A sharp shock's error depends on where in its cell it lies, so the whole range counts too.
    let order = if beyond_resolution { last_order } else { last_order.max(order(&runs[0], fine)) };
    let span = format!("on the way to {} cells", fine.cells());
    if levelling && beyond_resolution {
        (
            Verdict::Inconclusive,
            format!(
                "the L1 error is levelling off, at order {last_order:.2} {span}; try finer meshes"
            ),
        )
    } else if order >= CONVERGING_ORDER {
        (Verdict::Converging, format!("the L1 error falls at order {order:.2} {span}"))
    } else {
        let advice = "but the results have not settled on another limit; try finer meshes";
        (Verdict::Inconclusive, format!("the L1 error does not fall clearly {span}, {advice}"))
    }
}

/// The clearest sign of a wrong limit: a shock's speed, or else the place of the largest error.
fn describe_gap(case: &Case, fine: &Measured, shocks: &[ShockReport]) -> String {
    let miss = |shock: &ShockReport| {
        shock.found.as_ref().map_or(0.0, |found| (found.speed - shock.exact.speeds[0]).abs())
    };
    let cell_speed = fine.profile.grid.length() / fine.cells() as f64 / case.time;
    match shocks.iter().max_by(|a, b| miss(a).total_cmp(&miss(b))) {
        Some(shock @ ShockReport { exact, found: Some(found), .. })
            if miss(shock) > 0.5 * cell_speed =>
        {
            let digits = (2.0 - miss(shock).log10()).clamp(2.0, 12.0) as usize;
            format!(
                "the {}-shock travels at {:.digits$}, not {:.digits$}",
                exact.family, found.speed, exact.speeds[0]
            )
        }
        _ => {
            let scales = case.scales().0;
            let i = (0..fine.l1.len())
                .max_by(|&a, &b| (fine.l1[a] / scales[a]).total_cmp(&(fine.l1[b] / scales[b])))
                .unwrap_or(0);
            let name = case.model.variables()[i];
            format!(
                "{name} keeps an L1 error of {:.1e}, largest near x = {:.4}",
                fine.l1[i], fine.worst_places[i]
            )
        }
    }
}
