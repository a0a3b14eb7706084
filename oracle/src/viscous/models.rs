//! How any model is given a viscosity that is typed as formulas.

use crate::formula::{Formulas, Mistake, Recipe, Typed};
use crate::general::Source;
use crate::{Definition, Equations, General, Model};

/// A system that is written in Rust, with a typed viscosity in place of its path.
struct Damped(&'static dyn Definition, Typed);

impl Definition for Damped {
    fn variables(&self) -> &[&str] {
        self.0.variables()
    }

    fn positive(&self) -> &[usize] {
        self.0.positive()
    }

    fn objection(&self, u: &[f64]) -> Option<String> {
        self.0.objection(u)
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        self.0.flux(u, flux);
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        self.0.product(u, du, product);
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        self.0.matrix(u, rows);
    }

    fn has_viscosity(&self) -> bool {
        true
    }

    fn viscosity(&self, u: &[f64], rows: &mut [f64]) {
        self.1.viscosity(u, rows);
    }
}

impl Model {
    /// The same system with the viscosity of some `formulas`. Their names are those that the viscosity may use.
    /// Their flux and product are needed only for a system that has a solver of its own.
    #[doc(hidden)]
    pub fn with_viscosity(&self, formulas: &Formulas) -> Result<Self, Mistake> {
        let general = |source: Source| Self::of(Equations::General(source.into()));
        Ok(match self.0 {
            Equations::General(system) => match *system.source() {
                Source::Typed(recipe) => {
                    let viscosity = formulas.viscosity.clone();
                    Self::typed(&Formulas { viscosity, path: None, ..recipe.formulas() })?.0
                }
                Source::Rust(definition) => {
                    // Only the viscosity is evaluated, but formulas must have a flux.
                    let flux = Some(formulas.variables.clone());
                    let damped =
                        Damped(definition, Typed::new(&Formulas { flux, ..formulas.clone() })?);
                    general(Source::Rust(Box::leak(Box::new(damped))))
                }
            },
            // Their shocks are those of Rankine and Hugoniot, so they keep their solvers, and with them dry land.
            Equations::ShallowWater { .. } | Equations::ShallowWaterWithBed { .. } => {
                Self(self.0, Some(Recipe::new(formulas)?.0))
            }
            _ => Self::typed(formulas)?.0,
        })
    }

    /// The equations with their viscosity, if one defines the shocks.
    #[doc(hidden)]
    pub fn viscous(&self) -> Option<General> {
        match self.0 {
            Equations::General(system) => system.has_viscosity().then_some(system),
            _ => self.1.map(|recipe| Source::Typed(recipe).into()),
        }
    }
}
