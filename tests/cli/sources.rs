//! Source terms in the solver and in the references, against closed forms.

use crate::Desk;
use approx::{assert_abs_diff_eq, assert_relative_eq};

impl Desk {
    /// The rows that `run` or `exact` writes for `case.yaml`.
    #[track_caller]
    pub(crate) fn result(&self, command: &str) -> Vec<Vec<f64>> {
        self.run(&format!("{command} case.yaml -o out.csv")).is(0, &[]);
        self.rows("out.csv")
    }
}

fn mean_error(rows: &[Vec<f64>], exact: impl Fn(f64) -> f64) -> f64 {
    rows.iter().map(|row| (row[1] - exact(row[0])).abs()).sum::<f64>() / rows.len() as f64
}

#[test]
fn a_damped_shock_stays_sharp_and_in_its_place() {
    let rest = "domain: [-1, 2]\ntime: 1\ninitial: {left: [2], right: [0], at: 0}\ncells: 400";
    let (left, place) = (2.0 * (-1.0_f64).exp(), 1.0 - (-1.0_f64).exp());
    let exact = |x: f64| left * ((place - x) * 400.0 / 3.0 + 0.5).clamp(0.0, 1.0);
    for system in ["flux: [u^2/2], source: [-u]}", "flux: [u^2/2]}\nsource: [-u]"] {
        let desk = Desk::new();
        desk.put("case.yaml", format!("system: {{variables: [u], {system}\n{rest}"));
        for command in ["exact", "run", "run --order 3"] {
            let rows = desk.result(command);
            assert!(mean_error(&rows, exact) < 1e-4, "{command}: {}", mean_error(&rows, exact));
            let is_between = |row: &&Vec<f64>| row[1] > 0.01 * left && row[1] < 0.99 * left;
            assert_eq!(rows.iter().filter(is_between).count(), 1, "{command}");
        }
    }
}

#[test]
fn each_law_of_friction_slows_a_millimetre_of_water_as_its_closed_form_does() {
    let (g, h, q, time) = (9.81, 1e-3_f64, 5e-4, 1.5);
    let quadratic = |k: f64| q / (1.0 + k * q * time);
    let manning = quadratic(g * 0.01 / h.powf(7.0 / 3.0));
    let laws = [
        ("friction: {manning: 0.1}", manning),
        ("source: [0, -g*0.01*q*abs(q)/h^(7/3)]", manning),
        ("friction: {darcy: 0.5}", quadratic(0.5 / (8.0 * h * h))),
        ("friction: {chezy: 5}", quadratic(g / (25.0 * h * h))),
        ("friction: {laminar: 2e-7}", q * (-6e-7 / (h * h) * time).exp()),
        ("friction: {linear: 0.3}", q * (-0.3 * time).exp()),
    ];
    for (line, exact) in laws {
        let desk = Desk::new();
        let case =
            "system: shallow-water\ndomain: [0, 100]\ntime: 1.5\ncells: 100\nboundary: periodic";
        desk.put("case.yaml", format!("{case}\ninitial: {{h: {h}, q: {q}}}\n{line}"));
        for order in 1..=3 {
            // The waves allow two steps. In those, backward Euler leaves over twice Manning's discharge.
            let answer = desk.run(&format!("run case.yaml --order {order} --json -o out.csv"));
            assert_eq!(answer.json()["steps"], 2, "{line}");
            assert_relative_eq!(desk.rows("out.csv")[50][2], exact, max_relative = 0.1);
        }
    }
}

#[test]
fn a_fast_relaxation_takes_the_steps_of_a_slow_one_and_finds_its_limit() {
    let desk = Desk::new();
    let steps = ["1", "1e-8"].map(|time| {
        let system = format!("{{variables: [u, v], flux: [v, 4*u], source: [0, (u^2/2 - v)/{time}]}}");
        let rest = "domain: [0, 1]\ntime: 0.2\nboundary: periodic\ninitial: {u: 1 + 0.3*sin(2*pi*x), v: 0}";
        desk.put("case.yaml", format!("system: {system}\n{rest}"));
        desk.run("run case.yaml --cells 200 --json -o out.csv").json()["steps"].clone()
    });
    assert_eq!(steps[0], steps[1]);
    // The limit is Burgers' equation, solved along its characteristics.
    let exact = |x: f64| {
        (0..100).fold(1.0, |u: f64, _| 1.0 + 0.3 * (std::f64::consts::TAU * (x - 0.2 * u)).sin())
    };
    // Second order on 200 cells leaves a few times Δx² = 2.5e-5. First order would leave 5e-3.
    assert!(mean_error(&desk.rows("out.csv"), exact) < 1e-4);
}

#[test]
fn a_uniform_flow_down_a_slope_stays() {
    // Each slope is Manning's n² q² / h^(10/3): of a slow flow, a fast one, a film, and one to the left.
    let flows = [
        ("shallow-water-with-bed", "h: 1, q: 2, z: -0.0036*x", "{left: {q: 2}, right: {h: 1}}"),
        ("shallow-water-with-bed", "h: 1, q: 4, z: -0.0144*x", "{left: {h: 1, q: 4}, right: open}"),
        ("shallow-water-with-bed", "h: 0.001, q: 1e-4/3, z: -0.01*x", "open"),
        ("channel", "h: 1, Q: -6, b: 3, z: 0.0036*x", "{left: {h: 1}, right: {Q: -6}}"),
    ];
    for (system, data, held) in flows {
        for (ends, order) in
            ["open", held].into_iter().flat_map(|ends| [1, 2, 3].map(|order| (ends, order)))
        {
            let desk = Desk::new();
            let case = "domain: [0, 1000]\ntime: 200\ncells: 100\nfriction: {manning: 0.03}";
            desk.put(
                "case.yaml",
                format!("system: {system}\n{case}\ninitial: {{{data}}}\nboundary: {ends}"),
            );
            let (first, last) =
                (desk.result("run --time 1e-30"), desk.result(&format!("run --order {order}")));
            // The round-off of a bed that falls by 10,000 depths, over some hundred steps.
            let stays =
                |(a, b): (&Vec<f64>, &Vec<f64>)| (1..3).all(|i| (b[i] / a[i] - 1.0).abs() < 1e-11);
            assert!(first.iter().zip(&last).all(stays), "{data}, {ends}, order {order}");
        }
    }
}

