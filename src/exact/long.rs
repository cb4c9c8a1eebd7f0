//! Operations on integers that may have millions of digits, and can be stopped.

use std::slice::from_ref;

use dashu_base::{BitTest, DivRem, Gcd, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use fearless_simd::Level;

use super::product::Product;
use crate::runtime::monitor::{aside, checkpoint, reserve};

/// Operands of fewer bits than this take a few hundredths of a second at most.
const LONG_BITS: usize = 1 << 20;

/// From this length of both factors on, a transform multiplies faster.
const TRANSFORM_BITS: usize = 10_000;

/// From this length of the divisor and the quotient on, Newton's iteration divides faster.
const NEWTON_BITS: usize = 100_000;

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
    let (a_bits, b_bits) = (a.bit_len(), b.bit_len());
    if a_bits.min(b_bits) >= TRANSFORM_BITS
        && let Some(product) = transformed_product(a, b)
    {
        return product;
    }
    checkpoint((a_bits / 64 + 4).saturating_mul(b_bits / 64 + 4));
    a * b
}

fn transformed_product(a: &IBig, b: &IBig) -> Option<IBig> {
    let product = Product::new([from_ref(a), &[]], [from_ref(b), &[]], 1);
    product.by_transform(Level::new())?[0].pop()
}

/// a / b, if that is an integer; b is not zero. A long quotient is found modulo a power of two, and
/// then checked.
pub(crate) fn exact_quotient(a: &IBig, b: &IBig) -> Option<IBig> {
    let bits = (a.bit_len() + 2).saturating_sub(b.bit_len());
    if bits.min(b.bit_len()) < NEWTON_BITS {
        let (quotient, rest) = div_rem(a.clone(), b);
        return rest.is_zero().then_some(quotient);
    }
    let zeros = b.trailing_zeros()?;
    let [top, odd] = [a, b].map(|x| IBig::from(x.unsigned_abs() >> zeros));
    let quotient = quotient_modulo(&top, &odd, bits) * (a.sign() * b.sign());
    (product(&quotient, b) == *a).then_some(quotient)
}

/// a / `odd` modulo 2^bits. An inverse of half the length gives one half after the other.
fn quotient_modulo(a: &IBig, odd: &IBig, bits: usize) -> IBig {
    if bits == 1 {
        return low(a, 1);
    }
    let (half, rest) = (bits.div_ceil(2), bits / 2);
    let inverse = quotient_modulo(&IBig::ONE, &low(odd, half), half);
    let first = low(&product(&low(a, half), &inverse), half);
    let missing = low(&((low(a, bits) - product(&low(odd, bits), &first)) >> half), rest);
    (low(&product(&missing, &inverse), rest) << half) + first
}

/// x modulo 2^bits, from 0 up.
fn low(x: &IBig, bits: usize) -> IBig {
    x & ((IBig::ONE << bits) - 1)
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
    match is_long_gcd(short, long) {
        true => aside((a.clone(), b.clone()), |(a, b)| a.gcd(b)),
        false => a.gcd(b),
    }
}

/// `top / bottom` in lowest terms; `bottom` is not zero.
pub(crate) fn ratio(top: IBig, bottom: IBig) -> RBig {
    let (short, long) = (top.bit_len().min(bottom.bit_len()), top.bit_len().max(bottom.bit_len()));
    match is_long_gcd(short, long) {
        true => aside((top, bottom), |(a, b)| RBig::from_parts_signed(a.clone(), b.clone())),
        false => RBig::from_parts_signed(top, bottom),
    }
}

/// Announces a gcd of numbers with so many bits. Returns whether to run it [`aside`].
fn is_long_gcd(short: usize, long: usize) -> bool {
    checkpoint((short / 16).saturating_pow(2));
    is_long(short, long) || short >= LONG_BITS / 8
}

/// `x` as `p/q`, or as `p` if it is whole.
pub(crate) fn ratio_text(x: &RBig) -> String {
    let bits = x.numerator().bit_len().max(x.denominator().bit_len());
    if is_long(bits, bits) { aside(x.clone(), RBig::to_string) } else { x.to_string() }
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
