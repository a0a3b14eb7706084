//! The search for a problem on which a solver is wrong.

use super::findings::{Findings, Property};
use super::plan::{Data, Driving, Plan, to_digits};
use super::properties::{BASIC, LAKE, PROPERTIES, Source};
use super::shrink::shrink;
use super::trial::{Bench, Ending, Failure, Solve};
use crate::case::system_from_yaml;
use crate::interrupt::Interrupt;
use crate::source::Law;
use crate::systems::Instance;
use crate::text::names::{Named, choose};
use crate::{Boundary, Case, Error, Profile};
use rand::SeedableRng;
use rand::rngs::StdRng;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

/// A property that has found no problem in so many draws has none for this system.
const MOST_DRAWS: usize = 12;
/// A failure counts once two finer sets of meshes agree. Unclear results are refined as often as the second number.
const CONFIRMATIONS: usize = 2;
const MOST_REFINEMENTS: usize = 4;
/// The share of the budget after which no new problem is started, so that a late failure can still be shrunk.
const SEARCHING: f64 = 0.8;

/// Generates problems for a solver, and finds the smallest on which it is wrong.
///
/// ```
/// use drmood::{Case, Method, Probe, Settings};
///
/// // An ordinary scheme finds wrong shocks where there is no conservative form.
/// let mood = |case: &Case, cells| case.run_with(cells, Settings::new(Method::Mood, 2));
/// let findings = Probe::new("system: modified-shallow-water")?.run(mood)?;
/// let shocks = findings.properties().iter().find(|property| property.name == "shocks").unwrap();
/// assert!(!findings.passed() && shocks.case.is_some());
/// # Ok::<(), drmood::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Probe {
    /// The ends that the solver has. Open ones are always tried.
    pub ends: Vec<Boundary>,
    /// The order that it claims on smooth flow. By default none is demanded.
    pub order: Option<f64>,
    /// The sources that it has: `manning`, `darcy`, `chezy`, `laminar`, `linear`, `rain`, or `manufactured` for any
    /// function of `x` and `t`. By default it has none.
    pub sources: Vec<String>,
    /// How long the whole search may take; 90 seconds by default.
    pub budget: Duration,
    /// How many problems each property gets if the budget lasts; 8 by default.
    pub rounds: usize,
    /// The same seed gives the same problems in the same order.
    pub seed: u64,
    head: String,
    system: Instance,
}

/// The same problem where a fault would show more: with stronger waves, on finer meshes.
fn sharpened(plan: &Plan) -> Plan {
    let mut plan = Plan { cells: 2 * plan.cells, ..plan.clone() };
    if let Data::Waves(steps) = &mut plan.data {
        steps.iter_mut().for_each(|(_, strength)| *strength = to_digits(1.2 * *strength, 2));
    }
    plan
}

impl Probe {
    /// For the system that some YAML chooses, with the keys `system`, `parameters` and `path` of a case.
    pub fn new(system: &str) -> Result<Self, Error> {
        let (chosen, keys) =
            (system_from_yaml(system)?, serde_yaml::from_str::<serde_yaml::Value>(system));
        // As lines, to which the rest of a case can be added.
        let head = keys
            .and_then(|keys| serde_yaml::to_string(&keys))
            .map_err(|error| Error::Input(error.to_string()))?;
        Ok(Self::of(head, chosen))
    }

    pub(crate) fn of(head: String, system: Instance) -> Self {
        Self {
            ends: vec![Boundary::Open],
            order: None,
            sources: Vec::new(),
            budget: Duration::from_secs(90),
            rounds: 8,
            seed: 1,
            head,
            system,
        }
    }

    /// Tries a `solver`, which gives its result for a case on so many equal cells. Its errors and panics are findings.
    pub fn run(
        &self,
        mut solver: impl FnMut(&Case, usize) -> Result<Profile, Error>,
    ) -> Result<Findings, Error> {
        let mut solve = |case: &Case, cells: usize, _| {
            let problem = match catch_unwind(AssertUnwindSafe(|| solver(case, cells))) {
                Ok(result) => result.map_err(|error| error.to_string()),
                Err(cause) if cause.is::<Interrupt>() => resume_unwind(cause),
                Err(_) => Err("it panicked".into()),
            };
            problem
                .map_err(|problem| Error::SolverFailed(problem).within(format!("on {cells} cells")))
        };
        self.search(&mut solve, Duration::MAX, &|_, _| ())
    }

