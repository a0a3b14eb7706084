use super::*;
use crate::scheme::Trouble;
use crate::scheme::driver::stopping::{StoppingCriteria, at_the_end, at_the_start, blame};

const GAUGE: Scales<2> = Scales { dry: [1e-5, f64::NEG_INFINITY], ..scales() };

/// Forty cells of still water, some with another depth and signal.
fn water(odd: impl IntoIterator<Item = usize>, depth: f64, signal: f64) -> Field<2> {
    let mut field = Field::new(&WATER, 40, [Boundary::Open; 2], |_| [1.0, -1.0]);
    odd.into_iter().for_each(|cell| field.set(cell, Vector([depth, 0.0]), signal));
    field.summarise(0);
    field
}

#[test]
fn one_complex_cell_may_start_a_run_but_not_two_or_an_invalid_one() {
    assert_eq!(at_the_start(&water([3, 5], 1.0, -1.0), &GAUGE), Ok(()));
    assert_eq!(at_the_start(&water([3, 4], 1.0, -1.0), &GAUGE), Err((Trouble::NotHyperbolic, 3)));
    let invalid = water([7], 1.0, f64::NEG_INFINITY);
    assert_eq!(at_the_start(&invalid, &GAUGE), Err((Trouble::NotHyperbolic, 7)));
    assert_eq!(at_the_start(&water([7], 0.0, f64::NEG_INFINITY), &GAUGE), Err((Trouble::Dry, 7)));
}

#[test]
fn sixteen_complex_cells_in_a_row_stop_a_run_after_200_steps_or_at_its_end() {
    let (wide, broken) = (water(11..27, 1.0, -1.0), water((2..17).chain(18..33), 1.0, -1.0));
    let lost = Err((Trouble::NotHyperbolic, 18));
    assert_eq!([at_the_end(&wide, &GAUGE), at_the_end(&broken, &GAUGE)], [lost, Ok(())]);
    let mut criteria = StoppingCriteria::default();
    let mut step = |field| criteria.after_step(field, &GAUGE, 1, 1.0);
    assert!((0..401).all(|count| step(if count == 200 { &broken } else { &wide }).is_ok()));
    assert_eq!(step(&wide), lost);
}

#[test]
fn complex_cells_do_not_count_while_they_are_all_but_a_hyperbolic_neighbour() {
    let rippled = |cells: std::ops::Range<usize>, ripple: f64| {
        let mut field = water([], 1.0, 1.0);
        cells.for_each(|cell| field.set(cell, Vector([1.0 + ripple, -1.0]), -1.0));
        field.summarise(0);
        at_the_end(&field, &GAUGE).is_ok()
    };
    // A negligible change is 2e-3 here.
    for cells in [0..20, 10..30, 20..40] {
        assert_eq!([1.9e-3, 2.1e-3].map(|ripple| rippled(cells.clone(), ripple)), [true, false]);
    }
    assert!(!rippled(0..40, 0.0));
}

#[test]
fn a_dry_cell_is_seen_every_64_steps_and_at_the_end() {
    let (dry, stop) = (water([9], 1e-5, 1.0), Err((Trouble::Dry, 9)));
    let step = |steps| StoppingCriteria::default().after_step(&dry, &GAUGE, steps, 1.0);
    assert_eq!([step(127), step(128), at_the_end(&dry, &GAUGE)], [Ok(()), stop, stop]);
    let blamed = |depth| blame(&water([9], depth, 1.0), &GAUGE, 9);
    assert_eq!([0.9e-3, 1.1e-3].map(blamed), [Trouble::Dry, Trouble::NotHyperbolic]);
}

#[test]
fn two_hundred_times_the_planned_steps_are_a_blow_up_at_the_fastest_cell() {
    let (field, mut criteria) = (water([9], 1.0, -50.0), StoppingCriteria::default());
    (0..200 * (5 + 10)).for_each(|_| criteria.note_full_step());
    assert_eq!(criteria.after_step(&field, &GAUGE, 1, 5.0), Ok(()));
    criteria.note_full_step();
    assert_eq!(criteria.after_step(&field, &GAUGE, 1, 5.0), Err((Trouble::BlowUp, 9)));
}
