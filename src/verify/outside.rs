//! Someone else's solver, as a trial sees it.

use crate::Mesh;
use crate::case::{Case, Checks, Origin};
use crate::error::Error;
use crate::input::{Hints, Reading};

/// The case's meshes. A built-in case of one or two has chosen them for our methods, and gets three.
pub(crate) fn meshes_for_a_solver(case: &Case) -> Vec<usize> {
    let finest = case.finest();
    match case.origin {
        Origin::BuiltIn(_) if case.cells.len() < 3 => {
            [16, 4, 1].map(|ratio| finest.div_ceil(ratio) * 800_usize.div_ceil(finest)).into()
        }
        _ => case.cells.clone(),
    }
}

/// What is asked of it. Of the built-in cases, whose bounds are for our methods, that is the right limit alone.
pub(crate) fn checks_for_a_solver(case: &Case) -> Checks {
    let own = match case.origin {
        Origin::BuiltIn(_) => Checks::default(),
        Origin::File(_) => case.expect.checks.clone(),
    };
    Checks { converges: own.converges.or(Some(true)), ..own }
}

pub(crate) trait Outside: Send + Sync {
    fn name(&self) -> String;

    /// Its result on one mesh. If it fails, it leaves the last lines that it wrote in `printed`.
    fn solve(&self, case: &Case, mesh: Mesh, printed: &mut Vec<String>) -> Result<Reading, Error>;

    /// How its files are to be read.
    fn hints(&self) -> Hints {
        Hints::default()
    }

    /// The flags of `drmood verify` that repeat a trial, if the command line can.
    fn flags(&self) -> Option<Vec<String>> {
        None
    }
}
