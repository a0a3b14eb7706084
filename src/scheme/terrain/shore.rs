//! Thin water, which the detectors pass over, since they measure a change against the deepest cell.

use crate::scheme::State;
use crate::scheme::grid::field::{BLOCK, Field};
use crate::scheme::scales::Shore;

/// A thin cell is done at first order if its depth differs from a neighbour's by this share, or its
/// velocity by this share of the celerity.
const STEEP: f64 = 0.2;

fn is_steep<const N: usize>(g: f64, a: State<N>, b: State<N>) -> bool {
    let (depths, least) = ([a.0[0], b.0[0]], a.0[0].min(b.0[0]));
    let parting = b.0[1] / depths[1] - a.0[1] / depths[0];
    !((depths[1] - depths[0]).abs() <= STEEP * least
        && parting * parting <= STEEP * STEEP * g * least)
}

impl Shore {
    /// Marks the edges in thin water across which the `old` cells differ much, and the cells that the
    /// `candidate` changes much. Dry land away from the water is left alone.
    pub fn mark<const N: usize>(&self, g: f64, old: &Field<N>, candidate: &mut Field<N>) {
        for (index, block) in old.blocks.iter().enumerate() {
            let [first, last] = [index * BLOCK, old.cells.min((index + 1) * BLOCK) - 1];
            let beside = [first as isize - 1, last as isize + 1];
            let [before, after] = beside.map(|place| old.state(old.source(place).0).0[0]);
            let inside = block.shallowest.min(candidate.blocks[index].shallowest);
            if inside.min(before).min(after) >= self.thin {
                continue;
            }
            let stride = if block.uniform && candidate.blocks[index].uniform {
                (last - first).max(1)
            } else {
                1
            };
            for cell in (first..=last).step_by(stride) {
                let own = old.state(cell);
                let others = [-1, 1].map(|offset| old.state(old.source(cell as isize + offset).0));
                let is_rough = |other: State<N>| {
                    let depths = [own.0[0], other.0[0]];
                    depths != [0.0; 2]
                        && depths[0].min(depths[1]) < self.thin
                        && (own.0[0] <= self.film || is_steep(g, own, other))
                };
                if others.into_iter().chain([candidate.state(cell)]).any(is_rough) {
                    candidate.mark(old.source(cell as isize - 1).0);
                    candidate.mark(cell);
                }
            }
        }
    }

    /// A film has no velocity that round-off leaves any digit of.
    pub fn settle<const N: usize>(&self, mut state: State<N>) -> State<N> {
        if state.0[0] <= self.film {
            state.0[1] = 0.0;
        }
        state
    }
}
