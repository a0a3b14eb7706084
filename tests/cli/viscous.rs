//! Shocks that a viscosity defines: in cases, in the solver, before the judge, and beside those of paths.

use crate::Desk;
use approx::assert_abs_diff_eq;
use drmood::oracle::WaveKind;

const MODIFIED: &str = "system: modified-shallow-water\ndomain: [-1, 1]\ntime: 0.4\n";
/// The 1-shock of the identity viscosity that has the speed -0.5.
const SHOCK: &str = "initial: {left: [1, 1], right: [1.9289346350708179, 0.5355326824646048]}\n";

fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[test]
fn a_viscosity_is_the_same_in_a_case_in_a_system_and_on_the_command_line() {
    let desk = Desk::new();
    let typed = "variables: [h, q]\nflux: [q, q^2/h]\nproduct: [[0, 0], [q*h, 0]]\npositive: [h]\n\
                 parameters: {k: 4}\nviscosity: [[1, 0], [0, k]]\n";
    let (left, right) = ("1,1", "1.672273922682959,0.7310904309268097");
    desk.put("own.yaml", typed);
    desk.put("case.yaml", format!("{MODIFIED}viscosity: [[h, 0], [0, 4*q/u]]\ninitial: {{left: [{left}], right: [{right}]}}"));
    let states = format!("--left {left} --right {right}");
    for words in [
        "case.yaml".to_owned(),
        format!("--system own.yaml {states}"),
        format!("--system modified-shallow-water --viscosity '1,0;0,max(4,h)' {states}"),
        format!("--system modified-shallow-water --viscosity '[[2, 0], [0, \"8\"]]' {states}"),
    ] {
        let found = desk.run(&format!("exact {words} --json")).json();
        assert_eq!(found["waves"].as_array().map(Vec::len), Some(1), "{words}: {found}");
        assert_abs_diff_eq!(
            found["waves"][0]["speeds"][0].as_f64().unwrap(),
            -0.4,
            epsilon = 1e-10
        );
    }
    desk.run("system own.yaml").is(0, &["viscosity", "[[1, 0], [0, k]]"]);
    desk.run("exact case.yaml --plot profile.svg --panels profile").is(0, &[]);
    assert!(desk.read("profile.svg").contains("viscous profile of the 1-shock"));
}

#[test]
fn bad_viscosities_are_refused_with_their_place() {
    let desk = Desk::new();
    for (lines, words) in [
        ("viscosity: [[1, 0]]", &["line 5", "the viscosity", "expected 2 rows"][..]),
        ("viscosity:\n- [1, 0]\n- [0, 1, 2]", &["line 7", "row 2 of the viscosity", "found 3"]),
        ("viscosity: [[1, 0], [0, depht]]", &["line 5", "row 2, column 2", "depht"]),
        ("viscosity: [[1, 0], [0, 1/(h - 1)]]", &["line 5", "row 2, column 2", "inf"]),
        ("viscosity: [[2, -1], [0, 0]]", &["line 5", "does not damp family 2"]),
        ("viscosity: [[-1, 0], [0, -1]]", &["line 5", "family 1", "amplifies"]),
        ("viscosity: 0.01", &["line 5", "`identity`, or a matrix"]),
        ("viscosity: identity\npath: straight", &["line 6", "both `path` and `viscosity`"]),
        ("viscosity: identity\nmarking: paper", &["the paper's marking needs a path"]),
    ] {
        desk.put("case.yaml", format!("{MODIFIED}{SHOCK}{lines}\n"))
            .run("run case.yaml")
            .is(2, words);
    }
    let system = "system: {variables: [u], flux: [u^2/2], viscosity: [[1]]";
    for rest in [", path: straight}", "}\npath: straight"] {
        desk.put(
            "case.yaml",
            format!("{system}{rest}\ndomain: [0, 1]\ntime: 1\ninitial: {{u: x}}"),
        );
        desk.run("run case.yaml").is(2, &["`path`", "`viscosity`"]);
    }
    let bed = "system: shallow-water-with-bed\ndomain: [0, 1]\ntime: 0.1\ninitial: {left: [2, 0, 0], right: [1, 0, 0]}";
    desk.put("case.yaml", format!("{bed}\nviscosity: [[1, 0, 0], [0, 1, 0], [0.5, 0, 1]]"));
    desk.run("run case.yaml").is(2, &["row 3, column 1", "would change z"]);
}

