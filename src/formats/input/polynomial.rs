//! From a text to a polynomial: is it a `.ccl` file, a list or an expression?

use memchr::{memchr, memchr_iter, memchr2};

use super::brackets::{bracketed, is_row};
use super::cell::{bare, is_rational};
use super::heading::{Top, is_empty_row};
use super::list::{Values, has_empty_tab_cell};
use super::order::in_words;
use super::pasted::{Unwrapped, is_answer_of_root_finder};
use super::powers::named_powers;
use super::table::{Separator, Table};
use super::{InputFormat, Source};
use crate::exact::Fraction;
use crate::number::Number;
use crate::parser::{has_variable, mentions_i, parse_expression, variable_may_be_i};
use crate::poly::{Order, Polynomial};
use crate::runtime::error::{Error, Fault, Limit, quoted};
use crate::runtime::monitor::reserve_list;
use crate::solve::RationalFunction;

/// What was read, and in words what it was taken for.
type Described = (RationalFunction, String);

impl<'a> Source<'a> {
    /// One line of a batch.
    pub(super) fn line(&mut self) -> Result<Polynomial, Fault> {
        let options = self.options;
        let is_plain = options.columns.is_none() && options.decimal_mark.is_none();
        match options.format {
            Some(InputFormat::Pol) => Ok(self.pol()?.0),
            Some(InputFormat::Ccl) => self.ccl_polynomial(),
            None if is_plain && let Some(numbers) = short_decimals(self.text) => {
                self.coefficients(Values { numbers, ..Values::default() })
            }
            _ if let Some(function) = self.rewritten()? => Ok(function.0.into_numerator()),
            _ => {
                let (function, _) = match self.console()? {
                    Some(values) => self.described(values)?,
                    None => self.list_or_expression(&Top {
                        title: None,
                        heading: None,
                        body: self.text,
                    })?,
                };
                Ok(function.into_numerator())
            }
        }
    }

    /// A whole text that is no `.pol` or `.coe` file.
    pub(super) fn polynomial(&mut self) -> Result<Described, Fault> {
        let options = self.options;
        let is_ccl = match (options.format, options.extension.as_deref()) {
            (Some(format), _) => format == InputFormat::Ccl,
            (None, Some("ccl")) => self.text.trim_start().starts_with(|c: char| c.is_ascii_digit()),
            (None, extension) => {
                options.order.is_none()
                    && options.columns.is_none()
                    && self.is_ccl(extension.is_some())?
            }
        };
        if is_ccl {
            return Ok((self.ccl_polynomial()?.into(), "a `.ccl` file".into()));
        }
        if options.format != Some(InputFormat::List) {
            if let Some((variable, text)) = self.msolve()? {
                return Ok((self.parsed(text, Some(variable))?.0, "a `.ms` file".into()));
            }
            if let Some(found) = self.rewritten()? {
                return Ok(found);
            }
        }
        if let Some(values) = self.row_below_powers()? {
            return self.described(values);
        }
        let top = self.top(false);
        match self.console()? {
            Some(values) => self.described(values),
            None => {
                self.list_or_expression(&top).map_err(|fault| self.drawn_formula().unwrap_or(fault))
            }
        }
    }

    /// An expression that is not written on one line with its operators between their operands.
    fn rewritten(&self) -> Result<Option<Described>, Fault> {
        let drawn = || self.unstacked().or_else(|| self.with_lowered_exponents());
        let Some(text) = self.root_object()?.or_else(drawn) else { return Ok(None) };
        let parsed = parse_expression(&text, None, !self.options.refuses_quotients);
        self.as_expression(self.text.trim_start(), parsed.map_err(|fault| fault.cause.at(0)))
            .map(Some)
    }

