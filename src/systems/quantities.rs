//! The quantities by which a state or a result may be given, and the way from them to the variables.

use crate::profile::MOST_UNKNOWNS;
use crate::text::names::simplified;
use drmood_oracle::State;
use drmood_oracle::formula::{Program, intern};
use drmood_oracle::numerics::dot;
use drmood_oracle::numerics::linear::{Column, Matrix};
use drmood_oracle::numerics::newton::{Convergence, damped};
use nalgebra::DMatrix;

/// Only so many formulas are tried in every combination.
const MOST_COMBINED: usize = 12;
const MOST_ITERATIONS: usize = 200;
const MOST_SECANTS: usize = 16;
/// A relative step of Newton's method below this may be only the round-off of the formulas.
const NOISE: f64 = 1e-9;
/// A formula such as `m/rho` is 0/0 in a vacuum, and is taken at the first density instead. What comes
/// out under the second is zero in the limit.
const NEAR_VACUUM: [f64; 2] = [1e-100, 1e-12];

fn near_vacuum(state: &[f64]) -> State {
    let mut near = State::of(state);
    near[0] = NEAR_VACUUM[0];
    near
}

fn in_the_limit(value: f64) -> f64 {
    if value.abs() < NEAR_VACUUM[1] { 0.0 } else { value }
}

/// How a quantity follows from the variables.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// It is its variable.
    Variable,
    /// Its variable divided by this one, as a velocity is the discharge over the depth.
    Ratio(usize),
    /// Its variable stacked on these and on the bed, as a surface is.
    Level(Vec<usize>),
    /// Its variable stacked on this one, which is the bed. Below the bed there is no water.
    Surface(usize),
    /// From the state to its value, and then its derivative by each variable.
    Formula(Program),
}

/// Something that a column can hold.
#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// Its name in reports, in states and in `--columns`.
    pub name: &'static str,
    pub meaning: &'static str,
    /// Names in lower case and without punctuation, the surest first.
    pub aliases: Vec<String>,
    /// The variable that it gives. A formula can give any of those that it involves.
    pub variable: usize,
    involved: Vec<usize>,
    pub(super) form: Form,
}

impl Quantity {
    pub(super) fn new(
        name: &str,
        meaning: &str,
        aliases: Vec<String>,
        variable: usize,
        form: Form,
    ) -> Self {
        let involved = match &form {
            Form::Variable | Form::Surface(_) => vec![variable],
            Form::Ratio(denominator) => vec![variable, *denominator],
            Form::Level(below) => [&[variable], &below[..]].concat(),
            Form::Formula(program) => (0..=variable).filter(|&i| program.uses(i)).collect(),
        };
        Self { name: intern(name), meaning: intern(meaning), aliases, variable, involved, form }
    }

    /// One that also goes by some `other_names`, the first of which says what it is.
    pub(super) fn named(name: &str, other_names: &[String], variable: usize, form: Form) -> Self {
        let aliases =
            [name].into_iter().chain(other_names.iter().map(String::as_str)).map(simplified);
        Self::new(
            name,
            other_names.first().map_or(name, String::as_str),
            aliases.collect(),
            variable,
            form,
        )
    }

    pub(super) fn variable(name: &str, variable: usize, other_names: &[String]) -> Self {
        Self::named(name, other_names, variable, Form::Variable)
    }

    pub fn is_level(&self) -> bool {
        matches!(self.form, Form::Level(_))
    }

    pub fn is_surface(&self) -> bool {
        matches!(self.form, Form::Surface(_))
    }

    /// The variables that it can give.
    pub fn gives(&self) -> &[usize] {
        if let Form::Formula(_) = self.form { &self.involved } else { &self.involved[..1] }
    }

    /// Its value in a state. A ratio is zero where its denominator is.
    pub fn of(&self, state: &[f64], bed: f64) -> f64 {
        let own = state[self.variable];
        match &self.form {
            Form::Variable => own,
            Form::Ratio(denominator) if state[*denominator] == 0.0 => 0.0,
            Form::Ratio(denominator) => own / state[*denominator],
            Form::Level(below) => own + bed + below.iter().map(|&i| state[i]).sum::<f64>(),
            Form::Surface(bed) => own + state[*bed],
            Form::Formula(_) => match self.with_gradient(state)[0] {
                value if value.is_nan() && state[0] == 0.0 => {
                    in_the_limit(self.with_gradient(&near_vacuum(state))[0])
                }
                value => value,
            },
        }
    }

