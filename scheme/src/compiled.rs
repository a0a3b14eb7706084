//! The scheme's view of a [`System`] that is written in Rust. Derivatives come from dual numbers.

use crate::block_step::BlockStep;
use crate::interface::Coefficients;
use crate::mood::kernels;
use crate::physics::{Compiled, Conserved, Detail, Physics, Roles, Terms, Waves};
use crate::real::{Matrix, Real, State, Vector, jacobian, moving, slopes};
use crate::system::System;
use crate::terrain::godunov::Water;
use drmood_oracle::Model;

/// `A(u) du`.
#[inline(always)]
pub fn matrix_times<S: System<N>, R: Real, const N: usize>(
    system: &S,
    u: Vector<R, N>,
    du: Vector<R, N>,
) -> Vector<R, N> {
    slopes(Vector(System::flux(system, moving(u, du).0)))
        + Vector(System::product(system, u.0, du.0))
}

/// Water is `[h, q]`, or `[h, q, z]` over a bed.
impl<S: System<N>, const N: usize> Roles<N> for S {
    #[inline(always)]
    fn used_unknowns(&self) -> usize {
        if self.may_vanish() { 2 } else { N }
    }

    #[inline(always)]
    fn positive_unknowns(&self) -> &[usize] {
        S::POSITIVE
    }

    #[inline(always)]
    fn may_vanish(&self) -> bool {
        S::IS_WATER
    }

    #[inline(always)]
    fn has_distinct_speeds(&self) -> bool {
        S::DISTINCT_SPEEDS
    }

    #[inline(always)]
    fn bed(&self) -> Option<[usize; 2]> {
        if self.may_vanish() && N == 3 { Some([2, 0]) } else { None }
    }

    #[inline(always)]
    fn fixed_unknowns(&self) -> &[usize] {
        if self.bed().is_some() { &[2] } else { &[] }
    }
}

/// Methods that call those of the same names in [`System`].
macro_rules! as_in_the_system {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)+) => {$(
        #[inline(always)]
        fn $name(&self, $($argument: $kind),*) -> $result {
            System::$name(self, $($argument),*)
        }
    )+};
}

impl<S: System<N>, R: Real, const N: usize> Terms<R, N> for S {
    as_in_the_system! {
        flux(u: [R; N]) -> [R; N];
        product(u: [R; N], du: [R; N]) -> [R; N];
        path_product(left: [R; N], right: [R; N]) -> [R; N];
        speeds(u: [R; N]) -> [R; N];
        roe_waves(left: [R; N], right: [R; N]) -> Waves<R, N>;
    }

    #[inline(always)]
    fn matrix_times(&self, u: [R; N], du: [R; N]) -> [R; N] {
        matrix_times(self, Vector(u), Vector(du)).0
    }

    #[inline(always)]
    fn matrix_times_rate(&self, [u, du]: [[R; N]; 2], rates: [[R; N]; 2]) -> [R; N] {
        let (u, du) = (moving(Vector(u), Vector(rates[0])), moving(Vector(du), Vector(rates[1])));
        slopes(matrix_times(self, u, du)).0
    }
}

impl<S: System<N>, const N: usize> Physics<N> for S {
    as_in_the_system! {
        conserved() -> Vec<Conserved<N>>;
        scales(u: [f64; N], speed: f64) -> [f64; N];
        reflect(u: [f64; N]) -> Option<[f64; N]>;
        calmed(u: [f64; N]) -> Option<[f64; N]>;
        is_degenerate(family: usize) -> bool;
        hidden_speed() -> f64;
        lax_suffices() -> bool;
        water() -> Option<Water>;
        oracle() -> Option<Model>;
    }

    /// Formulas in Rust cannot be searched.
    fn detail(&self, _: [f64; N], _: [f64; N]) -> Detail {
        Detail::default()
    }

    fn coefficients(&self) -> Option<&Coefficients> {
        None
    }

    fn matrix(&self, u: State<N>) -> Matrix<N> {
        Matrix(std::array::from_fn(|j| matrix_times(self, u, State::unit(j))))
    }

    fn flux_jacobian(&self, u: State<N>) -> Matrix<N> {
        jacobian(u, |u| System::flux(self, u))
    }

    fn path_jacobians(&self, [left, right]: [State<N>; 2]) -> [Matrix<N>; 2] {
        let [fixed_left, fixed_right] = [left, right].map(|end| moving(end, State::ZERO).0);
        [
            jacobian(left, |left| System::path_product(self, left, fixed_right)),
            jacobian(right, |right| System::path_product(self, fixed_left, right)),
        ]
    }
}

impl<S: System<N>, const N: usize> Compiled<N> for S {
    fn predict(&self, step: BlockStep<N>) -> f64 {
        kernels::predict(self, step)
    }
}
