//! Each part of the scheme on inputs that are small enough to work out on paper.
//!
//! These run unoptimised. Whole solves belong in `scheme/tests`.

mod boundary_cell;
mod chain;
mod detector;
mod field;
mod fluctuation;
mod fronts;
mod marking;
mod predictor;
mod retries;
mod riemann;
mod scalar;
mod stopping;
mod substep;
mod sweep;
mod terrain;
mod volumes;

use super::{Boundary, Marking, State};
use crate::grid::field::Field;
use crate::real::Vector;
use crate::reconstruction::marking::Reconstruction;
use crate::scales::Scales;
use crate::tracking::budget::Budget;
use crate::tracking::riemann::Riemann;
use crate::{Conserved, Real, ShallowWater, System, TwoLayer, Waves};
use drmood_oracle::{Model, Wave, WaveKind};
use scalar::{ONLY_U, Scalar, assert_close};

pub(super) const WATER: ShallowWater = ShallowWater { g: 1.0 };

/// Every unknown has the scale 2, so that a weight cannot be mistaken for its inverse.
const fn scales<const N: usize>() -> Scales<N> {
    Scales {
        weights: [0.5; N],
        moving: [0.5; N],
        negligible: 1e-3,
        steep: 0.1,
        dry: [f64::NEG_INFINITY; N],
        unseen: [f64::NEG_INFINITY; N],
        speed: 3.0,
        shore: None,
    }
}

fn reconstruction<'a>(system: &'a &'a Scalar) -> Reconstruction<'a, 1> {
    let scales = const { &scales() };
    Reconstruction { system, scales, conserved: ONLY_U }
}

pub(super) fn with_riemann<S: System<N>, T, const N: usize>(
    system: &S,
    task: impl FnOnce(&mut Riemann<N>) -> T,
) -> T {
    let chains = &mut [Vec::new(), Vec::new()];
    let mut scales = scales();
    S::POSITIVE.iter().for_each(|&i| scales.dry[i] = 1e-5);
    let budget = &mut Budget::new(system, 100);
    task(&mut Riemann {
        system,
        scales: &scales,
        conserved: &[],
        has_fronts: true,
        marking: Marking::Roe,
        order: 2,
        viscous: None,
        chains,
        budget,
    })
}

fn scalar_field(values: &[f64]) -> Field<1> {
    Field::new(&&Scalar::burgers(), values.len(), [Boundary::Open; 2], |cell| [values[cell]])
}

/// The field with its constant blocks noted, as a sweep leaves them.
fn as_swept<const N: usize>(mut field: Field<N>) -> Field<N> {
    for block in &mut field.blocks {
        block.uniform = block.values.iter().all(|all| all.iter().all(|&value| value == all[0]));
    }
    field
}

fn state<const N: usize>(components: &[f64]) -> State<N> {
    Vector(components.try_into().unwrap())
}

/// One wave of each family in shallow water, from the oracle.
fn water_waves(waves: [(WaveKind, f64); 2]) -> [Wave; 2] {
    let model = Model::shallow_water(1.0).unwrap();
    let first = model.join(&[2.0, 0.0], 1, waves[0].0, waves[0].1).unwrap();
    [first, model.join(&first.right, 2, waves[1].0, waves[1].1).unwrap()]
}

/// The states across these waves of two layers, from the oracle.
pub(super) fn layer_states(
    system: &TwoLayer,
    first: [f64; 4],
    waves: &[(usize, WaveKind, f64)],
) -> Vec<State<4>> {
    let mut states = vec![Vector(first)];
    for &(family, kind, strength) in waves {
        let left = states[states.len() - 1].0;
        states.push(state(
            &system.oracle().unwrap().join(&left, family, kind, strength).unwrap().right,
        ));
    }
    states
}
