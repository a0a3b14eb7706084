//! A system with validated parameters: its states and their speeds.

use crate::formula::{Formulas, Mistake, Recipe, Typed};
use crate::general::Source;
use crate::state::MOST_UNKNOWNS;
use crate::systems::layers;
use crate::{Definition, Equations, Path, Refusal, State, StepLaw};

/// Products of three such numbers, as in a momentum flux, are still finite.
const LARGEST: f64 = 1e100;

/// A greater speed stands for an infinite one, such as that of `sqrt(u)` at 0.
const FASTEST: f64 = 1e80;

/// A system with validated parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model(
    pub(crate) Equations,
    /// For a conservative system that has a solver of its own: the same as formulas, with a viscosity.
    pub(crate) Option<Recipe>,
);

impl Model {
    pub(crate) fn of(equations: Equations) -> Self {
        Self(equations, None)
    }

    /// The modified shallow water system.
    pub fn modified_shallow_water(path: Path) -> Self {
        Self::of(Equations::ModifiedShallowWater { path })
    }

    /// The two-layer system, for `g > 0` and `0 < r < 1`.
    pub fn two_layer(g: f64, r: f64) -> Result<Self, Refusal> {
        check_gravity(g)?;
        if !(0.0 < r && r < 1.0) {
            let reason = format!("the density ratio r must lie strictly between 0 and 1, not {r}");
            return Err(Refusal::InvalidArgument { reason });
        }
        Ok(Self::of(Equations::TwoLayer { g, r }))
    }

    /// The classical shallow water system, for `g > 0`.
    pub fn shallow_water(g: f64) -> Result<Self, Refusal> {
        check_gravity(g)?;
        Ok(Self::of(Equations::ShallowWater { g }))
    }

    /// Shallow water over a bed, for `g > 0`. A state is `[h, q, z]`. The step is a contact of family 2,
    /// and the waves of speed `u ∓ √(gh)` are of families 1 and 3, on whichever side of it they lie.
    pub fn shallow_water_with_bed(g: f64, law: StepLaw) -> Result<Self, Refusal> {
        check_gravity(g)?;
        Ok(Self::of(Equations::ShallowWaterWithBed { g, law }))
    }

    /// Whether a state may have no water.
    pub fn has_dry_states(&self) -> bool {
        self.0.solver(|solver| solver.may_be_dry())
    }

    /// Whether the system is a polytropic gas, whose state of all zeros is a vacuum.
    pub fn has_vacuum(&self) -> bool {
        matches!(self.0, Equations::General(system) if system.gas().is_some_and(|gas| gas.has_vacuum()))
    }

    /// Refuses a flux that jumps on the segment between two states, and names the place.
    pub fn check_continuity(&self, from: &[f64], to: &[f64]) -> Result<(), Refusal> {
        let Equations::General(system) = self.0 else { return Ok(()) };
        system.check_continuity(&self.state(from)?, &self.state(to)?)
    }

    /// Any system in one to eight unknowns. Since a model is `Copy`, the definition stays in memory
    /// until the program ends: make the model once, and copy it.
    pub fn general(definition: impl Definition) -> Result<Self, Refusal> {
        let unknowns = definition.variables().len();
        if !(1..=MOST_UNKNOWNS).contains(&unknowns)
            || definition.positive().iter().any(|&i| i >= unknowns)
        {
            let reason = format!(
                "a system has 1 to {MOST_UNKNOWNS} unknowns, and the positive ones are among them"
            );
            return Err(Refusal::InvalidArgument { reason });
        }
        // The byte gives a definition without fields an address of its own.
        Ok(Self::of(Equations::General(
            Source::Rust(&Box::leak(Box::new((definition, 0_u8))).0).into(),
        )))
    }

    /// The system of these formulas, and their compiled form. Only their text stays in memory, once for
    /// all values of the parameters.
    #[doc(hidden)]
    pub fn typed(formulas: &Formulas) -> Result<(Self, Typed), Mistake> {
        let (recipe, typed) = Recipe::new(formulas)?;
        Ok((Self::of(Equations::General(Source::Typed(recipe).into())), typed))
    }

    /// Which system this is.
    pub fn equations(&self) -> Equations {
        self.0
    }

