//! What a case tells a solver, and the solutions that it gives.

use super::Profile;
use crate::case::{self, BUILT_IN_PREFIX, Case, Initial, Origin};
use crate::error::Error;
use crate::profile::{Grid, MOST_CELLS, Profile as Cells};
use crate::reference::{Reference, Sampling};
use crate::simulation::{Frames, Solved, initial_profile, solve_watched};
use crate::source::Kind;
use crate::text::names::Named;
use crate::{Boundary, Language, Mesh, Method, Settings, verify};
use drmood_oracle::State;
use drmood_scheme::internal::{highest_order, validate};
use std::path::Path;

impl Case {
    /// A case of the built-in suite, by a name that `drmood list` gives.
    pub fn builtin(name: &str) -> Result<Self, Error> {
        Self::load(format!("{BUILT_IN_PREFIX}{}", name.trim_start_matches(BUILT_IN_PREFIX)))
    }

    /// The case in a file. A path such as `builtin:toro/test-1` names a built-in one.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        case::load_one(path.as_ref())
    }

    /// The cases in a folder, or in a part of the built-in suite such as `builtin:toro`.
    pub fn load_all(path: impl AsRef<Path>) -> Result<Vec<Self>, Error> {
        case::load_all(path.as_ref()).into_iter().collect()
    }

    /// The case of this YAML or JSON. The files that it names are looked for from the current folder.
    pub fn from_yaml(text: &str) -> Result<Self, Error> {
        case::parse(text.into(), Origin::File("case".into()))
    }

    /// The same case until another final time.
    pub fn with_time(self, time: f64) -> Result<Self, Error> {
        match time > 1e-100 && time < 1e100 {
            true => Ok(Self { time, ..self }),
            false => Err(Error::Input(format!("the time must be positive, not {time}"))),
        }
    }

    /// The same case with another limit on the cells times the steps of one solve. The default is 1e11.
    pub fn with_work_limit(self, work_limit: f64) -> Self {
        Self { work_limit, ..self }
    }

    /// Its name in reports.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its system.
    pub fn system(&self) -> &str {
        self.system.entry.name
    }

    /// The names of the unknowns, in the order of every state.
    pub fn variables(&self) -> &[&str] {
        self.model().variables()
    }

    /// The system's parameters by name.
    pub fn parameters(&self) -> &[(&str, f64)] {
        &self.system.parameters
    }

    /// The name of its path, unless the system is conservative or has a viscosity.
    pub fn path(&self) -> Option<&str> {
        self.system.path_name()
    }

    /// The rows of the viscosity that defines its shocks, if one does. Each entry is a formula of the state.
    pub fn viscosity(&self) -> Option<Vec<Vec<String>>> {
        self.system.viscosity.as_ref().map(|own| own.rows(self.unknowns()))
    }

    /// Where the domain starts and ends.
    pub fn domain(&self) -> [f64; 2] {
        self.domain
    }

    /// The final time.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The cells of each mesh that a solver should be tried on, from coarse to fine.
    pub fn meshes(&self) -> Vec<usize> {
        verify::meshes_for_a_solver(self)
    }

    /// What happens at the left end and at the right. It is `None` for one that [holds values](Self::held).
    pub fn ends(&self) -> [Option<Boundary>; 2] {
        self.ends.0.each_ref().map(|end| end.boundary())
    }

    /// The value of each variable that end 0 or 1 holds at a time, beside the state of its `last` cell.
    pub fn held(&self, side: usize, time: f64, last: &[f64]) -> Result<Vec<Option<f64>>, Error> {
        if side > 1 || last.len() != self.unknowns() {
            let names = self.variables().join(", ");
            return Err(Error::Input(format!(
                "expected end 0 or 1 and a state [{names}], not end {side} and {last:?}"
            )));
        }
        let held = self.ends.0[side].held();
        let state = held.map(|held| (held, held.state(time, &State::of(last))));
        let value = |i: usize| {
            state
                .filter(|(held, _)| held.holds(i) && i < self.system.moving)
                .map(|(_, state)| state[i])
        };
        Ok((0..self.unknowns()).map(value).collect())
    }

    /// Whether its equations have a right side: a source, friction or rain.
    pub fn has_source(&self) -> bool {
        self.sources.is_some()
    }

    /// The right side of each equation at a state, a place and a time: all its sources, its friction and its rain.
    pub fn source(&self, state: &[f64], x: f64, t: f64) -> Result<Vec<f64>, Error> {
        if state.len() != self.unknowns() {
            return Err(Error::Input(format!(
                "expected a state [{}], not {state:?}",
                self.variables().join(", ")
            )));
        }
        Ok(self.sources.as_ref().map_or(vec![0.0; state.len()], |own| own.at(state, x, t).to_vec()))
    }

    /// The name of its law of friction, such as `manning`, and the coefficient as the case gives it.
    pub fn friction(&self) -> Option<(&str, &str)> {
        self.sources.iter().flat_map(|own| &own.terms).find_map(|term| match &term.kind {
            Kind::Friction(own) => Some((own.law.name(), own.coefficient.as_str())),
            _ => None,
        })
    }

    /// The rate of its rain, as the case gives it.
    pub fn rain(&self) -> Option<&str> {
        self.sources.iter().flat_map(|own| &own.terms).find_map(|term| match &term.kind {
            Kind::Rain(rate) => Some(rate.as_str()),
            _ => None,
        })
    }

    /// A module with the functions `source`, `solution` and `initial` of a case that has `source: manufactured`.
    /// That source comes on top of any other that the system or the case has, such as friction.
    pub fn forcing(&self, language: Language) -> Result<String, Error> {
        let made = self.manufactured.as_ref().ok_or_else(|| {
            Error::Input(
                "the case has no `source: manufactured`; `drmood new --manufactured` writes one"
                    .into(),
            )
            .within(&self.origin)
        })?;
        Ok(crate::report::forcing::module(language, &self.name, self.variables(), made))
    }

    /// What had to be assumed in reading it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// So many equal cells over the domain.
    pub fn mesh(&self, cells: usize) -> Result<Mesh, Error> {
        match (1..=MOST_CELLS).contains(&cells) {
            true => Ok(Mesh::new(self.domain, cells)?),
            false => Err(Error::Input(format!(
                "the cells must be from 1 to the limit of {MOST_CELLS}, not {cells}"
            ))),
        }
    }

    /// The cell averages at time 0.
    pub fn initial(&self, cells: usize) -> Result<Profile, Error> {
        Ok(Profile::computed(self, initial_profile(self, self.mesh(cells)?), Vec::new()))
    }

    /// The cell averages of the true solution at the final time. Where the oracle cannot give it, it is
    /// computed; if that takes our own solver, the profile's [warnings](Profile::warnings) say so.
    pub fn exact(&self, cells: usize) -> Result<Profile, Error> {
        let grid = Grid::Uniform(self.mesh(cells)?);
        self.truth(cells, |reference| Ok(reference.profile(self, grid, Sampling::Averages)))
    }

    /// The values of the true solution at some places, in any order. One that must be computed is made
    /// fit for results on so many `cells`.
    pub fn exact_at(&self, places: &[f64], cells: usize) -> Result<Profile, Error> {
        self.truth(self.mesh(cells)?.cells(), |reference| reference.at_places(self, places.into()))
    }

    fn truth(
        &self,
        cells: usize,
        read: impl FnOnce(&Reference) -> Result<Cells, Error>,
    ) -> Result<Profile, Error> {
        let reference = Reference::new(self, cells).map_err(|error| error.within(&self.origin))?;
        let own = (!reference.is_independent())
            .then(|| format!("the reference is {}", reference.describe()));
        let warnings = self.doubts().into_iter().chain(own).chain(reference.warning()).collect();
        Ok(Profile::computed(self, read(&reference)?, warnings))
    }

    /// What may make the true solution differ from a right solver's.
    pub(crate) fn doubts(&self) -> Vec<String> {
        let ambiguity = match &self.initial {
            Initial::Jumps { states, .. } if self.varying.is_none() => {
                Reference::ambiguity(&self.system, states)
            }
            _ => None,
        };
        ambiguity
            .into_iter()
            .chain(self.stray_contact(&[]))
            .map(|doubt| format!("{}: {doubt}", self.origin))
            .collect()
    }

    /// The case's settings for our solver. The `method` is its first by default, and the order is the
    /// highest that the case lists and the method has.
    pub fn settings(&self, method: Option<Method>) -> Settings {
        let mut settings = self.settings[0];
        let highest = self.settings.iter().map(|own| own.order).fold(0, usize::max);
        settings.method = method.unwrap_or(settings.method);
        settings.order = highest.min(highest_order(settings.method));
        settings
    }

    /// The cell averages from our solver at the final time, by the case's first method and order.
    pub fn run(&self, cells: usize) -> Result<Profile, Error> {
        self.run_with(cells, self.settings[0])
    }

    /// The same with other settings.
    pub fn run_with(&self, cells: usize, settings: Settings) -> Result<Profile, Error> {
        let (cells, solved) =
            self.run_watched(cells, settings, (&[], &mut |_, _| Ok(())), &|_| ())?;
        Ok(Profile::computed(self, cells, solved.warnings(self)))
    }

    /// The same with frames on the way. `progress` gets the share of the time that is done.
    pub(crate) fn run_watched(
        &self,
        cells: usize,
        settings: Settings,
        frames: Frames,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<(Cells, Solved), Error> {
        validate(&settings)?;
        self.check_work(self.mesh(cells)?.cells(), settings.cfl, self.work_limit)
            .and_then(|()| self.foresee_stops(settings.dry_land))
            .and_then(|()| solve_watched(self, settings, cells, frames, progress))
            .map_err(|error| error.within(&self.origin))
    }
}
