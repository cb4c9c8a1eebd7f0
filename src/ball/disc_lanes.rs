//! Complex balls in hardware floats, many side by side, so that each operation runs in SIMD lanes.
//!
//! They have no exponent of their own. A lane that overflows, or on which an operation is not analytic,
//! gets a radius that is infinite or NaN, and every later operation keeps it so.
//!
//! Each part of a centre takes `PARTS` floats: one for the `f64` backend, and two for double-doubles. A
//! real product then errs by at most U times itself, and a sum by at most U times the sizes of its terms,
//! where U is u or [`PAIR_ROUNDOFF`]. Sizes are read from the first floats, which counts as a rounding.

use std::f64::consts::{FRAC_PI_2, LN_2};

use fearless_simd::Level;
use num_complex::Complex64;

use super::elementary::{self, Arithmetic, Discs, exp_polynomial};
use super::float::{PAIR_ROUNDOFF, UNIT_ROUNDOFF, pair_product, pair_sum, pow2, round_up, two_sum};
use super::simd::dispatch;
use super::{BallField, ComplexBall, DdBall, Disc, Dyadic, F64Ball, Magnitude, Point};

pub(crate) const LANES: usize = 16;

/// Covers underflow. A product of two such radii is still normal, and so is not slow.
pub(crate) const LEAST_RADIUS: f64 = pow2(-500);

/// With |w| ≤ 7/8, the terms of eʷ from the n-th on add up to less than 2 (7/8)ⁿ / n!. These are n and a
/// bound on that, for one part and for two.
const EXP_TERMS: [(u32, f64); 2] = [(18, pow2(-54)), (29, pow2(-107))];
const EXP_REACH: f64 = 0.875;

/// What the doubles for log 2 and π/2 lack.
const LOW_PARTS: Complex64 = Complex64::new(2.319_046_813_846_299_6e-17, 6.123_233_995_736_766e-17);

/// The disc around `centre + low`. Each part of `low` is lost in rounding that sum.
#[derive(Clone, Copy)]
pub(crate) struct Lane<const PARTS: usize> {
    pub(crate) centre: Complex64,
    low: Complex64,
    pub(crate) radius: f64,
}

impl<const PARTS: usize> Lane<PARTS> {
    const ROUNDOFF: f64 = if PARTS == 1 { UNIT_ROUNDOFF } else { PAIR_ROUNDOFF };

    #[inline(always)]
    pub(crate) fn new(re: f64, im: f64, radius: f64) -> Self {
        Self { centre: Complex64::new(re, im), low: Complex64::ZERO, radius }
    }

    #[inline(always)]
    fn of_pairs([re, im]: [[f64; 2]; 2], radius: f64) -> Self {
        let low = if PARTS == 1 { Complex64::ZERO } else { Complex64::new(re[1], im[1]) };
        Self { centre: Complex64::new(re[0], im[0]), low, radius }
    }

    #[inline(always)]
    fn pairs(self) -> [[f64; 2]; 2] {
        [[self.centre.re, self.low.re], [self.centre.im, self.low.im]]
    }

    /// Makes a lane of whichever of two balls has as many parts.
    pub(crate) fn around(
        single: impl FnOnce() -> ComplexBall<F64Ball>,
        double: impl FnOnce() -> ComplexBall<DdBall>,
    ) -> Self {
        if PARTS == 1 { Self::holding(&single()) } else { Self::holding(&double()) }
    }

    pub(crate) fn of_disc(disc: &Disc) -> Self {
        Self::around(|| ComplexBall::from_disc(disc, 53), || ComplexBall::from_disc(disc, 106))
    }

    /// A lane that holds `ball`, whose backend has `PARTS` floats.
    fn holding<B: BallField>(ball: &ComplexBall<B>) -> Self {
        let (re, im, scale) = ball.parts();
        let (pairs, error) = match (re.midpoint_floats(), im.midpoint_floats(), scale) {
            (Some(re), Some(im), 0) => ([re, im], ball.radius()),
            _ => {
                let less = |ball: &ComplexBall<B>, z| ball.sub(&ComplexBall::from_complex(z), 0);
                let high = ball.to_complex();
                let rest = less(ball, high);
                let low = if PARTS == 1 { Complex64::ZERO } else { rest.to_complex() };
                let pairs = [two_sum(high.re, low.re).into(), two_sum(high.im, low.im).into()];
                (pairs, less(&rest, low).abs_upper())
            }
        };
        Self::of_pairs(
            pairs,
            if error.is_zero() { 0.0 } else { error.to_f64_up().max(LEAST_RADIUS) },
        )
    }

