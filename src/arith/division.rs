//! Division of power series, and of polynomials with remainder.

use super::product::product;
use super::{ArithmeticError, BallPolynomial};
use crate::ball::{BallField, ComplexBall};
use crate::runtime::monitor::require_standard_floats;

/// Up to this many terms, a quotient is found term by term.
const CLASSICAL_TERMS: usize = 12;

impl<B: BallField> BallPolynomial<B> {
    /// The quotient and the remainder.
    ///
    /// # Errors
    ///
    /// [`ArithmeticError::LeadingBallHoldsZero`] if the degree of the divisor is in doubt, or
    /// if it is the zero polynomial.
    pub fn div_rem(&self, divisor: &Self, bits: u32) -> Result<(Self, Self), ArithmeticError> {
        require_standard_floats()?;
        if divisor.coefficient(divisor.degree()).abs_lower().is_zero() {
            return Err(ArithmeticError::LeadingBallHoldsZero { power: divisor.degree() });
        }
        Ok(self.divided_by(divisor, bits))
    }

    pub(crate) fn divided_by(&self, divisor: &Self, bits: u32) -> (Self, Self) {
        let (quotient, length) = (self.quotient(divisor, bits), divisor.degree());
        let taken = product(quotient.coefficients(), divisor.coefficients(), length, bits);
        (quotient, self.truncated(length).sub(&Self::new(taken), bits))
    }

    /// Written backwards, the quotient is the start of the quotient of the power series.
    pub(crate) fn quotient(&self, divisor: &Self, bits: u32) -> Self {
        let length = self.len().saturating_sub(divisor.degree());
        if length == 0 {
            return Self::zero();
        }
        let [f, g] = [self, divisor].map(|x| x.reversed(length));
        let mut quotient = series_quotient(&f, &g, length, bits);
        quotient.reverse();
        Self::new(quotient)
    }

    pub(crate) fn rem(&self, divisor: &Self, bits: u32) -> Self {
        self.divided_by(divisor, bits).1
    }

    /// At most `length` coefficients, from the leading one down.
    pub(crate) fn reversed(&self, length: usize) -> Vec<ComplexBall<B>> {
        self.coefficients().iter().rev().take(length).cloned().collect()
    }
}

/// Exactly `length` coefficients of the series f/g; unbounded if g(0) may be zero.
///
/// Term by term, radii grow like the series 1/(|g_0| − |g_1|x − …), which can be exponentially
/// more than 1/g does. So long quotients take Newton's iteration even for a short g, unless it is
/// linear, where the two series agree.
pub(crate) fn series_quotient<B: BallField>(
    f: &[ComplexBall<B>],
    g: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    // Zero times the whole plane is zero, so an unbounded reciprocal alone would not show.
    if g.first().is_none_or(|constant| constant.abs_lower().is_zero()) {
        return vec![ComplexBall::unbounded(); length];
    }
    if length <= CLASSICAL_TERMS || g.len() <= 2 {
        return classical_quotient(f, g, length, bits);
    }
    let mut quotient = product(f, &series_inverse(g, length, bits), length, bits);
    quotient.resize(length, ComplexBall::zero());
    quotient
}

fn classical_quotient<B: BallField>(
    f: &[ComplexBall<B>],
    g: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    let zero = ComplexBall::zero();
    let (constant, higher) = g.split_first().unwrap_or((&zero, &[]));
    let is_one = constant.sub(&ComplexBall::one(), bits).is_zero();
    let inverse = (!is_one).then(|| constant.recip(bits));
    let mut quotient: Vec<ComplexBall<B>> = Vec::with_capacity(length);
    for k in 0..length {
        let known = higher.iter().zip(quotient.iter().rev());
        let start = f.get(k).unwrap_or(&zero).clone();
        let rest = known.fold(start, |rest, (g, q)| rest.sub(&g.mul(q, bits), bits));
        quotient.push(inverse.as_ref().map(|inverse| rest.mul(inverse, bits)).unwrap_or(rest));
    }
    quotient
}

/// If h is 1/g to n terms, then g·h = 1 + x^n·e, and h − x^n·h·e is 1/g to 2n terms.
fn series_inverse<B: BallField>(
    g: &[ComplexBall<B>],
    length: usize,
    bits: u32,
) -> Vec<ComplexBall<B>> {
    if length <= CLASSICAL_TERMS {
        return classical_quotient(&[ComplexBall::one()], g, length, bits);
    }
    let known = length.div_ceil(2);
    let mut inverse = series_inverse(g, known, bits);
    let excess = product(g, &inverse, length, bits).split_off(known);
    let correction = product(&inverse, &excess, length - known, bits);
    inverse.extend(correction.iter().map(ComplexBall::neg));
    inverse
}
