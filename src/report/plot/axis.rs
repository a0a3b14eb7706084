//! Where values lie along an axis, and its ticks.

use super::Axis;

/// A logarithmic axis ends here, below the round-off of any error.
const LEAST: f64 = 1e-18;

pub(super) struct Scale<'a> {
    axis: &'a Axis,
    /// In logarithms, if the axis is.
    range: [f64; 2],
}

/// `10ⁿ`, or a digit times that.
fn power(digit: f64, exponent: i32) -> String {
    let raised = |c: char| {
        c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    let factor = if digit == 1.0 { String::new() } else { format!("{digit}×") };
    format!("{factor}10{}", exponent.to_string().chars().map(raised).collect::<String>())
}

impl<'a> Scale<'a> {
    pub fn new(axis: &'a Axis, values: impl Iterator<Item = f64>) -> Self {
        let mut scale = Self { axis, range: [0.0, 1.0] };
        let [low, high] = values
            .map(|value| scale.along(value))
            .fold([f64::MAX, f64::MIN], |[low, high], value| [low.min(value), high.max(value)]);
        let [low, high] = if low > high { [0.0, 1.0] } else { [low, high] };
        // A range that is only round-off wide is a constant.
        let is_constant = high - low <= 1e-12 * low.abs();
        let margin = if is_constant {
            0.1 * if low == 0.0 { 1.0 } else { low.abs() }
        } else {
            0.06 * (high - low)
        };
        let given = axis.range.map(|range| range.map(|end| scale.along(end)));
        scale.range = given
            .filter(|[low, high]| high - low > 1e-12 * low.abs())
            .unwrap_or([low - margin, high + margin]);
        scale
    }

    fn along(&self, value: f64) -> f64 {
        if self.axis.is_logarithmic { value.max(LEAST).log10() } else { value }
    }

    /// From 0 at the start of the axis to 1 at its end. What lies far outside is kept near.
    pub fn share(&self, value: f64) -> f64 {
        ((self.along(value) - self.range[0]) / (self.range[1] - self.range[0])).clamp(-100.0, 100.0)
    }

    /// At most about `room` ticks with their labels, and the axis's name with the unit that they are in.
    pub fn ticks(&self, room: f64) -> (Vec<(f64, String)>, String) {
        let ([low, high], name) = (self.range, self.axis.name.clone());
        if !self.axis.ticks.is_empty() {
            let mut ticks = self.axis.ticks.clone();
            ticks.dedup_by(|next, kept| self.share(*next) - self.share(*kept) < 0.7 / room);
            return (ticks.into_iter().map(|value| (value, value.to_string())).collect(), name);
        } else if self.axis.is_logarithmic {
            let (stride, digits) = (
                ((high - low) / room).ceil() as usize,
                if high - low < 2.0 { &[1.0, 2.0, 5.0][..] } else { &[1.0] },
            );
            let decades = (low.floor() as i32..=high as i32 + 1).step_by(stride.max(1));
            let ticks = decades.flat_map(|exponent| {
                digits
                    .iter()
                    .map(move |&digit| (digit * 10_f64.powi(exponent), power(digit, exponent)))
            });
            return (
                ticks.filter(|(value, _)| (0.0..=1.0).contains(&self.share(*value))).collect(),
                name,
            );
        }
        let decade = 10_f64.powf(((high - low) / room).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|digit| digit * decade)
            .into_iter()
            .find(|step| (high - low) / step <= room)
            .unwrap_or(10.0 * decade);
        let size = low.abs().max(high.abs()).log10().floor() as i32;
        let exponent = if (-2..5).contains(&size) { 0 } else { size };
        let unit = 10_f64.powi(exponent);
        let decimals = (-(step / unit).log10() - 1e-9).ceil().clamp(0.0, 15.0) as usize;
        let counts = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        let tick = |count: i64| {
            (
                count as f64 * step,
                format!("{:.decimals$}", count as f64 * step / unit).replace('-', "−"),
            )
        };
        (
            counts.take(100).map(tick).collect(),
            if exponent == 0 { name } else { format!("{name} / {}", power(1.0, exponent)) },
        )
    }
}
