//! The scheme's own self-similar solution of one jump, free of the errors of its first steps.
//!
//! Those errors have the size of the jump on any mesh, and can leave the hyperbolic region. But the
//! true solution at twice the time is the same, only twice as wide. So the jump is run for some
//! steps, its cells are merged in pairs, and it is run again. Each round halves the errors.

use super::stopping;
use crate::real::Vector;
use crate::scheme::grid::field::Field;
use crate::scheme::reconstruction::shock::Front;
use crate::scheme::reconstruction::substep::Patch;
use crate::scheme::scales::signal;
use crate::scheme::step::stepper::Stepper;
use crate::scheme::{Boundary, Settings, State};
use crate::system::System;

/// The cells that the data's fastest wave has crossed when a round starts. With fewer, the smeared
/// inner waves of two layers reach a strong outer shock, which magnifies them.
const TRAVEL: usize = 64;
/// The cells on each side of the jump. The waves between the data can be much faster than theirs.
const HALF_WIDTH: usize = 6 * TRAVEL;
/// In the first rounds complex cells are calmed, since a thin layer that once runs ahead of the
/// other keeps doing so. The rest are the plain scheme, and forget that.
const CALMED_ROUNDS: usize = 3;
const ROUNDS: usize = 8;
/// The first round takes four steps for each cell of travel. Eight times that is a blow-up.
const MOST_STEPS: u64 = 8 * 4 * TRAVEL as u64;
/// The steps of the trial that shows whether a jump needs all this, and its cells on each side.
const TRIAL: usize = 64;
/// Ripples of this relative size are round-off, which spreads faster than any wave.
const ROUND_OFF: f64 = 1e-13;

/// Constant pieces in `x/t`.
pub(crate) struct Similarity<const N: usize> {
    /// The speeds of the borders between the pieces, in rising order.
    speeds: Vec<f64>,
    /// One more than the borders, from the left datum to the right one.
    states: Vec<State<N>>,
}

/// Whether the first steps from a jump make a state that is not hyperbolic.
pub(crate) fn starts_badly<S: System<N>, const N: usize>(system: &S, data: [State<N>; 2]) -> bool {
    let mut trial = stepper(system, TRIAL, |cell| data[cell / TRIAL]);
    (0..TRIAL).any(|_| {
        trial.step(system, f64::INFINITY).is_err() || trial.field.unhealthy().next().is_some()
    })
}

impl<const N: usize> Similarity<N> {
    /// The solution between `data`, unless it too runs dry or turns complex. `speed` is their fastest.
    pub fn resolve<S: System<N>>(system: &S, data: [State<N>; 2], speed: f64) -> Option<Self> {
        let time = TRAVEL as f64 / speed;
        let mut round = stepper(system, HALF_WIDTH, |cell| data[cell / HALF_WIDTH]);
        run(system, &mut round, 2.0 * time, true)?;
        for index in 1..ROUNDS {
            let cells = cells_between(&round, data)?;
            let old = |place: usize| cells[place.saturating_sub(HALF_WIDTH).min(cells.len() - 1)];
            round = stepper(system, HALF_WIDTH, |cell| (old(2 * cell) + old(2 * cell + 1)) * 0.5);
            run(system, &mut round, time, index < CALMED_ROUNDS)?;
        }
        stopping::at_the_end(&round.field, &round.rules.scales).ok()?;
        let mut patch = Patch::with_capacity(2 * HALF_WIDTH);
        patch.cells = cells_between(&round, data)?;
        patch.find_fronts(&round.rules.reconstruction(system, round.counters.steps));
        Some(Self::of_patch(system, &patch, 2.0 * time))
    }

    /// The cells around the jump at `time`, with each shock sharp inside its own.
    fn of_patch<S: System<N>>(system: &S, patch: &Patch<N>, time: f64) -> Self {
        let mut pieces = Self { speeds: Vec::new(), states: vec![patch.cells[0]] };
        for (cell, &average) in patch.cells.iter().enumerate() {
            let speed = |place: f64| (cell as f64 - HALF_WIDTH as f64 + place) / time;
            let front = patch.fronts.iter().find(|(holder, _)| *holder == cell);
            match front.and_then(|(_, front)| Some((front.place, sides(system, front, average)?))) {
                Some((place, [left, right])) => {
                    pieces.push(speed(0.0), left);
                    pieces.push(speed(place), right);
                }
                None => pieces.push(speed(0.0), average),
            }
        }
        pieces
    }

    fn push(&mut self, speed: f64, state: State<N>) {
        if self.states.last() != Some(&state) {
            self.speeds.push(speed);
            self.states.push(state);
        }
    }

    /// The speeds beyond which the data are untouched.
    pub fn span(&self) -> [f64; 2] {
        [self.speeds[0], self.speeds[self.speeds.len() - 1]]
    }

    /// The average at `time` over the unit cell that starts at `from`.
    pub fn average(&self, from: f64, time: f64) -> State<N> {
        let first = self.speeds.partition_point(|speed| speed * time <= from);
        let shares = self.speeds[first..].iter().map(|speed| from + 1.0 - speed * time);
        let jumps = self.states[first..].windows(2).map(|pair| pair[1] - pair[0]);
        let inside = shares.take_while(|&share| share > 0.0).zip(jumps);
        inside.fold(self.states[first], |sum, (share, jump)| sum + jump * share)
    }
}

/// The default method, on cells around a jump.
fn stepper<S: System<N>, const N: usize>(
    system: &S,
    half_width: usize,
    state: impl Fn(usize) -> State<N>,
) -> Stepper<N> {
    let field = Field::new(system, 2 * half_width, Boundary::Open, |cell| state(cell).0);
    Stepper::new(system, field, Settings::default(), 1)
}

/// Runs a round for `time`, unless a step fails.
fn run<S: System<N>, const N: usize>(
    system: &S,
    round: &mut Stepper<N>,
    mut time: f64,
    calms: bool,
) -> Option<()> {
    while time > 0.0 && round.counters.steps < MOST_STEPS {
        time -= round.step(system, time).ok()?.ratio;
        let complex: Vec<_> = round.field.unhealthy().take_while(|_| calms).collect();
        for cell in complex {
            let state = Vector(system.calmed(round.field.state(cell).0)?);
            round.field.set(cell, state, signal(system, state));
            round.field.summarise(cell);
        }
    }
    (time == 0.0).then_some(())
}

/// A round's cells, with the data in place of the ripples beyond its waves, unless those have
/// reached an end.
fn cells_between<const N: usize>(round: &Stepper<N>, data: [State<N>; 2]) -> Option<Vec<State<N>>> {
    let mut cells: Vec<_> = (0..round.field.cells).map(|cell| round.field.state(cell)).collect();
    let differs = |side: usize| {
        move |state: &State<N>| (*state - data[side]).size(&round.rules.scales.weights) > ROUND_OFF
    };
    let (first, last) = (cells.iter().position(differs(0))?, cells.iter().rposition(differs(1))?);
    cells[..first].fill(data[0]);
    cells[last + 1..].fill(data[1]);
    (first > 0 && last + 1 < cells.len()).then_some(cells)
}

/// The states beside a front that have the cell's average, if they are valid.
fn sides<S: System<N>, const N: usize>(
    system: &S,
    Front { shock, place, .. }: &Front<N>,
    average: State<N>,
) -> Option<[State<N>; 2]> {
    let jump = shock.right - shock.left;
    let sides = [average - jump * (1.0 - place), average + jump * *place];
    sides.iter().all(|&side| signal(system, side).is_finite()).then_some(sides)
}
