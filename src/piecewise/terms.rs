//! The terms a_j = f_j r^(j − first) 2^-e of a ring, scaled so that the largest is near 1.

use std::ops::RangeInclusive;

use crate::ball::{BallField, ComplexBall, DdBall, Dyadic, DyadicBall, Magnitude};
use crate::kernels::{BufferPool, Scaled};
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// Terms that are worth a task of their own; a power of two.
const TASK_TERMS: usize = 4096;

/// The coefficients as real balls with exponents of their own, the form that every ring starts from.
pub(crate) struct RealCoefficients<B> {
    re: Vec<Scaled<B>>,
    /// Empty for real coefficients.
    im: Vec<Scaled<B>>,
    /// The memory of the rings that were dropped.
    pub(super) buffers: BufferPool,
}

impl<B: BallField> RealCoefficients<B> {
    /// The radius of each coefficient goes to its real part. With `real`, the true coefficients must be real.
    pub(crate) fn new(coefficients: &[ComplexBall<B>], real: bool) -> Self {
        let re = |index: usize| {
            let (coefficient, (re, _, scale)) = (&coefficients[index], coefficients[index].parts());
            match coefficient.radius().mul_pow2(-scale) {
                radius if radius.is_zero() => (re.clone(), scale),
                radius => {
                    let excess = if radius > coefficient.larger_part().mul_pow2(-scale) {
                        radius.parts().1
                    } else {
                        0
                    };
                    (re.mul_pow2(-excess).widen(radius.mul_pow2(-excess)), scale + excess)
                }
            }
        };
        let im =
            |index: usize| (coefficients[index].parts().1.clone(), coefficients[index].parts().2);
        let imaginary = if real { 0 } else { coefficients.len() };
        Self {
            re: parallel::tabulate(coefficients.len(), TASK_TERMS, re),
            im: parallel::tabulate(imaginary, TASK_TERMS, im),
            buffers: BufferPool::default(),
        }
    }
}

pub(super) struct Terms<B> {
    pub(super) re: Vec<B>,
    /// Empty for real coefficients.
    pub(super) im: Vec<B>,
}

impl<B: BallField> Terms<B> {
    /// Each true term is the midpoint of `re` plus i times that of `im`, to within both radii.
    pub(super) fn new(
        sources: &RealCoefficients<B>,
        window: RangeInclusive<usize>,
        radius: Magnitude,
        exponent: i64,
        bits: u32,
    ) -> Self {
        let length = window.end() - window.start() + 1;
        let powers = Powers::<B>::new(radius, length, bits);
        let stride = powers.low.len();
        let scaled = |sources: &[Scaled<B>]| {
            let sources = sources.get(window.clone()).unwrap_or_default();
            parallel::concat(sources.len(), TASK_TERMS.max(stride), |range| {
                let mut terms = Vec::with_capacity(range.len());
                let highs = &powers.high[range.start / stride..];
                for (sources, (high, scale)) in sources[range].chunks(stride).zip(highs) {
                    checkpoint(sources.len() * bits as usize);
                    let common = (high.clone(), scale - exponent);
                    B::scaled_products(sources, &powers.low, &common, bits, &mut terms);
                }
                terms
            })
        };
        Self { re: scaled(&sources.re), im: scaled(&sources.im) }
    }

    /// Over `indices`: at least Σ|a_j|, and at least the sum of the distances from a_j to its midpoint.
    pub(super) fn size_and_radius(
        &self,
        indices: std::ops::Range<usize>,
    ) -> (Magnitude, Magnitude) {
        let (re, im) = (
            B::size_and_radius(&self.re[indices.clone()]),
            B::size_and_radius(self.im.get(indices).unwrap_or_default()),
        );
        (re.0.add_up(im.0), re.1.add_up(im.1))
    }
}

/// r^j as a product of two table entries, each rounded once from a finer backend: multiplying up
/// in the working precision would lose a bit each time the degree doubles.
struct Powers<B> {
    low: Vec<Scaled<B>>,
    high: Vec<Scaled<B>>,
}

impl<B: BallField> Powers<B> {
    fn new(radius: Magnitude, count: usize, bits: u32) -> Self {
        let stride = count.isqrt().next_power_of_two();
        let (lengths, mut tables) = ([stride, count.div_ceil(stride)], [Vec::new(), Vec::new()]);
        let mut push = |table: usize, midpoint: &Dyadic, radius: Magnitude, scale: i64| {
            tables[table].push((B::enclose(midpoint, bits).widen(radius), scale));
        };
        match bits {
            ..=64 => fine_powers::<DdBall>(radius, lengths, bits + 40, &mut push),
            _ => fine_powers::<DyadicBall>(radius, lengths, bits + 40, &mut push),
        }
        let [low, high] = tables;
        Self { low, high }
    }
}

/// Hands `take` the entries of both tables of [`Powers`], which have these `lengths`. Each comes as
/// the index of its table, and the midpoint, the radius and the exponent of a [`Scaled`] ball.
fn fine_powers<Fine: BallField>(
    radius: Magnitude,
    lengths: [usize; 2],
    bits: u32,
    take: &mut dyn FnMut(usize, &Dyadic, Magnitude, i64),
) {
    let mut base = ComplexBall::<Fine>::from_point(&Dyadic::from_magnitude(radius).into(), bits);
    for (table, length) in lengths.into_iter().enumerate() {
        let mut power = ComplexBall::<Fine>::one();
        for _ in 0..length {
            let (re, _, scale) = power.parts();
            take(table, &re.midpoint(), power.radius().mul_pow2(-scale), scale);
            power = power.mul(&base, bits);
        }
        base = power;
    }
}
