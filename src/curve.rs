//! The solution of one equation `y' = f(x, y)`, to nearly all its digits, as cubic pieces.

/// A step is halved at most so often. What is left then is a jump or a root in `f`, and far too narrow to count.
const DEEPEST: usize = 44;
/// The error of a step, as a share of the size of `y`. It is some tens of roundings.
const TOLERANCE: f64 = 2e-14;

/// `x`, `y` and `y'` at some places, in the order in which they were reached.
#[derive(Clone, Debug)]
pub(crate) struct Curve(Vec<[f64; 3]>);

type Slope<'a> = &'a dyn Fn(f64, f64) -> f64;

/// The knot at `to`, by the classical method of Runge and Kutta.
fn step(slope: Slope, [x, y, first]: [f64; 3], to: f64) -> [f64; 3] {
    let (width, middle) = (to - x, 0.5 * (x + to));
    let second = slope(middle, y + 0.5 * width * first);
    let third = slope(middle, y + 0.5 * width * second);
    let end = y + width / 6.0 * (first + 2.0 * (second + third) + slope(to, y + width * third));
    [to, end, slope(to, end)]
}

fn cubic([[a, low, first], [b, high, last]]: [[f64; 3]; 2], x: f64) -> f64 {
    let (share, rise) = ((x - a) / (b - a), high - low);
    let bend = (1.0 - share) * (first * (b - a) - rise) - share * (last * (b - a) - rise);
    low + share * (rise + (1.0 - share) * bend)
}

impl Curve {
    /// From a point through some `places`, for a `y` of about this `size`. Each evaluation of the slope is taken
    /// from the `work`. There is none if that runs out, or if the slope is not finite.
    pub fn trace(
        slope: Slope,
        [x, y]: [f64; 2],
        places: impl Iterator<Item = f64>,
        (size, work): (f64, &mut usize),
    ) -> Option<Self> {
        let mut knots = vec![[x, y, slope(x, y)]];
        for place in places {
            let mut goals = vec![(place, 0)];
            while let Some(&(goal, depth)) = goals.last() {
                *work = work.checked_sub(12)?;
                let from = knots[knots.len() - 1];
                let middle = step(slope, from, 0.5 * (from[0] + goal));
                let (end, rough) = (step(slope, middle, goal), step(slope, from, goal));
                // Half the width leaves a sixteenth of each error.
                let error =
                    (end[1] - rough[1]).abs() + (cubic([from, end], middle[0]) - middle[1]).abs();
                if error <= 16.0 * TOLERANCE * (size + from[1].abs())
                    || depth == DEEPEST
                    || middle[0] == from[0]
                    || middle[0] == goal
                {
                    (end[1] + end[2]).is_finite().then_some(())?;
                    knots.extend([middle, end].into_iter().filter(|knot| knot[0] != from[0]));
                    goals.pop();
                } else {
                    let last = goals.len() - 1;
                    goals[last].1 += 1;
                    goals.push((middle[0], depth + 1));
                }
            }
        }
        knots.dedup_by_key(|knot| knot[0]);
        Some(Self(knots))
    }

    /// The last value.
    pub fn end(&self) -> f64 {
        self.0[self.0.len() - 1][1]
    }

    /// Beyond its ends, the nearest piece goes on.
    pub fn at(&self, x: f64) -> f64 {
        let [first, .., last] = self.0[..] else { return self.end() };
        let way = (last[0] - first[0]).signum();
        let next =
            self.0.partition_point(|knot| way * (x - knot[0]) > 0.0).clamp(1, self.0.len() - 1);
        cubic([self.0[next - 1], self.0[next]], x)
    }
}
