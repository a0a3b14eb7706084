//! A validated case.

use super::expect::Expect;
use super::initial::Initial;
use crate::error::Error;
use crate::{Boundary, Settings};
use drmood_oracle::Model;
use std::path::PathBuf;
use std::time::Duration;

/// Makes a path refer to the built-in suite, as in `builtin:paper/modified-1`.
pub(crate) const BUILT_IN_PREFIX: &str = "builtin:";

/// The most cells in a mesh, and rows in a result file: some 6 GB for two layers.
pub(crate) const MOST_CELLS: usize = 50_000_000;

/// The default limit on cells times steps: about ten minutes of the fastest method.
pub(crate) const MOST_WORK: f64 = 1e11;

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub name: String,
    pub origin: Origin,
    pub model: Model,
    pub domain: [f64; 2],
    pub time: f64,
    pub initial: Initial,
    pub boundary: Boundary,
    /// From coarse to fine.
    pub cells: Vec<usize>,
    /// One for each method and order.
    pub settings: Vec<Settings>,
    /// Whether `cargo test` leaves it out unless asked.
    pub slow: bool,
    /// An outside solver, to be judged in place of ours.
    pub command: Option<Command>,
    pub expect: Expect,
    /// What had to be assumed in reading it.
    pub warnings: Vec<String>,
}

/// Where a case came from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    File(PathBuf),
    /// Its path in the suite that is built in.
    BuiltIn(&'static str),
}

impl std::fmt::Display for Origin {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(path) => {
                formatter.write_str(&crate::error::printable(&path.to_string_lossy()))
            }
            Self::BuiltIn(path) => write!(formatter, "{}{path}", BUILT_IN_PREFIX),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Command {
    /// The program and its arguments, with placeholders.
    pub words: Vec<String>,
    pub timeout: Duration,
    /// Where it runs; the current folder otherwise.
    pub folder: Option<PathBuf>,
}

impl Command {
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(300);
}

impl Case {
    /// The size of each variable, and the fastest speed, in the initial data.
    pub fn scales(&self) -> (crate::profile::Row, f64) {
        let (mut depths, mut fastest) = ([f64::MIN_POSITIVE; 2], f64::MIN_POSITIVE);
        for (_, state) in self.initial.samples(self.domain) {
            depths = [depths[0].max(state[0]), depths[1].max(state[2])];
            let speeds = self.model.characteristic_speeds(&state[..self.unknowns()]);
            fastest = speeds
                .iter()
                .flat_map(|speeds| speeds.iter())
                .fold(fastest, |most, speed| most.max(speed.abs()));
        }
        if !(depths[0] * fastest).is_normal() {
            // Dry land has no size of its own.
            (depths[0], fastest) = (1.0, 1.0);
        }
        ([depths[0], depths[0] * fastest, depths[1], depths[1] * fastest], fastest)
    }

    pub fn unknowns(&self) -> usize {
        self.model.variables().len()
    }

    /// Refuses a solve on `cells` cells that would take more than `limit` cell updates.
    pub fn check_work(&self, cells: usize, cfl: f64, limit: f64) -> Result<(), Error> {
        let steps =
            self.time * self.scales().1 * cells as f64 / (cfl * (self.domain[1] - self.domain[0]));
        // However small the mesh, a step costs as much as a few hundred cells.
        let work = steps * cells.max(500) as f64;
        if work <= limit {
            return Ok(());
        }
        Err(Error::Input(format!(
            "{cells} cells for about {steps:.1e} steps is {work:.1e} cell updates, above the work limit of {limit:e}; \
             shorten the time, use fewer cells, or raise --max-work"
        )))
    }
}
