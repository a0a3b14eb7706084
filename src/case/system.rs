//! A case's system, parameters, and path or viscosity.

use super::Origin;
use crate::error::Error;
use crate::systems::{self, Entry, Instance, TypedText, ViscosityText, blamed};
use crate::text::yaml::{Document, Entries, Number, Placed, Read, Text};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Deserialize, JsonSchema)]
#[schemars(untagged, inline)]
pub(super) enum SystemText {
    #[schemars(schema_with = "name_schema")]
    Single(Text),
    Map(Box<TypedText>),
}

/// Any text may be the path of a file. The names are listed so that editors offer them.
fn name_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
    let names: Vec<_> = systems::all().iter().map(|entry| entry.name).collect();
    schemars::json_schema!({"anyOf": [{"enum": names}, {"type": "string"}]})
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline)]
pub(super) struct ParametersText {
    /// The same as the case's key of this name.
    path: Option<Placed<Text>>,
    #[serde(rename = "*")]
    #[schemars(flatten)]
    values: Entries<Number>,
}

/// A file that holds its system under the key `system`, as a case does.
#[derive(Deserialize)]
struct Wrapped {
    system: TypedText,
    #[serde(rename = "*")]
    _rest: Entries<IgnoredAny>,
}

/// The keys of a case that choose its system.
#[derive(Deserialize)]
struct Head {
    system: Placed<SystemText>,
    parameters: Option<Placed<ParametersText>>,
    path: Option<Placed<Text>>,
    viscosity: Option<Placed<ViscosityText>>,
    #[serde(rename = "*")]
    _rest: Entries<IgnoredAny>,
}

/// The exact Riemann solver of the system that some YAML chooses, with the keys `system`,
/// `parameters`, `path` and `viscosity` of a case. The error gives the line and the cause.
///
/// ```
/// let gas = drmood::model_from_yaml("{system: euler, parameters: {gamma: 1.4}}")?;
/// let sod = gas.solve(&[1.0, 0.0, 2.5], &[0.125, 0.0, 0.25])?;
/// assert!((sod.waves()[1].speeds[0] - 0.92745).abs() < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn model_from_yaml(yaml: &str) -> Result<drmood_oracle::Model, String> {
    system_from_yaml(yaml).map(|system| system.model).map_err(|error| error.to_string())
}

pub(crate) fn system_from_yaml(yaml: &str) -> Result<Instance, Error> {
    let choose = |head: Head| {
        read(
            &head.system,
            head.parameters.as_ref(),
            (head.path.as_ref(), head.viscosity.as_ref()),
            &Origin::File(PathBuf::new()),
        )
    };
    Ok(Document::new(yaml.into())?.read(choose)?.0)
}

/// Whether a file holds a system, and no case.
pub(super) fn holds_a_system(document: &Document) -> bool {
    let keys = document.keys();
    keys == ["system"] && document.read(|_: Wrapped| Ok(())).is_ok()
        || (keys.contains(&"variables".into()) && !keys.contains(&"system".into()))
}

/// The system of this name, or of the file at this path beside an `origin`. Also gives that file.
pub(crate) fn entry_named(
    word: &str,
    origin: &Origin,
) -> Result<(Arc<Entry>, Option<PathBuf>), Error> {
    let hint = match systems::find(word) {
        Ok(entry) => return Ok((entry, None)),
        Err(hint) => hint,
    };
    let (source, lower) = (origin.beside(word), word.to_lowercase());
    let looks_like_a_file = lower.contains(['/', '\\'])
        || [".yaml", ".yml", ".json"].iter().any(|ending| lower.ends_with(ending));
    if !looks_like_a_file && source.file().is_some_and(|file| !file.is_file()) {
        return Err(Error::Input(hint));
    }
    let entry = source.bytes().and_then(Document::new).and_then(|document| {
        match document.keys().contains(&"system".into()) {
            true => document.read(|wrapped: Wrapped| wrapped.system.entry()),
            false => document.read(|text: TypedText| text.entry()),
        }
    });
    Ok((entry.map_err(|error| error.within(&source))?.into(), source.file()))
}

/// The system of a case, and the file that it came from.
pub(super) fn read(
    system: &Placed<SystemText>,
    parameters: Option<&Placed<ParametersText>>,
    (path, viscosity): (Option<&Placed<Text>>, Option<&Placed<ViscosityText>>),
    origin: &Origin,
) -> Read<(Instance, Option<PathBuf>)> {
    let (entry, file) = match &system.value {
        SystemText::Single(word) => {
            entry_named(&word.0, origin).map_err(|error| system.blame(error))?
        }
        SystemText::Map(text) => (text.entry()?.into(), None),
    };
    let given = parameters.iter().flat_map(|parameters| &parameters.values.0);
    let entry = entry.accepting(given.map(|(name, _)| name.0.as_str()));
    let path = match (path, parameters.and_then(|parameters| parameters.path.as_ref())) {
        (Some(_), Some(inner)) => return Err(inner.invalid("`path` is given twice")),
        (outer, inner) => outer.or(inner),
    };
    if let (Some(path), Some(_)) = (path, viscosity) {
        return Err(path.invalid("the case has both `path` and `viscosity`; give one of them"));
    }
    let path = path.map_or(Ok(0), |path| entry.path(&path.0).map_err(|error| path.blame(error)))?;
    let mut changed = Vec::new();
    if let Some(ParametersText { values, .. }) = parameters.map(|parameters| &parameters.value) {
        for (name, _) in &values.0 {
            entry.parameter(&name.0).map_err(|error| name.blame(error))?;
        }
        let names: Vec<_> = entry.parameters.iter().map(|(name, _)| *name).collect();
        changed
            .extend(values.among(&names, &[])?.into_iter().map(|(index, value)| (index, value.0)));
    }
    let culprit = parameters.map_or(system.place(), Placed::place);
    let system = entry.with(&changed, path).map_err(|error| culprit.blame(error))?;
    let Some(text) = viscosity else { return Ok((system, file)) };
    let damped = system.damped(&text.read()?).map_err(|error| text.blame(error))?;
    Ok((damped.map_err(|mistake| text.locate(&mistake).blame(blamed(&mistake)))?, file))
}
