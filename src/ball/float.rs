//! Exact manipulation of hardware floats, and the constants of their rounding.

pub(crate) mod operators;

/// The unit roundoff u = 2^-53: rounding to nearest errs by at most u times the result,
/// unless the result is subnormal.
pub(crate) const UNIT_ROUNDOFF: f64 = pow2(-53);

/// More than the total that 2^50 operations can lose to underflow, 2^-1075 each.
pub(crate) const UNDERFLOW: f64 = f64::MIN_POSITIVE;

/// 2^exponent, for an exponent from -1022 to 1023.
#[inline]
pub(crate) const fn pow2(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// x · 2^exponent: exact unless it overflows, or underflows and errs by less than 2^-1073.
#[inline]
pub(crate) fn times_pow2(x: f64, exponent: i64) -> f64 {
    if exponent.unsigned_abs() <= 1000 {
        return x * pow2(exponent);
    }
    let exponent = exponent.clamp(-2400, 2400);
    let third = exponent / 3;
    x * pow2(third) * pow2(third) * pow2(exponent - 2 * third)
}

/// (m, e) with x = m · 2^e and 1 ≤ |m| < 2, for finite non-zero x.
#[inline]
pub(crate) fn split_exponent(x: f64) -> (f64, i64) {
    const FIELD: u64 = 0x7ff << 52;
    let (x, bias) = if x.abs() < f64::MIN_POSITIVE { (x * pow2(64), 1087) } else { (x, 1023) };
    let exponent = ((x.to_bits() & FIELD) >> 52) as i64 - bias;
    (f64::from_bits(x.to_bits() & !FIELD | 1023 << 52), exponent)
}

/// (s, e) with s = fl(a + b) and s + e = a + b exactly, barring overflow (Knuth's TwoSum).
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// An upper bound on a sum of products of non-negative numbers, given its value in floats.
///
/// No term may pass through more than 14 roundings, as (1 − u)^15 (1 + 16u) > 1. The caller
/// adds [`UNDERFLOW`] if a product may underflow; sums that underflow are exact.
#[inline]
pub(crate) fn round_up(computed: f64) -> f64 {
    computed * (1.0 + 16.0 * UNIT_ROUNDOFF)
}

/// At least (1 − u)^-roundings: what covers that many roundings of non-negative numbers.
///
/// For n·u ≤ 1/2, (1 − u)^-n ≤ 1/(1 − nu) ≤ 1 + 2nu, which is an `f64`. The two roundings
/// more are for applying the factor.
#[inline]
pub(crate) fn rounding_factor(roundings: usize) -> f64 {
    1.0 + 2.0 * UNIT_ROUNDOFF * (roundings + 2) as f64
}
