//! What happens at each end of the domain.

use super::formulas::{Formulas, Scope};
use super::state::by_quantity;
use crate::Boundary;
use crate::systems::{Condition, Instance};
use crate::text::names::Named;
use crate::text::yaml::{Choice, Entries, Placed, Read, Text};
use drmood_oracle::State;
use schemars::JsonSchema;
use serde::Deserialize;
use std::sync::Arc;

/// The values that an end holds.
#[derive(Clone, Debug)]
pub(crate) struct Held {
    formulas: Formulas,
    x: f64,
    system: Instance,
    /// The initial state on the end itself. Held values stand on its fixed unknowns, as a depth does on a bed.
    ground: State,
}

impl Held {
    /// The state that has the held values, and the rest of the `inner` one.
    pub fn state(&self, time: f64, inner: &State) -> State {
        let grounded = |state: State| self.system.with_fixed(state, &self.ground);
        grounded(self.formulas.at(self.x, time, &grounded(*inner)))
    }

    pub fn holds(&self, variable: usize) -> bool {
        variable < self.ground.len()
            && (!self.formulas.copies(variable) || self.system.fixed().contains(&variable))
    }

    pub fn is_constant(&self) -> bool {
        !self.formulas.uses_time()
    }

    /// Times up to the `last`, in order, between which the values have no kink and no narrow feature.
    pub fn breaks(&self, last: f64) -> Vec<f64> {
        self.formulas.breaks(self.x, last)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum End {
    Plain(Boundary),
    Held(Arc<Held>),
}

impl End {
    pub fn is(&self, boundary: Boundary) -> bool {
        self.boundary() == Some(boundary)
    }

    pub fn boundary(&self) -> Option<Boundary> {
        if let Self::Plain(boundary) = self { Some(*boundary) } else { None }
    }

    pub fn held(&self) -> Option<&Held> {
        if let Self::Held(held) = self { Some(held) } else { None }
    }

    pub fn name(&self) -> &'static str {
        self.boundary().map_or("held", Named::name)
    }

    /// The same for the solver. If its values depend on the time, steps end at the `breaks`.
    pub fn condition(&self, breaks: impl FnOnce(&Held) -> Vec<f64>) -> Condition {
        let breaks = self.held().filter(|held| !held.is_constant()).map(breaks);
        match self.clone() {
            Self::Plain(boundary) => Condition::Plain(boundary),
            Self::Held(held) => Condition::Held(
                Arc::new(move |time, inner| {
                    let state = held.state(time, &State::of(&inner[..held.ground.len()]));
                    std::array::from_fn(|i| held.holds(i).then(|| state[i]))
                }),
                breaks,
            ),
        }
    }
}

/// The left end and the right.
#[derive(Clone, Debug)]
pub(crate) struct Ends(pub [End; 2]);

impl Ends {
    pub const OPEN: Self = Self([End::Plain(Boundary::Open), End::Plain(Boundary::Open)]);

    /// What both ends are, if they are the same and hold nothing.
    pub fn both(&self) -> Option<Boundary> {
        match self.0 {
            [End::Plain(left), End::Plain(right)] if left == right => Some(left),
            _ => None,
        }
    }

    pub fn are(&self, boundary: Boundary) -> bool {
        self.both() == Some(boundary)
    }

    pub fn hold_values(&self) -> bool {
        self.0.iter().any(|end| end.held().is_some())
    }

    /// One word for both, or one for each with a comma between.
    pub fn name(&self) -> String {
        self.both()
            .map_or_else(|| self.0.each_ref().map(End::name).join(","), |both| both.name().into())
    }
}

/// One word for an end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word {
    Plain(Boundary),
    /// It holds the values of the case's reference.
    Reference,
}

impl Named for Word {
    const WHAT: &'static str = "boundary";
    const NAMES: &'static [(&'static str, Self)] = &[
        ("open", Self::Plain(Boundary::Open)),
        ("periodic", Self::Plain(Boundary::Periodic)),
        ("wall", Self::Plain(Boundary::Wall)),
        ("reference", Self::Reference),
    ];
}

/// Formulas, each with its quantity.
type Given<'a> = Vec<(usize, &'a Placed<Text>)>;