    /// The values, if the text is one row below a heading such as `a4,a2,a0` or `x^2 x 1`.
    fn row_below_powers(&self) -> Result<Option<Values>, Fault> {
        let mut lines = self.text.lines().filter(|line| !is_empty_row(line));
        let (heading, row) = match (lines.next(), lines.next(), lines.next()) {
            (Some(heading), Some(row), None) => (heading, row),
            // `numpy.savetxt` writes its heading as a comment.
            (Some(row), None, _) => {
                let above = self.original[..self.offset(row)].trim_end().lines().next_back();
                let Some(comment) = above else { return Ok(None) };
                (comment.trim_start_matches(['#', '%', ' ']), row)
            }
            _ => return Ok(None),
        };
        let separator = Separator::of_line(heading);
        let names = separator.cells(heading);
        let powers = named_powers(&names)
            .ok()
            .flatten()
            .and_then(|all| all.into_iter().collect::<Option<Vec<_>>>());
        let Some(powers) = powers.filter(|all| all.len() > 1 && self.options.columns.is_none())
        else {
            return Ok(None);
        };
        let table = Table::new([row].into_iter(), Separator::of_line(row));
        if table.cells.len() != powers.len() {
            let message = format!(
                "the heading names {} powers, and this row has {} cells",
                powers.len(),
                table.cells.len()
            );
            return Err(self.malformed(row, message));
        }
        let powers =
            powers.into_iter().zip(table.cells.iter().map(|cell| self.offset(cell))).collect();
        Ok(Some(Values { powers, ..self.row(&table)? }))
    }

    /// `5 -3 -2 total` is an expression by the grammar, but likelier a list with a stray word.
    fn refuse_word_among_numbers(&self, text: &str) -> Result<(), Fault> {
        let mut others = text.split_whitespace().filter(|cell| !is_rational(cell));
        let (Some(word), None) = (others.next(), others.next()) else { return Ok(()) };
        let should_evaluate_exactly = word.chars().all(char::is_alphabetic)
            && !text.contains('\n')
            && (word.chars().count() > 2 || self.options.order.is_some())
            && text.split_whitespace().count() > 2;
        if should_evaluate_exactly && self.options.format != Some(InputFormat::Expression) {
            let message = format!(
                "{} is not a number: remove it, or pass `--input-format expression` if it is the variable",
                quoted(word)
            );
            return Err(self.ambiguous(word, message));
        }
        Ok(())
    }

    /// A line that starts with a sign may continue the one above, or be a polynomial of its own. No
    /// system starts a polynomial with `+ `, and those that wrap before `- ` indent it.
    fn refuse_second_polynomial(&self, text: &str) -> Result<(), Fault> {
        if self.options.format == Some(InputFormat::Expression) {
            return Ok(());
        }
        let indent = |line: &str| line.len() - line.trim_start().len();
        let top = self.text[..self.offset(text)].rfind('\n').map_or(0, |end| end + 1);
        let (margin, mut depth, mut is_whole) = (indent(&self.text[top..]), 0, false);
        for line in text.lines().filter(|line| !line.trim().is_empty()) {
            let start = line.trim_start();
            let goes_on =
                start.starts_with("+ ") || (start.starts_with("- ") && indent(line) > margin);
            if is_whole && start.starts_with(['+', '-']) && !goes_on {
                return Err(self.ambiguous(start, "this line may continue the polynomial or be another: pass `--input-format expression` for one polynomial, or `--batch` for one a line"));
            }
            depth += line.matches(['(', '[', '{']).count() as isize
                - line.matches([')', ']', '}']).count() as isize;
            is_whole =
                depth == 0 && !line.trim_end().ends_with(['+', '-', '*', '/', '^', '=', '\\']);
        }
        Ok(())
    }

    pub(super) fn filter_taps(&mut self) -> Result<Described, Fault> {
        let values = self.coe()?;
        let (function, order) = self.described(values)?;
        Ok((function.in_variable("z"), order.replace("a list", "the taps of a `.coe` file")))
    }

