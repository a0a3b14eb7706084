//! Runs a [`Program`] as fast as the processor allows: as machine code where we can write that, and
//! otherwise through an interpreter. Both give the same bits.

mod columns;
#[cfg(target_arch = "x86_64")]
mod encoding;
#[cfg(target_arch = "x86_64")]
mod native;
#[cfg(target_arch = "x86_64")]
mod registers;
#[cfg(test)]
mod tests;

use columns::CELLS;
use drmood_oracle::formula::Program;
#[cfg(target_arch = "x86_64")]
use native::Native;
use std::sync::OnceLock;

/// No machine code is written for other processors.
#[cfg(not(target_arch = "x86_64"))]
enum Native {}

#[cfg(not(target_arch = "x86_64"))]
impl Native {
    fn for_scalars(_: &Program) -> Option<Self> {
        None
    }

    fn for_columns(_: &Program, _: &[usize], _: usize) -> Option<Self> {
        None
    }

    fn run(&self, _: &[f64], _: &mut [f64]) {}

    fn run_in_place(&self, _: &mut [f64]) {}
}

/// A program that runs on one set of numbers at a time.
pub(crate) struct Routine {
    program: Program,
    native: OnceLock<Option<Native>>,
}

impl From<Program> for Routine {
    fn from(program: Program) -> Self {
        Self { program, native: OnceLock::new() }
    }
}

impl std::ops::Deref for Routine {
    type Target = Program;

    fn deref(&self) -> &Program {
        &self.program
    }
}

impl Routine {
    /// There must be room for all the outputs.
    #[inline]
    pub fn call(&self, inputs: &[f64], outputs: &mut [f64]) {
        match self.native.get_or_init(|| Native::for_scalars(&self.program)) {
            Some(native) => native.run(inputs, outputs),
            None => self.program.run(inputs, outputs),
        }
    }
}

/// A program that runs on [`CELLS`] sets of numbers, which lie in one array.
pub(super) struct Pass {
    program: Program,
    /// Where the numbers of each input start, and then those of each output.
    places: Vec<usize>,
    native: Option<Native>,
}

impl Pass {
    /// Inputs may overlap, as a cell and its neighbour do. Outputs may not overlap anything.
    pub fn new(program: Program, places: Vec<usize>) -> Self {
        Self { native: Native::for_columns(&program, &places, CELLS), program, places }
    }

    /// The numbers at the end of its memory that it may need for itself.
    pub fn room(&self) -> usize {
        columns::room(&self.program)
    }

    pub fn run(&self, memory: &mut [f64], vectors: bool) {
        match &self.native {
            Some(native) if vectors => native.run_in_place(memory),
            _ => columns::run(&self.program, &self.places, memory, vectors),
        }
    }
}
