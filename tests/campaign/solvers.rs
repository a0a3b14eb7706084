//! The solvers of the campaign: a scheme, and what is odd or wrong about its use.

use crate::problems::{Kind, Problem};
use crate::schemes::{self, Clock, Scheme, VelocityForm};
use drmood::oracle::Equations;
use drmood::{
    Boundary, Mesh, Method, ModifiedShallowWater, Settings, ShallowWater, System, TwoLayer,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quirk {
    None,
    /// Our own solver, in place of the scheme.
    DrMood,
    Overshoots,
    HalfACellOff,
    /// The next four are off by this share.
    Gravity(f64),
    DensityRatio(f64),
    Time(f64),
    Position(f64),
    Leak,
    VelocityForm,
}

#[derive(Clone, Copy)]
pub struct Solver {
    pub name: &'static str,
    /// The causes that describe its fault; none if it is right.
    pub causes: &'static [&'static str],
    pub quirk: Quirk,
    /// Each problem takes one of these.
    pub schemes: &'static [Scheme],
    pub kinds: &'static [Kind],
}

const ANY_SYSTEM: &[Scheme] = &[Scheme::LaxFriedrichs, Scheme::Rusanov, Scheme::Hll, Scheme::Muscl];
const UPWIND: &[Scheme] = &[Scheme::Rusanov, Scheme::Hll, Scheme::Muscl];
const CONSERVATIVE: &[Kind] = &[Kind::Classical, Kind::Classical, Kind::Transonic];
const PATH_FREE: &[Kind] =
    &[Kind::Classical, Kind::Classical, Kind::Transonic, Kind::ModifiedFans, Kind::LayerFans];

const fn solver(
    name: &'static str,
    causes: &'static [&'static str],
    quirk: Quirk,
    schemes: &'static [Scheme],
    kinds: &'static [Kind],
) -> Solver {
    Solver { name, causes, quirk, schemes, kinds }
}

#[rustfmt::skip]
pub const SOLVERS: [Solver; 22] = [
    solver("Lax-Friedrichs", &[], Quirk::None, &[Scheme::LaxFriedrichs], PATH_FREE),
    solver("Rusanov", &[], Quirk::None, &[Scheme::Rusanov], PATH_FREE),
    solver("HLL", &[], Quirk::None, &[Scheme::Hll], PATH_FREE),
    solver("MUSCL", &[], Quirk::None, &[Scheme::Muscl], PATH_FREE),
    solver("WENO on point values", &[], Quirk::None, &[Scheme::Weno], CONSERVATIVE),
    solver("Lax-Wendroff, which oscillates", &[], Quirk::None, &[Scheme::LaxWendroff], &[Kind::Classical]),
    solver("The last step overshoots", &[], Quirk::Overshoots, UPWIND, PATH_FREE),
    solver("The jump half a cell off", &[], Quirk::HalfACellOff, UPWIND, PATH_FREE),
    solver("DR.MOOD on nonconservative shocks", &[], Quirk::DrMood, &[Scheme::Roe], &[Kind::ModifiedShock, Kind::LayerShock]),
    solver("g off by 0.1 %", &["parameter"], Quirk::Gravity(0.001), ANY_SYSTEM, CONSERVATIVE),
    solver("g off by 1 %", &["parameter"], Quirk::Gravity(0.01), ANY_SYSTEM, CONSERVATIVE),
    solver("g off by 5 %", &["parameter"], Quirk::Gravity(0.05), ANY_SYSTEM, CONSERVATIVE),
    solver("r off by 0.5 %", &["parameter"], Quirk::DensityRatio(0.005), ANY_SYSTEM, &[Kind::LayerFans]),
    solver("The time off by 0.5 %", &["time"], Quirk::Time(0.005), ANY_SYSTEM, PATH_FREE),
    solver("The time off by 2 %", &["time"], Quirk::Time(0.02), ANY_SYSTEM, PATH_FREE),
    solver("The jump off by 0.5 % of the domain", &["position"], Quirk::Position(0.005), ANY_SYSTEM, PATH_FREE),
    solver("A leak of 0.1 %", &["conservation"], Quirk::Leak, ANY_SYSTEM, PATH_FREE),
    solver("The (h, u) form", &["jump-conditions", "conservation"], Quirk::VelocityForm, ANY_SYSTEM, &[Kind::ClassicalShock]),
    solver("No entropy fix", &["entropy"], Quirk::None, &[Scheme::Roe], &[Kind::Transonic]),
    solver("Path-conservative, first order", &["jump-conditions", "path"], Quirk::None, &[Scheme::LaxFriedrichs, Scheme::Rusanov, Scheme::Hll, Scheme::Roe], &[Kind::ModifiedShock]),
    solver("Path-conservative MUSCL", &["jump-conditions", "path"], Quirk::None, &[Scheme::Muscl], &[Kind::ModifiedShock]),
    solver("Path-conservative on two layers", &["jump-conditions"], Quirk::None, UPWIND, &[Kind::LayerShock]),
];

