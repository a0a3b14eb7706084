//! The top level of a case.

use super::ends::{self, EndsText};
use super::expect::{ExpectText, Order, Scope};
use super::initial::{self, InitialText, Setting};
use super::sources::{FrictionText, Listed, SourceText};
use super::state::components;
use super::stated::StatedText;
use super::steady_bed::SteadyBed;
use super::system::{self, ParametersText, SystemText};
use super::{Case, Command, Ends, Expect, MOST_WORK, Manufactured, Origin, Stated, Varying};
use crate::error::{Error, Stop, printable, quoted};
use crate::profile::MOST_CELLS;
use crate::source::Kind;
use crate::systems::ViscosityText;
use crate::text::yaml::{
    Choice, Document, Entries, Flag, Formula, Misread, Number, OneOrMore, Placed, Read, Text,
    Verbatim, ranged,
};
use crate::{Detector, Fluctuation, Marking, Mesh, Method, Settings};
use drmood_scheme::internal::highest_order;
use schemars::JsonSchema;
use serde::Deserialize;
use std::time::Duration;
use unicode_normalization::UnicodeNormalization;

const DEFAULT_CELLS: [usize; 3] = [200, 800, 3200];
const MOST_MESHES: usize = 64;

ranged!(Format: usize, "format 1, the newest that this version reads", Included(1.0), Included(1.0));
ranged!(Time: f64, "a positive time", Excluded(1e-100), Excluded(1e100));
ranged!(Cfl: f64, "a CFL number above 0 and at most 1", Excluded(0.0), Included(1.0));
ranged!(Seconds: f64, "seconds above 0, up to a million", Excluded(0.0), Included(1e6));
ranged!(Cells: usize, "the number of cells to be a whole number from 1 to the limit of 50000000", Included(1.0), Included(MOST_CELLS as f64));

#[derive(Deserialize, JsonSchema)]
#[schemars(untagged, inline)]
enum Words {
    Single(Verbatim),
    List(OneOrMore<Verbatim>),
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "Solver")]
struct SolverText {
    /// A line or its words, with placeholders such as {cells} and {output}.
    command: Placed<Words>,
    /// Seconds allowed for each mesh.
    timeout: Option<Seconds>,
}

/// A drmood case.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename = "Case")]
pub(super) struct CaseText {
    /// The equations: a built-in name, a typed system, or the path of a file that holds one.
    system: Placed<SystemText>,
    /// The case's name in reports; the file's name otherwise.
    name: Option<Verbatim>,
    /// Free text.
    #[serde(rename = "description")]
    _description: Option<Text>,
    /// The version of the case format.
    #[serde(rename = "format")]
    _format: Option<Format>,
    /// Values for the system's parameters.
    parameters: Option<Placed<ParametersText>>,
    /// The path across a jump, where the system has several.
    path: Option<Placed<Text>>,
    /// In place of a path: `identity`, or R(u) by rows. Shocks are then the limits of the travelling waves of ε (R u_x)_x.
    viscosity: Option<Placed<ViscosityText>>,
    /// The two ends.
    #[schemars(length(equal = 2))]
    domain: Placed<Vec<Number>>,
    /// The final time.
    time: Time,
    /// States and jumps, formulas in x, or a file. A reference that is given by formulas may stand for it.
    initial: Option<Placed<InitialText>>,
    /// What is added to the right side of each equation.
    source: Option<Placed<SourceText>>,
    /// The friction of shallow water on its bed.
    friction: Option<Placed<FrictionText>>,
    /// The depth of rain that falls in a unit of time: a number, or a formula in x and t.
    #[schemars(with = "Option<Formula>")]
    rain: Option<Placed<Text>>,
    /// A flow, by formulas in x. The bed is then that over which this flow is steady.
    #[serde(rename = "steady-bed")]
    #[schemars(with = "Option<Entries<Formula>>")]
    steady_bed: Option<Placed<Entries<Placed<Text>>>>,
    /// The solution: `steady`, formulas in x and t, or a file, in place of the oracle's or a computed one.
    reference: Option<Placed<StatedText>>,
    /// What happens at both ends, or at each.
    boundary: Option<Placed<EndsText>>,
    /// The number of cells of each mesh.
    cells: Option<Placed<OneOrMore<Placed<Cells>>>>,
    /// The methods.
    method: Option<OneOrMore<Choice<Method>>>,
    /// The orders.
    order: Option<Placed<OneOrMore<Order>>>,
    /// The CFL number; 0.5 by default.
    cfl: Option<Cfl>,
    /// How cells are marked.
    detector: Option<Choice<Detector>>,
    /// How shocks are recognised in a cell.
    marking: Option<Choice<Marking>>,
    /// The first-order fluctuations.
    fluctuation: Option<Choice<Fluctuation>>,
    /// Whether cargo test skips the case unless given --include-ignored.
    slow: Option<Flag>,
    /// An outside solver to judge.
    solver: Option<SolverText>,
    /// What must hold.
    expect: Option<Placed<ExpectText>>,
}

