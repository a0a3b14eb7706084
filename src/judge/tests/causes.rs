//! Which cause is named, and when the files are said to be misread.

use super::{Bench, Cell, DAM, SWELL};
use crate::Mesh;
use crate::input::{Hints, Wanted};
use crate::judge::cause::Cause;
use crate::judge::{Study, Verdict, study_of_readings};
use crate::profile::{Grid, Profile};
use crate::reference::{Reference, Sampling};

/// Judges another case's solution, with an error in its depth, as a solution of `bench`.
fn solving(bench: &Bench, other: &Bench, error: impl Fn(Cell) -> f64) -> Study {
    bench.judge([400, 800].map(|cells| other.result(cells, 0.0, |cell| [error(cell), 0.0])))
}

fn with_gravity(data: &str, g: f64) -> Bench {
    Bench::of(&format!(
        "system: shallow-water\nparameters: {{g: {g}}}\ndomain: [-1, 1]\ntime: 0.5\n{data}"
    ))
}

#[test]
fn each_rival_is_found_with_its_value() {
    let (dam, swell) = (Bench::water(DAM, 0.5), Bench::water(SWELL, 0.5));
    let moved = "initial: {left: [1, 0], right: [0.5, 0], at: 0.013}";
    let straight = Bench::of(&format!(
        "path: straight\n{}",
        include_str!("../../../specs/paper/modified-1.yaml")
    ));
    let rivals = [
        (&dam, with_gravity(DAM, 1.012), Cause::Parameter, "these results fit g = 1.012, not 1"),
        (&dam, Bench::water(DAM, 0.513), Cause::Time, "these results fit t = 0.513, not 0.5"),
        (&dam, Bench::water(DAM, 0.9), Cause::Time, "these results fit t = 0.9, not 0.5"),
        (
            &dam,
            Bench::water(moved, 0.5),
            Cause::Position,
            "these results fit a jump at x = 0.013, not 0",
        ),
        (&Bench::modified(), straight, Cause::Path, "these results follow the straight path"),
        (
            &swell,
            with_gravity(SWELL, 1.012),
            Cause::Parameter,
            "these results fit g = 1.012, not 1",
        ),
        (&swell, Bench::water(SWELL, 0.53), Cause::Time, "these results fit t = 0.53, not 0.5"),
    ];
    for (bench, other, cause, sentence) in rivals {
        let judgement = solving(bench, &other, |_| 0.0).judgement;
        assert!(
            judgement.verdict == Verdict::WrongLimit && judgement.cause == Some(cause),
            "{sentence}: {}",
            judgement.reason
        );
        assert!(
            judgement.reason.starts_with(sentence) && !judgement.reason.contains("also"),
            "{}",
            judgement.reason
        );
    }
}

#[test]
fn smooth_flow_that_is_late_by_less_than_a_step_is_not_accused() {
    let study = solving(&Bench::water(SWELL, 0.5), &Bench::water(SWELL, 0.502), |_| 0.0);
    assert!(study.verdict() == Verdict::Inconclusive && study.judgement.cause == Some(Cause::Time));
}

#[test]
fn a_rival_may_leave_one_and_a_half_times_the_uncertainty() {
    // The uncertainty of an undisturbed state is the tolerance, 5.5e-6.
    let (dam, other) = (Bench::water(DAM, 0.5), with_gravity(DAM, 1.01));
    let cause = |times: f64| {
        solving(&dam, &other, |cell| {
            times * 5.5e-6 * (cell.is_in(-1.0, -0.52) - cell.is_in(0.52, 1.0))
        })
        .judgement
        .cause
    };
    assert_eq!([1.3, 1.7].map(|times| cause(times) == Some(Cause::Parameter)), [true, false]);
}

#[test]
fn rivals_that_fit_equally_are_both_named() {
    // The depth of a dam break depends on g t² alone.
    let (dam, other) = (Bench::water(DAM, 0.5), with_gravity(DAM, 1.1));
    let depths = [400, 800].map(|cells| Profile { present: vec![0], ..other.exact(cells) });
    let reason = dam.judge(depths).judgement.reason;
    assert!(
        ["g = 1.1,", "t = 0.524,", "they also"].iter().all(|part| reason.contains(part)),
        "{reason}"
    );
}

#[test]
fn a_shocks_speed_is_named_from_half_a_cell_or_beside_another_cause_from_twenty() {
    let (dam, modified) = (Bench::water(DAM, 0.5), Bench::modified());
    let beside_a_rival = |cells: f64| {
        dam.judge([400, 800].map(|mesh| dam.result(mesh, cells * 0.0025, |_| [0.0; 2])))
    };
    let by_itself = |cells: f64| {
        let wrong_state = |cell: Cell| [0.0, 0.01 * cell.is_in(-0.08, 0.19)];
        modified.judge(
            [400, 800].map(|mesh| modified.result(mesh, cells * 2.0 / mesh as f64, wrong_state)),
        )
    };
    let studies = [beside_a_rival(17.0), beside_a_rival(23.0), by_itself(0.4), by_itself(0.6)];
    assert_eq!(
        studies.map(|study| study.judgement.reason.contains("travels at")),
        [false, true, false, true]
    );
}

