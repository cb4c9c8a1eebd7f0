//! π and the real square root, on balls of any precision.

use dashu_int::IBig;

use crate::ball::{BallField, ComplexBall, Dyadic, DyadicBall, Magnitude};
use crate::exact::long::product;

pub(crate) type Ball = ComplexBall<DyadicBall>;

/// The exponential of a constant takes arguments below 2 to this power.
pub(super) const EXP_RANGE_BITS: i64 = 40;

/// π = 426880 √10005 / S, where S = Σ (−1)ᵏ (6k)! (13591409 + 545140134 k) / ((3k)! k!³ 640320³ᵏ)
/// (Chudnovsky and Chudnovsky 1988).
///
/// The terms alternate and shrink, and (6k)! / ((3k)! k!³) ≤ 1728ᵏ. So the first n of them miss S
/// by at most the next, which is below 2³⁰ (n + 1) 2⁻⁴⁷ⁿ.
pub(super) fn pi(bits: u32) -> Ball {
    let count = u64::from(bits) / 47 + 2;
    let [_, bottom, top] = chudnovsky(0, count);
    let ball = |n: IBig| Ball::from_point(&Dyadic::new(n, 0).into(), bits);
    let tail = Magnitude::from_f64((count + 1) as f64).mul_pow2(30 - 47 * count as i64);
    let sum = ball(top).div(&ball(bottom), bits).widen(tail);
    sqrt(&Ball::from_f64(10005.0), bits).mul(&Ball::from_f64(426_880.0), bits).div(&sum, bits)
}

/// Binary splitting of the terms from `first` up to `end`: [P, Q, T], where P / Q is the product
/// of their ratios and T / Q is their sum.
fn chudnovsky(first: u64, end: u64) -> [IBig; 3] {
    if end - first > 1 {
        let middle = first.midpoint(end);
        let ([p, q, t], [next_p, next_q, next_t]) =
            (chudnovsky(first, middle), chudnovsky(middle, end));
        return [
            product(&p, &next_p),
            product(&q, &next_q),
            product(&t, &next_q) + product(&p, &next_t),
        ];
    }
    let (p, q) = match first {
        0 => (IBig::ONE, IBig::ONE),
        k => (
            -IBig::from(6 * k - 5) * (2 * k - 1) * (6 * k - 1),
            IBig::from(k).pow(3) * (640_320u64.pow(3) / 24),
        ),
    };
    let t = &p * (13_591_409 + 545_140_134 * first);
    [p, q, t]
}

/// The square roots of the real points of `x`; unbounded if one is negative.
pub(super) fn sqrt(x: &Ball, bits: u32) -> Ball {
    let centre = x.centre().re;
    let half = centre.top() / 2;
    let scaled = DyadicBall::enclose(&centre.mul_pow2(-2 * half), bits)
        .widen(x.radius().mul_pow2(-2 * half));
    Ball::new(scaled.sqrt(bits), DyadicBall::zero()).mul_pow2(half)
}
