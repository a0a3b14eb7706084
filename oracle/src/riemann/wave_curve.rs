//! The waves of one field from one state, by Liu's construction.
//!
//! A fan runs until its speed turns, or falls at a kink. A shock then grows from there, and takes in
//! each wave before it that it catches up with: a jump at once, and a fan from its edge inwards. When
//! the shock becomes sonic on its far side, a new fan starts. A wave's strength is how far its end has moved.

use super::field::{Field, Knot};
use super::hugoniot::{Branch, Jump, WEAK};
use super::integral::Curve;
use super::obstacle::Obstacle;
use super::viscous;
use crate::numerics::root::bracketed_root;
use crate::viscous::{Lack, WEAKEST};
use crate::{State, Wave, WaveKind};

/// A composite wave changes between shock and fan, or passes a kink, at most this often.
const MOST_TURNS: usize = 200;
/// A shock is sonic if its speed and the characteristic's are this close, as a share of the fastest.
const SONIC: f64 = 1e-13;
/// Two speeds are one if they are this close, as a share of the fastest. Kinks are located to 1e-13.
const SAME_SPEED: f64 = 1e-11;
/// How far to look for the trend of a speed that has no slope.
const LOOK_AHEAD: f64 = 1e-3;

/// One elementary wave, on one smooth piece of the system.
#[derive(Clone)]
#[allow(
    clippy::large_enum_variant,
    reason = "there are few, and a box would allocate in every trial"
)]
enum Part {
    Fan(Vec<Knot>),
    Jump(WaveKind, Jump),
}

/// What grows next.
#[allow(
    clippy::large_enum_variant,
    reason = "there are few, and a box would allocate in every trial"
)]
enum Tip<'a> {
    Fan(Curve<'a>, Knot),
    /// The curve is that of the piece on which the shock ends.
    Shock(Curve<'a>, Jump),
    Reached(State),
}

#[derive(Clone)]
pub(super) struct WaveCurve<'a> {
    curve: Curve<'a>,
    /// 1 if the waves lie right of their start, and -1 if left.
    side: f64,
    /// From the start on.
    parts: Vec<Part>,
    /// The part of the strength that no wave has taken yet.
    remaining: f64,
    end: State,
}

impl<'a> WaveCurve<'a> {
    /// The waves of this `strength` that leave `start` along its tangent.
    pub fn new(curve: Curve<'a>, side: f64, start: Knot, strength: f64) -> Result<Self, Obstacle> {
        let mut waves = Self { curve, side, parts: Vec::new(), remaining: strength, end: start.at };
        let mut tip = match curve.chart.system.has_kinks() {
            _ if strength == 0.0 => return Ok(waves),
            true => enter(curve, &start.at, &start.tangent)
                .map(|(curve, knot)| Tip::Fan(curve, knot))?,
            false => Tip::Fan(curve, start),
        };
        for _ in 0..MOST_TURNS {
            tip = match tip {
                Tip::Fan(curve, knot) => waves.grow_fan(curve, knot)?,
                Tip::Shock(curve, jump) => waves.grow_shock(curve, jump)?,
                Tip::Reached(end) => return Ok(Self { end, ..waves }),
            };
        }
        Err(Obstacle::Numerical)
    }

    /// By how much a speed lies beyond another in the order of the waves, as a share of the fastest.
    fn lead(&self, speed: f64, other: f64) -> f64 {
        self.side * (speed - other) / self.curve.chart.speed
    }

    /// Whether the speed rises from a knot, in the order of the waves, or at least stays level.
    fn rises(&self, knot: &Knot) -> Result<bool, Obstacle> {
        let speed = self.curve.chart.speed;
        if knot.slope.abs() > (1e-6 + 10.0 * knot.noise.sqrt()) * speed {
            return Ok(self.side * knot.slope > 0.0);
        }
        let ahead = self.curve.point_at(&[*knot], knot.length + LOOK_AHEAD)?;
        Ok(self.side * (ahead.speed - knot.speed) >= -knot.noise * speed)
    }

