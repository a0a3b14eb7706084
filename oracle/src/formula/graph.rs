//! Expressions that share their common parts, and fold their constants as they are built.

use super::{Function, Number};
use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Whole powers up to this become products.
const LARGEST_EXPANDED: f64 = 16.0;

/// An operation on earlier nodes, or on registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
// A plain tag is quicker to branch on than one packed into a function's.
#[repr(u8)]
#[allow(missing_docs, reason = "they are the operations of these names")]
pub enum Node {
    Input(u32),
    /// The bits of a number.
    Constant(u64),
    Add(u32, u32),
    Sub(u32, u32),
    Mul(u32, u32),
    Div(u32, u32),
    Power(u32, u32),
    /// Times the number with these bits.
    Scale(u32, u64),
    Apply(u32, Function),
    IfLess([u32; 4]),
}

impl Node {
    /// The same operation on other operands.
    pub fn with_operands(self, mut new: impl FnMut(u32) -> u32) -> Self {
        match self {
            Self::Input(_) | Self::Constant(_) => self,
            Self::Add(a, b) => Self::Add(new(a), new(b)),
            Self::Sub(a, b) => Self::Sub(new(a), new(b)),
            Self::Mul(a, b) => Self::Mul(new(a), new(b)),
            Self::Div(a, b) => Self::Div(new(a), new(b)),
            Self::Power(a, b) => Self::Power(new(a), new(b)),
            Self::Scale(a, factor) => Self::Scale(new(a), factor),
            Self::Apply(a, function) => Self::Apply(new(a), function),
            Self::IfLess(operands) => Self::IfLess(operands.map(new)),
        }
    }
}

/// Where expressions live.
#[derive(Default)]
pub struct Graph {
    /// Each comes after its operands.
    pub(super) nodes: RefCell<Vec<Node>>,
    known: RefCell<HashMap<Node, u32>>,
}

/// An expression in a graph's inputs.
#[derive(Clone, Copy)]
pub struct Expr<'g> {
    graph: &'g Graph,
    pub(super) id: u32,
}

impl Graph {
    fn expr(&self, node: Node) -> Expr<'_> {
        let id = *self.known.borrow_mut().entry(node).or_insert_with(|| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(node);
            nodes.len() as u32 - 1
        });
        Expr { graph: self, id }
    }

    /// The inputs with these numbers.
    pub fn inputs(&self, numbers: std::ops::Range<usize>) -> Vec<Expr<'_>> {
        numbers.map(|number| self.expr(Node::Input(number as u32))).collect()
    }

    /// A number.
    pub fn constant(&self, value: f64) -> Expr<'_> {
        self.expr(Node::Constant((value + 0.0).to_bits()))
    }
}

impl Expr<'_> {
    /// Its last operation.
    pub fn node(self) -> Node {
        self.graph.nodes.borrow()[self.id as usize]
    }

    /// Its number in the graph, which is above those of its operands.
    pub fn id(self) -> u32 {
        self.id
    }

    /// The expression of the same graph that has this number.
    pub fn with_id(self, id: u32) -> Self {
        Self { id, ..self }
    }

    /// Its value, if it depends on no input.
    pub fn value(self) -> Option<f64> {
        if let Node::Constant(bits) = self.node() { Some(f64::from_bits(bits)) } else { None }
    }

    /// Whether it is the constant zero.
    pub fn is_zero(self) -> bool {
        self.value() == Some(0.0)
    }

    /// Signs move outwards, where many cancel or join a subtraction.
    fn is_negated(self) -> bool {
        matches!(self.node(), Node::Scale(_, bits) if bits == (-1.0_f64).to_bits())
    }

    fn whole_power(self, exponent: u32) -> Self {
        match exponent {
            0 => self.constant(1.0),
            _ if exponent % 2 == 1 => self * self.whole_power(exponent - 1),
            _ => self.whole_power(exponent / 2) * self.whole_power(exponent / 2),
        }
    }
}

macro_rules! operator {
    ($name:ident::$method:ident($a:ident, $b:ident) { $($values:pat $(if $guard:expr)? => $result:expr,)+ }) => {
        impl $name for Expr<'_> {
            type Output = Self;

            fn $method(self, $b: Self) -> Self {
                let $a = self;
                match ($a.value(), $b.value()) {
                    (Some(x), Some(y)) => $a.constant(x.$method(y)),
                    $($values $(if $guard)? => $result,)+
                }
            }
        }
    };
}

