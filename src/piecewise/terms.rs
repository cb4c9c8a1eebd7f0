//! The terms a_j = f_j r^(j − first) 2^-e of a ring, scaled so that the largest is near 1.

use crate::ball::{BallField, ComplexBall, DdBall, Dyadic, DyadicBall, Magnitude};
use crate::parallel;

/// Terms that are worth a task of their own.
const TASK_TERMS: usize = 4096;

pub(super) struct Terms<B> {
    pub(super) re: Vec<B>,
    /// Empty for real coefficients.
    pub(super) im: Vec<B>,
}

impl<B: BallField> Terms<B> {
    /// Each true term is the midpoint of `re` plus i times that of `im`, to within both radii.
    pub(super) fn new(
        window: &[ComplexBall<B>],
        radius: Magnitude,
        exponent: i64,
        real: bool,
        bits: u32,
    ) -> Self {
        let powers = match bits {
            ..=64 => Powers::rounded_from::<DdBall>(radius, window.len(), bits),
            _ => Powers::rounded_from::<DyadicBall>(radius, window.len(), bits),
        };
        let scaled = |imaginary: bool| {
            let term = |index: usize| {
                let coefficient = &window[index];
                let ((re, im, scale), (power, power_scale)) =
                    (coefficient.parts(), powers.get(index, bits));
                let term = (if imaginary { im } else { re })
                    .mul(&power, bits)
                    .mul_pow2(scale + power_scale - exponent);
                match coefficient.radius() {
                    radius if radius.is_zero() || imaginary => term,
                    radius => term
                        .widen(radius.mul_up(power.abs_upper()).mul_pow2(power_scale - exponent)),
                }
            };
            parallel::tabulate(window.len(), TASK_TERMS, term)
        };
        Self { re: scaled(false), im: if real { Vec::new() } else { scaled(true) } }
    }

    /// Over `indices`: at least Σ|a_j|, and at least the sum of the distances from a_j to its midpoint.
    pub(super) fn size_and_doubt(&self, indices: std::ops::Range<usize>) -> (Magnitude, Magnitude) {
        let parts = self.re[indices.clone()].iter().chain(self.im.get(indices).unwrap_or_default());
        parts.fold((Magnitude::ZERO, Magnitude::ZERO), |(size, doubt), part| {
            (size.add_up(part.abs_upper()), doubt.add_up(part.radius()))
        })
    }
}

/// r^j as a product of two table entries, each rounded once from a finer backend: multiplying up
/// in the working precision would lose a bit each time the degree doubles.
struct Powers<B> {
    low: Vec<(B, i64)>,
    high: Vec<(B, i64)>,
}

impl<B: BallField> Powers<B> {
    fn rounded_from<Fine: BallField>(radius: Magnitude, count: usize, bits: u32) -> Self {
        let fine_bits = bits + 40;
        let mut base =
            ComplexBall::<Fine>::from_point(&Dyadic::from_magnitude(radius).into(), fine_bits);
        let mut table = |length: usize| {
            let (mut power, mut entries) = (ComplexBall::<Fine>::one(), Vec::with_capacity(length));
            for _ in 0..length {
                let (re, _, scale) = power.parts();
                entries.push((
                    B::enclose(&re.midpoint(), bits).widen(power.radius().mul_pow2(-scale)),
                    scale,
                ));
                power = power.mul(&base, fine_bits);
            }
            base = power;
            entries
        };
        let stride = count.isqrt().next_power_of_two();
        Self { low: table(stride), high: table(count.div_ceil(stride)) }
    }

    /// (x, e) with r^index in x · 2^e.
    #[inline]
    fn get(&self, index: usize, bits: u32) -> (B, i64) {
        let (low, low_scale) = &self.low[index & (self.low.len() - 1)];
        let (high, high_scale) = &self.high[index >> self.low.len().trailing_zeros()];
        (low.mul(high, bits), low_scale + high_scale)
    }
}
