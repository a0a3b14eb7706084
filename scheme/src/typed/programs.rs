//! The programs that the solver runs for a typed system.

use super::analysis::{Analysis, combined, gauss_sum};
use super::machine::Routine;
use super::probes::values;
use crate::real::padded;
use drmood_oracle::formula::{Expr, Gas, Graph, MOST_UNKNOWNS, Number, Program};
use drmood_oracle::{Model, State};

/// Below this relative size of a jump, the correction to its Roe matrix would be round-off.
const WEAKEST_CORRECTED: f64 = 1e-7;
/// The share of the data's density that is added to a gas's before its formulas divide by it. It is lost
/// in round-off beside any but a vacuum.
const TRACE: f64 = 1e-60;

/// The integral of `B du` along the path, from two states.
pub(super) enum PathIntegral {
    Zero,
    /// A Gauss rule is exact. Its derivatives by each end are listed column after column.
    Exact {
        rule: Routine,
        jacobians: Routine,
    },
    /// The rules of two and of three points, one after the other; and that of six points on a panel,
    /// whose start and width come after the states.
    Adaptive {
        near: Program,
        panel: Program,
    },
}

/// Every state here has `width` numbers, of which the system uses the first.
pub(super) struct Programs {
    pub used: usize,
    pub positive: Vec<usize>,
    /// The sizes of the unknowns in the data, and the fastest speed there.
    pub sizes: State,
    pub speed: f64,
    pub gas: Option<Gas>,
    /// The density that is added, if the gas can have a vacuum. Otherwise it is zero.
    pub trace: f64,
    pub flux: Routine,
    /// `None` for a conservative system.
    pub product: Option<Routine>,
    pub path: PathIntegral,
    /// From `u` and `du` to `A(u) du`.
    pub matrix_times: Routine,
    /// From a state to `A`, and to `∂F/∂u`, column after column.
    pub matrix: Routine,
    pub flux_jacobian: Routine,
    /// From a state to its speeds.
    pub spectrum: Spectrum,
    /// From two states and their path integral to the speeds of the Roe matrix. After the factors come the
    /// coefficients of their product, the weights of the unknowns, and the jump times each power of the
    /// matrix less its mean speed.
    pub roe: Spectrum,
}

/// The eigenvalues of a matrix, as the roots of polynomials.
pub(super) struct Spectrum {
    /// Gives the mean speed. Then come the factors of the characteristic polynomial about that mean,
    /// each by its coefficients from the second highest power down.
    pub program: Routine,
    /// The degree of each factor.
    pub degrees: Vec<usize>,
    /// An imaginary part below this share of the speeds' spread is round-off.
    pub slack: f64,
}

type Matrix<'g> = Vec<Vec<Expr<'g>>>;

/// Two speeds that nearly coincide, as on a nearly empty road, have a discriminant that is lost in the
/// round-off of the `mean` speed's square. Where that alone makes it negative, the quadratic is given real roots.
fn keep_real<'g>(factor: &mut [Expr<'g>], mean: Expr<'g>) {
    if let ([_, linear, constant], false) = (factor, mean.is_zero()) {
        let (least, noise) = ((*linear * *linear).scaled(0.25), (mean * mean).scaled(1e-14));
        let mended = constant.if_less(least + noise, *constant - noise, *constant);
        *constant = least.if_less(*constant, mended, *constant);
    }
}

fn sum<'g>(zero: Expr<'g>, terms: impl Iterator<Item = Expr<'g>>) -> Expr<'g> {
    terms.fold(zero, |sum, term| sum + term)
}

