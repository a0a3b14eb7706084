//! The probe, with a Python function as its solver.

use crate::calls::exception;
use crate::case::Case;
use drmood::binding::{self, Named};
use drmood::{Boundary, Error, Probe};
use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use std::path::PathBuf;
use std::time::Duration;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    ends: Vec<String>,
    sources: Vec<String>,
    order: Option<f64>,
    budget: f64,
    rounds: usize,
    seed: u64,
    save: Option<PathBuf>,
}

/// Gives the findings as text and as JSON. The `solver` takes a case and its cells, and gives named columns.
#[pyfunction]
pub(crate) fn probe(
    py: Python,
    system: &str,
    solver: Py<PyAny>,
    options: Options,
) -> PyResult<(String, String)> {
    let mut probe = Probe::new(system).map_err(exception)?;
    let ends = options.ends.iter().map(|name| Boundary::from_name(name));
    probe.ends = ends.collect::<Result<_, _>>().map_err(|hint| exception(Error::Input(hint)))?;
    let budget =
        Duration::try_from_secs_f64(options.budget.min(1e9)).ok().filter(|_| options.budget > 0.0);
    probe.budget = budget.ok_or(exception(Error::Input("the budget must be positive".into())))?;
    (probe.order, probe.rounds, probe.seed) = (options.order, options.rounds, options.seed);
    probe.sources = options.sources;
    let mut interruption = None;
    let mut solve = |case: &drmood::Case, cells: usize| {
        let columns = Python::attach(|py| {
            let call = || {
                py.check_signals()?;
                let given = solver.bind(py).call1((Case::from(case.clone()), cells))?;
                let columns: Vec<(String, PyReadonlyArray1<f64>, bool)> = given.extract()?;
                columns
                    .into_iter()
                    .map(|(name, values, is_single)| Ok((name, values.to_vec()?, is_single)))
                    .collect::<PyResult<Vec<_>>>()
            };
            // Ctrl-C is no crash of the solver.
            call().map_err(|error| match error.is_instance_of::<PyException>(py) {
                true => Error::SolverFailed(format!("on {cells} cells: {error}")),
                false => Error::Input(interruption.insert(error).to_string()),
            })
        })?;
        binding::profile(case, format!("the result on {cells} cells"), columns, &Default::default())
            .map_err(|error| Error::SolverFailed(error.to_string()))
    };
    let findings = py.detach(|| binding::probe(&probe, &mut solve, options.save.as_deref()));
    let findings = findings.map_err(|error| interruption.unwrap_or_else(|| exception(error)))?;
    Ok((findings.to_string(), findings.to_json()))
}
