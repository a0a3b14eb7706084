//! Parts a jump into its waves, trying one start for the chain after another.

use super::budget::Account;
use super::chain::{Conditions, Wave, distance, strongest};
use super::continuation::ROUTES;
use super::liu::Liu;
use super::mending::{NEW_EFFORT, SHARP_EFFORT};
use super::riemann::{FAN_LIFETIME, Motion, PARALLEL, Riemann};
use crate::real::Vector;
use crate::scales::{ROUND_OFF, signal};
use crate::{Marking, State};
use drmood_oracle::WaveKind;
use std::array::from_fn;

/// A fan is tracked until it is so many cells from the large jumps of other families.
const CLEAR: f64 = 8.0;
/// A jump is nearly one wave if it misses the jump conditions by less than this share of itself.
const NEARLY_ONE: f64 = 0.02;

impl<const N: usize> Riemann<'_, N> {
    /// The oracle's waves as the start of a chain, with each fan in eight steps.
    fn start_exactly(&mut self, conditions: &Conditions<N>, data: [State<N>; 2]) -> Option<()> {
        let used = self.system.used_unknowns();
        // A block of a system has no oracle.
        let own = self.system.oracle()?;
        let model = self.viscous.map_or(&own, |viscous| &viscous.profiles.model);
        let exact = model.solve(&data[0].0[..used], &data[1].0[..used]).ok()?;
        let whole = move |end: drmood_oracle::State| {
            Vector(from_fn(|i| end.get(i).copied().unwrap_or(data[0].0[i])))
        };
        let shocks = exact.waves().iter().filter(|wave| wave.kind == WaveKind::Shock);
        for (viscous, wave) in shocks.filter_map(|wave| Some((self.viscous?, wave))) {
            let (ends, speed) = ([wave.left, wave.right].map(whole), wave.speeds[0]);
            let inflows =
                ends.map(|end| (self.system.speeds(end.0)[wave.family - 1] - speed).abs());
            viscous.update((self.system, conditions.speed), (ends, speed, inflows), false);
        }
        let mut jumps = exact.waves().iter().flat_map(|wave| {
            let (exact, [slow, fast]) = (&exact, wave.speeds);
            let is_wide =
                wave.kind == WaveKind::Rarefaction && fast - slow > 1e-3 * conditions.speed;
            let inner = (1..if is_wide { 8 } else { 1 })
                .map(move |step| exact.sample(slow + (fast - slow) * f64::from(step) / 8.0));
            inner.chain([wave.right]).map(move |end| (wave.family - 1, whole(end)))
        });
        self.start(conditions, data[0], &mut jumps)
    }

    /// The lifetime of each family's fan. A fan that is left to the cells too soon is smeared into a
    /// jump beside it. With three unknowns or more, that can put a shock on another branch of its locus.
    fn lifetimes(&self) -> [f64; N] {
        let waves = &self.chains[0];
        let fastest = waves.iter().fold(self.scales.speed, |most, wave| wave.speed.abs().max(most));
        // At first order a fan is handed over sooner. It is smeared so fast that a late handover would
        // make the error rise with the number of cells.
        let mut lifetimes =
            [FAN_LIFETIME[0] / fastest * if self.order == 1 { 0.25 } else { 1.0 }; N];
        let is_large = |wave: &&Wave<N>| {
            self.system.used_unknowns() > 2
                && (wave.ends[1] - wave.ends[0]).size(&self.scales.weights) > self.scales.steep
        };
        for jump in waves.iter().filter(is_large).filter(|wave| !self.motion(wave).is_step()) {
            for wave in waves.iter().filter(|wave| wave.field != jump.field) {
                let lifetime =
                    (CLEAR / (wave.speed - jump.speed).abs()).min(FAN_LIFETIME[1] / fastest);
                lifetimes[wave.family] = lifetime.max(lifetimes[wave.family]);
            }
        }
        lifetimes
    }

    /// Makes the chain from one start after another. Where there are several solutions, one jump of
    /// this `family` comes first, and then one with no fan.
    pub(super) fn solve(
        &mut self,
        conditions: &Conditions<N>,
        data: [State<N>; 2],
        family: Option<usize>,
    ) -> bool {
        let finish = |this: &mut Self, mut effort| this.relax(conditions, data, 1.0, &mut effort);
        let from_one = |this: &mut Self, effort| {
            this.start(conditions, data[0], &mut [(family?, data[1])].into_iter())?;
            finish(this, effort)
        };
        let is_found = if self.budget.open(Account::Searching) {
            from_one(self, NEW_EFFORT).is_some()
                || (self.marking == Marking::Exact
                    && self.start_exactly(conditions, data).is_some()
                    && finish(self, NEW_EFFORT).is_some())
                || self.by_continuation(conditions, data)
        } else {
            // Shocks and contacts alone take only a few steps.
            (from_one(self, SHARP_EFFORT).is_some() && self.is_sharp())
                || self.grows_sharp(conditions, ROUTES[0], data)
        };
        let meets = |this: &mut Self| {
            let will_last = this.viscous.is_some() && this.is_sharp();
            this.meet_the_profiles(conditions, data, (1.0, NEW_EFFORT), will_last).is_some()
        };
        // The path may have no waves for a strong jump of the data, or ones that are too far from the viscosity's.
        let from_the_oracle = |this: &mut Self| {
            this.budget.account = Account::Following;
            this.viscous.is_some_and(|viscous| viscous.profiles.is_at_the_start())
                && (data[1] - data[0]).size(&this.scales.weights) > this.scales.steep
                && this.start_exactly(conditions, data).is_some()
                && finish(this, NEW_EFFORT).is_some()
        };
        let is_found = (is_found && meets(self)) || (from_the_oracle(self) && meets(self));
        self.budget.account = Account::Following;
        is_found && self.meets_liu(conditions, 0..self.chains[0].len())
    }

    /// Parts a new jump into its waves, and gives each with its two sides to `take`. A wave that is
    /// no larger than `least` goes with its neighbour. If there is no solution, there are no waves.
    pub fn part(
        &mut self,
        data: [State<N>; 2],
        least: f64,
        take: &mut dyn FnMut([State<N>; 2], Motion),
    ) -> Option<()> {
        let least = least.max(self.budget.least_jump);
        ((data[1] - data[0]).size(&self.scales.weights) >= self.budget.least_jump).then_some(())?;
        let is_wet = |&state: &State<N>| {
            signal(self.system, state).is_finite() && !self.scales.is_dry(state)
        };
        if !data.iter().all(is_wet) || self.system.has_standing_wave(data) {
            return None;
        } else if let Some(all) = self.system.coefficients() {
            return self.part_by_blocks((all, data), least, take);
        }
        let conditions = self.conditions(data);
        let (speed, miss) = conditions.fit(data, false);
        let lags = data.map(|state| self.system.speeds(state.0).map(|own| own - speed));
        let nearness = |k: &usize| distance(&lags, *k);
        let families = (0..self.system.used_unknowns()).filter(|k| !nearness(k).is_nan());
        let family = families
            .min_by(|a, b| nearness(a).total_cmp(&nearness(b)))
            .filter(|_| miss < NEARLY_ONE);
        if !self.solve(&conditions, data, family) {
            // Where families cross there is no chain, but a lone shock still is one.
            let is_shock = |&k: &usize| miss < PARALLEL && lags[0][k] >= 0.0 && lags[1][k] <= 0.0;
            // That is so on the path, which may be all that its miss was measured on.
            self.viscous.is_none().then_some(())?;
            let mut wave = conditions.wave(family.filter(is_shock)?, data);
            wave.speed = speed;
            (!matches!(self.liu(&conditions, &wave, false), Liu::BreaksAt(_))).then_some(())?;
            take(data, Motion::of_shock(wave.family, speed));
            return Some(());
        }
        if self.chains[0].iter().any(|wave| self.scales.is_dry(wave.ends[1])) {
            return None;
        }
        // Where eigenvectors are nearly parallel, the rounding of one jump would make waves of its own.
        let mut real = self.chains[0].iter().filter(|wave| wave.strength.abs() > PARALLEL);
        if let (Some(wave), None) = (real.next(), real.next())
            && miss * wave.strength.abs() < ROUND_OFF
            && !wave.is_step
        {
            take(data, Motion { speed, ..self.motion(wave) });
            return Some(());
        }
        let (mut left, mut waiting, lifetimes) = (data[0], None, self.lifetimes());
        for waves in self.chains[0].chunk_by(Wave::is_partner) {
            let (start, end) = (waves[0].ends[0], waves[waves.len() - 1].ends[1]);
            let own = self.motion(&waves[strongest(waves)]);
            let lifetime = if own.is_step() { lifetimes[own.family] } else { own.lifetime };
            if (end - start).size(&self.scales.weights) > least
                && let Some(motion) = waiting.replace(Motion { lifetime, ..own })
            {
                take([left, start], motion);
                left = start;
            }
        }
        waiting.into_iter().for_each(|motion| take([left, data[1]], motion));
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::with_riemann;

    #[test]
    fn a_jump_to_dry_land_or_across_a_step_in_the_bed_is_not_parted() {
        let system = crate::ShallowWaterWithBed::new(1.0, drmood_oracle::StepLaw::Energy).unwrap();
        let has_waves = |[left, right]: [[f64; 3]; 2]| {
            let mut count = 0;
            with_riemann(&system, |riemann| {
                riemann.part([left, right].map(Vector), 0.0, &mut |_, _| count += 1)
            });
            count > 0
        };
        let jumps = [
            [[2.0, 0.0, 1.0], [1.0, 0.0, 1.0]],
            [[2.0, 0.0, 1.0], [1.0, 0.0, 1.5]],
            [[0.9e-5, 0.0, 1.0], [2e-5, 0.0, 1.0]],
        ];
        assert_eq!(jumps.map(has_waves), [true, false, false]);
    }
}
