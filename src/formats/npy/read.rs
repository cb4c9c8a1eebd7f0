//! Reads arrays of numbers, whose items are taken straight from the bytes.

use std::ops::Range;

use num_complex::Complex64;

use super::header::{Header, malformed};
use super::write::RECORD_BYTES;
use crate::ball::float::pow2;
use crate::matrix::Matrix;
use crate::number::Number;
use crate::runtime::error::{Error, Limit, quoted};
use crate::runtime::monitor::{checkpoint, reserve};

pub(crate) fn dimensions(file: &[u8]) -> Result<usize, Error> {
    Ok(Header::split(file)?.0.shape.len())
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Signed,
    Unsigned,
    Float,
    Complex,
}

/// How the items of an array of numbers lie in its bytes.
pub(crate) struct Array {
    pub(crate) rows: usize,
    pub(crate) width: usize,
    /// Fortran's order.
    pub(crate) is_by_columns: bool,
    kind: Kind,
    item_bytes: usize,
    is_big_endian: bool,
}

impl Array {
    /// For a header with one dimension, which makes a single row, or with two.
    fn new(header: &Header) -> Result<Self, Error> {
        let refuse = |advice: &str| {
            let item = header.item.as_str().map_or_else(|| header.item.to_string(), String::from);
            malformed(format!("items of the type {} are not read: {advice}", quoted(&item)))
        };
        let Some(item) = header.item.as_str() else {
            return refuse("save an array of plain numbers");
        };
        let is_big_endian =
            item.starts_with('>') || (cfg!(target_endian = "big") && !item.starts_with('<'));
        let (kind, item_bytes) =
            match letter_and_bytes(item.trim_start_matches(['<', '>', '=', '|'])) {
                ("i", bytes @ (1 | 2 | 4 | 8)) => (Kind::Signed, bytes),
                ("u", bytes @ (1 | 2 | 4 | 8)) => (Kind::Unsigned, bytes),
                ("f", bytes @ (2 | 4 | 8)) => (Kind::Float, bytes),
                ("c", bytes @ (8 | 16)) => (Kind::Complex, bytes),
                ("f" | "c", _) => {
                    return refuse("long doubles differ between machines, so save text or float64");
                }
                ("O", _) => {
                    return refuse(
                        "Python objects are pickles, so save numbers, as with `.astype(float)`",
                    );
                }
                _ => return refuse("save floats, complex numbers or integers"),
            };
        let (rows, width) = match header.shape[..] {
            [width] => (1, width),
            [rows, width] => (rows, width),
            ref shape => {
                return malformed(format!(
                    "the array has {} dimensions: a polynomial has one, and a batch two",
                    shape.len()
                ));
            }
        };
        Ok(Self {
            rows,
            width,
            is_by_columns: header.is_by_columns,
            kind,
            item_bytes,
            is_big_endian,
        })
    }

    /// The array of the `file` that starts so, if each row can be a polynomial.
    pub(crate) fn of_coefficients(file: &[u8]) -> Result<Self, Error> {
        let array = Self::new(&Header::split(file)?.0)?;
        if array.width == 0 {
            return malformed("there are no numbers");
        }
        Limit::Degree.require(array.width <= Limit::DEGREE + 1).map(|()| array)
    }

    pub(crate) fn row_bytes(&self) -> usize {
        self.width * self.item_bytes
    }

    /// Fails unless the items take just the `bytes` that follow the header.
    pub(crate) fn require_data(&self, bytes: u64) -> Result<(), Error> {
        require_data((self.rows * self.row_bytes()) as u64, bytes)
    }

    /// `data` holds whole rows, and all of them if they are stored by columns.
    #[inline]
    fn item<'a>(&self, data: &'a [u8], row: usize, column: usize) -> &'a [u8] {
        let index =
            if self.is_by_columns { column * self.rows + row } else { row * self.width + column };
        &data[index * self.item_bytes..][..self.item_bytes]
    }

    #[inline]
    fn bits(&self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match (bytes.try_into(), self.is_big_endian) {
            (Ok(eight), false) => u64::from_le_bytes(eight),
            (_, false) => bytes.iter().rev().fold(0, append),
            (_, true) => bytes.iter().fold(0, append),
        }
    }

    fn integer(&self, item: &[u8]) -> i128 {
        let spare = 128 - 8 * item.len();
        let bits = i128::from(self.bits(item));
        if self.kind == Kind::Signed { bits << spare >> spare } else { bits }
    }

    #[inline]
    fn float(&self, bytes: &[u8]) -> f64 {
        match bytes.len() {
            8 => f64::from_bits(self.bits(bytes)),
            4 => f32::from_bits(self.bits(bytes) as u32).into(),
            _ => half_float(self.bits(bytes)),
        }
    }

    /// Exactly the item, unless it is an integer that a double may not hold.
    #[inline]
    fn double(&self, item: &[u8]) -> Option<Complex64> {
        let (re, im) = item.split_at(item.len() / 2);
        match self.kind {
            Kind::Float => Some(self.float(item).into()),
            Kind::Complex => Some(Complex64::new(self.float(re), self.float(im))),
            Kind::Signed | Kind::Unsigned => {
                let integer = self.integer(item);
                (integer.abs() <= 1 << f64::MANTISSA_DIGITS).then(|| (integer as i64 as f64).into())
            }
        }
    }

    /// The items of these `rows`, one row after the other, if all are doubles.
    pub(crate) fn doubles(&self, data: &[u8], rows: Range<usize>) -> Option<Vec<Complex64>> {
        let mut all = Vec::with_capacity(rows.len() * self.width);
        for row in rows {
            for column in 0..self.width {
                all.push(self.double(self.item(data, row, column))?);
            }
        }
        Some(all)
    }

    pub(crate) fn numbers(&self, data: &[u8], row: usize) -> Result<Vec<Number>, Error> {
        reserve(self.width as f64 * size_of::<Number>() as f64);
        let mut all = Vec::with_capacity(self.width);
        for column in 0..self.width {
            checkpoint(size_of::<Number>());
            let item = self.item(data, row, column);
            all.push(
                self.double(item)
                    .map_or_else(|| Ok(self.integer(item).into()), Number::try_from)?,
            );
        }
        Ok(all)
    }
}

