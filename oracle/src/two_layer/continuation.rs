//! Follows a solution from an easy problem to the one that was asked.

use super::flow::{Barrier, Flow, Obstacle};
use super::shooting::{EXACT, Problem, Strengths, Trial};

/// A family of problems from an easy one, at 0, to the one asked, at 1, named for the easy one.
#[derive(Clone, Copy)]
pub(super) enum Homotopy {
    /// The data part from the constant state that lies this far from the near datum to the far.
    Constant(f64),
    /// The densities start further apart, which widens the hyperbolic region.
    StableLayers,
    /// The layers start without shear.
    NoShear,
}

impl Homotopy {
    pub fn stage<'a>(self, problem: &Problem<'a>, progress: f64) -> Problem<'a> {
        let mix = |a: &Flow, b: &Flow, at: f64| {
            let mix = |a: [f64; 2], b: [f64; 2]| [0, 1].map(|i| a[i] * (1.0 - at) + b[i] * at);
            Flow { depths: mix(a.depths, b.depths), velocities: mix(a.velocities, b.velocities) }
        };
        let mut stage = *problem;
        match self {
            Self::Constant(anchor) => {
                let constant = mix(&problem.data[0], &problem.data[1].mirrored(), anchor);
                let starts = [constant, constant.mirrored()];
                stage.data = [0, 1].map(|side| mix(&starts[side], &problem.data[side], progress));
            }
            Self::StableLayers => {
                let odds = problem.r / (1.0 - problem.r) * 0.1f64.powf(1.0 - progress);
                stage.r = odds / (1.0 + odds);
            }
            Self::NoShear => {
                let calm = |flow: &Flow| Flow { velocities: [flow.mean_velocity(); 2], ..*flow };
                stage.data = problem.data.map(|datum| mix(&calm(&datum), &datum, progress));
            }
        }
        stage
    }

    /// `guess` is for the easy problem. The obstacle is the last physical one that was met.
    pub fn follow(self, problem: &Problem, guess: Strengths) -> Result<Trial, Obstacle> {
        let mut strengths = self.stage(problem, 0.0).newton(guess, 1e-7, 30)?.strengths;
        let (mut done, mut stride, mut slope) = (0.0, 0.25_f64, Strengths::zeros());
        let mut obstacle = problem.stalled();
        while stride > 1e-6 {
            let next = (done + stride).min(1.0);
            let stage = self.stage(problem, next);
            let attempt = |guess| stage.newton(guess, 1e-7, 7);
            match attempt(strengths + (next - done) * slope).or_else(|_| attempt(strengths)) {
                Ok(trial) if next == 1.0 => return problem.newton(trial.strengths, EXACT, 20),
                Ok(trial) => {
                    slope = (trial.strengths - strengths) / (next - done);
                    (done, strengths, stride) = (next, trial.strengths, 1.5 * stride);
                    obstacle = nearest_barrier(&stage, &trial).unwrap_or(obstacle);
                }
                Err(found) => {
                    stride = 0.3 * (next - done);
                    if found.barrier != Barrier::Numerical {
                        obstacle = found;
                    }
                }
            }
        }
        Err(obstacle)
    }
}

/// The barrier that a solution all but touches. Strengths grow without bound towards a dry state,
/// and the Jacobian turns singular where two speeds merge, so a continuation can stall just short
/// of either.
fn nearest_barrier(problem: &Problem, trial: &Trial) -> Option<Obstacle> {
    let thinnest = |flow: &Flow| flow.depths[0].min(flow.depths[1]);
    let openness = |flow: &Flow| {
        flow.speeds(problem.r).map_or(0.0, |speeds| (speeds[2] - speeds[1]) / thinnest(flow).sqrt())
    };
    let least =
        |measure: &dyn Fn(&Flow) -> f64| measure(&problem.data[0]).min(measure(&problem.data[1]));
    let [first, second, last, _] = trial.waves.map(|wave| wave.end);
    [(1, first), (4, last.mirrored()), (2, second)].into_iter().find_map(|(family, flow)| {
        if thinnest(&flow) < 1e-5 * least(&thinnest) {
            Some(flow.blocked(Barrier::Dry, family))
        } else if openness(&flow) < 0.02 * least(&openness) {
            Some(flow.blocked(Barrier::ComplexSpeeds, family))
        } else {
            None
        }
    })
}
