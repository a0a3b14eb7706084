//! From two states to certified solutions.

use crate::solver::{Collector, Effort};
use crate::{Flaw, Model, Refusal, Solution, State, Wave};

impl Model {
    /// Solves the Riemann problem between two states, in bounded time.
    ///
    /// An answer is returned only after it has passed [`certify`](Self::certify). Two-layer data
    /// with a strong external shock, and a fast stream at a step, can have others too: see [`solve_all`](Self::solve_all).
    pub fn solve(&self, left: &[f64], right: &[f64]) -> Result<Solution, Refusal> {
        Ok(self.solutions(left, right, Effort::Full, |_| true)?.swap_remove(0))
    }

    /// [`solve`](Self::solve) for the edges of a scheme, which cannot wait a second for a refusal.
    /// A hard problem gets [`Refusal::NotConverged`] after some milliseconds instead.
    pub fn solve_briefly(&self, left: &[f64], right: &[f64]) -> Result<Solution, Refusal> {
        Ok(self.solutions(left, right, Effort::Brief, |_| true)?.swap_remove(0))
    }

    /// Every certified solution that a wide search finds, that of [`solve`](Self::solve) first.
    /// Except for one layer, the search takes up to a thousand times as long as one solve.
    pub fn solve_all(&self, left: &[f64], right: &[f64]) -> Result<Vec<Solution>, Refusal> {
        self.solutions(left, right, Effort::Full, |_| false)
    }

    /// The certified solutions that the search of [`solve_briefly`](Self::solve_briefly) finds when it
    /// goes on after the first. It takes some milliseconds.
    pub fn solve_all_briefly(&self, left: &[f64], right: &[f64]) -> Result<Vec<Solution>, Refusal> {
        self.solutions(left, right, Effort::Brief, |_| false)
    }

    /// The first solution in the order of [`solve_all`](Self::solve_all) that is `wanted`, if any
    /// is. The search ends there.
    pub fn solve_where(
        &self,
        left: &[f64],
        right: &[f64],
        wanted: impl Fn(&Solution) -> bool,
    ) -> Result<Option<Solution>, Refusal> {
        Ok(self.solutions(left, right, Effort::Full, &wanted)?.pop().filter(wanted))
    }

    /// Different certified solutions, at least one, up to the first that `suffices`.
    pub(crate) fn solutions(
        &self,
        left: &[f64],
        right: &[f64],
        effort: Effort,
        suffices: impl Fn(&Solution) -> bool,
    ) -> Result<Vec<Solution>, Refusal> {
        let data = [self.state(left)?, self.state(right)?];
        data.iter().try_for_each(|datum| self.characteristic_speeds(datum).map(drop))?;
        data.iter().try_for_each(|datum| self.check_viscosity(datum))?;
        let mut found = Found {
            model: self,
            data,
            suffices: &suffices,
            solutions: Vec::new(),
            is_satisfied: false,
            undamped: None,
        };
        match data[0] == data[1] {
            true => found.take_the_only(Vec::new(), None)?,
            false => {
                let outcome = self.0.solver(|solver| solver.solve(data, effort, &mut found));
                outcome.map_err(|refusal| found.undamped.take().unwrap_or(refusal))?
            }
        }
        Ok(found.solutions)
    }
}

/// The solutions of one problem so far.
struct Found<'a> {
    model: &'a Model,
    data: [State; 2],
    suffices: &'a dyn Fn(&Solution) -> bool,
    solutions: Vec<Solution>,
    is_satisfied: bool,
    /// Why a candidate failed that passed all checks but that of the viscosity itself.
    undamped: Option<Refusal>,
}

impl Collector for Found<'_> {
    fn take(&mut self, mut waves: Vec<Wave>) -> Result<(), Flaw> {
        close_gaps(self.data[0], self.data[1], &mut waves);
        let solution = Solution::certified(*self.model, self.data, waves).inspect_err(|flaw| {
            if let Flaw::NotDamped { reason, .. } = flaw {
                let reason = format!("{reason}, which the solution would pass through");
                self.undamped = Some(Refusal::InvalidArgument { reason });
            }
        })?;
        self.is_satisfied = (self.suffices)(&solution);
        self.solutions.push(solution);
        Ok(())
    }

    fn has(&self, is_it: &dyn Fn(&[Wave]) -> bool) -> bool {
        self.solutions.iter().any(|known| is_it(known.waves()))
    }

    fn is_satisfied(&self) -> bool {
        self.is_satisfied
    }
}

/// Makes neighbouring waves share their state to the bit, where round-off or a dropped wave of
/// zero strength parted them. The certificate judges the result.
fn close_gaps(left: State, right: State, waves: &mut [Wave]) {
    let mut reached = left;
    for wave in waves.iter_mut() {
        wave.left = reached;
        reached = wave.right;
    }
    if let Some(last) = waves.last_mut() {
        last.right = right;
    }
}
