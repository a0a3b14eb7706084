//! The predictor of one step, evaluated cell by cell with the formulas of the sweep.

use super::predictor::{Polynomial, edge_flux, update};
use crate::block_step::Predictor;
use crate::edge_flux::EdgeFlux;
use crate::fluctuation::roe;
use crate::grid::block::{BLOCK, Block};
use crate::grid::field::{Field, Ghosts, reflect};
use crate::physics::Physics;
use crate::real::each;
use crate::scales::{signal, signal_if_finite};
use crate::source::formula::Local;
use crate::source::friction::Drag;
use crate::source::{Forcing, NoSource};
use crate::{Boundary, Mesh, State};

/// The state beyond the end on a side at a time, given that just inside it. There is none unless it holds values.
type Beyond<'a, const N: usize> = dyn Fn(usize, f64, State<N>) -> Option<State<N>> + Sync + 'a;

/// What acts on the cells from outside, at the start of a step.
#[derive(Clone, Copy)]
pub(crate) struct Surroundings<'a, const N: usize> {
    pub mesh: Mesh,
    pub time: f64,
    pub source: Option<&'a Forcing<N>>,
    pub beyond: &'a Beyond<'a, N>,
}

#[derive(Clone, Copy)]
pub(crate) struct Prediction<'a, const N: usize> {
    pub system: &'a dyn Physics<N>,
    pub predictor: Predictor,
    pub old: &'a Field<N>,
    pub ratio: f64,
    /// None if there is no source, and no end holds values.
    pub around: Option<&'a Surroundings<'a, N>>,
}

/// A cell's polynomial, with what its source needs to end the step.
#[derive(Clone, Copy)]
enum Driven<'a, const N: usize> {
    Free,
    Friction(crate::source::Friction, [f64; 2]),
    Formula(Local<'a, N>),
}

impl<'a, const N: usize> Prediction<'a, N> {
    pub fn source(&self) -> Option<(&'a Forcing<N>, &'a Surroundings<'a, N>)> {
        self.around.and_then(|around| Some((around.source?, around)))
    }

    /// The start of the step and its duration.
    pub fn step(&self, around: &Surroundings<N>) -> [f64; 2] {
        [around.time, self.ratio * around.mesh.spacing()]
    }

    #[inline(always)]
    fn cells(&self, place: isize) -> [State<N>; 5] {
        let at = place as usize % BLOCK;
        if (2..BLOCK - 2).contains(&at) && (0..self.old.cells as isize - 2).contains(&place) {
            let block = &self.old.blocks[place as usize / BLOCK];
            return each!(i in 5 => block.state(at + i - 2));
        }
        let cell = |offset: isize| self.old.extended(self.system, place + offset).0;
        let [before, own, after] = [cell(-1), cell(0), cell(1)];
        let outer = if self.predictor.order == 3 { [cell(-2), cell(2)] } else { [own; 2] };
        [outer[0], before, own, after, outer[1]]
    }

    fn driven(&self, place: isize) -> (Polynomial<f64, N>, Driven<'a, N>) {
        let (Self { system, predictor, ratio, .. }, cells) = (*self, self.cells(place));
        match self.source() {
            None => (Polynomial::new(system, predictor, cells, ratio, &mut NoSource), Driven::Free),
            Some((Forcing::Friction(friction), around)) => {
                let friction = friction.over(self.step(around)[1]);
                let mut drag = Drag::new(
                    friction,
                    predictor.order,
                    friction.halfway(system, predictor, cells, ratio),
                );
                let polynomial = Polynomial::new(system, predictor, cells, ratio, &mut drag);
                (polynomial, Driven::Friction(friction, drag.summary(&polynomial)))
            }
            Some((Forcing::Formula(formula), around)) => {
                let cell = [around.mesh.centre(self.old.source(place).0), around.mesh.spacing()];
                let mut local = Local::new(formula, cell, self.step(around));
                (
                    Polynomial::new(system, predictor, cells, ratio, &mut local),
                    Driven::Formula(local),
                )
            }
        }
    }

    pub fn polynomial(&self, place: isize) -> Polynomial<f64, N> {
        match self.source() {
            None => match self.cells(place) {
                // Most cells beside a shock or at an end are constant, and need no derivatives.
                [first, rest @ ..] if rest == [first; 4] => {
                    Polynomial::constant(self.predictor, first)
                }
                cells => {
                    Polynomial::new(self.system, self.predictor, cells, self.ratio, &mut NoSource)
                }
            },
            Some(_) => self.driven(place).0,
        }
    }

