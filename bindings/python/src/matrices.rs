//! Matrices from Python, and stacks of them.

use std::path::PathBuf;

use ballroots::formats::Reader;
use ballroots::num_complex::Complex64;
use ballroots::{Coefficient, Error, Matrix, Polynomial, Rows};
use numpy::{PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::arrays::{Fault, Table, fault};
use crate::call::{Call, exception};
use crate::input::{Function, numbers};

/// All entries of one matrix or more, row by row.
#[derive(FromPyObject)]
pub enum Doubles<'py> {
    Real(PyReadonlyArray1<'py, f64>),
    Complex(PyReadonlyArray1<'py, Complex64>),
}

#[derive(FromPyObject)]
pub enum Square<'py> {
    /// The order, and the entries.
    Doubles(usize, Doubles<'py>),
    Numbers(usize, Bound<'py, PyAny>),
    /// The order, and the rows, the columns and the values of the entries.
    Sparse(usize, PyReadonlyArray1<'py, usize>, PyReadonlyArray1<'py, usize>, Bound<'py, PyAny>),
    /// The content of a file, and its name.
    Text(Vec<u8>, Option<PathBuf>),
}

fn dense(order: usize, entries: &[impl Coefficient]) -> Result<Matrix, Error> {
    Matrix::from_rows(entries.chunks(order.max(1)))
}

impl Square<'_> {
    fn read(&self, py: Python, call: &Call, warnings: &mut Vec<String>) -> PyResult<Matrix> {
        let matrix = match self {
            Self::Doubles(order, Doubles::Real(all)) => {
                let all = all.as_slice()?;
                call.read(py, || dense(*order, all))
            }
            Self::Doubles(order, Doubles::Complex(all)) => {
                let all = all.as_slice()?;
                call.read(py, || dense(*order, all))
            }
            Self::Numbers(order, all) => {
                let all = numbers(all)?;
                call.read(py, || dense(*order, &all))
            }
            Self::Sparse(order, rows, columns, values) => {
                let entries =
                    rows.as_slice()?.iter().zip(columns.as_slice()?).zip(numbers(values)?);
                let entries = entries.map(|((i, j), value)| (*i, *j, value));
                call.read(py, || Matrix::from_entries(*order, entries))
            }
            Self::Text(text, name) => {
                let reader = name.iter().fold(call.options.reader.clone(), Reader::file_name);
                let mut reading = call.read(py, || reader.read_matrix(text))?;
                warnings.append(&mut reading.warnings);
                return Ok(reading.value);
            }
        }?;
        call.read(py, || call.options.reader.with_input_digits(matrix))
    }
}

/// The determinant of a matrix, a pencil or a matrix polynomial, and the warnings.
#[pyfunction]
pub fn read_matrices(
    py: Python,
    call: &Call,
    squares: Vec<Square>,
    is_polynomial: bool,
) -> PyResult<(Function, Vec<String>)> {
    let mut warnings = Vec::new();
    let matrices = squares.iter().map(|square| square.read(py, call, &mut warnings));
    let matrices = matrices.collect::<PyResult<Vec<_>>>()?;
    let determinant = call.read(py, || match (&matrices[..], is_polynomial) {
        ([a], false) => Polynomial::from_matrix(a.clone()),
        ([a, b], false) => Polynomial::from_pencil(a.clone(), b.clone()),
        _ => Polynomial::from_matrix_polynomial(matrices),
    })?;
    Ok((determinant.into(), warnings))
}

/// The eigenvalues and the faults of `count` matrices of this `order`.
#[pyfunction]
pub fn solve_matrices<'py>(
    py: Python<'py>,
    call: &Call,
    entries: Doubles<'py>,
    shape: (usize, usize),
) -> PyResult<(Table<'py, Complex64>, Vec<Fault>)> {
    let (count, order) = shape;
    let stack = match &entries {
        Doubles::Real(all) => Rows::real_matrices(all.as_slice()?, order),
        Doubles::Complex(all) => Rows::complex_matrices(all.as_slice()?, order),
    };
    let centres = PyArray2::zeros(py, [count, order], false);
    let unfinished = {
        let mut centres = centres.try_readwrite()?;
        let centres = centres.as_slice_mut()?;
        let mut radii = vec![0.0; centres.len()];
        call.solve(py, |solver| solver.solve_rows(stack, centres, &mut radii))?
            .map_err(exception)?
    };
    Ok((centres, unfinished.into_iter().map(fault).collect()))
}
