//! The `drmood` program.

fn main() -> std::process::ExitCode {
    drmood::cli::main()
}