    fn finished(
        &self,
        (polynomial, driven): &(Polynomial<f64, N>, Driven<N>),
        states: [State<N>; 2],
    ) -> State<N> {
        match driven {
            Driven::Free => states[1],
            Driven::Friction(friction, summary) => {
                friction.finish(*summary, self.predictor.order, states)
            }
            Driven::Formula(local) => local.finish(polynomial, states),
        }
    }

    /// The cell at `place` with its source, if the fluxes alone take it to this state.
    pub fn with_source(&self, place: isize, moved: State<N>) -> State<N> {
        self.finished(&self.driven(place), [self.old.extended(self.system, place).0, moved])
    }

    /// Whether the flux through an end comes from the trace inside it. Ghost cells know nothing of the values
    /// that an end holds within the step, and behind a wall they would need the source's mirror image.
    pub fn meets_the_end(&self, side: usize) -> bool {
        self.around.is_some_and(|around| match self.old.ends[side] {
            Boundary::Wall => matches!(around.source, Some(Forcing::Formula(_))),
            _ => self.old.ghosts[side].is_some_and(|ghosts| ghosts.is_held),
        })
    }

    /// The upwind flux between the trace of the cell at an end and what lies beyond it.
    fn through_the_end(
        &self,
        side: usize,
        polynomial: &Polynomial<f64, N>,
        around: &Surroundings<N>,
    ) -> EdgeFlux<f64, N> {
        let (system, [time, duration]) = (self.system, self.step(around));
        let ghosts = self.old.ghosts[side].filter(|own| own.is_held && self.predictor.order == 1);
        let at = |node: f64| {
            let own = polynomial.at(side as f64 - 0.5, node);
            let beyond = |trace| (around.beyond)(side, time + node * duration, trace);
            let (mut sides, speed) = ([own; 2], signal(system, own).abs());
            // A constant has no trace of its own. It meets its ghost as it does any cell, so a uniform flow stays.
            if let Some(Ghosts { cells: [ghost, ..], .. }) = ghosts {
                let trace = own + (ghost - own) * 0.5;
                sides[side] = beyond(trace).map_or(ghost, |held| ghost + (held - trace));
                return edge_flux(system, self.predictor, sides.map(|own| [own; 2]), [speed; 2]);
            }
            sides[side] = beyond(own).unwrap_or_else(|| reflect(system, own));
            match system.water() {
                Some(water) => water.flux(sides[0], sides[1]),
                None => roe(system, sides[0], sides[1], speed, [0.0; N]),
            }
        };
        match *self.predictor.times() {
            [first, second] => at(first).mix(0.5, at(second)),
            _ => at(0.5),
        }
    }

    /// The flux through the edge before the cell at `place`.
    pub fn flux(&self, place: isize) -> EdgeFlux<f64, N> {
        self.flux_between(place, [&self.polynomial(place - 1), &self.polynomial(place)])
    }

    pub fn flux_between(&self, place: isize, sides: [&Polynomial<f64, N>; 2]) -> EdgeFlux<f64, N> {
        if let Some(around) = self.around
            && let Some(side) = [0, self.old.cells as isize].iter().position(|&end| end == place)
            && self.meets_the_end(side)
        {
            return self.through_the_end(side, sides[1 - side], around);
        }
        let signals = [place - 1, place].map(|place| self.old.signal(self.old.source(place).0));
        edge_flux(
            self.system,
            self.predictor,
            [sides[0].traces(0.5), sides[1].traces(-0.5)],
            signals,
        )
    }

    /// Gives `take` the candidate of each of some `cells`, and what the source has added to it.
    pub fn each_candidate(
        &self,
        cells: std::ops::Range<usize>,
        mut take: impl FnMut(usize, [State<N>; 2]),
    ) {
        let first = cells.start as isize;
        let mut own = self.driven(first);
        let mut before = self.flux_between(first, [&self.polynomial(first - 1), &own.0]);
        for cell in cells {
            let (next, old) = (self.driven(cell as isize + 1), self.old.state(cell));
            let after = self.flux_between(cell as isize + 1, [&own.0, &next.0]);
            let balance = [before.incoming, after.outgoing, own.0.volume(self.system)];
            let moved = update(old, balance, self.ratio);
            let state = self.finished(&own, [old, moved]);
            take(cell, [state, state - moved]);
            (own, before) = (next, after);
        }
    }

    /// Writes the candidate of the block of this `index`, as the kernels do.
    pub fn fill(&self, index: usize, new: &mut Block<N>) {
        let start = index * BLOCK;
        self.each_candidate(start..self.old.cells.min(start + BLOCK), |cell, [state, gain]| {
            state.store(&mut new.values, cell - start);
            new.signals[cell - start] = signal_if_finite(self.system, state);
            gain.store(new.gains(), cell - start);
        });
    }
}
