//! Systems that are typed in a case or a file, and states and results in other variables.

use crate::Desk;
use serde_json::json;

const EXNER: &str = "\
name: bed
variables: [h, q, z]
parameters: {g: 9.81, k: 0.01}
let: {u: q/h}
flux: [q, q*u + g*h^2/2, k*u^3]
product:
  - [0, 0, 0]
  - [0, 0, g*h]
  - [0, 0, 0]
positive: [h]
";
const REST: &str = "domain: [-1, 1]\ntime: 0.1\ninitial: {left: [1.5, 2, 1], right: {h: 1, u: 1, z: 1}}\n\
                    cells: [100, 400]\nexpect: {converges: true}\n";
const SOD: &str = "system: euler\ndomain: [0, 1]\ntime: 0.2\n\
                   initial: {left: {rho: 1, u: 0, p: 1}, right: {rho: 0.125, u: 0, p: 0.1}}\n";

fn inline(system: &str) -> String {
    format!("system:\n  {}\n{REST}", system.trim_end().replace('\n', "\n  "))
}

#[test]
fn a_map_a_file_and_a_built_in_name_give_the_same_waves() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("cases")).unwrap();
    desk.put("cases/bed.yaml", EXNER).put("cases/wrapped.yml", inline(EXNER).replace(REST, ""));
    let waves = |case: String| {
        desk.put("cases/a.yaml", case).run("exact cases/a.yaml --json").is(0, &[]).json()["waves"]
            .clone()
    };
    let expected = waves(format!("system: exner\n{REST}"));
    assert_eq!(waves(inline(&EXNER.replace("0.01", "0.5")) + "parameters: {k: 0.01}"), expected);
    assert_eq!(waves(format!("system: wrapped.yml\n{REST}")), expected);
    assert_eq!(waves(format!("system: bed.yaml\n{REST}")), expected);
    let flags = "exact --system cases/bed.yaml --left 1.5,2,1 --right h=1,u=1,z=1 --parameter k=0.01 --json";
    assert_eq!(desk.run(flags).is(0, &[]).json()["waves"], expected);

    desk.run("verify cases --html r.html").is(0, &["1 passed"]);
    desk.run("verify cases/bed.yaml").is(2, &["a system, and no case"]);
    desk.run("run cases/a.yaml -o u.csv --plot u.svg").is(0, &[]);
    assert!(
        desk.read("u.csv").starts_with("x,h,q,z\n") && desk.read("u.svg").contains("phase plane")
    );
    desk.run("verify cases --junit cases/bed.yaml").is(2, &["bed.yaml"]);
    assert_eq!(desk.read("cases/bed.yaml"), EXNER);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    let path = |legs: &str| format!("positive: [h]\npath: {legs}");
    let mistakes = [
        ("q*u +", "q*uu +".into(), "line 5, column 11: flux: unknown name `uu`; did you mean `u`?"),
        ("u: q/h", "u: w/h, w: q".into(), "line 4, column 10: let: u: unknown name `w`"),
        ("k*u^3", "k*u^3, 0".into(), "line 5, column 7: flux: expected 3 formulas"),
        ("k*u^3", "max(u, 0)".into(), "put quotes around"),
        ("[0, 0, g*h]", "[0, g*h]".into(), "line 8, column 5: product: expected 3 formulas"),
        ("  - [0, 0, g*h]\n", String::new(), "line 7, column 3: product: expected 3 rows"),
        ("g*h]", "g h]".into(), "line 8, column 12: product: expected an operator"),
        (
            "[h, q, z]",
            "[h, q, h]".into(),
            "line 2, column 19: variables: the name `h` is defined twice",
        ),
        ("[h, q, z]", "[h, q, x]".into(), "`x` is a coordinate"),
        ("[h, q, z]", "[a, b, c, d, e, f, h, q, z]".into(), "the limit of 8 variables"),
        (
            "k: 0.01",
            "k: 0.01, 2k: 1".into(),
            "line 3, column 32: parameters: a name starts with a letter",
        ),
        ("k*u^3", "u/(k - 0.01)*0 + 1/0".into(), "the formula is inf"),
        (
            "positive: [h]",
            "positive: [H]".into(),
            "line 10, column 12: positive: unknown name `H`; did you mean `h`?",
        ),
        ("positive: [h]", "postive: [h]".into(), "did you mean `positive`?"),
        ("positive: [h]", path("curved"), "line 11, column 7: path: unknown path `curved`"),
        (
            "positive: [h]",
            path("[[h_l + s*(h_r - h_l), q_l, z_l + s*(z_r - z_l)]]"),
            "line 11, column 30: path: the path must end at the right state",
        ),
        (
            "positive: [h]",
            path("[[h_r, q_l + s*(q_r - q_l), z_l + s*(z_r - z_l)]]"),
            "must start at the left state",
        ),
        (
            "positive: [h]",
            path("[[h_l + s*(h_r - h_l), q_l, z_l], [h_r, q_r, z_l + s*(z_r - z_l)]]"),
            "start where the leg before it ends",
        ),
        (
            "positive: [h]",
            path("[[h_l + s*(h_r - h_l) + s*(1 - s), q_l + s*(q_r - q_l), z_l + s*(z_r - z_l)]]"),
            "stand still",
        ),
        ("positive: [h]", path("[[h, q, z]]"), "unknown name `h`"),
    ];
    let desk = Desk::new();
    desk.put("a.yaml", format!("system: bed.yaml\n{REST}"));
    for (old, new, part) in mistakes {
        desk.put("bed.yaml", EXNER.replace(old, &new))
            .run("exact a.yaml")
            .is(2, &["a.yaml: line 1, column 9: system: bed.yaml: ", part]);
    }
    desk.put("a.yaml", inline(&EXNER.replace("q*u +", "q*uu +")))
        .run("run a.yaml")
        .is(2, &["a.yaml: line 6, column 13: system: flux: unknown name"]);
    desk.put("a.yaml", format!("system: eular\n{REST}"))
        .run("run a.yaml")
        .is(2, &["did you mean `euler`?"]);
    desk.put("a.yaml", format!("system: lost.yaml\n{REST}"))
        .run("run a.yaml")
        .is(2, &["system: lost.yaml: "]);
}

