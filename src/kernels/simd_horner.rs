//! Horner's rule with one point in each SIMD lane, and a running bound on its error.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::digits;
use super::lanes::{Hardware, Lanes, Pair, Parts};
use crate::ball::float::{UNDERFLOW, pow2, round_up, rounding_factor, split_exponent, times_pow2};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, F64Ball, Jet, Magnitude};

/// 3√2 and 2 from [`Pair::mul_add`], rounded up by far more than its terms in U².
const PRODUCT_ROUNDINGS: f64 = 4.25;
const ADDEND_ROUNDINGS: f64 = 2.01;

/// The powers of a point may span this many bits within a block. Sums then stay far from
/// overflow, and far above [`FLOOR`].
const BLOCK_SPAN_BITS: i64 = 240;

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

/// Coefficients in blocks of `length`, each block to be multiplied by 2 to its exponent.
pub(super) struct Blocks {
    terms: Vec<Term>,
    length: usize,
    /// Empty if there is one block, and it needs no scaling.
    exponents: Vec<i64>,
}

impl Blocks {
    /// For terms near 1 or below, at points in the unit disc.
    pub(super) fn single(terms: Vec<Term>) -> Self {
        Self { length: terms.len().max(1), terms, exponents: Vec::new() }
    }

    fn new<B: Hardware>(coefficients: &[ComplexBall<B>], length: usize) -> Self {
        let mut blocks =
            Self { terms: Vec::with_capacity(coefficients.len()), length, exponents: Vec::new() };
        for block in coefficients.chunks(length) {
            let size = block
                .iter()
                .map(|c| c.larger_part().max(c.radius()))
                .fold(Magnitude::ZERO, Ord::max);
            let exponent = if size.is_zero() {
                NO_EXPONENT
            } else {
                Some(size.parts().1).filter(|e| e.abs() > 40).unwrap_or(0)
            };
            let term = |c: &ComplexBall<B>| {
                Term::new::<B>(
                    scaled_parts(c, -exponent),
                    c.radius().mul_pow2(-exponent).to_f64_up(),
                )
            };
            blocks.terms.extend(block.iter().map(term));
            blocks.exponents.push(exponent);
        }
        blocks
    }
}

/// What scaling may lose, relative to the exponent of a lane.
const FLOOR: f64 = pow2(-650);

/// The exponent of zero: below every other, and safe to subtract from them.
const NO_EXPONENT: i64 = -(1 << 61);

/// Points too large or small for even one step in `f64` go through the kernel on integer digits instead.
pub(crate) fn horner<B: Hardware>(
    level: Level,
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    with_slope: bool,
    bits: u32,
) -> Vec<Jet<ComplexBall<B>>> {
    let span = |z: &ComplexBall<B>| z.larger_part().max(z.radius()).parts().1.abs() + 2;
    let widest = points.iter().map(span).max().unwrap_or(1);
    if 2 * widest > BLOCK_SPAN_BITS || points.iter().any(|z| z.is_zero() || !z.radius().is_finite())
    {
        return digits::horner(coefficients, points, with_slope, bits);
    }
    if coefficients.iter().any(|c| !c.radius().is_finite()) {
        return vec![
            Jet { value: ComplexBall::unbounded(), slope: ComplexBall::unbounded() };
            points.len()
        ];
    }
    let blocks = Blocks::new(coefficients, (BLOCK_SPAN_BITS / widest) as usize);
    evaluate(level, &blocks, points, with_slope)
}

/// A polynomial with exact coefficients near 1 or below, at a point in the unit disc.
pub(crate) fn rough_value(p: &[Complex64], point: ComplexBall<F64Ball>) -> ComplexBall<F64Ball> {
    let terms = p.iter().map(|c| Term::new::<F64Ball>([[c.re, 0.0], [c.im, 0.0]], 0.0)).collect();
    evaluate(Level::new(), &Blocks::single(terms), &[point], false).swap_remove(0).value
}

pub(super) fn evaluate<B: Hardware>(
    level: Level,
    blocks: &Blocks,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    dispatch!(level, simd => evaluate_with(simd, blocks, points, with_slope))
}

/// A partial sum and a bound on its error, in each lane.
#[derive(Clone, Copy)]
struct Sum<S: Simd, B: Hardware> {
    value: Pair<B::Lanes<S>>,
    error: S::f64s,
}

impl<S: Simd, B: Hardware> Sum<S, B> {
    /// Times a power of two, which is exact but for underflow.
    #[inline(always)]
    fn scaled(self, factor: S::f64s) -> Self {
        Self { value: self.value.scaled(factor), error: self.error.mul_add(factor, FLOOR) }
    }