/// Reads a case. Errors name its origin, the line and the column.
pub(crate) fn parse(bytes: Vec<u8>, origin: Origin) -> Result<Case, Error> {
    Document::new(bytes)
        .and_then(|document| read(&document, &origin))
        .map_err(|error| error.within(&origin))
}

pub(super) fn read(document: &Document, origin: &Origin) -> Result<Case, Error> {
    if system::holds_a_system(document) {
        return Err(Error::Input("this is a system, and no case; a case names it with `system`, and `drmood system` describes it".into()));
    }
    let mut case = document.read(|text: CaseText| text.read(origin.clone()))?;
    case.text = document.text.as_str().into();
    case.warnings.iter_mut().for_each(|warning| *warning = format!("{origin}: {warning}"));
    // Code pages agree on all but the letters of names and commands.
    let words = case.command.iter().flat_map(|command| &command.words);
    let garbled = words.chain([&case.name]).find(|word| !word.is_ascii()).map(|word| quoted(word));
    if let (Some(line), Some(word)) = (document.guessed_line, garbled) {
        case.warnings.push(format!(
            "{origin}: line {line}: the file is not UTF-8, so it is read as Windows-1252, which gives {word}; if that is wrong, save it as UTF-8"
        ));
    }
    Ok(case)
}

impl SolverText {
    fn read(&self, origin: &Origin) -> Read<Command> {
        let words = match &self.command.value {
            Words::Single(line) => {
                shlex::split(&line.0).filter(|words| !words.is_empty()).ok_or_else(|| {
                    self.command.invalid("the command is empty, or has an open quote")
                })?
            }
            Words::List(words) => words.0.iter().map(|word| word.0.clone()).collect(),
        };
        let timeout = self
            .timeout
            .map_or(Command::DEFAULT_TIMEOUT, |seconds| Duration::from_secs_f64(seconds.0));
        let folder = origin.file().and_then(|path| {
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).map(Into::into)
        });
        Ok(Command { words, timeout, folder })
    }
}

impl CaseText {
    fn settings(&self) -> Read<Vec<Settings>> {
        let usual = Settings::default();
        let mut common = usual;
        common.cfl = self.cfl.map_or(usual.cfl, |cfl| cfl.0);
        common.detector = self.detector.map_or(usual.detector, |choice| choice.0);
        common.marking = self.marking.map_or(usual.marking, |choice| choice.0);
        common.fluctuation = self.fluctuation.map(|choice| choice.0);
        let orders = self
            .order
            .as_ref()
            .map_or(vec![usual.order], |all| all.0.iter().map(|own| own.0).collect());
        let mut all = Vec::new();
        for Choice(method) in
            self.method.as_ref().map_or(vec![Choice(usual.method)], |methods| methods.0.clone())
        {
            // A list of methods may share a list of orders that not all of them have.
            for &order in orders.iter().filter(|&&order| order <= highest_order(method)) {
                (common.method, common.order) = (method, order);
                all.extend((!all.contains(&common)).then_some(common));
            }
            if let Some(orders) = &self.order
                && !all.iter().any(|settings: &Settings| settings.method == method)
            {
                return Err(orders.invalid("`dr` has orders 1 and 2 only"));
            }
        }
        Ok(all)
    }

    fn meshes(&self, domain: [f64; 2]) -> Read<Vec<usize>> {
        let Some(list) = &self.cells else { return Ok(DEFAULT_CELLS.into()) };
        if list.0.len() > MOST_MESHES {
            return Err(
                list.invalid(format!("there are more meshes than the limit of {MOST_MESHES}"))
            );
        }
        let checked = |cells: &Placed<Cells>| {
            Mesh::new(domain, cells.0).map(|_| cells.0).map_err(|error| cells.blame(error))
        };
        let mut cells: Vec<_> = list.0.iter().map(checked).collect::<Read<_>>()?;
        cells.sort_unstable();
        cells.dedup();
        Ok(cells)
    }

