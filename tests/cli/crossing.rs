//! Systems whose speeds cross: known answers, absent phases, and what the judge says of other solvers.

use crate::Desk;
use serde_json::{Value, json};

fn numbers(list: &Value) -> Vec<f64> {
    serde_json::from_value(list.clone()).unwrap()
}

/// A known answer, and a case of it in which the fastest wave goes most of the way to an end.
struct Known {
    record: Value,
    case: Value,
    time: f64,
}

/// Each as a typed system, and then as a built-in one if there is one.
fn known_answers() -> Vec<Known> {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/oracle/tests/data/crossing.jsonl");
    let (mut all, text) = (Vec::new(), std::fs::read_to_string(file).unwrap());
    for record in text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let speeds = record["speeds"].as_array().unwrap().iter().flat_map(numbers);
        let (time, system) =
            (0.8 / speeds.fold(0.0, |most, own| own.abs().max(most)), &record["system"]);
        let initial = json!({"left": record["left"], "right": record["right"]});
        let typed = json!({"system": system, "domain": [-1, 1], "time": time, "initial": initial});
        let (mut built_in, own) = (typed.clone(), &system["parameters"]);
        (built_in["system"], built_in["parameters"]) = (system["name"].clone(), own.clone());
        let cases = match system["name"].as_str().unwrap() {
            "aw-rascle" | "advected-gamma" | "acoustics" => vec![typed],
            name @ ("allaire" | "kapila") => {
                built_in["system"] = name.replace("allaire", "five-equation").into();
                built_in["parameters"] = json!({"gamma1": own["g1"], "pinf1": own["p1"], "gamma2": own["g2"], "pinf2": own["p2"]});
                vec![typed, built_in]
            }
            "width" => {
                built_in["system"] = "channel".into();
                for side in ["left", "right"] {
                    built_in["initial"][side].as_array_mut().unwrap().push(0.into());
                }
                vec![typed, built_in]
            }
            _ => vec![typed, built_in],
        };
        all.extend(cases.into_iter().map(|case| Known { record: record.clone(), case, time }));
    }
    all
}

impl Known {
    /// The speeds and the states that it lists.
    fn samples(&self) -> Vec<(f64, Vec<f64>)> {
        let sample = |own: &Value| (own["speed"].as_f64().unwrap(), numbers(&own["state"]));
        self.record["samples"].as_array().unwrap().iter().map(sample).collect()
    }

    /// The largest difference from one of its states, over each unknown's size. One that is zero throughout,
    /// as a momentum at rest is, takes the size of the first.
    fn error(&self, found: &[f64], state: &[f64]) -> f64 {
        let samples = self.samples();
        let size = |i: usize| samples.iter().fold(0.0, |most, (_, own)| own[i].abs().max(most));
        let error = |i: usize| {
            (found[i] - state[i]).abs() / if size(i) > 1e-12 { size(i) } else { size(0) }
        };
        (0..state.len()).map(error).fold(0.0, f64::max)
    }
}

