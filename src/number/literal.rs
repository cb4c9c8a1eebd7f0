//! Decimal literals such as `12`, `.5` and `3.1E-2500`, read exactly.

use dashu_int::IBig;

use super::short::Short;
use super::{Number, Repr};
use crate::exact::long::is_long;
use crate::exact::{Fraction, Gaussian};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::aside;

/// Every integer of this many digits fits in a `u64`.
const SHORT_DIGITS: usize = 19;

/// A decimal without a sign, at the start of some text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Literal<'a> {
    whole: &'a [u8],
    fraction: &'a [u8],
    /// The digits as one integer, modulo 2⁶⁴.
    digits: u64,
    exponent: i64,
    /// The letter before the exponent: `e`, or Fortran's `d`, in either case.
    pub marker: Option<u8>,
    /// The number of bytes that the literal takes.
    pub length: usize,
}

impl<'a> Literal<'a> {
    /// The longest literal that `text` starts with.
    #[inline]
    pub fn scan(text: &'a [u8]) -> Option<Self> {
        let mut digits = 0u64;
        let mut take_digits = |text: &'a [u8]| {
            let mut count = 0;
            while let Some(eight) = text[count..].first_chunk().and_then(eight_digits) {
                digits = digits.wrapping_mul(100_000_000).wrapping_add(eight);
                count += 8;
            }
            while let Some(digit @ 0..=9) = text.get(count).map(|byte| byte.wrapping_sub(b'0')) {
                digits = digits.wrapping_mul(10).wrapping_add(digit.into());
                count += 1;
            }
            text.split_at(count)
        };
        let (whole, rest) = take_digits(text);
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), take_digits);
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let (marker, exponent, rest) = scan_exponent(rest)
            .map_or((None, 0, rest), |(marker, exponent, rest)| (Some(marker), exponent, rest));
        Some(Self { whole, fraction, digits, exponent, marker, length: text.len() - rest.len() })
    }

    /// The literal that `text` starts with after an optional sign, whether that is a minus, and
    /// the text that follows.
    #[inline]
    fn scan_signed(text: &'a [u8]) -> Option<(Self, bool, &'a [u8])> {
        let (negative, text) = split_sign(text);
        Self::scan(text).map(|literal| (literal, negative, &text[literal.length..]))
    }

    #[inline]
    fn short(&self, negative: bool) -> Option<Short> {
        let length = self.whole.len() + self.fraction.len();
        let zeros = || {
            self.whole
                .iter()
                .chain(self.fraction)
                .take(SHORT_DIGITS)
                .take_while(|&&digit| digit == b'0')
                .count()
        };
        let fits = (length <= SHORT_DIGITS || length - zeros() <= SHORT_DIGITS)
            && self.exponent.abs() <= Limit::EXPONENT;
        fits.then(|| {
            Short::decimal(
                negative,
                self.digits,
                (self.exponent - self.fraction.len() as i64) as i32,
            )
        })
    }

    pub fn value(&self) -> Result<Number, Error> {
        if let Some(re) = self.short(false) {
            return Ok(Number(Repr::Short { re, im: Short::ZERO }));
        }
        Limit::Exponent.require(self.exponent.abs() <= Limit::EXPONENT)?;
        Limit::Digits.require(self.whole.len() + self.fraction.len() <= Limit::DIGITS)?;
        let mut all = String::from_utf8([self.whole, self.fraction].concat()).unwrap_or_default();
        // The zeros at the end of an integer stay, so that integers share the exponent 0.
        let kept = all.trim_end_matches('0').len().max(self.whole.len()).max(1);
        let read = |digits: &String| IBig::from_str_radix(digits, 10);
        all.truncate(kept);
        let digits = if is_long(2 * kept, 2 * kept) { aside(all, read) } else { read(&all) };
        let digits = digits.map_err(|error| Error::Malformed(error.to_string()))?;
        Ok(Gaussian::real(Fraction::decimal(
            digits,
            self.exponent - (kept - self.whole.len()) as i64,
        ))
        .into())
    }
}

/// The value of eight bytes if all are digits, by joining neighbours in three multiplications.
#[inline]
fn eight_digits(bytes: &[u8; 8]) -> Option<u64> {
    const EACH: u64 = u64::MAX / 255;
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * EACH);
    // Adding 0x76 sets the top bit of a byte from 10 up.
    if (digits.wrapping_add(0x76 * EACH) | digits) & (0x80 * EACH) != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some((fours * 10_000 + (fours >> 32)) & 0xFFFF_FFFF)
}

#[inline]
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    let first = text.first().copied();
    let negative = first == Some(b'-');
    (negative, &text[usize::from(negative | (first == Some(b'+')))..])
}

#[inline]
fn scan_exponent(text: &[u8]) -> Option<(u8, i64, &[u8])> {
    let [marker @ (b'e' | b'E' | b'd' | b'D'), rest @ ..] = text else { return None };
    let (negative, rest) = split_sign(rest);
    let count = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let size = rest[..count]
        .iter()
        .fold(0, |size, digit| (10 * size + i64::from(digit - b'0')).min(Limit::EXPONENT + 1));
    (count > 0).then(|| (*marker, if negative { -size } else { size }, &rest[count..]))
}

impl Number {
    /// Parses the first word of `text` as a short real decimal, and returns it with the rest of the
    /// text. This is the fast path for long files; `None` only means that the general reader is
    /// needed.
    #[inline]
    pub(crate) fn scan_short(text: &[u8]) -> Option<(Self, &[u8])> {
        Self::split_short(text).filter(|(_, rest)| rest.first().is_none_or(u8::is_ascii_whitespace))
    }

    /// [`Self::scan_short`], whatever follows.
    #[inline]
    pub(crate) fn split_short(text: &[u8]) -> Option<(Self, &[u8])> {
        let (literal, negative, rest) = Literal::scan_signed(text)?;
        Some((Self(Repr::Short { re: literal.short(negative)?, im: Short::ZERO }), rest))
    }

    /// The value of `text`, if that is nothing but digits after an optional sign.
    pub(crate) fn parse_integer(text: &[u8]) -> Option<Result<Self, Error>> {
        let (literal, negative, rest) = Literal::scan_signed(text)?;
        let signed = |number: Self| if negative { number.neg() } else { number };
        (rest.is_empty() && literal.whole.len() == literal.length)
            .then(|| literal.value().map(signed))
    }

    /// Whether `text` is one decimal of any length, with or without a sign.
    pub(crate) fn is_decimal(text: &[u8]) -> bool {
        Literal::scan_signed(text).is_some_and(|(.., rest)| rest.is_empty())
    }

    /// Like [`Self::scan_short`] for a whole text, which may also be `a+bi` or `a+bj`.
    pub(crate) fn parse_short(text: &[u8]) -> Option<Self> {
        let (first, negative, rest) = Literal::scan_signed(text)?;
        let re = first.short(negative)?;
        let im = match rest {
            [] => Short::ZERO,
            [b'+' | b'-', .., b'i' | b'j'] => match Literal::scan_signed(rest)? {
                (second, negative, [_]) => second.short(negative)?,
                _ => return None,
            },
            _ => return None,
        };
        Some(Self(Repr::Short { re, im }))
    }
}
