//! Real rational numbers that store their power of ten separately.

use std::f64::consts::LOG2_10;

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::long;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;
use crate::runtime::outlined::Outlined;

/// Above this size a gcd, which takes quadratic time, costs more than the factor it would remove.
const REDUCED_BITS: usize = 1 << 12;

/// `numerator / denominator · 10^exponent`, not always in lowest terms.
///
/// An operation fails, before it does the work, if its result would pass the limit on digits.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    numerator: Outlined<IBig>,
    denominator: Outlined<UBig>,
    exponent: i64,
}

impl Fraction {
    pub const ZERO: Self = Self::decimal(IBig::ZERO, 0);
    pub const ONE: Self = Self::decimal(IBig::ONE, 0);

    /// `digits · 10^exponent`.
    pub const fn decimal(digits: IBig, exponent: i64) -> Self {
        Self::from_parts(digits, UBig::ONE, exponent)
    }

    const fn from_parts(numerator: IBig, denominator: UBig, exponent: i64) -> Self {
        Self {
            numerator: Outlined::new(numerator),
            denominator: Outlined::new(denominator),
            exponent,
        }
    }

    /// `mantissa · 2^exponent`.
    pub fn binary(mantissa: IBig, exponent: i64) -> Self {
        let shift = exponent.unsigned_abs() as usize;
        if exponent >= 0 {
            Self::decimal(mantissa << shift, 0)
        } else {
            Self::new(mantissa, UBig::ONE << shift, 0)
        }
    }

    /// `numerator / denominator · 10^exponent`, for a denominator that is not zero.
    pub fn new(mut numerator: IBig, mut denominator: UBig, exponent: i64) -> Self {
        if numerator.is_zero() {
            return Self::ZERO;
        }
        checkpoint(64 + numerator.bit_len() / 16);
        if !denominator.is_one() && numerator.bit_len().min(denominator.bit_len()) <= REDUCED_BITS {
            let common = long::gcd(&numerator, denominator.as_ibig());
            numerator /= common.as_ibig();
            denominator /= common;
        }
        Self::from_parts(numerator, denominator, exponent)
    }

    pub fn numerator(&self) -> &IBig {
        &self.numerator
    }

