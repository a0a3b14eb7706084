//! Steps, steady flows and lakes, as a user meets them.

use crate::Desk;
use approx::assert_abs_diff_eq;

const BUMP: &str =
    "system: shallow-water-with-bed\ndomain: [0, 25]\ntime: 200\nreference: steady\n";
const BED: &str = "z: \"max(0, 0.2 - 0.05*(x - 10)^2)\"";

fn over_the_bump(level: f64, ends: &str) -> String {
    format!("{BUMP}initial: {{eta: {level}, q: 0, {BED}}}\nboundary: {ends}\n")
}

/// The point values of a case's reference on so many cells.
fn points(desk: &Desk, case: &str, cells: usize) -> Vec<Vec<f64>> {
    desk.run(&format!("exact {case} --points --cells {cells} -o points.csv")).is(0, &[]);
    desk.rows("points.csv")
}

#[test]
fn the_references_are_those_of_swashes() {
    let desk = Desk::new();
    // Each with the share of its largest values to which SWASHES is right.
    let names = [
        "inclined-plane",
        "subcritical",
        "transcritical",
        "hydraulic-jump",
        "lake",
        "island",
        "ritter",
        "thacker",
        "grass",
    ];
    // Beside the step it has depths of five digits, and works out the discharges from those.
    let rough = [("stoker", 1e-5), ("step", 5e-5), ("meyer-peter", 2e-6)];
    for (name, share) in names.map(|name| (name, 1e-6)).into_iter().chain(rough) {
        let case = if name == "stoker" {
            "builtin:waves/dam-break".into()
        } else {
            format!("builtin:swashes/{name}")
        };
        let text = std::fs::read_to_string(format!(
            "{}/tests/data/swashes/{name}.txt",
            env!("CARGO_MANIFEST_DIR")
        ))
        .unwrap();
        let theirs: Vec<Vec<f64>> = text
            .lines()
            .skip(2)
            .map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
            .collect();
        let size =
            theirs.iter().flat_map(|row| &row[1..]).fold(0.0, |most, value| value.abs().max(most));
        for (ours, theirs) in points(&desk, &case, 200).iter().zip(&theirs) {
            // In the cell that holds the jump, SWASHES repeats its neighbour's depth.
            let is_faulty = name == "hydraulic-jump" && ours[0] == 11.6875;
            let gap = (1..ours.len()).map(|i| (ours[i] - theirs[i]).abs()).fold(0.0, f64::max);
            assert_eq!(gap > share * size, is_faulty, "{name}: {ours:?} against {theirs:?}");
        }
    }
    desk.run("exact builtin:swashes/hydraulic-jump -o u.csv")
        .is(0, &["transcritical, with a jump at x = 11.6656183843"]);
}

#[test]
fn a_steady_flow_is_the_same_from_any_values_that_fix_it_and_in_a_mirror() {
    let desk = Desk::new();
    desk.put("a.yaml", over_the_bump(0.33, "{left: {q: 0.18}, right: {h: 0.33}}"));
    let flow = points(&desk, "a.yaml", 100);
    desk.put(
        "b.yaml",
        over_the_bump(0.33, &format!("{{left: {{h: {}}}, right: {{eta: 0.33}}}}", flow[0][1])),
    );
    desk.put(
        "c.yaml",
        over_the_bump(0.33, "{right: {q: -0.18}, left: {h: 0.33}}").replace("x - 10", "x - 15"),
    );
    let (by_depths, mirrored) = (points(&desk, "b.yaml", 100), points(&desk, "c.yaml", 100));
    for (cell, row) in flow.iter().enumerate() {
        assert_abs_diff_eq!(row[1..], by_depths[cell][1..], epsilon = 1e-12);
        assert_abs_diff_eq!(
            row[1..3],
            [mirrored[99 - cell][1], -mirrored[99 - cell][2]][..],
            epsilon = 1e-12
        );
    }
    desk.put("d.yaml", over_the_bump(2.0, "{left: {h: 2}, right: {q: 4.42}}"));
    assert_abs_diff_eq!(points(&desk, "d.yaml", 100)[99][1..3], [2.0, 4.42][..], epsilon = 1e-12);
}

