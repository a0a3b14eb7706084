//! The solver beside PyClaw, its scaling, DR against DR.MOOD, the oracle, and large files.
//!
//! `cargo bench --bench speed [-- PART...]`, with parts `peer`, `dam`, `release`, `sources`, `fronts`, `scaling`, `dr`, `oracle`, `crossing`, `viscous`, `python`, `typed` and `files`. The
//! peer needs what `examples/pyclaw/solve.py` lists; `PYTHON` names the interpreter. Times are those
//! of the solves alone, and each is the best of several runs.

#[allow(dead_code, reason = "the invariants are for the oracle's tests")]
#[path = "../oracle/tests/oracle/interfaces.rs"]
mod interfaces;
#[allow(dead_code, reason = "the waves are for the oracle's tests")]
#[path = "../oracle/tests/oracle/records.rs"]
mod records;
#[path = "../oracle/tests/oracle/typed.rs"]
mod typed;

use drmood::oracle::Model;
use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

const MODIFIED: &str = "system: modified-shallow-water\ndomain: [-1, 1]\n";
const TYPED: &str = "system: {variables: [h, q], flux: [q, q^2/h], product: [[0, 0], [q*h, 0]], positive: [h],\n\
                     \x20 path: [[h_l + s*(h_r - h_l), q_l], [h_r, q_l + s*(q_r - q_l)]]}\ndomain: [-1, 1]\n";
const BUMP: &str = "initial: {h: 1 + 0.01*exp(-100*x^2), q: 0.5}\n";
const TWO_SHOCKS: &str = "initial: {left: [1, 1], right: [1.5, 0.1855893974385]}\n";
/// No stretch of this is constant, so no block is skipped.
const WAVE: &str = "initial: {h: 1 + 0.1*sin(pi*x), q: 0.5}\nboundary: periodic\n";
const LAYERS: &str = "system: two-layer-shallow-water\ndomain: [-1, 1]\nboundary: periodic\n\
                      initial: {h1: 1 + 0.1*sin(pi*x), q1: 0.05, h2: 1 + 0.05*cos(pi*x), q2: 0}\n";
const BED: &str = "system: shallow-water-with-bed\ndomain: [-1, 1]\nboundary: periodic\n\
                   initial: {z: 0.2*sin(pi*x), eta: 1 + 0.05*cos(pi*x), q: 0.3}\n";
const DAM: &str =
    "system: shallow-water\ndomain: [-1, 1]\ninitial: {left: [2, 0], right: [1, 0]}\n";

const GAS: &str = "system: euler\ndomain: [0, 1]\n";
const TYPED_GAS: &str = "system: {variables: [d, j, w], parameters: {k: 1.4}, let: {u: j/d, p: (k - 1)*(w - j*u/2)},\n\
                         \x20 flux: [j, j*u + p, u*(w + p)], positive: [d, w, p]}\ndomain: [0, 1]\n";
const SOUND: &str =
    "boundary: periodic\ninitial: {rho: 1 + 0.1*sin(2*pi*x), u: 0, p: 1 + 0.1*sin(2*pi*x)}\n";
const SOD: &str = "initial: {left: [1, 0, 2.5], right: [0.125, 0, 0.25]}\n";

struct Timing {
    seconds: f64,
    steps: f64,
}

impl Timing {
    fn best_of(runs: usize, command: &mut Command) -> Self {
        let once = |_| {
            let output = command.output().expect("the command starts");
            assert!(
                output.status.success(),
                "{command:?}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            let report: Value = serde_json::from_slice(&output.stdout).unwrap();
            Self {
                seconds: report["seconds"].as_f64().unwrap(),
                steps: report["steps"].as_f64().unwrap(),
            }
        };
        (0..runs).map(once).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
    }

    fn nanoseconds(&self, cells: usize) -> f64 {
        1e9 * self.seconds / (self.steps * cells as f64)
    }
}

fn python(script: &str) -> Command {
    let mut command = Command::new(std::env::var("PYTHON").unwrap_or("python3".into()));
    command.arg(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(script));
    command
}

struct Bench(tempfile::TempDir);

impl Bench {
    fn command(&self, case: &str, time: f64, cells: usize, flags: &str) -> Command {
        std::fs::write(
            self.0.path().join("case.yaml"),
            format!("{case}time: {time}\ncells: {cells}\n"),
        )
        .unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_drmood"));
        command
            .current_dir(&self.0)
            .args(["run", "case.yaml", "--json"])
            .args(flags.split_whitespace());
        command
    }