    /// Tries the likelier reading first. If both fail, the one that got further is reported.
    fn list_or_expression(&mut self, top: &Top<'a>) -> Result<Described, Fault> {
        match self.unwrapped(top.body)? {
            Some(Unwrapped { is_list: true, variable, .. }) => {
                let (function, description) = self.coefficient_list(top)?;
                return Ok((function.in_variable(variable.unwrap_or("x")), description));
            }
            Some(Unwrapped { body, variable, is_enclosed, .. }) => {
                if !is_enclosed {
                    self.refuse_word_among_numbers(body)?;
                    self.refuse_second_polynomial(body)?;
                }
                return self.parsed(body, variable);
            }
            None => {}
        }
        let text = self.text.trim();
        if text.contains('=') && !has_variable(text) && mentions_i(text) {
            return Err(self.fault(text, variable_may_be_i()));
        }
        // As an expression, `p = [1 -3]` would be an equation in p.
        let is_list = |list: &str| !has_variable(list) || list.contains('"') || is_row(list);
        let may_be_expression = || {
            top.heading.is_none()
                && !bracketed(top.body).is_some_and(is_list)
                && !(text.starts_with('[') && text.contains(','))
                && (has_variable(text) || text.contains("->"))
        };
        match self.options.format {
            Some(InputFormat::Expression) => return self.expression(text),
            Some(_) => return self.coefficient_list(top),
            None => {}
        }
        // As a list, `j^2 + 2` would pass for a constant.
        if memchr2(b'j', b'I', text.as_bytes()).is_some()
            && !text.contains('\n')
            && may_be_expression()
            && let Ok(found) = self.expression(text)
        {
            return Ok(found);
        }
        let list_fault = match self.list_values(top) {
            Err(fault) if may_be_expression() => fault,
            values => return self.described(values?),
        };
        let has_body = !top.body.trim().is_empty();
        let text = if has_body { top.body.trim() } else { text };
        if text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return Err(list_fault);
        }
        let first_line = text.lines().next().unwrap_or(text).trim_end();
        let starts_as_expression = has_variable(first_line)
            || first_line.contains("->")
            || first_line.ends_with(['+', '-'])
            || text.contains('^');
        // One line of which not even the first cell is a number was not meant as a list.
        let is_no_list = !text.contains('\n') && list_fault.offset <= self.offset(text);
        match self.expression(text) {
            Ok(found) if starts_as_expression => Ok(found),
            Err(fault)
                if !has_body
                    || is_no_list
                    || fault.offset > list_fault.offset
                    || !matches!(fault.cause, Error::Malformed(_)) =>
            {
                Err(if starts_as_expression { fault } else { list_fault })
            }
            _ => Err(list_fault),
        }
    }

    fn expression(&mut self, text: &'a str) -> Result<Described, Fault> {
        let text = bare(text.trim_end_matches([';', ':']));
        self.refuse_word_among_numbers(text)?;
        self.refuse_second_polynomial(text)?;
        self.parsed(text, None)
    }

    fn parsed(&self, text: &'a str, variable: Option<&str>) -> Result<Described, Fault> {
        self.as_expression(text, parse_expression(text, variable, !self.options.refuses_quotients))
    }

    /// What the parser has made of `text`, unless the options are for lists.
    fn as_expression(
        &self,
        text: &str,
        parsed: Result<RationalFunction, Fault>,
    ) -> Result<Described, Fault> {
        let function = parsed.map_err(|fault| fault.shifted(self.offset(text)))?;
        if self.options.input_digits.is_some_and(|digits| digits > 0) {
            return Err(self.malformed(text, "`--input-digits` is for lists and files: in an expression, write balls such as `1.5+/-0.01`"));
        }
        self.require_no_basis("an expression, which may call `legendre(n, x)` and the like")
            .map_err(|error| self.fault(text, error))?;
        let kind =
            if function.denominator().is_some() { "a rational function" } else { "an expression" };
        Ok((function, kind.into()))
    }

    fn coefficient_list(&mut self, top: &Top<'a>) -> Result<Described, Fault> {
        let values = self.list_values(top)?;
        self.described(values)
    }

    fn list_values(&mut self, top: &Top<'a>) -> Result<Values, Fault> {
        let mut values = self.list(top, false)?;
        if values.numbers.len() == 1 && top.heading.is_none() && mentions_i(top.body) {
            return Err(self.fault(top.body.trim_start(), variable_may_be_i()));
        }
        values.order = values.order.or_else(|| self.order_stated_above(top.body));
        Ok(values)
    }

    fn described(&self, values: Values) -> Result<Described, Fault> {
        if is_answer_of_root_finder(self.text) {
            let message = "this command finds roots, so what it printed are no coefficients: give the polynomial";
            return Err(self.malformed(self.text.trim_start(), message));
        }
        let description = match values.order.or(self.options.order_of_bare_list()) {
            _ if !values.powers.is_empty() => "a table of powers and coefficients".into(),
            Some(order) => format!("a list, {}", in_words(order)),
            None => "a list that is the same in either order".into(),
        };
        let implied = values.implied.as_ref().filter(|_| self.options.is_monomial());
        let description =
            description + &implied.map(|implied| implied.in_words()).unwrap_or_default();
        Ok((self.coefficients(values)?.into(), description))
    }

    pub(super) fn coefficients(
        &self,
        Values { mut numbers, powers, order, implied }: Values,
    ) -> Result<Polynomial, Fault> {
        let at_start = |error| self.fault(self.text.trim_start(), error);
        let order = match powers.is_empty() {
            true => self.options.order_of(&numbers, order).map_err(at_start)?,
            false => None,
        };
        if let Some(digits @ 1..) = self.options.input_digits {
            numbers = numbers
                .into_iter()
                .map(|c| blurred(c, digits as usize))
                .collect::<Result<_, _>>()
                .map_err(at_start)?;
        }
        if powers.is_empty() {
            if order == Some(Order::Descending) {
                numbers.reverse();
            }
            return match implied {
                Some(implied) => self.in_implied_basis(*implied, numbers),
                None => self.series(None, numbers),
            }
            .map_err(at_start);
        }
        if powers.len() != numbers.len() {
            return Err(at_start(Error::Malformed(
                "some coefficients have a power and some have none".into(),
            )));
        }
        let mut sorted = powers.clone();
        sorted.sort_unstable();
        if let Some(&[_, (power, offset)]) = sorted.array_windows().find(|[a, b]| a.0 == b.0) {
            return Err(Fault::malformed(offset, format!("the power {power} is repeated")));
        }
        self.sparse_series(None, powers.into_iter().map(|(power, _)| power).zip(numbers), 0)
            .map_err(at_start)
    }

    fn ccl_polynomial(&self) -> Result<Polynomial, Fault> {
        self.coefficients(Values {
            numbers: self.ccl()?,
            order: Some(Order::Ascending),
            ..Values::default()
        })
    }

    pub(super) fn note_unused_order(&mut self) {
        if self.options.order == Some(Order::Descending) {
            self.warnings.push(
                "`--order` is for lists: this format always has the constant term first".into(),
            );
        }
    }
}

