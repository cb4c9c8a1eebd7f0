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

const MAX_LANES: usize = 8;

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
        Self { value, doubt: addend_rounding::<B>() * size + radius + UNDERFLOW }
    }
}

pub(super) const fn addend_rounding<B: Hardware>() -> f64 {
    ADDEND_ROUNDINGS * B::ROUNDOFF
}

/// A bound is itself computed in floats: each of the `steps` puts it through at most 6 roundings, and
/// its terms start with at most 12.
pub(super) fn cover(steps: usize) -> f64 {
    rounding_factor(6 * steps + 12)
}

/// The centre times 2^exponent, to within 2^-1071.
#[inline(always)]
pub(super) fn scaled_parts<B: Hardware>(ball: &ComplexBall<B>, exponent: i64) -> [Parts; 2] {
    let (re, im, scale) = ball.parts();
    let parts = [re.to_parts(), im.to_parts()];
    match scale + exponent {
        0 => parts,
        shift => shifted(parts, shift),
    }
}

#[inline(never)]
pub(super) fn shifted([re, im]: [Parts; 2], shift: i64) -> [Parts; 2] {
    let scale = |[high, low]: Parts| [times_pow2(high, shift), times_pow2(low, shift)];
    [scale(re), scale(im)]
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
                    c.radius().mul_pow2_inlined(-exponent).to_f64_up(),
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

/// Each of the `polynomials` at its own point in the unit disc, with the bound of [`evaluate_with`].
/// They have one length, and exact coefficients near 1 or below.
pub(crate) fn values_across(
    level: Level,
    polynomials: &[Vec<Complex64>],
    points: &[ComplexBall<F64Ball>],
) -> Vec<ComplexBall<F64Ball>> {
    let mut values = Vec::with_capacity(points.len());
    dispatch!(level, simd => add_values_across(simd, polynomials, points, &mut values));
    values
}

#[inline(always)]
fn add_values_across<S: Simd>(
    simd: S,
    polynomials: &[Vec<Complex64>],
    points: &[ComplexBall<F64Ball>],
    values: &mut Vec<ComplexBall<F64Ball>>,
) {
    for (polynomials, points) in polynomials.chunks(S::f64s::LEN).zip(points.chunks(S::f64s::LEN)) {
        let (z, mut sum) = (Points::new(simd, points), Sum::<S, F64Ball>::zero(simd));
        let length = polynomials[0].len();
        for power in (0..length).rev() {
            let (mut re, mut im) = (sum.error, sum.error);
            for lane in 0..S::f64s::LEN {
                let term = polynomials[lane.min(polynomials.len() - 1)][power];
                (re[lane], im[lane]) = (term.re, term.im);
            }
            let term = Pair { re: Lanes::from_parts(|_| re), im: Lanes::from_parts(|_| im) };
            sum.step(
                &z,
                term,
                (re.abs() + im.abs()).mul_add(addend_rounding::<F64Ball>(), UNDERFLOW),
            );
        }
        values.extend((0..points.len()).map(|lane| sum.ball(lane, 0, cover(length))));
    }
}

pub(super) fn evaluate<B: Hardware>(
    level: Level,
    blocks: &Blocks,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    dispatch!(level, simd => evaluate_with(simd, blocks, points, with_slope))
}

/// In each lane, a ball of radius r around z.
pub(super) struct Points<S: Simd, B: Hardware> {
    centre: Pair<B::Lanes<S>>,
    /// At least |z| + r.
    reach: S::f64s,
    /// 3√2·U|z| + r.
    spread: S::f64s,
}

impl<S: Simd, B: Hardware> Points<S, B> {
    #[inline(always)]
    pub(super) fn new(simd: S, points: &[ComplexBall<B>]) -> Self {
        let [re, im, bounds] = &point_rows(points);
        let row = |start: usize| &bounds[start..][..S::f64s::LEN];
        Self {
            centre: Pair {
                re: Lanes::load(simd, re, MAX_LANES),
                im: Lanes::load(simd, im, MAX_LANES),
            },
            reach: S::f64s::from_slice(simd, row(0)),
            spread: S::f64s::from_slice(simd, row(MAX_LANES)),
        }
    }
}

/// The fields of [`Points`] in pairs of rows, with a column for each lane: the two floats of the
/// real parts, those of the imaginary parts, and the reach and the spread.
///
/// This is scalar work, so all instruction sets share one copy of it.
#[inline(never)]
fn point_rows<B: Hardware>(points: &[ComplexBall<B>]) -> [[f64; 2 * MAX_LANES]; 3] {
    let mut rows = [[0.0; 2 * MAX_LANES]; 3];
    for (lane, point) in points.iter().enumerate() {
        let [re, im] = scaled_parts(point, 0);
        let size = round_up((re[0] * re[0] + im[0] * im[0] + UNDERFLOW).sqrt());
        let radius = point.radius().to_f64_up() + UNDERFLOW;
        let spread = PRODUCT_ROUNDINGS * B::ROUNDOFF * size + radius;
        let bounds = [round_up(size + radius), spread];
        for (pair, [first, second]) in rows.iter_mut().zip([re, im, bounds]) {
            if lane == 0 {
                // Idle lanes repeat the first point, as zeros would underflow slowly.
                pair[..MAX_LANES].fill(first);
                pair[MAX_LANES..].fill(second);
            } else {
                (pair[lane], pair[MAX_LANES + lane]) = (first, second);
            }
        }
    }
    rows
}

/// A partial sum and a bound on its error, in each lane.
#[derive(Clone, Copy)]
pub(super) struct Sum<S: Simd, B: Hardware> {
    pub(super) value: Pair<B::Lanes<S>>,
    pub(super) error: S::f64s,
}

impl<S: Simd, B: Hardware> Sum<S, B> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        Self { value: Pair::splat(simd, [[0.0; 2]; 2]), error: S::f64s::splat(simd, 0.0) }
    }

    /// s ← sz + a, where `doubt` is what a adds to the error.
    #[inline(always)]
    pub(super) fn step(&mut self, z: &Points<S, B>, a: Pair<B::Lanes<S>>, doubt: S::f64s) {
        self.error = self.error.mul_add(z.reach, self.value.size().mul_add(z.spread, doubt));
        self.value = self.value.mul_add(z.centre, a);
    }

    /// Times a power of two, which is exact but for underflow.
    #[inline(always)]
    fn scaled(self, factor: S::f64s) -> Self {
        Self { value: self.value.scaled(factor), error: self.error.mul_add(factor, FLOOR) }
    }

    #[inline(always)]
    pub(super) fn ball(self, lane: usize, exponent: i64, cover: f64) -> ComplexBall<B> {
        let Pair { re, im } = self.value;
        let re = [re.part(0)[lane], re.part(B::PARTS - 1)[lane]];
        let im = [im.part(0)[lane], im.part(B::PARTS - 1)[lane]];
        scaled_ball([re, im], self.error[lane] * cover, exponent)
    }
}

