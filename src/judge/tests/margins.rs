//! The margins of each kind of evidence, on errors for which they can be worked out.

use super::{BORE, Bench, Cell, DAM};
use crate::judge::comparison::Comparison;
use crate::judge::{Signal, Standing, Study, Subject, evidence};
use approx::assert_relative_eq;

/// On 1000 cells of the dam break at `t = 0.5`.
const CELL: f64 = 0.002;
const TOLERANCE: f64 = 5.5001e-6;

fn smear() -> f64 {
    (0.5 * CELL).sqrt()
}

fn all_signals(bench: &Bench, study: &Study, is_wanted: fn(&Subject) -> bool) -> Vec<Signal> {
    let all = evidence::gather(&Comparison::new(&bench.case, &bench.reference, &study.runs));
    all.into_iter().filter(|signal| is_wanted(&signal.subject)).collect()
}

/// The signals of results that are too deep by 1e-3 everywhere.
fn too_deep(bench: &Bench, is_wanted: fn(&Subject) -> bool) -> Vec<Signal> {
    all_signals(bench, &bench.planted(&[500, 1000], |_| 1e-3), is_wanted)
}

#[track_caller]
fn assert_margins(signal: &Signal, expected: [f64; 3]) {
    let found = [signal.finest().noise, signal.resolution, signal.allowance];
    // The errors are differences of numbers near 1.
    assert_relative_eq!(found[..], expected[..], max_relative = 1e-9, epsilon = 1e-12);
}

fn is_total(subject: &Subject) -> bool {
    matches!(subject, Subject::Total { .. })
}

#[test]
fn a_wave_has_the_margins_of_two_cells_of_itself_or_of_a_blip_of_the_strongest() {
    let data = "initial: {left: [1, 0], right: [{wave: 1-shock, strength: 0.001}, {wave: 2-shock, strength: 0.5}]}";
    let bench = Bench::water(data, 0.5);
    let signals = too_deep(&bench, |subject| matches!(subject, Subject::Displacement { .. }));
    let study = bench.planted(&[1000], |_| 0.0);
    let comparison = Comparison::new(&bench.case, &bench.reference, &study.runs);
    let jumps = Vec::from_iter(comparison.waves().iter().map(|ray| comparison.strength(ray)));
    let cells = [0.25 * jumps[1] * jumps[1], 2.0 * jumps[1]];
    for (k, signal) in signals.iter().enumerate() {
        let width = signal.stretch[1] - signal.stretch[0];
        let noise = 2e-3 * comparison.smear(study.finest()) / width;
        assert_margins(
            signal,
            [noise, comparison.tolerance() + CELL * cells[k] / width, CELL * jumps[k] / width],
        );
    }
    assert_eq!(signals.len(), 2);
}

#[test]
fn a_total_has_the_noise_of_what_tails_carry_through_the_ends() {
    let mass = |bench: &Bench| too_deep(bench, is_total).remove(0);
    let open = mass(&Bench::water(DAM, 0.5));
    assert_relative_eq!(open.finest().noise, 2e-3 * smear(), max_relative = 1e-9);
    assert_relative_eq!(open.resolution, 5.001e-7, max_relative = 1e-9);
    assert!(
        matches!(open.subject, Subject::Total { is_sealed: true, gain: Some(gain), .. } if (gain - 1e-3 / 0.75).abs() < 1e-12)
    );
    assert_eq!(mass(&Bench::water(&format!("{DAM}\nboundary: wall"), 0.5)).finest().noise, 0.0);
    // Waves that leave take two cells of the variation with them, and so may the ripples of a lone shock.
    let late = mass(&Bench::water(DAM, 1.2));
    assert_relative_eq!(late.resolution, 5.001e-7 + 0.5 * CELL, max_relative = 1e-9);
    // The ripples have the speed -1.232.
    let margins = [0.8, 0.82].map(|time| mass(&Bench::water(BORE, time)).lone_margin);
    assert_relative_eq!(margins[..], [0.0, -(-0.5_f64).exp_m1() * CELL][..], max_relative = 1e-9);
}

#[test]
fn a_jump_of_the_data_may_have_been_sampled_at_the_centres() {
    // On both meshes, the centres put a jump at 0.4009 on the edge at 0.4, and one at 0.4011 further on.
    let at = |x: f64| Bench::water(&DAM.replace('}', &format!(", at: {x}}}")), 0.3);
    let size = |x: f64| {
        let study = at(x).judge([500, 1000].map(|cells| at(0.4).exact(cells)));
        study.signals(is_total)[0].size()
    };
    assert!(size(0.4009) < 1e-14 && size(0.3991) < 1e-14 && size(0.4011) > 1e-4);
}

