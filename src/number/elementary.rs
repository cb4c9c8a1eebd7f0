//! π, the exponential, the logarithm and the square root, on balls of any precision.

use dashu_int::IBig;

use crate::ball::{BallField, ComplexBall, Dyadic, DyadicBall, Magnitude};
use crate::exact::long::product;

pub(crate) type Ball = ComplexBall<DyadicBall>;

/// [`exp`] takes arguments below 2 to this power.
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

/// eᶻ = (eʷ)^(2ᵏ) with w = z / 2ᵏ. For |w| ≤ 1/2 each term of the series is at most half the one
/// before, so all that follow a term add up to no more than it.
pub(crate) fn exp<B: BallField>(z: &ComplexBall<B>, bits: u32) -> ComplexBall<B> {
    let size = z.abs_upper();
    if size >= Magnitude::pow2(EXP_RANGE_BITS) {
        return ComplexBall::unbounded();
    }
    // More halvings save terms, but each costs a bit, which a fixed width cannot make up for.
    let spare = if B::FIXED_BITS.is_some() { 0 } else { bits.isqrt() };
    let halvings = size.parts().1.max(0) as u32 + 2 + spare;
    let bits = B::FIXED_BITS.unwrap_or(bits + halvings);
    let w = z.clone().mul_pow2(-i64::from(halvings));
    let (mut sum, mut term) = (ComplexBall::one(), ComplexBall::one());
    for n in 1..=bits {
        term = term.mul(&w, bits).div(&ComplexBall::from_f64(n.into()), bits);
        sum = sum.add(&term, bits);
        if term.abs_upper() < Magnitude::pow2(-i64::from(bits)) {
            break;
        }
    }
    (0..halvings).fold(sum.widen(term.abs_upper()), |power, _| power.mul(&power, bits))
}

/// The principal logarithms of the points of `z`; unbounded if it comes near 0 or the negative axis.
///
/// For any y, let u = z·e⁻ʸ − 1. If |u| < 1, then y + log(1 + u) is a logarithm of z, and the series
/// gives |log(1 + u) − u| ≤ |u|² / (2 (1 − |u|)). It is the principal one if its imaginary part is
/// below π in size. Replacing y by y + u is Newton's iteration, which makes u small.
pub(super) fn log(z: &Ball, bits: u32) -> Ball {
    /// Covers the whole part of y, which is below 2⁴⁰.
    const GUARD_BITS: u32 = 48;
    let centre = z.centre();
    if centre.is_zero() {
        return Ball::unbounded();
    }
    let residual = |y: &Ball, bits| z.mul(&exp(&y.neg(), bits), bits).sub(&Ball::one(), bits);
    let top = centre.top();
    let guess = centre.mul_pow2(-top).to_complex().ln() + top as f64 * std::f64::consts::LN_2;
    let mut y = Ball::from_complex(guess);
    for halvings in (1..=bits.max(2).ilog2()).rev() {
        let bits = (bits >> halvings) + GUARD_BITS;
        y = y.add(&residual(&y, bits), bits).without_radius();
    }
    let u = residual(&y, bits + GUARD_BITS);
    let size = u.abs_upper();
    let tail = size.mul_up(size).div_up(Magnitude::ONE.sub_down(size)).mul_pow2(-1);
    let log = y.add(&u, bits + GUARD_BITS).widen(tail);
    let turn = log.centre().im.abs_upper().add_up(log.radius());
    // The nearest `f64` lies below π.
    if turn <= Magnitude::from_f64(std::f64::consts::PI) { log } else { Ball::unbounded() }
}

/// The square roots of the real points of `x`; unbounded if one is negative.
pub(super) fn sqrt(x: &Ball, bits: u32) -> Ball {
    let centre = x.centre().re;
    let half = centre.top() / 2;
    let scaled = DyadicBall::enclose(&centre.mul_pow2(-2 * half), bits)
        .widen(x.radius().mul_pow2(-2 * half));
    Ball::new(scaled.sqrt(bits), DyadicBall::zero()).mul_pow2(half)
}
