//! Bracketing searches in one unknown. Each ends within a fixed number of evaluations.

/// Enough halvings or doublings to cross the whole range of `f64`.
const MOST_STEPS: usize = 2200;

/// The positive root of a decreasing function, searched outwards from `guess`.
pub(crate) fn decreasing_root(guess: f64, function: impl Fn(f64) -> f64) -> Option<f64> {
    let mut near = (guess, function(guess));
    let mut factor: f64 = 1.1;
    for _ in 0..MOST_STEPS {
        if near.1 == 0.0 {
            return Some(near.0);
        }
        let x = if near.1 > 0.0 { near.0 * factor } else { near.0 / factor };
        let far = (x, function(x));
        if !far.1.is_finite() {
            return None;
        }
        if (far.1 > 0.0) != (near.1 > 0.0) {
            return bracketed_root(near, far, |x| Some(function(x)));
        }
        near = far;
        factor = (factor * factor).min(4.0);
    }
    None
}

/// Chandrupatla's method between two points `(x, f(x))` of opposite sign: inverse quadratic
/// interpolation where that is safe, bisection elsewhere.
pub(crate) fn bracketed_root(
    mut newest: (f64, f64),
    mut opposite: (f64, f64),
    mut function: impl FnMut(f64) -> Option<f64>,
) -> Option<f64> {
    let mut fraction = newest.1 / (newest.1 - opposite.1);
    for _ in 0..200 {
        let best = if newest.1.abs() < opposite.1.abs() { newest } else { opposite };
        let margin = f64::EPSILON * best.0.abs() / (opposite.0 - newest.0).abs();
        if best.1 == 0.0 || !(margin < 0.5) {
            return Some(best.0);
        }
        let x = newest.0 + fraction.clamp(margin, 1.0 - margin) * (opposite.0 - newest.0);
        let point = (x, function(x)?);
        let dropped = if (point.1 > 0.0) == (newest.1 > 0.0) {
            newest
        } else {
            std::mem::replace(&mut opposite, newest)
        };
        newest = point;
        let [(a, fa), (b, fb), (c, fc)] = [newest, opposite, dropped];
        let (place, height) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        fraction = if height * height < place && (1.0 - height).powi(2) < 1.0 - place {
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        };
    }
    None
}

/// The last point from `inside` towards `outside` at which `holds` is true, by bisection.
pub(crate) fn boundary(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..MOST_STEPS {
        let middle = 0.5 * (inside + outside);
        if middle == inside || middle == outside {
            break;
        }
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}
