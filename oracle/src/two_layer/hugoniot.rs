//! The branch of the Hugoniot locus that leaves a state along one eigenvector, by continuation.
//!
//! With `σ` the speed, `h̄` the mean depth and `Δ` a jump, straight segments give
//! `(σ - u1)² (h1/h1') Δh1 = h̄1 (Δh1 + Δh2)` and `(σ - u2)² (h2/h2') Δh2 = h̄2 (r Δh1 + Δh2)`.
//! Both are divided by the parameter, so that the start is a regular point.

use super::flow::{Barrier, Flow, Obstacle};
use crate::root::bracketed_root;

const LONGEST_STEP: f64 = 0.4;
const SHORTEST_STEP: f64 = 1e-9;
const MOST_STEPS: usize = 400;

#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub parameter: f64,
    /// The upper layer's part of the parameter, between 0 and 1.
    share: f64,
    pub speed: f64,
    pub flow: Flow,
    /// How much faster the jump is than the characteristics on its right.
    compression: f64,
}

pub(super) struct Branch {
    r: f64,
    family: usize,
    /// +1 where the depths move together, -1 where they move against each other.
    sense: f64,
    start: Jump,
}

impl Branch {
    pub fn new(r: f64, flow: Flow, family: usize) -> Result<Self, Obstacle> {
        let speeds = flow.speeds(r).ok_or(flow.blocked(Barrier::ComplexSpeeds, family))?;
        let speed = speeds[family - 1];
        let upper = flow.depth_rates(r, speed)[0];
        let start = Jump { parameter: 0.0, share: upper.abs(), speed, flow, compression: 0.0 };
        Ok(Self { r, family, sense: upper.signum(), start })
    }

    /// Newton's method at one parameter, from a nearby point of the branch.
    fn correct(&self, near: &Jump, parameter: f64) -> Result<Jump, Barrier> {
        let Flow { depths, velocities } = self.start.flow;
        let coupling = [1.0, self.r];
        let (mut share, mut speed) = (near.share, near.speed);
        let mut last_step = f64::INFINITY;
        for _ in 0..12 {
            let (rates, turns) = ([self.sense * share, 1.0 - share], [self.sense, -1.0]);
            let growth = rates.map(|rate| (rate * parameter).exp_m1());
            let ends = [0, 1].map(|i| depths[i] * (1.0 + growth[i]));
            let jumps = [0, 1].map(|i| {
                depths[i] * if parameter == 0.0 { rates[i] } else { growth[i] / parameter }
            });
            let lag = velocities.map(|velocity| speed - velocity);
            if last_step < 1e-9 {
                let moved = [0, 1].map(|i| velocities[i] + lag[i] * growth[i] / (1.0 + growth[i]));
                let flow = Flow { depths: ends, velocities: moved };
                if !(0.0 < share && share < 1.0 && (share - near.share).abs() < 0.15) {
                    return Err(Barrier::Numerical);
                }
                if flow.is_dry() {
                    return Err(Barrier::Dry);
                }
                // A branch may cross states with complex internal speeds and come back, so those
                // count as compressive. The certificate rejects a shock that ends on one.
                let compression = match self.family {
                    1 | 4 => speed - flow.outer_speeds(self.r)[self.family / 4],
                    k => flow.speeds(self.r).map_or(1.0, |speeds| speed - speeds[k - 1]),
                };
                return Ok(Jump { parameter, share, speed, flow, compression });
            }
            // Each layer's residual, and its derivatives by the share and by the speed.
            let [(f, f_share, f_speed), (k, k_share, k_speed)] = [0, 1].map(|i| {
                let (mean, thinning) = (0.5 * (depths[i] + ends[i]), 1.0 / (1.0 + growth[i]));
                let head = coupling[i] * jumps[0] + jumps[1];
                let head_share = coupling[i] * ends[0] * turns[0] + ends[1] * turns[1];
                let mean_share = 0.5 * ends[i] * turns[i] * parameter;
                let inertia = lag[i] * lag[i] * thinning;
                (
                    inertia * jumps[i] - mean * head,
                    inertia * depths[i] * turns[i] - mean * head_share - mean_share * head,
                    2.0 * lag[i] * thinning * jumps[i],
                )
            });
            let determinant = f_share * k_speed - f_speed * k_share;
            let share_step = (f * k_speed - k * f_speed) / determinant;
            let speed_step = (k * f_share - f * k_share) / determinant;
            // The smaller lag sets the scale on which the speed matters.
            let scale = lag[0].abs().min(lag[1].abs()).max(1e-5);
            let step = share_step.abs() + speed_step.abs() / scale;
            if !(step < last_step.min(2.0)) {
                break;
            }
            (share, speed, last_step) = (share - share_step, speed - speed_step, step);
        }
        Err(Barrier::Numerical)
    }

    /// The jump at `parameter`. With `stop_when_sonic` it is the sonic jump, if that comes first.
    pub fn follow(&self, parameter: f64, stop_when_sonic: bool) -> Result<Jump, Obstacle> {
        let mut here = self.start;
        let mut longest = LONGEST_STEP;
        let mut barrier = Barrier::Numerical;
        for _ in 0..MOST_STEPS {
            let remaining = parameter - here.parameter;
            if remaining == 0.0 {
                return Ok(here);
            }
            let length = remaining.abs().min(longest);
            let target = here.parameter + length.copysign(remaining);
            match self.correct(&here, if length == longest { target } else { parameter }) {
                Ok(next) if stop_when_sonic && next.compression < 0.0 => {
                    // Without a compressive point there is no bracket yet.
                    if here.compression > 0.0 {
                        match self.sonic_between(&here, &next) {
                            Some(sonic) => return Ok(sonic),
                            None => barrier = Barrier::Numerical,
                        }
                    } else if length < SHORTEST_STEP {
                        return Ok(next);
                    }
                }
                Ok(next) => {
                    (here, longest) = (next, (1.5 * longest).min(LONGEST_STEP));
                    continue;
                }
                Err(found) => barrier = found,
            }
            if length < SHORTEST_STEP || barrier == Barrier::Dry {
                return Err(here.flow.blocked(barrier, self.family));
            }
            longest = 0.4 * length;
        }
        Err(here.flow.blocked(Barrier::Numerical, self.family))
    }

    fn sonic_between(&self, inside: &Jump, outside: &Jump) -> Option<Jump> {
        let mut latest = *inside;
        // Division by the parameter removes the trivial root at the start.
        let point = |jump: &Jump| (jump.parameter, jump.compression / jump.parameter.abs());
        let parameter = bracketed_root(point(inside), point(outside), |parameter| {
            latest = self.correct(&latest, parameter).ok()?;
            Some(if latest.compression.abs() < 2.0 * f64::EPSILON { 0.0 } else { point(&latest).1 })
        })?;
        self.correct(&latest, parameter).ok()
    }
}
