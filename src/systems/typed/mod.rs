//! Systems that are typed as formulas: from their text to an entry of the catalogue.

mod text;

pub(super) use text::error_of;
pub(crate) use text::{TypedText, explain};

use super::entry::{ConservationLaw, Entry, Parts};
use super::quantities::{Form, Quantities, Quantity};
use crate::quadrature::exact_mean;
use crate::text::yaml::Document;
use drmood_oracle::formula::{Formulas, Graph, Mistake, Program, Typed};
use drmood_oracle::{Model, State};
use drmood_scheme::internal::{Analysis, probes};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// For some of a system's names, the others that columns may have.
type Aliases = Vec<(String, Vec<String>)>;

/// The other names of the temperature `T`.
pub(crate) const TEMPERATURES: &[&str] = &["temperature", "temp"];
/// Follows the name of a temperature in a message.
pub(crate) const NO_GAS_CONSTANT: &str = "is a temperature, which needs the gas constant; add `R` to the case's parameters, as in `R: 287`";

/// A system from a file of ours, which the tests read too.
fn extended(source: &'static str, extend: fn(&mut Formulas, &mut Aliases)) -> Entry {
    let entry = Document::new(source.into()).and_then(|document| {
        document.read(|text: TypedText| text.unchecked_entry(extend, Vec::new()))
    });
    Entry { source: Some(source), ..entry.unwrap_or_else(|error| unreachable!("{error}")) }
}

pub(super) fn built_in(source: &'static str) -> Entry {
    extended(source, |_, _| ())
}

/// The same for an ideal gas, whose formulas name `p` and `rho`.
pub(super) fn gas(source: &'static str) -> Entry {
    let thermal = extended(source, |formulas, aliases| {
        formulas.parameters.push(("R".into(), 1.0));
        formulas.quantities.push(("T".into(), "p/(rho*R)".into()));
        formulas.positive.push("R".into());
        aliases.push(("T".into(), TEMPERATURES.iter().map(|&name| name.into()).collect()));
    });
    Entry { with_temperature: Some(thermal.into()), ..built_in(source) }
}

/// The variables, and then the named formulas.
fn quantities(typed: &Typed, aliases: &Aliases) -> Vec<Quantity> {
    let others = |name: &str| {
        aliases.iter().find(|(known, _)| known == name).map_or(&[][..], |(_, others)| others)
    };
    let (n, graph) = (typed.variables.len(), Graph::default());
    let variables =
        (0..n).map(|i| Quantity::variable(typed.variables[i], i, others(typed.variables[i])));
    let formulas = typed.quantities.iter().map(|(name, program, _)| {
        let (u, last) = (graph.inputs(0..n), (0..n).rfind(|&i| program.uses(i)).unwrap_or(0));
        let gradient = (0..=last).flat_map(|i| program.derivative(&u, i));
        let outputs: Vec<_> = program.of(&[&u]).into_iter().chain(gradient).collect();
        Quantity::named(
            name,
            others(name),
            last,
            Form::Formula(Program::new(&graph, last + 1, &outputs)),
        )
    });
    let mut all: Vec<_> = variables.chain(formulas).collect();
    // Names such as `e` and `E` must be written to the letter.
    let own: Vec<_> = all.iter().map(|quantity| quantity.aliases[0].clone()).collect();
    for quantity in &mut all {
        let is_shared = own.iter().filter(|name| **name == quantity.aliases[0]).count() > 1;
        quantity.aliases.drain(..usize::from(is_shared));
    }
    all
}

/// Compiles and examines a system. That takes milliseconds, so the last few are kept for the next call.
/// The named formulas that are `left_out` do not count as quantities.
fn parts(
    formulas: &Formulas,
    (aliases, left_out): (&Aliases, &[String]),
    example: &[f64],
) -> Result<Arc<Parts>, Mistake> {
    const MOST_KEPT: usize = 32;
    static KEPT: Mutex<VecDeque<(String, Arc<Parts>)>> = Mutex::new(VecDeque::new());
    let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let key = format!("{formulas:?} {aliases:?} {left_out:?} {example:?}");
    if let Some((_, parts)) = kept().iter().find(|(known, _)| *known == key) {
        return Ok(parts.clone());
    }
    let (model, typed) = Model::typed(formulas)?;
    let (mut all, example) = (quantities(&typed, aliases), model.state(example).ok());
    all.retain(|quantity| left_out.iter().all(|name| name != quantity.name));
    let (parts, mut kept) = (Arc::new(examined(typed, model, all, example.as_slice())?), kept());
    kept.truncate(MOST_KEPT - 1);
    kept.push_front((key, parts.clone()));
    Ok(parts)
}

/// What follows from the formulas, for data that have these states.
fn examined(
    typed: Typed,
    model: Model,
    all: Vec<Quantity>,
    data: &[State],
) -> Result<Parts, Mistake> {
    let (probes, unknowns) = (probes(&typed, &model, data), typed.variables.len());
    let analysis = Arc::new(Analysis::new(typed, probes.clone())?);
    let (same, walled, named) = (analysis.clone(), analysis.clone(), all.clone());
    let for_data = move |data: &[State]| {
        examined(same.typed.clone(), model, named.clone(), data).map_err(|own| text::error_of(&own))
    };
    Ok(Parts {
        model,
        quantities: Quantities { all, unknowns, probes },
        moving: unknowns,
        cell_mean: exact_mean,
        laws: analysis
            .laws
            .iter()
            .map(|law| ConservationLaw::new(&law.name, &law.weights, &model))
            .collect(),
        mirror: analysis
            .mirror
            .map(|_| Box::new(move |u: &State| walled.mirrored(u).unwrap_or(*u)) as _),
        numerics: Box::new(move |data| analysis.clone().numerics(model, data)),
        examine: Some(Box::new(for_data)),
    })
}
