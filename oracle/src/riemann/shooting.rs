//! Newton's method on the strengths of the waves. The slower fields are followed from the left
//! state and the faster from the right, and the two halves must meet.

use super::chart::Chart;
use super::field::Field;
use super::hugoniot::lone_speed;
use super::integral::{Curve, FULL_ACCURACY, LONGEST_STEP};
use super::obstacle::Obstacle;
use super::wave_curve::WaveCurve;
use crate::numerics::linear::{Matrix, column};
use crate::numerics::newton::{Convergence, damped};
use crate::{State, Wave};

/// The accuracy of the wave curves while the two sides are still far apart. The next is the step of the
/// differences for the Jacobian.
const ROUGH_ACCURACY: f64 = 1e-8;
const PROBE: f64 = 1e-5;
/// No strength changes by more than this in one iteration.
const LONGEST_CHANGE: f64 = 1.5;
/// The gap is the distance between the states reached from the two sides. One below this that no longer
/// falls is round-off, and the certificate decides whether it will do.
const NOISY_GAP: f64 = 1e-9;
/// A gap below [`NOISY_GAP`] that is still falling gets this many extra steps.
const POLISHING_STEPS: usize = 5;

/// The fields of a problem, and how they are followed.
#[derive(Clone, Copy)]
pub(super) struct Shooting<'a> {
    pub chart: &'a Chart,
    pub fields: &'a [Field],
    /// The number of fields that are followed from the left.
    pub split: usize,
    pub longest_step: f64,
}

/// A strength for each family, and the direction in which it is positive.
#[derive(Clone)]
pub(super) struct Aim {
    pub strengths: State,
    directions: Vec<State>,
}

impl Aim {
    /// The same with a wave of one `family`, which goes this `length` in a `direction`.
    pub fn with(mut self, family: usize, length: f64, direction: State) -> Self {
        (self.strengths[family], self.directions[family]) = (length, direction);
        self
    }
}

/// The waves that some strengths give.
pub(super) struct Shot<'a> {
    pub aim: Aim,
    /// For each side, its datum and then the state beyond each of its fields.
    pub states: [Vec<State>; 2],
    curves: [Vec<WaveCurve<'a>>; 2],
    tolerance: f64,
}

impl Shot<'_> {
    fn gap(&self) -> State {
        let [left, right] = self.states.each_ref().map(|states| states[states.len() - 1]);
        left.plus(-1.0, &right)
    }

    /// The waves from left to right that are longer than `least`.
    pub fn waves(&self, least: f64) -> Vec<Wave> {
        let curves = self.curves[0].iter().chain(self.curves[1].iter().rev());
        curves.flat_map(|curve| curve.waves(least)).collect()
    }
}

/// The nearest Jacobian that explains the change from one shot to the next, if that is not noise.
fn broyden(jacobian: Matrix, shot: &Shot, next: &Shot) -> Matrix {
    let (step, change) =
        (next.aim.strengths.plus(-1.0, &shot.aim.strengths), next.gap().plus(-1.0, &shot.gap()));
    if change.norm() < 1e3 * shot.tolerance {
        return jacobian;
    }
    let surprise = State::from_fn(step.len(), |i| {
        change[i] - (0..step.len()).map(|j| jacobian.rows[i][j] * step[j]).sum::<f64>()
    });
    let direction = step.times(step.dot(&step).recip());
    Matrix::from_fn(jacobian.n, |i, j| jacobian.rows[i][j] + surprise[i] * direction[j])
}

impl<'a> Shooting<'a> {
    /// Half of the fields are followed from each side.
    pub fn new(chart: &'a Chart, fields: &'a [Field]) -> Self {
        Self { chart, fields, split: fields.len().div_ceil(2), longest_step: LONGEST_STEP }
    }

    /// The fields of one side, from its datum inwards.
    fn side(&self, side: usize) -> impl Iterator<Item = Field> {
        let (fields, count) = (self.fields, [self.split, self.fields.len() - self.split][side]);
        (0..count).map(move |i| fields[[i, fields.len() - 1 - i][side]])
    }

