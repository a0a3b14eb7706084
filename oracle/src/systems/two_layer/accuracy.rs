//! How carefully wave curves are followed.

#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    /// The local error along a fan, relative to each depth and to the frame's unit of speed.
    pub tolerance: f64,
    /// A fan that needs shorter steps than this stands at the edge of the hyperbolic region.
    pub shortest_fan_step: f64,
    /// A Hugoniot branch that needs shorter steps than this ends, or turns back.
    pub shortest_jump_step: f64,
    pub most_fan_steps: usize,
}

impl Accuracy {
    pub const FULL: Self = Self {
        tolerance: 2e-14,
        shortest_fan_step: 1e-7,
        shortest_jump_step: 1e-9,
        most_fan_steps: 600,
    };
    /// For a fan that runs far along the edge of the hyperbolic region, where its equation is stiff.
    pub const PATIENT: Self = Self { most_fan_steps: 6000, ..Self::FULL };
    /// Enough to find where a solution lies, and many times cheaper where a curve meets a barrier.
    pub const ROUGH: Self =
        Self { tolerance: 1e-7, shortest_fan_step: 1e-3, shortest_jump_step: 1e-3, ..Self::FULL };
}
