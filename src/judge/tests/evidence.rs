//! The least error that each kind of evidence shows.

use super::{BORE, Bench, Cell, DAM, STILL, SWELL};
use crate::judge::Standing::{Ambiguous, Clear, Proven, Unconfirmed};
use crate::judge::{Study, Subject};
use crate::profile::Profile;

fn is_state(subject: &Subject) -> bool {
    matches!(subject, Subject::State { .. })
}

fn is_middle_state(subject: &Subject) -> bool {
    matches!(subject, Subject::State { plateau: [from, to], .. } if *from < 0.0 && 0.0 < *to)
}

fn is_shock(subject: &Subject) -> bool {
    matches!(subject, Subject::Displacement { name, .. } if name == "2-shock")
}

fn is_total(subject: &Subject) -> bool {
    matches!(subject, Subject::Total { .. })
}

#[test]
fn a_state_is_wrong_if_its_slope_does_not_explain_its_error() {
    // The last bin has `level + 0.9`. A slope of 1 explains 1.5 times the characteristics' spread
    // of `2t`, but for meshes that agree only 1.5 times five windows of 0.6, or a third of the spread.
    for (time, least) in [(0.5, 1.5 - 0.9), (4.0, 4.5 - 0.9), (9.0, 9.0 - 0.9)] {
        let still = Bench::water(STILL, time);
        let standing = |share: f64| {
            still.planted(&[200, 400], |cell| 1e-3 * (share * least + cell.x)).standing(is_state)
        };
        assert_eq!([0.9, 1.1].map(standing), [Clear, Proven]);
    }
}

#[test]
fn waves_that_may_not_have_parted_leave_no_state_between_them() {
    // The middle state is 0.06 wide, which is 5.2 smears on 600 cells and 6.7 on 1000. The fan's jump is 0.273.
    let dam = Bench::water(DAM, 0.04);
    let standing = |(cells, share): (usize, f64)| {
        dam.planted(&[cells * 2 / 3, cells], |_| share * 0.273).standing(is_middle_state)
    };
    assert_eq!(
        [(600, 0.22), (600, 0.28), (1000, 0.28)].map(standing),
        [Proven, Clear, Unconfirmed]
    );
}

#[test]
fn one_mesh_alone_shows_a_state_that_is_half_a_cell_of_the_waves_off() {
    // Half of 0.002 × 0.5, over the characteristics' spread of 0.853, is 5.9e-4.
    let dam = Bench::water(DAM, 0.5);
    let error = |level: f64, cell: Cell| {
        if cell.width > 0.01 {
            0.02 * (9.0 * cell.x).sin()
        } else {
            level * cell.is_in(-0.279, 0.473)
        }
    };
    assert_eq!(
        [5e-4, 7e-4].map(|level| dam
            .planted(&[100, 1000], |cell| error(level, cell))
            .standing(is_middle_state)),
        [Clear, Unconfirmed]
    );
}

/// The dam break moved by some cells of the finer mesh, with an error in the depth.
fn displaced(cells: f64, error: impl Fn(Cell) -> f64) -> Study {
    let dam = Bench::water(DAM, 0.5);
    dam.judge([500, 1000].map(|mesh| dam.result(mesh, cells * 0.002, |cell| [error(cell), 0.0])))
}

#[test]
fn a_wave_is_out_of_place_from_two_cells_and_surely_from_three() {
    let standings = [1.8, 2.2, 2.8, 3.2].map(|cells| displaced(cells, |_| 0.0).standing(is_shock));
    assert_eq!(standings, [Clear, Ambiguous, Ambiguous, Proven]);
}

#[test]
fn half_of_the_smearing_counts_as_noise() {
    // An error of mean zero, whose size comes to this many cells of the shock's jump.
    let smearing = |cells: f64| {
        move |cell: Cell| {
            cells * 0.002 * 0.227 / 0.08 * (cell.is_in(0.36, 0.4) - cell.is_in(0.52, 0.56))
        }
    };
    assert_eq!(
        [3.4, 4.6].map(|cells| displaced(4.0, smearing(cells)).standing(is_shock) == Clear),
        [false, true]
    );
}

