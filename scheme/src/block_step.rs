//! What the predictor is asked to do for one block of cells.

use crate::grid::block::Block;
use crate::grid::window::{WIDTH, Window};
use crate::source::Friction;

/// The distance of the two Gauss points from the middle of a unit interval, `1 / (2√3)`.
pub(crate) const GAUSS: f64 = 0.288_675_134_594_812_9;
pub(crate) const TWO_NODES: [f64; 2] = [0.5 - GAUSS, 0.5 + GAUSS];

/// The scheme that a sweep runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Predictor {
    pub order: usize,
    /// DR has minmod slopes and Roe's fluctuations. The MOOD methods have centred slopes and Rusanov's.
    pub is_dr: bool,
    /// Whether the equations have a source.
    pub is_driven: bool,
}

impl Predictor {
    /// The nodes of its quadrature in time, as shares of the step. They have equal weights.
    #[inline(always)]
    pub fn times(self) -> &'static [f64] {
        if self.order == 3 { &TWO_NODES } else { &[0.5] }
    }
}

/// One thread's working arrays, indexed like a window. An edge has the index of the cell after it.
///
/// The traces, the volume term and the drag of a cell lie one place further on. They start with the cell before
/// the block, and this keeps their stores aligned.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Scratch<const N: usize> {
    pub old: Window<N>,
    pub signals: [f64; WIDTH],
    /// For each node in time, the traces on the left edges and on the right edges.
    pub traces: [[Window<N>; 2]; 2],
    pub volume: Window<N>,
    pub outgoing: Window<N>,
    pub incoming: Window<N>,
    /// What [friction](crate::source::friction::Drag::summary) needs at the end of the step.
    pub drag: [[f64; WIDTH]; 2],
    /// What the programs of a typed system work in, in place of the five above.
    pub typed: Vec<f64>,
}

impl<const N: usize> Scratch<N> {
    pub fn new() -> Self {
        // Hidden from the compiler, the rows are copied, and not stored by thousands of instructions.
        let window = [std::hint::black_box([1.0; WIDTH]); N];
        Self {
            old: window,
            signals: [1.0; WIDTH],
            traces: [[window; 2]; 2],
            volume: window,
            outgoing: window,
            incoming: window,
            drag: [window[0]; 2],
            typed: Vec::new(),
        }
    }
}

/// A step of the predictor on one block, whose old cells and signals are in the scratch.
pub struct BlockStep<'a, const N: usize> {
    pub(crate) predictor: Predictor,
    /// `Δt / Δx`.
    pub(crate) ratio: f64,
    /// With the step as the unit of time.
    pub(crate) friction: Option<Friction>,
    /// One over each unknown's scale.
    pub(crate) weights: &'a [f64; N],
    pub(crate) vectors: bool,
    pub(crate) scratch: &'a mut Scratch<N>,
    pub(crate) new: &'a mut Block<N>,
    /// The old block that the sweep takes next.
    pub(crate) next: &'a Block<N>,
}
