//! Solutions with an empty stretch between a fan and a contact, as a road has behind traffic that drives off.
//!
//! The fan's speed meets that of the matter where the state vanishes, so its curve cannot be traced so far.
//! Its last part is taken to be a power of the distance from its edge.

use super::chart::Chart;
use super::field::{Field, Knot};
use crate::{CurvePoint, General, State, Wave};

/// A fan is traced until it is this near to the speed of the matter, as a share of the fastest. Round-off
/// in a speed is then about 1e-11, and the power law's error is of the order of the square of this.
const LAST_GAP: f64 = 1e-5;
/// Beyond this length of a curve the densities underflow.
const LONGEST: f64 = 700.0;

/// A fan from a datum, which has the slowest family or the fastest, down to nothing.
struct Emptying {
    chart: Chart,
    field: Field,
    knots: Vec<Knot>,
    /// The speed at which the state vanishes.
    edge: f64,
    /// Beyond the last knot, the state goes with this power of the distance from the edge.
    power: f64,
}

/// The speed at which the first positive unknown is carried.
fn drift(system: General, u: &State) -> Option<f64> {
    let &density = system.positive().first()?;
    Some(system.flux_on(&None, u)[density] / u[density])
}

impl Emptying {
    fn new(system: General, datum: &State, family: usize) -> Option<Self> {
        let (chart, field) = (Chart::new(system, &[*datum]), Field::new(family - 1, 1, true));
        let &density = system.positive().first()?;
        let thinner = State::from_fn(datum.len(), |i| -f64::from(i == density));
        let mut knots = vec![field.knot(&chart, chart.enter(datum), &thinner).ok()?];
        let gap = |knot: &Knot| drift(system, &chart.leave(&knot.at)).map(|own| own - knot.speed);
        let least = LAST_GAP * gap(&knots[0])?.abs().max(0.1 * chart.speed);
        let is_last = |knot: &Knot| gap(knot).is_none_or(|gap| gap.abs() < least);
        field.curve(&chart).extend(&mut knots, LONGEST, is_last).ok()?;
        let [.., before, last] = knots[..] else { return None };
        // Under a power law, the speed is a linear function of the gap.
        let slope = (last.speed - before.speed) / (gap(&before)? - gap(&last)?);
        let (edge, power) = (last.speed + slope * gap(&last)?, slope - 1.0);
        (is_last(&last) && power > 0.0).then_some(Self { chart, field, knots, edge, power })
    }

    /// The point at a share of the way from the datum. The second half is the power law.
    fn point(&self, share: f64) -> Option<CurvePoint> {
        let length = self.knots.last()?.length * (2.0 * share).min(1.0);
        let knot = self.field.curve(&self.chart).point_at(&self.knots, length).ok()?;
        let rest = (2.0 - 2.0 * share).min(1.0);
        Some(CurvePoint {
            state: self.chart.leave(&knot.at).times(rest),
            speed: self.edge + (knot.speed - self.edge) * rest.powf(self.power.recip()),
        })
    }
}

/// The candidates: a fan from either datum, and a contact that carries the other away.
pub(super) fn candidates(system: General, data: [State; 2]) -> impl Iterator<Item = Vec<Wave>> {
    let (n, nothing) = (data[0].len(), data[0].times(0.0));
    (0..2).filter_map(move |side| {
        let (family, other) = [(1, n), (n, 1)][side];
        let (drift, speeds) =
            (drift(system, &data[1 - side])?, super::speeds(system, &data[1 - side])?);
        ((speeds[other - 1] - drift).abs() <= 1e-8 * speeds.largest()).then_some(())?;
        let fan = Emptying::new(system, &data[side], family)?;
        let head = fan.knots[0].speed;
        ([1.0, -1.0][side] * (drift - fan.edge) >= 0.0).then_some(())?;
        Some(match side {
            0 => vec![
                Wave::rarefaction(family, [head, fan.edge], data[0], nothing),
                Wave::contact(other, drift, nothing, data[1]),
            ],
            _ => vec![
                Wave::contact(other, drift, data[0], nothing),
                Wave::rarefaction(family, [fan.edge, head], nothing, data[1]),
            ],
        })
    })
}

/// The point at each fraction of the way through a fan that has nothing on one side.
pub(crate) fn inside_emptying(
    system: General,
    fan: Wave,
) -> Option<impl Fn(f64) -> Option<CurvePoint>> {
    let is_forward = system.is_empty(&fan.right);
    let own = Emptying::new(system, if is_forward { &fan.left } else { &fan.right }, fan.family)?;
    own.chart.limit_work(f64::INFINITY);
    Some(move |fraction: f64| own.point(if is_forward { fraction } else { 1.0 - fraction }))
}
