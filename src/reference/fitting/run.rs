//! One run: the MUSCL–Hancock scheme between the fronts, and the oracle on them.

use super::cells::{Cells, Edge, Front};
use super::lattice::Lattice;
use crate::Boundary;
use crate::case::Case;
use crate::profile::{accumulate, difference};
use drmood_oracle::{Equations, Solution, State, Wave, WaveKind};

const CFL: f64 = 0.8;
/// Cells are halved where they are rougher than one period of a sine across the domain, which has `(2π)²`.
const ROUGHNESS: f64 = 40.0;
/// The least front, in shares of the data's range for each of the widest cells.
const LEAST: f64 = 4.0;
/// A front is born at a change between two cells that is this many times the least front, and as many
/// times the changes [`WIDTH`] cells away.
const BIRTH: f64 = 4.0;
const WIDTH: usize = 4;
/// Fronts are sought, and the cells fitted to the solution, once in so many steps.
const SURVEY: usize = 8;
/// A front is not solved again until a side changes by this share of the least front.
const STALE: f64 = 1e-4;
/// A source gets a step for each of the widest cells in the time in which it changes a state by so many times itself.
const SOURCE_PACE: f64 = 16.0;

/// The work of a cell's update and of a Riemann problem, by that of one layer's cell.
fn costs(case: &Case) -> [f64; 2] {
    let square = case.unknowns().pow(2) as f64;
    match case.model().equations() {
        Equations::General(_) if case.has_viscous_shocks() => [1.5 + 0.15 * square, 2e4 * square],
        Equations::General(_) => [1.5 + 0.15 * square, 150.0 * square],
        Equations::TwoLayer { .. } => [1.0, 400.0],
        _ => [1.0, 20.0],
    }
}

pub(super) struct Run<'a> {
    case: &'a Case,
    cells: Cells,
    /// Of the widest cells, so many would fill the domain.
    count: usize,
    scales: State,
    /// The size of the least front. One that is weaker is left to the cells.
    least: f64,
    fastest: f64,
    time: f64,
    lattice: Lattice,
    /// That of the data, in units of the scales.
    range: f64,
    /// The cell updates that are left.
    work: &'a mut f64,
}

/// What the waves slower than a `speed` carry to the left of an edge that moves with it, and the
/// faster ones to the right. A fan is taken as linear in `x/t`.
fn fluctuations(solution: &Solution, speed: f64) -> [State; 2] {
    let mut sums = [State::zeros(solution.left().len()); 2];
    for wave in solution.waves() {
        let ([head, tail], jump) = (wave.speeds.map(|own| own - speed), jump_of(wave));
        let backward = match head < 0.0 && tail > 0.0 {
            true => -0.5 * head * head / (tail - head),
            false => f64::min(0.5 * (head + tail), 0.0),
        };
        accumulate(&mut sums[0], backward, &jump);
        accumulate(&mut sums[1], 0.5 * (head + tail) - backward, &jump);
    }
    sums
}

fn jump_of(wave: &Wave) -> State {
    difference(&wave.right, &wave.left)
}

fn middle([a, b]: &[State; 2]) -> State {
    State::from_fn(a.len(), |i| 0.5 * (a[i] + b[i]))
}

impl<'a> Run<'a> {
    /// The data on `count` cells. Their `range` is in units of the case's scales.
    pub fn new(case: &'a Case, count: usize, range: f64, work: &'a mut f64) -> Option<Self> {
        let (scales, fastest) = case.scales();
        let mut jumps: Vec<_> = case.jumps().iter().map(|jump| jump.0).collect();
        jumps.retain(|&x| case.domain[0] < x && x < case.domain[1]);
        let (least, lattice) = (LEAST * range / count as f64, Lattice::even(case, count));
        let cells = Cells::new(case, &lattice.points, &jumps);
        let mut run =
            Self { case, cells, lattice, count, scales, range, least, fastest, time: 0.0, work };
        // Each round looks at the data on the cells that the one before asked for.
        for _ in 0..4 {
            run.cells = Cells::new(case, &run.lattice.points, &jumps);
            for edge in (0..run.cells.edges.len()).rev() {
                if !run.cells.is_plain(edge) {
                    run.part(edge)?;
                }
            }
            run.adapt();
        }
        Some(run)
    }

