//! The right side of `u_t + F_x + B u_x = S(u, x, t)`, as a sum of terms.

mod friction;

use crate::error::quoted;
use crate::systems::{Instance, Symbols};
use drmood_oracle::State;
use drmood_oracle::formula::{Expr, Graph, Number, Program};
use drmood_scheme::internal;
pub(crate) use friction::{Friction, Law};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// One for each equation, from the system or from the case.
    Formulas(Vec<String>),
    Friction(Friction),
    Rain(String),
    /// From `x` and `t` to a value for each equation.
    Manufactured(Program),
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: Kind,
    /// It is 1, unless the judge tries another.
    pub factor: f64,
}

/// What is wrong with a term, and in which of its formulas.
pub(crate) type Fault = (usize, String);

impl Term {
    pub fn new(kind: Kind) -> Self {
        Self { kind, factor: 1.0 }
    }

    /// Its part of each equation, with these names and at this `point`.
    pub fn rows<'g>(
        &self,
        system: &Instance,
        symbols: &Symbols<'g>,
        point: [Expr<'g>; 2],
    ) -> Result<Vec<Expr<'g>>, Fault> {
        let mut rows = vec![symbols.graph.constant(0.0); symbols.state.len()];
        let mut put = |(row, value): (usize, Expr<'g>)| rows[row] = value.scaled(self.factor);
        match &self.kind {
            Kind::Formulas(texts) => {
                for (row, text) in texts.iter().enumerate() {
                    put((row, symbols.read(text).map_err(|problem| (row, problem))?));
                }
            }
            Kind::Friction(own) => put(own
                .term(symbols, system.model.has_dry_states())
                .map_err(|problem| (0, problem))?),
            Kind::Rain(rate) => put(friction::rain(symbols, rate).map_err(|problem| (0, problem))?),
            Kind::Manufactured(program) => {
                program.of(&[&point]).into_iter().enumerate().for_each(put)
            }
        }
        Ok(rows)
    }

    /// Its part of one equation, in a message.
    pub fn name(&self, row: usize) -> String {
        match &self.kind {
            Kind::Formulas(texts) => {
                format!("the source {}", quoted(texts.get(row).map_or("0", String::as_str)))
            }
            Kind::Friction(own) => format!("the friction {}", quoted(&own.coefficient)),
            Kind::Rain(rate) => format!("the rain {}", quoted(rate)),
            Kind::Manufactured(_) => "the manufactured source".into(),
        }
    }
}

/// The terms of a case that has some, compiled. Each program takes the state, `x` and `t`.
#[derive(Debug)]
pub(crate) struct Sources {
    pub terms: Vec<Term>,
    pub total: Program,
    parts: Vec<Program>,
    /// Each row of the total alone.
    rows: Vec<Program>,
    /// The square of the fastest rate at which it changes a state, nearly.
    stiffness: Program,
    friction: Option<internal::Friction>,
}

impl Sources {
    /// There are none if all terms are zero. An error comes with the index of its term.
    pub fn new(system: &Instance, terms: Vec<Term>) -> Result<Option<Arc<Self>>, (usize, Fault)> {
        let (graph, n) = (Graph::default(), system.unknowns());
        let (symbols, inputs) =
            (Symbols::of_inputs(&graph, system.written()), graph.inputs(0..n + 2));
        let rows = |(index, term): (usize, &Term)| {
            term.rows(system, &symbols, [inputs[n], inputs[n + 1]]).map_err(|fault| (index, fault))
        };
        let parts: Vec<_> = terms.iter().enumerate().map(rows).collect::<Result<_, _>>()?;
        let zero = graph.constant(0.0);
        let sums =
            Vec::from_iter((0..n).map(|i| parts.iter().fold(zero, |sum, part| sum + part[i])));
        if sums.iter().all(|sum| sum.is_zero()) {
            return Ok(None);
        }
        let compile = |outputs: &[Expr]| Program::new(&graph, n + 2, outputs);
        let total = compile(&sums);
        let slopes = Vec::from_iter((0..n).map(|j| total.derivative(&inputs, j)));
        let loops = (0..n * n).map(|k| slopes[k / n][k % n] * slopes[k % n][k / n]);
        let stiffness = loops.fold(zero, |sum, own| sum + own.if_less(zero, -own, own));
        Ok(Some(Arc::new(Self {
            friction: as_friction(&terms, &symbols).filter(|_| system.model.has_dry_states()),
            parts: parts.iter().map(|part| compile(part)).collect(),
            rows: sums.chunks(1).map(compile).collect(),
            stiffness: compile(&[stiffness]),
            total,
            terms,
        })))
    }