    pub fn denominator(&self) -> &UBig {
        &self.denominator
    }

    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.numerator.sign() == Sign::Negative
    }

    /// The bits that the numerator and the denominator take.
    pub fn size(&self) -> usize {
        self.numerator.bit_len() + self.denominator.bit_len()
    }

    /// log₂ of the modulus, give or take one.
    pub fn rough_log2(&self) -> f64 {
        self.numerator.bit_len() as f64 - self.denominator.bit_len() as f64
            + self.exponent as f64 * LOG2_10
    }

    pub fn neg(&self) -> Self {
        Self::from_parts(-self.numerator(), self.denominator().clone(), self.exponent)
    }

    pub fn times_power_of_ten(&self, exponent: i64) -> Self {
        Self::new(self.numerator().clone(), self.denominator().clone(), self.exponent + exponent)
    }

    pub fn add(&self, other: &Self) -> Result<Self, Error> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self }.clone());
        }
        let exponent = self.exponent.min(other.exponent);
        let denominator = common_multiple(&self.denominator, &other.denominator);
        let sum = self.numerator_over(&denominator, exponent)?
            + other.numerator_over(&denominator, exponent)?;
        Ok(Self::new(sum, denominator, exponent))
    }

    /// About the length of [`Self::numerator_over`].
    pub(super) fn bits_over(&self, denominator: &UBig, exponent: i64) -> f64 {
        (self.numerator.bit_len() + denominator.bit_len() - self.denominator.bit_len()) as f64
            + (self.exponent - exponent) as f64 * LOG2_10
    }

    /// The n for which this is `n / denominator · 10^exponent`, given a multiple of our own
    /// denominator and an exponent no larger than ours.
    pub fn numerator_over(&self, denominator: &UBig, exponent: i64) -> Result<IBig, Error> {
        if self.is_zero() {
            return Ok(IBig::ZERO);
        }
        let tens = (self.exponent - exponent) as usize;
        require_digits(self.bits_over(denominator, exponent))?;
        checkpoint(64 + self.numerator.bit_len() / 16);
        let mut numerator = self.numerator().clone();
        if denominator != self.denominator() {
            let (scale, _) = long::div_rem(denominator.clone().into(), self.denominator.as_ibig());
            numerator = long::product(&numerator, &scale);
        }
        if tens > 0 {
            numerator = long::product(&numerator, long::power(10, tens).as_ibig());
        }
        Ok(numerator)
    }

    pub fn mul(&self, other: &Self) -> Result<Self, Error> {
        require_digits(
            (self.numerator.bit_len() + other.numerator.bit_len()).saturating_sub(1) as f64
        )?;
        require_digits((self.denominator.bit_len() + other.denominator.bit_len() - 1) as f64)?;
        let exponent =
            self.exponent.checked_add(other.exponent).ok_or(Error::Limit(Limit::Exponent))?;
        Ok(Self::new(
            long::product(&self.numerator, &other.numerator),
            long::product(self.denominator.as_ibig(), other.denominator.as_ibig()).unsigned_abs(),
            exponent,
        ))
    }

    pub fn recip(&self) -> Result<Self, Error> {
        if self.is_zero() {
            return Err(Error::DivisionByZero);
        }
        let numerator = IBig::from_parts(self.numerator.sign(), self.denominator().clone());
        Ok(Self::from_parts(numerator, self.numerator().unsigned_abs(), -self.exponent))
    }

    /// The same number with the factors of ten of a short numerator moved into the exponent.
    pub fn without_trailing_zeros(mut self) -> Self {
        if let Ok(mut digits) = i128::try_from(self.numerator()) {
            while digits != 0 && digits % 10 == 0 {
                digits /= 10;
                self.exponent += 1;
            }
            *self.numerator = digits.into();
        }
        self
    }

    /// The square root, if this is the square of a rational.
    pub fn sqrt(&self) -> Option<Self> {
        let square = long::product(self.numerator.as_ubig()?.as_ibig(), self.denominator.as_ibig());
        let odd_ten = if self.exponent % 2 == 0 { 1u8 } else { 10 };
        let (root, rest) = long::sqrt_rem(square.unsigned_abs() * odd_ten);
        rest.is_zero().then(|| {
            Self::new(root.into(), self.denominator().clone(), self.exponent.div_euclid(2))
        })
    }

    /// The value as an integer, clamped to ±`i64::MAX`, or `None` if it is not an integer. Values
    /// beyond 2⁶⁶ are clamped without checking that.
    pub fn to_saturated_integer(&self) -> Option<i64> {
        let saturated = if self.is_negative() { -i64::MAX } else { i64::MAX };
        match self.rough_log2() {
            _ if self.is_zero() => return Some(0),
            ..-2.0 => return None,
            66.0.. => return Some(saturated),
            _ => {}
        }
        let ten_to = |exponent: i64| IBig::from(10).pow(exponent.max(0) as usize);
        let (quotient, rest) = (self.numerator() * ten_to(self.exponent))
            .div_rem(self.denominator() * ten_to(-self.exponent));
        rest.is_zero().then(|| i64::try_from(quotient).unwrap_or(saturated).max(-i64::MAX))
    }
}

/// Fails if an integer of this many bits has more digits than the limit allows.
pub(super) fn require_digits(bits: f64) -> Result<(), Error> {
    Limit::Digits.require(bits <= (Limit::DIGITS as f64 * LOG2_10).ceil() + 1.0)
}

/// The least common multiple, or the product where the gcd would take too long.
pub(super) fn common_multiple(a: &UBig, b: &UBig) -> UBig {
    const LONGEST_GCD_BITS: usize = 1 << 18;
    if a == b || b.is_one() {
        a.clone()
    } else if a.bit_len().min(b.bit_len()) <= LONGEST_GCD_BITS {
        a / long::gcd(a.as_ibig(), b.as_ibig()) * b
    } else {
        long::product(a.as_ibig(), b.as_ibig()).unsigned_abs()
    }
}
