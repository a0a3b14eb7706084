//! The general Riemann solver: from `F`, `B` and a path alone.
//!
//! Each file uses only those before it: `chart`, `label`, `field` with `integral`, `jump`,
//! `hugoniot`, `viscous`, `wave_curve`, `shooting`, `search`, `rotation`, `emptying`. For speeds that cross there are `structure`,
//! `parts` and `interface`.

mod chart;
mod emptying;
mod field;
mod hugoniot;
mod integral;
mod interface;
mod jump;
mod label;
mod obstacle;
mod parts;
mod rotation;
mod search;
mod shooting;
mod structure;
mod viscous;
mod wave_curve;

use crate::General;
use crate::solver::{Collector, Effort};
use crate::unknowns::Unknowns;
use crate::viscous::{Lack, WEAKEST};
use crate::wave::share_states;
use crate::{CurvePoint, Flaw, Refusal, State, Wave, WaveKind};
use chart::Chart;
pub(crate) use chart::speeds;
pub(crate) use emptying::inside_emptying;
use field::{Field, Knot};
use hugoniot::{Branch, Jump};
use obstacle::Obstacle;
use shooting::Shot;
use std::ops::ControlFlow;
use structure::{Numbering, Structure};

/// Waves weaker than the first number are left out of a solution. If the certificate then fails, the
/// next is used. Data typed to 15 digits give such waves where eigenvectors are nearly parallel.
const ZERO_STRENGTHS: [f64; 2] = [1e-11, 1e-14];
/// The share of the usual work that a brief solve may do.
const BRIEF: f64 = 0.05;

impl Chart {
    fn refusal(&self, obstacle: Obstacle) -> Refusal {
        match obstacle {
            Obstacle::Complex(at) | Obstacle::Meeting(at) => {
                Refusal::Resonance { state: self.leave(&at) }
            }
            Obstacle::Dry(family, at) => {
                Refusal::Vacuum { family: family + 1, state: self.leave(&at) }
            }
            Obstacle::NoProfile(family, at, lack) => {
                Refusal::NoProfile { family, state: self.leave(&at), is_sonic: lack == Lack::Sonic }
            }
            Obstacle::Numerical => Refusal::NotConverged { flaw: None },
        }
    }

    fn fields_near(&self, u: &State) -> Result<Vec<Field>, Refusal> {
        field::fields_near(self, &self.enter(u)).map_err(|obstacle| match obstacle {
            Obstacle::Complex(_) => Refusal::NotHyperbolic { family: None, state: *u },
            Obstacle::Numerical => Refusal::NotConverged { flaw: None },
            _ => Refusal::Resonance { state: *u },
        })
    }
}

/// For each family at a state, the first family of its field, and whether that is linearly degenerate.
pub(crate) fn families(system: General, u: &State) -> Result<Vec<(usize, bool)>, Refusal> {
    let fields = match Chart::new(system, &[*u]).fields_near(u) {
        Ok(fields) => fields,
        Err(refusal) => return families_by_parts(system, u).ok_or(refusal),
    };
    Ok(fields
        .iter()
        .flat_map(|field| vec![(field.label.number(), field.is_degenerate); field.label.count()])
        .collect())
}

/// The parts of a system whose speeds may meet, as in a duct at rest. Each comes with the numbers of its
/// families at a state, and with whether it is a coefficient of the others.
fn parts_at(system: General, u: &State) -> Option<Vec<(Unknowns, Vec<usize>, bool)>> {
    let structure = Structure::new(system, &[*u; 2], Unknowns::all(u.len()));
    let (coefficients, blocks) = match structure.coefficients() {
        Some(found) => (found.unknowns.iter().map(Unknowns::only).collect(), found.blocks),
        None => (Vec::new(), structure.parted(structure.live)),
    };
    (coefficients.len() + blocks.len() > 1).then_some(())?;
    let mut numbering = Numbering::new(system, u);
    let numbered = |(index, &unknowns): (usize, &Unknowns)| {
        let own = speeds(system.part(unknowns, u), &unknowns.of(u))?;
        let numbers = own.iter().map(|&speed| numbering.take(speed)).collect();
        Some((unknowns, numbers, index < coefficients.len()))
    };
    coefficients.iter().chain(&blocks).enumerate().map(numbered).collect()
}

fn families_by_parts(system: General, u: &State) -> Option<Vec<(usize, bool)>> {
    let mut all = vec![(0, false); u.len()];
    for (unknowns, numbers, _) in parts_at(system, u)? {
        let own = families(system.part(unknowns, u), &unknowns.of(u)).ok()?;
        for (&number, (first, is_degenerate)) in numbers.iter().zip(own) {
            all[number - 1] = (numbers[first - 1], is_degenerate);
        }
    }
    Some(all)
}

