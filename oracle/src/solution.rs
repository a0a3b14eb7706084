//! A certified Riemann solution: its waves, its values and its averages.

use crate::certificate::{Examiner, Isolated, check_fan};
use crate::fan::FanTable;
use crate::unknowns::Unknowns;
use crate::{Certificate, Equations, Flaw, Model, State, Wave, WaveKind};
use std::sync::OnceLock;

/// The self-similar solution of a Riemann problem, as a function of `x/t`.
#[derive(Clone, Debug)]
pub struct Solution {
    model: Model,
    left: State,
    right: State,
    waves: Vec<Wave>,
    certificate: Certificate,
    /// If some waves overlap: sets of unknowns, each with the waves that move it. Those do not overlap.
    strands: Vec<(Unknowns, Vec<usize>)>,
    /// One slot for each wave. The fans of shallow water are filled in at first use, since most
    /// callers never look inside them.
    fans: OnceLock<Vec<OnceLock<Option<FanTable>>>>,
}

impl Solution {
    /// Certifies the `waves`. For a general system, so are the values inside its fans.
    pub(crate) fn certified(
        model: Model,
        [left, right]: [State; 2],
        waves: Vec<Wave>,
    ) -> Result<Self, Flaw> {
        let certificate = model.certify(&left, &right, &waves)?;
        let mut solution = Self {
            model,
            left,
            right,
            waves,
            certificate,
            strands: Vec::new(),
            fans: OnceLock::new(),
        };
        let Equations::General(system) = model.equations() else { return Ok(solution) };
        solution.strands = solution.strands();
        for (index, fan) in solution.waves.iter().enumerate() {
            if fan.kind == WaveKind::Rarefaction {
                let untraced = Flaw::Unbalanced { wave: index, residual: f64::INFINITY };
                let (table, scale) = (
                    solution.fan(index).ok_or(untraced)?,
                    model.sizes(&[left, fan.left, fan.right, right]),
                );
                let check = |sizes: State| check_fan(system, (index, fan), table, (sizes, scale.1));
                let with_rotations = || {
                    let examiner = Examiner::new(system, &[left, right, fan.left, fan.right]);
                    check(examiner.for_rotations(&solution.waves)?.whole).ok()
                };
                let residual = check(scale.0).or_else(|flaw| with_rotations().ok_or(flaw))?;
                solution.certificate.residual = solution.certificate.residual.max(residual);
            }
        }
        Ok(solution)
    }

    /// A wave in the unknowns that it moves, if those are not all.
    fn isolated(&self, wave: &Wave) -> Option<Isolated> {
        let Equations::General(system) = self.model.equations() else { return None };
        system.gas().is_none().then_some(())?;
        let inner = self.waves.iter().map(|wave| wave.right);
        let states = Vec::from_iter([self.left, self.right].into_iter().chain(inner));
        Isolated::new(system, wave, &self.model.sizes(&states).0)
    }

    fn strands(&self) -> Vec<(Unknowns, Vec<usize>)> {
        let mut strands: Vec<(Unknowns, Vec<usize>)> = Vec::new();
        if self.waves.windows(2).all(|pair| pair[0].speeds[1] <= pair[1].speeds[0]) {
            return strands;
        }
        let all = Unknowns::all(self.left.len());
        let moved = |wave| self.isolated(wave).map_or(all, |own| own.unknowns);
        let moved = Vec::from_iter(self.waves.iter().map(moved));
        for i in all.iter() {
            let waves = Vec::from_iter((0..moved.len()).filter(|&index| moved[index].has(i)));
            match strands.iter_mut().find(|(_, own)| *own == waves) {
                Some((unknowns, _)) => *unknowns = *unknowns | Unknowns::only(i),
                None => strands.push((Unknowns::only(i), waves)),
            }
        }
        strands
    }

    /// Puts together what is `read` from the waves of each strand.
    fn gathered(&self, read: impl Fn(&mut dyn Iterator<Item = usize>) -> State) -> State {
        if self.strands.is_empty() {
            return read(&mut (0..self.waves.len()));
        }
        self.strands.iter().fold(self.left, |state, (unknowns, waves)| {
            unknowns.copied(state, &read(&mut waves.iter().copied()))
        })
    }

    /// The left datum.
    pub fn left(&self) -> State {
        self.left
    }

    /// The right datum.
    pub fn right(&self) -> State {
        self.right
    }

    /// The waves from left to right, without those of zero strength.
    ///
    /// Each starts from the state at which the one before it ends. The speeds of two waves that do not
    /// feel each other may overlap, and the state between them is then not taken anywhere.
    pub fn waves(&self) -> &[Wave] {
        &self.waves
    }

    /// The constant states between waves of different families.
    pub fn middle_states(&self) -> Vec<State> {
        let parted = self.waves.windows(2).filter(|pair| pair[0].family != pair[1].family);
        parted.map(|pair| pair[0].right).collect()
    }

    /// The certificate that this solution passed.
    pub fn certificate(&self) -> Certificate {
        self.certificate
    }

    /// The state at `x/t = speed`. On a shock it is the state to the right.
    pub fn sample(&self, speed: f64) -> State {
        self.gathered(|waves| self.sample_among(waves, speed))
    }

    fn sample_among(&self, waves: impl Iterator<Item = usize>, speed: f64) -> State {
        for (index, wave) in waves.map(|index| (index, &self.waves[index])) {
            if speed < wave.speeds[0] {
                return wave.left;
            }
            if speed < wave.speeds[1] {
                return self.inside(index, |table| table.sample(speed));
            }
        }
        self.right
    }

    /// The average over `from < x/t < to`, which is the exact average of a cell.
    ///
    /// An empty or unbounded interval gives the sample at `from`.
    pub fn average(&self, from: f64, to: f64) -> State {
        let width = to - from;
        if !(width > 0.0 && width.is_finite()) {
            return self.sample(from);
        }
        self.gathered(|waves| self.average_among(waves, from, to))
    }

    fn average_among(&self, waves: impl Iterator<Item = usize>, from: f64, to: f64) -> State {
        let (width, mut sum) = (to - from, self.left.times(0.0));
        let mut reached = from;
        let mut advance = |edge: f64| {
            let start = reached;
            reached = edge.clamp(start, to);
            (start, reached)
        };
        for (index, wave) in waves.map(|index| (index, &self.waves[index])) {
            let (start, head) = advance(wave.speeds[0]);
            sum = sum.plus((head - start) / width, &wave.left);
            let (_, tail) = advance(wave.speeds[1]);
            if wave.kind == WaveKind::Rarefaction && tail > head {
                sum =
                    sum.plus(1.0 / width, &self.inside(index, |table| table.integral(head, tail)));
            }
        }
        sum.plus((to - reached) / width, &self.right)
    }

    /// Reads a fan's table. A fan of shallow water is smooth and always has one.
    fn inside(&self, index: usize, read: impl FnOnce(&FanTable) -> State) -> State {
        self.fan(index).map_or(self.left.times(f64::NAN), read)
    }

    fn fan(&self, index: usize) -> Option<&FanTable> {
        let slots = self.fans.get_or_init(|| vec![OnceLock::new(); self.waves.len()]);
        let fan = &self.waves[index];
        let table = || match self.isolated(fan) {
            Some(Isolated { unknowns, system, wave }) => {
                let own = FanTable::new(&Model::of(Equations::General(system)), &wave);
                own.map(|table| table.widened(unknowns, fan.left))
            }
            None => FanTable::new(&self.model, fan),
        };
        slots[index].get_or_init(table).as_ref()
    }
}
