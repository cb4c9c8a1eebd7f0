//! Input that may be a function as well as a polynomial.

use super::comments::Comments;
use super::text::decode;
use super::{InputFormat, Reader, Reading};
use crate::function::Function;
use crate::parser::parse_function;
use crate::runtime::error::{Error, Limit};
use crate::solve::RationalFunction;

/// Something whose zeros can be asked for.
#[derive(Clone, Debug)]
pub enum Equation {
    /// A polynomial, or a quotient of two.
    Rational(RationalFunction),
    /// Any other expression, or a polynomial of a degree above 2²⁵.
    Function(Function),
}

impl Reader {
    /// Reads what [`Reader::read_rational`] does, or else an expression for a [`Function`].
    ///
    /// # Errors
    /// As for [`Reader::read_rational`].
    pub fn read_equation(&self, bytes: &[u8]) -> Result<Reading<Equation>, Error> {
        let refusal = match self.read_rational(bytes) {
            Ok(Reading { value, description, warnings }) => {
                return Ok(Reading { value: Equation::Rational(value), description, warnings });
            }
            Err(refusal) => refusal,
        };
        let is_too_high = *refusal.without_place() == Error::Limit(Limit::Degree);
        let is_other = matches!(refusal.without_place(), Error::NotPolynomial(_));
        if !(is_too_high || is_other)
            || self.format.is_some_and(|format| format != InputFormat::Expression)
        {
            return Err(refusal);
        }
        let text = decode(bytes)?;
        let f = match parse_function(&Comments::List.blank(&text)) {
            Ok(f) => f,
            Err(fault) if is_other => {
                return Err(fault.locate(&text));
            }
            _ => return Err(refusal),
        };
        if self.basis.is_some() || self.domain.is_some() || self.input_digits.is_some() {
            return Err(Error::Malformed(
                "a basis, a domain and input digits are only for lists of coefficients".into(),
            ));
        }
        let description = if f.whole().is_of_high_degree() {
            "an expression of high degree"
        } else {
            "a function"
        };
        Ok(Reading {
            value: Equation::Function(f),
            description: description.into(),
            warnings: Vec::new(),
        })
    }
}
