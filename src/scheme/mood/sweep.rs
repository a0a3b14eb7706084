//! The predictor and the detector over the whole mesh, one block at a time, in vector lanes.

use super::detector::{Detection, third_difference};
use super::predictor::{Polynomial, update};
use crate::real::{Kernel, Lanes, Vector, each, run_in_lanes};
use crate::scheme::grid::field::{BLOCK, Block, Field};
use crate::scheme::grid::window::{HALO, WIDTH, Window};
use crate::scheme::scales::signal;
use crate::system::System;
use rayon::prelude::*;

/// The stencils reach this many cells to each side.
const REACH: usize = 3;

/// One task's working arrays, indexed like a window. An edge has the index of the cell after it.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Scratch<const N: usize> {
    old: Window<N>,
    signals: [f64; WIDTH],
    /// For each time node, the traces on the left edges and on the right edges.
    traces: [[Window<N>; 2]; 2],
    volume: Window<N>,
    outgoing: Window<N>,
    incoming: Window<N>,
}

impl<const N: usize> Scratch<N> {
    pub fn new() -> Self {
        // Ones keep the unused lanes at the ends of the window from making NaN, which is slow.
        // Hidden from the compiler, they are copied, and not stored by thousands of instructions.
        let window = [std::hint::black_box([1.0; WIDTH]); N];
        Self {
            old: window,
            signals: [1.0; WIDTH],
            traces: [[window; 2]; 2],
            volume: window,
            outgoing: window,
            incoming: window,
        }
    }
}

pub(crate) struct Sweep<'a, S, const N: usize, const ORDER: usize, const DR: bool> {
    pub system: &'a S,
    pub old: &'a Field<N>,
    pub detection: &'a Detection<'a, N>,
    /// `Δt / Δx`, or `None` to run the detector alone.
    pub ratio: Option<f64>,
    pub vectors: bool,
}

/// A run of blocks for one thread.
struct Task<'a, S, const N: usize, const ORDER: usize, const DR: bool> {
    sweep: &'a Sweep<'a, S, N, ORDER, DR>,
    first: usize,
    blocks: &'a mut [Block<N>],
    scratch: &'a mut Scratch<N>,
}

impl<S: System<N>, const N: usize, const ORDER: usize, const DR: bool> Kernel
    for Task<'_, S, N, ORDER, DR>
{
    const IS_WIDE: bool = S::IS_WIDE;

    #[inline(always)]
    fn run<L: Lanes>(self, zero: L) {
        let Self { sweep, first, blocks, scratch } = self;
        for (index, block) in (first..).zip(blocks) {
            if sweep.is_quiet(index) {
                sweep.carry_over(index, block);
                continue;
            }
            sweep.gather(index, scratch);
            let mut roughest = f64::INFINITY;
            if let Some(ratio) = sweep.ratio {
                roughest = sweep.reconstruct(zero, scratch, ratio);
                sweep.exchange(
                    zero,
                    scratch,
                    [sweep.old.blocks.get(index + 1).unwrap_or(block), block],
                );
                let partial = sweep.filled(index) < BLOCK;
                if partial {
                    sweep.pad(index, scratch);
                }
                sweep.advance(zero, scratch, ratio, block);
                if partial {
                    sweep.gather_surroundings(index, scratch);
                }
            }
            // DR has chosen its cells before it knows its step.
            if !(DR && sweep.ratio.is_some()) {
                block.marks = sweep.detection.marks(zero, &scratch.old, &block.values, roughest);
            }
        }
    }
}

