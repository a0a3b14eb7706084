//! The trait by which any system is given to the oracle.

/// A system `u_t + F(u)_x + B(u) u_x = 0` in one to eight unknowns, with its family of paths.
///
/// [`Model::general`](crate::Model::general) solves its Riemann problems. Every state has one
/// number for each variable. Where a formula is not defined, write NaN. `F` and `B` must be smooth:
/// only the kinks of typed formulas can be found.
pub trait Definition: Send + Sync + 'static {
    /// The names of the unknowns.
    fn variables(&self) -> &[&str];

    /// The unknowns that must stay positive. Naming them keeps their digits when they are small.
    fn positive(&self) -> &[usize] {
        &[]
    }

    /// Why `u` is no state of the system, if there is a further reason, such as a negative pressure.
    fn objection(&self, u: &[f64]) -> Option<String> {
        let _ = u;
        None
    }

    /// Writes `F(u)`.
    fn flux(&self, u: &[f64], flux: &mut [f64]);

    /// Writes `B(u) du`.
    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]);

    /// Writes `A(u) = ∂F/∂u + B(u)`, row after row.
    fn matrix(&self, u: &[f64], rows: &mut [f64]);

    /// The number of smooth pieces of the path.
    fn legs(&self) -> usize {
        1
    }

    /// Writes the point at `s`, from 0 to 1, on one leg of the path between two `ends`, and after
    /// it its derivative by `s`. By default the path is straight.
    fn path(&self, leg: usize, s: f64, ends: [&[f64]; 2], point_and_tangent: &mut [f64]) {
        let _ = leg;
        straight(s, ends, point_and_tangent);
    }

    /// Whether its shocks are the limits of the travelling waves of `u_t + A(u) u_x = ε (R(u) u_x)_x`.
    /// It then gives [`viscosity`](Self::viscosity), and leaves the path straight.
    fn has_viscosity(&self) -> bool {
        false
    }

    /// Writes `R(u)`, row after row. By default it is the identity.
    fn viscosity(&self, u: &[f64], rows: &mut [f64]) {
        let n = u.len();
        rows.iter_mut().enumerate().for_each(|(k, entry)| *entry = f64::from(k / n == k % n));
    }
}

pub(crate) fn straight(s: f64, [left, right]: [&[f64]; 2], point_and_tangent: &mut [f64]) {
    let (point, tangent) = point_and_tangent.split_at_mut(left.len());
    for i in 0..left.len() {
        tangent[i] = right[i] - left[i];
        point[i] = left[i] + s * tangent[i];
    }
}
