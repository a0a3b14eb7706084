//! Formulas in `x`, for smooth initial data.
//!
//! `^` binds tighter than a sign and groups to the right, as in mathematics: `-x^2` is `-(x^2)`.

use super::names::unknown;
use crate::error::quoted;

const DEEPEST: usize = 64;
/// A formula is evaluated five times in every cell.
const LONGEST: usize = 4000;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const UNARY: &[(&str, Unary)] = &[
    ("exp", f64::exp),
    ("ln", f64::ln),
    ("log", f64::ln),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("sin", f64::sin),
    ("cos", f64::cos),
    ("tan", f64::tan),
    ("atan", f64::atan),
    ("sinh", f64::sinh),
    ("cosh", f64::cosh),
    ("tanh", f64::tanh),
    ("sech", |x| x.cosh().recip()),
    ("sign", |x| if x == 0.0 { 0.0 } else { x.signum() }),
];
const BINARY: &[(&str, Binary)] = &[("min", f64::min), ("max", f64::max), ("pow", f64::powf)];

#[derive(Clone, Copy, Debug)]
enum Step {
    Number(f64),
    Place,
    Unary(Unary),
    Binary(Binary),
}

/// A formula in postfix order, which is evaluated without recursion.
#[derive(Clone, Debug)]
pub(crate) struct Formula(Vec<Step>);

impl Formula {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > LONGEST {
            return Err(format!(
                "the formula is longer, or nested deeper, than the limit of {LONGEST} characters"
            ));
        }
        let plain =
            text.to_lowercase().replace("**", "^").replace(['−', '–'], "-").replace('π', "pi");
        let mut parser = Parser { rest: &plain, steps: Vec::new(), depth: 0 };
        let outcome = parser.sum().and_then(|()| match parser.rest.trim() {
            "" => Ok(()),
            _ => Err("expected an operator, such as `*`".into()),
        });
        match (outcome, parser.rest.trim()) {
            (Ok(()), _) => Ok(Self(parser.steps)),
            (Err(problem), "") => Err(format!("{problem}, at the end of the formula")),
            (Err(problem), rest) => Err(format!("{problem}, at {} in the formula", quoted(rest))),
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        // A level of nesting holds at most a sum, a product and a base or first argument.
        let (mut stack, mut height) = ([0.0; 3 * (DEEPEST + 2)], 0);
        for step in &self.0 {
            let (taken, value) = match *step {
                Step::Number(value) => (0, value),
                Step::Place => (0, x),
                Step::Unary(function) => (1, function(stack[height - 1])),
                Step::Binary(function) => (2, function(stack[height - 2], stack[height - 1])),
            };
            stack[height - taken] = value;
            height = height - taken + 1;
        }
        stack[0]
    }
}

struct Parser<'a> {
    rest: &'a str,
    steps: Vec<Step>,
    depth: usize,
}

type Parsed = Result<(), String>;

impl<'a> Parser<'a> {
    fn take(&mut self, symbol: char) -> bool {
        self.rest.trim_start().strip_prefix(symbol).map(|rest| self.rest = rest).is_some()
    }

    fn demand(&mut self, symbol: char) -> Parsed {
        if self.take(symbol) { Ok(()) } else { Err(format!("expected `{symbol}`")) }
    }

