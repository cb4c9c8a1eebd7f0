//! Taylor coefficients at one point, with one order in each SIMD lane.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::generic;
use super::lanes::{Hardware, Lanes, Pair};
use super::simd_horner::{Points, Sum, addend_rounding, cover, scaled_parts};
use crate::ball::float::UNDERFLOW;
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, Magnitude};
use crate::runtime::monitor::checkpoint;

/// All numbers share one exponent. Down to so many bits below the largest coefficient, what they lose
/// to underflow is negligible.
const RANGE_BITS: i64 = 700;

/// Where one exponent cannot serve all coefficients and results, the generic kernel takes over.
pub(crate) fn taylor<B: Hardware>(
    level: Level,
    coefficients: &[ComplexBall<B>],
    points: &[ComplexBall<B>],
    orders: usize,
    bits: u32,
) -> Vec<Vec<ComplexBall<B>>> {
    let sizes = || coefficients.iter().map(|c| c.larger_part().max(c.radius()));
    let largest = sizes().max().unwrap_or(Magnitude::ZERO);
    let least = largest.mul_pow2(-RANGE_BITS);
    let fits = !largest.is_zero()
        && largest.is_finite()
        && sizes().all(|size| size.is_zero() || size >= least);
    let at = |z: &ComplexBall<B>| {
        let (kept, exponent) = (orders.min(coefficients.len()), largest.parts().1);
        let in_lanes = (fits && z.abs_upper() >= Magnitude::pow2(-RANGE_BITS / 2))
            .then(|| dispatch!(level, simd => series(simd, coefficients, exponent, z, kept)));
        // The later steps multiply an early underflow by the point.
        let growth = z.abs_upper().max(Magnitude::ONE).pow_up(coefficients.len() as u64);
        let is_sharp =
            |c: &ComplexBall<B>| c.radius().is_finite() && c.abs_upper() >= least.mul_up(growth);
        match in_lanes.filter(|series| series.iter().all(is_sharp)) {
            Some(mut series) => {
                // A shift leaves the leading coefficient as it is.
                series.truncate(coefficients.len() - 1);
                series.extend(coefficients.last().cloned());
                series.resize(orders, ComplexBall::zero());
                series
            }
            None => generic::taylor(coefficients, std::slice::from_ref(z), orders, bits).concat(),
        }
    };
    points.iter().map(at).collect()
}

/// The lowest `orders` Taylor coefficients, computed in units of 2^`exponent`.
///
/// A step takes each order s to sz + a, where a is the order below as it was before, or the next
/// coefficient of f. The bound is that of Horner's rule, with the error of a for its radius.
#[inline(always)]
fn series<S: Simd, B: Hardware>(
    simd: S,
    coefficients: &[ComplexBall<B>],
    exponent: i64,
    point: &ComplexBall<B>,
    orders: usize,
) -> Vec<ComplexBall<B>> {
    let (lanes, z) = (S::f64s::LEN, Points::<S, B>::new(simd, std::slice::from_ref(point)));
    let mut rows = Rows::zero(1 + orders.next_multiple_of(lanes));
    for (done, c) in coefficients.iter().rev().enumerate() {
        checkpoint(16 + 4 * orders);
        rows.set_first(c, exponent);
        for order in (0..orders.min(done + 1)).step_by(lanes).rev() {
            let (below, mut sum) = (rows.load::<S, B>(simd, order), rows.load(simd, order + 1));
            let doubt = below.value.size().mul_add(addend_rounding::<B>(), below.error + UNDERFLOW);
            sum.step(&z, below.value, doubt);
            rows.store(order + 1, sum);
        }
    }
    let (mut series, cover) = (Vec::with_capacity(orders), cover(coefficients.len()));
    for first in (0..orders).step_by(lanes) {
        let sum = rows.load::<S, B>(simd, first + 1);
        series.extend((0..lanes.min(orders - first)).map(|lane| sum.ball(lane, exponent, cover)));
    }
    series
}

/// Five rows: the high and low floats of the real parts, those of the imaginary parts, and the errors.
/// Place 0 holds a coefficient of f, and place k + 1 holds order k.
struct Rows {
    floats: Vec<f64>,
    length: usize,
}

impl Rows {
    fn zero(length: usize) -> Self {
        Self { floats: vec![0.0; 5 * length], length }
    }

    #[inline(never)]
    fn set_first<B: Hardware>(&mut self, c: &ComplexBall<B>, exponent: i64) {
        let ([re, im], radius) = (scaled_parts(c, -exponent), c.radius().mul_pow2(-exponent));
        for (row, float) in [re[0], re[1], im[0], im[1], radius.to_f64_up()].into_iter().enumerate()
        {
            self.floats[row * self.length] = float;
        }
    }

    #[inline(always)]
    fn load<S: Simd, B: Hardware>(&self, simd: S, place: usize) -> Sum<S, B> {
        let row = |row: usize| &self.floats[row * self.length + place..];
        let re = Lanes::load(simd, row(0), self.length);
        let im = Lanes::load(simd, row(2), self.length);
        Sum { value: Pair { re, im }, error: S::f64s::from_slice(simd, &row(4)[..S::f64s::LEN]) }
    }

    #[inline(always)]
    fn store<S: Simd, B: Hardware>(&mut self, place: usize, sum: Sum<S, B>) {
        sum.value.re.store(&mut self.floats[place..], self.length);
        sum.value.im.store(&mut self.floats[2 * self.length + place..], self.length);
        sum.error.store_slice(&mut self.floats[4 * self.length + place..][..S::f64s::LEN]);
    }
}
