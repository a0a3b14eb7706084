//! The waves of one field from one state, by Liu's construction.
//!
//! A fan runs until its speed turns. A shock then grows from there, with the speed of the fan's
//! edge, and eats the fan from that end. When it becomes sonic on its far side, a new fan starts.
//! A wave's strength is the length of its fans plus the chords of its shocks.

use super::Obstacle;
use super::field::Knot;
use super::hugoniot::{Branch, Jump, WEAK};
use super::integral::Curve;
use crate::root::bracketed_root;
use crate::{State, Wave, WaveKind};

/// A composite wave changes between shock and fan at most this often.
const MOST_TURNS: usize = 40;
/// A shock is sonic if its speed and the characteristic's are this close, as a share of the fastest.
const SONIC: f64 = 1e-13;
/// How far to look for the trend of a speed that has no slope.
const LOOK_AHEAD: f64 = 1e-3;

/// A fan, which may be a single knot, and perhaps the shock after it.
#[derive(Clone)]
struct Link {
    /// The strength of all before it.
    start: f64,
    fan: Vec<Knot>,
    jump: Option<Jump>,
}

#[derive(Clone)]
pub(super) struct WaveCurve<'a> {
    curve: Curve<'a>,
    /// 1 if the waves lie right of their start, and -1 if left.
    side: f64,
    links: Vec<Link>,
}

