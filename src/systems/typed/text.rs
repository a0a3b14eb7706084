//! A typed system as YAML gives it.

use super::{Aliases, parts};
use crate::error::{Error, printable, quoted};
use crate::systems::{Entry, Symbols, ViscosityText, Written, blamed};
use crate::text::names::{choose, unknown};
use crate::text::yaml::{Entries, Number, OneOrMore, Placed, Read, Text, Verbatim};
use drmood_oracle::formula::{
    Cause, Formulas, Graph, Misprint, Mistake, Place, Program, Typed, intern,
};
use schemars::JsonSchema;
use serde::Deserialize;

const MOST_PATHS: usize = 8;
/// Formulas that hold `x` and `t` are checked at the first of these points where they have values.
const SOME_POINTS: [[f64; 2]; 4] = [[0.618, 0.382], [7.3, 0.382], [-0.618, 0.382], [618.0, 38.2]];

type Row = Placed<Vec<Placed<Text>>>;
type Rows = Placed<Vec<Row>>;

#[derive(Deserialize, JsonSchema)]
#[schemars(untagged, inline)]
enum PathText {
    Single(Text),
    List(Rows),
}

/// A system u_t + F(u)_x + B(u) u_x = S(u), given by formulas. They may hold x and t too.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "TypedSystem")]
pub(crate) struct TypedText {
    /// The names of the unknowns, from one to eight.
    variables: Row,
    /// The system's name in reports.
    name: Option<Verbatim>,
    /// What it models, in a line.
    description: Option<Text>,
    /// Named numbers. A case's own parameters override them.
    parameters: Option<Entries<Number>>,
    /// Named formulas, in order. States and result files may be given by them.
    r#let: Option<Entries<Placed<Text>>>,
    /// F(u); zero by default.
    flux: Option<Row>,
    /// B(u), by rows; zero by default.
    product: Option<Rows>,
    /// S(u); zero by default.
    source: Option<Row>,
    /// The variables and named formulas that must stay positive.
    positive: Option<Row>,
    /// The default path: straight, a name from paths, or a list of legs.
    path: Option<Placed<PathText>>,
    /// Named paths. A leg gives each variable by s, from 0 to 1, and the end states, as in h_l and h_r.
    paths: Option<Entries<Rows>>,
    /// In place of a path: `identity`, or R(u) by rows. Shocks are then the limits of the travelling waves of ε (R u_x)_x.
    viscosity: Option<Placed<ViscosityText>>,
    /// For a variable or named formula, other names that a result's column may have.
    aliases: Option<Entries<OneOrMore<Verbatim>>>,
    /// A hyperbolic state, from which a new case starts.
    example: Option<Placed<Vec<Number>>>,
}

fn texts(row: &Row) -> Vec<String> {
    row.iter().map(|text| text.0.trim().into()).collect()
}

fn table(rows: &Rows) -> Vec<Vec<String>> {
    rows.iter().map(texts).collect()
}

/// What is wrong with a formula, in words.
pub(crate) fn explain(misprint: &Misprint) -> String {
    let problem = match &misprint.unknown {
        Some((name, known)) => {
            unknown("name", name, &known.iter().map(String::as_str).collect::<Vec<_>>())
        }
        None => misprint.problem.clone(),
    };
    match misprint.rest.as_str() {
        "" => format!("{problem}, at the end of the formula"),
        rest => format!("{problem}, at {} in the formula", quoted(rest)),
    }
}

pub(crate) fn error_of(mistake: &Mistake) -> Error {
    Error::Input(match &mistake.cause {
        Cause::Misprint(misprint) => explain(misprint),
        Cause::Other(message) => printable(message),
    })
}

/// The named formulas that hold `x` or `t`. No state can be given by those.
fn local_quantities(written: &Written, parameters: &[(&str, f64)]) -> Vec<String> {
    if !written.has_coordinates {
        return Vec::new();
    }
    let (graph, n) = (Graph::default(), written.variables.len());
    let symbols = Symbols::of_inputs(&graph, (written, parameters));
    let is_local = |name: &String| {
        let program = Program::new(&graph, n + 2, symbols.get(name).as_slice());
        program.uses(n) || program.uses(n + 1)
    };
    written.quantities.iter().map(|(name, _)| name.clone()).filter(is_local).collect()
}

