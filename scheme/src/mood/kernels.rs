//! The predictor on one block, compiled for a system in Rust. Each of its three passes runs in vector lanes.

use super::detector::third_difference;
use super::predictor::{Polynomial, edge_flux, rusanov_flux, update};
use crate::block_step::{BlockStep, Predictor};
use crate::grid::block::{BLOCK, Block};
use crate::grid::window::{HALO, Window};
use crate::real::{Lanes, Several, Vector, each, in_lanes};
use crate::scales::signal;
use crate::source::friction::Drag;
use crate::source::{Friction, NoSource};
use crate::system::System;

/// Gives the largest third difference of the old cells.
pub(crate) fn predict<S: System<N>, const N: usize>(system: &S, mut step: BlockStep<N>) -> f64 {
    let step = &mut step;
    match step.predictor {
        Predictor { order: 1, .. } => reconstruct::<S, N, 1, false, false>(system, step),
        Predictor { order: 2, is_dr: false, .. } => {
            reconstruct::<S, N, 2, false, false>(system, step)
        }
        Predictor { order: 2, is_dr: true, .. } => {
            reconstruct::<S, N, 2, true, false>(system, step)
        }
        _ => reconstruct::<S, N, 3, false, true>(system, step),
    }
    match step.predictor {
        Predictor { is_dr: true, .. } => exchange::<S, N, 2, true>(system, step),
        Predictor { order: 3, .. } => exchange::<S, N, 3, false>(system, step),
        _ => exchange::<S, N, 2, false>(system, step),
    }
    advance(system, step)
}

in_lanes! {
    /// Each cell's traces and volume term. `THIRD` says whether `ORDER` is 3, as a [`Polynomial`] needs it.
    fn reconstruct[S: System<N>, const N: usize, const ORDER: usize, const DR: bool, const THIRD: bool][S, N, ORDER, DR, THIRD](
        zero if step.vectors, system: &S, step: &mut BlockStep<N>
    ) -> () {
        let predictor = Predictor { order: ORDER, is_dr: DR, ..step.predictor };
        match step.friction {
            friction @ Some(_) if S::IS_WATER => reconstruct_with::<L, S, N, THIRD, true>(zero, system, predictor, friction, step),
            _ => reconstruct_with::<L, S, N, THIRD, false>(zero, system, predictor, None, step),
        }
    }
}

/// Only water has a second copy of this loop, with `FRICTION`.
#[inline(always)]
fn reconstruct_with<
    L: Lanes,
    S: System<N>,
    const N: usize,
    const THIRD: bool,
    const FRICTION: bool,
>(
    zero: L,
    system: &S,
    predictor: Predictor,
    friction: Option<Friction>,
    step: &mut BlockStep<N>,
) {
    let (scratch, ratio) = (&mut *step.scratch, zero.constant(step.ratio));
    // From the cell before the block to the one after it, in whole lanes.
    let groups = (BLOCK + 2).div_ceil(L::WIDTH);
    if FRICTION && let Some(friction) = friction {
        // The cube root is a long chain, so several run side by side.
        let (wide, width) = (Several::of(zero), Several::<L>::WIDTH);
        for first in (0..groups * L::WIDTH).step_by(width) {
            let at = HALO + first.min(groups * L::WIDTH - width);
            let cells = each!(i in 5 => Vector::load(wide, &scratch.old, at + i - 3));
            let [resistance, inverse] =
                friction.halfway(system, predictor, cells, Several::of(ratio));
            resistance.store(&mut scratch.drag[0], at);
            if predictor.order == 3 {
                inverse.store(&mut scratch.drag[1], at);
            }
        }
    }
    for group in 0..groups {
        let at = HALO + group * L::WIDTH;
        let cells = each!(i in 5 => Vector::load(zero, &scratch.old, at + i - 3));
        let polynomial: Polynomial<L, N, THIRD> = match friction {
            Some(friction) if FRICTION => {
                let middle = Vector::load(zero, &scratch.drag, at).0;
                let mut drag = Drag::new(friction, predictor.order, middle);
                let polynomial = Polynomial::new(system, predictor, cells, ratio, &mut drag);
                if predictor.order == 3 {
                    Vector(drag.summary(&polynomial)).store(&mut scratch.drag, at);
                }
                polynomial
            }
            _ => Polynomial::new(system, predictor, cells, ratio, &mut NoSource),
        };
        let traces = [polynomial.traces(-0.5), polynomial.traces(0.5)];
        for node in 0..predictor.times().len() {
            traces[0][node].store(&mut scratch.traces[node][0], at);
            traces[1][node].store(&mut scratch.traces[node][1], at);
        }
        polynomial.volume(system).store(&mut scratch.volume, at);
    }
}