/// One solver with its choices made.
#[derive(Clone, Copy)]
pub struct Setup {
    pub quirk: Quirk,
    pub scheme: Scheme,
    /// Whether what is off is too high (1) or too low (-1).
    pub sign: f64,
    pub pace: f64,
}

impl Setup {
    fn solve_with<S: System<N>, const N: usize>(
        &self,
        system: S,
        problem: &Problem,
        mesh: Mesh,
    ) -> Vec<Vec<f64>> {
        let (mut jump, mut time) = (problem.jump, problem.time);
        match self.quirk {
            Quirk::HalfACellOff => jump += self.sign * 0.5 * mesh.spacing(),
            Quirk::Position(share) => {
                jump += self.sign * share * (problem.domain[1] - problem.domain[0])
            }
            Quirk::Time(share) => time *= 1.0 + self.sign * share,
            _ => {}
        }
        let initial = |cell: usize| -> [f64; N] {
            let share = ((jump - mesh.edge(cell)) / mesh.spacing()).clamp(0.0, 1.0);
            let share = if self.scheme == Scheme::Weno { share.round() } else { share };
            std::array::from_fn(|i| {
                share * problem.states[0][i] + (1.0 - share) * problem.states[1][i]
            })
        };
        if self.quirk == Quirk::DrMood {
            let settings = Settings::new(Method::DrMood, 2);
            let mut solver =
                drmood::Solver::new(system, mesh, Boundary::Open, settings, initial).unwrap();
            solver.advance_to(time).unwrap();
            return solver.states().map(Vec::from).collect();
        }
        let leak = if self.quirk == Quirk::Leak { 1e-3 } else { 0.0 };
        let clock = Clock {
            end: time / mesh.spacing(),
            pace: self.pace,
            overshoots: self.quirk == Quirk::Overshoots,
            leak,
        };
        let cells = (0..mesh.cells()).map(initial).collect();
        schemes::solve(&system, self.scheme, cells, clock).into_iter().map(Vec::from).collect()
    }

    /// The result as a CSV of ten digits.
    pub fn solve(&self, problem: &Problem, cells: usize) -> String {
        let mesh = Mesh::new(problem.domain, cells).unwrap();
        let off = |value: f64, share: f64| value * (1.0 + self.sign * share);
        let states = match (problem.model.equations(), self.quirk) {
            (Equations::ShallowWater { g }, Quirk::VelocityForm) => {
                let states = problem.states.clone().map(|u| vec![u[0], u[1] / u[0]]);
                let result =
                    self.solve_with(VelocityForm(g), &Problem { states, ..problem.clone() }, mesh);
                result.iter().map(|u| vec![u[0], u[0] * u[1]]).collect()
            }
            (Equations::ShallowWater { g }, quirk) => {
                let g = if let Quirk::Gravity(share) = quirk { off(g, share) } else { g };
                self.solve_with(ShallowWater::new(g).unwrap(), problem, mesh)
            }
            (Equations::TwoLayer { g, r }, quirk) => {
                let r = if let Quirk::DensityRatio(share) = quirk { off(r, share) } else { r };
                self.solve_with(TwoLayer::new(g, r).unwrap(), problem, mesh)
            }
            _ => self.solve_with(ModifiedShallowWater::default(), problem, mesh),
        };
        let row = |(cell, state): (usize, &Vec<f64>)| {
            let values: String = state.iter().map(|value| format!(",{value:.9e}")).collect();
            format!("{:.9e}{values}\n", mesh.centre(cell))
        };
        format!("x,{}\n", problem.model.variables().join(","))
            + &states.iter().enumerate().map(row).collect::<String>()
    }
}