#[test]
fn rain_on_dry_land_is_all_kept_between_walls_and_runs_off_a_slope() {
    let case = "system: shallow-water-with-bed\ndomain: [0, 100]\ntime: 900\ncells: 100\n\
                friction: {manning: 0.03}\ninitial: {h: 0, q: 0, z: 0.01*(100 - x)}";
    let desk = Desk::new();
    for order in 1..=3 {
        for (rain, depth) in [("1e-4", 0.09), ("2e-6*x*(1 - sign(t - 300))/2", 0.03)] {
            desk.put("case.yaml", format!("{case}\nrain: {rain}\nboundary: wall"));
            let answer = desk.run(&format!("run case.yaml --order {order} --json -o out.csv"));
            let rows = desk.rows("out.csv");
            assert!(rows.iter().all(|row| row[1] >= 0.0));
            // Round-off over some thousand steps.
            assert_relative_eq!(
                rows.iter().map(|row| row[1]).sum::<f64>() / 100.0,
                depth,
                max_relative = 1e-12
            );
            assert!(answer.json()["conservation"]["h"].as_f64().unwrap() < 1e-12);
        }
    }
    desk.put("case.yaml", format!("{case}\nrain: 1e-4\nboundary: {{left: wall, right: open}}"));
    for row in &desk.result("run")[20..] {
        // All that has fallen upstream passes, to within the rain on one cell.
        assert_abs_diff_eq!(row[2], 1e-4 * row[0], epsilon = 1e-4);
    }
}

#[test]
fn a_flux_may_hold_x_and_t() {
    let case = "system: {variables: [u], flux: [2*t*x*u]}\ndomain: [-2, 2]\ntime: 0.5\ncells: [50, 100, 200]";
    let desk = Desk::new();
    desk.put("case.yaml", format!("{case}\ninitial: {{u: exp(-12*x^2)}}"));
    // The flow stretches every length by exp(t²).
    let exact = |x: f64| (-0.25 - 12.0 * x * x * (-0.5_f64).exp()).exp();
    // The computed reference aims at 1e-8, and a cell's mean is off its centre's value by Δx² u''/24.
    assert!(mean_error(&desk.result("exact --points"), exact) < 1e-7);
    assert!(mean_error(&desk.result("run --order 3 --cells 800"), exact) < 1e-5);
    desk.put("case.yaml", format!("{case}\ninitial: {{left: [1], right: [2], at: 0.5}}"));
    desk.run("exact case.yaml").is(3, &["holds x or t", "no exact Riemann solution"]);
}

#[test]
fn a_source_that_is_not_finite_or_blows_up_stops_with_its_place_and_time() {
    let desk = Desk::new();
    let water = "system: shallow-water\ndomain: [0, 1]\ntime: 1\ncells: 50\ninitial: {h: 1, q: 0}";
    for command in ["run case.yaml", "exact case.yaml -o out.csv"] {
        desk.put("case.yaml", format!("{water}\nsource: [0, sqrt(0.5 - t)*x]"));
        desk.run(command)
            .is(2, &["case.yaml: line 6", "`sqrt(0.5 - t)*x` is NaN at x = ", "t = 0.5"]);
        // u = 1/(1 - t). A linear flux has speeds that show nothing of it.
        for flux in ["u", "u^2/2"] {
            let system = format!("system: {{variables: [u], flux: [{flux}], source: [u^2]}}");
            desk.put(
                "case.yaml",
                system
                    + "\ndomain: [0, 1]\ntime: 2\ncells: 50\ninitial: {u: 1}\nboundary: periodic",
            );
            let message =
                desk.run(command).is(3, &["blows up under its source at t = "]).err.clone();
            let time = message.split("t = ").nth(1).unwrap().split(',').next().unwrap();
            assert_abs_diff_eq!(time.parse::<f64>().unwrap(), 1.0, epsilon = 0.01);
            assert!(!desk.path("out.csv").exists());
        }
    }
}

#[test]
fn a_source_that_makes_no_sense_is_refused() {
    let water = "system: shallow-water\ninitial: {h: 1, q: 0}";
    let cases = [
        (water, "friction: {manning: -0.03}", "manning"),
        (water, "friction: {maning: 0.03}", "manning"),
        (water, "friction: {manning: 0.03, darcy: 0.1}", "one law"),
        (water, "source: [0]", "each of [h, q]"),
        (water, "source: [0, -k*q]", "`k`"),
        (water, "source: manufactured", "reference"),
        ("system: euler\ninitial: {rho: 1, u: 0, p: 1}", "rain: 1e-5", "shallow water"),
    ];
    for (system, line, words) in cases {
        let text = format!("{system}\ndomain: [0, 1]\ntime: 1\n{line}");
        Desk::new()
            .put("case.yaml", text)
            .run("run case.yaml")
            .is(2, &["case.yaml: line 5", words]);
    }
}
