//! Solutions with a rotation: a contact that goes far round a closed curve, as an Alfvén wave does when it
//! reverses a magnetic field. No small change of other waves leads to one, so they need starts of their own.

use super::chart::Chart;
use super::field::{Field, Knot};
use super::integral::Curve;
use super::search::continued_from;
use super::shooting::{Aim, Shooting};
use crate::{General, State, Wave};
use std::f64::consts::PI;
use std::ops::ControlFlow;

/// A contact's curve counts as open once it has turned less than a half circle of this length would.
/// Half of a closed one is usually 3 to 10 long.
const LONGEST: f64 = 100.0;
/// A start need not be accurate.
const ROUGH: f64 = 1e-8;
/// What a rotation leaves of an unknown that is zero in the data is round-off below this share of its size.
const LEFT_OVER: f64 = 1e-13;

/// The two ends of half of a field's curve from a state, if that is a closed curve of contacts.
fn half_turn(chart: &Chart, field: Field, from: &State) -> Option<[Knot; 2]> {
    let guide = field.eigenspace(chart, from).ok()?.1[0];
    let mut knots = vec![field.knot(chart, *from, &guide).ok()?];
    let (curve, first) = (Curve { tolerance: ROUGH, ..field.curve(chart) }, knots[0]);
    let outward = |knot: &Knot| knot.tangent.dot(&knot.at.plus(-1.0, from));
    let is_open = |knot: &Knot| {
        knot.length > 2.0 && knot.tangent.dot(&first.tangent) > (PI * knot.length / LONGEST).cos()
    };
    curve.extend(&mut knots, LONGEST, |knot| outward(knot) < 0.0 || is_open(knot)).ok()?;
    let [.., before, after] = knots[..] else { return None };
    (outward(&after) < 0.0).then_some(())?;
    let share = outward(&before) / (outward(&before) - outward(&after));
    let length = before.length + share * (after.length - before.length);
    Some([first, curve.point_at(&knots, length).ok()?])
}

/// The right states that half turns alone join to a `left` one, each with those waves.
fn starts(shooting: &Shooting, left: &State) -> Vec<(State, Aim)> {
    let mut all = vec![(*left, Vec::new())];
    let is_contact = |(_, field): &(usize, &Field)| field.is_degenerate && field.label.count() == 1;
    for (index, &field) in shooting.fields.iter().enumerate().filter(is_contact) {
        for (from, mut turns) in all.clone() {
            let Some([start, end]) = half_turn(shooting.chart, field, &from) else { break };
            let way = if index < shooting.split { start.tangent } else { end.tangent.times(-1.0) };
            turns.push((field.label.families().start, end.length, way));
            all.push((end.at, turns));
        }
    }
    let aimed = |(right, turns): (State, Vec<(usize, f64, State)>)| {
        let at_rest = shooting.at_rest(&[*left, right]).ok()?;
        let add = |aim: Aim, (family, length, way)| aim.with(family, length, way);
        Some((right, turns.into_iter().fold(at_rest, add)))
    };
    all.into_iter().skip(1).filter_map(aimed).collect()
}

/// Offers the solutions that grow out of half turns. Each is a function that gives its waves above a length.
pub(super) fn search(
    system: General,
    fields: &[Field],
    data: &[State; 2],
    mut offer: impl FnMut(&dyn Fn(f64) -> Vec<Wave>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if !fields.iter().any(|field| field.is_degenerate) {
        return ControlFlow::Continue(());
    }
    let chart = Chart::for_rotations(system, data);
    let (shooting, points) = (Shooting::new(&chart, fields), data.map(|u| chart.enter(&u)));
    let cleaned = |u: State| {
        let point = chart.enter(&u);
        let is_left_over =
            |i: usize| data[0][i] == 0.0 && data[1][i] == 0.0 && point[i].abs() < LEFT_OVER;
        State::from_fn(u.len(), |i| if is_left_over(i) { 0.0 } else { u[i] })
    };
    let clean = |wave: Wave| Wave { left: cleaned(wave.left), right: cleaned(wave.right), ..wave };
    for start in starts(&shooting, &points[0]) {
        chart.limit_work(1.0);
        if let Ok(shot) = continued_from(&shooting, &points, start) {
            offer(&|least| shot.waves(least).into_iter().map(clean).collect())?;
        }
    }
    ControlFlow::Continue(())
}
