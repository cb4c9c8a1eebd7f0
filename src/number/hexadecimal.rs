//! Hexadecimal floats such as `0x1.8p-3`, as C's `%a` and Python's `float.hex` write them.

use std::f64::consts::LOG10_2;

use dashu_int::IBig;

use super::Number;
use crate::exact::Fraction;
use crate::runtime::error::{Error, Limit};

/// A hexadecimal float without a sign, at the start of some text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hexadecimal<'a> {
    whole: &'a str,
    fraction: &'a str,
    /// The power of two, with its sign.
    exponent: &'a str,
    /// The number of bytes that it takes.
    pub length: usize,
}

impl<'a> Hexadecimal<'a> {
    /// The exponent is needed, since `0x1` alone may be a product.
    pub fn scan(text: &'a str) -> Option<Self> {
        let split = |text: &'a str, radix| {
            text.split_at(text.find(|c: char| !c.is_digit(radix)).unwrap_or(text.len()))
        };
        let (whole, rest) = split(text.strip_prefix('0')?.strip_prefix(['x', 'X'])?, 16);
        let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), |rest| split(rest, 16));
        let signed = rest.strip_prefix(['p', 'P'])?;
        let (digits, rest) = split(signed.strip_prefix(['+', '-']).unwrap_or(signed), 10);
        let exponent = &signed[..signed.len() - rest.len()];
        (!digits.is_empty() && whole.len() + fraction.len() > 0).then_some(Self {
            whole,
            fraction,
            exponent,
            length: text.len() - rest.len(),
        })
    }

    pub fn value(&self) -> Result<Number, Error> {
        let exponent: i32 = self.exponent.parse().map_err(|_| Error::Limit(Limit::Digits))?;
        let digits = [self.whole, self.fraction].concat();
        let bits = 4.0 * digits.len() as f64 + f64::from(exponent).abs();
        Limit::Digits.require(bits * LOG10_2 <= Limit::DIGITS as f64)?;
        let mantissa = IBig::from_str_radix(&digits, 16)
            .map_err(|error| Error::Malformed(error.to_string()))?;
        Ok(Fraction::binary(mantissa, i64::from(exponent) - 4 * self.fraction.len() as i64).into())
    }
}
