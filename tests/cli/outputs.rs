//! Nothing is lost, and nothing is left behind.

use crate::{Desk, SHOCK};

fn desk() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("suite")).unwrap();
    let case = format!("name: same\n{SHOCK}cells: [100, 200]\nexpect: {{converges: true}}\n");
    desk.put("suite/a.yaml", &case).put("suite/b.yaml", &case);
    desk
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let desk = desk();
    desk.put("solve.py", "kept");
    desk.run("verify suite --junit suite/a.yaml").is(2, &["overwrite an input"]);
    desk.run("verify suite --solver 'python3 solve.py' --html solve.py")
        .is(2, &["overwrite an input"]);
    desk.run("verify suite --junit r --html ./r").is(2, &["the same place"]);
    desk.run("verify suite --junit - --json").is(2, &["standard output"]);
    assert!(
        desk.read("suite/a.yaml") == desk.read("suite/b.yaml") && desk.read("solve.py") == "kept"
    );
}

#[test]
fn a_file_is_what_its_ending_says() {
    let desk = desk();
    for (name, start) in
        [("u.npy", &b"\x93NUMPY"[..]), ("u.csv.gz", b"\x1f\x8b"), ("u.dat", b"x,h,q")]
    {
        desk.run(&format!("run suite/a.yaml -o {name}")).is(0, &[]);
        assert!(std::fs::read(desk.path(name)).unwrap().starts_with(start));
        desk.run(&format!("check suite/a.yaml {name}")).is(0, &["exact:"]);
    }
    desk.run("exact suite/a.yaml -o u.h5").is(2, &["cannot be written as .h5"]);
}

#[test]
fn junit_names_are_distinct_and_timed_and_alone_on_standard_output() {
    let answer = desk().run("verify suite suite/a.yaml --junit -");
    let report = roxmltree::Document::parse(&answer.is(0, &[]).out).unwrap();
    let cases: Vec<_> = report.descendants().filter(|node| node.has_tag_name("testcase")).collect();
    assert!(cases.len() == 2 && cases[0].attribute("name") != cases[1].attribute("name"));
    assert!(cases.iter().all(|case| case.attribute("time").unwrap().parse::<f64>().is_ok()));
}

#[cfg(unix)]
#[test]
fn a_log_is_added_to() {
    for redirected in
        ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log", "log >> log"]
    {
        let desk = desk();
        desk.put("log", "earlier\n")
            .shell(&format!("drmood run suite/a.yaml -o {redirected}"))
            .is(0, &[]);
        assert!(
            desk.read("log").starts_with("earlier\nx,h,q\n")
                && desk.read("log").lines().count() == 202,
            "{redirected}"
        );
    }
}

#[cfg(unix)]
#[test]
fn an_interruption_leaves_the_old_file_and_no_draft() {
    let desk = desk();
    desk.put("u.csv", "kept");
    let is_writing = || {
        std::fs::read_dir(desk.path("")).unwrap().flatten().any(|entry| {
            entry.file_name().to_string_lossy().starts_with('.')
                && entry.metadata().is_ok_and(|file| file.len() > 0)
        })
    };
    desk.interrupt(&["exact", "suite/a.yaml", "--cells", "10000000", "-o", "u.csv"], is_writing);
    assert!(desk.read("u.csv") == "kept" && std::fs::read_dir(desk.path("")).unwrap().count() == 2);
}