/// Gives the `collector` different solutions until it is satisfied.
pub(crate) fn solve(
    system: General,
    data: [State; 2],
    effort: Effort,
    collector: &mut dyn Collector,
) -> Result<(), Refusal> {
    // It takes a millisecond to find an empty stretch, and a second to fail without one.
    if !system.is_part()
        && emptying::candidates(system, data).any(|waves| collector.take(waves).is_ok())
    {
        return Ok(());
    }
    let structure = Structure::new(system, &data, Unknowns::changed(&data[0], &data[1]));
    let all = Unknowns::all(data[0].len());
    let parts = structure.parted(structure.live);
    let by_structure = match parts == [all] {
        true => structure
            .coefficients()
            .and_then(|found| interface::solve(system, data, &found, effort, collector)),
        false => Some(parts::solve(system, data, &parts, effort, collector)),
    };
    match by_structure {
        None => solve_by_rank(system, data, effort == Effort::Brief, collector),
        Some(Err(refusal)) if refusal.is_physical() => Err(refusal),
        Some(outcome) if collector.is_satisfied() || (structure.live == all && outcome.is_ok()) => {
            outcome
        }
        // Unknowns that the data leave at rest may move in another solution, as a magnetic field may turn.
        Some(outcome) => {
            // At an interface that stands, the patterns have covered every order of the speeds.
            let is_covered = || structure.coefficients().is_some_and(|found| found.stand_still);
            let is_brief = effort == Effort::Brief || (structure.live == all && is_covered());
            match solve_by_rank(system, data, is_brief, collector) {
                Err(refusal) if !refusal.is_physical() => outcome,
                other => other,
            }
        }
    }
}

/// The same where no speeds cross, so that each family keeps its rank.
fn solve_by_rank(
    system: General,
    data: [State; 2],
    is_brief: bool,
    collector: &mut dyn Collector,
) -> Result<(), Refusal> {
    let chart = Chart::new(system, &data);
    let (mut fields, mut others) = (chart.fields_near(&data[0])?, chart.fields_near(&data[1])?);
    // The neighbourhood of a small datum is measured by the sizes of both data, so it may reach across a
    // crossing of speeds.
    if fields != others {
        let on_its_own = |u: &State| Chart::new(system, &[*u]).fields_near(u);
        (fields, others) = (on_its_own(&data[0])?, on_its_own(&data[1])?);
    }
    if fields
        .iter()
        .map(|field| field.label.count())
        .ne(others.iter().map(|field| field.label.count()))
    {
        return Err(Refusal::Resonance { state: data[1] });
    }
    let at_left = fields.clone();
    fields.iter_mut().zip(others).for_each(|(own, other)| own.is_degenerate &= other.is_degenerate);
    let mut rejection = None;
    let mut offer = |longer_than: &dyn Fn(f64) -> Vec<Wave>| {
        let waves = longer_than(ZERO_STRENGTHS[0]);
        if !collector.has(&|known| are_alike(&chart, known, &waves))
            && let Err(flaw) = collector
                .take(waves.clone())
                .or_else(|_| collector.take(longer_than(ZERO_STRENGTHS[1])))
        {
            rejection.get_or_insert((flaw, waves));
        }
        collector.flow()
    };
    let second = chart.with_light_energies(&data).filter(|_| !is_brief);
    let mut search = |chart: &Chart, fields: &[Field]| {
        chart.limit_work(if is_brief { BRIEF } else { 1.0 });
        let take = |shot: &Shot| offer(&|least| shot.waves(least));
        search::search(chart, fields, &data.map(|u| chart.enter(&u)), is_brief, take)
    };
    let ending = search(&chart, &fields);
    if let (ControlFlow::Continue(obstacle), Some(second)) = (ending, &second)
        && !matches!(obstacle, Obstacle::Dry(..))
    {
        let _ = search(second, &fields);
    }
    // A speed may be constant near the data and still vary between them, so each degenerate field is in
    // doubt.
    let doubted = Vec::from_iter(
        fields.iter().map(|field| Field { is_degenerate: field.label.count() > 1, ..*field }),
    );
    if ending.is_continue() && system.has_detail() && doubted != fields && !is_brief {
        let _ = search(&chart, &doubted);
    }
    if ending.is_continue() && !is_brief {
        let _ = rotation::search(system, &fields, &data, offer);
    }
    let (ControlFlow::Continue(obstacle), true) = (ending, collector.is_empty()) else {
        return Ok(());
    };
    // Fields that are not those of the left datum have crossed, or are degenerate in places only.
    chart.limit_work(BRIEF);
    let inner = rejection.iter().flat_map(|(_, waves)| waves.iter().map(|wave| wave.right));
    let crossed = inner
        .chain([data[1]])
        .find(|u| !system.has_kinks() && chart.fields_near(u).ok().as_ref() != Some(&at_left));
    Err(match (crossed, rejection, obstacle) {
        (Some(state), ..) => Refusal::Resonance { state },
        (_, Some((Flaw::OutOfOrder { wave } | Flaw::Overcompressive { wave }, waves)), _)
            if wave < waves.len() =>
        {
            Refusal::Resonance { state: waves[wave].left }
        }
        (_, Some((flaw, _)), Obstacle::Numerical | Obstacle::Dry(..)) => {
            Refusal::NotConverged { flaw: Some(flaw) }
        }
        (.., obstacle) => chart.refusal(obstacle),
    })
}

