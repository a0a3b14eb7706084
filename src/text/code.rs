//! Expressions as the text of another language, with their common parts named.
//!
//! Only numbers and our own names are written, so nothing that a user has typed can reach the code.

use drmood_oracle::formula::{Expr, Function, Node};
use std::collections::BTreeMap;

/// A language that [`Case::forcing`](crate::Case::forcing) can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "they are the languages of these names")]
pub enum Language {
    Python,
    C,
    Fortran,
    Rust,
    Julia,
    Latex,
}

/// A part that is longer gets a name. Two of them then fit a line of Fortran.
const LONGEST: usize = 48;
/// The same for our own formulas, which may have few names.
const LONGEST_FORMULA: usize = 900;

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

type Text = (String, Binding);

/// None stands for our own formulas.
struct Writer(Option<Language>);

/// The definitions of the named parts in order, and the text of each output.
pub(crate) struct Listing {
    pub parts: Vec<(String, String)>,
    pub outputs: Vec<String>,
}

/// A number as a whole multiple of π or of its square.
fn in_pi(value: f64) -> Option<String> {
    [(r"\pi", 1), (r"\pi^{2}", 2)].into_iter().find_map(|(name, power)| {
        let times = value / std::f64::consts::PI.powi(power);
        let short: f64 = format!("{times:.5e}").parse().ok()?;
        ((times - short).abs() < 1e-15 * times.abs() && (1e-4..1e6).contains(&short))
            .then(|| if short == 1.0 { name.into() } else { format!("{short}{name}") })
    })
}

impl Writer {
    fn number(&self, value: f64) -> Text {
        let size = if value.is_nan() { 0.0 } else { value.abs().min(f64::MAX) };
        let (digits, binding) = match self.0 {
            Some(Language::Fortran) => (format!("{size:?}_dp"), Binding::Atom),
            Some(Language::Latex) => {
                let short = format!("{:?}", format!("{size:.14e}").parse().unwrap_or(size));
                match (in_pi(size), short.split_once('e')) {
                    (Some(text), _) => (text, Binding::Product),
                    (_, Some((digits, power))) => {
                        (format!(r"{digits} \cdot 10^{{{power}}}"), Binding::Product)
                    }
                    _ => (short.trim_end_matches(".0").into(), Binding::Atom),
                }
            }
            _ => (format!("{size:?}"), Binding::Atom),
        };
        if value < 0.0 { (format!("-{digits}"), Binding::Sum) } else { (digits, binding) }
    }

    fn name(&self, number: usize) -> String {
        match self.0 {
            Some(Language::Fortran) => format!("w({number})"),
            Some(Language::Latex) => format!("w_{{{number}}}"),
            _ => format!("w{number}"),
        }
    }

    /// The text in brackets, unless it binds at least so tightly.
    fn within(&self, (text, own): &Text, least: Binding) -> String {
        match self.0 {
            _ if *own >= least => text.clone(),
            Some(Language::Latex) => format!(r"\left({text}\right)"),
            _ => format!("({text})"),
        }
    }

    fn product(&self, a: &Text, b: &Text) -> Text {
        let is_latex = self.0 == Some(Language::Latex);
        let after = self.within(b, if is_latex { Binding::Product } else { Binding::Power });
        let sign = match is_latex {
            true if after.starts_with(|c: char| c.is_ascii_digit()) => r" \cdot ",
            true => r"\,",
            false => "*",
        };
        (format!("{}{sign}{after}", self.within(a, Binding::Product)), Binding::Product)
    }

    fn power(&self, base: &Text, exponent: &Text) -> Text {
        let [a, b] = [base, exponent].map(|text| self.within(text, Binding::Atom));
        match self.0 {
            Some(Language::C) => (format!("pow({}, {})", base.0, exponent.0), Binding::Atom),
            Some(Language::Rust) => {
                (format!("f64::powf({}, {})", base.0, exponent.0), Binding::Atom)
            }
            Some(Language::Python | Language::Fortran) => (format!("{a}**{b}"), Binding::Power),
            Some(Language::Latex) => (format!("{{{a}}}^{{{}}}", exponent.0), Binding::Power),
            _ => (format!("{a}^{b}"), Binding::Power),
        }
    }

    fn call(&self, function: Function, argument: &Text) -> Text {
        let name = match function {
            Function::Power(bits) => {
                return self.power(argument, &self.number(f64::from_bits(bits)));
            }
            Function::Ln if !matches!(self.0, Some(Language::Rust | Language::Latex)) => {
                "log".into()
            }
            Function::Atan if self.0 == Some(Language::Latex) => "arctan".into(),
            _ => format!("{function:?}").to_lowercase(),
        };
        let text = match self.0 {
            Some(Language::Rust) => format!("f64::{name}({})", argument.0),
            Some(Language::Latex) if function == Function::Sqrt => {
                format!(r"\sqrt{{{}}}", argument.0)
            }
            Some(Language::Latex) => format!(r"\{name}\left({}\right)", argument.0),
            _ => format!("{name}({})", argument.0),
        };
        (text, Binding::Atom)
    }

