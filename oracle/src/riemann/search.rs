//! The order in which starts are tried: a lone shock, Newton's method from no waves, continuation
//! in the data, and scattered strengths.

use super::chart::Chart;
use super::field::Field;
use super::integral::LONGEST_STEP;
use super::obstacle::Obstacle;
use super::shooting::{Aim, Shooting, Shot};
use crate::State;
use crate::numerics::continuation::Pace;
use std::ops::ControlFlow;

/// The gap at which Newton's method ends: for an answer, and on the way to one.
const FINAL_GAP: f64 = 1e-14;
const ROUGH_GAP: f64 = 1e-7;
const PACE: Pace = Pace { first: 0.25, growth: 1.7, cut: 0.35, longest: f64::INFINITY };
/// A continuation whose steps are shorter than this has stalled.
const SHORTEST_STEP: f64 = 1e-5;
/// The thinness at which numbers underflow: `exp(-745)` is the smallest `f64`.
const THINNEST: f64 = 745.0;
/// No vacuum is claimed below this thinness, which is a change of some unknown by a factor of 1e5.
const THIN: f64 = 11.5;
const SCATTERED_STARTS: usize = 60;

/// How the data of a continuation grow from one constant state, as a share runs from 0 to 1.
#[derive(Clone, Copy)]
struct Route {
    /// Where that state lies, from 0 at the left datum to 1 at the right.
    start: f64,
    /// Whether the data move on a straight line in the unknowns, and not in the chart.
    is_straight: bool,
}

impl Route {
    fn data(&self, chart: &Chart, data: &[State; 2], share: f64) -> [State; 2] {
        let change = data[1].plus(-1.0, &data[0]);
        let [left, right] = data.map(|datum| chart.leave(&datum));
        // On the straight line, the positive unknown that changes most still grows geometrically.
        let logarithms = chart.system.positive().iter().map(|&i| (right[i] / left[i]).ln());
        let growth =
            logarithms.fold(1e-9, |most: f64, own| if own.abs() > most.abs() { own } else { most });
        let point = |place: f64| match self.is_straight {
            true => {
                let weights = [
                    (-(1.0 - place) * growth).exp_m1() / (-growth).exp_m1(),
                    (place * growth).exp_m1() / growth.exp_m1(),
                ];
                chart.enter(&left.times(weights[0]).plus(weights[1], &right))
            }
            false => data[0].plus(place, &change),
        };
        match share {
            1.0 => *data,
            _ => {
                [point(self.start * (1.0 - share)), point(self.start + share * (1.0 - self.start))]
            }
        }
    }

    /// A line in the chart can pass through negative pressures, where one in the unknowns cannot.
    fn made_hyperbolic(self, chart: &Chart, data: &[State; 2]) -> Self {
        let is_hyperbolic =
            |at: State| chart.matrix(&at).is_ok_and(|matrix| matrix.spectrum().is_some());
        let mut points = (1..16).flat_map(|part| self.data(chart, data, f64::from(part) / 16.0));
        Self { is_straight: self.is_straight || !points.all(is_hyperbolic), ..self }
    }
}

/// The strengths of one scattered `start`. Multiples of the roots of primes fill a box evenly.
fn scattered(start: usize, data: &[State; 2]) -> State {
    let reach = 0.3 + data[1].plus(-1.0, &data[0]).norm();
    let primes = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0_f64];
    State::from_fn(data[0].len(), |k| {
        reach * (2.0 * (start as f64 * primes[k].sqrt()).fract() - 1.0)
    })
}

/// Whether a continuation reaches a vacuum before it reaches the data. Each entry of its `history` is
/// the share of the way and the thinness there. The share gained per unit of thinness must be falling.
/// It must also be too small to arrive before underflow if it fell no further, as in a gas that turns
/// isothermal.
fn runs_dry(history: &[(f64, f64)]) -> bool {
    let Some(&(share, thinness)) = history.last().filter(|last| last.1 > THIN) else {
        return false;
    };
    let before = |thinness: f64| history.iter().rev().find(|entry| entry.1 <= thinness - 2.0);
    let Some(&middle) = before(thinness) else { return false };
    let Some(&first) = before(middle.1) else { return false };
    let gains =
        [(middle.0 - first.0) / (middle.1 - first.1), (share - middle.0) / (thinness - middle.1)];
    gains[1] < gains[0] && share + gains[1] * (THINNEST - thinness) < 1.0
}

fn continuation<'a>(
    shooting: &Shooting<'a>,
    data: &[State; 2],
    route: Route,
) -> Result<Shot<'a>, Obstacle> {
    let route = route.made_hyperbolic(shooting.chart, data);
    let on_the_way = |share: f64| route.data(shooting.chart, data, share);
    continued(shooting, shooting.at_rest(&on_the_way(0.0))?, &on_the_way)
}

