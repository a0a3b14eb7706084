//! A system given by formulas.

use super::parse::is_in_name;
use super::{Expr, Gas, Graph, Misprint, Program, parse};
use crate::Definition;
use crate::definition::straight;
use crate::state::MOST_UNKNOWNS;
use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

const MOST_NAMES: usize = 100;
const LONGEST_NAME: usize = 40;
const MOST_LEGS: usize = 8;
/// Operations in `A(u)`. This many make a solve take about a second.
const MOST_OPERATIONS: usize = 20_000;

/// A system as it is typed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Formulas {
    /// The names of the unknowns.
    pub variables: Vec<String>,
    /// Named numbers.
    pub parameters: Vec<(String, f64)>,
    /// Named formulas. Each may use those before it.
    pub quantities: Vec<(String, String)>,
    /// `F(u)`, or zero.
    pub flux: Option<Vec<String>>,
    /// `B(u)` by rows, or zero.
    pub product: Option<Vec<Vec<String>>>,
    /// The variables and quantities that must stay positive, and such formulas in the parameters.
    pub positive: Vec<String>,
    /// The legs of the path, or a straight segment.
    pub path: Option<Vec<Vec<String>>>,
    /// `R(u)` by rows, if a viscosity takes the place of the path.
    pub viscosity: Option<Vec<Vec<String>>>,
    /// Whether even a polytropic gas goes to the general solver, which can then be tested on one.
    pub ignores_gas: bool,
}

/// A place in [`Formulas`]: a field's name, and the indices within it.
pub type Place = (&'static str, Vec<usize>);

/// What is wrong with [`Formulas`].
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    /// Where.
    pub place: Place,
    /// What.
    pub cause: Cause,
}

/// The cause of a [`Mistake`].
#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// A formula cannot be read.
    Misprint(Box<Misprint>),
    /// Anything else, in words.
    Other(String),
}

fn mistake<T>(field: &'static str, indices: &[usize], message: String) -> Result<T, Mistake> {
    Err(Mistake { place: (field, indices.into()), cause: Cause::Other(message) })
}

/// A copy of `name` that lasts as long as the program. Each name is kept once.
pub fn intern(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let kept = names.get(name).copied().unwrap_or_else(|| String::leak(name.into()));
    names.insert(kept);
    kept
}

/// A typed system, compiled with the values of its parameters.
#[derive(Clone, Debug)]
pub struct Typed {
    /// The names of the unknowns.
    pub variables: Vec<&'static str>,
    /// The unknowns that must stay positive.
    pub positive: Vec<usize>,
    /// Each named formula that depends on the state, and whether it must stay positive.
    pub quantities: Vec<(&'static str, Program, bool)>,
    /// From `u` to `F(u)`.
    pub flux: Program,
    /// From `u` and `du` to `B(u) du`.
    pub product: Program,
    /// From `u` to `A(u)`, by rows.
    pub matrix: Program,
    /// From `s` and the two end states, to a point of the leg and then its derivative by `s`.
    pub legs: Vec<Program>,
    /// From `u` to `R(u)`, by rows.
    pub viscosity: Option<Program>,
    /// From `u` to those entries of `F` and `B` that vary, if they [have detail](Program::has_detail).
    pub terms: Option<Program>,
    /// The gas whose flux this is, if there is one.
    pub gas: Option<Gas>,
    pub(crate) has_kinks: bool,
    /// Whether `B` is zero.
    pub(crate) is_conservative: bool,
    is_straight: bool,
}

/// The names that a formula can use, with what they stand for.
struct Scope<'g> {
    graph: &'g Graph,
    names: Vec<(String, Expr<'g>)>,
}

impl<'g> Scope<'g> {
    /// The variables as `state`, the parameters, and the quantities.
    fn new(graph: &'g Graph, formulas: &Formulas, state: &[Expr<'g>]) -> Result<Self, Mistake> {
        let mut scope = Self { graph, names: Vec::new() };
        for (i, name) in formulas.variables.iter().enumerate() {
            scope.define(name, state[i], ("variables", i))?;
        }
        for (i, (name, value)) in formulas.parameters.iter().enumerate() {
            scope.define(name, graph.constant(*value), ("parameters", i))?;
        }
        // A bad parameter is named before the formulas that it makes meaningless.
        formulas.positive.iter().enumerate().try_for_each(|(i, text)| scope.check_sign(text, i))?;
        for (i, (name, text)) in formulas.quantities.iter().enumerate() {
            scope.define(name, scope.read(text, "quantities", &[i])?, ("quantities", i))?;
        }
        Ok(scope)
    }

