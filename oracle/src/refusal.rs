//! Why the oracle gives no answer.

use crate::{Flaw, State};

/// Why there is no answer. After [`NotConverged`](Self::NotConverged), [`Resonance`](Self::Resonance) and
/// [`NoProfile`](Self::NoProfile), a solution may still exist.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// A state has the wrong length, a component that is not finite, or an impossible value.
    #[error("invalid state {state:?}: {reason}")]
    InvalidState {
        /// The state as given.
        state: Vec<f64>,
        /// What is wrong with it.
        reason: String,
    },
    /// A parameter, family or strength is out of range.
    #[error("{reason}")]
    InvalidArgument {
        /// Which argument, and its range.
        reason: String,
    },
    /// A depth or a density falls to zero.
    #[error("vacuum: a depth falls to zero inside the {family}-wave, past the state {state:?}")]
    Vacuum {
        /// The family of the wave that runs dry.
        family: usize,
        /// The last wet state found on that wave.
        state: State,
    },
    /// The characteristic speeds are not real and distinct.
    #[error("loss of hyperbolicity {}, at the state {state:?}", place(*.family))]
    NotHyperbolic {
        /// The wave inside which it happens, or `None` for the data.
        family: Option<usize>,
        /// The datum, or the last hyperbolic state found on that wave.
        state: State,
    },
    /// The jump conditions can be met, but not by waves that satisfy Lax's inequalities in order.
    #[error(
        "no admissible solution: no {family}-wave that satisfies Lax's inequalities leads on from the state {state:?}"
    )]
    NoAdmissibleWave {
        /// The family whose wave curve ends.
        family: usize,
        /// Where it ends.
        state: State,
    },
    /// The speeds of two families meet or cross, so that the waves have no fixed order.
    #[error(
        "the method does not apply: the speeds of two families meet or cross near the state {state:?}, so a solution may still exist"
    )]
    Resonance {
        /// A state at or near that place.
        state: State,
    },
    /// The search ended with neither a certified answer nor a physical obstacle.
    #[error("the oracle did not converge, so a solution may still exist{}", rejected(.flaw))]
    NotConverged {
        /// Why the certificate rejected the best candidate, if there was one.
        flaw: Option<Flaw>,
    },
    /// The search needed a shock for which it found no travelling wave with the system's viscosity.
    #[error("no viscous profile: the {family}-shock beside the state {state:?} {}", lacking(*.is_sonic))]
    NoProfile {
        /// The family of that shock.
        family: usize,
        /// The state on one of its sides.
        state: State,
        /// Whether the profiles end where the shock becomes sonic.
        is_sonic: bool,
    },
}

impl Refusal {
    /// Whether the input is valid and has no solution for a physical reason.
    pub fn is_physical(&self) -> bool {
        matches!(
            self,
            Self::Vacuum { .. } | Self::NotHyperbolic { .. } | Self::NoAdmissibleWave { .. }
        )
    }
}

fn place(family: Option<usize>) -> String {
    family.map_or("in the data".into(), |family| format!("inside the {family}-wave"))
}

fn lacking(is_sonic: bool) -> &'static str {
    match is_sonic {
        true => {
            "would have to be sonic, or break Lax's inequalities; a solution with such a wave may exist"
        }
        false => {
            "has none that could be followed to the strength that is needed; a solution may still exist"
        }
    }
}

fn rejected(flaw: &Option<Flaw>) -> String {
    flaw.as_ref().map_or(String::new(), |flaw| format!("; its candidate failed: {flaw}"))
}