#[test]
fn waves_three_smears_apart_are_measured_apart_and_over_six_smears() {
    // The gap of 0.0301 is three smears of three cells each on 598 cells.
    let (close, dam) = (Bench::water(DAM, 0.02), Bench::water(DAM, 0.5));
    let is_wave = |subject: &Subject| matches!(subject, Subject::Displacement { .. });
    assert_eq!(
        [540, 660].map(|cells| close.planted(&[cells / 2, cells], |_| 1e-3).signals(is_wave).len()),
        [1, 2]
    );
    // On 1000 cells a smear is 0.0316.
    let is_counted = |smears: f64| {
        let x = -0.5 - smears * 0.0316;
        dam.planted(&[500, 1000], |cell| 0.1 * cell.is_in(x - 0.005, x + 0.005)).signals(is_wave)[0]
            .size()
            > 1e-9
    };
    assert_eq!([5.3, 6.7].map(is_counted), [true, false]);
}

#[test]
fn a_step_in_a_fan_counts_once_it_is_no_kink() {
    let dam = Bench::water(DAM, 0.5);
    let standing = |x: f64, cells: f64| {
        // The fan falls by (0.273, -0.214) over 110.5 cells of the finer mesh.
        let step =
            move |cell: Cell| [-0.273, 0.214].map(|jump| cells * jump / 110.5 * cell.is_in(x, 1.0));
        dam.judge([500, 1000].map(|mesh| dam.result(mesh, 0.0, step)))
            .standing(|subject| matches!(subject, Subject::FanStep { .. }))
    };
    // With one cell of the fan's own slope it must exceed a kink of three, and the 1 / (2^0.2 - 1) = 6.7
    // that could be left of that cell.
    assert_eq!([7.7, 9.9].map(|cells| standing(-0.392, cells)), [Clear, Proven]);
    assert_eq!([-0.5059, -0.512].map(|x| standing(x, 40.0)), [Proven, Clear]);
}

#[test]
fn a_smoothed_error_must_be_a_quarter_of_the_whole() {
    let swell = Bench::water(SWELL, 0.05);
    let is_clear = |wiggle: f64| {
        swell
            .planted(&[512, 1024], |cell| 1e-3 * (1.0 + wiggle * cell.sign))
            .standing(|subject| *subject == Subject::Smoothed)
            == Clear
    };
    assert_eq!([3.5, 4.5].map(is_clear), [false, true]);
}

#[test]
fn a_total_may_be_a_step_and_a_quarter_late() {
    let dam = Bench::water(DAM, 0.5);
    let standing = |steps: f64| {
        let late = Bench::water(DAM, 0.5 + steps * 0.002);
        dam.judge([500, 1000].map(|cells| late.exact(cells))).standing(is_total)
    };
    assert_eq!([1.15, 1.35].map(standing), [Ambiguous, Proven]);
}

#[test]
fn a_total_that_is_kept_rules_out_the_habits_that_would_change_it() {
    // A misplaced jump and a late step each change the mass by 1 / 0.698 times the momentum. A
    // thousand times the mass's error from each makes up 1e-4 of momentum at 7.2e-8.
    let bore = Bench::water(BORE, 0.5);
    let standing = |mass: f64| {
        let error = move |cell: Cell| [mass, 1e-4].map(|mean| 10.0 * mean * cell.is_in(-0.3, -0.1));
        bore.judge([500, 1000].map(|cells| bore.result(cells, 0.0, error))).standing(is_total)
    };
    assert_eq!([5e-8, 1e-7].map(standing), [Proven, Ambiguous]);
}

/// Point values of the paper's Test 1, with a `share` of the jump moved across the shock each way,
/// and an error in the discharge at each number of cells to its left.
fn spread_shock(bench: &Bench, cells: usize, share: f64, error: impl Fn(f64) -> f64) -> Profile {
    let mut result = bench.points(cells);
    let first = (0..cells).find(|&cell| result.state(cell)[0] > 1.5).unwrap();
    for (i, jump) in [0.8, -0.469960629311003].into_iter().enumerate() {
        result.values[2 * (first - 1) + i] += share * jump;
        result.values[2 * first + i] -= share * jump;
    }
    (0..first).for_each(|cell| result.values[2 * cell + 1] += error((first - cell) as f64 - 0.5));
    result
}

#[test]
fn point_values_of_a_sharp_shock_need_not_sum_to_its_integral() {
    // On each of these meshes the shock lies 1.2e-4 from an edge.
    let bench = Bench::modified();
    let standing = |share| {
        bench
            .judge([250, 500, 1000].map(|cells| spread_shock(&bench, cells, share, |_| 0.0)))
            .standing(is_total)
    };
    assert_eq!([0.06, 0.09].map(standing), [Clear, Ambiguous]);
}

