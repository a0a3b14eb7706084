//! A solution that a case gives for itself.

use super::formulas::{Formulas, Scope};
use super::{Case, Initial, Table, cell_mean_over_a_bed, exact_mean};
use crate::Mesh;
use crate::input::{Hints, Wanted};
use crate::profile::{Grid, Profile, Row, ZERO, difference, row_of};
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

/// The reference that a case asks for.
#[derive(Clone, Debug)]
pub(crate) enum Stated {
    Formulas(Box<Given>),
    /// The steady flow that its ends hold.
    Steady,
    File(Arc<Table>),
}

impl Stated {
    pub(super) fn read(text: &Placed<StatedText>, case: &Case) -> Read<Self> {
        let given = match &text.value {
            StatedText::Single(word) if normalised(&word.0) == "steady" => return Ok(Self::Steady),
            StatedText::Single(_) => {
                return Err(text.mismatch("`steady`, formulas in x and t, or {file: PATH}"));
            }
            StatedText::Map(given) => given,
        };
        let named = given.formulas.among(&case.system.quantity_names(), &["file"])?;
        let Some(name) = &given.file else {
            return Given::read(text, &named, case).map(|given| Self::Formulas(Box::new(given)));
        };
        let table =
            Table::read(name, &case.origin, &case.system, &Wanted::new(case, &Hints::default()))?;
        let is_missing =
            |i: &usize| !table.profile.present.contains(i) && case.system.bed() != Some(*i);
        match (0..case.unknowns()).find(is_missing) {
            _ if !named.is_empty() => Err(text.invalid("give either formulas or a file, not both")),
            Some(i) => Err(name.invalid(format!(
                "a reference needs every variable, and this file lacks {}",
                case.model().variables()[i]
            ))),
            None => Ok(Self::File(Arc::new(table))),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Given {
    formulas: Formulas,
    /// The data that give the bed, if there is one.
    bed: Option<Initial>,
    time: f64,
    domain: [f64; 2],
    scales: Row,
    unknowns: usize,
}

impl Given {
    /// The value at the final time.
    pub fn point(&self, x: f64) -> Row {
        self.at(x, self.time)
    }

    fn at(&self, x: f64, t: f64) -> Row {
        self.formulas.at(x, t, &self.bed.as_ref().map_or(ZERO, |data| data.at(x)))
    }

    pub fn sampled(&self, cells: usize) -> Profile {
        let mesh =
            Mesh::new([0.0, 1.0], cells).expect("a few thousand cells fit the unit interval");
        Profile::from_fn(Grid::Uniform(mesh), self.unknowns, |_, cell| {
            self.point(self.place(mesh.centre(cell)))
        })
    }

    fn place(&self, share: f64) -> f64 {
        self.domain[0] + share * (self.domain[1] - self.domain[0])
    }

    pub fn average(&self, from: f64, to: f64) -> Row {
        exact_mean(&|x| self.point(x), [from, to], &self.scales)
    }

    /// The average as a cell of a mesh holds it.
    pub fn of_cell(&self, cell: [f64; 2]) -> Row {
        let mean = if self.bed.is_some() { cell_mean_over_a_bed } else { exact_mean };
        mean(&|x| self.point(x), cell, &self.scales)
    }

    /// Whether the formulas meet the equations at a point, by central differences.
    fn solves(&self, case: &Case, x: f64, t: f64) -> bool {
        let (dx, dt) = (PROBE * (self.domain[1] - self.domain[0]), PROBE * self.time);
        let at = |x: f64, t: f64| self.at(x, t);
        let state = |row: Row| State::new(&row[..self.unknowns]);
        let (along, later) = (
            difference(&at(x + dx, t), &at(x - dx, t)),
            difference(&at(x, t + dt), &at(x, t - dt)),
        );
        let Some((u, along)) = state(at(x, t)).zip(state(along)) else { return false };
        let carried = row_of(&case.model().apply(&u, &along)).map(|part| part * dt / dx);
        let size = |change: &Row| {
            (0..self.unknowns).map(|i| change[i].abs() / self.scales[i]).sum::<f64>()
        };
        // Where there is no water the equations say nothing, and their terms are not defined.
        !(size(&std::array::from_fn(|i| later[i] + carried[i])) > MISS * (size(&later) + PROBE))
    }

    /// Reads the formulas. A wrong reference would blame a right solver, so they must be valid at
    /// the final time, start from the case's data, and meet its equations.
    fn read<T>(text: &Placed<T>, named: &[(usize, &Placed<Text>)], case: &Case) -> Read<Self> {
        let (system, bed) = (&case.system, case.system.bed());
        let formulas = Formulas::read(
            text,
            named,
            Scope { system, has_time: true, known: bed.as_slice(), names_known: true },
        )?;
        let bed = bed.map(|_| case.initial.clone());
        let (time, scales) = (case.time, case.scales().0);
        let given =
            Self { formulas, bed, time, domain: case.domain, scales, unknowns: case.unknowns() };
        let places = || (0..SAMPLES).map(|i| given.place((i as f64 + 0.5) / SAMPLES as f64));
        for x in places() {
            let state = case.model().state(&given.point(x)[..given.unknowns]);
            state.map_err(|refusal| text.invalid(format!("at x = {x}, t = {time}: {refusal}")))?;
        }
        // A formula in x/t has no value at t = 0 itself.
        let starts = |x: f64| {
            let gap = difference(&given.at(x, 1e-12 * time), &case.initial.at(x));
            (0..given.unknowns).all(|i| gap[i].abs() <= 1e-8 * scales[i])
        };
        let solves = |x: f64| [0.4, 0.9].iter().all(|share| given.solves(case, x, share * time));
        let checks: [(&dyn Fn(f64) -> bool, _); 2] = [
            (&starts, "are not the initial data at t = 0"),
            (&solves, "do not solve the equations"),
        ];
        for (holds, fault) in checks {
            if let Some(x) = places().filter(|&x| !holds(x)).nth(SAMPLES / PLACES_PER_MISS) {
                return Err(text.invalid(format!("these formulas {fault}, as at x = {x:.6}")));
            }
        }
        Ok(given)
    }
}
