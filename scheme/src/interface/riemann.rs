//! The Riemann problem at an interface: which families have a wave on each side, and how strong.
//!
//! The waves lead from the data to the interface, and from there a passage leads to its middle. Newton's method
//! makes the two halves meet.

use super::blocks::{Coefficients, Equations, over};
use super::passage::Passage;
use super::waves::Family;
use drmood_oracle::State;
use drmood_oracle::numerics::linear::{Column, Factors, Matrix};
use drmood_oracle::numerics::newton::damped;

/// Halves that are this close have met. It is the error of their passages.
const MET: f64 = 3e-13;
/// The error of passages that are still far apart.
const ROUGH: f64 = 1e-9;
const MOST_STEPS: usize = 25;
const PROBE: f64 = 1e-6;
/// Speeds may be this far on the wrong side, as a share of the fastest. The second number holds if no solution
/// meets the first: between two arrangements there is a gap as wide as the error of the waves.
const SLACKS: [f64; 2] = [1e-7, 1e-2];

/// What a field has on one side of the interface.
#[derive(Clone, Copy, PartialEq)]
enum Beside {
    Nothing,
    Wave,
    /// A fan that ends on the interface.
    Fan,
}

use Beside::{Fan, Nothing, Wave};

/// What the field that is nearest to sonic can have on the two sides. With no free wave, its shock stands inside.
const ARRANGEMENTS: [[Beside; 2]; 8] = [
    [Wave, Nothing],
    [Nothing, Wave],
    [Wave, Fan],
    [Fan, Wave],
    [Nothing, Nothing],
    [Fan, Nothing],
    [Nothing, Fan],
    [Fan, Fan],
];

/// A block and one of its fields, and the index of that field's arrangement. The fields before it have their
/// waves on the left, and those after it on the right. In the other blocks the data decide.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Arrangement([u8; 3]);

pub(super) struct Solved {
    /// The states beside the interface.
    pub inner: [State; 2],
    pub speed: f64,
    pub arrangement: Option<Arrangement>,
}

struct Problem<'a> {
    equations: &'a dyn Equations,
    coefficients: &'a Coefficients,
    data: [State; 2],
    /// For each block and field.
    beside: Vec<Vec<[Beside; 2]>>,
    /// The block, field and side of each strength, and its direction. They go from the data inwards.
    waves: Vec<([usize; 3], State)>,
    /// The block whose shock stands inside. Its place is the last unknown.
    standing: Option<usize>,
}

impl<'a> Problem<'a> {
    fn new(
        equations: &'a dyn Equations,
        coefficients: &'a Coefficients,
        data: [State; 2],
        arrangement: Arrangement,
    ) -> Option<Self> {
        let [chosen, nearest, index] = arrangement.0.map(usize::from);
        let speed = data.iter().map(|u| 0.5 * coefficients.speed(equations, u)).sum::<f64>();
        let (mut beside, mut waves, mut standing) = (Vec::new(), Vec::new(), None);
        for (b, block) in coefficients.blocks.iter().enumerate() {
            let locals = [block.at(equations, &data[0])?, block.at(equations, &data[1])?];
            let own = |k: usize| {
                let is_left = match block.partner.or((b == chosen).then_some(nearest)) {
                    Some(middle) if k == middle => {
                        return if block.partner.is_some() {
                            [Nothing; 2]
                        } else {
                            ARRANGEMENTS[index]
                        };
                    }
                    Some(middle) => k < middle,
                    None => {
                        locals.iter().map(|own| block.fields[k].speed(own) - speed).sum::<f64>()
                            < 0.0
                    }
                };
                ARRANGEMENTS[usize::from(!is_left)]
            };
            let count = block.fields.len();
            beside.push(Vec::from_iter((0..count).map(own)));
            standing = standing.or((b == chosen
                && block.partner.is_none()
                && !ARRANGEMENTS[index].contains(&Wave))
            .then_some(b));
            for (side, k) in (0..count).map(|k| (0, k)).chain((0..count).rev().map(|k| (1, k))) {
                if own(k)[side] != Nothing {
                    let vectors = block.eigenvectors(&locals[side], &block.fields[k]);
                    waves.extend(vectors.into_iter().map(|vector| ([b, k, side], vector)));
                }
            }
        }
        Some(Self { equations, coefficients, data, beside, waves, standing })
    }

