//! Why the results miss the reference, in a word and in a sentence.

use super::comparison::Comparison;
use super::constants::{BINS, CLEARLY_BETTER, RESOLUTION, SLIGHT};
use super::contacts;
use super::rivals::Rival;
use super::shocks::ShockReport;
use super::signal::{Signal, Standing, Subject};
use super::variants::{Change, Source};
use crate::case::Initial;
use crate::profile::difference;
use crate::source::{Kind, Term};
use crate::text::number;
use drmood_oracle::{State, WaveKind};

/// Why results converge to a wrong limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// A conserved quantity is gained or lost.
    Conservation,
    /// A shock has the wrong speed or the wrong states.
    JumpConditions,
    /// A shock stands where a fan should be.
    Entropy,
    /// They fit another value of a parameter.
    Parameter,
    /// They fit another time.
    Time,
    /// They fit a jump at another place.
    Position,
    /// They fit another path.
    Path,
    /// None of the others fits.
    Unknown,
    /// They fit other initial data.
    InitialData,
    /// They fit no bed, or a part of it.
    Bed,
    /// They fit a friction that the case does not have, or none where it has one.
    Friction,
    /// Their shocks are those of the identity viscosity, or they fit a viscosity that does not vanish with the cells.
    Viscosity,
    /// They fit the case's source or rain left out, or of another size.
    Source,
}

impl Cause {
    /// As the command prints it, such as `jump-conditions`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Conservation => "conservation",
            Self::JumpConditions => "jump-conditions",
            Self::Entropy => "entropy",
            Self::Parameter => "parameter",
            Self::Time => "time",
            Self::Position => "position",
            Self::Path => "path",
            Self::Unknown => "unknown",
            Self::InitialData => "initial-data",
            Self::Bed => "bed",
            Self::Friction => "friction",
            Self::Viscosity => "viscosity",
            Self::Source => "source",
        }
    }
}

/// A number rounded to the decade of `unit`, without trailing zeros.
pub(super) fn rounded(value: f64, unit: f64) -> String {
    let decimals = (-unit.abs().log10().floor()).clamp(0.0, 15.0) as usize;
    let plain = format!("{value:.decimals$}").parse().unwrap_or(value) + 0.0;
    if plain != 0.0 && !(1e-4..1e9).contains(&plain.abs()) {
        format!("{plain:e}")
    } else {
        plain.to_string()
    }
}

/// "a, not b", with about two digits of the difference.
fn contrast(found: f64, exact: f64) -> String {
    let unit = 0.1 * (found - exact).abs();
    format!(
        "{}, not {}",
        rounded(found, unit.min(0.01 * exact.abs().max(unit))),
        rounded(exact, unit.min(1e-3 * exact.abs().max(unit)))
    )
}

/// The outer states of other data, beside the case's. A depth that is only raised to the least of the result is a floor.
fn of_other_data(found: &[State], own: &[State], comparison: &Comparison) -> (Cause, String) {
    let (result, names) = (&comparison.finest().profile, comparison.case.model().variables());
    let gap = |index: usize| comparison.size(&difference(&found[index], &own[index]));
    let (index, side) =
        if gap(0) > gap(own.len() - 1) { (0, "left") } else { (own.len() - 1, "right") };
    let (found, own) = (found[index], own[index]);
    let least = (0..result.cells()).map(|cell| result.state(cell)[0]).fold(f64::INFINITY, f64::min);
    if comparison.case.model().positive().contains(&0)
        && own[0] < CLEARLY_BETTER * least
        && found[0] <= least * (1.0 + SLIGHT)
    {
        return (
            Cause::Conservation,
            format!(
                "fit a floor of {} on {}, by which mass is gained",
                rounded(least, 0.01 * least),
                names[0]
            ),
        );
    }
    let differs =
        |&i: &usize| (found[i] - own[i]).abs() > SLIGHT * gap(index) * comparison.scales[i];
    let values = (0..own.len())
        .filter(differs)
        .map(|i| format!("{} = {}", names[i], contrast(found[i], own[i])));
    (
        Cause::InitialData,
        format!(
            "fit other data: the undisturbed {side} state has {}",
            Vec::from_iter(values).join(", and ")
        ),
    )
}

