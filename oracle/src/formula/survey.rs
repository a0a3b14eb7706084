//! Where on a segment a formula has kinks, or features that evenly spaced samples would miss.

use super::{Bounds, Program};

/// So many halvings leave a part that is as narrow as the rounding of the segment's ends.
const DEEPEST: usize = 52;
/// The most parts of one width that are halved again, for features and for kinks. Interval bounds
/// are too wide where terms cancel, and would otherwise have the parts multiply without end.
const MOST_PARTS: [usize; 2] = [8192, 256];

/// Places on a segment, as shares of its length in rising order.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Between two of these, no function in the formula is far from a polynomial.
    pub cuts: Vec<f64>,
    /// A place just before each kink, and one just after.
    pub kinks: Vec<[f64; 2]>,
    /// The same around each point where a root or a divisor is zero.
    pub singular: Vec<[f64; 2]>,
}

fn point_on(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    let between = |(a, b): (&f64, &f64)| if share == 1.0 { *b } else { a + share * (b - a) };
    from.iter().zip(to).map(between).collect()
}

/// Joins the parts that touch.
fn joined(mut parts: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    parts.sort_by(|a, b| a[0].total_cmp(&b[0]));
    parts.dedup_by(|next, part| {
        let touches = next[0] <= part[1] + 2.0 * f64::EPSILON;
        part[1] = if touches { next[1] } else { part[1] };
        touches
    });
    parts
}

impl Program {
    /// Looks at its outputs while the inputs move on a straight line.
    pub fn survey(&self, from: &[f64], to: &[f64]) -> Survey {
        let (mut cuts, mut kinks, mut singular) = (Vec::new(), Vec::new(), Vec::new());
        let mut parts = vec![[0.0, 1.0]];
        for depth in 0..=DEEPEST {
            let mut open = [Vec::new(), Vec::new()];
            for part in parts.drain(..) {
                let [a, b] = part.map(|share| point_on(from, to, share));
                let inputs: Vec<_> = a.iter().zip(b).map(|(&a, b)| Bounds::between(a, b)).collect();
                let outputs = self.outputs_at(&inputs);
                let may_kink = outputs.iter().any(|output| output.may_kink);
                if outputs.iter().any(|output| output.is_unresolved) {
                    open[0].push(part);
                } else if may_kink {
                    open[1].push(part);
                }
            }
            for (kind, open) in open.into_iter().enumerate() {
                let is_last = depth == DEEPEST || open.len() > MOST_PARTS[kind];
                for [start, end] in open {
                    let middle = 0.5 * (start + end);
                    if is_last {
                        kinks.extend(self.kink_within([from, to], [start, end]));
                        singular.extend((kind == 0 && depth == DEEPEST).then_some([start, end]));
                    } else {
                        parts.extend([[start, middle], [middle, end]]);
                        cuts.extend((kind == 0).then_some(middle));
                    }
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        Survey { cuts, kinks: joined(kinks), singular: joined(singular) }
    }

    /// The place where a choice changes, if it differs at the two ends of a part.
    fn kink_within(&self, [from, to]: [&[f64]; 2], mut part: [f64; 2]) -> Option<[f64; 2]> {
        let first = self.choices(&point_on(from, to, part[0]));
        let has_changed = |share: f64| self.choices(&point_on(from, to, share)) != first;
        has_changed(part[1]).then_some(())?;
        while part[1] - part[0] > f64::EPSILON {
            let middle = 0.5 * (part[0] + part[1]);
            part[usize::from(has_changed(middle))] = middle;
        }
        Some(part)
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Graph, parse};
    use super::*;

    fn survey(text: &str, from: f64, to: f64) -> Survey {
        let graph = Graph::default();
        let expr = parse(&graph, text, &[("u".into(), graph.inputs(0..1)[0])]).unwrap();
        Program::new(&graph, 1, &[expr]).survey(&[from], &[to])
    }

    #[test]
    fn every_kink_is_found_however_near_the_next() {
        let found = |text: &str| Vec::from_iter(survey(text, 0.0, 1.0).kinks.iter().map(|k| k[0]));
        let known = [
            ("min(u, 1 - u)", vec![0.5]),
            ("max(0, 1e-12 - (u - 0.3)^2)", vec![0.299_999, 0.300_001]),
            (
                "abs(sin(7*u - 0.1))",
                [0.1, 3.241_592_653_589_793, 6.383_185_307_179_586].map(|x| x / 7.0).into(),
            ),
            ("min(u*(1 - u), 0.26) + u^3", vec![]),
        ];
        for (text, kinks) in known {
            crate::fixtures::assert_near(&found(text), &kinks, 1e-14);
        }
    }

    #[test]
    fn cuts_close_in_on_a_narrow_bump_and_on_a_pole() {
        for text in ["exp(-1e12*(u - 0.3)^2)", "1/(1e-12 + (u - 0.3)^2)", "tanh(1e6*(u - 0.3))"] {
            let Survey { cuts, singular, .. } = survey(text, 0.0, 1.0);
            assert!(
                cuts.iter().any(|cut| (cut - 0.3).abs() < 1e-6) && singular.is_empty(),
                "{text}"
            );
        }
        assert!(
            (survey("tan(u)", 0.0, 2.0).singular[0][0] - std::f64::consts::FRAC_PI_4).abs() < 1e-15
        );
    }
}