impl TypedText {
    /// Each path with its legs, the default first.
    fn all_paths(&self) -> Read<Vec<(&str, Option<&Rows>)>> {
        let named = self.paths.iter().flat_map(|paths| &paths.0);
        let mut paths: Vec<_> = named.map(|(name, legs)| (name.0.as_str(), Some(legs))).collect();
        if let Some((_, Some(legs))) =
            paths.iter().find(|(name, _)| *name == "straight").or(paths.get(MOST_PATHS))
        {
            return Err(
                legs.invalid(format!("`straight` is taken, and the limit is {MOST_PATHS} paths"))
            );
        }
        paths.insert(0, ("straight", None));
        match self.path.as_ref().map(|path| (path, &path.value)) {
            Some((_, PathText::List(legs))) => paths.insert(0, ("typed", Some(legs))),
            Some((path, PathText::Single(name))) => {
                let names: Vec<_> = paths.iter().map(|(name, _)| *name).collect();
                paths[..=choose("path", &name.0, &names).map_err(|hint| path.invalid(hint))?]
                    .rotate_right(1);
            }
            None => {}
        }
        Ok(paths)
    }

    fn formulas(&self, path: Option<&Rows>) -> Formulas {
        let parameters = self.parameters.iter().flat_map(|entries| &entries.0);
        let quantities = self.r#let.iter().flat_map(|entries| &entries.0);
        Formulas {
            variables: texts(&self.variables),
            parameters: parameters.map(|(name, value)| (name.0.clone(), value.0)).collect(),
            quantities: quantities
                .map(|(name, formula)| (name.0.clone(), formula.0.clone()))
                .collect(),
            flux: self.flux.as_ref().map(texts),
            product: self.product.as_ref().map(table),
            positive: self.positive.as_ref().map(texts).unwrap_or_default(),
            path: path.map(table),
            viscosity: None,
            ignores_gas: false,
        }
    }

    fn all_aliases(&self) -> Read<Aliases> {
        let Formulas { variables, quantities, .. } = self.formulas(None);
        let names: Vec<_> = variables
            .iter()
            .chain(quantities.iter().map(|(name, _)| name))
            .map(String::as_str)
            .collect();
        let found =
            self.aliases.as_ref().map_or(Ok(Vec::new()), |aliases| aliases.among(&names, &[]))?;
        let words = |others: &OneOrMore<Verbatim>| {
            others.0.iter().map(|other| printable(&other.0)).collect()
        };
        Ok(found.into_iter().map(|(index, others)| (names[index].into(), words(others))).collect())
    }

