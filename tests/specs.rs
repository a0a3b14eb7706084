//! Every case in `specs/`, read when the tests run.

fn main() {
    drmood::harness::run(drmood::harness::case_trials("specs"));
}
