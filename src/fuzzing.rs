//! Ways in to private code for the fuzz targets. They are not part of the stable interface.

use crate::input::{self, Wanted};
use crate::spec::formula::Formula;
use crate::spec::{self, Origin};
use crate::verify::{Reference, Study};

pub use crate::scheme::place_jump;

/// A formula's value at `x`.
pub fn formula(text: &str, x: f64) -> Result<f64, String> {
    Formula::parse(text).map(|formula| formula.at(x))
}

/// Reads a case, and gives its domain, time and meshes.
pub fn case(bytes: &[u8]) -> Result<([f64; 2], f64, Vec<usize>), String> {
    let case = spec::parse(bytes.into(), Origin::File("case.yaml".into()))
        .map_err(|error| error.to_string())?;
    Ok((case.domain, case.time, case.cells))
}

/// Reads a result for the paper's first test and judges it. Gives the cell edges, the values, and
/// the L¹ errors.
pub fn result(bytes: &[u8]) -> Result<[Vec<f64>; 3], String> {
    static SETTING: std::sync::OnceLock<Option<(spec::Case, Reference)>> =
        std::sync::OnceLock::new();
    let setting = SETTING.get_or_init(|| {
        let case = spec::built_in("paper/modified-1").pop()?.ok()?;
        let reference = Reference::exact(&case).ok()??;
        Some((case, reference))
    });
    let (case, reference) = setting.as_ref().ok_or("the built-in case is missing")?;
    let wanted = Wanted {
        variables: case.model.variables(),
        domain: case.domain,
        time: case.time,
        columns: None,
    };
    let profile = input::parse(bytes.into(), None, &wanted, &mut Vec::new())
        .map_err(|error| error.to_string())?;
    let run = Study::new(case, reference, vec![(profile, None)], None).runs.remove(0);
    Ok([
        (0..=run.cells()).map(|cell| run.profile.grid.edge(cell)).collect(),
        run.profile.values,
        run.l1,
    ])
}
