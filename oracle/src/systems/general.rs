//! Any other system. A polytropic gas and a law in one unknown have solvers of their own.

use super::{gas, scalar};
use crate::solver::{Collector, Effort, Inside, Solver};
use crate::{CurvePoint, General, Refusal, State, Wave, WaveKind, riemann};

impl Solver for General {
    fn unknowns(&self) -> (&'static [&'static str], &'static [usize]) {
        self.names_and_positive()
    }

    fn speeds(&self, state: &State) -> Option<State> {
        self.gas()
            .map_or_else(|| riemann::speeds(*self, state), |gas| Some(gas::speeds(gas, state)))
    }

    fn degenerate_families(&self, state: &State) -> Result<Vec<usize>, Refusal> {
        if self.gas().is_some() {
            return Ok(Vec::from_iter((state.len() == 3).then_some(2)));
        }
        let families = (1..).zip(riemann::families(*self, state)?);
        Ok(families
            .filter(|(_, (_, is_degenerate))| *is_degenerate)
            .map(|(family, _)| family)
            .collect())
    }

    fn first_of_field(&self, state: &State, family: usize) -> Result<usize, Refusal> {
        Ok(riemann::families(*self, state)?[family - 1].0)
    }

    fn curve(
        &self,
        start: &State,
        family: usize,
        kind: WaveKind,
        parameter: f64,
    ) -> Result<Option<CurvePoint>, Refusal> {
        riemann::curve_point(*self, start, (family, kind), parameter).map(Some)
    }

    fn inside_fan(&self, fan: Wave) -> Option<Inside> {
        let system = *self;
        Some(match self.gas() {
            Some(gas) => Box::new(move |share| Some(gas::inside_fan(gas, &fan, share))),
            None if fan.left.len() == 1 => {
                Box::new(move |share| Some(scalar::inside_fan(system, &fan, share)))
            }
            None if system.is_empty(&fan.left) || system.is_empty(&fan.right) => {
                Box::new(riemann::inside_emptying(system, fan)?)
            }
            None => Box::new(riemann::inside_fan(system, fan)?),
        })
    }

    fn solve(
        &self,
        [left, right]: [State; 2],
        effort: Effort,
        collector: &mut dyn Collector,
    ) -> Result<(), Refusal> {
        match self.gas() {
            Some(gas) => collector.take_the_only(gas::solve(gas, left, right)?, None),
            None if left.len() == 1 => {
                self.check_continuity(&left, &right)?;
                collector.take_the_only(scalar::solve(*self, left, right), None)
            }
            None => riemann::solve(*self, [left, right], effort, collector)
                .or_else(|refusal| self.check_continuity(&left, &right).and(Err(refusal))),
        }
    }
}
