//! Functions in expressions, and LaTeX's fractions and roots.

use super::formula::Formula;
use super::grammar::Parser;
use super::lexer::Token;
use super::names::{Function, unknown_function};
use super::quotient::Quotient;
use crate::function::Builder;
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
            Function::Elementary(function) => {
                let (argument, offset) = self.bracketed(|parser| {
                    let offset = parser.lexer.offset;
                    Ok((parser.sum()?, offset))
                })?;
                match (argument.as_constant(), argument.formula()) {
                    (Some(constant), _) => function.of_constant(&constant),
                    (_, Some(formula)) => {
                        return formula
                            .apply(|builder, u| builder.call(function, u))
                            .map_err(|error| error.at(start));
                    }
                    _ => return Err(inside_a_function().at(offset)),
                }
            }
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
            Function::Iterate if let Some(variable) = self.formula.take() => {
                let polynomial = self.bracketed(Self::iteration);
                let variable = self.formula.insert(variable);
                let tree = polynomial?.top.into_tree();
                let unrolled = variable.apply(|builder, x| builder.unrolled(&tree, x));
                return unrolled.map_err(|error| error.at(start));
            }
            Function::Iterate => return self.bracketed(Self::iteration),
            Function::Classical(basis) => {
                return self.bracketed(|parser| parser.classical_call(basis, name));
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

    /// An argument that may hold the variable, but may divide by it only within a function.
    fn undivided(&mut self) -> Result<Quotient, Fault> {
        let outside = std::mem::replace(&mut self.allows_division, self.formula.is_some());
        let argument = self.sum();
        self.allows_division = outside;
        argument
    }

    fn polynomial(&mut self) -> Result<Value, Fault> {
        Ok(self.undivided()?.top)
    }

    /// The degree, the parameters and the argument of a polynomial of the family of `basis`.
    fn classical_call(&mut self, basis: Basis, name: &str) -> Result<Quotient, Fault> {
        let start = self.lexer.offset;
        let degree = self.sum()?.as_constant().and_then(|degree| degree.to_saturated_integer());
        let fault =
            || Fault::malformed(start, "the degree comes first, and is a whole number, 0 or more");
        let degree = degree.and_then(|degree| usize::try_from(degree).ok()).ok_or_else(fault)?;
        self.expect(Token::Comma, ',')?;
        let (mut parameters, mut argument) = (Vec::new(), self.undivided()?);
        while self.lexer.take(Token::Comma) {
            parameters.push(argument.as_constant().ok_or_else(|| inside_a_function().at(start))?);
            argument = self.undivided()?;
        }
        let usage = match basis {
            Basis::Jacobi(..) => "(n, alpha, beta, x)",
            Basis::Gegenbauer(_) => "(n, alpha, x)",
            Basis::Laguerre => "(n, x) or (n, alpha, x)",
            _ => "(n, x)",
        };
        let fault = || Fault::malformed(start, format!("{name} takes the arguments {usage}"));
        let basis = basis.with_parameters(&parameters).ok_or_else(fault)?;
        classical_of(basis, degree, argument).map_err(|error| error.at(start))
    }

    /// A polynomial of a classical basis, at the argument that comes next.
    pub(super) fn classical(&mut self, basis: Basis, degree: usize) -> Result<Quotient, Fault> {
        let start = self.lexer.offset;
        classical_of(basis, degree, self.undivided()?).map_err(|error| error.at(start))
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
        let exponent = Number::from(index.unwrap_or(2)).recip().map_err(|error| error.at(start))?;
        let operands = [self.nested(Self::atom)?, Quotient::constant(exponent)];
        if let Some(root) = Formula::join(&operands, Builder::raise) {
            return root.map_err(|error| error.at(start));
        }
        let radicand = operands[0].as_constant().ok_or_else(inside_a_function);
        let root = radicand.and_then(|radicand| match index {
            Some(index) => radicand.raised_to(&Number::from(index).recip()?),
            None => radicand.sqrt(),
        });
        root.map(Quotient::constant).map_err(|error| error.at(start))
    }
}

/// [`classical_at`] for an argument that may be any function.
fn classical_of(basis: Basis, degree: usize, argument: Quotient) -> Result<Quotient, Error> {
    match argument.formula() {
        Some(_) if !basis.is_graded_to(degree) => Err(Error::Malformed(
            "with these parameters the polynomial loses its degree: write out its terms".into(),
        )),
        Some(formula) => formula.polynomial_of(Series::single(basis, degree)?),
        None => classical_at(basis, degree, argument.top),
    }
}

fn inside_a_function() -> Error {
    Error::NotPolynomial("the variable stands inside a function".into())
}

fn classical_at(basis: Basis, degree: usize, mut argument: Value) -> Result<Quotient, Error> {
    Limit::Degree.require(degree <= Limit::DEGREE)?;
    Limit::Steps.require(degree <= Limit::STEPS || argument.as_constant().is_none())?;
    let series = if basis.is_graded_to(degree) {
        Series::single(basis, degree)?
    } else {
        Limit::Steps.require(degree.pow(2) <= Limit::STEPS)?;
        let coefficients = basis.around_one(degree)?;
        if coefficients[1..].iter().all(Number::is_zero) {
            return Ok(Quotient::constant(coefficients[0].clone()));
        }
        argument = Value::sum(vec![argument, Value::monomial(0, Number::from(-1))])?;
        Series::new(Basis::Monomial, &coefficients)?
    };
    let point = if degree == 0 { Some(Number::ZERO) } else { argument.as_constant() };
    Ok(match point.and_then(|point| series.exact_value(&point)) {
        Some(value) => Quotient::constant(value),
        None => Value::Tree(Tree::Series(series.into(), Box::new(argument.into_tree()))).into(),
    })
}
