//! SIMD lanes of `f64` or of double-doubles, under one model of rounding.
//!
//! With U = [`Hardware::ROUNDOFF`], and apart from underflow,
//!
//! ```text
//! |fl(a ± b) − (a ± b)| ≤ U (|a| + |b|),        |fl(a · b) − a · b| ≤ U |a| |b|,
//! ```
//!
//! and `mul_add` errs by no more than the two in turn, whether or not the processor fuses them.
//! Overflow leaves an infinity or a NaN in every result that depends on it.

use fearless_simd::prelude::*;

use crate::ball::float::{PAIR_ROUNDOFF, UNIT_ROUNDOFF};
use crate::ball::simd::fused;
use crate::ball::{BallField, DdBall, F64Ball};

/// A number as the exact sum of two floats, the second at most u times the first.
pub(crate) type Parts = [f64; 2];

/// A backend whose midpoints fit SIMD lanes.
pub(crate) trait Hardware: BallField + Copy {
    type Lanes<S: Simd>: Lanes<S>;
    /// The floats that a midpoint takes.
    const PARTS: usize;
    const ROUNDOFF: f64;
    fn to_parts(&self) -> Parts;
    fn from_parts(parts: Parts) -> Self;
}

pub(crate) trait Lanes<S: Simd>: Copy {
    /// Takes the first part from `part(0)`, and the second, if there is one, from `part(1)`.
    fn from_parts(part: impl Fn(usize) -> S::f64s) -> Self;
    /// Part 0 is the number to within u; part 1 is the rest.
    fn part(self, index: usize) -> S::f64s;
    fn neg(self) -> Self;
    fn add(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn mul_float(self, factor: S::f64s) -> Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self.mul(factor).add(addend)
    }

    #[inline(always)]
    fn splat(simd: S, parts: Parts) -> Self {
        Self::from_parts(
            #[inline(always)]
            |index| S::f64s::splat(simd, parts[index]),
        )
    }

    /// From floats that lie `stride` apart from part to part.
    #[inline(always)]
    fn load(simd: S, floats: &[f64], stride: usize) -> Self {
        Self::from_parts(
            #[inline(always)]
            |index| S::f64s::from_slice(simd, &floats[index * stride..][..S::f64s::LEN]),
        )
    }

    fn store(self, floats: &mut [f64], stride: usize);
}

impl Hardware for F64Ball {
    type Lanes<S: Simd> = Single<S>;
    const PARTS: usize = 1;
    const ROUNDOFF: f64 = UNIT_ROUNDOFF;

    #[inline(always)]
    fn to_parts(&self) -> Parts {
        [self.to_f64(), 0.0]
    }

    #[inline(always)]
    fn from_parts(parts: Parts) -> Self {
        Self::from_f64(parts[0])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Single<S: Simd>(S::f64s);

impl<S: Simd> Lanes<S> for Single<S> {
    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> S::f64s) -> Self {
        Self(part(0))
    }

    #[inline(always)]
    fn part(self, index: usize) -> S::f64s {
        if index == 0 { self.0 } else { self.0 * 0.0 }
    }

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }

    #[inline(always)]
    fn mul_float(self, factor: S::f64s) -> Self {
        Self(self.0 * factor)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0.mul_add(factor.0, addend.0))
    }

    #[inline(always)]
    fn store(self, floats: &mut [f64], _: usize) {
        self.0.store_slice(&mut floats[..S::f64s::LEN]);
    }
}

impl Hardware for DdBall {
    type Lanes<S: Simd> = Double<S>;
    const PARTS: usize = 2;
    const ROUNDOFF: f64 = PAIR_ROUNDOFF;

    #[inline(always)]
    fn to_parts(&self) -> Parts {
        self.parts().into()
    }

