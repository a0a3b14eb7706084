//! Expressions compiled to a list of operations on a few registers.

use super::graph::Node;
use super::{Expr, Function, Graph, Number, Tangent};
use crate::State;

/// The sizes of the stack arrays for inputs and registers. A program takes the smallest that fits.
const ROOMS: [usize; 2] = [32, 128];
/// Three states, at most.
const MOST_INPUTS: usize = 3 * crate::state::MOST_UNKNOWNS;

/// A function from some numbers to others.
#[derive(Clone, Debug, Default)]
pub struct Program {
    steps: Vec<(Node, u32)>,
    outputs: usize,
    registers: usize,
    /// For each input, whether an output depends on it.
    used: Vec<bool>,
}

impl Program {
    /// The program that takes the graph's first `inputs` to these `outputs`.
    pub fn new(graph: &Graph, inputs: usize, outputs: &[Expr]) -> Self {
        let (nodes, first) = (graph.nodes.borrow(), inputs as u32);
        let (mut last_use, mut homes) = (vec![None; nodes.len()], vec![0; nodes.len()]);
        for (place, output) in outputs.iter().enumerate() {
            (last_use[output.id as usize], homes[output.id as usize]) =
                (Some(usize::MAX), first + place as u32);
        }
        for (index, node) in nodes.iter().enumerate().rev() {
            if last_use[index].is_some() {
                node.with_operands(|id| *last_use[id as usize].get_or_insert(index) as u32);
            }
        }
        let (mut steps, mut used, mut free, mut registers) =
            (Vec::new(), vec![false; inputs], Vec::new(), outputs.len());
        for (index, &node) in nodes.iter().enumerate() {
            if last_use[index].is_none() {
                continue;
            } else if let Node::Input(number) = node {
                (homes[index], used[number as usize]) = (number, true);
                continue;
            }
            let step = node.with_operands(|id| {
                let (home, last) =
                    (homes[id as usize], last_use[id as usize].take_if(|last| *last == index));
                free.extend(last.map(|_| home).filter(|&home| home >= first));
                home
            });
            if last_use[index] != Some(usize::MAX) {
                homes[index] = free.pop().unwrap_or(first + registers as u32);
                registers = registers.max((homes[index] - first) as usize + 1);
            }
            steps.push((step, homes[index] - first));
        }
        // An output that is an input, or the same as another, is copied.
        let places = (0..).zip(outputs.iter().map(|output| homes[output.id as usize]));
        steps.extend(
            places
                .filter(|&(place, home)| home != first + place)
                .map(|(place, home)| (Node::Input(home), place)),
        );
        Self { steps, outputs: outputs.len(), registers, used }
    }

    /// The number of operations.
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    /// Each operation, and the register that it writes. An operand counts the inputs first, and then
    /// the registers. The outputs end in the first registers, which hold nothing else on the way.
    pub fn steps(&self) -> &[(Node, u32)] {
        &self.steps
    }