/// The numbers of a row of short decimals between spaces, commas or semicolons, which most lines of a batch are.
fn short_decimals(line: &str) -> Option<Vec<Number>> {
    let mut rest = line.as_bytes().trim_ascii();
    let separator = memchr2(b',', b';', rest).map_or(b' ', |at| rest[at]);
    if memchr(b'\t', line.as_bytes()).is_some() && has_empty_tab_cell(line) {
        return None;
    }
    let count = memchr_iter(separator, rest).count() + 1;
    reserve_list::<Number>(count);
    let mut numbers = Vec::with_capacity(count);
    let mut is_spaced = None;
    while !rest.is_empty() {
        let (number, after) = Number::split_short(rest)?;
        numbers.push(number);
        rest = match after.trim_ascii_start() {
            // Such a comma may be part of a number, as in `1,000` or `1,5, 2`.
            [b',', b'0', b'0'..=b'9', ..] => return None,
            [b',', next, ..] if *is_spaced.get_or_insert(*next == b' ') != (*next == b' ') => {
                return None;
            }
            [first, next @ ..] if *first == separator => next.trim_ascii_start(),
            next if next.is_empty() || (separator == b' ' && next.len() < after.len()) => next,
            _ => return None,
        };
    }
    Some(numbers)
}

/// The ball of the numbers whose parts agree with those of `value` to `digits` digits; 0 means all.
pub(super) fn blurred(value: Number, digits: usize) -> Result<Number, Error> {
    Limit::Digits.require(digits <= Limit::DIGITS)?;
    let Some(z) = value.exact().filter(|_| digits > 0) else { return Ok(value) };
    let size = |part: &Fraction| if part.is_negative() { part.neg() } else { part.clone() };
    value.plus_minus(&size(&z.re).add(&size(&z.im))?.times_power_of_ten(-(digits as i64)).into())
}
