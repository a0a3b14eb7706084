//! The order in which starts are tried, from the one that nearly always works to the unlikely.

use super::continuation::Homotopy;
use super::flow::{Barrier, Flow, Obstacle};
use super::shooting::{Crossing, EXACT, Problem, Shape, Strengths, Trial};
use super::wave_curve::Part;
use crate::{State, classical};
use std::cell::Cell;
use std::ops::ControlFlow;

/// Trials in one search, at most. A typical solve takes about twenty.
const BUDGET: usize = 300_000;
const SCATTERED_STARTS: usize = 400;

/// An outer shock that compresses a layer by `1 + √2` meets a fork in its Hugoniot locus. From
/// this strength on, which is well short of it, outer shocks are free of any one branch.
const STRONG_SHOCK: f64 = 0.3;

/// The outer strengths of the one-layer problem with the same total depths and discharges.
fn barotropic_guess(data: [Flow; 2]) -> Strengths {
    let [near, far] = data.map(|flow| {
        let depth = flow.depths[0] + flow.depths[1];
        State::from([depth, depth * flow.mean_velocity()])
    });
    let middle = classical::middle_depth(1.0, near, far).unwrap_or(1.0).max(1e-6);
    let [near, far] = [near, far].map(|datum| 2.0 * (middle / datum[0]).ln());
    [near, 0.0, far, 0.0, 0.0, 0.0, 0.0].into()
}

/// The `index`-th guess of a sequence that fills a growing box around the barotropic one.
fn scattered(problem: &Problem, index: usize) -> Strengths {
    let spread = (index as f64 / SCATTERED_STARTS as f64).sqrt();
    let outer = spread.powi(6);
    let sizes = [outer, 3.5 * spread, outer, 3.5 * spread, 1.5 * spread, 1.5 * spread, spread];
    // Multiples of the roots of primes are spread evenly modulo 1.
    let offset = |i: usize| {
        2.0 * (index as f64 * f64::sqrt([2., 3., 5., 7., 11., 13., 17.][i])).fract() - 1.0
    };
    let offsets =
        Strengths::from_fn(|i, _| if problem.is_used(i) { sizes[i] * offset(i) } else { 0.0 });
    barotropic_guess(problem.data) + offsets
}

/// Offers each set of waves that joins the data to `visit`, until that breaks. Otherwise the
/// result is the physical obstacle that ended a continuation, if any did.
pub(super) fn search(
    r: f64,
    left: Flow,
    right: Flow,
    mut visit: impl FnMut(Vec<Part>) -> ControlFlow<()>,
) -> ControlFlow<(), Obstacle> {
    let budget = Cell::new(BUDGET);
    let plain =
        Problem { r, data: [left, right.mirrored()], shape: Shape::default(), budget: &budget };
    let guess = barotropic_guess(plain.data);
    let free = [guess[0] > STRONG_SHOCK, guess[2] > STRONG_SHOCK];
    let freed = Problem { shape: Shape { free, crossing: None }, ..plain };
    let mut offer = |problem: &Problem, mirrored: bool, found: Result<Trial, Obstacle>| match found
    {
        Ok(trial) if mirrored => {
            visit(problem.parts(&trial).iter().rev().map(Part::mirrored).collect())
        }
        Ok(trial) => visit(problem.parts(&trial)),
        Err(_) => ControlFlow::Continue(()),
    };
    offer(&freed, false, freed.newton(guess, EXACT, 30))?;

    let mut obstacle = plain.stalled();
    let growing = [0.5, 0.0, 1.0].map(|anchor| (Homotopy::Constant(anchor), plain));
    let easing = [Homotopy::StableLayers, Homotopy::NoShear].map(|homotopy| (homotopy, freed));
    for (homotopy, problem) in growing.into_iter().chain(easing) {
        let found = homotopy.follow(&problem, barotropic_guess(homotopy.stage(&problem, 0.0).data));
        if let Err(met) = found
            && obstacle.barrier == Barrier::Numerical
        {
            obstacle = met;
        }
        offer(&problem, false, found)?;
    }

    // The solvable data are not a convex set, so a barrier on the way may have a solution behind it.
    for index in 1..=SCATTERED_STARTS {
        let upright = if index % 5 == 0 { plain } else { freed };
        offer(&upright, false, upright.newton(scattered(&upright, index), EXACT, 25))?;
        let (mut crossed, mirrored) = (upright, index % 2 == 0);
        crossed.shape.crossing = Some([Crossing::Shock, Crossing::FanThenShock][index / 2 % 2]);
        if mirrored {
            crossed.data.reverse();
            crossed.shape.free.reverse();
        }
        offer(&crossed, mirrored, crossed.newton(scattered(&crossed, index), EXACT, 25))?;
    }
    ControlFlow::Continue(if budget.get() == 0 { plain.stalled() } else { obstacle })
}
