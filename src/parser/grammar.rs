//! The grammar of expressions.
//!
//! ```text
//! equation = [name "(" name ")" "="] sum ["=" sum]
//! sum      = product {("+" | "-") product}
//! product  = signed {"*" signed | "/" signed | power | "+/-" signed}
//! signed   = {"+" | "-"} power
//! power    = atom ["^" signed]
//! atom     = literal | name | name "(" sum {"," sum} ")" | "(" sum ")"
//! ```

use super::Value;
use super::lexer::{Lexer, Token};
use crate::error::{Error, Fault, Limit, quoted};
use crate::monitor::before_push;
use crate::number::Number;
use crate::poly::{Basis, Polynomial, Series, Tree};

const FUNCTIONS: [&str; 7] =
    ["sqrt", "exp", "iterate", "chebyshev", "legendre", "hermite", "laguerre"];

/// Functions that people try, and that must not be taken for the variable.
const OTHER_FUNCTIONS: [&str; 14] = [
    "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "log", "ln", "abs",
    "cbrt", "conj",
];

pub(crate) fn parse_polynomial(text: &str) -> Result<Polynomial, Fault> {
    let mut parser = Parser::new(text, true);
    parser.skip_definition();
    let start = parser.lexer.offset;
    let mut sides = vec![parser.sum()?];
    if parser.lexer.take(Token::Equals) {
        sides.push(parser.sum()?.neg());
    }
    if parser.variable == Some("#") {
        parser.lexer.take(Token::Ampersand);
    }
    parser.finish()?;
    Value::sum(sides).and_then(Polynomial::from_value).map_err(|error| error.at(start))
}