#[test]
fn a_smeared_shock_must_meet_the_jump_conditions() {
    let bench = Bench::modified();
    let standing = |(share, level): (f64, f64)| {
        let results = [500, 1000]
            .map(|cells| spread_shock(&bench, cells, share, |distance| 1e-4 * (level + distance)));
        bench.judge(results).standing(|subject| matches!(subject, Subject::JumpConditions { .. }))
    };
    // The reading at two cells is `level + 2`, and it must exceed 2.5 times its change of 4 out to
    // six cells. The tolerance adds about 0.5.
    assert_eq!(
        [(0.12, 7.0), (0.12, 10.0), (0.08, 10.0)].map(standing),
        [Clear, Unconfirmed, Clear]
    );
}

#[test]
fn an_error_has_settled_if_it_stands_still_and_the_meshes_agree_and_the_waves_have_parted() {
    let has_settled = |time: f64, cells: usize, order: f64, change: f64| {
        // A phase of φ between the meshes changes a sine by 2 sin(φ/2) of its size.
        let phase = |cell: Cell| {
            if cell.width * cells as f64 > 3.0 { 2.0 * (0.5 * change).asin() } else { 0.0 }
        };
        let error = |cell: Cell| {
            0.05 * cell.width.powf(order)
                * (10.0 * std::f64::consts::PI * cell.x + phase(cell)).sin()
        };
        !Bench::water(DAM, time)
            .planted(&[cells / 2, cells], error)
            .signals(|subject| *subject == Subject::Settled)
            .is_empty()
    };
    assert_eq!([0.05, 0.08].map(|order| has_settled(0.5, 800, order, 0.0)), [true, false]);
    assert_eq!([0.5, 0.7].map(|change| has_settled(0.5, 800, 0.0, change)), [true, false]);
    // The gap of 0.0301 is two smears of three cells each on 399 cells.
    assert_eq!([360, 440].map(|cells| has_settled(0.02, cells, 0.0, 0.0)), [false, true]);
}

#[test]
fn the_smoothing_weight_has_a_deviation_of_two_bins() {
    // All of the error lies in the bin of the 128 that is under a weight's peak.
    let study = Bench::water(SWELL, 0.05)
        .planted(&[512, 1024], |cell| 0.0105 * cell.is_in(0.0, 1.0 / 64.0));
    let peak = 1.0 / (2.0 * std::f64::consts::TAU.sqrt());
    // The weight is cut off after 2.75 deviations, which leaves out 0.6 % of it.
    approx::assert_relative_eq!(
        study.signals(|subject| *subject == Subject::Smoothed)[0].size(),
        0.01 * peak,
        max_relative = 0.01
    );
}

#[test]
fn a_step_at_a_sonic_point_counts_if_a_third_of_it_does_not_shrink() {
    let sonic = Bench::water("initial: {left: [1, 0], right: [0.01, 0]}", 0.5);
    let standing = |(lasting, shrinking): (f64, f64)| {
        // The fan changes by (-0.829, 0.201) over 380 cells of the finest mesh, and adds one of them to the step.
        let cells =
            move |cell: Cell| (lasting + shrinking * cell.width / 0.002) * cell.is_in(0.0, 1.0);
        let step = |cell: Cell| [-0.829, 0.201].map(|jump| cells(cell) * jump / 380.0);
        let study = sonic.judge([250, 500, 1000].map(|mesh| sonic.result(mesh, 0.0, step)));
        study.standing(|subject| matches!(subject, Subject::FanStep { .. }))
    };
    let standings = [(2.1, 4.0), (3.2, 4.0), (0.9, 0.0), (1.5, 0.0)].map(standing);
    assert_eq!(standings, [Clear, Unconfirmed, Clear, Unconfirmed]);
}

#[test]
fn a_step_of_under_two_cells_of_the_fan_is_no_kink() {
    // The fan starts at a sonic point, where the depth falls by 2/3 for each unit of x/t. It adds 0.75
    // of such a cell to the step, and its mean slope is 0.83 of them.
    let sonic = Bench::water("initial: {left: [1, 1], right: [0.01, 0]}", 0.4);
    let standing = |cells: f64| {
        let step = |cell: Cell| -cells * (2.0 / 3.0) * (0.002 / 0.4) * cell.is_in(0.0, 1.0);
        sonic
            .planted(&[250, 500, 1000], step)
            .standing(|subject| matches!(subject, Subject::FanStep { .. }))
    };
    assert_eq!([0.7, 1.15].map(standing), [Clear, Unconfirmed]);
}
