//! The predictor on one block for a typed system: the passes of the [compiled kernels](crate::mood::kernels),
//! recorded once and then run as programs.

use super::stage::Stage;
use super::terms::Kernel;
use super::trace::{Outputs, Tape, Traced};
use crate::block_step::{BlockStep, Predictor};
use crate::grid::block::BLOCK;
use crate::grid::window::{HALO, WIDTH};
use crate::mood::detector::largest_third_difference;
use crate::mood::predictor::{Polynomial, edge_flux, update};
use crate::real::{Real, Vector};
use crate::scales::signal;
use crate::source::NoSource;
use std::array::from_fn;

/// What the memory holds. Each has one row for every unknown.
#[derive(Clone, Copy)]
enum Part {
    /// It is indexed like a window, as the old signals are. The others start with their first entry.
    Old,
    Volume,
    Outgoing,
    Incoming,
    New,
    /// For a node in time, and a side of the cell.
    Trace(usize, usize),
}

/// The single rows that come before the parts.
const RATIO: usize = 0;
const OLD_SIGNALS: usize = WIDTH;
const NEW_SIGNALS: usize = 2 * WIDTH;
/// The bytes of a cache line.
const LINE: usize = 64;

/// The memory for a system that uses so many unknowns. The others are zero, and have no rows.
#[derive(Clone, Copy)]
struct Layout {
    used: usize,
}

impl Layout {
    fn row(self, part: Part, unknown: usize) -> usize {
        let index = match part {
            Part::Old => 0,
            Part::Volume => 1,
            Part::Outgoing => 2,
            Part::Incoming => 3,
            Part::New => 4,
            Part::Trace(node, side) => 5 + 2 * node + side,
        };
        3 + index * self.used + unknown
    }

    fn read<const N: usize>(self, tape: &Tape, part: Part, at: usize) -> Vector<Traced<'_>, N> {
        let read = |i: usize| tape.read(self.row(part, i) * WIDTH + at);
        Vector(from_fn(|i| if i < self.used { read(i) } else { read(0).constant(0.0) }))
    }

    fn write<const N: usize>(
        self,
        part: Part,
        at: usize,
        state: Vector<Traced<'_>, N>,
    ) -> Outputs<'_> {
        (0..self.used).map(|i| (self.row(part, i) * WIDTH + at, state.0[i])).collect()
    }
}

fn record<const N: usize>(kernel: &Kernel<N>, predictor: Predictor) -> [Stage; 3] {
    let (layout, nodes) = (Layout { used: kernel.programs.used }, predictor.times().len());
    let rows = layout.row(Part::Trace(nodes, 0), 0);
    // The traces and the volume terms start a cell before the block.
    let reconstruct = Tape::record(rows, |tape| {
        let cells = from_fn(|i| layout.read::<N>(tape, Part::Old, HALO - 3 + i));
        let polynomial =
            Polynomial::<_, N>::new(kernel, predictor, cells, tape.read(RATIO), &mut NoSource);
        let mut outputs = layout.write(Part::Volume, 0, polynomial.volume(kernel));
        for (side, traces) in [-0.5, 0.5].map(|x| polynomial.traces(x)).into_iter().enumerate() {
            outputs.extend(
                (0..nodes).flat_map(|node| layout.write(Part::Trace(node, side), 0, traces[node])),
            );
        }
        outputs
    });
    let exchange = Tape::record(rows, |tape| {
        let traces = [0, 1].map(|cell| {
            [0, nodes - 1].map(|node| layout.read::<N>(tape, Part::Trace(node, 1 - cell), cell))
        });
        let flux = edge_flux(
            kernel,
            predictor,
            traces,
            [HALO - 1, HALO].map(|at| tape.read(OLD_SIGNALS + at)),
        );
        [
            layout.write(Part::Outgoing, 0, flux.outgoing),
            layout.write(Part::Incoming, 0, flux.incoming),
        ]
        .concat()
    });
    let advance = Tape::record(rows, |tape| {
        let balance = [(Part::Incoming, 0), (Part::Outgoing, 1), (Part::Volume, 1)];
        let balance = balance.map(|(part, at)| layout.read(tape, part, at));
        let new = update(layout.read::<N>(tape, Part::Old, HALO), balance, tape.read(RATIO));
        [layout.write(Part::New, 0, new), vec![(NEW_SIGNALS, signal(kernel, new))]].concat()
    });
    [reconstruct, exchange, advance]
}

/// Gives the largest third difference of the old cells.
pub(super) fn predict<const N: usize>(kernel: &Kernel<N>, step: BlockStep<N>) -> f64 {
    let BlockStep { predictor, ratio, weights, vectors, scratch, new, .. } = step;
    let (stages, layout) = (
        &kernel.sweeps[predictor.order - 1][usize::from(predictor.is_dr)],
        Layout { used: kernel.programs.used },
    );
    let stages = stages.get_or_init(|| record(kernel, predictor));
    let size = stages.iter().map(Stage::size).fold(0, usize::max);
    scratch.typed.resize(size + LINE, 0.0);
    let aligned = scratch.typed.as_ptr().align_offset(LINE).min(LINE);
    let memory = &mut scratch.typed[aligned..][..size];
    if memory[RATIO] != ratio {
        memory[RATIO..][..WIDTH].fill(ratio);
    }
    memory[OLD_SIGNALS..][..WIDTH].copy_from_slice(&scratch.signals);
    let old = scratch.old[..layout.used].as_flattened();
    memory[layout.row(Part::Old, 0) * WIDTH..][..old.len()].copy_from_slice(old);
    stages.iter().for_each(|stage| stage.run(&kernel.programs, memory, vectors));
    for i in 0..layout.used {
        new.values[i].copy_from_slice(&memory[layout.row(Part::New, i) * WIDTH..][..BLOCK]);
    }
    new.signals.copy_from_slice(&memory[NEW_SIGNALS..][..BLOCK]);
    largest_third_difference(&scratch.old, weights, vectors)
}
