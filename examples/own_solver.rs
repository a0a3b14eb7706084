//! Puts a solver of your own, here Rusanov's scheme, through drmood's cases and properties.
//!
//! In your crate this is a file in `tests/` with `harness = false`. Here, run it with
//! `cargo test --example own_solver`.

use drmood::Boundary;
use drmood::harness::{self, Problem, SolverUnderTest};
use drmood::oracle::{Equations, Model};

struct Rusanov;

impl SolverUnderTest for Rusanov {
    fn supports(&self, model: &Model, boundary: Boundary) -> bool {
        matches!(model.equations(), Equations::ShallowWater { .. }) && boundary != Boundary::Wall
    }

    fn solve(&self, problem: &Problem) -> Result<Vec<Vec<f64>>, Box<dyn std::error::Error>> {
        let Equations::ShallowWater { g } = problem.model.equations() else {
            return Err("only classical shallow water".into());
        };
        let speed = |[h, q]: [f64; 2]| (q / h).abs() + (g * h).sqrt();
        let flux = |[h, q]: [f64; 2]| [q, q * q / h + 0.5 * g * h * h];
        let mut cells: Vec<_> = problem.initial.iter().map(|state| [state[0], state[1]]).collect();
        let (last, mut remaining) = (cells.len() - 1, problem.time / problem.mesh.spacing());
        let ghosts = if problem.boundary == Boundary::Periodic { [last, 0] } else { [0, last] };
        while remaining > 0.0 {
            let ratio = remaining.min(0.9 / cells.iter().copied().map(speed).fold(0.0, f64::max));
            let padded = [&[cells[ghosts[0]]], &cells[..], &[cells[ghosts[1]]]].concat();
            let through = |pair: &[[f64; 2]]| {
                let (l, r, viscosity) = (pair[0], pair[1], speed(pair[0]).max(speed(pair[1])));
                [0, 1].map(|i| 0.5 * (flux(l)[i] + flux(r)[i] - viscosity * (r[i] - l[i])))
            };
            let fluxes: Vec<_> = padded.windows(2).map(through).collect();
            for (cell, edges) in cells.iter_mut().zip(fluxes.windows(2)) {
                *cell = [0, 1].map(|i| cell[i] - ratio * (edges[1][i] - edges[0][i]));
            }
            remaining -= ratio;
        }
        Ok(cells.into_iter().map(Vec::from).collect())
    }
}

fn main() {
    harness::run(harness::solver_trials(Rusanov));
}
