//! A fan as piecewise polynomials in `x/t`, so that sampling and averaging need no root search.

use crate::{CurvePoint, Model, State, Wave};
use std::f64::consts::PI;

const DEGREE: usize = 9;

/// A hundred times below the 1e-10 promised for cell averages, and above the curves' own error.
const TOLERANCE: f64 = 1e-12;

/// Beside an inflection the state is a square root of `x/t`, and splitting goes on until
/// round-off in the speed hides the error; 2⁻²⁶ of the parameter is that point.
const DEEPEST_SPLIT: usize = 26;

/// No certified fan comes near this; it bounds the work whatever the input.
const MOST_PIECES: usize = 2000;

/// Five-point Gauss rule on `[-1, 1]`, exact for the pieces' degree.
const GAUSS: [(f64, f64); 5] = [
    (-0.906_179_845_938_664, 0.236_926_885_056_189_08),
    (-0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.0, 0.568_888_888_888_888_9),
    (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
    (0.906_179_845_938_664, 0.236_926_885_056_189_08),
];

/// An interpolant in Newton's form, in a variable that runs from 0 to 1 over the piece.
#[derive(Clone, Debug)]
struct Piece {
    span: [f64; 2],
    nodes: Vec<f64>,
    coefficients: Vec<State>,
}

impl Piece {
    fn through(points: &[CurvePoint]) -> Self {
        let span = [points[0].speed, points[points.len() - 1].speed];
        let nodes: Vec<_> = points.iter().map(|point| place(span, point.speed)).collect();
        let mut coefficients: Vec<_> = points.iter().map(|point| point.state).collect();
        for order in 1..points.len() {
            for i in (order..points.len()).rev() {
                let difference = coefficients[i].plus(-1.0, &coefficients[i - 1]);
                coefficients[i] = difference.times(1.0 / (nodes[i] - nodes[i - order]));
            }
        }
        Self { span, nodes, coefficients }
    }

    fn at(&self, speed: f64) -> State {
        let x = place(self.span, speed);
        let terms = self.coefficients.iter().zip(&self.nodes).rev();
        terms.fold(self.coefficients[0].times(0.0), |sum, (term, node)| term.plus(x - node, &sum))
    }
}

fn place([start, end]: [f64; 2], speed: f64) -> f64 {
    if end > start { ((speed - start) / (end - start)).clamp(0.0, 1.0) } else { 0.0 }
}

#[derive(Clone, Debug)]
pub(crate) struct FanTable(Vec<Piece>);

impl FanTable {
    pub(crate) fn new(model: &Model, fan: &Wave) -> Self {
        let fastest = [fan.left, fan.right]
            .iter()
            .filter_map(|state| model.characteristic_speeds(state).ok())
            .flat_map(|speeds| speeds.to_vec())
            .fold(0.0, |fastest: f64, speed| fastest.max(speed.abs()));
        let mut pieces = Vec::new();
        let mut pending = vec![(0.0, 1.0, 0)];
        while let Some((from, to, splits)) = pending.pop() {
            // Even Chebyshev points are interpolated, and odd ones check the result.
            let points: Vec<_> = (0..=2 * DEGREE)
                .map(|i| 0.5 - 0.5 * (PI * i as f64 / (2 * DEGREE) as f64).cos())
                .map(|fraction| model.inside_fan(fan, from + (to - from) * fraction))
                .collect();
            let resolved = points.windows(2).all(|pair| pair[1].speed > pair[0].speed);
            let piece = Piece::through(&points.iter().copied().step_by(2).collect::<Vec<_>>());
            let flat = piece.span[1] - piece.span[0] < 1e4 * f64::EPSILON * fastest;
            if resolved && !flat && fits(&piece, &points, fan, fastest) {
                pieces.push(piece);
            } else if flat || splits == DEEPEST_SPLIT || pieces.len() >= MOST_PIECES {
                let ends = [points[0], points[2 * DEGREE]];
                pieces
                    .push(Piece::through(&ends[..1 + usize::from(ends[1].speed > ends[0].speed)]));
            } else {
                let middle = 0.5 * (from + to);
                pending.extend([(middle, to, splits + 1), (from, middle, splits + 1)]);
            }
        }
        Self(pieces)
    }

    /// The index of the piece that serves `speed`. The end pieces serve everything beyond them.
    fn serving(&self, speed: f64) -> usize {
        self.0.partition_point(|piece| piece.span[1] < speed).min(self.0.len() - 1)
    }

    pub(crate) fn sample(&self, speed: f64) -> State {
        self.0[self.serving(speed)].at(speed)
    }

    /// The integral of the state over `x/t` from `from` to `to`.
    pub(crate) fn integral(&self, mut from: f64, to: f64) -> State {
        let (first, last) = (self.serving(from), self.serving(to));
        let mut sum = self.0[0].coefficients[0].times(0.0);
        for index in first..=last.max(first) {
            let piece = &self.0[index];
            let end = if index >= last { to } else { piece.span[1].clamp(from, to) };
            let (centre, half) = (0.5 * (from + end), 0.5 * (end - from));
            for (node, weight) in GAUSS {
                sum = sum.plus(half * weight, &piece.at(centre + half * node));
            }
            from = end;
        }
        sum
    }
}

fn fits(piece: &Piece, points: &[CurvePoint], fan: &Wave, fastest: f64) -> bool {
    let change = points[2 * DEGREE].state.plus(-1.0, &points[0].state);
    // Round-off in a node's speed moves the state by this share of its change over the piece.
    let blur = 64.0 * f64::EPSILON * fastest / (piece.span[1] - piece.span[0]);
    points.iter().skip(1).step_by(2).all(|point| {
        let error = piece.at(point.speed).plus(-1.0, &point.state);
        (0..error.len()).all(|i| {
            let depth = fan.left[i / 2 * 2].max(fan.right[i / 2 * 2]);
            let scale = if i % 2 == 0 { depth } else { depth * fastest };
            error[i].abs() <= TOLERANCE * scale + blur * change[i].abs()
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Path, WaveKind};

    #[test]
    fn a_parabolic_fan_is_one_piece_and_a_smooth_one_a_few() {
        let pieces = |model: Model, left: &[f64], family| {
            let fan = model.join(left, family, WaveKind::Rarefaction, 0.5).unwrap();
            FanTable::new(&model, &fan).0.len()
        };
        for scale in [1e-4, 1.0, 1e4] {
            assert_eq!(pieces(Model::shallow_water(scale).unwrap(), &[scale, 0.0], 1), 1);
            let layers = Model::two_layer(scale, 0.7).unwrap();
            assert!((2..=8).contains(&pieces(layers, &[scale, 0.0, 0.2 * scale, 0.0], 2)));
        }
    }

    #[test]
    fn pieces_halve_towards_an_inflection_until_they_are_flat() {
        // The first speed is least at h = 4 √u, and grows with the square of the distance from there.
        let model = Model::modified_shallow_water(Path::Straight);
        let fan = model.join(&[4.0, 4.0], 1, WaveKind::Rarefaction, 0.5).unwrap();
        let FanTable(pieces) = FanTable::new(&model, &fan);
        let widths: Vec<_> = pieces.iter().map(|piece| piece.span[1] - piece.span[0]).collect();
        // Flat is 1e4 roundings of the fastest speed, which is 5 to 7 here.
        assert!((2e-12..2e-11).contains(&widths[0]) && pieces[0].nodes.len() == 2, "{widths:?}");
        assert!(
            pieces.len() < 4 * DEEPEST_SPLIT
                && pieces.windows(2).all(|pair| pair[0].span[1] == pair[1].span[0])
        );
    }

    #[test]
    fn a_piece_fits_to_the_tolerance_in_the_units_of_each_unknown() {
        let state = |speed: f64| State::from([100.0 + speed, 3.0, 0.01, 0.0]);
        let points: Vec<_> = (0..=2 * DEGREE)
            .map(|i| i as f64)
            .map(|speed| CurvePoint { state: state(speed), speed })
            .collect();
        let piece = Piece::through(&[points[0], points[2 * DEGREE]]);
        let fan = Wave::rarefaction(1, piece.span, points[0].state, points[2 * DEGREE].state);
        for (unknown, scale) in [118.0, 118.0 * 20.0, 0.01, 0.2].into_iter().enumerate() {
            let fits_with = |error: f64| {
                let mut points = points.clone();
                let change = State::from_fn(4, |i| f64::from(i == unknown));
                points[7].state = points[7].state.plus(error * scale, &change);
                fits(&piece, &points, &fan, 20.0)
            };
            assert_eq!([0.9e-12, 1.1e-12].map(fits_with), [true, false]);
        }
    }
}
