//! How large a polynomial would be if it were expanded, found without expanding it.

use std::collections::HashSet;
use std::f64::consts::LOG2_10;

use dashu_base::{BitTest, Gcd};

use super::Terms;
use super::algebra::Algebra;
use super::series::{Basis, Series};
use crate::ball::{F64Ball, Magnitude};
use crate::exact::Gaussian;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;

/// Binary exponents stay this far inside the range of a ball.
const LARGEST_LOG2: f64 = (1u64 << 54) as f64;

/// A series of this order is past the limit on expansions in any basis but the powers of x, so a
/// rough shape will do. Following its recurrence would take a second.
const HUGE_ORDER: usize = 1 << 18;

#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    /// All powers are among `lowest`, `lowest + stride`, …, `degree`.
    pub degree: usize,
    pub lowest: usize,
    stride: usize,
    /// An upper bound on the number of terms.
    pub terms: usize,
    /// About the sum of the moduli of the coefficients.
    norm: Magnitude,
    /// About log₂ of what the coefficients must be multiplied by to become integers.
    scale: f64,
}

impl Shape {
    /// About the memory that the exact expansion takes.
    pub fn bytes(&self) -> f64 {
        self.terms as f64
            * ((self.norm.log2() + self.scale).max(0.0) / 8.0 + size_of::<Gaussian>() as f64)
    }

    fn checked(mut self) -> Result<Self, Error> {
        Limit::Degree.require(self.degree <= Limit::DEGREE)?;
        Limit::Exponent
            .require(self.terms == 0 || self.norm.log2().abs().max(self.scale) <= LARGEST_LOG2)?;
        self.terms = self.terms.min((self.degree - self.lowest) / self.stride.max(1) + 1);
        Ok(self)
    }
}

/// The gcd, which is 0 only if both numbers are.
pub(super) fn common_stride(a: usize, b: usize) -> usize {
    if a == 0 { b } else { a.gcd(b) }
}

/// Computes with shapes, and fails as soon as one passes a limit.
pub(super) struct Shapes;

impl Algebra<Terms> for Shapes {
    type Value = Shape;
    type Error = Error;

    fn leaf(&self, terms: &Terms) -> Result<Shape, Error> {
        let lowest = terms.first().map_or(0, |term| term.0);
        let mut shape = Shape {
            degree: lowest,
            lowest,
            stride: 0,
            terms: terms.len(),
            norm: Magnitude::ZERO,
            scale: 0.0,
        };
        let (mut tens, mut denominators) = (0, HashSet::new());
        for (power, c) in terms {
            checkpoint(64);
            shape.degree = *power;
            shape.stride = common_stride(shape.stride, power - lowest);
            shape.norm = shape.norm.add_up(c.enclose::<F64Ball>(53).abs_upper());
            for part in c.exact().iter().flat_map(|z| z.nonzero_parts()) {
                tens = tens.max(-part.exponent());
                if !part.denominator().is_one() && denominators.insert(part.denominator().clone()) {
                    shape.scale += part.denominator().bit_len() as f64;
                }
            }
        }
        shape.scale += tens as f64 * LOG2_10;
        shape.checked()
    }

    fn series(&self, series: &Series, t: &Shape) -> Result<Shape, Error> {
        if series.order < HUGE_ORDER || t.degree == 0 || matches!(series.basis, Basis::Monomial) {
            return series.sum(self, t);
        }
        // Each step of a classical recurrence multiplies and divides by numbers below twice the order.
        let (order, degree) = (series.order as f64, series.order.saturating_mul(t.degree));
        Shape {
            degree,
            lowest: 0,
            stride: 1,
            terms: degree.saturating_add(1),
            norm: t.norm.add_up(Magnitude::from_f64(2.0)).pow_up(series.order as u64),
            scale: order * (t.scale + (2.0 * order).log2()),
        }
        .checked()
    }

    fn neg(&self, a: Shape) -> Shape {
        a
    }

    fn add(&self, a: Shape, b: Shape) -> Result<Shape, Error> {
        if a.terms == 0 || b.terms == 0 {
            return Ok(if a.terms == 0 { b } else { a });
        }
        Shape {
            degree: a.degree.max(b.degree),
            lowest: a.lowest.min(b.lowest),
            stride: common_stride(common_stride(a.stride, b.stride), a.lowest.abs_diff(b.lowest)),
            terms: a.terms + b.terms,
            norm: a.norm.add_up(b.norm),
            scale: a.scale.max(b.scale),
        }
        .checked()
    }

    fn mul(&self, a: &Shape, b: &Shape) -> Result<Shape, Error> {
        if a.terms == 0 || b.terms == 0 {
            return Ok(if a.terms == 0 { *a } else { *b });
        }
        Shape {
            degree: a.degree + b.degree,
            lowest: a.lowest + b.lowest,
            stride: common_stride(a.stride, b.stride),
            terms: a.terms.saturating_mul(b.terms),
            norm: a.norm.mul_up(b.norm),
            scale: a.scale + b.scale,
        }
        .checked()
    }
}