in_lanes! {
    /// The flux through each edge. Meanwhile the blocks that are needed next are fetched, which hides
    /// the wait for memory on large meshes.
    fn exchange[S: System<N>, const N: usize, const ORDER: usize, const DR: bool][S, N, ORDER, DR](
        zero if step.vectors, system: &S, step: &mut BlockStep<N>
    ) -> () {
        let (predictor, scratch) = (Predictor { order: ORDER, is_dr: DR, ..step.predictor }, &mut *step.scratch);
        let next = [step.next, &*step.new];
        for group in 0..(BLOCK + 1).div_ceil(L::WIDTH) {
            next[group % 2].prefetch(group / 2 * 2 * L::WIDTH % BLOCK);
            let at = HALO + group * L::WIDTH;
            let left = each!(node in 2 => Vector::load(zero, &scratch.traces[node][1], at));
            let right = each!(node in 2 => Vector::load(zero, &scratch.traces[node][0], at + 1));
            let signals = each!(i in 2 => zero.load(&scratch.signals, at + i - 1));
            let flux = match DR {
                true => edge_flux(system, predictor, [left, right], signals),
                false => rusanov_flux(system, predictor, [left, right], signals),
            };
            flux.outgoing.store(&mut scratch.outgoing, at);
            flux.incoming.store(&mut scratch.incoming, at);
        }
    }
}

in_lanes! {
    /// The candidate and its signals. The largest third difference is found while they wait for their square roots.
    fn advance[S: System<N>, const N: usize][S, N](
        zero if step.vectors, system: &S, step: &mut BlockStep<N>
    ) -> f64 {
        match step.friction {
            friction @ Some(_) if S::IS_WATER => advance_with(zero, system, friction, step),
            _ => advance_with(zero, system, None, step),
        }
    }
}

#[inline(always)]
fn advance_with<L: Lanes, S: System<N>, const N: usize>(
    zero: L,
    system: &S,
    friction: Option<Friction>,
    step: &mut BlockStep<N>,
) -> f64 {
    let (mut roughest, weights) = (zero, *step.weights);
    let (scratch, new, ratio) = (&*step.scratch, &mut *step.new, zero.constant(step.ratio));
    if let Some(friction) = friction {
        // The rows that it changes are written in full, so there is nothing to clear.
        new.gains.get_or_insert_with(|| Box::new([[0.0; BLOCK]; N]));
        new.has_gains = std::array::from_fn(|i| i == 1 || (i == 0 && friction.rain > 0.0));
    }
    let Block { values, signals, gains, .. } = new;
    let (mut gains, order) = (gains.as_deref_mut(), step.predictor.order);
    for group in 0..BLOCK / L::WIDTH {
        let (cell, at) = (group * L::WIDTH, HALO + group * L::WIDTH);
        let balance = [
            Vector::load(zero, &scratch.incoming, at),
            Vector::load(zero, &scratch.outgoing, at + 1),
            Vector::load(zero, &scratch.volume, at + 1),
        ];
        let old = Vector::load(zero, &scratch.old, at);
        let mut state = update(old, balance, ratio);
        if let (Some(friction), Some(gains)) = (friction, &mut gains) {
            let (moved, summary) = (state, Vector::load(zero, &scratch.drag, at + 1).0);
            state = friction.finish(summary, order, [old, moved]);
            if friction.rain > 0.0 {
                (state.0[0] - moved.0[0]).store(&mut gains[0], cell);
            }
            (state.0[1] - moved.0[1]).store(&mut gains[1], cell);
        }
        state.store(values, cell);
        if friction.is_none() {
            roughest =
                finish(system, state, (&scratch.old, &weights), signals, cell).larger(roughest);
        }
    }
    // With friction, one loop would be a longer chain than the processor can overlap.
    for cell in (0..BLOCK).step_by(L::WIDTH).filter(|_| friction.is_some()) {
        let state = Vector::load(zero, values, cell);
        roughest = finish(system, state, (&scratch.old, &weights), signals, cell).larger(roughest);
    }
    roughest.largest()
}

/// Stores the signal of a candidate, and gives the third difference of the old cells there.
#[inline(always)]
fn finish<L: Lanes, S: System<N>, const N: usize>(
    system: &S,
    state: Vector<L, N>,
    (old, weights): (&Window<N>, &[f64; N]),
    signals: &mut [f64; BLOCK],
    cell: usize,
) -> L {
    signal(system, state).store(signals, cell);
    third_difference(each!(i in 5 => Vector::load(state.0[0], old, HALO + cell + i - 2)), weights)
}