    /// Exactly this disc, unless it is lost.
    pub(crate) fn to_disc(self) -> Option<Disc> {
        let [re, im] = self.pairs().map(|pair| pair.map(Dyadic::from_f64));
        let sum = |[high, low]: [Option<Dyadic>; 2]| Some(high?.add_exact(&low?));
        let centre = Point { re: sum(re)?, im: sum(im)? };
        self.radius.is_finite().then(|| Disc { centre, radius: Magnitude::from_f64(self.radius) })
    }

    /// At least the distance from `centre` to every point, but for two roundings.
    pub(crate) fn reach(self) -> f64 {
        self.radius + self.low.l1_norm()
    }

    #[inline(always)]
    pub(crate) fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    /// At least the modulus of the centre, but for four roundings: for 0 ≤ y ≤ x, the convex
    /// √(x² + y²) lies below its chord x + (√2 − 1)y. A NaN in either part stays.
    #[inline(always)]
    pub(crate) fn size(self) -> f64 {
        let (re, im) = (self.centre.re.abs(), self.centre.im.abs());
        (if re > im { re } else { im }) * 0.585_937_5 + (re + im) * 0.414_306_640_625
    }

    /// At most the modulus of the centre, and 0 where the squares might underflow or overflow.
    #[inline(always)]
    fn least_size(self) -> f64 {
        let square = self.centre.norm_sqr();
        let size = square.sqrt() * (1.0 - 6.0 * UNIT_ROUNDOFF);
        if (square > pow2(-900)) & (square < pow2(900)) { size } else { 0.0 }
    }

    /// At most the modulus of every point, but for one rounding; 0 if the radius is NaN.
    #[inline(always)]
    fn distance_from_zero(self) -> f64 {
        let gap = self.least_size() - self.radius;
        if gap > 0.0 { gap } else { 0.0 }
    }

    /// A sum of single floats errs by at most u times itself.
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let ([a, b], [c, d]) = (self.pairs(), other.pairs());
        let (pairs, size) = if PARTS == 1 {
            let sum = self.centre + other.centre;
            ([[sum.re, 0.0], [sum.im, 0.0]], sum.l1_norm())
        } else {
            ([pair_sum(a, c), pair_sum(b, d)], self.centre.l1_norm() + other.centre.l1_norm())
        };
        let rounding = Self::ROUNDOFF * size + LEAST_RADIUS;
        Self::of_pairs(pairs, round_up(self.radius + other.radius + rounding))
    }

    /// |xy − ab| ≤ |a|s + r(|b| + s). Rounding adds at most (2U + U²)|ab| to each part.
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let (a, b) = (self.size(), other.size());
        let spread = a * other.radius + self.radius * (b + other.radius);
        let radius = round_up(spread + (3.0 * Self::ROUNDOFF * (a * b) + LEAST_RADIUS));
        if PARTS == 1 {
            let product = self.centre * other.centre;
            return Self::new(product.re, product.im, radius);
        }
        let ([a, b], [c, d]) = (self.pairs(), other.pairs());
        let re = pair_sum(pair_product(a, c), pair_product(b, [-d[0], -d[1]]));
        Self::of_pairs([re, pair_sum(pair_product(a, d), pair_product(b, c))], radius)
    }

    /// The centre with each part multiplied by its own factor, which is within U times itself of the true one.
    /// The radius covers that and the rounding.
    #[inline(always)]
    fn stretched(self, factors: [[f64; 2]; 2]) -> Self {
        let product = |x: [f64; 2], y: [f64; 2]| match PARTS {
            1 => [x[0] * y[0], 0.0],
            _ => pair_product(x, y),
        };
        let [re, im] = self.pairs();
        let [re, im] = [product(re, factors[0]), product(im, factors[1])];
        let rounding = 2.0 * Self::ROUNDOFF * (re[0].abs() + im[0].abs()) + LEAST_RADIUS;
        Self::of_pairs([re, im], round_up(rounding))
    }
}

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct DiscLanes<const PARTS: usize> {
    re: [[f64; LANES]; PARTS],
    im: [[f64; LANES]; PARTS],
    radius: [f64; LANES],
}

fn negatives<const PARTS: usize>(mut floats: [[f64; LANES]; PARTS]) -> [[f64; LANES]; PARTS] {
    floats.as_flattened_mut().iter_mut().for_each(|x| *x = -*x);
    floats
}

impl<const PARTS: usize> DiscLanes<PARTS> {
    #[inline(always)]
    pub(crate) fn from_fn(lane: impl Fn(usize) -> Lane<PARTS>) -> Self {
        let zeros = [[0.0; LANES]; PARTS];
        let mut all = Self { re: zeros, im: zeros, radius: [0.0; LANES] };
        for index in 0..LANES {
            let lane = lane(index);
            let [re, im] = lane.pairs();
            for part in 0..PARTS {
                (all.re[part][index], all.im[part][index]) = (re[part], im[part]);
            }
            all.radius[index] = lane.radius;
        }
        all
    }

