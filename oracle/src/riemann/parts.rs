//! Problems that fall apart: each set of unknowns that no other acts on is solved as a system of its own.

use super::structure::Numbering;
use crate::solver::{Collector, Effort};
use crate::unknowns::Unknowns;
use crate::{Equations, General, Model, Refusal, Solution, State, Wave};

/// The waves of some unknowns, in those alone, and from left to right.
pub(super) struct Strand {
    pub unknowns: Unknowns,
    pub waves: Vec<Wave>,
}

/// The waves of several `strands` as one chain from a `left` state, in the order of their middles.
pub(super) fn interleaved(left: State, strands: &[Strand]) -> Vec<Wave> {
    let mut rests = Vec::from_iter(strands.iter().map(|own| (own.unknowns, &own.waves[..])));
    let middle = |rest: &[Wave]| rest[0].speeds[0] + rest[0].speeds[1];
    let (mut reached, mut chain) = (left, Vec::new());
    let waves = strands.iter().flat_map(|own| &own.waves);
    // Waves of one speed stay in the order of their unknowns, whatever the round-off.
    let same = 1e-9 * waves.flat_map(|wave| wave.speeds).map(f64::abs).fold(0.0, f64::max);
    while let Some((unknowns, rest)) = rests
        .iter_mut()
        .filter(|(_, rest)| !rest.is_empty())
        .reduce(|first, own| if middle(own.1) < middle(first.1) - same { own } else { first })
    {
        let right = unknowns.set(reached, &rest[0].right);
        chain.push(Wave { left: reached, right, ..rest[0] });
        (reached, *rest) = (right, &rest[1..]);
    }
    chain
}

struct Problem {
    unknowns: Unknowns,
    model: Model,
    data: [State; 2],
    /// The number that each of its families has in the whole.
    numbers: Vec<usize>,
}

impl Problem {
    /// The same `refusal` in the terms of the whole system, whose `left` datum fills up the states.
    fn widened(&self, refusal: Refusal, left: &State) -> Refusal {
        let whole = |state: State| self.unknowns.set(*left, &state);
        let number = |family: usize| self.numbers[family - 1];
        match refusal {
            Refusal::Vacuum { family, state } => {
                Refusal::Vacuum { family: number(family), state: whole(state) }
            }
            Refusal::NotHyperbolic { family, state } => {
                Refusal::NotHyperbolic { family: family.map(number), state: whole(state) }
            }
            Refusal::Resonance { state } => Refusal::Resonance { state: whole(state) },
            Refusal::NoProfile { family, state, is_sonic } => {
                Refusal::NoProfile { family: number(family), state: whole(state), is_sonic }
            }
            other => other,
        }
    }

    fn strand(&self, solution: &Solution) -> Strand {
        let numbered = |wave: &Wave| Wave { family: self.numbers[wave.family - 1], ..*wave };
        Strand { unknowns: self.unknowns, waves: solution.waves().iter().map(numbered).collect() }
    }
}

/// Gives the `collector` the combinations of the solutions of these `parts`, until it is satisfied.
pub(super) fn solve(
    system: General,
    data: [State; 2],
    parts: &[Unknowns],
    effort: Effort,
    collector: &mut dyn Collector,
) -> Result<(), Refusal> {
    let mut numbering = Numbering::new(system, &data[0]);
    let problem = |&unknowns: &Unknowns| {
        let (part, own) = (system.part(unknowns, &data[0]), data.map(|u| unknowns.of(&u)));
        let speeds = super::speeds(part, &own[0]).unwrap_or(own[0]);
        let numbers = speeds.iter().map(|&speed| numbering.take(speed)).collect();
        Problem { unknowns, model: Model::of(Equations::General(part)), data: own, numbers }
    };
    let problems = Vec::from_iter(parts.iter().map(problem));
    let mut flaw = None;
    // The wide searches are made only if the first solutions do not suffice.
    for is_first in [true, false] {
        let solutions = |own: &Problem| {
            let found = own.model.solutions(&own.data[0], &own.data[1], effort, |_| is_first);
            found.map_err(|refusal| own.widened(refusal, &data[0]))
        };
        let found = problems.iter().map(solutions).collect::<Result<Vec<_>, _>>()?;
        for mut code in usize::from(!is_first)..found.iter().map(Vec::len).product() {
            let strands = problems.iter().zip(&found).map(|(problem, own)| {
                let index = code % own.len();
                code /= own.len();
                problem.strand(&own[index])
            });
            flaw = flaw.or(collector.take(interleaved(data[0], &Vec::from_iter(strands))).err());
            if collector.is_satisfied() {
                return Ok(());
            }
        }
    }
    if collector.is_empty() { Err(Refusal::NotConverged { flaw }) } else { Ok(()) }
}
