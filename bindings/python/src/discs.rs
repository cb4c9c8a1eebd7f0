//! Lists of discs, exactly and as arrays.

use ballroots::ball::{AstroBall, Disc, Dyadic, Magnitude, Point};
use ballroots::num_complex::Complex64;
use ballroots::{Number, Roots, Values};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::call::Call;

/// The sign, the bytes of the mantissa from the lowest, and the power of two.
type Binary = (bool, Vec<u8>, i64);

/// The two parts of the centre, and the radius as a float and a power of two.
type Parts = (Binary, Binary, (f64, i64));

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Pickled exponents beyond this could overflow.
const MAX_EXPONENT: u64 = 1 << 56;

/// An answer stays as it is, since a copy of a million discs would cost as much as reading them.
enum List {
    Roots(Box<Roots>),
    Values(Box<Values>),
    Plain(Vec<Disc>),
}

#[pyclass(module = "ballroots._native", frozen)]
pub struct Discs(List);

impl From<Roots> for Discs {
    fn from(roots: Roots) -> Self {
        Self(List::Roots(roots.into()))
    }
}

impl From<Values> for Discs {
    fn from(values: Values) -> Self {
        Self(List::Values(values.into()))
    }
}

impl FromIterator<Disc> for Discs {
    fn from_iter<T: IntoIterator<Item = Disc>>(discs: T) -> Self {
        Self(List::Plain(discs.into_iter().collect()))
    }
}

impl Discs {
    fn get(&self, index: usize) -> Option<&Disc> {
        match &self.0 {
            List::Roots(roots) => roots.get(index).map(|root| root.disc()),
            List::Values(values) => values.get(index),
            List::Plain(discs) => discs.get(index),
        }
    }

    fn at(&self, index: usize) -> PyResult<&Disc> {
        self.get(index).ok_or_else(|| PyIndexError::new_err("index out of range"))
    }

    fn iter(&self) -> impl Iterator<Item = &Disc> {
        (0..).map_while(|index| self.get(index))
    }
}

fn parts(Disc { centre, radius }: &Disc) -> Parts {
    (centre.re.to_parts(), centre.im.to_parts(), radius.parts())
}

fn disc((re, im, (radius, power)): Parts) -> PyResult<Disc> {
    if [re.2, im.2, power].iter().any(|exponent| exponent.unsigned_abs() > MAX_EXPONENT) {
        return Err(PyValueError::new_err("an exponent is out of range"));
    }
    let [re, im] =
        [re, im].map(|(negative, bytes, power)| Dyadic::from_parts(negative, &bytes, power));
    Ok(Disc { centre: Point { re, im }, radius: Magnitude::from_f64(radius).mul_pow2(power) })
}

/// A disc around the value of an expression, about one unit wide in the last of `bits` places unless
/// the expression has balls in it; and whether that value is known to be real.
#[pyfunction]
pub fn enclose(py: Python, expression: &str, bits: u32) -> PyResult<(Discs, bool)> {
    Call::plain().read(py, || {
        let number: Number = expression.parse()?;
        Ok((
            Discs(List::Plain(vec![number.enclose::<AstroBall>(bits).to_disc()])),
            number.is_real(),
        ))
    })
}

#[pymethods]
impl Discs {
    #[new]
    fn new(parts: Vec<Parts>) -> PyResult<Self> {
        parts.into_iter().map(disc).collect()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<Parts>,)) {
        (py.get_type::<Self>(), (self.iter().map(parts).collect(),))
    }

    fn __len__(&self) -> usize {
        match &self.0 {
            List::Roots(roots) => roots.len(),
            List::Values(values) => values.len(),
            List::Plain(discs) => discs.len(),
        }
    }

    fn parts(&self, index: usize) -> PyResult<Parts> {
        self.at(index).map(parts)
    }

    fn text(&self, py: Python, index: usize) -> PyResult<String> {
        self.at(index).map(|disc| py.detach(|| disc.to_string()))
    }

    fn digits(&self, py: Python, index: usize, is_real: Option<bool>) -> PyResult<Option<String>> {
        self.at(index).map(|disc| py.detach(|| disc.correct_digits(is_real)))
    }

    fn excludes_zero(&self, index: usize) -> PyResult<bool> {
        self.at(index).map(|disc| !disc.abs_lower().is_zero())
    }

    /// The centres, and radii that cover their rounding.
    fn doubles<'py>(&self, py: Python<'py>) -> (Array<'py, Complex64>, Array<'py, f64>) {
        let (centres, radii): (Vec<_>, Vec<_>) = py.detach(|| match &self.0 {
            List::Roots(roots) => roots.iter().map(|root| root.to_doubles()).unzip(),
            _ => self.iter().map(Disc::to_doubles).unzip(),
        });
        (centres.into_pyarray(py), radii.into_pyarray(py))
    }

    /// Bounds on the modulus of each disc's points, from below and from above.
    fn moduli<'py>(&self, py: Python<'py>) -> (Array<'py, f64>, Array<'py, f64>) {
        let bounds = |disc: &Disc| (disc.abs_lower().to_f64_down(), disc.abs_upper().to_f64_up());
        let (lower, upper): (Vec<_>, Vec<_>) = self.iter().map(bounds).unzip();
        (lower.into_pyarray(py), upper.into_pyarray(py))
    }
}
