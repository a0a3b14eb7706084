//! Each threshold of the judge, from both sides, on exact solutions with errors planted in them.

mod causes;
mod evidence;
mod hostile;
mod margins;
mod measures;
mod signals;
mod units;
mod verdicts;

use super::{Signal, Standing, Study, Subject, Verdict};
use crate::Mesh;
use crate::case::{self, Case, MOST_WORK, Origin};
use crate::profile::{Grid, Profile, accumulate};
use crate::reference::{Reference, Sampling};

/// A dam break in units in which both scales and the fastest speed are 1. Its total variation is 0.5.
/// At `t = 0.5` the fan fills [-0.5, -0.279], and the shock is at 0.4737, with a jump of 0.227.
const DAM: &str = "initial: {left: [1, 0], right: [0.5, 0]}";
const STILL: &str = "initial: {left: [1, 0], right: [1, 0]}";
/// One shock, with a jump of 0.393 in the depth and a speed of 0.698.
const BORE: &str = "initial: {left: [1, 0], right: {wave: 2-shock, strength: 0.5}}";
const SWELL: &str = "initial: {h: 1 + 0.05*sin(pi*x), q: 0}\nboundary: periodic";

/// A case with its reference.
struct Bench {
    case: Case,
    reference: Reference,
}

/// Where a cell is.
#[derive(Clone, Copy)]
struct Cell {
    x: f64,
    width: f64,
    /// 1 and -1 by turns.
    sign: f64,
}

impl Cell {
    fn is_in(self, from: f64, to: f64) -> f64 {
        f64::from(from < self.x && self.x < to)
    }
}

impl Bench {
    fn of(yaml: &str) -> Self {
        let case = case::parse(yaml.into(), Origin::File("case.yaml".into())).unwrap();
        Self { reference: Reference::new(&case, 800, MOST_WORK).unwrap(), case }
    }

    /// Shallow water with `g = 1` on `[-1, 1]`.
    fn water(data: &str, time: f64) -> Self {
        Self::of(&format!(
            "system: shallow-water\nparameters: {{g: 1}}\ndomain: [-1, 1]\ntime: {time}\n{data}"
        ))
    }

    /// The paper's Test 1.
    fn modified() -> Self {
        Self::of(include_str!("../../../specs/paper/modified-1.yaml"))
    }

    /// The exact averages, moved right by `shift`, with an `error` added.
    fn result(&self, cells: usize, shift: f64, error: impl Fn(Cell) -> [f64; 2]) -> Profile {
        let mesh = Mesh::new(self.case.domain, cells).unwrap();
        Profile::from_fn(Grid::Uniform(mesh), 2, |grid, cell| {
            let mut state =
                self.reference.average(grid.edge(cell) - shift, grid.edge(cell + 1) - shift);
            let sign = if cell % 2 == 0 { 1.0 } else { -1.0 };
            accumulate(
                &mut state,
                1.0,
                &error(Cell { x: grid.place(cell), width: mesh.spacing(), sign }),
            );
            state
        })
    }

    fn judge(&self, results: impl IntoIterator<Item = Profile>) -> Study {
        Study::new(&self.case, &self.reference, results.into_iter().collect(), None)
    }

    /// Judges results with an error planted in the depth.
    fn planted(&self, meshes: &[usize], error: impl Fn(Cell) -> f64) -> Study {
        self.judge(meshes.iter().map(|&cells| self.result(cells, 0.0, |cell| [error(cell), 0.0])))
    }

    fn points(&self, cells: usize) -> Profile {
        let grid = Grid::Uniform(Mesh::new(self.case.domain, cells).unwrap());
        Profile::from_fn(grid, 2, |grid, cell| self.reference.value(grid, cell, Sampling::Points))
    }
}

impl Study {
    fn verdict(&self) -> Verdict {
        self.judgement.verdict
    }

    fn signals(&self, is_wanted: impl Fn(&Subject) -> bool) -> Vec<&Signal> {
        self.judgement.evidence.iter().filter(|signal| is_wanted(&signal.subject)).collect()
    }

    /// The worst standing of some signals, of which there must be one.
    fn standing(&self, is_wanted: impl Fn(&Subject) -> bool) -> Standing {
        self.signals(is_wanted).iter().map(|signal| signal.standing()).max().unwrap()
    }
}
