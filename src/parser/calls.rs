//! Functions in expressions, and LaTeX's fractions and roots.

use super::grammar::Parser;
use super::lexer::Token;
use super::names::{Function, unknown_function};
use super::quotient::Quotient;
use crate::number::Number;
use crate::poly::{Basis, Polynomial, Series, Tree, Value};
use crate::runtime::error::{Error, Fault, Limit};

impl Parser<'_> {
    /// The call of the function `name`, which stands at `start` and has been passed.
    pub(super) fn call(
        &mut self,
        function: Function,
        name: &str,
        start: usize,
    ) -> Result<Quotient, Fault> {
        let value = match function {
            Function::OfConstant(function) => function(&self.bracketed(Self::constant)?),
            Function::Cast => Ok(self.bracketed(Self::quoted_constant)?),
            Function::Fraction => {
                self.bracketed(Self::pair).map(|(a, b)| a.over(&b.unwrap_or(Number::ONE)))?
            }
            Function::Complex => self
                .bracketed(Self::pair)
                .map(|(a, b)| Number::from_parts(a, b.unwrap_or(Number::ZERO)))?,
            Function::Equation => {
                return self.bracketed(|parser| {
                    let left = parser.sum()?;
                    parser.expect(Token::Comma, ',')?;
                    Quotient::sum(vec![left, parser.sum()?.neg()]).map_err(|error| error.at(start))
                });
            }
            Function::Root => {
                let (f, index) = self.bracketed(Self::polynomial_and_index)?;
                Polynomial::from_value(f).and_then(|f| f.real_root(index))
            }
            Function::Iterate => return self.bracketed(Self::iteration),
            Function::Classical(basis) => {
                return self.bracketed(|parser| {
                    let degree =
                        parser.whole("the degree comes first, and is a whole number, 0 or more")?;
                    parser.expect(Token::Comma, ',')?;
                    parser.classical(basis, degree)
                });
            }
            Function::Unknown => Err(unknown_function(name)),
        };
        value.map(Quotient::constant).map_err(|error| error.at(start))
    }

    fn constant(&mut self) -> Result<Number, Fault> {
        let start = self.lexer.offset;
        self.sum()?.as_constant().ok_or_else(|| inside_a_function().at(start))
    }

    fn quoted_constant(&mut self) -> Result<Number, Fault> {
        let is_quoted = self.lexer.take(Token::Quote);
        let value = self.constant()?;
        if is_quoted { self.expect(Token::Quote, '\'').map(|()| value) } else { Ok(value) }
    }

    /// One number or two.
    fn pair(&mut self) -> Result<(Number, Option<Number>), Fault> {
        let first = self.quoted_constant()?;
        Ok((first, self.lexer.take(Token::Comma).then(|| self.quoted_constant()).transpose()?))
    }

    fn whole(&mut self, otherwise: &str) -> Result<usize, Fault> {
        let start = self.lexer.offset;
        let count = self.sum()?.as_constant().and_then(|count| count.to_saturated_integer());
        let count = count.and_then(|count| usize::try_from(count).ok());
        let count = count.ok_or_else(|| Fault::malformed(start, otherwise))?;
        Limit::Steps.require(count <= Limit::STEPS).map(|()| count).map_err(|error| error.at(start))
    }

    /// An argument that may hold the variable, but may not divide by it.
    fn polynomial(&mut self) -> Result<Value, Fault> {
        let outside = std::mem::replace(&mut self.allows_division, false);
        let argument = self.sum();
        self.allows_division = outside;
        Ok(argument?.top)
    }

    /// A polynomial of a classical basis, at the argument that comes next.
    pub(super) fn classical(&mut self, basis: Basis, degree: usize) -> Result<Quotient, Fault> {
        let series = Series::single(basis, degree).map_err(|error| error.at(self.lexer.offset))?;
        let argument = self.polynomial()?;
        let point = if degree == 0 { Some(Number::ZERO) } else { argument.as_constant() };
        Ok(match point.and_then(|point| series.exact_value(&point)) {
            Some(value) => Quotient::constant(value),
            None => Value::Tree(Tree::Series(series.into(), Box::new(argument.into_tree()))).into(),
        })
    }

    /// The arguments of `root(f, k)`.
    fn polynomial_and_index(&mut self) -> Result<(Value, i64), Fault> {
        let f = self.with_own_variable(Self::polynomial)?;
        self.expect(Token::Comma, ',')?;
        let start = self.lexer.offset;
        let index = self.constant()?.to_saturated_integer();
        let fault = || Fault::malformed(start, "the index of a root must be a whole number");
        Ok((f, index.ok_or_else(fault)?))
    }

    /// The arguments of `iterate(STEP, START, N)`.
    fn iteration(&mut self) -> Result<Quotient, Fault> {
        self.open_steps += 1;
        let step = Box::new(self.polynomial()?.into_tree());
        self.open_steps -= 1;
        self.expect(Token::Comma, ',')?;
        let start = self.polynomial()?;
        self.expect(Token::Comma, ',')?;
        Ok(match self.whole("the count of `iterate` must be a whole number, 0 or more")? {
            0 => start.into(),
            count => Value::Tree(Tree::Iterate { step, start: Box::new(start.into_tree()), count })
                .into(),
        })
    }

    /// `\frac{a}{b}`, from its first brace.
    pub(super) fn fraction(&mut self, start: usize) -> Result<Quotient, Fault> {
        // Single digits need no braces, as in `\frac12`.
        if let &[top @ b'0'..=b'9', bottom @ b'0'..=b'9'] = self.lexer.spelling().as_bytes() {
            self.lexer.advance();
            let [top, bottom] = [top, bottom].map(|digit| Number::from(i32::from(digit - b'0')));
            return top.over(&bottom).map(Quotient::constant).map_err(|error| error.at(start));
        }
        if self.lexer.token != Token::Open('}') {
            return Err(self.unexpected("`{`"));
        }
        let (top, bottom) = (self.bracketed(Self::sum)?, self.bracketed(Self::sum)?);
        let factors = self.inverse(bottom).map(|inverse| vec![top, inverse]);
        factors.and_then(Quotient::product).map_err(|error| error.at(start))
    }

    /// What follows the sign in `√3`, `\sqrt{5}` or `\sqrt[3]{2}`.
    pub(super) fn radical(&mut self, start: usize) -> Result<Quotient, Fault> {
        let index = (self.lexer.token == Token::Open(']'))
            .then(|| self.bracketed(|parser| parser.whole("the index of a root is a whole number")))
            .transpose()?;
        let radicand = self.nested(Self::atom)?.as_constant().ok_or_else(inside_a_function);
        let root = radicand.and_then(|radicand| match index {
            Some(index) => radicand.raised_to(&Number::from(index).recip()?),
            None => radicand.sqrt(),
        });
        root.map(Quotient::constant).map_err(|error| error.at(start))
    }
}

fn inside_a_function() -> Error {
    Error::NotPolynomial("the variable stands inside a function".into())
}
