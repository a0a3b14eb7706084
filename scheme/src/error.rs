//! Why a solve cannot start or cannot go on.

/// Why a solve cannot start or cannot go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The mesh, the settings or the initial data make no sense.
    #[error("{0}")]
    Invalid(String),
    /// The solution has left the states on which the system is defined.
    #[error("{trouble} at t = {time}, x = {x}, in the state {state:?}")]
    #[non_exhaustive]
    Stopped {
        /// What happened.
        trouble: Trouble,
        /// When.
        time: f64,
        /// The centre of the cell.
        x: f64,
        /// That cell's last finite state.
        state: Vec<f64>,
    },
}

/// What stops a solve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Trouble {
    /// A depth has all but vanished.
    #[error("a vacuum, or a state too near one for the solver")]
    Dry,
    /// The characteristic speeds are not real and distinct.
    #[error("loss of hyperbolicity")]
    NotHyperbolic,
    /// The speeds have grown so much that the final time is out of reach.
    #[error("the wave speeds blow up")]
    BlowUp,
    /// The source is not finite, or makes the solution grow without bound.
    #[error("the solution blows up under its source")]
    Source,
}