    fn count(&self) -> usize {
        self.waves.len() + usize::from(self.standing.is_some())
    }

    /// The states beside the interface, and how far a shock lies on its wrong side.
    fn inner(&self, strengths: &Column) -> Option<([State; 2], f64)> {
        let (mut inner, mut strengths, mut shocks) = (self.data, strengths.iter(), Vec::new());
        for waves in self.waves.chunk_by(|a, b| a.0 == b.0) {
            let [b, k, side] = waves[0].0;
            let (block, zero) = (&self.coefficients.blocks[b], inner[0].times(0.0));
            let heading = waves
                .iter()
                .zip(&mut strengths)
                .fold(zero, |sum, (wave, &own)| sum.plus(own, &wave.1));
            let family = Family { equations: self.equations, block, field: &block.fields[k], side };
            let shock;
            (inner[side], shock) = family.wave(&inner[side], &heading)?;
            shocks.extend(shock.map(|speed| (speed, block, side)));
        }
        let beyond = shocks.into_iter().map(|(speed, block, side)| {
            let own = self.coefficients.speed(self.equations, &inner[side]);
            let fastest = block
                .at(self.equations, &inner[side])
                .map_or(f64::NAN, |all| all.speeds.map(|speed| speed - own).largest());
            (speed - own) / fastest * [1.0, -1.0][side]
        });
        let worst = beyond.fold(0.0, f64::max);
        Some((inner, worst))
    }

    /// How far a field's speed at `u` lies from the interface's, on the side where it belongs just inside that.
    fn lead(&self, [b, k, side]: [usize; 3], u: &State) -> Option<f64> {
        let (block, speed) =
            (&self.coefficients.blocks[b], self.coefficients.speed(self.equations, u));
        let local = block.at(self.equations, u)?;
        let lead = (block.fields[k].speed(&local) - speed)
            / local.speeds.map(|own| own - speed).largest().max(f64::MIN_POSITIVE);
        Some(if (self.beside[b][k][side] == Wave) == (side == 1) { lead } else { -lead })
    }

    /// The block, field and side of everything that could be on the wrong side.
    fn places(&self) -> impl Iterator<Item = [usize; 3]> {
        let crossed = self
            .coefficients
            .blocks
            .iter()
            .enumerate()
            .filter(|(_, block)| block.partner.is_none());
        crossed
            .flat_map(|(b, block)| (0..2 * block.fields.len()).map(move |at| [b, at / 2, at % 2]))
    }

    fn fans(&self) -> impl Iterator<Item = [usize; 3]> {
        self.places().filter(|&[b, k, side]| self.beside[b][k][side] == Fan)
    }

    /// What is left of each equation.
    fn gap(&self, unknowns: &Column, tolerance: f64) -> Option<Column> {
        let (equations, coefficients, (inner, _)) =
            (self.equations, self.coefficients, self.inner(unknowns)?);
        let share = if self.standing.is_some() { unknowns[self.waves.len()] } else { 0.5 };
        let middle = |side: usize| {
            let passage = Passage {
                equations,
                coefficients,
                ends: [inner[side], inner[1 - side]],
                tolerance,
            };
            let lead = self
                .fans()
                .find(|fan| fan[2] == side)
                .map(|fan| move |u: &State| self.lead(fan, u));
            passage.reach([share, 1.0 - share][side], lead.as_ref().map(|lead| lead as _))
        };
        let ([left, right], mut gaps) = ([middle(0)?, middle(1)?], Vec::new());
        for (b, block) in coefficients.blocks.iter().enumerate() {
            let mut gap = right.plus(-1.0, &left);
            if self.standing == Some(b) {
                let fastest = block.at(equations, &left)?.speeds.largest();
                let speed = coefficients.speed(equations, &left);
                gap = equations.integral([&left, &right]).plus(-speed, &gap).times(fastest.recip());
            }
            let gap = over(
                &gap,
                &block.scales(equations, &left.plus(1.0, &right).times(0.5), left.map(|_| 1.0)),
            );
            gaps.extend(block.unknowns.iter().filter(|i| !block.free.contains(i)).map(|&i| gap[i]));
        }
        for fan in self.fans() {
            gaps.push(self.lead(fan, &inner[fan[2]])?);
        }
        Some(std::array::from_fn(|i| gaps.get(i).copied().unwrap_or(0.0)))
    }

