//! The ways into the scheme's code for a number of unknowns.
//!
//! A crate that calls generic code compiles it anew, which takes seconds for the scheme. Through this table,
//! a user's system of two, three or four unknowns runs on the code that is already compiled here.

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

/// The table for `N` unknowns. The compiler drops the arms that its constant conditions rule out.
pub(crate) fn routines<const N: usize>() -> &'static Routines<N> {
    let table: &dyn Any = match N {
        _ if const { N == 2 } => two(),
        _ if const { N == 3 } => three(),
        _ if const { N == 4 } => four(),
        _ => &Routines::<N>::OWN,
    };
    table.downcast_ref().expect("each arm gives the table for N")
}

#[inline(never)]
fn two() -> &'static Routines<2> {
    &Routines::OWN
}

#[inline(never)]
fn three() -> &'static Routines<3> {
    &Routines::OWN
}

#[inline(never)]
fn four() -> &'static Routines<4> {
    &Routines::OWN
}
