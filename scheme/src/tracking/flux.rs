//! Godunov's flux through a front as it moves. It carries the other waves between the front's sides
//! away, and is zero where there are none.
//!
//! Each flux is less the front's speed times the state on its own side.

use super::chain::{Conditions, Wave, bulge, integral, strongest};
use super::riemann::{Motion, Riemann};
use crate::State;
use crate::convexity::Segment;
use crate::edge_flux::EdgeFlux;
use crate::fluctuation::path_product;
use crate::real::Vector;
use crate::scales::signal;

/// What round-off leaves of the jump conditions, relative to the data's size.
const ROUND_OFF: f64 = 2e-15;
/// The Newton steps, and the rounds of cuts.
const EFFORT: (usize, usize) = (60, 8);

impl<const N: usize> Riemann<'_, N> {
    /// The residual of the jump conditions between two `ends`, at this speed.
    pub(crate) fn miss(&self, ends: [State<N>; 2], speed: f64, is_step: bool) -> State<N> {
        let on_the_path = integral(self.system, ends, is_step) - (ends[1] - ends[0]) * speed;
        bulge(self.viscous.as_ref(), ends, is_step).map_or(on_the_path, |own| on_the_path + own.0)
    }

    /// The fluxes of a jump whose fluctuations towards its two `ends` are given.
    pub(crate) fn giving(
        &self,
        ends: [State<N>; 2],
        [left, right]: [State<N>; 2],
    ) -> EdgeFlux<f64, N> {
        let [before, after] = ends.map(|end| Vector(self.system.flux(end.0)));
        EdgeFlux { outgoing: before + left, incoming: after - right }
    }

    /// Solves for the front's own family, with the other waves taken as weak and straight.
    fn adjust(
        &mut self,
        conditions: &Conditions<N>,
        sides: [State<N>; 2],
        motion: &Motion,
    ) -> Option<Motion> {
        self.start(conditions, sides[0], &mut [(motion.family, sides[1])].into_iter())?;
        for wave in &mut self.chains[0] {
            (wave.is_exact, wave.is_step) = (wave.family == motion.family, motion.is_step());
        }
        self.relax(conditions, sides, f64::INFINITY, &mut { EFFORT })?;
        self.meet_the_profiles(conditions, sides, (f64::INFINITY, EFFORT), false)?;
        let own = strongest(&self.chains[0]);
        self.meets_liu(conditions, own..own + 1).then(|| self.motion(&self.chains[0][own]))
    }

    /// Solves a front's Riemann problem anew, updates its motion, and gives its fluxes.
    pub fn follow(&mut self, sides: [State<N>; 2], motion: &mut Motion) -> EdgeFlux<f64, N> {
        let (system, scales) = (self.system, self.scales);
        if let Some(all) = system.coefficients() {
            return match motion.is_interface() {
                true => self.follow_interface((all, sides), motion),
                false => self.follow_in_block((all, sides), motion),
            };
        } else if self.miss(sides, motion.speed, motion.is_step()).size(&scales.weights)
            <= ROUND_OFF * scales.speed
        {
            return self.giving(sides, [State::ZERO; 2]);
        }
        let conditions = &self.conditions(sides);
        let mut own = self.adjust(conditions, sides, motion);
        // A large shock gets the exhaustive search before it is given up. With a fan attached it can
        // look like a fan itself.
        let size = (sides[1] - sides[0]).size(&scales.weights);
        if !motion.is_step() && size > scales.steep && own.is_none_or(|own| own.is_step()) {
            let before = self.budget.insist(size);
            let is_solved = self.solve(conditions, sides, Some(motion.family));
            self.budget.settle(before, is_solved);
            own = is_solved.then(|| self.motion(&self.chains[0][strongest(&self.chains[0])]));
        }
        let Some(own) = own else { return self.without_a_solution(conditions, sides, motion) };
        // A shock that has turned into a fan is left to the cells.
        let lifetime = if own.is_step() && !motion.is_step() { 0.0 } else { motion.lifetime };
        *motion = if own.is_shock() { own } else { Motion { lifetime, ..own } };
        let (before, rest) = self.chains[0].split_at(strongest(&self.chains[0]));
        let sent = |waves: &[Wave<N>]| {
            let of_wave = |wave: &Wave<N>| {
                path_product(system, wave.ends[0], wave.ends[1])
                    - (wave.ends[1] - wave.ends[0]) * own.speed
            };
            waves.iter().map(of_wave).fold(State::ZERO, |sum, part| sum + part)
        };
        // The residual of the front's own jump conditions is shared between its sides. Left out, it
        // would add up to a loss of mass.
        let half = self.miss(rest[0].ends, own.speed, rest[0].is_step) * 0.5;
        self.giving(rest[0].ends, [sent(before) + half, sent(&rest[1..]) + half])
    }

    /// The fluxes of a front whose Riemann problem was not solved. They have the viscosity of Lax and
    /// Wendroff, which needs no real speeds, or Rusanov's if the front may be a forbidden shock. A step
    /// of a fan keeps its lifetime, and any other front is forgotten.
    fn without_a_solution(
        &mut self,
        conditions: &Conditions<N>,
        sides: [State<N>; 2],
        motion: &mut Motion,
    ) -> EdgeFlux<f64, N> {
        let speeds = sides.map(|side| signal(self.system, side));
        let fastest = speeds.into_iter().fold(self.scales.speed, f64::max);
        let mut viscous = State::ZERO;
        if !motion.is_step() {
            self.budget.leave((self.system, self.scales), sides);
            let line = Segment::new(self.system, &self.scales.grain(), sides);
            if line.is_some_and(|line| line.speeds().escapes_lax(motion.family)) {
                viscous = (sides[1] - sides[0]) * (0.5 * fastest);
            }
            (motion.speed, motion.lifetime) =
                (conditions.fit(sides, false).0.max(-fastest).min(fastest), 0.0);
        }
        let half = self.miss(sides, motion.speed, true) * 0.5;
        let rate = Vector(self.system.matrix_times(((sides[0] + sides[1]) * 0.5).0, half.0))
            - half * motion.speed;
        let lean = rate * (0.5 / fastest) + viscous;
        self.giving(sides, [half - lean, half + lean])
    }
}
