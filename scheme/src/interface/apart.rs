//! The other fronts of a system that has blocks. Each is a wave of one block, and passes through those of the others.
//!
//! Families are counted through the blocks, one block after another.

use super::alone::Alone;
use super::blocks::{Coefficients, Sized};
use crate::State;
use crate::edge_flux::EdgeFlux;
use crate::real::Vector;
use crate::scales::signal;
use crate::tracking::chain::{Conditions, distance};
use crate::tracking::profiles::Viscous;
use crate::tracking::riemann::{Motion, Riemann};
use std::array::from_fn;

/// A wave of one block. Only that block's unknowns mean anything in its sides.
pub(super) struct Part<const N: usize> {
    block: usize,
    sides: [State<N>; 2],
    pub motion: Motion,
}

impl Coefficients {
    fn first_family(&self, block: usize) -> usize {
        self.blocks[..block].iter().map(|own| own.unknowns.len()).sum()
    }

    /// A `state` with one block's unknowns from an `other`.
    fn spliced<const N: usize>(&self, block: usize, state: State<N>, other: State<N>) -> State<N> {
        Vector(from_fn(|i| {
            if self.blocks[block].unknowns.contains(&i) { other.0[i] } else { state.0[i] }
        }))
    }

    /// The state beyond a wave, on its `side`, from the `state` on its other side.
    pub(super) fn beyond<const N: usize>(
        &self,
        wave: &Part<N>,
        side: usize,
        state: State<N>,
    ) -> State<N> {
        self.spliced(wave.block, state, wave.sides[side])
    }
}

impl<const N: usize> Riemann<'_, N> {
    /// Does a `task` for one block alone, on its part of a jump.
    fn alone<T>(
        &mut self,
        (all, block): (&Coefficients, usize),
        [left, right]: [State<N>; 2],
        task: impl FnOnce(&mut Riemann<N>, &Alone<N>, [State<N>; 2]) -> T,
    ) -> T {
        let system = &Alone::new(
            Sized::new(self.system, self.scales),
            &all.blocks[block],
            all.carry_the_product,
        );
        let scales = &system.scales_from(self.scales);
        let sides =
            [left, all.spliced(block, left, right)].map(|side| Vector(system.enter(side.0)));
        let (chains, budget) = (&mut *self.chains, &mut *self.budget);
        let viscous = self.viscous.map(|whole| Viscous { order: system.order, ..whole });
        task(&mut Riemann { system, scales, viscous, chains, budget, ..*self }, system, sides)
    }

    /// The waves of all blocks between two states in the order of their speeds, and whether each block was solved.
    pub(super) fn waves_of_blocks(
        &mut self,
        all: &Coefficients,
        data: [State<N>; 2],
        least: f64,
    ) -> (Vec<Part<N>>, bool) {
        let (mut waves, mut is_solved) = (Vec::<Part<N>>::new(), true);
        for block in 0..all.blocks.len() {
            let mut next = 0;
            is_solved &= self.alone((all, block), data, |riemann, alone, data| {
                let mut take = |sides: [State<N>; 2], mut motion: Motion| {
                    motion.family += all.first_family(block);
                    next += waves[next..]
                        .iter()
                        .take_while(|other| other.motion.speed <= motion.speed)
                        .count();
                    waves.insert(
                        next,
                        Part {
                            block,
                            sides: sides.map(|side| Vector(alone.leave(side.0))),
                            motion,
                        },
                    );
                    next += 1;
                };
                (data[1] - data[0]).size(&riemann.scales.weights) <= least
                    || riemann.part(data, least, &mut take).is_some()
            });
        }
        (waves, is_solved)
    }

    /// What [`part`](Self::part) does, block by block.
    pub(crate) fn part_by_blocks(
        &mut self,
        (all, data): (&Coefficients, [State<N>; 2]),
        least: f64,
        take: &mut dyn FnMut([State<N>; 2], Motion),
    ) -> Option<()> {
        let ((waves, is_solved), mut left) = (self.waves_of_blocks(all, data, least), data[0]);
        for (count, wave) in (1..).zip(&waves).filter(|_| is_solved) {
            let right = if count == waves.len() { data[1] } else { all.beyond(wave, 1, left) };
            take([std::mem::replace(&mut left, right), right], wave.motion);
        }
        is_solved.then_some(())
    }

    /// The family of a new shock: in the block that jumps most, the one whose speeds are nearest to its own.
    fn family_of(&mut self, all: &Coefficients, sides: [State<N>; 2]) -> usize {
        let size = |&block: &usize| {
            all.spliced(block, State::ZERO, sides[1] - sides[0]).size(&self.scales.weights)
        };
        let block = (0..all.blocks.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0);
        let rank = self.alone((all, block), sides, |Riemann { system, scales, .. }, _, sides| {
            let speed = Conditions::new(*system, sides, scales.speed).fit(sides, false).0;
            let lags = sides.map(|side| system.speeds(side.0).map(|own| own - speed));
            (0..system.used_unknowns())
                .min_by(|&a, &b| distance(&lags, a).total_cmp(&distance(&lags, b)))
        });
        all.first_family(block) + rank.unwrap_or(0)
    }

    /// What [`follow`](Self::follow) does, in the front's own block. The rest of the jump gets Rusanov's flux.
    pub(crate) fn follow_in_block(
        &mut self,
        (all, sides): (&Coefficients, [State<N>; 2]),
        motion: &mut Motion,
    ) -> EdgeFlux<f64, N> {
        if motion.speed.is_nan() {
            motion.family = self.family_of(all, sides);
        }
        let block = (1..all.blocks.len())
            .take_while(|&next| all.first_family(next) <= motion.family)
            .count();
        motion.family -= all.first_family(block);
        let own = self.alone((all, block), sides, |riemann, alone, sides| {
            let flux = riemann.follow(sides, motion);
            let [before, after] = sides.map(|side| Vector(riemann.system.flux(side.0)));
            [flux.outgoing - before, after - flux.incoming].map(|sent| Vector(alone.leave(sent.0)))
        });
        motion.family += all.first_family(block);
        let rest = self.smeared([all.spliced(block, sides[0], sides[1]), sides[1]], motion.speed);
        self.giving(sides, [own[0] + rest[0], own[1] + rest[1]])
    }

    /// Rusanov's fluctuations on the straight path, from a front of this `speed`.
    pub(super) fn smeared(&self, sides: [State<N>; 2], speed: f64) -> [State<N>; 2] {
        if sides[0] == sides[1] {
            return [State::ZERO; 2];
        }
        let fastest =
            sides.iter().fold(0.0, |most, &side| signal(self.system, side).abs().max(most));
        let viscous = (sides[1] - sides[0]) * (0.5 * (fastest + speed.abs()));
        let half = self.miss(sides, speed, false) * 0.5;
        [half - viscous, half + viscous]
    }
}
