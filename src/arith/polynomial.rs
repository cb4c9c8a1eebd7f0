//! Polynomials over balls, and their ring operations.

use super::product::product;
use super::{factorials, graeffe, powers, trusted};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::runtime::monitor::{checkpoint, floats_are_standard, require_standard_floats};
use crate::{Error, Polynomial};

/// A polynomial whose coefficients are complex balls.
///
/// It obeys the law of [`BallField`]: for every choice of points in the balls of the operands,
/// the exact result lies in the balls of the result.
#[derive(Clone, Debug)]
pub struct BallPolynomial<B> {
    // The last is never exactly zero.
    coefficients: Vec<ComplexBall<B>>,
}

impl<B: BallField> BallPolynomial<B> {
    /// From coefficients, the constant first. Leading ones that are exactly zero are dropped.
    pub fn new(coefficients: Vec<ComplexBall<B>>) -> Self {
        let mut coefficients = trusted(coefficients);
        while coefficients.pop_if(|leading| leading.is_zero()).is_some() {}
        Self { coefficients }
    }

    /// Balls that hold the coefficients of `f`, rounded to `bits` bits.
    ///
    /// # Errors
    ///
    /// If `f` is an expression too large to expand, or floats are not in their standard mode.
    pub fn enclose(f: &Polynomial, bits: u32) -> Result<Self, Error> {
        require_standard_floats()?;
        Ok(Self::new(f.coefficients(bits)?))
    }

    pub(crate) fn zero() -> Self {
        Self { coefficients: Vec::new() }
    }

    pub(crate) fn one() -> Self {
        Self { coefficients: vec![ComplexBall::one()] }
    }

    /// x − root.
    pub(crate) fn linear(root: &ComplexBall<B>) -> Self {
        Self::monic(vec![root.neg()])
    }

    /// The polynomial with these coefficients below a leading one of exactly 1.
    pub(crate) fn monic(lower: Vec<ComplexBall<B>>) -> Self {
        let mut lower = trusted(lower);
        lower.push(ComplexBall::one());
        Self { coefficients: lower }
    }

    /// The coefficients, the constant first; none for the zero polynomial.
    pub fn coefficients(&self) -> &[ComplexBall<B>] {
        &self.coefficients
    }

    /// The coefficient of x^power, which is zero past the degree.
    pub fn coefficient(&self, power: usize) -> ComplexBall<B> {
        self.coefficients.get(power).cloned().unwrap_or_else(ComplexBall::zero)
    }

