//! `drmood check`.

use super::{Plot, Reply, finite, load_one, positive, progress_bar, reading, tell, warn_of_doubts};
use crate::case::Case;
use crate::error::Error;
use crate::input::{self, Columns, Wanted};
use crate::judge::{Study, study_of_readings};
use crate::reference::{Reference, Sampling};
use crate::report::figures::{self, Shown};
use crate::report::output::Outputs;
use crate::report::{json, terminal};
use crate::verify::of_orders;
use std::path::PathBuf;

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
    /// Draw the results, their convergence and the phase plane, as SVG or PNG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

fn draw(plot: &Plot, case: &Case, reference: &Reference, study: &Study) -> Result<(), Error> {
    let shown: Vec<_> = study
        .runs
        .iter()
        .map(|run| Shown {
            label: format!("{} cells", run.cells()),
            profile: &run.profile,
            marked: &[],
        })
        .collect();
    let convergence = figures::convergence(case, &[(String::new(), study)]);
    let title = format!("{}: {}", case.name, study.judgement.verdict.name());
    plot.draw(case, Some(reference), title, &shown, Some(convergence))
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
    let plot = Plot::new(arguments.plot.as_ref(), &mut Outputs::new(inputs, as_json))?;

    let bar = progress_bar(files.len() as u64 + 1);
    let read = |file: &PathBuf| {
        input::read(file, &wanted).map_err(|error| error.within(input::name_of(file)))
    };
    let mut readings =
        files.iter().map(read).inspect(|_| bar.inc(1)).collect::<Result<Vec<_>, _>>()?;
    readings.sort_by_key(|reading| reading.profile.cells());
    let columns: Vec<_> = readings.iter().map(|reading| Columns::of(reading, &wanted)).collect();
    let mut warnings: Vec<_> = case.warnings.clone();
    warnings.extend(readings.iter().flat_map(|reading| reading.named_warnings()));
    bar.suspend(|| {
        warnings[case.warnings.len()..].iter().for_each(|warning| tell("warning", warning))
    });

    let finest = readings[readings.len() - 1].profile.cells();
    let reference =
        Reference::new(&case, finest, work_limit).map_err(|error| error.within(&case.origin))?;
    let sampling = arguments
        .values
        .map(|name| if name == "points" { Sampling::Points } else { Sampling::Averages });
    let study = study_of_readings(&case, &reference, readings, &wanted, sampling)?;
    drop(bar);
    let reference = study.reference(&reference);
    warnings.extend(warn_of_doubts(&case));
    plot.iter().try_for_each(|plot| draw(plot, &case, reference, &study))?;

    let last = study.runs.len() - 1;
    let bounds = arguments
        .min_order
        .iter()
        .flat_map(|&bound| study.present().iter().map(move |&i| (i, bound)));
    let findings = of_orders(&case, &study, last, bounds);
    let left_out = case.expect.concerns_a_solver().then_some(
        "the case's `expect` is left out: `check` goes by the verdict and --min-order, and `verify --solver` applies it",
    );
    let mut json = json::study(&case, &study, &columns);
    json["reference"] = json::reference(&case, reference);
    json["findings"] = json::findings(&findings);
    (json["warnings"], json["expect_left_out"]) = (warnings.into(), left_out.is_some().into());
    let holds = study.judgement.verdict.is_right() && findings.iter().all(|finding| finding.holds);
    let text = terminal::study(&case, reference, &study, &columns, &findings, left_out);
    Ok(Reply { text, json, status: u8::from(!holds) })
}
