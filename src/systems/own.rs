//! A user's system in Rust, given to the oracle and to cases.

use super::entry::{Entry, Instance, Parts};
use super::identities::IDENTITY_TOLERANCE;
use super::quantities::Quantity;
use super::written::Written;
use crate::System;
use drmood_oracle::formula::intern;
use drmood_oracle::{Definition, Model, Refusal};
use drmood_scheme::internal::matrix_times;
use drmood_scheme::internal::{Vector, padded};
use std::sync::{Arc, Mutex, PoisonError};

static REGISTERED: Mutex<Vec<Arc<Entry>>> = Mutex::new(Vec::new());

pub(super) fn registered() -> Vec<Arc<Entry>> {
    REGISTERED.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

impl Instance {
    /// Whether it is a user's system in Rust.
    pub fn is_registered(&self) -> bool {
        registered().iter().any(|entry| Arc::ptr_eq(entry, &self.entry))
    }
}

/// Gives a [`System`] exact solutions, and a name that cases can use.
///
/// It implements the oracle's [`Definition`] from the system's `flux` and `product`. The system's
/// speeds, Roe matrix and path integral are left to the solver, so the oracle checks them.
///
/// ```
/// use drmood::{OwnSystem, ShallowWater};
///
/// let model = OwnSystem::new(ShallowWater::new(1.0)?).register("my-water")?;
/// assert_eq!(model.solve(&[2.0, 0.0], &[1.0, 0.0])?.waves().len(), 2);
/// # Ok::<(), drmood::oracle::Refusal>(())
/// ```
#[derive(Clone)]
pub struct OwnSystem<S, const N: usize> {
    system: S,
    corners: fn([f64; N], [f64; N]) -> Vec<[f64; N]>,
}

impl<S: System<N> + Clone + 'static, const N: usize> OwnSystem<S, N> {
    /// The system with straight paths.
    pub fn new(system: S) -> Self {
        Self { system, corners: |left, right| vec![left, right] }
    }

    /// The system with the path through these `corners`, both ends included. They are always as many.
    pub fn with_path(self, corners: fn([f64; N], [f64; N]) -> Vec<[f64; N]>) -> Self {
        Self { corners, ..self }
    }

    /// Makes `system: NAME` mean this system in every case that the program reads from now on, and
    /// gives its exact Riemann solver. It is refused if `path_product` belongs to another path.
    pub fn register(self, name: &str) -> Result<Model, Refusal> {
        let refuse = |reason: String| Err(Refusal::InvalidArgument { reason });
        if !super::is_free(name) {
            return refuse(format!("there is a system called `{name}` already"));
        }
        let model = Model::general(self.clone())?;
        if let Some(ends) = self.strays_from_its_path(&model) {
            return refuse(format!(
                "between {ends:?}, `path_product` is not the integral of `product` along the path; `with_path` gives another"
            ));
        }
        let quantities = (0..N).map(|i| Quantity::variable(S::VARIABLES[i], i, &[])).collect();
        let parts = Arc::new(Parts::new(self.system, model, quantities));
        let entry = Entry::new(intern(name), "Registered by this program", move |_: &[f64], _| {
            Ok(parts.clone())
        });
        let written =
            Written { variables: S::VARIABLES.map(String::from).into(), ..Written::default() };
        REGISTERED
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Arc::new(Entry { written, ..entry }));
        Ok(model)
    }

    /// Two states between which the system's own integral is not the oracle's, if some are found.
    fn strays_from_its_path(&self, model: &Model) -> Option<[[f64; N]; 2]> {
        let states =
            drmood_scheme::internal::samples(N, S::POSITIVE).map(|state| padded::<N>(&state));
        let states: Vec<_> = states.take(12).collect();
        states.windows(2).map(|pair| [pair[0], pair[1]]).find(|&[left, right]| {
            let terms = [
                self.system.flux(right),
                self.system.flux(left).map(|f| -f),
                self.system.path_product(left, right),
            ];
            let Ok(defect) = model.jump_residual(&left, &right, 0.0) else { return false };
            (0..N).any(|i| {
                let (sum, size) = terms.iter().fold((defect[i], 0.0), |(sum, size), term| {
                    (sum + term[i], size + term[i].abs())
                });
                // A quadrature in `path_product` may be a rough one, and is then still the same path.
                sum.abs() > IDENTITY_TOLERANCE.sqrt() * (size + defect[i].abs())
            })
        })
    }
}

impl<S: System<N> + 'static, const N: usize> Definition for OwnSystem<S, N> {
    fn variables(&self) -> &[&str] {
        &S::VARIABLES
    }

    fn positive(&self) -> &[usize] {
        S::POSITIVE
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        flux.copy_from_slice(&self.system.flux(padded(u)));
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        product.copy_from_slice(&self.system.product(padded(u), padded(du)));
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        for j in 0..N {
            let column = matrix_times(
                &self.system,
                Vector(padded(u)),
                Vector(std::array::from_fn(|i| f64::from(i == j))),
            );
            (0..N).for_each(|i| rows[i * N + j] = column.0[i]);
        }
    }

    fn legs(&self) -> usize {
        (self.corners)([1.0; N], [2.0; N]).len().saturating_sub(1)
    }

    fn path(&self, leg: usize, s: f64, [left, right]: [&[f64]; 2], point_and_tangent: &mut [f64]) {
        let corners = (self.corners)(padded(left), padded(right));
        let [from, to] =
            [leg, leg + 1].map(|corner| corners.get(corner).copied().unwrap_or(padded(right)));
        for i in 0..N {
            (point_and_tangent[i], point_and_tangent[N + i]) =
                (from[i] + s * (to[i] - from[i]), to[i] - from[i]);
        }
    }
}
