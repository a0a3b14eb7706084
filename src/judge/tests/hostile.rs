//! No results, however absurd, make the judge panic or print a number that is none.

use super::Bench;
use crate::Mesh;
use crate::case;
use crate::profile::{Grid, Profile};
use crate::reference::{Reference, Sampling};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// The exact solution with one kind of damage, on a mesh that may be uneven.
fn damaged(bench: &Bench, cells: usize, (kind, size): (u32, f64), random: &mut StdRng) -> Profile {
    let mesh = Mesh::new(bench.case.domain, cells).unwrap();
    let edges: Vec<_> = (0..=cells)
        .map(|edge| mesh.edge(0) + mesh.spacing() * (edge * edge) as f64 / cells as f64)
        .collect();
    let places = edges.windows(2).map(|cell| 0.5 * (cell[0] + cell[1])).collect();
    let grid =
        if random.random_bool(0.2) { Grid::Uneven { edges, places } } else { Grid::Uniform(mesh) };
    Profile::from_fn(grid, bench.case.unknowns(), |grid, cell| {
        let exact = bench.reference.value(grid, cell, Sampling::Averages);
        exact.map(|value| match kind {
            0 => value * size,
            1 => value + size,
            2 => value + size * random.random_range(-1.0..1.0),
            3 => value + size * mesh.spacing() * f64::from(cell % 2 == 0),
            4 => size,
            _ => value + size * f64::from(cell == cells / 2),
        })
    })
}

#[test]
fn absurd_results_get_a_verdict_in_plain_numbers() {
    let exact = |case: case::Case| Some(Bench { reference: Reference::exact(&case).ok()??, case });
    let solvable =
        case::built_in("").into_iter().flatten().filter(|case| case.expect.stops.is_none());
    let mut benches: Vec<_> =
        solvable.filter(|case| case.unknowns() == 2).filter_map(exact).collect();
    let dry = [
        "initial: {left: [1, 0], right: [0, 0]}",
        "initial: {left: [0, 0], right: [0, 0]}",
        "initial: {left: [1, -3], right: [1, 3]}",
    ];
    benches.extend(dry.map(|data| Bench::water(data, 0.2)));
    let seed = std::env::var("DRMOOD_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = StdRng::seed_from_u64(seed);
    for _ in 0..if std::env::var_os("DRMOOD_LONG").is_some() { 30_000 } else { 600 } {
        let bench = benches.choose(&mut random).unwrap();
        let meshes = *[&[2, 50][..], &[3, 7, 64], &[50, 100, 200], &[100, 100, 300]]
            .choose(&mut random)
            .unwrap();
        let size =
            *[0.0, 1e-300, 1e-9, 1e-3, 0.3, 1.0, -2.0, 1e20, 1e99].choose(&mut random).unwrap();
        let damage = (random.random_range(0..6), size);
        let present = [vec![0, 1], vec![0], vec![1]].choose(&mut random).unwrap().clone();
        let result = |&cells| Profile {
            present: present.clone(),
            ..damaged(bench, cells, damage, &mut random)
        };
        let judgement = bench.judge(meshes.iter().map(result)).judgement;
        let text = format!(
            "{} {}",
            judgement.reason,
            judgement.sensitivity.map_or(String::new(), |found| found.sentence())
        );
        let is_plain = !judgement.reason.is_empty()
            && !text.contains("NaN")
            && !text.split([' ', ',', '.', '-']).any(|word| word == "inf");
        assert!(
            is_plain && text.len() < 1000,
            "{}, {meshes:?}, {damage:?}, {present:?}: {text}",
            bench.case.name
        );
    }
}
