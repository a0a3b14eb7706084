//! The ways into the scheme's code for a number of unknowns.
//!
//! A crate that calls generic code compiles it anew, which takes seconds for the scheme. Through this table,
//! a user's system of up to four unknowns runs on the code that is already compiled here.

use super::evolution::{Evolution, Problem};
use crate::fluctuation::fluctuations;
use crate::physics::{Compiled, Physics};
use crate::{Fluctuation, SolveError};
use std::any::Any;

type States<const N: usize> = [[f64; N]; 2];

pub(crate) struct Routines<const N: usize> {
    pub start: fn(&dyn Physics<N>, Problem<N>) -> Result<Evolution<N>, SolveError>,
    pub step: fn(&mut Evolution<N>, &dyn Compiled<N>, f64) -> Result<(), SolveError>,
    pub fluctuations: fn(&dyn Physics<N>, Fluctuation, States<N>) -> States<N>,
}

impl<const N: usize> Routines<N> {
    const OWN: Self = Self { start: Evolution::new, step: Evolution::step_towards, fluctuations };
}

/// The table for `N` unknowns.
pub(crate) fn routines<const N: usize>() -> &'static Routines<N> {
    // A function that is neither generic nor inlined is compiled in this crate, with all that it names.
    macro_rules! compiled_for {
        ($unknowns:literal) => {{
            #[inline(never)]
            fn table() -> &'static Routines<$unknowns> {
                &Routines::OWN
            }
            table()
        }};
    }
    // The conditions are constants, so the caller compiles only the arm that applies.
    let table: &dyn Any = match N {
        _ if const { N == 1 } => compiled_for!(1),
        _ if const { N == 2 } => compiled_for!(2),
        _ if const { N == 3 } => compiled_for!(3),
        _ if const { N == 4 } => compiled_for!(4),
        _ => &Routines::<N>::OWN,
    };
    table.downcast_ref().expect("each arm gives the table for N")
}
