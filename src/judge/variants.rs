//! The problems that a solver with some fault would solve in place of the case.

use super::comparison::Comparison;
use super::constants::{SKETCH_CELLS, SOURCE_STEPS};
use crate::case::{Case, Ends, Initial, MOST_WORK};
use crate::interrupt::Interrupt;
use crate::profile::{Grid, Profile};
use crate::reference::{Reference, Sampling};
use crate::simulation::start as start_the_solver;
use crate::source::{Friction, Kind, Law, Sources, Term};
use crate::systems::{Instance, Start, Viscosity};
use crate::text::number;
use crate::{Boundary, Mesh, Method, Settings};
use drmood_oracle::State;

/// What differs from the case. Most have a size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    /// The one of this `index` is multiplied by the exponential of the size. A solver may start from the
    /// case's velocity and pressure, which `keeps_primitives`, or from its variables.
    Parameter {
        index: usize,
        keeps_primitives: bool,
    },
    /// So is the time.
    Time,
    /// The jumps move by the size times the domain's length.
    Position,
    Path(usize),
    /// The shocks are those of the identity viscosity.
    Identity,
    /// The outer states of the data are those that the results have at their ends.
    Data,
    /// The walls are open ends.
    NoWalls,
    /// The fixed unknowns act with one less the size of their values.
    Bed,
    /// Its strength, without units, is the exponential of the size.
    Source(Source),
    /// The term of this index in the case's source is left out.
    Without(usize),
    /// That term is multiplied by the exponential of the size.
    Scaled(usize),
    /// The size is added to the power of the depth in the friction of this index.
    Exponent(usize),
    /// That friction follows another law. At the size 0 it is as strong as the case's at the size of the data.
    Law(usize, Law),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    /// `q_t = -k q |q| / h^(7/3)`, where `k = g n²`.
    Manning,
    /// `q_t = -k q`, for each unknown that a wall reverses.
    Drag,
    /// `u_t = k u_xx`, for those unknowns or for all.
    Viscosity { in_all: bool },
}

impl Source {
    /// Its `k`, with units.
    pub fn coefficient(self, size: f64, comparison: &Comparison) -> f64 {
        let (rate, scales) = (size.exp() / comparison.case.time, &comparison.scales);
        match self {
            Self::Manning => rate * scales[0].powf(7.0 / 3.0) / scales[1],
            Self::Drag => rate,
            // At the size 0 it spreads a wave over about a tenth of the domain.
            Self::Viscosity { .. } => rate * (0.1 * comparison.length()).powi(2),
        }
    }

    /// Lets it act for a time in which `k t` is this `amount`.
    fn act(self, amount: f64, cells: &mut [State], case: &Case) {
        let ones = State::from_fn(case.unknowns(), |_| 1.0);
        let signs = case.system.mirrored(&ones);
        let acts_on = |&i: &usize| signs[i] < 0.0 || self == Self::Viscosity { in_all: true };
        for i in (0..case.system.moving).filter(acts_on) {
            match self {
                Self::Manning => cells.iter_mut().for_each(|u| {
                    u[i] /= 1.0 + amount * u[i].abs() / u[0].powf(7.0 / 3.0).max(f64::MIN_POSITIVE)
                }),
                Self::Drag => cells.iter_mut().for_each(|u| u[i] *= (-amount).exp()),
                Self::Viscosity { .. } => {
                    let count = cells.len();
                    let spread =
                        amount * (count as f64 / (case.domain[1] - case.domain[0])).powi(2);
                    let steps = (4.0 * spread).ceil().min(SKETCH_CELLS as f64);
                    for _ in 0..steps as usize {
                        let beyond = [0, 1].map(|side| match case.ends.0[side].boundary() {
                            Some(Boundary::Periodic) => cells[(1 - side) * (count - 1)][i],
                            Some(Boundary::Wall) => signs[i] * cells[side * (count - 1)][i],
                            _ => cells[side * (count - 1)][i],
                        });
                        let old = Vec::from_iter(
                            [beyond[0]]
                                .into_iter()
                                .chain(cells.iter().map(|u| u[i]))
                                .chain([beyond[1]]),
                        );
                        for (u, near) in cells.iter_mut().zip(old.windows(3)) {
                            u[i] +=
                                (spread / steps).min(0.25) * (near[0] - 2.0 * near[1] + near[2]);
                        }
                    }
                }
            }
        }
    }
}

