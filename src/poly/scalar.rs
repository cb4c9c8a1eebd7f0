//! Numbers that stay exact as long as possible, and then become balls.

use std::borrow::Cow;
use std::convert::Infallible;
use std::f64::consts::LOG2_10;

use super::Terms;
use super::algebra::Algebra;
use super::series::Series;
use crate::ball::{BallField, ComplexBall};
use crate::exact::{Fraction, Gaussian};
use crate::number::Ball;
use crate::number::Number;

#[derive(Clone, Debug)]
pub(super) enum Scalar {
    Exact(Gaussian),
    Ball(Ball),
}

impl Scalar {
    pub fn exact(&self) -> Option<&Gaussian> {
        match self {
            Self::Exact(z) => Some(z),
            Self::Ball(_) => None,
        }
    }

    /// Whether this is known to be 0.
    pub fn is_zero(&self) -> bool {
        match self {
            Self::Exact(z) => z.is_zero(),
            Self::Ball(ball) => ball.is_zero(),
        }
    }

    /// Whether this is known not to be 0.
    pub fn excludes_zero(&self) -> bool {
        match self {
            Self::Exact(z) => !z.is_zero(),
            Self::Ball(ball) => !ball.abs_lower().is_zero(),
        }
    }

    pub fn neg(&self) -> Self {
        match self {
            Self::Exact(z) => Self::Exact(z.neg()),
            Self::Ball(ball) => Self::Ball(ball.neg()),
        }
    }

    pub fn enclose<B: BallField>(&self, bits: u32) -> ComplexBall<B> {
        match self {
            Self::Exact(z) => z.enclose(B::FIXED_BITS.unwrap_or(bits)),
            Self::Ball(ball) => ball.convert(bits),
        }
    }
}

/// How much work arithmetic on scalars may take.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The precision of balls.
    pub bits: u32,
    /// The length in bits above which exact operands become balls.
    pub exact_bits: usize,
}

impl Effort {
    /// Exact up to the limit on digits.
    pub fn exact(bits: u32) -> Self {
        Self { bits, exact_bits: usize::MAX }
    }

    /// Exact only while that costs about what balls do.
    pub fn bounded(bits: u32) -> Self {
        Self { bits, exact_bits: 4 * bits as usize }
    }

    pub fn scalar(self, number: &Number) -> Scalar {
        number.exact().map_or_else(
            || Scalar::Ball(number.enclose(self.bits)),
            |z| Scalar::Exact(z.into_owned()),
        )
    }

    pub fn add(self, a: &Scalar, b: &Scalar) -> Scalar {
        let exact = a
            .exact()
            .zip(b.exact())
            .filter(|(a, b)| aligned_size([*a, *b].into_iter()) <= self.exact_bits);
        match exact.map(|(a, b)| a.add(b)) {
            Some(Ok(sum)) => Scalar::Exact(sum),
            _ => Scalar::Ball(self.ball(a).add(&self.ball(b), self.bits)),
        }
    }

    pub fn mul(self, a: &Scalar, b: &Scalar) -> Scalar {
        let size = |z: &Gaussian| aligned_size([z].into_iter());
        match a
            .exact()
            .zip(b.exact())
            .filter(|(a, b)| size(a) + size(b) <= self.exact_bits)
            .map(|(a, b)| a.mul(b))
        {
            Some(Ok(product)) => Scalar::Exact(product),
            _ => Scalar::Ball(self.ball(a).mul(&self.ball(b), self.bits)),
        }
    }

    fn ball(self, a: &Scalar) -> Cow<'_, Ball> {
        match a {
            Scalar::Exact(z) => Cow::Owned(z.enclose(self.bits)),
            Scalar::Ball(ball) => Cow::Borrowed(ball),
        }
    }
}

/// About the length in bits of the longest of `numbers`, once they share one power of ten.
pub(super) fn aligned_size<'a>(numbers: impl Iterator<Item = &'a Gaussian> + Clone) -> usize {
    let parts = || numbers.clone().flat_map(Gaussian::nonzero_parts);
    let lowest = parts().map(Fraction::exponent).min().unwrap_or(0);
    parts()
        .map(|part| part.size() + (part.exponent().abs_diff(lowest) as f64 * LOG2_10) as usize)
        .max()
        .unwrap_or(0)
}

/// Evaluates a polynomial at one point.
pub(super) struct AtPoint {
    pub point: Scalar,
    pub effort: Effort,
}

impl Algebra<Terms> for AtPoint {
    type Value = Scalar;
    type Error = Infallible;

    fn leaf(&self, terms: &Terms) -> Result<Scalar, Infallible> {
        let mut value = self.effort.scalar(&Number::ZERO);
        for (index, (power, c)) in terms.iter().enumerate().rev() {
            value = self.add(value, self.effort.scalar(c))?;
            let gap = power - index.checked_sub(1).map_or(0, |below| terms[below].0);
            if gap > 0 {
                value = self.mul(&value, &self.pow(&self.point, gap as u64)?)?;
            }
        }
        Ok(value)
    }

    fn series(&self, series: &Series, t: &Scalar) -> Result<Scalar, Infallible> {
        series.sum(self, t)
    }

    fn neg(&self, a: Scalar) -> Scalar {
        a.neg()
    }

    fn add(&self, a: Scalar, b: Scalar) -> Result<Scalar, Infallible> {
        Ok(self.effort.add(&a, &b))
    }

    fn mul(&self, a: &Scalar, b: &Scalar) -> Result<Scalar, Infallible> {
        Ok(self.effort.mul(a, b))
    }
}