    fn define(
        &mut self,
        name: &str,
        expr: Expr<'g>,
        (field, i): (&'static str, usize),
    ) -> Result<(), Mistake> {
        let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(is_in_name);
        let problem = if !is_word || name.len() > LONGEST_NAME {
            format!(
                "a name starts with a letter, and has up to {LONGEST_NAME} letters, digits and `_`"
            )
        } else if self.names.iter().any(|(known, _)| known == name) {
            format!("the name `{name}` is defined twice")
        } else if field == "variables" && ["x", "t"].contains(&name) {
            format!("`{name}` is a coordinate, and cannot be a variable")
        } else if self.names.len() == MOST_NAMES {
            format!("there are more names than the limit of {MOST_NAMES}")
        } else {
            self.names.push((name.into(), expr));
            return Ok(());
        };
        mistake(field, &[i], problem)
    }

    fn read(&self, text: &str, field: &'static str, at: &[usize]) -> Result<Expr<'g>, Mistake> {
        let expr = parse(self.graph, text, &self.names);
        let expr = expr.map_err(|misprint| Mistake {
            place: (field, at.into()),
            cause: Cause::Misprint(misprint.into()),
        })?;
        match expr.value() {
            Some(value) if !value.is_finite() => {
                mistake(field, at, format!("the formula is {value}"))
            }
            _ => Ok(expr),
        }
    }

    /// Refuses an entry of `positive` that is a constant, and not positive.
    fn check_sign(&self, text: &str, index: usize) -> Result<(), Mistake> {
        match parse(self.graph, text, &self.names).ok().and_then(Expr::value) {
            Some(value) if value <= 0.0 => {
                mistake("positive", &[index], format!("{text} must be positive, and is {value}"))
            }
            _ => Ok(()),
        }
    }

    /// One formula for each of `count` variables.
    fn row(
        &self,
        texts: &[String],
        count: usize,
        field: &'static str,
        at: &[usize],
    ) -> Result<Vec<Expr<'g>>, Mistake> {
        if texts.len() != count {
            let message = format!(
                "expected {count} formulas, one for each variable, and found {}",
                texts.len()
            );
            let is_cut =
                texts.iter().any(|text| text.matches('(').count() != text.matches(')').count());
            let hint = if is_cut { "; put quotes around a formula that has a comma" } else { "" };
            return mistake(field, at, message + hint);
        }
        (0..count).map(|i| self.read(&texts[i], field, &[at, &[i]].concat())).collect()
    }

    /// One row for each of `count` variables.
    fn square(
        &self,
        rows: &[Vec<String>],
        count: usize,
        field: &'static str,
    ) -> Result<Vec<Vec<Expr<'g>>>, Mistake> {
        if rows.len() != count {
            let message =
                format!("expected {count} rows, one for each variable, and found {}", rows.len());
            return mistake(field, &[], message);
        }
        (0..count).map(|i| self.row(&rows[i], count, field, &[i])).collect()
    }
}

