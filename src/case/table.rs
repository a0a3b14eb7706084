//! A result file as data for a case: a state at every point.

use super::Origin;
use crate::error::Error;
use crate::input::{self, Wanted};
use crate::profile::{Grid, Profile, minmod};
use crate::systems::Instance;
use crate::text::yaml::{Placed, Read, Verbatim};
use drmood_oracle::State;
use std::path::PathBuf;

/// Places this near to the ends, as a share of the domain, lie on them.
const ON_THE_END: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub profile: Profile,
    pub file: Option<PathBuf>,
    pub name: String,
    /// Whether its first and last places are the ends of the domain, as in a survey of a bed.
    has_nodes: bool,
    positive: &'static [usize],
    may_be_dry: bool,
}

impl Table {
    /// Reads the file that a case names by a path from its own folder.
    pub(super) fn read(
        name: &Placed<Verbatim>,
        case: &Origin,
        system: &Instance,
        wanted: &Wanted,
    ) -> Read<Self> {
        let origin = case.beside(&name.0);
        let reading = match &origin {
            Origin::File(path) => {
                input::data_file(path, wanted).and_then(|file| input::read(&file, wanted))
            }
            Origin::BuiltIn(_) => origin.bytes().and_then(|bytes| input::parse(bytes, wanted)),
        };
        let possible = reading.and_then(|reading| {
            reading.impossible.map_or(Ok(reading.profile), |problem| Err(Error::Input(problem)))
        });
        let profile = possible.map_err(|error| name.blame(error.within(&origin)))?;
        let grid = &profile.grid;
        let gaps =
            [grid.place(0) - grid.edge(0), grid.edge(grid.cells()) - grid.place(grid.cells() - 1)];
        Ok(Self {
            has_nodes: gaps.iter().all(|gap| gap.abs() <= ON_THE_END * grid.length()),
            file: origin.file(),
            name: origin.to_string(),
            positive: system.model.positive(),
            may_be_dry: system.model.has_dry_states(),
            profile,
        })
    }

    /// Nodes are joined by lines. A cell has the smaller of the slopes beside it, which keeps its average
    /// and a step.
    pub fn at(&self, x: f64) -> State {
        let (profile, grid, last) = (&self.profile, &self.profile.grid, self.profile.cells() - 1);
        let cell = grid.cell_at(x);
        let slope = |edge: usize, i: usize| {
            let edge = edge.clamp(1, last);
            (profile.state(edge)[i] - profile.state(edge - 1)[i])
                / (grid.place(edge) - grid.place(edge - 1))
        };
        let (mut state, offset) = (State::of(profile.state(cell)), x - grid.place(cell));
        for &i in &profile.present {
            let first = cell.min(last - 1).max(1);
            let [a, b] = [first, first + 1].map(|edge| slope(edge, i));
            state[i] += offset
                * match self.has_nodes {
                    true => slope(cell + usize::from(offset > 0.0), i),
                    // An end cell takes its slope from further in, which could empty a part of it.
                    false if self.positive.contains(&i) && [0, last].contains(&cell) => {
                        let steepest = state[i].abs() / grid.width(cell);
                        minmod(a, b).clamp(-steepest, steepest)
                    }
                    false => minmod(a, b),
                };
        }
        if self.may_be_dry && profile.present.contains(&self.positive[0]) && state[0] <= 0.0 {
            state[..2].fill(0.0);
        }
        state
    }

    /// The same from every other row, which shows what lies between rows to be worth.
    pub fn thinned(&self) -> Self {
        let (old, last) = (&self.profile, self.profile.cells() - 1);
        let rows: Vec<_> = (0..last).step_by(2).chain([last]).collect();
        let places: Vec<_> = rows.iter().map(|&row| old.grid.place(row)).collect();
        let between = places.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
        let edges = [old.grid.edge(0)]
            .into_iter()
            .chain(between)
            .chain([old.grid.edge(last + 1)])
            .collect();
        let profile = Profile::from_fn(Grid::Uneven { edges, places }, old.unknowns, |_, row| {
            State::of(old.state(rows[row]))
        });
        Self { profile: Profile { present: old.present.clone(), ..profile }, ..self.clone() }
    }
}
