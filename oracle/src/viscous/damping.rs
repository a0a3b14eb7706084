//! Whether a matrix is a viscosity: it must amplify no wave, and damp every family that can form a shock.

use super::matrices::{VANISHING, complex_spectrum};
use crate::numerics::linear::Matrix;
use crate::{Equations, Model, Refusal, State};
use nalgebra::DMatrix;

/// The speeds of a matrix in rising order, and an eigenvector for each.
fn eigenvectors(matrix: &Matrix) -> Option<(State, Vec<State>)> {
    let speeds = matrix.spectrum()?;
    let fields = speeds.chunk_by(|a, b| b - a <= VANISHING * speeds.largest());
    let vectors = fields.flat_map(|field| matrix.eigenspace(field[0], field.len()).0);
    Some((speeds, vectors.collect()))
}

impl Model {
    /// Refuses a viscosity that is not finite at a `state`, that amplifies waves there, or that does not
    /// damp a family that can form shocks. A family with the eigenvectors `l` and `r` is damped if `l R r > 0`.
    pub fn check_viscosity(&self, state: &[f64]) -> Result<(), Refusal> {
        let Some(system) = self.viscous() else { return Ok(()) };
        let (u, model) = (self.state(state)?, Self::of(Equations::General(system)));
        // A dry bed or a vacuum has no waves.
        if system.positive().iter().any(|&i| u[i] == 0.0) {
            return Ok(());
        }
        let (n, sizes, entries) = (u.len(), model.sizes(&[u]).0, system.viscous_entries(&u));
        let refusal = |problem: String| {
            Err(Refusal::InvalidArgument { reason: format!("{problem} at the state {u:?}") })
        };
        if let Some(k) = entries.iter().position(|entry| !entry.is_finite()) {
            let (row, column) = (k / n + 1, k % n + 1);
            return refusal(format!(
                "the viscosity's entry in row {row}, column {column} is {}",
                entries[k]
            ));
        }
        let (a, scaled) = (system.entries(&u), |i: usize, j: usize| sizes[j] / sizes[i]);
        let r = DMatrix::from_fn(n, n, |i, j| entries[i * n + j] * scaled(i, j));
        let spectrum = complex_spectrum(&r).unwrap_or_default();
        let size = spectrum.iter().map(|own| own.norm_sqr().sqrt()).fold(0.0, f64::max);
        let (speeds, vectors) =
            eigenvectors(&Matrix::from_fn(n, |i, j| a[i * n + j] * scaled(i, j)))
                .unwrap_or((State::zeros(0), Vec::new()));
        // Where two speeds meet, the eigenvectors may be no basis. Each profile is still checked.
        let basis = (speeds.len() == n).then(|| DMatrix::from_fn(n, n, |i, k| vectors[k][i]));
        let damping = basis.and_then(|basis| basis.clone().lu().solve(&(&r * basis)));
        for k in (0..n).filter(|_| damping.is_some()) {
            let own = damping.as_ref().map_or(0.0, |all| all[(k, k)]);
            let is_repeated = (0..n)
                .any(|j| j != k && (speeds[j] - speeds[k]).abs() <= VANISHING * speeds.largest());
            let is_degenerate =
                || model.degenerate_families(&u).map_or(true, |all| all.contains(&(k + 1)));
            if own < -VANISHING * size && !is_repeated {
                return refusal(format!(
                    "the viscosity does not damp family {}, but amplifies it (l R r = {own:.3})",
                    k + 1
                ));
            } else if own <= VANISHING * size && !is_repeated && !is_degenerate() {
                return refusal(format!(
                    "the viscosity does not damp family {}, which can form shocks (l R r = 0),",
                    k + 1
                ));
            }
        }
        match spectrum.iter().find(|own| own.re < -VANISHING * size) {
            Some(own) => refusal(format!(
                "the viscosity amplifies short waves, since an eigenvalue has the real part {:.3}",
                own.re
            )),
            None => Ok(()),
        }
    }
}
