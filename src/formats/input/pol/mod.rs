//! MPSolve's `.pol` files, modern and legacy.

mod header;
mod secular;

use std::collections::BTreeMap;

pub(super) use header::is_pol;
use header::{Basis, Header};

use super::cell::is_rational;
use super::polynomial::blurred;
use super::{DecimalMark, InputFormat, Source};
use crate::number::Number;
use crate::poly::{self, Polynomial};
use crate::runtime::error::{Error, Fault, quoted};
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

/// The text that is worth a task of its own.
const TASK_BYTES: usize = 1 << 15;

impl Source<'_> {
    /// The polynomial, and in words what kind of file this is.
    pub(super) fn pol(&mut self) -> Result<(Polynomial, String), Fault> {
        let header = self.header()?;
        let digits = self.options.input_digits.map_or(header.precision, |digits| digits as usize);
        let mut body = Body { source: self, header: &header, rest: header.body, digits };
        let (polynomial, kind) = match (header.basis, header.is_sparse) {
            (Basis::Mandelbrot, _) => {
                (mandelbrot(header.degree), "the Mandelbrot polynomial of a `.pol` file")
            }
            (Basis::Monomial, false) => (body.series(None)?, "a dense `.pol` file"),
            (Basis::Monomial, true) => (body.series(None)?, "a sparse `.pol` file"),
            (Basis::Chebyshev, _) => {
                (body.series(Some(poly::Basis::Chebyshev))?, "a Chebyshev series in a `.pol` file")
            }
            (Basis::Secular, _) => (body.secular()?, "a secular equation in a `.pol` file"),
        };
        let polynomial = match header.basis {
            Basis::Mandelbrot | Basis::Secular => self.require_no_basis(kind).and(polynomial),
            Basis::Monomial | Basis::Chebyshev => polynomial,
        };
        let surplus = body.rest.trim_ascii_start();
        let polynomial =
            polynomial.map_err(|error| self.fault(header.body.trim_ascii_start(), error))?;
        // One number more is a sign that the degree, or `Real`, is not what the values need.
        let first = surplus.split_ascii_whitespace().next();
        if first.is_some_and(is_rational) && self.options.format != Some(InputFormat::Pol) {
            let message = "there are more values than the header promises: correct the header, or pass `--input-format pol` to ignore the rest as MPSolve does";
            return Err(self.ambiguous(surplus, message));
        } else if !surplus.is_empty() {
            self.warn(
                surplus,
                &format!(
                    "the text after the last value is ignored: {}",
                    quoted(surplus.lines().next().unwrap_or_default())
                ),
            );
        }
        if polynomial.degree() < header.degree && self.options.is_monomial() {
            let cause = match header.basis {
                Basis::Secular => "repeated poles and zero weights",
                _ => "zero leading coefficients",
            };
            self.warnings.push(format!(
                "{cause} lower the degree from {} to {}",
                header.degree,
                polynomial.degree()
            ));
        }
        if digits > 0 && self.options.input_digits.is_none() {
            self.warnings.push(format!("the file states {digits} correct digits, so its values are balls; `--input-digits 0` takes them as exact"));
        }
        Ok((polynomial, kind.into()))
    }
}

fn mandelbrot(degree: usize) -> Result<Polynomial, Error> {
    if !(degree + 1).is_power_of_two() {
        return Err(Error::Malformed(format!(
            "a Mandelbrot polynomial has degree 2^k - 1, which {degree} is not"
        )));
    }
    format!("iterate(x*p^2 + 1, 1, {})", (degree + 1).ilog2()).parse()
}

/// A cursor over the values.
struct Body<'s, 'a> {
    source: &'s Source<'a>,
    header: &'s Header<'a>,
    rest: &'a str,
    /// The digits that the values are accurate to; 0 if they are exact.
    digits: usize,
}

