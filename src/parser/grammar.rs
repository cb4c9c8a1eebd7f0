//! The grammar of expressions.
//!
//! ```text
//! equation = [name ["(" name ")"] ("=" | ":=")] [name "->"] sum ["=" sum] ["&"]
//! sum      = product {("+" | "-") product}
//! product  = signed {"*" signed | "/" signed | power | "+/-" signed}
//! signed   = {"+" | "-"} power
//! power    = atom ["!"] ["^" signed]
//! atom     = literal | name | name "(" sum {"," sum} ")" | "(" sum ")" | "√" atom
//!          | "\frac" "{" sum "}" "{" sum "}"
//! ```

use super::depth::with_stack_for;
use super::formula::Formula;
use super::lexer::{Lexer, Token};
use super::names::{self, Function, free_names, is_among, is_reserved, unknown_function};
use super::quotient::{Quotient, as_divisor};
use crate::exact::Fraction;
use crate::function::Builder;
use crate::number::{Literal, Number};
use crate::poly::{Polynomial, Tree, Value};
use crate::runtime::error::{Error, Fault, Limit, quoted};
use crate::runtime::monitor::before_push;
use crate::solve::RationalFunction;

pub(crate) fn parse_polynomial(text: &str) -> Result<Polynomial, Fault> {
    parse_expression(text, None, false).map(RationalFunction::into_numerator)
}

/// A polynomial or, if it `may_divide` by the variable, a quotient. The text around the expression
/// may have `declared` the variable.
pub(crate) fn parse_expression(
    text: &str,
    declared: Option<&str>,
    may_divide: bool,
) -> Result<RationalFunction, Fault> {
    with_stack_for(text, || expression(text, declared, may_divide))
}

pub(crate) fn parse_number(text: &str) -> Result<Number, Fault> {
    with_stack_for(text, || number(text))
}

fn expression(
    text: &str,
    declared: Option<&str>,
    may_divide: bool,
) -> Result<RationalFunction, Fault> {
    let mut parser =
        Parser { allows_division: may_divide, variable: declared, ..Parser::new(text) };
    let (sides, start) = parser.equation()?;
    let function = Quotient::sum(sides).and_then(Quotient::into_parts).and_then(|(top, bottom)| {
        let top = Polynomial::from_value(top)?;
        if !parser.has_divided {
            return Ok(top.into());
        }
        RationalFunction::new(top, Polynomial::from_value(bottom).map_err(as_divisor)?)
    });
    let variable = parser.variable.filter(|name| *name != "#").unwrap_or("x");
    function.map(|function| function.in_variable(variable)).map_err(|error| error.at(start))
}

fn number(text: &str) -> Result<Number, Fault> {
    let mut parser = Parser::new(text);
    let value = parser.sum()?;
    parser.finish()?;
    value
        .as_constant()
        .ok_or_else(|| Fault::malformed(0, format!("{} is not a number", quoted(text))))
}

/// An expression whose variable may stand anywhere.
pub(crate) fn parse_function(text: &str) -> Result<crate::Function, Fault> {
    with_stack_for(text, || function(text))
}

fn function(text: &str) -> Result<crate::Function, Fault> {
    let variable = Formula::variable();
    let mut parser =
        Parser { allows_division: true, formula: Some(variable.clone()), ..Parser::new(text) };
    let (sides, start) = parser.equation()?;
    Quotient::sum(sides)
        .and_then(|sum| variable.into_function(&sum, text))
        .map_err(|error| error.at(start))
}

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
    allows_variable: bool,
    pub allows_division: bool,
    has_divided: bool,
    variable: Option<&'a str>,
    /// What the variable stands for, if a function is read.
    pub formula: Option<Formula>,
    /// Whether `e` is Euler's number, as it is in a function of another variable.
    knows_small_e: bool,
    /// Where the variable first stands, as long as it has always looked like a function.
    called_at: Option<usize>,
    /// Whether `j` and `I` mean `i`, instead of naming the variable.
    other_units: bool,
    /// Whether `E` is Euler's number, as in SymPy and Mathematica.
    knows_capital_e: bool,
    /// The literals with an exponent, as its letter and the first place where that is used.
    markers: Vec<(u8, usize)>,
    /// Where the first square bracket is that groups, as in `[x + 1]^2`.
    square_bracket: Option<usize>,
    depth: usize,
    /// How many steps of `iterate` enclose the cursor.
    pub open_steps: usize,
}

