//! Ends of their own, and data that come from files.

use crate::Desk;
use approx::assert_abs_diff_eq;

const STILL: &str =
    "system: shallow-water\nparameters: {g: 1}\ndomain: [0, 1]\ntime: 0.3\ncells: 100\n";

fn with_ends(ends: &str) -> String {
    format!("{STILL}initial: {{left: [1, 0], right: [1, 0]}}\nboundary: {ends}\n")
}

#[test]
fn held_values_send_in_the_waves_that_the_jump_conditions_give() {
    // A bore that doubles the depth carries q = √3. A fan down to 0.64 leaves at 2 (1 - 0.8).
    let desk = Desk::new();
    desk.put(
        "case.yaml",
        with_ends(&format!("{{left: {{q: {}}}, right: {{h: 0.64}}}}", 3_f64.sqrt())),
    );
    let waves = &desk.run("exact case.yaml --json").json()["waves"];
    let value = |wave: usize, side: &str, i: usize| waves[wave][side][i].as_f64().unwrap();
    assert_abs_diff_eq!(
        [value(0, "left", 0), value(1, "right", 1)][..],
        [2.0, 0.64 * 0.4][..],
        epsilon = 1e-12
    );
}

#[test]
fn a_held_discharge_lets_in_just_that_much() {
    let desk = Desk::new();
    // The rule in time is the midpoint's, which is exact for these.
    for (ends, gain) in
        [("{left: {q: 0.5}, right: wall}", 0.15), ("{left: {q: t}, right: {q: 0.1}}", 0.045 - 0.03)]
    {
        desk.put("case.yaml", with_ends(ends)).run("run case.yaml -o u.csv").is(0, &[]);
        assert_abs_diff_eq!(
            desk.rows("u.csv").iter().map(|row| row[1] / 100.0).sum::<f64>(),
            1.0 + gain,
            epsilon = 1e-13
        );
    }
}

#[test]
fn a_held_depth_lets_a_supercritical_outflow_be() {
    let case =
        format!("{STILL}initial: {{h: 1, q: 2}}\nboundary: {{left: [1, 2], right: {{h: 5}}}}\n");
    let desk = Desk::new();
    desk.put("case.yaml", case).run("run case.yaml -o u.csv").is(0, &[]);
    assert!(desk.rows("u.csv").iter().all(|row| row[1..] == [1.0, 2.0]));
}

#[test]
fn every_system_can_hold_a_whole_state() {
    let desk = Desk::new();
    for system in desk.run("system --json").json()["systems"].as_array().unwrap() {
        // The waves of a template's jump, with that jump on the left end.
        desk.run(&format!("new {0}.yaml --system {0}", system["name"].as_str().unwrap()))
            .is(0, &[]);
        let name = format!("{}.yaml", system["name"].as_str().unwrap());
        let (template, waves) =
            (desk.read(&name), desk.run(&format!("exact {name} --json")).json()["waves"].clone());
        let (head, last) =
            (template.split("domain:").next().unwrap(), waves.as_array().unwrap().len() - 1);
        let (left, right) = (&waves[last]["left"], &waves[last]["right"]);
        let time = 0.5 / waves[last]["speeds"][1].as_f64().unwrap().abs();
        let case = format!(
            "{head}domain: [0, 1]\ntime: {time}\ninitial: {{left: {right}, right: {right}}}\nboundary: {{left: {left}}}\n\
             cells: [100, 200, 400]\nexpect: {{converges: true}}\n"
        );
        let report = desk.put("case.yaml", case).run("verify case.yaml --json").json();
        assert!(
            report["failed"] == 0 && report["trials"][0]["study"]["verdict"] == "converging",
            "{report}"
        );
        assert_eq!(
            desk.run("exact case.yaml -o u.csv --json").json()["reference"]["exact"],
            true,
            "{name}"
        );
    }
}

#[test]
fn bad_ends_are_named() {
    let desk = Desk::new();
    let faults = [
        ("{left: periodic}", "one end alone"),
        ("{left: {depht: 1}}", "depht"),
        ("{top: wall}", "top"),
        ("{left: {}}", "values to hold"),
        ("{left: {h: -1}}", "must be positive"),
        ("{left: [1]}", "[h, q]"),
        ("{left: {q: 1, u: 1, h: 1}}", "leave one out"),
    ];
    for (ends, reason) in faults {
        desk.put("case.yaml", with_ends(ends))
            .run("run case.yaml")
            .is(2, &["case.yaml", "line 7", reason]);
    }
    desk.put("case.yaml", with_ends("{left: {h: 1 - 10*t, q: 0}}"))
        .run("run case.yaml")
        .is(2, &["the left end holds the invalid state"]);
}

