//! Explanations of a wrong limit. Each is fitted to all the evidence, and is kept if it leaves no more than
//! the smearing could be.

use super::comparison::Comparison;
use super::constants::{
    CLEARLY_BETTER, CONFIRMED_SHARE, FITTING, LEAKING, MODEL_ERROR, MOST_ITERATIONS, MOST_PARTS,
    RESOLUTION, SAFE_ORDER, SKETCH_CELLS, SLOWEST_ORDER,
};
use super::errors::Measured;
use super::signal::{Probe, Signal, Standing, Subject};
use super::variants::{Change, Source};
use crate::profile::{Profile, difference, dot};

/// A change that explains the results.
#[derive(Clone, Debug)]
pub(super) struct Rival {
    pub change: Change,
    pub size: f64,
    /// The sum of the squares of what is left of the measures, each over its uncertainty.
    pub misfit: f64,
    /// Whether it leaves less than a hundredth of the measures, which is 1e-4 of their squares.
    pub is_close: bool,
}

/// A linear measure on the finest mesh.
struct Datum {
    probe: Probe,
    value: f64,
    uncertainty: f64,
}

/// The mean error in each of many parts of the domain. These are too uncertain to accuse, but show its shape.
fn shape(comparison: &Comparison) -> Vec<Datum> {
    let [.., coarse, fine] = comparison.runs[..] else { return Vec::new() };
    let (parts, start) = (MOST_PARTS.min(fine.cells() / 8), comparison.domain[0]);
    let width = comparison.length() / parts as f64;
    let part = |index: usize| [index, index + 1].map(|edge| start + width * edge as f64);
    let cell = fine.spacing().max(comparison.length() / SKETCH_CELLS as f64);
    let moving = |index: usize| {
        let [before, after] = [coarse, fine].map(|run: &Measured| run.errors.mean(part(index)));
        let [left, right] = part(index).map(|x| comparison.reference.point(x));
        let left_to_change = comparison.size(&difference(&after, &before))
            / ((fine.cells() as f64 / coarse.cells() as f64).powf(SAFE_ORDER) - 1.0);
        let own =
            fine.profile.grid.cell_at(part(index)[0])..=fine.profile.grid.cell_at(part(index)[1]);
        let rise = comparison
            .size(&difference(fine.profile.state(*own.end()), fine.profile.state(*own.start())));
        left_to_change
            + RESOLUTION * cell / width * rise.max(comparison.size(&difference(&right, &left)))
            + comparison.reflected(part(index))
    };
    let moving = Vec::from_iter((0..parts).map(moving));
    let floor = comparison.tolerance()
        + comparison.reference_bar()
        + LEAKING * moving.iter().sum::<f64>() / parts as f64;
    let data = |index: usize| {
        let uncertainty = floor
            + moving[index.saturating_sub(1)..parts.min(index + 2)]
                .iter()
                .copied()
                .fold(0.0, f64::max);
        comparison.present().iter().map(move |&i| {
            let probe = Probe::of(i, &[(part(index), 1.0)], comparison);
            Datum { value: probe.read(|part| fine.errors.mean(part)), probe, uncertainty }
        })
    };
    (0..parts).flat_map(data).collect()
}

fn squares(residuals: &[f64]) -> f64 {
    dot(residuals, residuals)
}

struct Fit<'a> {
    comparison: &'a Comparison<'a>,
    data: Vec<Datum>,
}