/// A term of the source as a solver has `found` it, beside the case's `own`.
fn of_term(change: Change, own: &Term, found: &Term) -> Option<(Cause, String)> {
    let (cause, name) = match &own.kind {
        Kind::Friction(_) => (Cause::Friction, "friction"),
        Kind::Rain(_) => (Cause::Source, "rain"),
        Kind::Formulas(_) => (Cause::Source, "source"),
        Kind::Manufactured(_) => (Cause::Source, "manufactured source"),
    };
    let words = match (change, &own.kind, &found.kind) {
        (Change::Without(_), ..) => format!("no {name} at all"),
        // That is the same as none.
        _ if found.factor < SLIGHT => return None,
        // `S_f` has one power of the depth more than the momentum's loss.
        (Change::Exponent(_), Kind::Friction(own), Kind::Friction(found)) => {
            format!(
                "a friction slope whose power of h is {}",
                contrast(found.power + 1.0, own.power + 1.0)
            )
        }
        (Change::Law(..), _, Kind::Friction(found)) => {
            let ([law, letter], value) = (found.law.words(), number::constant(&found.coefficient)?);
            format!("{law} friction with {letter} = {}", rounded(value, 0.1 * value))
        }
        (_, Kind::Friction(friction), _) if number::constant(&friction.coefficient).is_some() => {
            let value = number::constant(&friction.coefficient)?;
            let fitted = value * found.factor.powf(friction.law.powers()[0].recip());
            format!("{} = {}", friction.law.words()[1], contrast(fitted, value))
        }
        _ => format!(
            "{} times the {name}",
            rounded(found.factor, 0.1 * (found.factor - 1.0).abs().min(found.factor))
        ),
    };
    Some((cause, format!("fit {words}")))
}

fn of_rival(rival: &Rival, comparison: &Comparison) -> Option<(Cause, String)> {
    let (case, theirs) = (comparison.case, rival.change.applied(rival.size, comparison)?);
    let fit = |name: &str, found: f64, own: f64| format!("fit {name} = {}", contrast(found, own));
    let about = |value: f64| rounded(value, 0.1 * value);
    Some(match (rival.change, &theirs.initial, &case.initial) {
        (Change::Parameter { index, .. }, ..) => {
            let [(name, found), (_, own)] =
                [&theirs, case].map(|case| case.system.parameters[index]);
            (Cause::Parameter, fit(name, found, own))
        }
        (Change::Time, ..) => (Cause::Time, fit("t", theirs.time, case.time)),
        (Change::Path(path), ..) => {
            (Cause::Path, format!("follow the {} path", case.system.entry.paths[path]))
        }
        (Change::Identity, ..) if rival.is_close => {
            (Cause::Viscosity, "follow the identity viscosity".into())
        }
        // Many ordinary schemes come near the identity, but their shocks are still their own.
        (Change::Identity, ..) => {
            (Cause::JumpConditions, "nearly follow the identity viscosity".into())
        }
        (
            Change::Position,
            Initial::Jumps { places: found, .. },
            Initial::Jumps { places: own, .. },
        ) => (Cause::Position, fit("a jump at x", found[0], own[0])),
        (
            Change::Data,
            Initial::Jumps { states: found, .. },
            Initial::Jumps { states: own, .. },
        ) => of_other_data(found, own, comparison),
        (Change::Position | Change::Data, ..) => return None,
        (Change::NoWalls, ..) => {
            (Cause::Conservation, "fit open ends, so the walls let the flow through".into())
        }
        (Change::Bed, ..) if (rival.size - 1.0).abs() < SLIGHT => {
            (Cause::Bed, "fit no bed at all".into())
        }
        (Change::Bed, ..) => {
            (Cause::Bed, format!("fit {} times the bed's slope", rounded(1.0 - rival.size, 0.01)))
        }
        (
            Change::Without(index)
            | Change::Scaled(index)
            | Change::Exponent(index)
            | Change::Law(index, _),
            ..,
        ) => {
            let own = &case.terms()[index];
            of_term(
                rival.change,
                own,
                theirs.terms().get(index).unwrap_or(&Term { factor: 0.0, ..own.clone() }),
            )?
        }
        (Change::Source(source), ..) => {
            match (source, source.coefficient(rival.size, comparison)) {
                (Source::Manning, k) => (
                    Cause::Friction,
                    format!(
                        "fit Manning's friction with n = {}",
                        about((k / case.system.parameters.first()?.1).sqrt())
                    ),
                ),
                (Source::Drag, k) => {
                    (Cause::Friction, format!("fit a linear friction at the rate {}", about(k)))
                }
                (Source::Viscosity { .. }, k) => {
                    (Cause::Viscosity, format!("fit a viscosity of {}", about(k)))
                }
            }
        }
    })
}