    #[inline(always)]
    pub(crate) fn lane(&self, index: usize) -> Lane<PARTS> {
        let pair = |floats: &[[f64; LANES]; PARTS]| [floats[0][index], floats[PARTS - 1][index]];
        Lane::of_pairs([pair(&self.re), pair(&self.im)], self.radius[index])
    }

    #[inline(always)]
    fn map(&self, operation: impl Fn(Lane<PARTS>) -> Lane<PARTS>) -> Self {
        self.zip(
            self,
            #[inline(always)]
            |x, _| operation(x),
        )
    }

    #[inline(always)]
    fn zip(
        &self,
        other: &Self,
        operation: impl Fn(Lane<PARTS>, Lane<PARTS>) -> Lane<PARTS>,
    ) -> Self {
        dispatch!(Level::new(), _simd => Self::from_fn(
            #[inline(always)]
            |index| operation(self.lane(index), other.lane(index))
        ))
    }

    pub(crate) fn centres(&self) -> Self {
        Self { radius: [0.0; LANES], ..*self }
    }

    /// Each lane with a radius larger by the square of its largest modulus times `factor`, if that modulus is
    /// at most 1/2.
    fn with_second_order(&self, factor: f64) -> Self {
        self.map(|u| {
            let size = round_up(u.size() + u.radius);
            let tail = if size <= 0.5 { factor * size * size } else { f64::INFINITY };
            u.with_radius(round_up(u.radius + tail))
        })
    }

    /// e^c for each centre, as 2ᵏ iᵐ eʷ with w = c − k·log 2 − m·iπ/2, for any integers k and m.
    fn exp_of_centres(&self) -> Self {
        let nearest = |x: f64| (x + 1.5 * pow2(52)) - 1.5 * pow2(52);
        let steps = self
            .map(|z| Lane::new(nearest(z.centre.re / LN_2), nearest(z.centre.im / FRAC_PI_2), 0.0));
        let whole = steps.map(
            #[inline(always)]
            |steps| steps.stretched([[-LN_2, -LOW_PARTS.re], [-FRAC_PI_2, -LOW_PARTS.im]]),
        );
        let (w, (terms, omitted)) = (self.centres().plus(&whole, 0), EXP_TERMS[PARTS - 1]);
        let sum = exp_polynomial(&w, terms, 0).zip(&w, |sum, w| {
            let is_near = round_up(w.centre.norm_sqr().sqrt() + w.radius) <= EXP_REACH;
            let tail = if is_near { omitted } else { f64::INFINITY };
            sum.with_radius(round_up(sum.radius + tail))
        });
        let factors = Self::from_fn(|index| {
            let (k, m) = (steps.re[0][index], steps.im[0][index]);
            let turn = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
            match k {
                -500.0..=1000.0 if m.abs() < pow2(50) => {
                    let factor = turn[(m as i64 & 3) as usize] * pow2(k as i64);
                    Lane::new(factor.re, factor.im, 0.0)
                }
                ..-500.0 => Lane::new(0.0, 0.0, LEAST_RADIUS),
                _ => Lane::new(0.0, 0.0, f64::INFINITY),
            }
        });
        sum.times(&factors, 0)
    }
}

impl<const PARTS: usize> Arithmetic for DiscLanes<PARTS> {
    fn exactly(z: Complex64) -> Self {
        Self::from_fn(|_| Lane::new(z.re, z.im, 0.0))
    }

