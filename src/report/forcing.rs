//! A manufactured solution and its source, as a module for a user's own solver.

use crate::case::Manufactured;
use crate::text::code::{Language, Listing, listing};
use drmood_oracle::formula::{Expr, Graph, Number, Program};

const PYTHON_HEAD: &str = "\
try:
    from numpy import arctan as atan, cos, cosh, exp, log, sin, sinh, sqrt, tan, tanh, where
except ImportError:
    from math import atan, cos, cosh, exp, log, sin, sinh, sqrt, tan, tanh

    def where(condition, then, otherwise):
        return then if condition else otherwise
";
const RUST_CHOICE: &str = "\n\
fn choose(condition: bool, then: f64, otherwise: f64) -> f64 {
    if condition { then } else { otherwise }
}
";

/// One of the module's functions.
struct Routine<'a> {
    name: &'a str,
    purpose: &'a str,
    arguments: &'a [&'a str],
    listing: Listing,
    /// For each output, whether it varies with `x`.
    varies: Vec<bool>,
}

/// A user's text without any character that could end a comment, or carry it on to the next line.
fn harmless(text: &str) -> String {
    text.chars()
        .take(100)
        .map(|c| if c.is_alphanumeric() || "_-,'".contains(c) { c } else { ' ' })
        .collect()
}

fn lines<T>(items: impl IntoIterator<Item = T>, line: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| line(item) + "\n").collect()
}

impl Routine<'_> {
    fn written(&self, language: Language) -> String {
        let Self { name, purpose, arguments, listing: Listing { parts, outputs }, varies } = self;
        let (n, plain) = (outputs.len(), arguments.join(", "));
        let typed = |form: fn(&str) -> String| {
            Vec::from_iter(arguments.iter().map(|own| form(own))).join(", ")
        };
        let named = |before: &str, after: &str| {
            lines(parts, |(name, value)| format!("    {before}{name} = {value}{after}"))
        };
        match language {
            Language::Python => {
                // With an array of places, every value must be an array.
                let values = lines(outputs.iter().zip(varies), |(value, &varies)| {
                    format!("        {value}{},", if varies { "" } else { " + 0.0*x" })
                });
                format!(
                    "\n\ndef {name}({plain}):\n    \"\"\"{purpose}\"\"\"\n{}    return (\n{values}    )\n",
                    named("", "")
                )
            }
            Language::C => format!(
                "\n/* {purpose} */\nvoid {name}({}, double out[{n}])\n{{\n{}{}{}}}\n",
                typed(|own| format!("double {own}")),
                lines(*arguments, |own| format!("    (void){own};")),
                named("const double ", ";"),
                lines(outputs.iter().enumerate(), |(i, value)| format!("    out[{i}] = {value};")),
            ),
            Language::Fortran => format!(
                "\n  ! {purpose}\n  pure function {name}({plain}) result(u)\n    real(dp), intent(in) :: {plain}\n    real(dp) :: u({n}){}\n{}{}  end function {name}\n",
                if parts.is_empty() { String::new() } else { format!(", w({})", parts.len()) },
                named("", ""),
                lines((1..).zip(outputs), |(i, value)| format!("    u({i}) = {value}")),
            ),
            Language::Rust => format!(
                "\n/// {purpose}\n#[allow(unused_variables, clippy::all)]\npub fn {name}({}) -> [f64; {n}] {{\n{}    [\n{}    ]\n}}\n",
                typed(|own| format!("{own}: f64")),
                named("let ", ";"),
                lines(outputs, |value| format!("        {value},")),
            ),
            Language::Julia => format!(
                "\n\"{purpose}\"\nfunction {name}({plain})\n{}    return (\n{}    )\nend\n",
                named("", ""),
                lines(outputs, |value| format!("        {value},")),
            ),
            Language::Latex => {
                let letter = if *name == "source" { "S" } else { "u" };
                let point = if arguments.len() == 1 { "x, 0" } else { "x, t" };
                let values = (1..)
                    .zip(outputs)
                    .map(|(i, value)| format!("  {letter}_{{{i}}}({point}) &= {value}"));
                let rows =
                    parts.iter().map(|(name, value)| format!("  {name} &= {value}")).chain(values);
                format!(
                    "\n% {purpose}\n\\begin{{align*}}\n{}\n\\end{{align*}}\n",
                    Vec::from_iter(rows).join(" \\\\\n")
                )
            }
        }
    }
}

/// The module for the case of this `name`, whose unknowns are the `variables`.
pub(crate) fn module(
    language: Language,
    name: &str,
    variables: &[&str],
    made: &Manufactured,
) -> String {
    let graph = Graph::default();
    let point = graph.inputs(0..2);
    let routine = |name, purpose, arguments: &'static [&'static str], outputs: Vec<Expr>| Routine {
        name,
        purpose,
        arguments,
        listing: listing(Some(language), &outputs, &[(point[0], "x"), (point[1], "t")]),
        varies: outputs.chunks(1).map(|own| Program::new(&graph, 2, own).uses(0)).collect(),
    };
    let routines = [
        routine(
            "source",
            "What to add to the right side of each equation.",
            &["x", "t"],
            made.forcing.of(&[&point]),
        ),
        routine(
            "solution",
            "The exact value of each unknown.",
            &["x", "t"],
            made.solution.of(&[&point]),
        ),
        routine(
            "initial",
            "The same at t = 0.",
            &["x"],
            made.solution.of(&[&[point[0], point[0].constant(0.0)]]),
        ),
    ];
    let body = String::from_iter(routines.iter().map(|routine| routine.written(language)));
    let unknowns = Vec::from_iter(variables.iter().map(|name| harmless(name))).join(", ");
    // The first line of a file may name its encoding, so it has none of the user's words.
    let notes = [
        "A manufactured solution, written by drmood.".into(),
        "Each function gives one value for each unknown, at a point.".into(),
        format!("Case: {}", harmless(name)),
        format!("Unknowns, in order: {unknowns}"),
    ];
    let comment = |mark: &str, end: &str| lines(&notes, |note| format!("{mark} {note}{end}"));
    match language {
        Language::Python => format!("{}\n{PYTHON_HEAD}{body}", comment("#", "")),
        Language::C => format!("{}\n#include <math.h>\n{body}", comment("/*", " */")),
        Language::Fortran => format!(
            "{}\nmodule forcing\n  implicit none\n  integer, parameter, private :: dp = kind(1.0d0)\ncontains\n{body}\nend module forcing\n",
            comment("!", "")
        ),
        Language::Rust => format!(
            "{}{}{body}",
            comment("//", ""),
            if body.contains("choose(") { RUST_CHOICE } else { "" }
        ),
        Language::Julia => format!("{}{body}", comment("#", "")),
        Language::Latex => format!("{}% It needs the package amsmath.\n{body}", comment("%", "")),
    }
}
