//! Quotients of polynomials, in lowest terms.

mod coprime;

use std::fmt;

use crate::exact::{ExactPolynomial, Gaussian};
use crate::number::{Exactness, Number};
use crate::poly::Polynomial;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::checkpoint;

/// Up to this size, expanding a polynomial costs less than going through its written factors.
const SMALL_BYTES: f64 = 1e6;

/// A quotient of two polynomials that are proven to have no common root. So its zeros are the roots
/// of the numerator, and its poles are those of the denominator.
///
/// ```
/// use ballroots::RationalFunction;
///
/// let h: RationalFunction = "(1 - z^-2) / (1 - z^-1)".parse()?;
/// assert_eq!(h.to_string(), "(z + 1) / (z)");
/// assert_eq!(h.numerator().roots()?.len(), 1);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct RationalFunction {
    numerator: Polynomial,
    denominator: Option<Polynomial>,
    variable: String,
}

impl RationalFunction {
    /// The quotient, with common factors cancelled exactly.
    ///
    /// # Errors
    /// If the two may share a root, and they are either inexact or too large for an exact gcd.
    pub fn new(numerator: Polynomial, denominator: Polynomial) -> Result<Self, Error> {
        let both = [numerator, denominator];
        both.iter().try_for_each(Polynomial::require_nonzero)?;
        let is_exact = both.iter().all(|f| f.exactness() == Exactness::Exact);
        let is_small = |f: &Polynomial| f.expansion_bytes() <= SMALL_BYTES;
        let is_coprime = both.iter().any(|f| f.degree() == 0)
            || (!(is_exact && both.iter().all(is_small)) && coprime::is_proven(&both));
        // A proof that was stopped has shown nothing.
        checkpoint(usize::MAX);
        let [numerator, denominator] = match is_coprime {
            true => both,
            false if is_exact => cancelled(both)?,
            false => {
                return Err(Error::Ambiguous(
                    "the numerator and the denominator may share a root, which only exact numbers can settle: cancel the factor by hand".into(),
                ));
            }
        };
        Ok(Self { denominator: Some(denominator), ..numerator.into() })
    }

    /// Sets the name that the variable is shown with; the default is `x`.
    #[must_use]
    pub fn in_variable(self, name: &str) -> Self {
        Self { variable: name.into(), ..self }
    }

    /// The polynomial whose roots are the zeros.
    pub fn numerator(&self) -> &Polynomial {
        &self.numerator
    }

    /// The polynomial whose roots are the poles; `None` if the function was given as a polynomial.
    pub fn denominator(&self) -> Option<&Polynomial> {
        self.denominator.as_ref()
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    pub(crate) fn into_numerator(self) -> Polynomial {
        self.numerator
    }
}

/// The modular gcd of two exact polynomials, and what is left of each, with its power of ten.
fn gcd(both: [&Polynomial; 2]) -> Result<(ExactPolynomial, [(ExactPolynomial, i64); 2]), Error> {
    let too_large = || Error::Limit(Limit::Expansion);
    let exact = |f: &Polynomial| {
        ExactPolynomial::from_terms(
            f.exact_terms().ok_or_else(too_large)?.iter().map(|(power, c)| (*power, c)),
        )
    };
    let ((top, top_tens), (bottom, bottom_tens)) = (exact(both[0])?, exact(both[1])?);
    let split = top.gcd(&bottom, &|| false).ok_or_else(too_large)?;
    let [top, bottom] = split.cofactors;
    Ok((split.gcd, [(top, top_tens), (bottom, bottom_tens)]))
}

/// Divides both polynomials by their gcd. If the gcd is constant, they keep their original forms.
fn cancelled(both: [Polynomial; 2]) -> Result<[Polynomial; 2], Error> {
    let (common, [top, bottom]) = gcd(both.each_ref())?;
    if common.is_constant() {
        return Ok(both);
    }
    // Multiplying by the leading coefficient of the gcd preserves the scale of both.
    let scale = common.terms().last().map_or(Gaussian::ONE, |(_, leading)| leading);
    let rebuilt = |(f, tens): (ExactPolynomial, i64)| {
        let scale = Number::from(Gaussian {
            re: scale.re.times_power_of_ten(tens),
            im: scale.im.times_power_of_ten(tens),
        });
        let terms = f.terms().map(|(power, c)| Ok((power, scale.times(&c.into())?)));
        Polynomial::from_terms(terms.collect::<Result<Vec<_>, Error>>()?)
    };
    Ok([rebuilt(top)?, rebuilt(bottom)?])
}

impl From<Polynomial> for RationalFunction {
    fn from(numerator: Polynomial) -> Self {
        Self { numerator, denominator: None, variable: "x".into() }
    }
}

impl fmt::Display for RationalFunction {
    /// Numerator and denominator, each in the short form of a [`Polynomial`].
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |part: &Polynomial| part.to_string().replace('x', &self.variable);
        match &self.denominator {
            Some(denominator) => {
                write!(f, "({}) / ({})", shown(&self.numerator), shown(denominator))
            }
            None => f.write_str(&shown(&self.numerator)),
        }
    }
}
