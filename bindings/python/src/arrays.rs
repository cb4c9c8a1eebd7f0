//! Doubles in and out: the short way of the drop-ins, and batches.

use ballroots::formats::Order;
use ballroots::num_complex::Complex64;
use ballroots::{Coefficient, Doubles, Polynomial, RowFault, Rows, Unfinished};
use numpy::{
    Element, IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray2, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList};

use crate::call::{Call, exception};
use crate::regions::read_region;

/// Integers up to here are doubles.
const EXACT_INTEGERS: u64 = 1 << 53;

/// `numpy.roots` of an array of doubles, or of a list of floats and short integers, in a call of a
/// few microseconds. `None` leaves all other input, and every fault, to the general way.
#[pyfunction]
pub fn float_roots<'py>(p: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let py = p.py();
    if let Some(real) = copied::<f64>(p).or_else(|| of_list(p)) {
        let Some(roots) = roots(py, &real)? else { return Ok(None) };
        return Ok(Some(if roots.iter().all(|z| z.im == 0.0) {
            PyArray1::from_iter(py, roots.iter().map(|z| z.re)).into_any()
        } else {
            PyArray1::from_slice(py, &roots).into_any()
        }));
    }
    let Some(complex) = copied::<Complex64>(p) else { return Ok(None) };
    Ok(roots(py, &complex)?.map(|roots| roots.into_pyarray(py).into_any()))
}

fn copied<T: Element + Copy>(p: &Bound<PyAny>) -> Option<Vec<T>> {
    // A subclass may mean more than its entries, as an array with a mask does.
    p.cast_exact::<PyUntypedArray>().ok()?.cast::<PyArray1<T>>().ok()?.to_vec().ok()
}

fn of_list(p: &Bound<PyAny>) -> Option<Vec<f64>> {
    let double = |x: Bound<PyAny>| match x.cast::<PyFloat>() {
        Ok(x) => Some(x.value()),
        Err(_) => {
            let n: i64 = x.cast::<PyInt>().ok()?.extract().ok()?;
            (n.unsigned_abs() <= EXACT_INTEGERS).then_some(n as f64)
        }
    };
    p.cast_exact::<PyList>().ok()?.iter().map(double).collect()
}

/// All roots with those at zero last, if there are others and each is in range.
fn roots<T: Coefficient + Sync>(py: Python, descending: &[T]) -> PyResult<Option<Vec<Complex64>>> {
    Call::plain().solve(py, |solver| {
        let f = Polynomial::from_descending(descending).ok()?;
        let Doubles { mut centres, is_in_range, .. } = solver.solve_to_doubles(&f).ok()?;
        let count = centres.len();
        centres.retain(|z| *z != Complex64::ZERO);
        let has_others = !centres.is_empty();
        centres.resize(count, Complex64::ZERO);
        (is_in_range && has_others).then_some(centres)
    })
}

#[derive(FromPyObject)]
pub enum Matrix<'py> {
    Real(PyReadonlyArray2<'py, f64>),
    Complex(PyReadonlyArray2<'py, Complex64>),
}

impl Matrix<'_> {
    /// The rows, their number and their degree. They lie in C order, and have a column or more.
    fn rows(&self, is_ascending: bool) -> PyResult<(Rows<'_>, [usize; 2])> {
        let order = if is_ascending { Order::Ascending } else { Order::Descending };
        let shape = match self {
            Self::Real(all) => all.shape(),
            Self::Complex(all) => all.shape(),
        };
        let (count, degree) = (shape[0], shape[1].saturating_sub(1));
        let rows = match self {
            Self::Real(all) => Rows::real(all.as_slice()?, degree, order),
            Self::Complex(all) => Rows::complex(all.as_slice()?, degree, order),
        };
        Ok((rows, [count, degree]))
    }
}

pub type Table<'py, T> = Bound<'py, PyArray2<T>>;

/// The first row, the one after the last, the kind of fault and its text.
pub type Fault = (usize, usize, &'static str, String);

/// The centres, the radii and the faults of `rows`.
#[pyfunction]
pub fn solve_rows<'py>(
    py: Python<'py>,
    call: &Call,
    rows: Matrix<'py>,
    is_ascending: bool,
) -> PyResult<(Table<'py, Complex64>, Table<'py, f64>, Vec<Fault>)> {
    let (rows, shape) = rows.rows(is_ascending)?;
    let (centres, radii) = (PyArray2::zeros(py, shape, false), PyArray2::zeros(py, shape, false));
    let unfinished = {
        let (mut centres, mut radii) = (centres.try_readwrite()?, radii.try_readwrite()?);
        let (centres, radii) = (centres.as_slice_mut()?, radii.as_slice_mut()?);
        call.solve(py, |solver| solver.solve_rows(call.options.in_basis(rows), centres, radii))?
            .map_err(exception)?
    };
    Ok((centres, radii, unfinished.into_iter().map(fault).collect()))
}

/// For each of the `rows`, its roots inside, on the boundary, outside and undecided; and the faults.
#[pyfunction]
pub fn count_rows<'py>(
    py: Python<'py>,
    call: &Call,
    rows: Matrix<'py>,
    is_ascending: bool,
    region: &str,
) -> PyResult<(Table<'py, usize>, Vec<Fault>)> {
    let (region, (rows, [count, _])) = (read_region(py, call, region)?, rows.rows(is_ascending)?);
    let counts = PyArray2::zeros(py, [count, 4], false);
    let unfinished = {
        let mut counts = counts.try_readwrite()?;
        let counts = counts.as_slice_mut()?.as_chunks_mut().0;
        call.solve(py, |solver| solver.count_rows(call.options.in_basis(rows), &region, counts))?
            .map_err(exception)?
    };
    Ok((counts, unfinished.into_iter().map(fault).collect()))
}

pub fn fault(Unfinished { rows, cause, .. }: Unfinished) -> Fault {
    let kind = match cause {
        RowFault::Failed(_) => "input",
        RowFault::OutOfRange => "range",
        _ => "partial",
    };
    (rows.start, rows.end, kind, cause.to_string())
}
