//! The cell averages of a mesh, and what lies beyond its ends.

use super::block::{BLOCK, Block, summarise};
use crate::physics::Physics;
use crate::real::Vector;
use crate::scales::signal;
use crate::{Boundary, State};

#[derive(Clone)]
pub(crate) struct Field<const N: usize> {
    /// The spare cells of the last block repeat its last real cell.
    pub blocks: Vec<Block<N>>,
    pub cells: usize,
    /// An end that holds values counts as open here.
    pub ends: [Boundary; 2],
    /// Where there are some, the predictor sees them in place of copies or mirror images.
    pub ghosts: [Option<Ghosts<N>>; 2],
}

/// The cells beyond an end, from the nearest on.
#[derive(Clone, Copy)]
pub(crate) struct Ghosts<const N: usize> {
    pub cells: [State<N>; 3],
    /// Whether that end holds values.
    pub is_held: bool,
}

impl<const N: usize> Field<N> {
    pub fn new(
        system: &dyn Physics<N>,
        cells: usize,
        ends: [Boundary; 2],
        mut initial: impl FnMut(usize) -> [f64; N],
    ) -> Self {
        let empty = Block {
            values: [[0.0; BLOCK]; N],
            signals: [0.0; BLOCK],
            fastest: 0.0,
            shallowest: f64::INFINITY,
            healthy: true,
            uniform: false,
            marks: [0; BLOCK / 64],
            gains: None,
            has_gains: [false; N],
        };
        let mut field =
            Self { blocks: vec![empty; cells.div_ceil(BLOCK)], cells, ends, ghosts: [None; 2] };
        for cell in 0..cells {
            let state = Vector(initial(cell));
            field.set(cell, state, signal(system, state));
        }
        field.blocks.iter_mut().for_each(|block| summarise(block, true));
        field
    }

    #[inline(always)]
    pub fn state(&self, cell: usize) -> State<N> {
        self.blocks[cell / BLOCK].state(cell % BLOCK)
    }

    /// The state of the first cell, or for `side` 1 of the last.
    pub fn at_the_end(&self, side: usize) -> State<N> {
        self.state(side * (self.cells - 1))
    }

    pub fn signal(&self, cell: usize) -> f64 {
        self.blocks[cell / BLOCK].signals[cell % BLOCK]
    }

    /// Sets a cell. [`summarise`](Self::summarise) must follow.
    pub fn set(&mut self, cell: usize, state: State<N>, signal: f64) {
        let block = &mut self.blocks[cell / BLOCK];
        state.store(&mut block.values, cell % BLOCK);
        block.signals[cell % BLOCK] = signal;
        if cell + 1 == self.cells {
            block.repeat(cell % BLOCK);
        }
        (block.uniform, block.fastest) = (false, f64::NAN);
    }

    /// Brings the block of this cell up to date, if a cell of it was set.
    pub fn summarise(&mut self, cell: usize) {
        let block = &mut self.blocks[cell / BLOCK];
        if block.fastest.is_nan() {
            summarise(block, true);
        }
    }

    pub fn fastest(&self) -> f64 {
        self.blocks.iter().fold(0.0, |fastest, block| fastest.max(block.fastest))
    }

    pub fn is_periodic(&self) -> bool {
        self.ends[0] == Boundary::Periodic
    }

    /// The real cell behind a place that may lie beyond the ends, and whether it is mirrored.
    #[inline(always)]
    pub fn source(&self, place: isize) -> (usize, bool) {
        if (place as usize) < self.cells { (place as usize, false) } else { self.beyond(place) }
    }

    fn beyond(&self, place: isize) -> (usize, bool) {
        let cells = self.cells as isize;
        match self.ends[usize::from(place >= 0)] {
            Boundary::Open => (place.clamp(0, cells - 1) as usize, false),
            Boundary::Periodic => (place.rem_euclid(cells) as usize, false),
            Boundary::Wall => {
                let (cell, mirrored) =
                    self.source(if place < 0 { -1 - place } else { 2 * cells - 1 - place });
                (cell, !mirrored)
            }
        }
    }

    /// The state and the signal at any place, ghost cells included.
    #[inline(always)]
    pub fn extended(&self, system: &dyn Physics<N>, place: isize) -> (State<N>, f64) {
        match (place as usize) < self.cells {
            true => (self.state(place as usize), self.signal(place as usize)),
            false => self.ghost(system, place),
        }
    }

    fn ghost(&self, system: &dyn Physics<N>, place: isize) -> (State<N>, f64) {
        let (cell, mirrored) = self.beyond(place);
        let depth = if place < 0 { -1 - place } else { place - self.cells as isize };
        let state = match &self.ghosts[usize::from(place >= 0)] {
            Some(ghosts) => ghosts.cells[depth.min(2) as usize],
            None if mirrored => reflect(system, self.state(cell)),
            None => self.state(cell),
        };
        (state, self.signal(cell))
    }

    /// Notes what the source has added to a cell.
    pub fn set_gain(&mut self, cell: usize, gain: State<N>) {
        gain.store(self.blocks[cell / BLOCK].gains(), cell % BLOCK);
    }

