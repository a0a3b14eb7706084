//! Smooth flow to about ten digits, by a method of order eight that shares nothing with our solver:
//! central differences of point values, and the extrapolated midpoint rule in time.

use super::computed::KEPT_CELLS;
use crate::case::{Case, Initial};
use crate::profile::{Grid, Profile, accumulate};
use crate::quadrature::gauss_mean;
use crate::{Boundary, Mesh};
use drmood_oracle::State;

/// The weights of the differences over one to four points to each side.
const SLOPE: [f64; 4] = [0.8, -0.2, 4.0 / 105.0, -1.0 / 280.0];
/// Those of the eighth difference, from the middle out.
const ROUGHNESS: [f64; 5] = [70.0, -56.0, 28.0, -8.0, 1.0];
/// A run is given up when that difference exceeds this share of a variable's size.
const TOO_ROUGH: f64 = 1e-4;
/// Two runs that agree to this share leave the finer one good to a hundredth of it.
const SETTLED: f64 = 1e-8;
const FEWEST_POINTS: usize = 128;
/// The first run takes so many steps in the time in which a source changes a state by itself.
const SOURCE_STEPS: f64 = 2.0;
/// Points times steps times unknowns, for one run. It is a second or two.
const MOST_WORK: f64 = 6e6;
/// The midpoint rule is extrapolated from 2, 4, 6 and 8 parts with these weights.
const EXTRAPOLATION: [f64; 4] = [-1.0 / 360.0, 16.0 / 45.0, -729.0 / 280.0, 1024.0 / 315.0];

/// Values at the centres of equal cells, which may reach beyond an open end.
struct Points<'a> {
    case: &'a Case,
    spacing: f64,
    /// The points before the domain's start.
    beyond: usize,
    values: Vec<State>,
}

impl<'a> Points<'a> {
    fn new(case: &'a Case, count: usize, fastest: f64) -> Self {
        let spacing = (case.domain[1] - case.domain[0]) / count as f64;
        // What leaves by an open end must not come back from the end of the points.
        let reach = if case.ends.are(Boundary::Open) { 0.75 * fastest * case.time } else { 0.0 };
        let beyond = (reach / spacing).ceil().min(MOST_WORK) as usize;
        let mut own = Self { case, spacing, beyond, values: Vec::new() };
        own.values =
            (0..count + 2 * beyond).map(|point| case.initial.at(own.place(point))).collect();
        own
    }

    /// The `values` with five more at each end.
    fn padded(&self, values: &[State]) -> Vec<State> {
        let count = values.len() as isize;
        let value = |point: isize| match self.case.ends.both().unwrap_or_default() {
            _ if (0..count).contains(&point) => values[point as usize],
            Boundary::Periodic => values[point.rem_euclid(count) as usize],
            Boundary::Wall => {
                let image = &values[(-1 - point).rem_euclid(count) as usize];
                self.case.system.mirrored(image)
            }
            _ => values[point.clamp(0, count - 1) as usize],
        };
        (-5..count + 5).map(value).collect()
    }

    /// Beyond an open end, the data and the source are those on it.
    fn place(&self, point: usize) -> f64 {
        let [start, end] = self.case.domain;
        (start + (point as f64 - self.beyond as f64 + 0.5) * self.spacing).clamp(start, end)
    }

    /// `u_t` at each point, at a `time`.
    fn rates(&self, values: &[State], time: f64) -> Vec<State> {
        let rate = |(point, near): (usize, &[State])| {
            let difference = |i: usize, k: usize| SLOPE[k] * (near[6 + k][i] - near[4 - k][i]);
            let slope = State::from_fn(near[5].len(), |i| {
                (0..4).map(|k| difference(i, k)).sum::<f64>() / self.spacing
            });
            self.case.rate(&near[5], &slope, [self.place(point), time])
        };
        self.padded(values).windows(11).enumerate().map(rate).collect()
    }

    fn step(&mut self, now: f64, time: f64) {
        let zeros = vec![State::zeros(self.case.unknowns()); self.values.len()];
        let (first, mut sum) = (self.rates(&self.values, now), zeros.clone());
        let moved = |from: &[State], factor: f64, by: &[State]| -> Vec<State> {
            from.iter().zip(by).map(|(a, b)| a.plus(factor, b)).collect()
        };
        for (parts, weight) in [2, 4, 6, 8].into_iter().zip(EXTRAPOLATION) {
            // Changes are summed, and keep more digits than the values would.
            let (part, mut before) = (time / f64::from(parts), zeros.clone());
            let mut change = moved(&before, part, &first);
            for done in 1..parts {
                let next = moved(
                    &before,
                    2.0 * part,
                    &self.rates(&moved(&self.values, 1.0, &change), now + f64::from(done) * part),
                );
                before = std::mem::replace(&mut change, next);
            }
            sum = moved(&sum, weight, &change);
        }
        self.values = moved(&self.values, 1.0, &sum);
    }

