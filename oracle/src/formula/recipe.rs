//! A typed system as a small value that can be copied, and that keeps nothing compiled.
//!
//! A [`Model`](crate::Model) is `Copy`, so what it refers to can never be freed. A recipe refers only to
//! the text of the formulas, which all values of the parameters share, and carries those values itself.
//! Each thread compiles the recipes that it uses, and keeps the last few.

use super::{Formulas, Mistake, Typed};
use crate::Definition;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError};

/// A recipe holds the values of this many parameters beside its text, so that a sweep over them
/// allocates nothing. Further parameters become part of the text.
const CARRIED: usize = 16;
/// Each thread keeps this many compiled systems, since the judge goes back and forth among a system and
/// its variations.
const MOST_COMPILED: usize = 16;

/// What does not depend on the carried values. It lasts as long as the program.
pub(crate) struct Text {
    formulas: Formulas,
    pub variables: Vec<&'static str>,
    pub positive: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    pub text: &'static Text,
    values: [f64; CARRIED],
    /// No other recipe has it, but for the copies of this one.
    serial: u64,
}

thread_local! {
    /// By serial number, the latest first.
    static COMPILED: RefCell<Vec<(u64, Rc<Typed>)>> = RefCell::default();
}

impl Recipe {
    /// Also gives the compiled system.
    pub fn new(formulas: &Formulas) -> Result<(Self, Typed), Mistake> {
        static TEXTS: Mutex<BTreeMap<String, &'static Text>> = Mutex::new(BTreeMap::new());
        static SERIAL: AtomicU64 = AtomicU64::new(0);
        let (typed, mut formulas, mut values) =
            (Typed::new(formulas)?, formulas.clone(), [0.0; CARRIED]);
        formulas
            .parameters
            .iter_mut()
            .zip(&mut values)
            .for_each(|((_, own), value)| std::mem::swap(own, value));
        let mut texts = TEXTS.lock().unwrap_or_else(PoisonError::into_inner);
        let text = *texts.entry(format!("{formulas:?}")).or_insert_with(|| {
            Box::leak(Box::new(Text {
                formulas,
                variables: typed.variables.clone(),
                positive: typed.positive.clone(),
            }))
        });
        Ok((Self { text, values, serial: SERIAL.fetch_add(1, Ordering::Relaxed) }, typed))
    }

    /// With the values of the parameters.
    pub fn formulas(&self) -> Formulas {
        let mut formulas = self.text.formulas.clone();
        formulas.parameters.iter_mut().zip(self.values).for_each(|((_, own), value)| *own = value);
        formulas
    }

    #[inline]
    pub fn compiled(&self) -> Rc<Typed> {
        COMPILED.with_borrow_mut(|compiled| {
            if compiled.first().is_none_or(|(serial, _)| *serial != self.serial) {
                self.put_first(compiled);
            }
            compiled[0].1.clone()
        })
    }

    #[cold]
    fn put_first(&self, compiled: &mut Vec<(u64, Rc<Typed>)>) {
        if let Some(index) = compiled.iter().position(|(serial, _)| *serial == self.serial) {
            return compiled[..=index].rotate_right(1);
        }
        let typed = Typed::new(&self.formulas())
            .expect("these formulas were compiled when the recipe was made");
        compiled.truncate(MOST_COMPILED - 1);
        compiled.insert(0, (self.serial, typed.into()));
    }
}

impl std::fmt::Debug for Recipe {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.formulas().fmt(formatter)
    }
}

impl PartialEq for Recipe {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.text, other.text) && self.values == other.values
    }
}

impl Definition for Recipe {
    fn variables(&self) -> &[&str] {
        &self.text.variables
    }

    fn positive(&self) -> &[usize] {
        &self.text.positive
    }

    fn objection(&self, u: &[f64]) -> Option<String> {
        self.compiled().objection(u)
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        self.compiled().flux(u, flux);
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        self.compiled().product(u, du, product);
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        self.compiled().matrix(u, rows);
    }

    fn legs(&self) -> usize {
        self.text.formulas.path.as_ref().map_or(1, Vec::len)
    }

    fn path(&self, leg: usize, s: f64, ends: [&[f64]; 2], point_and_tangent: &mut [f64]) {
        self.compiled().path(leg, s, ends, point_and_tangent);
    }

    fn has_viscosity(&self) -> bool {
        self.text.formulas.viscosity.is_some()
    }

    fn viscosity(&self, u: &[f64], rows: &mut [f64]) {
        self.compiled().viscosity(u, rows);
    }
}
