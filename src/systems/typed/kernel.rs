//! A typed system as a [`System`].
//!
//! The solver is compiled for states of a few widths only, since each takes long to build. The
//! formulas run in functions that are not inlined, so those are compiled once for all widths.

use super::analysis::{Analysis, times};
use super::programs::{PathIntegral, Programs};
use super::{roe, roots};
use crate::profile::{MOST_UNKNOWNS, Row};
use crate::real::{Lifted, each, out_of_line, padded};
use crate::scheme::Detail;
use crate::systems::numerics::{Compiled, Numerics};
use crate::{Conserved, Real, System, Waves};
use drmood_oracle::formula::{Bounds, Gas, Program};
use drmood_oracle::{Model, State};
use std::sync::Arc;

/// Two rules that agree to this share leave the finer one exact to round-off.
const SETTLED: f64 = 1e-10;
const MOST_PANELS: usize = 512;
/// An imaginary part below this share of the speeds' spread is round-off. A repeated eigenvalue
/// splits by a root of that, and in a Roe matrix by a power of the jump.
const SLACKS: [f64; 3] = [1e-7, 3e-2, 0.1];

#[derive(Clone)]
struct Kernel<const N: usize> {
    programs: Arc<Programs>,
    model: Model,
    laws: Vec<Conserved<N>>,
    mirror: Option<Row>,
    bed: Option<[usize; 2]>,
    degenerate: Vec<usize>,
    /// For the speeds of a state, and for Roe's.
    slacks: [f64; 2],
    hidden_speed: f64,
    /// The entries of `F` and `B`, if they may have kinks or narrow features.
    terms: Option<Program>,
}

