//! Steps in the bed, and shores.

use super::*;
use crate::fluctuation::first_order;
use crate::grid::block::BLOCK;
use crate::mood::region::Region;
use crate::scales::Shore;
use crate::terrain::steps;
use crate::{Fluctuation, ShallowWaterWithBed};
use drmood_oracle::StepLaw;

fn water() -> ShallowWaterWithBed {
    ShallowWaterWithBed::new(1.0, StepLaw::Energy).unwrap()
}

fn over(beds: &[f64], boundary: Boundary, depth: impl Fn(usize) -> f64) -> Field<3> {
    Field::new(&water(), beds.len(), [boundary; 2], |cell| [depth(cell), 0.0, beds[cell]])
}

/// The cells of a split step after they have gained these depths, if there is one.
fn after_gains(field: &Field<3>, gains: [f64; 3]) -> Option<Vec<[f64; 3]>> {
    let (found, region) = (steps::find(&water(), field, &scales()), Region { start: 1, end: 6 });
    let split = steps::splits(&found, region, field).next()?;
    let mut cells = Vec::from_iter((1..6).map(|cell| field.state(cell)));
    split.part(&mut cells);
    assert!(cells[2] == cells[1]);
    (0..3).for_each(|i| cells[1 + i].0[0] += gains[i]);
    split.join(&mut cells);
    Some(cells[1..4].iter().map(|state| state.0).collect())
}

#[test]
fn a_step_inside_a_cell_makes_two_volumes_that_keep_their_gains() {
    // The step lies at a quarter of its cell, so the volumes are 1.25 and 1.75 wide.
    let with = |depths: [f64; 3]| {
        let field = over(&[1.0, 1.0, 1.0, 7.0, 9.0, 9.0, 9.0], Boundary::Open, |cell| {
            depths[cell.clamp(2, 4) - 2]
        });
        after_gains(&field, [2.0, 3.0, 14.0]).map(|cells| cells.concat())
    };
    let assert_sides = |depths, [left, right]: [f64; 2]| {
        let expected = [left, 0.0, 1.0, 0.25 * left + 0.75 * right, 0.0, 7.0, right, 0.0, 9.0];
        approx::assert_abs_diff_eq!(with(depths).unwrap()[..], expected[..], epsilon = 1e-13);
    };
    assert_sides([12.0, 6.0, 4.0], [16.0, 12.0]);
    // What the cell holds beyond a mixture goes to the deeper side.
    assert_sides([12.0, 8.5, 4.0], [18.0, 12.0]);
    assert_sides([4.0, 13.5, 12.0], [8.0, 22.0]);
    // Beside dry land the cell must be a mixture, to 1e-10 of the scale 2.
    assert_eq!(
        [1.9e-10, 2.1e-10].map(|rest| with([12.0, 3.0 + rest, 0.0]).is_some()),
        [true, false]
    );
    for beds in [[1.0, 1.0, 1.0, 9.0, 9.0, 9.0, 9.0], [1.0, 1.0, 1.0, 9.0, 3.0, 3.0, 3.0]] {
        assert!(after_gains(&over(&beds, Boundary::Open, |_| 1.0), [0.0; 3]).is_none());
    }
}

const SHORE: Shore = Shore { thin: 5.0, film: 1e-9 };

/// The marks in water with `g = 9` whose state changes at the start of the second block.
fn shore_marks(
    before: [f64; 2],
    after: [f64; 2],
    candidate: impl Fn(usize) -> Option<[f64; 2]>,
) -> Vec<usize> {
    let old = |cell: usize| if cell < BLOCK { before } else { after };
    let field = |state: &dyn Fn(usize) -> [f64; 2]| {
        as_swept(Field::new(&WATER, 2 * BLOCK + 9, [Boundary::Open; 2], state))
    };
    let mut new = field(&|cell| candidate(cell).unwrap_or(old(cell)));
    SHORE.mark(&|state| (9.0 * state.0[0]).sqrt(), &field(&old), &mut new);
    new.marked().collect()
}

#[test]
fn a_film_is_always_marked_and_stands_still() {
    let marks = |depth: f64| shore_marks([depth, 0.0], [depth, 0.0], |_| None).len();
    assert!(marks(1.1e-9) == 0 && marks(0.9e-9) > 0);
    assert_eq!([0.9e-9, 1.1e-9].map(|h| SHORE.settle(Vector([h, 1e-9]), 2).0[1]), [0.0, 1e-9]);
    let scales = scales::<2>().with_shore(0.01);
    let shore = scales.shore.unwrap();
    assert_eq!([shore.thin, shore.film, scales.dry[0]], [0.04, 2e-14, 2e-7]);
    assert_eq!(scales.with_shore(0.3).shore.unwrap().thin, 0.3);
}

#[test]
fn a_step_is_split_beside_dry_land_on_either_side_but_not_in_the_last_cell_of_a_region() {
    let beds = [9.0, 9.0, 9.0, 3.0, 1.0, 1.0, 1.0];
    let field = over(&beds, Boundary::Open, |cell| [0.0, 9.0, 12.0][cell.clamp(2, 4) - 2]);
    let found = steps::find(&water(), &field, &scales());
    let splits = |end: isize| steps::splits(&found, Region { start: 1, end }, &field).count();
    assert_eq!([5, 4].map(splits), [1, 0]);
}

#[test]
fn a_lake_over_a_step_presses_on_each_side_with_its_own_depth_in_any_scheme() {
    let system = ShallowWaterWithBed::new(1.0, StepLaw::Energy).unwrap();
    let [left, right] = [[4.0, 0.0, 1.0], [2.0, 0.0, 3.0]].map(Vector);
    for kind in [Fluctuation::Roe, Fluctuation::Rusanov] {
        let flux = first_order((&system, &[1.0; _]), kind, left, right);
        assert_eq!([flux.outgoing.0, flux.incoming.0], [[0.0, 8.0, 0.0], [0.0, 2.0, 0.0]]);
    }
}
