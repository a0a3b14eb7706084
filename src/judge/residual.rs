//! Which equation a solver gets wrong on a manufactured solution.
//!
//! A wrong term leaves a residual of that term's shape in its equation. Our solver gives the error that each
//! such residual causes, and the results' error is fitted by those of one equation at a time.

use super::errors::Measured;
use super::study::Study;
use crate::case::{Case, Manufactured};
use crate::error::quoted;
use crate::profile::{Profile, dot};
use crate::simulation::solve;
use crate::source::{Kind, Term};
use crate::systems::Symbols;
use crate::{Method, Settings};
use drmood_oracle::formula::{Expr, Graph, Number, Program};
use nalgebra::{DMatrix, DVector};

/// The error is fitted in so many parts of the domain, and each response is a run on as many cells.
const PARTS: usize = 48;
/// A trial residual changes its unknown by about this share. The response is then linear, and far above round-off.
const NUDGE: f64 = 1e-5;
/// A fit must leave no more than this share of the error's size.
const LEFT: f64 = 0.15;
const MOST_TERMS: usize = 3;
/// Below this order the error has a part that stays, beside the part that the scheme's order removes.
const STALLED: f64 = 0.7;

/// The equation whose residual explains the results.
#[derive(Clone, Debug)]
pub(crate) struct Residual {
    /// By its unknown. There is none if all equations share the fault.
    pub equation: Option<usize>,
    pub sentence: String,
}

/// What a solver might add to one equation, times some number.
struct Suspect<'g> {
    row: usize,
    value: Expr<'g>,
    words: Words,
}

#[derive(Clone, PartialEq)]
enum Words {
    /// A term of the equation, which it would take 1 plus that number times.
    Term(String),
    Other(&'static str),
}

/// The terms of a sum, without their signs.
fn summands(text: &str) -> Vec<(f64, &str)> {
    let (mut depth, mut start, mut sign, mut all) = (0, 0, 1.0, Vec::new());
    for (at, letter) in text.char_indices() {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        let before = text[start..at].trim_end();
        let is_exponent = before.ends_with(['e', 'E'])
            && before[..before.len() - 1].ends_with(|c: char| c.is_ascii_digit() || c == '.');
        if depth == 0 && "+-".contains(letter) && !before.ends_with(['*', '/', '^']) && !is_exponent
        {
            all.extend((!before.trim().is_empty()).then_some((sign, before.trim())));
            (start, sign) = (at + 1, if letter == '-' { -1.0 } else { 1.0 });
        }
    }
    all.push((sign, text[start..].trim()));
    all
}

fn suspects<'g>(graph: &'g Graph, case: &Case, made: &Manufactured) -> Vec<Suspect<'g>> {
    let (inputs, system, names) = (graph.inputs(0..2), &case.system, case.variables());
    let (point, state, written) =
        ([inputs[0], inputs[1]], made.solution.of(&[&inputs]), system.written().0);
    let symbols = Symbols::new(graph, system.written(), &state, point);
    let derivative =
        |of: Expr<'g>, by: usize| Program::new(graph, 2, &[of]).derivative(&inputs, by)[0];
    let mut all = Vec::new();
    for row in 0..names.len() {
        let mut add = |words, value: Expr<'g>| {
            all.extend((!value.is_zero()).then_some(Suspect { row, value, words }))
        };
        let flux = written.flux.get(row).map_or(Vec::new(), |text| summands(text));
        for (sign, text) in flux {
            let value = symbols
                .read(text)
                .map_or(graph.constant(0.0), |own| derivative(own, 0).scaled(-sign));
            add(Words::Term(format!("{} in the flux", quoted(text))), value);
        }
        for (column, text) in written.product.get(row).into_iter().flatten().enumerate() {
            let words =
                format!("the product of {} and the slope of {}", quoted(text), names[column]);
            add(Words::Term(words), -symbols.product[row][column] * derivative(state[column], 0));
        }
        for term in case.terms() {
            let value =
                term.rows(system, &symbols, point).map_or(graph.constant(0.0), |rows| rows[row]);
            add(Words::Term(term.name(row)), value);
        }
        add(
            Words::Other("a source that is taken at another time"),
            derivative(made.forcing.of(&[&inputs])[row], 1),
        );
        add(
            Words::Other("a source that is taken at another place"),
            derivative(made.forcing.of(&[&inputs])[row], 0),
        );
        if !system.still().contains(&row) {
            add(Words::Other("a diffusion"), derivative(derivative(state[row], 0), 0));
            add(Words::Other("a constant source"), graph.constant(1.0));
        }
    }
    all
}

/// The share of an `error` that the best sum of some `responses` leaves, and its weights.
fn fit(error: &DVector<f64>, responses: &[&DVector<f64>]) -> Option<(f64, DVector<f64>)> {
    let matrix = DMatrix::from_fn(error.len(), responses.len(), |i, j| {
        responses[j][i] / responses[j].norm()
    });
    let weights = matrix.tr_mul(&matrix).lu().solve(&matrix.tr_mul(error))?;
    let left = (error - &matrix * &weights).norm() / error.norm();
    left.is_finite()
        .then(|| (left, weights.map_with_location(|j, _, weight| weight / responses[j].norm())))
}