impl Typed {
    /// Checks the names and the shapes, and compiles the formulas.
    pub fn new(formulas: &Formulas) -> Result<Self, Mistake> {
        let (n, graph) = (formulas.variables.len(), Graph::default());
        if !(1..=MOST_UNKNOWNS).contains(&n) {
            return mistake(
                "variables",
                &[],
                format!("expected from 1 to the limit of {MOST_UNKNOWNS} variables"),
            );
        }
        let (u, du, zeros) =
            (graph.inputs(0..n), graph.inputs(n..2 * n), vec![graph.constant(0.0); n]);
        let scope = Scope::new(&graph, formulas, &u)?;
        let flux = formulas
            .flux
            .as_ref()
            .map_or(Ok(zeros.clone()), |flux| scope.row(flux, n, "flux", &[]))?;
        let rows: Vec<_> = match &formulas.product {
            None => vec![zeros.clone(); n],
            Some(rows) => scope.square(rows, n, "product")?,
        };
        let viscosity = formulas.viscosity.as_ref().map(|rows| scope.square(rows, n, "viscosity"));
        let viscosity = viscosity.transpose()?.map(|rows| Program::new(&graph, n, &rows.concat()));
        let terms = flux.iter().chain(rows.iter().flatten()).filter(|term| term.value().is_none());
        let terms = Program::new(&graph, n, &terms.copied().collect::<Vec<_>>());
        let flux = Program::new(&graph, n, &flux);
        let columns: Vec<_> = (0..n).map(|j| flux.derivative(&u, j)).collect();
        let entries: Vec<_> =
            (0..n * n).map(|k| columns[k % n][k / n] + rows[k / n][k % n]).collect();
        let matrix = Program::new(&graph, n, &entries);
        if matrix.size() > MOST_OPERATIONS {
            let message = format!(
                "the system's matrix takes more operations than the limit of {MOST_OPERATIONS}"
            );
            return mistake("variables", &[], message);
        } else if entries.iter().all(|entry| entry.is_zero()) {
            return mistake("variables", &[], "nothing moves; give a `flux` or a `product`".into());
        }
        let product: Vec<_> =
            rows.iter().map(|row| (0..n).fold(zeros[0], |sum, j| sum + row[j] * du[j])).collect();

        let is_positive = |name: &String| formulas.positive.contains(name);
        for (i, text) in formulas.positive.iter().enumerate() {
            let is_name = scope.names.iter().any(|(name, _)| name == text);
            match scope.read(text, "positive", &[i])?.value() {
                None if !is_name => {
                    return mistake(
                        "positive",
                        &[i],
                        "expected a name; define it under `let`".into(),
                    );
                }
                _ => scope.check_sign(text, i)?,
            }
        }
        let is_conservative = product.iter().all(|row| row.is_zero());
        let varying = scope.names[n..].iter().filter(|(_, expr)| expr.value().is_none());
        Ok(Self {
            variables: formulas.variables.iter().map(|name| intern(name)).collect(),
            positive: (0..n).filter(|&i| is_positive(&formulas.variables[i])).collect(),
            quantities: varying
                .map(|(name, expr)| {
                    (intern(name), Program::new(&graph, n, &[*expr]), is_positive(name))
                })
                .collect(),
            gas: Gas::with_flux(&flux, n).filter(|_| is_conservative && !formulas.ignores_gas),
            is_conservative,
            has_kinks: terms.branches(),
            terms: terms.has_detail().then_some(terms),
            flux,
            product: Program::new(&graph, 2 * n, &product),
            matrix,
            viscosity,
            legs: legs(formulas)?,
            is_straight: formulas.path.is_none(),
        })
    }
}

/// In a leg, each variable and quantity has the endings `_l` and `_r`, for its values at the ends.
fn legs(formulas: &Formulas) -> Result<Vec<Program>, Mistake> {
    let (n, graph) = (formulas.variables.len(), Graph::default());
    let inputs = graph.inputs(0..2 * n + 1);
    let (s, left, right) = (inputs[0], &inputs[1..=n], &inputs[n + 1..]);
    let mut scope = Scope { graph: &graph, names: vec![("s".into(), s)] };
    for (state, ending) in [(left, "_l"), (right, "_r")] {
        for (name, expr) in Scope::new(&graph, formulas, state)?.names {
            scope.names.push((if expr.value().is_some() { name } else { name + ending }, expr));
        }
    }
    let points = match &formulas.path {
        None => vec![(0..n).map(|i| left[i] + s * (right[i] - left[i])).collect()],
        Some(legs) if (1..=MOST_LEGS).contains(&legs.len()) => (0..legs.len())
            .map(|i| scope.row(&legs[i], n, "path", &[i]))
            .collect::<Result<_, _>>()?,
        Some(_) => {
            return mistake(
                "path",
                &[],
                format!("expected from 1 to the limit of {MOST_LEGS} legs"),
            );
        }
    };
    let compile = |point: &Vec<Expr>| {
        let tangent = Program::new(&graph, inputs.len(), point).derivative(&inputs, 0);
        Program::new(&graph, inputs.len(), &[&point[..], &tangent].concat())
    };
    Ok(points.iter().map(compile).collect())
}

