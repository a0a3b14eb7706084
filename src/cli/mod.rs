//! The `drmood` program: arguments in, exit status out.

mod builtin;
mod check;
mod exact;
mod forcing;
mod new;
mod plot;
pub(crate) mod probe;
mod reading;
mod run;
mod shocks;
mod system;
mod verify;

use crate::case::{self, Case, MOST_WORK};
use crate::error::{Error, printable};
use crate::profile::MOST_CELLS;
use crate::report::output::Output;
use clap::{CommandFactory, Parser};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

const STATUSES: &str = "Exit status: 0 all holds; 1 an expectation or check failed; 2 bad input; \
                        3 there is no solution, or the solver cannot go on.";

/// Verifies solvers of nonconservative hyperbolic systems against exact Riemann solutions.
#[derive(Parser)]
#[command(name = "drmood", version, after_help = STATUSES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object on standard output
    #[arg(long, global = true)]
    json: bool,
    /// The most cells times steps in one solve; `inf` lifts the limit [default: 1e11]
    #[arg(long, global = true, value_name = "UPDATES", value_parser = positive_or_infinite)]
    max_work: Option<f64>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Find the smallest problem on which a solver is wrong
    Probe(probe::Arguments),
    /// Run cases against their expectations
    Verify(verify::Arguments),
    /// Solve one case
    Run(run::Arguments),
    /// Print a Riemann problem's exact waves, or write exact cell averages
    Exact(exact::Arguments),
    /// Judge another solver's results, one file for each mesh
    Check(check::Arguments),
    /// Compare a family's shocks under each path and viscosity
    Shocks(shocks::Arguments),
    /// Write a commented case to start from
    New(new::Arguments),
    /// Print a manufactured solution and its source, as code for your solver
    Forcing(forcing::Arguments),
    /// List the built-in cases
    List(builtin::List),
    /// Print a built-in case, to read or to start from
    Show(builtin::Show),
    /// List the systems, or describe and check one
    System(system::Arguments),
    /// Print the JSON Schema of a case, for editors
    Schema,
    /// Print the script that makes a shell complete these commands
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// What a command has to say.
struct Reply {
    text: String,
    json: Value,
    status: u8,
}

/// Runs the `drmood` program on this process's arguments. After
/// [`OwnSystem::register`](crate::OwnSystem::register), it knows that system too.
pub fn main() -> ExitCode {
    ExitCode::from(run(std::env::args_os().collect()))
}

fn completions(shell: clap_complete::Shell) -> Reply {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "drmood", &mut script);
    let text = String::from_utf8_lossy(&script).into_owned();
    Reply { json: json!({"script": text}), text, status: 0 }
}

/// The exit status for these words, the first of which is the program's name.
pub(crate) fn run(words: Vec<std::ffi::OsString>) -> u8 {
    let arguments = Arguments::parse_from(words);
    crate::cleanup::on_interruption();
    let work_limit = arguments.max_work.unwrap_or(MOST_WORK);
    let reply = match arguments.command {
        Command::Probe(own) => probe::run(own),
        Command::Verify(own) => verify::run(own, work_limit, arguments.json),
        Command::Run(own) => run::run(own, work_limit, arguments.json),
        Command::Exact(own) => exact::run(own, work_limit, arguments.json),
        Command::Check(own) => check::run(own, work_limit, arguments.json),
        Command::Shocks(own) => shocks::run(own, arguments.json),
        Command::New(own) => new::run(own),
        Command::Forcing(own) => forcing::run(own, arguments.json),
        Command::List(own) => builtin::list(own),
        Command::Show(own) => builtin::show(own),
        Command::System(own) => system::run(own),
        Command::Completions { shell } => Ok(completions(shell)),
        Command::Schema => Ok(case::schema::schema()).map(|json| Reply {
            text: format!("{json:#}\n"),
            json,
            status: 0,
        }),
    };
    let reply = reply.unwrap_or_else(|error| {
        tell("error", &error.to_string());
        let status = status_of(&error);
        Reply {
            text: String::new(),
            json: json!({"error": error.to_string(), "status": status}),
            status,
        }
    });
    let text = if arguments.json { format!("{}\n", reply.json) } else { reply.text };
    match Output::standard().write_bytes(text) {
        Ok(()) => reply.status,
        Err(error) => {
            tell("error", &error.to_string());
            status_of(&error)
        }
    }
}

fn status_of(error: &Error) -> u8 {
    match error {
        Error::SolverFailed(_) => 1,
        Error::Input(_) => 2,
        Error::Stopped { .. } => 3,
    }
}

fn tell(level: &str, message: &str) {
    for line in message.lines() {
        // With standard error closed there is nobody left to tell.
        let _ = writeln!(std::io::stderr(), "{level}: {}", printable(line));
    }
}

/// The case of a command, with the command's work limit and `time`.
fn load_one(path: &Path, time: Option<f64>, work_limit: f64) -> Result<Case, Error> {
    let case = Case::load(path)?.with_work_limit(work_limit);
    case.warnings().iter().for_each(|warning| tell("warning", warning));
    let time = time.unwrap_or(case.time());
    case.with_time(time)
}

/// A bar on standard error. It is drawn only on a terminal, and gone when it is dropped.
fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left{msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(indicatif::ProgressFinish::AndClear)
}

fn finite(text: &str) -> Result<f64, String> {
    crate::text::number::constant(text)
        .filter(|value| value.is_finite())
        .ok_or("expected a finite number".into())
}

fn positive(text: &str) -> Result<f64, String> {
    finite(text)
        .ok()
        .filter(|&value| value > 1e-100 && value < 1e100)
        .ok_or("expected a positive number".into())
}

fn positive_or_infinite(text: &str) -> Result<f64, String> {
    if text == "inf" { Ok(f64::INFINITY) } else { positive(text) }
}

fn cell_count(text: &str) -> Result<usize, String> {
    let count = finite(text)
        .ok()
        .filter(|count| count.fract() == 0.0 && (1.0..=MOST_CELLS as f64).contains(count));
    count
        .map(|count| count as usize)
        .ok_or(format!("expected a whole number of cells from 1 to the limit of {MOST_CELLS}"))
}
