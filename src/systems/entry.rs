//! A system as the catalogue lists it, and with its parameters and path chosen.

use super::quantities::{Quantities, Quantity};
use super::viscosity::{Viscosity, blamed};
use super::written::{Symbols, Written};
use crate::SolveError;
use crate::System;
use crate::error::{Error, quoted};
use crate::quadrature::{Point, exact_mean};
use crate::text::names::{choose, position};
use drmood_oracle::formula::{Graph, Mistake};
use drmood_oracle::{Equations, Model, State, Wave};
use drmood_scheme::internal::padded;
use drmood_scheme::internal::{Numerics, Run, Start, numerics_of};
use std::ops::Range;
use std::sync::Arc;

/// Makes a system from the values of its parameters and the index of its path.
type Build = dyn Fn(&[f64], usize) -> Result<Arc<Parts>, Error> + Send + Sync;

/// The state behind a wall.
type Mirror = dyn Fn(&State) -> State + Send + Sync;

/// The solver's formulas, for data that have these states.
type NumericsFor = dyn Fn(&[State]) -> Arc<dyn Numerics> + Send + Sync;

/// The same parts, with their identities tested around these states too.
type Examine = dyn Fn(&[State]) -> Result<Parts, Error> + Send + Sync;

/// A kind of wave, in words and as a test.
type WaveTest = (&'static str, fn(&Wave) -> bool);

pub(crate) struct Entry {
    pub name: &'static str,
    pub description: String,
    /// With their defaults.
    pub parameters: Vec<(&'static str, f64)>,
    /// The default first. A conservative system has none.
    pub paths: Vec<&'static str>,
    /// The viscosity that a typed system has in place of a path.
    pub viscosity: Option<Viscosity>,
    /// A hyperbolic state, from which a template starts, and the parameters that the template changes.
    pub example: Option<Vec<f64>>,
    pub example_parameters: Vec<(&'static str, f64)>,
    /// A hyperbolic state from three numbers in `[0, 1]`. Without it, waves lead from the example to one.
    pub random_state: Option<fn([f64; 3]) -> Vec<f64>>,
    /// The waves beside which a Riemann problem is known to have several solutions at times.
    pub ambiguous_beside: Option<WaveTest>,
    /// Whether a solver may converge to any of several solutions. For a general system it always may.
    pub takes_any_solution: bool,
    /// The YAML of a built-in typed system.
    pub source: Option<&'static str>,
    /// Its formulas. A system that a program has registered has only its variables there.
    pub written: Written,
    /// For a gas, the same system with the gas constant `R` and the temperature `T`.
    pub with_temperature: Option<Arc<Entry>>,
    pub(super) build: Box<Build>,
}

/// A combination of the variables that is conserved.
#[derive(Clone, Debug)]
pub(crate) struct ConservationLaw {
    pub name: String,
    /// What it is, as in "the mass".
    pub meaning: String,
    pub weights: State,
    /// Whether it is made of variables that cannot be negative.
    pub is_mass: bool,
}

impl ConservationLaw {
    pub(super) fn new(name: &str, weights: &[f64], model: &Model) -> Self {
        let is_mass = (0..weights.len())
            .all(|i| weights[i] == 0.0 || (weights[i] > 0.0 && model.positive().contains(&i)));
        Self { name: name.into(), meaning: name.into(), weights: State::of(weights), is_mass }
    }
}

/// What a system is, for one choice of its parameters and path.
pub(crate) struct Parts {
    pub model: Model,
    pub quantities: Quantities,
    pub laws: Vec<ConservationLaw>,
    /// How many unknowns waves change. The others come last, and are *fixed*: the case's data give them for
    /// all time, as they do a bed.
    pub moving: usize,
    /// The average that a cell holds of a state given at every point, for variables of some scales.
    pub cell_mean: fn(Point, [f64; 2], &State) -> State,
    /// None if the system can have no wall.
    pub(super) mirror: Option<Box<Mirror>>,
    pub(super) numerics: Box<NumericsFor>,
    pub(super) examine: Option<Box<Examine>>,
}

impl Parts {
    /// Of a system that is written in Rust. The `quantities` start with its variables.
    pub(super) fn new<S: System<N> + Clone + 'static, const N: usize>(
        system: S,
        model: Model,
        quantities: Vec<Quantity>,
    ) -> Self {
        let laws = system
            .conserved()
            .iter()
            .map(|law| ConservationLaw::new(law.name, &law.weights, &model))
            .collect();
        let (has_walls, copy) = (system.reflect([1.0; N]).is_some(), system.clone());
        let mirror = move |state: &State| {
            copy.reflect(padded(state)).map_or(*state, |image| State::of(&image))
        };
        Self {
            model,
            quantities: Quantities { all: quantities, unknowns: N, probes: Vec::new() },
            laws,
            moving: N,
            cell_mean: exact_mean,
            mirror: has_walls.then(|| Box::new(mirror) as _),
            numerics: Box::new(move |_| numerics_of(system.clone())),
            examine: None,
        }
    }
}

impl Entry {
    pub(super) fn new<P: Into<Arc<Parts>>>(
        name: &'static str,
        description: &str,
        build: impl Fn(&[f64], usize) -> Result<P, Error> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            description: description.into(),
            parameters: Vec::new(),
            paths: Vec::new(),
            viscosity: None,
            example: None,
            example_parameters: Vec::new(),
            random_state: None,
            ambiguous_beside: None,
            takes_any_solution: false,
            source: None,
            written: Written::default(),
            with_temperature: None,
            build: Box::new(move |values, path| build(values, path).map(Into::into)),
        }
    }

    /// The system for someone who sets these parameters. A gas has its constant `R` only if that is given.
    pub fn accepting<'a>(self: &Arc<Self>, mut names: impl Iterator<Item = &'a str>) -> Arc<Self> {
        let is_given = |_: &Arc<Self>| names.any(|name| name.trim() == "R");
        self.with_temperature.clone().filter(is_given).unwrap_or_else(|| self.clone())
    }

    /// The index of a parameter.
    pub fn parameter(&self, name: &str) -> Result<usize, Error> {
        let names: Vec<_> = self.parameters.iter().map(|(name, _)| *name).collect();
        let has =
            if names.is_empty() { String::new() } else { format!("; it has {}", names.join(", ")) };
        position(name, &names).ok_or_else(|| {
            Error::Input(format!("{} has no parameter {}{has}", self.name, quoted(name)))
        })
    }

    /// The index of a path.
    pub fn path(&self, name: &str) -> Result<usize, Error> {
        if self.viscosity.is_some() {
            return Err(Error::Input(format!(
                "{} has a `viscosity`, which takes the place of `path`",
                self.name
            )));
        }
        let is_straight = choose("", name, &["segments", "straight-segments"]).is_ok();
        let chosen = choose("path", name, &self.paths).or_else(|hint| match is_straight {
            true => choose("path", "straight", &self.paths),
            false => Err(hint),
        });
        chosen.map_err(|hint| match &self.paths[..] {
            [] => Error::Input(format!("{} has no path, since it is conservative", self.name)),
            [only] => Error::Input(format!("{} has no path but `{only}`", self.name)),
            _ => Error::Input(hint),
        })
    }

    /// The system with the parameters of its example.
    pub fn example_instance(self: &Arc<Self>) -> Result<Instance, Error> {
        let indexed =
            self.example_parameters.iter().map(|&(name, value)| Ok((self.parameter(name)?, value)));
        self.with(&indexed.collect::<Result<Vec<_>, Error>>()?, 0)
    }

    /// The system with some parameters `changed`, each by its index, and with its viscosity or the path of this index.
    pub fn with(
        self: &Arc<Self>,
        changed: &[(usize, f64)],
        path: usize,
    ) -> Result<Instance, Error> {
        let plain = self.on_path(changed, path)?;
        self.viscosity.as_ref().map_or(Ok(plain.clone()), |own| plain.with_viscosity(own))
    }

    fn on_path(self: &Arc<Self>, changed: &[(usize, f64)], path: usize) -> Result<Instance, Error> {
        let mut parameters = self.parameters.clone();
        changed.iter().for_each(|&(index, value)| parameters[index].1 = value);
        let parts =
            (self.build)(&parameters.iter().map(|(_, value)| *value).collect::<Vec<_>>(), path)?;
        let (model, data) = (parts.model, Arc::new([]));
        Ok(Instance { entry: self.clone(), parameters, path, viscosity: None, model, parts, data })
    }
}

