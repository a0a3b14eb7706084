//! The references that are not the oracle's: a case's own formulas, and that of smooth flow.

use crate::Desk;

/// A simple wave of a gas with gamma = 3, in which `u + c` obeys Burgers' equation and `u - c` is -1.
const GAS: &str =
    "system: {variables: [c, u], flux: [c*u, (u^2 + c^2)/2], positive: [c]}\ndomain: [-1, 1]\n";

/// The cell averages of that wave from `c = 1 + sin(πx)/5`, by its characteristics.
fn simple_wave(cells: usize, time: f64) -> String {
    let speed = |foot: f64| 1.0 + 0.4 * (std::f64::consts::PI * foot).sin();
    let integral = |x: f64| {
        let foot = (0..200).fold(x, |foot, _| x - time * speed(foot));
        let swing = (std::f64::consts::PI * foot).cos() / std::f64::consts::PI;
        foot - 0.4 * swing + 0.5 * time * speed(foot).powi(2)
    };
    let width = 2.0 / cells as f64;
    let row = |cell: usize| {
        let x = -1.0 + (cell as f64 + 0.5) * width;
        let c = 0.5 * (1.0 + (integral(x + 0.5 * width) - integral(x - 0.5 * width)) / width);
        format!("{x:.17},{c:.17},{:.17}\n", c - 1.0)
    };
    format!("x,c,u\n{}", String::from_iter((0..cells).map(row)))
}

#[test]
#[ignore = "slow"]
fn smooth_flow_has_a_reference_of_ten_digits_until_it_breaks() {
    let desk = Desk::new();
    let check = |time: f64| {
        let data = "initial: {c: 1 + 0.2*sin(pi*x), u: 0.2*sin(pi*x)}\nboundary: periodic\n";
        desk.put("a.yaml", format!("{GAS}{data}time: {time}\n"))
            .put("u.csv", simple_wave(100, time.min(0.5)));
        desk.run("check a.yaml u.csv")
    };
    check(0.5).is(0, &["differences of order eight", "exact: no value is further"]);
    // It breaks at t = 0.796.
    check(1.0).is(1, &["shocks fitted with the oracle", "mean error is at most about"]);
    desk.run("check a.yaml u.csv --max-work 1e8")
        .is(1, &["our own third-order dr-mood", "for want of an independent reference"]);
}

/// The mean error of `exact -o` in the first variable, and the error bar that it gives.
fn error_and_bar(case: &str, average: impl Fn(f64, f64) -> f64) -> [f64; 2] {
    let desk = Desk::new();
    let json = desk.put("a.yaml", case).run("exact a.yaml --cells 4000 -o u.csv --json").json();
    let reference = &json["reference"];
    assert!(reference["independent"] == true && reference["exact"] == false, "{reference}");
    let error = |row: &Vec<f64>| (row[1] - average(row[0] - 2.5e-4, row[0] + 2.5e-4)).abs();
    let errors: Vec<_> = desk.rows("u.csv").iter().map(error).collect();
    assert_eq!(errors.len(), 4000);
    let bar = reference["error_bar"].as_object().unwrap().values().next().unwrap();
    [errors.iter().sum::<f64>() / 4000.0, bar.as_f64().unwrap()]
}

/// Burgers' equation is solved by the formula of Hopf and Lax, from the integral of its data.
#[test]
#[ignore = "slow"]
fn shocks_that_form_cross_a_seam_and_meet_fans_are_within_the_error_bar() {
    use std::f64::consts::PI;
    let wave: fn(f64) -> f64 = |x| 0.7 * x - (PI * x).cos() / PI;
    let block: fn(f64) -> f64 = |x| x.clamp(-0.7, -0.4);
    let cases = [
        ("initial: {u: 0.7 + sin(pi*x)}\nboundary: periodic", wave, 2.0),
        ("initial: {states: [[0], [1], [0]], at: [-0.7, -0.4]}", block, 1.0),
    ];
    for (data, integral, range) in cases {
        let potential = |x: f64| {
            let action = |foot: f64| integral(foot) + (x - foot).powi(2) / 4.0;
            // The least action on each of many short stretches of feet, by trisection.
            let least = |stretch: i32| {
                let start = x - 3.5 + 0.1 * f64::from(stretch);
                let [foot, _] = (0..50).fold([start, start + 0.1], |[a, b], _| {
                    let [p, q] = [(2.0 * a + b) / 3.0, (a + 2.0 * b) / 3.0];
                    if action(p) < action(q) { [a, q] } else { [p, b] }
                });
                action(foot)
            };
            (0..42).map(least).fold(f64::MAX, f64::min)
        };
        let head = "system: {variables: [u], flux: [u^2/2]}\ndomain: [-1, 1]\ntime: 2";
        let average = |a, b| (potential(b) - potential(a)) / (b - a);
        let [error, bar] = error_and_bar(&format!("{head}\n{data}\n"), average);
        assert!(error <= bar && bar <= 1e-4 * range, "{data}: {error:e}, {bar:e}");
    }
}

