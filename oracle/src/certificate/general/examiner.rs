//! The speeds and the sizes by which the waves of any system are examined.

use crate::pieces::Piece;
use crate::{General, State, Wave, WaveKind};
use nalgebra::{DMatrix, Schur};

/// An imaginary part below this share of the fastest speed is the round-off of a repeated eigenvalue.
const REAL: f64 = 1e-9;
/// Defects are measured against this where nothing moves, as on a level piece of a flux.
const LEAST_SPEED: f64 = 1e-100;
/// A change of sign by less than this share of an unknown's size may be round-off.
const REVERSED: f64 = 1e-3;

pub(crate) struct Examiner {
    pub system: General,
    /// The sizes of the unknowns, and the fastest speed, over the whole solution.
    pub whole: State,
    pub fastest: f64,
    pub states: Vec<State>,
}

/// `A(u)` for unknowns that are divided by their `sizes`.
pub(super) fn matrix(system: General, piece: &Piece, u: &State, sizes: &State) -> DMatrix<f64> {
    let (n, entries) = (u.len(), system.entries_on(piece, u));
    DMatrix::from_fn(n, n, |i, j| entries[i * n + j] * sizes[j] / sizes[i])
}

pub(super) fn eigenvalues(system: General, u: &State) -> Option<State> {
    eigenvalues_on(system, &None, u)
}

pub(super) fn eigenvalues_on(system: General, piece: &Piece, u: &State) -> Option<State> {
    let mut a = matrix(system, piece, u, &State::from_fn(u.len(), |_| 1.0));
    a.iter().all(|entry| entry.is_finite()).then_some(())?;
    // A coefficient's speed is read off. Where another meets it, round-off would make the two complex.
    let mut values = Vec::new();
    while let Some(i) = (0..a.nrows()).find(|&i| (0..a.nrows()).all(|j| j == i || a[(i, j)] == 0.0))
    {
        values.push(a[(i, i)]);
        a = a.remove_row(i).remove_column(i);
    }
    if !a.is_empty() {
        values.extend(by_schur(a)?);
    }
    values.sort_by(f64::total_cmp);
    State::new(&values)
}

/// The eigenvalues of a matrix that is not diagonal, if they are real.
fn by_schur(mut a: DMatrix<f64>) -> Option<Vec<f64>> {
    let (n, centre) = (a.nrows(), a.trace() / a.nrows() as f64);
    (0..n).for_each(|i| a[(i, i)] -= centre);
    balance(&mut a);
    // Schur's test for a small entry is relative to the diagonal, which may be zero.
    let shift = 1.5 * a.amax();
    (0..n).for_each(|i| a[(i, i)] += shift);
    // Its steps can cycle for a symmetric spectrum, or at the last bit for a repeated eigenvalue.
    let attempts = [(a.clone(), 1.0), (a.transpose(), 4.0), (a, 64.0)];
    let schur =
        attempts.into_iter().find_map(|(a, slack)| Schur::try_new(a, slack * f64::EPSILON, 200));
    let t = schur?.unpack().1;
    let mut values: Vec<f64> = t.diagonal().iter().copied().collect();
    for i in (1..n).filter(|&i| t[(i, i - 1)] != 0.0) {
        let (middle, half) = (0.5 * (values[i - 1] + values[i]), 0.5 * (values[i - 1] - values[i]));
        let square = half * half + t[(i - 1, i)] * t[(i, i - 1)];
        (square >= -(REAL * (shift + centre.abs())).powi(2)).then_some(())?;
        (values[i - 1], values[i]) =
            (middle - square.max(0.0).sqrt(), middle + square.max(0.0).sqrt());
    }
    Some(values.into_iter().map(|value| value - shift + centre).collect())
}

/// Scales the unknowns until each row is about as large as its column.
pub(super) fn balance(a: &mut DMatrix<f64>) {
    for i in (0..4 * a.nrows()).map(|turn| turn % a.nrows()).collect::<Vec<_>>() {
        let diagonal = std::mem::take(&mut a[(i, i)]);
        let factor = (a.row(i).amax() / a.column(i).amax()).sqrt();
        if factor.is_normal() {
            a.row_mut(i).unscale_mut(factor);
            a.column_mut(i).scale_mut(factor);
        }
        a[(i, i)] = diagonal;
    }
}

impl Examiner {
    /// For a solution that has these valid `states`, its data first.
    pub fn new(system: General, states: &[State]) -> Self {
        let with_speed =
            |u: &State| (*u, eigenvalues(system, u).map_or(0.0, |speeds| speeds.largest()));
        let pairs: Vec<_> = states.iter().map(with_speed).collect();
        let between = system.between(&states[0], &states[1]).map(|u| with_speed(&u).1);
        let fastest =
            pairs.iter().map(|(_, speed)| *speed).chain(between).fold(LEAST_SPEED, f64::max);
        Self { system, whole: system.sizes(&pairs), fastest, states: states.into() }
    }

    /// The same with the sizes that the unknowns reach in a rotation, if one of the `waves` may be one: a
    /// contact that reverses an unknown.
    pub fn for_rotations(self, waves: &[Wave]) -> Option<Self> {
        let reverses = |wave: &Wave| {
            let is_reversed = |i: usize| {
                wave.left[i] * wave.right[i] < 0.0
                    && (wave.right[i] - wave.left[i]).abs() > REVERSED * self.whole[i]
            };
            wave.kind == WaveKind::Contact && (0..wave.left.len()).any(is_reversed)
        };
        waves.iter().any(reverses).then(|| {
            let pairs = Vec::from_iter(self.states.iter().map(|u| (*u, self.fastest)));
            Self { whole: self.system.sizes_in_a_rotation(&pairs), ..self }
        })
    }
}
