//! `drmood exact`.

use super::system::{Choices, Values, numbers};
use super::{Reply, cell_count, finite, load_one, plot, positive, tell};
use crate::Mesh;
use crate::case::{Case, Ends, Expect, Initial, Origin};
use crate::error::Error;
use crate::input;
use crate::profile::Grid;
use crate::reference::{JumpWaves, Reference, Sampling, Source};
use crate::report::output::Outputs;
use crate::report::plot::Figure;
use crate::report::profile_file::ProfileFile;
use crate::report::{json, terminal};
use std::path::PathBuf;

#[derive(Clone)]
struct Domain(Vec<f64>);

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A case: a file, or a name such as builtin:paper/modified-1
    #[arg(required_unless_present = "left", conflicts_with_all = ["system", "left", "right", "choices", "domain", "at"])]
    case: Option<PathBuf>,
    /// A name that `drmood system` lists, or the file of a typed system
    #[arg(long)]
    system: Option<String>,
    /// The left state, as in 1,0.5 or h=1,u=0.5
    #[arg(long, value_parser = Values::parse, allow_hyphen_values = true, requires_all = ["system", "right"], value_name = "STATE")]
    left: Option<Values>,
    /// The right state
    #[arg(long, value_parser = Values::parse, allow_hyphen_values = true, value_name = "STATE")]
    right: Option<Values>,
    #[command(flatten)]
    choices: Choices,
    /// The two ends of the domain [default: -1,1]
    #[arg(long, value_parser = |text: &str| numbers(text).map(Domain), allow_hyphen_values = true, value_name = "START,END")]
    domain: Option<Domain>,
    /// The place of the jump [default: the middle]
    #[arg(long, value_parser = finite, allow_hyphen_values = true)]
    at: Option<f64>,
    /// The time [default: the case's, or one at which the waves nearly fill the domain]
    #[arg(long, value_parser = positive)]
    time: Option<f64>,
    /// Write the solution's cell averages as CSV, or as .npy or .csv.gz; `-` is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The number of cells [default: the case's finest mesh, or 1000]
    #[arg(long, value_parser = cell_count)]
    cells: Option<usize>,
    /// Write values at the cell centres in place of averages
    #[arg(long)]
    points: bool,
    /// Search for other certified solutions too
    #[arg(long)]
    all: bool,
    /// Give the values at these places, as in -0.1,0,0.25, or at those in a file's column `x` or its first; `-` is standard input
    #[arg(long, value_name = "PLACES", allow_hyphen_values = true, conflicts_with_all = ["cells", "points"])]
    x: Option<String>,
    #[command(flatten)]
    picture: plot::Flags,
}

impl Arguments {
    fn case(&self, work_limit: f64) -> Result<Case, Error> {
        let (Some(system), Some(left), Some(right)) = (&self.system, &self.left, &self.right)
        else {
            return load_one(self.case.as_deref().unwrap_or("".as_ref()), self.time, work_limit);
        };
        let (system, system_file) = self.choices.system(system)?;
        let written = &system.entry.written;
        if written.has_coordinates || !written.source.is_empty() {
            return Err(Error::Input(
                "the system has a source, or holds x or t, so two states have no solution that is a function of x/t; give a case".into(),
            ));
        }
        let states =
            vec![left.beside(right, &system, "--left")?, right.beside(left, &system, "--right")?];
        let system = system.for_data(&states)?;
        let domain = self.domain.as_ref().map_or(Ok([-1.0, 1.0]), |ends| ends.0[..].try_into());
        let domain: [f64; 2] =
            domain.map_err(|_| Error::Input("--domain needs two numbers".into()))?;
        let jump = self.at.unwrap_or(0.5 * (domain[0] + domain[1]));
        let room = (jump - domain[0]).min(domain[1] - jump);
        if !(room > 0.0 && room < 1e100) {
            return Err(Error::Input("the domain is empty, or the jump is not inside it".into()));
        }
        let speeds = system
            .model
            .solve(&states[0], &states[1])?
            .waves()
            .iter()
            .flat_map(|wave| wave.speeds)
            .fold(0.0, |most, speed| speed.abs().max(most));
        let filling = format!("{:.0e}", if speeds > 1e-50 { 0.65 * room / speeds } else { 1.0 });
        Ok(Case {
            name: system.entry.name.into(),
            origin: Origin::File("the given states".into()),
            system,
            system_file,
            domain,
            time: self.time.or(filling.parse().ok()).unwrap_or(1.0),
            initial: Initial::Jumps { states, places: vec![jump] },
            sources: None,
            varying: None,
            manufactured: None,
            later_states: [].into(),
            ends: Ends::OPEN,
            choice: 0,
            cells: vec![1000],
            settings: Vec::new(),
            slow: false,
            command: None,
            reference: None,
            expect: Expect::default(),
            warnings: Vec::new(),
            work_limit,
            text: "".into(),
        })
    }
}