#[test]
fn a_steady_flow_crosses_a_step_by_the_law_of_its_case() {
    let desk = Desk::new();
    // The depths and discharges beside the step of a dam break.
    let laws = [
        ("energy", 4.6782168176546595, [3.092284592224552, 1.8999144480452024]),
        ("hydrostatic", 4.59616963561112, [3.1126836686005297, 1.8885359834472273]),
        ("straight", 4.704819223214315, [3.0856105717135716, 1.9035865133260808]),
    ];
    for (law, q, [foot, top]) in laws {
        for data in
            ["{left: [3, 0, 0], right: [2, 0, 1]}", "{eta: 3, q: 0, z: 0.5 + 0.5*sign(x - 12.5)}"]
        {
            desk.put("case.yaml", format!("{BUMP}path: {law}\ninitial: {data}\nboundary: {{left: {{q: {q}}}, right: {{h: {top}}}}}\n"));
            assert_abs_diff_eq!(points(&desk, "case.yaml", 4)[0][1], foot, epsilon = 1e-12);
        }
    }
}

#[test]
#[ignore = "slow"]
fn two_crests_give_two_jumps_and_the_solver_finds_them() {
    let case = "system: shallow-water-with-bed\ndomain: [0, 12]\ntime: 150\nreference: steady\n\
                initial: {eta: 0.27, q: 0, z: \"max(0, 0.4 - 0.2*(x - 3)^2) + max(0, 0.15 - 0.1*(x - 8)^2)\"}\n\
                boundary: {left: {q: 0.18}, right: {h: 0.27}}\ncells: [60, 120, 240]\nexpect: {converges: true}\n";
    let desk = Desk::new();
    let said = desk.put("case.yaml", case).run("exact case.yaml -o u.csv");
    assert_eq!(said.out.matches("with a jump").count(), 2, "{}", said.out);
    desk.run("verify case.yaml").is(0, &["converging"]);
}

#[test]
fn ends_that_fix_no_steady_flow_are_refused() {
    let desk = Desk::new();
    let refusals = [
        ("{left: {q: 1}, right: {q: 2}}", "different discharges"),
        ("{left: {q: 1}, right: wall}", "different discharges"),
        ("{left: {q: 0.1}, right: open}", "must hold a depth"),
        ("{left: {q: 1 + t}, right: {h: 2}}", "constant in time"),
        ("{left: {q: 1, h: 3}, right: {h: 2}}", "which holds 3"),
        ("{left: {q: 1, h: 0.3}, right: {h: 2}}", "backs up"),
    ];
    for (ends, reason) in refusals {
        desk.put("case.yaml", over_the_bump(2.0, ends))
            .run("exact case.yaml -o u.csv")
            .is(2, &["case.yaml", reason]);
    }
    let gas = "system: euler\ndomain: [0, 1]\ntime: 1\nreference: steady\ninitial: {rho: 1, u: 0, p: 1}\n";
    desk.put("case.yaml", gas).run("exact case.yaml -o u.csv").is(2, &["one layer"]);
}

#[test]
fn a_held_level_fills_its_own_side_of_an_island() {
    let desk = Desk::new();
    desk.put("case.yaml", over_the_bump(0.1, "{left: wall, right: {h: 0.15}}"));
    for row in points(&desk, "case.yaml", 200) {
        assert_abs_diff_eq!(
            row[1],
            ((if row[0] < 10.0 { 0.1 } else { 0.15 }) - row[3]).max(0.0),
            epsilon = 1e-15
        );
    }
}

