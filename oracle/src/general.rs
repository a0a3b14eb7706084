//! Any system, as a model holds it, and the parts of one.

use crate::formula::{Recipe, Typed};
use crate::state::MOST_UNKNOWNS;
use crate::unknowns::Unknowns;
use crate::{Definition, State};
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// A [`Definition`] that a [`Model`](crate::Model) holds. One that is written in Rust equals only its own copies.
#[derive(Clone, Copy)]
pub struct General(Extent);

#[derive(Clone, Copy)]
enum Extent {
    Whole(Source),
    Part(Part),
}

#[derive(Clone, Copy)]
pub(crate) enum Source {
    Rust(&'static dyn Definition),
    Typed(Recipe),
}

/// The equations of some unknowns, while the others keep their values. It is a system like any other.
#[derive(Clone, Copy)]
struct Part {
    source: Source,
    kept: Unknowns,
    /// A state of the whole system.
    held: State,
    names: &'static Names,
}

struct Names {
    variables: Vec<&'static str>,
    positive: Vec<usize>,
}

impl Source {
    fn definition(&self) -> &(dyn Definition + 'static) {
        match self {
            Self::Rust(definition) => *definition,
            Self::Typed(recipe) => recipe,
        }
    }
}

impl From<Source> for General {
    fn from(source: Source) -> Self {
        Self(Extent::Whole(source))
    }
}

impl General {
    pub(crate) fn source(&self) -> &Source {
        match &self.0 {
            Extent::Whole(source) | Extent::Part(Part { source, .. }) => source,
        }
    }

    /// Its formulas, in which kinks and narrow features can be looked for. A part has those of its whole.
    #[doc(hidden)]
    #[inline]
    pub fn typed(&self) -> Option<Rc<Typed>> {
        if let Source::Typed(recipe) = self.source() { Some(recipe.compiled()) } else { None }
    }

    /// The names of the unknowns, and those that must stay positive.
    pub(crate) fn names_and_positive(&self) -> (&'static [&'static str], &'static [usize]) {
        match self.0 {
            Extent::Whole(Source::Rust(definition)) => {
                (definition.variables(), definition.positive())
            }
            Extent::Whole(Source::Typed(Recipe { text, .. })) => (&text.variables, &text.positive),
            Extent::Part(Part { names, .. }) => (&names.variables, &names.positive),
        }
    }

    /// The equations of the `kept` unknowns. The others are `held` as in that state.
    pub(crate) fn part(self, kept: Unknowns, held: &State) -> Self {
        static NAMES: Mutex<BTreeMap<(usize, usize, Unknowns), &Names>> =
            Mutex::new(BTreeMap::new());
        if kept.len() == held.len() {
            return self;
        }
        let (variables, positive) = self.names_and_positive();
        let key = (variables.as_ptr().addr(), positive.as_ptr().addr(), kept);
        let mut known = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let names = *known.entry(key).or_insert_with(|| {
            let places = kept.iter().enumerate().filter(|(_, i)| positive.contains(i));
            Box::leak(Box::new(Names {
                variables: kept.iter().map(|i| variables[i]).collect(),
                positive: places.map(|(place, _)| place).collect(),
            }))
        });
        let kept = match self.0 {
            Extent::Whole(_) => kept,
            Extent::Part(own) => kept.iter().filter_map(|i| own.kept.iter().nth(i)).collect(),
        };
        Self(Extent::Part(Part { source: *self.source(), kept, held: self.widen(held), names }))
    }

    /// Whether a state has nothing in it, though the system's formulas need a positive unknown.
    pub(crate) fn is_empty(&self, u: &State) -> bool {
        !self.positive().is_empty() && u.iter().all(|&value| value == 0.0)
    }

    pub(crate) fn is_part(&self) -> bool {
        matches!(self.0, Extent::Part(_))
    }

    /// The state of the whole system.
    pub(crate) fn widen(&self, u: &State) -> State {
        if let Extent::Part(part) = &self.0 { part.widen(u) } else { *u }
    }