#[test]
fn exact_gives_the_known_answers_typed_and_built_in() {
    let desk = Desk::new();
    for known in known_answers() {
        let (id, samples) = (&known.record["id"], known.samples());
        let places = Vec::from_iter(
            samples.iter().map(|(speed, _)| (speed * known.time).clamp(-1.0, 1.0).to_string()),
        );
        desk.put("case.yaml", known.case.to_string());
        desk.run(&format!("exact case.yaml --x={} -o u.csv", places.join(",")))
            .is(0, &["the exact solution"]);
        // A last digit may be off by five. One problem is 1e-4 from sonic, which magnifies the rounding of its data.
        let magnified = if id == "bn-andrianov-test5" { 1e2 } else { 1.0 };
        let tolerance = 5.0 * magnified * 0.1_f64.powf(known.record["digits"].as_f64().unwrap());
        for (row, (_, state)) in desk.rows("u.csv").iter().zip(&samples) {
            let error = known.error(&row[1..], state);
            assert!(error < tolerance, "{id} as {} is off by {error:e}", known.case["system"]);
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_solver_reaches_the_wide_constant_states_to_half_a_percent() {
    let desk = Desk::new();
    // A built-in system is a typed one, so one of the two is enough.
    let mut all = known_answers();
    all.reverse();
    all.dedup_by_key(|known| known.record["id"].clone());
    for known in all {
        desk.put("case.yaml", known.case.to_string());
        let report = desk.run("run case.yaml --cells 400 -o u.csv --json").json();
        assert_eq!(report["warnings"], json!([]), "{}", known.record["id"]);
        let (rows, speeds) = (desk.rows("u.csv"), known.record["speeds"].as_array().unwrap());
        let cell = |speed: f64| (200.0 * (1.0 + speed * known.time)).clamp(0.0, 399.0) as usize;
        let is_wide = |&(speed, _): &(f64, Vec<f64>)| {
            let is_near = |wave: Vec<f64>| {
                (cell(wave[0]).saturating_sub(8)..=cell(wave[1]) + 8).contains(&cell(speed))
            };
            !speeds.iter().map(numbers).any(is_near)
        };
        let wide = known.samples().into_iter().filter(is_wide);
        let errors = wide.map(|(speed, state)| known.error(&rows[cell(speed)][1..], &state));
        let worst = errors.reduce(f64::max).unwrap();
        assert!(worst < 5e-3, "{} is off by {worst:e}", known.record["id"]);
    }
}

/// After some 400 steps the interface is nearly steady, and round-off in the scarce phase is all that is left.
#[test]
#[ignore = "slow"]
fn an_interface_beside_an_absent_phase_stays_solved_once_it_is_steady() {
    let is_wanted = |known: &Known| known.record["id"] == "bn-coquel-herard-saleh-4";
    let (known, desk) = (known_answers().into_iter().find(is_wanted).unwrap(), Desk::new());
    desk.put("case.yaml", known.case.to_string());
    let report = desk.run("run case.yaml --cells 800 -o u.csv --json").json();
    assert_eq!(report["warnings"], json!([]));
    // The interface moves at 0.1. Left of it the solid stays a trace, which is 1e-8 of a density near 10.
    let left = desk.rows("u.csv").into_iter().filter(|row| row[0] < 0.1 * known.time - 0.005);
    assert!(left.map(|row| row[2]).fold(0.0, f64::max) < 1e-6);
}

const SOUND: &str = "system:\n  variables: [p, u, rho, K]\n  positive: [rho, K]\n  \
    product: [[0, K, 0, 0], [1/rho, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]\n\
    domain: [-1, 1]\ntime: 2e-3\nboundary: wall\ninitial: {left: [2e5, 0, 1000, 2.2e9], right: [1e5, 0, 1.2, 1.4e5]}\n";

#[test]
fn an_unknown_that_never_changes_keeps_every_bit() {
    let desk = Desk::new();
    desk.put("case.yaml", SOUND);
    for flags in ["", "--method mood --order 3", "--method dr --order 1"] {
        desk.run(&format!("run case.yaml --cells 50 {flags} -o u.csv")).is(0, &[]);
        for row in desk.rows("u.csv") {
            assert_eq!(row[3..], if row[0] < 0.0 { [1000.0, 2.2e9] } else { [1.2, 1.4e5] });
        }
    }
}

#[test]
fn an_absent_phase_is_given_a_trace_and_a_warning() {
    let desk = Desk::new();
    let [gas, solid] = ["0,0,0,0,1,0.5,2.625", "1,2,1,2.75,0,0,0"];
    let answer =
        desk.run(&format!("exact --system baer-nunziato --left {gas} --right {solid} --json"));
    answer.is(0, &["warning", "al = ms = Es = 0", "mg = Eg = 0", "1e-8"]);
    // Both have the pressure 1 and the velocity 0.5, so the interface drifts. The trace of gas has 8 digits.
    let is_strong = |wave: &&Value| {
        (wave["left"][1].as_f64().unwrap() - wave["right"][1].as_f64().unwrap()).abs() > 1e-6
    };
    let waves = answer.json()["waves"].clone();
    let strong = Vec::from_iter(waves.as_array().unwrap().iter().filter(is_strong));
    assert!(
        strong.len() == 1 && (strong[0]["speeds"][0].as_f64().unwrap() - 0.5).abs() < 1e-7,
        "{waves}"
    );
    // The front of thin water would depend on the trace.
    desk.run("exact --system two-layer-shallow-water-with-bed --left 0,0,1,0,0 --right 1,0,1,0,0")
        .is(2, &["h1 must be positive"]);
}

/// Writes the averages of a jump between two states at `x`, on 800 and 1600 cells.
fn put_jump(desk: &Desk, header: &str, [left, right]: [&[f64]; 2], x: f64) {
    for cells in [800, 1600] {
        let width = 2.0 / f64::from(cells);
        let row = |cell: i32| {
            let start = f64::from(cell) * width - 1.0;
            let share = ((x - start) / width).clamp(0.0, 1.0);
            let values =
                left.iter().zip(right).map(|(a, b)| format!(",{}", share * a + (1.0 - share) * b));
            format!("{}{}\n", start + 0.5 * width, String::from_iter(values))
        };
        desk.put(
            &format!("{cells}.csv"),
            format!("{header}\n{}", String::from_iter((0..cells).map(row))),
        );
    }
}

#[test]
fn the_judge_names_the_straight_path_at_a_solid_contact() {
    // Newton's method makes the data one jump of the straight path, at the solid's velocity of 0.3. A scheme
    // on that path keeps such a jump as it is.
    let state = |al: f64, ug: f64| {
        let (ms, mg) = (2.0 * al, 1.0 - al);
        [al, ms, 0.3 * ms, 5.0 * al + 0.045 * ms, mg, mg * ug, mg * (2.5 + 0.5 * ug * ug)]
    };
    let (model, left) =
        (drmood::model_from_yaml("system: baer-nunziato").unwrap(), state(0.8, 0.8));
    let mut right = state(0.3, 0.45);
    let unknown = [3, 4, 5, 6];
    for _ in 0..20 {
        let defect = |u: &[f64]| {
            let all = model.jump_residual(&left, u, 0.3).unwrap();
            nalgebra::Vector4::from([2, 4, 5, 6].map(|row| all[row]))
        };
        let slope = |i: usize| {
            let moved: [f64; 7] =
                std::array::from_fn(|j| right[j] + if i == j { 1e-7 } else { 0.0 });
            (defect(&moved) - defect(&right)) / 1e-7
        };
        let step = nalgebra::Matrix4::from_columns(&unknown.map(slope))
            .lu()
            .solve(&defect(&right))
            .unwrap();
        unknown.into_iter().zip(&step).for_each(|(i, step)| right[i] -= step);
    }
    let desk = Desk::new();
    let case = format!(
        "system: baer-nunziato\ndomain: [-1, 1]\ntime: 0.35\ninitial: {{left: {left:?}, right: {right:?}}}\n"
    );
    put_jump(desk.put("case.yaml", case), "x,al,ms,qs,Es,mg,qg,Eg", [&left, &right], 0.3 * 0.35);
    let report = desk.run("check case.yaml 800.csv 1600.csv --json").json();
    let reason = report["reason"].as_str().unwrap();
    assert!(
        report["verdict"] == "wrong-limit" && reason.contains("contact on the straight path"),
        "{reason}"
    );
    assert_eq!(report["cause"], "path");
    let verdict = &desk.judged("", [200, 800])["verdict"];
    assert!(verdict == "converging" || verdict == "exact", "{verdict}");
}

#[test]
fn the_judge_passes_each_of_several_solutions_and_says_which() {
    let known =
        known_answers().into_iter().find(|known| known.record["id"] == "width-nonunique").unwrap();
    let case = drmood::Case::from_yaml(&known.case.to_string()).unwrap();
    let all = case
        .model()
        .solve_all(&numbers(&known.record["left"]), &numbers(&known.record["right"]))
        .unwrap();
    assert_eq!(all.len(), 3);
    let (mesh, solution) = (case.mesh(200).unwrap(), &all[1]);
    let average = |cell| {
        solution.average(mesh.edge(cell) / known.time, mesh.edge(cell + 1) / known.time).to_vec()
    };
    let report =
        case.check(&[drmood::Profile::from_states(&case, (0..200).map(average)).unwrap()]).unwrap();
    assert!(
        report.passed() && report.reason().contains("of 3 solutions the nearest is number 2"),
        "{report}"
    );
}

#[test]
fn a_shock_inside_another_familys_fan_is_in_the_reference() {
    let desk = Desk::new();
    let case = "system: {variables: [a, b], flux: [a^2/2, b^2/2]}\ndomain: [-1, 1]\ntime: 0.5\n\
                initial: {left: [-1, 1], right: [1, 0]}\n";
    desk.put("case.yaml", case).run("exact case.yaml --cells 40 -o u.csv").is(0, &[]);
    for row in desk.rows("u.csv") {
        let (a, b) = ((2.0 * row[0]).clamp(-1.0, 1.0), f64::from(row[0] < 0.25));
        assert!((row[1] - a).abs() < 1e-10 && (row[2] - b).abs() < 1e-10, "{row:?}");
    }
    assert_eq!(desk.judged("--method mood", [200, 800])["verdict"], "converging");
}

#[test]
fn a_refusal_leaves_a_computed_reference_and_names_a_place_in_the_domain() {
    // Traffic leaves an empty road at the seam of a ring, and at each of the seam's images. The oracle
    // looks for an empty road only where all unknowns vanish, and here `y` is 0.01.
    let case = "system: {variables: [rho, y], let: {v: (y - 0.01)/rho - rho^2}, flux: [rho*v, (y - 0.01)*v], positive: [rho]}\n\
                domain: [0, 2]\ntime: 0.3\nboundary: periodic\ninitial: {left: {rho: 0.1, v: 0.9}, right: {rho: 0.4, v: 0.1}}\n";
    let desk = Desk::new();
    let report = desk.put("case.yaml", case).judged("", [100, 400]);
    let source = report["reference"]["method"].as_str().unwrap();
    assert!(report["verdict"] == "converging" && report["reference"]["exact"] == false, "{report}");
    assert!(source.contains("may still exist") && source.contains("x = 0:"), "{source}");
}

#[test]
fn a_code_that_follows_the_rotation_in_brio_and_wus_tube_passes() {
    let case = drmood::Case::builtin("mhd/brio-wu").unwrap();
    let data =
        [[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.78125], [0.125, 0.0, 0.0, 0.0, -1.0, 0.0, 0.88125]];
    let turns =
        |own: &drmood::oracle::Solution| own.waves()[1].kind == drmood::oracle::WaveKind::Contact;
    let solution = case.model().solve_where(&data[0], &data[1], turns).unwrap().unwrap();
    let results = [400, 1600].map(|cells| {
        let mesh = case.mesh(cells).unwrap();
        // Three cells' averages stand for a scheme's smearing.
        let speed =
            |cell: usize, offset: f64| (mesh.centre(cell) + offset * mesh.spacing() - 0.5) / 0.1;
        let average = |cell| solution.average(speed(cell, -1.5), speed(cell, 1.5)).to_vec();
        drmood::Profile::from_states(&case, (0..cells).map(average)).unwrap()
    });
    let report = case.check(&results).unwrap();
    assert!(report.passed() && report.reason().contains("the nearest is number 2"), "{report}");
}

#[test]
fn a_run_through_an_empty_road_converges_to_the_exact_solution() {
    let known =
        known_answers().into_iter().find(|known| known.record["id"] == "arz-vacuum").unwrap();
    let report = Desk::new().put("case.yaml", known.case.to_string()).judged("", [400, 3200]);
    assert!(report["verdict"] == "converging" && report["reference"]["exact"] == true, "{report}");
}
