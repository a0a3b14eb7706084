//! The Riemann problems in a case's initial data, and a check that they have solutions. On a coarse
//! mesh numerical viscosity hides a vacuum from the solver, whose result would look like a solution.

use super::tracking::{Tracked, mirror};
use crate::Boundary;
use crate::case::{Case, Initial};
use crate::error::{Error, Stop};
use crate::profile::Row;
use drmood_oracle::{Refusal, State, Wave};

/// A formula is looked at this share of the domain to each side of a jump, since `sign` has a
/// third value on it.
const BESIDE: f64 = 1e-9;
/// The share of the data's size by which a formula must change across that gap to count as a jump.
const LEAST_JUMP: f64 = 1e-3;

type Jump = (f64, [State; 2]);

/// What makes a jump.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Jump,
    Wall,
    Seam,
}

/// The waves that one jump of the data sends into the domain.
#[derive(Clone, Debug)]
pub(crate) struct JumpWaves {
    pub x: f64,
    pub source: Source,
    /// The state left of the waves.
    pub left: State,
    pub waves: Vec<Wave>,
    /// That of the certificate.
    pub residual: f64,
}

impl Case {
    /// The waves of each jump, from left to right. An end that sends none is left out.
    pub fn initial_waves(&self) -> Result<Vec<JumpWaves>, Error> {
        let ([start, end], mut all) = (self.domain, Vec::new());
        for (x, [left, right]) in self.jumps() {
            let source = match self.boundary {
                _ if start < x && x < end => Source::Jump,
                Boundary::Periodic => Source::Seam,
                _ => Source::Wall,
            };
            let solution = self.model.solve(&left, &right).map_err(|refusal| match source {
                Source::Jump => Error::from(refusal),
                _ => Error::from(refusal).within(format!("at the end x = {x}")),
            })?;
            // Half of a wall's waves are mirror images, behind it.
            let is_inside = |wave: &Wave| {
                source != Source::Wall || (wave.speeds[0] + wave.speeds[1] > 0.0) == (x == start)
            };
            let waves: Vec<_> = solution.waves().iter().copied().filter(is_inside).collect();
            let (left, residual) =
                (waves.first().map_or(left, |wave| wave.left), solution.certificate().residual);
            all.extend((source == Source::Jump || !waves.is_empty()).then_some(JumpWaves {
                x,
                source,
                left,
                waves,
                residual,
            }));
        }
        Ok(all)
    }

    /// Refuses data in which a jump, or a collision of shocks, runs dry or turns complex.
    pub fn foresee_stops(&self) -> Result<(), Error> {
        for (x, [left, right]) in self.jumps() {
            let refusal = match self.model.solve(&left, &right) {
                Err(refusal @ (Refusal::Vacuum { .. } | Refusal::NotHyperbolic { .. })) => refusal,
                Ok(solution) => {
                    match solution.waves().iter().find(|wave| wave.left[0] * wave.right[0] == 0.0) {
                        Some(fan) => Refusal::Vacuum {
                            family: fan.family,
                            state: [fan.left, fan.right][fan.family - 1],
                        },
                        None => continue,
                    }
                }
                Err(_) => continue,
            };
            return Err(Error::from(refusal).within(format!("at t = 0, x = {x}")));
        }
        let Initial::Jumps { states, places } = &self.initial else { return Ok(()) };
        match Tracked::new(self, states, places) {
            Err(
                stop @ Error::Stopped {
                    cause: Some(Stop::Vacuum | Stop::LossOfHyperbolicity), ..
                },
            ) => Err(stop),
            _ => Ok(()),
        }
    }

    /// The jumps of the data from left to right, with those against a wall or across a seam.
    pub fn jumps(&self) -> Vec<Jump> {
        let [start, end] = self.domain;
        let (inside, ends) = match &self.initial {
            Initial::Jumps { states, places } => (
                places.iter().zip(states.windows(2)).map(|(&x, u)| (x, [u[0], u[1]])).collect(),
                [states.first().copied(), states.last().copied()],
            ),
            Initial::Smooth(_) => {
                let gap = BESIDE * (end - start);
                (self.jumps_of_formulas(gap), [start + gap, end - gap].map(|x| self.state_at(x)))
            }
        };
        let [before, after] = match (self.boundary, ends) {
            (Boundary::Wall, [Some(first), Some(last)]) => {
                [Some((start, [mirror(&first), first])), Some((end, [last, mirror(&last)]))]
            }
            (Boundary::Periodic, [Some(first), Some(last)]) => [Some((start, [last, first])), None],
            _ => [None; 2],
        };
        before.into_iter().chain(inside).chain(after).collect()
    }

    fn state_at(&self, x: f64) -> Option<State> {
        self.model.state(&self.initial.at(x)[..self.unknowns()]).ok()
    }

    /// Narrows each interval between two samples down to its steeper half, again and again.
    fn jumps_of_formulas(&self, gap: f64) -> Vec<Jump> {
        let scales = self.scales().0;
        let change = |a: &Row, b: &Row| -> f64 {
            (0..self.unknowns()).map(|i| (a[i] - b[i]).abs() / scales[i]).sum()
        };
        let jump_between = |pair: &[(f64, Row)]| {
            let (mut low, mut high) = (pair[0], pair[1]);
            // A thousandth of the domain comes down to `BESIDE` in twenty halvings.
            for _ in 0..22 {
                let x = 0.5 * (low.0 + high.0);
                let middle = (x, self.initial.at(x));
                let steeper_below = change(&low.1, &middle.1) > change(&middle.1, &high.1);
                *(if steeper_below { &mut high } else { &mut low }) = middle;
            }
            let sides = [self.state_at(low.0 - gap)?, self.state_at(high.0 + gap)?];
            (change(&low.1, &high.1) > LEAST_JUMP).then_some((high.0, sides))
        };
        self.initial.samples(self.domain).windows(2).filter_map(jump_between).collect()
    }
}