    /// An error of input from the solver ends the search. `progress` gets the share that is done, and the property in hand.
    pub(crate) fn search(
        &self,
        solve: &mut Solve,
        timeout: Duration,
        progress: &dyn Fn(f64, &str),
    ) -> Result<Findings, Error> {
        let (system, start, budget) =
            (&self.system, Instant::now(), self.budget.min(Duration::from_secs(1 << 30)));
        if self.ends.contains(&Boundary::Wall) && !system.has_walls() {
            return Err(Error::Input(format!(
                "{} has no walls, since its equations are not the same in a mirror",
                system.entry.name
            )));
        } else if self.order.is_some_and(|order| !(1.0..=10.0).contains(&order)) {
            return Err(Error::Input("the order must be from 1 to 10".into()));
        }
        let example =
            system.entry.example.as_ref().and_then(|state| system.model.state(state).ok());
        let example = example
            .filter(|state| system.model.characteristic_speeds(state).is_ok())
            .or_else(|| system.some_state());
        let example = example.ok_or(Error::Input(
            "no hyperbolic state of the system is known; give it an `example`".into(),
        ))?;
        let (drivings, takes_any_source) = self.drivings(example)?;
        let solve = &mut |case: &Case, cells, limit| solve(case, cells, limit);
        let mut bench = Bench {
            head: &self.head,
            system,
            solve,
            timeout,
            deadline: start + budget,
            calls: 0,
            results: Default::default(),
        };
        let mut source = Source {
            system,
            example,
            ends: &self.ends,
            order: self.order,
            drivings: &drivings,
            takes_any_source,
            random: StdRng::seed_from_u64(self.seed),
            round: 0,
        };
        let mut properties = PROPERTIES.map(|(name, _)| Property::new(name));
        let (mut failures, mut traits, mut finished) =
            (Vec::<(usize, Failure)>::new(), Vec::new(), true);
        'search: while source.round < self.rounds && failures.is_empty() {
            let plans = PROPERTIES.map(|(_, generate)| {
                (0..MOST_DRAWS)
                    .find_map(|_| generate(&mut source).filter(|plan| plan.text(system).is_some()))
            });
            let mut plans = Vec::from_iter(
                plans.into_iter().enumerate().filter_map(|(index, plan)| Some((index, plan?))),
            );
            let (count, mut nearest) = (plans.len(), (0.0, 0));
            for turn in 0..=count {
                if turn == count {
                    // The problem that came nearest to failing is tried once more, where its fault would show better.
                    let (index, plan) = &plans[nearest.1];
                    plans.push((*index, sharpened(plan)));
                }
                let ((index, plan), used) =
                    (&plans[turn], start.elapsed().as_secs_f64() / budget.as_secs_f64());
                let property = &mut properties[*index];
                // A solver that gives no result for a constant state can be asked nothing else.
                let is_broken =
                    failures.iter().any(|(index, failure)| *index == 0 && failure.report.is_none());
                let would_repeat =
                    *index >= BASIC && failures.iter().any(|(index, _)| *index < BASIC);
                if would_repeat
                    || used > if failures.is_empty() { SEARCHING } else { 0.5 }
                    || is_broken
                {
                    finished = false;
                    break 'search;
                } else if !property.passed || plan.text(system).is_none() {
                    continue;
                }
                progress(
                    used.max(
                        (source.round * (count + 1) + turn) as f64
                            / (self.rounds * (count + 1)) as f64,
                    ),
                    property.name,
                );
                match bench.trial(plan, CONFIRMATIONS, MOST_REFINEMENTS)? {
                    Ending::Holds(report, share) => {
                        nearest = if share > nearest.0 && plan.order.is_none() {
                            (share, turn)
                        } else {
                            nearest
                        };
                        if property.name == LAKE && property.trials == 0 {
                            traits.extend(
                                report
                                    .study
                                    .balance
                                    .as_ref()
                                    .map(|balance| balance.sentence.clone()),
                            );
                        }
                    }
                    Ending::Fails(failure) => {
                        property.passed = false;
                        failures.push((*index, *failure));
                    }
                    Ending::Undecided => property.undecided += 1,
                }
                property.trials += 1;
            }
            source.round += 1;
        }
        let count = failures.len();
        for (done, (index, failure)) in failures.into_iter().enumerate() {
            progress(start.elapsed().as_secs_f64() / budget.as_secs_f64(), "shrinking");
            // The first failure is the simplest, and gets the most time.
            let until = Instant::now() + bench.time_left() / (count - done).min(2) as u32;
            let Failure { case, reason, report, .. } =
                shrink(failure, &mut bench, &example, until)?;
            let name = properties[index].name;
            (properties[index].case, properties[index].reason) =
                (Some(format!("name: {name}\n{case}")), Some(reason));
            properties[index].report = report;
        }
        Ok(Findings {
            properties: properties.into_iter().filter(|property| property.trials > 0).collect(),
            traits,
            left_out: self.left_out(finished || count > 0),
            seed: self.seed,
            calls: bench.calls,
            seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// The solver's friction and rain, and whether it takes a manufactured source. The `state` is a plain one.
    fn drivings(&self, state: drmood_oracle::State) -> Result<(Vec<Driving>, bool), Error> {
        let (names, mut all, mut takes_any) =
            ([Law::names(), vec!["rain", "manufactured"]].concat(), Vec::new(), false);
        for word in &self.sources {
            let index = choose("source", word, &names).map_err(Error::Input)?;
            let driving =
                Law::NAMES.get(index).map_or(Driving::Rain, |&(_, law)| Driving::Friction(law));
            let plan = Plan { driving: Some(driving), ..Plan::new(state, Data::Waves(Vec::new())) };
            match names[index] {
                "manufactured" if self.ends.contains(&Boundary::Periodic) => takes_any = true,
                "manufactured" => {
                    return Err(Error::Input("a manufactured solution needs periodic ends".into()));
                }
                _ if plan.text(&self.system).is_some() => all.push(driving),
                name => {
                    return Err(Error::Input(format!(
                        "{} cannot have the source `{name}`",
                        self.system.entry.name
                    )));
                }
            }
        }
        Ok((all, takes_any))
    }

    /// What was not tried.
    fn left_out(&self, is_finished: bool) -> Vec<&'static str> {
        let all = [
            ("periodic ends", !self.ends.contains(&Boundary::Periodic)),
            ("walls", !self.ends.contains(&Boundary::Wall) && self.system.has_walls()),
            ("the order on smooth flow", self.order.is_none()),
            ("steps in the bed", !self.system.fixed().is_empty()),
            ("dry land", self.system.model.has_dry_states()),
            ("a vacuum", self.system.model.has_vacuum()),
            ("friction and rain", self.sources.is_empty() && self.system.model.has_dry_states()),
            ("ends that hold values", true),
            ("waves that meet", true),
            ("the problems that the budget had no time for", !is_finished),
        ];
        all.into_iter().filter_map(|(what, is_left_out)| is_left_out.then_some(what)).collect()
    }
}
