//! `str::parse` for numbers, polynomials and their quotients.

use std::str::FromStr;

use super::{parse_expression, parse_function, parse_number, parse_polynomial};
use crate::function::Function;
use crate::number::Number;
use crate::poly::Polynomial;
use crate::runtime::error::Error;
use crate::runtime::monitor::require_standard_floats;
use crate::solve::RationalFunction;

impl FromStr for Number {
    type Err = Error;

    /// Reads any expression without a variable.
    fn from_str(text: &str) -> Result<Self, Error> {
        require_standard_floats()?;
        Self::parse_short(text.as_bytes())
            .map_or_else(|| parse_number(text).map_err(|fault| fault.locate(text)), Ok)
    }
}

impl FromStr for Polynomial {
    type Err = Error;

    /// Reads an expression in one variable, such as `x^5 - x - 1` or `(t - pi)^2 = 2`.
    fn from_str(text: &str) -> Result<Self, Error> {
        parse_polynomial(text).map_err(|fault| fault.locate(text))
    }
}

impl FromStr for Function {
    type Err = Error;

    /// Reads an expression whose variable may stand anywhere, such as `s + 1 + 2exp(-s)` or `tan(x) = x`.
    fn from_str(text: &str) -> Result<Self, Error> {
        require_standard_floats()?;
        parse_function(text).map_err(|fault| fault.locate(text))
    }
}

impl FromStr for RationalFunction {
    type Err = Error;

    /// Reads an expression that may divide by its variable, such as `1 + 0.5z^-1` or `1/(s + 2) - 1/s`.
    fn from_str(text: &str) -> Result<Self, Error> {
        parse_expression(text, None, true).map_err(|fault| fault.locate(text))
    }
}
