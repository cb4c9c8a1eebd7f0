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

/// For pairs of floats whose second is at most u times the first: apart from underflow, [`pair_sum`] errs by
/// at most this times |a| + |b|, and [`pair_product`] by this times |ab|.
///
/// A sum rounds twice, by at most u²(|a| + |b|) and 2u²(|a| + |b|). A product rounds twice, by at most
/// 2u²|ab| and 3u²|ab|, and drops u²|ab|. Higher orders stay below one more u².
pub(crate) const PAIR_ROUNDOFF: f64 = 7.0 * UNIT_ROUNDOFF * UNIT_ROUNDOFF;

#[inline(always)]
pub(crate) fn pair_sum(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    let (high, carry) = two_sum(a[0], b[0]);
    two_sum(high, carry + (a[1] + b[1])).into()
}

#[inline(always)]
pub(crate) fn pair_product(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    let high = a[0] * b[0];
    let low = a[1].mul_add(b[0], a[0].mul_add(b[1], a[0].mul_add(b[0], -high)));
    let sum = high + low;
    [sum, low - (sum - high)]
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
