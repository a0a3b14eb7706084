//! What a case expects of the oracle and of a solver.

use super::fields::{Fields, Read};
use super::names::{Named, normalised};
use super::yaml::Node;
use crate::error::{Stop, quoted};
use crate::{Method, Settings};
use drmood_oracle::{Model, WaveKind};

pub(super) const CHECK_KEYS: [&str; 5] =
    ["l1-error", "max-error", "conservation", "converges", "min-order"];
pub(super) const OTHER_KEYS: [&str; 6] =
    ["waves", "middle", "speeds", "tolerance", "stops", "where"];
pub(super) const SELECTOR_KEYS: [&str; 3] = ["method", "order", "cells"];

/// For `middle` and `speeds`: what is left of a value that was typed to nine digits.
const DEFAULT_TOLERANCE: f64 = 1e-8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WaveName {
    pub family: usize,
    pub kind: WaveKind,
}

impl std::fmt::Display for WaveName {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}-{}", self.family, self.kind)
    }
}

impl WaveName {
    pub(super) fn read(node: &Node, model: &Model) -> Read<Self> {
        let (text, families) = (node.text()?, model.variables().len());
        let name = normalised(&text);
        let parts =
            name.split_once('-').and_then(|(family, kind)| Some((family.parse().ok()?, kind)));
        let Some((family, kind)) = parts.filter(|(family, _)| (1..=families).contains(family))
        else {
            return Err(node.invalid(format!(
                "expected a wave from `1-shock` to `{families}-rarefaction`, and found {}",
                quoted(&text)
            )));
        };
        Ok(Self {
            family,
            kind: WaveKind::from_name(kind).map_err(|message| node.invalid(message))?,
        })
    }
}

/// Expectations of a solver. A bound has one entry for each variable.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Checks {
    pub l1_error: Option<Vec<Option<f64>>>,
    pub max_error: Option<Vec<Option<f64>>>,
    pub min_order: Option<Vec<Option<f64>>>,
    pub conservation: Option<f64>,
    pub converges: Option<bool>,
    /// The mesh that they are about, in place of the finest.
    pub cells: Option<usize>,
}

/// What the rest of a case lets its expectations speak of.
pub(super) struct Scope<'a> {
    pub model: &'a Model,
    pub cells: &'a [usize],
    pub settings: &'a [Settings],
    pub has_single_jump: bool,
}

#[derive(Clone, Debug)]
struct Clause {
    methods: Option<Vec<Method>>,
    orders: Option<Vec<usize>>,
    checks: Checks,
}

