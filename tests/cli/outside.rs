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
    desk.run("verify a.yaml --solver 'SELF --version'").is(1, &["no rows"]);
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