    fn is_smooth(&self, scales: &State) -> bool {
        self.padded(&self.values).windows(11).all(|near| {
            let difference = |i: usize| {
                (1..=9).map(|k: usize| ROUGHNESS[k.abs_diff(5)] * near[k][i]).sum::<f64>()
            };
            (0..self.case.unknowns()).all(|i| difference(i).abs() <= TOO_ROUGH * scales[i])
        })
    }

    /// The averages on so many cells, of the polynomials through the ten nearest points.
    fn profile(&self, cells: usize) -> Option<Profile> {
        let (mesh, padded) = (Mesh::new(self.case.domain, cells).ok()?, self.padded(&self.values));
        let share = mesh.spacing() / self.spacing;
        let average = |_: &Grid, cell: usize| {
            let mut average = State::zeros(self.case.unknowns());
            for node in [-0.5, 0.5].map(|side| 0.5 + side / 3_f64.sqrt()) {
                let place = (cell as f64 + node) * share + self.beyond as f64 + 4.5;
                let first = place as usize - 4;
                for own in first..first + 10 {
                    let others = (first..first + 10).filter(|&other| other != own);
                    let factor =
                        |other: usize| (place - other as f64) / (own as f64 - other as f64);
                    accumulate(
                        &mut average,
                        0.5 * others.map(factor).product::<f64>(),
                        &padded[own],
                    );
                }
            }
            average
        };
        Some(Profile::from_fn(Grid::Uniform(mesh), self.case.unknowns(), average))
    }
}

fn agree(a: &Profile, b: &Profile, scales: &State) -> bool {
    let holds =
        |cell: usize, i: usize| (a.state(cell)[i] - b.state(cell)[i]).abs() <= SETTLED * scales[i];
    (0..a.cells()).all(|cell| (0..a.unknowns).all(|i| holds(cell, i)))
}

/// The solution, one from half the points on half its cells, and the number of points. There is none
/// if the flow has a jump or a kink by the final time, or is too fine to resolve.
pub(super) fn solve(case: &Case) -> Option<([Profile; 2], usize)> {
    case.ends.both()?;
    if matches!(&case.initial, Initial::Jumps { states, .. } if states.iter().any(|own| *own != states[0]))
    {
        return None;
    }
    // A source has its own pace, which more points must resolve better too.
    let pace = case.sources.as_ref().map_or(0.0, |sources| {
        let rates =
            case.spread(FEWEST_POINTS).into_iter().map(|(x, u)| sources.stiffness(&u, x, 0.0));
        (case.time * rates.fold(0.0, f64::max)).max(8.0) * SOURCE_STEPS / FEWEST_POINTS as f64
    });
    let (scales, fastest) = case.scales();
    let (mut coarser, mut reached): (Option<Points>, f64) = (None, 0.0);
    for count in (0..10).map(|doublings| FEWEST_POINTS << doublings) {
        // At CFL 1, which leaves room for the speeds to grow by half.
        let steps = (fastest * case.time * count as f64 / (case.domain[1] - case.domain[0]))
            .max(pace * count as f64)
            .ceil()
            .max(1.0);
        let work = |points: f64| points * steps * case.unknowns() as f64;
        let mut points =
            (work(count as f64) < MOST_WORK).then(|| Points::new(case, count, fastest))?;
        (work(points.values.len() as f64) < MOST_WORK).then_some(())?;
        let mut taken = 0.0;
        while taken < steps && points.is_smooth(&scales) {
            points.step(case.time * taken / steps, case.time / steps);
            taken += 1.0;
        }
        if !points.is_smooth(&scales) {
            // Finer runs end ever nearer to the time at which a shock forms.
            let (gain, share) = (taken / steps - reached, taken / steps);
            (reached == 0.0 || 4.0 * gain > 1.0 - share).then_some(())?;
            (coarser, reached) = (None, share);
            continue;
        }
        // Both runs could have missed a narrow feature of the data, and agree.
        let holds_the_data = || {
            let grid = Grid::Uniform(Mesh::new(case.domain, KEPT_CELLS).ok()?);
            let data = Profile::from_fn(grid, case.unknowns(), |grid, cell| {
                gauss_mean(&|x| case.initial.at(x), grid.place(cell), grid.width(cell))
            });
            Some(agree(&Points::new(case, count, fastest).profile(KEPT_CELLS)?, &data, &scales))
        };
        if let Some(coarser) = coarser
            && agree(&points.profile(count)?, &coarser.profile(count)?, &scales)
            && holds_the_data()?
        {
            return Some(([points.profile(KEPT_CELLS)?, coarser.profile(KEPT_CELLS / 2)?], count));
        }
        coarser = Some(points);
    }
    None
}