#[test]
fn bad_states_and_parameters_are_refused_by_place() {
    let desk = Desk::new();
    let changes = [
        (
            "{rho: 1, u: 0, p: 1}",
            "[1, 3, 2]",
            2,
            "line 4, column 17: initial: left: invalid state [1.0, 3.0, 2.0]: p must be positive",
        ),
        ("u: 0, p: 1}", "p: 1}", 2, "`m` is missing"),
        ("u: 0, p: 1}", "E: 3, p: 1}", 2, "`m` is missing"),
        ("u: 0, p: 1}", "u: 0, p: 1, E: 2.5}", 2, "follows from the others"),
        ("u: 0, p: 1}", "u: 0, pp: 1}", 2, "did you mean `p`?"),
        (
            "time:",
            "parameters: {gamma: 1}\ntime:",
            2,
            "line 3, column 13: parameters: gamma - 1 must be positive",
        ),
        ("time:", "parameters: {g: 1}\ntime:", 2, "euler has no parameter `g`; it has gamma"),
        ("{rho: 0.125, u: 0, p: 0.1}", "{wave: 2-shock, strength: 0.1}", 2, "has only contacts"),
        ("{rho: 0.125, u: 0, p: 0.1}", "{rho: 0, u: 0, p: 1}", 2, "rho must be positive"),
    ];
    for (old, new, status, part) in changes {
        desk.put("a.yaml", SOD.replace(old, new)).run("exact a.yaml").is(status, &[part]);
    }
    let elastic = "system: {variables: [v, u], flux: [-u, v - v^3]}\ndomain: [0, 1]\ntime: 0.1\ninitial:\n  left: [1, 0]\n  right: [0.1, 0]\n";
    desk.put("a.yaml", elastic)
        .run("exact a.yaml")
        .is(3, &["line 6, column 10: initial: right: loss of hyperbolicity in the data"]);
    desk.put("a.yaml", format!("{elastic}expect: {{stops: loss-of-hyperbolicity}}"))
        .run("verify a.yaml")
        .is(0, &["1 passed"]);
    desk.put("a.yaml", elastic.replace("0.1, 0", "-1, 0"))
        .run("exact a.yaml")
        .is(3, &["a solution may still exist"]);
}

