//! Someone else's solver, as a trial sees it.

use crate::Mesh;
use crate::case::Case;
use crate::error::Error;
use crate::input::{Hints, Reading};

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
