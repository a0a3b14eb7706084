//! `drmood check`.

use super::{Reply, doubts, finite, load_one, plot, positive, progress_bar, reading, tell};
use crate::case::Case;
use crate::error::Error;
use crate::input::{self, Columns, Reading, Wanted};
use crate::judge::{Study, study_of_readings};
use crate::reference::{Reference, Sampling};
use crate::report::output::Outputs;
use crate::report::plot::Figure;
use crate::report::{json, terminal};
use crate::verify::{checks_for_a_solver, of_orders, of_solver};
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The case that the results are for: a file, or a name such as builtin:paper/modified-1
    case: PathBuf,
    /// One result for each mesh: text, Tecplot, NumPy, gzip, or Clawpack frames or their folders; `-` is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: reading::Flags,
    /// The files are at this time, and not at the case's
    #[arg(long, value_parser = positive)]
    time: Option<f64>,
    /// Fail unless each variable's L1 error falls at this order between the two finest meshes
    #[arg(long, value_parser = finite, value_name = "P")]
    min_order: Option<f64>,
    /// What the numbers are [default: whichever fits clearly better]
    #[arg(long, value_parser = ["averages", "points"])]
    values: Option<String>,
    #[command(flatten)]
    picture: plot::Flags,
}

/// How results are judged, and what is asked of them besides the verdict.
pub(crate) struct Demands {
    pub sampling: Option<Sampling>,
    pub min_order: Option<f64>,
    pub applies_expect: bool,
    pub work_limit: f64,
}

/// Results with their verdict.
pub(crate) struct Checked {
    pub case: Case,
    reference: Reference,
    study: Study,
    /// What may make a right solver differ from the reference.
    doubts: Vec<String>,
    pub text: String,
    pub json: Value,
    pub holds: bool,
}

pub(crate) fn read(file: &Path, wanted: &Wanted) -> Result<Reading, Error> {
    input::read(file, wanted).map_err(|error| error.within(input::name_of(file)))
}

impl Checked {
    pub fn new(
        case: Case,
        mut readings: Vec<Reading>,
        wanted: &Wanted,
        demands: Demands,
    ) -> Result<Self, Error> {
        readings.sort_by_key(|reading| reading.profile.cells());
        let finest = readings
            .last()
            .ok_or(Error::Input("there are no results to judge".into()))?
            .profile
            .cells();
        let columns: Vec<_> = readings.iter().map(|reading| Columns::of(reading, wanted)).collect();
        let of_readings = readings.iter().flat_map(|reading| reading.named_warnings()).collect();
        let first = Reference::new(&case, finest, demands.work_limit)
            .map_err(|error| error.within(&case.origin))?;
        let study = study_of_readings(&case, &first, readings, wanted, demands.sampling)?;
        let reference = study.reference(&first).clone();

        let bounds = demands
            .min_order
            .iter()
            .flat_map(|&bound| study.present().iter().map(move |&i| (i, bound)));
        let mut findings = of_orders(&case, &study, study.runs.len() - 1, bounds);
        if demands.applies_expect {
            findings.extend(of_solver(&case, &checks_for_a_solver(&case), &study));
        }
        let left_out = (case.expect.concerns_a_solver() && !demands.applies_expect).then_some(
            "the case's `expect` is left out: `check` goes by the verdict and --min-order, and `verify --solver` applies it",
        );
        let mut json = json::study(&case, &study, &columns);
        json["reference"] = json::reference(&case, &reference);
        json["findings"] = json::findings(&findings);
        let doubts = doubts(&case);
        json["warnings"] = [case.warnings.clone(), of_readings, doubts.clone()].concat().into();
        json["expect_left_out"] = left_out.is_some().into();
        let holds = (demands.applies_expect || study.judgement.verdict.is_right())
            && findings.iter().all(|finding| finding.holds);
        let text = terminal::study(&case, &reference, &study, &columns, &findings, left_out);
        Ok(Self { case, reference, study, doubts, text, json, holds })
    }

    pub fn figure(&self) -> Figure {
        Figure::of_study(&self.case, &self.reference, &self.study)
    }
}

pub(super) fn run(arguments: Arguments, work_limit: f64, as_json: bool) -> Result<Reply, Error> {
    let mut case = load_one(&arguments.case)?;
    case.time = arguments.time.unwrap_or(case.time);
    let wanted = Wanted::new(&case, &arguments.reading.hints());
    // A pattern such as `fort.*0001` names each frame twice.
    let files = arguments.files.iter().map(|path| input::data_file(path, &wanted));
    let mut files = files.collect::<Result<Vec<_>, _>>()?;
    files.sort();
    files.dedup();
    let inputs = files.iter().flat_map(|file| input::with_companions(file)).chain(case.files());
    let plot = arguments.picture.open(&mut Outputs::new(inputs, as_json))?;

    let bar = progress_bar(files.len() as u64 + 1);
    let readings: Vec<_> = files
        .iter()
        .map(|file| read(file, &wanted))
        .inspect(|_| bar.inc(1))
        .collect::<Result<_, _>>()?;
    let assumed: Vec<_> = readings.iter().flat_map(Reading::named_warnings).collect();
    bar.suspend(|| assumed.iter().for_each(|warning| tell("warning", warning)));
    let sampling = arguments
        .values
        .map(|name| if name == "points" { Sampling::Points } else { Sampling::Averages });
    let checked = Checked::new(
        case,
        readings,
        &wanted,
        Demands { sampling, min_order: arguments.min_order, applies_expect: false, work_limit },
    )?;
    drop(bar);
    checked.doubts.iter().for_each(|warning| tell("warning", warning));
    plot.iter().try_for_each(|plot| plot.draw(checked.figure()))?;
    Ok(Reply { text: checked.text, json: checked.json, status: u8::from(!checked.holds) })
}
