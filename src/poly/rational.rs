//! Polynomials with rational coefficients, and their rational roots.

use dashu_int::IBig;

use super::Polynomial;
use super::expansion::End;
use crate::ball::{ComplexBall, DyadicBall, Point};
use crate::exact::{
    ExactPolynomial, Fraction, Gaussian, Search, may_have_rational_roots, rational_roots,
};
use crate::number::{Coefficient, Number};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::attempt;

impl Polynomial {
    /// Whether all coefficients are known to be real and rational.
    pub(crate) fn is_rational(&self) -> bool {
        self.is_exact() && self.is_real() && self.has_coefficients()
    }

    /// # Errors
    /// Fails unless all coefficients are real and rational.
    pub(crate) fn require_rational(&self) -> Result<(), Error> {
        let message = "exact real roots need a polynomial with real rational coefficients";
        self.is_rational().then_some(()).ok_or_else(|| Error::Malformed(message.into()))
    }

    /// A multiple with Gaussian integer coefficients.
    ///
    /// # Errors
    /// If the polynomial is not exact, or is too large.
    pub(crate) fn cleared(&self) -> Result<ExactPolynomial, Error> {
        cleared(&self.expanded_terms()?)
    }

    /// The exact terms that are not zero, ascending.
    ///
    /// # Errors
    /// If the polynomial is not exact, or is too large.
    pub(crate) fn expanded_terms(&self) -> Result<Vec<(usize, Gaussian)>, Error> {
        let terms = self.prepare_exact_terms(&|| false).then(|| self.exact_terms()).flatten();
        terms.ok_or(Error::Limit(Limit::Expansion))
    }

    pub(crate) fn from_integers(ascending: Vec<IBig>) -> Result<Self, Error> {
        let terms = ascending.into_iter().enumerate().filter(|(_, c)| !c.is_zero());
        let terms = terms.map(|(power, c)| (power, Number::from(Fraction::decimal(c, 0))));
        Self::from_sorted_terms(terms.collect())
    }

    /// `true` proves that `z` is a root.
    pub(crate) fn vanishes_at(&self, z: &Number) -> bool {
        let proven = || match z.algebraic() {
            Some(x) => attempt(|| x.is_proven_root_of(self)),
            None => Some(self.exact_value(&*z.exact()?)?.is_zero()),
        };
        self.is_exact() && self.has_coefficients() && proven() == Some(true)
    }

    /// `true` proves that `z` is no root. At 0 that includes forms whose roots there were divided out.
    pub(crate) fn is_nonzero_at(&self, z: &Point) -> bool {
        if !z.is_zero() {
            let value = || self.exact_value(&*z.to_number().ok()?.exact()?);
            return value().is_some_and(|value| !value.is_zero());
        }
        // The value of g/x at 0 is the slope of g.
        let by_slope = || {
            let whole = Self { removed_zeros: 0, ..self.clone() };
            let (_, slope) =
                whole.own_form::<DyadicBall>(128).value_and_slope(&ComplexBall::zero());
            !slope.abs_lower().is_zero()
        };
        let by_lowest_term = || {
            let lowest = self.notation().end_term(End::Lowest, self.is_exact(), 64).ok().flatten();
            lowest.is_some_and(|(power, c)| power == self.removed_zeros && c.excludes_zero())
        };
        (self.removed_zeros == 1 && by_slope())
            || (self.has_coefficients() && attempt(by_lowest_term) == Some(true))
    }

    /// `true` proves that f′ vanishes at `z`, which is an algebraic number.
    pub(crate) fn derivative_vanishes_at(&self, z: &Number) -> bool {
        let proven = || {
            let parts = self.cleared().ok()?.derivative().into_parts().0;
            let is_zero = |part: Vec<IBig>| {
                part.iter().all(IBig::is_zero)
                    || Self::from_integers(part).is_ok_and(|part| part.vanishes_at(z))
            };
            Some(parts.into_iter().all(is_zero))
        };
        self.is_exact() && self.has_coefficients() && attempt(proven).flatten() == Some(true)
    }

    /// The linear factors that a quick search finds in a rational polynomial that is square-free and
    /// not zero at 0, and what is left; `None` unless there are `least` or more.
    pub(crate) fn with_rational_roots_apart(&self, least: usize) -> Option<Vec<Self>> {
        let split = || {
            let terms = self.is_rational().then(|| self.expanded_terms().ok())??;
            may_have_rational_roots(&real_parts(&terms), least).then_some(())?;
            let integers = cleared(&terms).ok()?.into_real_numerators();
            let (roots, rest) = rational_roots(integers, Search::Quick)?;
            (roots.len() >= least).then_some(())?;
            let linear = roots.into_iter().map(|root| root.into_parts());
            let linear = linear.map(|(top, bottom)| vec![-top, bottom.into()]);
            let factors = linear.chain((rest.len() > 1).then_some(rest));
            factors.map(|factor| Self::from_integers(factor).ok()).collect()
        };
        attempt(split)?
    }
}

/// A multiple of the sum of the `terms` with Gaussian integer coefficients.
pub(crate) fn cleared(terms: &[(usize, Gaussian)]) -> Result<ExactPolynomial, Error> {
    let (exact, _) = ExactPolynomial::from_terms(terms.iter().map(|(power, c)| (*power, c)))?;
    let ([re, im], _) = exact.into_parts();
    Ok(ExactPolynomial::from_integers(re, im))
}

pub(crate) fn real_parts(terms: &[(usize, Gaussian)]) -> Vec<(usize, &Fraction)> {
    terms.iter().map(|(power, c)| (*power, &c.re)).collect()
}
