//! The first steps at a jump of the data where the plain ones would leave the hyperbolic region.
//!
//! Until its waves have parted, the cells around such a jump are redrawn after each step from its
//! [`Similarity`] solution. They lie between constant states, so nothing conserved is changed.

use super::similarity::{Similarity, starts_badly};
use crate::scheme::grid::field::Field;
use crate::scheme::lone_shock::{roe_is_exact, shock_beyond_roe};
use crate::scheme::reconstruction::shock::place_jump;
use crate::scheme::scales::signal;
use crate::scheme::{Boundary, State};
use crate::system::System;

/// A start-up ends when the data's fastest wave has crossed this many cells.
const LAST_TRAVEL: f64 = 16.0;
/// No step carries a change further than this many cells: five sub-steps, and a border's stencil.
const REACH: isize = 8;
/// The constant cells that a jump needs on each side: a reach for itself, and one for its neighbour.
const ROOM: isize = 2 * REACH;
/// A cell holds a jump if it is this near a mixture of the two sides, for the jump's size.
const MIXTURE_ROUND_OFF: f64 = 1e-13;

pub(crate) struct StartUp<const N: usize> {
    jump: Jump<N>,
    solution: Similarity<N>,
    /// The `Δt / Δx` at which it ends.
    end: f64,
    /// The first and the last cell that may differ from the data, counted from the jump's.
    touched: [isize; 2],
}

struct Jump<const N: usize> {
    cell: isize,
    /// The share of that cell on the jump's left.
    place: f64,
    data: [State<N>; 2],
}

impl<const N: usize> Jump<N> {
    /// The jump in this cell or on its left edge, if it has room.
    fn at(field: &Field<N>, cell: isize, weights: &[f64; N]) -> Option<Self> {
        let (left, own) = (state_at(field, cell - 1)?, state_at(field, cell)?);
        let right = state_at(field, cell + 1).filter(|&right| own != left && right != left)?;
        let size = |i: &usize| (right.0[*i] - left.0[*i]).abs() * weights[*i];
        let i = (0..N).max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let place = place_jump(left.0[i], own.0[i], right.0[i])?;
        let miss = (own - (left * place + right * (1.0 - place))).size(weights);
        let jump = Self { cell, place, data: [left, right] };
        (jump.is_alone(field, [0, 0], [-ROOM, ROOM]) && miss <= MIXTURE_ROUND_OFF * size(&i))
            .then_some(jump)
    }

    /// Whether the cells within `outer` but not within `inner` still hold the data.
    fn is_alone(&self, field: &Field<N>, inner: [isize; 2], outer: [isize; 2]) -> bool {
        let holds = |side: usize| {
            move |offset: isize| state_at(field, self.cell + offset) == Some(self.data[side])
        };
        (outer[0]..inner[0]).rev().all(holds(0)) && (inner[1] + 1..=outer[1]).all(holds(1))
    }
}

/// A cell of the mesh, which may be counted round a ring.
fn state_at<const N: usize>(field: &Field<N>, place: isize) -> Option<State<N>> {
    let inside = (0..field.cells as isize).contains(&place);
    (inside || field.boundary == Boundary::Periodic).then(|| field.state(field.source(place).0))
}

impl<const N: usize> StartUp<N> {
    /// One for each jump of the initial data that needs it.
    pub fn find_all<S: System<N>>(system: &S, field: &Field<N>, weights: &[f64; N]) -> Vec<Self> {
        if system.calmed(field.state(0).0).is_none() {
            return Vec::new();
        }
        let jumps = (0..field.cells as isize).filter_map(|cell| Jump::at(field, cell, weights));
        jumps.filter_map(|jump| Self::of(system, jump)).collect()
    }

    fn of<S: System<N>>(system: &S, jump: Jump<N>) -> Option<Self> {
        let [left, right] = jump.data;
        // A lone shock is exact as it is, though its cell may be complex.
        let lone =
            roe_is_exact(system, left, right) || shock_beyond_roe(system, left, right).is_some();
        if lone || !starts_badly(system, jump.data) {
            return None;
        }
        let speed = signal(system, left).max(signal(system, right));
        let solution = Similarity::resolve(system, jump.data, speed)?;
        Some(Self { jump, solution, end: LAST_TRAVEL / speed, touched: [0, 0] })
    }

    /// Redraws the cells of `new`, which a step has just taken from `old` to `time`, in units of the
    /// cell width. Returns whether the start-up goes on: it ends early if anything else comes near.
    pub fn redraw<S: System<N>>(
        &mut self,
        system: &S,
        old: &Field<N>,
        new: &mut Field<N>,
        time: f64,
    ) -> bool {
        let Jump { cell, place, .. } = self.jump;
        let [first, last] =
            self.solution.span().map(|speed| (place + speed * time).floor() as isize);
        let window = [first.min(self.touched[0] - REACH), last.max(self.touched[1] + REACH)];
        if !self.jump.is_alone(old, self.touched, [window[0] - REACH, window[1] + REACH]) {
            return false;
        }
        for offset in window[0]..=window[1] {
            let state = self.solution.average(offset as f64 - place, time);
            new.set(old.source(cell + offset).0, state, signal(system, state));
        }
        (window[0]..=window[1]).for_each(|offset| new.summarise(old.source(cell + offset).0));
        self.touched = [first, last];
        time < self.end
    }
}
