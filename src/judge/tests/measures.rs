//! What is measured beside the verdict: norms, shocks, reflections, balance, and what a pass proves.

use super::{BORE, Bench, Cell, DAM};
use crate::Mesh;
use crate::judge::Sensitivity;
use crate::judge::cause::rounded;
use crate::judge::comparison::Comparison;
use crate::judge::reflections::OpenEnds;
use crate::profile::{Grid, Profile, ZERO, accumulate};
use approx::assert_abs_diff_eq;

#[test]
fn the_norms_and_the_means_of_an_error_are_its_integrals() {
    let error = |cell: Cell| 0.03 * cell.is_in(-1.0, -0.5) - 0.04 * cell.is_in(0.25, 0.375);
    let study = Bench::water(DAM, 0.5).planted(&[16], error);
    let errors = &study.finest().errors;
    let stretch = [-0.6, 0.3];
    let found = [
        errors.l1[0],
        errors.l2[0].powi(2),
        errors.largest[0],
        errors.worst_places[0],
        errors.mean(stretch)[0],
        errors.mean_size(stretch)[0],
    ];
    assert_abs_diff_eq!(
        found[..],
        [0.02, 6.5e-4, 0.04, 0.3125, 0.001 / 0.9, 0.005 / 0.9][..],
        epsilon = 1e-15
    );
}

#[test]
fn a_shock_is_found_where_it_is_with_the_states_beside_it() {
    let (dam, shift) = (Bench::water(&DAM.replace('}', ", at: 0.2}"), 0.5), 0.0313);
    let study = dam.judge([dam.result(200, shift, |_| [0.0; 2])]);
    let (exact, found) = (study.shocks[0].exact, study.shocks[0].found.as_ref().unwrap());
    let sides = [&found.left[..], &found.right].concat().into_iter().flatten();
    let found = Vec::from_iter(sides.chain([found.speed, found.residual.unwrap()]));
    let extra = [exact.speeds[0] + shift / 0.5, shift / 0.5 * (exact.left[0] - exact.right[0])];
    assert_abs_diff_eq!(
        found[..],
        [&exact.left[..], &exact.right, &extra].concat()[..],
        epsilon = 1e-12
    );
}

#[test]
fn a_shock_is_not_found_without_three_tenths_of_its_jump_or_two_cells_of_room() {
    let bore = Bench::water(BORE, 0.5);
    let exact = &bore.reference.rays()[0];
    let is_found = |share: f64| {
        let rest = (1.0 - share) * (exact.wave.left[0] - exact.wave.right[0]);
        let study = bore.planted(&[200], |cell| rest * cell.is_in(exact.edges(0.5)[0], 1.0));
        study.shocks[0].found.is_some()
    };
    assert_eq!([0.28, 0.32].map(is_found), [false, true]);
    // Half the way to the fan is 0.0075, and the shock is at 0.0095.
    let early = Bench::water(DAM, 0.01);
    assert_eq!(
        [100, 1000].map(|cells| early.planted(&[cells], |_| 0.0).shocks[0].found.is_some()),
        [false, true]
    );
}

#[test]
fn a_shock_beside_its_own_fan_is_read_three_cells_off() {
    let law = Bench::of(
        "system: {variables: [u, v], flux: [u^3, 9*v]}\ndomain: [-1, 1]\ntime: 0.1\ninitial: {left: [1, 1], right: [-1, 1]}",
    );
    let study = law.planted(&[1000], |_| 0.0);
    let found = study.shocks[0].found.as_ref().unwrap();
    // The shock is at 0.075, and in the fan `x = 0.3 u²`. A first-order smear would be 0.04.
    let distance = 0.3 * found.right[0].unwrap().powi(2) - 0.075;
    assert!(found.left[0] == Some(1.0) && (0.003..0.007).contains(&distance), "{distance}");
}

#[test]
fn a_reflection_reaches_two_smears_beyond_the_wave_that_comes_back() {
    let bore = Bench::water(BORE, 2.0);
    let (study, wave) = (bore.planted(&[800], |_| 0.0), bore.reference.rays()[0].wave);
    let comparison = Comparison::new(&bore.case, &bore.reference, &study.runs);
    // Behind the shock, waves come back at the speed 1.
    let reach = 2.0 - 1.0 / wave.speeds[0] + 2.0 * comparison.smear(study.finest());
    let size = 0.2 * comparison.size(&[wave.left[0] - wave.right[0], wave.right[1]]);
    let found = [[-1.0, 1.0], [0.8, 0.9], [-1.0, 0.0]].map(|stretch| comparison.reflected(stretch));
    assert_abs_diff_eq!(found[..], [0.5 * reach * size, size, 0.0][..], epsilon = 1e-14);
    assert_abs_diff_eq!(
        comparison.smear(study.finest()),
        (comparison.fastest * 2.0 * 0.0025).sqrt()
    );
}