    fn plus(&self, other: &Self, _: u32) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |x, y| x.plus(y),
        )
    }

    fn times(&self, other: &Self, _: u32) -> Self {
        self.zip(
            other,
            #[inline(always)]
            |x, y| x.times(y),
        )
    }

    fn convolution(rising: &[Self], falling: &[Self], _: u32) -> Self {
        let mut sum = rising[0].times(&falling[falling.len() - 1], 0);
        dispatch!(Level::new(), _simd => {
            for (x, y) in rising.iter().zip(falling.iter().rev()).skip(1) {
                sum = Self::from_fn(
                    #[inline(always)]
                    |index| sum.lane(index).plus(x.lane(index).times(y.lane(index))),
                );
            }
        });
        sum
    }

    fn negated(&self) -> Self {
        Self { re: negatives(self.re), im: negatives(self.im), radius: self.radius }
    }

    /// For any g and e = 1 − ag with |e| ≤ 1/2, 1/a = g/(1 − e) is g times a number within 2|e|² of 1 + e. And
    /// |1/x − 1/a| ≤ r / (|a|(|a| − r)).
    fn inverse(&self, _: u32) -> Self {
        let guess = self.map(|x| {
            let guess = x.centre.conj() / x.centre.norm_sqr();
            Lane::new(guess.re, guess.im, 0.0)
        });
        let error = Self::real(1.0).minus(&self.centres().times(&guess, 0), 0);
        let inverse = guess.plus(&guess.times(&error.with_second_order(2.0), 0), 0);
        inverse.zip(self, |inverse, x| {
            let spread = x.radius / x.least_size() / x.distance_from_zero();
            inverse.with_radius(round_up(inverse.radius + spread))
        })
    }

    fn over(&self, divisor: u32, _: u32) -> Self {
        let divisor = f64::from(divisor);
        let high = divisor.recip();
        let factor = [high, if PARTS == 1 { 0.0 } else { high.mul_add(-divisor, 1.0) / divisor }];
        self.map(
            #[inline(always)]
            |x| {
                let quotient = x.stretched([factor; 2]);
                quotient.with_radius(round_up(x.radius * high + quotient.radius))
            },
        )
    }

    /// By the bounds of [`ComplexBall::exp`].
    fn exponential(&self, _: u32) -> Self {
        let points = self.map(|z| match z.radius {
            ..=1.0 => z,
            radius => {
                let top = z.centre.re + radius;
                let top = top + 4.0 * UNIT_ROUNDOFF * (z.centre.re.abs() + radius);
                Lane::new(if top < -400.0 { -400.0 } else { top }, 0.0, 0.0)
            }
        });
        points.exp_of_centres().zip(self, |value, z| {
            let (size, r) = (value.size() + value.radius, z.radius);
            match r {
                ..=1.0 => {
                    let spread = size * (r + 0.75 * r * r) + LEAST_RADIUS;
                    value.with_radius(round_up(value.radius + spread))
                }
                _ => Lane::new(0.0, 0.0, round_up(size)),
            }
        })
    }

    /// By the bounds of [`ComplexBall::log`]. For |u| ≤ 1/2 the tail is at most |u|², and a guess within
    /// 3.15 − 3/2 of 3s/2 then leaves the logarithm within 4 of it.
    fn logarithm(&self, _: u32) -> Self {
        let guess = Self::from_fn(|index| {
            let z = self.lane(index).centre;
            let turn = z.im.abs().atan2(z.re).clamp(0.0, 3.15);
            Lane::new(0.5 * z.norm_sqr().ln(), turn.copysign(z.im), 0.0)
        });
        let u = self.centres().times(&guess.negated().exp_of_centres(), 0);
        let u = u.minus(&Self::real(1.0), 0).with_second_order(1.0);
        guess.plus(&u, 0).zip(self, |log, z| {
            let misses_cut = (z.centre.re >= 0.0) | (z.centre.im.abs() > z.radius);
            let spread = if misses_cut { z.radius / z.distance_from_zero() } else { f64::INFINITY };
            log.with_radius(round_up(log.radius + spread))
        })
    }

    fn sine_and_cosine(&self, bits: u32) -> [Self; 2] {
        elementary::sine_and_cosine(self, bits)
    }

    fn arctangent(&self, bits: u32) -> Self {
        elementary::arctangent(self, bits)
    }
}

impl<const PARTS: usize> Discs for DiscLanes<PARTS> {
    fn times_i(&self) -> Self {
        Self { re: negatives(self.im), im: self.re, radius: self.radius }
    }

    fn mirror_if_symmetric(&self, other: &Self) -> Option<Self> {
        (self.im[0] == [0.0; LANES]).then(|| Self { im: negatives(other.im), ..*other })
    }
}

#[cfg(test)]
mod tests {
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::oracle::{Exact, full_float};

    fn hold_the_exact_results<const PARTS: usize>() {
        let mut rng = Mt64::new(1);
        for _ in 0..100 {
            let [x, y] = [1.0, 0.3].map(|scale| {
                let [high, low] =
                    [1.0, pow2(-56)].map(|s| full_float(&mut rng, true) * (s * scale));
                Lane::<PARTS>::of_pairs([[high.re, low.re], [high.im, low.im]], 0.0)
            });
            let exact = |lane: Lane<PARTS>| Exact::of(lane.centre) + Exact::of(lane.low);
            assert!((exact(x) + exact(y)).is_in(&x.plus(y).to_disc().unwrap()));
            assert!((exact(x) * exact(y)).is_in(&x.times(y).to_disc().unwrap()));
        }
    }

    #[test]
    fn sums_and_products_hold_the_exact_ones() {
        hold_the_exact_results::<1>();
        hold_the_exact_results::<2>();
    }
}
