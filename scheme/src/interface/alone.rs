//! One block as a system of its own, while the other unknowns stay as they are.
//!
//! Speeds of different blocks may cross, so no rank names a family of the whole system. Within a block it does.
//! The block's unknowns come first in its states, and the others follow as a fixed bed would.

use super::blocks::{Block, Sized};
use crate::interface::Coefficients;
use crate::physics::{Conserved, Detail, Physics, Roles, Terms, Waves};
use crate::real::{Matrix, State, Vector};
use crate::scales::Scales;
use crate::terrain::godunov::Water;
use drmood_oracle::{Model, State as AnyState};
use std::array::from_fn;

pub(super) struct Alone<'a, const N: usize> {
    whole: Sized<'a, N>,
    block: &'a Block,
    /// The unknown of the whole system at each place.
    pub order: [usize; N],
    positive: Vec<usize>,
    is_conservative: bool,
}

impl<'a, const N: usize> Alone<'a, N> {
    pub fn new(whole: Sized<'a, N>, block: &'a Block, is_conservative: bool) -> Self {
        let (own, mut order) = (&block.unknowns, [0; N]);
        let all = own.iter().copied().chain((0..N).filter(|i| !own.contains(i)));
        order.iter_mut().zip(all).for_each(|(place, unknown)| *place = unknown);
        let positive = (0..own.len()).filter(|&i| whole.0.positive_unknowns().contains(&own[i]));
        Self { positive: positive.collect(), whole, block, order, is_conservative }
    }

    /// A state of the whole system, in the block's order.
    pub fn enter(&self, u: [f64; N]) -> [f64; N] {
        self.order.map(|i| u[i])
    }

    pub fn leave(&self, u: [f64; N]) -> [f64; N] {
        let mut whole = u;
        self.order.iter().zip(u).for_each(|(&i, value)| whole[i] = value);
        whole
    }

    pub fn scales_from(&self, whole: &Scales<N>) -> Scales<N> {
        let [weights, dry, unseen] =
            [whole.weights, whole.dry, whole.unseen].map(|own| self.enter(own));
        Scales { weights, moving: weights, dry, unseen, ..*whole }
    }

    /// The block's rows of a term of the whole system.
    fn rows(&self, term: [f64; N]) -> [f64; N] {
        from_fn(|i| if i < self.used_unknowns() { term[self.order[i]] } else { 0.0 })
    }

    fn rows_of(&self, matrix: Matrix<N>) -> Matrix<N> {
        Matrix(self.order.map(|j| Vector(self.rows(matrix.0[j].0))))
    }
}

impl<const N: usize> Roles<N> for Alone<'_, N> {
    fn used_unknowns(&self) -> usize {
        self.block.unknowns.len()
    }

    fn positive_unknowns(&self) -> &[usize] {
        &self.positive
    }

    fn may_vanish(&self) -> bool {
        false
    }

    fn has_distinct_speeds(&self) -> bool {
        false
    }

    fn bed(&self) -> Option<[usize; 2]> {
        None
    }

    fn fixed_unknowns(&self) -> &[usize] {
        &[]
    }
}

impl<const N: usize> Terms<f64, N> for Alone<'_, N> {
    fn flux(&self, u: [f64; N]) -> [f64; N] {
        self.rows(self.whole.0.flux(self.leave(u)))
    }

    fn product(&self, u: [f64; N], du: [f64; N]) -> [f64; N] {
        self.rows(self.whole.0.product(self.leave(u), self.leave(du)))
    }

    fn path_product(&self, left: [f64; N], right: [f64; N]) -> [f64; N] {
        if self.is_conservative {
            return [0.0; N];
        }
        self.rows(self.whole.0.path_product(self.leave(left), self.leave(right)))
    }

    fn speeds(&self, u: [f64; N]) -> [f64; N] {
        let state = AnyState::of(&self.leave(u)[..self.whole.1.len()]);
        let local = self.block.at(&self.whole, &state);
        from_fn(|k| local.as_ref().map_or(f64::NAN, |own| own.speeds[k.min(own.speeds.len() - 1)]))
    }

    /// Those of the whole system. A chain does not ask for them.
    fn roe_waves(&self, left: [f64; N], right: [f64; N]) -> Waves<f64, N> {
        let Waves { speeds, jumps } = self.whole.0.roe_waves(self.leave(left), self.leave(right));
        Waves { speeds, jumps: jumps.map(|jump| self.rows(jump)) }
    }

    fn matrix_times(&self, u: [f64; N], du: [f64; N]) -> [f64; N] {
        self.rows(self.whole.0.matrix_times(self.leave(u), self.leave(du)))
    }

    fn matrix_times_rate(&self, at: [[f64; N]; 2], rates: [[f64; N]; 2]) -> [f64; N] {
        let [at, rates] = [at, rates].map(|pair| pair.map(|u| self.leave(u)));
        self.rows(self.whole.0.matrix_times_rate(at, rates))
    }
}

impl<const N: usize> Physics<N> for Alone<'_, N> {
    fn conserved(&self) -> Vec<Conserved<N>> {
        Vec::new()
    }

    fn scales(&self, u: [f64; N], _: f64) -> [f64; N] {
        let state = AnyState::of(&self.leave(u)[..self.whole.1.len()]);
        let scales = self.block.scales(&self.whole, &state, state.map(|_| 1.0));
        self.order.map(|i| scales.get(i).copied().unwrap_or(1.0))
    }

    fn reflect(&self, u: [f64; N]) -> Option<[f64; N]> {
        self.whole.0.reflect(self.leave(u)).map(|image| self.enter(image))
    }

    fn calmed(&self, _: [f64; N]) -> Option<[f64; N]> {
        None
    }

    /// A repeated speed has too few digits to tell. Other contacts are told by their speeds, one by one.
    fn is_degenerate(&self, family: usize) -> bool {
        self.block
            .fields
            .iter()
            .any(|field| field.families.len() > 1 && field.families.contains(&family))
    }

    fn hidden_speed(&self) -> f64 {
        self.whole.0.hidden_speed()
    }

    fn lax_suffices(&self) -> bool {
        false
    }

    fn water(&self) -> Option<Water> {
        None
    }

    fn oracle(&self) -> Option<Model> {
        None
    }

    fn detail(&self, left: [f64; N], right: [f64; N]) -> Detail {
        self.whole.0.detail(self.leave(left), self.leave(right))
    }

    fn coefficients(&self) -> Option<&Coefficients> {
        None
    }

    fn matrix(&self, u: State<N>) -> Matrix<N> {
        self.rows_of(self.whole.0.matrix(Vector(self.leave(u.0))))
    }

    fn flux_jacobian(&self, u: State<N>) -> Matrix<N> {
        self.rows_of(self.whole.0.flux_jacobian(Vector(self.leave(u.0))))
    }

    fn path_jacobians(&self, ends: [State<N>; 2]) -> [Matrix<N>; 2] {
        if self.is_conservative {
            return [Matrix::ZERO; 2];
        }
        let ends = ends.map(|end| Vector(self.leave(end.0)));
        self.whole.0.path_jacobians(ends).map(|matrix| self.rows_of(matrix))
    }
}
