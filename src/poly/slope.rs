//! The exact derivative at a point.

use std::convert::Infallible;

use super::algebra::Algebra;
use super::scalar::{AtPoint, Effort, Scalar};
use super::series::Series;
use super::{Polynomial, Terms};
use crate::exact::Gaussian;
use crate::number::Number;

impl Polynomial {
    /// f′(z); `None` if the polynomial is not exact or the value is too long.
    pub(crate) fn exact_slope(&self, z: &Gaussian) -> Option<Gaussian> {
        if !self.has_coefficients() || self.removed_zeros > 0 {
            return None;
        }
        let at = AtPoint { point: Scalar::Exact(z.clone()), effort: Effort::exact(64) };
        let Ok([_, slope]) = self.notation().evaluate(&WithSlope(at));
        slope.exact().cloned()
    }
}

/// Forward differentiation.
struct WithSlope(AtPoint);

impl Algebra<Terms> for WithSlope {
    type Value = [Scalar; 2];
    type Error = Infallible;

    fn leaf(&self, terms: &Terms) -> Result<Self::Value, Infallible> {
        let (effort, mut slope, mut above) = (self.0.effort, self.0.leaf(&Vec::new())?, None);
        // Horner's rule on the terms k c xᵏ⁻¹, down to a last one of x⁰.
        let falling = terms.iter().rev().filter(|term| term.0 > 0).map(|(k, c)| (*k, c));
        for (k, c) in falling.chain([(1, &Number::ZERO)]) {
            if let gap @ 1.. = above.replace(k).map_or(0, |above| above - k) {
                slope = effort.mul(&slope, &self.0.pow(&self.0.point, gap as u64)?);
            }
            slope = effort.add(&slope, &effort.mul(&effort.scalar(c), &effort.scalar(&k.into())));
        }
        Ok([self.0.leaf(terms)?, slope])
    }

    fn series(&self, series: &Series, t: &Self::Value) -> Result<Self::Value, Infallible> {
        series.sum(self, t)
    }

    fn neg(&self, a: Self::Value) -> Self::Value {
        a.map(|part| part.neg())
    }

    fn add(&self, a: Self::Value, b: Self::Value) -> Result<Self::Value, Infallible> {
        Ok([0, 1].map(|part| self.0.effort.add(&a[part], &b[part])))
    }

    fn mul(&self, [a, da]: &Self::Value, [b, db]: &Self::Value) -> Result<Self::Value, Infallible> {
        let effort = self.0.effort;
        Ok([effort.mul(a, b), effort.add(&effort.mul(a, db), &effort.mul(da, b))])
    }
}