/// What a signal shows.
fn observation(signal: &Signal, comparison: &Comparison) -> String {
    let (finest, [from, to]) = (comparison.finest(), signal.stretch);
    let place = |x: f64| rounded(x, finest.spacing());
    let worst_variable = |error: &[f64]| {
        let share = |i: &usize| error[*i].abs() / comparison.scales[*i];
        comparison
            .present()
            .iter()
            .copied()
            .max_by(|a, b| share(a).total_cmp(&share(b)))
            .unwrap_or(0)
    };
    let names = comparison.case.model().variables();
    match &signal.subject {
        Subject::State { .. } => {
            let error = finest.errors.mean(signal.stretch);
            let (i, exact) = (worst_variable(&error), comparison.reference.average(from, to));
            let values = contrast(exact[i] + error[i], exact[i]);
            format!("between x = {} and {}, {} is {values}", place(from), place(to), names[i])
        }
        Subject::Displacement { name, .. } => {
            format!("the {name} between x = {} and {} is out of place", place(from), place(to))
        }
        Subject::JumpConditions { name, x } => {
            format!("the {name} at x = {} breaks the jump conditions", place(*x))
        }
        Subject::FanStep { name, x, .. } => {
            format!("an expansion shock stands at x = {}, inside the {name}", place(*x))
        }
        Subject::Total { name, gain: Some(gain), .. } => {
            let (percent, fate) = (100.0 * gain.abs(), if *gain < 0.0 { "lost" } else { "gained" });
            format!("{} % of {name} is {fate}", rounded(percent, 0.2 * percent))
        }
        Subject::Total { name, gain: None, .. } => format!("{name} is not conserved"),
        Subject::Smoothed | Subject::Settled => {
            let i = worst_variable(&finest.errors.l1);
            let (error, x) = (finest.errors.l1[i], place(finest.errors.worst_places[i]));
            format!("{} keeps an L1 error of {error:.1e}, largest near x = {x}", names[i])
        }
    }
}

/// The shocks that lie more than this many `cells` from their place.
fn wrong_speeds(shocks: &[ShockReport], cells: f64, comparison: &Comparison) -> Vec<String> {
    let least = cells * comparison.finest().spacing() / comparison.case.time;
    let wrong = |shock: &ShockReport| {
        let (found, exact) = (shock.found.as_ref()?.speed, shock.exact.speeds[0]);
        ((found - exact).abs() > least).then(|| {
            format!("the {}-shock travels at {}", shock.exact.family, contrast(found, exact))
        })
    };
    shocks.iter().filter_map(wrong).take(4).collect()
}

