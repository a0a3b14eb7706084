//! The predictor and the detector over the whole mesh, one block at a time.

use super::detector::{Detection, marks};
use super::prediction::{Prediction, Surroundings};
use crate::block_step::{BlockStep, Predictor, Scratch};
use crate::grid::block::{BLOCK, Block, summarise};
use crate::grid::field::Field;
use crate::grid::window::{HALO, WIDTH};
use crate::physics::Compiled;
use crate::source::Forcing;
use rayon::prelude::*;

/// The stencils reach this many cells to each side.
const REACH: usize = 3;

pub(crate) struct Sweep<'a, const N: usize> {
    pub system: &'a dyn Compiled<N>,
    pub predictor: Predictor,
    pub old: &'a Field<N>,
    pub detection: &'a Detection<'a, N>,
    /// `Δt / Δx`, or `None` to run the detector alone.
    pub ratio: Option<f64>,
    pub vectors: bool,
    pub around: Option<&'a Surroundings<'a, N>>,
}

impl<const N: usize> Sweep<'_, N> {
    /// Writes the candidate and its marks to `new`, in as many tasks as there are scratches. No
    /// block depends on which task it falls to.
    pub fn run(&self, new: &mut Field<N>, scratches: &mut [Scratch<N>]) {
        let share = new.blocks.len().div_ceil(scratches.len());
        let work = |(task, (blocks, scratch)): (usize, (&mut [Block<N>], &mut Scratch<N>))| {
            for (index, block) in (task * share..).zip(blocks) {
                match self.is_quiet(index) {
                    true => self.carry_over(index, block),
                    false => self.work_out(index, block, scratch),
                }
            }
        };
        match scratches {
            [only] => work((0, (&mut new.blocks, only))),
            _ => new.blocks.par_chunks_mut(share).zip(scratches).enumerate().for_each(work),
        }
    }

    /// DR marks its cells in a sweep of their own, before it knows its step.
    fn makes_marks(&self) -> bool {
        !(self.predictor.is_dr && self.ratio.is_some())
    }

    fn work_out(&self, index: usize, new: &mut Block<N>, scratch: &mut Scratch<N>) {
        let Self { system, predictor, vectors, old, detection, around, .. } = *self;
        self.gather(index, scratch);
        let mut roughest = f64::INFINITY;
        if let Some(ratio) = self.ratio {
            let (next, weights) =
                (&old.blocks[(index + 1).min(old.blocks.len() - 1)], &detection.scales.weights);
            let prediction = Prediction { system, predictor, old, ratio, around };
            let friction = match prediction.source() {
                Some((Forcing::Friction(friction), around)) => {
                    Some(friction.over(prediction.step(around)[1]))
                }
                _ => None,
            };
            if friction.is_none() && prediction.source().is_some() {
                prediction.fill(index, new);
            } else {
                let step =
                    BlockStep { predictor, ratio, friction, weights, vectors, scratch, new, next };
                roughest = system.predict(step);
            }
            new.repeat(self.filled(index) - 1);
            summarise(new, vectors);
            new.uniform = new.is_uniform();
        }
        if self.makes_marks() {
            new.marks = marks(detection, &scratch.old, &new.values, roughest, vectors);
        }
    }

    /// The real cells of a block.
    fn filled(&self, index: usize) -> usize {
        BLOCK.min(self.old.cells - index * BLOCK)
    }

    /// Whether the stencils of a block reach no end. Most blocks are so, and take a short cut.
    fn is_inside(&self, index: usize) -> bool {
        index > 0 && (index + 1) * BLOCK + REACH <= self.old.cells
    }

    /// The places of the cells beside a block that its stencils reach, counted from its start.
    fn surroundings(&self, index: usize) -> impl Iterator<Item = isize> + use<N> {
        let (reach, filled) = (REACH as isize, self.filled(index) as isize);
        (-reach..0).chain(filled..filled + reach)
    }

    /// Whether a step leaves this block as it is, because all that it sees is one constant state, on which no source acts.
    fn is_quiet(&self, index: usize) -> bool {
        let (blocks, start) = (&self.old.blocks, index * BLOCK);
        let state = blocks[index].state(0);
        let is_same = |other: usize| blocks[other].uniform && blocks[other].state(0) == state;
        let sees_the_same =
            |place| self.old.extended(self.system, start as isize + place).0 == state;
        let source = self.around.and_then(|around| around.source);
        blocks[index].uniform
            && source.is_none_or(|source| !source.may_feed() && state.0[1 % N] == 0.0)
            && ((self.is_inside(index) && is_same(index - 1) && is_same(index + 1))
                || self.surroundings(index).all(sees_the_same))
    }

    fn carry_over(&self, index: usize, new: &mut Block<N>) {
        let old = &self.old.blocks[index];
        if !(new.uniform && new.state(0) == old.state(0)) {
            *new = Block { gains: new.gains.take(), ..*old };
        }
        new.has_gains = [false; N];
        if self.makes_marks() {
            new.marks = [0; BLOCK / 64];
        }
    }

    fn gather(&self, index: usize, scratch: &mut Scratch<N>) {
        let block = &self.old.blocks[index];
        for i in 0..N {
            scratch.old[i][HALO..HALO + BLOCK].copy_from_slice(&block.values[i]);
        }
        scratch.signals[HALO..HALO + BLOCK].copy_from_slice(&block.signals);
        if self.is_inside(index) {
            let [before, after] = [index - 1, index + 1].map(|other| &self.old.blocks[other]);
            let surround = |row: &mut [f64; WIDTH], [before, after]: [&[f64; BLOCK]; 2]| {
                row[..HALO].copy_from_slice(&before[BLOCK - HALO..]);
                row[HALO + BLOCK..].copy_from_slice(&after[..WIDTH - HALO - BLOCK]);
            };
            for i in 0..N {
                surround(&mut scratch.old[i], [&before.values[i], &after.values[i]]);
            }
            return surround(&mut scratch.signals, [&before.signals, &after.signals]);
        }
        for place in self.surroundings(index) {
            let (state, signal) = self.old.extended(self.system, (index * BLOCK) as isize + place);
            let at = HALO.wrapping_add_signed(place);
            state.store(&mut scratch.old, at);
            scratch.signals[at] = signal;
        }
        // Spare lanes get a valid state, on which no iteration takes long.
        let last = HALO + self.filled(index) + REACH - 1;
        for row in scratch.old.iter_mut().chain([&mut scratch.signals]) {
            let value = row[last];
            row[last..].fill(value);
        }
    }
}
