//! Formulas in `x` and `t` for quantities that determine a state, alone or with a state that is known.

use crate::profile::MOST_UNKNOWNS;
use crate::systems::{Instance, explain};
use crate::text::number;
use crate::text::yaml::{Placed, Read, Text};
use drmood_oracle::State;
use drmood_oracle::formula::{Expr, Graph, Program, parse};

#[derive(Clone, Debug)]
pub(crate) struct Formulas {
    /// From `x`, `t` and the known state.
    program: Program,
    outputs: usize,
    /// The program's outputs and then the known variables, each with its quantity.
    held: Vec<(usize, usize)>,
    system: Instance,
}

/// What formulas are given in, and what they are given with.
pub(super) struct Scope<'a> {
    pub system: &'a Instance,
    pub has_time: bool,
    /// The variables of the known state, which fill in for what the formulas leave open.
    pub known: &'a [usize],
    /// Whether formulas may use those too.
    pub names_known: bool,
}

impl Formulas {
    /// `formulas` has each one's quantity. They may use the system's parameters, and its fixed unknowns.
    pub(super) fn read<T>(
        text: &Placed<T>,
        formulas: &[(usize, &Placed<Text>)],
        scope: Scope,
    ) -> Read<Self> {
        let Scope { system, known, .. } = scope;
        let given: Vec<_> = formulas.iter().map(|(index, _)| *index).collect();
        let held = system.determining(&given, known).map_err(|error| text.blame(error))?;
        let (graph, variables) = (Graph::default(), system.model.variables());
        let inputs = graph.inputs(0..2 + variables.len());
        let coordinates = ["x", "t"]
            .into_iter()
            .zip(inputs.iter().copied())
            .take(1 + usize::from(scope.has_time));
        let parameters =
            system.parameters.iter().map(|&(name, value)| (name, graph.constant(value)));
        let others =
            known.iter().filter(|_| scope.names_known).map(|&i| (variables[i], inputs[2 + i]));
        let mut names: Vec<_> = coordinates
            .chain(parameters)
            .chain(others)
            .map(|(name, value)| (name.to_owned(), value))
            .collect();
        let parsed = |formula: &Placed<Text>, names: &[_]| {
            let plain = number::parse(&formula.0)
                .filter(|value| value.is_finite() && !formula.0.contains(','));
            let parsed = plain.map_or_else(
                || parse(&graph, &formula.0, names),
                |value| Ok(graph.constant(value)),
            );
            parsed.map_err(|misprint| formula.invalid(explain(&misprint)))
        };
        let mut fixed = Vec::new();
        for &(index, formula) in formulas.iter().filter(|(index, _)| system.fixed().contains(index))
        {
            let value = parsed(formula, &names)?;
            names.retain(|(name, _)| name != variables[index]);
            names.push((variables[index].into(), value));
            fixed.push((index, value));
        }
        let output = |&(index, formula): &(usize, &Placed<Text>)| {
            let known = fixed.iter().find(|(own, _)| *own == index);
            known.map_or_else(|| parsed(formula, &names), |&(_, value)| Ok(value))
        };
        let outputs: Vec<_> = formulas.iter().map(output).collect::<Read<_>>()?;
        let place = |place: usize| {
            place.checked_sub(given.len()).map_or(place, |at| given.len() + known[at])
        };
        let held = held.into_iter().map(|(at, index)| (place(at), index)).collect();
        Ok(Self {
            program: Program::new(&graph, 2 + variables.len(), &outputs),
            outputs: given.len(),
            held,
            system: system.clone(),
        })
    }

    pub(super) fn at(&self, x: f64, t: f64, known: &State) -> State {
        let mut values = [0.0; MOST_UNKNOWNS];
        self.program.evaluate(&[&[x, t], known], &mut values);
        let value = |place: usize| {
            place.checked_sub(self.outputs).map_or_else(|| values[place], |i| known[i])
        };
        self.system.quantities.state(&self.held, value, 0.0)
    }

    /// The same as expressions, if the variables can be written so. They need be right only `near` a state.
    pub(super) fn expressions<'g>(
        &self,
        point: [Expr<'g>; 2],
        known: &[Expr<'g>],
        near: &State,
    ) -> Option<Vec<Expr<'g>>> {
        let values = [&self.program.of(&[&point, known]), known].concat();
        self.system.quantities.expressions(&self.held, &values, near)
    }

    /// Whether a variable is taken from the known state as it is.
    pub(super) fn copies(&self, variable: usize) -> bool {
        self.held.contains(&(self.outputs + variable, variable))
    }

    /// Where the formulas at `x` have kinks or narrow features, from the time 0 to the `last`.
    pub(super) fn breaks(&self, x: f64, last: f64) -> Vec<f64> {
        let [from, to] =
            [0.0, last].map(|t| [&[x, t][..], &State::zeros(self.system.unknowns())].concat());
        let survey = self.program.survey(&from, &to);
        let shares = survey.cuts.into_iter().chain(survey.kinks.into_iter().map(|kink| kink[1]));
        let mut times: Vec<_> = shares.map(|share| share * last).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    pub(super) fn uses_known(&self) -> bool {
        self.held.iter().any(|&(place, _)| place >= self.outputs)
            || (2..self.program.inputs()).any(|input| self.program.uses(input))
    }

    pub(super) fn uses_place(&self) -> bool {
        self.program.uses(0)
    }

    pub(super) fn uses_time(&self) -> bool {
        self.program.uses(1)
    }
}
