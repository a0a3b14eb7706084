//! The buffers of a step, and what it remembers for the next.

use crate::scheme::State;
use crate::scheme::grid::field::Field;
use crate::scheme::mood::region::Region;
use crate::scheme::mood::sweep::Scratch;
use crate::scheme::reconstruction::substep::Patch;

/// Room for this many marked cells is set aside at the start, so that a step does not allocate.
const RESERVED_CELLS: usize = 4096;

/// What one step hands to the next, besides the cell averages.
pub(crate) struct Memory<const N: usize> {
    /// The cells that hold a shock. They stay marked, however smooth they look to the detector.
    pub fronts: Vec<usize>,
    /// For each open end, the state ahead of a shock that is leaving through it. A copy of the
    /// last cell would be a mixture of both sides, and reflect a false wave.
    pub ahead: [Option<State<N>>; 2],
}

impl<const N: usize> Memory<N> {
    pub fn new(cells: usize) -> Self {
        Self { fronts: Vec::with_capacity(cells.min(RESERVED_CELLS)), ahead: [None; 2] }
    }
}

/// The buffers that a step writes.
pub(crate) struct Workspace<const N: usize> {
    pub field: Field<N>,
    pub memory: Memory<N>,
    pub regions: Vec<Region>,
    pub patch: Patch<N>,
    pub scratches: Vec<Scratch<N>>,
}

impl<const N: usize> Workspace<N> {
    pub fn new(field: Field<N>, tasks: usize) -> Self {
        let reserved = field.cells.min(RESERVED_CELLS);
        Self {
            memory: Memory::new(field.cells),
            field,
            regions: Vec::with_capacity(reserved),
            patch: Patch::with_capacity(reserved),
            scratches: vec![Scratch::new(); tasks],
        }
    }
}