    fn chain(
        &mut self,
        operand: fn(&mut Self) -> Parsed,
        operators: [(char, Binary); 2],
    ) -> Parsed {
        operand(self)?;
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(*symbol)) {
            operand(self)?;
            self.steps.push(Step::Binary(operator));
        }
        Ok(())
    }

    fn sum(&mut self) -> Parsed {
        self.chain(Self::product, [('+', |a, b| a + b), ('-', |a, b| a - b)])
    }

    fn product(&mut self) -> Parsed {
        self.chain(Self::signed, [('*', |a, b| a * b), ('/', |a, b| a / b)])
    }

    /// Every recursion passes through here, so here the depth is bounded.
    fn signed(&mut self) -> Parsed {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(format!("nesting is deeper than the limit of {DEEPEST}"));
        }
        if self.take('-') {
            self.signed()?;
            self.steps.push(Step::Unary(|a| -a));
        } else if self.take('+') {
            self.signed()?;
        } else {
            self.atom()?;
            if self.take('^') {
                self.signed()?;
                self.steps.push(Step::Binary(f64::powf));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// The next number or name.
    fn word(&self) -> &'a str {
        let rest = self.rest.trim_start();
        let run = |from: usize, test: fn(char) -> bool| {
            rest[from..].find(|c| !test(c)).map_or(rest.len(), |end| from + end)
        };
        let digits = run(0, |c| c.is_ascii_digit() || c == '.');
        if digits == 0 {
            return &rest[..run(0, |c| c.is_alphanumeric() || c == '_')];
        }
        let exponent = ["e+", "e-", "d+", "d-", "e", "d"]
            .iter()
            .find(|mark| rest[digits..].starts_with(**mark));
        let end = exponent
            .map(|mark| (digits + mark.len(), run(digits + mark.len(), |c| c.is_ascii_digit())));
        &rest[..end.filter(|(start, end)| end > start).map_or(digits, |(_, end)| end)]
    }

    fn atom(&mut self) -> Parsed {
        if self.take('(') {
            return self.sum().and_then(|()| self.demand(')'));
        }
        let word = self.word();
        let step = match word {
            "" => return Err("expected a number, `x`, a function or `(`".into()),
            "x" => Step::Place,
            "pi" => Step::Number(std::f64::consts::PI),
            "e" => Step::Number(std::f64::consts::E),
            _ if !word.starts_with(char::is_alphabetic) => {
                Step::Number(crate::text::number::parse(word).ok_or("expected a number")?)
            }
            _ => function(word)?,
        };
        self.rest = &self.rest.trim_start()[word.len()..];
        if let Step::Unary(_) | Step::Binary(_) = step {
            self.demand('(')?;
            self.sum()?;
            if let Step::Binary(_) = step {
                self.demand(',')?;
                self.sum()?;
            }
            self.demand(')')?;
        }
        self.steps.push(step);
        Ok(())
    }
}

fn function(word: &str) -> Result<Step, String> {
    let unary = UNARY.iter().map(|&(name, function)| (name, Step::Unary(function)));
    let all: Vec<_> = unary
        .chain(BINARY.iter().map(|&(name, function)| (name, Step::Binary(function))))
        .collect();
    let names: Vec<_> = ["x", "pi"].into_iter().chain(all.iter().map(|(name, _)| *name)).collect();
    all.iter()
        .find(|(name, _)| *name == word)
        .map(|(_, step)| *step)
        .ok_or_else(|| unknown("name", word, &names))
}

#[cfg(test)]
mod tests {
    use super::Formula;

    #[test]
    fn precedence_is_that_of_mathematics() {
        let cases = [
            ("-x^2", -9.0),
            ("2^-1", 0.5),
            ("2^x^2", 512.0),
            ("1e-3*X", 0.003),
            ("1 - 2 - x", -4.0),
            ("12/2/x", 2.0),
            ("2 + x*(x - 1)**2", 14.0),
            ("max(1, x) + cos(PI) * sign(-x) + 1D1", 14.0),
        ];
        for (text, value) in cases {
            assert_eq!(Formula::parse(text).unwrap().at(3.0), value, "{text}");
        }
    }

    #[test]
    fn errors_name_the_place_and_the_cause() {
        let deep = "(".repeat(100);
        let cases = [
            ("2x", "`x` in"),
            ("1 +", "at the end"),
            ("epx(x)", "`exp`"),
            ("(1", "`)`"),
            (&deep, "limit"),
        ];
        for (text, part) in cases {
            assert!(Formula::parse(text).unwrap_err().contains(part), "{text}");
        }
    }

    #[test]
    fn the_deepest_formula_fits_the_stack() {
        let text = format!("{}x{}", "1+1*max(0,".repeat(63), ")".repeat(63));
        assert_eq!(Formula::parse(&text).unwrap().at(1.0), 64.0);
    }
}
