//! The ways to make a [`Polynomial`], and the checks that each goes through.

use std::sync::{Arc, OnceLock};

use super::forms::{Expression, Form, InBasis, Listed, Secular, nonzero_terms};
use super::scalar::{AtPoint, Effort, Scalar};
use super::series::{self, Basis, Series};
use super::{Given, Polynomial, Terms, Tree, Value};
use crate::number::{Coefficient, Exactness, Number};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::require_standard_floats;

impl Polynomial {
    /// The polynomial with these coefficients, constant term first.
    ///
    /// # Errors
    /// Like every constructor, this fails for a value that is not finite, the zero polynomial, a
    /// leading ball that holds zero, and a degree above 2²⁵. Leading zeros lower the degree.
    pub fn from_ascending(
        coefficients: impl IntoIterator<Item: Coefficient>,
    ) -> Result<Self, Error> {
        Self::from_numbers(numbers(coefficients)?)
    }

    /// The polynomial with these coefficients, highest power first, as in numpy and MATLAB.
    ///
    /// # Errors
    /// As for [`Polynomial::from_ascending`].
    pub fn from_descending(
        coefficients: impl IntoIterator<Item: Coefficient>,
    ) -> Result<Self, Error> {
        let mut coefficients = numbers(coefficients)?;
        coefficients.reverse();
        Self::from_numbers(coefficients)
    }

    /// The sum of the terms c · xᵏ, given as (k, c) in any order. Terms of one power add up.
    ///
    /// # Errors
    /// As for [`Polynomial::from_ascending`].
    pub fn from_terms<C: Coefficient>(
        terms: impl IntoIterator<Item = (usize, C)>,
    ) -> Result<Self, Error> {
        let terms = terms.into_iter().map(|(power, c)| {
            Limit::Degree.require(power <= Limit::DEGREE)?;
            Ok((power, c.to_number()?))
        });
        Self::from_value(Value::sum(vec![Value::Terms(terms.collect::<Result<_, Error>>()?)])?)
    }

    /// Σ cₖ Tₖ(x) over the Chebyshev polynomials of the first kind; c₀ comes first and is not halved.
    ///
    /// # Errors
    /// As for [`Polynomial::from_ascending`].
    pub fn from_chebyshev(
        coefficients: impl IntoIterator<Item: Coefficient>,
    ) -> Result<Self, Error> {
        Self::from_series(Basis::Chebyshev, coefficients)
    }

