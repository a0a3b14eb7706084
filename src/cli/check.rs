//! `drmood check`.

use super::{Plot, Reply, load_one, progress_bar, tell, warn_if_ambiguous};
use crate::error::Error;
use crate::input::{self, Wanted};
use crate::report::figures::{self, Shown};
use crate::report::{json, terminal};
use crate::verify::{Reference, Sampling, Study};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    case: PathBuf,
    /// One result for each mesh: columns of text, NumPy .npy, or Clawpack frames or their folders
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The columns' names, as in x,h,u, in place of the file's own; other names are skipped
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    columns: Option<Vec<String>>,
    /// What the numbers are [default: whichever fits clearly better]
    #[arg(long, value_parser = ["averages", "points"])]
    values: Option<String>,
    /// Draw the results, their convergence and the phase plane, as SVG or PNG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub(super) fn run(arguments: Arguments, work_limit: f64) -> Result<Reply, Error> {
    let case = load_one(&arguments.case)?;
    let inputs: Vec<_> =
        arguments.files.iter().chain([&arguments.case]).map(PathBuf::as_path).collect();
    let plot = Plot::new(arguments.plot.as_ref(), &inputs)?;
    let wanted = Wanted {
        variables: case.model.variables(),
        domain: case.domain,
        time: case.time,
        columns: arguments.columns.as_deref(),
    };
    // A pattern such as `fort.*0001` names each frame twice.
    let mut files =
        arguments.files.iter().map(|path| input::data_file(path)).collect::<Result<Vec<_>, _>>()?;
    files.sort();
    files.dedup();
    let (mut warnings, bar) = (Vec::new(), progress_bar(files.len() as u64 + 1));
    let results = files.iter().map(|path| Ok((input::read(path, &wanted, &mut warnings)?, None)));
    let results: Vec<_> = results.inspect(|_| bar.inc(1)).collect::<Result<_, Error>>()?;
    let finest = results.iter().map(|(profile, _)| profile.cells()).max().unwrap_or(1);
    let reference =
        Reference::new(&case, finest, work_limit).map_err(|error| error.within(&case.origin))?;
    let sampling = arguments
        .values
        .map(|name| if name == "points" { Sampling::Points } else { Sampling::Averages });
    let study = Study::new(&case, &reference, results, sampling);
    drop(bar);
    warnings.iter().for_each(|warning| tell("warning", warning));
    warn_if_ambiguous(&case);
    let verdict = study.judgement.verdict;
    if let Some(plot) = plot {
        let shown: Vec<_> = study
            .runs
            .iter()
            .map(|run| Shown {
                label: format!("{} cells", run.cells()),
                profile: &run.profile,
                marked: &[],
            })
            .collect();
        let convergence = figures::convergence(&case, &[(String::new(), &study)]);
        plot.draw(
            &case,
            Some(&reference),
            format!("{}: {}", case.name, verdict.name()),
            &shown,
            Some(convergence),
        )?;
    }
    Ok(Reply {
        text: terminal::study(&case, &reference, &study),
        json: json::study(&case, &study),
        status: u8::from(!verdict.is_right()),
    })
}
