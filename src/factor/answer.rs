//! What a factorization returns.

use crate::Stage;
use crate::arith::BallPolynomial;
use crate::ball::{BallField, ComplexBall, Disc};
use crate::runtime::shortfall::Shortfall;
use crate::solve::shorten::{kept_bits, shortened};

/// A polynomial as its leading coefficient times powers of monic factors.
#[derive(Clone, Debug)]
pub struct Factorization {
    pub(super) leading: Disc,
    pub(super) factors: Vec<Factor>,
    pub(super) polynomial_part: Option<Vec<Disc>>,
    pub(super) shortfall: Option<Shortfall>,
    pub(super) method: super::Method,
    pub(super) stages: Vec<Stage>,
    pub(super) variable: Option<String>,
    /// Whether the polynomial is real, and the numerator if there is one.
    pub(crate) is_real: bool,
}

/// A monic factor. Each disc holds the coefficient of the true factor.
#[derive(Clone, Debug)]
pub struct Factor {
    pub(super) coefficients: Vec<Disc>,
    pub(super) multiplicity: usize,
    pub(super) numerators: Vec<Vec<Disc>>,
    /// Whether the coefficients are proven to be real.
    pub(crate) is_real: bool,
}

impl Factorization {
    /// Sets the name of the variable in text; the default is `x`.
    #[must_use]
    pub fn in_variable(self, name: &str) -> Self {
        Self { variable: Some(name.into()), ..self }
    }

    pub(crate) fn variable(&self) -> &str {
        self.variable.as_deref().unwrap_or("x")
    }

    /// The leading coefficient of the polynomial.
    pub fn leading(&self) -> &Disc {
        &self.leading
    }

    /// The factors, in the order of their roots. If the polynomial was split by a region, the
    /// factor of the roots in the region comes first. A partial answer may lack some factors.
    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// The polynomial part of the partial fraction expansion, constant term first. It is empty if
    /// the numerator has a lower degree than the denominator.
    pub fn polynomial_part(&self) -> Option<&[Disc]> {
        self.polynomial_part.as_deref()
    }

    /// Whether everything that was asked for is here, with the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its discs are still proven.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The method that gave the answer. It is [`Method::Roots`](super::Method::Roots) where the
    /// one asked for did not apply or did not succeed.
    pub fn method(&self) -> super::Method {
        self.method
    }

    /// The stages of finding the roots, with their times.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// As [`Roots::shortened`](crate::Roots::shortened), but no factor is left out.
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        let mut short = Self { shortfall: Some(reason), ..self.clone() };
        let bits = kept_bits(2 * short.discs_mut().count());
        short.keep_bits(bits);
        short
    }

    /// Widens each disc that has more correct bits than these.
    pub(super) fn keep_bits(&mut self, bits: i64) {
        self.discs_mut().for_each(|disc| *disc = shortened(disc, bits));
    }

    fn discs_mut(&mut self) -> impl Iterator<Item = &mut Disc> {
        let of_factors = self.factors.iter_mut().flat_map(|factor| {
            factor.coefficients.iter_mut().chain(factor.numerators.iter_mut().flatten())
        });
        of_factors.chain(self.polynomial_part.iter_mut().flatten()).chain([&mut self.leading])
    }
}

impl Factor {
    /// The coefficients, constant term first. The last is exactly 1.
    pub fn coefficients(&self) -> &[Disc] {
        &self.coefficients
    }

    /// The degree; 0 for the factor of a region without roots.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The power of this factor in the polynomial.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// With partial fractions, the numerators over this factor, its square, and so on up to its
    /// multiplicity. Each has [`Factor::degree`] coefficients, constant term first.
    pub fn numerators(&self) -> &[Vec<Disc>] {
        &self.numerators
    }
}

/// A factor while it is being worked on.
#[derive(Clone)]
pub(super) struct Power<B> {
    pub base: BallPolynomial<B>,
    pub exponent: usize,
    /// Whether it is a real factor of a real polynomial.
    pub is_real: bool,
    /// The upper root, if the base is the quadratic of a conjugate pair.
    pub upper_root: Option<ComplexBall<B>>,
}

impl<B: BallField> Power<B> {
    pub fn new(base: BallPolynomial<B>, exponent: usize) -> Self {
        Self { base, exponent, is_real: false, upper_root: None }
    }

    /// Moves the centres onto the real axis, for a caller that has proven the factor real.
    pub fn real_if(self, is_real: bool) -> Self {
        if is_real {
            Self { base: self.base.map(ComplexBall::real_part), is_real, ..self }
        } else {
            self
        }
    }
}

/// The first `length` coefficients.
pub(super) fn discs<B: BallField>(f: &BallPolynomial<B>, length: usize) -> Vec<Disc> {
    (0..length).map(|power| f.coefficient(power).to_disc()).collect()
}