    /// `then` where `a < b`, and `otherwise` elsewhere.
    fn choice(&self, [a, b, then, otherwise]: [&str; 4]) -> Text {
        let text = match self.0 {
            Some(Language::Python) => format!("where({a} < {b}, {then}, {otherwise})"),
            Some(Language::Fortran) => format!("merge({then}, {otherwise}, {a} < {b})"),
            Some(Language::Rust) => format!("choose({a} < {b}, {then}, {otherwise})"),
            Some(Language::Latex) => {
                format!(
                    r"\begin{{cases}} {then} & {a} < {b} \\ {otherwise} & \text{{otherwise}} \end{{cases}}"
                )
            }
            Some(_) => format!("({a} < {b} ? {then} : {otherwise})"),
            None if [then, otherwise] == [a, b] => format!("min({a}, {b})"),
            None if [then, otherwise] == [b, a] => format!("max({a}, {b})"),
            None if b == "0.0"
                && otherwise == a
                && then.trim_start_matches('-').trim_matches(['(', ')'])
                    == a.trim_matches(['(', ')']) =>
            {
                format!("abs({a})")
            }
            None => format!("({otherwise} + ({then} - ({otherwise}))*max(0, sign({b} - ({a}))))"),
        };
        (text, Binding::Atom)
    }

    fn operation(&self, node: Node, texts: &BTreeMap<u32, Text>) -> Text {
        let sum = |a: u32, sign: &str, b: u32| {
            (
                format!("{} {sign} {}", texts[&a].0, self.within(&texts[&b], Binding::Product)),
                Binding::Sum,
            )
        };
        match node {
            Node::Input(_) => unreachable!("inputs have names"),
            Node::Constant(bits) => self.number(f64::from_bits(bits)),
            Node::Add(a, b) => sum(a, "+", b),
            Node::Sub(a, b) => sum(a, "-", b),
            Node::Mul(a, b) if a == b && self.0 == Some(Language::Latex) => {
                self.power(&texts[&a], &self.number(2.0))
            }
            Node::Mul(a, b) => self.product(&texts[&a], &texts[&b]),
            Node::Div(a, b) if self.0 == Some(Language::Latex) => {
                (format!(r"\frac{{{}}}{{{}}}", texts[&a].0, texts[&b].0), Binding::Power)
            }
            Node::Div(a, b) => {
                let (above, below) = (
                    self.within(&texts[&a], Binding::Product),
                    self.within(&texts[&b], Binding::Power),
                );
                (format!("{above}/{below}"), Binding::Product)
            }
            Node::Power(a, b) => self.power(&texts[&a], &texts[&b]),
            Node::Scale(a, bits) => {
                let factor = f64::from_bits(bits);
                let size = if factor == -1.0 {
                    texts[&a].clone()
                } else {
                    self.product(&self.number(factor.abs()), &texts[&a])
                };
                if factor < 0.0 {
                    (format!("-{}", self.within(&size, Binding::Product)), Binding::Sum)
                } else {
                    size
                }
            }
            Node::Apply(a, function) => self.call(function, &texts[&a]),
            Node::IfLess(operands) => self.choice(operands.map(|id| texts[&id].0.as_str())),
        }
    }
}

/// The `outputs` in a language, or as formulas of ours. Each input must be among the `named` expressions.
pub(crate) fn listing(
    language: Option<Language>,
    outputs: &[Expr],
    named: &[(Expr, &str)],
) -> Listing {
    let mut texts = BTreeMap::from_iter(
        named.iter().map(|(expr, name)| (expr.id(), (name.to_string(), Binding::Atom))),
    );
    let (mut uses, mut open) =
        (BTreeMap::<u32, usize>::new(), Vec::from_iter(outputs.iter().map(|own| own.id())));
    while let Some(id) = open.pop() {
        let count = uses.entry(id).or_default();
        *count += 1;
        if *count == 1 && !texts.contains_key(&id) {
            let node = outputs[0].with_id(id).node();
            node.with_operands(|operand| {
                // A choice has four operands, which together might not fit a line.
                open.extend(std::iter::repeat_n(
                    operand,
                    if matches!(node, Node::IfLess(_)) { 2 } else { 1 },
                ));
                operand
            });
        }
    }
    let (writer, mut parts) = (Writer(language), Vec::new());
    for (id, count) in uses {
        if texts.contains_key(&id) {
            continue;
        }
        let node = outputs[0].with_id(id).node();
        let mut text = writer.operation(node, &texts);
        let needs_a_name = match language {
            Some(Language::Latex) => count > 1 || text.0.len() > 2 * LONGEST,
            Some(_) => count > 1 || text.0.len() > LONGEST,
            None => text.0.len() > LONGEST_FORMULA,
        };
        if needs_a_name && !matches!(node, Node::Constant(_)) {
            let name = writer.name(parts.len() + 1);
            parts.push((name.clone(), std::mem::replace(&mut text, (name, Binding::Atom)).0));
        }
        texts.insert(id, text);
    }
    Listing { parts, outputs: outputs.iter().map(|own| texts[&own.id()].0.clone()).collect() }
}
