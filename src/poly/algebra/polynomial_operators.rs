//! The operators of [`Polynomial`], and its derivative. All work on its terms.

use std::sync::{Arc, OnceLock};

use super::Algebra;
use super::number_operators::or_panic;
use crate::ball::float::operators::{operator, ring};
use crate::number::{Exactness, Number};
use crate::poly::forms::Listed;
use crate::poly::series::Series;
use crate::poly::{Given, Polynomial, Terms, Tree, Value};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;

impl Polynomial {
    /// Whether this is the zero polynomial, which only arithmetic gives. It has the degree 0, and a
    /// call about its roots fails with [`Error::ZeroPolynomial`].
    pub fn is_zero(&self) -> bool {
        self.degree() == 0 && self.listed().is_some_and(|listed| listed.coefficient(0).is_zero())
    }

    pub(crate) fn require_nonzero(&self) -> Result<(), Error> {
        if self.is_zero() { Err(Error::ZeroPolynomial) } else { Ok(()) }
    }

    /// The sum, as a list of terms. Any other form is multiplied out first.
    ///
    /// The operators `+`, `-` and `*` do the same as these methods, and panic where they fail. They
    /// also take a [`Number`] on the right, as `/` does.
    ///
    /// ```
    /// use ballroots::{Number, Polynomial};
    ///
    /// let x: Polynomial = "x".parse()?;
    /// let f = (&x - Number::from(1)) * (&x * &x + Number::from(2));
    /// assert_eq!(f.to_string(), "x^3 - x^2 + 2*x - 2");
    /// assert_eq!(f.derivative().to_string(), "3*x^2 - 2*x + 2");
    /// assert!((&f - &f).is_zero());
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an operand has no coefficients, as a black box, or the result passes a
    /// [`Limit`](crate::Limit), or its leading coefficient cannot be told from zero, as in πx − πx.
    pub fn checked_add(&self, other: &Self) -> Result<Self, Error> {
        Self::of_terms(InNumbers.add(self.to_terms()?, other.to_terms()?)?)
    }

    /// The difference.
    ///
    /// # Errors
    /// As for [`Polynomial::checked_add`].
    pub fn checked_sub(&self, other: &Self) -> Result<Self, Error> {
        Self::of_terms(InNumbers.sub(self.to_terms()?, other.to_terms()?)?)
    }

    /// The product.
    ///
    /// # Errors
    /// As for [`Polynomial::checked_add`].
    pub fn checked_mul(&self, other: &Self) -> Result<Self, Error> {
        let (a, b) = (self.to_terms()?, other.to_terms()?);
        if self.is_exact() && other.is_exact() && a.len().min(b.len()) > 1 {
            // The expansion of an exact expression has the fast products.
            let product = Tree::Product(Box::new(Tree::Leaf(a)), vec![Tree::Leaf(b)]);
            return Self::of_terms(Self::from_tree(product)?.to_terms()?);
        }
        Self::of_terms(InNumbers.mul(&a, &b)?)
    }

    /// The derivative, as a list of terms. That of a constant is the [zero polynomial](Self::is_zero).
    ///
    /// # Panics
    /// Where [`Polynomial::checked_derivative`] fails.
    #[must_use]
    pub fn derivative(&self) -> Self {
        or_panic(self.checked_derivative())
    }

    /// [`Polynomial::derivative`] without a panic.
    ///
    /// # Errors
    /// As for [`Polynomial::checked_add`].
    pub fn checked_derivative(&self) -> Result<Self, Error> {
        let terms = self.to_terms()?.into_iter().filter(|(power, _)| *power > 0);
        let terms = terms.map(|(power, c)| Ok((power - 1, c.checked_mul(&power.into())?)));
        Self::of_terms(terms.collect::<Result<_, Error>>()?)
    }

    /// The polynomial with these `terms`, of which there may be none.
    fn of_terms(terms: Terms) -> Result<Self, Error> {
        if !terms.is_empty() {
            return Self::from_sorted_terms(terms);
        }
        let (form, exactness) = (Listed::Sparse(vec![(0, Number::ZERO)]), Exactness::Exact);
        let given = Given { form, degree: 0, is_real: true, exactness, expansion: OnceLock::new() };
        Ok(Self { given: Arc::new(given), removed_zeros: 0 })
    }