    #[inline(always)]
    fn from_parts([high, low]: Parts) -> Self {
        Self::around_sum(high, low, 0.0)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Double<S: Simd>(S::f64s, S::f64s);

impl<S: Simd> Double<S> {
    /// Exactly a + b (Knuth's TwoSum).
    #[inline(always)]
    fn sum(a: S::f64s, b: S::f64s) -> Self {
        let sum = a + b;
        let b_part = sum - a;
        Self(sum, (a - (sum - b_part)) + (b - b_part))
    }

    /// Exactly a + b, for |a| ≥ |b| (Dekker's FastTwoSum).
    #[inline(always)]
    fn ordered_sum(a: S::f64s, b: S::f64s) -> Self {
        let sum = a + b;
        Self(sum, b - (sum - a))
    }
}

impl<S: Simd> Lanes<S> for Double<S> {
    #[inline(always)]
    fn from_parts(part: impl Fn(usize) -> S::f64s) -> Self {
        Self(part(0), part(1))
    }

    #[inline(always)]
    fn part(self, index: usize) -> S::f64s {
        if index == 0 { self.0 } else { self.1 }
    }

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self(high, carry) = Self::sum(self.0, other.0);
        Self::sum(high, carry + (self.1 + other.1))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let high = self.0 * other.0;
        let low = fused(self.0, other.1, fused(self.0, other.0, -high));
        Self::ordered_sum(high, fused(self.1, other.0, low))
    }

    #[inline(always)]
    fn mul_float(self, factor: S::f64s) -> Self {
        let high = self.0 * factor;
        Self::ordered_sum(high, fused(self.1, factor, fused(self.0, factor, -high)))
    }

    #[inline(always)]
    fn store(self, floats: &mut [f64], stride: usize) {
        self.0.store_slice(&mut floats[..S::f64s::LEN]);
        self.1.store_slice(&mut floats[stride..][..S::f64s::LEN]);
    }
}

/// Complex numbers in lanes.
#[derive(Clone, Copy)]
pub(crate) struct Pair<L> {
    pub(crate) re: L,
    pub(crate) im: L,
}

impl<L> Pair<L> {
    #[inline(always)]
    pub(crate) fn splat<S: Simd>(simd: S, [re, im]: [Parts; 2]) -> Self
    where
        L: Lanes<S>,
    {
        Self { re: L::splat(simd, re), im: L::splat(simd, im) }
    }

    /// Errs by at most 2√2·U|self||other|, to first order.
    #[inline(always)]
    pub(crate) fn mul<S: Simd>(self, other: Self) -> Self
    where
        L: Lanes<S>,
    {
        Self {
            re: self.re.mul_add(other.re, self.im.mul(other.im).neg()),
            im: self.re.mul_add(other.im, self.im.mul(other.re)),
        }
    }

    /// Errs by at most 3√2·U|self||factor| + 2U|addend|, to first order.
    #[inline(always)]
    pub(crate) fn mul_add<S: Simd>(self, factor: Self, addend: Self) -> Self
    where
        L: Lanes<S>,
    {
        Self {
            re: self.re.mul_add(factor.re, self.im.neg().mul_add(factor.im, addend.re)),
            im: self.re.mul_add(factor.im, self.im.mul_add(factor.re, addend.im)),
        }
    }

    /// Times a power of two, part by part: exact but for underflow.
    #[inline(always)]
    pub(crate) fn scaled<S: Simd>(self, factor: S::f64s) -> Self
    where
        L: Lanes<S>,
    {
        let scale = |x: L| {
            L::from_parts(
                #[inline(always)]
                |index| x.part(index) * factor,
            )
        };
        Self { re: scale(self.re), im: scale(self.im) }
    }

    /// self ± other, each to within U(|self| + |other|).
    #[inline(always)]
    pub(crate) fn sum_and_difference<S: Simd>(self, other: Self) -> (Self, Self)
    where
        L: Lanes<S>,
    {
        let sum = Self { re: self.re.add(other.re), im: self.im.add(other.im) };
        (sum, Self { re: self.re.sub(other.re), im: self.im.sub(other.im) })
    }

    /// |re| + |im|, which bounds the modulus but for two roundings.
    #[inline(always)]
    pub(crate) fn size<S: Simd>(self) -> S::f64s
    where
        L: Lanes<S>,
    {
        self.re.part(0).abs() + self.im.part(0).abs()
    }
}
