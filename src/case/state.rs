//! A state as a case gives it: a list, named quantities, or the waves that lead to it.

use super::formulas::{Formulas, Scope};
use crate::error::{Error, quoted};
use crate::systems::{Instance, NO_GAS_CONSTANT};
use crate::text::names::{Named, normalised, position, unknown};
use crate::text::number;
use crate::text::yaml::{Entries, Formula, Number, Placed, Read, Text};
use drmood_oracle::{Model, State, WaveKind};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WaveName {
    pub family: usize,
    pub kind: WaveKind,
}

impl std::fmt::Display for WaveName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}-{}", self.family, self.kind)
    }
}

/// A family and a kind of wave, such as 1-shock, 2-contact or 3-rarefaction.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Wave")]
pub(super) struct WaveText(#[schemars(schema_with = "wave_schema")] Placed<Text>);

fn wave_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    let kinds = crate::text::yaml::any_spelling(&WaveKind::names(), true);
    schemars::json_schema!({"type": "string", "pattern": format!("^[1-8][-_ .]{}", &kinds[1..])})
}

impl WaveText {
    pub fn read(&self, model: &Model) -> Read<WaveName> {
        let (name, families) = (normalised(&self.0.0), model.variables().len());
        let parts =
            name.split_once('-').and_then(|(family, kind)| Some((family.parse().ok()?, kind)));
        let Some((family, kind)) = parts.filter(|(family, _)| (1..=families).contains(family))
        else {
            return Err(self
                .0
                .mismatch(&format!("a wave from `1-shock` to `{families}-rarefaction`")));
        };
        Ok(WaveName {
            family,
            kind: WaveKind::from_name(kind).map_err(|hint| self.0.invalid(hint))?,
        })
    }
}

/// Quantities that determine a state, or a wave that leads to it from the one before.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "NamedState")]
pub(super) struct NamedText {
    /// The wave that joins this state to the one before.
    wave: Option<WaveText>,
    /// The wave's size; for shallow water, that of the logarithm of its depth ratio.
    strength: Option<Number>,
    #[serde(rename = "*")]
    #[schemars(flatten, with = "Entries<Formula>")]
    values: Entries<Placed<Text>>,
}

/// The variables in order, named quantities, or waves. Each value is a number, or a formula in x.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "State")]
#[schemars(untagged)]
pub(super) enum StateText {
    List(#[schemars(with = "Vec<Formula>")] Vec<Placed<Text>>),
    Map(Placed<NamedText>),
    Maps(Vec<Placed<NamedText>>),
    #[schemars(skip)]
    Single(IgnoredAny),
}

impl Instance {
    pub(super) fn quantity_names(&self) -> Vec<&'static str> {
        self.quantities.iter().map(|quantity| quantity.name).collect()
    }

    /// The quantities of these indices, each with its place among them, in an order in which they
    /// give the whole state. After them come the variables that are `known`, and may fill in.
    pub(super) fn determining(
        &self,
        indices: &[usize],
        known: &[usize],
    ) -> Result<Vec<(usize, usize)>, Error> {
        let (offered, variables): (Vec<_>, _) =
            (indices.iter().chain(known).copied().enumerate().collect(), self.model.variables());
        let held = self.quantities.ordered(&offered);
        let (known, names) =
            (Vec::from_iter(self.quantities.involved(&held)), self.quantity_names());
        let problem = match (0..variables.len()).find(|i| !known.contains(i)) {
            Some(missing) if names.len() == variables.len() => {
                format!("`{}` is missing", variables[missing])
            }
            Some(missing) => format!(
                "`{}` is missing; give names that determine the state, from: {}",
                variables[missing],
                names.join(", ")
            ),
            None => match offered[..indices.len()].iter().find(|one| !held.contains(one)) {
                Some(&(_, spare)) => {
                    format!("`{}` follows from the others, so leave one out", names[spare])
                }
                None => return Ok(held),
            },
        };
        Err(Error::Input(problem))
    }

    fn state_of(&self, values: &[(usize, f64)]) -> Result<State, Error> {
        let held =
            self.determining(&Vec::from_iter(values.iter().map(|(index, _)| *index)), &[])?;
        let state = self.quantities.state(&held, |place| values[place].1, 0.0);
        if state.iter().any(|value| value.is_nan()) {
            return Err(Error::Input("no state was found that has these values".into()));
        }
        Ok(self.model.state(&state[..self.model.variables().len()])?)
    }
}

/// The state in which some quantities have these values.
pub(crate) fn named_state(system: &Instance, values: &[(String, f64)]) -> Result<State, Error> {
    let names = system.quantity_names();
    let indexed = |(name, value): &(String, f64)| match position(name, &names) {
        Some(index) => Ok((index, *value)),
        None if name == "T" && system.entry.with_temperature.is_some() => {
            Err(Error::Input(format!("`T` {NO_GAS_CONSTANT}")))
        }
        None => Err(Error::Input(unknown("name", name, &names))),
    };
    system.state_of(&values.iter().map(indexed).collect::<Result<Vec<_>, _>>()?)
}