#[test]
fn a_shock_without_a_profile_is_refused_and_gets_no_path() {
    let line = "exact --system modified-shallow-water --left 1,1 --right 2.8,0.5";
    Desk::new().run(&format!("{line} --path straight")).is(0, &["1-shock"]);
    Desk::new()
        .run(&format!("{line} --viscosity identity"))
        .is(3, &["no viscous profile", "1-shock", "sonic"]);
}

#[test]
fn water_keeps_its_dry_land_and_its_steps() {
    let desk = Desk::new();
    for (system, states) in [
        ("shallow-water", "--left 1,0 --right 0,0"),
        ("shallow-water", "--left 1,0 --right 0.1,0"),
        ("shallow-water-with-bed", "--left 2,0,0 --right 0.5,0,0.4"),
    ] {
        let [plain, viscous] = ["", "--viscosity identity"].map(|flag| {
            desk.run(&format!("exact --system {system} {states} {flag} --json")).json()
        });
        assert!(plain["waves"].is_array() && plain["waves"] == viscous["waves"], "{viscous}");
    }
}

#[test]
fn the_solvers_cells_are_those_of_the_known_answers() {
    let desk = Desk::new();
    for line in include_str!("../data/viscous.jsonl").lines() {
        let known: serde_json::Value = serde_json::from_str(line).unwrap();
        let waves = known["waves"].as_array().unwrap();
        let (system, rows, left, right) = (
            &known["system"],
            &known["viscosity"],
            &waves[0]["left"],
            &waves[waves.len() - 1]["right"],
        );
        desk.put("case.yaml", format!("system: {system}\nviscosity: {rows}\ndomain: [-1, 1]\ntime: 0.13\ninitial: {{left: {left}, right: {right}}}"));
        let numbers =
            |list: &serde_json::Value| serde_json::from_value::<Vec<f64>>(list.clone()).unwrap();
        for row in desk.result("run --cells 200") {
            let mean = waves.iter().fold(numbers(left), |sum, wave| {
                let share =
                    ((row[0] - 0.13 * numbers(&wave["speeds"])[0]) / 0.01 + 0.5).clamp(0.0, 1.0);
                let (from, to) = (numbers(&wave["left"]), numbers(&wave["right"]));
                (0..sum.len()).map(|i| sum[i] + share * (to[i] - from[i])).collect()
            });
            // The least exact answer has eight digits.
            assert!(gap(&row[1..], &mean) < 1e-8, "{row:?}, not {mean:?}");
        }
    }
}

/// A shock forms in the ramp, and then has constant states on both sides. They are compared with the shock of that depth.
#[test]
fn a_shock_that_forms_in_smooth_data_gets_the_viscositys_states() {
    let (desk, head) = (Desk::new(), "system: modified-shallow-water\nviscosity: [[1, 0], [0, 4]]");
    let initial = "initial: {h: 1.4 + 0.4*tanh(20*x), q: 0.83 - 0.17*tanh(20*x)}";
    desk.put("case.yaml", format!("{head}\ndomain: [-2, 1]\ntime: 3\n{initial}"));
    let off_the_curve = |head: &str, behind: &[f64]| {
        let model = drmood::model_from_yaml(head).unwrap();
        let solution = model.solve(&[1.0, 1.0], behind).unwrap();
        assert_eq!(solution.waves()[0].kind, WaveKind::Shock);
        gap(&solution.waves()[0].right, behind)
    };
    let behind = [300, 1200, 4800].map(|cells| {
        desk.run(&format!("run case.yaml --cells {cells} --json")).is(0, &["\"unsolved_jumps\":0"]);
        desk.result(&format!("run --cells {cells}")).into_iter().find(|row| row[0] > -1.0).unwrap()
    });
    let errors = behind.each_ref().map(|row| off_the_curve(head, &row[1..]));
    let rival = off_the_curve("system: modified-shallow-water\npath: straight", &behind[1][1..]);
    // On 300 cells, the solver lets the conditions be off by a thousandth of what the path misses them by.
    assert!(errors.iter().all(|error| *error < 1e-3 * rival), "{errors:?} {rival}");
    let changes = [0, 1].map(|coarser| gap(&behind[coarser][1..], &behind[coarser + 1][1..]));
    // Even at first order, four times the cells leave a quarter.
    assert!(changes[1] < 0.5 * changes[0], "{behind:?}");
}

