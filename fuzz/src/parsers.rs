//! The readers of cases, formulas and results.

use drmood::fuzzing;

fn is_a_clear_error(message: &str) -> bool {
    !message.is_empty() && message.len() < 2000 && !message.contains(['\0', '\u{1b}'])
}

/// A case is valid, or refused by a message that names its file.
pub fn case(bytes: &[u8]) -> bool {
    match fuzzing::case(bytes) {
        Ok(([start, end], time, cells)) => {
            assert!(start < end && (end - start).is_finite() && time > 0.0 && time.is_finite());
            assert!(cells[0] >= 1 && cells.is_sorted_by(|a, b| a < b));
            true
        }
        Err(message) => {
            assert!(message.starts_with("case.yaml: ") && is_a_clear_error(&message), "{message}");
            false
        }
    }
}

/// A formula means the same inside parentheses and after a sign.
pub fn formula(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let value = match fuzzing::formula(&text, 0.75) {
        Ok(value) => value,
        Err(message) => {
            assert!(is_a_clear_error(&message), "{message}");
            return false;
        }
    };
    match fuzzing::formula(&format!("-( {text} )"), 0.75) {
        Ok(negated) => assert!(negated == -value || (negated.is_nan() && value.is_nan())),
        Err(message) => assert!(message.contains("limit"), "{message}"),
    }
    true
}

/// A result that is accepted covers the domain with finite values, and has finite errors.
pub fn result(bytes: &[u8]) -> bool {
    match fuzzing::result(bytes) {
        Ok([edges, values, errors]) => {
            assert!(
                edges.is_sorted_by(|a, b| a < b)
                    && [edges[0], edges[edges.len() - 1]] == [-1.0, 1.0]
            );
            assert_eq!(values.len(), 2 * (edges.len() - 1));
            assert!(values.iter().chain(&errors).all(|value| value.is_finite()));
            true
        }
        Err(message) => {
            assert!(is_a_clear_error(&message), "{message}");
            false
        }
    }
}