/// The solver's formulas, for data that have these states.
pub(super) fn numerics(analysis: &Analysis, model: Model, data: &[State]) -> Box<dyn Numerics> {
    match analysis.unknowns() {
        ..=2 => Box::new(Compiled(Kernel::<2>::new(analysis, model, data))),
        3..=4 => Box::new(Compiled(Kernel::<4>::new(analysis, model, data))),
        _ => Box::new(Compiled(Kernel::<MOST_UNKNOWNS>::new(analysis, model, data))),
    }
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

impl<const N: usize> Kernel<N> {
    fn new(analysis: &Analysis, model: Model, data: &[State]) -> Self {
        let programs = Programs::new(analysis, model, data, N);
        let speeds: Vec<_> =
            data.iter().filter_map(|state| model.characteristic_speeds(state).ok()).collect();
        let fastest =
            speeds.iter().flat_map(|all| all.iter()).fold(0.0, |most, speed| speed.abs().max(most));
        let repeats =
            |all: &State| all.windows(2).any(|pair| pair[1] - pair[0] <= SLACKS[0] * fastest);
        let laws = analysis.laws.iter().filter(|law| law.potential.is_some());
        Self {
            model,
            laws: laws
                .map(|law| Conserved { name: law.name, weights: padded(&law.weights) })
                .collect(),
            mirror: analysis.mirror,
            bed: analysis.bed,
            degenerate: degenerate_families(analysis, model, data),
            terms: analysis.typed.terms.clone(),
            slacks: if speeds.iter().all(repeats) {
                [SLACKS[1], SLACKS[2]]
            } else {
                [SLACKS[0]; 2]
            },
            hidden_speed: if programs.speed > fastest { programs.speed } else { 0.0 },
            programs: Arc::new(programs),
        }
    }
}

#[inline(always)]
fn lift<R: Real, const N: usize>(u: [R; N]) -> [Lifted<R>; N] {
    each!(i in N => Lifted(u[i]))
}

#[inline(never)]
fn run_in<R: Real>(program: &Program, inputs: &[Lifted<R>], registers: &mut [Lifted<R>]) {
    out_of_line!(inputs[0].0, program.run_in(inputs, registers));
}

#[inline(never)]
fn run_apart<R: Real>(program: &Program, inputs: &[Lifted<R>], outputs: &mut [Lifted<R>]) {
    out_of_line!(
        inputs[0].0,
        program.with_registers(inputs[0], outputs, |registers| run_in(program, inputs, registers))
    );
}

/// Writes a program's outputs at the start of `room`. Copies are most of the cost of a short
/// program, so it runs there if it fits.
#[inline(always)]
fn run<R: Real>(program: &Program, inputs: &[Lifted<R>], room: &mut [Lifted<R>]) {
    if program.registers() <= room.len() {
        run_in(program, inputs, room)
    } else {
        run_apart(program, inputs, room)
    }
}

#[inline(always)]
fn state_from<R: Real, const N: usize>(program: &Program, inputs: &[[Lifted<R>; N]]) -> [R; N] {
    let mut room = [[Lifted(inputs[0][0].0.constant(0.0)); N]; 3];
    run(program, inputs.as_flattened(), room.as_flattened_mut());
    each!(i in N => room[0][i].0)
}

/// Doubles the panels of the path until the integral settles, in each lane for itself.
#[inline(never)]
fn integrate<R: Real>(
    programs: &Programs,
    [near, panel]: [&Program; 2],
    ends: &[Lifted<R>],
    integral: &mut [R],
) {
    out_of_line!(ends[0].0, {
        let (n, zero) = (programs.used, ends[0].0.constant(0.0));
        let (mut both, mut is_open) = ([Lifted(zero); 2 * MOST_UNKNOWNS], zero.constant(1.0));
        run(near, ends, &mut both);
        for panels in (0..=MOST_PANELS.ilog2()).map(|doublings| 1 << doublings) {
            let mut excess = zero;
            for i in 0..n {
                let (rough, fine) = (both[i].0, both[n + i].0);
                let noise = f64::EPSILON * programs.sizes[i] * programs.speed * SETTLED.sqrt();
                excess = ((fine - rough).abs() - (fine.abs() * SETTLED + noise)).larger(excess);
                integral[i] = zero.if_less(is_open, fine, integral[i]);
                (both[i], both[n + i]) = (Lifted(fine), Lifted(zero));
            }
            is_open = zero.if_less(excess, is_open, zero);
            if !zero.any_less(is_open) {
                break;
            }
            let width = 1.0 / f64::from(panels);
            let (mut inputs, mut part) =
                ([Lifted(zero + width); 2 * MOST_UNKNOWNS + 2], [Lifted(zero); MOST_UNKNOWNS]);
            inputs[..ends.len()].copy_from_slice(ends);
            for index in 0..panels {
                inputs[ends.len()] = Lifted(zero + f64::from(index) * width);
                run(panel, &inputs[..ends.len() + 2], &mut part);
                for i in 0..n {
                    both[n + i] = both[n + i] + part[i];
                }
            }
        }
    });
}

/// `u - c`, then `u` if it has an energy, and `u + c`. They hold where the roots of a polynomial would be
/// lost in round-off: in very cold gas, and beside a vacuum.
#[inline(always)]
fn speeds_of_a_gas<R: Real>(programs: &Programs, gas: Gas, u: &[Lifted<R>], speeds: &mut [R]) {
    let (density, mut state) = (u[0].0 + programs.trace, [u[0], u[1], u[programs.used - 1]]);
    state[0] = Lifted(density);
    let velocity = u[1].0 / density;
    // A negative density has no root, whatever the pressure.
    let sound = (gas.shifted_pressure(&state).0 * gas.gamma / density).sqrt() + u[0].0.sqrt() * 0.0;
    for k in 0..speeds.len() {
        speeds[k] = if k + 1 >= programs.used { velocity + sound } else { velocity };
    }
    speeds[0] = velocity - sound;
}

#[inline(never)]
fn find_speeds<R: Real>(programs: &Programs, slack: f64, u: &[Lifted<R>], speeds: &mut [R]) {
    out_of_line!(u[0].0, {
        if let Some(gas) = programs.gas {
            return speeds_of_a_gas(programs, gas, u, speeds);
        }
        let mut outputs = [Lifted(u[0].0.constant(0.0)); 2 + MOST_UNKNOWNS];
        run(&programs.spectrum, u, &mut outputs);
        roots::find(&programs.blocks, &outputs[1..], slack, speeds);
        for k in 0..speeds.len() {
            speeds[k] = if k < programs.used { speeds[k] + outputs[0].0 } else { speeds[k - 1] };
        }
    });
}

/// `outputs` has room for those of the program.
#[inline(never)]
fn find_waves<R: Real>(
    programs: &Programs,
    slack: f64,
    inputs: &[Lifted<R>],
    outputs: &mut [Lifted<R>],
    speeds: &mut [R],
    jumps: &mut [R],
) {
    run(&programs.roe, inputs, outputs);
    out_of_line!(speeds[0], {
        roe::split(programs, outputs, slack, speeds, jumps);
        for k in programs.used..speeds.len() {
            speeds[k] = speeds[k - 1];
        }
    });
}

impl<const N: usize> System<N> for Kernel<N> {
    const VARIABLES: [&'static str; N] = [""; N];
    const DISTINCT_SPEEDS: bool = false;
    const IS_WIDE: bool = N == 2;

    #[inline(always)]
    fn flux<R: Real>(&self, u: [R; N]) -> [R; N] {
        state_from(&self.programs.flux, &[lift(u)])
    }

    #[inline(always)]
    fn product<R: Real>(&self, u: [R; N], du: [R; N]) -> [R; N] {
        match &self.programs.product {
            Some(product) => state_from(product, &[lift(u), lift(du)]),
            None => [u[0].constant(0.0); N],
        }
    }

    #[inline(always)]
    fn path_product<R: Real>(&self, left: [R; N], right: [R; N]) -> [R; N] {
        let (mut integral, ends) = ([left[0].constant(0.0); N], [lift(left), lift(right)]);
        match &self.programs.path {
            PathIntegral::Zero => {}
            PathIntegral::Exact(rule) => integral = state_from(rule, &ends),
            PathIntegral::Adaptive { near, panel } => {
                integrate(&self.programs, [near, panel], ends.as_flattened(), &mut integral)
            }
        }
        integral
    }

    #[inline(always)]
    fn matrix_times<R: Real>(&self, u: [R; N], du: [R; N]) -> [R; N] {
        state_from(&self.programs.matrix_times, &[lift(u), lift(du)])
    }

    #[inline(always)]
    fn flux_sum_and_path_product<R: Real>(&self, left: [R; N], right: [R; N]) -> [[R; N]; 2] {
        let ends = [lift(left), lift(right)];
        let mut room = [[Lifted(left[0].constant(0.0)); N]; 4];
        run(&self.programs.edge, ends.as_flattened(), room.as_flattened_mut());
        let mut integral = each!(i in N => room[1][i].0);
        if let PathIntegral::Adaptive { near, panel } = &self.programs.path {
            integrate(&self.programs, [near, panel], ends.as_flattened(), &mut integral);
        }
        [each!(i in N => room[0][i].0), integral]
    }

    #[inline(always)]
    fn speeds<R: Real>(&self, u: [R; N]) -> [R; N] {
        let mut speeds = u;
        find_speeds(&self.programs, self.slacks[0], &lift(u), &mut speeds);
        speeds
    }

    #[inline(always)]
    fn roe_waves<R: Real>(&self, left: [R; N], right: [R; N]) -> Waves<R, N> {
        let zeros = [left[0].constant(0.0); N];
        let (mut waves, path) =
            (Waves { speeds: zeros, jumps: [zeros; N] }, self.path_product(left, right));
        let inputs = [lift(left), lift(right), lift(path)];
        // The program gives the mean speed, three lists of one number for each unknown, and a matrix.
        let mut room = [[inputs[0]; N]; 6];
        let (outputs, jumps) =
            (room.as_flattened_mut().as_flattened_mut(), waves.jumps.as_flattened_mut());
        find_waves(
            &self.programs,
            self.slacks[1],
            inputs.as_flattened(),
            outputs,
            &mut waves.speeds,
            jumps,
        );
        waves
    }

    fn conserved(&self) -> Vec<Conserved<N>> {
        self.laws.clone()
    }

    /// Where a positive unknown is smaller than in the data, so are the others.
    fn scales(&self, u: [f64; N], _: f64) -> [f64; N] {
        let Programs { used, positive, sizes, .. } = &*self.programs;
        let share = positive.iter().map(|&i| u[i] / sizes[i]).reduce(f64::min).unwrap_or(1.0);
        std::array::from_fn(|i| if i < *used { u[i].abs().max(share * sizes[i]) } else { 1.0 })
    }

    fn reflect(&self, u: [f64; N]) -> Option<[f64; N]> {
        self.mirror.map(|signs| padded(&times(&signs, &u)))
    }

    fn is_degenerate(&self, family: usize) -> bool {
        self.degenerate.contains(&(family + 1))
    }

    fn hidden_speed(&self) -> f64 {
        self.hidden_speed
    }

    #[inline(always)]
    fn lax_suffices(&self) -> bool {
        self.programs.gas.is_some()
    }

    fn detail(&self, left: [f64; N], right: [f64; N]) -> Detail {
        let Some(terms) = &self.terms else { return Detail::default() };
        let inputs: [_; N] = std::array::from_fn(|i| Bounds::between(left[i], right[i]));
        let mut detail = Detail::default();
        terms.with_registers(inputs[0], &mut [], |registers| {
            terms.run_in(&inputs[..self.programs.used], registers);
            for bounds in &registers[..terms.outputs()] {
                detail.may_kink |= bounds.may_kink;
                detail.is_unresolved |= bounds.is_unresolved;
            }
        });
        detail
    }

    #[inline(always)]
    fn may_vanish(&self) -> bool {
        self.programs.trace > 0.0
    }

    #[inline(always)]
    fn positive_unknowns(&self) -> &[usize] {
        &self.programs.positive
    }

    #[inline(always)]
    fn used_unknowns(&self) -> usize {
        self.programs.used
    }

    #[inline(always)]
    fn bed(&self) -> Option<[usize; 2]> {
        self.bed
    }

    fn oracle(&self) -> Option<Model> {
        Some(self.model)
    }
}