    fn ours(&self, case: &str, time: f64, cells: usize, flags: &str) -> Timing {
        Timing::best_of(5, &mut self.command(case, time, cells, flags))
    }

    fn peer(&self, system: &str, case: &str, time: f64, cells: usize) -> Timing {
        Timing::best_of(1, &mut self.command(case, 1e-90, cells, "-o initial.csv"));
        let mut command = python("examples/pyclaw/solve.py");
        command.arg(system).arg(self.0.path().join("initial.csv")).arg(time.to_string());
        command.arg(if case.contains("periodic") { "periodic" } else { "open" });
        Timing::best_of(3, command.arg(self.0.path().join("peer")))
    }
}

fn beside_the_peer(bench: &Bench) {
    println!("| Work | Order | PyClaw, ns | drmood, ns | Ratio |\n|---|---|---|---|---|");
    let works = [
        ("Test 5", "modified", [MODIFIED, BUMP].concat(), 0.5, 6400),
        ("Periodic wave", "modified", [MODIFIED, WAVE].concat(), 0.5, 6400),
        ("Smooth layers", "two_layer", LAYERS.into(), 0.1, 6400),
        ("Smooth flow over a bed", "bed", BED.into(), 0.1, 6400),
        ("Test 2", "modified", [MODIFIED, TWO_SHOCKS].concat(), 0.15, 8000),
        ("Sound in a gas", "euler", [GAS, SOUND].concat(), 0.1, 6400),
        (
            "The same gas, typed in other names",
            "euler",
            [TYPED_GAS, &SOUND.replace("rho", "d")].concat(),
            0.1,
            6400,
        ),
        ("Sod's tube", "euler", [GAS, SOD].concat(), 0.2, 200),
        ("Sod's tube", "euler", [GAS, SOD].concat(), 0.2, 4000),
    ];
    for (name, system, case, time, cells) in works {
        let peer = bench.peer(system, &case, time, cells);
        for order in [2, 3] {
            let ours = bench.ours(&case, time, cells, &format!("--order {order}"));
            let [theirs, own] = [&peer, &ours].map(|timing| timing.nanoseconds(cells));
            println!(
                "| {name}, {cells} cells | {order} | {theirs:.0} | {own:.1} | {:.1} |",
                peer.seconds / ours.seconds
            );
        }
    }
}

/// The L¹ error of the depth in a dam break, and the time that it takes.
fn error_against_time(bench: &Bench) {
    println!(
        "| Cells | PyClaw, error | ms | drmood, error | ms | Ratio of errors |\n|---|---|---|---|---|---|"
    );
    for cells in [1000, 4000, 16_000] {
        let error = |result: &str| {
            let mut check = Command::new(env!("CARGO_BIN_EXE_drmood"));
            let output =
                check.current_dir(&bench.0).args(["check", "case.yaml", result, "--json"]).output();
            let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
            report["runs"][0]["l1"]["h"].as_f64().unwrap()
        };
        let peer = bench.peer("classical", DAM, 0.16, cells);
        let ours = bench.ours(DAM, 0.16, cells, "-o u.csv");
        let [theirs, own] = ["peer", "u.csv"].map(error);
        let [first, second] = [peer, ours].map(|timing| 1e3 * timing.seconds);
        println!(
            "| {cells} | {theirs:.2e} | {first:.0} | {own:.2e} | {second:.0} | {:.2} |",
            own / theirs
        );
    }
}

/// The same command for the program that `BASELINE` names, or else for this one again.
fn of_the_baseline(bench: &Bench, ours: &Command) -> Command {
    let mut theirs =
        Command::new(std::env::var_os("BASELINE").unwrap_or(ours.get_program().into()));
    theirs.current_dir(&bench.0).args(ours.get_args());
    theirs
}

/// Each system, beside the baseline.
fn beside_a_release(bench: &Bench) {
    println!("| Work | Order | Baseline, ns | drmood, ns | Ratio |\n|---|---|---|---|---|");
    let smooth = |system: &str, rest: &str| {
        format!(
            "system: {system}\ndomain: [-1, 1]\nboundary: periodic\ninitial: {{h: 1 + 0.1*sin(pi*x), {rest}}}\n"
        )
    };
    let works = [
        ("Test 2", [MODIFIED, TWO_SHOCKS].concat(), 0.16),
        ("Test 5", [MODIFIED, BUMP].concat(), 0.16),
        ("Smooth layers", LAYERS.into(), 0.16),
        ("Periodic wave of water", smooth("shallow-water", "q: 0.5"), 0.16),
        ("Dam break", DAM.into(), 0.16),
        ("Smooth flow over a bed", BED.into(), 0.16),
        (
            "Lagrangian gas",
            smooth("lagrangian-gas", "u: 0, p: 1 + 0.1*cos(pi*x)").replace("{h:", "{tau:"),
            0.03,
        ),
        ("Exner", smooth("exner", "q: 1.5, z: 0.1*cos(pi*x)"), 0.01),
        (
            "Shear shallow water",
            smooth("shear-shallow-water", "u: 0, v: 0.1*cos(pi*x), P11: 1, P12: 0.2, P22: 1"),
            0.01,
        ),
    ];
    for ((name, case, time), order) in works.iter().flat_map(|work| [(work, 2), (work, 3)]) {
        let mut ours = bench.command(case, *time, 6400, &format!("--order {order}"));
        let mut theirs = of_the_baseline(bench, &ours);
        // The two take turns, so that a busy spell slows both.
        let turns = [0; 9].map(|_| {
            [&mut theirs, &mut ours].map(|command| Timing::best_of(1, command).nanoseconds(6400))
        });
        let [theirs, own] =
            [0, 1].map(|which| turns.iter().map(|turn| turn[which]).fold(f64::MAX, f64::min));
        println!("| {name}, 6400 cells | {order} | {theirs:.2} | {own:.2} | {:.2} |", own / theirs);
    }
}

/// Smooth flows with each kind of source, beside the same with none, here and in the baseline.
fn with_sources(bench: &Bench) {
    println!(
        "| Bed | Source | Order | Without, ns | With, ns | Ratio | Ratio to the baseline without |\n|---|---|---|---|---|---|---|"
    );
    let (level, manning) =
        (format!("system: shallow-water\ndomain: [-1, 1]\n{WAVE}"), "friction: {manning: 0.03}");
    let works = [
        ("Uneven", BED, manning),
        ("Level", &level, manning),
        ("Uneven", BED, "source: [0, -0.1*q]"),
    ];
    for ((name, head, line), order) in works.into_iter().flat_map(|work| [(work, 2), (work, 3)]) {
        let once = |(line, is_ours): (&str, bool)| {
            let ours =
                bench.command(&format!("{head}{line}\n"), 0.05, 6400, &format!("--order {order}"));
            let mut command = if is_ours { ours } else { of_the_baseline(bench, &ours) };
            Timing::best_of(1, &mut command).nanoseconds(6400)
        };
        // They take turns, so that a busy spell slows all.
        let turns = [0; 15].map(|_| [("", false), ("", true), (line, true)].map(once));
        let [before, plain, own] =
            [0, 1, 2].map(|which| turns.iter().map(|turn| turn[which]).fold(f64::MAX, f64::min));
        println!(
            "| {name} | `{line}` | {order} | {plain:.1} | {own:.1} | {:.2} | {:.2} |",
            own / plain,
            own / before
        );
    }
}

/// Twelve states side by side. `state` makes each from three numbers that are spread evenly over `[0, 1]`.
fn twelve_states(head: &str, state: fn([f64; 3]) -> Vec<f64>) -> String {
    let spread = |count: u8| [2.0, 3.0, 5.0_f64].map(|n| (f64::from(count) * n.sqrt()).fract());
    let states = Vec::from_iter((1..=12).map(|count| state(spread(count))));
    let places = Vec::from_iter((1..12).map(|count| f64::from(count) / 12.0));
    format!("{head}\ndomain: [0, 1]\ninitial: {{states: {states:?}, at: {places:?}}}\n")
}

/// The cost of the fronts, as DR.MOOD's time over MOOD's.
fn many_waves(bench: &Bench) {
    println!(
        "| Work | Cells | Final time | MOOD, ms | DR.MOOD, ms | Ratio |\n|---|---|---|---|---|---|"
    );
    let gas = |[a, b, c]: [f64; 3]| vec![0.5 + 1.5 * a, 0.6 * b - 0.3, 2.0 + 3.0 * c];
    let layers = |[a, b, c]: [f64; 3]| vec![0.7 + 0.6 * a, 0.1 * b - 0.05, 0.7 + 0.6 * c, 0.0];
    let works = [
        ("Gas", twelve_states("system: euler\nboundary: wall", gas)),
        ("Lagrangian gas", twelve_states("system: lagrangian-gas\nboundary: wall", gas)),
        (
            "Two layers",
            twelve_states(
                "system: two-layer-shallow-water\nparameters: {g: 1, r: 0.5}\nboundary: wall",
                layers,
            ),
        ),
        (
            "Exner",
            twelve_states("system: exner\nboundary: periodic", |[a, b, c]| {
                vec![0.8 + 0.4 * a, 0.8 + 0.4 * b, 0.1 * c]
            }),
        ),
        (
            "Shear shallow water",
            twelve_states("system: shear-shallow-water\nboundary: wall", |[a, b, c]| {
                vec![0.8 + 0.4 * a, 0.2 * b - 0.1, 0.2 * c, 0.6 + 0.2 * b, 0.1, 0.7]
            }),
        ),
    ];
    for (name, case) in works {
        for (cells, time) in [(200, 1.0), (200, 5.0), (200, 20.0), (800, 1.0)] {
            let [plain, ours] = ["--method mood", "--method dr-mood"].map(|flags| {
                1e3 * Timing::best_of(3, &mut bench.command(&case, time, cells, flags)).seconds
            });
            println!(
                "| {name} | {cells} | {time} | {plain:.0} | {ours:.0} | {:.1} |",
                ours / plain
            );
        }
    }
}

fn scaling(bench: &Bench) {
    println!("| Cells | One thread, ns | Two threads, ns | Ratio |\n|---|---|---|---|");
    for cells in [10_000, 200_000, 1_000_000, 10_000_000] {
        // About 2e8 cell updates on each mesh.
        let time = (1.5e8 / (cells as f64).powi(2)).min(0.5);
        let [one, two] = [1, 2].map(|threads| {
            bench.ours(&[MODIFIED, WAVE].concat(), time, cells, &format!("--threads {threads}"))
        });
        println!(
            "| {cells} | {:.1} | {:.1} | {:.2} |",
            one.nanoseconds(cells),
            two.nanoseconds(cells),
            one.seconds / two.seconds
        );
    }
}

fn dr_against_dr_mood(bench: &Bench) {
    println!(
        "| Cells | DR 1, ms | DR.MOOD 1, ms | Ratio | DR 2, ms | DR.MOOD 2, ms | Ratio |\n|---|---|---|---|---|---|---|"
    );
    for cells in [500, 1000, 2000, 4000] {
        let columns = [1, 2].map(|order| {
            let time = |method| {
                bench.ours(
                    &[MODIFIED, TWO_SHOCKS].concat(),
                    0.5,
                    cells,
                    &format!("--method {method} --order {order} --marking paper"),
                )
            };
            let [dr, mood] = ["dr", "dr-mood"].map(|method| 1e3 * time(method).seconds);
            format!("{dr:.1} | {mood:.1} | {:.1}", dr / mood)
        });
        println!("| {cells} | {} |", columns.join(" | "));
    }
}

fn oracle(_: &Bench) {
    let mut times = [Vec::new(), Vec::new()];
    for records::Built { model, left, right, .. } in records::known() {
        let start = Instant::now();
        (0..200).for_each(|_| {
            drop(std::hint::black_box(model.solve(std::hint::black_box(&left), &right).unwrap()))
        });
        times[left.len() / 4].push(1e6 * start.elapsed().as_secs_f64() / 200.0);
    }
    for (name, mut times) in ["modified", "two layers"].into_iter().zip(times) {
        times.sort_by(f64::total_cmp);
        println!(
            "oracle, {name}: median {:.2} µs, slowest {:.2} µs",
            times[times.len() / 2],
            times[times.len() - 1]
        );
    }
}

/// A million samples of a dam break, from Rust and from the Python package.
fn sampling(_: &Bench) {
    let solution = Model::shallow_water(9.81).unwrap().solve(&[2.0, 0.0], &[1.0, 0.0]).unwrap();
    let speeds: Vec<_> = (0..1_000_000).map(|point| -6.0 + 12e-6 * f64::from(point)).collect();
    let once = |_| {
        let (start, mut values) = (Instant::now(), Vec::with_capacity(2 * speeds.len()));
        speeds.iter().for_each(|&speed| values.extend_from_slice(&solution.sample(speed)));
        drop(std::hint::black_box(values));
        start.elapsed().as_secs_f64()
    };
    let own = (0..20).map(once).fold(f64::MAX, f64::min);
    let output = python("benches/sampling.py").output().unwrap();
    let theirs: f64 = String::from_utf8_lossy(&output.stdout)
        .trim()
        .parse()
        .expect("`PYTHON` has drmood installed");
    println!(
        "a million samples: Rust {:.1} ms, Python {:.1} ms, ratio {:.2}",
        1e3 * own,
        1e3 * theirs,
        theirs / own
    );
}

/// The general oracle on the round trips through an interface, beside its time for two layers without one.
fn through_interfaces(_: &Bench) {
    use interfaces::Kind::{Blood, Channel, Duct, Layers, TwoPhases};
    use rand::SeedableRng;
    let timed = |model: &Model, left: &[f64], right: &[f64]| {
        let start = Instant::now();
        let is_refused = model.solve(left, right).is_err();
        (start.elapsed().as_secs_f64(), is_refused)
    };
    let median = |times: &[(f64, bool)]| {
        let mut times = Vec::from_iter(times.iter().map(|(seconds, _)| *seconds));
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    let level = records::known().into_iter().filter(|known| known.left.len() == 4);
    let level = level.map(|known| timed(&typed::twin(&known.model), &known.left, &known.right));
    let peer = median(&Vec::from_iter(level));
    for kind in [Duct, Channel, Blood, Layers, TwoPhases] {
        let (model, mut random) = (kind.model(), rand::rngs::StdRng::seed_from_u64(1));
        let problems = (0..1000).map(|number| interfaces::built(kind, number, &mut random).data);
        let times = Vec::from_iter(problems.map(|[left, right]| timed(&model, &left, &right)));
        let refusals = times.iter().filter(|(_, is_refused)| *is_refused);
        let (own, slowest) = (median(&times), refusals.fold(0.0, |most, (own, _)| own.max(most)));
        println!(
            "{kind:?}: median {:.1} ms, {:.1} times two level layers; slowest refusal {slowest:.1} s",
            1e3 * own,
            own / peer
        );
    }
}

/// A viscosity beside the straight path: the oracle on the known answers, and the whole command `run` on 1000 cells.
fn with_a_viscosity(bench: &Bench) {
    let best = |work: &mut dyn FnMut()| {
        let once = |_| {
            let start = Instant::now();
            work();
            1e3 * start.elapsed().as_secs_f64()
        };
        (0..5).map(once).fold(f64::MAX, f64::min)
    };
    let formed =
        [MODIFIED, "boundary: periodic\ninitial: {h: 1 + 0.4*sin(pi*x), q: 2 + 0.8*sin(pi*x)}\n"]
            .concat();
    let basin = "system: two-layer-shallow-water\ndomain: [-1, 1]\nboundary: wall\ninitial: {left: [1, 0, 1, 0], right: [0.6, 0, 1.1, 0]}\n";
    let mut works = vec![("Shocks that form".to_owned(), formed, "identity".to_owned(), 2.0)];
    works.push(("Two layers between walls".into(), basin.into(), "identity".into(), 1.5));
    println!(
        "| Known answer | Unknowns | Straight path, ms | Viscosity, ms | Ratio |\n|---|---|---|---|---|"
    );
    for (number, line) in (1..).zip(include_str!("../tests/data/viscous.jsonl").lines()) {
        let known: Value = serde_json::from_str(line).unwrap();
        let (system, rows, waves) =
            (&known["system"], &known["viscosity"], known["waves"].as_array().unwrap());
        let ends = [&waves[0]["left"], &waves[waves.len() - 1]["right"]];
        let [left, right] =
            ends.map(|end| serde_json::from_value::<Vec<f64>>(end.clone()).unwrap());
        let [plain, own] = ["path: straight".into(), format!("viscosity: {rows}")].map(|law| {
            let model = drmood::model_from_yaml(&format!("system: {system}\n{law}")).unwrap();
            best(&mut || assert!(model.solve(&left, &right).is_ok()))
        });
        println!("| {number} | {} | {plain:.3} | {own:.0} | {:.0} |", left.len(), own / plain);
        let case = format!(
            "system: {system}\ndomain: [-1, 1]\ninitial: {{left: {left:?}, right: {right:?}}}\n"
        );
        let fastest =
            waves.iter().map(|wave| wave["speeds"][0].as_f64().unwrap().abs()).fold(2.0, f64::max);
        works.push((format!("Known answer {number}"), case, rows.to_string(), 0.8 / fastest));
    }
    println!(
        "\n| Work | Straight path, ms | Viscosity, ms | Ratio | Ratio of the solves alone |\n|---|---|---|---|---|"
    );
    for (name, case, rows, time) in works {
        let [plain, own] = ["path: straight".into(), format!("viscosity: {rows}")].map(|law| {
            let (mut command, mut solve) =
                (bench.command(&format!("{case}{law}\n"), time, 1000, ""), f64::MAX);
            [best(&mut || solve = solve.min(Timing::best_of(1, &mut command).seconds)), solve]
        });
        println!(
            "| {name} | {:.0} | {:.0} | {:.1} | {:.1} |",
            plain[0],
            own[0],
            own[0] / plain[0],
            own[1] / plain[1]
        );
    }
}

/// The general oracle beside the special one, and the solver on a typed system beside the built-in.
fn typed_systems(bench: &Bench) {
    let seconds = |model: &Model, left: &[f64], right: &[f64], runs: usize| {
        let once = |_| {
            let start = Instant::now();
            drop(std::hint::black_box(model.solve(left, right)));
            start.elapsed().as_secs_f64()
        };
        (0..runs).map(once).fold(f64::MAX, f64::min)
    };
    let layers = records::known().into_iter().filter(|known| known.left.len() == 4);
    let pairs: Vec<_> = layers
        .map(|known| {
            [known.model, typed::twin(&known.model)]
                .map(|model| seconds(&model, &known.left, &known.right, 20))
        })
        .collect();
    let [special, general] = [0, 1].map(|which| {
        let mut times: Vec<_> = pairs.iter().map(|pair| 1e6 * pair[which]).collect();
        times.sort_by(f64::total_cmp);
        [times[times.len() / 2], times.iter().sum()]
    });
    println!(
        "two layers, median solve: special {:.0} µs, general {:.0} µs, ratio {:.1}; ratio of the sums {:.1}",
        special[0],
        general[0],
        general[0] / special[0],
        general[1] / special[1]
    );
    // Sheared layers that run into each other, most so fast that they turn unstable.
    let model = Model::two_layer(1.0, 0.98).unwrap();
    let colliding = (1..=20).map(|n| {
        let (depth, speed) = (1.0 + 0.01 * f64::from(n), 0.05 * f64::from(n));
        [[1.0, speed + 0.095, 1.0, speed - 0.095], [depth, 0.095 - speed, 1.0, -0.095 - speed]]
    });
    let refused: Vec<_> =
        colliding.filter(|[left, right]| model.solve(left, right).is_err()).collect();
    let slowest = refused.iter().fold([0.0_f64; 2], |[special, general], [left, right]| {
        [
            special.max(seconds(&model, left, right, 1)),
            general.max(seconds(&typed::twin(&model), left, right, 1)),
        ]
    });
    println!(
        "two layers, slowest of {} refusals: special {:.2} s, general {:.2} s\n",
        refused.len(),
        slowest[0],
        slowest[1]
    );

    println!("| Work | Order | Built in, ns | Typed, ns | Ratio |\n|---|---|---|---|---|");
    for (name, data, time, cells) in [
        ("Test 5", BUMP, 0.5, 6400),
        ("Periodic wave", WAVE, 0.5, 6400),
        ("Test 2", TWO_SHOCKS, 0.15, 8000),
    ] {
        for order in [2, 3] {
            let once = |head: &str| {
                let flags = format!("--order {order}");
                Timing::best_of(1, &mut bench.command(&[head, data].concat(), time, cells, &flags))
            };
            // The two take turns, so that a busy spell slows both.
            let turns = [0; 9].map(|_| [MODIFIED, TYPED].map(once));
            let [own, typed] = [0, 1].map(|which| {
                let timings = turns.iter().map(|turn| &turn[which]);
                timings.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
            });
            let [first, second] = [own, typed].map(|timing| timing.nanoseconds(cells));
            println!(
                "| {name}, {cells} cells | {order} | {first:.1} | {second:.1} | {:.1} |",
                typed.seconds / own.seconds
            );
        }
    }
}

/// The seconds and the peak memory in MB of a whole command. Only Linux tells the memory.
fn cost(command: &mut Command) -> [f64; 2] {
    let (start, mut peak) = (Instant::now(), 0.0);
    let mut child = command.stdout(Stdio::null()).spawn().expect("the command starts");
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = status
            .split_once("VmHWM:")
            .and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        peak = kilobytes.unwrap_or(peak);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    [start.elapsed().as_secs_f64(), peak / 1e3]
}

/// An archive of 1 GB: both variables on 625,000 cells, at 100 times up to 0.25.
fn write_history(path: &std::path::Path) {
    let mut archive =
        zip::ZipWriter::new(std::io::BufWriter::new(std::fs::File::create(path).unwrap()));
    let (times, state) =
        (Vec::from_iter((1..=100).map(|n| f64::from(n) / 400.0)), vec![1.0; 625_000]);
    for (name, shape, row, rows) in [
        ("t", "100,", &times, 1),
        ("h", "100, 625000", &state, 100),
        ("q", "100, 625000", &state, 100),
    ] {
        let options = zip::write::SimpleFileOptions::default()
            .compression_method(zip::CompressionMethod::Stored);
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': ({shape}), }}\n");
        archive.start_file(format!("{name}.npy"), options).unwrap();
        archive
            .write_all(
                &[b"\x93NUMPY\x01\x00", &[header.len() as u8, 0][..], header.as_bytes()].concat(),
            )
            .unwrap();
        let row = Vec::from_iter(row.iter().flat_map(|value: &f64| value.to_le_bytes()));
        (0..rows).for_each(|_| archive.write_all(&row).unwrap());
    }
    archive.finish().unwrap().flush().unwrap();
}

/// `check` on ten million rows and on a hundred times, beside the program that `BASELINE` names, or else this one again.
fn large_files(bench: &Bench) {
    println!(
        "| File | Baseline, s | drmood, s | Ratio | Baseline, MB | drmood, MB | Ratio |\n|---|---|---|---|---|---|---|"
    );
    let ours = env!("CARGO_BIN_EXE_drmood");
    let programs = [std::env::var("BASELINE").unwrap_or(ours.into()), ours.into()];
    let case = format!("{MODIFIED}time: 0.25\ninitial: {{left: [0.6, 1.5], right: [0.3, 0.7]}}\n");
    std::fs::write(bench.0.path().join("case.yaml"), case).unwrap();
    write_history(&bench.0.path().join("times.npz"));
    for file in ["u.csv", "u.npy", "times.npz"] {
        let run = |program: &str, words: &[&str]| {
            cost(Command::new(program).current_dir(&bench.0).args(words))
        };
        if file.starts_with("u.") {
            run(ours, &["exact", "case.yaml", "--cells", "10000000", "-o", file]);
        }
        // The two take turns, so that a busy spell slows both.
        let turns = [0; 5].map(|_| {
            programs.each_ref().map(|program| run(program, &["check", "case.yaml", file]))
        });
        let columns = [0, 1].map(|kind| {
            let [theirs, own] = [0, 1].map(|program| {
                turns.iter().map(|turn| turn[program][kind]).fold(f64::MAX, f64::min)
            });
            format!("{theirs:.*} | {own:.*} | {:.2}", 1 - kind, 1 - kind, own / theirs)
        });
        println!("| {file} | {} |", columns.join(" | "));
    }
}

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let bench = Bench(tempfile::tempdir().unwrap());
    let parts = [
        ("peer", beside_the_peer as fn(&Bench)),
        ("dam", error_against_time),
        ("release", beside_a_release),
        ("sources", with_sources),
        ("fronts", many_waves),
        ("scaling", scaling),
        ("dr", dr_against_dr_mood),
        ("oracle", oracle),
        ("crossing", through_interfaces),
        ("viscous", with_a_viscosity),
        ("python", sampling),
        ("typed", typed_systems),
        ("files", large_files),
    ];
    for (_, part) in parts
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        part(&bench);
        println!();
    }
}
