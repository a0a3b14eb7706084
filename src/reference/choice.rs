//! Which reference a case gets: its own, the oracle's, or a computed one.

use super::cache::cached;
use super::computed::{Computed, distance};
use super::solution::Reference;
use super::steady::Steady;
use super::tracking::Tracked;
use super::{audit, fitting, smooth};
use crate::case::{Case, Stated};
use crate::error::Error;
use crate::simulation::solve;
use crate::systems::Instance;
use crate::{Boundary, Method, Settings};
use drmood_oracle::State;

/// Four times finer at third order leaves 1.6 % of a third-order result's error.
const REFINEMENT: usize = 4;
/// The least makes coarse studies all but unbiased; the most takes a few seconds.
const FINE_CELLS: [usize; 2] = [3200, 51_200];

impl Reference {
    /// The exact solution, if the oracle can give it.
    pub fn exact(case: &Case) -> Result<Option<Self>, Error> {
        Ok(Tracked::new(case)?.map(Self::from))
    }

    /// The reference for results on up to `finest` cells.
    pub fn new(case: &Case, finest: usize) -> Result<Self, Error> {
        if let Some(stated) = Self::stated(case)? {
            return Ok(stated);
        }
        case.check_continuity(case.states().into_iter())?;
        let refusal = match Self::exact(case) {
            Ok(Some(exact)) => return Ok(exact),
            Ok(None) => None,
            // Without a physical cause a solution may exist, which a run can still find.
            Err(refusal @ Error::Stopped { cause: None, .. }) => Some(refusal),
            Err(error) => return Err(error),
        };
        if let Some(steady) = Steady::of_the_data(case) {
            return Ok(steady.into());
        }
        // The audit runs on parts of these cells.
        let cells = (REFINEMENT * finest).clamp(FINE_CELLS[0], FINE_CELLS[1]).next_multiple_of(8);
        let computed = cached(case, cells, || Self::computed(case, cells));
        let Some(refusal) = refusal else { return computed.map(Self::from) };
        let mut computed =
            computed.map_err(|error| error.within(format!("{refusal}; in its place")))?;
        // A shock that has no profile gets conditions that are only a guess in a run.
        if let Some(doubt) = computed.doubt.as_ref().filter(|_| case.system.viscosity.is_some()) {
            let message =
                format!("{refusal}; our solver cannot stand in for the oracle, since {doubt}");
            return Err(Error::Stopped { cause: None, message });
        }
        computed.method += &format!(" ({refusal})");
        Ok(computed.into())
    }

    /// By a method that is independent of our solver, or else by ours on so many `cells`.
    fn computed(case: &Case, cells: usize) -> Result<Computed, Error> {
        let smooth = smooth::solve(case)
            .map(|(runs, points)| (runs, format!("differences of order eight on {points} points")));
        let fitted = || Some((fitting::solve(case)?, "shocks fitted with the oracle".into()));
        match smooth.or_else(fitted) {
            Some((runs, method)) => Ok(Computed::independently(runs, method)),
            None => Self::audited(case, cells).map_err(|error| error.within("the reference run")),
        }
    }

    /// The reference that the case asks for.
    pub fn stated(case: &Case) -> Result<Option<Self>, Error> {
        Ok(Some(match &case.reference {
            None => return Ok(None),
            Some(Stated::Formulas(given)) => given.as_ref().clone().into(),
            Some(Stated::File(table)) => Computed::of_table(case, table)?.into(),
            Some(Stated::Steady) => {
                let mut all = Steady::all(case)?;
                all.swap_remove(case.choice.min(all.len() - 1)).into()
            }
        }))
    }

    /// Our solver's run, with the first check that it fails.
    fn audited(case: &Case, cells: usize) -> Result<Computed, Error> {
        let settings = Settings::new(Method::DrMood, 3);
        case.check_work(cells, settings.cfl, case.work_limit)?;
        if case.sources.is_some() {
            // A blow-up takes many steps to reach, and a coarse mesh finds it in a thousandth of the time.
            solve(case, settings, cells / 32)?;
        }
        let (fine, solved) = solve(case, settings, cells)?;
        let (coarser, inflow) = audit::run_with_inflow(case, settings, cells / 2)?;
        let mut own = Computed::by_our_solver([fine, coarser]);
        let (fine, bar, unsolved) =
            (&own.runs[0], distance(&own.runs[0], &own.runs[1]), solved.counters.unsolved_jumps);
        own.doubt = audit::imbalance(case, fine, &inflow, &bar)
            .or_else(|| audit::disagreement(case, fine, &bar))
            .or((unsolved > 0).then(|| format!("it left a jump unsolved {unsolved} times")));
        Ok(own)
    }

    /// The certified solutions of a single jump between open ends, other than the one that is used.
    pub fn alternatives(case: &Case) -> Vec<Self> {
        let jump = case.initial.single_jump().filter(|_| {
            case.is_homogeneous()
                && case.ends.are(Boundary::Open)
                && !case.system.takes_any_solution()
        });
        let is_suspect = |&(left, right, _): &(State, State, f64)| {
            Self::ambiguity(&case.system, &[left, right]).is_some()
        };
        let Some((left, right, x)) = jump.filter(is_suspect) else { return Vec::new() };
        let others = case.model().solve_all(&left, &right).into_iter().flatten().skip(1);
        others.map(|solution| Tracked::of_solution(solution, x, case.time).into()).collect()
    }

    /// A warning if the data's jumps have other certified solutions than the one used. The search
    /// is wide only beside a wave that is known to allow several.
    pub fn ambiguity(system: &Instance, states: &[State]) -> Option<String> {
        let (model, known) = (&system.model, system.entry.ambiguous_beside);
        let several = states.windows(2).find_map(|pair| {
            let solutions = match known {
                Some((_, is_cause)) => {
                    model
                        .solve(&pair[0], &pair[1])
                        .ok()?
                        .waves()
                        .iter()
                        .find(|wave| is_cause(wave))?;
                    model.solve_all(&pair[0], &pair[1])
                }
                None => model.solve_all_briefly(&pair[0], &pair[1]),
            };
            Some(solutions.ok()?.len()).filter(|&count| count > 1)
        })?;
        if system.takes_any_solution() {
            let least = if system.is_general() { "at least " } else { "" };
            return Some(format!(
                "this Riemann problem has {least}{several} certified solutions, which `exact --all` lists; a solver may converge to any"
            ));
        }
        let cause = known.map_or(String::new(), |(cause, _)| format!("{cause} and "));
        Some(format!(
            "this Riemann problem has {cause}at least {several} certified solutions; \
             the first that `exact --all` lists is used"
        ))
    }
}
