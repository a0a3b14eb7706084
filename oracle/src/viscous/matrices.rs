//! The matrices of the viscous equations, and what they say of the tails of a profile.

use crate::general::Entries;
use crate::numerics::dot;
use crate::numerics::linear::Matrix;
use crate::pieces::along;
use crate::state::MOST_UNKNOWNS;
use crate::unknowns::Unknowns;
use crate::{General, State};
use nalgebra::{Complex, DMatrix, Schur};

/// An eigenvalue below this share of the largest is the round-off of a zero, which may be a double one.
pub(super) const VANISHING: f64 = 1e-6;

impl General {
    /// `R(u)`, row after row.
    pub(crate) fn viscous_entries(self, u: &State) -> Entries {
        let mut entries = [0.0; MOST_UNKNOWNS * MOST_UNKNOWNS];
        self.viscosity(u, &mut entries[..u.len() * u.len()]);
        entries
    }

    /// The unknowns that change along a profile between two `ends`: those that `start` to, and all whose
    /// equations feel those.
    pub(super) fn moved_by(self, start: Unknowns, [from, to]: [&State; 2]) -> Unknowns {
        let (n, points) = (from.len(), [0.0, 0.43, 1.0].map(|share| along(from, to, share)));
        let matrices = points.map(|u| [self.entries(&u), self.viscous_entries(&u)]);
        let feels =
            |i: usize, j: usize| matrices.as_flattened().iter().any(|own| own[i * n + j] != 0.0);
        (0..n).fold(start, |moved, _| {
            moved | Unknowns::among(n, |i| moved.iter().any(|j| feels(i, j)))
        })
    }

    /// Whether the viscosity decides the states of the shocks near `u`. Where there is no product, or
    /// only one unknown, every profile meets the conditions of Rankine and Hugoniot.
    pub(crate) fn has_viscous_shocks(self, u: &State, sizes: &State) -> bool {
        let n = u.len();
        let has_product = |turn: f64| {
            let step = State::from_fn(n, |i| (turn * (i + 1) as f64).sin() * sizes[i]);
            let nearby = State::from_fn(n, |i| match self.positive().contains(&i) {
                true => u[i] * (1.0 + 1e-3 * step[i] / sizes[i]),
                false => u[i] + 1e-3 * step[i],
            });
            State::written(n, |rows| self.product(&nearby, &step, rows))
                .iter()
                .any(|&own| own != 0.0)
        };
        self.has_viscosity() && n > 1 && [1.0, 2.4].into_iter().any(has_product)
    }
}

/// All the eigenvalues of a real matrix.
pub(super) fn complex_spectrum(matrix: &DMatrix<f64>) -> Option<Vec<Complex<f64>>> {
    matrix.iter().all(|entry| entry.is_finite()).then_some(())?;
    // Schur's steps can cycle for a symmetric spectrum, and they judge an entry by a diagonal that may be zero.
    let (n, shift) = (matrix.nrows(), 1.5 * matrix.amax() + f64::MIN_POSITIVE);
    let shifted = matrix + DMatrix::from_diagonal_element(n, n, shift);
    let attempts = [(shifted.transpose(), 4.0), (shifted, 1e3)];
    let schur = attempts
        .into_iter()
        .find_map(|(own, slack)| Schur::try_new(own, slack * f64::EPSILON, 200));
    let t = schur?.unpack().1;
    let mut values = Vec::from_iter((0..n).map(|i| Complex::new(t[(i, i)] - shift, 0.0)));
    for i in (1..n).filter(|&i| t[(i, i - 1)] != 0.0) {
        let [a, b] = [values[i - 1].re, values[i].re];
        let square = 0.25 * (a - b) * (a - b) + t[(i - 1, i)] * t[(i, i - 1)];
        let root = Complex::new(square.max(0.0).sqrt(), (-square).max(0.0).sqrt());
        (values[i - 1], values[i]) = (0.5 * (a + b) - root, 0.5 * (a + b) + root);
    }
    Some(values)
}

/// The eigenvalues of a matrix. A solver's shock may have states at which some of the other speeds are complex.
fn speeds(matrix: &Matrix) -> Option<Vec<Complex<f64>>> {
    let real = matrix.spectrum().map(|all| all.iter().map(|&own| own.into()).collect());
    real.or_else(|| {
        complex_spectrum(&DMatrix::from_fn(matrix.n, matrix.n, |i, j| matrix.rows[i][j]))
    })
}

/// Their real parts, in rising order.
pub(super) fn real_parts(matrix: &Matrix) -> Option<State> {
    let mut parts = Vec::from_iter(speeds(matrix)?.iter().map(|own| own.re));
    parts.sort_by(f64::total_cmp);
    State::new(&parts)
}

/// An orthonormal basis of the invariant subspace that belongs to the eigenvalues whose real parts are `wanted`.
/// It is the range of the product of `A - λ` over all others.
pub(super) fn subspace(matrix: &Matrix, wanted: impl Fn(f64) -> bool) -> Option<Vec<State>> {
    let (n, speeds) = (matrix.n, speeds(matrix)?);
    let shifted = |column: &State, shift: f64| times(matrix, column).plus(-shift, column);
    let others = speeds.iter().filter(|own| !wanted(own.re) && own.im >= 0.0);
    let mut columns = Vec::from_iter((0..n).map(|j| {
        others.clone().fold(State::from_fn(n, |i| f64::from(i == j)), |column, own| match own.im {
            0.0 => shifted(&column, own.re),
            part => shifted(&shifted(&column, own.re), own.re).plus(part * part, &column),
        })
    }));
    let next = |_| {
        let longest = *columns.iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        let unit = longest.times(longest.norm().recip());
        columns.iter_mut().for_each(|own| *own = own.plus(-own.dot(&unit), &unit));
        unit.norm().is_finite().then_some(unit)
    };
    speeds.iter().filter(|own| wanted(own.re)).map(next).collect()
}

pub(super) fn times(matrix: &Matrix, vector: &[f64]) -> State {
    State::from_fn(matrix.n, |i| dot(&matrix.rows[i][..matrix.n], vector))
}

/// The slowest rate at which a solution of `R v' = (A - σ) v` grows, or with the `sign` -1, decays. `R` may be singular.
pub(super) fn slowest_rate([a, r]: &[Matrix; 2], speed: f64, sign: f64) -> Option<f64> {
    let shifted = DMatrix::from_fn(a.n, a.n, |i, j| a.rows[i][j] - speed * f64::from(i == j));
    let lengths =
        complex_spectrum(&shifted.lu().solve(&DMatrix::from_fn(a.n, a.n, |i, j| r.rows[i][j]))?)?;
    let least = VANISHING.powi(2) * lengths.iter().map(Complex::norm_sqr).fold(0.0, f64::max);
    let rates = lengths.iter().filter(|own| own.norm_sqr() > least).map(|own| sign * own.inv().re);
    rates.filter(|&rate| rate > 0.0).reduce(f64::min)
}