    /// Runs a fan or a contact to the strength that remains, to a kink, or to where its speed turns.
    fn grow_fan(&mut self, curve: Curve<'a>, start: Knot) -> Result<Tip<'a>, Obstacle> {
        let (chart, is_level) = (curve.chart, curve.field.is_degenerate);
        if !is_level && !self.rises(&start)? {
            return Ok(Tip::Shock(curve, Jump::after(&[start])));
        }
        let fall = |knot: &Knot| -self.side * knot.slope / chart.speed - 2e6 * knot.noise;
        let turns =
            |knot: &Knot| !is_level && fall(knot) > 0.0 && !self.rises(knot).unwrap_or(false);
        let leaves = |knot: &Knot| beyond_kink(curve, &knot.at) > 0.0;
        let mut fan = vec![start];
        let mut last = start;
        while last.length < self.remaining && (fan.len() == 1 || !(leaves(&last) || turns(&last))) {
            let step = last.tangent.times(curve.longest_step);
            let clear = match chart.system.has_detail() {
                true => curve.longest_step * chart.clear_share(&last.at, &step),
                false => f64::INFINITY,
            };
            curve.extend(&mut fan, self.remaining.min(last.length + clear), |knot| {
                leaves(knot) || turns(knot)
            })?;
            last = fan[fan.len() - 1];
        }
        let mut is_kink = leaves(&last);
        if is_kink {
            cut_back(curve, &mut fan, |knot| beyond_kink(curve, &knot.at), 0.5 * curve.tolerance)?;
        }
        let (end, mut is_turn) = (fan[fan.len() - 1], turns(&fan[fan.len() - 1]));
        if is_turn {
            cut_back(curve, &mut fan, fall, 1e-8)?;
            // A turn that is located at the kink, as in `abs(sin(u))`, is part of it.
            is_kink &= end.length - fan[fan.len() - 1].length < 4.0 * WEAK;
            is_turn = !is_kink;
            fan.last_mut().into_iter().filter(|_| is_kink).for_each(|last| *last = end);
        }
        let last = fan[fan.len() - 1];
        self.remaining -= last.length;
        let mut jump = Jump::after(&fan);
        self.add_fan(fan, is_level);
        if !is_kink {
            return Ok(if is_turn { Tip::Shock(curve, jump) } else { Tip::Reached(last.at) });
        }
        let (curve, next) = enter(curve, &last.at, &last.tangent)?;
        let (gap, noise) = (self.lead(next.speed, last.speed), SAME_SPEED + 1e2 * curve.tolerance);
        if gap > noise || (gap > -noise && (curve.field.is_degenerate || self.rises(&next)?)) {
            return Ok(Tip::Fan(curve, next));
        }
        // Where the speed drops, the origin goes back while the end hardly moves. Where only its
        // slope turns, the two move in a ratio that the slopes give.
        let back =
            if gap > -noise { (1.0 + (next.slope / last.slope).abs()).sqrt() - 1.0 } else { 1e6 };
        let back = if back < 1e6 { back } else { 1e6 };
        jump.trend = (next.tangent.times(back.hypot(1.0).recip()), -back / back.hypot(1.0));
        Ok(Tip::Shock(curve, jump))
    }

    /// Adds a fan, or a contact if its speed `is_level` or comes out so.
    fn add_fan(&mut self, fan: Vec<Knot>, is_level: bool) {
        let (head, tail) = (fan[0], fan[fan.len() - 1]);
        let spread = self.lead(tail.speed, head.speed);
        if is_level || (spread <= (SONIC * tail.length).max(head.noise) && tail.length > WEAK) {
            self.parts
                .push(Part::Jump(WaveKind::Contact, Jump { end: tail.at, ..Jump::after(&[head]) }));
        } else if tail.length > 0.0 {
            self.parts.push(Part::Fan(fan));
        }
    }

    /// Merges into a shock the earlier jumps that it has caught up with. Gives the fan that it is now
    /// eating into, or its origin alone, and the speed at which it will meet the wave before that.
    fn catch_up(&mut self, jump: &mut Jump) -> (Vec<Knot>, Option<f64>) {
        while let Some(part) = self.parts.pop() {
            let speed = match &part {
                Part::Fan(fan) => fan[fan.len() - 1].speed,
                Part::Jump(_, before) => before.speed,
            };
            let is_apart = self.lead(jump.speed, speed) > SAME_SPEED + 1e2 * self.curve.tolerance;
            match part {
                _ if is_apart => {
                    self.parts.push(part);
                    return (vec![jump.origin], Some(speed));
                }
                Part::Jump(_, before) => (jump.origin, jump.speed) = (before.origin, speed),
                Part::Fan(fan) => {
                    (jump.origin, jump.speed) = (fan[fan.len() - 1], speed);
                    return (fan, None);
                }
            }
        }
        (vec![jump.origin], None)
    }

    /// Follows a shock to the strength that remains, or until it or the waves before it change their kind.
    fn grow_shock(&mut self, curve: Curve<'a>, mut jump: Jump) -> Result<Tip<'a>, Obstacle> {
        if curve.chart.is_viscous && self.remaining > WEAKEST {
            return self.grow_viscous_shock(curve, jump.origin);
        }
        let (mut fan, meeting) = self.catch_up(&mut jump);
        let (branch, is_eating) = (Branch { curve, side: self.side, fan: &fan }, fan.len() > 1);
        jump.anchor = (jump.end, jump.origin.length);
        if let Some((end, last)) = branch.tangent(&jump) {
            let way = inward(curve, &jump.end, &end).unwrap_or(1.0);
            jump.trend = (end.times(way), last * way);
        } else if !is_eating {
            jump.trend = (jump.trend.0.times(jump.trend.0.norm().recip()), 0.5 * jump.origin.slope);
        }
        let event = |index: usize, jump: &Jump| match index {
            0 => beyond_kink(curve, &jump.end),
            1 => self.outflow(curve, jump) - SONIC,
            2 if is_eating => -jump.origin.length,
            2 => meeting.map_or(-1.0, |speed| self.lead(speed, jump.speed)),
            _ if is_eating => jump.moves().0.norm() - self.remaining,
            _ => -1.0,
        };
        let longest = self.remaining + if is_eating { 2.0 * jump.origin.length } else { 0.0 };
        let [before, mut jump] =
            branch.follow(jump, longest, |jump| (0..4).any(|index| event(index, jump) > 0.0))?;
        let mut first_event = None;
        for index in 0..4 {
            if event(index, &jump) > 0.0 {
                jump = locate(&branch, [before, jump], |jump| event(index, jump))?;
                first_event = Some(index);
            }
        }
        self.remaining = (self.remaining - jump.moves().0.norm()).max(0.0);
        let (best_speed, mut curve) = (branch.best_speed(&jump), curve);
        if first_event == Some(2) {
            jump.origin = fan[0];
            return Ok(Tip::Shock(curve, jump));
        } else if is_eating {
            fan.retain(|knot| knot.length < jump.origin.length);
            fan.push(jump.origin);
            self.add_fan(fan, false);
        }
        let tip = match first_event {
            Some(0) => {
                let next;
                (curve, next) = enter(curve, &jump.end, &jump.trend.0)?;
                if self.lead(next.speed, jump.speed) <= SAME_SPEED {
                    return Ok(Tip::Shock(curve, jump));
                }
                Tip::Fan(curve, next)
            }
            Some(1) => Tip::Fan(curve, curve.field.knot(curve.chart, jump.end, &jump.trend.0)?),
            _ => Tip::Reached(jump.end),
        };
        self.parts.push(Part::Jump(WaveKind::Shock, Jump { speed: best_speed, ..jump }));
        Ok(if self.remaining > 0.0 { tip } else { Tip::Reached(jump.end) })
    }

    /// A shock that is attached to a fan is sonic, and has no such profile. So this one is the whole wave.
    fn grow_viscous_shock(&mut self, curve: Curve<'a>, origin: Knot) -> Result<Tip<'a>, Obstacle> {
        if !self.parts.is_empty() {
            return Err(Obstacle::NoProfile(curve.field.label.number(), origin.at, Lack::Sonic));
        }
        let field = (curve.field, self.side);
        let jump = viscous::shock(curve.chart, field, origin, self.remaining, curve.tolerance)?;
        self.parts.push(Part::Jump(WaveKind::Shock, jump));
        Ok(Tip::Reached(jump.end))
    }

    /// How fast characteristics leave the far side of a jump, as a share of the fastest speed.
    /// A curve may pass through states that are not hyperbolic, on its way to some that are.
    fn outflow(&self, curve: Curve, jump: &Jump) -> f64 {
        // The speed of a weak jump is a quotient of differences.
        let noise = 4.0 * jump.origin.noise / jump.chord().min(1.0);
        curve
            .speed_at(&jump.end)
            .map(|speed| self.lead(speed, jump.speed))
            .filter(|_| jump.chord() >= WEAK)
            .map_or(-1.0, |outflow| outflow - if outflow > 0.0 { noise.min(outflow) } else { 0.0 })
    }

    /// The state on the far side.
    pub fn end(&self) -> State {
        self.end
    }

    /// The waves from left to right that are longer than `least`.
    pub fn waves(&self, least: f64) -> Vec<Wave> {
        let Curve { chart, field, .. } = self.curve;
        let wave = |part: &Part| {
            let (kind, mut speeds, mut ends) = match part {
                Part::Jump(kind, jump) => (*kind, [jump.speed; 2], [jump.origin.at, jump.end]),
                Part::Fan(fan) => {
                    let (head, tail) = (fan[0], fan[fan.len() - 1]);
                    let edge = if self.lead(tail.speed, head.speed) > 0.0 { tail } else { head };
                    (WaveKind::Rarefaction, [head.speed, edge.speed], [head.at, tail.at])
                }
            };
            if self.side < 0.0 {
                speeds.reverse();
                ends.reverse();
            }
            let [left, right] = ends.map(|end| chart.leave(&end));
            (ends[1].plus(-1.0, &ends[0]).norm() > least).then_some(Wave {
                family: field.label.number(),
                kind,
                speeds,
                left,
                right,
            })
        };
        let mut waves: Vec<_> = self.parts.iter().filter_map(wave).collect();
        if self.side < 0.0 {
            waves.reverse();
        }
        waves
    }
}

/// Positive at a point that has left the curve's smooth piece by more than the curve's error.
fn beyond_kink(curve: Curve, at: &State) -> f64 {
    -curve.chart.margin(&curve.field.piece, at) - 2.0 * curve.tolerance
}

/// At a point on the border of the curve's piece, the sign with which a `direction` leads inside.
fn inward(curve: Curve, at: &State, direction: &State) -> Option<f64> {
    let nudge = 1e-9_f64.max(1e3 * curve.tolerance) / direction.norm();
    let [ahead, behind] =
        [nudge, -nudge].map(|nudge| beyond_kink(curve, &at.plus(nudge, direction)) > 0.0);
    (ahead != behind).then_some(if ahead { -1.0 } else { 1.0 })
}

/// The curve and its first knot on the piece that lies just beyond a point, in this `direction`.
fn enter<'a>(
    curve: Curve<'a>,
    at: &State,
    direction: &State,
) -> Result<(Curve<'a>, Knot), Obstacle> {
    let (chart, nudge) = (curve.chart, 1e2 * curve.tolerance / direction.norm());
    let piece = chart.system.piece_at(&chart.leave(&at.plus(nudge, direction)));
    let mut field = Field { piece, is_degenerate: curve.field.label.count() > 1, ..curve.field };
    // A field can be linearly degenerate on one piece, and not on the next.
    field.is_degenerate |=
        field.is_constant_from(chart, at).unwrap_or(false) && !field.is_degenerate;
    let (curve, knot) = (Curve { field, ..curve }, field.knot(chart, *at, direction)?);
    match inward(curve, at, &knot.tangent) {
        Some(-1.0) => Ok((curve, field.knot(chart, *at, &knot.tangent.times(-1.0))?)),
        _ => Ok((curve, knot)),
    }
}

/// Moves the last knot of a fan back to where `event`, which is positive there, is within `small` of zero.
fn cut_back(
    curve: Curve,
    fan: &mut [Knot],
    event: impl Fn(&Knot) -> f64,
    small: f64,
) -> Result<(), Obstacle> {
    let [.., mut before, mut after] = fan[..] else { return Ok(()) };
    // A fan that starts where the event has just been must first get clear of it.
    while event(&before) > -1e2 * small && after.length - before.length > 1e2 * small {
        let middle = curve.point_at(&[before, after], 0.5 * (before.length + after.length))?;
        *(if event(&middle) > 0.0 { &mut after } else { &mut before }) = middle;
    }
    let value_at = |length| {
        let value = event(&curve.point_at(&[before, after], length).ok()?);
        Some(if value.abs() < small { 0.0 } else { value })
    };
    let root = bracketed_root(
        (before.length, event(&before).min(-small)),
        (after.length, event(&after)),
        value_at,
    );
    fan[fan.len() - 1] = curve.point_at(&[before, after], root.ok_or(Obstacle::Numerical)?)?;
    Ok(())
}

/// The jump between two others at which `event` is zero.
fn locate(
    branch: &Branch,
    mut pair: [Jump; 2],
    event: impl Fn(&Jump) -> f64,
) -> Result<Jump, Obstacle> {
    let [low, high] = pair.map(|jump| (jump.length(), event(&jump)));
    if low.1 >= 0.0 || high.0 - low.0 < WEAK * WEAK {
        return Ok(pair[0]);
    }
    let mut best = (pair[1], high.1);
    bracketed_root(low, high, |length| {
        let nearer = pair[usize::from(length - pair[0].length() > pair[1].length() - length)];
        let jump = branch.follow(nearer, length, |_| false).ok()?[1];
        let value = event(&jump);
        pair[usize::from(value > 0.0)] = jump;
        best = if value.abs() < best.1.abs() { (jump, value) } else { best };
        Some(if value.abs() <= 0.1 * branch.curve.tolerance { 0.0 } else { value })
    })
    .map(|_| best.0)
    .ok_or(Obstacle::Numerical)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, scalar};
    use crate::riemann::chart::Chart;
    use WaveKind::{Contact, Rarefaction, Shock};

    /// The waves that leave `u = 1` on one `side`, towards smaller `u`, and the work that they take.
    fn waves(flux: &str, side: f64, strength: f64) -> (usize, Vec<Wave>) {
        let chart = Chart::new(scalar(flux), &[[1.0].into()]);
        let field = Field::new(0, 1, false);
        let start = field.knot(&chart, [1.0].into(), &[-1.0].into()).unwrap();
        chart.counted(|| {
            WaveCurve::new(field.curve(&chart), side, start, strength).unwrap().waves(1e-11)
        })
    }

    /// Each wave is its kind, and the state on its far side.
    #[track_caller]
    fn assert_waves(flux: &str, strength: f64, expected: &[(WaveKind, f64)]) {
        for (side, units) in [(1.0, 1.0), (-1.0, 1.0), (1.0, 1e8), (-1.0, 1e-8)] {
            let mut found = waves(&format!("{:e}*({flux})", side * units), side, strength).1;
            if side < 0.0 {
                found = found.iter().rev().map(|wave| Wave { right: wave.left, ..*wave }).collect();
            }
            assert!(
                found.iter().map(|wave| wave.kind).eq(expected.iter().map(|wave| wave.0)),
                "{found:?}"
            );
            // A sonic point is found to 1e-13 of the speed.
            found
                .iter()
                .zip(expected)
                .for_each(|(wave, known)| assert_near(&wave.right, &[known.1], 1e-11));
        }
    }

    #[test]
    fn a_cubic_shock_turns_sonic_at_minus_half_its_start() {
        assert_waves("u^3", 1.4, &[(Shock, -0.4)]);
        assert_waves("u^3", 1.5001, &[(Shock, -0.5), (Rarefaction, -0.5001)]);
        assert_waves("u^3", 3.0, &[(Shock, -0.5), (Rarefaction, -2.0)]);
    }

    #[test]
    fn a_cubic_fan_turns_at_zero_and_is_eaten_by_minus_twice_its_start() {
        assert_waves("-u^3", 0.999, &[(Rarefaction, 0.001)]);
        assert_waves("-u^3", 1.01, &[(Rarefaction, 0.005), (Shock, -0.01)]);
        assert_waves("-u^3", 2.9, &[(Rarefaction, 0.95), (Shock, -1.9)]);
        assert_waves("-u^3", 3.5, &[(Shock, -2.5)]);
    }

    #[test]
    fn a_speed_with_no_slope_is_judged_by_what_lies_ahead() {
        assert_waves("u + (u - 1)^3", 0.5, &[(Rarefaction, 0.5)]);
        assert_waves("u - (u - 1)^3", 0.5, &[(Shock, 0.5)]);
        assert_waves("3*u", 0.5, &[(Contact, 0.5)]);
        assert_waves("u - 1e-14*u^2", 0.5, &[(Contact, 0.5)]);
        assert_waves("u - 1e-12*u^2", 0.5, &[(Rarefaction, 0.5)]);
    }

    #[test]
    fn waves_of_no_account_are_left_out_and_the_speeds_rise() {
        for side in [1.0, -1.0] {
            assert_eq!(
                [0.9e-11, 1.1e-11].map(|strength| waves("u^2", side, strength).1.len()),
                [0, 1]
            );
        }
        let [fan, shock] = [-1.0, 1.0].map(|side| waves("3*u^2", side, 0.5).1[0]);
        assert_near(&[fan.speeds, shock.speeds].concat(), &[3.0, 6.0, 4.5, 4.5], 1e-13);
    }

    #[test]
    fn the_end_moves_no_faster_than_the_strength_over_any_kinks() {
        let stresses = [
            ("1.41*w - 0.678*abs(sin(5.8*(w - 0.53)))/5.8", 0.214),
            (
                "1.229*w + 0.477*min((w - 0.723)^2, 0.5) + 0.472*abs(sin(5.842*(w - 0.433)))/5.842 + 0.26*max(min(w + 0.5, 0.16), 0)",
                -0.98,
            ),
            (
                "1.479*w - 0.294*max(min(w + 0.533, 0.777), 0) - abs(sin(2.983*(w + 0.238)))/2.983",
                0.5,
            ),
            ("0.828*w + 0.026*min((w - 0.219)^2, 0.057)", 0.6),
            ("1.248*w + abs(w + 0.415) + 0.82*min((w - 0.5)^2, 0.054)", 0.9),
        ];
        for (stress, strain) in stresses {
            let system = crate::fixtures::typed(
                "w, v",
                &format!("-v, -({})", stress.replace(", ", ",")),
                "",
                "",
            );
            let chart = Chart::new(system, &[[strain, 0.0].into()]);
            let (field, at) = (Field::new(0, 1, false), chart.enter(&[strain, 0.0].into()));
            for way in [1.0, -1.0] {
                let (start, mut before) = (field.knot(&chart, at, &[way, 0.0].into()).unwrap(), at);
                let step = 0.01 / strain.abs();
                for strength in (1..150).map(|count| step * f64::from(count)) {
                    chart.limit_work(1.0);
                    let waves = WaveCurve::new(field.curve(&chart), 1.0, start, strength).unwrap();
                    let moved = waves.end().plus(-1.0, &before).norm();
                    // Strengths are chords, which a bend makes a little shorter than the way.
                    assert!(moved < 1.1 * step, "{stress} {strength}");
                    before = waves.end();
                }
            }
        }
    }

    #[test]
    fn the_work_does_not_depend_on_the_unit_of_time() {
        for (flux, strength) in [("u^3", 3.0), ("-u^3", 3.5), ("sin(4*u)", 5.0), ("-sin(4*u)", 5.0)]
        {
            let work =
                |power: i32| waves(&format!("{:e}*({flux})", 2_f64.powi(power)), 1.0, strength).0;
            assert_eq!([work(-30), work(30)], [work(0); 2], "{flux}");
        }
    }
}