/// A system with its parameters, and its path or viscosity.
#[derive(Clone)]
pub(crate) struct Instance {
    pub entry: Arc<Entry>,
    pub parameters: Vec<(&'static str, f64)>,
    /// An index into the entry's paths. With a viscosity it serves only the scheme's fluxes between cells.
    pub path: usize,
    pub viscosity: Option<Viscosity>,
    /// That of its parts, with the viscosity if it has one.
    pub model: Model,
    parts: Arc<Parts>,
    /// The states around which it was examined.
    data: Arc<[State]>,
}

impl std::ops::Deref for Instance {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.parts
    }
}

impl std::fmt::Debug for Instance {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (self.entry.name, &self.parameters, self.path_name(), &self.viscosity).fmt(formatter)
    }
}

impl Instance {
    pub fn path_name(&self) -> Option<&'static str> {
        self.entry.paths.get(self.path).copied().filter(|_| self.viscosity.is_none())
    }

    /// Whether the general solver gives its exact solutions.
    pub fn is_general(&self) -> bool {
        matches!(self.model.equations(), Equations::General(_))
    }

    /// Whether a solver may converge to any solution of a Riemann problem that has several.
    pub fn takes_any_solution(&self) -> bool {
        self.entry.takes_any_solution || self.is_general()
    }

    /// Its exact solver, if it has a viscosity.
    pub fn viscous(&self) -> Option<Model> {
        self.viscosity.as_ref().map(|_| self.model)
    }

    /// Its exact solver, whatever its viscosity.
    pub fn on_its_path(&self) -> &Model {
        &self.parts.model
    }

    /// Whether a path or a viscosity can change its shocks. Those of water over a bed are conservative.
    pub fn has_free_shocks(&self) -> bool {
        self.laws.len() < self.moving && self.fixed().is_empty()
    }

    /// The value of each parameter, with its index.
    pub fn values(&self) -> Vec<(usize, f64)> {
        self.parameters.iter().map(|(_, value)| *value).enumerate().collect()
    }

    /// The same with the parameter of this `index` times a `factor`.
    pub fn scaled(&self, index: usize, factor: f64) -> Result<Self, Error> {
        let mut values = self.values();
        values[index].1 *= factor;
        let plain = self.entry.on_path(&values, self.path)?.for_data(&self.data)?;
        self.viscosity.as_ref().map_or(Ok(plain.clone()), |own| plain.with_viscosity(own))
    }

    /// The same with the path of this index, and no viscosity.
    pub fn on_path(&self, path: usize) -> Result<Self, Error> {
        self.entry.on_path(&self.values(), path)?.for_data(&self.data)
    }

    /// The same with a `viscosity` in place of its path.
    pub fn with_viscosity(&self, viscosity: &Viscosity) -> Result<Self, Error> {
        self.damped(viscosity)?.map_err(|mistake| blamed(&mistake))
    }

    /// The same, or else the place of the viscosity's mistake.
    pub fn damped(&self, viscosity: &Viscosity) -> Result<Result<Self, Mistake>, Error> {
        // Weak shocks are nearest to the straight path. Over a bed, the paths are laws for its steps.
        let straight = self.entry.paths.iter().position(|&path| path == "straight");
        let plain = self.on_path(straight.filter(|_| self.fixed().is_empty()).unwrap_or(0))?;
        let model = viscosity.model(&plain.model, plain.written());
        Ok(model.map(|model| Self { model, viscosity: Some(viscosity.clone()), ..plain }))
    }

    /// The same for data that have these states. What a user's system conserves, and whether it has
    /// walls, is then found in the units of the data.
    pub fn for_data(self, data: &[State]) -> Result<Self, Error> {
        match self.examine.as_ref().filter(|_| self.entry.source.is_none() && !data.is_empty()) {
            Some(examine) => Ok(Self { parts: examine(data)?.into(), data: data.into(), ..self }),
            None => Ok(self),
        }
    }

    /// Whether its formulas have been found to hold at any state.
    pub fn is_examined(&self) -> bool {
        self.examine.is_none() || !self.quantities.probes.is_empty()
    }

    pub fn unknowns(&self) -> usize {
        self.model.variables().len()
    }

    /// The unknowns that the equations never change.
    pub fn fixed(&self) -> Range<usize> {
        self.moving..self.unknowns()
    }

    /// Its formulas, and the values of the parameters in them.
    pub fn written(&self) -> (&Written, &[(&'static str, f64)]) {
        (&self.entry.written, &self.parameters)
    }

    /// The fixed unknowns, and those of a typed system that no wave changes either.
    pub fn still(&self) -> Vec<usize> {
        let graph = Graph::default();
        let symbols =
            self.entry.written.has_equations().then(|| Symbols::of_inputs(&graph, self.written()));
        (0..self.unknowns())
            .filter(|&i| symbols.as_ref().is_some_and(|own| own.is_still(i)))
            .collect()
    }

    /// A state with the fixed unknowns of `other`.
    pub fn with_fixed(&self, mut state: State, other: &[f64]) -> State {
        state[self.fixed()].copy_from_slice(&other[self.fixed()]);
        state
    }

    /// Whether a fixed unknown jumps between two states, so that a wave stands there.
    pub fn has_standing_wave(&self, left: &[f64], right: &[f64]) -> bool {
        left[self.fixed()] != right[self.fixed()]
    }

    /// The formulas of our solver, for data that these `states` stand for.
    pub fn numerics(&self, states: &[State]) -> Arc<dyn Numerics> {
        (self.numerics)(states)
    }

    /// Our solver, for data that these `states` stand for.
    pub fn solver(&self, states: &[State], start: Start) -> Result<Box<dyn Run>, SolveError> {
        self.numerics(states).start(start).map_err(|error| self.trimmed(error))
    }

    /// The error without the unknowns that only fill up the solver's state.
    pub fn trimmed(&self, mut error: SolveError) -> SolveError {
        if let SolveError::Stopped { state, .. } = &mut error {
            state.truncate(self.unknowns());
        }
        error
    }

    pub fn has_walls(&self) -> bool {
        self.mirror.is_some()
    }

    /// The state behind a wall.
    pub fn mirrored(&self, state: &State) -> State {
        self.mirror.as_ref().map_or(*state, |mirror| mirror(state))
    }

    /// The rate at which a domain with these states at its ends loses each conserved quantity.
    /// Between two dry ends nothing passes.
    pub fn flux_difference(&self, [left, right]: &[State; 2]) -> State {
        let defect = self.model.residual_on_the_path(left, right, 0.0);
        defect
            .unwrap_or(State::zeros(left.len()))
            .map(|value| if value.is_finite() { -value } else { 0.0 })
    }

    /// Any hyperbolic state, near 1 if there is one.
    pub fn some_state(&self) -> Option<State> {
        drmood_scheme::internal::samples(self.unknowns(), self.model.positive())
            .filter(|state| self.model.characteristic_speeds(state).is_ok())
            .take(4)
            .find(|state| self.model.degenerate_families(state).is_ok())
    }

    /// A hyperbolic state from three numbers in `[0, 1]`, near `base` unless the system has its own way.
    pub fn random_state(&self, base: &State, numbers: [f64; 3]) -> State {
        if let Some(state) = self.entry.random_state.and_then(|random| State::new(&random(numbers)))
        {
            return state;
        }
        (1..=base.len()).fold(*base, |state, family| {
            let length = 0.5 * ((numbers[family % 3] * family.div_ceil(3) as f64).fract() - 0.5);
            self.model.integral_curve(&state, family, length).map_or(state, |point| point.state)
        })
    }
}
