//! A reference that is computed on a mesh, with its error bar.

use crate::profile::{Profile, Row, ZERO, accumulate, difference};

/// The cells on which an independent run is kept. Parabolas between them lose none of its digits.
pub(super) const KEPT_CELLS: usize = 65_536;

#[derive(Clone, Debug)]
pub(crate) struct Computed {
    /// The result, and a coarser one on half its cells.
    pub(super) runs: [Profile; 2],
    pub(super) method: String,
    /// Whether it shares no code with our solver.
    pub(super) is_independent: bool,
    /// Why no verdict may rest on it.
    pub(super) doubt: Option<String>,
}

/// Each variable's mean distance between a run and one on half its cells.
pub(super) fn distance(finer: &Profile, coarser: &Profile) -> Row {
    let (mut sum, weight) = (ZERO, 1.0 / coarser.cells() as f64);
    for cell in 0..coarser.cells() {
        let mut gap = difference(&ZERO, coarser.state(cell));
        (0..2).for_each(|half| accumulate(&mut gap, 0.5, finer.state(2 * cell + half)));
        accumulate(&mut sum, weight, &gap.map(f64::abs));
    }
    sum
}

impl Computed {
    pub(super) fn by_our_solver(runs: [Profile; 2]) -> Self {
        let method = format!(
            "our own third-order dr-mood on {} cells, for want of an independent reference",
            runs[0].cells()
        );
        Self { runs, method, is_independent: false, doubt: None }
    }

    /// A bound on each variable's mean error, if twice the cells at least halve it.
    pub(super) fn error_bar(&self) -> Row {
        distance(&self.runs[0], &self.runs[1])
    }

    pub(super) fn point(&self, x: f64) -> Row {
        self.parabola_mean(self.runs[0].grid.cell_at(x), [x, x])
    }

    pub(super) fn average(&self, from: f64, to: f64) -> Row {
        self.runs[0].grid.overlaps(from, to).fold(ZERO, |mut sum, (cell, part)| {
            let share = (part[1] - part[0]) / (to - from);
            accumulate(&mut sum, share, &self.parabola_mean(cell, part));
            sum
        })
    }

    /// The mean over `part` of the parabola that has the averages of a cell and its neighbours.
    fn parabola_mean(&self, cell: usize, part: [f64; 2]) -> Row {
        let fine = &self.runs[0];
        let middle = cell.clamp(1, fine.cells() - 2);
        let [a, b] = part.map(|x| (x - fine.grid.place(middle)) / fine.grid.width(middle));
        let (slope, curvature) = (0.25 * (a + b), (a * a + a * b + b * b) / 6.0 - 1.0 / 24.0);
        let weights = [curvature - slope, 1.0 - 2.0 * curvature, curvature + slope];
        let mut mean = ZERO;
        for (neighbour, weight) in weights.into_iter().enumerate() {
            accumulate(&mut mean, weight, fine.state(middle + neighbour - 1));
        }
        mean
    }
}