    pub fn at(&self, u: &[f64], x: f64, t: f64) -> State {
        self.total.state_at(&[u, &[x, t]])
    }

    /// About the fastest rate at which it changes a state.
    pub fn stiffness(&self, u: &[f64], x: f64, t: f64) -> f64 {
        let mut square = [0.0];
        self.stiffness.evaluate(&[u, &[x, t]], &mut square);
        square[0].sqrt()
    }

    pub fn uses_time(&self) -> bool {
        self.total.uses(self.rows.len() + 1)
    }

    pub fn uses_state(&self, row: usize) -> bool {
        (0..self.rows.len()).any(|unknown| self.uses_unknown(row, unknown))
    }

    pub fn uses_unknown(&self, row: usize, unknown: usize) -> bool {
        self.rows[row].uses(unknown)
    }

    pub fn acts_on(&self, row: usize) -> bool {
        !self.is_uniform(row) || self.at(&State::zeros(self.rows.len()), 0.0, 0.0)[row] != 0.0
    }

    /// Whether its part of an equation is one number, which any scheme adds exactly.
    pub fn is_uniform(&self, row: usize) -> bool {
        (0..self.total.inputs()).all(|input| !self.rows[row].uses(input))
    }

    /// The first term that is not finite at a point, by its index, with its row and a message.
    pub fn not_finite(
        &self,
        u: &[f64],
        [x, t]: [f64; 2],
        counts: impl Fn(usize) -> bool,
    ) -> Option<(usize, Fault)> {
        self.parts.iter().enumerate().find_map(|(index, part)| {
            let values = part.state_at(&[u, &[x, t]]);
            let row = (0..u.len()).find(|&row| !values[row].is_finite() && counts(row))?;
            let name = self.terms[index].name(row);
            Some((
                index,
                (row, format!("{name} is {} at x = {x}, t = {t}, in the state {u:?}", values[row])),
            ))
        })
    }

    /// The same for the solver, in a run until this `time` from data that have these places and states.
    pub fn for_the_solver(&self, data: &[(f64, State)], time: f64) -> internal::Source {
        let mut breaks = Vec::new();
        for (x, u) in data.iter().filter(|_| self.uses_time()) {
            let survey =
                self.total.survey(&[u, &[*x, 0.0][..]].concat(), &[u, &[*x, time][..]].concat());
            breaks.extend(survey.kinks.iter().map(|kink| kink[1] * time));
            // The cuts of a sine would be everywhere. Those of a pulse are few, and close together.
            let is_narrow = |pair: &&[f64]| pair[1] - pair[0] < NARROW;
            breaks.extend(
                survey.cuts.windows(2).filter(is_narrow).flatten().map(|share| share * time),
            );
        }
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        internal::Source { program: self.total.clone(), friction: self.friction, breaks }
    }
}

/// A feature that lasts less than this share of a run has steps of its own.
const NARROW: f64 = 0.01;

/// The terms as one friction and one rain that are the same everywhere, if they are no more.
fn as_friction(terms: &[Term], symbols: &Symbols) -> Option<internal::Friction> {
    let mut all = internal::Friction { strength: 0.0, power: 0.0, is_quadratic: false, rain: 0.0 };
    for Term { kind, factor } in terms {
        match kind {
            Kind::Friction(own) if all.strength == 0.0 => {
                all.strength = factor * own.strength(symbols).ok()?.value()?;
                (all.power, all.is_quadratic) = (own.power, own.law.is_quadratic());
            }
            Kind::Rain(rate) => all.rain += factor * symbols.read(rate).ok()?.value()?,
            _ => return None,
        }
    }
    Some(all)
}
