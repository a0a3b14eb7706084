//! The two-layer shallow water system in cases.

use super::entry::{Entry, Parts};
use super::layer::{self, SURFACE, of_layer};
use super::quantities::{Form, Quantity};
use super::written::Written;
use crate::TwoLayer;
use crate::error::Error;
use drmood_oracle::{Model, Wave, WaveKind};

/// Whether a wave is an external shock that compresses a layer by 1.3 or more. Beside one, a
/// Riemann problem may have several solutions.
fn is_strong_external_shock(wave: &Wave) -> bool {
    let squeezes = |h: usize| (wave.left[h] / wave.right[h]).ln().abs() > 1.3_f64.ln();
    wave.kind == WaveKind::Shock && [1, 4].contains(&wave.family) && (squeezes(0) || squeezes(2))
}

fn parts(values: &[f64], _: usize) -> Result<Parts, Error> {
    let (g, r) = (values[0], values[1]);
    let ([h1, q1, u1], [h2, q2, u2]) =
        (layer::quantities(0, "1", "upper "), layer::quantities(2, "2", "lower "));
    let surface = [of_layer(SURFACE, ""), of_layer(SURFACE, "1")].concat();
    let interface = [vec!["interface".into()], of_layer(SURFACE, "2")].concat();
    let levels = [
        Quantity::new("eta", "surface", surface, 0, Form::Level(vec![2])),
        Quantity::new("interface", "interface", interface, 2, Form::Level(vec![])),
    ];
    let quantities = [h1, q1, h2, q2, u1, u2].into_iter().chain(levels).collect();
    let mut parts = Parts::new(TwoLayer::new(g, r)?, Model::two_layer(g, r)?, quantities);
    layer::name_laws(&mut parts.laws, |name| format!("the mass of {name}"));
    Ok(parts)
}

pub(super) fn entry() -> Entry {
    Entry {
        parameters: vec![("g", 9.81), ("r", 0.98)],
        paths: vec!["straight"],
        written: Written::of(
            &["h1", "q1", "h2", "q2"],
            &[("u1", "q1/h1"), ("u2", "q2/h2"), ("eta", "h1 + h2")],
            &["q1", "q1*u1 + g*h1^2/2", "q2", "q2*u2 + g*h2^2/2"],
            &[([1, 2], "g*h1"), ([3, 0], "r*g*h2")],
        ),
        example: Some(vec![1.0, 0.0, 1.0, 0.0]),
        // At the paper's ratio the inner waves are too slow for a short run to part them.
        example_parameters: vec![("r", 0.9)],
        random_state: Some(|[a, b, c]| {
            vec![0.5 + a, (0.5 + a) * (c - 0.5), 0.5 + b, (0.5 + b) * (c - 0.5)]
        }),
        ambiguous_beside: Some(("a strong external shock", is_strong_external_shock)),
        ..Entry::new(
            "two-layer-shallow-water",
            "Two layers that do not mix, with r the upper density over the lower",
            parts,
        )
    }
}