    /// The value of a formula, and then its derivatives.
    pub(super) fn with_gradient(&self, state: &[f64]) -> [f64; 1 + MOST_UNKNOWNS] {
        let mut outputs = [0.0; 1 + MOST_UNKNOWNS];
        if let Form::Formula(program) = &self.form {
            program.evaluate(&[&state[..=self.variable]], &mut outputs);
        }
        outputs
    }
}

/// A system's quantities, its variables first.
#[derive(Clone, Debug)]
pub(crate) struct Quantities {
    pub all: Vec<Quantity>,
    pub(super) unknowns: usize,
    /// Valid states of all sizes and signs.
    pub(super) probes: Vec<State>,
}

impl std::ops::Deref for Quantities {
    type Target = [Quantity];

    fn deref(&self) -> &[Quantity] {
        &self.all
    }
}

fn is_one_sign(mut signs: impl Iterator<Item = f64>) -> bool {
    signs.next().is_some_and(|first| first != 0.0 && signs.all(|sign| sign == first))
}

/// Some quantities, each as its place in a row of values and its index.
type Held = [(usize, usize)];

impl Quantities {
    /// The variables that these quantities involve, in order.
    pub fn involved(&self, held: &Held) -> impl Iterator<Item = usize> {
        (0..self.unknowns)
            .filter(|i| held.iter().any(|&(_, index)| self[index].involved.contains(i)))
    }

    /// Those of the `offered` quantities that give variables, in an order in which they can be worked
    /// out. Of two that give the same variable, the first is taken.
    pub fn ordered(&self, offered: &Held) -> Vec<(usize, usize)> {
        let mut held: Vec<(usize, usize)> = Vec::new();
        loop {
            let known: Vec<_> = self.involved(&held).collect();
            let gives_as_many = |group: &Vec<(usize, usize)>| {
                let new: Vec<_> = self.involved(group).filter(|i| !known.contains(i)).collect();
                let can_give = |&(_, index): &(usize, usize)| {
                    new.iter().any(|i| self[index].gives().contains(i))
                };
                new.len() == group.len()
                    && group.iter().all(can_give)
                    && self.is_one_to_one(group, &new)
            };
            let is_open = |&&(_, index): &&(usize, usize)| {
                matches!(self[index].form, Form::Formula(_))
                    && !self[index].involved.iter().all(|i| known.contains(i))
            };
            let open: Vec<_> = offered.iter().filter(is_open).take(MOST_COMBINED).collect();
            let combinations = (2..=MOST_UNKNOWNS as u32).flat_map(|size| {
                let members = |bits: u32| {
                    (0..open.len()).filter(|i| bits >> i & 1 == 1).map(|i| *open[i]).collect()
                };
                (0..1_u32 << open.len()).filter(move |bits| bits.count_ones() == size).map(members)
            });
            match offered.iter().map(|&one| vec![one]).chain(combinations).find(gives_as_many) {
                Some(group) => held.extend(group),
                None => return held,
            }
        }
    }

    /// The derivatives of each quantity of a `group` by the `unknown` variables.
    fn jacobian(
        &self,
        group: &Held,
        unknown: &[usize],
        state: &State,
    ) -> impl Fn(usize, usize) -> f64 {
        let mut rows = [[0.0; 1 + MOST_UNKNOWNS]; MOST_UNKNOWNS];
        rows.iter_mut()
            .zip(group)
            .for_each(|(row, &(_, index))| *row = self[index].with_gradient(state));
        move |i, j| rows[i][1 + unknown[j]]
    }

