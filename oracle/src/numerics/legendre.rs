//! A polynomial on `[0, 1]` that is given by its values at the nodes of Gauss's rule.

use super::gauss;
use std::array::from_fn;
use std::sync::LazyLock;

/// The number of nodes, which is one more than the degree.
pub const NODES: usize = 8;

/// A factor for the value at each node.
pub type Weights = [f64; NODES];

/// What is the same for all such polynomials.
pub struct Tables {
    /// The nodes, in the order of the values.
    pub nodes: Weights,
    /// They give the integral from 0 to 1.
    pub whole: Weights,
    /// They give the integral from 0 to each node.
    pub partial: [Weights; NODES],
    /// They give the coefficient of each of Legendre's polynomials.
    pub coefficients: [Weights; NODES],
}

/// Computed at their first use.
pub static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let rule = Vec::from_iter(gauss::rule(NODES, [0.0, 1.0]));
    let coefficients = from_fn(|degree| {
        from_fn(|j| (2 * degree + 1) as f64 * rule[j].1 * legendre(rule[j].0)[degree])
    });
    Tables {
        nodes: from_fn(|j| rule[j].0),
        whole: from_fn(|j| rule[j].1),
        partial: from_fn(|i| combined(&coefficients, integrals(rule[i].0))),
        coefficients,
    }
});

/// Legendre's polynomials on `[0, 1]`, by rising degree.
fn legendre(x: f64) -> [f64; NODES + 1] {
    let mut values = [1.0; NODES + 1];
    values[1] = 2.0 * x - 1.0;
    for k in 1..NODES {
        let degree = k as f64;
        values[k + 1] = ((2.0 * degree + 1.0) * values[1] * values[k] - degree * values[k - 1])
            / (degree + 1.0);
    }
    values
}

/// Their integrals from 0 to `x`.
fn integrals(x: f64) -> Weights {
    let values = legendre(x);
    from_fn(|k| if k == 0 { x } else { (values[k + 1] - values[k - 1]) / (4 * k + 2) as f64 })
}

fn combined(coefficients: &[Weights; NODES], terms: Weights) -> Weights {
    from_fn(|j| (0..NODES).map(|degree| coefficients[degree][j] * terms[degree]).sum())
}

/// The weights that give the value at `x`, and those that give the integral from 0 to `x`.
pub fn weights_at(x: f64) -> [Weights; 2] {
    let values = legendre(x);
    [from_fn(|k| values[k]), integrals(x)].map(|terms| combined(&TABLES.coefficients, terms))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::assert_near;
    use crate::numerics::dot;

    #[test]
    fn the_seventh_power_and_its_integral_are_exact() {
        let values = TABLES.nodes.map(|x| x.powi(7));
        for x in [0.0, 0.3, 1.0_f64] {
            let found = weights_at(x).map(|weights| dot(&weights, &values));
            assert_near(&found, &[x.powi(7), x.powi(8) / 8.0], 1e-14);
        }
    }
}
