//! The coordinates in which a problem is solved.
//!
//! A positive unknown becomes its logarithm, a momentum becomes a velocity, and each is divided by
//! its size. Strong waves are then nearly straight, and a length means the same in any units.

use super::obstacle::Obstacle;
use crate::General;
use crate::State;
use crate::numerics::linear::Matrix;
use crate::pieces::Piece;
use crate::state::MOST_UNKNOWNS;
use crate::unknowns::Unknowns;
use crate::viscous::Profile;
use std::cell::{Cell, RefCell};

/// The work allowed for one problem in one chart, which is about half a second's. An evaluation of a system in
/// `n` unknowns counts `n² + 8`.
const MOST_WORK: usize = 25_000_000;

/// In the second chart, the logarithm of an energy is multiplied by this.
const LIGHT: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
enum Axis {
    Plain,
    /// The logarithm of the unknown, times this weight.
    Logarithm(f64),
    /// The unknown divided by the positive unknown of this index, as a velocity is a discharge over a
    /// depth.
    Ratio(usize),
}

pub(super) struct Chart {
    pub system: General,
    pub n: usize,
    /// The fastest speed in the data.
    pub speed: f64,
    axes: [Axis; MOST_UNKNOWNS],
    units: State,
    work_left: Cell<usize>,
    /// Whether the states of its shocks depend on a viscosity.
    pub is_viscous: bool,
    /// The last profile of each family, from each side.
    pub profiles: RefCell<Vec<((usize, f64), Profile)>>,
}

/// The eigenvalues at a state in rising order, if they are real.
pub(crate) fn speeds(system: General, u: &State) -> Option<State> {
    let (n, entries) = (u.len(), system.entries(u));
    // The speed of an unknown that is only carried along stands on the diagonal. Leaving it out keeps
    // the others real where one of them is the same.
    let is_carried = |i: usize| (0..n).all(|j| j == i || entries[i * n + j] == 0.0);
    let carried = Unknowns::among(n, is_carried);
    let entry = |i: usize, j: usize| {
        let own = entries[i * n + j];
        if i != j && carried.has(j) { 0.0 * own } else { own }
    };
    Matrix::from_fn(n, entry).spectrum()
}

/// The positive unknown by which unknown `i` should be divided, as a discharge is by its depth. It is
/// recognised by doubling it, which halves the effect of `i` on the sum of the speeds.
fn carrier(system: General, u: &State, i: usize, size: f64) -> Option<usize> {
    let n = u.len();
    let effect = |doubled: Option<usize>| {
        let [before, after] = [0.0, size].map(|change| {
            let value =
                |j| if j == i { change } else { u[j] * if Some(j) == doubled { 2.0 } else { 1.0 } };
            let entries = system.entries(&State::from_fn(n, value));
            (0..n).map(|j| entries[j * n + j]).sum::<f64>()
        });
        after - before
    };
    let plain = effect(None);
    system.positive().iter().copied().find(|&j| (effect(Some(j)) / plain - 0.5).abs() < 0.01)
}

impl Chart {
    /// The chart for one hyperbolic state, or for the two of a Riemann problem.
    pub fn new(system: General, data: &[State]) -> Self {
        Self::measured(system, data, General::sizes)
    }

    /// The same with room for a rotation, which can make an unknown large that is small in the data.
    pub fn for_rotations(system: General, data: &[State]) -> Self {
        Self::measured(system, data, General::sizes_in_a_rotation)
    }

    fn measured(
        system: General,
        data: &[State],
        measure: fn(General, &[(State, f64)]) -> State,
    ) -> Self {
        let fastest = |u: &State| speeds(system, u).map_or(0.0, |speeds| speeds.largest());
        let states: Vec<_> = data.iter().map(|u| (*u, fastest(u))).collect();
        let (n, sizes) = (data[0].len(), measure(system, &states));
        let between = system.between(&data[0], &data[data.len() - 1]).map(|u| fastest(&u));
        let speed = states.iter().map(|(_, speed)| *speed).chain(between).fold(1e-100, f64::max);
        let axes = std::array::from_fn(|i| match system.positive().contains(&i) {
            true => Axis::Logarithm(1.0),
            false if i < n => {
                carrier(system, &states[0].0, i, sizes[i]).map_or(Axis::Plain, Axis::Ratio)
            }
            false => Axis::Plain,
        });
        let velocity = |i: usize, j: usize| {
            let own = states.iter().map(|state| measure(system, &[*state])[i] / state.0[j]);
            own.fold(0.0, f64::max)
        };
        let units =
            State::from_fn(
                n,
                |i| if let Axis::Ratio(j) = axes[i] { velocity(i, j) } else { sizes[i] },
            );
        let is_viscous =
            system.has_viscosity() && data.iter().any(|u| system.has_viscous_shocks(u, &sizes));
        let (work_left, profiles) = (MOST_WORK.into(), RefCell::default());
        Self { system, n, speed, axes, units, work_left, is_viscous, profiles }
    }