/// The numbers of a list that must have one for each of these names.
pub(super) fn components<T>(
    place: &Placed<T>,
    numbers: &[Number],
    names: &[&str],
) -> Read<Vec<f64>> {
    match numbers.len() == names.len() {
        true => Ok(numbers.iter().map(|number| number.0).collect()),
        false => Err(place.mismatch(&format!("[{}]", names.join(", ")))),
    }
}

/// What the data are on one side of a jump.
#[derive(Clone, Debug)]
pub(super) enum Side {
    Constant(State),
    Varying(Box<Formulas>),
}

/// The side that some `values` give, each with the index of its quantity.
fn read_values<T>(
    text: &Placed<T>,
    values: &[(usize, &Placed<Text>)],
    system: &Instance,
) -> Read<Side> {
    let mut numbers = Vec::new();
    for &(index, value) in values {
        match number::parse(&value.0) {
            Some(_) if value.0.contains(',') => {
                return Err(value.mismatch("a number with a decimal point and no commas"));
            }
            Some(number) if !number.is_finite() => return Err(value.mismatch("a finite number")),
            number => numbers.extend(number.map(|number| (index, number))),
        }
    }
    if numbers.len() == values.len() {
        return system.state_of(&numbers).map(Side::Constant).map_err(|error| text.blame(error));
    }
    let formulas = Formulas::read(
        text,
        values,
        Scope { system, has_time: false, known: &[], names_known: false },
    )?;
    if formulas.uses_place() {
        return Ok(Side::Varying(formulas.into()));
    }
    let state = system.model.state(&formulas.at(0.0, 0.0, &State::zeros(system.unknowns())));
    state.map(Side::Constant).map_err(|refusal| text.blame(refusal))
}

/// Each value with the index of the quantity that its key names. A hint may also name the `others`.
pub(super) fn by_quantity<'a, T>(
    values: &'a Entries<T>,
    system: &Instance,
    others: &[&str],
) -> Read<Vec<(usize, &'a T)>> {
    match values.0.iter().find(|(key, _)| key.0 == "T" && system.entry.with_temperature.is_some()) {
        Some((key, _)) => Err(key.invalid(format!("`T` {NO_GAS_CONSTANT}"))),
        None => values.among(&system.quantity_names(), others),
    }
}

fn read_named(text: &Placed<NamedText>, system: &Instance, before: Option<&Side>) -> Read<Side> {
    let values = by_quantity(&text.values, system, &["wave", "strength"])?;
    let (wave, strength, before) = match (&text.wave, text.strength, before) {
        (None, None, _) => return read_values(text, &values, system),
        _ if !values.is_empty() => {
            return Err(text.invalid(format!(
                "give either a wave or values such as {}, not both",
                quoted(&text.values.0[0].0.0)
            )));
        }
        (.., None) => return Err(text.invalid("the first state must be given by its values")),
        (.., Some(Side::Varying(_))) => {
            return Err(text.invalid("a wave must start from a constant state"));
        }
        (Some(wave), Some(strength), Some(Side::Constant(before))) => {
            (wave.read(&system.model)?, strength.0, before)
        }
        (wave, ..) => {
            return Err(text.invalid(format!(
                "the key `{}` is missing",
                if wave.is_none() { "wave" } else { "strength" }
            )));
        }
    };
    let joined = system.model.join(before, wave.family, wave.kind, strength);
    joined.map(|wave| Side::Constant(wave.right)).map_err(|refusal| text.blame(refusal))
}

/// A side of a jump, which waves may join to the one `before`.
pub(super) fn read(
    text: &Placed<StateText>,
    system: &Instance,
    before: Option<&Side>,
) -> Read<Side> {
    let variables = system.model.variables();
    match &text.value {
        StateText::List(values) if values.len() == variables.len() => {
            read_values(text, &Vec::from_iter(values.iter().enumerate()), system)
        }
        StateText::List(_) | StateText::Single(_) => {
            Err(text.mismatch(&format!("[{}]", variables.join(", "))))
        }
        StateText::Map(named) => read_named(named, system, before),
        StateText::Maps(steps) if steps.len() > 2 * variables.len() => {
            Err(text.invalid("there are more waves than a Riemann problem can have"))
        }
        StateText::Maps(steps) => {
            let first = read_named(&steps[0], system, before)?;
            steps[1..].iter().try_fold(first, |reached, step| match step.wave {
                Some(_) => read_named(step, system, Some(&reached)),
                None => Err(step.invalid("the key `wave` is missing")),
            })
        }
    }
}

/// A state that is expected. One that is given as a list need not be valid.
pub(super) fn read_constant(text: &Placed<StateText>, system: &Instance) -> Read<Vec<f64>> {
    let finite =
        |value: &Placed<Text>| number::constant(&value.0).filter(|value| value.is_finite());
    if let StateText::List(values) = &text.value
        && let Some(numbers) = values.iter().map(finite).collect::<Option<Vec<_>>>()
        && numbers.len() == system.unknowns()
    {
        return Ok(numbers);
    }
    match read(text, system, None)? {
        Side::Constant(state) => Ok(state.to_vec()),
        Side::Varying(_) => Err(text.invalid("this state cannot depend on x")),
    }
}