/// The causes that the signals which are not clear point to, the likeliest first, given the `rivals` that fit.
pub(super) fn diagnose(
    comparison: &Comparison,
    signals: &[Signal],
    rivals: &[Rival],
    shocks: &[ShockReport],
) -> (Vec<Cause>, String) {
    let strongest = |is_wanted: fn(&Subject) -> bool| {
        let found = signals
            .iter()
            .filter(|signal| is_wanted(&signal.subject))
            .max_by_key(|signal| signal.weight());
        found
            .filter(|signal| signal.standing() != Standing::Clear)
            .map(|signal| observation(signal, comparison))
    };
    let mass = strongest(|subject| matches!(subject, Subject::Total { gain: Some(_), .. }));
    let other_total = strongest(|subject| matches!(subject, Subject::Total { gain: None, .. }));
    let sealed = strongest(|subject| {
        matches!(subject, Subject::Total { gain: Some(_), is_sealed: true, .. })
    });
    let has_shocks = !shocks.is_empty() || comparison.reference.has_unlisted_shocks();
    // A speed is named if it puts its shock half a cell off, or where the cause lies elsewhere, very many.
    let [visible, gross] =
        [0.5, BINS as f64 * RESOLUTION].map(|cells| wrong_speeds(shocks, cells, comparison));
    // A fan that never opens looks like one at an early time, but no such change leaves a step in it.
    let leaves_no_step = |rival: &Rival| {
        matches!(rival.change, Change::Time | Change::Position | Change::Parameter { .. })
    };
    if let Some(step) = strongest(|subject| matches!(subject, Subject::FanStep { .. }))
        .filter(|_| sealed.is_none() && rivals.iter().all(leaves_no_step))
    {
        return (vec![Cause::Entropy], step);
    }
    let as_good = |rival: &&Rival| rival.misfit <= rivals[0].misfit + 1.0;
    let (mut causes, mut fits) = (Vec::new(), Vec::new());
    for (cause, fit) in
        rivals.iter().filter(as_good).filter_map(|rival| of_rival(rival, comparison))
    {
        // Where the depth hardly varies, a friction's coefficient and its law cannot be told apart.
        let is_another_friction =
            cause == Cause::Friction && comparison.case.friction().is_some() && fits.len() < 2;
        fits.extend((!causes.contains(&cause) || is_another_friction).then_some(fit));
        causes.extend((!causes.contains(&cause)).then_some(cause));
    }
    // No wave has reached such a state, so only a source can have changed it.
    let source =
        strongest(|subject| matches!(subject, Subject::State { is_undisturbed: true, .. }));
    let sign = strongest(|subject| matches!(subject, Subject::State { .. }))
        .or_else(|| strongest(|subject| matches!(subject, Subject::JumpConditions { .. })))
        .or_else(|| strongest(|subject| !matches!(subject, Subject::Total { .. })));
    let could_be_a_shock = has_shocks && source.is_none();
    let (cause, parts): (_, Vec<_>) = if sealed.is_some()
        || (!could_be_a_shock && (mass.is_some() || other_total.is_some()))
    {
        (
            Cause::Conservation,
            sealed
                .or(mass)
                .or(other_total)
                .into_iter()
                .chain(source)
                .chain(gross.clone())
                .collect(),
        )
    } else if could_be_a_shock {
        let sign = sign.or(mass).filter(|_| visible.is_empty());
        (Cause::JumpConditions, visible.iter().cloned().chain(sign).chain(other_total).collect())
    } else {
        (Cause::Unknown, sign.into_iter().collect())
    };
    let Some(&best) = causes.first() else {
        let (words, follows_the_path) = contacts::crossing(comparison).unzip();
        let cause = if follows_the_path == Some(true) { Cause::Path } else { cause };
        return (vec![cause], Vec::from_iter(words.into_iter().chain(parts)).join(", and "));
    };
    let fits = format!("these results {}", fits.join("; they also "));
    if causes == [Cause::Parameter] && has_shocks && !tests_parameters(comparison) {
        // A total that was made with the case's parameter is the plainer account.
        let is_first = cause == Cause::Conservation && comparison.is_converted();
        causes.insert(usize::from(!is_first), cause);
        return (causes, format!("{}; or else {fits}", parts.join(", and ")));
    }
    if best == Cause::InitialData && cause == Cause::Conservation && scales_both_ends(comparison) {
        causes.insert(0, cause);
        return (causes, format!("{}; or else {fits}", parts.join(", and ")));
    }
    let speeds =
        if best == Cause::Path || rivals[0].change == Change::Identity { visible } else { gross };
    (causes, [vec![fits], speeds].concat().join(", and "))
}

/// Whether results can tell a wrong parameter from a wrong shock. Some value matches any one shock, and any
/// shocks at all where the variables that show the totals are missing.
fn tests_parameters(comparison: &Comparison) -> bool {
    let waves = comparison.waves().into_iter().filter(|ray| ray.wave.kind != WaveKind::Contact);
    let waves = Vec::from_iter(waves.map(|ray| (ray.wave.kind, comparison.strength(ray))));
    let is_like_the_first = |&(kind, strength): &(WaveKind, f64)| {
        kind == WaveKind::Shock && (strength - waves[0].1).abs() < SLIGHT * strength
    };
    comparison.present().len() >= comparison.case.system.moving
        && (waves.is_empty() || !waves.iter().all(is_like_the_first))
}

/// Whether the first variable is off by one factor at both ends, as a leak all along the domain leaves it.
fn scales_both_ends(comparison: &Comparison) -> bool {
    let result = &comparison.finest().profile;
    let [left, right] = [0, result.cells() - 1].map(|cell| {
        result.state(cell)[0] / comparison.reference.point(result.grid.place(cell))[0] - 1.0
    });
    (left - right).abs() < CLEARLY_BETTER * left.abs()
}
