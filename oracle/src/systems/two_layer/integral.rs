//! Integral curves, by the Gragg-Bulirsch-Stoer method.
//!
//! The eigenvalue is carried as a fifth unknown, so that no stage has to find a root.

use super::accuracy::Accuracy;
use super::flow::{Barrier, Flow, Obstacle};

const LONGEST_STEP: f64 = 0.75;
const MOST_COLUMNS: usize = 7;

/// `h1, h2, u1, u2` and the speed.
type Point = [f64; 5];

fn flow_at(point: &Point) -> Flow {
    Flow { depths: [point[0], point[1]], velocities: [point[2], point[3]] }
}

fn point_of(flow: &Flow, speed: f64) -> Point {
    [flow.depths[0], flow.depths[1], flow.velocities[0], flow.velocities[1], speed]
}

fn plus(a: &Point, factor: f64, b: &Point) -> Point {
    std::array::from_fn(|i| a[i] + factor * b[i])
}

pub(super) struct Curve {
    r: f64,
    family: usize,
    start: Point,
}

impl Curve {
    pub fn new(r: f64, flow: Flow, family: usize) -> Result<Self, Obstacle> {
        let speeds = flow.speeds(r).ok_or(flow.blocked(Barrier::ComplexSpeeds, family))?;
        Ok(Self { r, family, start: point_of(&flow, speeds[family - 1]) })
    }

    pub fn start_speed(&self) -> f64 {
        self.start[4]
    }

    /// How fast the speed changes with the parameter, at the start.
    pub fn speed_slope(&self) -> f64 {
        self.tangent(&self.start)[4]
    }

    fn tangent(&self, point: &Point) -> Point {
        let flow = flow_at(point);
        let [a, b] = flow.depth_rates(self.r, point[4]);
        let ([v1, v2], [m1, m2]) = flow.relative(point[4]);
        let [h1, h2] = flow.depths;
        // Implicit differentiation of the characteristic polynomial.
        let buoyancy = (1.0 - self.r) * h1 * h2;
        let upper = a * (2.0 * v1 * v1 * m2 + h1 * v2 * v2 - buoyancy);
        let lower = b * (2.0 * v2 * v2 * m1 + h2 * v1 * v1 - buoyancy);
        [h1 * a, h2 * b, v1 * a, v2 * b, (upper + lower) / (2.0 * (v1 * m2 + v2 * m1))]
    }

    /// One step, or `None` if extrapolation does not reach the tolerance.
    fn step(&self, start: &Point, length: f64, tolerance: f64) -> Option<Point> {
        let slope = self.tangent(start);
        // Changes from the start are summed, not states, to keep round-off below the tolerance.
        let mut row = [[0.0; 5]; MOST_COLUMNS];
        for level in 0..MOST_COLUMNS {
            let parts = 2 * (level + 1);
            let h = length / parts as f64;
            let (mut before, mut change) = ([0.0; 5], slope.map(|rate| h * rate));
            for _ in 1..parts {
                let slope = self.tangent(&plus(start, 1.0, &change));
                (before, change) = (change, plus(&before, 2.0 * h, &slope));
            }
            let mut correction = [f64::INFINITY; 5];
            for column in 0..level {
                let ratio = (level + 1) as f64 / (level - column) as f64;
                let difference = plus(&change, -1.0, &row[column]);
                correction = difference.map(|value| value / (ratio * ratio - 1.0));
                row[column] = change;
                change = plus(&change, 1.0, &correction);
            }
            row[level] = change;
            let scale = |i: usize| if i < 2 { start[i] } else { 1.0 + start[i].abs() };
            if (0..5).all(|i| correction[i].abs() <= tolerance * scale(i)) {
                return Some(plus(start, 1.0, &change));
            }
        }
        None
    }

    /// The state and its speed at `parameter`.
    pub fn follow(&self, parameter: f64, accuracy: Accuracy) -> Result<(Flow, f64), Obstacle> {
        let mut point = self.start;
        let (mut remaining, mut longest) = (parameter, LONGEST_STEP);
        for _ in 0..accuracy.most_fan_steps {
            let here = flow_at(&point);
            if remaining == 0.0 {
                return Ok((here, point[4]));
            }
            let length = remaining.clamp(-longest, longest);
            let next = self.step(&point, length, accuracy.tolerance).map(|next| flow_at(&next));
            match next.and_then(|flow| Some((flow, flow.speeds(self.r)?))) {
                Some((flow, _)) if flow.is_dry() => {
                    return Err(here.blocked(Barrier::Dry, self.family));
                }
                Some((flow, speeds)) => {
                    point = point_of(&flow, speeds[self.family - 1]);
                    remaining -= length;
                    longest = (1.5 * longest).min(LONGEST_STEP);
                }
                None if length.abs() < accuracy.shortest_fan_step => {
                    return Err(here.blocked(Barrier::ComplexSpeeds, self.family));
                }
                None => longest = 0.25 * length.abs(),
            }
        }
        Err(flow_at(&point).blocked(Barrier::Numerical, self.family))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::systems::two_layer::fixtures::{R, SHEARED, distance, eigenvalues};
    use approx::assert_abs_diff_eq;

    #[test]
    fn one_long_step_is_as_good_as_many_and_carries_its_speed() {
        for family in 1..=4 {
            let curve = Curve::new(R, SHEARED, family).unwrap();
            let step = |point: Point, length| {
                curve.step(&point, length, Accuracy::FULL.tolerance).unwrap()
            };
            let (long, many) =
                (step(curve.start, 0.4), (0..16).fold(curve.start, |point, _| step(point, 0.025)));
            assert_abs_diff_eq!(&long[..], &many[..], epsilon = 1e-13);
            assert_abs_diff_eq!(long[4], eigenvalues(flow_at(&long))[family - 1], epsilon = 1e-13);
            let rough = curve.step(&curve.start, 0.4, 1e-5).unwrap();
            assert!((1e-12..1e-5).contains(&distance(flow_at(&rough), flow_at(&long))));
            assert!(curve.step(&curve.start, 20.0, Accuracy::FULL.tolerance).is_none());
        }
    }

    #[test]
    fn a_curve_ends_at_a_dry_layer_or_at_complex_speeds() {
        let end = |flow, family, parameter| {
            Curve::new(R, flow, family).unwrap().follow(parameter, Accuracy::FULL).unwrap_err()
        };
        let (dry, complex) = (end(SHEARED, 2, -40.0), end(SHEARED, 1, 20.0));
        assert!(dry.barrier == Barrier::Dry && dry.flow.thinnest() < 1e-12, "{dry:?}");
        assert_eq!((complex.barrier, complex.family), (Barrier::ComplexSpeeds, 1));
        // The gap closes as the root of the distance from the edge, which is under 1e-7.
        let speeds = complex.flow.speeds(R).unwrap();
        assert!(speeds[2] - speeds[1] < 1e-3 * speeds[3].abs().max(speeds[0].abs()));
    }
}