impl<'a> Parser<'a> {
    /// A parser for a constant.
    fn new(text: &'a str) -> Self {
        Self {
            lexer: Lexer::new(text),
            allows_variable: false,
            allows_division: false,
            has_divided: false,
            variable: None,
            formula: None,
            knows_small_e: false,
            called_at: None,
            other_units: true,
            knows_capital_e: false,
            markers: Vec::new(),
            square_bracket: None,
            depth: 0,
            open_steps: 0,
        }
    }

    /// Reads all the text: the terms that add up to 0, and where they start.
    fn equation(&mut self) -> Result<(Vec<Quotient>, usize), Fault> {
        self.allows_variable = true;
        self.knows_capital_e = self.variable.is_some_and(|name| name != "E");
        self.skip_definition();
        self.other_units = match self.variable {
            Some(name) => !matches!(name, "j" | "I"),
            None => names::j_and_capital_i_are_units(self.lexer.clone()),
        };
        self.knows_small_e =
            self.formula.is_some() && names::is_e_a_constant(self.lexer.clone(), self.variable);
        let start = self.lexer.offset;
        if self.variable.is_none() && self.is_formula_in_i() {
            return Err(names::variable_may_be_i().at(start));
        }
        let mut sides = vec![self.sum()?];
        if self.lexer.take(Token::Equals) {
            sides.push(self.sum()?.neg());
        }
        if self.variable == Some("#") {
            self.lexer.take(Token::Ampersand);
        }
        self.finish()?;
        Ok((sides, start))
    }

