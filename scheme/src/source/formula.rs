//! Any source, from its formulas. It is evaluated one cell at a time.

use super::{Push, stiff};
use crate::State;
use crate::block_step::GAUSS;
use crate::mood::predictor::Polynomial;
use crate::real::{Matrix, Vector};
use crate::typed::Routine;
use drmood_oracle::formula::{Graph, MOST_UNKNOWNS, Program};
use std::array::from_fn;

/// A source is stiff if the step times its fastest rate is above this.
const STIFF: f64 = 0.25;
/// A formula may jump just at the start of a step, so it is taken this share of the step later.
const JUST_AFTER: f64 = 1e-6;

pub(crate) struct Formula<const N: usize> {
    /// From `N` unknowns, `x` and `t` to `S`.
    values: Routine,
    /// The same, and then its derivatives by each of those.
    slopes: Routine,
    /// The unknowns that it acts on.
    pub rows: [bool; N],
    pub uses_state: bool,
    pub uses_time: bool,
}

/// A source at a point, with its derivatives.
#[derive(Clone, Copy)]
pub(super) struct Linear<const N: usize> {
    pub value: State<N>,
    pub by_state: Matrix<N>,
    pub by_place: State<N>,
    pub by_time: State<N>,
}

impl<const N: usize> Formula<N> {
    pub fn new(program: &Program) -> Self {
        let (graph, used) = (Graph::default(), program.outputs());
        let inputs = graph.inputs(0..N + 2);
        let mut rows = program.of(&[&inputs[..used], &inputs[N..]]);
        rows.resize(N, graph.constant(0.0));
        let values = Program::new(&graph, N + 2, &rows);
        let slopes = (0..N + 2).flat_map(|by| values.derivative(&inputs, by));
        let all = Vec::from_iter(rows.iter().copied().chain(slopes));
        Self {
            slopes: Program::new(&graph, N + 2, &all).into(),
            rows: from_fn(|i| !rows[i].is_zero()),
            uses_state: (0..N).any(|i| values.uses(i)),
            uses_time: values.uses(N + 1),
            values: values.into(),
        }
    }

    fn call(routine: &Routine, u: State<N>, [x, t]: [f64; 2], outputs: &mut [f64]) {
        let mut inputs = [t; MOST_UNKNOWNS + 2];
        inputs[..N].copy_from_slice(&u.0);
        inputs[N] = x;
        routine.call(&inputs[..N + 2], outputs);
    }

    pub fn at(&self, u: State<N>, point: [f64; 2]) -> State<N> {
        let mut value = [0.0; N];
        Self::call(&self.values, u, point, &mut value);
        Vector(value)
    }

    /// A derivative that is not finite, as that of a root at zero, is left out.
    pub(super) fn linear(&self, u: State<N>, point: [f64; 2]) -> Linear<N> {
        let mut rows = [[0.0; N]; MOST_UNKNOWNS + 3];
        Self::call(&self.slopes, u, point, rows[..N + 3].as_flattened_mut());
        let slope =
            |by: usize| Vector(rows[1 + by].map(|own| if own.is_finite() { own } else { 0.0 }));
        let by_state = Matrix(from_fn(slope));
        Linear { value: Vector(rows[0]), by_state, by_place: slope(N), by_time: slope(N + 1) }
    }
}

/// A source in one cell over one step.
#[derive(Clone, Copy)]
pub(crate) struct Local<'a, const N: usize> {
    formula: &'a Formula<N>,
    /// The cell's centre and its width.
    cell: [f64; 2],
    /// The step's start and its duration.
    step: [f64; 2],
    /// At the centre and the start.
    first: Linear<N>,
    is_stiff: bool,
}

impl<'a, const N: usize> Local<'a, N> {
    pub fn new(formula: &'a Formula<N>, cell: [f64; 2], step: [f64; 2]) -> Self {
        let zero = State::ZERO;
        let first = Linear { value: zero, by_state: Matrix::ZERO, by_place: zero, by_time: zero };
        Self { formula, cell, step, first, is_stiff: false }
    }

    /// The cell at the end of the step, if the fluxes alone take it from `old` to `moved`.
    pub fn finish(&self, polynomial: &Polynomial<f64, N>, [old, moved]: [State<N>; 2]) -> State<N> {
        let Self { formula, cell: [x, width], step: [time, duration], .. } = *self;
        if !self.is_stiff {
            let times = polynomial.predictor.times();
            let places = if times.len() > 1 { &[-GAUSS, GAUSS][..] } else { &[0.0] };
            let nodes = times.iter().flat_map(|&t| places.iter().map(move |&place| (place, t)));
            let sum = nodes.fold(State::ZERO, |sum, (place, t)| {
                sum + formula.at(polynomial.at(place, t), [x + place * width, time + t * duration])
            });
            let gain = sum * (duration / (times.len() * places.len()) as f64);
            // A source can turn stiff within the step, as friction does in a flow that starts from rest.
            let (surprise, change) = (gain - self.first.value * duration, moved + gain - old);
            let is_tame = |i: usize| {
                surprise.0[i].abs() <= STIFF * (change.0[i].abs() + 0.1 * old.0[i].abs())
            };
            if !formula.uses_state || (0..N).all(is_tame) {
                return moved + gain;
            }
        }
        stiff::integrate(formula, old, moved - old, x, self.step)
    }
}

impl<const N: usize> Push<f64, N> for Local<'_, N> {
    fn rate(&mut self, u: State<N>, drift: State<N>) -> State<N> {
        let (x, [time, duration]) = (self.cell[0], self.step);
        self.first = self.formula.linear(u, [x, time + JUST_AFTER * duration]);
        // This sum is about the square of the largest eigenvalue, in any units.
        let columns = &self.first.by_state.0;
        let loops =
            (0..N).flat_map(|i| (0..N).map(move |j| (columns[i].0[j] * columns[j].0[i]).abs()));
        self.is_stiff = loops.sum::<f64>() * duration * duration > STIFF * STIFF;
        match self.is_stiff {
            true => {
                (stiff::integrate(self.formula, u, drift * 0.5, x, [time, 0.5 * duration]) - u)
                    * 2.0
            }
            false => drift + self.first.value * duration,
        }
    }

    fn bend(&self, bend: State<N>, du: State<N>, in_time: bool) -> State<N> {
        let (Linear { by_state, by_place, by_time, .. }, duration) = (self.first, self.step[1]);
        let own = if in_time { by_time * duration } else { by_place * self.cell[1] };
        if self.is_stiff { State::ZERO } else { bend + (by_state.apply(du) + own) * duration }
    }
}