/// The kind and the size of a type, which numpy reads as `f8`, `float64` or `d`.
fn letter_and_bytes(item: &str) -> (&str, usize) {
    let name = item.trim_end_matches(|c: char| c.is_ascii_digit());
    match (name, item[name.len()..].parse::<usize>()) {
        ("int" | "uint" | "float" | "complex", Ok(bits)) => (&name[..1], bits / 8),
        (_, Ok(bytes)) => (name, bytes),
        ("e", _) => ("f", 2),
        ("f", _) => ("f", 4),
        ("d" | "float" | "double", _) => ("f", 8),
        ("F", _) => ("c", 8),
        ("D" | "complex", _) => ("c", 16),
        ("h", _) => ("i", 2),
        ("i", _) => ("i", 4),
        ("q", _) => ("i", 8),
        _ => (name, 0),
    }
}

fn require_data(promised: u64, held: u64) -> Result<(), Error> {
    if held > promised {
        return malformed(
            "the .npy file goes on after its array: save each array to a file of its own",
        );
    }
    if held < promised {
        return malformed(format!(
            "the .npy file is cut off: its header promises {promised} bytes of numbers, and it holds {held}"
        ));
    }
    Ok(())
}

/// The value of an IEEE 754 float of 16 bits; NaN for one that is not finite.
fn half_float(bits: u64) -> f64 {
    let size = match (bits >> 10 & 31, (bits & 1023) as f64) {
        (0, fraction) => fraction * pow2(-24),
        (31, _) => f64::NAN,
        (exponent, fraction) => (1024.0 + fraction) * pow2(exponent as i64 - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// The coefficients in a `file` with a single row or column.
pub(crate) fn single_row(file: &[u8]) -> Result<Vec<Number>, Error> {
    let (array, data) = (Array::of_coefficients(file)?, Header::split(file)?.1);
    array.require_data(data.len() as u64)?;
    if array.rows != 1 && array.width != 1 {
        let rows = array.rows;
        return malformed(format!(
            "the array is a batch of {rows} polynomials, which `roots`, `count` and `plot` take with `--batch`"
        ));
    }
    Array { rows: 1, width: array.rows * array.width, ..array }.numbers(data, 0)
}

/// The matrix in a `file` with two dimensions.
pub(crate) fn matrix(file: &[u8]) -> Result<Matrix, Error> {
    let (header, data) = Header::split(file)?;
    let dimensions = header.shape.len();
    if dimensions != 2 {
        return malformed(format!("a matrix has two dimensions, and this array has {dimensions}"));
    }
    let array = Array::new(&header)?;
    Matrix::require_square(array.rows, array.width)?;
    array.require_data(data.len() as u64)?;
    let mut fault = None;
    let row = |row| array.numbers(data, row).map_err(|error| fault = Some(error)).ok();
    let matrix = Matrix::from_rows((0..array.rows).map_while(row));
    fault.map_or(matrix, Err)
}

/// The items of an array of numbers, or the discs of an answer as balls.
pub(crate) fn points(file: &[u8]) -> Result<Vec<Number>, Error> {
    let (header, data) = Header::split(file)?;
    if !header.holds_roots() {
        return single_row(file);
    }
    let count: usize = header.shape.iter().product();
    require_data((count * RECORD_BYTES) as u64, data.len() as u64)?;
    let doubles =
        data.as_chunks().0.as_chunks::<3>().0.iter().map(|record| record.map(f64::from_le_bytes));
    let discs = doubles.take(count).filter(|[.., radius]| !radius.is_nan());
    let ball = |[re, im, radius]: [f64; 3]| {
        Number::try_from(Complex64::new(re, im))?.disc(&radius.try_into()?)
    };
    discs.map(ball).collect()
}
