//! The extension module under the Python package. It moves arrays, errors and Ctrl-C across, and no more.

use drmood::binding::{self, Failure, Interrupt, Results, Values};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::{PyException, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

pyo3::create_exception!(
    drmood,
    NoSolution,
    PyException,
    "The problem has no solution, for a physical reason."
);
pyo3::create_exception!(
    drmood,
    Unsolved,
    PyRuntimeError,
    "The oracle or the solver gave up. A solution may exist."
);

/// Python's signals are looked at this often, and after so many points.
const PATIENCE: Duration = Duration::from_millis(50);
const CHUNK: usize = 1 << 16;
/// That of a program's main thread, which the solver's kernels are written for.
const STACK: usize = 16 << 20;

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// Does some work on another thread. This one holds the GIL only to look for Ctrl-C.
fn patiently<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut receiver), interrupt) = (channel(), Interrupt::default());
    let watched = interrupt.clone();
    std::thread::Builder::new()
        .name("drmood".into())
        .stack_size(STACK)
        .spawn(move || watched.watch(work).map(|result| sender.send(result).is_ok()))?;
    loop {
        let received;
        (received, receiver) = py.detach(move || (receiver.recv_timeout(PATIENCE), receiver));
        return match received {
            Ok(Ok(result)) => Ok(result),
            Ok(Err(Failure::Invalid(message))) => Err(PyValueError::new_err(message)),
            Ok(Err(Failure::NoSolution(message))) => Err(NoSolution::new_err(message)),
            Ok(Err(Failure::Unsolved(message))) => Err(Unsolved::new_err(message)),
            Err(RecvTimeoutError::Disconnected) => {
                Err(PyRuntimeError::new_err("drmood failed; this is a bug"))
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.request())?;
                continue;
            }
        };
    }
}

fn arrays(py: Python<'_>, values: Values) -> (Array<'_>, Array<'_>, Vec<String>) {
    (values.x.into_pyarray(py), values.states.into_pyarray(py), values.warnings)
}

#[pyclass(frozen, module = "drmood._core")]
struct Solution(drmood::oracle::Solution);

impl Solution {
    /// The `state` of each index below `count`, one after another.
    fn states<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        state: impl Fn(usize) -> drmood::oracle::State + Sync,
    ) -> PyResult<Array<'py>> {
        let mut values = Vec::with_capacity(count * self.0.left().len());
        for first in (0..count).step_by(CHUNK) {
            py.detach(|| {
                (first..count.min(first + CHUNK))
                    .for_each(|index| values.extend_from_slice(&state(index)))
            });
            py.check_signals()?;
        }
        Ok(values.into_pyarray(py))
    }
}

#[pymethods]
impl Solution {
    fn sample<'py>(&self, py: Python<'py>, speeds: PyReadonlyArray1<f64>) -> PyResult<Array<'py>> {
        let speeds = speeds.as_slice()?;
        self.states(py, speeds.len(), |index| self.0.sample(speeds[index]))
    }

    fn averages<'py>(&self, py: Python<'py>, edges: PyReadonlyArray1<f64>) -> PyResult<Array<'py>> {
        let edges = edges.as_slice()?;
        self.states(py, edges.len().saturating_sub(1), |cell| {
            self.0.average(edges[cell], edges[cell + 1])
        })
    }
}

#[pyclass(frozen, module = "drmood._core")]
struct Report(Arc<binding::Report>);

#[pymethods]
impl Report {
    fn findings(&self) -> (String, String, bool) {
        self.0.findings()
    }

    fn plot(
        &self,
        py: Python,
        path: PathBuf,
        size: Option<String>,
        dpi: Option<f64>,
        panels: Vec<String>,
    ) -> PyResult<()> {
        let report = self.0.clone();
        patiently(py, move || report.plot(path, size.as_deref(), dpi, panels))
    }
}

#[derive(FromPyObject)]
enum Given<'py> {
    File(PathBuf),
    Columns(Vec<(String, PyReadonlyArray1<'py, f64>, bool)>),
}

#[pyclass(frozen, module = "drmood._core")]
struct Case(binding::Problem);

#[pymethods]
impl Case {
    fn describe(&self) -> String {
        self.0.describe()
    }

    fn held(&self, side: usize, time: f64, inner: Vec<f64>) -> Vec<Option<f64>> {
        self.0.held(side, time, &inner)
    }

    fn initial<'py>(
        &self,
        py: Python<'py>,
        options: String,
    ) -> PyResult<(Array<'py>, Array<'py>, Vec<String>)> {
        let case = self.0.clone();
        patiently(py, move || case.initial(&options)).map(|values| arrays(py, values))
    }

    fn run<'py>(
        &self,
        py: Python<'py>,
        options: String,
    ) -> PyResult<(Array<'py>, Array<'py>, Vec<String>)> {
        let case = self.0.clone();
        patiently(py, move || case.run(&options)).map(|values| arrays(py, values))
    }

    fn exact<'py>(
        &self,
        py: Python<'py>,
        options: String,
        places: Option<PyReadonlyArray1<f64>>,
    ) -> PyResult<(Array<'py>, Array<'py>, Vec<String>)> {
        let (case, places) = (self.0.clone(), places.map(|places| places.to_vec()).transpose()?);
        patiently(py, move || case.exact(&options, places)).map(|values| arrays(py, values))
    }

    fn check(&self, py: Python, options: String, results: Vec<Given>) -> PyResult<Report> {
        let column = |(name, values, is_single): (String, PyReadonlyArray1<f64>, bool)| {
            Ok((name, values.to_vec()?, is_single))
        };
        let owned = |given| match given {
            Given::File(path) => Ok(Results::File(path)),
            Given::Columns(columns) => {
                columns.into_iter().map(column).collect::<PyResult<_>>().map(Results::Columns)
            }
        };
        let (case, results) =
            (self.0.clone(), results.into_iter().map(owned).collect::<PyResult<_>>()?);
        patiently(py, move || case.check(&options, results)).map(|report| Report(Arc::new(report)))
    }
}

#[pyfunction]
fn riemann(
    py: Python,
    system: String,
    states: String,
    every: bool,
) -> PyResult<Vec<(Solution, String)>> {
    let solutions = patiently(py, move || binding::riemann(&system, &states, every))?;
    Ok(solutions.into_iter().map(|(solution, json)| (Solution(solution), json)).collect())
}

#[pyfunction]
fn load(py: Python, path: PathBuf) -> PyResult<Vec<Case>> {
    Ok(patiently(py, move || binding::Problem::load(&path))?.into_iter().map(Case).collect())
}

#[pyfunction]
fn parse(py: Python, text: String) -> PyResult<Case> {
    patiently(py, move || binding::Problem::parse(text)).map(Case)
}

#[pyfunction]
fn main(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| binding::main(words))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{Case, NoSolution, Report, Solution, Unsolved, load, main, parse, riemann};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
