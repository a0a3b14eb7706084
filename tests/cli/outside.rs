//! Outside commands as solvers under test. The outside solver here is `drmood run` itself.

use crate::{Desk, SHOCK};

fn desk(rest: &str) -> Desk {
    let desk = Desk::new();
    desk.put("a.yaml", format!("{SHOCK}cells: [250, 1000]\nexpect: {{converges: true}}\n{rest}"));
    desk
}

#[test]
fn a_command_is_run_for_each_mesh_and_judged() {
    let desk = desk("");
    desk.run("verify a.yaml --solver 'SELF run {case} --cells {cells} -o {output}'")
        .is(0, &["exact"]);
    desk.run("verify a.yaml --solver 'SELF run {case} --cells {cells} --method mood -o -'")
        .is(1, &["wrong-limit", "--solver"]);
    desk.run("verify a.yaml --solver 'SELF run {case} --cells 0'")
        .is(1, &["on 250 cells", "it failed"]);
    desk.run("verify a.yaml --solver 'SELF --version'").is(1, &["no rows", "stdout| drmood"]);
    desk.run("verify a.yaml --solver ./no-such-program").is(2, &["cannot start"]);
}

#[cfg(unix)]
#[test]
fn a_case_runs_its_command_only_when_allowed_and_with_no_shell() {
    let desk = desk("solver: {command: 'touch made; $HOME'}");
    desk.run("verify a.yaml").is(2, &["--allow-commands"]);
    assert!(!desk.path("made;").exists());
    desk.run("verify a.yaml --allow-commands").is(1, &[]);
    assert!(desk.path("made;").exists() && desk.path("$HOME").exists());
}

#[cfg(unix)]
#[test]
fn a_command_is_stopped_at_its_time_limit_and_may_read_its_initial_data() {
    desk("").run("verify a.yaml --solver 'sleep 600' --timeout 0.2").is(1, &["time limit"]);
    desk("")
        .run("verify a.yaml --solver 'cp {initial} {output}'")
        .is(1, &["wrong-limit", "travels at"]);
}

/// A solver that starts two children, one in a session of its own, and notes them and its folder.
#[cfg(target_os = "linux")]
const PARENT: &str = "sleep 600 & echo $! > noting; setsid sleep 600 & echo $! >> noting; dirname $1 > folder; mv noting children; echo waiting; wait";

#[cfg(target_os = "linux")]
fn assert_nothing_is_left(desk: &Desk) {
    for child in desk.read("children").lines() {
        // Where nothing adopts orphans, they stay listed as zombies.
        let status = std::fs::read_to_string(format!("/proc/{child}/stat")).unwrap_or(") Z".into());
        assert!(status.contains(") Z"), "{status}");
    }
    assert!(!std::path::Path::new(desk.read("folder").trim()).exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_time_limit_or_an_interruption_ends_the_children_too() {
    let [timed, interrupted] = [0; 2].map(|_| desk(""));
    timed
        .put("solve", PARENT)
        .run("verify a.yaml --solver 'sh solve {output}' --timeout 2")
        .is(1, &["stdout| waiting", "--timeout 2"]);
    assert_nothing_is_left(&timed);
    interrupted.put("solve", PARENT);
    interrupted.interrupt(&["verify", "a.yaml", "--solver", "sh solve {output}"], || {
        interrupted.path("children").exists()
    });
    assert_nothing_is_left(&interrupted);
}

#[cfg(unix)]
#[test]
fn a_failing_solvers_output_is_shown() {
    let desk = desk("");
    desk.put("solve", "echo step 7; echo Traceback >&2; echo '  File \"s.py\"' >&2; exit 3");
    desk.run("verify a.yaml --solver 'sh solve'")
        .is(1, &["exit status: 3", "stdout| step 7\n", "stderr| Traceback\n  stderr|   File"]);
}

#[cfg(unix)]
#[test]
fn words_stay_as_typed_and_placeholders_describe_the_system() {
    let words = "[sh, solve, 1.10, 1e3, 0x10, True, ~, '{system}', '{path}', '{g}', '{parameters}', '${g}', '{other}']";
    let desk = desk(&format!("solver: {{command: {words}}}"));
    desk.put("solve", "echo \"$@\" > words").run("verify a.yaml --allow-commands").is(1, &[]);
    assert_eq!(
        desk.read("words"),
        "1.10 1e3 0x10 True ~ modified-shallow-water h-then-q nan {} ${g} {other}\n"
    );
    desk.run("verify builtin:paper/two-layer-1 --solver 'sh solve {g} {r} {parameters}'")
        .is(1, &[]);
    assert_eq!(desk.read("words"), "9.81 0.98 {\"g\":9.81,\"r\":0.98}\n");
    desk.run("verify builtin:paper/modified-1 --solver 'cp {case} copy.yaml'").is(1, &[]);
    assert_eq!(desk.read("copy.yaml"), desk.run("show paper/modified-1").out);
}

#[cfg(unix)]
#[test]
fn warnings_and_misreadings_reach_the_user() {
    let desk = desk("");
    desk.put(
        "solve",
        "\"$1\" exact a.yaml --cells $2 -o - | tail -n +2 | awk -F, '{print $3, $2}'",
    );
    let verify = |flags: &str| {
        desk.run(&format!("verify a.yaml --solver 'sh solve SELF {{cells}}' {flags}"))
    };
    verify("")
        .is(1, &["warning: a.yaml: `sh` on 250 cells: there is no column for x", "--columns q,h"]);
    assert!(
        verify("--columns q,h --json").is(0, &[]).json()["trials"][0]["warnings"][1].is_string()
    );
}

#[test]
#[ignore = "slow"]
fn mood_fails_each_of_the_papers_cases_in_which_its_limit_is_wrong() {
    let solver = "SELF run {case} --method mood --order 2 --cells {cells} -o {output}";
    let json = Desk::new()
        .run(&format!("verify builtin:paper --solver '{solver}' --threads 2 --json"))
        .is(1, &[])
        .json();
    for trial in
        json["trials"].as_array().unwrap().iter().filter(|trial| trial["solver"] != "oracle")
    {
        // One is smooth, and in the other the limit is off by less than the judge's tolerance.
        let is_right = ["modified-5", "two-layer-1"]
            .iter()
            .any(|name| trial["file"].as_str().unwrap().contains(name));
        assert_eq!(
            trial["study"]["verdict"],
            if is_right { "converging" } else { "wrong-limit" },
            "{}",
            trial["file"]
        );
        assert!(
            is_right
                || ["jump-conditions", "path"]
                    .iter()
                    .any(|&cause| trial["study"]["cause"] == cause),
            "{}",
            trial["study"]["reason"]
        );
    }
}

#[test]
#[ignore = "slow"]
fn so_does_mood_at_first_order_on_internal_shocks() {
    let solver = "SELF run {case} --method mood --order 1 --cells {cells} -o {output}";
    Desk::new()
        .run(&format!(
            "verify builtin:paper/two-layer-2 builtin:paper/two-layer-3 --solver '{solver}'"
        ))
        .is(1, &["2 passed, 2 failed"]);
}
