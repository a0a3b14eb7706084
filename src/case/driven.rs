//! What a case's source, and coefficients that vary with `x` and `t`, make of its equations.

use super::Case;
use crate::error::Error;
use crate::profile::accumulate;
use crate::source::{Fault, Sources, Term};
use crate::systems::Instance;
use crate::{SolveError, Trouble};
use drmood_oracle::State;
use drmood_scheme::internal::Source;

/// A source is looked at on so many places, and at so many times.
const LOOKS: [usize; 2] = [64, 16];
/// Its breaks in time are looked for on so many places.
const SURVEYED: usize = 3;

impl Case {
    /// The data at the middles of so many equal parts of the domain.
    pub(crate) fn spread(&self, parts: usize) -> Vec<(f64, State)> {
        let [start, end] = self.domain;
        let places =
            (0..parts).map(|part| start + (end - start) * (part as f64 + 0.5) / parts as f64);
        places.map(|x| (x, self.initial.at(x))).collect()
    }

    /// The final state at `x` if the source alone acts there. It is the first state if the source is too stiff to tell.
    pub(crate) fn undisturbed(&self, x: f64) -> State {
        let (first, step) = (self.initial.at(x), self.time / 1024.0);
        let Some(sources) = &self.sources else { return first };
        let after =
            |u: State, rate: State, time: f64| State::from_fn(u.len(), |i| u[i] + rate[i] * time);
        let advance = |u: State, t: f64| {
            let middle = after(u, sources.at(&u, x, t - 0.5 * step), 0.5 * step);
            (sources.stiffness(&u, x, t) * step < 1.0)
                .then(|| after(u, sources.at(&middle, x, t), step))
        };
        (0..1024).map(|n| (f64::from(n) + 0.5) * step).try_fold(first, advance).unwrap_or(first)
    }

    fn looks(&self) -> impl Iterator<Item = f64> + use<> {
        let time = self.time;
        (0..LOOKS[1]).map(move |part| time * (part as f64 + 0.5) / LOOKS[1] as f64)
    }

    /// Whether the equations have no source, and do not vary with `x` or `t`. Only then do the waves of a jump
    /// stay as they start.
    pub(crate) fn is_homogeneous(&self) -> bool {
        self.sources.is_none() && self.varying.is_none()
    }

    /// `u_t` in a smooth flow that has the state `u` and this `slope` at a point.
    pub(crate) fn rate(&self, u: &State, slope: &State, [x, t]: [f64; 2]) -> State {
        let carried = match &self.varying {
            Some(varying) => varying.carried(u, slope, [x, t]),
            None => self.model().apply(u, slope),
        };
        match &self.sources {
            Some(sources) => sources.at(u, x, t).plus(-1.0, &carried),
            None => carried.times(-1.0),
        }
    }

    /// The same case with another system or other terms in its source. Its data stay as they are.
    pub(crate) fn with_equations(&self, system: Instance, terms: Vec<Term>) -> Option<Self> {
        let sources = Sources::new(&system, terms).ok()?;
        let mut case = Self { system, sources, ..self.clone() };
        if self.varying.is_some() {
            case.varying = super::Varying::new(&case).ok()?;
        }
        Some(case)
    }

    pub(crate) fn terms(&self) -> Vec<Term> {
        self.sources.as_ref().map_or(Vec::new(), |sources| sources.terms.clone())
    }

    pub(crate) fn source_for_the_solver(&self) -> Option<Source> {
        Some(self.sources.as_ref()?.for_the_solver(&self.spread(SURVEYED), self.time))
    }

    /// Whether the source leaves the data alone.
    pub(crate) fn source_rests(&self) -> bool {
        self.sources.as_ref().is_none_or(|sources| {
            let rests =
                |(x, u): &(f64, State)| self.looks().all(|t| sources.at(u, *x, t).largest() == 0.0);
            !sources.uses_time() && self.spread(LOOKS[0].pow(2)).iter().all(rests)
        })
    }

    /// A term that is not finite on the data. Later times count only for equations whose source has no state in it.
    pub(super) fn infinite_term(&self) -> Option<(usize, Fault)> {
        let (sources, data) = (self.sources.as_ref()?, self.spread(LOOKS[0]));
        let at = |t: f64, counts: &dyn Fn(usize) -> bool| {
            data.iter().find_map(|(x, u)| sources.not_finite(u, [*x, t], counts))
        };
        at(1e-9 * self.time, &|_| true)
            .or_else(|| self.looks().find_map(|t| at(t, &|row| !sources.uses_state(row))))
    }

    /// States of the size that the source leads to: what it adds to the data until a wave has crossed the domain.
    /// Rain on dry land would otherwise leave a case with no scale.
    pub(super) fn fed_states(&self) -> Vec<State> {
        let Some(sources) = &self.sources else { return Vec::new() };
        let while_it_lasts =
            self.time.min((self.domain[1] - self.domain[0]) / self.speed_of_the_data());
        let fed =
            |(x, u): (f64, State)| {
                let mut gain = u.times(0.0);
                self.looks().for_each(|t| {
                    accumulate(&mut gain, while_it_lasts / LOOKS[1] as f64, &sources.at(&u, x, t))
                });
                let state = State::from_fn(u.len(), |i| {
                    if sources.uses_state(i) { u[i] } else { u[i] + gain[i] }
                });
                (state != u && self.model().characteristic_speeds(&state).is_ok()).then_some(state)
            };
        self.spread(LOOKS[1]).into_iter().filter_map(fed).collect()
    }

    /// It is zero for dry land, and for a flow at rest that has no waves.
    fn speed_of_the_data(&self) -> f64 {
        let speeds =
            self.states().into_iter().flat_map(|state| self.model().characteristic_speeds(&state));
        speeds.map(|all| all.largest()).fold(0.0, f64::max)
    }

    /// A stop of the solver, with the formula that is to blame if one is not finite where the flow is heading.
    pub(crate) fn explained(&self, error: SolveError) -> Error {
        let culprit = || {
            let (
                SolveError::Stopped { trouble: Trouble::Source, time, x, state, .. },
                Some(sources),
            ) = (&error, &self.sources)
            else {
                return None;
            };
            let (u, rate) = (State::of(state), sources.at(state, *x, *time));
            (0..40).rev().map(|halvings| self.time * 0.5_f64.powi(halvings)).find_map(|later| {
                let ahead = Some(u.plus(later, &rate)).filter(|own| {
                    own.largest() <= 2.0 * u.largest().max(self.scales().0.largest())
                });
                [Some(u), ahead]
                    .into_iter()
                    .flatten()
                    .find_map(|u| sources.not_finite(&u, [*x, time + later], |_| true))
            })
        };
        culprit().map_or_else(
            || error.clone().into(),
            |(_, (_, message))| Error::Stopped { cause: None, message },
        )
    }
}