#[test]
fn any_names_that_determine_a_state_give_it() {
    // ρ = 2, u = 3 and p = 5 at γ = 1.25, so that e = 10 and c² = 3.125.
    let c = 3.125_f64.sqrt();
    for state in [
        "rho=2,m=6,E=29",
        "p=5,u=3,rho=2",
        "e=10,u=3,rho=2",
        "p=5,e=10,m=6",
        &format!("c={c},p=5,u=3"),
        "RHO=2,U=3,P=5",
    ] {
        let answer =
            Desk::new().run(&format!("system euler --parameter gamma=1.25 --state {state} --json"));
        let found: Vec<f64> =
            serde_json::from_value(answer.is(0, &[]).json()["state"].clone()).unwrap();
        approx::assert_relative_eq!(&found[..], &[2.0, 6.0, 29.0][..], max_relative = 1e-14);
    }
    Desk::new().run("system euler --state c=1,e=2,u=0").is(2, &["missing"]);
}

#[test]
fn a_result_may_be_in_primitive_variables() {
    let desk = Desk::new();
    desk.put("a.yaml", SOD);
    let write = |header: &str, columns: fn([f64; 3]) -> Vec<f64>| {
        for cells in [200, 800] {
            desk.run(&format!("run a.yaml --method mood --cells {cells} -o u.csv")).is(0, &[]);
            let line = |row: &Vec<f64>| {
                let values = columns([
                    row[1],
                    row[2] / row[1],
                    0.4 * (row[3] - 0.5 * row[2] * row[2] / row[1]),
                ]);
                values.iter().fold(row[0].to_string(), |line, value| format!("{line},{value:.7e}"))
                    + "\n"
            };
            desk.put(
                &format!("{cells}.csv"),
                format!("{header}\n{}", desk.rows("u.csv").iter().map(line).collect::<String>()),
            );
        }
        desk.run("check a.yaml 200.csv 800.csv --json")
    };
    let report =
        write("x,density,velocity,pressure,e", |[rho, u, p]| vec![rho, u, p, p / (0.4 * rho)])
            .is(0, &[])
            .json();
    assert_eq!(report["columns"]["800.csv"], json!(["x", "rho", "u", "p", "_"]));
    let report = write("x,e,u,p", |[rho, u, p]| vec![p / (0.4 * rho), u, p]).is(0, &[]).json();
    assert_eq!(report["runs"][1]["l1"].as_object().unwrap().len(), 3);
    write("x,rho,p", |[rho, _, p]| vec![rho, p]).is(0, &["`p` is skipped"]);
    // Primitive values under the names of the variables.
    write("x,rho,m,E", |state| state.into()).is(1, &["inconclusive", "--columns x,rho,u,p"]);
}

#[test]
fn a_gas_of_another_gamma_is_told_so() {
    let desk = Desk::new();
    let case = "system: euler\ndomain: [0, 1]\ntime: 0.2\ninitial: {left: [1, 0, 2.5], right: [0.125, 0, 0.25]}\n";
    desk.put("a.yaml", case).put("b.yaml", format!("{case}parameters: {{gamma: 1.5}}"));
    for cells in [400, 1600] {
        desk.run(&format!("run a.yaml --method mood --cells {cells} -o {cells}.csv")).is(0, &[]);
    }
    desk.run("check b.yaml 400.csv 1600.csv").is(1, &["wrong-limit", "fit gamma = 1.4"]);
}

#[test]
fn a_solver_on_the_straight_path_is_told_so() {
    let desk = Desk::new();
    let case = "system: lagrangian-gas\ndomain: [-1, 1]\ntime: 0.3\ninitial: {left: {tau: 1, u: 1, p: 1}, right: {tau: 1, u: -1, p: 1}}\n";
    desk.put("a.yaml", case).put("b.yaml", format!("{case}path: straight"));
    for cells in [400, 1600] {
        desk.run(&format!("run b.yaml --cells {cells} -o {cells}.csv")).is(0, &[]);
    }
    desk.run("check a.yaml 400.csv 1600.csv").is(1, &["wrong-limit", "follow the straight path"]);
}