/// The state of the system `to` in which some `quantities` have the values that they have in a state of `from`.
fn converted(state: &[f64], [from, to]: [&Instance; 2], quantities: &[usize]) -> State {
    let held = to.quantities.ordered(&Vec::from_iter(quantities.iter().copied().enumerate()));
    let mut new =
        to.quantities.state(&held, |place| from.quantities[quantities[place]].of(state, 0.0), 0.0);
    let given = Vec::from_iter(to.quantities.involved(&held));
    (0..new.len()).filter(|i| !given.contains(i)).for_each(|i| new[i] = state[i]);
    new
}

/// A friction of another `law`, which at the size of the data is the exponential of the `size` times as strong as `own`.
fn matched(own: &Friction, (law, size): (Law, f64), comparison: &Comparison) -> Option<Friction> {
    let (system, [from, to]) = (&comparison.case.system, comparison.domain);
    number::constant(&own.coefficient)?;
    let state = comparison.reference.average(from, to).map(f64::abs);
    let state =
        State::from_fn(
            state.len(),
            |i| if state[i] > 0.0 { state[i] } else { comparison.scales[i] },
        );
    let loss = |friction: &Friction| {
        let sources =
            Sources::new(system, vec![Term::new(Kind::Friction(friction.clone()))]).ok()??;
        Some(sources.at(&state, from, 0.0).largest())
    };
    let [of_the_coefficient, power] = law.powers();
    let unit = Friction { law, coefficient: "1".into(), power, ..own.clone() };
    let coefficient = (size.exp() * loss(own)? / loss(&unit)?).powf(of_the_coefficient.recip());
    Some(Friction { coefficient: coefficient.to_string(), ..unit })
}

/// The quantities that a code for gas dynamics starts from.
fn primitives(system: &Instance) -> Option<Vec<usize>> {
    let named = |name: &str| system.quantities.iter().position(|quantity| quantity.name == name);
    Some([0].into_iter().chain(named("u")).chain([named("p")?]).collect())
}

impl Change {
    /// Those that could apply to a case, the most usual first.
    pub fn all(case: &Case) -> Vec<Self> {
        let system = &case.system;
        let starts = [false, true].into_iter().take(1 + usize::from(primitives(system).is_some()));
        let parameters = (0..system.parameters.len()).flat_map(|index| {
            starts.clone().map(move |keeps_primitives| Self::Parameter { index, keeps_primitives })
        });
        let (viscosity, has_a_product) = (system.viscosity.as_ref(), system.has_free_shocks());
        let is_other =
            |&path: &usize| path != system.path || (viscosity.is_some() && has_a_product);
        let paths = (0..system.entry.paths.len()).filter(is_other).map(Self::Path);
        let others = [
            (Self::Identity, has_a_product && !viscosity.is_some_and(Viscosity::is_identity)),
            (
                Self::Data,
                matches!(case.initial, Initial::Jumps { .. }) && case.ends.are(Boundary::Open),
            ),
            (Self::NoWalls, case.ends.are(Boundary::Wall)),
            (Self::Bed, !system.fixed().is_empty()),
            (
                Self::Source(Source::Manning),
                system.model.has_dry_states() && case.friction().is_none(),
            ),
            (Self::Source(Source::Drag), system.has_walls() && case.friction().is_none()),
            (Self::Source(Source::Viscosity { in_all: true }), true),
            (Self::Source(Source::Viscosity { in_all: false }), system.has_walls()),
        ];
        let others = others.into_iter().filter_map(|(change, applies)| applies.then_some(change));
        let of_terms = case.terms().into_iter().enumerate().flat_map(|(index, term)| {
            let mut own = vec![Self::Without(index), Self::Scaled(index)];
            if let Kind::Friction(friction) = &term.kind {
                let laws = [Law::Manning, Law::Darcy, Law::Linear]
                    .into_iter()
                    .filter(|law| law.powers()[1] != friction.power);
                own.extend(
                    [Self::Exponent(index)]
                        .into_iter()
                        .chain(laws.map(|law| Self::Law(index, law))),
                );
            }
            own
        });
        of_terms
            .chain(parameters)
            .chain([Self::Time, Self::Position])
            .chain(paths)
            .chain(others)
            .collect()
    }