fn apply<'g>(matrix: &Matrix<'g>, vector: &[Expr<'g>]) -> Vec<Expr<'g>> {
    matrix
        .iter()
        .map(|row| sum(vector[0].constant(0.0), row.iter().zip(vector).map(|(&a, &b)| a * b)))
        .collect()
}

/// The groups of unknowns that act on each other both ways.
fn blocks(matrix: &Matrix) -> Vec<Vec<usize>> {
    let n = matrix.len();
    let mut reaches: Vec<Vec<_>> =
        (0..n).map(|i| (0..n).map(|j| i == j || !matrix[i][j].is_zero()).collect()).collect();
    for (k, i, j) in (0..n * n * n).map(|all| (all / n / n, all / n % n, all % n)) {
        reaches[i][j] |= reaches[i][k] && reaches[k][j];
    }
    let groups =
        (0..n).map(|i| (0..n).filter(|&j| reaches[i][j] && reaches[j][i]).collect::<Vec<_>>());
    groups.enumerate().filter(|(i, group)| group[0] == *i).map(|(_, group)| group).collect()
}

/// The characteristic polynomial of a block, from the highest power down, by Newton's identities.
fn polynomial<'g>(matrix: &Matrix<'g>, block: &[usize]) -> Vec<Expr<'g>> {
    let (m, zero) = (block.len(), matrix[0][0].constant(0.0));
    let first: Matrix =
        block.iter().map(|&i| block.iter().map(|&j| matrix[i][j]).collect()).collect();
    let mut powers = vec![
        (0..m)
            .map(|i| (0..m).map(|j| zero.constant(f64::from(i == j))).collect::<Vec<_>>())
            .collect::<Matrix>(),
    ];
    // Each is kept by its columns, which leaves the traces as they are.
    for power in 0..m.div_ceil(2) {
        powers.push(powers[power].iter().map(|column| apply(&first, column)).collect());
    }
    let trace = |k: usize| {
        sum(
            zero,
            (0..m * m).map(|at| powers[k / 2][at / m][at % m] * powers[k - k / 2][at % m][at / m]),
        )
    };
    let mut coefficients = vec![zero.constant(1.0)];
    for k in 1..=m {
        coefficients.push(
            sum(zero, (1..=k).map(|i| coefficients[k - i] * trace(i))).scaled(-1.0 / k as f64),
        );
    }
    coefficients
}

/// The factors of the characteristic polynomial: one for each block, and one for each root that is plainly zero.
fn factors<'g>(matrix: &Matrix<'g>, blocks: &[Vec<usize>]) -> Vec<Vec<Expr<'g>>> {
    let mut factors = Vec::new();
    for mut factor in blocks.iter().map(|block| polynomial(matrix, block)) {
        let mut zeros = Vec::new();
        while factor.len() > 3 && factor[factor.len() - 1].is_zero() {
            zeros.push(vec![factor[0], factor.remove(factor.len() - 1)]);
        }
        factors.extend([factor].into_iter().chain(zeros));
    }
    factors
}

/// Takes the mean speed off the diagonal, and gives it.
fn centre<'g>(matrix: &mut Matrix<'g>) -> Expr<'g> {
    let n = matrix.len();
    let mean = sum(matrix[0][0].constant(0.0), (0..n).map(|i| matrix[i][i])).scaled(1.0 / n as f64);
    (0..n - 1).for_each(|i| matrix[i][i] = matrix[i][i] - mean);
    // In this form the trace is seen to be zero, and is never computed.
    matrix[n - 1][n - 1] = -sum(mean.constant(0.0), (0..n - 1).map(|i| matrix[i][i]));
    mean
}

struct Builder<'a> {
    analysis: &'a Analysis,
    graph: &'a Graph,
    width: usize,
    trace: f64,
}

