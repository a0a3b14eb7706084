//! A validated case.

use super::ends::Ends;
use super::expect::Expect;
use super::given::Stated;
use super::initial::Initial;
use super::origin::Origin;
use crate::Settings;
use crate::error::Error;
use crate::profile::Row;
use crate::systems::Instance;
use drmood_oracle::{Equations, Model, State};
use std::path::PathBuf;
use std::time::Duration;

/// The most cells in a mesh, and rows in a result file: some 6 GB for two layers.
pub(crate) const MOST_CELLS: usize = 50_000_000;

/// The default limit on cells times steps: about ten minutes of the fastest method.
pub(crate) const MOST_WORK: f64 = 1e11;

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub name: String,
    pub origin: Origin,
    pub system: Instance,
    /// The file of a typed system, if it has one of its own.
    pub system_file: Option<PathBuf>,
    pub domain: [f64; 2],
    pub time: f64,
    pub initial: Initial,
    /// The reference that it asks for.
    pub reference: Option<Stated>,
    /// Which solution is meant, from 0, where water over a bed has several.
    pub choice: usize,
    pub ends: Ends,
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
    pub fn model(&self) -> &Model {
        &self.system.model
    }

    pub fn unknowns(&self) -> usize {
        self.model().variables().len()
    }

    /// The cells of its finest mesh.
    pub fn finest(&self) -> usize {
        self.cells[self.cells.len() - 1]
    }

    /// The state that a row holds, which need not be valid.
    pub fn state(&self, row: &Row) -> State {
        State::new(&row[..self.unknowns()]).expect("a system has one to eight unknowns")
    }

    /// The files that it was read from.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        let table =
            if let Some(Stated::File(table)) = &self.reference { table.file.clone() } else { None };
        self.origin
            .file()
            .into_iter()
            .chain(self.system_file.clone())
            .chain(self.initial.file())
            .chain(table)
    }

    /// The initial state at each end.
    pub fn at_the_ends(&self) -> [Row; 2] {
        self.domain.map(|x| self.initial.at(x))
    }

    /// States that stand for the initial data, and for what the ends hold.
    pub fn states(&self) -> Vec<State> {
        let samples = self.initial.samples(self.domain).into_iter().map(|(_, state)| state);
        let held = self
            .ends
            .0
            .iter()
            .zip(self.at_the_ends())
            .filter_map(|(end, inner)| Some((end.held()?, inner)));
        let held = held.flat_map(|(held, inner)| {
            [0.0, 0.3, 0.7, 1.0].map(|share| {
                let mut state = held.state(share * self.time, &inner);
                if let Equations::ShallowWater { g } | Equations::ShallowWaterWithBed { g, .. } =
                    self.model().equations()
                {
                    // Where one of the two is free, the water is at least critical.
                    match [0, 1].map(|i| held.holds(i)) {
                        [false, _] => state[0] = state[0].max((state[1] * state[1] / g).cbrt()),
                        [true, false] => state[1] = 0.0,
                        _ => {}
                    }
                }
                state
            })
        });
        let valid = held.filter(|state| self.model().state(&state[..self.unknowns()]).is_ok());
        samples.chain(valid).filter_map(|state| State::new(&state[..self.unknowns()])).collect()
    }

    /// The size of each variable, and the fastest speed, in the initial data.
    pub fn scales(&self) -> (Row, f64) {
        let (sizes, fastest) = self.model().sizes(&self.states());
        (std::array::from_fn(|i| sizes.get(i).copied().unwrap_or(1.0)), fastest)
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