    /// What it has added to all cells, in the first so many unknowns.
    pub fn gain(&self, used: usize) -> State<N> {
        let mut total = State::ZERO;
        for (index, block) in self.blocks.iter().enumerate() {
            let columns = block.gains.iter().flat_map(|gains| gains[..used].iter().enumerate());
            for (i, column) in columns.filter(|&(i, _)| block.has_gains[i]) {
                // Several sums at once do not wait for each other.
                let (groups, rest) =
                    column[..BLOCK.min(self.cells - index * BLOCK)].as_chunks::<16>();
                let mut sums = [0.0; 16];
                groups.iter().for_each(|group| (0..16).for_each(|k| sums[k] += group[k]));
                total.0[i] += sums.iter().chain(rest).sum::<f64>();
            }
        }
        total
    }

    /// The first cell in which an unknown is at most `bound`.
    pub fn first_at_most(&self, unknown: usize, bound: f64) -> Option<usize> {
        self.blocks.iter().enumerate().find_map(|(index, block)| {
            let values = &block.values[unknown][..if block.uniform { 1 } else { BLOCK }];
            values.iter().position(|&value| value <= bound).map(|cell| index * BLOCK + cell)
        })
    }

    /// The cells that differ from the next by more than `bound`, in a size with these weights.
    pub fn edges_above(&self, bound: f64, weights: &[f64; N]) -> impl Iterator<Item = usize> {
        let is_above = move |&cell: &usize| {
            let next = self.state(self.source(cell as isize + 1).0);
            (next - self.state(cell)).size(weights) > bound
        };
        let suspects = self.blocks.iter().enumerate().flat_map(move |(index, block)| {
            // With no early exit, this loop is vectorised.
            let is_steep = !block.uniform
                && (1..BLOCK).fold(false, |any, cell| {
                    any | ((block.state(cell) - block.state(cell - 1)).size(weights) > bound)
                });
            let first = if is_steep { 0 } else { BLOCK - 1 };
            let end = self.cells.min((index + 1) * BLOCK);
            (index * BLOCK + first).min(end - 1)..end
        });
        suspects.filter(is_above)
    }

    /// The cells that are not hyperbolic.
    pub fn unhealthy(&self) -> impl Iterator<Item = usize> {
        let suspects = self.blocks.iter().enumerate().filter(|(_, block)| !block.healthy);
        let cells =
            suspects.flat_map(|(index, _)| index * BLOCK..self.cells.min((index + 1) * BLOCK));
        cells.filter(|&cell| self.signal(cell) < 0.0)
    }

    /// The cells that the detector marked, in order.
    pub fn marked(&self) -> impl Iterator<Item = usize> {
        let blocks = self.blocks.iter().enumerate().filter(|(_, block)| block.has_marks());
        let words =
            blocks.flat_map(|(index, block)| (index * BLOCK..).step_by(64).zip(block.marks));
        let cells = words.flat_map(|(first, word)| set_bits(word).map(move |bit| first + bit));
        cells.filter(|&cell| cell < self.cells)
    }

    pub fn retain_marks(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        for index in 0..self.blocks.len() {
            if !self.blocks[index].has_marks() {
                continue;
            }
            for (word, marks) in self.blocks[index].marks.into_iter().enumerate() {
                for bit in set_bits(marks) {
                    let cell = index * BLOCK + 64 * word + bit;
                    if cell < self.cells && !keep(self, cell) {
                        self.blocks[index].marks[word] &= !(1 << bit);
                    }
                }
            }
        }
    }

    /// Marks the cells that are not hyperbolic, or that are faster than `limit`.
    pub fn mark_unhealthy(&mut self, limit: f64) {
        for block in self.blocks.iter_mut().filter(|block| !block.healthy || block.fastest > limit)
        {
            for cell in 0..BLOCK {
                block.marks[cell / 64] |=
                    u64::from(!(0.0..=limit).contains(&block.signals[cell])) << (cell % 64);
            }
        }
    }

    /// Marks the cells in which an unknown is below `bound`.
    pub fn mark_below(&mut self, unknown: usize, bound: f64) {
        for block in self.blocks.iter_mut().filter(|block| !block.uniform) {
            let values = &block.values[unknown];
            // With no early exit, this loop is vectorised.
            if values.iter().fold(false, |any, &value| any | (value < bound)) {
                for cell in 0..BLOCK {
                    block.marks[cell / 64] |= u64::from(values[cell] < bound) << (cell % 64);
                }
            }
        }
    }

    pub fn is_marked(&self, cell: usize) -> bool {
        self.blocks[cell / BLOCK].marks[cell % BLOCK / 64] & 1 << (cell % 64) != 0
    }

    pub fn mark(&mut self, cell: usize) {
        self.blocks[cell / BLOCK].marks[cell % BLOCK / 64] |= 1 << (cell % 64);
    }
}

/// A solver is given walls only if its system has them.
#[cold]
pub(crate) fn reflect<const N: usize>(system: &dyn Physics<N>, state: State<N>) -> State<N> {
    system.reflect(state.0).map_or(state, Vector)
}

fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}
