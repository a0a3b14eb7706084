//! Recognises the flux of a polytropic gas, whatever its names and however it is written.
//!
//! Such a gas has waves in closed form. They hold where its speeds come too near each other for
//! eigenvectors to be computed: in very cold flow, and beside a vacuum.

use super::{Number, Program};

/// Two fluxes are the same if they agree to this share of their terms.
const SAME: f64 = 1e-13;

/// A gas in the variables `(ρ, ρu)` or `(ρ, ρu, E)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gas {
    /// The adiabatic exponent, above 1.
    pub gamma: f64,
    /// How the pressure follows from the state.
    pub law: PressureLaw,
}

/// The equation of state of a [`Gas`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PressureLaw {
    /// `p = K ρ^γ`, with this `K`.
    Isentropic(f64),
    /// `p = (γ - 1)(E - ρu²/2) - γ p∞`, with this `p∞`. It is zero for an ideal gas.
    Stiffened(f64),
}

/// Undoes the rounding in a constant that was measured, and not typed.
fn as_typed(value: f64) -> f64 {
    let short: f64 = format!("{value:.12e}").parse().unwrap_or(value);
    if (short - value).abs() <= 4.0 * f64::EPSILON * value.abs() { short } else { value }
}

impl Gas {
    /// The gas that has this `flux` in so many `unknowns`, if one has.
    pub(super) fn with_flux(flux: &Program, unknowns: usize) -> Option<Self> {
        let pressure = |u: &[f64]| flux.outputs_at(u)[1];
        let gas = match unknowns {
            _ if flux.branches() => return None,
            2 => {
                let factor = pressure(&[1.0, 0.0]);
                let gamma = as_typed((pressure(&[1024.0, 0.0]) / factor).log2() / 10.0);
                (factor > 0.0).then_some(Self { gamma, law: PressureLaw::Isentropic(factor) })?
            }
            3 => {
                let hot = 2_f64.powi(200);
                let gamma = 1.0 + pressure(&[1.0, 0.0, hot]) / hot;
                let stiffness = as_typed(-pressure(&[1.0, 0.0, 0.0]) / gamma) + 0.0;
                Self { gamma, law: PressureLaw::Stiffened(stiffness) }
            }
            _ => return None,
        };
        // A small extra term shows at some scale, so each of the three ranges over sixty decades.
        let scales = [1.3e-30, 2.9e-7, 0.7, 4.1e8, 1.7e30];
        let agrees = |index: usize| {
            let [density, velocity, pressure] = [1, 5, 25].map(|step| scales[index / step % 5]);
            let momentum = density * if index.is_multiple_of(2) { velocity } else { -velocity };
            let u = [density, momentum, gas.energy(density, velocity, pressure)];
            let p = gas.shifted_pressure(&u) - gas.stiffness();
            let heat = if unknowns == 3 { gas.gamma * u[2].abs() } else { p };
            let known =
                [momentum, momentum * (momentum / density) + p, (u[2] + p) * momentum / density];
            let sizes = [momentum.abs(), density * velocity * velocity + heat, heat * velocity];
            let found = flux.outputs_at(&u[..unknowns]);
            (0..unknowns).all(|i| (found[i] - known[i]).abs() <= SAME * sizes[i])
        };
        (gas.gamma > 1.0 && (0..125).all(agrees)).then_some(gas)
    }

    /// `p∞`.
    pub fn stiffness(&self) -> f64 {
        if let PressureLaw::Stiffened(stiffness) = self.law { stiffness } else { 0.0 }
    }

    /// `p + p∞`, which is the density times the square of the speed of sound, over `γ`.
    pub fn shifted_pressure<T: Number>(&self, u: &[T]) -> T {
        match self.law {
            PressureLaw::Isentropic(factor) => u[0].power(u[0].constant(self.gamma)).scaled(factor),
            PressureLaw::Stiffened(stiffness) => {
                let kinetic = (u[1] * (u[1] / u[0])).scaled(0.5);
                (u[2] - kinetic - u[0].constant(stiffness)).scaled(self.gamma - 1.0)
            }
        }
    }

    /// The total energy `E`.
    pub fn energy(&self, density: f64, velocity: f64, shifted_pressure: f64) -> f64 {
        shifted_pressure / (self.gamma - 1.0)
            + self.stiffness()
            + 0.5 * density * velocity * velocity
    }

    /// Whether the state of all zeros is its vacuum. That of a stiffened gas would hold a tension.
    pub fn has_vacuum(&self) -> bool {
        self.stiffness() == 0.0
    }
}
