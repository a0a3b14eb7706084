//! Wrong results that look right, and right ones that look wrong.

use crate::{Answer, Desk};

fn check(case: &str, stem: &str, meshes: &[usize], ending: &str, flags: &str) -> Answer {
    let files: String =
        meshes.iter().map(|cells| format!(" DATA/faults/{stem}-{cells}{ending}")).collect();
    let case =
        if case.starts_with("builtin:") { case.into() } else { format!("DATA/faults/{case}.yaml") };
    Desk::new().run(&format!("check {case}{files} {flags}"))
}

fn right(name: &str, ending: &str, flags: &str) -> Answer {
    check("dam", &format!("right/{name}"), &[100, 200], ending, flags)
}

#[test]
fn each_wrong_result_is_accused_of_its_own_fault() {
    let faults = [
        (
            "dam",
            "velocity-form",
            "jump-conditions",
            "the 2-shock travels at 4.12, not 4.183, and momentum is not conserved",
        ),
        ("dam", "leak", "conservation", "0.1 % of the mass is lost"),
        ("sonic-dam", "no-entropy-fix", "entropy", "an expansion shock stands at x = 0,"),
        (
            "builtin:paper/modified-3",
            "path-conservative",
            "jump-conditions",
            "1.7, not 1.938, and the 2-shock travels at 5.86, not 6.21",
        ),
    ];
    for (case, name, cause, sentence) in faults {
        let json = check(case, &format!("wrong/{name}"), &[100, 200, 400], ".txt", "--json")
            .is(1, &[sentence])
            .json();
        assert!(
            json["verdict"] == "wrong-limit"
                && json["cause"] == cause
                && json["sensitivity"].is_null(),
            "{json}"
        );
    }
}

#[test]
fn mood_fails_the_case_that_new_writes() {
    let desk = Desk::new();
    desk.run("new a.yaml");
    for cells in [100, 200, 400, 800] {
        desk.run(&format!("run a.yaml --method mood --cells {cells} -o {cells}")).is(0, &[]);
    }
    desk.run("check a.yaml 100 200 400 800")
        .is(1, &["wrong-limit", "travels at 0.197, not 0.219", "`expect` is left out"]);
}

#[test]
fn right_results_pass_and_say_what_that_proves() {
    for (name, ending) in
        [("overshoot", ".txt"), ("tecplot", ".dat"), ("depth-only", ".csv"), ("geoclaw", "")]
    {
        right(name, ending, "")
            .is(0, &["converging", "columns read as", "would have shown an error in a state of"]);
    }
    let json = right("depth-only", ".csv", "--json --plot p.svg").json();
    assert!(
        json["runs"][1]["l1"]["q"].is_null()
            && json["sensitivity"]["state"]["h"].as_f64().unwrap() < 0.01
    );
    assert!(
        json["columns"]
            .as_object()
            .unwrap()
            .values()
            .all(|roles| *roles == serde_json::json!(["x", "h"]))
    );
    right("geoclaw", "", "--columns x,h").is(0, &["on h alone"]);
    right("geoclaw", "", "--columns _,q,eta").is(0, &["skipped, q (discharge), eta (surface)"]);
}

#[test]
fn a_misread_is_named_with_the_flags_that_mend_it() {
    right("velocity", ".txt", "")
        .is(1, &["inconclusive", "column 3 fits the velocity", "--columns x,h,u"]);
    right("velocity", ".txt", "--columns x,h,u").is(0, &["u (velocity)"]);
    right("surface", ".txt", "")
        .is(2, &["line 32", "cannot be negative", "surface", "--columns x,eta,q --bed -1.5"]);
    right("surface", ".txt", "--columns x,eta,q --bed -1.5").is(0, &[]);
    right("late", ".csv", "").is(2, &["0.17", "0.16", "--time 0.17"]);
    right("late", ".csv", "--time 0.17").is(0, &["t = 0.17"]);
}

