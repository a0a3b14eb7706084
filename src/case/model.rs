//! A system's name, parameters and path, as cases and flags give them.

use super::names::{Named, SystemName};
use crate::error::Error;
use drmood_oracle::{Equations, Model, Path};

/// A system from its name and whichever parameters were given. The defaults are the paper's.
pub(crate) fn model_from(
    system: SystemName,
    g: Option<f64>,
    r: Option<f64>,
    path: Option<Path>,
) -> Result<Model, Error> {
    let extra = match system {
        SystemName::Modified => g.map(|_| "parameter `g`").or(r.map(|_| "parameter `r`")),
        SystemName::TwoLayer => {
            path.filter(|&path| path != Path::Straight).map(|_| "path but `straight`")
        }
        SystemName::Classical => {
            r.map(|_| "parameter `r`").or(path.map(|_| "path, since it is conservative"))
        }
    };
    if let Some(extra) = extra {
        return Err(Error::Input(format!("{} has no {extra}", system.name())));
    }
    Ok(match system {
        SystemName::Modified => Model::modified_shallow_water(path.unwrap_or_default()),
        SystemName::TwoLayer => Model::two_layer(g.unwrap_or(9.81), r.unwrap_or(0.98))?,
        SystemName::Classical => Model::shallow_water(g.unwrap_or(9.81))?,
    })
}

/// A model taken apart into what a case says of it.
#[derive(Clone, Debug)]
pub(crate) struct Described {
    pub system: SystemName,
    pub parameters: Vec<(&'static str, f64)>,
    pub path: Option<Path>,
}

impl Described {
    pub fn new(model: &Model) -> Self {
        let (system, parameters, path) = match model.equations() {
            Equations::ModifiedShallowWater { path } => (SystemName::Modified, vec![], Some(path)),
            Equations::TwoLayer { g, r } => {
                (SystemName::TwoLayer, vec![("g", g), ("r", r)], Some(Path::Straight))
            }
            Equations::ShallowWater { g } => (SystemName::Classical, vec![("g", g)], None),
            other => unreachable!("a case cannot name {other:?}"),
        };
        Self { system, parameters, path }
    }

    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    pub fn model(&self) -> Result<Model, Error> {
        model_from(self.system, self.parameter("g"), self.parameter("r"), self.path)
    }

    /// The system with each other path that it can have, by that path's name.
    pub fn other_paths(&self) -> Vec<(&'static str, Model)> {
        let own_name =
            |&&(name, path): &&(&str, Path)| name == path.name() && Some(path) != self.path;
        let with = |&(name, path): &(&'static str, Path)| {
            Some((name, Self { path: Some(path), ..self.clone() }.model().ok()?))
        };
        Path::NAMES.iter().filter(own_name).filter_map(with).collect()
    }
}
