//! The high-order cell beside a region, corrected so that the two exchange the same fluxes.

use super::prediction::Prediction;
use super::predictor::{Polynomial, update};
use crate::State;
use crate::edge_flux::EdgeFlux;
use crate::fluctuation::path_product;
use crate::physics::Physics;

impl<const N: usize> Prediction<'_, N> {
    /// The cell at `place`, which lies on the left (`side` 0) or the right (1) of a region.
    pub fn border(&self, place: isize, side: usize) -> Border<N> {
        let polynomial = self.polynomial(place);
        let old = self.old.extended(self.system, place).0;
        let far = match side {
            0 => self.flux_between(place, [&self.polynomial(place - 1), &polynomial]).incoming,
            _ => self.flux_between(place + 1, [&polynomial, &self.polynomial(place + 1)]).outgoing,
        };
        let inside = polynomial.volume(self.system);
        let mut border =
            Border { polynomial, side, old, drift: State::ZERO, far, inside, near: State::ZERO };
        if self.predictor.order == 1 && !self.predictor.is_dr {
            let near = match side {
                0 => self.flux(place + 1).outgoing,
                _ => self.flux(place).incoming,
            };
            border.drift = Border { near, ..border }.finish(self.ratio) - old;
        }
        border
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Border<const N: usize> {
    polynomial: Polynomial<f64, N>,
    side: usize,
    old: State<N>,
    /// At order 1 the polynomial is constant, and the trace moves towards the candidate instead.
    drift: State<N>,
    /// The high-order flux through the edge away from the region.
    far: State<N>,
    inside: State<N>,
    /// The mean flux so far through the edge shared with the region.
    near: State<N>,
}

impl<const N: usize> Border<N> {
    fn edge(&self) -> f64 {
        0.5 - self.side as f64
    }

    /// The state that the region sees: the mean over a `share` of the step from `time` on.
    ///
    /// The value at the start would make a forward Euler step with centred slopes, which is
    /// unstable. At order 3 so is the value at the middle, once the CFL number nears 1.
    pub fn trace(&self, time: f64, share: f64) -> State<N> {
        let times = self.polynomial.predictor.times();
        let add = |sum, node: &f64| sum + self.polynomial.at(self.edge(), time + node * share);
        times.iter().fold(State::ZERO, add) * (1.0 / times.len() as f64)
            + self.drift * (time + 0.5 * share)
    }

    /// Takes in the region's `flux` over a sub-step that starts at `time` and lasts `share`.
    ///
    /// The volume term ends on the traces at the quadrature times, and the flux starts from the
    /// trace that the region saw. The path between the two closes that gap.
    pub fn absorb(
        &mut self,
        system: &dyn Physics<N>,
        flux: &EdgeFlux<f64, N>,
        time: f64,
        share: f64,
    ) {
        let (times, shown) = (self.polynomial.predictor.times(), self.trace(time, share));
        let gap = times.iter().fold(State::ZERO, |sum, &node| {
            let own = self.polynomial.at(self.edge(), node);
            sum + [path_product(system, own, shown), path_product(system, shown, own)][self.side]
        }) * (1.0 / times.len() as f64);
        self.near = self.near + [flux.outgoing + gap, flux.incoming - gap][self.side] * share;
    }

    /// The cell at the end of the step, without its source.
    pub fn finish(&self, ratio: f64) -> State<N> {
        let [incoming, outgoing] = [[self.far, self.near], [self.near, self.far]][self.side];
        update(self.old, [incoming, outgoing, self.inside], ratio)
    }
}