/// Whether every state of each list is one of the other's, to well above the solves' error.
fn are_alike(chart: &Chart, a: &[Wave], b: &[Wave]) -> bool {
    let close = |u: &State, v: &State| chart.enter(u).plus(-1.0, &chart.enter(v)).norm() < 1e-6;
    // The state between two jumps of one speed is taken nowhere, and depends on their order.
    let [a, b] = [a, b].map(|waves| {
        let at_one_place =
            |a: &Wave, b: &Wave| (b.speeds[1] - a.speeds[0]).abs() < 1e-9 * chart.speed;
        let joined = |own: &[Wave]| Wave { right: own[own.len() - 1].right, ..own[0] };
        Vec::from_iter(waves.chunk_by(at_one_place).map(joined))
    });
    share_states(&a, &b, close)
}

/// The point at this signed length along a family's Hugoniot curve or integral curve, from 1. The
/// first unknown that changes rises with the length.
pub(crate) fn curve_point(
    system: General,
    start: &State,
    (family, kind): (usize, WaveKind),
    length: f64,
) -> Result<CurvePoint, Refusal> {
    let by_rank = point_by_rank(system, start, (family, kind), length);
    let own = |(unknowns, numbers, is_coefficient): (Unknowns, Vec<usize>, bool)| {
        let rank = numbers.iter().position(|&number| number == family)?;
        (!is_coefficient).then_some((unknowns, rank))
    };
    let Some((unknowns, rank)) = parts_at(system, start).into_iter().flatten().find_map(own) else {
        return by_rank;
    };
    let (part, first) = (system.part(unknowns, start), unknowns.of(start));
    let end = match by_rank {
        // A field that several parts share may move any of them.
        Ok(end) if families(system, start)?[family - 1].1 => return Ok(end),
        Ok(end) => CurvePoint { state: unknowns.of(&end.state), ..end },
        Err(refusal) => curve_point(part, &first, (rank + 1, kind), length).or(Err(refusal))?,
    };
    // The other parts keep every bit.
    Ok(CurvePoint { state: unknowns.set(*start, &end.state), ..end })
}

/// The same where no speeds cross on the way.
fn point_by_rank(
    system: General,
    start: &State,
    (family, kind): (usize, WaveKind),
    length: f64,
) -> Result<CurvePoint, Refusal> {
    let chart = Chart::new(system, &[*start]);
    let fields = chart.fields_near(start)?;
    let (field, at) = (
        fields[fields.partition_point(|field| field.label.number() <= family) - 1],
        chart.enter(start),
    );
    let point = || {
        let vector = field.eigenspace(&chart, &at)?.1[family - field.label.number()];
        let lead = vector.iter().find(|part| part.abs() > 1e-6).map_or(1.0, |part| part.signum());
        let fan = [field.knot(&chart, at, &vector.times(lead.copysign(lead * length)))?];
        if kind != WaveKind::Shock || field.is_degenerate {
            return field.curve(&chart).point_at(&fan, length.abs()).map(|end| (end.at, end.speed));
        }
        if chart.is_viscous && length.abs() > WEAKEST {
            let jump = viscous::shock(&chart, (field, 1.0), fan[0], length.abs(), 0.0)?;
            return Ok((jump.end, jump.speed));
        }
        let branch = Branch { curve: field.curve(&chart), side: 1.0, fan: &fan };
        branch
            .follow(Jump::after(&fan), length.abs(), |_| false)
            .map(|[_, jump]| (jump.end, branch.best_speed(&jump)))
    };
    let (end, speed) = point().map_err(|obstacle| chart.refusal(obstacle))?;
    Ok(CurvePoint { state: chart.leave(&end), speed })
}

