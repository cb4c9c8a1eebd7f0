//! The operators of [`Number`].

use crate::ball::float::operators::{operator, ring};
use crate::number::Number;
use crate::runtime::error::Error;

impl Number {
    /// The sum: exact if both numbers are, and otherwise computable to any precision.
    ///
    /// The operators `+`, `-`, `*` and `/` do the same as these methods, and panic where they fail.
    ///
    /// ```
    /// use ballroots::Number;
    ///
    /// let third = Number::ONE / Number::from(3);
    /// assert!((&third + &third + third - Number::ONE).is_zero());
    /// assert!(Number::ONE.checked_div(&Number::ZERO).is_err());
    /// ```
    ///
    /// # Errors
    /// If the result passes a [`Limit`](crate::Limit) on digits or exponents.
    pub fn checked_add(&self, other: &Self) -> Result<Self, Error> {
        Self::sum([self, other].into_iter())
    }

    /// The difference.
    ///
    /// # Errors
    /// As for [`Number::checked_add`].
    pub fn checked_sub(&self, other: &Self) -> Result<Self, Error> {
        self.checked_add(&other.neg())
    }

    /// The product.
    ///
    /// # Errors
    /// As for [`Number::checked_add`].
    pub fn checked_mul(&self, other: &Self) -> Result<Self, Error> {
        Self::product([self, other].into_iter())
    }

    /// The quotient.
    ///
    /// # Errors
    /// As for [`Number::checked_add`], and if `other` cannot be told from zero.
    pub fn checked_div(&self, other: &Self) -> Result<Self, Error> {
        self.checked_mul(&other.recip()?)
    }
}

/// The result of an operator, which has no way to return an error.
#[track_caller]
pub(super) fn or_panic<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

operator!(Add::add, AddAssign::add_assign, Number, Number, |a, b| or_panic(a.checked_add(b)));
operator!(Sub::sub, SubAssign::sub_assign, Number, Number, |a, b| or_panic(a.checked_sub(b)));
operator!(Mul::mul, MulAssign::mul_assign, Number, Number, |a, b| or_panic(a.checked_mul(b)));
operator!(Div::div, DivAssign::div_assign, Number, Number, |a, b| or_panic(a.checked_div(b)));
ring!(
    Number,
    neg: Number::neg,
    zero: Number::ZERO,
    one: Number::ONE,
    is_zero: Number::is_zero
);
