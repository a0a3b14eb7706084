//! Friction and rain, for any system that names its water as the shallow water systems do.

use crate::systems::Symbols;
use drmood_oracle::formula::{Expr, Function, Number};

/// Friction is taken at this depth on dry land, where there is no discharge for it to act on.
const LEAST_DEPTH: f64 = 1e-40;

/// A law for the friction slope `S_f`. The momentum loses `g h S_f`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Law {
    Manning,
    Darcy,
    Chezy,
    Laminar,
    Linear,
}

impl Law {
    /// Its name in a sentence, and the letter of its coefficient.
    pub fn words(self) -> [&'static str; 2] {
        match self {
            Self::Manning => ["Manning's", "n"],
            Self::Darcy => ["Darcy and Weisbach's", "f"],
            Self::Chezy => ["Chézy's", "C"],
            Self::Laminar => ["a laminar", "ν"],
            Self::Linear => ["a linear", "τ"],
        }
    }

    /// The powers of the coefficient and of the depth in `g h S_f`, which is `k q |q| / h^p` or `k q / h^p`.
    pub fn powers(self) -> [f64; 2] {
        match self {
            Self::Manning => [2.0, 7.0 / 3.0],
            Self::Darcy | Self::Laminar => [1.0, 2.0],
            Self::Chezy => [-2.0, 2.0],
            Self::Linear => [1.0, 0.0],
        }
    }

    pub fn is_quadratic(self) -> bool {
        !matches!(self, Self::Laminar | Self::Linear)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Friction {
    pub law: Law,
    /// A formula.
    pub coefficient: String,
    /// That of the depth. It is the law's, unless the judge tries another.
    pub power: f64,
    /// Whether a channel's side walls rub too.
    pub has_walls: bool,
}

/// The layer that touches the bed, or that which the rain falls on.
struct Layer<'g> {
    /// Its unknowns: the amount of water, and the discharge.
    rows: [usize; 2],
    depth: Expr<'g>,
    width: Expr<'g>,
}

impl<'g> Layer<'g> {
    fn find(symbols: &Symbols<'g>, layer: &str) -> Result<Self, String> {
        let row = |name: &str| {
            let own = symbols.get(name)?;
            symbols.state.iter().position(|variable| variable.id() == own.id())
        };
        let (one, [h, q]) =
            (symbols.graph.constant(1.0), ["h", "q"].map(|name| format!("{name}{layer}")));
        let plain = [[&h[..], &q[..]], ["h", "q"], ["h", "hu"]].into_iter().find_map(|[h, q]| {
            Some(Self { rows: [row(h)?, row(q)?], depth: symbols.get(h)?, width: one })
        });
        let channel = || {
            Some(Self {
                rows: [row("A")?, row("Q")?],
                depth: symbols.get("h")?,
                width: symbols.get("b")?,
            })
        };
        // An energy would have to feel the friction too.
        plain.or_else(channel).filter(|_| symbols.get("E11").or(symbols.get("E")).is_none()).ok_or(
            "this needs shallow water, with the variables h and q and no energy; give `source` for any other system".into(),
        )
    }
}

impl Friction {
    /// The `k` of its law.
    pub fn strength<'g>(&self, symbols: &Symbols<'g>) -> Result<Expr<'g>, String> {
        let coefficient = symbols.read(&self.coefficient)?;
        if coefficient
            .value()
            .is_some_and(|own| own < 0.0 || (own == 0.0 && self.law == Law::Chezy))
        {
            return Err(format!("{} must be positive", self.law.words()[1]));
        }
        let gravity = || {
            symbols.get("g").ok_or(format!(
                "{} law needs the parameter `g`, and the system has none",
                self.law.words()[0]
            ))
        };
        Ok(match self.law {
            Law::Manning => gravity()? * coefficient * coefficient,
            Law::Darcy => coefficient.scaled(0.125),
            Law::Chezy => gravity()? / (coefficient * coefficient),
            Law::Laminar => coefficient.scaled(3.0),
            Law::Linear => coefficient,
        })
    }

    /// The equation that it acts in, and its term there.
    pub(super) fn term<'g>(
        &self,
        symbols: &Symbols<'g>,
        may_be_dry: bool,
    ) -> Result<(usize, Expr<'g>), String> {
        let Layer { rows: [_, row], depth, width } = Layer::find(symbols, "2")?;
        let (q, least) = (symbols.state[row] / width, depth.constant(LEAST_DEPTH));
        let depth = if may_be_dry { depth.if_less(least, least, depth) } else { depth };
        let size = if self.law.is_quadratic() {
            q.if_less(q.constant(0.0), -q, q)
        } else {
            q.constant(1.0)
        };
        let mut loss = self.strength(symbols)?
            * width
            * q
            * size
            * depth.apply(Function::Power((-self.power).to_bits()));
        if self.has_walls {
            width
                .value()
                .is_none()
                .then_some(())
                .ok_or("only a channel with a width `b` has side walls")?;
            // The hydraulic radius takes the place of the depth. Two powers of a depth come from the velocity alone.
            let power = self.power - if self.law.is_quadratic() { 1.0 } else { 0.0 };
            loss = loss
                * (depth.scaled(2.0) / width + q.constant(1.0))
                    .apply(Function::Power(power.to_bits()));
        }
        Ok((row, -loss))
    }
}

/// The equation that rain of this `rate` acts in, and its term there.
pub(super) fn rain<'g>(symbols: &Symbols<'g>, rate: &str) -> Result<(usize, Expr<'g>), String> {
    let Layer { rows: [row, _], width, .. } = Layer::find(symbols, "1")?;
    Ok((row, symbols.read(rate)? * width))
}
