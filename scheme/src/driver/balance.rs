//! The conservation balance: what has become of each conserved quantity.

use crate::State;
use crate::grid::field::Field;
use crate::real::Vector;
use crate::sum::Sum;

/// The integral of each unknown at the start, plus what has come in through the ends and from the source, in units of
/// the cell width.
pub(crate) struct Balance<const N: usize>([Sum; N]);

impl<const N: usize> Balance<N> {
    pub fn open(field: &Field<N>) -> Self {
        let mut balance = Self([Sum::default(); N]);
        balance.take_in(totals(field));
        balance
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
