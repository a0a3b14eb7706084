//! Which unknowns act on which, read from the zeros of the matrix near the data.
//!
//! Speeds can cross freely only where the equations fall apart. Within a part that does not, a family
//! keeps its rank, so a family is followed through a crossing by its part and its rank in there.

use crate::general::Entries;
use crate::unknowns::Unknowns;
use crate::{General, State};

/// The states near the data are moved by about this share of each unknown's size.
const NEAR: f64 = 1e-3;

pub(super) struct Structure {
    system: General,
    /// The unknowns that differ in the data, and all that those set in motion.
    pub live: Unknowns,
    /// States near the data, in which only the live unknowns are moved, and the matrix at each.
    samples: Vec<(State, Entries)>,
    sizes: State,
}

/// Unknowns whose equations are `c_t + σ c_x = 0`, with one speed `σ` that they do not change. They jump
/// at one contact, the interface, and are coefficients in the other equations on either side of it.
pub(super) struct Coefficients {
    pub unknowns: Unknowns,
    /// The other unknowns, in sets that do not act on each other away from the interface.
    pub blocks: Vec<Unknowns>,
    /// Whether `σ` is zero.
    pub stand_still: bool,
}

impl Structure {
    /// For these `data`, if at least some unknowns are `live`.
    pub fn new(system: General, data: &[State; 2], live: Unknowns) -> Self {
        let fastest = |u: &State| super::speeds(system, u).map_or(0.0, |all| all.largest());
        let sizes = system.sizes(&data.map(|u| (u, fastest(&u))));
        let mut own = Self { system, live, samples: Vec::new(), sizes };
        loop {
            let near = [0, 1].map(|side| own.moved(&data[side], own.live, 1.0 + side as f64));
            let samples = data.iter().chain(&near).map(|u| (*u, system.entries(u)));
            own.samples = samples.collect();
            let is_driven = |i: usize| own.live.iter().any(|j| own.has_entry(i, j));
            let driven = Unknowns::among(own.len(), is_driven) - own.live;
            if driven.is_empty() {
                return own;
            }
            own.live = own.live | driven;
        }
    }

    fn len(&self) -> usize {
        self.sizes.len()
    }

    /// A state in which some `unknowns` are moved by unrelated amounts, which differ with the `turn`.
    fn moved(&self, u: &State, unknowns: Unknowns, turn: f64) -> State {
        State::from_fn(u.len(), |i| {
            let size = if self.system.positive().contains(&i) { u[i] } else { self.sizes[i] };
            let share = NEAR * (0.6 + 0.4 * (turn * (i + 1) as f64).sin());
            if unknowns.has(i) { u[i] - share * size } else { u[i] }
        })
    }

    fn has_entry(&self, i: usize, j: usize) -> bool {
        self.samples.iter().any(|(_, entries)| entries[i * self.len() + j].abs() > 0.0)
    }

    /// The rows that have an entry in column `j`, or whose entries in these `columns` vary with that unknown.
    fn acted_on_by(&self, j: usize, columns: Unknowns) -> Unknowns {
        let n = self.len();
        let mut rows = Unknowns::among(n, |i| columns.has(j) && self.has_entry(i, j));
        for (u, before) in &self.samples[2..] {
            let after = self.system.entries(&self.moved(u, Unknowns::only(j), 0.0));
            let varies = |at: usize| (after[at] - before[at]).abs() > 0.0;
            rows = rows | Unknowns::among(n, |i| columns.iter().any(|k| varies(i * n + k)));
        }
        rows
    }

    /// Some `unknowns` in the smallest sets that do not act on each other.
    pub fn parted(&self, unknowns: Unknowns) -> Vec<Unknowns> {
        let mut sets: Vec<Unknowns> = Vec::new();
        for j in unknowns.iter() {
            let linked = (self.acted_on_by(j, unknowns) & unknowns) | Unknowns::only(j);
            let met = sets.extract_if(.., |set| set.meets(linked));
            let joined = met.fold(linked, |all, set| all | set);
            sets.push(joined);
        }
        sets.sort();
        sets
    }

    /// The coefficients that jump, if any act on other unknowns. Of several sets with different speeds it
    /// is one that stands still, or else the first.
    pub fn coefficients(&self) -> Option<Coefficients> {
        let (n, live) = (self.len(), self.live);
        let speeds = |i: usize| self.samples.iter().map(move |(_, entries)| entries[i * n + i]);
        let is_carried = |&i: &usize| live.iter().all(|j| j == i || !self.has_entry(i, j));
        let carried: Unknowns = live.iter().filter(is_carried).collect();
        let is_coefficient = |&i: &usize| {
            let rows = self.acted_on_by(i, live - Unknowns::only(i));
            let has_column = live.iter().any(|row| row != i && self.has_entry(row, i));
            let (u, entries) = &self.samples[2];
            let moved = self.system.entries(&self.moved(u, Unknowns::only(i), 0.0));
            (has_column || rows.meets(live - carried)) && moved[i * n + i] == entries[i * n + i]
        };
        let candidates = carried.iter().filter(is_coefficient);
        let first = candidates.min_by_key(|&i| speeds(i).any(|speed| speed != 0.0))?;
        let is_as_fast = |&i: &usize| {
            speeds(i).zip(speeds(first)).all(|(a, b)| (a - b).abs() <= 1e-14 * b.abs())
        };
        let unknowns: Unknowns = carried.iter().filter(is_as_fast).collect();
        let stand_still = speeds(first).all(|speed| speed == 0.0);
        Some(Coefficients { unknowns, blocks: self.parted(live - unknowns), stand_still })
    }
}

/// Gives each family of a part its number in the whole: the rank of its speed at the left datum.
pub(super) struct Numbering {
    /// The whole system's speeds. Those that a family has taken are NaN.
    speeds: State,
}

impl Numbering {
    pub fn new(system: General, left: &State) -> Self {
        Self { speeds: super::speeds(system, left).unwrap_or(left.times(0.0)) }
    }

    /// The number, from 1, of a family that has this `speed` there. Of equal speeds it is the first that is free.
    pub fn take(&mut self, speed: f64) -> usize {
        let distances = self.speeds.map(|own| (own - speed).abs());
        let least = distances.iter().copied().fold(f64::INFINITY, f64::min);
        let is_nearest = |distance: &f64| *distance <= least + 1e-9 * self.speeds.largest();
        let rank = distances.iter().position(is_nearest).unwrap_or(0);
        self.speeds[rank] = f64::NAN;
        rank + 1
    }
}