    /// Goes on to the case's time, unless the oracle refuses a problem or the work runs out.
    pub fn finish(mut self) -> Option<Cells> {
        let mut since = 0;
        while self.time < self.case.time {
            let reach = CFL * self.lattice.narrowest;
            self.cells.cut_anew(&self.lattice.points, 2.0 * reach);
            self.spend(costs(self.case)[0] * self.cells.averages.len() as f64)?;
            self.step((reach / self.fastest).min(self.source_step()))?;
            since += 1;
            if self.collide()? {
                self.adapt();
                self.cells.cut_anew(&self.lattice.points, self.lattice.narrowest);
                since = SURVEY;
            }
            if since >= SURVEY {
                self.survey()?;
                self.adapt();
                since = 0;
            }
        }
        Some(self.cells)
    }

    /// The longest step that follows a source as well as the widest cells follow the waves.
    fn source_step(&self) -> f64 {
        let Some(sources) = &self.case.sources else { return f64::INFINITY };
        let cells =
            self.cells.averages.iter().zip(&self.cells.edges).step_by(self.count.div_ceil(32));
        let fastest =
            cells.map(|(u, edge)| sources.stiffness(u, edge.x, self.time)).fold(0.0, f64::max);
        self.case.time.min(SOURCE_PACE / fastest) / self.count as f64
    }

    /// The source in a cell that has this state, so much `later` than now.
    fn source(&self, cell: usize, u: &State, later: f64) -> State {
        let x = self.cells.edges[cell..cell + 2]
            .iter()
            .map(|edge| 0.5 * (edge.x + later * edge.speed()))
            .sum();
        self.case
            .sources
            .as_ref()
            .map_or(u.times(0.0), |sources| sources.at(u, x, self.time + later))
    }

    fn adapt(&mut self) {
        let length = self.case.domain[1] - self.case.domain[0];
        let tolerance = ROUGHNESS * length * self.range / (self.count as f64).powi(3);
        self.lattice =
            Lattice::fitting(self.case, self.count, &self.cells, |row| self.size(row), tolerance);
    }

    fn spend(&mut self, work: f64) -> Option<()> {
        *self.work -= work;
        (*self.work > 0.0).then_some(())
    }

    fn size(&self, change: &State) -> f64 {
        (0..self.case.unknowns()).map(|i| change[i].abs() / self.scales[i]).fold(0.0, f64::max)
    }

    fn gap(&self, [left, right]: &[State; 2]) -> f64 {
        self.size(&difference(right, left))
    }

    /// `A(u) du`.
    fn rate(&self, u: &State, du: &State) -> State {
        if du.iter().all(|&change| change == 0.0) { *du } else { self.case.model().apply(u, du) }
    }

    fn solve(&mut self, [left, right]: &[State; 2]) -> Option<Solution> {
        self.spend(costs(self.case)[1])?;
        // A conservative system has the same shocks without its viscosity, and sooner.
        let model = if self.case.has_viscous_shocks() {
            self.case.model()
        } else {
            self.case.system.on_its_path()
        };
        let solution = model.solve(left, right).ok()?;
        let speeds = solution.waves().iter().flat_map(|wave| wave.speeds);
        // Waves that overlap have no cells between them.
        let has_cells_between = |pair: &[Wave]| {
            pair[0].speeds[1] <= pair[1].speeds[0] || !pair.iter().any(|wave| self.is_front(wave))
        };
        solution.waves().windows(2).all(has_cells_between).then_some(())?;
        self.fastest = speeds.fold(self.fastest, |most, speed| speed.abs().max(most));
        Some(solution)
    }