    /// Strengths that bring each innermost wave's speed to the interface's if it is a fan, and else to its own side.
    fn start(&self) -> Option<Column> {
        let mut unknowns = Column::default();
        if self.standing.is_some() {
            unknowns[self.waves.len()] = 0.5;
        }
        let is_sound = |[b, k, _]: [usize; 3]| !self.coefficients.blocks[b].fields[k].is_degenerate;
        for (index, &(own @ [b, k, side], _)) in self.waves.iter().enumerate() {
            let mut later =
                self.waves[index + 1..].iter().map(|wave| wave.0).filter(|&other| is_sound(other));
            if !is_sound(own)
                || self.coefficients.blocks[b].partner.is_some()
                || later.any(|other| [other[0], other[2]] == [b, side])
            {
                continue;
            }
            let lead = |unknowns: &Column| self.lead(own, &self.inner(unknowns)?.0[side]);
            let first = lead(&unknowns)?;
            let goal =
                if self.beside[b][k][side] == Fan { 0.0 } else { first.abs().min(first.max(0.2)) };
            for _ in 0..6 {
                let (here, mut moved) = (lead(&unknowns)?, unknowns);
                if (here - goal).abs() < 1e-2 {
                    break;
                }
                moved[index] += 1e-3;
                unknowns[index] += (1e-3 * (goal - here) / (lead(&moved)? - here)).clamp(-1.0, 1.0);
            }
        }
        Some(unknowns)
    }

    /// `gap` is that at the `unknowns`, if it is known from rough passages.
    fn jacobian(&self, unknowns: &Column, gap: Option<Column>) -> Option<Factors> {
        let gap = &gap.or_else(|| self.gap(unknowns, ROUGH))?;
        let slope = |j: usize, probe: f64| {
            let moved = std::array::from_fn(|i| unknowns[i] + if i == j { probe } else { 0.0 });
            self.gap(&moved, ROUGH).map(|own| plus(&own, -1.0, gap).map(|change| change / probe))
        };
        let columns = (0..self.count()).map(|j| slope(j, PROBE).or_else(|| slope(j, -PROBE)));
        let columns = columns.collect::<Option<Vec<_>>>()?;
        Matrix::from_fn(columns.len(), |i, j| columns[j][i]).factorise()
    }

    /// The states beside the interface, and how far anything lies on its wrong side.
    fn solve(&self, gain: f64) -> Option<([State; 2], f64)> {
        (self.count() <= Column::default().len()).then_some(())?;
        let (mut unknowns, mut tolerance) = (self.start()?, ROUGH);
        let mut gap = self.gap(&unknowns, tolerance)?;
        // Only passages that are exact to round-off can tell whether a jump is steady. Where a phase is
        // scarce, round-off is larger than that, and the rough ones must do.
        if largest(&gap) < 1e-6
            && let Some(exact) = self.gap(&unknowns, 0.3 * MET)
        {
            (tolerance, gap) = (0.3 * MET, exact);
        }
        let (goal, mut kept, mut longest) =
            ((gain * largest(&gap)).max(10.0 * tolerance), None, 1.0);
        for count in 0.. {
            if largest(&gap) <= goal {
                break;
            }
            (count < MOST_STEPS).then_some(())?;
            let is_fresh = kept.is_none();
            let factors = kept
                .take()
                .or_else(|| self.jacobian(&unknowns, (tolerance == ROUGH).then_some(gap)))?;
            let correction = |mut gap: Column| {
                factors.solve(&mut gap);
                gap
            };
            let step = correction(gap);
            let better = damped(
                (longest / largest(&step)).min(1.0),
                if is_fresh { 4 } else { 1 },
                |share| {
                    let next = plus(&unknowns, -share, &step);
                    let rest = self.gap(&next, tolerance)?;
                    let contraction = largest(&correction(rest)) / largest(&step);
                    Some(((next, rest, contraction), contraction))
                },
            );
            match better {
                Some((next, rest, contraction)) => {
                    (unknowns, gap, longest) = (next, rest, (1.5 * longest).min(3.0));
                    kept = (contraction < 0.05).then_some(factors);
                }
                // Round-off is larger where a phase is scarce, or a contact stands still.
                None if is_fresh && largest(&gap) < 1e-6 => break,
                None if is_fresh => return None,
                None => {}
            }
        }
        let (inner, mut wrong) = self.inner(&unknowns)?;
        for own @ [b, k, side] in self.places() {
            let lead = self.lead(own, &inner[side])?;
            wrong = wrong.max(if self.beside[b][k][side] == Fan { 0.0 } else { -lead });
        }
        let place = self.standing.map_or(0.5, |_| unknowns[self.waves.len()]);
        Some((inner, wrong.max((place - 0.5).abs() - 0.5) - largest(&gap)))
    }
}