    /// Where a place of the formulas is in the file.
    fn locate(&self, (field, at): &Place, path: Option<&Rows>) -> Option<Placed<()>> {
        let in_row = |row: &Row, at: &[usize]| {
            at.first().and_then(|&i| row.get(i)).map_or(row.place(), Placed::place)
        };
        let in_rows = |rows: &Rows| {
            at.first().and_then(|&i| rows.get(i)).map_or(rows.place(), |row| in_row(row, &at[1..]))
        };
        match *field {
            "parameters" => Some(self.parameters.as_ref()?.0.get(*at.first()?)?.0.place()),
            "quantities" => Some(self.r#let.as_ref()?.0.get(*at.first()?)?.1.place()),
            "flux" => Some(in_row(self.flux.as_ref()?, at)),
            "product" => self.product.as_ref().map(in_rows),
            "positive" => Some(in_row(self.positive.as_ref()?, at)),
            "path" => path.map(in_rows),
            _ => Some(in_row(&self.variables, at)),
        }
    }

    /// It is empty if there is none.
    fn example_state(&self) -> Vec<f64> {
        self.example.iter().flat_map(|state| state.iter().map(|number| number.0)).collect()
    }

    /// `x` and `t` as parameters, if the formulas need them. The oracle then has the system at that one point.
    fn frozen(&self) -> Vec<(String, f64)> {
        let plain = self.formulas(None);
        let lacks_them = |mistake: &Mistake| matches!(&mistake.cause, Cause::Misprint(own) if own.unknown.as_ref().is_some_and(|(name, _)| name == "x" || name == "t"));
        if !Typed::new(&plain).is_err_and(|mistake| lacks_them(&mistake)) {
            return Vec::new();
        }
        let is_free = |(name, _): &(String, f64)| {
            plain.parameters.iter().all(|own| own.0 != *name)
                && plain.quantities.iter().all(|own| own.0 != *name)
        };
        let all = SOME_POINTS.map(|point| {
            Vec::from_iter(["x", "t"].map(String::from).into_iter().zip(point).filter(is_free))
        });
        let holds = |point: &&Vec<_>| {
            Typed::new(&Formulas {
                parameters: [&plain.parameters[..], point].concat(),
                ..plain.clone()
            })
            .is_ok()
        };
        all.iter().find(holds).unwrap_or(&all[0]).clone()
    }

    /// The system, once every one of its paths has been checked.
    pub fn entry(&self) -> Read<Entry> {
        let frozen = self.frozen();
        for (_, path) in self.all_paths()? {
            let (state, mut formulas) = (self.example_state(), self.formulas(path));
            formulas.parameters.extend(frozen.clone());
            let parts =
                parts(&formulas, (&self.all_aliases()?, &[]), &state).map_err(|mistake| {
                    self.locate(&mistake.place, path)
                        .unwrap_or(self.variables.place())
                        .blame(error_of(&mistake))
                })?;
            if let Some(example) = &self.example {
                parts
                    .model
                    .characteristic_speeds(&state)
                    .map_err(|refusal| example.invalid(refusal.to_string()))?;
            }
        }
        let (entry, graph) = (self.unchecked_entry(|_, _| (), frozen)?, Graph::default());
        if let Some((text, viscosity)) = self.viscosity.as_ref().zip(entry.viscosity.as_ref()) {
            if let Some(path) = &self.path {
                return Err(
                    path.invalid("the system has both `path` and `viscosity`; give one of them")
                );
            }
            let values = Vec::from_iter(entry.parameters.iter().map(|(_, value)| *value));
            let plain = (entry.build)(&values, 0).map_err(|error| text.blame(error))?;
            let viscous = viscosity.model(&plain.model, (&entry.written, &entry.parameters));
            viscous.map_err(|mistake| text.locate(&mistake).blame(blamed(&mistake)))?;
        }
        if let Some(source) = &self.source {
            let symbols = Symbols::of_inputs(&graph, (&entry.written, &entry.parameters));
            if source.len() != self.variables.len() {
                let (expected, found) = (self.variables.len(), source.len());
                return Err(source.invalid(format!(
                    "expected {expected} formulas, one for each variable, and found {found}"
                )));
            }
            source.iter().try_for_each(|text| {
                symbols.read(&text.0).map(drop).map_err(|problem| text.invalid(problem))
            })?;
        }
        Ok(entry)
    }

    /// `extend` may add to the formulas, and to the aliases. The `frozen` parameters are not the user's to set.
    pub(super) fn unchecked_entry(
        &self,
        extend: fn(&mut Formulas, &mut Aliases),
        frozen: Vec<(String, f64)>,
    ) -> Read<Entry> {
        let (paths, mut aliases) = (self.all_paths()?, self.all_aliases()?);
        let mut variants: Vec<_> = paths.iter().map(|(_, path)| self.formulas(*path)).collect();
        variants.iter_mut().for_each(|formulas| extend(formulas, &mut aliases));
        let parameters: Vec<_> =
            variants[0].parameters.iter().map(|(name, value)| (intern(name), *value)).collect();
        let is_conservative =
            variants[0].product.iter().flatten().flatten().all(|entry| entry == "0");
        let (example, Formulas { variables, quantities, flux, product, .. }) =
            (self.example_state(), variants[0].clone());
        let written = Written {
            variables,
            quantities,
            flux: flux.unwrap_or_default(),
            product: product.unwrap_or_default(),
            source: self.source.as_ref().map(texts).unwrap_or_default(),
            has_coordinates: !frozen.is_empty(),
        };
        let local = local_quantities(&written, &parameters);
        let build = move |values: &[f64], path: usize| {
            let mut formulas = variants[path].clone();
            formulas.parameters.iter_mut().zip(values).for_each(|((_, own), value)| *own = *value);
            formulas.parameters.extend(frozen.clone());
            parts(&formulas, (&aliases, &local), &example).map_err(|mistake| error_of(&mistake))
        };
        let short =
            |text: &str, most: usize| printable(text).trim().chars().take(most).collect::<String>();
        let name = self.name.as_ref().map_or("typed", |name| intern(&short(&name.0, 60)));
        Ok(Entry {
            parameters,
            written,
            viscosity: self.viscosity.as_ref().map(|text| text.read()).transpose()?,
            paths: paths
                .iter()
                .filter(|_| !is_conservative)
                .map(|(name, _)| intern(&short(name, 60)))
                .collect(),
            example: self.example.as_ref().map(|_| self.example_state()),
            ..Entry::new(
                name,
                &self.description.as_ref().map_or(String::new(), |text| short(&text.0, 500)),
                build,
            )
        })
    }
}