/// The ball of this `radius` around re + i·im, all times 2^exponent.
#[inline(never)]
fn scaled_ball<B: Hardware>([re, im]: [Parts; 2], radius: f64, exponent: i64) -> ComplexBall<B> {
    let radius = Magnitude::from_f64(radius).mul_pow2_inlined(exponent);
    ComplexBall::scaled(B::from_parts(re), B::from_parts(im), exponent, radius)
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
/// The derivative takes the same step with s for a.
#[inline(always)]
fn evaluate_with<S: Simd, B: Hardware>(
    simd: S,
    blocks: &Blocks,
    points: &[ComplexBall<B>],
    with_slope: bool,
) -> Vec<Jet<ComplexBall<B>>> {
    let cover = cover(blocks.terms.len());
    let mut jets = Vec::with_capacity(points.len());
    for chunk in points.chunks(S::f64s::LEN) {
        let (z, mut value) = (Points::new(simd, chunk), Sum::<S, B>::zero(simd));
        let zero = value.error;
        let (mut slope, mut exponents) = (value, [0; MAX_LANES]);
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
                if with_slope {
                    let doubt =
                        value.value.size().mul_add(addend_rounding::<B>(), value.error + floor);
                    slope.step(&z, value.value, doubt);
                }
                let addend = Pair::<B::Lanes<S>>::splat(simd, term.value).scaled(weight);
                value.step(&z, addend, weight.mul_add(term.doubt, floor));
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