#[test]
fn a_result_starts_another_run_from_its_own_averages() {
    let desk = Desk::new();
    desk.put("first.yaml", format!("{STILL}initial: {{left: [1, 0], right: [0, 0]}}\n"))
        .run("run first.yaml --time 0.1 -o u.npy")
        .is(0, &[]);
    desk.run("run first.yaml --time 0.1 -o u.csv").is(0, &[]);
    for file in ["u.csv", "u.npy"] {
        desk.put("next.yaml", format!("{STILL}initial: {{file: {file}}}\n"))
            .run("run next.yaml --times 0 -o v.csv")
            .is(0, &[]);
        assert_abs_diff_eq!(
            desk.rows("v-0001.csv").concat()[..],
            desk.rows("u.csv").concat()[..],
            epsilon = 1e-14
        );
    }
    desk.run("run next.yaml -o u.npy").is(2, &["u.npy"]);
    desk.put("next.yaml", format!("{STILL}initial: {{file: none.csv}}\n"))
        .run("run next.yaml")
        .is(2, &["next.yaml", "line 6", "none.csv"]);
}

#[test]
fn a_surveyed_bed_is_joined_by_lines_and_holds_a_lake() {
    let case = "system: shallow-water-with-bed\ndomain: [0, 10]\ntime: 5\nboundary: wall\ncells: 40\n\
                initial: {file: bed.csv, eta: 1, q: 0}\nexpect: {max-error: 1.0e-13}\n";
    let desk = Desk::new();
    desk.put("bed.csv", "x,topo\n0,2\n2,0\n5,0.3\n6,1.5\n10,-0.5\n")
        .put("case.yaml", case)
        .run("verify case.yaml")
        .is(0, &["exact"]);
    desk.run("exact case.yaml --points --cells 5 -o u.csv").is(0, &["the lake at rest"]);
    let beds: Vec<_> = desk.rows("u.csv").iter().map(|row| row[3]).collect();
    assert_abs_diff_eq!(beds[..], [1.0, 0.1, 0.3, 1.0, 0.0][..], epsilon = 1e-15);
    desk.put("case.yaml", case.replace(", q: 0", ""))
        .run("run case.yaml")
        .is(2, &["`q` is missing"]);
}

/// A channel of 100 m that is closed on the right, with this depth, and this inflow for 30 s.
fn channel(depth: f64, inflow: &str) -> String {
    format!(
        "system: shallow-water\ndomain: [0, 100]\ntime: 30\ncells: 100\ninitial: {{h: {depth}, q: 0}}\n\
         boundary: {{left: {{q: '{inflow}'}}, right: wall}}\n"
    )
}

#[test]
fn no_pulse_of_inflow_is_stepped_over() {
    // The midpoint rule is exact between kinks. Elsewhere a step is straight to a thousandth of the peak.
    let pulses = [
        ("max(0, 1 - abs(t - 5))", 1.0, 1e-12),
        ("max(0, 1 - 1000*abs(t - 17.3))", 1e-3, 1e-9),
        ("sign(t - 5) - sign(t - 5.001)", 2e-3, 1e-9),
        ("exp(-1e6*(t - 11)^2)", 1e-3 * std::f64::consts::PI.sqrt(), 2e-3),
        ("0.01*sin(20*pi*t)^2", 0.15, 2e-3),
    ];
    let desk = Desk::new();
    for depth in [0.0, 0.5] {
        for (inflow, volume, tolerance) in pulses {
            desk.put("case.yaml", channel(depth, inflow)).run("run case.yaml -o u.csv").is(0, &[]);
            let gain: f64 = desk.rows("u.csv").iter().map(|row| row[1] - depth).sum();
            assert!((gain / volume - 1.0).abs() < tolerance, "{inflow} onto {depth}: {gain}");
        }
    }
}

#[test]
fn the_reference_of_a_flood_holds_its_water_and_passes_a_right_result() {
    let desk = Desk::new();
    desk.put("case.yaml", channel(0.0, "max(0, 1 - abs(t - 5))"));
    let report = desk.judged("--method mood", [100, 400]);
    assert!(
        report["verdict"] == "converging" && report["reference"]["doubt"].is_null(),
        "{report}"
    );
}

#[test]
fn a_typed_flow_starts_from_nothing_through_an_end() {
    let desk = Desk::new();
    let case = "system: {variables: [h], flux: [h^1.5]}\ndomain: [0, 30]\ntime: 30\ncells: 3000\n\
                initial: {h: 0}\nboundary: {left: {h: t/30}}\n";
    desk.put("case.yaml", case).run("run case.yaml -o u.csv").is(0, &[]);
    // The integral of the flux is 12. The midpoint rule in some thousands of steps leaves far less than this.
    let volume: f64 = desk.rows("u.csv").iter().map(|row| row[1] / 100.0).sum();
    assert_abs_diff_eq!(volume, 12.0, epsilon = 1e-3);
}
