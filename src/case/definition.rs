//! A validated case.

use super::ends::{Ends, Held};
use super::expect::Expect;
use super::given::Stated;
use super::initial::Initial;
use super::origin::Origin;
use crate::Settings;
use crate::error::Error;
use crate::profile::Row;
use crate::systems::{Condition, Instance};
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

    /// So many even parts of its time, and of each interval between the breaks of an end, as times in order.
    pub fn times_of_the_ends(&self, [whole, between]: [u32; 2]) -> Vec<f64> {
        let parts = |[from, to]: [f64; 2], count: u32| {
            (0..count).map(move |part| from + (to - from) * f64::from(part) / f64::from(count))
        };
        let mut times: Vec<_> = parts([0.0, self.time], whole).chain([self.time]).collect();
        for held in self.ends.0.iter().filter_map(|end| end.held()) {
            let breaks = [vec![0.0], held.breaks(self.time), vec![self.time]].concat();
            times.extend(breaks.windows(2).flat_map(|pair| parts([pair[0], pair[1]], between)));
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// The first and the last time, and those at which each value that an end holds is least and largest.
    fn telling_times(&self, held: &Held, inner: &Row) -> Vec<f64> {
        let mut telling = vec![0.0];
        if !held.is_constant() {
            let times = self.times_of_the_ends([32, 2]);
            let states: Vec<_> =
                times.iter().map(|&time| (time, held.state(time, inner))).collect();
            for i in (0..self.unknowns()).filter(|&i| held.holds(i)) {
                let by_value = |a: &&(f64, Row), b: &&(f64, Row)| a.1[i].total_cmp(&b.1[i]);
                let extremes = [states.iter().min_by(by_value), states.iter().max_by(by_value)];
                telling.extend(extremes.into_iter().flatten().map(|(time, _)| time));
            }
            telling.push(self.time);
        }
        telling
    }

    /// Its ends for the solver, which takes its scales from their values at the breaks.
    pub fn conditions(&self) -> [Condition; 2] {
        [0, 1].map(|side| {
            self.ends.0[side].condition(|held| {
                let telling = self.telling_times(held, &self.at_the_ends()[side]);
                let mut breaks = [held.breaks(self.time), telling].concat();
                breaks.sort_by(f64::total_cmp);
                breaks
            })
        })
    }

    /// The state beyond an end that holds values. Where one of its two is free, water is at least critical.
    pub fn beyond(&self, held: &Held, time: f64, inner: &Row) -> Row {
        let mut state = held.state(time, inner);
        if let Equations::ShallowWater { g } | Equations::ShallowWaterWithBed { g, .. } =
            self.model().equations()
        {
            match [0, 1].map(|i| held.holds(i)) {
                [false, _] => state[0] = state[0].max((state[1] * state[1] / g).cbrt()),
                [true, false] if state[0] == 0.0 => state[1] = 0.0,
                _ => {}
            }
        }
        state
    }

    /// Refuses a flux that jumps between two neighbours among these states.
    pub fn check_continuity(&self, states: impl Iterator<Item = State>) -> Result<(), Error> {
        let Equations::General(system) = self.model().equations() else { return Ok(()) };
        if system.typed().is_none_or(|typed| typed.terms.is_none()) {
            return Ok(());
        }
        let mut before: Option<State> = None;
        for state in states.filter(|state| self.model().state(state).is_ok()) {
            if let Some(before) = before.replace(state).filter(|before| *before != state) {
                self.model().check_continuity(&before, &state)?;
            }
        }
        Ok(())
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
            let times = self.telling_times(held, &inner).into_iter();
            // A depth that is held alone says nothing of the discharge.
            let is_depth = self.model().has_dry_states() && held.holds(0) && !held.holds(1);
            let inner = std::array::from_fn(|i| if is_depth && i == 1 { 0.0 } else { inner[i] });
            times.map(move |time| self.beyond(held, time, &inner))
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
