//! A typed system as the scheme's [`Physics`].

use super::analysis::Analysis;
use super::coupling::Coupling;
use super::iteration::Iteration;
use super::machine::Routine;
use super::programs::{PathIntegral, Programs};
use super::sweep;
use super::terms::Kernel;
use crate::block_step::BlockStep;
use crate::interface::{Coefficients, Sized};
use crate::numerics::{Held, Numerics};
use crate::physics::{Compiled, Conserved, Detail, Physics};
use crate::real::{Matrix, Vector, jacobian, moving, padded};
use crate::terrain::godunov::Water;
use drmood_oracle::formula::Bounds;
use drmood_oracle::formula::MOST_UNKNOWNS;
use drmood_oracle::{Model, State};
use std::array::from_fn;
use std::sync::Arc;

/// How large an imaginary part of a speed may be and still count as round-off, as a share of the speeds'
/// spread: for simple eigenvalues, for repeated ones, and for those of a Roe matrix. A repeated
/// eigenvalue is split by a root of the error, and in a Roe matrix by a power of the jump.
const SLACKS: [f64; 3] = [1e-7, 3e-2, 0.1];

/// So many states of the data show which fields a block has.
const SAMPLED_DATA: usize = 16;

impl Analysis {
    /// The scheme for this system, on data that have these states.
    ///
    /// It is compiled for states of a few widths only, since each takes long to build.
    pub fn numerics(self: Arc<Self>, model: Model, data: &[State]) -> Arc<dyn Numerics> {
        match self.unknowns() {
            ..=2 => numerics::<2>(self, model, data),
            3 => numerics::<3>(self, model, data),
            4 => numerics::<4>(self, model, data),
            _ => numerics::<MOST_UNKNOWNS>(self, model, data),
        }
    }
}

fn numerics<const N: usize>(
    analysis: Arc<Analysis>,
    model: Model,
    data: &[State],
) -> Arc<dyn Numerics> {
    let speeds: Vec<_> =
        data.iter().filter_map(|state| model.characteristic_speeds(state).ok()).collect();
    let fastest =
        speeds.iter().flat_map(|all| all.iter()).fold(0.0, |most, speed| speed.abs().max(most));
    let repeats = |all: &State| all.windows(2).any(|pair| pair[1] - pair[0] <= SLACKS[0] * fastest);
    let slacks = if speeds.iter().all(repeats) { [SLACKS[1], SLACKS[2]] } else { [SLACKS[0]; 2] };
    let programs = Programs::new(&analysis, model, data, N, slacks);
    let laws = analysis.laws.iter().filter(|law| law.potential.is_some());
    let Coupling { fixed, parted } = Coupling::new(&analysis.typed, data, &analysis.probes);
    let mut kernel = Kernel::<N> {
        model,
        laws: laws
            .map(|law| Conserved {
                name: analysis.typed.variables[law.row],
                weights: padded(&law.weights),
            })
            .collect(),
        degenerate: degenerate_families(&analysis, model, data),
        hidden_speed: if programs.speed > fastest { programs.speed } else { 0.0 },
        fixed,
        coefficients: None,
        programs,
        analysis,
        sweeps: Default::default(),
    };
    if let Some(parted) = parted {
        let spread = data.iter().step_by(data.len().div_ceil(SAMPLED_DATA));
        let states = Vec::from_iter(spread.chain(&kernel.analysis.probes).copied());
        let equations = &Sized(&kernel, kernel.programs.sizes);
        kernel.coefficients = Coefficients::new(equations, parted, &states);
    }
    // A rank names no family where speeds cross.
    if kernel.coefficients.as_ref().is_some_and(Coefficients::may_be_crossed) {
        kernel.degenerate.clear();
    }
    Arc::new(Held(kernel, |kernel| kernel))
}

/// The families, from 1, that the solver may take as linearly degenerate wherever it goes.
///
/// A formula with a kink or a saturating function can be straight around all the data, and bend
/// elsewhere. Such a system's contacts are told by their speeds, one by one. That cannot be done for a
/// repeated speed, which has few digits.
fn degenerate_families(analysis: &Analysis, model: Model, data: &[State]) -> Vec<usize> {
    let found = |state: &State| {
        Some((model.characteristic_speeds(state).ok()?, model.degenerate_families(state).ok()?))
    };
    let Some((speeds, mut families)) = data.iter().take(8).find_map(found) else {
        return Vec::new();
    };
    if analysis.typed.terms.is_some() && analysis.typed.gas.is_none() {
        let near = SLACKS[0] * (speeds[speeds.len() - 1] - speeds[0]);
        let twins =
            |k: usize| speeds.iter().filter(|&other| (other - speeds[k]).abs() <= near).count();
        families.retain(|family| twins(family - 1) > 1);
    }
    families
}

