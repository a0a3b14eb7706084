//! Replays the fuzz targets' corpus.

#[path = "../../fuzz/src/lib.rs"]
pub mod invariants;

use drmood::harness::Trial;

pub fn all() -> Vec<Trial> {
    let replay = |(name, target): (&'static str, invariants::Target)| {
        Trial::test(format!("corpus::{name}"), move || {
            let files: Vec<_> =
                std::fs::read_dir(format!("fuzz/corpus/{name}"))?.collect::<Result<_, _>>()?;
            let reached =
                files.iter().filter(|file| target(&std::fs::read(file.path()).unwrap())).count();
            println!(
                "{name}: {reached} of {} inputs reach the code behind the checks",
                files.len()
            );
            if reached > 0 { Ok(()) } else { Err("no input gets past the checks".into()) }
        })
    };
    invariants::TARGETS.map(replay).into()
}