#[test]
fn the_description_gives_the_fields_and_what_is_conserved() {
    let desk = Desk::new();
    let expected = [
        ("euler", json!([2]), json!(["rho", "m", "E"])),
        ("lagrangian-gas", json!([2]), json!(["tau", "u", "E"])),
        ("lagrangian-gas --path straight", json!([2]), json!(["tau", "u"])),
        ("shear-shallow-water", json!([2, 3, 4, 5]), json!(["h", "hu", "hv", "E22"])),
        ("exner --state 1,0,0", json!([]), json!(["h", "z", "eta"])),
        ("exner --parameter k=0", json!([2]), json!(["h", "z", "eta"])),
        ("coupled-burgers", json!([1]), json!(["u + v", "w"])),
        ("builtin:typed/collision", json!([]), json!(["rho", "u"])),
    ];
    for (arguments, degenerate, conserved) in expected {
        let report = desk.run(&format!("system {arguments} --json")).is(0, &[]).json();
        assert_eq!(
            [&report["degenerate"], &report["conserved"]],
            [&degenerate, &conserved],
            "{arguments}"
        );
    }
    let layers = "variables: [h1, q1, h2, q2]\nflux: [q1, q1^2/h1 + h1^2/2, q2, q2^2/h2 + h2^2/2]\npositive: [h1, h2]\n\
                  product: [[0, 0, 0, 0], [0, 0, h1, 0], [0, 0, 0, 0], [0.75*h2, 0, 0, 0]]";
    desk.put("layers.yaml", layers)
        .run("system layers.yaml")
        .is(0, &["h1, h2, 0.75 q1 + q2", "walls        yes"]);
    desk.put("gas.yaml", desk.run("system euler --source").out)
        .run("new a.yaml --system gas.yaml")
        .is(0, &[]);
    desk.run("exact a.yaml").is(0, &["linearly degenerate families: 2", "conserved: rho, m, E"]);
}

#[test]
fn a_contact_that_the_path_disagrees_with_is_said_to() {
    // Over a step in a fixed bed, the contact keeps the energy, and the straight path does not.
    let case = "system: exner\nparameters: {k: 0}\ndomain: [-1, 1]\ntime: 0.1\ninitial: {left: [4, 0, 0], right: [1, 0, 1]}";
    let answer = Desk::new().put("a.yaml", case).run("exact a.yaml --json");
    let step = &answer.is(0, &["warning", "2-contact follows its field's integral curve"]).json()["waves"]
        [1];
    let depths = ["left", "right"].map(|side| step[side][0].as_f64().unwrap());
    approx::assert_abs_diff_eq!(&depths[..], &[3.092285, 1.899914][..], epsilon = 1e-6);
    assert_eq!(
        Desk::new().run("exact builtin:lagrangian-gas/three-waves --json").json()["warnings"],
        json!([])
    );
}

#[test]
fn a_shock_that_meets_laxs_inequalities_alone_makes_no_second_solution() {
    // A 3-shock of speed 1.568 would complete one, but a part of it has the speed 1.18.
    let flags = "exact --system exner --left 0.6961,-0.5523,1.3837 --right 0.1505,-0.8775,0.1157 --all --json";
    assert_eq!(Desk::new().run(flags).json()["solutions"].as_array().unwrap().len(), 1);
}

#[test]
fn a_second_solution_is_reported_and_listed() {
    let layers = "variables: [h1, q1, h2, q2]\npositive: [h1, h2]\nparameters: {g: 9.81}\n\
                  flux: [q1, q1^2/h1 + g*h1^2/2, q2, q2^2/h2 + g*h2^2/2]\n\
                  product: [[0, 0, 0, 0], [0, 0, g*h1, 0], [0, 0, 0, 0], [0.2*g*h2, 0, 0, 0]]\n";
    let flags = "exact --system layers.yaml --left 1.786,-3.35,0.7075,0 --right 1.199,-4.534,0.39,-0.64 --all --json";
    let report =
        Desk::new().put("layers.yaml", layers).run(flags).is(0, &["certified solutions"]).json();
    assert!(
        report["solutions"].as_array().unwrap().len() > 1
            && report["solutions"][0]["waves"] == report["waves"]
    );
}

#[test]
fn an_outside_solver_gets_the_parameters() {
    let desk = Desk::new();
    let command = "SELF exact --system {system} --parameter gamma={gamma} --left 1,0,2.5 --right rho=0.125,u=0,p=0.1 \
                   --domain 0,1 --time {time} --cells {cells} -o {output}";
    desk.run(&format!("verify builtin:euler/sod --solver '{command}'")).is(0, &["exact"]);
}

#[test]
#[ignore = "slow"]
fn an_outside_solver_gets_only_the_systems_that_it_asks_for() {
    let answer = Desk::new().run("verify --solver 'SELF exact missing.yaml' --json");
    assert!(answer.is(1, &["paper/modified-1"]).out.find("euler").is_none());
}
