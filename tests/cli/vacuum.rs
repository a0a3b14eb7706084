//! Cold gas, a vacuum, states that are thin and no vacuum, and units that are far from 1.

use crate::Desk;
use approx::assert_relative_eq;

fn tube(system: &str, time: f64, left: &str, right: &str) -> Desk {
    let desk = Desk::new();
    let initial = format!("{{left: {left}, right: {right}}}");
    desk.put(
        "case.yaml",
        format!("system: {system}\ndomain: [-1, 1]\ntime: {time}\ninitial: {initial}\n"),
    );
    desk
}

fn middle(desk: &Desk) -> f64 {
    desk.run("exact case.yaml --x 0 --json").json()["points"][0]["state"][0].as_f64().unwrap()
}

#[test]
fn nohs_problem_is_exact_however_cold() {
    for pressure in [1e-6, 1e-10_f64] {
        let [left, right] = [1, -1].map(|u| format!("{{rho: 1, u: {u}, p: {pressure:e}}}"));
        let desk = tube("euler\nparameters: {gamma: 1.6666666666666667}", 1.0, &left, &right);
        // The shock of a piston at speed 1 enters the gas at 2/3 + √(4/9 + c²).
        let inflow = 2.0 / 3.0 + (4.0 / 9.0 + 5.0 / 3.0 * pressure).sqrt();
        assert_relative_eq!(middle(&desk), inflow / (inflow - 1.0), max_relative = 1e-10);
        assert_eq!(desk.judged("", [100, 200])["verdict"], "exact");
    }
}

#[test]
fn a_gas_runs_into_a_vacuum_in_the_data_or_between_two_fans() {
    let isentropic = "{variables: [rho, m], flux: [m, m^2/rho + rho^1.4], positive: [rho]}";
    let problems = [
        ("euler", "{rho: 1, u: 0, p: 1}", "{rho: 0, u: 0, p: 0}"),
        ("euler", "[0, 0, 0]", "{rho: 1, u: 7, p: 0.1}"),
        ("euler", "{rho: 1, u: -7, p: 1}", "{rho: 1, u: 7, p: 1}"),
        (isentropic, "[1, 0]", "[0, 0]"),
    ];
    for (system, left, right) in problems {
        let desk = tube(system, 0.1, left, right);
        assert!(!desk.run("exact case.yaml").is(0, &[]).out.contains("NaN"));
        for flags in ["", "--order 3", "--method mood"] {
            let report = desk.judged(flags, [200, 800]);
            // A fan converges at order 1, less a logarithm.
            assert!(
                report["runs"][1]["order"]["rho"].as_f64() > Some(0.6),
                "{left} {flags}: {report}"
            );
            assert_ne!(report["verdict"], "wrong-limit", "{left} {flags}");
        }
    }
    tube("euler", 0.1, "[1, 0, 1]", "{rho: 0, u: 0, p: 1}").run("exact case.yaml").is(2, &["rho"]);
}

#[test]
fn a_gas_that_turns_isothermal_is_never_said_to_leave_a_vacuum() {
    let gas = "{variables: [rho, m], flux: [m, m^2/rho + 0.002^2*rho + rho^2/2], positive: [rho]}";
    let desk = tube(gas, 0.2, "[1, -2.03]", "[1, 2.03]");
    assert_relative_eq!(middle(&desk), 6.61e-13, max_relative = 1e-3);
    for flags in ["", "--method mood"] {
        assert_eq!(desk.judged(flags, [400, 1600])["verdict"], "converging");
    }
}

const WATER: &str = "variables: [rho, m, E]\nlet: {u: m/rho, p: 3.4*(E - m*u/2) - 2.64e9, P: p + 6.0e8}\n\
                     flux: [m, m*u + p, (E + p)*u]\npositive: [rho, P]\n";

#[test]
fn water_in_pascals_is_solved_with_or_without_an_example() {
    for example in ["", "example: [1000, 0, 1.0e9]\n"] {
        let [left, right] = [100, -100].map(|u| format!("{{rho: 1000, u: {u}, p: 1.0e9}}"));
        let desk = tube("water.yaml", 3e-4, &left, &right);
        desk.put("water.yaml", [WATER, example].concat());
        desk.run("system water.yaml").is(0, &["rho, m, E"]);
        // The shock of a piston at speed v enters at w + √(w² + c²), with w = (γ + 1) v / 4.
        let inflow = 135.0 + (135.0 * 135.0 + 4.4 * 1.6e6_f64).sqrt();
        assert_relative_eq!(middle(&desk), 1e3 * inflow / (inflow - 100.0), max_relative = 1e-10);
        assert_eq!(desk.judged("", [100, 200])["verdict"], "exact");
    }
}

#[test]
fn what_a_system_conserves_is_found_at_the_size_of_its_data() {
    // Up to u = 1e5 the second row of the product is zero, and v seems to be conserved.
    let system =
        "{variables: [u, v], flux: [u, 2*v], product: [[0, 0], ['v*max(u - 1e5, 0)/1e12', 0]]}";
    let conserved = |left: &str, right: &str| {
        tube(system, 0.1, left, right).run("exact case.yaml --json").json()["conserved"].to_string()
    };
    assert_eq!(conserved("[1, 1]", "[2, 1]"), r#"["u","v"]"#);
    assert_eq!(conserved("[1.0e6, 1]", "[2.0e6, 1]"), r#"["u"]"#);
}

#[test]
fn formulas_that_hold_in_a_narrow_window_alone_are_solved_there() {
    let system = "{variables: [T], flux: ['sqrt(1 - (T - 12345)^2)']}";
    let desk = tube(system, 0.5, "[12344.4]", "[12345]");
    assert_eq!(desk.judged("", [100, 200])["verdict"], "exact");
}