    /// Reads a polynomial whose variable is not that of the expression around it.
    pub fn with_own_variable<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let outer = (self.allows_variable, self.variable, self.called_at, self.open_steps);
        (self.allows_variable, self.variable, self.called_at, self.open_steps) =
            (true, None, None, 0);
        let (markers, formula) = (std::mem::take(&mut self.markers), self.formula.take());
        let value = read(self).and_then(|value| self.check_variable().map(|()| value));
        (self.allows_variable, self.variable, self.called_at, self.open_steps) = outer;
        (self.markers, self.formula) = (markers, formula);
        value
    }

    /// Whether the rest is a formula such as `npv = 60/(1 + i) - 50`, with no name but `i` after its label.
    fn is_formula_in_i(&self) -> bool {
        let mut ahead = self.lexer.clone();
        let has_label = matches!(ahead.advance(), Token::Name(_)) && ahead.take(Token::Equals);
        let rest = if has_label { ahead } else { self.lexer.clone() };
        free_names(rest.clone()).next().is_none() && names::has_lone_i(rest)
    }

    /// Passes over a leading `f(x) =`, `q :=` or `x ->`, and over `y =` if that is no equation in `y`.
    fn skip_definition(&mut self) {
        use Token::{Arrow, Assign, Close, Equals, Name, Open};
        for _ in 0..2 {
            let mut ahead = self.lexer.clone();
            let Name(name) = ahead.advance() else { return };
            let is_only_a_label = |rest: Lexer| {
                let mut others =
                    free_names(rest).filter(|other| !matches!(*other, "j" | "I")).peekable();
                !matches!(name, "j" | "I")
                    && (others.peek().is_some() || self.variable.is_some())
                    && others.all(|other| other != name)
            };
            let is_single = ahead.spelling() == "=";
            match ahead.advance() {
                Arrow if name == "i" => self.variable = Some(name),
                _ if is_reserved(name) => return,
                Assign => {}
                Equals
                    if is_single
                        && self.variable != Some(name)
                        && is_only_a_label(ahead.clone()) => {}
                Arrow => self.variable = Some(name),
                Open(_)
                    if let [Name(variable), Close(_), Equals | Assign] =
                        [(); 3].map(|()| ahead.advance())
                        && variable != name
                        && (variable == "i" || !is_reserved(variable)) =>
                {
                    // Mathematica writes `f[x_] := …`.
                    self.variable = Some(variable.strip_suffix('_').unwrap_or(variable));
                }
                _ => return,
            }
            self.lexer = ahead;
        }
    }

    fn finish(&self) -> Result<(), Fault> {
        if self.lexer.token != Token::End {
            return Err(self.unexpected("an operator"));
        }
        if let Some(offset) = self.square_bracket.filter(|_| self.variable.is_none()) {
            let message = "square brackets around numbers may be lists or groups: write one list, or use round brackets";
            return Err(Error::Ambiguous(message.into()).at(offset));
        }
        self.check_variable()
    }

    /// Fails if the variable may as well be a function, or part of a number.
    fn check_variable(&self) -> Result<(), Fault> {
        if let Some((name, offset)) = self.variable.zip(self.called_at) {
            return Err(unknown_function(name).at(offset));
        }
        match self
            .markers
            .iter()
            .find(|(marker, _)| self.variable.is_some_and(|name| name.as_bytes() == [*marker]))
        {
            Some(&(marker, offset)) => {
                let letter = char::from(marker);
                let message = format!(
                    "`{letter}` may be the variable or start an exponent here: write `*{letter}`, or rename the variable"
                );
                Err(Error::Ambiguous(message).at(offset))
            }
            None => Ok(()),
        }
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        if let Some((name, offset)) = self.variable.zip(self.called_at) {
            return unknown_function(name).at(offset);
        }
        let hint = match self.lexer.token {
            Token::End => {
                return Fault::malformed(
                    self.lexer.offset,
                    format!("expected {wanted}, found the end"),
                );
            }
            Token::Ellipsis => " (terms were left out when this was printed)",
            Token::Comma if self.lexer.is_between_digits() => " (a decimal takes a point)",
            Token::Unknown | Token::Comma => "",
            _ if self.lexer.gap.contains('\n') => " (one polynomial a line needs `--batch`)",
            _ => "",
        };
        let found = quoted(self.lexer.spelling());
        Fault::malformed(self.lexer.offset, format!("expected {wanted}, found {found}{hint}"))
    }

    pub fn expect(&mut self, token: Token, spelling: char) -> Result<(), Fault> {
        if self.lexer.take(token) { Ok(()) } else { Err(self.unexpected(&format!("`{spelling}`"))) }
    }

    pub fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        Limit::Nesting
            .require(self.depth < Limit::NESTING)
            .map_err(|error| error.at(self.lexer.offset))?;
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    pub fn bracketed<T>(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let Token::Open(closing) = self.lexer.token else { return Err(self.unexpected("`(`")) };
        self.nested(|parser| {
            parser.lexer.advance();
            let value = inside(parser)?;
            parser.expect(Token::Close(closing), closing).map(|()| value)
        })
    }

    pub fn sum(&mut self) -> Result<Quotient, Fault> {
        let start = self.lexer.offset;
        let mut terms = vec![self.product()?];
        while matches!(self.lexer.token, Token::Plus | Token::Minus) {
            before_push(&terms);
            terms.push(self.product()?);
        }
        Quotient::sum(terms).map_err(|error| error.at(start))
    }

    /// In `a +/- r`, the centre is the product so far, and the radius is all the constant factors
    /// that follow: `22/7 +/- 2*10^-3 x` is (22/7 ± 0.002) x.
    fn product(&mut self) -> Result<Quotient, Fault> {
        let start = self.lexer.offset;
        let mut factors = self.factors()?;
        let sign = self.lexer.offset;
        if self.lexer.take(Token::PlusMinus) {
            let mut after = self.factors()?;
            let rest = after.split_off(
                after.iter().take_while(|factor| factor.as_constant().is_some()).count(),
            );
            factors = rest
                .into_iter()
                .chain([ball(factors, after).map_err(|error| error.at(sign))?])
                .collect();
        }
        Quotient::product(factors).map_err(|error| error.at(start))
    }

    fn factors(&mut self) -> Result<Vec<Quotient>, Fault> {
        let mut factors = vec![self.signed()?];
        loop {
            let operator = self.lexer.offset;
            let ambiguous = |message: &str| Err(Error::Ambiguous(message.into()).at(operator));
            let factor = match self.lexer.token {
                Token::Times => self.operand()?,
                Token::Over => {
                    let divisor = self.operand()?;
                    let is_constant = divisor.as_constant().is_some();
                    let inverse = self.inverse(divisor).map_err(|error| error.at(operator))?;
                    if !is_constant && self.is_at_implied_factor() {
                        return ambiguous(
                            "it is not clear how far this divisor goes: put it in brackets, or write `*` after it",
                        );
                    }
                    inverse
                }
                token if self.is_at_implied_factor() => {
                    let factor = self.power()?;
                    let is_exact =
                        |value: &Quotient| value.as_constant().is_some_and(|c| c.exact().is_some());
                    if token == Token::Frac
                        && is_exact(&factor)
                        && factors.last().is_some_and(is_exact)
                    {
                        return ambiguous(
                            "this may be a mixed number or a product: write `+` or `\\cdot`",
                        );
                    }
                    factor
                }
                _ => return Ok(factors),
            };
            before_push(&factors);
            factors.push(factor);
        }
    }

    /// A product is never implied across lines, which may be meant as two polynomials.
    fn is_at_implied_factor(&self) -> bool {
        matches!(self.lexer.token, Token::Name(_) | Token::Open(_) | Token::Frac | Token::Radical)
            && !self.lexer.gap.contains('\n')
    }

    pub fn inverse(&mut self, divisor: Quotient) -> Result<Quotient, Error> {
        if divisor.as_constant().is_none() {
            if !self.allows_division {
                return Err(Error::NotPolynomial("this divides by the variable".into()));
            }
            self.has_divided = true;
        }
        divisor.recip()
    }

    /// What follows the operator at the cursor.
    fn operand(&mut self) -> Result<Quotient, Fault> {
        self.lexer.advance();
        self.signed()
    }

    fn signed(&mut self) -> Result<Quotient, Fault> {
        let mut negative = false;
        while matches!(self.lexer.token, Token::Plus | Token::Minus) {
            negative ^= self.lexer.advance() == Token::Minus;
        }
        self.power().map(|value| if negative { value.neg() } else { value })
    }

    fn power(&mut self) -> Result<Quotient, Fault> {
        let mut base = self.atom()?;
        let mark = self.lexer.offset;
        if self.lexer.take(Token::Factorial) {
            let n = base.as_constant().ok_or_else(|| {
                Error::NotPolynomial("the variable stands in a factorial".into()).at(mark)
            })?;
            base = Quotient::constant(n.factorial().map_err(|error| error.at(mark))?);
        }
        let operator = self.lexer.offset;
        let exponent = match self.lexer.token {
            Token::Superscript(exponent) => {
                self.lexer.advance();
                Quotient::constant(exponent.into())
            }
            Token::Caret => self.nested(Self::operand)?,
            _ => return Ok(base),
        };
        let operands = [base, exponent];
        if let Some(power) = Formula::join(&operands, Builder::raise) {
            return power.map_err(|error| error.at(operator));
        }
        let [base, exponent] = operands;
        let exponent = exponent
            .as_constant()
            .ok_or_else(|| Error::NotPolynomial("the variable stands in an exponent".into()));
        exponent
            .and_then(|exponent| self.raised(base, &exponent))
            .map_err(|error| error.at(operator))
    }

    fn raised(&mut self, base: Quotient, exponent: &Number) -> Result<Quotient, Error> {
        match exponent.to_saturated_integer() {
            Some(whole @ 0..) => base.pow(whole.unsigned_abs()),
            Some(whole) => self.inverse(base)?.pow(whole.unsigned_abs()),
            None => match base.as_constant() {
                Some(base) => base.raised_to(exponent).map(Quotient::constant),
                None => Err(Error::NotPolynomial(
                    "this power of the variable is not a whole number".into(),
                )),
            },
        }
    }

    pub fn atom(&mut self) -> Result<Quotient, Fault> {
        let start = self.lexer.offset;
        match self.lexer.token {
            Token::Literal(literal) => {
                self.literal(literal).map(Quotient::constant).map_err(|error| error.at(start))
            }
            Token::Hexadecimal(literal) => {
                self.lexer.advance();
                Ok(Value::monomial(0, literal.value().map_err(|error| error.at(start))?).into())
            }
            Token::Open(closing) => {
                self.square_bracket = self.square_bracket.or((closing == ']').then_some(start));
                self.bracketed(Self::sum)
            }
            token @ (Token::Frac | Token::Radical) => {
                self.lexer.advance();
                if token == Token::Frac { self.fraction(start) } else { self.radical(start) }
            }
            Token::Name(name) => {
                self.lexer.advance();
                let is_called = matches!(self.lexer.token, Token::Open(_));
                // Without a bracket, `root` may be the variable.
                let is_meant =
                    |function: &Function| is_called || !matches!(function, Function::Root);
                if let Some(function) = names::function(name).filter(is_meant) {
                    return self.call(function, name, start);
                }
                match names::basis_polynomial(name)
                    .filter(|_| is_called && self.variable != Some(name))
                {
                    Some((basis, degree)) => {
                        self.bracketed(|parser| parser.classical(basis, degree))
                    }
                    None => self
                        .name(name, start, is_called && self.lexer.gap.is_empty())
                        .map(|value| match &self.formula {
                            Some(variable) if matches!(&value, Value::Terms(terms) if terms[0].0 == 1) => variable.clone().into(),
                            _ => value.into(),
                        }),
                }
            }
            _ if self.allows_variable => {
                Err(self.unexpected("a number, the variable or a bracket"))
            }
            _ => Err(self.unexpected("a number")),
        }
    }

    /// The literal at the cursor, with Sage's `?` and the exponents that may follow it.
    fn literal(&mut self, literal: Literal) -> Result<Number, Error> {
        if let Some(marker) = literal.marker
            && self.markers.iter().all(|seen| seen.0 != marker)
        {
            self.markers.push((marker, self.lexer.offset));
        }
        let (digits, mut value) = (self.lexer.spelling(), literal.value()?);
        self.lexer.advance();
        let Token::Suffix { is_doubtful, exponent } = self.lexer.token else { return Ok(value) };
        self.lexer.advance();
        Limit::Exponent.require(exponent.abs() <= Limit::EXPONENT)?;
        let ten_to = |exponent| Number::from(Fraction::ONE.times_power_of_ten(exponent));
        if is_doubtful {
            let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            value = value.plus_minus(&ten_to(-(decimals as i64)))?;
        }
        value.times(&ten_to(exponent))
    }

    /// A constant or the variable. One letter before a bracket is a product, and a word may be a call.
    fn name(&mut self, name: &'a str, start: usize, has_bracket: bool) -> Result<Value, Fault> {
        let constant = |value| Ok(Value::monomial(0, value));
        let is_called = has_bracket && (name.chars().nth(1).is_some() || name == "O");
        let error = match name {
            "i" | "im" if self.variable != Some(name) => return constant(Number::I),
            "j" | "I" if self.other_units => return constant(Number::I),
            "p" if self.open_steps > 0 => return Ok(Value::Tree(Tree::Previous)),
            _ if name == "ℯ"
                || (name == "e" && self.knows_small_e)
                || (name == "E" && self.knows_capital_e) =>
            {
                return constant(Number::ONE.exp().map_err(|error| error.at(start))?);
            }
            _ if name.eq_ignore_ascii_case("pi") => return constant(Number::pi()),
            _ if is_among(name, &["nan", "inf", "infinity", "nanj", "infj"]) => Error::NotFinite,
            _ if !self.allows_variable => {
                Error::Malformed(format!("{} is not a number", quoted(name)))
            }
            _ => match self.variable {
                None => {
                    (self.variable, self.called_at) = (Some(name), is_called.then_some(start));
                    return Ok(Value::monomial(1, Number::ONE));
                }
                Some(first) if first == name => {
                    self.called_at = self.called_at.filter(|_| is_called);
                    return Ok(Value::monomial(1, Number::ONE));
                }
                Some(first) if let Some(offset) = self.called_at => {
                    return Err(unknown_function(first).at(offset));
                }
                Some(_) if is_called => unknown_function(name),
                Some(first) => {
                    let is_euler = is_among("e", &[first, name]);
                    let hint = if is_euler { " (Euler's number is `exp(1)`)" } else { "" };
                    let (first, name) = (quoted(first), quoted(name));
                    Error::NotPolynomial(format!(
                        "there are two variables, {first} and {name}{hint}"
                    ))
                }
            },
        };
        Err(error.at(start))
    }
}

fn ball(centre: Vec<Quotient>, radius: Vec<Quotient>) -> Result<Quotient, Error> {
    let has_radius = !radius.is_empty();
    match (Quotient::product(centre)?.as_constant(), Quotient::product(radius)?.as_constant()) {
        (Some(centre), Some(radius)) if has_radius => {
            centre.plus_minus(&radius).map(Quotient::constant)
        }
        _ => Err(Error::Ambiguous(
            "`+/-` takes a number on each side: put the ball in brackets, as in `x*(2+/-0.1)`"
                .into(),
        )),
    }
}