    /// Its own unknowns, in a state of the whole system.
    pub(crate) fn narrow(&self, whole: &State) -> State {
        if let Extent::Part(part) = &self.0 { part.kept.of(whole) } else { *whole }
    }

    /// Its own rows and columns, among the `entries` of the whole system's matrix.
    pub(crate) fn narrow_entries(&self, mut entries: Entries) -> Entries {
        if let Extent::Part(part) = &self.0 {
            part.narrow_entries(&entries.clone(), &mut entries);
        }
        entries
    }
}

/// A matrix, row after row.
pub(crate) type Entries = [f64; MOST_UNKNOWNS * MOST_UNKNOWNS];

impl Part {
    fn widen(&self, u: &[f64]) -> State {
        self.kept.set(self.held, u)
    }

    fn narrow_entries(&self, whole: &Entries, own: &mut [f64]) {
        let (n, mut places) = (self.held.len(), own.iter_mut());
        for i in self.kept.iter() {
            self.kept.iter().zip(&mut places).for_each(|(j, place)| *place = whole[i * n + j]);
        }
    }

    /// Writes its own rows of what the whole system `writes`.
    fn rows(&self, own: &mut [f64], write: impl FnOnce(&dyn Definition, &mut [f64])) {
        let whole = State::written(self.held.len(), |rows| write(self.source.definition(), rows));
        own.copy_from_slice(&self.kept.of(&whole));
    }
}

impl Definition for Part {
    fn variables(&self) -> &[&str] {
        &self.names.variables
    }

    fn positive(&self) -> &[usize] {
        &self.names.positive
    }

    fn objection(&self, u: &[f64]) -> Option<String> {
        self.source.definition().objection(&self.widen(u))
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        self.rows(flux, |whole, rows| whole.flux(&self.widen(u), rows));
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        let du = self.kept.set(State::zeros(self.held.len()), du);
        self.rows(product, |whole, rows| whole.product(&self.widen(u), &du, rows));
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        let mut whole = [0.0; MOST_UNKNOWNS * MOST_UNKNOWNS];
        self.source.definition().matrix(&self.widen(u), &mut whole[..self.held.len().pow(2)]);
        self.narrow_entries(&whole, rows);
    }

    fn legs(&self) -> usize {
        self.source.definition().legs()
    }

    fn path(&self, leg: usize, s: f64, ends: [&[f64]; 2], point_and_tangent: &mut [f64]) {
        let (n, mut both) = (self.held.len(), [0.0; 2 * MOST_UNKNOWNS]);
        let [left, right] = ends.map(|end| self.widen(end));
        self.source.definition().path(leg, s, [&left, &right], &mut both[..2 * n]);
        for (own, whole) in point_and_tangent.chunks_mut(self.kept.len()).zip(both.chunks(n)) {
            own.copy_from_slice(&self.kept.of(whole));
        }
    }

    fn has_viscosity(&self) -> bool {
        self.source.definition().has_viscosity()
    }

    fn viscosity(&self, u: &[f64], rows: &mut [f64]) {
        let mut whole = [0.0; MOST_UNKNOWNS * MOST_UNKNOWNS];
        self.source.definition().viscosity(&self.widen(u), &mut whole[..self.held.len().pow(2)]);
        self.narrow_entries(&whole, rows);
    }
}

impl std::ops::Deref for General {
    type Target = dyn Definition;

    fn deref(&self) -> &Self::Target {
        match &self.0 {
            Extent::Whole(source) => source.definition(),
            Extent::Part(part) => part,
        }
    }
}

impl PartialEq for General {
    fn eq(&self, other: &Self) -> bool {
        let extent = |system: &Self| match system.0 {
            Extent::Whole(_) => None,
            Extent::Part(part) => Some((part.kept, part.held)),
        };
        extent(self) == extent(other)
            && match (*self.source(), *other.source()) {
                (Source::Rust(own), Source::Rust(other)) => std::ptr::addr_eq(own, other),
                (Source::Typed(own), Source::Typed(other)) => own == other,
                _ => false,
            }
    }
}

impl fmt::Debug for General {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("General").field(&self.variables()).finish()
    }
}
