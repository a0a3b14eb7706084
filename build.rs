//! The cases in `specs/` are compiled into the program, so a change among them must rebuild it.

fn main() {
    println!("cargo::rerun-if-changed=specs");
}
