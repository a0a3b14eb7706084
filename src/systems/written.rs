//! A system's equations as text, and as expressions in any state, place and time.
//!
//! Sources and manufactured solutions are built from these. For a system that the solver has in Rust they
//! are written apart from its code, so a manufactured solution checks that code.

use super::typed::explain;
use crate::text::number;
use drmood_oracle::formula::{Expr, Graph, Number, parse};

/// The formulas of `u_t + F_x + B u_x = S`. A list that is empty stands for zeros.
#[derive(Clone, Debug, Default)]
pub(crate) struct Written {
    pub variables: Vec<String>,
    pub quantities: Vec<(String, String)>,
    pub flux: Vec<String>,
    pub product: Vec<Vec<String>>,
    pub source: Vec<String>,
    /// Whether the quantities, the flux and the product may use `x` and `t`. A source always may.
    pub has_coordinates: bool,
}

impl Written {
    /// From the variables, definitions such as `u = q/h`, the flux, and each entry of `B` with its row and column.
    pub(super) fn of(
        variables: &[&str],
        quantities: &[(&str, &str)],
        flux: &[&str],
        entries: &[([usize; 2], &str)],
    ) -> Self {
        let (n, owned) =
            (variables.len(), |texts: &[&str]| texts.iter().map(|&own| own.into()).collect());
        let mut product = vec![vec!["0".to_owned(); n]; n];
        entries.iter().for_each(|&([row, column], text)| product[row][column] = text.into());
        Self {
            variables: owned(variables),
            quantities: quantities.iter().map(|&(name, text)| (name.into(), text.into())).collect(),
            flux: owned(flux),
            product,
            ..Self::default()
        }
    }

    /// A system that a program has registered has no formulas.
    pub fn has_equations(&self) -> bool {
        !(self.flux.is_empty() && self.product.is_empty())
    }
}

/// What each name in a system's formulas stands for.
pub(crate) struct Symbols<'g> {
    pub graph: &'g Graph,
    pub state: Vec<Expr<'g>>,
    pub flux: Vec<Expr<'g>>,
    /// By rows.
    pub product: Vec<Vec<Expr<'g>>>,
    names: Vec<(String, Expr<'g>)>,
}

impl<'g> Symbols<'g> {
    /// The system's own formulas must have been checked.
    pub fn new(
        graph: &'g Graph,
        (written, parameters): (&Written, &[(&str, f64)]),
        state: &[Expr<'g>],
        point: [Expr<'g>; 2],
    ) -> Self {
        let numbers = parameters.iter().map(|&(name, value)| (name.into(), graph.constant(value)));
        let names =
            written.variables.iter().cloned().zip(state.iter().copied()).chain(numbers).collect();
        let mut own =
            Self { graph, state: state.into(), flux: Vec::new(), product: Vec::new(), names };
        let is_free = |(name, _): &(&str, Expr)| {
            own.get(name).is_none() && written.quantities.iter().all(|(known, _)| known != name)
        };
        let free = ["x", "t"].into_iter().zip(point).filter(is_free);
        let mut coordinates = Vec::from_iter(free.map(|(name, value)| (name.to_owned(), value)));
        if written.has_coordinates {
            own.names.append(&mut coordinates);
        }
        let checked = |own: &Self, text: Option<&String>| {
            text.map_or(Ok(graph.constant(0.0)), |text| own.read(text))
                .unwrap_or(graph.constant(f64::NAN))
        };
        for (name, text) in &written.quantities {
            own.names.push((name.clone(), checked(&own, Some(text))));
        }
        let row = |own: &Self, texts: &[String]| {
            Vec::from_iter((0..state.len()).map(|i| checked(own, texts.get(i))))
        };
        own.flux = row(&own, &written.flux);
        own.product = (0..state.len())
            .map(|i| row(&own, written.product.get(i).map_or(&[], |own| own)))
            .collect();
        own.names.append(&mut coordinates);
        own
    }

    /// With the graph's first inputs as the state, and the next two as `x` and `t`.
    pub fn of_inputs(graph: &'g Graph, system: (&Written, &[(&str, f64)])) -> Self {
        let n = system.0.variables.len();
        let inputs = graph.inputs(0..n + 2);
        Self::new(graph, system, &inputs[..n], [inputs[n], inputs[n + 1]])
    }

    /// A variable, parameter or quantity, by its name to the letter.
    pub fn get(&self, name: &str) -> Option<Expr<'g>> {
        self.names.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
    }

    /// A formula, or what is wrong with it.
    pub fn read(&self, text: &str) -> Result<Expr<'g>, String> {
        let plain = number::parse(text).filter(|_| !text.contains(','));
        let parsed = plain.map_or_else(
            || parse(self.graph, text, &self.names),
            |own| Ok(self.graph.constant(own)),
        );
        match parsed.map(|expr| (expr, expr.value())) {
            Ok((_, Some(value))) if !value.is_finite() => Err(format!("the formula is {value}")),
            Ok((expr, _)) => Ok(expr),
            Err(misprint) => Err(explain(&misprint)),
        }
    }

    /// `B du`.
    pub fn product_with(&self, du: &[Expr<'g>]) -> Vec<Expr<'g>> {
        let sum = |row: &Vec<Expr<'g>>| {
            row.iter().zip(du).fold(du[0].constant(0.0), |sum, (&a, &b)| sum + a * b)
        };
        self.product.iter().map(sum).collect()
    }

    /// Whether an unknown's equation is `u_t = S`, as that of a bed is.
    pub fn is_still(&self, unknown: usize) -> bool {
        self.flux[unknown].value().is_some()
            && self.product[unknown].iter().all(|entry| entry.is_zero())
    }
}