/// Open, wall, reference, or the values that are held there, as numbers or as formulas in t.
#[derive(Deserialize, JsonSchema)]
#[serde(rename = "End")]
#[schemars(untagged)]
enum EndText {
    Single(Choice<Word>),
    List(Vec<Placed<Text>>),
    Map(Entries<Placed<Text>>),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "Ends")]
pub(super) struct SidesText {
    /// The left end; open by default.
    left: Option<Placed<EndText>>,
    /// The right end; open by default.
    right: Option<Placed<EndText>>,
}

#[derive(Deserialize, JsonSchema)]
#[schemars(untagged, inline)]
pub(super) enum EndsText {
    Single(Choice<Word>),
    Map(SidesText),
}

fn plain<T>(text: &Placed<T>, boundary: Boundary, system: &Instance) -> Read<End> {
    match boundary == Boundary::Wall && !system.has_walls() {
        true => Err(text.invalid(format!(
            "{} has no walls, since its equations are not the same in a mirror",
            system.entry.name
        ))),
        false => Ok(End::Plain(boundary)),
    }
}

/// `inner` is the initial state at this end, which lies at `x`. The `reference` is the case's, if it has formulas.
fn read_end(
    (text, end): (Placed<()>, &EndText),
    (system, reference): (&Instance, Option<&Given>),
    x: f64,
    inner: &State,
) -> Read<End> {
    let (text, variables) = (&text, system.model.variables());
    let formulas = match end {
        EndText::Single(Choice(Word::Plain(boundary))) => return plain(text, *boundary, system),
        EndText::Single(Choice(Word::Reference)) => reference
            .cloned()
            .ok_or_else(|| text.invalid("this needs a `reference` that is given by formulas"))?,
        EndText::List(values) if values.len() == variables.len() => {
            values.iter().enumerate().collect()
        }
        EndText::List(_) => return Err(text.mismatch(&format!("[{}]", variables.join(", ")))),
        EndText::Map(values) => by_quantity(values, system, &[])?,
    };
    if formulas.iter().all(|(index, _)| system.fixed().contains(index)) {
        return Err(text.mismatch(&format!(
            "`open`, `wall`, or values to hold, such as {{{}: 1}}",
            variables[0]
        )));
    }
    // A held depth must give the wet area from the width, and not the width from the area.
    let (mut known, still) = (Vec::from_iter(0..variables.len()), system.still());
    known.sort_by_key(|i| !still.contains(i));
    let names_known = matches!(end, EndText::Single(_));
    let scope = Scope {
        system,
        has_time: true,
        known: if names_known { &still } else { &known },
        names_known,
    };
    let held = Held {
        formulas: Formulas::read(text, &formulas, scope)?,
        x,
        system: system.clone(),
        ground: *inner,
    };
    let mut state = held.state(0.0, inner);
    if system.model.has_dry_states() && !(held.holds(0) && held.holds(1)) && state[0] == 0.0 {
        // The flow decides the other of the two.
        state[0] = 1.0;
    }
    system.model.state(&state).map_err(|refusal| text.blame(refusal))?;
    Ok(End::Held(Arc::new(held)))
}

pub(super) fn read(
    text: &Placed<EndsText>,
    (system, reference): (&Instance, Option<&Given>),
    domain: [f64; 2],
    inner: [State; 2],
) -> Read<Ends> {
    let [left, right] = [0, 1].map(|side| {
        let read = |end| read_end(end, (system, reference), domain[side], &inner[side]);
        match &text.value {
            EndsText::Single(word) => read_end(
                (text.place(), &EndText::Single(*word)),
                (system, reference),
                domain[side],
                &inner[side],
            ),
            EndsText::Map(sides) => {
                let own = [&sides.left, &sides.right][side].as_ref();
                own.map_or(Ok(End::Plain(Boundary::Open)), |end| read((end.place(), &end.value)))
            }
        }
    });
    let ends = Ends([left?, right?]);
    match ends.0.iter().any(|end| end.is(Boundary::Periodic)) && !ends.are(Boundary::Periodic) {
        true => Err(text.invalid("one end alone cannot be periodic")),
        false => Ok(ends),
    }
}