#[test]
#[ignore = "slow"]
fn swapped_columns_swapped_layers_and_edges_are_found() {
    type Change = fn(&[f64], f64) -> Vec<f64>;
    let misreads: [(&str, Change, &str); 5] = [
        ("modified-2", |u, _| vec![u[0], u[2], u[1]], "--columns x,q,h"),
        ("two-layer-3", |u, _| vec![u[0], u[3], u[4], u[1], u[2]], "--columns x,h2,q2,h1,q1"),
        ("two-layer-3", |u, _| vec![u[0], u[1], u[3], u[2], u[4]], "--columns x,h1,h2,q1,q2"),
        (
            "two-layer-3",
            |u, _| vec![u[0], u[1] + u[3] - 2.0, u[2] / u[1], u[3] - 2.0, u[4] / u[3]],
            "--columns x,eta,u1,interface,u2 --bed -2",
        ),
        ("modified-1", |u, width| vec![u[0] - 0.5 * width, u[1], u[2]], "--x left-edges"),
    ];
    for (case, change, flags) in misreads {
        let desk = Desk::new();
        for cells in [250, 1000] {
            desk.run(&format!("exact builtin:paper/{case} --cells {cells} -o exact.csv"))
                .is(0, &[]);
            let rows = desk.rows("exact.csv");
            let line = |row: &Vec<f64>| {
                change(row, rows[1][0] - rows[0][0])
                    .iter()
                    .map(|value| format!("{value} "))
                    .collect::<String>()
                    + "\n"
            };
            desk.put(&cells.to_string(), rows.iter().map(line).collect::<String>());
        }
        // Half a cell is no fault, so edges that are taken for centres may pass as they are.
        let answer = desk.run(&format!("check builtin:paper/{case} 250 1000"));
        let all = format!("{}{}", answer.out, answer.err);
        assert!(
            all.contains(flags) || (flags.contains("edges") && answer.status == 0),
            "{flags}: {all}"
        );
        desk.run(&format!("check builtin:paper/{case} 250 1000 {flags}")).is(0, &["exact:"]);
    }
}

#[test]
fn min_order_sets_the_status() {
    right("tecplot", ".dat", "--min-order 0.7").is(0, &["ok min-order"]);
    let json = right("tecplot", ".dat", "--min-order 0.9 --json").is(1, &[]).json();
    assert!(json["verdict"] == "converging" && json["findings"][0]["holds"] == false);
}

#[test]
fn exact_lists_the_waves_of_walls_and_seams() {
    let desk = Desk::new();
    let json = desk.run("exact DATA/faults/walls.yaml --json").is(0, &[]).json();
    let [fan, shock] = &json["waves"].as_array().unwrap()[..] else { panic!("{json}") };
    assert!(
        fan["kind"] == "rarefaction"
            && fan["at"] == -1.0
            && shock["kind"] == "shock"
            && shock["at"] == 1.0
    );
    // At the left wall 2√(gh) falls by the velocity, 1.
    assert!(
        (fan["left"][0].as_f64().unwrap() - (1.0 - 0.5 / 9.81f64.sqrt()).powi(2)).abs() < 1e-14
    );
    assert!((shock["right"][0].as_f64().unwrap() - 1.3417812).abs() < 1e-7);
    desk.put("a.yaml", "system: shallow-water\ndomain: [-1, 1]\ntime: 0.1\nboundary: periodic\ninitial: {left: [2, 0], right: [1, 0]}");
    desk.run("exact a.yaml")
        .is(0, &["periodic ends at x = -1, with", "\n1-shock        -4.183", "the jump at x = 0"]);
}

#[test]
fn a_solver_of_another_path_is_said_to_follow_it() {
    for test in [1, 2, 3, 4] {
        let desk = Desk::new();
        desk.put(
            "straight.yaml",
            desk.run(&format!("show paper/modified-{test}")).out + "path: straight\n",
        );
        for cells in [200, 400, 800] {
            desk.run(&format!("run straight.yaml --cells {cells} -o {cells}")).is(0, &[]);
        }
        desk.run(&format!("check builtin:paper/modified-{test} 200 400 800"))
            .is(1, &["wrong-limit: these results follow the straight path"]);
    }
}