/// There is none unless the case is manufactured, and some equation or some fault of all explains the error.
pub(crate) fn explain(case: &Case, study: &Study) -> Option<Residual> {
    let (made, graph, (scales, _)) = (case.manufactured.as_ref()?, Graph::default(), case.scales());
    let ([start, end], present) = (case.domain, study.present());
    (study.finest().profile.grid.length() > 0.99 * (end - start)).then_some(())?;
    let measured = |mean: &dyn Fn([f64; 2]) -> drmood_oracle::State| {
        let part = |index: usize| {
            mean([index, index + 1].map(|edge| start + (end - start) * edge as f64 / PARTS as f64))
        };
        let values =
            (0..PARTS).map(part).flat_map(|own| present.iter().map(move |&i| own[i] / scales[i]));
        DVector::from_vec(values.collect())
    };
    let of_run = |run: &Measured| measured(&|part| run.errors.mean(part));
    let mut error = of_run(study.finest());
    let orders = study.orders[study.runs.len() - 1].iter().flatten();
    // What still changes with the mesh is no part of an error that stays, so its shape is taken out of every fit.
    let passing =
        study.runs.iter().rev().nth(1).filter(|_| orders.copied().any(|order| order < STALLED));
    let passing = passing
        .map(|coarse| (of_run(coarse) - &error).normalize())
        .filter(|own| own.norm().is_finite());
    let cleared = |own: DVector<f64>| {
        passing.as_ref().map_or(own.clone(), |shape| &own - shape * shape.dot(&own))
    };
    error = cleared(error);

    let run = |case: &Case| {
        let (profile, _): (Profile, _) = solve(case, Settings::new(Method::Mood, 3), PARTS).ok()?;
        Some(measured(&|[from, to]| profile.integral(from, to).times((to - from).recip())))
    };
    let (base, data) = (run(case)?, case.spread(PARTS));
    let response = |suspect: Suspect| {
        let mut rows = vec![graph.constant(0.0); case.unknowns()];
        rows[suspect.row] = suspect.value;
        let program = Program::new(&graph, 2, &rows);
        let values = Vec::from_iter(
            data.iter().map(|(x, _)| program.outputs_at(&[*x, 0.382 * case.time])[suspect.row]),
        );
        let factor = NUDGE * scales[suspect.row]
            / (case.time * (dot(&values, &values) / PARTS as f64).sqrt());
        let terms =
            [case.terms(), vec![Term { kind: Kind::Manufactured(program), factor }]].concat();
        let nudged = run(&case
            .with_equations(case.system.clone(), terms)
            .filter(|_| factor.is_finite())?)?;
        Some((Some(suspect.row), suspect.words, cleared((nudged - &base) / factor)))
    };
    let mut responses =
        Vec::from_iter(suspects(&graph, case, made).into_iter().filter_map(response));
    for (_, words, own) in responses.clone() {
        let alike =
            responses.iter().filter(|(row, other, _)| row.is_some() && *other == words).count();
        match responses.iter_mut().find(|(row, other, _)| row.is_none() && *other == words) {
            Some((.., sum)) => *sum += own,
            None => responses.extend((alike > 1).then_some((None, words, own))),
        }
    }

    // For each equation, terms are added one at a time, the most telling first.
    let mut chosen = Vec::from_iter(
        (0..case.unknowns()).map(Some).chain([None]).map(|row| (row, Vec::<usize>::new())),
    );
    for _ in 0..MOST_TERMS {
        let mut fits = Vec::new();
        for (row, terms) in &mut chosen {
            let with = |index: usize| {
                let columns =
                    Vec::from_iter(terms.iter().chain([&index]).map(|&own| &responses[own].2));
                Some((fit(&error, &columns)?, index))
            };
            let free = (0..responses.len())
                .filter(|index| responses[*index].0 == *row && !terms.contains(index));
            if let Some(((left, weights), index)) =
                free.filter_map(with).min_by(|a, b| a.0.0.total_cmp(&b.0.0))
            {
                terms.push(index);
                fits.push((left, *row, terms.clone(), weights));
            }
        }
        fits.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (left, equation, terms, weights) = fits.first()?;
        let is_clear = fits
            .get(1)
            .is_none_or(|next| *left < 0.5 * next.0 || next.1.is_none() || equation.is_none());
        if *left <= LEFT && is_clear {
            // A large fault is not linear, and the further terms may only be taking that up.
            let (weight, is_alone) = (weights[0], terms.len() == 1);
            let words = match &responses[terms[0]].1 {
                Words::Term(term) if !is_alone => format!("mostly a fault of {term}"),
                Words::Other(words) if !is_alone => format!("mostly {words}"),
                Words::Term(term) if (1.0 + weight).abs() < 0.03 => format!("{term} left out"),
                Words::Term(term) => {
                    format!("{} times {term}", super::cause::rounded(1.0 + weight, 0.1 * weight))
                }
                Words::Other(words) => (*words).into(),
            };
            let place = equation.map_or("every equation".into(), |row| {
                format!("the equation of {}", case.variables()[row])
            });
            let sentence = format!("a residual stays in {place}, where the results fit {words}");
            return Some(Residual { equation: *equation, sentence });
        }
    }
    None
}
