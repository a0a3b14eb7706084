//! What the judge needs of a system's equations, for any number of unknowns.

use super::{System, with_system};
use crate::profile::{Row, row_of};
use drmood_oracle::Model;

/// A combination of the variables that is conserved.
#[derive(Clone, Debug)]
pub(crate) struct ConservationLaw {
    pub name: &'static str,
    /// What it is, as in "the mass".
    pub meaning: String,
    pub weights: Row,
    /// Whether it is made of variables that cannot be negative.
    pub is_mass: bool,
}

/// The variables that cannot be negative.
pub(crate) fn positive_variables(model: &Model) -> &'static [usize] {
    fn of<S: System<N>, const N: usize>(_: &S) -> &'static [usize] {
        S::POSITIVE
    }
    with_system!(model, system => of(&system))
}

pub(crate) fn conservation_laws(model: &Model) -> Vec<ConservationLaw> {
    let positive = positive_variables(model);
    let law = |name: &'static str, weights: &[f64]| {
        let is_mass = (0..weights.len()).all(|i| weights[i] == 0.0 || positive.contains(&i));
        let meaning = match (is_mass, positive.len()) {
            (true, 1) => "the mass".into(),
            (true, _) => format!("the mass of {name}"),
            (false, _) => "momentum".into(),
        };
        ConservationLaw { name, meaning, weights: row_of(weights), is_mass }
    };
    with_system!(model, system => {
        system.conserved().iter().map(|quantity| law(quantity.name, &quantity.weights)).collect()
    })
}

/// The rate at which a domain with these states at its ends loses each conserved quantity. A dry
/// end passes nothing.
pub(crate) fn flux_difference(model: &Model, [left, right]: &[Row; 2]) -> Row {
    fn of<S: System<N>, const N: usize>(system: &S, ends: [&Row; 2]) -> Row {
        let [left, right] = ends.map(|state| std::array::from_fn(|i| state[i]));
        let [inflow, outflow] = [left, right]
            .map(|state| system.flux(state).map(|f| if f.is_finite() { f } else { 0.0 }));
        let product = system.path_product(left, right);
        row_of(&std::array::from_fn::<_, N, _>(|i| outflow[i] - inflow[i] + product[i]))
    }
    with_system!(model, system => of(&system, [left, right]))
}