pub(super) fn run(arguments: Arguments, work_limit: f64, as_json: bool) -> Result<Reply, Error> {
    let case = arguments.case(work_limit)?;
    let listed = |text: &str| numbers(text).map(|places| (places, None));
    let read = |text: &str| listed(text).or_else(|_| input::places(text.as_ref()));
    let (places, skipped) = arguments.x.as_deref().map(read).transpose()?.unzip();
    let mut outputs =
        Outputs::new(case.files().chain(arguments.x.iter().map(PathBuf::from)), as_json);
    let output =
        arguments.output.as_ref().map(|path| ProfileFile::new(path, &mut outputs)).transpose()?;
    let plot = arguments.picture.open(&mut outputs)?;
    let of_case = |error: Error| error.within(&case.origin);
    let is_drawn = output.is_some() || plot.is_some() || places.is_some();
    let jumps = match case.initial_waves() {
        // The values can still come from a computed reference, which says why it is needed.
        Err(Error::Stopped { cause: None, .. }) if is_drawn => Vec::new(),
        jumps => jumps.map_err(of_case)?,
    };
    let states = case.states();
    let ambiguity = match case.initial {
        Initial::Jumps { .. } if case.is_homogeneous() => {
            Reference::ambiguity(&case.system, &states)
        }
        _ if is_drawn || !jumps.is_empty() => None,
        _ => {
            let hint = "smooth data have no waves to list; -o, --x or --plot gives their solution";
            return Err(of_case(Error::Input(hint.into())));
        }
    };
    let mut warnings: Vec<_> =
        ambiguity.iter().cloned().chain(case.stray_contact(&[])).chain(skipped.flatten()).collect();
    warnings.extend(
        case.lacks_a_riemann_solution()
            .filter(|_| matches!(case.initial, Initial::Jumps { .. }) || !jumps.is_empty()),
    );
    warnings.iter().for_each(|warning| tell("warning", warning));
    let all = match (arguments.all, case.initial.single_jump()) {
        (false, _) => Vec::new(),
        (true, _) if case.varying.is_some() => {
            return Err(of_case(Error::Input(
                "--all needs equations that do not hold x or t".into(),
            )));
        }
        (true, None) => {
            return Err(of_case(Error::Input("--all needs data with a single jump".into())));
        }
        (true, Some((left, right, x))) => {
            let solutions = case.model().solve_all(&left, &right)?;
            solutions.iter().map(|solution| JumpWaves::of(solution, x, Source::Jump)).collect()
        }
    };

    let (mut json, mut written, mut table) = (json::waves(&jumps), None, None);
    if is_drawn {
        let cells = arguments.cells.unwrap_or(case.finest());
        let reference = Reference::new(&case, cells).map_err(of_case)?;
        let doubt = reference.warning();
        doubt.iter().for_each(|doubt| tell("warning", doubt));
        warnings.extend(doubt);
        let sampling = if arguments.points { Sampling::Points } else { Sampling::Averages };
        let at_places = places.map(|places| reference.at_places(&case, places)).transpose()?;
        match (&output, &at_places) {
            (Some(output), Some(values)) => output.write(case.model().variables(), values)?,
            (Some(output), None) => output.write(
                case.model().variables(),
                &reference.profile(&case, Grid::Uniform(Mesh::new(case.domain, cells)?), sampling),
            )?,
            (None, Some(values)) => {
                (json["points"], table) =
                    (json::points(values), Some(terminal::points(&case.system, values)))
            }
            (None, None) => {}
        }
        plot.iter().try_for_each(|plot| {
            plot.draw(Figure::of_results(case.name.clone(), &case, Some(&reference), &[]))
        })?;
        json["reference"] = json::reference(&case, &reference);
        let source = format!(
            "{} t = {}: {}\n",
            if output.is_some() { "written at" } else { "at" },
            case.time,
            reference.describe()
        );
        let source = source + &terminal::error_bar(&case, &reference).unwrap_or_default();
        // With the numbers on standard output, a reference that is not exact must still say so.
        if !reference.is_exact() && !as_json && outputs.unless_printing(source.clone()).is_empty() {
            tell("note", &source);
        }
        written = Some(source);
    }
    (json["time"], json["ambiguous"]) =
        (case.time.into(), (ambiguity.is_some() || all.len() > 1).into());
    let degenerate = case.model().degenerate_families(&states[0]).unwrap_or_default();
    let conserved: Vec<_> = case.system.laws.iter().map(|law| law.name.as_str()).collect();
    let fields = case.system.is_general().then(|| terminal::fields(&degenerate, &conserved));
    (json["variables"], json["warnings"]) = (case.model().variables().into(), warnings.into());
    (json["degenerate"], json["conserved"]) = (degenerate.into(), conserved.into());
    if arguments.all {
        json["solutions"] = all.chunks(1).map(json::waves).collect();
    }
    let others = (2..).zip(all.iter().skip(1)).map(|(number, other)| {
        format!("solution {number} of {}", terminal::waves(&case.system, other))
    });
    let text = outputs.unless_printing(
        jumps
            .iter()
            .map(|jump| terminal::waves(&case.system, jump))
            .chain(others)
            .chain(fields)
            .chain(written)
            .chain(table)
            .collect(),
    );
    Ok(Reply { text, json, status: 0 })
}