/// The straight path has no waves that the solver finds for the first, and the second is a shock into nearly no pressure.
#[test]
fn strong_shocks_of_other_systems_converge() {
    for name in ["shear-shallow-water/dam-break", "kapila/mixture"] {
        let desk = Desk::new();
        let case = desk.run(&format!("show {name}")).out;
        let kept = case.lines().take_while(|line| !line.starts_with("expect"));
        desk.put("case.yaml", Vec::from_iter(kept.chain(["viscosity: identity"])).join("\n"));
        desk.run("run case.yaml --cells 100 --method dr-mood --order 2 --json")
            .is(0, &["\"unsolved_jumps\":0"]);
        assert_eq!(
            desk.judged("--method dr-mood --order 2", [200, 800])["verdict"],
            "converging",
            "{name}"
        );
    }
}

#[test]
fn where_the_oracle_has_no_profile_the_judge_says_that_it_goes_by_our_solver() {
    let desk = Desk::new();
    let head = "system: two-layer-shallow-water\nparameters: {g: 1, r: 0.7}\nviscosity: identity\ndomain: [-1, 1]\ntime: 0.6";
    desk.put(
        "case.yaml",
        format!("{head}\ninitial: {{left: [1.7, 0, 0.3, 0], right: [0.3, 0, 1.7, 0]}}"),
    );
    let found = desk.judged("", [100, 400]);
    assert_eq!(
        (&found["verdict"], &found["reference"]["independent"]),
        (&"converging".into(), &false.into()),
        "{found}"
    );
    assert!(found["reference"]["method"].as_str().unwrap().contains("no viscous profile"));
}

#[test]
fn the_judge_tells_a_viscosity_from_a_path_either_way() {
    let desk = Desk::new();
    let laws = [
        ("viscosity: identity", "viscosity", "follow the identity viscosity"),
        ("path: h-then-q", "path", "follow the h-then-q path"),
    ];
    for (index, (law, ..)) in laws.iter().enumerate() {
        desk.put(&format!("{index}.yaml"), format!("{MODIFIED}{SHOCK}{law}"));
        for cells in [200, 800] {
            desk.run(&format!("run {index}.yaml --cells {cells} -o {index}-{cells}.csv"))
                .is(0, &[]);
        }
    }
    for (index, (_, cause, words)) in laws.iter().enumerate() {
        let files = format!("{index}-200.csv {index}-800.csv");
        desk.run(&format!("check {index}.yaml {files}")).is(0, &[]);
        let answer = desk.run(&format!("check {}.yaml {files} --json", 1 - index));
        assert_eq!(answer.is(1, &[words]).json()["cause"], *cause);
    }
}

