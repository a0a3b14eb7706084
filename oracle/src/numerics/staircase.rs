//! Linear equations whose matrix is a staircase of dense blocks, as those of a boundary value problem are.
//!
//! Each block shares its last columns with the first of the next. Gaussian elimination with partial
//! pivoting goes down the stairs, and hands the rows that are left of one block to the next.

/// The rows of one block after elimination, with the multipliers below the diagonal.
struct Stair {
    entries: Vec<f64>,
    width: usize,
    /// The row that was swapped with each pivot's.
    swaps: Vec<usize>,
}

impl Stair {
    fn rows(&self) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
        self.entries.chunks_exact(self.width)
    }
}

/// The factors of such a matrix.
#[derive(Default)]
pub struct Staircase(Vec<Stair>);

impl Staircase {
    /// Adds a block, whose `rows` of this `width` come one after the other. Its last columns, so many as
    /// are `shared`, are the first of the next block. Gives nothing if the matrix is singular.
    pub fn push(&mut self, rows: &[f64], width: usize, shared: usize) -> Option<()> {
        let mut entries = Vec::with_capacity(rows.len() + shared * width);
        if let Some(last) = self.0.last() {
            for row in last.rows().skip(last.swaps.len()) {
                entries.extend(&row[last.swaps.len()..]);
                entries.resize(entries.len().next_multiple_of(width), 0.0);
            }
        }
        entries.extend(rows);
        let (height, mut swaps) = (entries.len() / width, Vec::with_capacity(width));
        for k in 0..width - shared {
            let size = |row: usize| entries[row * width + k].abs();
            let pivot = (k..height).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
            size(pivot).is_normal().then_some(())?;
            let (above, below) = entries.split_at_mut((k + 1) * width);
            let top = &mut above[k * width..];
            if pivot > k {
                top.swap_with_slice(&mut below[(pivot - k - 1) * width..][..width]);
            }
            let inverse = top[k].recip();
            for row in below.chunks_exact_mut(width).filter(|row| row[k] != 0.0) {
                let factor = row[k] * inverse;
                row[k] = factor;
                row[k + 1..]
                    .iter_mut()
                    .zip(&top[k + 1..])
                    .for_each(|(own, top)| *own -= factor * top);
            }
            swaps.push(pivot);
        }
        self.0.push(Stair { entries, width, swaps });
        Some(())
    }

    /// Turns the right sides, in the order of the rows, into the unknowns, in that of the columns.
    pub fn solve(&self, values: &mut [f64]) {
        let sum = |row: &[f64], values: &[f64]| super::dot(row, values);
        let mut start = 0;
        for stair in &self.0 {
            let (own, pivots) = (&mut values[start..], stair.swaps.len());
            stair.swaps.iter().enumerate().for_each(|(k, &other)| own.swap(k, other));
            for (k, row) in stair.rows().enumerate() {
                own[k] -= sum(&row[..k.min(pivots)], &own[..k.min(pivots)]);
            }
            start += pivots;
        }
        for stair in self.0.iter().rev() {
            start -= stair.swaps.len();
            let own = &mut values[start..][..stair.width];
            for (k, row) in stair.rows().take(stair.swaps.len()).enumerate().rev() {
                own[k] = (own[k] - sum(&row[k + 1..], &own[k + 1..])) / row[k];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `x' = 30 x` and `y' = -30 y`, in steps that multiply by 1e13. Marching either way would lose one of them.
    #[test]
    fn a_growing_and_a_decaying_mode_both_keep_their_digits() {
        let (growth, mut stairs) = (30_f64.exp(), Staircase::default());
        let step = [growth, 0.0, -1.0, 0.0, 0.0, 1.0, 0.0, -growth];
        stairs.push(&[&[1.0, 1.0, 0.0, 0.0], &step[..]].concat(), 4, 2).unwrap();
        stairs.push(&step, 4, 2).unwrap();
        stairs.push(&[1.0, 1.0], 2, 0).unwrap();
        let mut values = [1.0, 0.0, 0.0, 0.0, 0.0, 2.0];
        stairs.solve(&mut values);
        let (small, tiny) = (growth.recip(), growth.powi(-2));
        let expected = [2.0 * tiny, 1.0, 2.0 * small, small, 2.0, tiny];
        approx::assert_relative_eq!(values[..], expected[..], epsilon = 0.0, max_relative = 1e-14);
        assert!(Staircase::default().push(&[1.0, 2.0, 2.0, 4.0], 2, 0).is_none());
    }
}