/// Sound of speed 2 on `[3, 13]`, with a pulse that starts at 9 and goes one way.
fn pulse(way: f64, time: f64) -> Bench {
    let shape = |x: &str| format!("5*max(0, 1 - ({x} - 9)^2)^3");
    let state = |x: &str| format!("{{p: '{0}', u: '{way}*{0}'}}", shape(x));
    Bench::of(&format!(
        "system: {{variables: [p, u], flux: [2*u, 2*p]}}\ndomain: [3, 13]\ntime: {time}\ninitial: {}\nreference: {}",
        state("x"),
        state(&format!("x - 2*({way})*t"))
    ))
}

#[test]
fn a_pulse_that_does_not_steepen_sends_nothing_back() {
    let bench = pulse(1.0, 2.0);
    let study = bench.planted(&[400], |_| 0.0);
    assert_eq!(
        Comparison::new(&bench.case, &bench.reference, &study.runs).reflected([3.0, 13.0]),
        0.0
    );
}

#[test]
fn unlisted_waves_may_come_back_from_when_they_could_first_have_arrived() {
    // The stretch from each end that may hold a fiftieth of the variation.
    let reaches = |way: f64, time: f64| {
        let Bench { case, reference } = &pulse(way, time);
        let size = &|change: &[f64]| change[0].abs() / 5.0;
        let ends = OpenEnds {
            case,
            reference,
            size,
            variation: 3.0,
            fastest: 2.0,
            smear: 0.25,
            has_jumps: true,
        };
        let found = ends.reflections();
        assert!(found.iter().all(|reflection| reflection.size == 0.06));
        Vec::from_iter(found.iter().flat_map(|reflection| reflection.stretch))
    };
    // A thousandth of the variation lies 0.925 from the pulse's middle. Times are tried in 64 steps.
    assert_abs_diff_eq!(
        reaches(1.0, 2.0)[..],
        [13.0 - (4.0 - 3.075) - 0.5, 13.0][..],
        epsilon = 4.0 / 64.0
    );
    assert_abs_diff_eq!(
        reaches(-1.0, 3.0)[..],
        [3.0, 3.0 + (6.0 - 5.075) + 0.5][..],
        epsilon = 6.0 / 64.0
    );
    assert!(reaches(1.0, 1.0).is_empty());
    // Once it has gone, only the totals tell of it, and not by which end.
    assert_abs_diff_eq!(reaches(1.0, 3.0)[..], [3.0, 4.425, 9.575, 13.0][..], epsilon = 6.0 / 64.0);
}

/// What is said of a steady flow over a bump, with `g = 4`, in which one cell has this `error`.
fn balance(discharge: f64, present: &[usize], rounding: f64, error: [f64; 3]) -> Option<String> {
    let bench = Bench::of(&format!(
        "system: shallow-water-with-bed\nparameters: {{g: 4}}\ndomain: [0, 10]\ntime: 1e-9\nreference: steady\n\
         initial: {{eta: 5, q: {discharge}, z: 0.5 + 1e-12*exp(-(x - 5)^2)}}\nboundary: {{left: {{q: {discharge}}}, right: {{h: 4.5}}}}"
    ));
    let grid = Grid::Uniform(Mesh::new([0.0, 10.0], 20).unwrap());
    let result = Profile::from_fn(grid, 3, |grid, cell| {
        let mut state = bench.reference.average(grid.edge(cell), grid.edge(cell + 1));
        accumulate(&mut state, f64::from(cell == 7), &error);
        state
    });
    let result = Profile { present: present.into(), rounding: ZERO.map(|_| rounding), ..result };
    let found = bench.judge([result]).balance?;
    assert_eq!(found.holds, !found.sentence.contains(" not "));
    Some(found.sentence.split(": on 20 cells ").last()?.into())
}

#[test]
fn a_lake_is_balanced_if_its_surface_is_level_and_still() {
    let said = |present: &[usize], rounding, error| balance(0.0, present, rounding, error);
    let (all, holds) = (&[0, 1, 2], Some("The solver is well balanced for this lake.".into()));
    // The depth's scale is 4.5, and the discharge's 19.1.
    assert_eq!(said(all, 0.0, [4e-10, 1.8e-9, 0.0]), holds);
    assert_eq!(said(all, 0.0, [5e-10, 0.0, 0.0]).unwrap(), "the surface is off by 5.0e-10.");
    assert_eq!(said(all, 0.0, [0.0, 2e-9, 0.0]).unwrap(), "the discharge is off by 2.0e-9.");
    assert_eq!(said(all, 0.0, [0.01, 0.0, -0.01]), holds);
    assert_eq!(said(all, 0.0, [0.01, 0.0, 4e-10 - 0.01]), holds);
    assert_eq!(said(&[0], 0.0, [4e-10, 0.0, 0.0]), holds);
    // Two cells have a depth and a bed each, and each rounding counts twice.
    assert_eq!(said(all, 1e-4, [7.9e-4, 1.9e-4, 0.0]), holds);
    assert_eq!(said(all, 1e-4, [8.1e-4, 0.0, 0.0]).unwrap(), "the surface is off by 8.1e-4.");
    assert_eq!(said(&[0, 1], 0.0, [0.01, 0.0, 0.0]), holds);
    assert_eq!([1.9e-4, 2.1e-4].map(|error| said(&[0], 1e-4, [error, 0.0, 0.0])), [holds, None]);
}

