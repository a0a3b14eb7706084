//! One cell's state.

pub(crate) type State<const N: usize> = crate::real::Vector<f64, N>;