impl<'a> Builder<'a> {
    /// The used part of the state with this index among the inputs.
    fn state(&self, index: usize) -> Vec<Expr<'a>> {
        self.graph.inputs(index * self.width..index * self.width + self.analysis.unknowns())
    }

    fn program(&self, inputs: usize, outputs: &[Expr]) -> Program {
        Program::new(self.graph, inputs, outputs)
    }

    /// The same for one whose outputs are a state.
    fn to_state(&self, inputs: usize, outputs: &[Expr<'a>]) -> Program {
        self.program(inputs, &self.padded(outputs))
    }

    fn padded(&self, state: &[Expr<'a>]) -> Vec<Expr<'a>> {
        [state, &vec![self.graph.constant(0.0); self.width - state.len()]].concat()
    }

    /// `F`, with the part of `B` that is the gradient of a conserved quantity's flux.
    fn flux(&self, u: &[Expr<'a>]) -> Vec<Expr<'a>> {
        let mut flux = self.analysis.typed.flux.of(&[&[u[0] + u[0].constant(self.trace)], &u[1..]]);
        for law in &self.analysis.laws {
            law.potential
                .iter()
                .for_each(|potential| flux[law.row] = flux[law.row] + potential.of(&[u])[0]);
        }
        flux
    }

    /// What is left of `B du`, whose rows cancel in each such quantity.
    fn product(&self, u: &[Expr<'a>], du: &[Expr<'a>]) -> Vec<Expr<'a>> {
        let mut product = self.analysis.typed.product.of(&[u, du]);
        for law in self.analysis.laws.iter().filter(|law| law.potential.is_some()) {
            product[law.row] = self.graph.constant(0.0);
            product[law.row] = -combined(&law.weights, &product);
        }
        product
    }

    /// A Gauss rule over the same part of every leg.
    fn along_path(&self, points: usize, [start, width]: [Expr<'a>; 2]) -> Vec<Expr<'a>> {
        let (n, legs) = (self.analysis.unknowns(), &self.analysis.typed.legs);
        let integrand = |t: f64| {
            let of_leg = |leg: &Program| {
                let both = leg.of(&[&[start + width.scaled(t)], &self.state(0), &self.state(1)]);
                self.product(&both[..n], &both[n..])
            };
            let parts: Vec<_> = legs.iter().map(of_leg).collect();
            (0..n)
                .map(|i| sum(start.constant(0.0), parts.iter().map(|part| part[i])) * width)
                .collect()
        };
        gauss_sum(points, integrand)
    }

    fn path_integral(&self) -> PathIntegral {
        let (inputs, whole) = (2 * self.width, [0.0, 1.0].map(|value| self.graph.constant(value)));
        let sums = [1, 2, 3, 4, 6].map(|points| self.along_path(points, whole));
        if sums[4].iter().all(|sum| sum.is_zero()) {
            return PathIntegral::Zero;
        }
        let rules = sums.each_ref().map(|sum| self.to_state(inputs, sum));
        let is_exact = |rule: &&Program| {
            let holds = |[left, right]: [&[f64]; 2]| {
                let ends = [left, right].map(padded::<MOST_UNKNOWNS>);
                let [own, best] = [*rule, &rules[4]].map(|rule| {
                    values(rule, &[&ends[0][..self.width], &ends[1][..self.width]], left.len())
                });
                super::analysis::agree(&own, &best, 1e-12)
            };
            !rule.branches() && self.analysis.pairs().all(holds)
        };
        if let Some(rule) = rules[..4].iter().find(is_exact) {
            let ends = self.graph.inputs(0..inputs);
            let jacobians = Vec::from_iter((0..inputs).flat_map(|by| rule.derivative(&ends, by)));
            return PathIntegral::Exact {
                rule: rule.clone().into(),
                jacobians: self.program(inputs, &jacobians).into(),
            };
        }
        let part = self.graph.inputs(inputs..inputs + 2);
        PathIntegral::Adaptive {
            near: self.program(inputs, &[&sums[1][..], &sums[2]].concat()),
            panel: self.program(inputs + 2, &self.along_path(6, [part[0], part[1]])),
        }
    }

    fn matrix(&self, u: &[Expr<'a>]) -> Matrix<'a> {
        self.analysis.typed.matrix.of(&[u]).chunks(u.len()).map(<[Expr]>::to_vec).collect()
    }

    /// `A` at the mean state, with the least change to each row that gives it Roe's property. An
    /// entry that is zero stays so, and with it the blocks. Also gives the weights of the unknowns.
    fn roe_matrix(&self, sizes: &State) -> (Matrix<'a>, Vec<Expr<'a>>) {
        let (n, positive, one) =
            (self.analysis.unknowns(), &self.analysis.typed.positive, self.graph.constant(1.0));
        let (left, right, path) = (self.state(0), self.state(1), self.state(2));
        let mean: Vec<_> = (0..n).map(|i| (left[i] + right[i]).scaled(0.5)).collect();
        let jump: Vec<_> = (0..n).map(|i| right[i] - left[i]).collect();
        let shares = positive.iter().map(|&i| mean[i].scaled(sizes[i].recip()));
        let share = shares.reduce(|a, b| a.if_less(b, a, b)).unwrap_or(one);
        let weights: Vec<_> = (0..n)
            .map(|i| one / if positive.contains(&i) { mean[i] } else { share.scaled(sizes[i]) })
            .collect();
        let (mut matrix, fluxes) = (self.matrix(&mean), [self.flux(&left), self.flux(&right)]);
        let linear = apply(&matrix, &jump);
        for (i, row) in matrix.iter_mut().enumerate() {
            // A row of constants is exact as it is.
            let columns: Vec<_> = (0..n)
                .filter(|&j| !row[j].is_zero() && row.iter().any(|entry| entry.value().is_none()))
                .collect();
            let squares = columns.iter().map(|&j| (jump[j] * weights[j]) * (jump[j] * weights[j]));
            let defect = (fluxes[1][i] - fluxes[0][i] + path[i] - linear[i])
                / sum(one.scaled(WEAKEST_CORRECTED.powi(2)), squares);
            columns
                .iter()
                .for_each(|&j| row[j] = row[j] + defect * (jump[j] * weights[j] * weights[j]));
        }
        (matrix, weights)
    }

    /// The speeds of a state, and then those of Roe's matrix with what splits a jump along its eigenvectors.
    fn spectra(&self, sizes: &State, slacks: [f64; 2]) -> [Spectrum; 2] {
        let (n, [left, right]) = (self.analysis.unknowns(), [0, 1].map(|index| self.state(index)));
        let [zero, one] = [0.0, 1.0].map(|value| self.graph.constant(value));
        let (mut own, (mut roe, weights)) = (self.matrix(&left), self.roe_matrix(sizes));
        let blocks = blocks(&own);
        let means = [centre(&mut own), centre(&mut roe)];
        let mut factors = [&own, &roe].map(|matrix| factors(matrix, &blocks));
        factors[0].iter_mut().for_each(|factor| keep_real(factor, means[0]));
        let product = factors[1].iter().fold(vec![one], |whole, factor| {
            let term = |k: usize, i: usize| Some(whole[i] * *factor.get(k.checked_sub(i)?)?);
            (0..whole.len() + factor.len() - 1)
                .map(|k| sum(zero, (0..whole.len()).filter_map(|i| term(k, i))))
                .collect()
        });
        let jump: Vec<_> = (0..n).map(|i| right[i] - left[i]).collect();
        let powers = std::iter::successors(Some(jump), |vector| Some(apply(&roe, vector)));
        let extras = [
            Vec::new(),
            [&product[1..], &weights, &Vec::from_iter(powers.take(n.max(2)).flatten())].concat(),
        ];
        [0, 1].map(|which| {
            let coefficients = factors[which].iter().flat_map(|factor| &factor[1..]);
            let outputs = Vec::from_iter(
                [&means[which]].into_iter().chain(coefficients).chain(&extras[which]).copied(),
            );
            Spectrum {
                program: self.program([1, 3][which] * self.width, &outputs).into(),
                degrees: factors[which].iter().map(|factor| factor.len() - 1).collect(),
                slack: slacks[which],
            }
        })
    }

    /// From a state to a matrix that has this `column` for each unit vector.
    fn by_columns(&self, column: impl Fn(&[Expr<'a>]) -> Vec<Expr<'a>>) -> Routine {
        let unit = |j: usize| {
            Vec::from_iter((0..self.width).map(|i| self.graph.constant(f64::from(i == j))))
        };
        self.program(self.width, &Vec::from_iter((0..self.width).flat_map(|j| column(&unit(j)))))
            .into()
    }
}

impl Programs {
    /// For data that have these states. The `slacks` are those of the two [spectra](Spectrum).
    pub fn new(
        analysis: &Analysis,
        model: Model,
        data: &[State],
        width: usize,
        slacks: [f64; 2],
    ) -> Self {
        let (graph, n, (sizes, speed)) = (Graph::default(), analysis.unknowns(), model.sizes(data));
        let trace = if model.has_vacuum() { TRACE * sizes[0] } else { 0.0 };
        let builder = Builder { analysis, graph: &graph, width, trace };
        let (u, du) = (builder.state(0), builder.state(1));
        let [spectrum, roe] = builder.spectra(&sizes, slacks);
        let (flux, product) =
            (builder.to_state(width, &builder.flux(&u)), builder.product(&u, &du));
        let (u, du) = (builder.padded(&u), builder.padded(&du));
        let of_flux = flux.derivative_along(&u, &du);
        let matrix_times =
            builder.to_state(2 * width, &Vec::from_iter((0..n).map(|i| of_flux[i] + product[i])));
        Self {
            used: n,
            positive: analysis.typed.positive.clone(),
            sizes,
            speed,
            gas: analysis.typed.gas,
            trace,
            product: product
                .iter()
                .any(|row| !row.is_zero())
                .then(|| builder.to_state(2 * width, &product).into()),
            path: builder.path_integral(),
            matrix: builder.by_columns(|unit| matrix_times.of(&[&u, unit])),
            flux_jacobian: builder.by_columns(|unit| flux.derivative_along(&u, unit)),
            flux: flux.into(),
            matrix_times: matrix_times.into(),
            spectrum,
            roe,
        }
    }
}
