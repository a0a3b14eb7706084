//! Reads and checks the `reference` of a case.

use super::formulas::{Formulas, Scope};
use super::state::by_quantity;
use super::{Case, Given, Stated, Table};
use crate::input::Hints;
use crate::profile::difference;
use crate::systems::Instance;
use crate::text::names::normalised;
use crate::text::yaml::{Entries, Placed, Read, Text, Verbatim};
use drmood_oracle::State;
use schemars::JsonSchema;
use serde::Deserialize;
use std::sync::Arc;

/// The places at which the formulas are checked.
const SAMPLES: usize = 500;
/// They may fail at one in so many, which lie beside jumps and corners.
const PLACES_PER_MISS: usize = 20;
/// The step of the differences that check the equations, as a share of the time and of the domain.
const PROBE: f64 = 1e-6;
/// Those differences are good to far less than this share of the equations' terms.
const MISS: f64 = 1e-4;

/// `steady`, formulas in x and t, or {file: PATH}.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Reference")]
#[schemars(untagged)]
pub(super) enum StatedText {
    Single(Text),
    Map(GivenText),
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename = "Solution")]
pub(super) struct GivenText {
    /// A result file at the case's time, by its path from the case's folder.
    file: Option<Placed<Verbatim>>,
    #[serde(rename = "*")]
    #[schemars(flatten)]
    formulas: Entries<Placed<Text>>,
}

/// Each formula with the index of its quantity.
type ByQuantity<'a> = Vec<(usize, &'a Placed<Text>)>;

impl StatedText {
    /// Its formulas, if it has some.
    pub(super) fn formulas(&self, system: &Instance) -> Read<Option<ByQuantity<'_>>> {
        match self {
            Self::Map(given) if given.file.is_none() => {
                by_quantity(&given.formulas, system, &["file"]).map(Some)
            }
            _ => Ok(None),
        }
    }
}

impl Stated {
    /// Formulas need not solve the equations if the source is yet to be `manufactured`.
    pub(super) fn read(text: &Placed<StatedText>, case: &Case, manufactured: bool) -> Read<Self> {
        let given = match &text.value {
            StatedText::Single(word) if normalised(&word.0) == "steady" => return Ok(Self::Steady),
            StatedText::Single(_) => {
                return Err(text.mismatch("`steady`, formulas in x and t, or {file: PATH}"));
            }
            StatedText::Map(given) => given,
        };
        let named = by_quantity(&given.formulas, &case.system, &["file"])?;
        let Some(name) = &given.file else {
            return Given::read(text, &named, case, manufactured)
                .map(|given| Self::Formulas(Box::new(given)));
        };
        let table = Table::read(name, &case.origin, &case.system, &case.wanted(&Hints::default()))?;
        match (0..case.system.moving).find(|i| !table.profile.present.contains(i)) {
            _ if !named.is_empty() => Err(text.invalid("give either formulas or a file, not both")),
            Some(i) => Err(name.invalid(format!(
                "a reference needs every variable, and this file lacks {}",
                case.model().variables()[i]
            ))),
            None => Ok(Self::File(Arc::new(table))),
        }
    }
}

impl Given {
    /// Whether the formulas meet the equations at a point, by central differences.
    fn solves(&self, case: &Case, x: f64, t: f64) -> bool {
        let (dx, dt) = (PROBE * (self.domain[1] - self.domain[0]), PROBE * self.time);
        let at = |x: f64, t: f64| self.at(x, t);
        let (along, later) = (
            difference(&at(x + dx, t), &at(x - dx, t)),
            difference(&at(x, t + dt), &at(x, t - dt)),
        );
        let carried = case.rate(&at(x, t), &along.times(0.5 / dx), [x, t]).times(-2.0 * dt);
        let size = |change: &State| {
            (0..change.len()).map(|i| change[i].abs() / self.scales[i]).sum::<f64>()
        };
        // Where there is no water the equations say nothing, and their terms are not defined.
        !(size(&State::from_fn(later.len(), |i| later[i] + carried[i]))
            > MISS * (size(&later) + PROBE))
    }

    /// Reads the formulas. A wrong reference would blame a right solver, so they must be valid at
    /// the final time, start from the case's data, and meet its equations.
    fn read<T>(
        text: &Placed<T>,
        named: &[(usize, &Placed<Text>)],
        case: &Case,
        manufactured: bool,
    ) -> Read<Self> {
        let (system, fixed) = (&case.system, case.system.still());
        let formulas = Formulas::read(
            text,
            named,
            Scope { system, has_time: true, known: &fixed, names_known: true },
        )?;
        let (initial, system) = (case.initial.clone(), system.clone());
        let (time, scales) = (case.time, case.scales().0);
        let mut given = Self { formulas, initial, system, time, domain: case.domain, scales };
        let shares = (0..SAMPLES).map(|i| (i as f64 + 0.5) / SAMPLES as f64);
        let places = Vec::from_iter(shares.map(|share| given.place(share)));
        let places = || places.iter().copied();
        for x in places() {
            let state = case.model().state(&given.at(x, time));
            let state = state
                .map_err(|refusal| text.invalid(format!("at x = {x}, t = {time}: {refusal}")))?;
            // A source can fill a variable that starts at 0.
            if manufactured || case.sources.is_some() {
                given.scales = State::from_fn(state.len(), |i| given.scales[i].max(state[i].abs()));
            }
        }
        // A formula in x/t has no value at t = 0 itself.
        let starts = |x: f64| {
            let gap = difference(&given.at(x, 1e-12 * time), &case.initial.at(x));
            (0..gap.len()).all(|i| gap[i].abs() <= 1e-8 * given.scales[i])
        };
        let solves = |x: f64| [0.4, 0.9].iter().all(|share| given.solves(case, x, share * time));
        let checks: [(&dyn Fn(f64) -> bool, _); 2] = [
            (&starts, "are not the initial data at t = 0"),
            (&solves, "do not solve the equations"),
        ];
        for (holds, fault) in checks.into_iter().take(if manufactured { 1 } else { 2 }) {
            if let Some(x) = places().filter(|&x| !holds(x)).nth(SAMPLES / PLACES_PER_MISS) {
                return Err(text.invalid(format!("these formulas {fault}, as at x = {x:.6}")));
            }
        }
        Ok(given)
    }
}
