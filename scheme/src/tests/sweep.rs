//! The sweep over blocks: those that it passes by, and the spare cells of the last.

use super::detector::detection;
use super::*;
use crate::Detector;
use crate::block_step::{Predictor, Scratch};
use crate::grid::block::BLOCK;
use crate::mood::sweep::Sweep;
use std::sync::atomic::Ordering;

/// The candidate for Burgers' cells, written over an `older` constant one that is marked in each block, and the
/// fluxes that it took.
fn swept<const DR: bool>(values: &[f64], older: f64, ratio: Option<f64>) -> (Field<1>, usize) {
    let (system, old) = (&&Scalar::burgers(), &as_swept(scalar_field(values)));
    let mut new = as_swept(scalar_field(&vec![older; values.len()]));
    (0..values.len()).step_by(BLOCK).for_each(|cell| new.mark(cell));
    let detection = &detection(Detector::Roughness);
    Sweep {
        predictor: Predictor { order: 2, is_dr: DR, is_driven: false },
        system,
        old,
        detection,
        ratio,
        vectors: false,
        around: None,
    }
    .run(&mut new, &mut [Scratch::new()]);
    (new, system.calls.load(Ordering::Relaxed))
}

#[test]
fn constant_blocks_are_copied_and_lose_their_marks_unless_dr_has_just_made_them() {
    let still = [3.0; 3 * BLOCK];
    let runs = [
        swept::<false>(&still, 9.0, Some(0.1)),
        swept::<false>(&still, 3.0, Some(0.1)),
        swept::<true>(&still, 3.0, None),
        swept::<true>(&still, 3.0, Some(0.1)),
    ];
    for ((new, fluxes), marks) in runs.into_iter().zip([0, 0, 0, 3]) {
        assert!(fluxes == 0 && (0..still.len()).all(|cell| new.state(cell).0 == [3.0]));
        assert_eq!(new.marked().count(), marks);
    }
}

#[test]
fn a_constant_block_is_worked_out_if_a_stencil_reaches_a_change() {
    let fluxes = |first: usize| {
        let values = Vec::from_iter((0..4 * BLOCK).map(|cell| 3.0 + f64::from(cell >= first)));
        swept::<false>(&values, 9.0, Some(0.1)).1
    };
    let one_block = fluxes(2 * BLOCK + 100);
    let changes = [2 * BLOCK - 3, 2 * BLOCK - 2, 2 * BLOCK, 2 * BLOCK + 2, 2 * BLOCK + 3];
    assert_eq!(changes.map(|first| fluxes(first) / one_block), [1, 2, 2, 2, 1]);
}

#[test]
fn the_spare_cells_of_the_last_block_are_copies_of_its_last_cell() {
    let (new, _) = swept::<false>(&[1.0, 1.2, 1.7, 2.0, 2.9], 9.0, Some(0.1));
    let values = &new.blocks[0].values[0];
    assert!(values[4] != 2.9 && values[5..].iter().all(|&value| value == values[4]));
}
