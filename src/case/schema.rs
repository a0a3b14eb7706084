//! The JSON Schema of a case, for editors. Its keys and choices are the reader's own.

use super::expect::{CHECK_KEYS, OTHER_KEYS, SELECTOR_KEYS};
use super::initial::{JOIN_KEYS, JUMP_KEYS};
use super::names::{Named, SystemName};
use super::parse::{KEYS, PARAMETER_KEYS, SOLVER_KEYS};
use crate::error::Stop;
use crate::{Boundary, Detector, Fluctuation, Marking, Method};
use drmood_oracle::Path;
use serde_json::{Map, Value, json};

fn map_of(keys: &[&[&str]], required: &[&str]) -> Value {
    let properties: Map<_, _> =
        keys.concat().into_iter().map(|key| (key.to_string(), property(key))).collect();
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

fn list_of(item: &Value) -> Value {
    json!({"type": "array", "items": item})
}

fn one_or_more(item: Value) -> Value {
    json!({"anyOf": [item, list_of(&item)]})
}

fn choice<T: Named>() -> Value {
    json!({"enum": T::names()})
}

fn property(key: &str) -> Value {
    // YAML 1.1 reads `1e-3` as text, so editors may see a number that way.
    let number =
        json!({"type": ["number", "string"], "pattern": "^[-+]?[0-9_.]+([eEdD][-+]?[0-9]+)?$"});
    let (text, flag) = (json!({"type": "string"}), json!({"type": "boolean"}));
    let wave = json!({"type": "string", "pattern": "^[1-4]-(shock|rarefaction|fan)$"});
    let state =
        || json!({"anyOf": [list_of(&number), one_or_more(map_of(&[&JOIN_KEYS], &JOIN_KEYS))]});
    let bounds = json!({"anyOf": [number, {"type": "object", "additionalProperties": number}]});
    let variables = ["h", "q", "h1", "q1", "h2", "q2"];
    let (mut schema, description) = match key {
        "system" => (choice::<SystemName>(), "The equations."),
        "name" => (text, "The case's name in reports; the file's name otherwise."),
        "description" => (text, "Free text."),
        "format" => (json!({"const": 1}), "The version of the case format."),
        "parameters" => (map_of(&[&PARAMETER_KEYS], &[]), "The system's parameters."),
        "g" => (number, "Gravity; 9.81 by default."),
        "r" => (number, "The upper density over the lower; 0.98 by default."),
        "path" => (choice::<Path>(), "The path across a jump, for modified shallow water."),
        "domain" => (
            json!({"type": "array", "items": number, "minItems": 2, "maxItems": 2}),
            "The two ends.",
        ),
        "time" => (number, "The final time."),
        "initial" => (
            map_of(&[&JUMP_KEYS, &variables], &[]),
            "States and jumps, or a formula for each variable.",
        ),
        "left" => (list_of(&number), "The state left of the jump."),
        "right" => (state(), "The state right of the jump, or the waves that lead to it."),
        "states" => (list_of(&state()), "The states from left to right."),
        "at" => (one_or_more(number), "The places of the jumps; the middle by default."),
        "wave" => (wave, "The wave that joins this state to the one before."),
        "strength" => (number, "The size of the logarithm of its depth ratio."),
        "boundary" => (choice::<Boundary>(), "What happens at both ends."),
        "cells" => (one_or_more(number), "The number of cells of each mesh."),
        "method" => (one_or_more(choice::<Method>()), "The methods."),
        "order" => (one_or_more(json!({"enum": [1, 2, 3]})), "The orders."),
        "cfl" => (number, "The CFL number; 0.5 by default."),
        "detector" => (choice::<Detector>(), "How cells are marked."),
        "marking" => (choice::<Marking>(), "How shocks are recognised in a cell."),
        "fluctuation" => (choice::<Fluctuation>(), "The first-order fluctuations."),
        "slow" => (flag, "Whether cargo test skips the case unless given --include-ignored."),
        "solver" => (map_of(&[&SOLVER_KEYS], &["command"]), "An outside solver to judge."),
        "command" => (
            one_or_more(json!({"type": ["string", "number"]})),
            "Its words, with {cells} and {output}.",
        ),
        "timeout" => (number, "Seconds allowed for each mesh."),
        "expect" => (map_of(&[&CHECK_KEYS, &OTHER_KEYS], &[]), "What must hold."),
        "where" => (
            one_or_more(map_of(&[&SELECTOR_KEYS, &CHECK_KEYS], &[])),
            "Expectations of some methods, orders or meshes.",
        ),
        "waves" => (one_or_more(wave), "The exact waves from left to right."),
        "middle" => (list_of(&one_or_more(number)), "The exact states between the families."),
        "speeds" => (one_or_more(number), "The exact speeds of the shocks."),
        "tolerance" => (number, "For middle and speeds; 1e-8 by default."),
        "stops" => (choice::<Stop>(), "Why the case has no solution."),
        "l1-error" => (bounds, "The largest L1 error on the finest mesh."),
        "max-error" => (bounds, "The largest error in any cell of any mesh."),
        "min-order" => (bounds, "The least order between the two finest meshes."),
        "conservation" => (number, "The largest relative drift of a conserved quantity."),
        "converges" => (flag, "True for the right limit, false for a wrong one."),
        _ => (json!({"type": ["string", "number"]}), "A formula in x."),
    };
    schema["description"] = description.into();
    schema
}

pub(crate) fn schema() -> Value {
    let mut schema = map_of(&[&KEYS], &["system", "domain", "time", "initial"]);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "A drmood case".into();
    schema
}
