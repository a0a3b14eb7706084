//! Shock curves under several paths and viscosities, and the viscous profile of a shock.

use super::waves::size_of;
use crate::case::Case;
use crate::reference::Reference;
use crate::report::plot::{Axis, Colour, Figure, Panel, Series, Stroke};
use crate::shock_curves::{Curve, ShockCurves};
use drmood_oracle::numerics::gauss;
use drmood_oracle::{Model, State, Wave, WaveKind};

/// A profile is drawn at so many points of each of its elements.
const POINTS: usize = 16;
/// Its tails are cut off where they are under this share of the jump.
const TAIL: f64 = 2e-3;

/// Places `x/ε` from left to right with their states, around the middle of the jump. `sizes` are those of the unknowns.
fn profile(model: &Model, shock: &Wave, sizes: &State) -> Option<Vec<(f64, State)>> {
    let (profile, mut x, mut points) = (model.profile(shock)?, 0.0, Vec::new());
    for (element, part) in (0..profile.pieces() * POINTS).map(|all| (all / POINTS, all % POINTS)) {
        let span = [part, part + 1].map(|own| own as f64 / POINTS as f64);
        x += gauss::rule(2, span)
            .map(|(share, weight)| weight * profile.station(element, share).stretch)
            .sum::<f64>();
        points.push((x, profile.station(element, span[1]).state));
    }
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let shares = |u: &State| {
        [shock.left, shock.right]
            .map(|end| size_of(&Wave::shock(1, 0.0, end, *u), sizes) / size_of(shock, sizes))
    };
    let middle = points.iter().find(|(_, u)| shares(u)[0] > shares(u)[1])?.0;
    let first = points.iter().position(|(_, u)| shares(u)[0] > TAIL)?;
    let last = points.iter().rposition(|(_, u)| shares(u)[1] > TAIL)?;
    Some(points.get(first..=last)?.iter().map(|&(x, u)| (x - middle, u)).collect())
}

fn profile_panel(title: String, vertical: &str, series: Vec<Series>) -> Panel {
    Panel {
        name: "profile".into(),
        title,
        axes: [Axis::new("(x - σt)/ε", None), Axis::new(vertical, None)],
        series,
        ..Panel::default()
    }
}

/// Every unknown through the strongest shock of a case that has a viscosity.
pub(super) fn of_the_strongest(case: &Case, reference: &Reference) -> Option<Panel> {
    let (sizes, names) = (case.scales().0, case.model().variables());
    let shocks =
        reference.rays().iter().map(|ray| &ray.wave).filter(|wave| wave.kind == WaveKind::Shock);
    let shock = shocks.max_by(|a, b| size_of(a, &sizes).total_cmp(&size_of(b, &sizes)))?;
    let points = profile(case.model(), shock, &sizes)?;
    let series = |i: usize| {
        let own = points.iter().map(|(x, u)| [*x, (u[i] - shock.left[i]) / sizes[i]]);
        Series::new(names[i], Colour::Of(i), Stroke::Sparse, own)
    };
    let title = format!("viscous profile of the {}-shock", shock.family);
    Some(profile_panel(
        title,
        "change over the unknown's size",
        (0..names.len()).map(series).collect(),
    ))
}

impl Figure {
    /// The right states, the speeds, the differences from the first curve, and the profiles of the strongest shocks.
    pub fn of_shock_curves(all: &ShockCurves) -> Self {
        let (first, lead) = (&all.curves[0], all.lead);
        let (names, model) = (first.system.model.variables(), &first.system.model);
        let lines = |points: &dyn Fn(&Curve) -> Vec<[f64; 2]>| {
            let line = |(index, curve): (usize, &Curve)| {
                Series::new(&curve.name, Colour::Of(index), Stroke::Sparse, points(curve))
            };
            Vec::from_iter(
                all.curves.iter().enumerate().map(line).filter(|own| !own.points.is_empty()),
            )
        };
        let panel = |name: &str, title: &str, axes: [Axis; 2], series: Vec<Series>| Panel {
            name: name.into(),
            title: title.into(),
            axes,
            series,
            ..Panel::default()
        };
        let (plain, mut panels) = (|name: &str| Axis::new(name, None), Vec::new());
        // Beside the unknown that gives the strength, the one in which the curves differ most.
        let spread = |i: &usize| {
            let pairs = all.curves.iter().flat_map(|own| own.shocks.iter().zip(&first.shocks));
            pairs
                .map(|(a, b)| (a.right[*i] - b.right[*i]).abs() / all.sizes[*i])
                .fold(0.0, f64::max)
        };
        if let Some(other) = (0..names.len())
            .rev()
            .filter(|&i| i != lead)
            .max_by(|a, b| spread(a).total_cmp(&spread(b)))
        {
            let states = |own: &Curve| {
                [all.left]
                    .into_iter()
                    .chain(own.shocks.iter().map(|own| own.right))
                    .map(|u| [u[lead], u[other]])
                    .collect()
            };
            panels.push(panel(
                "states",
                "right states",
                [names[lead], names[other]].map(plain),
                lines(&states),
            ));
        }
        let start =
            model.characteristic_speeds(&all.left).map_or(f64::NAN, |own| own[all.family - 1]);
        let speeds = |own: &Curve| {
            [[0.0, start]]
                .into_iter()
                .chain(own.shocks.iter().map(|own| [all.strength(&own.right), own.speeds[0]]))
                .collect()
        };
        panels.push(panel("speeds", "speeds", ["strength", "σ"].map(plain), lines(&speeds)));
        let mut differences = lines(&|own| {
            let gaps = own
                .shocks
                .iter()
                .zip(&first.shocks)
                .map(|(a, b)| [all.strength(&a.right), all.gap([a, b])]);
            gaps.filter(|point| point[1] > 1e-9 * point[0]).collect()
        });
        if !differences.is_empty() {
            let ends =
                [0, all.strengths.len() - 1].map(|step| [all.strengths[step], all.tolerance]);
            differences.push(Series::new("tolerance", Colour::Grey, Stroke::Dotted, ends));
            let axes =
                ["strength", "difference"].map(|name| Axis { is_logarithmic: true, ..plain(name) });
            panels.push(panel("difference", "difference from the first", axes, differences));
        }
        let viscous = all.curves.iter().filter(|own| own.system.viscosity.is_some());
        if let Some(step) = viscous.filter_map(|own| own.shocks.len().checked_sub(1)).min() {
            let points = |own: &Curve| {
                let found = own
                    .shocks
                    .get(step)
                    .and_then(|shock| profile(&own.system.model, shock, &all.sizes));
                found.into_iter().flatten().map(|(x, u)| [x, u[lead]]).collect()
            };
            let title = format!("viscous profiles at the strength {:.3}", all.strengths[step]);
            panels.push(profile_panel(title, names[lead], lines(&points)));
        }
        Self {
            title: format!(
                "{}: {}-shocks from {:?}",
                first.system.entry.name, all.family, all.left
            ),
            panels,
        }
    }
}