pub(crate) fn parse_number(text: &str) -> Result<Number, Fault> {
    let mut parser = Parser::new(text, false);
    let value = parser.sum()?;
    parser.finish()?;
    value
        .as_constant()
        .ok_or_else(|| Fault::malformed(0, format!("{} is not a number", quoted(text))))
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    allows_variable: bool,
    variable: Option<&'a str>,
    /// Whether `j` and `I` mean `i`, instead of naming the variable.
    other_units: bool,
    /// The literals with an exponent, as its letter and the first place where that is used.
    markers: Vec<(u8, usize)>,
    /// Where the first square bracket is that groups, as in `[x + 1]^2`.
    square_bracket: Option<usize>,
    depth: usize,
    /// How many steps of `iterate` enclose the cursor.
    open_steps: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, allows_variable: bool) -> Self {
        let lexer = Lexer::new(text);
        let other_units = !allows_variable || j_and_capital_i_are_units(lexer.clone());
        Self {
            lexer,
            allows_variable,
            variable: None,
            other_units,
            markers: Vec::new(),
            square_bracket: None,
            depth: 0,
            open_steps: 0,
        }
    }

    /// Passes over a leading `f(x) =`.
    fn skip_definition(&mut self) {
        let mut ahead = self.lexer.clone();
        if let [
            Token::Name(function),
            Token::Open(_),
            Token::Name(variable),
            Token::Close(_),
            Token::Equals,
        ] = [(); 5].map(|()| ahead.advance())
            && function != variable
            && !is_reserved(function)
            && !is_reserved(variable)
        {
            self.lexer = ahead;
            self.variable = Some(variable);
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

    fn unexpected(&self, wanted: &str) -> Fault {
        let (found, hint) = match self.lexer.token {
            Token::End => ("the end".into(), ""),
            Token::Comma => (quoted(","), " (a decimal takes a point)"),
            _ if self.lexer.gap.contains('\n') => {
                (quoted(self.lexer.spelling()), " (one polynomial a line needs `--batch`)")
            }
            _ => (quoted(self.lexer.spelling()), ""),
        };
        Fault::malformed(self.lexer.offset, format!("expected {wanted}, found {found}{hint}"))
    }

    fn expect(&mut self, token: Token, spelling: char) -> Result<(), Fault> {
        if self.lexer.take(token) { Ok(()) } else { Err(self.unexpected(&format!("`{spelling}`"))) }
    }

    fn nested(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Value, Fault>,
    ) -> Result<Value, Fault> {
        Limit::Nesting
            .require(self.depth < Limit::NESTING)
            .map_err(|error| error.at(self.lexer.offset))?;
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        value
    }

    fn sum(&mut self) -> Result<Value, Fault> {
        let start = self.lexer.offset;
        let mut terms = vec![self.product()?];
        while matches!(self.lexer.token, Token::Plus | Token::Minus) {
            before_push(&terms);
            terms.push(self.product()?);
        }
        Value::sum(terms).map_err(|error| error.at(start))
    }

    /// In `a +/- r`, the centre is the product so far, and the radius is all the constant factors
    /// that follow: `22/7 +/- 2*10^-3 x` is (22/7 ± 0.002) x.
    fn product(&mut self) -> Result<Value, Fault> {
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
        Value::product(factors).map_err(|error| error.at(start))
    }

    fn factors(&mut self) -> Result<Vec<Value>, Fault> {
        let mut factors = vec![self.signed()?];
        loop {
            let operator = self.lexer.offset;
            before_push(&factors);
            factors.push(match self.lexer.token {
                // A product is never implied across lines, which may be meant as two polynomials.
                Token::Name(_) | Token::Open(_) if !self.lexer.gap.contains('\n') => {
                    self.power()?
                }
                Token::Times => self.operand()?,
                Token::Over => self.operand()?.recip().map_err(|error| error.at(operator))?,
                _ => return Ok(factors),
            });
        }
    }

    /// What follows the operator at the cursor.
    fn operand(&mut self) -> Result<Value, Fault> {
        self.lexer.advance();
        self.signed()
    }

    fn signed(&mut self) -> Result<Value, Fault> {
        let mut negative = false;
        while matches!(self.lexer.token, Token::Plus | Token::Minus) {
            negative ^= self.lexer.advance() == Token::Minus;
        }
        self.power().map(|value| if negative { value.neg() } else { value })
    }

    fn power(&mut self) -> Result<Value, Fault> {
        let base = self.atom()?;
        let operator = self.lexer.offset;
        let exponent = match self.lexer.token {
            Token::Superscript(exponent) => {
                self.lexer.advance();
                Ok(exponent)
            }
            Token::Caret => whole_exponent(&self.nested(Self::operand)?),
            _ => return Ok(base),
        };
        exponent.and_then(|exponent| base.pow(exponent)).map_err(|error| error.at(operator))
    }

    fn atom(&mut self) -> Result<Value, Fault> {
        let start = self.lexer.offset;
        match self.lexer.token {
            Token::Literal(literal) => {
                self.lexer.advance();
                if let Some(marker) = literal
                    .marker
                    .filter(|&marker| self.markers.iter().all(|seen| seen.0 != marker))
                {
                    self.markers.push((marker, start));
                }
                Ok(Value::monomial(0, literal.value().map_err(|error| error.at(start))?))
            }
            Token::Hexadecimal(literal) => {
                self.lexer.advance();
                Ok(Value::monomial(0, literal.value().map_err(|error| error.at(start))?))
            }
            Token::Open(closing) => {
                self.square_bracket = self.square_bracket.or((closing == ']').then_some(start));
                self.bracketed(Self::sum)
            }
            Token::Name(name) => {
                self.lexer.advance();
                match FUNCTIONS.into_iter().find(|function| function.eq_ignore_ascii_case(name)) {
                    Some("sqrt") => self.call(Number::sqrt, start),
                    Some("exp") => self.call(Number::exp, start),
                    Some("chebyshev") => self.bracketed(|p| p.classical(Basis::Chebyshev)),
                    Some("legendre") => self.bracketed(|p| p.classical(Basis::Legendre)),
                    Some("hermite") => self.bracketed(|p| p.classical(Basis::Hermite)),
                    Some("laguerre") => self.bracketed(|p| p.classical(Basis::Laguerre)),
                    Some(_) => self.bracketed(Self::iteration),
                    None => self.name(name).map_err(|error| error.at(start)),
                }
            }
            _ if self.allows_variable => {
                Err(self.unexpected("a number, the variable or a bracket"))
            }
            _ => Err(self.unexpected("a number")),
        }
    }

    fn bracketed(&mut self, inside: fn(&mut Self) -> Result<Value, Fault>) -> Result<Value, Fault> {
        let Token::Open(closing) = self.lexer.token else { return Err(self.unexpected("`(`")) };
        self.nested(|parser| {
            parser.lexer.advance();
            let value = inside(parser)?;
            parser.expect(Token::Close(closing), closing).map(|()| value)
        })
    }

    fn call(
        &mut self,
        function: fn(&Number) -> Result<Number, Error>,
        start: usize,
    ) -> Result<Value, Fault> {
        let argument = self.bracketed(Self::sum)?.as_constant();
        let argument = argument
            .ok_or_else(|| Error::NotPolynomial("the variable stands inside a function".into()));
        argument
            .and_then(|argument| function(&argument))
            .map(|value| Value::monomial(0, value))
            .map_err(|error| error.at(start))
    }

    /// The arguments of `legendre(N, ARGUMENT)` and its like.
    fn classical(&mut self, basis: Basis) -> Result<Value, Fault> {
        let place = self.lexer.offset;
        let degree = self.sum()?.as_constant().and_then(|degree| degree.to_saturated_integer());
        let degree = degree.and_then(|degree| usize::try_from(degree).ok()).ok_or_else(|| {
            Fault::malformed(place, "the degree comes first, and is a whole number, 0 or more")
        })?;
        let series = Series::single(basis, degree).map_err(|error| error.at(place))?;
        self.expect(Token::Comma, ',')?;
        let argument = self.sum()?;
        let point = if degree == 0 { Some(Number::ZERO) } else { argument.as_constant() };
        Ok(match point.and_then(|point| series.exact_value(&point)) {
            Some(value) => Value::monomial(0, value),
            None => Value::Tree(Tree::Series(series.into(), Box::new(argument.into_tree()))),
        })
    }

    /// The arguments of `iterate(STEP, START, N)`.
    fn iteration(&mut self) -> Result<Value, Fault> {
        self.open_steps += 1;
        let step = Box::new(self.sum()?.into_tree());
        self.open_steps -= 1;
        self.expect(Token::Comma, ',')?;
        let start = self.sum()?;
        self.expect(Token::Comma, ',')?;
        let place = self.lexer.offset;
        match self.sum()?.as_constant().and_then(|count| count.to_saturated_integer()) {
            Some(0) => Ok(start),
            Some(count @ 1..) => {
                Limit::Steps
                    .require(count <= Limit::STEPS as i64)
                    .map_err(|error| error.at(place))?;
                Ok(Value::Tree(Tree::Iterate {
                    step,
                    start: Box::new(start.into_tree()),
                    count: count as usize,
                }))
            }
            _ => Err(Fault::malformed(
                place,
                "the count of `iterate` must be a whole number, 0 or more",
            )),
        }
    }

    fn name(&mut self, name: &'a str) -> Result<Value, Error> {
        match name {
            "i" => Ok(Value::monomial(0, Number::I)),
            "j" | "I" if self.other_units => Ok(Value::monomial(0, Number::I)),
            "p" if self.open_steps > 0 => Ok(Value::Tree(Tree::Previous)),
            _ if name.eq_ignore_ascii_case("pi") => Ok(Value::monomial(0, Number::pi())),
            _ if is_among(name, &["nan", "inf", "infinity", "nanj", "infj"]) => {
                Err(Error::NotFinite)
            }
            _ if is_among(name, &OTHER_FUNCTIONS) => Err(Error::Malformed(format!(
                "{} is not known: the functions are sqrt, exp, iterate, chebyshev, legendre, hermite and laguerre",
                quoted(name)
            ))),
            _ if !self.allows_variable => {
                Err(Error::Malformed(format!("{} is not a number", quoted(name))))
            }
            _ => match *self.variable.get_or_insert(name) {
                first if first == name => Ok(Value::monomial(1, Number::ONE)),
                first => {
                    let hint = if [first, name].contains(&"e") {
                        " (Euler's number is `exp(1)`)"
                    } else {
                        ""
                    };
                    Err(Error::NotPolynomial(format!(
                        "there are two variables, {} and {}{hint}",
                        quoted(first),
                        quoted(name)
                    )))
                }
            },
        }
    }
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn is_reserved(name: &str) -> bool {
    name == "i"
        || is_among(name, &["pi"])
        || is_among(name, &FUNCTIONS)
        || is_among(name, &OTHER_FUNCTIONS)
}

/// Whether some name in `text` would be taken for the variable.
pub(crate) fn has_variable(text: &str) -> bool {
    let mut lexer = Lexer::new(text);
    let units = j_and_capital_i_are_units(lexer.clone());
    std::iter::repeat_with(|| lexer.advance()).take_while(|token| *token != Token::End).any(
        |token| match token {
            Token::Name("j" | "I") => !units,
            Token::Name(name) => !is_reserved(name),
            _ => false,
        },
    )
}

/// They are if some other name is the variable, or if each is a suffix as in `2j`, with no power.
fn j_and_capital_i_are_units(mut lexer: Lexer) -> bool {
    let mut all_suffixes = true;
    let mut before = Token::End;
    while lexer.token != Token::End {
        match lexer.token {
            Token::Name("j" | "I") => {
                all_suffixes &= matches!(before, Token::Literal(_)) && lexer.gap.is_empty()
            }
            Token::Name(name) if !is_reserved(name) => return true,
            Token::Caret | Token::Superscript(_) => {
                all_suffixes &= !matches!(before, Token::Name("j" | "I"))
            }
            _ => {}
        }
        before = lexer.advance();
    }
    all_suffixes
}

fn whole_exponent(exponent: &Value) -> Result<i64, Error> {
    let exponent = exponent
        .as_constant()
        .ok_or_else(|| Error::NotPolynomial("the variable stands in an exponent".into()))?;
    exponent.to_saturated_integer().ok_or_else(|| {
        Error::NotPolynomial("this power is not a whole number (a square root is `sqrt(2)`)".into())
    })
}

fn ball(centre: Vec<Value>, radius: Vec<Value>) -> Result<Value, Error> {
    let has_radius = !radius.is_empty();
    match (Value::product(centre)?.as_constant(), Value::product(radius)?.as_constant()) {
        (Some(centre), Some(radius)) if has_radius => {
            Ok(Value::monomial(0, centre.plus_minus(&radius)?))
        }
        _ => Err(Error::Ambiguous(
            "`+/-` takes a number on each side: put the ball in brackets, as in `x*(2+/-0.1)`"
                .into(),
        )),
    }
}