impl<'a> Body<'_, 'a> {
    fn series(&mut self, stated: Option<poly::Basis>) -> Result<Result<Polynomial, Error>, Fault> {
        let (source, degree) = (self.source, self.header.degree);
        Ok(match self.header.is_sparse {
            true => source.sparse_series(stated, self.sparse()?, degree),
            false => source.series(stated, self.dense(degree + 1)?),
        })
    }

    fn dense(&mut self, count: usize) -> Result<Vec<Number>, Fault> {
        // The header is not trusted with memory: a value takes at least two bytes.
        let capacity = count.min(self.rest.len() / 2 + 1);
        reserve_list::<Number>(capacity);
        let mut values = Vec::with_capacity(capacity);
        if !self.header.is_complex && !self.header.splits_fractions && self.digits == 0 {
            self.take_short_decimals(&mut values, count);
            self.take_long_numbers(&mut values, count);
        }
        while values.len() < count {
            let Some(value) = self.value()? else {
                let hint = if self.header.is_complex {
                    " (without `Real;`, a value is two numbers)"
                } else {
                    ""
                };
                let message = format!(
                    "degree {} takes {count} values, but the file ends after {}{hint}",
                    self.header.degree,
                    values.len()
                );
                return Err(self.at_end(message));
            };
            values.push(value);
        }
        Ok(values)
    }

    /// The polynomial whose roots are the solutions of the secular equation, and no poles.
    fn secular(&mut self) -> Result<Result<Polynomial, Error>, Fault> {
        // Poles are compared as they are written, before they become balls.
        let digits = std::mem::take(&mut self.digits);
        let values = self.dense(2 * self.header.degree)?;
        Ok(secular::in_lowest_terms(values.as_chunks().0).and_then(|(pairs, has_repeats)| {
            if has_repeats && digits > 0 {
                return Err(Error::Ambiguous(
                    "two inexact poles are written alike, and may be one or two: add their weights, or pass `--input-digits 0`".into(),
                ));
            }
            let balls = pairs.into_iter().map(|[a, b]| Ok((blurred(a, digits)?, blurred(b, digits)?)));
            Polynomial::from_secular(balls.collect::<Result<Vec<_>, Error>>()?)
        }))
    }

    /// The tight loop that reads most large files, as far as it goes.
    fn take_short_decimals(&mut self, values: &mut Vec<Number>, count: usize) {
        let mut rest = self.rest.as_bytes();
        while values.len() < count
            && let Some((number, after)) = Number::scan_short(rest.trim_ascii_start())
        {
            checkpoint(16);
            values.push(number);
            rest = after;
        }
        self.rest = &self.rest[self.rest.len() - rest.len()..];
    }

    /// Reads on with all threads, up to the first fault, which is left for [`Self::value`] to name.
    fn take_long_numbers(&mut self, values: &mut Vec<Number>, count: usize) {
        let (source, text) = (self.source, self.rest);
        let word_end = |place: usize| {
            let after = text.as_bytes().get(place..).unwrap_or_default();
            after.iter().position(u8::is_ascii_whitespace).map_or(text.len(), |more| place + more)
        };
        let mut cuts = vec![0];
        while let Some(&last) = cuts.last().filter(|&&cut| cut < text.len() && values.len() < count)
        {
            cuts.push(word_end(last + TASK_BYTES));
        }
        let read = |token: &'a str| {
            (
                token,
                is_rational(token).then(|| source.number(token, DecimalMark::Point).ok()).flatten(),
            )
        };
        let read_piece = |piece: usize| -> Vec<_> {
            text[cuts[piece]..cuts[piece + 1]].split_ascii_whitespace().map(read).collect()
        };
        parallel::stream(cuts.len() - 1, &read_piece, &mut |piece| {
            piece.into_iter().all(|(token, number)| {
                let Some(number) = number.filter(|_| values.len() < count) else { return false };
                values.push(number);
                self.rest = &source.text[source.offset(token) + token.len()..];
                true
            })
        });
    }

    fn sparse(&mut self) -> Result<BTreeMap<usize, Number>, Fault> {
        let mut terms = BTreeMap::new();
        loop {
            let before = self.rest;
            let Some(token) = self.token() else { return Ok(terms) };
            let power = self.source.count(token, "an exponent")?;
            if power > self.header.degree {
                if self.header.term_count == Some(terms.len()) {
                    self.rest = before;
                    return Ok(terms);
                }
                return Err(self.source.malformed(
                    token,
                    format!(
                        "the exponent {} is above the degree {}",
                        quoted(token),
                        self.header.degree
                    ),
                ));
            }
            let value = self.value()?.ok_or_else(|| {
                self.at_end(format!("the file ends inside the term of exponent {power}"))
            })?;
            if terms.insert(power, value).is_some() {
                return Err(self
                    .source
                    .malformed(token, format!("the exponent {power} is repeated")));
            }
        }
    }

    fn at_end(&self, message: String) -> Fault {
        Fault::malformed(self.source.text.trim_ascii_end().len(), message)
    }

    /// The next value; `None` if the text ends before it does.
    #[inline]
    fn value(&mut self) -> Result<Option<Number>, Fault> {
        checkpoint(64);
        let start = self.rest;
        let Some(re) = self.real()? else { return Ok(None) };
        if !self.header.is_complex && self.digits == 0 {
            return Ok(Some(re));
        }
        let im = if self.header.is_complex { self.real()? } else { Some(Number::ZERO) };
        let value = im.map(|im| blurred(Number::from_parts(re, im)?, self.digits));
        value.transpose().map_err(|error| self.source.fault(start.trim_ascii_start(), error))
    }

    #[inline]
    fn real(&mut self) -> Result<Option<Number>, Fault> {
        let top = self.rational()?;
        if !self.header.splits_fractions {
            return Ok(top);
        }
        let place = self.rest.trim_ascii_start();
        let quotient = top
            .zip(self.rational()?)
            .map(|(top, bottom)| Number::product([top, bottom.recip()?].iter()));
        quotient.transpose().map_err(|error| self.source.fault(place, error))
    }

    #[inline]
    fn rational(&mut self) -> Result<Option<Number>, Fault> {
        let text = self.rest.trim_ascii_start();
        if let Some((number, after)) = Number::scan_short(text.as_bytes()) {
            self.rest = &text[text.len() - after.len()..];
            return Ok(Some(number));
        }
        let Some(token) = self.token() else { return Ok(None) };
        match self.source.number(token, DecimalMark::Point)? {
            number if is_rational(token) => Ok(Some(number)),
            _ => Err(self.source.malformed(
                token,
                format!("{} is not an integer, a decimal or a fraction", quoted(token)),
            )),
        }
    }

    fn token(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_ascii_start();
        let token;
        (token, self.rest) =
            text.split_at(text.bytes().take_while(|byte| !byte.is_ascii_whitespace()).count());
        (!token.is_empty()).then_some(token)
    }
}