    fn weight(&self, i: usize) -> f64 {
        if let Axis::Logarithm(weight) = self.axes[i] { weight } else { 1.0 }
    }

    /// A second chart, to try when the first fails. It gives less weight to positive unknowns that
    /// divide no other, such as an energy. An energy can fall and then rise along a shock curve, which
    /// folds that curve in the first chart. It gives velocities more weight, by the Mach number of the
    /// `data`, since they still grow where a density has reached its limit.
    pub fn with_light_energies(&self, data: &[State; 2]) -> Option<Self> {
        let is_energy =
            |i: usize| self.axes[i] == Axis::Logarithm(1.0) && !self.axes.contains(&Axis::Ratio(i));
        let axes =
            std::array::from_fn(
                |i| if is_energy(i) { Axis::Logarithm(LIGHT) } else { self.axes[i] },
            );
        let is_other = axes != self.axes && axes.contains(&Axis::Logarithm(1.0));
        let sound = data
            .iter()
            .filter_map(|u| speeds(self.system, u))
            .map(|all| 0.5 * (all[self.n - 1] - all[0]));
        let share = (sound.fold(0.0, f64::max) / self.speed).clamp(1e-3, 1.0);
        let units = State::from_fn(self.n, |i| {
            self.units[i] * if let Axis::Ratio(_) = axes[i] { share } else { 1.0 }
        });
        let (work_left, profiles) = (MOST_WORK.into(), RefCell::default());
        is_other.then_some(Self { axes, units, work_left, profiles, ..*self })
    }

    /// Leaves only this share of the usual work.
    pub fn limit_work(&self, share: f64) {
        self.work_left.set((share * MOST_WORK as f64) as usize);
    }

    pub fn is_exhausted(&self) -> bool {
        self.work_left.get() == 0
    }

    /// The evaluations of the system that a `task` takes, and its result.
    #[cfg(test)]
    pub fn counted<T>(&self, task: impl FnOnce() -> T) -> (usize, T) {
        self.limit_work(1.0);
        let result = task();
        ((MOST_WORK - self.work_left.get()) / (self.n * self.n + 8), result)
    }

    /// Counts so many evaluations of the system.
    pub fn spend(&self, evaluations: usize) -> Result<(), Obstacle> {
        self.work_left
            .set(self.work_left.get().saturating_sub(evaluations * (self.n * self.n + 8)));
        if self.is_exhausted() { Err(Obstacle::Numerical) } else { Ok(()) }
    }

    pub fn enter(&self, u: &State) -> State {
        State::from_fn(self.n, |i| match self.axes[i] {
            Axis::Plain => u[i] / self.units[i],
            Axis::Logarithm(weight) => weight * (u[i] / self.units[i]).ln(),
            Axis::Ratio(j) => u[i] / u[j] / self.units[i],
        })
    }

    pub fn leave(&self, point: &State) -> State {
        State::written(self.n, |u| {
            for i in 0..self.n {
                u[i] = self.units[i]
                    * if let Axis::Logarithm(weight) = self.axes[i] {
                        (point[i] / weight).exp()
                    } else {
                        point[i]
                    };
            }
            for i in 0..self.n {
                if let Axis::Ratio(j) = self.axes[i] {
                    u[i] *= u[j];
                }
            }
        })
    }

    /// The derivative of each unknown by its own coordinate, at `u`.
    pub fn stretches(&self, u: &State) -> State {
        State::from_fn(self.n, |i| match self.axes[i] {
            Axis::Plain => self.units[i],
            Axis::Logarithm(weight) => u[i] / weight,
            Axis::Ratio(j) => self.units[i] * u[j],
        })
    }

    /// How far a point is towards a vacuum: the largest `|ln(u / datum)|` of a positive unknown, beyond
    /// the range of the `data`. Growth counts too, since a vacuum may be an unbounded volume.
    pub fn thinness(&self, point: &State, data: &[State; 2]) -> f64 {
        let beyond = |&i: &usize| {
            let (low, high) = (data[0][i].min(data[1][i]), data[0][i].max(data[1][i]));
            (low - point[i]).max(point[i] - high) / self.weight(i)
        };
        self.system.positive().iter().map(beyond).fold(0.0, f64::max)
    }

    /// The system's matrix in these coordinates.
    pub fn matrix(&self, point: &State) -> Result<Matrix, Obstacle> {
        self.matrix_on(&None, point)
    }