impl Fit<'_> {
    /// What a `rival` adds to each datum, beyond the `base` that was made in the same way.
    fn effects(&self, rival: &Profile, base: &Profile) -> Vec<f64> {
        let gap = |[from, to]: [f64; 2]| {
            difference(&rival.integral(from, to), &base.integral(from, to))
                .map(|sum| sum / (to - from))
        };
        self.data.iter().map(|datum| datum.probe.read(gap)).collect()
    }

    /// Least squares in the change's size, by Gauss and Newton with secant slopes.
    fn best(&self, change: Change, base: &Profile, is_simulated: bool) -> Option<Rival> {
        let is_converted =
            matches!(change, Change::Parameter { .. }) && self.comparison.is_converted();
        let share = if is_simulated || is_converted { MODEL_ERROR } else { 0.0 };
        let weights = Vec::from_iter(
            self.data.iter().map(|datum| (datum.uncertainty + share * datum.value.abs()).recip()),
        );
        let weighted = |values: &mut dyn Iterator<Item = f64>| {
            Vec::from_iter(values.zip(&weights).map(|(value, weight)| value * weight))
        };
        let values = weighted(&mut self.data.iter().map(|datum| datum.value));
        let at = |size: f64| {
            let effects = weighted(
                &mut self
                    .effects(&change.solution(size, is_simulated, self.comparison)?, base)
                    .into_iter(),
            );
            Some((
                size,
                Vec::from_iter(values.iter().zip(effects).map(|(value, effect)| value - effect)),
            ))
        };
        let (mut best, mut step) = match change {
            Change::Source(_) => {
                // A first guess, scaled as if its effect were linear. That shows at once if it is of no use.
                let (guess, residuals) = at(-3.0)?;
                let effects =
                    Vec::from_iter(values.iter().zip(residuals).map(|(value, rest)| value - rest));
                let times = dot(&values, &effects) / squares(&effects);
                (times > 0.0 && times * dot(&values, &effects) > MODEL_ERROR * squares(&values))
                    .then_some(())?;
                (at(guess + times.ln().clamp(-4.0, 4.0))?, 0.2)
            }
            Change::Bed => (at(1.0)?, -0.3),
            _ => (at(0.0)?, if is_simulated { -1e-2 } else { -1e-4 }),
        };
        for _ in 0..if change.has_a_size() { MOST_ITERATIONS } else { 0 } {
            // A rival with no solution is costly to refuse, so the step is cut only once.
            let Some(next) = at(best.0 + step).or_else(|| at(best.0 + 0.25 * step)) else { break };
            let slopes: Vec<_> =
                next.1.iter().zip(&best.1).map(|(a, b)| (a - b) / (next.0 - best.0)).collect();
            if squares(&next.1) < squares(&best.1) {
                best = next;
            }
            let (pull, longest) =
                (dot(&slopes, &best.1), if change.is_simulated() { 1.0 } else { 0.5 });
            step = (-pull / squares(&slopes)).clamp(-longest, longest);
            // The misfit would hardly fall.
            if !((step * pull).abs() > 0.01 * squares(&best.1).max(1.0)) {
                break;
            }
        }
        let (size, residuals) = best;
        // The limits of ordinary schemes all lie near that of the straight path, so a path must explain nearly all.
        let nearly_all = CLEARLY_BETTER.powi(3);
        let left = squares(&residuals) / squares(&values);
        let worst = residuals.iter().fold(0.0, |most: f64, residual| most.max(residual.abs()));
        let fits = match change {
            _ if left < nearly_all => worst <= 2.0 * FITTING,
            Change::Path(_) | Change::Identity => false,
            _ => worst <= FITTING && left < CONFIRMED_SHARE,
        };
        fits.then(|| Rival { change, size, misfit: squares(&residuals), is_close: left < 1e-4 })
    }
}

/// Whether the path matters and the shocks sharpen with the mesh. A viscosity then moves them just as the
/// scheme's own does, and only their width tells the two apart.
fn has_its_own_viscosity(comparison: &Comparison) -> bool {
    let ([.., coarse, fine], system) = (&comparison.runs[..], &comparison.case.system) else {
        return false;
    };
    let [before, after] = [coarse, fine].map(|Measured { profile, .. }| {
        let slope = |cell: usize| {
            comparison.size(&difference(profile.state(cell), profile.state(cell - 1)))
                / profile.grid.width(cell)
        };
        (1..profile.cells()).map(slope).fold(0.0, f64::max)
    });
    system.laws.len() < system.moving
        && after > before * (fine.cells() as f64 / coarse.cells() as f64).powf(SLOWEST_ORDER)
}

