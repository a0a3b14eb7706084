//! `run`, `exact` and `new`.

use crate::{Desk, SHOCK};
use approx::assert_abs_diff_eq;
use drmood::{Boundary, Mesh, Method, ModifiedShallowWater, Settings, Solver};

#[test]
fn run_writes_the_solvers_own_bits() {
    let desk = Desk::new();
    let answer = desk
        .put("a.yaml", SHOCK)
        .run("run a.yaml -o u.csv --cells 100 --method mood --order 3 --threads 2 --json");
    assert!(answer.is(0, &[]).json()["seconds"].is_f64() && answer.err.is_empty());
    let mesh = Mesh::new([-1.0, 1.0], 100).unwrap();
    let initial = |cell| if cell < 50 { [1.0, 1.0] } else { [1.8, 0.530039370688997] };
    let mut solver = Solver::new(
        ModifiedShallowWater::default(),
        mesh,
        Boundary::Open,
        Settings::new(Method::Mood, 3),
        initial,
    )
    .unwrap();
    solver.advance_to(0.15).unwrap();
    let rows: Vec<_> =
        solver.states().enumerate().map(|(cell, [h, q])| vec![mesh.centre(cell), h, q]).collect();
    assert!(desk.read("u.csv").starts_with("x,h,q\n") && desk.rows("u.csv") == rows);
    assert_eq!(answer.json()["steps"], solver.counters().steps);
}

#[test]
fn frames_hold_the_solution_at_their_times() {
    let desk = Desk::new();
    desk.put("a.yaml", SHOCK).run("run a.yaml -o u.csv --cells 100 --times 0,0.1").is(0, &[]);
    for (file, time) in [("u-0001.csv", 0.0), ("u-0002.csv", 0.1), ("u.csv", 0.15)] {
        let mass: f64 = desk.rows(file).iter().map(|row| 0.02 * row[1]).sum();
        assert_abs_diff_eq!(mass, 2.8 + time * (1.0 - 0.530039370688997), epsilon = 1e-13);
    }
    desk.run("run a.yaml -o v.csv --cells 100 --frames 3").is(0, &[]);
    assert_eq!(desk.read("v-0003.csv"), desk.read("v.csv"));
    desk.run("run a.yaml -o u.csv --times 0.1,0.05").is(2, &["must rise"]);
}

#[test]
fn nothing_is_overwritten_by_a_failure_or_by_mistake() {
    let desk = Desk::new();
    desk.put("a.yaml", SHOCK).put("u.csv", "kept");
    desk.run("run builtin:stops/shear -o u.csv")
        .is(3, &["loss of hyperbolicity at t = ", "x = ", "in the state ["]);
    desk.run("run a.yaml -o a.yaml").is(2, &["overwrite"]);
    desk.run("run a.yaml -o nowhere/u.csv").is(2, &["nowhere"]);
    desk.run("run a.yaml -o u.csv --cells 100 --max-work 10").is(2, &["work limit"]);
    desk.run("new a.yaml").is(2, &["exists"]);
    assert_eq!((desk.read("u.csv"), desk.read("a.yaml")), ("kept".into(), SHOCK.into()));
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 2);
}

#[test]
fn exact_prints_waves_and_writes_averages() {
    let desk = Desk::new();
    let json = desk
        .run("exact --system modified-shallow-water --left 0.6,1.5 --right '[0.3, 0.7]' --json")
        .is(0, &[])
        .json();
    assert!(json["waves"][0]["kind"] == "rarefaction" && json["waves"][1]["family"] == 2);
    assert_abs_diff_eq!(
        json["waves"][1]["speeds"][0].as_f64().unwrap(),
        3.245408288574895,
        epsilon = 1e-12
    );
    assert!(json["residual"].as_f64().unwrap() < 1e-14);
    desk.put("a.yaml", SHOCK).run("exact a.yaml -o e.csv --cells 10").is(0, &["1-shock"]);
    assert_abs_diff_eq!(
        desk.rows("e.csv")[4][1],
        1.0 + 0.8 * 0.15 * 0.587450786638754 / 0.2,
        epsilon = 1e-13
    );
}

#[test]
fn exact_refuses_by_cause() {
    let desk = Desk::new();
    desk.run("exact --system modified-shallow-water --left 1,1 --right 1,9 --json")
        .is(3, &["vacuum", "\"error\""]);
    desk.run("exact --system two-layer-shallow-water --left 1,1,1,-1 --right 1,0,1,0")
        .is(3, &["hyperbolicity"]);
    desk.run("exact --system shallow-water --left -1,1 --right 1,0").is(2, &["--left", "positive"]);
    desk.run("exact builtin:paper/modified-5").is(2, &["smooth"]);
}

#[test]
fn a_problem_with_several_solutions_comes_with_a_warning() {
    let case = "system: two-layer-shallow-water\nparameters: {g: 1, r: 0.9}\ndomain: [-1, 1]\ntime: 0.1\n\
                initial: {left: [1, 0, 1, 0], right: {wave: 4-shock, strength: 1.7}}";
    let answer = Desk::new().put("a.yaml", case).run("exact a.yaml --json");
    assert_eq!(answer.is(0, &["warning", "certified solutions"]).json()["ambiguous"], true);
}

#[test]
#[ignore = "slow"]
fn a_new_case_passes() {
    for system in Desk::new().run("system --json").json()["systems"].as_array().unwrap() {
        let desk = Desk::new();
        desk.run(&format!("new a.yaml --system {}", system["name"])).is(0, &[]);
        desk.run("verify a.yaml").is(0, &["3 passed"]);
    }
}
