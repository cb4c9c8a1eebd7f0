//! Reads arrays of numbers. npyz parses the header; the items are taken straight from the bytes.

use std::ops::Range;

use npyz::{DType, Endianness, NpyHeader, TypeChar};
use num_complex::Complex64;

use super::write::{RECORD_BYTES, record_type};
use crate::ball::float::pow2;
use crate::number::Number;
use crate::runtime::error::{Error, Limit, quoted};
use crate::runtime::monitor::{checkpoint, reserve};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// The magic, the version, and the longest form of the header's length.
pub(crate) const PREFIX_BYTES: usize = 12;

/// numpy itself refuses longer headers.
const MAX_HEADER_BYTES: usize = 10_000;

/// The parser's time doubles with each level of brackets, and a header of ours has four.
const MAX_NESTING: isize = 5;

fn malformed<T>(message: impl Into<String>) -> Result<T, Error> {
    Err(Error::Malformed(message.into()))
}

/// The bytes before the items, from the first [`PREFIX_BYTES`] of a file.
pub(crate) fn header_length(start: &[u8]) -> Result<usize, Error> {
    let (prefix, length) = match start.get(MAGIC.len()..PREFIX_BYTES) {
        Some(&[1, _, a, b, _, _]) => (10, u16::from_le_bytes([a, b]).into()),
        Some(&[2 | 3, _, a, b, c, d]) => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        Some(_) => return malformed("this version of the .npy format is not known"),
        None => return malformed("the .npy file is cut off in its header"),
    };
    if length > MAX_HEADER_BYTES {
        return malformed("the header of the .npy file is damaged: it is too long");
    }
    Ok(prefix + length)
}

/// The header that `file` starts with, and the bytes after it.
fn split_header(file: &[u8]) -> Result<(NpyHeader, &[u8]), Error> {
    let Some((header, data)) = file.split_at_checked(header_length(file)?) else {
        return malformed("the .npy file is cut off in its header");
    };
    let text = String::from_utf8_lossy(&header[if header[MAGIC.len()] == 1 { 10 } else { 12 }..]);
    if text.contains("|O") {
        return malformed(
            "arrays of Python objects are not read, since they hold pickles: save numbers, as with `.astype(float)`",
        );
    }
    // npyz multiplies the sizes without a check. Brackets in a string, or a sum, would hide from ours.
    let bare: String = text.split('\'').step_by(2).collect();
    let step = |c: char| isize::from("([{".contains(c)) - isize::from(")]}".contains(c));
    let mut depths = bare.chars().scan(0, |depth, c| {
        *depth += step(c);
        Some(*depth)
    });
    let sizes =
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<f64>().ok());
    let words = bare.replace("True", "").replace("False", "");
    let is_plain = words
        .chars()
        .all(|c| c.is_ascii_digit() || c.is_ascii_whitespace() || "{}[]():,".contains(c));
    if !is_plain || text.contains('\\') || depths.any(|depth| depth > MAX_NESTING) {
        return malformed("the header of the .npy file is damaged");
    } else if sizes.map(|size| size.max(1.0)).product::<f64>() > (isize::MAX / 2) as f64 {
        return malformed("the header of the .npy file promises more than any file holds");
    }
    match NpyHeader::from_reader(header) {
        Ok(header) => Ok((header, data)),
        Err(error) => malformed(format!(
            "the header of the .npy file is damaged: {}",
            quoted(&error.to_string())
        )),
    }
}

pub(crate) fn dimensions(file: &[u8]) -> Result<usize, Error> {
    Ok(split_header(file)?.0.shape().len())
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
    fn new(header: &NpyHeader) -> Result<Self, Error> {
        let dtype = header.dtype();
        let refuse = |advice: &str| {
            malformed(format!(
                "items of the type {} are not read: {advice}",
                quoted(&dtype.descr())
            ))
        };
        let DType::Plain(item) = &dtype else { return refuse("save an array of plain numbers") };
        let kind = match (item.type_char(), item.size_field()) {
            (TypeChar::Int, 1 | 2 | 4 | 8) => Kind::Signed,
            (TypeChar::Uint, 1 | 2 | 4 | 8) => Kind::Unsigned,
            (TypeChar::Float, 2 | 4 | 8) => Kind::Float,
            (TypeChar::Complex, 8 | 16) => Kind::Complex,
            (TypeChar::Float | TypeChar::Complex, _) => {
                return refuse("long doubles differ between machines, so save text or float64");
            }
            _ => return refuse("save floats, complex numbers or integers"),
        };
        let (rows, width) = match *header.shape() {
            [width] => (1, width as usize),
            [rows, width] => (rows as usize, width as usize),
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
            is_by_columns: header.order() == npyz::Order::Fortran,
            kind,
            item_bytes: item.size_field() as usize,
            is_big_endian: item.endianness() == Endianness::Big,
        })
    }

    /// The array of the `file` that starts so, if each row can be a polynomial.
    pub(crate) fn of_coefficients(file: &[u8]) -> Result<Self, Error> {
        let array = Self::new(&split_header(file)?.0)?;
        if array.width == 0 {
            return malformed("there are no numbers");
        }
        Limit::Degree.require(array.width <= Limit::DEGREE + 1).map(|()| array)
    }

    pub(crate) fn row_bytes(&self) -> usize {
        self.width * self.item_bytes
    }

    /// Fails if the items take more than the `bytes` that follow the header.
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

fn require_data(promised: u64, held: u64) -> Result<(), Error> {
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
    let (array, data) = (Array::of_coefficients(file)?, split_header(file)?.1);
    array.require_data(data.len() as u64)?;
    if array.rows != 1 && array.width != 1 {
        let rows = array.rows;
        return malformed(format!(
            "the array is a batch of {rows} polynomials, which `roots`, `count` and `plot` take with `--batch`"
        ));
    }
    Array { rows: 1, width: array.rows * array.width, ..array }.numbers(data, 0)
}

/// The items of an array of numbers, or the discs of an answer as balls.
pub(crate) fn points(file: &[u8]) -> Result<Vec<Number>, Error> {
    let (header, data) = split_header(file)?;
    if header.dtype() != record_type() {
        return single_row(file);
    }
    require_data(header.len() * RECORD_BYTES as u64, data.len() as u64)?;
    let doubles =
        data.as_chunks().0.as_chunks::<3>().0.iter().map(|record| record.map(f64::from_le_bytes));
    let discs = doubles.take(header.len() as usize).filter(|[.., radius]| !radius.is_nan());
    let ball = |[re, im, radius]: [f64; 3]| {
        Number::try_from(Complex64::new(re, im))?.plus_minus(&radius.try_into()?)
    };
    discs.map(ball).collect()
}