    pub fn has_a_size(self) -> bool {
        !matches!(
            self,
            Self::Path(_) | Self::Identity | Self::Data | Self::NoWalls | Self::Without(_)
        )
    }

    /// Whether it has no exact solution, since no case can state it.
    pub fn is_simulated(self) -> bool {
        matches!(self, Self::Bed | Self::Source(_))
    }

    /// As much of it as a case can state.
    pub fn applied(self, size: f64, comparison: &Comparison) -> Option<Case> {
        let (mut case, result) = (comparison.case.clone(), &comparison.finest().profile);
        match (self, &mut case.initial) {
            (Self::Parameter { index, .. }, _) => {
                let system = case.system.scaled(index, size.exp()).ok()?;
                case = case.with_equations(system, case.terms())?;
            }
            (Self::Time, _) => case.time *= size.exp(),
            (Self::Position, Initial::Jumps { places, .. }) => {
                let [start, end] = case.domain;
                places.iter_mut().for_each(|x| *x += size * (end - start));
                places.iter().all(|&x| start < x && x < end).then_some(())?;
            }
            (Self::Data, Initial::Jumps { states, .. }) => {
                for (index, cell) in [(0, 0), (states.len() - 1, result.cells() - 1)] {
                    result.present.iter().for_each(|&i| states[index][i] = result.state(cell)[i]);
                    case.system.model.characteristic_speeds(&states[index]).ok()?;
                }
            }
            (Self::Position | Self::Data, _) => return None,
            (Self::Path(path), _) => case.system = case.system.on_path(path).ok()?,
            (Self::Identity, _) => {
                case.system = case.system.with_viscosity(&Viscosity::Identity).ok()?
            }
            (Self::NoWalls, _) => case.ends = Ends::OPEN,
            (Self::Bed | Self::Source(_), _) => {}
            (
                Self::Without(index)
                | Self::Scaled(index)
                | Self::Exponent(index)
                | Self::Law(index, _),
                _,
            ) => {
                let mut terms = case.terms();
                match (self, &mut terms[index].kind) {
                    (Self::Exponent(_), Kind::Friction(friction)) => friction.power += size,
                    (Self::Law(_, law), Kind::Friction(friction)) => {
                        *friction = matched(friction, (law, size), comparison)?
                    }
                    _ => terms[index].factor = if self.has_a_size() { size.exp() } else { 0.0 },
                }
                case = case.with_equations(case.system.clone(), terms)?;
            }
        }
        Some(case)
    }