    /// The names of a state's components.
    pub fn variables(&self) -> &'static [&'static str] {
        self.0.solver(|solver| solver.unknowns().0)
    }

    /// The unknowns that cannot be negative.
    pub fn positive(&self) -> &'static [usize] {
        self.0.solver(|solver| solver.unknowns().1)
    }

    /// The size of each unknown over these valid `states`, and their fastest speed. Each changes
    /// with the units as its unknown does, and none is zero.
    pub fn sizes(&self, states: &[State]) -> (State, f64) {
        let with_speed =
            |u: &State| (*u, self.characteristic_speeds(u).map_or(0.0, |all| all.largest()));
        let pairs: Vec<_> = states.iter().map(with_speed).collect();
        let mut speed = pairs.iter().fold(0.0, |most, (_, speed)| speed.max(most));
        if let Equations::General(system) = self.0 {
            let between = states.windows(2).flat_map(|pair| system.between(&pair[0], &pair[1]));
            speed = between.fold(speed, |most, u| with_speed(&u).1.max(most));
        }
        let speed = if speed > 0.0 { speed } else { 1.0 };
        let sizes = match self.0 {
            _ if states.is_empty() => State::from_fn(self.variables().len(), |_| 1.0),
            Equations::General(system) => system.sizes(&pairs),
            _ => layers::sizes(states, speed),
        };
        // Dry land has no size of its own.
        (
            State::from_fn(
                sizes.len(),
                |i| if sizes[i] > f64::MIN_POSITIVE { sizes[i] } else { 1.0 },
            ),
            speed,
        )
    }

    /// Checks a state's length, that it is finite, and what must be positive. It need not be hyperbolic.
    pub fn state(&self, components: &[f64]) -> Result<State, Refusal> {
        let names = self.variables();
        let invalid = |reason| Err(Refusal::InvalidState { state: components.to_vec(), reason });
        if components.len() != names.len() {
            return invalid(format!("a state is [{}]", names.join(", ")));
        }
        if let Some(i) = components.iter().position(|value| !value.is_finite()) {
            return invalid(format!("{} is not a finite number", names[i]));
        }
        if let Some(i) = components.iter().position(|value| value.abs() > LARGEST) {
            return invalid(format!("{} is above {LARGEST:e} in size", names[i]));
        }
        if self.has_vacuum() && components.iter().all(|&value| value == 0.0) {
            return Ok(State::from_fn(names.len(), |_| 0.0));
        }
        let dry_bed = self.has_dry_states() && components[..2] == [0.0; 2];
        let objection = match (self.positive().iter().find(|&&i| components[i] <= 0.0), self.0) {
            (Some(&i), Equations::General(_)) => Some(format!("{} must be positive", names[i])),
            (Some(_), _) if self.has_dry_states() && components[0] == 0.0 && !dry_bed => {
                Some("the depth h must be positive, unless the discharge is zero too".into())
            }
            (Some(&i), _) if !dry_bed => Some(format!("the depth {} must be positive", names[i])),
            (_, Equations::General(system)) => system.objection(components),
            _ => None,
        };
        objection.map_or(Ok(State::from_fn(names.len(), |i| components[i])), invalid)
    }

    /// The eigenvalues at a state, from slowest to fastest.
    pub fn characteristic_speeds(&self, state: &[f64]) -> Result<State, Refusal> {
        let state = self.state(state)?;
        self.0
            .solver(|solver| solver.speeds(&state))
            .filter(|speeds| speeds.iter().all(|speed| speed.abs() < FASTEST))
            .ok_or(Refusal::NotHyperbolic { family: None, state })
    }

    /// The families, from 1, that are linearly degenerate around a state. Their waves are contacts.
    pub fn degenerate_families(&self, state: &[f64]) -> Result<Vec<usize>, Refusal> {
        self.characteristic_speeds(state)?;
        self.0.solver(|solver| solver.degenerate_families(&self.state(state)?))
    }
}

fn check_gravity(g: f64) -> Result<(), Refusal> {
    if g.is_normal() && g > 0.0 {
        return Ok(());
    }
    Err(Refusal::InvalidArgument { reason: format!("gravity g must be positive, not {g}") })
}
