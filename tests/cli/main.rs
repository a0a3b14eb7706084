//! The `drmood` program, as a user runs it.

mod arrays;
mod bad_cases;
mod beds;
mod cache;
mod check;
mod codes;
mod commands;
mod crossing;
mod ends;
mod faults;
mod fluxes;
mod formats;
mod left_out;
mod manufactured;
mod meshes;
mod outputs;
mod outside;
#[cfg(unix)]
mod probe;
mod readers;
mod references;
mod reports;
mod rivers;
mod runner;
mod schema;
mod sources;
mod suites;
mod typed;
mod vacuum;
mod viscous;

use serde_json::Value;
use std::path::PathBuf;
use std::process::Command;

const PROGRAM: &str = env!("CARGO_BIN_EXE_drmood");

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

    /// The L¹ error of each variable on each mesh.
    fn errors(&self) -> Vec<f64> {
        let of_run = |run: &Value| {
            Vec::from_iter(run["l1"].as_object().unwrap().values().filter_map(Value::as_f64))
        };
        self.json()["runs"]
            .as_array()
            .unwrap_or_else(|| panic!("{}", self.err))
            .iter()
            .flat_map(of_run)
            .collect()
    }

    /// Asserts the verdict of `other`, and its errors in every variable to within a `margin`.
    #[track_caller]
    fn agrees_with(&self, other: &Self, margin: f64) -> &Self {
        let (own, theirs) = (self.errors(), other.errors());
        let is_near = own.len() == theirs.len()
            && own.iter().zip(&theirs).all(|(a, b)| (a - b).abs() <= margin);
        assert!(
            is_near && self.json()["verdict"] == other.json()["verdict"],
            "{}{}\n{}",
            self.out,
            self.err,
            other.out
        );
        self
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

/// An empty folder to work in, and another for the cache.
struct Desk(tempfile::TempDir, tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap())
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

    /// Runs `case.yaml` with these flags on each mesh, and gives what the judge says of the results.
    fn judged(&self, flags: &str, meshes: [usize; 2]) -> Value {
        for cells in meshes {
            self.run(&format!("run case.yaml {flags} --cells {cells} -o {cells}.csv")).is(0, &[]);
        }
        self.run(&format!("check case.yaml {}.csv {}.csv --json", meshes[0], meshes[1])).json()
    }

    /// Runs a command line. `DATA` stands for the folder of test data, and `SELF` for the program.
    fn run(&self, line: &str) -> Answer {
        let fill = |word: String| {
            word.replace("DATA", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data"))
                .replace("SELF", &shlex::try_quote(PROGRAM).unwrap())
        };
        self.answer(Command::new(PROGRAM).args(shlex::split(line).unwrap().into_iter().map(fill)))
    }

    /// Runs a line of the shell, in which `drmood` is the program.
    #[cfg(unix)]
    fn shell(&self, line: &str) -> Answer {
        self.answer(Command::new("sh").args(["-c", &line.replace("drmood", "\"$0\""), PROGRAM]))
    }

    fn answer(&self, command: &mut Command) -> Answer {
        // The user's own cache is left alone.
        let output = command
            .current_dir(&self.0)
            .env("DRMOOD_CACHE", self.1.path().join("cache"))
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Answer { status: output.status.code().unwrap(), out, err }
    }

    /// Starts the program, and asks it to end once it `is_ready`. The signal is not Ctrl-C's, which is
    /// handled alike, since tests that run in the background inherit that one as ignored.
    #[cfg(unix)]
    fn interrupt(&self, arguments: &[&str], is_ready: impl Fn() -> bool) {
        use std::os::unix::process::ExitStatusExt;
        let mut child = Command::new(PROGRAM).args(arguments).current_dir(&self.0).spawn().unwrap();
        while !is_ready() {
            assert!(child.try_wait().unwrap().is_none(), "it ended by itself");
            std::thread::sleep(std::time::Duration::from_millis(2));
        }
        self.shell(&format!("kill -TERM {}", child.id())).is(0, &[]);
        assert_eq!(child.wait().unwrap().signal(), Some(15));
    }
}