/// The waves that join the `data`, from an `aim` that joins the left datum to another `right` state.
pub(super) fn continued_from<'a>(
    shooting: &Shooting<'a>,
    data: &[State; 2],
    (right, aim): (State, Aim),
) -> Result<Shot<'a>, Obstacle> {
    let (route, ends) = (Route { start: 0.0, is_straight: true }, [right, data[1]]);
    continued(shooting, aim, &|share| [data[0], route.data(shooting.chart, &ends, share)[1]])
}

/// Follows the waves that solve the data `on_the_way` at the share 0, to those at 1.
fn continued<'a>(
    shooting: &Shooting<'a>,
    mut aim: Aim,
    on_the_way: &dyn Fn(f64) -> [State; 2],
) -> Result<Shot<'a>, Obstacle> {
    let (chart, data) = (shooting.chart, &on_the_way(1.0));
    let (mut way, mut history) = (PACE.between(0.0, 1.0), Vec::new());
    let mut trend = aim.strengths.times(0.0);
    loop {
        let (share, next) = (way.reached, way.target());
        let mut guess = aim.clone();
        guess.strengths = aim.strengths.plus(next - share, &trend);
        match shooting.solve(&on_the_way(next), guess, ROUGH_GAP, 10) {
            Ok(shot) if next == 1.0 => return shooting.solve(data, shot.aim, FINAL_GAP, 12),
            Ok(shot) => {
                let states = shot.states.iter().flatten().map(|at| (chart.thinness(at, data), *at));
                let (thinness, at) = states
                    .fold((0.0, data[0]), |most, own| if own.0 > most.0 { own } else { most });
                history.push((next, thinness));
                if runs_dry(&history) {
                    let strength = |k: &usize| shot.aim.strengths[*k].abs();
                    let family = (0..chart.n).max_by(|a, b| strength(a).total_cmp(&strength(b)));
                    return Err(Obstacle::Dry(family.unwrap_or(0), at));
                }
                trend = shot.aim.strengths.plus(-1.0, &aim.strengths).times((next - share).recip());
                way.advance();
                (aim, way.stride) = (shot.aim, way.stride.min(2.0 / trend.largest()));
            }
            Err(obstacle) if way.stride < SHORTEST_STEP || chart.is_exhausted() => {
                return Err(obstacle);
            }
            Err(_) => way.retreat(),
        }
    }
}