#[test]
fn a_stream_is_balanced_if_its_head_is_level() {
    let said =
        |present: &[usize], rounding, error| balance(13.5, present, rounding, error).unwrap();
    // The square of the Froude number is ½, so the head changes by half of the depth.
    let (all, holds) = (&[0, 1, 2], "The solver is well balanced for this moving flow.");
    assert_eq!(said(all, 0.0, [2e-6, 0.0, 0.0]), "the head is off by 1.0e-6.");
    assert_eq!(said(all, 0.0, [2e-6, 0.0, -1e-6]), holds);
    assert_eq!(said(&[0, 1], 0.0, [2e-6, 0.0, 0.0]), "the depth is off by 2.0e-6.");
    // The head of a cell has 1 + 1 + 1/6 + 1/2 roundings.
    assert_eq!(
        [2.1e-5, 2.2e-5].map(|error| said(all, 1e-6, [error, 0.0, 0.0]) == holds),
        [true, false]
    );
}

#[test]
fn an_exact_result_bounds_the_errors_by_its_rounding() {
    let bore = Bench::water(BORE, 0.5);
    let study = bore.judge([Profile { rounding: [1e-4; _], ..bore.exact(100) }]);
    let (proved, wave) = (study.judgement.sensitivity.unwrap(), bore.reference.rays()[0].wave);
    let speed = 4e-4 * 2.0 / ((wave.left[0] - wave.right[0]) * 0.5);
    assert_abs_diff_eq!(
        [proved.state[0].1, proved.speed.unwrap()][..],
        [4e-4, speed][..],
        epsilon = 1e-8
    );
}

#[test]
fn what_a_pass_proves_is_rounded_up() {
    let state = vec![("h", 1.21e-3), ("q", 47.01)];
    let proved = Sensitivity { state, speed: Some(0.0991), unresolved: vec![[0.25, 0.5]; 3] };
    assert_eq!(
        proved.sentence(),
        "These meshes would have shown an error in a state of 1.3e-3 in h or 4.8e1 in q, and an error in a wave's speed of 1.0e-1. \
         They do not resolve the state between x = 0.2500 and 0.5000, nor 2 more."
    );
    let nothing = Sensitivity { state: Vec::new(), speed: None, unresolved: vec![[0.0, 1.0]] };
    assert!(
        nothing.sentence().starts_with("These results bound")
            && nothing.sentence().ends_with("1.0000.")
    );
}

#[test]
fn a_state_of_a_few_cells_between_two_waves_is_named_as_unresolved() {
    let early = Bench::water(DAM, 0.02);
    let results = [100, 200].map(|cells| early.result(cells, 0.6 / cells as f64, |_| [0.0; 2]));
    let proved = early.judge(results).judgement.sensitivity;
    let edges = early.reference.rays().iter().map(|ray| ray.edges(0.02)).collect::<Vec<_>>();
    assert_eq!(proved.unwrap().unresolved, [[edges[0][1], edges[1][0]]]);
}

#[test]
fn a_number_is_rounded_to_the_decade_of_its_unit() {
    let numbers = [(1.23456, 0.03), (-0.0004, 0.01), (1.26e-5, 2e-6), (3e9, 50.0), (17.4, 0.0)];
    assert_eq!(
        numbers.map(|(value, unit)| rounded(value, unit)),
        ["1.23", "0", "1.3e-5", "3e9", "17.4"]
    );
}

#[test]
fn a_shock_is_looked_for_only_half_the_way_to_a_steeper_one() {
    for states in [
        "[[1, 0], {wave: 1-shock, strength: 0.05}, {wave: 1-shock, strength: 0.4}]",
        "[[1, 0], {wave: 1-shock, strength: 0.4}, {wave: 1-shock, strength: 0.05}]",
    ] {
        let bench =
            Bench::water(&format!("initial: {{states: {states}, at: [0.5013, 0.7007]}}"), 0.05);
        let shocks = bench.planted(&[400], |_| 0.0).shocks;
        assert_eq!(shocks.len(), 2);
        for shock in shocks {
            assert_abs_diff_eq!(shock.found.unwrap().speed, shock.exact.speeds[0], epsilon = 1e-11);
        }
    }
}