    /// Whether the determinant keeps one sign. A pressure does not give a momentum, whose sign it lacks.
    fn is_one_to_one(&self, group: &Held, unknown: &[usize]) -> bool {
        let sign = |probe: &State| {
            let jacobian =
                DMatrix::from_fn(group.len(), group.len(), self.jacobian(group, unknown, probe));
            let rounding = 1e-10
                * (0..group.len())
                    .map(|i| {
                        (0..group.len())
                            .map(|j| (jacobian[(i, j)] * probe[unknown[j]]).abs())
                            .sum::<f64>()
                    })
                    .product::<f64>();
            let determinant = jacobian.lu().determinant();
            let is_clear =
                (determinant * unknown.iter().map(|&j| probe[j]).product::<f64>()).abs() > rounding;
            determinant.is_finite().then_some(if is_clear { determinant.signum() } else { 0.0 })
        };
        // The known variables may turn the sign, as a volume fraction does for a density.
        let keeps_its_sign = |known: &State| {
            let mixed = |other: &State| {
                State::from_fn(
                    known.len(),
                    |i| if unknown.contains(&i) { other[i] } else { known[i] },
                )
            };
            is_one_sign(self.probes.iter().map(mixed).filter_map(|state| sign(&state)))
        };
        !matches!(self[group[0].1].form, Form::Formula(_))
            || is_one_sign(self.probes.iter().filter_map(sign))
            || (!self.probes.is_empty() && self.probes.iter().all(keeps_its_sign))
    }

    /// The state in which the [`ordered`](Self::ordered) quantities have these values, each by its
    /// place. A variable that no state gives them is NaN.
    pub fn state(&self, held: &Held, value: impl Fn(usize) -> f64, bed: f64) -> State {
        let (mut state, mut is_known, mut first) =
            (State::zeros(self.unknowns), [false; MOST_UNKNOWNS], 0);
        for (last, &(place, index)) in held.iter().enumerate() {
            let (quantity, own) = (&self[index], value(place));
            state[quantity.variable] = match &quantity.form {
                Form::Variable => own,
                Form::Ratio(denominator) => own * state[*denominator],
                Form::Level(below) => own - bed - below.iter().map(|&i| state[i]).sum::<f64>(),
                Form::Surface(variable) => {
                    let held = held.iter().find(|(_, index)| index == variable);
                    let depth = own - held.map_or(bed, |&(place, _)| value(place));
                    if depth < 0.0 { 0.0 } else { depth }
                }
                Form::Formula(_) => {
                    let group = &held[first..=last];
                    let (mut unknown, mut count) = ([0; MOST_UNKNOWNS], 0);
                    for i in self.involved(group).filter(|&i| !is_known[i]) {
                        (unknown[count], count) = (i, count + 1);
                    }
                    let unknown = &unknown[..count];
                    if count == group.len() {
                        let known = state;
                        state = self.solved(group, unknown, &value, known);
                        if state[unknown[0]].is_nan() && is_known[0] && known[0] == 0.0 {
                            let near = self.solved(group, unknown, &value, near_vacuum(&known));
                            unknown.iter().for_each(|&i| state[i] = in_the_limit(near[i]));
                        }
                        unknown.iter().for_each(|&i| is_known[i] = true);
                        first = last + 1;
                    }
                    continue;
                }
            };
            (is_known[quantity.variable], first) = (true, last + 1);
        }
        state
    }