    /// Σ cₖ pₖ(x) over the polynomials of `basis`; c₀ comes first.
    ///
    /// ```
    /// use ballroots::{Basis, Polynomial};
    ///
    /// let f = Polynomial::from_series(Basis::Legendre, [0, 0, 2])?;
    /// assert_eq!(f.to_string(), "3*x^2 - 1");
    /// let curve = Polynomial::from_series_on(Basis::Bernstein, [2, 4], [-1, 0, 1])?;
    /// assert_eq!(curve.to_string(), "x - 3");
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Polynomial::from_ascending`], and if a recurrence has too few steps.
    pub fn from_series(
        basis: Basis,
        coefficients: impl IntoIterator<Item: Coefficient>,
    ) -> Result<Self, Error> {
        Self::in_basis(basis, None, numbers(coefficients)?)
    }

    /// Σ cₖ pₖ(t), where t runs from −1 to 1 as x runs over `domain`; in Bernstein's basis, from 0 to 1.
    ///
    /// # Errors
    /// As for [`Polynomial::from_series`], and if the ends of `domain` may be equal.
    pub fn from_series_on(
        basis: Basis,
        domain: [impl Coefficient; 2],
        coefficients: impl IntoIterator<Item: Coefficient>,
    ) -> Result<Self, Error> {
        let domain = [domain[0].to_number()?, domain[1].to_number()?];
        Self::in_basis(basis, Some(&domain), numbers(coefficients)?)
    }

    /// [`Polynomial::from_series`] or [`Polynomial::from_series_on`], without a copy.
    pub(crate) fn in_basis(
        basis: Basis,
        domain: Option<&[Number; 2]>,
        coefficients: Vec<Number>,
    ) -> Result<Self, Error> {
        let argument = match (domain, &basis) {
            (Some(domain), _) => nonzero_terms(&series::argument(&basis, domain)?),
            (None, Basis::Monomial) => return Self::from_numbers(coefficients),
            (None, _) => vec![(1, Number::ONE)],
        };
        Self::from_series_form(InBasis { series: Series::new(basis, &coefficients)?, argument })
    }

    /// The secular equation Σ aᵢ / (x − bᵢ) = 1 for the pairs (aᵢ, bᵢ), as the monic polynomial
    /// Π(x − bⱼ) − Σ aᵢ Π_{j≠i}(x − bⱼ). A bᵢ that is repeated, or whose aᵢ is zero, is a root.
    ///
    /// # Errors
    /// As for [`Polynomial::from_ascending`].
    pub fn from_secular<C: Coefficient>(
        pairs: impl IntoIterator<Item = (C, C)>,
    ) -> Result<Self, Error> {
        let pairs = pairs
            .into_iter()
            .take(Limit::DEGREE + 1)
            .map(|(a, b)| Ok((a.to_number()?, b.to_number()?)));
        let pairs: Vec<_> = pairs.collect::<Result<_, Error>>()?;
        if pairs.is_empty() {
            Self::from_numbers(vec![Number::ONE])
        } else {
            Self::new(Secular(pairs))
        }
    }

    /// [`Polynomial::from_ascending`] without a copy.
    pub(crate) fn from_numbers(coefficients: Vec<Number>) -> Result<Self, Error> {
        Self::new(Listed::Dense(trimmed(coefficients)))
    }

    pub(crate) fn from_value(value: Value) -> Result<Self, Error> {
        match value {
            Value::Terms(terms) => Self::from_sorted_terms(terms),
            Value::Tree(tree) => Self::from_tree(tree),
        }
    }

    pub(crate) fn from_sorted_terms(terms: Terms) -> Result<Self, Error> {
        Self::new(Listed::from_terms(terms))
    }

    /// If the expression is just a series in one basis, it is stored as that series.
    pub(crate) fn from_tree(tree: Tree<Terms>) -> Result<Self, Error> {
        require_standard_floats()?;
        match series::folded(&tree) {
            Some((series, argument)) => Self::from_series_form(InBasis { series, argument }),
            None => Self::new(Expression(tree)),
        }
    }

    /// A short exact series is expanded into its terms.
    pub(super) fn from_series_form(form: InBasis) -> Result<Self, Error> {
        require_standard_floats()?;
        form.short_expansion().map_or_else(|| Self::new(form), Self::from_sorted_terms)
    }

    /// The polynomial that `form` gives.
    pub(crate) fn new(form: impl Form) -> Result<Self, Error> {
        require_standard_floats()?;
        let (exactness, is_real) = form.exactness_and_realness();
        let is_exact = exactness == Exactness::Exact;
        let degree = form.degree(is_exact)?;
        Limit::Degree.require(degree <= Limit::DEGREE)?;
        let is_real = is_real || (is_exact && has_real_expansion(&form));
        let given = Given { form, degree, is_real, exactness, expansion: OnceLock::new() };
        Ok(Self { given: Arc::new(given), removed_zeros: 0 })
    }
}

fn numbers(coefficients: impl IntoIterator<Item: Coefficient>) -> Result<Vec<Number>, Error> {
    let coefficients = coefficients.into_iter().take(Limit::DEGREE + 2);
    let mut numbers = Vec::with_capacity(coefficients.size_hint().0.min(1 << 10));
    for c in coefficients {
        numbers.push(c.to_number()?);
    }
    Limit::Degree.require(numbers.len() <= Limit::DEGREE + 1).map(|()| numbers)
}

fn trimmed(mut coefficients: Vec<Number>) -> Vec<Number> {
    while coefficients.pop_if(|c| c.is_zero()).is_some() {}
    coefficients
}

/// Whether the imaginary parts of an exact form cancel, as in (x − i)(x + i).
fn has_real_expansion(form: &dyn Form) -> bool {
    const BITS: u32 = 128;
    if !form.may_be_real_in_disguise() {
        return false;
    }
    // A non-real value at some real point decides nearly all cases without expanding.
    let (form, effort) = (form.notation(), Effort::bounded(BITS));
    let Ok(value) =
        form.evaluate(&AtPoint { point: Scalar::Ball(Number::pi().enclose(BITS)), effort });
    let value = value.enclose::<crate::ball::DyadicBall>(BITS);
    value.centre().im.abs_lower() <= value.radius()
        && form
            .expand(true, BITS)
            .is_ok_and(|terms| terms.iter().all(|(_, c)| c.exact().is_some_and(|z| z.im.is_zero())))
}