fn matrix_from<const N: usize>(program: &Routine, u: &[f64; N]) -> Matrix<N> {
    let mut columns = [[0.0; N]; N];
    program.call(u, columns.as_flattened_mut());
    Matrix(columns.map(Vector))
}

impl<const N: usize> Physics<N> for Kernel<N> {
    fn conserved(&self) -> Vec<Conserved<N>> {
        self.laws.clone()
    }

    /// Where a positive unknown is smaller than in the data, so are the others.
    fn scales(&self, u: [f64; N], _: f64) -> [f64; N] {
        let Programs { used, positive, sizes, .. } = &self.programs;
        let share = positive.iter().map(|&i| u[i] / sizes[i]).reduce(f64::min).unwrap_or(1.0);
        from_fn(|i| if i < *used { u[i].abs().max(share * sizes[i]) } else { 1.0 })
    }

    fn reflect(&self, u: [f64; N]) -> Option<[f64; N]> {
        self.analysis.mirrored(&u).map(|image| padded(&image))
    }

    fn calmed(&self, _: [f64; N]) -> Option<[f64; N]> {
        None
    }

    fn is_degenerate(&self, family: usize) -> bool {
        self.degenerate.contains(&(family + 1))
    }

    fn hidden_speed(&self) -> f64 {
        self.hidden_speed
    }

    fn lax_suffices(&self) -> bool {
        self.programs.gas.is_some()
    }

    fn water(&self) -> Option<Water> {
        None
    }

    fn oracle(&self) -> Option<Model> {
        Some(self.model)
    }

    fn detail(&self, left: [f64; N], right: [f64; N]) -> Detail {
        let Some(terms) = &self.analysis.typed.terms else { return Detail::default() };
        let inputs: [_; N] = from_fn(|i| Bounds::between(left[i], right[i]));
        // There is a term for each entry of `B` and of `F` at most.
        let mut room = [[inputs; N]; 2];
        let outputs = &mut room.as_flattened_mut().as_flattened_mut()[..terms.outputs()];
        terms.run(&inputs, outputs);
        Detail {
            may_kink: outputs.iter().any(|bounds| bounds.may_kink),
            is_unresolved: outputs.iter().any(|bounds| bounds.is_unresolved),
        }
    }

    fn coefficients(&self) -> Option<&Coefficients> {
        self.coefficients.as_ref()
    }

    fn matrix(&self, u: Vector<f64, N>) -> Matrix<N> {
        matrix_from(&self.programs.matrix, &u.0)
    }

    fn flux_jacobian(&self, u: Vector<f64, N>) -> Matrix<N> {
        matrix_from(&self.programs.flux_jacobian, &u.0)
    }

    fn path_jacobians(&self, ends: [Vector<f64, N>; 2]) -> [Matrix<N>; 2] {
        match &self.programs.path {
            PathIntegral::Zero => [Matrix::ZERO; 2],
            PathIntegral::Exact { jacobians, .. } => {
                let mut both = [[[0.0; N]; N]; 2];
                jacobians.call(
                    ends.map(|end| end.0).as_flattened(),
                    both.as_flattened_mut().as_flattened_mut(),
                );
                both.map(|columns| Matrix(columns.map(Vector)))
            }
            PathIntegral::Adaptive { .. } => from_fn(|side| {
                jacobian(ends[side], |end| {
                    let mut ends = ends.map(|end| moving(end, Vector::ZERO).0);
                    ends[side] = end;
                    let mut integral = moving(Vector::ZERO, Vector::ZERO).0;
                    Iteration::PathIntegral.run(&self.programs, ends.as_flattened(), &mut integral);
                    integral
                })
            }),
        }
    }
}

impl<const N: usize> Compiled<N> for Kernel<N> {
    fn predict(&self, step: BlockStep<N>) -> f64 {
        sweep::predict(self, step)
    }
}