/// The changes that explain all the signals, the best first. Those that are slow to try are left out unless
/// there is a fault to explain.
pub(super) fn fitting(comparison: &Comparison, signals: &[Signal]) -> Vec<Rival> {
    // Of a plateau's windows the surest is taken, which lies clear of the waves that a rival moves.
    let subjects = signals.chunk_by(|a, b| (&a.subject, a.variable) == (&b.subject, b.variable));
    let surest = subjects.filter_map(|windows| {
        let is_of_use = |signal: &&Signal| {
            signal.is_conclusive || matches!(signal.subject, Subject::Total { .. })
        };
        windows.iter().filter(is_of_use).min_by(|a, b| a.uncertainty().total_cmp(&b.uncertainty()))
    });
    let data = surest.filter(|signal| signal.uncertainty().is_finite()).flat_map(|signal| {
        let (values, uncertainty) = (&signal.finest().values, signal.uncertainty());
        signal.probes.iter().zip(values).map(move |(probe, &value)| {
            // A total may have been taken less the error of sampled data, which is only a guess where there is a fault.
            let guessed = (probe.read(|part| comparison.finest().errors.mean(part)) - value).abs();
            Datum { probe: probe.clone(), value, uncertainty: uncertainty + guessed }
        })
    });
    // A solver may write the bed that it was given, or the one that it used.
    let moves = |datum: &Datum| {
        datum.probe.weights[comparison.case.system.fixed()].iter().all(|&weight| weight == 0.0)
    };
    let fit = Fit { comparison, data: data.chain(shape(comparison)).filter(moves).collect() };
    let worst = |wanted: fn(&Subject) -> bool| {
        signals.iter().filter(|signal| wanted(&signal.subject)).map(Signal::standing).max()
    };
    let has_a_fault = worst(|_| true) > Some(Standing::Ambiguous);
    let has_other_data =
        worst(|subject| matches!(subject, Subject::State { is_undisturbed: true, .. }))
            > Some(Standing::Clear);
    let has_a_formula = comparison.reference.is_exact()
        || comparison.case.reference.is_some() && comparison.reference.is_steady();
    let (mut rivals, mut bases) = (Vec::<Rival>::new(), [None, None, None]);
    for change in Change::all(comparison.case) {
        let is_explained = rivals.iter().any(|rival| rival.misfit < CLEARLY_BETTER);
        if (change.is_simulated() && (is_explained || !has_a_fault))
            || (matches!(change, Change::Source(Source::Viscosity { .. }))
                && has_its_own_viscosity(comparison))
            || (change == Change::Identity && !has_a_fault)
            || (change == Change::Data && !has_other_data)
        {
            continue;
        }
        // The case's own solution is made as the rival's is, so that the errors of making it cancel.
        let mut best = |is_simulated: bool| {
            let (kind, unchanged, size) = match change {
                Change::Source(_) => (2, change, f64::NEG_INFINITY),
                _ => (usize::from(is_simulated), Change::Time, 0.0),
            };
            let base = bases[kind]
                .get_or_insert_with(|| unchanged.solution(size, is_simulated, comparison));
            fit.best(change, base.as_ref()?, is_simulated)
        };
        let (is_simulated, is_absence) =
            (change.is_simulated() || !has_a_formula, matches!(change, Change::Without(_)));
        // Without a term, no flow need be steady.
        let found =
            best(is_simulated).or_else(|| (is_absence && !is_simulated).then(|| best(true))?);
        if let Some(rival) = found.as_ref().filter(|_| is_absence) {
            // It has no size to fit. Any faint term would do as well, by taking up some of the smearing.
            return vec![rival.clone()];
        }
        rivals.extend(found);
    }
    rivals.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
    rivals
}
