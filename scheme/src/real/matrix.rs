//! Square matrices of a few rows. At this size nalgebra's general loops take several times as long,
//! and they were most of the cost of a front.

use super::{State, Vector, operator};

/// By its columns.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix<const N: usize>(pub [State<N>; N]);

operator!([const N: usize] Add::add(a: Matrix<N>, b: Matrix<N>) => Matrix::by_columns(|j| a.0[j] + b.0[j]));
operator!([const N: usize] Sub::sub(a: Matrix<N>, b: Matrix<N>) => Matrix::by_columns(|j| a.0[j] - b.0[j]));
operator!([const N: usize] Mul::mul(a: Matrix<N>, b: f64) => Matrix::by_columns(|j| a.0[j] * b));
operator!([const N: usize] Mul::mul(a: Matrix<N>, b: Matrix<N>) => Matrix::by_columns(|j| a.apply(b.0[j])));

impl<const N: usize> Matrix<N> {
    pub const ZERO: Self = Self([State::ZERO; N]);

    #[inline]
    fn by_columns(column: impl Fn(usize) -> State<N>) -> Self {
        let mut matrix = Self::ZERO;
        for j in 0..N {
            matrix.0[j] = column(j);
        }
        matrix
    }

    /// The identity on the unknowns from `first` on, and zero on those before.
    #[inline]
    pub fn identity_from(first: usize) -> Self {
        Self::by_columns(|j| State::unit(j) * f64::from(j >= first))
    }

    /// `column rowᵀ`.
    #[inline]
    pub fn outer(column: State<N>, row: State<N>) -> Self {
        Self::by_columns(|j| column * row.0[j])
    }

    #[inline]
    pub fn apply(&self, Vector(vector): State<N>) -> State<N> {
        (1..N).fold(self.0[0] * vector[0], |sum, j| sum + self.0[j] * vector[j])
    }

    pub fn trace(&self) -> f64 {
        (0..N).map(|j| self.0[j].0[j]).sum()
    }

    /// By Gauss and Jordan's elimination on the columns, with the largest pivot of each row.
    #[inline(never)]
    pub fn inverse(mut self) -> Option<Self> {
        let mut inverse = Self::identity_from(0);
        for i in 0..N {
            let is_larger = |best: usize, j: usize| self.0[j].0[i].abs() > self.0[best].0[i].abs();
            let pivot = (i + 1..N).fold(i, |best, j| if is_larger(best, j) { j } else { best });
            self.0.swap(i, pivot);
            inverse.0.swap(i, pivot);
            let scale = (self.0[i].0[i] != 0.0).then(|| self.0[i].0[i].recip())?;
            let scaled = [self.0[i] * scale, inverse.0[i] * scale];
            for j in 0..N {
                let factor = self.0[j].0[i];
                (self.0[j], inverse.0[j]) =
                    (self.0[j] - scaled[0] * factor, inverse.0[j] - scaled[1] * factor);
            }
            (self.0[i], inverse.0[i]) = scaled.into();
        }
        Some(inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_has_an_inverse_if_its_determinant_is_not_zero() {
        fn law(entries: Vec<i8>) -> bool {
            let entry = |k: usize| {
                entries.get(k).map_or(f64::from(k % 4 == 2), |&entry| f64::from(entry % 4))
            };
            let [a, b, c] = [0, 3, 6].map(|first| [0, 1, 2].map(|i| entry(first + i)));
            let determinant: f64 = (0..3)
                .map(|i| a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]))
                .sum();
            let matrix = Matrix([a, b, c].map(Vector));
            // The entries of an inverse are at most 18 here. Round-off may hide a zero pivot behind a tiny one.
            match matrix
                .inverse()
                .filter(|inverse| inverse.0.iter().all(|column| column.norm() < 1e9))
            {
                None => determinant == 0.0,
                Some(inverse) => (matrix * inverse - Matrix::identity_from(0))
                    .0
                    .iter()
                    .all(|miss| miss.norm() < 1e-13),
            }
        }
        crate::seeded_quickcheck(law as fn(Vec<i8>) -> bool);
    }
}