    /// The number of inputs.
    pub fn inputs(&self) -> usize {
        self.used.len()
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// Whether an output depends on this input.
    pub fn uses(&self, input: usize) -> bool {
        self.used[input]
    }

    /// Whether it chooses between values anywhere, as `abs` and `max` do.
    pub fn branches(&self) -> bool {
        self.steps.iter().any(|(step, _)| matches!(step, Node::IfLess(_)))
    }

    /// Whether it may have features far narrower than its inputs are large. Sums and products of the
    /// inputs, and of their powers, have none.
    pub fn has_detail(&self) -> bool {
        let is_input = |operand: u32| (operand as usize) < self.used.len();
        self.steps.iter().any(|(step, _)| match *step {
            Node::Div(_, a)
            | Node::Apply(a, Function::Sqrt | Function::Ln | Function::Power(_)) => !is_input(a),
            Node::Apply(..) | Node::Power(..) | Node::IfLess(_) => true,
            _ => false,
        })
    }

    /// Which way each of its choices goes at these inputs.
    pub(super) fn choices(&self, inputs: &[f64]) -> Vec<bool> {
        let mut choices = Vec::new();
        self.run_watched(inputs, &mut [], |a, b| choices.push(a < b));
        choices
    }

    /// The number of its registers.
    pub fn registers(&self) -> usize {
        self.registers
    }

    /// Evaluates it on any kind of number, and writes as many `outputs` as there is room for.
    pub fn run<T: Number>(&self, inputs: &[T], outputs: &mut [T]) {
        self.run_watched(inputs, outputs, |_, _| ());
    }

    /// The same, with a call of `watch` for the two sides of every comparison. It is inlined, as code
    /// on vector lanes must be.
    #[inline(always)]
    pub fn run_watched<T: Number>(
        &self,
        inputs: &[T],
        outputs: &mut [T],
        mut watch: impl FnMut(T, T),
    ) {
        let first = self.inputs();
        let (mut few, mut many, mut any);
        let memory: &mut [T] = if first + self.registers <= ROOMS[0] {
            few = [inputs[0]; ROOMS[0]];
            &mut few
        } else if first + self.registers <= ROOMS[1] {
            many = [inputs[0]; ROOMS[1]];
            &mut many
        } else {
            any = vec![inputs[0]; first + self.registers];
            &mut any
        };
        for (place, &input) in memory[..first].iter_mut().zip(inputs) {
            *place = input;
        }
        for &(step, target) in &self.steps {
            macro_rules! at {
                ($operand:expr) => {
                    memory[$operand as usize]
                };
            }
            memory[first + target as usize] = match step {
                Node::Input(a) => at!(a),
                Node::Constant(bits) => inputs[0].constant(f64::from_bits(bits)),
                Node::Add(a, b) => at!(a) + at!(b),
                Node::Sub(a, b) => at!(a) - at!(b),
                Node::Mul(a, b) => at!(a) * at!(b),
                Node::Div(a, b) => at!(a) / at!(b),
                Node::Power(a, b) => at!(a).power(at!(b)),
                Node::Scale(a, bits) => at!(a).scaled(f64::from_bits(bits)),
                Node::Apply(a, function) => at!(a).apply(function),
                Node::IfLess([a, b, c, d]) => {
                    watch(at!(a), at!(b));
                    at!(a).if_less(at!(b), at!(c), at!(d))
                }
            };
        }
        for (output, &value) in outputs.iter_mut().zip(&memory[first..][..self.outputs]) {
            *output = value;
        }
    }

    /// Evaluates it on plain numbers: those of each of the `lists` in turn.
    pub fn evaluate(&self, lists: &[&[f64]], outputs: &mut [f64]) {
        let (mut inputs, mut count) = ([0.0; MOST_INPUTS], 0);
        for &input in lists.iter().copied().flatten() {
            (inputs[count], count) = (input, count + 1);
        }
        self.run(&inputs[..count], outputs);
    }

    /// The same for a program whose outputs are a state.
    pub fn state_at(&self, lists: &[&[f64]]) -> State {
        State::written(self.outputs, |values| self.evaluate(lists, values))
    }

    /// Its outputs as expressions, with these in place of its inputs.
    pub fn of<'g>(&self, inputs: &[&[Expr<'g>]]) -> Vec<Expr<'g>> {
        self.outputs_at(&inputs.concat())
    }

    /// All its outputs.
    pub fn outputs_at<T: Number>(&self, inputs: &[T]) -> Vec<T> {
        let mut outputs = vec![inputs[0]; self.outputs];
        self.run(inputs, &mut outputs);
        outputs
    }

    /// The derivatives of its outputs by one input, as expressions in these `inputs`.
    pub fn derivative<'g>(&self, inputs: &[Expr<'g>], by: usize) -> Vec<Expr<'g>> {
        let unit = (0..inputs.len()).map(|i| inputs[0].constant(f64::from(i == by)));
        self.derivative_along(inputs, &unit.collect::<Vec<_>>())
    }

    /// The same along a `direction`.
    pub fn derivative_along<'g>(
        &self,
        inputs: &[Expr<'g>],
        direction: &[Expr<'g>],
    ) -> Vec<Expr<'g>> {
        let inputs: Vec<_> = inputs.iter().zip(direction).map(|(&u, &du)| Tangent(u, du)).collect();
        self.outputs_at(&inputs).into_iter().map(|Tangent(_, slope)| slope).collect()
    }
}
