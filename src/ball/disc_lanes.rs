//! Complex balls in hardware floats, many side by side, so that each operation runs in SIMD lanes.
//!
//! They have no exponent of their own. A lane that overflows, or on which an operation is not analytic,
//! gets a radius that is infinite or NaN, and every later operation keeps it so.

use std::f64::consts::{FRAC_PI_2, LN_2};

use fearless_simd::Level;
use num_complex::Complex64;

use super::elementary::{self, Arithmetic, Discs, exp_polynomial};
use super::float::{UNIT_ROUNDOFF, pow2, round_up};
use super::simd::dispatch;
use super::{ComplexBall, F64Ball};

pub(crate) const LANES: usize = 16;

/// Covers underflow. A product of two such radii is still normal, and so is not slow.
pub(crate) const LEAST_RADIUS: f64 = pow2(-500);

/// With |w| ≤ 7/8, the terms of eʷ from this one on add up to less than 2 (7/8)¹⁸ / 18! < 2⁻⁵⁴.
const EXP_TERMS: u32 = 18;
const EXP_REACH: f64 = 0.875;
const EXP_TAIL: f64 = pow2(-54);

#[derive(Clone, Copy)]
pub(crate) struct Lane {
    pub(crate) centre: Complex64,
    pub(crate) radius: f64,
}

impl Lane {
    #[inline(always)]
    pub(crate) fn new(re: f64, im: f64, radius: f64) -> Self {
        Self { centre: Complex64::new(re, im), radius }
    }

    /// A lane that holds `ball`.
    pub(crate) fn around(ball: &ComplexBall<F64Ball>) -> Self {
        let centre = ball.to_complex();
        let error = ball.sub(&ComplexBall::from_complex(centre), 53).abs_upper();
        let radius = if error.is_zero() { 0.0 } else { error.to_f64_up().max(LEAST_RADIUS) };
        Self { centre, radius }
    }

    /// At least the modulus of the centre, but for three roundings: for 0 ≤ y ≤ x, the convex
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
        let size = square.sqrt() * (1.0 - 4.0 * UNIT_ROUNDOFF);
        if (square > pow2(-900)) & (square < pow2(900)) { size } else { 0.0 }
    }

    /// At most the modulus of every point, but for one rounding; 0 if the radius is NaN.
    #[inline(always)]
    fn distance_from_zero(self) -> f64 {
        let gap = self.least_size() - self.radius;
        if gap > 0.0 { gap } else { 0.0 }
    }

    /// |xy − ab| ≤ |a|s + r(|b| + s). Rounding adds at most √5·u|ab| (Brent, Percival and Zimmermann 2007).
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let (a, b) = (self.size(), other.size());
        let spread = a * other.radius + self.radius * (b + other.radius);
        let rounding = 3.0 * UNIT_ROUNDOFF * (a * b) + LEAST_RADIUS;
        Self { centre: self.centre * other.centre, radius: round_up(spread + rounding) }
    }
}

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct DiscLanes {
    re: [f64; LANES],
    im: [f64; LANES],
    radius: [f64; LANES],
}

impl DiscLanes {
    #[inline(always)]
    pub(crate) fn from_fn(lane: impl Fn(usize) -> Lane) -> Self {
        let mut all = Self { re: [0.0; LANES], im: [0.0; LANES], radius: [0.0; LANES] };
        for index in 0..LANES {
            let Lane { centre, radius } = lane(index);
            (all.re[index], all.im[index], all.radius[index]) = (centre.re, centre.im, radius);
        }
        all
    }

    #[inline(always)]
    pub(crate) fn lane(&self, index: usize) -> Lane {
        Lane::new(self.re[index], self.im[index], self.radius[index])
    }

    #[inline(always)]
    fn map(&self, operation: impl Fn(Lane) -> Lane) -> Self {
        self.zip(self, |x, _| operation(x))
    }

    #[inline(always)]
    fn zip(&self, other: &Self, operation: impl Fn(Lane, Lane) -> Lane) -> Self {
        dispatch!(Level::new(), _simd => Self::from_fn(
            #[inline(always)]
            |index| operation(self.lane(index), other.lane(index))
        ))
    }

    fn centres(&self) -> Self {
        Self { radius: [0.0; LANES], ..*self }
    }

