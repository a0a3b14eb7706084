//! A block of cells that fits the first-level cache, with a summary that lets most tests pass it by.

use crate::real::{Lanes, Real, Several, State, Vector, in_lanes};
use prefetch_index::prefetch_index;

/// Cells in a block.
pub const BLOCK: usize = 256;

#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Block<const N: usize> {
    pub values: [[f64; BLOCK]; N],
    /// Each cell's [signal](crate::scales::signal).
    pub signals: [f64; BLOCK],
    /// The largest speed.
    pub fastest: f64,
    /// The least value of the first unknown.
    pub shallowest: f64,
    /// Whether every cell is hyperbolic.
    pub healthy: bool,
    /// Whether every cell is the same, so that a sweep may pass the block by.
    pub uniform: bool,
    /// One bit for each cell that the detector marked in the sweep that wrote this block.
    pub marks: [u64; BLOCK / 64],
    /// What the source added to each cell in the step that wrote this block, in the rows in which it `has_gains`.
    pub gains: Option<Box<[[f64; BLOCK]; N]>>,
    pub has_gains: [bool; N],
}

impl<const N: usize> Block<N> {
    pub fn state(&self, cell: usize) -> State<N> {
        Vector::load(0.0, &self.values, cell)
    }

    /// The rows that it has none in yet start at zero.
    pub fn gains(&mut self) -> &mut [[f64; BLOCK]; N] {
        let gains = self.gains.get_or_insert_with(|| Box::new([[0.0; BLOCK]; N]));
        for (row, has_gains) in gains.iter_mut().zip(&mut self.has_gains) {
            if !std::mem::replace(has_gains, true) {
                row.fill(0.0);
            }
        }
        gains
    }

    /// The ends are compared first, since they differ in most blocks. The rest has no early exit, and is vectorised.
    pub fn is_uniform(&self) -> bool {
        let is_flat = |row: &[f64; BLOCK]| row.iter().fold(true, |all, &own| all & (own == row[0]));
        self.state(0) == self.state(BLOCK - 1) && self.values.iter().all(is_flat)
    }

    pub fn has_marks(&self) -> bool {
        self.marks != [0; BLOCK / 64]
    }

    /// Asks for the cache lines of a cell.
    #[inline(always)]
    pub fn prefetch(&self, cell: usize) {
        for column in &self.values {
            prefetch_index(column, cell);
        }
        prefetch_index(self.signals.as_slice(), cell);
    }

    /// Makes the cells after this one copies of it.
    pub fn repeat(&mut self, last: usize) {
        for column in self.values.iter_mut().chain([&mut self.signals]) {
            let value = column[last];
            column[last..].fill(value);
        }
    }
}

in_lanes! {
    /// Finds a block's fastest speed and least depth, and whether it is healthy.
    pub(crate) fn summarise[const N: usize][N](zero if vectors, block: &mut Block<N>, vectors: bool) -> () {
        let zero = Several::of(zero);
        let (mut highest, mut lowest, mut shallowest) = (zero, zero, zero.constant(f64::INFINITY));
        for group in 0..BLOCK / Several::<L>::WIDTH {
            let signal = zero.load(&block.signals, group * Several::<L>::WIDTH);
            (highest, lowest) = (highest.larger(signal), lowest.smaller(signal));
            shallowest = shallowest.smaller(zero.load(&block.values[0], group * Several::<L>::WIDTH));
        }
        block.shallowest = -(-shallowest).largest();
        block.fastest = highest.larger(-lowest).largest();
        block.healthy = !lowest.any_less(zero);
    }
}
