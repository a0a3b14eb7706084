//! The `drmood` program, as a user runs it.

mod bad_cases;
mod check;
mod commands;
mod outside;
mod readers;
mod reports;
mod runner;

use serde_json::Value;
use std::path::PathBuf;

/// The paper's Test 1, without expectations.
const SHOCK: &str = "system: modified-shallow-water\ndomain: [-1, 1]\ntime: 0.15\n\
                     initial: {left: [1, 1], right: [1.8, 0.530039370688997], at: 0}\n";

struct Answer {
    status: i32,
    out: String,
    err: String,
}

impl Answer {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }

    /// Asserts the exit status, and that each of `parts` was printed.
    #[track_caller]
    fn is(&self, status: i32, parts: &[&str]) -> &Self {
        let all = format!("{}{}", self.out, self.err);
        assert_eq!(self.status, status, "{all}");
        assert!(parts.iter().all(|part| all.contains(part)), "expected {parts:?} in:\n{all}");
        self
    }
}

/// An empty folder to work in.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn rows(&self, name: &str) -> Vec<Vec<f64>> {
        let row = |line: &str| line.split(',').map(|number| number.parse().unwrap()).collect();
        self.read(name).lines().skip(1).map(row).collect()
    }

    /// Runs a command line. `DATA` stands for the folder of test data, and `SELF` for the program.
    fn run(&self, line: &str) -> Answer {
        let program = env!("CARGO_BIN_EXE_drmood");
        let fill = |word: String| {
            word.replace("DATA", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"))
                .replace("SELF", &shlex::try_quote(program).unwrap())
        };
        let words = shlex::split(line).unwrap().into_iter().map(fill);
        let output =
            std::process::Command::new(program).args(words).current_dir(&self.0).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Answer { status: output.status.code().unwrap(), out, err }
    }
}
