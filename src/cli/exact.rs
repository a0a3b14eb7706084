//! `drmood exact`.

use super::{Plot, Reply, cell_count, finite, load_one, positive, tell};
use crate::case::names::{Named, SystemName};
use crate::case::{Case, Expect, Initial, Origin, model_from};
use crate::error::Error;
use crate::profile::{Grid, Profile};
use crate::reference::{Reference, Sampling};
use crate::report::output::Outputs;
use crate::report::profile_file::ProfileFile;
use crate::report::{json, terminal};
use crate::{Boundary, Mesh};
use std::path::PathBuf;

/// Numbers with commas or spaces between them, and perhaps brackets around them.
#[derive(Clone)]
struct Numbers(Vec<f64>);

fn numbers(text: &str) -> Result<Numbers, String> {
    let words = text.split([',', ' ', '[', ']', '(', ')']).filter(|word| !word.is_empty());
    words.map(finite).collect::<Result<_, _>>().map(Numbers)
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(required_unless_present = "left", conflicts_with_all = ["system", "left", "right", "g", "r", "path", "domain", "at"])]
    case: Option<PathBuf>,
    /// modified-shallow-water, two-layer-shallow-water or shallow-water
    #[arg(long, value_parser = SystemName::from_name)]
    system: Option<SystemName>,
    /// The left state, as in 1,0.5
    #[arg(long, value_parser = numbers, allow_hyphen_values = true, requires_all = ["system", "right"], value_name = "STATE")]
    left: Option<Numbers>,
    /// The right state
    #[arg(long, value_parser = numbers, allow_hyphen_values = true, value_name = "STATE")]
    right: Option<Numbers>,
    /// Gravity [default: 9.81]
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    g: Option<f64>,
    /// The density ratio of two layers [default: 0.98]
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    r: Option<f64>,
    /// h-then-q or straight, for modified shallow water
    #[arg(long, value_parser = drmood_oracle::Path::from_name)]
    path: Option<drmood_oracle::Path>,
    /// [default: -1,1]
    #[arg(long, value_parser = numbers, allow_hyphen_values = true, value_name = "START,END")]
    domain: Option<Numbers>,
    /// The place of the jump [default: the middle]
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    at: Option<f64>,
    /// [default: the case's, or one at which the waves nearly fill the domain]
    #[arg(long, value_parser = positive)]
    time: Option<f64>,
    /// Write exact cell averages as CSV, or as .npy or .csv.gz; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// [default: the case's finest mesh, or 1000]
    #[arg(long, value_parser = cell_count)]
    cells: Option<usize>,
    /// Write values at the cell centres in place of averages
    #[arg(long)]
    points: bool,
    /// Draw the solution, its waves and its phase plane, as SVG or PNG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Arguments {
    fn case(&self) -> Result<Case, Error> {
        let (Some(system), Some(left), Some(right)) = (self.system, &self.left, &self.right) else {
            let case = load_one(self.case.as_deref().unwrap_or("".as_ref()))?;
            return Ok(Case { time: self.time.unwrap_or(case.time), ..case });
        };
        let model = model_from(system, self.g, self.r, self.path)?;
        let state = |flag: &str, numbers: &Numbers| {
            model.state(&numbers.0).map_err(|refusal| Error::from(refusal).within(flag))
        };
        let states = vec![state("--left", left)?, state("--right", right)?];
        let domain = self.domain.as_ref().map_or(Ok([-1.0, 1.0]), |ends| ends.0[..].try_into());
        let domain: [f64; 2] =
            domain.map_err(|_| Error::Input("--domain needs two numbers".into()))?;
        let jump = self.at.unwrap_or(0.5 * (domain[0] + domain[1]));
        let room = (jump - domain[0]).min(domain[1] - jump);
        if !(room > 0.0 && room < 1e100) {
            return Err(Error::Input("the domain is empty, or the jump is not inside it".into()));
        }
        let speeds = model
            .solve(&states[0], &states[1])?
            .waves()
            .iter()
            .flat_map(|wave| wave.speeds)
            .fold(0.0, |most, speed| speed.abs().max(most));
        let filling = format!("{:.0e}", if speeds > 1e-50 { 0.65 * room / speeds } else { 1.0 });
        Ok(Case {
            name: system.name().into(),
            origin: Origin::File("the given states".into()),
            model,
            domain,
            time: self.time.or(filling.parse().ok()).unwrap_or(1.0),
            initial: Initial::Jumps { states, places: vec![jump] },
            boundary: Boundary::Open,
            cells: vec![1000],
            settings: Vec::new(),
            slow: false,
            command: None,
            expect: Expect::default(),
            warnings: Vec::new(),
        })
    }
}

pub(super) fn run(arguments: Arguments, as_json: bool) -> Result<Reply, Error> {
    let case = arguments.case()?;
    let mut outputs = Outputs::new(arguments.case.clone(), as_json);
    let output =
        arguments.output.as_ref().map(|path| ProfileFile::new(path, &mut outputs)).transpose()?;
    let plot = Plot::new(arguments.plot.as_ref(), &mut outputs)?;
    let of_case = |error: Error| error.within(&case.origin);
    let Initial::Jumps { states, .. } = &case.initial else {
        return Err(of_case(Error::Input(
            "smooth data have no exact solution; `drmood run` on a fine mesh gives a reference"
                .into(),
        )));
    };
    let jumps = case.initial_waves().map_err(of_case)?;
    let ambiguity = Reference::ambiguity(&case.model, states);
    ambiguity.iter().for_each(|warning| tell("warning", warning));

    if output.is_some() || plot.is_some() {
        let untracked = || Error::Stopped {
            cause: None,
            message:
                "a fan meets another wave before the final time, so there is no exact solution"
                    .into(),
        };
        let reference = Reference::exact(&case)
            .and_then(|exact| exact.ok_or_else(untracked))
            .map_err(of_case)?;
        if let Some(output) = &output {
            let mesh = Mesh::new(
                case.domain,
                arguments.cells.unwrap_or(case.cells[case.cells.len() - 1]),
            )?;
            let sampling = if arguments.points { Sampling::Points } else { Sampling::Averages };
            let profile = Profile::from_fn(Grid::Uniform(mesh), case.unknowns(), |grid, cell| {
                reference.value(grid, cell, sampling)
            });
            output.write(case.model.variables(), &profile)?;
        }
        plot.iter().try_for_each(|plot| {
            plot.draw(&case, Some(&reference), case.name.clone(), &[], None)
        })?;
    }

    let mut json = json::waves(&jumps);
    (json["time"], json["ambiguous"]) = (case.time.into(), ambiguity.is_some().into());
    let written = output.map(|_| format!("written at t = {}\n", case.time));
    let text = outputs.unless_printing(jumps.iter().map(terminal::waves).chain(written).collect());
    Ok(Reply { text, json, status: 0 })
}