    /// What a solver with this fault converges to, as its files would be read. It is exact unless it is `simulated`.
    pub fn solution(
        self,
        size: f64,
        is_simulated: bool,
        comparison: &Comparison,
    ) -> Option<Profile> {
        let (own, mut case) = (comparison.case, self.applied(size, comparison)?);
        let (system, kept) = (case.system.clone(), primitives(&case.system).unwrap_or_default());
        let start = |mut state: State| match self {
            Self::Parameter { keeps_primitives: true, .. } => {
                converted(&state, [&own.system, &system], &kept)
            }
            Self::Bed => {
                state[system.fixed()].iter_mut().for_each(|value| *value *= 1.0 - size);
                state
            }
            _ => state,
        };
        let mut profile = if is_simulated {
            let source = if let Self::Source(source) = self {
                Some((source, source.coefficient(size, comparison)))
            } else {
                None
            };
            simulated(&case, &start, source)?
        } else {
            if let Initial::Jumps { states, .. } = &mut case.initial {
                states.iter_mut().for_each(|state| *state = start(*state));
            }
            let reference = Reference::stated(&case)
                .ok()?
                .filter(|stated| stated.is_steady())
                .or_else(|| Reference::exact(&case).ok()?)?;
            let cells = comparison.finest().cells().clamp(SKETCH_CELLS, 4 * SKETCH_CELLS);
            reference.profile(
                &case,
                Grid::Uniform(Mesh::new(case.domain, cells).ok()?),
                Sampling::Averages,
            )
        };
        // A pressure in a file was made with the solver's parameters, and has been read with the case's.
        let columns = &comparison.finest().profile.columns;
        if matches!(self, Self::Parameter { .. }) && comparison.is_converted() {
            let read = |_: &Grid, cell: usize| {
                converted(profile.state(cell), [&system, &own.system], columns)
            };
            profile = Profile::from_fn(profile.grid.clone(), own.unknowns(), read);
        }
        profile.values.iter().all(|value| value.is_finite()).then_some(profile)
    }
}

/// A quick run of our solver from data that `start` changes, with a source and its coefficient by Strang's splitting.
fn simulated(
    case: &Case,
    start: &dyn Fn(State) -> State,
    source: Option<(Source, f64)>,
) -> Option<Profile> {
    let is_conservative = case.system.laws.len() >= case.system.moving;
    let mut settings =
        Settings::new(if is_conservative { Method::Mood } else { Method::DrMood }, 2);
    settings.dry_land = true;
    case.check_work(SKETCH_CELLS, settings.cfl, 1e-3 * MOST_WORK).ok()?;
    // A run that is started again would take its ends' values and its source from the time 0 again.
    let holds_constants =
        case.ends.0.iter().all(|end| end.held().is_none_or(|held| held.is_constant()));
    let is_autonomous = holds_constants
        && case.varying.is_none()
        && case.sources.as_ref().is_none_or(|own| !own.uses_time());
    (source.is_none() || is_autonomous).then_some(())?;
    let mesh = Mesh::new(case.domain, SKETCH_CELLS).ok()?;
    let mut cells =
        Vec::from_iter((0..SKETCH_CELLS).map(|cell| start(case.initial.average(&mesh, cell))));
    let (numerics, steps) = (
        case.system.numerics(&Vec::from_iter(case.states().into_iter().map(start))),
        if source.is_some() { SOURCE_STEPS } else { 1 },
    );
    let (step, interrupt) = (case.time / steps as f64, Interrupt::current());
    let act = |cells: &mut [State]| {
        source.into_iter().for_each(|(source, k)| source.act(0.5 * k * step, cells, case))
    };
    for _ in 0..steps {
        act(&mut cells);
        let (ends, source, initial) =
            (case.conditions(), case.source_for_the_solver(), &|cell: usize| cells[cell]);
        let viscous = case.system.viscous();
        let mut run = match case.varying {
            Some(_) => start_the_solver(case, settings, mesh, initial).ok()?,
            None => numerics
                .clone()
                .start(Start { mesh, ends, settings, source, viscous, initial })
                .ok()?,
        };
        run.advance(step, &|_| interrupt.check()).ok()?;
        cells = run.states().map(|state| State::of(&state[..case.unknowns()])).collect();
        act(&mut cells);
    }
    Some(Profile::from_fn(Grid::Uniform(mesh), case.unknowns(), |_, cell| cells[cell]))
}