/// The point at each fraction of the length of a fan, if its curve can be retraced.
pub(crate) fn inside_fan(system: General, fan: Wave) -> Option<impl Fn(f64) -> Option<CurvePoint>> {
    // Beside a rotation, the ends may differ by round-off in an unknown that is itself no more than that.
    let mut charts = [Chart::new, Chart::for_rotations].into_iter();
    charts.find_map(|chart| retraced(chart(system, &[fan.left, fan.right]), fan))
}

fn retraced(chart: Chart, fan: Wave) -> Option<impl Fn(f64) -> Option<CurvePoint>> {
    let system = chart.system;
    chart.limit_work(f64::INFINITY);
    // The outer end is the better conditioned, being nearer to the data.
    let is_forward = 2 * fan.family <= fan.left.len() + 1;
    let ends = if is_forward { [fan.left, fan.right] } else { [fan.right, fan.left] };
    let piece = system.piece_towards(&ends[0], &ends[1], &chart.stretches(&ends[0]));
    let field = Field { piece, ..Field::new(fan.family - 1, 1, true) };
    let [start, end] = ends.map(|u| chart.enter(&u));
    let trace = |way: f64| {
        let (curve, chord) = (field.curve(&chart), end.plus(-1.0, &start));
        let guide =
            if chord.norm() > 0.0 { chord } else { field.eigenspace(&chart, &start).ok()?.1[0] };
        let mut knots = vec![field.knot(&chart, start, &guide.times(way)).ok()?];
        let slack = 1e-6 * chart.speed;
        let is_outside =
            |knot: &Knot| !(fan.speeds[0] - slack..=fan.speeds[1] + slack).contains(&knot.speed);
        // No curve is shorter than its chord, so these steps never pass the end.
        for _ in 0..1000 {
            let last = knots.last().copied().filter(|last| !is_outside(last))?;
            let rest = end.plus(-1.0, &last.at);
            let step = match rest.norm() {
                ..1e-4 => rest.dot(&last.tangent),
                length => length * chart.clear_share(&last.at, &last.tangent.times(length)),
            };
            curve.extend(&mut knots, last.length + step, is_outside).ok()?;
            if step.abs() < 1e-8 {
                return Some(knots);
            }
        }
        None
    };
    // A curve may first lead away from the fan's end and then turn, so both directions are tried.
    let knots = trace(1.0).or_else(|| trace(-1.0))?;
    Some(move |fraction| {
        let length = knots.last()?.length * if is_forward { fraction } else { 1.0 - fraction };
        let knot = field.curve(&chart).point_at(&knots, length).ok()?;
        Some(CurvePoint { state: chart.leave(&knot.at), speed: knot.speed })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, scalar, typed};
    use crate::{Equations, Model};

    #[test]
    fn a_fan_is_retraced_even_if_it_starts_away_from_its_end() {
        // The eigenvectors go round the origin on a helix, along which the speed `c` rises.
        let system = typed("a, b, c", "0, 0, 0", "c + 9, 0, 9*b; 0, c + 9, -9*a; 0, 0, c", "");
        let on_helix = |c: f64| State::from([(c - 20.0).cos(), (c - 20.0).sin(), c]);
        let inside =
            inside_fan(system, Wave::rarefaction(1, [20.0, 25.0], on_helix(20.0), on_helix(25.0)))
                .unwrap();
        let inside = |fraction: f64| inside(fraction).unwrap();
        for point in [0.3, 0.6].map(inside) {
            assert_near(&point.state, &on_helix(point.speed), 1e-11);
        }
        assert_near(&[inside(0.0).speed, inside(1.0).speed], &[20.0, 25.0], 1e-11);
    }

    #[test]
    fn a_fan_of_no_length_has_its_one_state_throughout() {
        let fan = Wave::rarefaction(1, [3.0; 2], [3.0].into(), [3.0].into());
        let point = inside_fan(scalar("u^2/2"), fan).unwrap()(0.25).unwrap();
        assert_eq!((point.state[0], point.speed), (3.0, 3.0));
    }

    #[test]
    fn a_field_is_degenerate_only_if_it_is_so_at_both_data() {
        let model = Model::of(Equations::General(scalar("max(u,0)^3")));
        // The chord from [2, 8] to [-1, 0] lies above the flux.
        let solution = model.solve_briefly(&[2.0], &[-1.0]).unwrap();
        assert_near(&solution.waves()[0].speeds, &[8.0 / 3.0; 2], 1e-13);
    }
}