    /// How far inside a smooth piece a point lies. It is negative outside.
    pub fn margin(&self, piece: &Piece, point: &State) -> f64 {
        piece.map_or(1.0, |_| {
            let u = self.leave(point);
            let stretches = self.stretches(&u);
            self.system.margin(piece, &u, &State::from_fn(self.n, |i| stretches[i].max(u[i].abs())))
        })
    }

    /// How much of a step from a point is short enough that it passes no narrow feature, and one kink at most.
    pub fn clear_share(&self, point: &State, step: &State) -> f64 {
        if !self.system.has_detail() {
            return 1.0;
        }
        let survey = self.system.survey(&self.leave(point), &self.leave(&point.plus(1.0, step)));
        let is_ahead = |share: &f64| share * step.norm() > 1e-7;
        let mut kinks = survey.kinks.iter().map(|kink| kink[0]).filter(is_ahead);
        let past_one = kinks.next().map_or(1.0, |first| {
            kinks.next().map_or(1.0, |second| 0.5 * (first + second)).min(first + 0.1)
        });
        survey.cuts.into_iter().filter(is_ahead).fold(past_one, f64::min).min(1.0)
    }

    /// The matrix by the formulas of one smooth piece.
    pub fn matrix_on(&self, piece: &Piece, point: &State) -> Result<Matrix, Obstacle> {
        self.spend(1)?;
        let (n, u) = (self.n, self.leave(point));
        let (entries, stretches) = (self.system.entries_on(piece, &u), self.stretches(&u));
        let mut matrix = Matrix::from_fn(n, |i, j| entries[i * n + j] * stretches[j]);
        let carried = || {
            (0..n)
                .filter_map(|i| if let Axis::Ratio(j) = self.axes[i] { Some((i, j)) } else { None })
        };
        for (i, j) in carried() {
            (0..n).for_each(|row| matrix.rows[row][j] += entries[row * n + i] * u[i]);
        }
        for (i, j) in carried() {
            let (carrier, ratio) = (matrix.rows[j], u[i] / u[j]);
            (0..n).for_each(|column| matrix.rows[i][column] -= ratio * carrier[column]);
        }
        for i in 0..n {
            let inverse = stretches[i].recip();
            matrix.rows[i][..n].iter_mut().for_each(|entry| *entry *= inverse);
        }
        if matrix.is_finite() { Ok(matrix) } else { Err(Obstacle::Numerical) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, gas, scalar, water};
    use std::f64::consts::E;

    /// The velocity is 3, and the celerity 2.
    fn stream() -> Chart {
        Chart::new(water(1.0), &[[4.0, 12.0].into()])
    }

    #[test]
    fn water_is_charted_by_the_logarithm_of_its_depth_and_by_its_velocity() {
        let (chart, h) = (stream(), 4.0 * E * E);
        let (u, point) = (State::from([h, 15.0 * h]), State::from([2.0, 5.0]));
        assert_eq!(chart.speed, 5.0);
        assert_near(&chart.enter(&u), &point, 1e-14);
        assert_near(&chart.leave(&point), &u, 1e-12);
        assert_eq!(*chart.stretches(&u), [h, 3.0 * h]);
        let rows = chart.matrix(&point).unwrap().rows;
        assert_near(&[&rows[0][..2], &rows[1][..2]].concat(), &[15.0, 3.0, h / 3.0, 15.0], 1e-12);
        assert!(chart.matrix(&[1e3, 0.0].into()).is_err());
    }

    #[test]
    fn the_fastest_speed_may_lie_between_the_data() {
        let chart = Chart::new(scalar("9*u - u^3/3"), &[[-3.0].into(), [3.0].into()]);
        assert_eq!(chart.speed, 9.0);
        assert_eq!((chart.enter(&[6.0].into())[0], chart.leave(&[2.0].into())[0]), (2.0, 6.0));
    }

    #[test]
    fn work_runs_out() {
        // One evaluation in three unknowns counts 17.
        let chart = Chart::new(gas(), &[[1.0, 0.0, 1.0].into()]);
        chart.limit_work(86.5 / MOST_WORK as f64);
        assert!(chart.spend(5).is_ok() && !chart.is_exhausted());
        assert!(chart.spend(1).is_err() && chart.is_exhausted());
    }

    #[test]
    fn a_discharge_becomes_a_velocity_in_a_moving_frame_too() {
        let drifting = crate::fixtures::typed("h, q", "q + 5*h, q*q/h + h*h/2 + 5*q", "", "h");
        assert!(Chart::new(drifting, &[[4.0, 12.0].into()]).axes[1] == Axis::Ratio(0));
    }
}
