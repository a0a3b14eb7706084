//! Stored problems with their answers. The solver's tests and the benchmark read this file too.

use drmood_oracle::{Model, Path, State, Wave};
use serde_json::Value;

/// A Riemann problem and the waves that it was built from.
#[derive(Clone, Debug)]
pub struct Built {
    pub model: Model,
    pub left: State,
    pub right: State,
    pub waves: Vec<Wave>,
}

/// The 66 problems that were computed outside this project.
pub fn known() -> Vec<Built> {
    parse(include_str!("../data/riemann.jsonl"))
}

pub fn parse(lines: &str) -> Vec<Built> {
    let numbers = |list: &Value| serde_json::from_value::<Vec<f64>>(list.clone()).unwrap();
    let sides =
        |record: &Value| ["left", "right"].map(|side| State::new(&numbers(&record[side])).unwrap());
    let wave = |record: &Value| {
        let (family, speeds) =
            (record["family"].as_u64().unwrap() as usize, numbers(&record["speeds"]));
        let [left, right] = sides(record);
        match record["kind"].as_str() {
            Some("shock") => Wave::shock(family, speeds[0], left, right),
            _ => Wave::rarefaction(family, [speeds[0], speeds[1]], left, right),
        }
    };
    let problem = |record: Value| {
        let model = match ["g", "r"].map(|name| record["parameters"][name].as_f64()) {
            [Some(g), Some(r)] => Model::two_layer(g, r).unwrap(),
            _ => Model::modified_shallow_water(Path::DepthThenDischarge),
        };
        let [left, right] = sides(&record);
        Built {
            model,
            left,
            right,
            waves: record["waves"].as_array().unwrap().iter().map(wave).collect(),
        }
    };
    lines.lines().map(|line| problem(serde_json::from_str(line).unwrap())).collect()
}