    #[inline(always)]
    fn ball(self, lane: usize, exponent: i64, cover: f64) -> ComplexBall<B> {
        let [re, im] = [self.value.re, self.value.im]
            .map(|x| B::from_parts([x.part(0)[lane], x.part(B::PARTS - 1)[lane]]));
        ComplexBall::scaled(
            re,
            im,
            exponent,
            Magnitude::from_f64(self.error[lane] * cover).mul_pow2(exponent),
        )
    }
}

/// Moves a lane to the larger of its own size and that of the next block, and returns the factors
/// for its sums and for the block. `size` bounds both sums with their errors.
///
/// A factor below 2^-1000 becomes 0. For the block, whose terms are below 2^43, that loses less
/// than [`FLOOR`]. So it does for the sums, which a block leaves below 2^340.
#[inline]
fn rescale(exponent: &mut i64, size: f64, block_exponent: i64) -> (f64, f64) {
    let own = if size > 0.0 && size.is_finite() {
        *exponent + split_exponent(size).1
    } else {
        NO_EXPONENT
    };
    let (old, new) = (*exponent, own.max(block_exponent));
    *exponent = new;
    let factor = |shift: i64| if shift < -1000 { 0.0 } else { pow2(shift.min(1023)) };
    (factor(old - new), factor(block_exponent - new))
}

/// For a point within r of z, a step s ← sz + a takes an error e to at most
///
/// ```text
/// e (|z| + r) + |s| (3√2·U|z| + r) + (2U|a| + radius of a + underflow).
/// ```
///
/// The derivative takes the same step with s for a. The bound is itself computed in floats: each
/// step puts it through at most 6 roundings, and its terms start with at most 12.
#[inline(always)]
fn evaluate_with<S: Simd, B: Hardware>(
    simd: S,
    blocks: &Blocks,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    let cover = rounding_factor(6 * blocks.terms.len() + 12);
    let mut jets = Vec::with_capacity(points.len());
    for chunk in points.chunks(S::f64s::LEN) {
        let zero = S::f64s::splat(simd, 0.0);
        let (mut centre, mut reach, mut spread) = ([[zero; 2]; 2], zero, zero);
        for lane in 0..S::f64s::LEN {
            // Idle lanes repeat the first point, as zeros would underflow slowly.
            let point = chunk.get(lane).unwrap_or(&chunk[0]);
            let [re, im] = scaled_parts(point, 0);
            for part in 0..B::PARTS {
                (centre[0][part][lane], centre[1][part][lane]) = (re[part], im[part]);
            }
            let size = round_up((re[0] * re[0] + im[0] * im[0] + UNDERFLOW).sqrt());
            let radius = point.radius().to_f64_up() + UNDERFLOW;
            reach[lane] = round_up(size + radius);
            spread[lane] = PRODUCT_ROUNDINGS * B::ROUNDOFF * size + radius;
        }
        let z = Pair {
            re: Lanes::from_parts(|part| centre[0][part]),
            im: Lanes::from_parts(|part| centre[1][part]),
        };
        let mut value = Sum::<S, B> { value: Pair::splat(simd, [[0.0; 2]; 2]), error: zero };
        let (mut slope, mut exponents) = (value, [0; 8]);
        for (index, block) in blocks.terms.chunks(blocks.length).enumerate().rev() {
            let (mut weight, mut floor) = (zero + 1.0, zero + UNDERFLOW);
            if let Some(&block_exponent) = blocks.exponents.get(index) {
                let size = value.value.size() + value.error + slope.value.size() + slope.error;
                let mut factor = zero;
                for (lane, exponent) in exponents.iter_mut().enumerate().take(S::f64s::LEN) {
                    (factor[lane], weight[lane]) = rescale(exponent, size[lane], block_exponent);
                }
                value = value.scaled(factor);
                if with_slope {
                    slope = slope.scaled(factor);
                }
                floor = zero + FLOOR;
            }
            for term in block.iter().rev() {
                let size = value.value.size();
                if with_slope {
                    let fresh = size.mul_add(ADDEND_ROUNDINGS * B::ROUNDOFF, value.error + floor);
                    slope.error =
                        slope.error.mul_add(reach, slope.value.size().mul_add(spread, fresh));
                    slope.value = slope.value.mul_add(z, value.value);
                }
                value.error = value
                    .error
                    .mul_add(reach, size.mul_add(spread, weight.mul_add(term.doubt, floor)));
                value.value = value
                    .value
                    .mul_add(z, Pair::<B::Lanes<S>>::splat(simd, term.value).scaled(weight));
            }
        }
        for (lane, &exponent) in exponents.iter().enumerate().take(chunk.len()) {
            let slope = if with_slope {
                slope.ball(lane, exponent, cover)
            } else {
                ComplexBall::unbounded()
            };
            jets.push(Jet { value: value.ball(lane, exponent, cover), slope });
        }
    }
    jets
}