/// Offers each shot that joins the `data` to `take`, until that breaks. Otherwise says what was in
/// the way: a vacuum only if every continuation that was tried met one. A brief search tries only
/// Newton's method from no waves, and one continuation if that fails.
pub(super) fn search<'a>(
    chart: &'a Chart,
    fields: &'a [Field],
    data: &[State; 2],
    is_brief: bool,
    mut take: impl FnMut(&Shot) -> ControlFlow<()>,
) -> ControlFlow<(), Obstacle> {
    let usual = Shooting::new(chart, fields);
    let mut worst = Obstacle::Numerical;
    // Gives the vacuum that the attempt met, if it did.
    let mut offer = |attempt: Result<Shot, Obstacle>| match attempt {
        Ok(shot) => take(&shot).map_continue(|()| None),
        Err(obstacle) => {
            if matches!(worst, Obstacle::Numerical) && !matches!(obstacle, Obstacle::Dry(..)) {
                worst = obstacle;
            }
            ControlFlow::Continue(matches!(obstacle, Obstacle::Dry(..)).then_some(obstacle))
        }
    };
    // Shorter steps find the turns of a speed that longer ones pass over.
    let careful = Shooting { longest_step: 0.1 * LONGEST_STEP, ..usual };
    let others = (0..=fields.len())
        .filter(|&split| split != usual.split)
        .map(|split| Shooting { split, ..usual });
    let routes = [(0.5, true), (0.0, false), (1.0, false)]
        .map(|(start, is_straight)| Route { start, is_straight });
    let direct =
        |shooting: Shooting<'a>| shooting.solve(data, shooting.at_rest(data)?, FINAL_GAP, 30);
    // Where data that are one shock have other solutions too, the shock is the one to give first.
    let forward = Shooting { split: fields.len(), ..usual };
    if let Some(aim) = forward.lone_shock(data) {
        offer(forward.solve(data, aim, FINAL_GAP, 4))?;
    }
    let first = direct(usual);
    if is_brief {
        offer(first.or_else(|_| continuation(&usual, data, routes[0])))?;
        others.map(direct).try_for_each(|attempt| offer(attempt).map_continue(drop))?;
        return ControlFlow::Continue(Obstacle::Numerical);
    }
    offer(first)?;
    let mut vacuums = Vec::new();
    for route in routes {
        vacuums.push(offer(continuation(&usual, data, route))?);
    }
    if let [Some(vacuum), Some(_), Some(_)] = vacuums[..] {
        return ControlFlow::Continue(vacuum);
    }
    for shooting in others.clone().chain([careful]) {
        offer(direct(shooting))?;
    }
    let mut shootings = [usual].into_iter().chain(others).cycle();
    for start in (1..=SCATTERED_STARTS).take_while(|_| !chart.is_exhausted()) {
        let shooting = shootings.next().unwrap_or(usual);
        offer(shooting.at_rest(data).and_then(|mut aim| {
            aim.strengths = scattered(start, data);
            shooting.solve(data, aim, FINAL_GAP, 20)
        }))?;
    }
    ControlFlow::Continue(worst)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::General;
    use crate::fixtures::{assert_near, gas, water};
    use crate::riemann::field::fields_near;

    fn charted(system: General, data: [State; 2]) -> (Chart, Vec<Field>, [State; 2]) {
        let chart = Chart::new(system, &data);
        let data = data.map(|u| chart.enter(&u));
        let fields = fields_near(&chart, &data[0]).unwrap();
        (chart, fields, data)
    }

    #[test]
    fn each_continuation_reaches_a_strong_problem_or_its_vacuum() {
        for (start, is_straight) in [(0.5, true), (0.0, false), (1.0, false)] {
            let middle = |speed: f64| {
                let (chart, fields, data) =
                    charted(water(1.0), [[1.0, -speed].into(), [4.0, 8.0].into()]);
                let shooting = Shooting {
                    chart: &chart,
                    fields: &fields,
                    split: 1,
                    longest_step: LONGEST_STEP,
                };
                let shot = continuation(&shooting, &data, Route { start, is_straight });
                shot.map(|shot| shot.waves(0.0)[0].right[0])
                    .map_err(|obstacle| chart.refusal(obstacle))
            };
            // Two fans leave a celerity of (4 - speed) / 4. Speeds so near each other make the round-off
            // 1e-11 for each of the fans' ten units of length.
            assert_near(&[middle(3.96).unwrap().sqrt()], &[0.01], 1e-10);
            let dry = middle(5.0);
            assert!(
                matches!(dry, Err(crate::Refusal::Vacuum { state, .. }) if state[0] < 1e-5),
                "{dry:?}"
            );
        }
    }

    /// The work of a whole search, and how often it finds a solution.
    fn offers(system: General, data: [State; 2], is_brief: bool) -> (usize, usize) {
        let ((chart, fields, data), mut count) = (charted(system, data), 0);
        let take = |_: &Shot| {
            count += 1;
            ControlFlow::Continue(())
        };
        (chart.counted(|| search(&chart, &fields, &data, is_brief, take)).0, count)
    }

    #[test]
    fn every_start_finds_a_weak_problem() {
        let data = [[1.0, 0.0].into(), [0.9, 0.02].into()];
        // Three splits, and then three routes, shorter steps, and the scattered starts.
        assert_eq!([true, false].map(|is_brief| offers(water(1.0), data, is_brief).1), [3, 67]);
    }

    #[test]
    fn a_search_takes_the_same_course_in_any_units() {
        let in_units = |power: i32| {
            let (mass, speed) = (2_f64.powi(-power / 2), 2_f64.powi(power));
            let of_water = |[h, q]: [f64; 2]| State::from([h * mass, q * mass * speed]);
            let of_gas = |[rho, m, e]: [f64; 3]| {
                State::from([rho, m * speed, e * speed * speed]).times(mass)
            };
            [
                offers(
                    water(speed * speed / mass),
                    [[1.0, 3.0], [0.01, -0.002]].map(of_water),
                    true,
                ),
                offers(water(speed * speed / mass), [[1.0, -3.0], [2.0, 6.0]].map(of_water), false),
                offers(gas(), [[1.0, 0.5, 300.0], [0.2, 0.0, 0.1]].map(of_gas), true),
            ]
        };
        assert_eq!([in_units(-24), in_units(24)], [in_units(0); 2]);
    }

    #[test]
    fn a_route_goes_straight_only_if_it_would_meet_a_negative_pressure() {
        let is_straight = |velocity: f64, is_straight: bool| {
            let fast = [1.0, velocity, 1.0 + 0.5 * velocity * velocity];
            let (chart, _, data) = charted(gas(), [fast.into(), [1.0, 0.0, 1.0].into()]);
            Route { start: 1.0, is_straight }.made_hyperbolic(&chart, &data).is_straight
        };
        // Halfway from a velocity of 10, the energy is √51 and its kinetic part 12.5.
        assert_eq!([is_straight(1.0, false), is_straight(10.0, false)], [false, true]);
        assert!(is_straight(1.0, true));
    }
}
