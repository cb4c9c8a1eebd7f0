//! Operations on integers that may have millions of digits, and can be stopped.

use dashu_base::{BitTest, DivRem, Gcd, SquareRootRem};
use dashu_int::{IBig, UBig};

use crate::monitor::{aside, checkpoint, reserve};

/// Operands of fewer bits than this take a few hundredths of a second at most.
const LONG_BITS: usize = 1 << 20;

/// The bytes that an operation takes for each bit of its operands, with the transforms of a product.
const BYTES_PER_BIT: f64 = 2.0;

/// Announces an operation on numbers of `a` and `b` bits. Returns whether to run it [`aside`].
#[inline]
pub(crate) fn is_long(a: usize, b: usize) -> bool {
    // Past some hundred words, the time for each word of the longer operand hardly grows.
    let (short, long) = (a.min(b) / 64 + 4, a.max(b) / 64 + 4);
    checkpoint(long.saturating_mul(short.min(256)));
    let is_long = a + b >= LONG_BITS && short >= 256;
    if is_long {
        reserve(BYTES_PER_BIT * (a + b) as f64);
    }
    is_long
}

#[inline]
pub(crate) fn product(a: &IBig, b: &IBig) -> IBig {
    match is_long(a.bit_len(), b.bit_len()) {
        true => aside((a.clone(), b.clone()), |(a, b)| a * b),
        false => a * b,
    }
}

/// The quotient, rounded towards zero, and the remainder.
pub(crate) fn div_rem(a: IBig, b: &IBig) -> (IBig, IBig) {
    match is_long(a.bit_len().saturating_sub(b.bit_len()), b.bit_len()) {
        true => aside((a, b.clone()), |(a, b)| a.div_rem(b)),
        false => a.div_rem(b),
    }
}

/// The greatest common divisor of two numbers that are not both zero. It takes quadratic time.
pub(crate) fn gcd(a: &IBig, b: &IBig) -> UBig {
    let (short, long) = (a.bit_len().min(b.bit_len()), a.bit_len().max(b.bit_len()));
    checkpoint((short / 16).saturating_pow(2));
    match is_long(short, long) || short >= LONG_BITS / 8 {
        true => aside((a.clone(), b.clone()), |(a, b)| a.gcd(b)),
        false => a.gcd(b),
    }
}

pub(crate) fn sqrt_rem(a: UBig) -> (UBig, UBig) {
    match is_long(a.bit_len() / 2, a.bit_len() / 2) {
        true => aside(a, UBig::sqrt_rem),
        false => a.sqrt_rem(),
    }
}

pub(crate) fn power(base: u8, exponent: usize) -> UBig {
    let half = exponent.saturating_mul(base.bit_len()) / 2;
    match is_long(half, half) {
        true => aside((base, exponent), |&(base, exponent)| UBig::from(base).pow(exponent)),
        false => UBig::from(base).pow(exponent),
    }
}
