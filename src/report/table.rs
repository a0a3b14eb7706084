//! Tables of text, for the terminal and for HTML.

use crate::judge::{Study, Verdict};
use crate::verify::Outcome;
use unicode_width::UnicodeWidthStr;

/// The first row is the heading.
pub(crate) struct Table(pub Vec<Vec<String>>);

impl Table {
    pub fn headed(heading: &[&str]) -> Self {
        Self(vec![heading.iter().map(|&name| name.into()).collect()])
    }

    pub fn text(&self) -> String {
        let width = |column: usize| self.0.iter().map(|row| row[column].width()).max().unwrap_or(0);
        let widths: Vec<_> = (0..self.0[0].len()).map(width).collect();
        let line = |row: &Vec<String>| {
            let cells: Vec<_> = row
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| cell.clone() + &" ".repeat(width - cell.width()))
                .collect();
            cells.join("  ").trim_end().to_owned() + "\n"
        };
        self.0.iter().map(line).collect()
    }
}

fn order_text(order: Option<f64>) -> String {
    order.map_or("-".into(), |order| format!("{order:.2}"))
}

fn largest(values: impl IntoIterator<Item = f64>) -> String {
    format!("{:.1e}", values.into_iter().fold(0.0, f64::max))
}

/// One row for each trial, about its finest mesh and its first variable.
pub(crate) fn summary(outcomes: &[Outcome]) -> Table {
    let mut firsts = outcomes.iter().filter_map(|outcome| {
        Some(outcome.trial.case().model().variables()[outcome.study.as_ref()?.present()[0]])
    });
    let first = firsts.next().filter(|first| firsts.all(|other| other == *first));
    let mut table = Table::headed(&[
        "case",
        "solver",
        "cells",
        &first.map_or("L1".into(), |name| format!("L1({name})")),
        "order",
        "max error",
        "drift",
        "verdict",
        "result",
    ]);
    for outcome in outcomes {
        let mut row = vec![outcome.trial.case().name.clone(), outcome.trial.label()];
        row.extend(outcome.study.as_ref().map_or([0; 6].map(|_| "-".into()), |study| {
            let (run, first) = (study.finest(), study.present()[0]);
            [
                run.cells().to_string(),
                format!("{:.2e}", run.errors.l1[first]),
                order_text(study.orders[study.runs.len() - 1][first]),
                largest(run.errors.largest.iter().copied()),
                largest(run.conservation.iter().map(|(_, drift)| *drift)),
                match study.judgement.verdict {
                    Verdict::WrongLimit
                        if outcome.passed()
                            && outcome
                                .findings
                                .iter()
                                .any(|finding| finding.key == "converges") =>
                    {
                        "wrong-limit, as expected"
                    }
                    verdict => verdict.name(),
                }
                .into(),
            ]
        }));
        row.push(if outcome.passed() { "ok" } else { "FAILED" }.into());
        table.0.push(row);
    }
    table
}

/// One row for each mesh and variable.
pub(crate) fn errors(variables: &[&str], study: &Study) -> Table {
    let mut table = Table::headed(&["variable", "cells", "L1", "order", "L2", "Linf", "at x"]);
    for (i, name) in study.present().iter().map(|&i| (i, variables[i])) {
        for (run, orders) in study.runs.iter().zip(&study.orders) {
            let [l1, l2, most] = [run.errors.l1[i], run.errors.l2[i], run.errors.largest[i]]
                .map(|error| format!("{error:.3e}"));
            let place = format!("{:.5}", run.errors.worst_places[i]);
            table.0.push(vec![
                name.to_string(),
                run.cells().to_string(),
                l1,
                order_text(orders[i]),
                l2,
                most,
                place,
            ]);
        }
    }
    table
}

/// The paper's table of orders: for each solver and mesh, each variable's L¹ error and order.
pub(crate) fn orders(variables: &[&str], studies: &[(String, &Study)]) -> Table {
    let mut table = Table::headed(&["solver", "cells"]);
    table.0[0].extend(variables.iter().flat_map(|name| [format!("L1({name})"), "order".into()]));
    for (label, study) in studies {
        for (run, orders) in study.runs.iter().zip(&study.orders) {
            let errors = (0..variables.len()).flat_map(|i| match study.present().contains(&i) {
                true => [format!("{:.2e}", run.errors.l1[i]), order_text(orders[i])],
                false => ["-".into(), "-".into()],
            });
            table
                .0
                .push([label.clone(), run.cells().to_string()].into_iter().chain(errors).collect());
        }
    }
    table
}