operator!(Add::add(a, b) {
    (Some(0.0), _) => b,
    (_, Some(0.0)) => a,
    _ if b.is_negated() => a - -b,
    _ if a.is_negated() => b - -a,
    _ => a.graph.expr(Node::Add(a.id.min(b.id), a.id.max(b.id))),
});
operator!(Sub::sub(a, b) {
    (Some(0.0), _) => -b,
    (_, Some(0.0)) => a,
    _ if a.id == b.id => a.constant(0.0),
    _ if b.is_negated() => a + -b,
    _ => a.graph.expr(Node::Sub(a.id, b.id)),
});
operator!(Mul::mul(a, b) {
    (Some(factor), _) => b.scaled(factor),
    (_, Some(factor)) => a.scaled(factor),
    _ if a.is_negated() => -(-a * b),
    _ if b.is_negated() => -(a * -b),
    _ => a.graph.expr(Node::Mul(a.id.min(b.id), a.id.max(b.id))),
});
operator!(Div::div(a, b) {
    (Some(0.0), _) => a,
    // Only a power of two has an exact inverse.
    (_, Some(y)) if y.is_normal() && y.to_bits() << 12 == 0 => a.scaled(y.recip()),
    _ if a.is_negated() => -(-a / b),
    _ => a.graph.expr(Node::Div(a.id, b.id)),
});

impl Neg for Expr<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}

impl Number for Expr<'_> {
    fn constant(self, value: f64) -> Self {
        self.graph.constant(value)
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        match (self.value(), other.value()) {
            (Some(x), Some(y)) if x < y => then,
            (Some(_), Some(_)) => otherwise,
            _ if then.id == otherwise.id => then,
            _ => self.graph.expr(Node::IfLess([self.id, other.id, then.id, otherwise.id])),
        }
    }

    fn apply(self, function: Function) -> Self {
        if let Some(x) = self.value() {
            return self.constant(x.apply(function));
        }
        let Function::Power(bits) = function else {
            return self.graph.expr(Node::Apply(self.id, function));
        };
        let exponent = f64::from_bits(bits);
        if !(exponent.abs() <= LARGEST_EXPANDED && (2.0 * exponent).fract() == 0.0) {
            return self.graph.expr(Node::Apply(self.id, function));
        }
        let whole = self.whole_power(exponent.abs() as u32);
        let power =
            if exponent.fract() == 0.0 { whole } else { whole * self.apply(Function::Sqrt) };
        if exponent < 0.0 { self.constant(1.0) / power } else { power }
    }

    fn power(self, exponent: Self) -> Self {
        match exponent.value() {
            Some(exponent) => self.apply(Function::Power(exponent.to_bits())),
            None => self.graph.expr(Node::Power(self.id, exponent.id)),
        }
    }

    fn scaled(self, factor: f64) -> Self {
        match (self.node(), factor) {
            (Node::Constant(bits), _) => self.constant(f64::from_bits(bits) * factor),
            (_, 0.0) => self.constant(0.0),
            (_, 1.0) => self,
            (Node::Scale(id, bits), _) => Self { id, ..self }.scaled(f64::from_bits(bits) * factor),
            _ => self.graph.expr(Node::Scale(self.id, factor.to_bits())),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::formula::{Graph, Number, Program, parse};

    /// The operations of a formula, and its value at `a = 4` and `b = 7`.
    fn compiled(text: &str) -> (usize, f64) {
        let graph = Graph::default();
        let inputs = graph.inputs(0..2);
        let names = [("a".into(), inputs[0]), ("b".into(), inputs[1])];
        let (program, mut value) =
            (Program::new(&graph, 2, &[parse(&graph, text, &names).unwrap()]), [0.0]);
        program.evaluate(&[&[4.0, 7.0]], &mut value);
        (program.size(), value[0])
    }

    #[test]
    fn signs_constants_and_common_parts_cost_no_operation() {
        let formulas = [
            ("a + -b", 1, -3.0),
            ("-a + b", 1, 3.0),
            ("a - -b", 1, 11.0),
            ("0 - a*b + 0", 2, -28.0),
            ("(-a)*(-b)", 1, 28.0),
            ("b - (-b)/a", 2, 8.75),
            ("a*b - b*a + 0/b + 0*a", 1, 0.0),
            ("(a + b)*(b + a) - 0", 2, 121.0),
            ("3*(a*5)/2", 1, 30.0),
            ("3*b/3", 3, 7.0),
            ("a^16", 4, 4_f64.powi(16)),
            ("a^17", 1, 4_f64.powi(17)),
            ("a^-2.5", 5, 1.0 / 32.0),
            ("a^0*max(2, 3)*min(b*b, b*b)", 2, 147.0),
        ];
        for (text, size, value) in formulas {
            assert_eq!(compiled(text), (size, value), "{text}");
        }
    }

    #[test]
    fn a_tie_or_a_nan_is_not_less_and_zero_has_no_sign() {
        let graph = Graph::default();
        for (a, b, is_less) in [(1.0, 2.0, 1.0), (2.0, 2.0, 0.0), (f64::NAN, 2.0, 0.0)] {
            let [x, y, then, otherwise] = [a, b, 1.0, 0.0].map(|value| graph.constant(value));
            assert_eq!(
                (x.if_less(y, then, otherwise).value(), a.if_less(b, 1.0, 0.0)),
                (Some(is_less), is_less)
            );
        }
        assert_eq!(graph.constant(-0.0).id, graph.constant(0.0).id);
    }

    #[test]
    fn a_scaled_constant_is_a_constant() {
        assert_eq!(Graph::default().constant(3.0).scaled(5.0).value(), Some(15.0));
    }
}