    /// e^c for each centre, as 2ᵏ iᵐ eʷ with w = c − k·log 2 − m·iπ/2, for any integers k and m. Each
    /// of the two constants is within u times itself of its `f64`.
    fn exp_of_centres(&self) -> Self {
        let nearest = |x: f64| (x + 1.5 * pow2(52)) - 1.5 * pow2(52);
        let steps = self
            .map(|z| Lane::new(nearest(z.centre.re / LN_2), nearest(z.centre.im / FRAC_PI_2), 0.0));
        let whole = steps.map(|steps| {
            let (re, im) = (steps.centre.re * LN_2, steps.centre.im * FRAC_PI_2);
            Lane::new(-re, -im, round_up(2.0 * UNIT_ROUNDOFF * (re.abs() + im.abs())))
        });
        let w = self.centres().plus(&whole, 53);
        let sum = exp_polynomial(&w, EXP_TERMS, 53).zip(&w, |sum, w| {
            let is_near = round_up(w.centre.norm_sqr().sqrt() + w.radius) <= EXP_REACH;
            let tail = if is_near { EXP_TAIL } else { f64::INFINITY };
            Lane { radius: round_up(sum.radius + tail), ..sum }
        });
        let factors = Self::from_fn(|index| {
            let (k, m) = (steps.re[index], steps.im[index]);
            let turn = [Complex64::ONE, Complex64::I, -Complex64::ONE, -Complex64::I];
            match k {
                -500.0..=1000.0 if m.abs() < pow2(50) => {
                    Lane { centre: turn[(m as i64 & 3) as usize] * pow2(k as i64), radius: 0.0 }
                }
                ..-500.0 => Lane::new(0.0, 0.0, LEAST_RADIUS),
                _ => Lane::new(0.0, 0.0, f64::INFINITY),
            }
        });
        sum.times(&factors, 53)
    }
}

impl Arithmetic for DiscLanes {
    fn exactly(z: Complex64) -> Self {
        Self::from_fn(|_| Lane { centre: z, radius: 0.0 })
    }

    fn plus(&self, other: &Self, _: u32) -> Self {
        self.zip(other, |x, y| {
            let centre = x.centre + y.centre;
            let rounding = UNIT_ROUNDOFF * centre.l1_norm() + LEAST_RADIUS;
            Lane { centre, radius: round_up(x.radius + y.radius + rounding) }
        })
    }

    fn times(&self, other: &Self, _: u32) -> Self {
        self.zip(other, Lane::times)
    }

    fn negated(&self) -> Self {
        Self { re: self.re.map(|x| -x), im: self.im.map(|x| -x), radius: self.radius }
    }

    /// |1/x − 1/a| ≤ r / (|a|(|a| − r)). Each part of conj(a) / |a|² passes through three roundings.
    fn inverse(&self, _: u32) -> Self {
        self.map(|x| {
            let least = x.least_size();
            let spread = x.radius / least / x.distance_from_zero();
            let radius = round_up(spread + 4.0 * UNIT_ROUNDOFF / least + LEAST_RADIUS);
            Lane { centre: x.centre.conj() / x.centre.norm_sqr(), radius }
        })
    }

    /// The reciprocal of the divisor and the product are rounded once each.
    fn over(&self, divisor: u32, _: u32) -> Self {
        let factor = f64::from(divisor).recip();
        self.map(|x| {
            let centre = x.centre * factor;
            let rounding = 2.0 * UNIT_ROUNDOFF * centre.l1_norm() + LEAST_RADIUS;
            Lane { centre, radius: round_up(x.radius * factor + rounding) }
        })
    }

    /// By the bounds of [`ComplexBall::exp`].
    fn exponential(&self, _: u32) -> Self {
        let points = self.map(|z| match z.radius {
            ..=1.0 => z,
            radius => {
                let top = z.centre.re + radius;
                let top = top + 4.0 * UNIT_ROUNDOFF * top.abs();
                Lane::new(if top < -400.0 { -400.0 } else { top }, 0.0, 0.0)
            }
        });
        points.exp_of_centres().zip(self, |value, z| {
            let (size, r) = (value.size() + value.radius, z.radius);
            match r {
                ..=1.0 => {
                    let spread = size * (r + 0.75 * r * r) + LEAST_RADIUS;
                    Lane { radius: round_up(value.radius + spread), ..value }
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
        let u = self.centres().times(&guess.negated().exp_of_centres(), 53);
        let u = u.minus(&Self::real(1.0), 53).map(|u| {
            let size = round_up(u.size() + u.radius);
            let tail = if size <= 0.5 { size * size } else { f64::INFINITY };
            Lane { radius: round_up(u.radius + tail), ..u }
        });
        guess.plus(&u, 53).zip(self, |log, z| {
            let misses_cut = (z.centre.re >= 0.0) | (z.centre.im.abs() > z.radius);
            let spread = if misses_cut { z.radius / z.distance_from_zero() } else { f64::INFINITY };
            Lane { radius: round_up(log.radius + spread), ..log }
        })
    }

    fn sine_and_cosine(&self, bits: u32) -> [Self; 2] {
        elementary::sine_and_cosine(self, bits)
    }

    fn arctangent(&self, bits: u32) -> Self {
        elementary::arctangent(self, bits)
    }
}

impl Discs for DiscLanes {
    fn times_i(&self) -> Self {
        Self { re: self.im.map(|x| -x), im: self.re, radius: self.radius }
    }

    fn mirror_if_symmetric(&self, other: &Self) -> Option<Self> {
        (self.im == [0.0; LANES]).then(|| Self { im: other.im.map(|x| -x), ..*other })
    }
}