/// Central differences with the viscosity `ε = 2 Δx` on both unknowns resolve a profile, so they nearly follow the identity.
#[test]
fn a_very_diffusive_scheme_follows_the_identity_viscosity() {
    let desk = Desk::new();
    let data = "initial: {left: [1, 1], right: [1.8, 0.530039370688997], at: 0}";
    let head = "system: modified-shallow-water\ndomain: [-1, 2]\ntime: 1";
    for cells in [750, 1500, 3000] {
        let (width, steps) = (3.0 / cells as f64, 2 * cells);
        let mut u = Vec::from_iter(
            (0..cells).map(|i| if 3 * i < cells { [1.0, 1.0] } else { [1.8, 0.530039370688997] }),
        );
        let (mut next, ratio) = (u.clone(), 1.0 / (steps as f64 * width));
        for _ in 0..steps {
            for (near, new) in u.windows(3).zip(&mut next[1..]) {
                let ([a, [h, q], c], flux) =
                    ([near[0], near[1], near[2]], |[h, q]: [f64; 2]| q * q / h);
                let pushes = [c[1] - a[1], flux(c) - flux(a) + h * q * (c[0] - a[0])];
                *new = [0, 1].map(|k| {
                    near[1][k] + ratio * (2.0 * (a[k] - 2.0 * near[1][k] + c[k]) - 0.5 * pushes[k])
                });
            }
            std::mem::swap(&mut u, &mut next);
        }
        let rows = u
            .iter()
            .enumerate()
            .map(|(i, [h, q])| format!("{},{h},{q}\n", (i as f64 + 0.5) * width - 1.0));
        desk.put(&format!("{cells}.csv"), format!("x,h,q\n{}", String::from_iter(rows)));
    }
    desk.put("case.yaml", format!("{head}\n{data}"));
    desk.run("check case.yaml 750.csv 1500.csv 3000.csv")
        .is(1, &["wrong-limit", "follow the identity viscosity"]);
    desk.put("case.yaml", format!("{head}\n{data}\nviscosity: identity"));
    let found = desk.run("check case.yaml 750.csv 1500.csv 3000.csv --json").json();
    let [exact, measured] =
        ["exact", "measured"].map(|own| found["shocks"][0][own]["speed"].as_f64().unwrap());
    // The shock's place is read to a cell, and the case's own path is off by a hundred.
    assert_abs_diff_eq!(measured, exact, epsilon = 1e-3);
}

#[test]
fn shock_curves_are_given_for_each_law_with_the_strength_at_which_they_part() {
    let (desk, strength) = (Desk::new(), 0.9289346350708179);
    let line = format!(
        "shocks modified-shallow-water --state 1,1 --viscosity identity --beside '1,0;0,4' --strength {strength}"
    );
    let found = desk.run(&format!("{line} --tolerance 1e-4 --json --plot curves.svg")).json();
    let curves = found["curves"].as_array().unwrap();
    let names = Vec::from_iter(curves.iter().map(|curve| curve["name"].as_str().unwrap()));
    assert_eq!(
        names,
        ["identity viscosity", "viscosity [[1, 0], [0, 4]]", "h-then-q path", "straight path"]
    );
    assert!(names.iter().all(|name| desk.read("curves.svg").contains(name)));
    let last = curves[0]["shocks"].as_array().unwrap().last().unwrap();
    assert_abs_diff_eq!(last["speed"].as_f64().unwrap(), -0.5, epsilon = 1e-10);
    assert!(curves[2]["ends_at"].as_f64().unwrap() < strength && curves[3]["ends_at"].is_null());

    // At the strength where the straight path parts, its discharge is off by the tolerance.
    let parting = curves[3]["agrees_up_to"].as_f64().unwrap();
    let there = desk.run(&format!("shocks modified-shallow-water --state 1,1 --viscosity identity --strength {parting} --json")).json();
    let discharge =
        |curve: usize| there["curves"][curve]["shocks"][19]["right"][1].as_f64().unwrap();
    let gap = (discharge(0) - discharge(2)).abs() / there["sizes"][1].as_f64().unwrap();
    // The strength is placed to 0.05/1024, and the gap grows with its cube.
    assert_abs_diff_eq!(gap, 1e-4, epsilon = 3e-4 * 5e-5 / parting);

    desk.run("shocks euler --family 3").is(0, &["conservation", "every path and viscosity"]);
    desk.run("shocks euler --family 2").is(2, &["linearly degenerate"]);
    desk.run("shocks euler --family 9").is(2, &["families 1 to 3"]);
}
