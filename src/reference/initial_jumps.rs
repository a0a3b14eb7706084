//! The Riemann problems in a case's initial data, and a check that they have solutions. On a coarse
//! mesh numerical viscosity hides a vacuum from the solver, whose result would look like a solution.

use super::tracking::Tracked;
use crate::Boundary;
use crate::case::{Case, Initial};
use crate::error::{Error, Stop};
use drmood_oracle::{Refusal, Solution, State, Wave, WaveKind};

/// A formula is looked at this share of the domain to each side of a jump, since `sign` has a
/// third value on it.
const BESIDE: f64 = 1e-9;
/// Smooth data change by at most this many times their size over the domain's length.
const STEEPEST: f64 = 1e3;
/// The share of the data's size by which a formula must change across that gap to count as a jump.
const LEAST_JUMP: f64 = 1e-3;

/// A defect in the jump conditions above this is more than the certificate's tolerance explains.
const STRAY: f64 = 1e-9;

/// A depth below this share of the greatest is all but dry land.
const FILM: f64 = 1e-6;
const MOST_ROUNDS: usize = 200;

type Jump = (f64, [State; 2]);

/// What makes a jump.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Jump,
    Wall,
    Seam,
    /// An end that holds values.
    End,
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

impl JumpWaves {
    pub fn of(solution: &Solution, x: f64, source: Source) -> Self {
        Self {
            x,
            source,
            left: solution.left(),
            waves: solution.waves().into(),
            residual: solution.certificate().residual,
        }
    }
}

impl Case {
    /// Why the waves of a jump are not its solution at the final time.
    pub(crate) fn lacks_a_riemann_solution(&self) -> Option<String> {
        let reason = match (&self.varying, &self.sources) {
            (Some(_), _) => {
                "the flux or the product holds x or t, so a jump has no exact Riemann solution"
            }
            (_, Some(_)) => {
                "with a source, the waves of a Riemann solution hold only at the start, and the values come from another reference"
            }
            _ => return None,
        };
        Some(reason.into())
    }

    /// The waves of each jump, from left to right. An end that sends none is left out.
    pub(crate) fn initial_waves(&self) -> Result<Vec<JumpWaves>, Error> {
        if let (Some(_), Some(reason)) = (&self.varying, self.lacks_a_riemann_solution()) {
            return Err(Error::Stopped {
                cause: None,
                message: format!("{reason}; -o, --x or --plot gives a computed one"),
            });
        }
        let ([start, end], scales, mut all) = (self.domain, self.scales().0, Vec::new());
        for (x, [left, right]) in self.jumps() {
            let source = match &self.ends.0[usize::from(x == end)] {
                _ if start < x && x < end => Source::Jump,
                own if own.is(Boundary::Periodic) => Source::Seam,
                own if own.is(Boundary::Wall) => Source::Wall,
                _ => Source::End,
            };
            // Formulas are read beside an end, where smooth ones differ by their slope.
            let is_smooth = matches!(self.initial, Initial::Smooth(_))
                && (0..left.len())
                    .all(|i| (right[i] - left[i]).abs() <= STEEPEST * BESIDE * scales[i]);
            if is_smooth {
                continue;
            }
            let solution = self.model().solve(&left, &right).map_err(|refusal| match source {
                Source::Jump => Error::from(refusal),
                _ => Error::from(refusal).within(format!("at the end x = {x}")),
            })?;
            // Half of a wall's waves are mirror images, behind it.
            let is_inside = |wave: &Wave| {
                !matches!(source, Source::Wall | Source::End)
                    || (wave.speeds[0] + wave.speeds[1] > 0.0) == (x == start)
            };
            let mut jump = JumpWaves::of(&solution, x, source);
            jump.waves.retain(is_inside);
            jump.left = jump.waves.first().map_or(left, |wave| wave.left);
            all.extend((source == Source::Jump || !jump.waves.is_empty()).then_some(jump));
        }
        Ok(all)
    }

    /// Whether some of the domain has no gas, or next to no water, at the start or just after it.
    pub fn has_dry_land(&self) -> bool {
        let film = FILM * self.scales().0[0];
        let (model, is_thin) = (self.model(), |state: &State| state[0] < film);
        (model.has_dry_states() && self.states().iter().any(is_thin))
            || ((model.has_dry_states() || model.has_vacuum())
                && (self.states().iter().any(|state| state[0] == 0.0)
                    || self.foresee_stops(false).is_err()))
    }

    /// Refuses data in which a jump, or a collision of shocks, turns complex or runs dry. With `dry_land`,
    /// they may run dry wherever the oracle has a solution that does.
    pub(crate) fn foresee_stops(&self, dry_land: bool) -> Result<(), Error> {
        if self.varying.is_some()
            || (dry_land && (self.model().has_dry_states() || self.model().has_vacuum()))
        {
            return Ok(());
        }
        for (x, [left, right]) in self.jumps() {
            let refusal = match self.model().solve(&left, &right) {
                Err(refusal @ (Refusal::Vacuum { .. } | Refusal::NotHyperbolic { .. })) => refusal,
                Ok(solution) if !dry_land => {
                    let is_dry =
                        |state: &State| self.model().positive().iter().any(|&i| state[i] == 0.0);
                    match solution
                        .waves()
                        .iter()
                        .find(|wave| is_dry(&wave.left) || is_dry(&wave.right))
                    {
                        Some(fan) => Refusal::Vacuum {
                            family: fan.family,
                            state: if is_dry(&fan.left) { fan.right } else { fan.left },
                        },
                        None => continue,
                    }
                }
                _ => continue,
            };
            return Err(Error::from(refusal).within(format!("at t = 0, x = {x}")));
        }
        match Tracked::new(self) {
            Err(
                stop @ Error::Stopped {
                    cause: Some(Stop::Vacuum | Stop::LossOfHyperbolicity), ..
                },
            ) => Err(stop),
            _ => Ok(()),
        }
    }