/// Formulas that are one jump have the oracle's solution, which only the path determines.
#[test]
#[ignore = "slow"]
fn a_fitted_shock_obeys_the_path() {
    let model = drmood::model_from_yaml("system: modified-shallow-water").unwrap();
    let exact = model.solve(&[0.6, 1.5], &[0.3, 0.7]).unwrap();
    let case = "system: modified-shallow-water\ndomain: [-1, 1]\ntime: 0.25\n\
                initial: {h: 0.45 - 0.15*sign(x), q: 1.1 - 0.4*sign(x)}\n";
    let [error, bar] = error_and_bar(case, |a, b| exact.average(4.0 * a, 4.0 * b)[0]);
    assert!(error <= bar && bar <= 1e-4 * 0.3, "{error:e}, {bar:e}");
}

/// Two codes that share nothing approach each other, where the plain scheme goes elsewhere.
#[test]
#[ignore = "slow"]
fn after_a_fan_meets_a_shock_the_fitted_reference_tells_the_methods_apart() {
    let desk = Desk::new();
    let case = "system: modified-shallow-water\ndomain: [-1, 1]\ntime: 0.6\nboundary: periodic\n\
                initial: {states: [[1, 1], [1.8, 0.53], [1, 1]], at: [-0.3, 0.2]}\n\
                cells: [200, 800, 3200]\nmethod: [dr-mood, mood]\nexpect: {where: [\n\
                \x20 {method: dr-mood, converges: true}, {method: mood, converges: false}]}\n";
    desk.put("a.yaml", case).run("verify a.yaml").is(0, &["2 passed"]);
    desk.run("exact a.yaml --cells 10 -o u.csv").is(0, &["shocks fitted with the oracle"]);
}

#[test]
#[ignore = "slow"]
fn smooth_flow_is_mirrored_at_a_wall_and_leaves_by_an_open_end() {
    let head = "system: {variables: [p, u], flux: [u, p]}\ndomain: [0, 1]\ntime: 0.7\n";
    let pulse = |x: &str| format!("exp(-150*({x} - 0.5)^2)");
    let cases = [
        (
            "wall",
            "{p: cos(pi*x), u: 0}".into(),
            "{p: cos(pi*x)*cos(pi*t), u: sin(pi*x)*sin(pi*t)}".into(),
        ),
        (
            "open",
            format!("{{p: {0}, u: {0}}}", pulse("x")),
            format!("{{p: {0}, u: {0}}}", pulse("x - t")),
        ),
    ];
    let desk = Desk::new();
    for (boundary, initial, solution) in cases {
        let (initial, solution): (String, String) = (initial, solution);
        let case = format!("{head}boundary: {boundary}\ninitial: {initial}\n");
        desk.put("a.yaml", &case).put("b.yaml", format!("{case}reference: {solution}\n"));
        desk.run("run a.yaml --order 3 --cells 400 -o u.csv").is(0, &[]);
        let [computed, given] = ["a", "b"].map(|name| {
            let json = desk.run(&format!("check {name}.yaml u.csv --json")).json();
            json["runs"][0]["l1"]["p"].as_f64().unwrap()
        });
        assert!((computed - given).abs() < 1e-10 && given > 1e-9, "{computed} {given}");
    }
}

#[test]
fn a_cases_own_solution_may_jump_and_must_be_one() {
    let case = "system: {variables: [u], flux: [u^2/2]}\ndomain: [-1, 1]\ntime: 0.4137\ncells: 100\n\
                initial: {left: [1], right: [0]}\nexpect: {max-error: 1.0e-11}\n";
    let desk = Desk::new();
    let verify = |formula: &str| {
        desk.put("a.yaml", format!("{case}reference: {{{formula}}}\n")).run("verify a.yaml")
    };
    verify("u: (1 - sign(x - t/2))/2").is(0, &["1 passed"]);
    verify("u: (1 - sign(x - t/3))/2").is(1, &["max-error"]);
    verify("u: (1 - sign(x - 0.5 - t/2))/2").is(2, &["line 7", "not the initial data"]);
    verify("u: (1 - sign(x - t/2))/2 + t").is(2, &["line 7", "do not solve the equations"]);
    verify("u: sqrt(x)").is(2, &["line 7", "at x = -0.998"]);
    verify("v: 1").is(2, &["line 7", "`v`"]);
}

#[test]
fn smooth_data_have_no_waves_at_a_seam_or_a_wall() {
    let desk = Desk::new();
    for (boundary, q, status) in
        [("periodic", "0.1", 2), ("wall", "sin(pi*x)", 2), ("wall", "1e-4", 0)]
    {
        let data = format!("boundary: {boundary}\ninitial: {{h: 1 + 0.1*sin(2*pi*x), q: {q}}}");
        desk.put("a.yaml", format!("system: shallow-water\ndomain: [0, 1]\ntime: 0.1\n{data}\n"));
        desk.run("exact a.yaml")
            .is(status, &[if status == 0 { "1-shock" } else { "no waves to list" }]);
    }
}