    fn largest<'w>(&self, waves: impl Iterator<Item = &'w Wave>) -> f64 {
        waves.map(|wave| self.size(&jump_of(wave))).fold(0.0, f64::max)
    }

    fn is_front(&self, wave: &Wave) -> bool {
        wave.kind != WaveKind::Rarefaction && self.size(&jump_of(wave)) > self.least
    }

    /// The two sides of an edge, given each cell's `value` at its left or right.
    fn sides(&self, edge: usize, value: impl Fn(usize, usize) -> State) -> [State; 2] {
        let last = self.cells.averages.len() - 1;
        let mut sides =
            [value(edge.checked_sub(1).unwrap_or(last), 1), value(edge % (last + 1), 0)];
        if let Some(side) = [0, last + 1].iter().position(|&end| end == edge) {
            let inner = sides[1 - side];
            sides[side] = match &self.case.ends.0[side] {
                end if end.is(Boundary::Periodic) => sides[side],
                end if end.is(Boundary::Wall) => self.case.system.mirrored(&inner),
                _ => inner,
            };
        }
        sides
    }

    /// Puts the fronts of an edge's Riemann problem in its place, with cells of no width between them.
    /// An end stays, and sends out only those that enter the domain.
    fn part(&mut self, edge: usize) -> Option<()> {
        let sides = self.sides(edge, |cell, _| self.cells.averages[cell]);
        let (x, count) = (self.cells.edges[edge].x, self.cells.averages.len());
        self.cells.edges[edge].front = None;
        if self.gap(&sides) <= self.least {
            return Some(());
        }
        let solution = self.solve(&sides)?;
        // A contact on a wall has a speed of round-off.
        let inward = f64::from(edge == 0) - f64::from(edge == count);
        let enters = |wave: &&Wave| inward == 0.0 || inward * wave.speeds[0] > 1e-9 * self.fastest;
        let waves: Vec<_> =
            solution.waves().iter().filter(|wave| self.is_front(wave)).filter(enters).collect();
        let (Some(first), Some(last)) = (waves.first(), waves.last()) else { return Some(()) };
        let between = waves.windows(2).map(|pair| middle(&[pair[0].right, pair[1].left]));
        let [before, after] = [(edge == 0, first.left), (edge == count, last.right)]
            .map(|(is_end, state)| is_end.then_some(state));
        self.cells.averages.splice(edge..edge, before.into_iter().chain(between).chain(after));
        let others = self.largest(solution.waves().iter().filter(|wave| !self.is_front(wave)));
        let fronts = waves.iter().map(|wave| {
            let front = Front { speed: wave.speeds[0], others, ..Front::default() };
            Edge { x, front: Some(Box::new(front)) }
        });
        self.cells.edges.splice(edge.max(1)..(edge + 1).min(count), fronts);
        Some(())
    }

    /// Finds the fastest speed, and makes a front of each shock that has formed.
    fn survey(&mut self) -> Option<()> {
        let count = self.cells.averages.len();
        let stride = count.div_ceil(32);
        let is_sample = |&cell: &usize| {
            cell % stride == 0 || !self.cells.is_plain(cell) || !self.cells.is_plain(cell + 1)
        };
        let mut fastest = f64::MIN_POSITIVE;
        for cell in (0..count).filter(is_sample) {
            let speeds =
                self.case.model().characteristic_speeds(&self.cells.averages[cell]).ok()?;
            fastest = speeds.iter().fold(fastest, |most, speed| speed.abs().max(most));
        }
        // A peak between the samples is not forgotten at once.
        self.fastest = fastest.max(0.98 * self.fastest);
        let change = |edge: usize| match self.cells.is_plain(edge) {
            true => self.gap(&[edge - 1, edge].map(|cell| self.cells.averages[cell])),
            false => 0.0,
        };
        let changes: Vec<_> = (0..=count).map(change).collect();
        let fronts: Vec<_> = self.cells.edges.iter().map(|edge| edge.front.is_some()).collect();
        for edge in (1..count).rev() {
            let own = changes[edge];
            let near = edge.saturating_sub(WIDTH)..=count.min(edge + WIDTH);
            let is_peak = own >= changes[edge - 1] && own > changes[edge + 1];
            if is_peak
                && own > BIRTH * self.least.max(changes[*near.start()]).max(changes[*near.end()])
                && near.into_iter().all(|edge| !fronts[edge])
            {
                self.part(edge)?;
            }
        }
        Some(())
    }

    /// The fluctuations at an edge. A front takes the speed of its strongest jump.
    fn meet(&mut self, edge: usize, sides: [State; 2]) -> Option<[State; 2]> {
        if let Some(mut front) = self.cells.edges[edge].front.take() {
            let is_stale = |(old, _): ([State; 2], _)| {
                (0..2).any(|side| self.gap(&[old[side], sides[side]]) > STALE * self.least)
            };
            if front.solved.is_none_or(is_stale) {
                let solution = self.solve(&sides)?;
                let size = |wave: &Wave| self.size(&jump_of(wave));
                let jumps = solution.waves().iter().filter(|wave| self.is_front(wave));
                let strongest = jumps.max_by(|a, b| size(a).total_cmp(&size(b)));
                let speed = strongest.map_or(front.speed, |wave| wave.speeds[0]);
                let has_faded = strongest.is_none();
                let others =
                    self.largest(solution.waves().iter().filter(|wave| wave.speeds != [speed; 2]));
                *front = Front {
                    speed,
                    solved: Some((sides, fluctuations(&solution, speed))),
                    others,
                    has_faded,
                };
            }
            return Some(self.cells.edges[edge].front.insert(front).solved?.1);
        } else if !self.cells.is_plain(edge) && self.gap(&sides) > self.least {
            return Some(fluctuations(&self.solve(&sides)?, 0.0));
        }
        // Rusanov's.
        let jump = difference(&sides[1], &sides[0]);
        let rate = self.rate(&middle(&sides), &jump);
        Some([-1.0, 1.0].map(|sign| {
            State::from_fn(jump.len(), |i| 0.5 * (rate[i] + sign * self.fastest * jump[i]))
        }))
    }

    /// The time that is left until two edges meet, or the run ends.
    fn time_to_an_event(&self) -> f64 {
        let meetings = self.cells.edges.windows(2).filter_map(|pair| {
            let closing = pair[0].speed() - pair[1].speed();
            (closing > 0.0).then(|| (pair[1].x - pair[0].x).max(0.0) / closing)
        });
        meetings.fold(self.case.time - self.time, f64::min)
    }

    fn step(&mut self, longest: f64) -> Option<()> {
        let (count, half) = (self.cells.averages.len(), 0.5 * self.time_to_an_event().min(longest));
        let traces_of = |cell: usize| {
            let (average, slope) = (self.cells.averages[cell], self.cells.slope(cell));
            let rate =
                self.rate(&average, &slope).plus(-1.0, &self.source(cell, &average, 0.5 * half));
            [0, 1].map(|side| {
                let offset = (side as f64 - 0.5) * self.cells.width(cell)
                    + half * self.cells.edges[cell + side].speed();
                State::from_fn(average.len(), |i| average[i] + offset * slope[i] - half * rate[i])
            })
        };
        let traces: Vec<[State; 2]> = (0..count).map(traces_of).collect();
        let mut fluctuations = Vec::with_capacity(count + 1);
        for edge in 0..=count {
            fluctuations.push(self.meet(edge, self.sides(edge, |cell, side| traces[cell][side]))?);
        }
        let step = self.time_to_an_event().min(longest);
        self.time =
            if step < self.case.time - self.time { self.time + step } else { self.case.time };
        self.cells.edges.iter_mut().for_each(|edge| edge.x += step * edge.speed());
        for (cell, ends) in traces.iter().enumerate() {
            let inside = self.rate(&middle(ends), &difference(&ends[1], &ends[0]));
            let [from, to] = [cell, cell + 1].map(|edge| self.cells.edges[edge].speed());
            // The source has acted on the cell's width at half the step.
            let (width, source) =
                (self.cells.width(cell), self.source(cell, &middle(ends), -0.5 * step));
            let gain = step
                * if width > 0.0 {
                    (1.0 - 0.5 * step * (to - from) / width).clamp(0.5, 2.0)
                } else {
                    1.0
                };
            // A cell that is squeezed between fronts changes as a wider one would, to stay stable.
            let is_squeezed = !self.cells.is_plain(cell) && !self.cells.is_plain(cell + 1);
            let least = self.fastest * longest * if is_squeezed { 2.0 } else { 1.0 };
            let (ratio, u) =
                (step / self.cells.width(cell).max(least), &mut self.cells.averages[cell]);
            let (entering, leaving) = (&fluctuations[cell][1], &fluctuations[cell + 1][0]);
            *u = State::from_fn(u.len(), |i| {
                let swept = to * (ends[1][i] - u[i]) - from * (ends[0][i] - u[i]);
                u[i] + ratio * (swept - entering[i] - leaving[i] - inside[i]) + gain * source[i]
            });
            u.iter().all(|value| value.is_finite()).then_some(())?;
        }
        for edge in &mut self.cells.edges {
            edge.front.take_if(|front| front.has_faded);
        }
        Some(())
    }

    /// Takes out each cell that has closed, and parts the jump that is left there. Says if there was one.
    fn collide(&mut self) -> Option<bool> {
        let touching = 1e-12 * self.case.domain[0].abs().max(self.case.domain[1].abs());
        let mut places = Vec::new();
        for cell in (0..self.cells.averages.len()).rev() {
            let [from, to] = [cell, cell + 1].map(|edge| self.cells.edges[edge].speed());
            if self.cells.width(cell) <= touching && from >= to && self.cells.averages.len() > 1 {
                self.cells.averages.remove(cell);
                self.cells.edges.remove(cell.max(1));
                places.iter_mut().for_each(|edge| *edge -= 1);
                places.push(cell);
            }
        }
        let count = self.cells.averages.len();
        if self.case.ends.are(Boundary::Periodic) && places.iter().any(|edge| edge % count == 0) {
            places.extend([0, count]);
        }
        places.sort_unstable();
        places.dedup();
        places.iter().rev().try_for_each(|&edge| self.part(edge))?;
        Some(!places.is_empty())
    }
}
