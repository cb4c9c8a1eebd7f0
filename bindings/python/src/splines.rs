//! The zeros of splines.

use ballroots::Spline;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::answers::{Report, report};
use crate::call::{Call, exception};
use crate::discs::Discs;

#[derive(IntoPyObject)]
pub struct Zeros<'py> {
    discs: Discs,
    multiplicities: Bound<'py, PyArray1<i64>>,
    /// The two ends of each interval, one interval after the other.
    zero_intervals: Bound<'py, PyArray1<f64>>,
    jumps: Bound<'py, PyArray1<f64>>,
    report: Report,
}

/// The `basis` is `powers` or `bernstein`, or else that of the B-splines of this `degree`.
#[pyfunction]
pub fn spline_zeros<'py>(
    py: Python<'py>,
    call: &Call,
    basis: &str,
    knots: PyReadonlyArray1<f64>,
    coefficients: PyReadonlyArray1<f64>,
    degree: usize,
) -> PyResult<Zeros<'py>> {
    let (knots, coefficients) = (knots.to_vec()?, coefficients.to_vec()?);
    let zeros = call.solve(py, |solver| {
        solver.spline_zeros(&match basis {
            "powers" => Spline::from_powers(knots, coefficients)?,
            "bernstein" => Spline::from_bernstein(knots, coefficients)?,
            _ => Spline::from_knots(knots, coefficients, degree)?,
        })
    })?;
    let zeros = zeros.map_err(exception)?;
    Ok(Zeros {
        multiplicities: PyArray1::from_iter(py, zeros.multiplicities().iter().map(|&m| m as i64)),
        zero_intervals: PyArray1::from_slice(py, zeros.zero_intervals().as_flattened()),
        jumps: PyArray1::from_slice(py, zeros.jumps()),
        report: report(zeros.shortfall(), &[]),
        discs: zeros.into_iter().collect(),
    })
}
