//! Numbers and polynomials from Python.

use std::path::PathBuf;

use ballroots::formats::{Equation, Reader};
use ballroots::num_complex::Complex64;
use ballroots::{Coefficient, Error, Number, Polynomial};
use numpy::{Element, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};

use crate::call::{Call, exception};

/// A polynomial, a quotient of two, or any other function.
#[derive(Clone)]
#[pyclass(module = "ballroots._native", frozen)]
pub struct Function {
    pub kind: Kind,
    pub denominator: Option<Polynomial>,
    /// The name of the variable.
    #[pyo3(get)]
    pub variable: String,
}

#[derive(Clone)]
pub enum Kind {
    Numerator(Polynomial),
    Other(ballroots::Function),
}

impl Function {
    pub fn numerator(&self) -> PyResult<&Polynomial> {
        match &self.kind {
            Kind::Numerator(f) => Ok(f),
            Kind::Other(_) => Err(PyValueError::new_err(
                "not a polynomial in one variable: only solve, count, evaluate and plot take other functions",
            )),
        }
    }
}

impl From<Polynomial> for Function {
    fn from(numerator: Polynomial) -> Self {
        Self { kind: Kind::Numerator(numerator), denominator: None, variable: "x".into() }
    }
}

/// What the `text` of a file called `name` holds, and the warnings.
#[pyfunction]
pub fn read(
    py: Python,
    call: &Call,
    text: &[u8],
    name: Option<PathBuf>,
) -> PyResult<(Function, Vec<String>)> {
    let reader = name.into_iter().fold(call.options.reader.clone(), Reader::file_name);
    let reading = call.read(py, || reader.read_equation(text))?;
    let function = match reading.value {
        Equation::Rational(f) => Function {
            kind: Kind::Numerator(f.numerator().clone()),
            denominator: f.denominator().cloned(),
            variable: f.variable().into(),
        },
        Equation::Function(f) => {
            Function { kind: Kind::Other(f), denominator: None, variable: "x".into() }
        }
    };
    Ok((function, reading.warnings))
}

#[pyfunction]
pub fn read_numbers(call: &Call, coefficients: &Bound<PyAny>) -> PyResult<Function> {
    let (py, all) = (coefficients.py(), numbers(coefficients)?);
    call.read(py, || call.options.reader.read_numbers(all)).map(Function::from)
}

/// The numbers of a one-dimensional array of doubles or 64-bit integers, or of a list of floats,
/// complex numbers, such integers and text.
pub fn numbers(values: &Bound<PyAny>) -> PyResult<Vec<Number>> {
    let of_array = (of_array::<f64>(values))
        .or_else(|| of_array::<Complex64>(values))
        .or_else(|| of_array::<i64>(values));
    of_array.unwrap_or_else(|| {
        let each = values.try_iter()?.enumerate().map(|(index, value)| {
            values.py().check_signals()?;
            number(&value?)?.map_err(|error| at(index, &error))
        });
        each.collect()
    })
}

fn of_array<T: Element + Coefficient>(values: &Bound<PyAny>) -> Option<PyResult<Vec<Number>>> {
    let array = values.cast::<PyArray1<T>>().ok()?.try_readonly().ok()?;
    let each = |(index, x): (usize, &T)| x.to_number().map_err(|error| at(index, &error));
    Some(array.as_slice().ok()?.iter().enumerate().map(each).collect())
}

fn number(value: &Bound<PyAny>) -> PyResult<Result<Number, Error>> {
    Ok(if let Ok(x) = value.cast::<PyFloat>() {
        x.value().to_number()
    } else if let Ok(z) = value.cast::<PyComplex>() {
        Complex64::new(z.real(), z.imag()).to_number()
    } else if value.is_instance_of::<PyInt>() {
        value.extract::<i64>()?.to_number()
    } else {
        value.extract::<&str>()?.parse()
    })
}

fn at(index: usize, error: &Error) -> PyErr {
    match error {
        Error::FloatMode => exception(Error::FloatMode),
        _ => {
            PyValueError::new_err(format!("the number at index {index}: {}", error.without_place()))
        }
    }
}