impl Definition for Typed {
    fn variables(&self) -> &[&str] {
        &self.variables
    }

    fn positive(&self) -> &[usize] {
        &self.positive
    }

    fn objection(&self, u: &[f64]) -> Option<String> {
        let mut bounded = self.quantities.iter().filter(|(.., is_positive)| *is_positive);
        bounded.find_map(|(name, program, _)| {
            let mut value = [0.0];
            program.evaluate(&[u], &mut value);
            (!(value[0] > 0.0)).then(|| format!("{name} must be positive, and is {}", value[0]))
        })
    }

    fn flux(&self, u: &[f64], flux: &mut [f64]) {
        self.flux.evaluate(&[u], flux);
    }

    fn product(&self, u: &[f64], du: &[f64], product: &mut [f64]) {
        self.product.evaluate(&[u, du], product);
    }

    fn matrix(&self, u: &[f64], rows: &mut [f64]) {
        self.matrix.evaluate(&[u], rows);
    }

    fn legs(&self) -> usize {
        self.legs.len()
    }

    fn path(&self, leg: usize, s: f64, [left, right]: [&[f64]; 2], point_and_tangent: &mut [f64]) {
        match self.is_straight {
            true => straight(s, [left, right], point_and_tangent),
            false => self.legs[leg].evaluate(&[&[s], left, right], point_and_tangent),
        }
    }

    fn has_viscosity(&self) -> bool {
        self.viscosity.is_some()
    }

    fn viscosity(&self, u: &[f64], rows: &mut [f64]) {
        self.viscosity.iter().for_each(|program| program.evaluate(&[u], rows));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mistake_names_its_field_and_its_cause() {
        fn list(text: &str) -> Vec<String> {
            text.split(' ').map(String::from).collect()
        }
        type Change = fn(&mut Formulas);
        let mistakes: [(Change, &str, &str); 12] = [
            (|own| own.flux = Some(list("v 1/0")), "flux", "the formula is inf"),
            (|own| own.flux = Some(list("v")), "flux", "and found 1"),
            (|own| own.flux = Some(list("v max(u v)")), "flux", "that has a comma"),
            (|own| own.flux = Some(list("1 2")), "variables", "or a `product`"),
            (|own| own.variables = list("u t"), "variables", "cannot be a variable"),
            (|own| own.variables = list("u u"), "variables", "is defined twice"),
            (|own| own.variables = list("u 2v"), "variables", "digits and `_`"),
            (|own| own.variables[1] = "v".repeat(LONGEST_NAME + 1), "variables", "digits and `_`"),
            (|own| own.product = Some(vec![list("0 0")]), "product", "and found 1"),
            (|own| own.positive = list("t-3"), "positive", "must be positive, and is 0"),
            (|own| own.positive = list("u+v"), "positive", "define it under `let`"),
            (|own| own.path = Some(Vec::new()), "path", "legs"),
        ];
        let sound = || Formulas {
            variables: list("u v"),
            parameters: vec![("t".into(), 3.0), ("k".repeat(LONGEST_NAME), 1.0)],
            flux: Some(list("v t*u")),
            positive: list("t"),
            ..Formulas::default()
        };
        assert!(Typed::new(&sound()).is_ok());
        for (change, field, ending) in mistakes {
            let mut formulas = sound();
            change(&mut formulas);
            let Mistake { place, cause } = Typed::new(&formulas).unwrap_err();
            assert!(
                place.0 == field && matches!(&cause, Cause::Other(text) if text.ends_with(ending)),
                "{cause:?}"
            );
        }
    }
}
