//! What `drmood system` says of a system.

use super::table::Table;
use crate::error::Error;
use crate::systems::{IDENTITY_TOLERANCE, Instance};
use drmood_oracle::State;
use serde_json::{Map, Value, json};

/// The pairs of states on which the path identities are tried.
const PAIRS: usize = 20;

/// What holds around one state.
struct Local {
    state: State,
    speeds: State,
    degenerate: Vec<usize>,
    /// Named formulas that every shock and contact conserves.
    also_conserved: Vec<&'static str>,
    /// The largest defect in each identity.
    identities: Vec<(&'static str, f64)>,
}

pub(crate) struct Description<'a> {
    system: &'a Instance,
    local: Option<Local>,
}

impl Local {
    fn new(system: &Instance, state: State) -> Result<Self, Error> {
        system.model.check_viscosity(&state)?;
        let (speeds, degenerate) = (
            system.model.characteristic_speeds(&state)?,
            system.model.degenerate_families(&state)?,
        );
        let near = |count: usize| {
            system.random_state(
                &state,
                [2.0_f64, 3.0, 5.0].map(|prime| (count as f64 * prime.sqrt()).fract()),
            )
        };
        let mut identities: Vec<(&str, f64)> = Vec::new();
        for (name, defect) in (0..PAIRS)
            .flat_map(|pair| system.path_defects(&near(2 * pair + 1), &near(2 * pair + 2)))
        {
            let defect = if defect.is_nan() { f64::MAX } else { defect };
            match identities.iter_mut().find(|(known, _)| *known == name) {
                Some((_, largest)) => *largest = largest.max(defect),
                None => identities.push((name, defect)),
            }
        }
        Ok(Self {
            state,
            speeds,
            degenerate,
            also_conserved: system.conserved_formulas(&state),
            identities,
        })
    }
}

impl<'a> Description<'a> {
    /// With what holds around a `state`, if there is one.
    pub fn new(system: &'a Instance, state: Option<State>) -> Result<Self, Error> {
        Ok(Self { system, local: state.map(|state| Local::new(system, state)).transpose()? })
    }

    fn identities(&self) -> impl Iterator<Item = (&'static str, f64)> {
        self.local.iter().flat_map(|local| local.identities.iter().copied())
    }

    pub fn holds(&self) -> bool {
        self.identities().all(|(_, defect)| defect <= IDENTITY_TOLERANCE)
    }

    fn conserved(&self) -> Vec<&str> {
        let formulas = self.local.iter().flat_map(|local| local.also_conserved.iter().copied());
        self.system.laws.iter().map(|law| law.name.as_str()).chain(formulas).collect()
    }

    fn others(&self) -> Vec<&'static str> {
        self.system.quantities[self.system.model.variables().len()..]
            .iter()
            .map(|quantity| quantity.name)
            .collect()
    }

    pub fn text(&self) -> String {
        let (system, entry) = (self.system, &self.system.entry);
        let list = |names: &[&str]| if names.is_empty() { "none".into() } else { names.join(", ") };
        let parameters: Vec<_> =
            system.parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let path =
            system.path_name().map_or("none, since the system is conservative".into(), |own| {
                let others = entry.paths.iter().filter(|&&path| path != own);
                others.fold(own.to_owned(), |text, other| format!("{text}, or on request {other}"))
            });
        let rows = [
            ("system", [entry.name, &entry.description].join(": ").trim_end_matches(": ").into()),
            ("variables", list(system.model.variables())),
            ("other names", list(&self.others())),
            ("parameters", list(&parameters.iter().map(String::as_str).collect::<Vec<_>>())),
            system.viscosity.as_ref().map_or(("path", path), |own| ("viscosity", own.to_string())),
            ("conserved", list(&self.conserved())),
            ("walls", if system.has_walls() { "yes" } else { "no" }.into()),
        ];
        let text =
            Table(rows.into_iter().map(|(key, value)| vec![key.into(), value]).collect()).text();
        let Some(Local { state, speeds, degenerate, .. }) = &self.local else {
            return text + "\nNo hyperbolic state was found; --state gives one.\n";
        };
        let mut fields = Table::headed(&["family", "speed", "field"]);
        for (family, speed) in (1..).zip(speeds.iter()) {
            let kind = if degenerate.contains(&family) {
                "linearly degenerate: contacts"
            } else {
                "nonlinear: shocks and fans"
            };
            fields.0.push(vec![
                family.to_string(),
                format!("{speed:.6}").replace("-0.000000", "0.000000"),
                kind.into(),
            ]);
        }
        let mut identities = Table::headed(&["path identity", "defect", "result"]);
        identities.0.extend(self.identities().map(|(name, defect)| {
            vec![
                name.into(),
                format!("{defect:.1e}"),
                if defect <= IDENTITY_TOLERANCE { "ok" } else { "FAILED" }.into(),
            ]
        }));
        format!("{text}\nAround the state {state:?}:\n{}\n{}", fields.text(), identities.text())
    }

    pub fn json(&self) -> Value {
        let (system, local) = (self.system, self.local.as_ref());
        let map = |pairs: &mut dyn Iterator<Item = (&str, f64)>| {
            pairs.map(|(name, value)| (name.into(), value.into())).collect::<Map<_, _>>()
        };
        json!({
            "name": system.entry.name,
            "description": system.entry.description,
            "variables": system.model.variables(),
            "other_names": self.others(),
            "parameters": map(&mut system.parameters.iter().copied()),
            "path": system.path_name(),
            "paths": system.entry.paths,
            "viscosity": system.viscosity.as_ref().map(|own| own.json(system.unknowns())),
            "conserved": self.conserved(),
            "walls": system.has_walls(),
            "state": local.map(|local| &local.state[..]),
            "speeds": local.map(|local| &local.speeds[..]),
            "degenerate": local.map(|local| &local.degenerate),
            "identities": map(&mut self.identities()),
        })
    }
}
