//! Mends a chain of waves until each is admissible and all are in order.

use super::budget::NEWTON_STEP;
use super::chain::{Conditions, Wave};
use super::liu::Liu;
use super::profiles::Update;
use super::riemann::{COARSENESS, LEAST_CUT, MOST_WAVES, PARALLEL, Riemann};
use crate::State;
use crate::real::Vector;

/// The most Newton steps and rounds of cutting that one start may take. The second pair is for a search
/// that allows no fans.
pub(super) const NEW_EFFORT: (usize, usize) = (1000, 20);
pub(super) const SHARP_EFFORT: (usize, usize) = (100, 0);
/// Each round of new profiles squares the error, so a chain that needs more than these is not settling.
const MOST_RENEWALS: usize = 12;

impl<const N: usize> Riemann<'_, N> {
    /// Where to cut a wave, after a look between its ends.
    fn cut_anywhere(
        &mut self,
        conditions: &Conditions<N>,
        wave: &Wave<N>,
        coarseness: f64,
    ) -> Option<f64> {
        let by_lax = self.cut(wave, coarseness);
        if wave.is_step && by_lax.is_none() {
            return None;
        }
        match self.liu(conditions, wave, self.breaks_lax(*wave, coarseness)) {
            Liu::BreaksAt(share) => Some(share),
            Liu::AsLax => by_lax,
            Liu::Holds => None,
        }
    }

    /// Moves the border between each shock and a step of its own fan to the sonic point. Says if one moved.
    fn attach(&mut self, coarseness: f64) -> bool {
        let (waves, mut is_moved) = (&mut self.chains[0], false);
        for index in 1..waves.len() {
            let [a, b] = [waves[index - 1], waves[index]];
            let (side, shock, step) = if a.is_step { (0, b, a) } else { (1, a, b) };
            // On a kink a shock ends without being sonic.
            if a.family != b.family
                || a.is_step == b.is_step
                || !(step.spread() > 0.0)
                || self.system.detail(step.ends[side].0, shock.inside()[side].0).may_kink
            {
                continue;
            }
            let share = (shock.inflows[side] / step.spread()).min(1.0);
            let moved = share.abs() * (step.ends[1] - step.ends[0]).size(&self.scales.weights);
            // If the speed is not monotone, the sonic point can be extrapolated only over the length of
            // the step.
            let is_known = share >= -1.0 || self.system.lax_suffices();
            if is_known
                && moved > coarseness.min(COARSENESS[1]) * LEAST_CUT * self.scales.negligible
            {
                let change = (share * step.strength.abs()).max(-0.5 * shock.strength.abs());
                waves[index - side].strength += change * shock.strength.signum();
                waves[index + side - 1].strength -= change * step.strength.signum();
                is_moved = true;
            }
        }
        waves.retain(|wave| !(is_moved && wave.is_step && wave.strength == 0.0));
        is_moved
    }

    /// Joins the neighbours of one family that are out of order. Says if there were any.
    fn join(&mut self) -> bool {
        let count = self.chains[0].len();
        self.chains[0].dedup_by(|next, wave| {
            let catches_up = wave.family == next.family && wave.speed >= next.speed;
            if catches_up {
                let sum = wave.direction * wave.strength + next.direction * next.strength;
                wave.strength = sum.norm().copysign(wave.strength);
                wave.direction = Vector(sum.0.map(|part| part / wave.strength));
                (wave.speed, wave.trust) =
                    (0.5 * (wave.speed + next.speed), 0.5 * wave.trust.min(next.trust));
                wave.is_step &= next.is_step;
            }
            catches_up
        });
        self.chains[0].len() < count
    }

    /// Tells the steps of fans from the other waves, and cuts those that need it. Says if any changed.
    fn refine(&mut self, conditions: &Conditions<N>, coarseness: f64) -> bool {
        let mut is_changed = false;
        for index in (0..self.chains[0].len()).rev() {
            let mut wave = self.chains[0][index];
            let is_step = wave.is_exact && self.motion(&wave).is_step();
            is_changed |= wave.is_exact && std::mem::replace(&mut wave.is_step, is_step) != is_step;
            if self.chains[0].len() < MOST_WAVES
                && let Some(share) = self.cut_anywhere(conditions, &wave, coarseness)
            {
                self.chains[0].insert(index + 1, wave.times(1.0 - share));
                (wave, is_changed) = (wave.times(share), true);
            } else {
                wave.is_tested = self.chains[0].len() < MOST_WAVES;
            }
            self.chains[0][index] = wave;
        }
        is_changed
    }

    /// Settles the chain, mends it, and starts again until it is admissible.
    pub(super) fn relax(
        &mut self,
        conditions: &Conditions<N>,
        data: [State<N>; 2],
        coarseness: f64,
        (work, cuts): &mut (usize, usize),
    ) -> Option<()> {
        for round in 0.. {
            self.budget.may_go_on().then_some(())?;
            let (before, settled) = (*work, conditions.settle(&mut self.chains[0], data, work));
            self.budget.spend(NEWTON_STEP * ((before - *work) * self.chains[0].len()) as f64);
            settled?;
            let may_cut = round < *cuts;
            if !((may_cut && self.attach(coarseness))
                || self.join()
                || (may_cut && self.refine(conditions, coarseness)))
            {
                break;
            }
        }
        let is_in_order = |(a, b): (&Wave<N>, &Wave<N>)| {
            !(a.is_exact && b.is_exact) || a.field == b.field || a.speed <= b.speed
        };
        let waves = self.chains[0].iter().filter(|wave| !wave.is_idle);
        let mut pairs = waves.clone().zip(waves.clone().skip(1));
        (waves.clone().all(|wave| wave.is_crossed) && pairs.all(is_in_order)).then_some(())
    }

    /// With a viscosity, computes profiles for the shocks of a settled chain and settles it again, until
    /// they need no new ones. Shocks that `will_last` are made exact.
    pub(super) fn meet_the_profiles(
        &mut self,
        conditions: &Conditions<N>,
        data: [State<N>; 2],
        (coarseness, effort): (f64, (usize, usize)),
        will_last: bool,
    ) -> Option<()> {
        let Some(viscous) = self.viscous else { return Some(()) };
        for round in 0..MOST_RENEWALS {
            let (mut is_renewed, mut lacking) = (false, None);
            for wave in &self.chains[0] {
                if wave.is_exact && self.motion(wave).is_shock() {
                    let system = (self.system, conditions.speed);
                    match viscous.update(system, (wave.ends, wave.speed, wave.inflows), will_last) {
                        Update::Kept => {}
                        Update::Renewed => is_renewed = true,
                        Update::Lacking => lacking = Some(wave.ends),
                    }
                }
            }
            if !is_renewed {
                // A guess that is older than this call has been counted already.
                if let Some(ends) = lacking.filter(|_| round > 0) {
                    self.budget.leave((self.system, self.scales), ends);
                }
                return Some(());
            }
            self.relax(conditions, data, coarseness, &mut { effort })?;
        }
        None
    }

    /// Starts the chain from these jumps, each of a family and with its right end. The other
    /// families get waves of no strength.
    pub(super) fn start(
        &mut self,
        conditions: &Conditions<N>,
        mut state: State<N>,
        jumps: &mut dyn Iterator<Item = (usize, State<N>)>,
    ) -> Option<()> {
        let (waves, mut next) = (&mut self.chains[0], 0);
        waves.clear();
        for (family, end) in jumps {
            conditions.add_absent(waves, state, next..family)?;
            waves.push(conditions.wave(family, [state, end]));
            (state, next) = (end, family + 1);
        }
        conditions.add_absent(waves, state, next..self.system.used_unknowns())
    }

    /// Whether the chain has no fan, but for those that the rounding of its data makes.
    pub(super) fn is_sharp(&self) -> bool {
        self.chains[0].iter().all(|wave| {
            let holds = |&inflow: &f64| inflow > 0.0 || self.is_parallel(wave.family, inflow);
            wave.strength.abs() < PARALLEL || wave.inflows.iter().all(holds)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{WATER, with_riemann};
    use drmood_oracle::WaveKind;

    #[test]
    fn a_chain_whose_families_are_in_the_wrong_order_is_not_admissible() {
        let model = drmood_oracle::Model::shallow_water(1.0).unwrap();
        let is_admissible = |families: [usize; 2]| {
            let first = model.join(&[2.0, 0.0], families[0] + 1, WaveKind::Shock, 0.1).unwrap();
            let second = model.join(&first.right, families[1] + 1, WaveKind::Shock, 0.1).unwrap();
            let [a, b, c] = [first.left, first.right, second.right].map(|u| Vector([u[0], u[1]]));
            let conditions = &Conditions::new(&WATER, [a, c], 3.0);
            let waves =
                [conditions.wave(families[0], [a, b]), conditions.wave(families[1], [b, c])];
            with_riemann(&WATER, |riemann| {
                riemann.chains[0] = waves.to_vec();
                riemann.relax(conditions, [a, c], 1.0, &mut { NEW_EFFORT }).is_some()
            })
        };
        assert_eq!([[0, 1], [1, 0]].map(is_admissible), [true, false]);
    }
}
