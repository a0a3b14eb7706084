//! What a pass needs, and what it proves.

use super::{BORE, Bench, Cell, DAM, STILL, SWELL};
use crate::judge::Verdict::{Converging, Exact, Inconclusive, WrongLimit};
use crate::judge::comparison::Comparison;
use crate::judge::{Standing, Subject};
use crate::profile::Profile;
use crate::reference::Sampling;
use crate::simulation::solve;
use crate::{Method, Settings};

/// An error that no signed measure sees, and that falls at this order.
fn wiggle(order: f64) -> impl Fn(Cell) -> f64 {
    move |cell| 0.05 * cell.sign * cell.width.powf(order)
}

#[test]
fn exact_is_to_1e_10() {
    let dam = Bench::water(DAM, 0.5);
    assert_eq!(
        [0.8e-10, 1.3e-10].map(|error| dam.planted(&[100, 200], |_| error).verdict()),
        [Exact, Converging]
    );
}

#[test]
fn an_error_at_a_solvers_tolerance_passes_and_asks_for_no_finer_mesh() {
    // The tolerance is 1e-5 of the variation plus 5e-7; the latter at most a hundredth of the variation.
    let weak = "initial: {left: [1, 0], right: [0.99999, 0]}";
    for (data, tolerance) in [(DAM, 5.5e-6), (STILL, 5e-7), (weak, 1e-7)] {
        let bench = Bench::water(data, 0.5);
        let [within, beyond] =
            [0.8, 1.3].map(|share| bench.planted(&[100, 200], |_| share * tolerance));
        assert_eq!([within.verdict(), beyond.verdict()], [Converging, WrongLimit], "{data}");
        assert!(!within.judgement.reason.contains("finer"));
        assert_eq!(bench.planted(&[100], |_| 0.8 * tolerance).verdict(), Converging);
    }
}

#[test]
fn a_trend_needs_a_refinement_of_1_4_and_50_cells() {
    let dam = Bench::water(DAM, 0.5);
    let verdicts = [[1000, 1380], [1000, 1420], [24, 48], [24, 50]]
        .map(|meshes| dam.planted(&meshes, wiggle(1.0)).verdict());
    assert_eq!(verdicts, [Inconclusive, Converging, Inconclusive, Converging]);
}

#[test]
fn the_error_must_fall_at_order_one_fifth() {
    let dam = Bench::water(DAM, 0.5);
    let verdicts = [0.0, 0.18, 0.22].map(|order| dam.planted(&[200, 400], wiggle(order)).verdict());
    assert_eq!(verdicts, [Inconclusive, Inconclusive, Converging]);
}

/// Three meshes with these two orders between them, and this error on the finest.
fn with_orders([first, second]: [f64; 2], error: f64) -> super::Verdict {
    let growth =
        |cell: Cell| [0.0, second, first + second][(cell.width / 0.005).log2().round() as usize];
    Bench::water(DAM, 0.5)
        .planted(&[100, 200, 400], |cell| cell.sign * error * 2f64.powf(growth(cell)))
        .verdict()
}

#[test]
fn an_order_that_halves_to_below_0_4_is_levelling_off() {
    let verdicts = [[1.0, 0.37], [1.0, 0.43], [0.66, 0.3], [0.54, 0.3]]
        .map(|orders| with_orders(orders, 0.02));
    assert_eq!(verdicts, [Inconclusive, Converging, Inconclusive, Converging]);
}

#[test]
fn an_error_within_two_cells_may_pause() {
    // Waves two cells off have a mean error of 2 × 0.005 × (0.5 + 0.43) / 2 = 0.0046.
    assert_eq!(
        [0.004, 0.0054].map(|error| with_orders([1.0, 0.0], error)),
        [Converging, Inconclusive]
    );
}