    fn to_terms(&self) -> Result<Terms, Error> {
        if self.is_zero() {
            return Ok(Vec::new());
        } else if let Some(listed) = self.listed() {
            return Ok(listed.terms().map(|(power, c)| (power, c.clone())).collect());
        } else if !self.has_coefficients() {
            return Err(Error::Malformed(
                "arithmetic needs polynomials that have coefficients".into(),
            ));
        } else if !self.is_exact() {
            Limit::InexactTerms.require(self.degree() < Limit::INEXACT_TERMS)?;
            // Above the degree, a term can only stand for one that is proven to cancel.
            let mut terms = self.notation().evaluate(&InNumbers)?;
            terms.retain(|(power, _)| *power <= self.degree());
            return Ok(terms);
        }
        let exact = self.exact_terms().ok_or(Error::Limit(Limit::Expansion))?;
        Ok(exact.into_iter().map(|(power, c)| (power, c.into())).collect())
    }

    /// The polynomial with this `operation` applied to its terms and those of the constant `c`.
    fn with_constant(
        &self,
        c: &Number,
        operation: fn(Terms, Terms) -> Result<Terms, Error>,
    ) -> Self {
        or_panic(self.to_terms().and_then(|terms| Self::of_terms(operation(terms, constant(c))?)))
    }
}

fn constant(c: &Number) -> Terms {
    if c.is_zero() { Vec::new() } else { vec![(0, c.clone())] }
}

/// Term by term, in numbers that stay exact or computable to any precision.
struct InNumbers;

impl InNumbers {
    /// Adds up the terms of each power.
    fn gathered(terms: Terms) -> Result<Terms, Error> {
        match Value::sum(vec![Value::Terms(terms)])? {
            Value::Terms(terms) => Ok(terms),
            Value::Tree(_) => unreachable!("a sum of terms is a list of terms"),
        }
    }
}

impl Algebra<Terms> for InNumbers {
    type Value = Terms;
    type Error = Error;

    fn leaf(&self, terms: &Terms) -> Result<Terms, Error> {
        Ok(terms.clone())
    }

    fn neg(&self, a: Terms) -> Terms {
        a.into_iter().map(|(power, c)| (power, c.neg())).collect()
    }

    fn add(&self, mut a: Terms, b: Terms) -> Result<Terms, Error> {
        a.extend(b);
        Self::gathered(a)
    }

    fn mul(&self, a: &Terms, b: &Terms) -> Result<Terms, Error> {
        Limit::Steps.require(
            a.len().min(b.len()) <= 1 || a.len().saturating_mul(b.len()) <= Limit::STEPS,
        )?;
        let products = a.iter().flat_map(|(i, x)| {
            checkpoint(256 * b.len());
            b.iter().map(move |(j, y)| Ok((i + j, x.checked_mul(y)?)))
        });
        Self::gathered(products.collect::<Result<_, Error>>()?)
    }

    fn series(&self, series: &Series, t: &Terms) -> Result<Terms, Error> {
        series.sum(self, t)
    }
}

operator!(Add::add, AddAssign::add_assign, Polynomial, Polynomial, |f, g| or_panic(
    f.checked_add(g)
));
operator!(Sub::sub, SubAssign::sub_assign, Polynomial, Polynomial, |f, g| or_panic(
    f.checked_sub(g)
));
operator!(Mul::mul, MulAssign::mul_assign, Polynomial, Polynomial, |f, g| or_panic(
    f.checked_mul(g)
));
operator!(Add::add, AddAssign::add_assign, Polynomial, Number, |f, c| f
    .with_constant(c, |a, b| InNumbers.add(a, b)));
operator!(Sub::sub, SubAssign::sub_assign, Polynomial, Number, |f, c| f
    .with_constant(c, |a, b| InNumbers.sub(a, b)));
operator!(Mul::mul, MulAssign::mul_assign, Polynomial, Number, |f, c| f
    .with_constant(c, |a, b| InNumbers.mul(&a, &b)));
operator!(Div::div, DivAssign::div_assign, Polynomial, Number, |f, c| f * or_panic(c.recip()));
ring!(
    Polynomial,
    neg: |f| f * Number::from(-1),
    zero: or_panic(Polynomial::of_terms(Vec::new())),
    one: or_panic(Polynomial::of_terms(constant(&Number::ONE))),
    is_zero: Polynomial::is_zero
);