impl Clause {
    fn covers(&self, settings: &Settings) -> bool {
        self.methods.as_ref().is_none_or(|methods| methods.contains(&settings.method))
            && self.orders.as_ref().is_none_or(|orders| orders.contains(&settings.order))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Expect {
    pub waves: Option<Vec<WaveName>>,
    pub middle: Option<Vec<Vec<f64>>>,
    /// Of the shocks, from left to right.
    pub speeds: Option<Vec<f64>>,
    pub tolerance: f64,
    pub stops: Option<Stop>,
    /// For any solver.
    pub checks: Checks,
    /// For some of our methods.
    clauses: Vec<Clause>,
}

impl Expect {
    pub fn concerns_the_oracle(&self) -> bool {
        self.waves.is_some() || self.middle.is_some() || self.speeds.is_some()
    }

    pub fn concerns_a_solver(&self) -> bool {
        self.checks != Checks::default() || !self.clauses.is_empty() || self.stops.is_some()
    }

    /// Everything expected of one of our methods.
    pub fn checks_for(&self, settings: &Settings) -> Vec<&Checks> {
        let own = self
            .clauses
            .iter()
            .filter(|clause| clause.covers(settings))
            .map(|clause| &clause.checks);
        [&self.checks]
            .into_iter()
            .chain(own)
            .filter(|checks| **checks != Checks::default())
            .collect()
    }

    pub(super) fn read(node: &Node, scope: &Scope) -> Read<Self> {
        let fields = node.fields(&[&CHECK_KEYS[..], &OTHER_KEYS].concat())?;
        let model = scope.model;
        let state = |node: &Node| node.components(model.variables());
        let expect = Self {
            waves: fields.optional("waves", |list| {
                list.items().iter().map(|node| WaveName::read(node, model)).collect()
            })?,
            middle: fields.optional("middle", |list| match list.items() {
                [first, ..] if first.number().is_ok() => Ok(vec![state(list)?]),
                items => items.iter().map(state).collect(),
            })?,
            speeds: fields
                .optional("speeds", |list| list.items().iter().map(Node::number).collect())?,
            tolerance: fields.optional("tolerance", bound)?.unwrap_or(DEFAULT_TOLERANCE),
            stops: fields.optional("stops", Node::choice)?,
            checks: read_checks(&fields, scope, None)?,
            clauses: fields
                .optional("where", |list| list.one_or_more(|node| read_clause(node, scope)))?
                .unwrap_or_default(),
        };
        if expect.concerns_the_oracle() && !scope.has_single_jump {
            return Err(
                node.invalid("`waves`, `middle` and `speeds` need initial data with a single jump")
            );
        }
        if expect.stops.is_some()
            && (expect.checks != Checks::default() || !expect.clauses.is_empty())
        {
            return Err(node.invalid("a case that `stops` has no result to expect anything of"));
        }
        Ok(expect)
    }
}

fn bound(node: &Node) -> Read<f64> {
    node.number_in("a bound of zero or more", |value| value >= 0.0)
}

/// One bound for all variables, or a map with one for some of them.
fn bounds(node: &Node, model: &Model) -> Read<Vec<Option<f64>>> {
    if !node.is_map() {
        return Ok(vec![Some(bound(node)?); model.variables().len()]);
    }
    let fields = node.fields(model.variables())?;
    let bounds: Vec<_> =
        model.variables().iter().map(|name| fields.optional(name, bound)).collect::<Read<_>>()?;
    if bounds.iter().all(Option::is_none) {
        Err(node.invalid("expected at least one variable"))
    } else {
        Ok(bounds)
    }
}

fn read_checks(fields: &Fields, scope: &Scope, cells: Option<usize>) -> Read<Checks> {
    let has_coarser = scope.cells[0] < cells.unwrap_or(scope.cells[scope.cells.len() - 1]);
    let bounds = |node| bounds(node, scope.model);
    Ok(Checks {
        l1_error: fields.optional("l1-error", bounds)?,
        max_error: fields.optional("max-error", bounds)?,
        min_order: fields.optional("min-order", |node| match has_coarser {
            true => bounds(node),
            false => Err(node.invalid("an order needs two meshes in `cells`")),
        })?,
        conservation: fields.optional("conservation", bound)?,
        converges: fields.optional("converges", Node::flag)?,
        cells,
    })
}

fn read_clause(node: &Node, scope: &Scope) -> Read<Clause> {
    let fields = node.fields(&[&SELECTOR_KEYS[..], &CHECK_KEYS].concat())?;
    let cells = fields.optional("cells", |node| {
        node.number_in("one of the case's meshes", |cells| {
            scope.cells.iter().any(|&known| known as f64 == cells)
        })
    })?;
    let clause = Clause {
        methods: fields.optional("method", |list| list.one_or_more(Node::choice))?,
        orders: fields
            .optional("order", |list| list.one_or_more(|node| node.count("the order", 3)))?,
        checks: read_checks(&fields, scope, cells.map(|cells| cells as usize))?,
    };
    if CHECK_KEYS.iter().all(|key| fields.get(key).is_none()) {
        Err(node.invalid("this entry expects nothing"))
    } else if !scope.settings.iter().any(|settings| clause.covers(settings)) {
        Err(node.invalid("this entry matches none of the case's methods and orders"))
    } else {
        Ok(clause)
    }
}