#[test]
fn rounding_may_be_a_fiftieth_of_the_waves() {
    let dam = Bench::water(DAM, 0.5);
    let verdict =
        |rounding| dam.judge([Profile { rounding: [rounding; _], ..dam.exact(100) }]).verdict();
    assert_eq!([0.004, 0.006].map(verdict), [Exact, Inconclusive]);
}

#[test]
fn round_off_has_no_order() {
    let still = Bench::water(STILL, 0.5);
    assert_eq!(
        [0.7e-13, 1.4e-13]
            .map(|error| still.planted(&[100, 200], |_| error).orders[1][0].is_some()),
        [false, true]
    );
}

#[test]
fn values_are_points_if_that_halves_the_error() {
    let dam = Bench::water(DAM, 0.5);
    let sampling = |share: f64| {
        let (mut mixed, averages) = (dam.points(100), dam.exact(100));
        mixed
            .values
            .iter_mut()
            .zip(averages.values)
            .for_each(|(value, average)| *value += share * (average - *value));
        dam.judge([mixed]).sampling
    };
    assert_eq!([0.3, 0.37].map(sampling), [Sampling::Points, Sampling::Averages]);
}

#[test]
fn waves_under_1e_4_of_the_strongest_are_left_out() {
    let shocks = |strength: f64| {
        let waves = format!(
            "[{{wave: 1-shock, strength: {strength:e}}}, {{wave: 2-shock, strength: 0.5}}]"
        );
        Bench::water(&format!("initial: {{left: [1, 0], right: {waves}}}"), 0.5)
            .planted(&[100], |_| 0.0)
            .shocks
            .len()
    };
    assert_eq!([3e-5, 5e-5].map(shocks), [1, 2]);
}

#[test]
fn a_shock_that_has_left_may_send_back_a_fifth_of_itself() {
    let bore = Bench::water(BORE, 3.0);
    let standing = |share: f64| {
        bore.planted(&[400, 800], |cell| share * 0.393 * cell.is_in(-0.5, 1.0))
            .standing(|subject| matches!(subject, Subject::State { .. }))
    };
    assert_eq!([0.17, 0.24].map(standing), [Standing::Clear, Standing::Proven]);
}

#[test]
#[ignore = "slow"]
fn so_may_one_that_a_computed_reference_does_not_list() {
    // A fiftieth of the variation; with a quarter of the error counted as noise, that is 0.027 of it.
    let steep = Bench::water("initial: {h: 1 + 0.3*exp(-100*(x - 0.6)^2), q: 0}", 1.2);
    let exact = steep.planted(&[800], |_| 0.0);
    let unit = Comparison::new(&steep.case, &steep.reference, &exact.runs).variation
        * steep.case.scales().0[0];
    let standing = |share: f64| {
        steep
            .planted(&[400, 800], |cell| share * unit * cell.is_in(0.0, 1.0))
            .standing(|subject| *subject == Subject::Smoothed)
    };
    assert_eq!([0.022, 0.033].map(|share| standing(share) == Standing::Clear), [true, false]);
}

#[test]
fn a_result_that_has_lost_its_features_is_not_accused() {
    let swell = Bench::water(SWELL, 0.01);
    let verdict = |kept: f64| {
        swell
            .planted(&[400, 800], |cell| {
                (kept - 1.0) * 0.05 * (std::f64::consts::PI * cell.x).sin()
            })
            .verdict()
    };
    assert_eq!([0.64, 0.76].map(verdict), [Inconclusive, WrongLimit]);
}