    /// No waves, with the directions that the fields have at the data.
    pub fn at_rest(&self, data: &[State; 2]) -> Result<Aim, Obstacle> {
        let mut directions = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            directions
                .extend(field.eigenspace(self.chart, &data[usize::from(index >= self.split)])?.1);
        }
        Ok(Aim { strengths: data[0].times(0.0), directions })
    }

    /// The one wave from the left that could be a lone shock between the `data`, if they allow one.
    pub fn lone_shock(&self, data: &[State; 2]) -> Option<Aim> {
        let (speed, chord) = (lone_speed(self.chart, data)?, data[1].plus(-1.0, &data[0]));
        let slower = self
            .chart
            .matrix(&data[0])
            .ok()?
            .spectrum()?
            .iter()
            .filter(|&&own| own < speed)
            .count();
        let field = self
            .fields
            .iter()
            .find(|field| field.label.families().start == slower && !field.is_degenerate)?;
        let mut aim = self.at_rest(data).ok()?;
        let slope = field.knot(self.chart, data[0], &aim.directions[slower]).ok()?.slope;
        aim.strengths = State::from_fn(chord.len(), |k| {
            if k == slower { -chord.norm().copysign(slope) } else { 0.0 }
        });
        Some(aim)
    }

    /// The waves of one field. Its direction is brought up to date, so that it turns with the state.
    fn cross(
        &self,
        field: Field,
        side: usize,
        from: State,
        aim: &mut Aim,
        tolerance: f64,
    ) -> Result<WaveCurve<'a>, Obstacle> {
        let (families, first) = (field.label.families(), field.label.families().start);
        if field.label.count() > 1 {
            let basis = field.eigenspace(self.chart, &from)?.1;
            for k in families.clone() {
                let within = aim.directions[k].projected(&basis);
                let new = within.plus(-1.0, &within.projected(&aim.directions[first..k]));
                aim.directions[k] = new.times(new.norm().recip());
            }
        }
        let heading =
            families.fold(from.times(0.0), |sum, k| sum.plus(aim.strengths[k], &aim.directions[k]));
        let strength = heading.norm();
        let guide = if strength > 0.0 { heading } else { aim.directions[first] };
        let start = field.knot(self.chart, from, &guide)?;
        if field.label.count() == 1 {
            let sign = if aim.strengths[first] < 0.0 { -1.0 } else { 1.0 };
            aim.directions[first] = start.tangent.times(sign);
        }
        let curve = Curve { tolerance, longest_step: self.longest_step, ..field.curve(self.chart) };
        WaveCurve::new(curve, [1.0, -1.0][side], start, strength)
    }

    /// The waves of one `side`, from its `datum` inwards.
    pub fn follow(
        &self,
        side: usize,
        datum: State,
        aim: &mut Aim,
        tolerance: f64,
    ) -> Result<Vec<WaveCurve<'a>>, Obstacle> {
        let mut curves: Vec<WaveCurve> = Vec::new();
        for field in self.side(side) {
            let from = curves.last().map_or(datum, WaveCurve::end);
            curves.push(self.cross(field, side, from, aim, tolerance)?);
        }
        Ok(curves)
    }

    fn shoot(&self, data: &[State; 2], mut aim: Aim, tolerance: f64) -> Result<Shot<'a>, Obstacle> {
        let mut follow = |side: usize| self.follow(side, data[side], &mut aim, tolerance);
        let curves = [follow(0)?, follow(1)?];
        let ends = |side: usize| curves[side].iter().map(WaveCurve::end);
        let states = [0, 1].map(|side| [data[side]].into_iter().chain(ends(side)).collect());
        Ok(Shot { aim, states, curves, tolerance })
    }

    fn jacobian(&self, shot: &Shot) -> Result<Matrix, Obstacle> {
        let mut jacobian = Matrix::from_fn(self.chart.n, |_, _| 0.0);
        for side in 0..2 {
            let states = &shot.states[side];
            for (index, field) in self.side(side).enumerate() {
                for family in field.label.families() {
                    let end = |probe: f64| {
                        let (mut aim, old) = (shot.aim.clone(), shot.aim.strengths);
                        aim.strengths = State::from_fn(old.len(), |k| {
                            old[k] + if k == family { probe } else { 0.0 }
                        });
                        let end = self.side(side).skip(index).try_fold(
                            states[index],
                            |from, field| {
                                Ok(self.cross(field, side, from, &mut aim, ROUGH_ACCURACY)?.end())
                            },
                        )?;
                        Ok(end
                            .plus(-1.0, &states[states.len() - 1])
                            .times([1.0, -1.0][side] / probe))
                    };
                    // The difference is taken towards a weaker wave first, since a stronger one may not
                    // exist.
                    let probe = -PROBE.copysign(shot.aim.strengths[family]);
                    let slope: State = end(probe).or_else(|_: Obstacle| end(-probe))?;
                    (0..slope.len()).for_each(|i| jacobian.rows[i][family] = slope[i]);
                }
            }
        }
        Ok(jacobian)
    }

    /// The waves that join the `data` to within `goal`, from a first `aim`, in at most so many steps.
    pub fn solve(
        &self,
        data: &[State; 2],
        aim: Aim,
        goal: f64,
        steps: usize,
    ) -> Result<Shot<'a>, Obstacle> {
        let mut shot = self.shoot(data, aim, ROUGH_ACCURACY)?;
        let (mut kept, mut obstacle) = (None, Obstacle::Numerical);
        let (mut count, mut earlier_gap, mut has_failed) = (0, f64::INFINITY, false);
        // A step reports its gap only once the curves are accurate enough for that to count.
        Convergence::to(goal, steps + POLISHING_STEPS).iterate(|| {
            let (gap, is_accurate) = (shot.gap().norm(), shot.tolerance <= goal.max(FULL_ACCURACY));
            // Waves that grow without closing the gap are on their way to infinity.
            let stalls = count % 5 == 0 && gap > 0.8 * std::mem::replace(&mut earlier_gap, gap);
            (!stalls && (count < steps || gap <= NOISY_GAP)).then_some(())?;
            count += 1;
            if gap <= goal && is_accurate {
                return Some(gap);
            }
            let is_fresh = kept.is_none();
            let jacobian = kept
                .take()
                .map_or_else(|| self.jacobian(&shot), Ok)
                .map_err(|found| obstacle = found);
            let factorised =
                jacobian.ok().and_then(|jacobian| Some((jacobian.clone().factorise()?, jacobian)));
            has_failed = factorised.is_none();
            let (factors, jacobian) = factorised?;
            let correction = |shot: &Shot| {
                let mut step = column(&shot.gap(), 0.0);
                factors.solve(&mut step);
                State::from_fn(self.chart.n, |i| -step[i])
            };
            let (step, tolerance) =
                (correction(&shot), (1e-5 * gap).max(goal).clamp(FULL_ACCURACY, ROUGH_ACCURACY));
            let needs_finer_curves = gap < 10.0 * shot.tolerance && !is_accurate;
            let tries = if is_fresh && gap > NOISY_GAP { 5 } else { 1 };
            let better = damped((LONGEST_CHANGE / step.largest()).min(1.0), tries, |share| {
                let aim =
                    Aim { strengths: shot.aim.strengths.plus(share, &step), ..shot.aim.clone() };
                let next =
                    self.shoot(data, aim, tolerance).map_err(|found| obstacle = found).ok()?;
                let contraction = correction(&next).norm() / step.norm();
                Some(((next, contraction), if needs_finer_curves { 0.0 } else { contraction }))
            });
            match better {
                Some((next, contraction)) => {
                    kept = (contraction < 0.15 || gap < NOISY_GAP)
                        .then(|| broyden(jacobian, &shot, &next));
                    shot = next;
                }
                None if is_fresh || (gap <= NOISY_GAP && is_accurate) => return None,
                None => {}
            }
            Some(f64::MAX)
        });
        if !has_failed && shot.gap().norm() <= NOISY_GAP.max(goal) {
            Ok(shot)
        } else {
            Err(obstacle)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{assert_near, dyed_water, water};
    use crate::riemann::field::fields_near;
    use crate::{General, WaveKind};

    fn with_problem(system: General, data: [&[f64]; 2], test: impl Fn(Shooting, [State; 2])) {
        let data = data.map(|u| State::new(u).unwrap());
        let chart = &Chart::new(system, &data);
        let data = data.map(|u| chart.enter(&u));
        let fields = &fields_near(chart, &data[0]).unwrap();
        for split in 0..=fields.len() {
            test(Shooting { chart, fields, split, longest_step: LONGEST_STEP }, data);
        }
    }

    #[test]
    fn with_no_waves_the_jacobian_holds_the_eigenvectors() {
        with_problem(dyed_water(), [&[4.0, 2.0, 1.0, 3.0]; 2], |shooting, data| {
            let shot = shooting.shoot(&data, shooting.at_rest(&data).unwrap(), 1e-8).unwrap();
            let jacobian = shooting.jacobian(&shot).unwrap();
            for (family, direction) in shot.aim.directions.iter().enumerate() {
                let is_near = family < [0, 1, 3, 4][shooting.split];
                let column = [0, 1, 2, 3].map(|i| jacobian.rows[i][family]);
                assert_near(&column, &direction.times(if is_near { 1.0 } else { -1.0 }), PROBE);
            }
        });
    }

    #[test]
    fn broydens_update_explains_its_step_and_changes_nothing_across_it() {
        let shot = |strengths: [f64; 2], end: [f64; 2]| Shot {
            aim: Aim { strengths: strengths.into(), directions: Vec::new() },
            states: [vec![end.into()], vec![[1.0; 2].into()]],
            curves: [Vec::new(), Vec::new()],
            tolerance: 1e-3,
        };
        let updated = |end: [f64; 2]| {
            let old = Matrix::from_fn(2, |i, j| [[2.0, 3.0], [5.0, 7.0]][i][j]);
            let rows = broyden(old, &shot([1.0, 1.0], [2.0, 2.0]), &shot([4.0, 5.0], end)).rows;
            [rows[0][0], rows[0][1], rows[1][0], rows[1][1]]
        };
        // The step (3, 4) should have changed the gap by (18, 43).
        assert_near(&updated([45.0, -5.0]), &[5.0, 7.0, -1.0, -1.0], 1e-14);
        assert_eq!(updated([2.9, 2.0]), [2.0, 3.0, 5.0, 7.0]);
        assert_ne!(updated([3.1, 2.0]), [2.0, 3.0, 5.0, 7.0]);
    }

    /// With `g = 1`, a flow of Froude number √(3/4) doubles its depth against a wall.
    fn collision() -> [[f64; 2]; 2] {
        [1.0, -1.0].map(|sign| [4.0, sign * 8.0 * 0.75_f64.sqrt()])
    }

    #[test]
    fn newtons_method_needs_few_steps_from_either_side() {
        let [left, right] = collision();
        with_problem(water(1.0), [&left, &right], |shooting, data| {
            let solve = |goal, steps| shooting.solve(&data, shooting.at_rest(&data)?, goal, steps);
            let waves = solve(1e-14, 8).unwrap().waves(0.0);
            assert_near(&waves[0].right, &[8.0, 0.0], 1e-12);
            assert!(waves.len() == 2 && waves[0].speeds[0] < waves[1].speeds[0]);
            assert!(solve(1e-14, 1).is_err());
            let [rough, fine] = [1e-4, 1e-14].map(|goal| shooting.chart.counted(|| solve(goal, 8)));
            assert!(rough.0 < fine.0 && (1e-14..1e-4).contains(&rough.1.unwrap().gap().norm()));
        });
    }

    #[test]
    fn a_lone_shock_is_aimed_at_exactly() {
        let [left, right] = collision();
        let shocks = [([left, [8.0, 0.0]], 1), ([[8.0, 0.0], right], 2)];
        for ((data, family), drift) in
            shocks.into_iter().flat_map(|shock| [(shock, 0.0), (shock, 0.5)])
        {
            // With a drift, neither state lies at the origin of the chart.
            let data = data.map(|[h, q]| [h, q + drift * h]);
            with_problem(water(1.0), [&data[0], &data[1]], |shooting, data| {
                let forward = Shooting { split: 2, ..shooting };
                let shot = forward.shoot(&data, forward.lone_shock(&data).unwrap(), 1e-14).unwrap();
                let kinds = Vec::from_iter(
                    shot.waves(0.0).into_iter().map(|wave| (wave.family, wave.kind)),
                );
                assert!(shot.gap().norm() < 1e-13 && kinds == [(family, WaveKind::Shock)]);
            });
        }
        with_problem(water(1.0), [&left, &right], |shooting, data| {
            assert!(shooting.lone_shock(&data).is_none())
        });
    }

    #[test]
    fn a_contact_is_no_lone_shock() {
        with_problem(
            dyed_water(),
            [&[4.0, 2.0, 1.0, 3.0], &[4.0, 2.0, 2.0, 3.0]],
            |shooting, data| assert!(shooting.lone_shock(&data).is_none()),
        );
    }

    #[test]
    fn each_field_starts_with_the_direction_at_the_datum_that_it_is_followed_from() {
        with_problem(water(1.0), [&[4.0, 0.0], &[1.0, 0.0]], |shooting, data| {
            let slopes =
                shooting.at_rest(&data).unwrap().directions.into_iter().map(|to| to[1] / to[0]);
            // In `ln h` and `u/2`, the slope of a wave is half its celerity.
            let expected = [[-0.5, 0.5], [-1.0, 0.5], [-1.0, 1.0]][shooting.split];
            assert_near(&Vec::from_iter(slopes), &expected, 1e-14);
        });
    }

    #[test]
    fn a_guess_on_the_wrong_side_is_reached_by_damped_steps() {
        let [left, right] = collision();
        with_problem(water(1.0), [&left, &right], |shooting, data| {
            let mut aim =
                shooting.solve(&data, shooting.at_rest(&data).unwrap(), 1e-7, 8).unwrap().aim;
            aim.strengths = aim.strengths.times(-2.0);
            let waves = shooting.solve(&data, aim, 1e-14, 30).unwrap().waves(0.0);
            assert_near(&waves[0].right, &[8.0, 0.0], 1e-12);
        });
    }
}