/// The reason given for files with these columns after `x`, worked out from the exact `h` and `q`.
fn reason_for(meshes: &[usize], columns: impl Fn(f64, f64) -> [f64; 2]) -> String {
    let dam = Bench::water(DAM, 0.5);
    let wanted = Wanted::new(&dam.case, &Hints::default());
    let read = |&cells: &usize| dam.reading(&wanted, cells, |_, u| columns(u[0], u[1]));
    study_of_readings(&dam.case, &dam.reference, meshes.iter().map(read).collect(), &wanted, None)
        .unwrap()
        .judgement
        .reason
}

#[test]
fn one_mesh_is_called_misread_if_another_reading_has_a_fifth_of_its_error() {
    // A share s of the way from u to q, the errors are in the ratio h s / (1 - s), with h about 0.74.
    let is_misread = |share: f64| {
        reason_for(&[200], |h, q| [h, q / h + share * (q - q / h)]).contains("--columns x,h,u")
    };
    assert_eq!([0.18, 0.25].map(is_misread), [true, false]);
}

#[test]
fn a_depth_that_is_off_by_a_hundredth_everywhere_may_be_a_surface() {
    assert!(reason_for(&[100, 200], |h, q| [h + 0.008, q]).contains("of the mass is gained"));
    assert!(
        reason_for(&[100, 200], |h, q| [h + 0.012, q]).ends_with("--columns x,eta,q --bed 0.012")
    );
}

#[test]
fn another_path_must_explain_nearly_all() {
    // Results a share s of the way back from the straight path's solution leave s² of the misfit.
    let text = include_str!("../../../specs/paper/modified-1.yaml");
    let (bench, straight) = (Bench::modified(), Bench::of(&format!("path: straight\n{text}")));
    let cause = |share: f64| {
        let result = |cells| {
            let [mut mixed, own] = [&straight, &bench]
                .map(|bench| bench.result(cells, 0.0, |cell| [0.0, 2.0 * cell.width]));
            mixed
                .values
                .iter_mut()
                .zip(own.values)
                .for_each(|(value, own)| *value += share * (own - *value));
            mixed
        };
        bench.judge([1000, 2000].map(result)).judgement.cause
    };
    assert_eq!([0.055, 0.085].map(|share| cause(share) == Some(Cause::Path)), [true, false]);
}

/// A dam break whose gravity is off by a share too small to matter, were it not for a wiggle in the
/// fan. Its outer states are off by some `tolerances` of 5.5e-6, in opposite directions.
fn barely_heavier(share: f64, tolerances: f64) -> Study {
    let error = |cell: Cell| {
        let outer = cell.is_in(-0.98, -0.52) - cell.is_in(0.52, 0.98);
        5.5e-6 * tolerances * outer + cell.sign * cell.width * cell.is_in(-0.45, -0.35)
    };
    solving(&Bench::water(DAM, 0.5), &with_gravity(DAM, 1.0 + share), error)
}

#[test]
fn a_second_rival_is_named_if_its_misfit_is_within_one_of_the_best() {
    // A later time leaves the middle discharge off by 0.107 times the share, in each of four bins.
    // That is a misfit of 1 at a share of 2.6e-5.
    let names_both = |share: f64| barely_heavier(share, 0.0).judgement.reason.contains("they also");
    assert_eq!([2.1e-5, 3.1e-5].map(names_both), [true, false]);
}

#[test]
fn a_rival_must_explain_half_of_the_misfit() {
    // The momentum is three uncertainties off, which gravity explains. Eight bins of the outer
    // states add as much at 1.08 tolerances.
    let is_named =
        |tolerances: f64| barely_heavier(1.6e-5, tolerances).judgement.reason.contains("fit g");
    assert_eq!([0.85, 1.35].map(is_named), [true, false]);
}

#[test]
#[ignore = "slow"]
fn another_certified_solution_is_no_wrong_limit() {
    let layers = Bench::of(
        "system: two-layer-shallow-water\nparameters: {g: 1, r: 0.9}\ndomain: [-1, 1]\ntime: 0.3\n\
         initial: {left: [1, 0, 1, 0], right: {wave: 4-shock, strength: 1.7}}",
    );
    let other = Reference::alternatives(&layers.case).remove(0);
    let result = |cells| {
        let grid = Grid::Uniform(Mesh::new([-1.0, 1.0], cells).unwrap());
        Profile::from_fn(grid, 4, |grid, cell| other.value(grid, cell, Sampling::Averages))
    };
    let judgement = layers.judge([1000, 2000].map(result)).judgement;
    assert!(
        judgement.verdict == Verdict::Inconclusive
            && judgement.reason.contains("another certified"),
        "{}",
        judgement.reason
    );
}

#[test]
fn a_bed_is_found_to_a_round_level_and_columns_that_are_swapped_are_named() {
    let reason = reason_for(&[100, 200], |h, q| [h + 2.500_000_3, q]);
    assert!(reason.ends_with("column 2 fits the surface eta over a bed at 2.5; if that is what the files hold, give --columns x,eta,q --bed 2.5"), "{reason}");
    let reason = reason_for(&[100, 200], |h, q| [q + 1e-9, h]);
    assert!(
        reason.contains("column 2 fits the discharge q, and column 3 fits the depth h; if"),
        "{reason}"
    );
}

#[test]
fn a_wrong_solver_may_be_misread_too() {
    let is_misread = |leak: f64| {
        reason_for(&[100, 200], |h, q| [h * (1.0 - leak), q / h]).contains("--columns x,h,u")
    };
    // The velocity adds an error of 0.033 to one of 0.75 times the leak.
    assert_eq!([0.004, 0.05].map(is_misread), [true, false]);
}
