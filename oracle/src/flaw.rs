//! What the certificate finds.

use crate::State;

/// The evidence that a list of waves solves a Riemann problem.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The largest defect in a jump condition, a fan or a join, relative to the states' size.
    pub residual: f64,
}

/// Why a list of waves is not a solution. `wave` is an index into the list; messages count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Flaw {
    #[error("{reason}")]
    Malformed { reason: String },
    #[error("the state {state:?} is not hyperbolic")]
    NotHyperbolic { wave: Option<usize>, state: State },
    #[error("the states before and after wave number {} do not join", .wave + 1)]
    Disconnected { wave: usize },
    #[error("wave number {} is not to the right of the one before it", .wave + 1)]
    OutOfOrder { wave: usize },
    #[error("wave number {} misses the jump conditions by {residual:e}", .wave + 1)]
    JumpConditions { wave: usize, residual: f64 },
    #[error("characteristics leave the shock that is wave number {}", .wave + 1)]
    ExpansionShock { wave: usize },
    #[error("characteristics of another family enter both sides of wave number {}", .wave + 1)]
    Overcompressive { wave: usize },
    #[error("wave number {} misses its integral curve or its edge speeds by {residual:e}", .wave + 1)]
    OffIntegralCurve { wave: usize, residual: f64 },
    #[error("the speed does not rise through the fan that is wave number {}", .wave + 1)]
    FallingSpeed { wave: usize },
    #[error("the speed changes across the contact that is wave number {}", .wave + 1)]
    NotDegenerate { wave: usize },
    #[error("a part of the shock that is wave number {} would travel slower than the whole", .wave + 1)]
    SlowerPart { wave: usize },
    #[error("the flow turns critical below the top of the step that is wave number {}", .wave + 1)]
    ThroughCritical { wave: usize },
    #[error("the stream climbs higher than its head at the step that is wave number {}", .wave + 1)]
    AboveItsHead { wave: usize },
    #[error("the values inside wave number {} miss the equations by {residual:e}", .wave + 1)]
    Unbalanced { wave: usize, residual: f64 },
    #[error("no viscous profile was found for the shock that is wave number {}", .wave + 1)]
    NoProfile { wave: usize },
    #[error("{reason}, inside or beside wave number {}", .wave + 1)]
    NotDamped { wave: usize, reason: String },
    #[error("the flux is not continuous across wave number {}", .wave + 1)]
    DiscontinuousFlux { wave: usize },
}
