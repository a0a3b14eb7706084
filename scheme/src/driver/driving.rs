//! What a source asks of the time loop: steps that see all of it, and a stop if it blows up.

use super::stopping::Condition;
use crate::grid::field::Field;
use crate::physics::Physics;
use crate::source::{Forcing, Source};
use crate::{Mesh, Trouble};

/// A source that varies in time gets a step for so many cells at least, however slow the waves are.
const CELLS_PER_STEP: f64 = 16.0;
/// Speeds so many times those of the data, and so many times that which crosses the domain once, are a blow-up.
const BLOW_UP: f64 = 1e4;

pub(super) struct Driving<const N: usize> {
    pub forcing: Forcing<N>,
    breaks: Vec<f64>,
    /// The fastest speed of the data.
    speed: f64,
}

impl<const N: usize> Driving<N> {
    pub fn new(system: &dyn Physics<N>, source: Source, speed: f64) -> Self {
        Self {
            forcing: Forcing::new(&source, system.water().is_some()),
            breaks: source.breaks,
            speed,
        }
    }

    /// The longest step from `now`, on the way to the `end`.
    pub fn limit(&self, mesh: &Mesh, [now, end]: [f64; 2]) -> f64 {
        if !matches!(&self.forcing, Forcing::Formula(formula) if formula.uses_time) {
            return f64::INFINITY;
        }
        let next = self.breaks.get(self.breaks.partition_point(|&time| time <= now + 1e-12 * end));
        (end * CELLS_PER_STEP / mesh.cells() as f64)
            .min(next.map_or(f64::INFINITY, |next| next - now))
    }

    pub fn check(&self, field: &Field<N>, mesh: &Mesh, end: f64) -> Condition {
        let most = BLOW_UP * self.speed.max(mesh.spacing() * mesh.cells() as f64 / end);
        let cells = if field.fastest() > most { 0..field.cells } else { 0..0 };
        let fastest =
            cells.max_by(|a, b| field.signal(*a).abs().total_cmp(&field.signal(*b).abs()));
        fastest.map_or(Ok(()), |cell| Err((Trouble::Source, cell)))
    }
}
