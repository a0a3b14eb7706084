//! The scheme's own Riemann solver: its state, and what makes one of its waves admissible.
//!
//! Every wave is a jump. One that is not admissible is cut in two, and two that are out of order
//! are joined. Shocks and contacts then come out exact, and a fan as a flight of small steps.

use super::budget::Budget;
use super::chain::{Conditions, Wave};
use super::profiles::Viscous;
use crate::interface::History;
use crate::physics::{Conserved, Physics};
use crate::scales::Scales;
use crate::{Marking, State};

/// A fan is tracked until the fastest wave has crossed the first number of cells. Beside a large jump of
/// another family it is tracked for longer, up to the second.
pub(super) const FAN_LIFETIME: [f64; 2] = [16.0, 48.0];
/// Limits on one step of a fan. The first is its width in cells when the fan's lifetime ends. The second
/// is the relative change of the state across it.
const FAN_STEP: [f64; 2] = [0.25, 0.04];
/// During a continuation, the limits of [`FAN_STEP`] are multiplied by a factor in this range.
pub(super) const COARSENESS: [f64; 2] = [0.25, 6.0];
/// Speeds that differ by less than this share of the fastest are parallel, to their accuracy.
pub(super) const PARALLEL: f64 = 1e-8;
/// A shock is cut at its sonic point if the part beyond has this share of a negligible change.
pub(super) const LEAST_CUT: f64 = 0.05;
pub(crate) const MOST_WAVES: usize = 256;

/// How a front moves, and for how long.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Motion {
    pub family: usize,
    pub speed: f64,
    /// How much longer it is tracked, as a sum of `Δt / Δx`. It is infinite for a shock or a contact.
    pub lifetime: f64,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Shock,
    /// A contact, or a step of a fan.
    Plain,
    Interface(History),
}

impl Motion {
    pub const INTERFACE: Self = Self {
        family: 0,
        speed: 0.0,
        lifetime: f64::INFINITY,
        kind: Kind::Interface(History::NONE),
    };

    pub const fn of_shock(family: usize, speed: f64) -> Self {
        Self { family, speed, lifetime: f64::INFINITY, kind: Kind::Shock }
    }

    pub fn is_shock(&self) -> bool {
        self.kind == Kind::Shock
    }

    pub fn is_interface(&self) -> bool {
        matches!(self.kind, Kind::Interface(_))
    }

    /// Whether it is a step of a fan, or about to be forgotten.
    pub fn is_step(&self) -> bool {
        self.lifetime.is_finite()
    }
}

pub(crate) struct Riemann<'a, const N: usize> {
    pub system: &'a dyn Physics<N>,
    pub scales: &'a Scales<N>,
    pub conserved: &'a [Conserved<N>],
    /// Whether the method has any fronts but the interfaces.
    pub has_fronts: bool,
    pub marking: Marking,
    /// The order of the finite-volume scheme that takes over the fans.
    pub order: usize,
    /// The profiles of its shocks, where a viscosity decides them.
    pub viscous: Option<Viscous<'a, N>>,
    /// Room for a chain, and for the last good one of a continuation.
    pub chains: &'a mut [Vec<Wave<N>>; 2],
    pub budget: &'a mut Budget,
}

impl<'a, const N: usize> Riemann<'a, N> {
    /// The system in the units of one Riemann problem.
    pub(super) fn conditions(&self, data: [State<N>; 2]) -> Conditions<'a, N> {
        Conditions {
            viscous: self.viscous,
            ..Conditions::new(self.system, data, self.scales.speed)
        }
    }

    pub(super) fn motion(&self, wave: &Wave<N>) -> Motion {
        let is_parallel = self.is_parallel(wave.family, wave.spread());
        let is_fan = !is_parallel && wave.spread() > 0.0;
        let lifetime = if is_fan { FAN_LIFETIME[0] / self.scales.speed } else { f64::INFINITY };
        Motion {
            family: wave.family,
            speed: wave.speed,
            lifetime,
            kind: if is_fan || is_parallel { Kind::Plain } else { Kind::Shock },
        }
    }

    pub(super) fn is_parallel(&self, family: usize, gap: f64) -> bool {
        self.system.is_degenerate(family) || gap.abs() < PARALLEL * self.scales.speed
    }

    /// The share of a wave that should be left of a cut, if the speeds at its ends call for one.
    pub(super) fn cut(&self, wave: &Wave<N>, coarseness: f64) -> Option<f64> {
        let side = usize::from(wave.inflows[1] < wave.inflows[0]);
        let (outflow, inflow) = (-wave.inflows[side], wave.inflows[1 - side].max(0.0));
        // For a cubic flux this is the sonic point. A step of a fan is halved.
        let share =
            0.5 * outflow / (outflow + inflow) * if inflow > 0.0 { wave.trust } else { 1.0 };
        let jump = wave.ends[1] - wave.ends[0];
        let changes = self.system.positive_unknowns().iter();
        let changes = changes.map(|&i| jump.0[i].abs() / wave.ends[0].0[i].min(wave.ends[1].0[i]));
        let steps = [
            wave.spread() * FAN_LIFETIME[0] / self.scales.speed,
            changes.fold(wave.strength.abs(), f64::max),
        ];
        let is_due = match inflow > 0.0 {
            true => {
                let beyond = share * jump.size(&self.scales.weights);
                beyond > coarseness.min(COARSENESS[1]) * LEAST_CUT * self.scales.negligible
            }
            false => (0..2).any(|i| steps[i] > coarseness * FAN_STEP[i]),
        };
        (is_due && outflow > 0.0 && !self.is_parallel(wave.family, outflow))
            .then_some([share, 1.0 - share][side])
    }

    /// Whether they would call for one, had no cut of this wave been undone.
    pub(super) fn breaks_lax(&self, mut wave: Wave<N>, coarseness: f64) -> bool {
        wave.trust = 1.0;
        self.cut(&wave, coarseness).is_some()
    }
}
