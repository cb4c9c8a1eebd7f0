//! Real numbers that fit in two words.

use dashu_base::{Sign, UnsignedAbs};
use dashu_int::IBig;

use super::ball128::{Ball128, MAX_TEN_EXPONENT};
use crate::ball::float::pow2;
use crate::exact::Fraction;

#[derive(Clone, Copy, Debug)]
enum Radix {
    Two,
    Ten,
}

/// `±digits · radix^exponent`: a machine integer, an `f64` or a decimal of up to 19 digits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Short {
    digits: u64,
    exponent: i32,
    negative: bool,
    radix: Radix,
}

impl Short {
    pub const ZERO: Self = Self::decimal(false, 0, 0);
    pub const ONE: Self = Self::decimal(false, 1, 0);

    /// The exponent is within [`MAX_TEN_EXPONENT`].
    pub const fn decimal(negative: bool, digits: u64, exponent: i32) -> Self {
        Self { digits, exponent, negative, radix: Radix::Ten }
    }

    #[inline]
    pub fn from_f64(x: f64) -> Option<Self> {
        let (field, fraction) = ((x.to_bits() >> 52) as i32 & 0x7ff, x.to_bits() & ((1 << 52) - 1));
        let (digits, exponent) = (fraction | u64::from(field > 0) << 52, field.max(1) - 1075);
        x.is_finite().then_some(Self { digits, exponent, negative: x < 0.0, radix: Radix::Two })
    }

    pub fn from_fraction(x: &Fraction) -> Option<Self> {
        if !x.denominator().is_one() || x.exponent().abs() > MAX_TEN_EXPONENT || x.size() > 65 {
            return None;
        }
        Some(Self::decimal(
            x.is_negative(),
            x.numerator().unsigned_abs().try_into().ok()?,
            x.exponent() as i32,
        ))
    }

    pub fn to_fraction(self) -> Fraction {
        let digits = IBig::from_parts(Sign::from(self.negative), self.digits.into());
        match self.radix {
            _ if self.is_zero() => Fraction::ZERO,
            Radix::Two => {
                let zeros = self.digits.trailing_zeros();
                Fraction::binary(
                    digits >> zeros as usize,
                    i64::from(self.exponent) + i64::from(zeros),
                )
            }
            Radix::Ten => Fraction::decimal(digits, self.exponent.into()),
        }
    }

    /// The value, if it is 0, plain digits or a binary fraction, and sure to be exact in an `f64`.
    #[inline]
    pub fn to_double(self) -> Option<f64> {
        let exponent = match self.radix {
            _ if self.is_zero() => return Some(0.0),
            Radix::Two if self.exponent.abs() < 900 => self.exponent,
            Radix::Ten if self.exponent == 0 => 0,
            _ => return None,
        };
        let size = self.digits as i64 as f64 * pow2(exponent.into());
        // A branch on the sign would be mispredicted.
        let signed = f64::from_bits(size.to_bits() | u64::from(self.negative) << 63);
        (self.digits < 1 << f64::MANTISSA_DIGITS).then_some(signed)
    }

    /// `None` for zero.
    #[inline]
    pub fn to_wide(self) -> Option<Ball128> {
        (!self.is_zero()).then(|| match self.radix {
            Radix::Two => Ball128::binary(self.negative, self.digits.into(), self.exponent.into()),
            Radix::Ten => Ball128::decimal(self.negative, self.digits, self.exponent.into()),
        })
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    pub fn neg(self) -> Self {
        Self { negative: !self.negative, ..self }
    }
}
