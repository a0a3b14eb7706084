//! The variables as expressions in the quantities that determine them.

use super::quantities::{Form, Quantities};
use drmood_oracle::formula::{Expr, Graph, Number, Program};

/// These take a guess that is a third off to the last digit.
const NEWTON_STEPS: usize = 7;

/// Whether a formula, which gives its value and then its gradient, is linear in this unknown.
fn is_linear(formula: &Program, unknown: usize) -> bool {
    let (graph, inputs) = (Graph::default(), formula.inputs());
    let slope = formula.of(&[&graph.inputs(0..inputs)])[1 + unknown];
    !Program::new(&graph, inputs, &[slope]).uses(unknown)
}

impl Quantities {
    /// As [`state`](Self::state), if each quantity gives one variable. A formula that is not linear in that is
    /// inverted by Newton's method from a state `near` the result, so the caller must check what comes out.
    pub fn expressions<'g>(
        &self,
        held: &[(usize, usize)],
        values: &[Expr<'g>],
        near: &[f64],
    ) -> Option<Vec<Expr<'g>>> {
        let zero = values.first()?.constant(0.0);
        let (mut state, mut known) = (vec![zero; self.unknowns], Vec::new());
        for &(place, index) in held {
            let (quantity, value) = (&self[index], values[place]);
            let mut unknown = quantity.variable;
            let own = match &quantity.form {
                Form::Variable => value,
                Form::Ratio(denominator) => value * state[*denominator],
                Form::Level(below) => below.iter().fold(value, |rest, &i| rest - state[i]),
                Form::Surface(bed) => {
                    value
                        - held
                            .iter()
                            .find(|(_, index)| index == bed)
                            .map_or(zero, |&(place, _)| values[place])
                }
                Form::Formula(formula) => {
                    let mut new = quantity.gives().iter().filter(|i| !known.contains(*i));
                    unknown = *new.next().filter(|_| new.next().is_none())?;
                    let (start, steps) = if is_linear(formula, unknown) {
                        (0.0, 1)
                    } else {
                        (near[unknown], NEWTON_STEPS)
                    };
                    (0..steps).fold(zero.constant(start), |guess, _| {
                        state[unknown] = guess;
                        let there = formula.of(&[&state[..formula.inputs()]]);
                        guess + (value - there[0]) / there[1 + unknown]
                    })
                }
            };
            state[unknown] = own;
            known.push(unknown);
        }
        Some(state)
    }
}
