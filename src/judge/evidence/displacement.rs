//! The integral of the error across each wave, which is its jump times its displacement.

use crate::judge::comparison::{Comparison, RESOLUTION};
use crate::judge::errors::Measured;
use crate::judge::signal::{Probe, Signal, Subject};
use crate::reference::Ray;

/// Waves fewer first-order smears apart than this are measured together.
const PARTED: f64 = 3.0;
/// A window reaches at most this many smears beyond its waves.
const MARGIN: f64 = 6.0;

/// A blip holds up to this many cells of the square of the wave that left it.
const BLIP: f64 = 0.25;
/// Smearing may be lopsided by this share of itself.
const UNEVEN_SHARE: f64 = 0.5;

fn name(waves: &[&Ray]) -> String {
    let names: Vec<_> = waves.iter().take(4).map(|ray| ray.name()).collect();
    names.join(" and ") + if waves.len() > 4 { " and others" } else { "" }
}

pub(super) fn signals(comparison: &Comparison) -> Vec<Signal> {
    let (time, [start, end]) = (comparison.case.time, comparison.case.domain);
    let (waves, smear) = (comparison.waves(), comparison.smear(comparison.finest()));
    let groups: Vec<_> =
        waves.chunk_by(|a, b| b.edges(time)[0] - a.edges(time)[1] < PARTED * smear).collect();
    let span = |group: &&[&Ray]| [group[0].edges(time)[0], group[group.len() - 1].edges(time)[1]];
    let signal = |(index, group): (usize, &&[&Ray])| {
        let [head, tail] = span(group);
        let before =
            groups.get(index.wrapping_sub(1)).map_or(start, |other| 0.5 * (span(other)[1] + head));
        let after = groups.get(index + 1).map_or(end, |other| 0.5 * (tail + span(other)[0]));
        // A wrong shock sheds waves that would make up for its displacement, so those are kept out.
        let margins = match group {
            [shock] if head == tail => {
                comparison.room(shock).map(|room| (0.5 * room).clamp(smear, MARGIN * smear))
            }
            _ => [MARGIN * smear; 2],
        };
        let window @ [from, to] =
            [before.max(head - margins[0]).max(start), after.min(tail + margins[1]).min(end)];
        if tail <= start || head >= end {
            return None;
        }
        // What the window cuts off a wave's tails, and the smearing itself, which is never quite even.
        let noise = |run: &Measured| {
            let ends = [[from, from + run.spacing()], [to - run.spacing(), to]];
            let height: f64 =
                ends.iter().map(|&part| comparison.size(&run.errors.mean_size(part))).sum();
            let smearing = comparison.size(&run.errors.mean_size(window))
                - comparison.size(&run.errors.mean(window));
            height * comparison.smear(run) / (to - from) + UNEVEN_SHARE * smearing
        };
        let jumps = || group.iter().map(|ray| comparison.strength(ray));
        let subject =
            Subject::Displacement { name: name(group), weakest: jumps().fold(f64::MAX, f64::min) };
        let probes = Probe::of_each_variable(&[(window, 1.0)], comparison);
        let mut signal = Signal::linear(subject, window, probes, comparison, noise);
        let grid = &comparison.finest().profile.grid;
        let cell = grid
            .width(grid.cell_at(head))
            .max(grid.width(grid.cell_at(tail)))
            .max(comparison.finest().spacing());
        let one_cell = cell * jumps().sum::<f64>() / (to - from);
        // The start of a strong wave leaves a blip in the other families, which looks like a displacement.
        let strongest = waves.iter().map(|ray| comparison.strength(ray)).fold(0.0, f64::max);
        let blip = cell * BLIP * strongest * strongest / (to - from);
        signal.resolution += (RESOLUTION * one_cell).max(blip);
        // A scheme that samples, as Glimm's does, can be a cell further off on several meshes by chance.
        signal.allowance = one_cell;
        signal.lone_margin = f64::INFINITY;
        Some(signal)
    };
    groups.iter().enumerate().filter_map(signal).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::judge::tests::{Bench, DEEP, DEEP_BORE, assert_near};

    #[test]
    fn a_window_ends_at_six_smears_half_way_to_a_neighbour_or_at_half_a_shocks_room() {
        let rays = Bench::deep(DEEP[0], 1.0).reference.rays().to_vec();
        let (tail, x) = (rays[0].edges(1.0)[1], rays[1].edges(1.0)[0]);
        let (margin, middle) = (6.0 * 0.06_f64.sqrt(), 0.5 * (tail + x));
        let meshes = [
            (2000, [6.0 - margin, tail + margin, x - margin, x + margin]),
            (100, [2.0, middle, middle, 0.5 * (x + 22.0)]),
        ];
        for (cells, mut expected) in meshes {
            for dam in DEEP.map(|states| Bench::deep(states, 1.0)) {
                let found = dam.compare([dam.exact(cells)], |comparison| signals(comparison));
                assert_near(&[found[0].stretch, found[1].stretch].concat(), &expected);
                expected = [3, 2, 1, 0].map(|i| 24.0 - expected[i]);
            }
        }
    }

    #[test]
    fn waves_that_have_left_by_either_end_are_not_measured() {
        let dam = Bench::deep(DEEP[0], 4.0);
        assert!(dam.compare([dam.exact(200)], |comparison| signals(comparison)).is_empty());
    }

    #[test]
    fn the_noise_is_a_smear_of_the_error_in_the_last_cell_at_each_end() {
        let dam = Bench::deep(DEEP[0], 1.0);
        let result = dam.result(200, 0.0, |cell| [0.009 * cell.x, 0.0]);
        let shock = dam.compare([result], |comparison| signals(comparison)).remove(1);
        let [from, to] = shock.stretch;
        assert_near(&[shock.finest().noise], &[0.001 * (from + to) * 0.6_f64.sqrt() / (to - from)]);
    }

    #[test]
    fn a_name_lists_four_waves_at_most() {
        let bore = Bench::deep(DEEP_BORE, 1.0);
        let names = [4, 5].map(|count| name(&vec![&bore.reference.rays()[0]; count]));
        assert_eq!(names[0], ["2-shock"; 4].join(" and "));
        assert_eq!(names[1], names[0].clone() + " and others");
    }
}