    /// Newton's method on the `unknown` variables, from one probe after another.
    fn solved(
        &self,
        group: &Held,
        unknown: &[usize],
        value: &dyn Fn(usize) -> f64,
        known: State,
    ) -> State {
        if let Some(state) =
            (group.len() > 1).then(|| self.torn(group, unknown, value, known)).flatten()
        {
            return state;
        }
        let with = |values: &dyn Fn(usize) -> f64| {
            let mut state = known;
            unknown.iter().enumerate().for_each(|(j, &i)| state[i] = values(j));
            state
        };
        let n = group.len();
        let newton = |mut state: State| {
            let convergence = Convergence {
                noise: NOISE,
                ..Convergence::to(4.0 * f64::EPSILON, MOST_ITERATIONS)
            };
            convergence.settle(|| {
                let factors =
                    Matrix::from_fn(n, self.jacobian(group, unknown, &state)).factorise()?;
                let correction = |state: &State| {
                    let mut misses = Column::default();
                    (0..n).for_each(|i| {
                        misses[i] = self[group[i].1].of(state, 0.0) - value(group[i].0)
                    });
                    factors.solve(&mut misses);
                    State::of(&misses[..n])
                };
                let step = Some(correction(&state)).filter(|step| dot(step, step).is_finite())?;
                let shares =
                    (0..n).map(|j| step[j].abs() / state[unknown[j]].abs().max(f64::MIN_POSITIVE));
                let size = shares.fold(0.0, f64::max);
                let moved = |share: f64| with(&|j| state[unknown[j]] - share * step[j]);
                let attempt = |share: f64| {
                    let rest = correction(&moved(share));
                    // Each unknown counts by its own size, since a density and an energy may be 1e5 apart.
                    let own = |j: usize| {
                        state[unknown[j]].abs().max(step[j].abs()).max(f64::MIN_POSITIVE)
                    };
                    let length =
                        |change: State| (0..n).fold(0.0, |sum, j| (change[j] / own(j)).hypot(sum));
                    let [left, whole] = [rest, step].map(length);
                    Some((moved(share), left / whole))
                };
                state = if size < NOISE { moved(1.0) } else { damped(1.0, 30, attempt)? };
                Some(size.min(f64::MAX))
            })?;
            Some(state)
        };
        // From zero, a formula that is linear in its unknown takes one exact step.
        let scaled = [1.0, 1e4, 1e-4, 1e8, 1e-8]
            .into_iter()
            .flat_map(|size| self.probes.iter().take(3).map(move |probe| (size, probe)));
        let mut starts = [with(&|_| 0.0)]
            .into_iter()
            .chain(scaled.map(|(size, probe)| with(&|j| size * probe[unknown[j]])));
        starts.find_map(newton).unwrap_or(with(&|_| f64::NAN))
    }

    /// For a group in which one unknown, once it is guessed, lets all quantities but the `last` give one unknown
    /// each: a density does so among `u`, `p` and `T`. Newton's method on all at once fails there in a fast gas.
    fn torn(
        &self,
        group: &Held,
        unknown: &[usize],
        value: &dyn Fn(usize) -> f64,
        known: State,
    ) -> Option<State> {
        let attempt = |(guessed, last): (usize, (usize, usize))| {
            let (mut chain, mut found) = (Vec::new(), vec![guessed]);
            while found.len() < unknown.len() {
                let link = |&one: &(usize, usize)| {
                    let mut new = self[one.1]
                        .involved
                        .iter()
                        .filter(|i| unknown.contains(i) && !found.contains(i));
                    Some((one, *new.next()?)).filter(|_| one != last && new.next().is_none())
                };
                chain.push(group.iter().find_map(link)?);
                found.push(chain[chain.len() - 1].1);
            }
            // The logarithm of the last quantity over its value, at a logarithm of the guess. A power law makes it a line.
            let miss = |guess: f64| {
                let mut state = known;
                state[guessed] = guess.exp();
                let state = chain
                    .iter()
                    .fold(state, |state, &(one, new)| self.solved(&[one], &[new], value, state));
                ((self[last.1].of(&state, 0.0) / value(last.0)).ln(), state)
            };
            let secant = |start: f64| {
                let (mut before, mut guess, mut state) =
                    ([start - 1.0, miss(start - 1.0).0], start, known);
                Convergence { noise: NOISE, ..Convergence::to(16.0 * f64::EPSILON, MOST_SECANTS) }
                    .settle(|| {
                        let own;
                        (own, state) = miss(guess);
                        let step = own * (guess - before[0]) / (own - before[1]);
                        (before, guess) =
                            ([guess, own], if step.is_finite() { guess - step } else { guess });
                        Some(own.abs())
                    })?;
                Some(state)
            };
            [0.0, -20.0, 20.0, -40.0].into_iter().find_map(secant)
        };
        let is_positive = |&&i: &&usize| self.probes.iter().all(|probe| probe[i] > 0.0);
        let mut pairs = unknown
            .iter()
            .filter(is_positive)
            .flat_map(|&i| group.iter().rev().map(move |&last| (i, last)));
        pairs.find_map(attempt)
    }
}
