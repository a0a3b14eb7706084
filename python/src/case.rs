//! Cases, with their solutions and their judge.

use crate::calls::{patiently, restorer};
use crate::report::Figure;
use drmood::binding::{self, Named};
use drmood::{Demands, Error, Hints, Profile, Sampling};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::path::{Path, PathBuf};

/// The places, their states one after another, and the warnings.
type Values<'py> = (Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<f64>>, Vec<String>);

/// The options of all calls on a case, from a dict that has every key. Each call uses its own.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    cells: Option<usize>,
    time: Option<f64>,
    max_work: Option<f64>,
    method: Option<String>,
    order: Option<usize>,
    cfl: Option<f64>,
    detector: Option<String>,
    marking: Option<String>,
    fluctuation: Option<String>,
    threads: Option<usize>,
    points: Option<bool>,
    columns: Option<Vec<String>>,
    along: Option<String>,
    window: Option<[f64; 2]>,
    min_order: Option<f64>,
    expect: Option<bool>,
}

fn named<T: Named>(name: &Option<String>) -> Result<Option<T>, Error> {
    name.as_deref().map(T::from_name).transpose().map_err(Error::Input)
}

impl Options {
    /// The case with their time and work limit, and the cells that they ask for.
    fn applied(&self, mut case: drmood::Case) -> Result<(drmood::Case, usize), Error> {
        if let Some(limit) = self.max_work {
            case = case.with_work_limit(limit);
        }
        let (time, cells) =
            (self.time.unwrap_or(case.time()), self.cells.unwrap_or(binding::finest(&case)));
        Ok((case.with_time(time)?, cells))
    }

    fn settings(&self, case: &drmood::Case) -> Result<drmood::Settings, Error> {
        let mut settings = case.settings(named(&self.method)?);
        settings.order = self.order.unwrap_or(settings.order);
        settings.cfl = self.cfl.unwrap_or(settings.cfl);
        settings.detector = named(&self.detector)?.unwrap_or(settings.detector);
        settings.marking = named(&self.marking)?.unwrap_or(settings.marking);
        settings.fluctuation = named(&self.fluctuation)?.or(settings.fluctuation);
        settings.threads = self.threads.unwrap_or(settings.threads);
        Ok(settings)
    }
}

#[derive(FromPyObject)]
enum Given<'py> {
    File(PathBuf),
    /// Each column's name, its values, and whether they had single precision.
    Columns(Vec<(String, PyReadonlyArray1<'py, f64>, bool)>),
}

#[pyclass(frozen, module = "drmood._core")]
pub(crate) struct Case {
    case: drmood::Case,
    /// Where it came from, seen from any folder.
    origin: PathBuf,
}

impl From<drmood::Case> for Case {
    fn from(case: drmood::Case) -> Self {
        Self { origin: binding::origin(&case), case }
    }
}

impl Case {
    fn values<'py>(
        &self,
        py: Python<'py>,
        options: Options,
        call: impl FnOnce(&drmood::Case, usize, &Options) -> Result<Profile, Error> + Send + 'static,
    ) -> PyResult<Values<'py>> {
        let case = self.case.clone();
        let (places, states, warnings) = patiently(py, move || {
            let (case, cells) = options.applied(case)?;
            let profile = call(&case, cells, &options)?;
            let states = Vec::from_iter(profile.states().flatten().copied());
            Ok((Vec::from_iter(profile.places()), states, profile.warnings().into()))
        })?;
        Ok((places.into_pyarray(py), states.into_pyarray(py), warnings))
    }
}