    /// The highest power whose coefficient is not exactly zero; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.len().saturating_sub(1)
    }

    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// The largest radius of a coefficient.
    pub fn radius(&self) -> Magnitude {
        self.coefficients.iter().map(ComplexBall::radius).fold(Magnitude::ZERO, Magnitude::max)
    }

    pub(crate) fn map(&self, operation: impl FnMut(&ComplexBall<B>) -> ComplexBall<B>) -> Self {
        Self::new(self.coefficients.iter().map(operation).collect())
    }

    /// At least the modulus of every coefficient.
    pub(crate) fn largest(&self) -> Magnitude {
        self.coefficients.iter().map(ComplexBall::abs_upper).fold(Magnitude::ZERO, Magnitude::max)
    }

    /// The centres alone: a guess, which holds nothing.
    pub(crate) fn centres(&self) -> Self {
        self.map(|x| x.clone().without_radius())
    }

    pub(crate) fn rounded(&self, bits: u32) -> Self {
        self.map(|x| x.convert(bits))
    }

    /// The terms below x^length.
    pub(crate) fn truncated(&self, length: usize) -> Self {
        Self::new(self.coefficients.iter().take(length).cloned().collect())
    }

    pub(crate) fn scaled(&self, factor: &ComplexBall<B>, bits: u32) -> Self {
        self.map(|x| x.mul(factor, bits))
    }

    /// The quotient by the leading coefficient; unbounded if that may be zero.
    pub(crate) fn made_monic(&self, bits: u32) -> Self {
        let scale = self.coefficient(self.degree()).recip(bits);
        Self::monic(
            self.coefficients[..self.degree()].iter().map(|x| x.mul(&scale, bits)).collect(),
        )
    }

    /// The mean of the roots of a monic polynomial that has some.
    pub(crate) fn mean_root(&self, bits: u32) -> ComplexBall<B> {
        let sum = self.coefficient(self.degree() - 1).neg();
        if self.degree() == 1 {
            sum
        } else {
            sum.div(&ComplexBall::from_f64(self.degree() as f64), bits)
        }
    }

    /// The sum.
    pub fn add(&self, other: &Self, bits: u32) -> Self {
        let (long, short) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        let sums = long.coefficients.iter().zip(&short.coefficients).map(|(x, y)| x.add(y, bits));
        Self::new(sums.chain(long.coefficients[short.len()..].iter().cloned()).collect())
    }

    /// The difference.
    pub fn sub(&self, other: &Self, bits: u32) -> Self {
        self.add(&other.map(ComplexBall::neg), bits)
    }

    /// The product.
    ///
    /// Coefficient k errs by a small multiple of 2^-bits · Σ|a_i||b_(k−i)| beyond what the radii
    /// of the factors explain, however much the coefficients differ in size.
    pub fn mul(&self, other: &Self, bits: u32) -> Self {
        Self::new(product(&self.coefficients, &other.coefficients, usize::MAX, bits))
    }

    /// The product of two monic polynomials, with its leading coefficient exactly 1.
    pub(crate) fn mul_monic(&self, other: &Self, bits: u32) -> Self {
        let degree = self.degree() + other.degree();
        Self::monic(product(&self.coefficients, &other.coefficients, degree, bits))
    }

    /// The polynomial whose roots are the squares of those of this one.
    pub(crate) fn graeffe(&self, bits: u32) -> Self {
        Self::new(graeffe(&self.coefficients, bits))
    }

    /// The derivative.
    pub fn derivative(&self, bits: u32) -> Self {
        let terms = self.coefficients.iter().enumerate().skip(1);
        Self::new(terms.map(|(n, x)| x.mul(&ComplexBall::from_f64(n as f64), bits)).collect())
    }

    /// The value at one point, by Horner's rule.
    pub fn evaluate(&self, point: &ComplexBall<B>, bits: u32) -> ComplexBall<B> {
        let Some((leading, lower)) = self.coefficients.split_last() else {
            return ComplexBall::zero();
        };
        if !floats_are_standard() {
            return ComplexBall::unbounded();
        }
        checkpoint(32 * lower.len());
        lower.iter().rfold(leading.clone(), |value, x| value.mul(point, bits).add(x, bits))
    }

    /// The Taylor shift f(x + shift).
    ///
    /// Its coefficients satisfy k!·g_k = Σ (j!·f_j) · shift^(j−k)/(j−k)!, which is one product.
    /// The factorials cost no accuracy, because each coefficient of a product has its own scale.
    pub fn taylor_shift(&self, shift: &ComplexBall<B>, bits: u32) -> Self {
        let crossover = if B::FIXED_BITS.is_some() { 64 } else { 24 };
        if shift.is_zero() {
            return self.clone();
        } else if self.len() < crossover {
            return self.taylor_head(shift, self.len(), bits);
        }
        let (factorials, inverses) = factorials::<B>(self.len(), bits);
        let weighted = self.coefficients.iter().zip(&factorials).map(|(x, n)| x.mul(n, bits));
        let weighted: Vec<_> = weighted.rev().collect();
        let exponential: Vec<_> = inverses
            .iter()
            .zip(powers(shift, bits))
            .map(|(x, power)| x.mul(&power, bits))
            .collect();
        let sums = product(&weighted, &exponential, self.len(), bits);
        Self::new(sums.iter().rev().zip(&inverses).map(|(sum, x)| sum.mul(x, bits)).collect())
    }

    /// The first `length` coefficients of f(x + shift).
    pub(crate) fn taylor_head(&self, shift: &ComplexBall<B>, length: usize, bits: u32) -> Self {
        let (shift, length) = (std::slice::from_ref(shift), length.min(self.len()));
        Self::new(B::taylor(&self.coefficients, shift, length, bits).swap_remove(0))
    }
}