#[test]
fn a_settled_error_may_be_two_cells_of_the_waves_and_their_reflections() {
    let settled = |bench: &Bench| {
        let study = bench.planted(&[500, 1000], |cell| 0.05 * (31.0 * cell.x).sin());
        let reflected =
            Comparison::new(&bench.case, &bench.reference, &study.runs).reflected([-1.0, 1.0]);
        (all_signals(bench, &study, |subject| *subject == Subject::Settled).remove(0), reflected)
    };
    assert_margins(&settled(&Bench::water(DAM, 0.5)).0, [0.0, TOLERANCE + 0.5 * CELL, 0.0]);
    let (signal, reflected) = settled(&Bench::water(BORE, 2.0));
    assert!(reflected > 0.0 && signal.finest().noise == reflected);
}

#[test]
fn a_state_may_hold_half_of_what_a_fan_and_the_first_steps_shed() {
    let dam = Bench::water(DAM, 0.5);
    let windows =
        too_deep(&dam, |subject| matches!(subject, Subject::State { is_undisturbed: false, .. }));
    let fan = &dam.reference.rays()[0];
    let [head, tail] = fan.edges(0.5);
    let spread = 2.0 * fan.wave.right[0].sqrt() * 0.5;
    let shed = 0.5 * (1e-3 * (tail - head + 2.0 * smear()) + 0.5 * CELL) / spread;
    assert_margins(&windows[0], [0.0, TOLERANCE, 0.0]);
    assert_relative_eq!(windows[0].lone_margin, shed, max_relative = 1e-6);
    // Seven wide windows come before 27 narrow ones.
    assert_margins(&windows[7], [0.0, TOLERANCE + shed, 0.0]);
    assert_eq!(windows.iter().filter(|window| window.subject == windows[0].subject).count(), 34);
    assert!(windows[6].is_conclusive && !windows[7].is_conclusive);
}

#[test]
fn water_under_a_fiftieth_of_the_deepest_may_keep_what_is_shed_into_it() {
    // Flows that part at twice this speed leave a celerity of 1 less half of it.
    let has_allowance = |depth: f64| {
        let speed = 2.0 * (1.0 - depth.sqrt());
        let bench =
            Bench::water(&format!("initial: {{left: [1, -{speed}], right: [1, {speed}]}}"), 0.3);
        let windows = too_deep(&bench, |subject| {
            matches!(subject, Subject::State { is_undisturbed: false, .. })
        });
        windows[0].allowance > 0.0
    };
    assert_eq!([0.019, 0.021].map(has_allowance), [true, false]);
}

#[test]
fn each_doubt_has_its_own_advice() {
    let dam = Bench::water(DAM, 0.5);
    let late = dam.judge([500, 1000].map(|cells| Bench::water(DAM, 0.502).exact(cells)));
    assert!(
        late.judgement.reason.contains("a last step that overshoots"),
        "{}",
        late.judgement.reason
    );
    let parting = Bench::water("initial: {left: [1, -1.8], right: [1, 1.8]}", 0.3);
    let clipped = |cell: Cell| 2e-3 * (cell.is_in(-0.03, 0.03) - 0.3 * cell.is_in(0.2, 0.4));
    let thin = parting.planted(&[1000, 2000], clipped);
    assert_eq!(
        thin.standing(|subject| matches!(subject, Subject::State { .. })),
        Standing::Ambiguous
    );
    assert!(thin.judgement.reason.contains("in thin water"), "{}", thin.judgement.reason);
}

#[test]
fn a_step_in_a_fan_is_placed_on_its_edge() {
    // The steepest three cells may have it on either of their inner edges.
    for (data, sign) in [(DAM, -1.0), ("initial: {left: [0.5, 0], right: [1, 0]}", 1.0)] {
        let bench = Bench::water(data, 0.5);
        let study = bench.planted(&[500, 1000], |cell| sign * 0.05 * cell.is_in(sign * 0.4, 1.0));
        let steps =
            all_signals(&bench, &study, |subject| matches!(subject, Subject::FanStep { .. }));
        assert!(
            matches!(steps[0].subject, Subject::FanStep { x, .. } if (x - sign * 0.4).abs() < 1e-12)
        );
    }
}

#[test]
fn jump_conditions_are_read_only_at_shocks_of_the_data_that_are_still_inside() {
    let count = |time: f64| {
        let bench = Bench::of(&format!(
            "system: modified-shallow-water\ndomain: [-1, 1]\ntime: {time}\n\
             initial: {{left: [1, 1], right: [{{wave: 1-rarefaction, strength: 0.1}}, {{wave: 2-shock, strength: 0.1}}]}}"
        ));
        too_deep(&bench, |subject| matches!(subject, Subject::JumpConditions { .. })).len()
    };
    // The shock's speed is near 2.
    assert_eq!([0.3, 0.7].map(count), [1, 0]);
}