    /// The largest scaled defect of a contact in the jump conditions of the path, if it has one.
    pub(crate) fn straying(&self, contact: &Wave) -> Option<f64> {
        let (model, Wave { left, right, speeds, kind, .. }) = (self.model(), contact);
        (*kind == WaveKind::Contact && self.has_free_contacts()).then_some(())?;
        let (defects, (sizes, speed)) = (
            model.residual_on_the_path(left, right, speeds[0]).ok()?,
            model.sizes(&[*left, *right]),
        );
        let scaled = (0..defects.len()).map(|i| defects[i].abs() / (sizes[i] * speed));
        Some(scaled.fold(0.0, f64::max)).filter(|&defect| defect > STRAY)
    }

    /// Whether the system has a path that its contacts need not follow.
    fn has_free_contacts(&self) -> bool {
        !self.system.entry.paths.is_empty() && self.system.is_general() && self.varying.is_none()
    }

    /// A warning if a contact of the data does not meet the jump conditions of the path. It leaves out
    /// the contacts at which one of these `coefficients` jumps.
    pub(crate) fn stray_contact(&self, coefficients: &[usize]) -> Option<String> {
        let jumps = if self.has_free_contacts() { self.jumps() } else { Vec::new() };
        // With a viscosity a solve is dear enough to be worth this test.
        let may_have_contacts = |(_, [left, _]): &Jump| {
            !self.has_viscous_shocks() || self.model().degenerate_families(left) != Ok(Vec::new())
        };
        let solutions = jumps
            .into_iter()
            .filter(may_have_contacts)
            .filter_map(|(_, [left, right])| self.model().solve_briefly(&left, &right).ok());
        let is_plain = |wave: &Wave| coefficients.iter().all(|&i| wave.left[i] == wave.right[i]);
        let mut waves = solutions.flat_map(|solution| solution.waves().to_vec()).filter(is_plain);
        let (family, defect) = waves.find_map(|wave| Some((wave.family, self.straying(&wave)?)))?;
        Some(format!(
            "the {family}-contact follows its field's integral curve, and the jump conditions of the path disagree with that by {defect:.1e}; \
             a scheme that keeps the contact sharp on this path may converge to another solution"
        ))
    }

    /// The jumps of the data from left to right, with those at a wall, a seam or an end that holds values.
    pub(crate) fn jumps(&self) -> Vec<Jump> {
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
        let [before, after] = [0, 1].map(|side| {
            let mut sides = [ends[side]?; 2];
            sides[side] = match &self.ends.0[side] {
                own if own.is(Boundary::Wall) => self.system.mirrored(&sides[side]),
                own if own.is(Boundary::Periodic) && side == 0 => ends[1]?,
                _ => self.on_the_end(side)?,
            };
            Some((self.domain[side], sides))
        });
        before.into_iter().chain(inside).chain(after).collect()
    }

    /// The state that constant held values make on an end at the start, which only entering waves part
    /// from the data. There is none unless the values are a whole state, or one for each entering family.
    pub(crate) fn on_the_end(&self, side: usize) -> Option<State> {
        let (held, model) =
            (self.ends.0[side].held().filter(|held| held.is_constant())?, self.model());
        let (inner, inward) = (model.state(&self.at_the_ends()[side]).ok()?, [1.0, -1.0][side]);
        let moving = self.system.moving;
        let (count, scales) = ((0..moving).filter(|&i| held.holds(i)).count(), self.scales().0);
        let is_determined = |state: &State| {
            let entering =
                |speeds: State| speeds.iter().filter(|&speed| inward * speed > 0.0).count();
            count == moving || model.characteristic_speeds(state).map(entering) == Ok(count)
        };
        let mut state = Some(inner).filter(is_determined)?;
        // The free values are taken from the solution on the end, again and again, as a scheme would.
        for _ in 0..MOST_ROUNDS {
            let (mut sides, beyond) = ([inner; 2], held.state(0.0, &state));
            sides[side] = model.state(&[&beyond[..moving], &inner[moving..]].concat()).ok()?;
            state =
                model.solve_briefly(&sides[0], &sides[1]).ok()?.sample(inward * f64::MIN_POSITIVE);
            if count == moving
                || (0..moving).all(|i| (state[i] - beyond[i]).abs() <= 1e-14 * scales[i])
            {
                return Some(state).filter(is_determined);
            }
        }
        None
    }

    fn state_at(&self, x: f64) -> Option<State> {
        self.model().state(&self.initial.at(x)).ok()
    }

    /// Narrows each interval between two samples down to its steeper half, again and again.
    fn jumps_of_formulas(&self, gap: f64) -> Vec<Jump> {
        let scales = self.scales().0;
        let change = |a: &State, b: &State| -> f64 {
            (0..self.unknowns()).map(|i| (a[i] - b[i]).abs() / scales[i]).sum()
        };
        let jump_between = |pair: &[(f64, State)]| {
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
