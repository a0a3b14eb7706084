//! Steady water at one place of a channel: its head `h + z + u²/2g`, and the two depths that have it.

use crate::case::Case;
use drmood_oracle::{Equations, State};

/// Where nothing flows, as at a watershed, the discharge is taken to be this. Its critical depth is still a number.
const LEAST_DISCHARGE: f64 = 1e-60;

/// One layer of water. Its first unknown is the depth, times the width if it has one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Water {
    pub g: f64,
    pub has_width: bool,
}

impl Water {
    pub fn of(case: &Case) -> Option<Self> {
        let system = &case.system;
        match system.model.equations() {
            Equations::ShallowWater { g } | Equations::ShallowWaterWithBed { g, .. } => {
                Some(Self { g, has_width: false })
            }
            _ if system.entry.source.is_some() && system.entry.name == "channel" => {
                Some(Self { g: system.parameters[0].1, has_width: true })
            }
            _ => None,
        }
    }

    pub fn width(self, state: &State) -> f64 {
        if self.has_width { state[2] } else { 1.0 }
    }

    pub fn bed(self, state: &State) -> f64 {
        state.get(2 + usize::from(self.has_width)).copied().unwrap_or(0.0)
    }

    /// Where the channel has the width and the bed of a `state`, and this positive `discharge` passes.
    pub fn section(self, state: &State, discharge: f64) -> Section {
        Section {
            g: self.g,
            q: discharge.max(LEAST_DISCHARGE) / self.width(state),
            bed: self.bed(state),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Section {
    g: f64,
    /// For a unit of width.
    pub q: f64,
    pub bed: f64,
}

/// A head, and which of its two depths the water has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Regime {
    pub head: f64,
    pub is_fast: bool,
}

impl Section {
    pub fn critical(&self) -> f64 {
        (self.q * self.q / self.g).cbrt()
    }

    /// The least head that gets the water through.
    pub fn least_head(&self) -> f64 {
        self.bed + 1.5 * self.critical()
    }

    pub fn regime(&self, depth: f64) -> Regime {
        Regime {
            head: self.bed + depth + 0.5 * (self.q / depth).powi(2) / self.g,
            is_fast: depth < self.critical(),
        }
    }

    /// It is the critical depth where the head is too low.
    pub fn depth(&self, regime: Regime) -> f64 {
        let least = 1.5 * self.critical();
        let energy = (regime.head - self.bed).max(least);
        let angle = 2.0 * (least / energy).powf(1.5).min(1.0).asin();
        let slow = energy / 3.0 * (1.0 + 2.0 * (angle / 3.0).cos());
        let kinetic = 0.5 * (self.q / slow).powi(2) / self.g;
        if regime.is_fast {
            0.5 * (kinetic + (kinetic * (kinetic + 4.0 * slow)).sqrt())
        } else {
            slow
        }
    }

    /// Whether a `fast` flow has more momentum flux than a `slow` one, so that a jump between them is swept on.
    pub fn sweeps(&self, fast: Regime, slow: Regime) -> bool {
        let [fast, slow] = [fast, slow]
            .map(|regime| self.depth(regime))
            .map(|h| self.q * self.q / h + 0.5 * self.g * h * h);
        fast > slow
    }
}
