//! Reads the keys `source`, `friction` and `rain`.

use crate::source::{Fault, Friction, Kind, Law, Sources, Term};
use crate::systems::Instance;
use crate::text::names::{Named, normalised};
use crate::text::yaml::{Entries, Flag, Formula, Misread, Placed, Read, Text};
use schemars::JsonSchema;
use serde::Deserialize;
use std::sync::Arc;

/// `manufactured`, or a formula of the state, x and t for each equation.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Source")]
#[schemars(untagged)]
pub(super) enum SourceText {
    Single(Text),
    List(Vec<Placed<Text>>),
    Map(Entries<Placed<Text>>),
}

/// One law with its coefficient.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "Friction")]
pub(super) struct FrictionText {
    /// Manning's n.
    #[schemars(with = "Option<Formula>")]
    manning: Option<Placed<Text>>,
    /// The factor f of Darcy and Weisbach.
    #[schemars(with = "Option<Formula>")]
    darcy: Option<Placed<Text>>,
    /// Chézy's C.
    #[schemars(with = "Option<Formula>")]
    chezy: Option<Placed<Text>>,
    /// The kinematic viscosity of a laminar film.
    #[schemars(with = "Option<Formula>")]
    laminar: Option<Placed<Text>>,
    /// The rate at which the discharge decays.
    #[schemars(with = "Option<Formula>")]
    linear: Option<Placed<Text>>,
    /// Whether a channel's side walls rub too, so that the hydraulic radius takes the place of the depth.
    walls: Option<Flag>,
}

/// The terms of a case, each with the place in the file of each of its formulas.
pub(super) struct Listed {
    pub terms: Vec<Term>,
    places: Vec<Vec<Placed<()>>>,
}

impl SourceText {
    pub fn is_manufactured(&self) -> bool {
        matches!(self, Self::Single(word) if normalised(&word.0) == "manufactured")
    }
}

fn formulas(text: &Placed<SourceText>, system: &Instance) -> Read<(Vec<String>, Vec<Placed<()>>)> {
    let names = system.model.variables();
    let (mut texts, mut places) =
        (vec!["0".to_owned(); names.len()], vec![text.place(); names.len()]);
    let given = match &text.value {
        SourceText::Single(formula) if names.len() == 1 => {
            return Ok((vec![formula.0.clone()], places));
        }
        SourceText::List(list) if [names.len(), system.moving].contains(&list.len()) => {
            list.iter().enumerate().collect()
        }
        SourceText::Map(entries) => entries.among(names, &[])?,
        _ => {
            return Err(text.mismatch(&format!(
                "`manufactured`, or a formula for each of [{}]",
                names.join(", ")
            )));
        }
    };
    for (row, formula) in given {
        if system.fixed().contains(&row) && crate::text::number::constant(&formula.0) != Some(0.0) {
            return Err(formula.invalid(format!(
                "{} is fixed in this system, and can have no source",
                names[row]
            )));
        }
        (texts[row], places[row]) = (formula.0.clone(), formula.place());
    }
    Ok((texts, places))
}

impl Listed {
    /// The system's own source, which is `named` at some place, and the case's.
    pub fn new(
        (system, named): (&Instance, Placed<()>),
        source: Option<&Placed<SourceText>>,
        friction: Option<&Placed<FrictionText>>,
        rain: Option<&Placed<Text>>,
    ) -> Read<Self> {
        let own = &system.entry.written.source;
        let mut all =
            Vec::from_iter((!own.is_empty()).then(|| (Kind::Formulas(own.clone()), vec![named])));
        if let Some(text) = source.filter(|text| !text.is_manufactured()) {
            let (texts, places) = formulas(text, system)?;
            all.push((Kind::Formulas(texts), places));
        }
        if let Some(text) = friction {
            let laws = [&text.manning, &text.darcy, &text.chezy, &text.laminar, &text.linear];
            let given = Law::NAMES
                .iter()
                .zip(laws)
                .filter_map(|(&(_, law), own)| Some((law, own.as_ref()?)));
            let [(law, value)] = Vec::from_iter(given)[..] else {
                return Err(text.invalid(format!("give one law, of: {}", Law::names().join(", "))));
            };
            let has_walls = text.walls.is_some_and(|walls| walls.0);
            let friction =
                Friction { law, coefficient: value.0.clone(), power: law.powers()[1], has_walls };
            all.push((Kind::Friction(friction), vec![value.place()]));
        }
        all.extend(rain.map(|rate| (Kind::Rain(rate.0.clone()), vec![rate.place()])));
        let (terms, places) =
            all.into_iter().map(|(kind, places)| (Term::new(kind), places)).unzip();
        Ok(Self { terms, places })
    }

    /// Adds a term that stands at this place.
    pub fn push(&mut self, kind: Kind, place: Placed<()>) {
        self.terms.push(Term::new(kind));
        self.places.push(vec![place]);
    }

    pub fn blame(&self, (term, (row, problem)): (usize, Fault)) -> Misread {
        self.places[term].get(row).unwrap_or(&self.places[term][0]).invalid(problem)
    }

    pub fn compiled(&self, system: &Instance) -> Read<Option<Arc<Sources>>> {
        Sources::new(system, self.terms.clone()).map_err(|fault| self.blame(fault))
    }
}