impl<S: System<N>, const N: usize, const ORDER: usize, const DR: bool> Sweep<'_, S, N, ORDER, DR> {
    /// Writes the candidate and its marks to `new`, in as many tasks as there are scratches. No
    /// block depends on which task it falls to.
    pub fn run(&self, new: &mut Field<N>, scratches: &mut [Scratch<N>]) {
        let share = new.blocks.len().div_ceil(scratches.len());
        let work = |(task, (blocks, scratch)): (usize, (&mut [Block<N>], &mut Scratch<N>))| {
            run_in_lanes(self.vectors, Task { sweep: self, first: task * share, blocks, scratch });
        };
        match scratches {
            [only] => work((0, (&mut new.blocks, only))),
            _ => new.blocks.par_chunks_mut(share).zip(scratches).enumerate().for_each(work),
        }
    }

    /// The real cells of a block.
    fn filled(&self, index: usize) -> usize {
        BLOCK.min(self.old.cells - index * BLOCK)
    }

    /// The places of the cells beside a block that its stencils reach, counted from its start.
    fn surroundings(&self, index: usize) -> impl Iterator<Item = isize> + use<S, N, ORDER, DR> {
        let (reach, filled) = (REACH as isize, self.filled(index) as isize);
        (-reach..0).chain(filled..filled + reach)
    }

    /// Whether a step leaves this block as it is, because all that it sees is one constant state.
    fn is_quiet(&self, index: usize) -> bool {
        let block = &self.old.blocks[index];
        let start = (index * BLOCK) as isize;
        let is_same = |other: &Block<N>| other.uniform && other.state(0) == block.state(0);
        // Most quiet blocks lie between two others.
        let neighbours = self.old.blocks.get(index.wrapping_sub(1)..index + 2);
        let is_inside = start as usize + BLOCK + REACH <= self.old.cells
            && neighbours.is_some_and(|all| all.iter().all(is_same));
        is_inside
            || (block.uniform
                && self
                    .surroundings(index)
                    .all(|place| self.old.extended(self.system, start + place).0 == block.state(0)))
    }

    fn carry_over(&self, index: usize, new: &mut Block<N>) {
        let old = &self.old.blocks[index];
        if !(new.uniform && new.state(0) == old.state(0)) {
            new.clone_from(old);
        }
        if !(DR && self.ratio.is_some()) {
            new.marks = [0; BLOCK / 64];
        }
    }

    #[inline(always)]
    fn gather(&self, index: usize, scratch: &mut Scratch<N>) {
        let block = &self.old.blocks[index];
        for i in 0..N {
            scratch.old[i][HALO..HALO + BLOCK].copy_from_slice(&block.values[i]);
        }
        scratch.signals[HALO..HALO + BLOCK].copy_from_slice(&block.signals);
        self.gather_surroundings(index, scratch);
    }

    fn gather_surroundings(&self, index: usize, scratch: &mut Scratch<N>) {
        for place in self.surroundings(index) {
            let (state, signal) = self.old.extended(self.system, (index * BLOCK) as isize + place);
            let at = HALO.wrapping_add_signed(place);
            state.store(&mut scratch.old, at);
            scratch.signals[at] = signal;
        }
    }

    /// Each cell's traces and volume term. Returns the largest third difference on the way.
    #[inline(always)]
    fn reconstruct<L: Lanes>(&self, zero: L, scratch: &mut Scratch<N>, ratio: f64) -> f64 {
        let mut roughest = zero;
        // From the cell before the block to the one after it, in whole lanes.
        for group in 0..(BLOCK + 2).div_ceil(L::WIDTH) {
            let at = HALO - 1 + group * L::WIDTH;
            let cells = each!(i in 5 => Vector::load(zero, &scratch.old, at + i - 2));
            let polynomial = Polynomial::<L, N, ORDER, DR>::new(self.system, cells, ratio);
            let traces = [polynomial.traces(-0.5), polynomial.traces(0.5)];
            for node in 0..Polynomial::<L, N, ORDER, DR>::TIMES.len() {
                traces[0][node].store(&mut scratch.traces[node][0], at);
                traces[1][node].store(&mut scratch.traces[node][1], at);
            }
            polynomial.volume(self.system).store(&mut scratch.volume, at);
            if group < BLOCK / L::WIDTH {
                roughest = third_difference(cells, self.detection.scales).larger(roughest);
            }
        }
        // The lanes after the last cell reach beyond the surroundings, and would always look rough.
        let last = each!(i in 5 => Vector::load(0.0, &scratch.old, HALO + BLOCK + i - 3));
        third_difference(last, self.detection.scales).max(roughest.largest())
    }

    /// The flux through each edge. Meanwhile the blocks that are needed `next` are fetched, which
    /// hides the wait for memory on large meshes.
    #[inline(always)]
    fn exchange<L: Lanes>(&self, zero: L, scratch: &mut Scratch<N>, next: [&Block<N>; 2]) {
        for group in 0..(BLOCK + 1).div_ceil(L::WIDTH) {
            next[group % 2].prefetch(group / 2 * 2 * L::WIDTH % BLOCK);
            let at = HALO + group * L::WIDTH;
            let left = each!(node in 2 => Vector::load(zero, &scratch.traces[node][1], at - 1));
            let right = each!(node in 2 => Vector::load(zero, &scratch.traces[node][0], at));
            let signals = each!(i in 2 => zero.load(&scratch.signals, at + i - 1));
            let flux = Polynomial::<L, N, ORDER, DR>::edge_flux(self.system, left, right, signals);
            flux.outgoing.store(&mut scratch.outgoing, at);
            flux.incoming.store(&mut scratch.incoming, at);
        }
    }

    /// Makes the spare cells of a last block come out as copies of its last real cell.
    fn pad(&self, index: usize, scratch: &mut Scratch<N>) {
        let last = HALO + self.filled(index) - 1;
        let Scratch { old, volume, incoming, outgoing, .. } = scratch;
        for (window, shift) in [(old, 0), (volume, 0), (incoming, 0), (outgoing, 1)] {
            for column in window {
                let value = column[last + shift];
                column[last + shift + 1..HALO + BLOCK + shift].fill(value);
            }
        }
    }

    /// The candidate, its signals and their summary.
    #[inline(always)]
    fn advance<L: Lanes>(&self, zero: L, scratch: &Scratch<N>, ratio: f64, new: &mut Block<N>) {
        let (mut highest, mut lowest, mut shallowest) = (zero, zero, zero.constant(f64::INFINITY));
        for group in 0..BLOCK / L::WIDTH {
            let (cell, at) = (group * L::WIDTH, HALO + group * L::WIDTH);
            let balance = [
                Vector::load(zero, &scratch.incoming, at),
                Vector::load(zero, &scratch.outgoing, at + 1),
                Vector::load(zero, &scratch.volume, at),
            ];
            let state = update(Vector::load(zero, &scratch.old, at), balance, ratio);
            let signal = signal(self.system, state);
            state.store(&mut new.values, cell);
            signal.store(&mut new.signals, cell);
            (highest, lowest) = (highest.larger(signal), lowest.smaller(signal));
            if self.system.may_vanish() {
                shallowest = shallowest.smaller(state.0[0]);
            }
        }
        new.shallowest = -(-shallowest).largest();
        new.fastest = highest.larger(-lowest).largest();
        new.healthy = !lowest.any_less(zero);
        new.uniform =
            new.values.iter().all(|column| column.iter().all(|&value| value == column[0]));
    }
}
