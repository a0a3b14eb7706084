//! A validated case.

use super::ends::Ends;
use super::expect::Expect;
use super::given::Stated;
use super::initial::Initial;
use super::origin::Origin;
use super::{Manufactured, Varying};
use crate::Settings;
use crate::error::Error;
use crate::input::{Hints, Wanted};
use crate::source::Sources;
use crate::systems::Instance;
use drmood_oracle::{Equations, Model, State};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The default limit on cells times steps: about ten minutes of the fastest method.
pub(crate) const MOST_WORK: f64 = 1e11;

/// A problem: a system, its domain, data and ends, and a final time.
///
/// A case gives its true solution and that of our solver, and it judges the results of any solver.
///
/// ```
/// use drmood::{Case, Cause, Method, Settings, Verdict};
///
/// let case = Case::builtin("paper/modified-1")?;
/// assert!(case.check(&[case.run(200)?, case.run(400)?])?.passed());
///
/// // An ordinary scheme converges to another shock.
/// let mood = |cells| case.run_with(cells, Settings::new(Method::Mood, 2));
/// let report = case.check(&[mood(200)?, mood(400)?, mood(800)?])?;
/// assert_eq!((report.verdict(), report.cause()), (Verdict::WrongLimit, Some(Cause::JumpConditions)));
/// # Ok::<(), drmood::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Case {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) system: Instance,
    /// The file of a typed system, if it has one of its own.
    pub(crate) system_file: Option<PathBuf>,
    pub(crate) domain: [f64; 2],
    pub(crate) time: f64,
    pub(crate) initial: Initial,
    pub(crate) sources: Option<Arc<Sources>>,
    /// If its flux or its product holds `x` or `t`. The system's model is then that of one point.
    pub(crate) varying: Option<Arc<Varying>>,
    pub(crate) manufactured: Option<Arc<Manufactured>>,
    /// States of the size that the source leads to.
    pub(crate) later_states: Arc<[State]>,
    /// The reference that it asks for.
    pub(crate) reference: Option<Stated>,
    /// Which solution is meant, from 0, where a solver may converge to any of several.
    pub(crate) choice: usize,
    pub(crate) ends: Ends,
    /// From coarse to fine.
    pub(crate) cells: Vec<usize>,
    /// One for each method and order.
    pub(crate) settings: Vec<Settings>,
    /// Whether `cargo test` leaves it out unless asked.
    pub(crate) slow: bool,
    /// An outside solver, to be judged in place of ours.
    pub(crate) command: Option<Command>,
    pub(crate) expect: Expect,
    /// What had to be assumed in reading it.
    pub(crate) warnings: Vec<String>,
    /// The most cells times steps in one solve.
    pub(crate) work_limit: f64,
    /// The YAML that it was read from.
    pub(crate) text: Arc<str>,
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

    /// Splits the line of `--solver` as a shell would. But a backslash that escapes nothing special stays, as in
    /// `C:\solvers\mine.exe`, and on Windows only a quote is special.
    pub fn of_line(line: &str) -> Result<Self, Error> {
        let special = if cfg!(windows) { "\"" } else { " \t\n\"'\\$`" };
        let (mut escaped, mut quote, mut chars) = (String::new(), None, line.chars().peekable());
        while let Some(c) = chars.next() {
            escaped.push(c);
            match (c, quote) {
                ('\\', None | Some('"')) => {
                    escaped.push(chars.next_if(|next| special.contains(*next)).unwrap_or('\\'))
                }
                ('"' | '\'', None) => quote = Some(c),
                _ if quote == Some(c) => quote = None,
                _ => {}
            }
        }
        let words = shlex::split(&escaped).filter(|words| !words.is_empty());
        let words =
            words.ok_or_else(|| Error::Input("--solver is empty, or has an open quote".into()))?;
        Ok(Self { words, timeout: Self::DEFAULT_TIMEOUT, folder: None })
    }
}

impl Case {
    /// The exact Riemann solver of its system.
    pub fn model(&self) -> &Model {
        &self.system.model
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.system.unknowns()
    }

    /// The cells of its finest mesh.
    pub(crate) fn finest(&self) -> usize {
        self.cells[self.cells.len() - 1]
    }

    /// What a result file must be a solution of, and how it is to be read.
    pub(crate) fn wanted(&self, hints: &Hints) -> Wanted {
        let ((scales, fastest), initial) = (self.scales(), self.initial.clone());
        Wanted {
            scales,
            time: self.time,
            hints: hints.clone(),
            initial: Some(Arc::new(move |x| initial.at(x))),
            fastest,
            has_dry_land: self.model().has_dry_states()
                && self.states().iter().any(|state| state[0] == 0.0),
            ..Wanted::new(&self.system, self.domain)
        }
    }

    /// The files that it was read from.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> + use<> {
        let table =
            if let Some(Stated::File(table)) = &self.reference { table.file.clone() } else { None };
        self.origin
            .file()
            .into_iter()
            .chain(self.system_file.clone())
            .chain(self.initial.file())
            .chain(table)
    }

    /// Refuses a flux that jumps between two neighbours among these states.
    pub(crate) fn check_continuity(
        &self,
        states: impl Iterator<Item = State>,
    ) -> Result<(), Error> {
        let Equations::General(system) = self.model().equations() else { return Ok(()) };
        if system.typed().is_none_or(|typed| typed.terms.is_none()) || self.varying.is_some() {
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

    /// Whether a viscosity decides the states of its shocks.
    pub(crate) fn has_viscous_shocks(&self) -> bool {
        self.system.viscosity.is_some() && self.system.has_free_shocks()
    }

    /// Refuses a viscosity that is none at some states of the data.
    pub(super) fn check_viscosity(&self) -> Result<(), Error> {
        let states = if self.system.viscosity.is_some() { self.states() } else { Vec::new() };
        let spread = states.iter().step_by(states.len().div_ceil(64).max(1));
        let mut valid = spread.filter(|state| self.model().characteristic_speeds(state).is_ok());
        Ok(valid.try_for_each(|state| self.model().check_viscosity(state))?)
    }

    /// States that stand for the initial data, for what the ends hold, and for what the source adds.
    pub(crate) fn states(&self) -> Vec<State> {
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
            let inner =
                State::from_fn(inner.len(), |i| if is_depth && i == 1 { 0.0 } else { inner[i] });
            times.map(move |time| self.beyond(held, time, &inner))
        });
        let held = held.filter(|state| self.model().state(state).is_ok());
        samples.chain(held).chain(self.later_states.iter().copied()).collect()
    }

    /// The size of each variable, and the fastest speed, in the initial data.
    pub(crate) fn scales(&self) -> (State, f64) {
        let (sizes, speed) = self.model().sizes(&self.states());
        (sizes, self.varying.as_ref().map_or(speed, |own| own.system.model.sizes(&own.states).1))
    }

    /// Refuses a solve on `cells` cells that would take more than `limit` cell updates.
    pub(crate) fn check_work(&self, cells: usize, cfl: f64, limit: f64) -> Result<(), Error> {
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