fn plus(a: &Column, factor: f64, b: &Column) -> Column {
    std::array::from_fn(|i| a[i] + factor * b[i])
}

fn largest(column: &Column) -> f64 {
    column
        .iter()
        .fold(0.0, |most, own| if own.is_nan() { f64::INFINITY } else { own.abs().max(most) })
}

/// All arrangements, the plain ones first, and among those the ones that the `data` are nearest to.
fn arrangements(
    equations: &dyn Equations,
    coefficients: &Coefficients,
    data: [State; 2],
) -> Vec<Arrangement> {
    let mut all = Vec::new();
    for (b, block) in
        coefficients.blocks.iter().enumerate().filter(|(_, own)| own.partner.is_none())
    {
        for (k, field) in block.fields.iter().enumerate() {
            let count = if field.is_degenerate { 2 } else { ARRANGEMENTS.len() };
            // A wave on the right of one field is a wave on the left of the field before.
            for index in (0..count).filter(|&index| index != 1 || k == 0) {
                let own = Arrangement([b, k, index].map(|number| number as u8));
                let distance =
                    Problem::new(equations, coefficients, data, own).map_or(0.0, |problem| {
                        let misses = problem.places().map(|place @ [b, k, side]| {
                            let lead = problem.lead(place, &data[side]).unwrap_or(0.0);
                            if problem.beside[b][k][side] == Fan {
                                lead.abs()
                            } else {
                                (-lead).max(0.0)
                            }
                        });
                        misses.sum::<f64>()
                    });
                all.push((distance + [0.0, 0.3, 0.6, 0.6][index / 2], own));
            }
        }
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all.into_iter().map(|(_, own)| own).collect()
}

/// Newton's method ends at this `gain` on its first gap. Where there are several solutions, it keeps the arrangement of the step `before`.
pub(super) fn solve(
    equations: &dyn Equations,
    coefficients: &Coefficients,
    data: [State; 2],
    before: Option<Arrangement>,
    gain: f64,
) -> Option<Solved> {
    let mut best: Option<(Solved, f64)> = None;
    let mut suffices = |arrangement: Arrangement| {
        let found = Problem::new(equations, coefficients, data, arrangement)
            .and_then(|own| own.solve(gain));
        let Some((inner, wrong)) = found else { return false };
        if wrong < best.as_ref().map_or(SLACKS[1], |best| best.1) {
            let speed = inner.iter().map(|u| 0.5 * coefficients.speed(equations, u)).sum();
            best = Some((Solved { inner, speed, arrangement: Some(arrangement) }, wrong));
        }
        wrong <= SLACKS[0]
    };
    // With a partner in every block there is only one arrangement.
    let is_crossed = coefficients.blocks.iter().any(|block| block.partner.is_none());
    let first = if is_crossed { before } else { Some(Arrangement::default()) };
    if !first.is_some_and(&mut suffices) {
        arrangements(equations, coefficients, data)
            .into_iter()
            .filter(|&own| Some(own) != first)
            .any(suffices);
    }
    best.map(|(solved, _)| solved)
}