    /// Reads the reference, and completes the source. Either may follow from the other.
    fn drive(&self, case: &mut Case, mut listed: Listed) -> Read<()> {
        case.varying = Varying::new(case).map_err(|error| self.system.blame(error))?;
        let wanted = self.source.as_ref().filter(|text| text.is_manufactured());
        let check = |case: &Case, listed: &Listed| {
            case.infinite_term().map_or(Ok(()), |fault| Err(listed.blame(fault)))
        };
        check(case, &listed)?;
        case.later_states = case.fed_states().into();
        let read = |text| Stated::read(text, case, wanted.is_some());
        case.reference = self.reference.as_ref().map(read).transpose()?;
        let Some(wanted) = wanted else { return Ok(()) };
        let (Some(Stated::Formulas(given)), Some(text)) = (&case.reference, &self.reference) else {
            return Err(wanted.invalid("this needs a `reference`, by formulas in x and t"));
        };
        let made = Manufactured::new(case, given, &listed.terms)
            .map_err(|problem| text.invalid(problem))?;
        listed.push(Kind::Manufactured(made.forcing.clone()), text.place());
        (case.sources, case.later_states) =
            (listed.compiled(&case.system)?, made.states(case).into());
        case.manufactured = Some(made.into());
        check(case, &listed)
    }

    fn read(self, origin: Origin) -> Read<Case> {
        let (system, system_file) = system::read(
            &self.system,
            self.parameters.as_ref(),
            (self.path.as_ref(), self.viscosity.as_ref()),
            &origin,
        )?;
        let domain = match components(&self.domain, &self.domain, &["start", "end"])?[..] {
            [start, end] if start < end && end.abs().max(start.abs()) < 1e100 => [start, end],
            _ => {
                return Err(self.domain.invalid(
                    "the domain is empty or too large; its start must lie below its end",
                ));
            }
        };
        let stem = || {
            std::path::Path::new(&origin.to_string())
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into()
        };
        // With the special solvers, data that are not hyperbolic are refused when they are solved.
        let must_be_hyperbolic = system.is_general()
            && !system.entry.written.has_coordinates
            && !self.expect.as_ref().is_some_and(|expect| expect.has_stop());
        let named = (&system, self.system.place());
        let listed =
            Listed::new(named, self.source.as_ref(), self.friction.as_ref(), self.rain.as_ref())?;
        let sources = listed.compiled(&system)?;
        let bed = self
            .steady_bed
            .as_ref()
            .map(|text| SteadyBed::read(text, &system, &listed.terms, domain));
        let setting = Setting {
            system: &system,
            domain,
            origin: &origin,
            must_be_hyperbolic,
            bed: bed.transpose()?.map(Into::into),
        };
        let formulas =
            self.reference.as_ref().map(|text| text.formulas(&system)).transpose()?.flatten();
        let mut warnings = Vec::new();
        let initial = match (&self.initial, self.reference.as_ref().zip(formulas.as_ref())) {
            (Some(text), _) => initial::read(text, &setting, &mut warnings)?,
            (None, Some((text, formulas))) => setting.start_of(text, formulas)?,
            (None, None) => return Err(<Misread as serde::de::Error>::missing_field("initial")),
        };
        let mut case = Case {
            name: printable(&self.name.as_ref().map_or_else(stem, |name| name.0.clone()))
                .trim()
                .nfc()
                .take(200)
                .collect(),
            domain,
            time: self.time.0,
            initial,
            sources,
            varying: None,
            manufactured: None,
            later_states: [].into(),
            ends: Ends::OPEN,
            choice: 0,
            cells: self.meshes(domain)?,
            settings: self.settings()?,
            slow: self.slow.is_some_and(|slow| slow.0),
            command: self.solver.as_ref().map(|solver| solver.read(&origin)).transpose()?,
            reference: None,
            expect: Expect::default(),
            warnings,
            system,
            system_file,
            work_limit: MOST_WORK,
            text: "".into(),
            origin,
        };
        let examined = case.system.clone().for_data(&case.states());
        case.system = examined.map_err(|error| self.system.blame(error))?;
        if let Some(text) = &self.boundary {
            case.ends =
                ends::read(text, (&case.system, formulas.as_ref()), domain, case.at_the_ends())?;
        }
        self.drive(&mut case, listed)?;
        let culprit = self.viscosity.as_ref().map_or(self.system.place(), Placed::place);
        case.check_viscosity().map_err(|error| culprit.blame(error))?;
        let has_single_jump = case.initial.single_jump().is_some() && case.varying.is_none();
        let scope = Scope {
            system: &case.system,
            cells: &case.cells,
            settings: &case.settings,
            has_single_jump,
        };
        case.expect = self
            .expect
            .map(|expect| Expect::read(&expect, &scope))
            .transpose()?
            .unwrap_or_default();
        let dry_land = case.expect.stops != Some(Stop::Vacuum);
        case.settings.iter_mut().for_each(|settings| settings.dry_land = dry_land);
        Ok(case)
    }
}
