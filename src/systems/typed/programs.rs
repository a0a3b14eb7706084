//! The programs that the solver runs for a typed system.

use super::analysis::{Analysis, combined, values};
use super::quadrature::{GAUSS, gauss_sum};
use crate::profile::{Row, row_of};
use drmood_oracle::formula::{Expr, Gas, Graph, Number, Program};
use drmood_oracle::{Model, State};

/// Below this relative size of a jump, the correction to its Roe matrix would be round-off.
const WEAKEST_CORRECTED: f64 = 1e-7;
/// The share of the data's density that is added to a gas's before its formulas divide by it. It is lost
/// in round-off beside any but a vacuum.
const TRACE: f64 = 1e-60;

/// The integral of `B du` along the path, from two states.
pub(super) enum PathIntegral {
    Zero,
    /// A Gauss rule is exact.
    Exact(Program),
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
    pub sizes: Row,
    pub speed: f64,
    pub gas: Option<Gas>,
    /// The density that is added, if the gas can have a vacuum. Otherwise it is zero.
    pub trace: f64,
    pub flux: Program,
    /// `None` for a conservative system.
    pub product: Option<Program>,
    pub path: PathIntegral,
    /// From `u` and `du` to `A(u) du`.
    pub matrix_times: Program,
    /// From two states to the sum of their fluxes, and then their path integral if a rule is exact.
    pub edge: Program,
    /// The sizes of the diagonal blocks of `A`, once its unknowns are put in a triangular order.
    pub blocks: Vec<usize>,
    /// From a state to the mean speed, and then the coefficients of each block's characteristic
    /// polynomial about that mean, from the second highest power down.
    pub spectrum: Program,
    /// From two states and their path integral to the same for the Roe matrix. Then come the
    /// coefficients of its whole polynomial, the weights of the unknowns, and the jump times each
    /// power of the matrix less its mean speed.
    pub roe: Program,
}

type Matrix<'g> = Vec<Vec<Expr<'g>>>;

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
    fn along_path(&self, rule: &[(f64, f64)], [start, width]: [Expr<'a>; 2]) -> Vec<Expr<'a>> {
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
        gauss_sum(rule, integrand)
    }

    fn path_integral(&self) -> PathIntegral {
        let (inputs, whole) = (2 * self.width, [0.0, 1.0].map(|value| self.graph.constant(value)));
        let sums = GAUSS.map(|rule| self.along_path(rule, whole));
        if sums[4].iter().all(|sum| sum.is_zero()) {
            return PathIntegral::Zero;
        }
        let rules = sums.each_ref().map(|sum| self.to_state(inputs, sum));
        let is_exact = |rule: &&Program| {
            let holds = |[left, right]: [&[f64]; 2]| {
                let ends = [left, right].map(row_of);
                let [own, best] = [*rule, &rules[4]].map(|rule| {
                    values(rule, &[&ends[0][..self.width], &ends[1][..self.width]], left.len())
                });
                super::analysis::agree(&own, &best, 1e-12)
            };
            !rule.branches() && self.analysis.pairs().all(holds)
        };
        if let Some(rule) = rules[..4].iter().find(is_exact) {
            return PathIntegral::Exact(rule.clone());
        }
        let part = self.graph.inputs(inputs..inputs + 2);
        PathIntegral::Adaptive {
            near: self.program(inputs, &[&sums[1][..], &sums[2]].concat()),
            panel: self.program(inputs + 2, &self.along_path(GAUSS[4], [part[0], part[1]])),
        }
    }

    fn matrix(&self, u: &[Expr<'a>]) -> Matrix<'a> {
        self.analysis.typed.matrix.of(&[u]).chunks(u.len()).map(<[Expr]>::to_vec).collect()
    }

    /// `A` at the mean state, with the least change to each row that gives it Roe's property. An
    /// entry that is zero stays so, and with it the blocks. Also gives the weights of the unknowns.
    fn roe_matrix(&self, sizes: &Row) -> (Matrix<'a>, Vec<Expr<'a>>) {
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
}

impl Programs {
    /// For data that have these states.
    pub fn new(analysis: &Analysis, model: Model, data: &[State], width: usize) -> Self {
        let (graph, n, (sizes, speed)) = (Graph::default(), analysis.unknowns(), model.sizes(data));
        let trace = if model.has_vacuum() { TRACE * sizes[0] } else { 0.0 };
        let builder = Builder { analysis, graph: &graph, width, trace };
        let (u, other, sizes) = (builder.state(0), builder.state(1), row_of(&sizes));
        let mut matrix = builder.matrix(&u);
        let blocks = blocks(&matrix);
        let mut spectrum = vec![centre(&mut matrix)];
        spectrum.extend(blocks.iter().flat_map(|block| polynomial(&matrix, block).split_off(1)));

        let (mut matrix, weights) = builder.roe_matrix(&sizes);
        let mut roe = vec![centre(&mut matrix)];
        let mut whole = vec![graph.constant(1.0)];
        for factor in blocks.iter().map(|block| polynomial(&matrix, block)) {
            roe.extend(&factor[1..]);
            let term = |k: usize, i: usize| Some(whole[i] * *factor.get(k.checked_sub(i)?)?);
            whole = (0..whole.len() + factor.len() - 1)
                .map(|k| sum(graph.constant(0.0), (0..whole.len()).filter_map(|i| term(k, i))))
                .collect();
        }
        roe.extend(whole[1..].iter().chain(&weights));
        let jump: Vec<_> = (0..n).map(|i| other[i] - u[i]).collect();
        roe.extend(
            std::iter::successors(Some(jump), |vector| Some(apply(&matrix, vector)))
                .take(n.max(2))
                .flatten(),
        );

        let (flux, product) =
            (builder.to_state(width, &builder.flux(&u)), builder.product(&u, &other));
        let (ends, path) = ([&u, &other].map(|end| builder.padded(end)), builder.path_integral());
        let added = |a: &[_], b: &[_]| (0..n).map(|i| a[i] + b[i]).collect::<Vec<Expr>>();
        let matrix_times = added(&flux.derivative_along(&ends[0], &ends[1]), &product);
        let mut edge = builder.padded(&added(&builder.flux(&u), &builder.flux(&other)));
        edge.extend(match &path {
            PathIntegral::Exact(rule) => rule.of(&[&ends[0], &ends[1]]),
            _ => builder.padded(&[]),
        });
        Self {
            used: n,
            positive: analysis.typed.positive.clone(),
            sizes,
            speed,
            gas: analysis.typed.gas,
            trace,
            flux,
            product: product
                .iter()
                .any(|row| !row.is_zero())
                .then(|| builder.to_state(2 * width, &product)),
            path,
            matrix_times: builder.to_state(2 * width, &matrix_times),
            edge: builder.program(2 * width, &edge),
            blocks: blocks.iter().map(Vec::len).collect(),
            spectrum: builder.program(width, &spectrum),
            roe: builder.program(3 * width, &roe),
        }
    }
}