#[pymethods]
impl Case {
    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (case, facts) = (&self.case, PyDict::new(py));
        facts.set_item("name", case.name())?;
        facts.set_item("origin", binding::label(case))?;
        facts.set_item("system", case.system())?;
        facts.set_item("variables", case.variables())?;
        facts.set_item("parameters", case.parameters())?;
        facts.set_item("path", case.path())?;
        facts.set_item("viscosity", case.viscosity())?;
        facts.set_item("domain", case.domain())?;
        facts.set_item("time", case.time())?;
        facts.set_item("cells", case.meshes())?;
        facts.set_item("ends", case.ends().map(|end| end.map_or("held", Named::name)))?;
        facts.set_item("has_dry_land", case.has_dry_land())?;
        facts.set_item("has_source", case.has_source())?;
        facts.set_item("friction", case.friction())?;
        facts.set_item("rain", case.rain())?;
        facts.set_item("is_for_solvers", binding::is_for_solvers(case))?;
        facts.set_item("warnings", case.warnings())?;
        Ok(facts)
    }

    fn held(&self, side: usize, time: f64, last: Vec<f64>) -> PyResult<Vec<Option<f64>>> {
        self.case.held(side, time, &last).map_err(crate::calls::exception)
    }

    /// `states` has one state after another, for each of the `places`.
    fn source(&self, states: Vec<f64>, places: Vec<f64>, time: f64) -> PyResult<Vec<Vec<f64>>> {
        let rows = states.chunks(self.case.variables().len()).zip(places);
        rows.map(|(state, x)| self.case.source(state, x, time).map_err(crate::calls::exception))
            .collect()
    }

    fn forcing(&self, language: &str) -> PyResult<String> {
        let language = drmood::Language::from_name(language).map_err(Error::Input);
        language.and_then(|language| self.case.forcing(language)).map_err(crate::calls::exception)
    }

    fn initial<'py>(&self, py: Python<'py>, options: Options) -> PyResult<Values<'py>> {
        self.values(py, options, |case, cells, _| case.initial(cells))
    }

    fn run<'py>(&self, py: Python<'py>, options: Options) -> PyResult<Values<'py>> {
        self.values(py, options, |case, cells, options| {
            case.run_with(cells, options.settings(case)?)
        })
    }

    fn exact<'py>(
        &self,
        py: Python<'py>,
        options: Options,
        places: Option<PyReadonlyArray1<f64>>,
    ) -> PyResult<Values<'py>> {
        let places = places.map(|places| places.to_vec()).transpose()?;
        self.values(py, options, move |case, cells, options| match (places, case.mesh(cells)?) {
            (Some(places), _) => case.exact_at(&places, cells),
            (None, mesh) if options.points == Some(true) => {
                case.exact_at(&Vec::from_iter((0..cells).map(|cell| mesh.centre(cell))), cells)
            }
            (None, _) => case.exact(cells),
        })
    }

    /// Gives whether all holds, the report as text and as JSON, and its figure.
    fn check(
        &self,
        py: Python,
        options: Options,
        results: Vec<Given>,
    ) -> PyResult<(bool, String, String, Figure)> {
        let (case, mut owned) = (self.case.clone(), Vec::new());
        for given in results {
            let copy = |(name, values, is_single): (_, PyReadonlyArray1<f64>, _)| {
                Ok((name, values.to_vec()?, is_single))
            };
            owned.push(match given {
                Given::File(path) => (Some(path), Vec::new()),
                Given::Columns(columns) => {
                    (None, columns.into_iter().map(copy).collect::<PyResult<_>>()?)
                }
            });
        }
        patiently(py, move || {
            let (case, mut hints, mut demands) =
                (options.applied(case)?.0, Hints::default(), Demands::default());
            (hints.along, hints.window) = (named(&options.along)?, options.window);
            hints.columns = options.columns;
            demands.sampling = options
                .points
                .map(|points| if points { Sampling::Points } else { Sampling::Averages });
            (demands.min_order, demands.applies_expect) =
                (options.min_order, options.expect == Some(true));
            let read = |(number, (path, columns))| match path {
                Some(path) => Profile::read_with(&case, path, &hints),
                None => binding::profile(&case, format!("result {number}"), columns, &hints),
            };
            let report =
                case.check_with((1..).zip(owned).map(read).collect::<Result<_, _>>()?, demands)?;
            Ok((report.passed(), report.to_string(), report.to_json(), report.into()))
        })
    }

    /// A case is pickled as its text.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (&Path, &str))> {
        Ok((restorer(py, "restore_case")?, (&self.origin, binding::text(&self.case))))
    }
}

#[pyfunction]
pub(crate) fn load(py: Python, path: PathBuf) -> PyResult<Vec<Case>> {
    Ok(patiently(py, move || binding::cases(&path))?.into_iter().map(Case::from).collect())
}

#[pyfunction]
pub(crate) fn parse(py: Python, text: String) -> PyResult<Case> {
    patiently(py, move || drmood::Case::from_yaml(&text)).map(Case::from)
}

#[pyfunction]
pub(crate) fn restore_case(py: Python, origin: PathBuf, text: String) -> PyResult<Case> {
    patiently(py, move || binding::restored(&origin, &text)).map(Case::from)
}
