//! Gauss rules.

use ballroots::quadrature::{Ends, Gauss, Weight};
use ballroots::{Error, Number, Recurrence};
use ballroots_options::one_of;
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answers::{Report, report};
use crate::call::{Call, exception};
use crate::discs::Discs;
use crate::input::numbers;

type NodesAndWeights<'py> = [Bound<'py, PyArray1<f64>>; 2];

/// The rule that is wanted.
#[pyclass(module = "ballroots._native", frozen)]
pub struct Quadrature(Gauss);

/// The weight of a family, given no more than one number as each parameter.
fn weight(family: &str, [first, second]: [Vec<Number>; 2]) -> Result<Weight, Error> {
    match (family, &second[..]) {
        ("recurrence", [mass]) => {
            Weight::from_recurrence(Recurrence::new(first.as_chunks().0.iter().cloned())?, mass)
        }
        ("moments", []) if !first.is_empty() => Weight::from_moments(first),
        _ => Weight::named(family, first.first().cloned(), second.first().cloned()),
    }
}

#[pymethods]
impl Quadrature {
    /// The two lists of `parameters` hold α and β, or the steps and the mass of a `recurrence`, or
    /// the `moments` and nothing.
    #[new]
    fn new(
        call: &Call,
        family: &str,
        count: usize,
        parameters: [Bound<PyAny>; 2],
        domain: Option<Bound<PyAny>>,
        variant: &str,
    ) -> PyResult<Self> {
        let py = parameters[0].py();
        let parameters = [numbers(&parameters[0])?, numbers(&parameters[1])?];
        let ends = one_of(Ends::NAMED, variant).map_err(PyValueError::new_err)?;
        let domain = domain.map(|domain| numbers(&domain)).transpose()?;
        let domain = domain.map(<[Number; 2]>::try_from).transpose();
        let domain = domain.map_err(|_| PyValueError::new_err("a domain has two ends"))?;
        call.read(py, || {
            let rule = Gauss::new(weight(family, parameters)?, count)?.fixing(ends)?;
            domain.into_iter().try_fold(rule, Gauss::on).map(Self)
        })
    }

    /// The nodes and the weights.
    fn discs(&self, py: Python, call: &Call) -> PyResult<(Discs, Discs, Report)> {
        let rule = call.solve(py, |solver| solver.gauss(&self.0))?.map_err(exception)?;
        let report = report(rule.shortfall(), rule.stages());
        let [nodes, weights] = rule.into_discs().map(Discs::from_iter);
        Ok((nodes, weights, report))
    }

    /// The same as doubles, and why they lack digits if they do.
    fn doubles<'py>(
        &self,
        py: Python<'py>,
        call: &Call,
    ) -> PyResult<(NodesAndWeights<'py>, Option<String>)> {
        let rule = call.solve(py, |solver| solver.gauss(&self.0))?.map_err(exception)?;
        let arrays = py.detach(|| rule.to_doubles()).map(|all| all.into_pyarray(py));
        Ok((arrays, rule.shortfall().map(|reason| reason.to_string())))
    }
}