impl<'a> WaveCurve<'a> {
    /// The waves of this `strength` that leave `start` along its tangent.
    pub fn new(curve: Curve<'a>, side: f64, start: Knot, strength: f64) -> Result<Self, Obstacle> {
        let mut waves = Self { curve, side, links: Vec::new() };
        let mut link = Link { start: 0.0, fan: vec![start], jump: None };
        if curve.field.is_degenerate || strength == 0.0 {
            curve.extend(&mut link.fan, strength, |_| false)?;
            return Ok(Self { links: vec![link], ..waves });
        }
        for _ in 0..MOST_TURNS {
            let length = strength - link.start;
            if link.jump.is_none() && waves.open(&mut link.fan, length)? {
                waves.links.push(link);
                return Ok(waves);
            }
            let branch = Branch { curve, side, fan: &link.fan };
            let events = |jump: &Jump| [waves.outflow(jump) - SONIC, -jump.origin.length];
            let is_past = |jump: &Jump| events(jump).iter().any(|&event| event > 0.0);
            let [before, mut jump] =
                branch.follow(link.jump.unwrap_or(Jump::after(&link.fan)), length, is_past)?;
            let mut first_event = None;
            for event in 0..2 {
                if events(&jump)[event] > 0.0 {
                    jump = locate(&branch, [before, jump], |jump| events(jump)[event])?;
                    first_event = Some(event);
                }
            }
            link.jump = Some(jump);
            link = match first_event {
                None => {
                    waves.links.push(link);
                    return Ok(waves);
                }
                Some(0) => waves.after_sonic(link, jump)?,
                Some(_) => waves.without_fan(link, jump),
            };
        }
        Err(Obstacle::Numerical)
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

    /// Runs a fan to this `length`, and says so, or else to where its speed turns.
    fn open(&self, fan: &mut Vec<Knot>, length: f64) -> Result<bool, Obstacle> {
        if !self.rises(&fan[0])? {
            return Ok(false);
        }
        let fall =
            |knot: &Knot| -self.side * knot.slope / self.curve.chart.speed - 2e6 * knot.noise;
        let ends = |knot: &Knot| fall(knot) > 0.0 && !self.rises(knot).unwrap_or(false);
        self.curve.extend(fan, length, ends)?;
        let [.., before, after] = fan[..] else { return Ok(true) };
        if !ends(&after) {
            return Ok(true);
        }
        let fall_at = |length| {
            let fall = fall(&self.curve.point_at(&[before, after], length).ok()?);
            Some(if fall.abs() < 1e-8 { 0.0 } else { fall })
        };
        let turn = bracketed_root(
            (before.length, fall(&before).min(-1e-8)),
            (after.length, fall(&after)),
            fall_at,
        );
        fan.pop();
        fan.push(self.curve.point_at(&[before, after], turn.ok_or(Obstacle::Numerical)?)?);
        Ok(false)
    }

    /// How fast characteristics leave the far side of a jump, as a share of the fastest speed.
    /// A curve may pass through states that are not hyperbolic, on its way to some that are.
    fn outflow(&self, jump: &Jump) -> f64 {
        // The speed of a weak jump is a quotient of differences.
        let noise = 4.0 * jump.origin.noise / jump.chord().min(1.0);
        self.curve
            .speed_at(&jump.end)
            .map(|speed| self.side * (speed - jump.speed) / self.curve.chart.speed)
            .filter(|_| jump.chord() >= WEAK)
            .map_or(-1.0, |outflow| outflow - if outflow > 0.0 { noise.min(outflow) } else { 0.0 })
    }

    /// The link that starts where a shock has become sonic.
    fn after_sonic(&mut self, link: Link, jump: Jump) -> Result<Link, Obstacle> {
        let start = self.curve.field.knot(self.curve.chart, jump.end, &jump.trend.0)?;
        let next = Link { start: link.start + jump.length(), fan: vec![start], jump: None };
        self.links.push(link);
        if self.rises(&start)? { Ok(next) } else { Err(Obstacle::Numerical) }
    }

    /// The link of a shock that has eaten its whole fan. It joins the shock before, which has its speed.
    fn without_fan(&mut self, link: Link, jump: Jump) -> Link {
        let trend = (jump.trend.0, 0.0);
        match self.links.pop() {
            Some(before) => {
                Link { jump: before.jump.map(|own| Jump { end: jump.end, trend, ..own }), ..before }
            }
            None => Link {
                start: 0.0,
                fan: vec![link.fan[0]],
                jump: Some(Jump { origin: link.fan[0], trend, ..jump }),
            },
        }
    }

    /// The state on the far side.
    pub fn end(&self) -> State {
        let last = &self.links[self.links.len() - 1];
        last.jump.map_or(last.fan[last.fan.len() - 1].at, |jump| jump.end)
    }

    /// The waves from left to right that are longer than `least`.
    pub fn waves(&self, least: f64) -> Vec<Wave> {
        let Curve { chart, field, .. } = self.curve;
        let wave = |kind, mut speeds: [f64; 2], ends: [State; 2]| {
            let mut ends = ends.map(|end| chart.leave(&end));
            if self.side < 0.0 {
                speeds.reverse();
                ends.reverse();
            }
            Wave { family: field.first + 1, kind, speeds, left: ends[0], right: ends[1] }
        };
        let mut waves = Vec::new();
        for Link { fan, jump, .. } in &self.links {
            let (head, tail) = (fan[0], jump.map_or(fan[fan.len() - 1], |jump| jump.origin));
            let spread = (self.side * (tail.speed - head.speed)).max(0.0);
            let is_level =
                spread <= (SONIC * tail.length).max(head.noise) * chart.speed && tail.length > WEAK;
            waves.extend((tail.length > least).then(|| match field.is_degenerate || is_level {
                true => wave(WaveKind::Contact, [head.speed; 2], [head.at, tail.at]),
                false => wave(
                    WaveKind::Rarefaction,
                    [head.speed, head.speed + self.side * spread],
                    [head.at, tail.at],
                ),
            }));
            waves.extend(jump.filter(|jump| jump.chord() > least).map(|jump| {
                let speed = Branch { curve: self.curve, side: self.side, fan }.best_speed(&jump);
                wave(WaveKind::Shock, [speed; 2], [tail.at, jump.end])
            }));
        }
        if self.side < 0.0 {
            waves.reverse();
        }
        waves
    }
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
    use crate::riemann::field::Field;
    use WaveKind::{Contact, Rarefaction, Shock};

    /// The waves that leave `u = 1` on one `side`, towards smaller `u`, and the work that they take.
    fn waves(flux: &str, side: f64, strength: f64) -> (usize, Vec<Wave>) {
        let chart = Chart::new(scalar(flux), &[[1.0].into()]);
        let field = Field { first: 0, count: 1, is_degenerate: false };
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
    fn the_work_does_not_depend_on_the_unit_of_time() {
        for (flux, strength) in [("u^3", 3.0), ("-u^3", 3.5), ("sin(4*u)", 5.0), ("-sin(4*u)", 5.0)]
        {
            let work =
                |power: i32| waves(&format!("{:e}*({flux})", 2_f64.powi(power)), 1.0, strength).0;
            assert_eq!([work(-30), work(30)], [work(0); 2], "{flux}");
        }
    }

    /// No waves yet, from `u = 1` towards smaller `u`.
    fn with_start(flux: &str, test: impl FnOnce(WaveCurve, Knot)) {
        let chart = Chart::new(scalar(flux), &[[1.0].into()]);
        let field = Field { first: 0, count: 1, is_degenerate: false };
        let start = field.knot(&chart, [1.0].into(), &[-1.0].into()).unwrap();
        test(WaveCurve { curve: field.curve(&chart), side: 1.0, links: Vec::new() }, start);
    }

    #[test]
    fn only_a_speed_with_no_slope_costs_a_look_ahead() {
        let fluxes = [
            ("-u^2", true, false),
            ("u^2", false, false),
            ("u + (u - 1)^4", false, true),
            ("u - (u - 1)^4", true, true),
            ("3*u", true, true),
        ];
        for ((flux, rises, looks), unit) in
            fluxes.into_iter().flat_map(|row| [(row, 1e-8), (row, 1e8)])
        {
            with_start(&format!("{unit:e}*({flux})"), |waves, start| {
                let (work, found) = waves.curve.chart.counted(|| waves.rises(&start).unwrap());
                assert_eq!((found, work > 0), (rises, looks), "{flux}");
            });
        }
    }

    #[test]
    fn an_outflow_counts_only_beyond_the_noise_of_the_jumps_speed() {
        with_start("u^3", |waves, start| {
            let outflow = |end: f64| {
                let origin = Knot { noise: 1e-3, ..start };
                let speed = 1.0 + end + end * end;
                waves.outflow(&Jump { end: [end].into(), speed, ..Jump::after(&[origin]) })
            };
            // It is `(2u + 1)(u - 1) / 3`, less four times the noise over a chord of at most 1.
            let expected = [-0.28 / 3.0, 0.32 / 3.0 - 4e-3, 2.0 / 3.0 - 8e-3, 0.0, -1.0];
            assert_near(&[-0.4, -0.6, 1.5, -0.501, 1.0].map(outflow), &expected, 1e-14);
        });
    }

    #[test]
    fn an_event_is_located_between_two_jumps_unless_the_first_is_past_it() {
        with_start("u^3", |waves, start| {
            let branch = Branch { curve: waves.curve, side: 1.0, fan: &[start] };
            let jump =
                |length| branch.follow(Jump::after(branch.fan), length, |_| false).unwrap()[1];
            let end = |level: f64| {
                locate(&branch, [jump(0.2), jump(0.6)], |jump| level - jump.end[0].powi(2))
                    .unwrap()
                    .end[0]
            };
            assert_near(&[0.25, 0.81].map(end), &[0.5, 0.8], 1e-13);
        });
    }
}