#[test]
fn the_judge_says_whether_a_lake_is_kept() {
    let desk = Desk::new();
    desk.put("case.yaml", over_the_bump(0.1, "wall").replace("reference: steady\n", ""));
    // Each solver writes point values with a false current that is this many times Δx², and these columns.
    let judged = |current: f64, header: &str| {
        for cells in [100, 200, 400] {
            let row = |row: &Vec<f64>| {
                let (x, h, q) =
                    (row[0], row[1], current * row[1] * row[3] * (25.0 / cells as f64).powi(2));
                let value = |name| {
                    [("x", x), ("h", h), ("q", q), ("b", row[3]), ("eta", h + row[3])]
                        .iter()
                        .find(|own| own.0 == name)
                        .unwrap()
                        .1
                };
                header.split(',').map(|name| value(name).to_string()).collect::<Vec<_>>().join(",")
                    + "\n"
            };
            desk.put(
                &format!("{cells}.csv"),
                format!("{header}\n")
                    + &points(&desk, "case.yaml", cells).iter().map(row).collect::<String>(),
            );
        }
        let report = desk.run("check case.yaml 100.csv 200.csv 400.csv --json").json();
        (report["verdict"].as_str().unwrap().to_owned(), report["well_balanced"].as_bool())
    };
    for header in ["x,h,q,b", "x,h,q", "x,eta,q", "x,b,eta"] {
        assert_eq!(judged(0.0, header), ("exact".into(), Some(true)), "{header}");
    }
    assert_eq!(judged(1.0, "x,h,q"), ("converging".into(), Some(false)));
}

#[test]
fn a_flow_that_has_had_no_time_to_settle_is_not_blamed() {
    let desk = Desk::new();
    desk.put(
        "case.yaml",
        over_the_bump(2.0, "{left: {q: 4.42}, right: {h: 2}}").replace("time: 200", "time: 15"),
    );
    for cells in [100, 200, 400] {
        desk.run(&format!("run case.yaml --cells {cells} -o {cells}.csv")).is(0, &[]);
    }
    desk.run("check case.yaml 100.csv 200.csv 400.csv")
        .is(1, &["inconclusive: the flow is not steady by t = 15"]);
}

#[test]
#[ignore = "slow"]
fn a_steady_flow_under_another_gravity_is_a_wrong_limit() {
    let desk = Desk::new();
    let case = over_the_bump(0.66, "{left: {q: 1.53}, right: {h: 0.66}}");
    desk.put("case.yaml", &case).put("theirs.yaml", case + "parameters: {g: 10}\n");
    for cells in [100, 200, 400] {
        desk.run(&format!("run theirs.yaml --cells {cells} -o {cells}.csv")).is(0, &[]);
    }
    desk.run("check case.yaml 100.csv 200.csv 400.csv")
        .is(1, &["wrong-limit: these results fit g = 10"]);
}

