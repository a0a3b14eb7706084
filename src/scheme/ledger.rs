//! The accounts of a solve: the work done, and what has become of the conserved quantities.

use super::field::Field;
use super::{State, Sum};
use crate::real::Vector;

/// How much work the steps of a solve have done. None of these depends on the clock or the number of threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Steps of the whole mesh.
    pub steps: u64,
    /// First-order steps of single regions: at most four for each region and attempt.
    pub sub_steps: u64,
    /// Cells in marked regions, summed over the steps.
    pub marked_cells: u64,
    /// Steps that were thrown away and tried again at half the CFL number.
    pub retries: u64,
}

/// The integral of each unknown at the start, plus what has come in through the ends, in units of
/// the cell width.
pub(super) struct Ledger<const N: usize>([Sum; N]);

impl<const N: usize> Ledger<N> {
    pub fn open(field: &Field<N>) -> Self {
        let mut ledger = Self([Sum::default(); N]);
        ledger.take_in(totals(field));
        ledger
    }

    pub fn take_in(&mut self, inflow: State<N>) {
        (0..N).for_each(|i| self.0[i].add(inflow.0[i]));
    }

    /// How much more of each unknown there is than there should be, in the mean over the cells.
    pub fn surplus(&self, field: &Field<N>) -> State<N> {
        let totals = totals(field);
        Vector(std::array::from_fn(|i| self.0[i].short_of(totals.0[i]) / field.cells as f64))
    }
}

fn totals<const N: usize>(field: &Field<N>) -> State<N> {
    Vector(std::array::from_fn(|i| Sum::of((0..field.cells).map(|cell| field.state(cell).0[i]))))
}
