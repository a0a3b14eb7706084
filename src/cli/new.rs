//! `drmood new`.

use super::Reply;
use crate::case::names::{Named, SystemName};
use crate::error::Error;
use crate::report::output::Outputs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to create; standard output otherwise
    file: Option<PathBuf>,
    /// The same, as a flag
    #[arg(short, long, value_name = "FILE", conflicts_with = "file")]
    output: Option<PathBuf>,
    /// modified-shallow-water, two-layer-shallow-water or shallow-water
    #[arg(long, value_parser = SystemName::from_name, default_value = "modified-shallow-water")]
    system: SystemName,
}

fn template(system: SystemName) -> String {
    let (parameters, state, variables) = match system {
        SystemName::Modified => {
            ("path: h-then-q                # or straight", "[1, 2]      ", "[h, q]")
        }
        SystemName::TwoLayer => (
            "parameters: {g: 9.81, r: 0.9} # gravity, density ratio",
            "[1, 0, 1, 0]",
            "[h1, q1, h2, q2]",
        ),
        SystemName::Classical => {
            ("parameters: {g: 9.81}         # gravity", "[1, 0]      ", "[h, q]")
        }
    };
    let (name, last) = (system.name(), if system == SystemName::TwoLayer { 4 } else { 2 });
    format!(
        "\
# A drmood case. Run it with `drmood verify FILE`; `drmood schema` serves editors.
name: a shock and a fan
system: {name}
{parameters}
domain: [-1, 1]
time: 0.15
initial:
  left: {state}          # {variables}
  right:                      # a state, or the waves that lead to it from the left
    - {{wave: 1-shock, strength: 0.3}}
    - {{wave: {last}-rarefaction, strength: 0.2}}
  at: 0
# For smooth data, `initial` gives a formula in x for each variable, such as 1 + 0.1*exp(-100*x^2).
boundary: open                # or periodic, wall
cells: [200, 800, 3200]       # cells, method and order: one value or a list
method: dr-mood               # or mood, dr
order: [2, 3]
cfl: 0.5
expect:
  waves: [1-shock, {last}-rarefaction]
  converges: true             # false asserts a wrong limit
  conservation: 1.0e-12       # of every conserved quantity, boundary fluxes counted
  # l1-error: 1.0e-3          # on the finest mesh
  # max-error: 1.0e-10        # in any cell
  # min-order: 0.7            # between the two finest meshes
"
    )
}

pub(super) fn run(arguments: Arguments) -> Result<Reply, Error> {
    let case = template(arguments.system);
    let Some(path) = arguments.file.or(arguments.output) else {
        return Ok(Reply { json: serde_json::json!({"case": case}), text: case, status: 0 });
    };
    if path.symlink_metadata().is_ok() {
        return Err(Error::Input("the file exists already".into()).within(path.display()));
    }
    Outputs::new(None, false).add(&path)?.write_bytes(case)?;
    let name = crate::error::printable(&path.to_string_lossy());
    Ok(Reply {
        text: format!("wrote {name}\n"),
        json: serde_json::json!({"file": name}),
        status: 0,
    })
}
