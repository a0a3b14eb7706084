//! Systems as formulas, for the general solver. The benchmark reads this file too.

use drmood_oracle::formula::Formulas;
use drmood_oracle::{Equations, Model, Path};
use serde_json::{Value, json};

/// A system from the map that a case would give. A gas is left to the general solver too.
pub fn model(system: &Value) -> Model {
    Model::typed(&Formulas { ignores_gas: true, ..formulas(system) }).unwrap().0
}

pub fn formulas(system: &Value) -> Formulas {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), String::from);
    let list = |value: &Value| Some(value.as_array()?.iter().map(text).collect::<Vec<_>>());
    let rows = |value: &Value| value.as_array()?.iter().map(list).collect();
    let entries = |key: &str| system[key].as_object().into_iter().flatten();
    Formulas {
        variables: list(&system["variables"]).unwrap(),
        parameters: entries("parameters")
            .map(|(name, value)| (name.clone(), value.as_f64().unwrap()))
            .collect(),
        quantities: entries("let").map(|(name, value)| (name.clone(), text(value))).collect(),
        flux: list(&system["flux"]),
        product: rows(&system["product"]),
        positive: list(&system["positive"]).unwrap_or_default(),
        path: rows(&system["path"]),
        viscosity: rows(&system["viscosity"]),
        ignores_gas: false,
    }
}

/// One of the systems that have a solver of their own, typed in.
pub fn twin(special: &Model) -> Model {
    model(&match special.equations() {
        Equations::ModifiedShallowWater { path } => json!({
            "variables": ["h", "q"], "flux": ["q", "q^2/h"], "product": [[0, 0], ["q*h", 0]], "positive": ["h"],
            "path": (path != Path::Straight).then_some([["h_l + s*(h_r - h_l)", "q_l"], ["h_r", "q_l + s*(q_r - q_l)"]]),
        }),
        Equations::TwoLayer { g, r } => json!({
            "variables": ["h1", "q1", "h2", "q2"], "parameters": {"g": g, "r": r}, "positive": ["h1", "h2"],
            "flux": ["q1", "q1^2/h1 + g*h1^2/2", "q2", "q2^2/h2 + g*h2^2/2"],
            "product": [[0, 0, 0, 0], [0, 0, "g*h1", 0], [0, 0, 0, 0], ["r*g*h2", 0, 0, 0]],
        }),
        Equations::ShallowWater { g } => json!({
            "variables": ["h", "q"], "parameters": {"g": g}, "flux": ["q", "q^2/h + g*h^2/2"], "positive": ["h"],
        }),
        other => panic!("{other:?}"),
    })
}