#[test]
fn pyclaw_keeps_a_lake_converges_over_a_bump_and_follows_the_straight_law() {
    let (desk, examples) = (Desk::new(), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/pyclaw"));
    let case = |name: &str| std::fs::read_to_string(format!("{examples}/{name}.yaml")).unwrap();
    desk.put("case.yaml", case("lake"))
        .run("check case.yaml DATA/pyclaw/lake-100")
        .is(0, &["is well balanced for this lake", "exact"]);
    desk.put("case.yaml", case("bump"))
        .run("check case.yaml DATA/pyclaw/bump-50 DATA/pyclaw/bump-100 DATA/pyclaw/bump-200")
        .is(0, &["converging"]);
    let check = "check case.yaml DATA/pyclaw/step-200 DATA/pyclaw/step-800";
    desk.put("case.yaml", case("step")).run(check).is(0, &["converging"]);
    desk.put("case.yaml", case("step").replace("path: straight", ""))
        .run(check)
        .is(1, &["wrong-limit: these results follow the straight path"]);
}

#[test]
fn the_judge_names_each_other_law() {
    let (desk, laws) = (Desk::new(), ["energy", "hydrostatic", "straight"]);
    let case = |law: &str| {
        format!(
            "system: shallow-water-with-bed\npath: {law}\ndomain: [0, 20]\ntime: 1\ninitial: {{left: [4, 0, 0], right: [1, 0, 1]}}\n"
        )
    };
    for followed in laws {
        for cells in [200, 800, 3200] {
            desk.put("case.yaml", case(followed))
                .run(&format!("run case.yaml --cells {cells} -o {cells}.csv"))
                .is(0, &[]);
        }
        for asked in laws.into_iter().filter(|&asked| asked != followed) {
            let said =
                desk.put("case.yaml", case(asked)).run("check case.yaml 200.csv 800.csv 3200.csv");
            said.is(1, &[&format!("wrong-limit: these results follow the {followed} path")]);
        }
    }
}

#[test]
fn each_of_three_solutions_is_accepted_and_named() {
    let desk = Desk::new();
    let listed = desk.run("exact builtin:bed/three-solutions --all --json").json();
    let solutions = listed["solutions"].as_array().unwrap();
    assert_eq!(solutions.len(), 3);
    for (number, solution) in (1..).zip(solutions) {
        // All their waves are jumps.
        let waves = solution["waves"].as_array().unwrap();
        let row = |cell: usize| {
            let x = -1.0 + (cell as f64 + 0.5) / 200.0;
            let next = waves.iter().find(|wave| x < 0.4 * wave["speeds"][0].as_f64().unwrap());
            let state = next.map_or(&waves[waves.len() - 1]["right"], |wave| &wave["left"]);
            format!("{x},{},{}\n", state[0], state[1])
        };
        let report = desk
            .put("u.csv", (0..400).map(row).collect::<String>())
            .run("check builtin:bed/three-solutions u.csv --json")
            .json();
        assert_eq!(
            (&report["verdict"], &report["solution"]),
            (&"exact".into(), &serde_json::json!({"number": number, "of": 3}))
        );
    }
}

#[test]
fn an_error_that_a_step_or_dry_land_clips_is_no_wrong_limit() {
    // The solver converges on each, but chokes the step or leaves it dry on all of these meshes.
    let problems = [
        "path: straight\ntime: 0.276\norder: 3\ninitial: {left: [0.297, -0.102, 0.154], right: [1.135, 2.078, 0.223]}",
        "time: 0.228\norder: 1\ninitial: {left: [1.567, -3.526, 0.264], right: [0, 0, -0.223]}",
    ];
    let desk = Desk::new();
    for problem in problems {
        let case = format!(
            "system: shallow-water-with-bed\nparameters: {{g: 1}}\ndomain: [-1, 1]\n{problem}\nexpect: {{converges: true}}\n"
        );
        let answer = desk.put("case.yaml", case).run("verify case.yaml --json").json();
        let verdict = &answer["trials"][0]["study"]["verdict"];
        assert!(verdict == "inconclusive" || verdict == "converging", "{answer}");
    }
}

#[test]
fn a_file_whose_last_cell_is_dry_comes_back_as_it_is() {
    let desk = Desk::new();
    let rows = (0..10).map(|i| {
        let bed = 0.11 * f64::from(i);
        format!("{},{},0,{bed}\n", f64::from(i) + 0.5, (0.95 - bed).max(0.0))
    });
    desk.put("lake.csv", format!("x,h,q,z\n{}", String::from_iter(rows)));
    desk.put("case.yaml", "system: shallow-water-with-bed\ndomain: [0, 10]\ntime: 1\ninitial: {file: lake.csv}\nboundary: wall");
    for (after, before) in desk.result("run --cells 10").iter().zip(desk.rows("lake.csv")) {
        approx::assert_abs_diff_eq!(after[..], before[..], epsilon = 1e-13);
    }
}