#[test]
fn the_errors_that_a_pass_rules_out_do_keep_it_from_passing() {
    let dam = Bench::water(DAM, 0.5);
    for order in [1, 2] {
        let run = |cells| solve(&dam.case, Settings::new(Method::Mood, order), cells).unwrap().0;
        let results = [200, 400, 800].map(run);
        let proved = dam.judge(results.clone()).judgement.sensitivity.unwrap();
        assert!(
            proved.unresolved.is_empty()
                && proved.state[0].1 < 0.01
                && proved.speed.unwrap() < 0.05,
            "{proved:?}"
        );
        // Only the evidence that the claim rests on is asked, so that no other can make up for it.
        let shows = |change: &dyn Fn(usize, &mut Profile), is_wanted: fn(&Subject) -> bool| {
            let mut results = results.clone();
            results
                .iter_mut()
                .for_each(|result| (0..result.cells()).for_each(|cell| change(cell, result)));
            dam.judge(results).standing(is_wanted) != Standing::Clear
        };
        for sign in [-1.0, 1.0] {
            for (i, &(_, error)) in proved.state.iter().enumerate() {
                let raise = |cell: usize, result: &mut Profile| {
                    result.values[2 * cell + i] +=
                        sign * error * f64::from((-0.28..0.47).contains(&result.grid.place(cell)));
                };
                assert!(shows(&raise, |subject| matches!(subject, Subject::State { .. })));
            }
            let shift = sign * proved.speed.unwrap() * dam.case.time;
            let displace = |cell: usize, result: &mut Profile| {
                let [from, to] = [cell, cell + 1].map(|edge| result.grid.edge(edge));
                let [moved, exact] =
                    [shift, 0.0].map(|shift| dam.reference.average(from - shift, to - shift));
                (0..2).for_each(|i| result.values[2 * cell + i] += moved[i] - exact[i]);
            };
            assert!(shows(&displace, |subject| matches!(subject, Subject::Displacement { .. })));
        }
    }
}

#[test]
#[ignore = "slow"]
fn no_reflection_is_excused_before_a_thousandth_of_the_waves_has_reached_an_end() {
    // A step of this share of the variation, about 0.6, runs out through the right end.
    let is_excused = |share: f64| {
        let data = format!(
            "initial: {{h: 1 + 0.3*exp(-400*x^2) + {}*(1 + tanh(100*(x - 0.9))), q: 0}}",
            0.6 * share
        );
        let bench = Bench::water(&data, 0.3);
        let exact = bench.planted(&[800], |_| 0.0);
        Comparison::new(&bench.case, &bench.reference, &exact.runs).reflected([-1.0, 1.0]) > 0.0
    };
    assert_eq!([0.7e-3, 1.5e-3].map(is_excused), [false, true]);
}

#[test]
fn round_off_and_exactness_are_measured_by_the_scale_of_each_variable() {
    let still = Bench::deep("[[9, 0], [9, 0]]", 1.0);
    let has_order = |errors: [f64; 2]| {
        let results = [(50, errors[0]), (100, errors[1])]
            .map(|(cells, error)| still.result(cells, 0.0, |_| [0.0, 54.0 * error]));
        still.judge(results).orders[1][1].is_some()
    };
    let errors = [[1.4e-13; 2], [0.7e-13, 1.4e-13], [1.4e-13, 0.7e-13]];
    assert_eq!(errors.map(has_order), [true, false, false]);
    let verdict = |error: f64| still.planted(&[50, 100], |_| 9.0 * error).verdict();
    assert_eq!([0.8e-10, 1.3e-10].map(verdict), [Exact, Converging]);
}

#[test]
fn an_error_that_has_fallen_to_rounding_converges() {
    let study =
        Bench::water(DAM, 0.5).planted(&[50, 100], |cell| 0.01 * f64::from(cell.width > 0.03));
    assert_eq!(study.judgement.reason, "on 100 cells the error has fallen to rounding");
}

#[test]
fn errors_are_reported_for_the_sampling_that_was_asked_for() {
    let dam = Bench::water(DAM, 0.5);
    let error = |sampling| {
        let study =
            super::Study::new(&dam.case, &dam.reference, vec![dam.exact(50)], Some(sampling));
        assert_eq!(study.verdict(), Exact);
        study.finest().errors.l1[0]
    };
    assert!(error(Sampling::Averages) == 0.0 && error(Sampling::Points) > 1e-4);
}
