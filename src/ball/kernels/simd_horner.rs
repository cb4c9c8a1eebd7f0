//! Horner's rule with one point in each SIMD lane, and a running bound on its error.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::lanes::{Hardware, Lanes, Pair, Parts};
use super::{Jet, largest_exponent, limbs};
use crate::ball::float::{UNDERFLOW, pow2, round_up, rounding_factor, times_pow2};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, Magnitude};

/// 3√2 and 2 from [`Pair::mul_add`], rounded up by far more than its terms in U².
const PRODUCT_ROUNDINGS: f64 = 4.25;
const ADDEND_ROUNDINGS: f64 = 2.01;

/// Below this, the allowance for underflow may be most of a radius.
const TINY: f64 = pow2(-900);

/// A coefficient, and what it adds to the error: its radius, its rounding and any underflow.
#[derive(Clone, Copy)]
pub(super) struct Term {
    value: [Parts; 2],
    doubt: f64,
}

impl Term {
    #[inline(always)]
    pub(super) fn new<B: Hardware>(value: [Parts; 2], radius: f64) -> Self {
        let size = value[0][0].abs() + value[1][0].abs();
        Self { value, doubt: ADDEND_ROUNDINGS * B::ROUNDOFF * size + radius + UNDERFLOW }
    }
}

/// The centre times 2^exponent, to within 2^-1071.
#[inline(always)]
pub(super) fn scaled_parts<B: Hardware>(ball: &ComplexBall<B>, exponent: i64) -> [Parts; 2] {
    let (re, im, scale) = ball.parts();
    let parts = [re.to_parts(), im.to_parts()];
    match scale + exponent {
        0 => parts,
        shift => parts.map(|number| number.map(|part| times_pow2(part, shift))),
    }
}

/// Points whose sums leave the range of `f64` go through the wide-exponent limb kernel instead.
pub(crate) fn horner<B: Hardware>(
    level: Level,
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<ComplexBall<B>>> {
    let exponent = Some(largest_exponent(coefficients)).filter(|e| e.abs() > 100).unwrap_or(0);
    let term = |c: &ComplexBall<B>| {
        Term::new::<B>(scaled_parts(c, -exponent), c.radius().mul_pow2(-exponent).to_f64_up())
    };
    let terms: Vec<_> = coefficients.iter().map(term).collect();
    let mut jets = evaluate(level, &terms, exponent, points, with_slope);

    let tiny = Magnitude::from_f64(TINY).mul_pow2(exponent);
    let tiny_leader = terms.last().is_some_and(|leader| leader.doubt < TINY);
    let spoiled = |&index: &usize| {
        let Jet { value, slope } = &jets[index];
        let overflow = !value.radius().is_finite() || (with_slope && !slope.radius().is_finite());
        let underflow = value.radius() < tiny || (with_slope && slope.radius() < tiny);
        let point = &points[index];
        overflow
            || underflow
            || point.parts().2 != 0
            || (tiny_leader && point.abs_upper() > Magnitude::ONE)
    };
    let redo: Vec<usize> = (0..points.len()).filter(spoiled).collect();
    if !redo.is_empty() {
        let points: Vec<_> = redo.iter().map(|&index| points[index].clone()).collect();
        for (index, jet) in
            redo.into_iter().zip(limbs::horner(coefficients, &points, with_slope, bits))
        {
            jets[index] = jet;
        }
    }
    jets
}

/// Encloses 2^exponent · Σ terms[j] z^j at each point.
pub(super) fn evaluate<B: Hardware>(
    level: Level,
    terms: &[Term],
    exponent: i64,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    dispatch!(level, simd => evaluate_with(simd, terms, exponent, points, with_slope))
}

/// For a point within r of z, a step s ← sz + a takes an error e to at most
///
/// ```text
/// e (|z| + r) + |s| (3√2·U|z| + r) + (2U|a| + radius of a + underflow).
/// ```
///
/// The derivative takes the same step with s for a. The bound is itself computed in floats: each
/// step puts it through at most 5 roundings, and its terms start with at most 10.
#[inline(always)]
fn evaluate_with<S: Simd, B: Hardware>(
    simd: S,
    terms: &[Term],
    exponent: i64,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    let cover = rounding_factor(5 * terms.len() + 10);
    let mut jets = Vec::with_capacity(points.len());
    for chunk in points.chunks(S::f64s::LEN) {
        let zero = S::f64s::splat(simd, 0.0);
        let (mut centre, mut reach, mut spread) = ([[zero; 2]; 2], zero, zero);
        for (lane, point) in chunk.iter().enumerate() {
            let [re, im] = scaled_parts(point, 0);
            for part in 0..B::PARTS {
                (centre[0][part][lane], centre[1][part][lane]) = (re[part], im[part]);
            }
            let (size, radius) =
                (point.centre_abs_upper().to_f64_up(), point.radius().to_f64_up() + UNDERFLOW);
            reach[lane] = round_up(size + radius);
            spread[lane] = PRODUCT_ROUNDINGS * B::ROUNDOFF * size + radius;
        }
        let z = Pair {
            re: B::Lanes::<S>::from_parts(|part| centre[0][part]),
            im: B::Lanes::<S>::from_parts(|part| centre[1][part]),
        };
        let origin = Pair::<B::Lanes<S>>::splat(simd, [[0.0; 2]; 2]);
        let (mut value, mut value_error, mut slope, mut slope_error) = (origin, zero, origin, zero);
        for term in terms.iter().rev() {
            let size = value.size();
            if with_slope {
                let fresh = size.mul_add(ADDEND_ROUNDINGS * B::ROUNDOFF, value_error);
                slope_error = slope_error.mul_add(reach, slope.size().mul_add(spread, fresh));
                slope = slope.mul_add(z, value);
            }
            value_error = value_error.mul_add(reach, size.mul_add(spread, term.doubt));
            value = value.mul_add(z, Pair::splat(simd, term.value));
        }
        for lane in 0..chunk.len() {
            let ball = |sum: Pair<B::Lanes<S>>, error: S::f64s| {
                let [re, im] = [sum.re, sum.im]
                    .map(|x| B::from_parts([x.part(0)[lane], x.part(B::PARTS - 1)[lane]]));
                ComplexBall::scaled(
                    re,
                    im,
                    exponent,
                    Magnitude::from_f64(error[lane] * cover).mul_pow2(exponent),
                )
            };
            let slope =
                if with_slope { ball(slope, slope_error) } else { ComplexBall::unbounded() };
            jets.push(Jet { value: ball(value, value_error), slope });
        }
    }
    jets
}
