//! `drmood shocks`.

use super::system::{Choices, Values};
use super::{Reply, plot, positive};
use crate::error::Error;
use crate::report::output::Outputs;
use crate::report::plot::Figure;
use crate::shock_curves::ShockCurves;
use crate::systems::Viscosity;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A built-in name, the file of a typed system, or a case
    system: String,
    #[command(flatten)]
    choices: Choices,
    /// The state on the left, as in 1,0.5 or h=1,u=0.5 [default: the case's first state, or the system's example]
    #[arg(long, value_parser = Values::parse, allow_hyphen_values = true, alias = "left")]
    state: Option<Values>,
    /// The family, from 1 for the slowest [default: the first that has shocks]
    #[arg(long)]
    family: Option<usize>,
    /// One more viscosity to compare with; the paths and the identity always are
    #[arg(long, value_parser = Viscosity::parse, allow_hyphen_values = true, value_name = "MATRIX")]
    beside: Vec<Viscosity>,
    /// The greatest strength: a jump over the size of its unknown
    #[arg(long, value_parser = positive, default_value = "1")]
    strength: f64,
    /// Two shocks agree if no unknown differs by more than this share of its size
    #[arg(long, value_parser = positive, default_value = "1e-3")]
    tolerance: f64,
    #[command(flatten)]
    picture: plot::Flags,
}

/// Below this, a difference may be the error of the oracle, whose certificate holds to 1e-10.
const LEAST_TOLERANCE: f64 = 1e-9;

pub(super) fn run(arguments: Arguments, as_json: bool) -> Result<Reply, Error> {
    let Arguments { system: word, choices, state, family, beside, strength, tolerance, picture } =
        &arguments;
    if *tolerance < LEAST_TOLERANCE {
        return Err(Error::Input(format!(
            "--tolerance must be at least {LEAST_TOLERANCE:e}, which is the oracle's accuracy"
        )));
    }
    let (system, left, files) = choices.system_at(word, state.as_ref())?;
    let left = left.ok_or(
        Error::Input("the system has no example state; give one with --state".into()).within(word),
    )?;
    if system.entry.written.has_coordinates {
        return Err(Error::Input(
            "the system holds x or t, so a state has no one shock curve".into(),
        )
        .within(word));
    }
    let plot = picture.open(&mut Outputs::new(files, as_json))?;
    let curves = ShockCurves::new((&system, beside), (left, *family), *strength, *tolerance)?;
    plot.iter().try_for_each(|plot| plot.draw(Figure::of_shock_curves(&curves)))?;
    Ok(Reply { text: curves.text(), json: curves.json(), status: 0 })
}
