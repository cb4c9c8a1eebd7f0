//! The one way in: options, and telling the format from the content.

use std::path::Path;

use super::heading::Top;
use super::list::Values;
use super::pol::is_pol;
use super::text::{Comments, decode};
use super::{Column, Source};
use crate::error::{Error, Fault, Limit};
use crate::poly::exact::Fraction;
use crate::poly::expression::{has_variable, parse_polynomial};
use crate::poly::{Number, Polynomial};

/// The order of a list of coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// The constant term comes first.
    #[default]
    Ascending,
    /// The highest power comes first, as in `numpy.roots` and MATLAB.
    Descending,
}

/// What stands between the whole part of a decimal and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

/// A kind of file that holds a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// A list or table of coefficients.
    List,
    /// An expression such as `x^5 - x - 1`.
    Expression,
    /// MPSolve's `.pol`, modern or legacy.
    Pol,
    /// Ccluster's `.ccl`.
    Ccl,
}

/// What was read, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading<T> {
    /// The polynomial or the points.
    pub value: T,
    /// What the input was taken for, such as "a list, constant term first".
    pub description: String,
    /// What was skipped or assumed, for the user to see.
    pub warnings: Vec<String>,
}

/// Reads polynomials and points. It tells the encoding and the format from the content, and fails
/// with [`Error::Ambiguous`] rather than guess; the options settle such cases.
///
/// ```
/// use ballroots::formats::{Order, Reader};
///
/// let table = Reader::new().read(b"Power;Coefficient\r\n0;-2,25\r\n2;1\r\n")?;
/// let row = Reader::new().order(Order::Descending).read(b"[1 0 -2.25]")?;
/// assert_eq!(table.value.to_string(), "x^2 - 2.25");
/// assert_eq!(row.value.to_string(), "x^2 - 2.25");
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reader {
    format: Option<InputFormat>,
    extension: Option<String>,
    order: Option<Order>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) columns: Option<Vec<Column>>,
    pub(super) input_digits: Option<u32>,
}

impl Reader {
    /// A reader that finds out everything by itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the format, instead of telling it from the content.
    pub fn format(self, format: InputFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Names the file. Only its extension is used, to tell a `.ccl` file from a list.
    pub fn file_name(self, name: impl AsRef<Path>) -> Self {
        Self {
            extension: name
                .as_ref()
                .extension()
                .map(|extension| extension.to_string_lossy().to_lowercase()),
            ..self
        }
    }

    /// Sets the order of a list of coefficients; the default is ascending.
    pub fn order(self, order: Order) -> Self {
        Self { order: Some(order), ..self }
    }

    /// Sets the decimal mark of a list.
    pub fn decimal_mark(self, mark: DecimalMark) -> Self {
        Self { decimal_mark: Some(mark), ..self }
    }

    /// Says what the columns of a table hold, whatever its heading says.
    pub fn columns(self, columns: impl IntoIterator<Item = Column>) -> Self {
        Self { columns: Some(columns.into_iter().collect()), ..self }
    }

    /// Takes each coefficient c of a list or file as the ball c ± |c| · 10^-digits, whatever the file
    /// states. With 0 they are exact.
    pub fn input_digits(self, digits: u32) -> Self {
        Self { input_digits: Some(digits), ..self }
    }

    /// Reads one polynomial.
    ///
    /// # Errors
    /// If the input is malformed, ambiguous or past a limit; [`Error::At`] gives the place.
    pub fn read(&self, bytes: &[u8]) -> Result<Reading<Polynomial>, Error> {
        let (text, warning) = decode(bytes)?;
        let without_comments = Comments::Pol.blank(&text);
        if self
            .format
            .map_or_else(|| is_pol(&without_comments), |format| format == InputFormat::Pol)
        {
            return self.run(&without_comments, &text, warning, |source| {
                source.note_unused_order();
                source.pol()
            });
        }
        drop(without_comments);
        self.run(&Comments::List.blank(&text), &text, warning, Source::polynomial)
    }

    /// Reads a list of points, written in any of the ways that coefficients are. The JSON and CSV
    /// answers of `ballroots roots` are such lists.
    ///
    /// # Errors
    /// As for [`Reader::read`].
    pub fn read_points(&self, bytes: &[u8]) -> Result<Reading<Vec<Number>>, Error> {
        let (text, warning) = decode(bytes)?;
        self.run(&Comments::List.blank(&text), &text, warning, |source| {
            Ok((source.list(&source.top(true), true)?.numbers, "a list of points".into()))
        })
    }

    /// Reads one line of a batch, a list or an expression; `None` if it holds only a comment.
    pub(crate) fn read_line(&self, line: &str) -> Option<Result<Polynomial, Fault>> {
        let text = Comments::List.blank(line);
        let mut source =
            Source { text: &text, original: line, options: self, warnings: Vec::new() };
        let is_empty =
            text.bytes().all(|byte| byte.is_ascii_whitespace() || matches!(byte, b',' | b';'));
        (!is_empty).then(|| match self.format {
            Some(InputFormat::Pol) => Ok(source.pol()?.0),
            Some(InputFormat::Ccl) => source.coefficients(Values {
                numbers: source.ccl()?,
                order: Some(Order::Ascending),
                ..Values::default()
            }),
            _ => Ok(source.list_or_expression(&Top { title: None, heading: None, body: &text })?.0),
        })
    }

    fn run<'a, T>(
        &'a self,
        text: &'a str,
        original: &'a str,
        warning: Option<String>,
        read: impl FnOnce(&mut Source<'a>) -> Result<(T, String), Fault>,
    ) -> Result<Reading<T>, Error> {
        if text.trim_ascii().is_empty() {
            return Err(Error::Malformed("the input is empty".into()));
        }
        let mut source =
            Source { text, original, options: self, warnings: warning.into_iter().collect() };
        let (value, description) = read(&mut source).map_err(|fault| fault.locate(original))?;
        Ok(Reading { value, description, warnings: source.warnings })
    }
}

impl<'a> Source<'a> {
    fn polynomial(&mut self) -> Result<(Polynomial, String), Fault> {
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
            self.note_unused_order();
            let values =
                Values { numbers: self.ccl()?, order: Some(Order::Ascending), ..Values::default() };
            return Ok((self.coefficients(values)?, "a `.ccl` file".into()));
        }
        let top = self.top(false);
        let (polynomial, description) = self.list_or_expression(&top)?;
        let above = self.original[..self.offset(top.body.trim_start())].to_lowercase();
        if description == ASCENDING
            && options.order.is_none()
            && ["descending", "highest", "decreasing"].iter().any(|word| above.contains(word))
        {
            self.warnings.push("the constant term is read first; pass `--order descending` if the highest power comes first".into());
        }
        Ok((polynomial, description.into()))
    }

    /// Tries the likelier reading first. If both fail, the one that got further is reported.
    fn list_or_expression(&mut self, top: &Top<'a>) -> Result<(Polynomial, &'static str), Fault> {
        let text = self.text.trim();
        let may_be_expression = || {
            top.heading.is_none()
                && !(text.starts_with('[') && text.contains(','))
                && has_variable(text)
        };
        match self.options.format {
            Some(InputFormat::Expression) => return self.expression(text),
            Some(_) => return self.coefficient_list(top),
            None => {}
        }
        // As a list, `j^2 + 2` would pass for a constant.
        if text.contains(['j', 'I'])
            && !text.contains('\n')
            && may_be_expression()
            && let Ok(found) = self.expression(text)
        {
            return Ok(found);
        }
        let list_fault = match self.coefficient_list(top) {
            Err(fault) if may_be_expression() => fault,
            other => return other,
        };
        let has_body = !top.body.trim().is_empty();
        let text = if has_body { top.body.trim() } else { text };
        if text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return Err(list_fault);
        }
        let starts_as_expression =
            has_variable(text.lines().next().unwrap_or(text)) || text.contains('^');
        match self.expression(text) {
            Ok(found) if starts_as_expression => Ok(found),
            Err(fault)
                if !has_body
                    || fault.offset > list_fault.offset
                    || !matches!(fault.cause, Error::Malformed(_)) =>
            {
                Err(if starts_as_expression { fault } else { list_fault })
            }
            _ => Err(list_fault),
        }
    }

    fn expression(&mut self, text: &'a str) -> Result<(Polynomial, &'static str), Fault> {
        let text = super::cell::bare(text.trim_end_matches(';'));
        let polynomial =
            parse_polynomial(text).map_err(|fault| fault.shifted(self.offset(text)))?;
        if text.contains('\n') {
            self.warn(text, "several lines are read as one expression; pass `--batch` for one polynomial a line");
        }
        if self.options.input_digits.is_some_and(|digits| digits > 0) {
            return Err(self.malformed(text, "`--input-digits` is for lists and files: in an expression, write balls such as `1.5+/-0.01`"));
        }
        Ok((polynomial, "an expression"))
    }

    fn coefficient_list(&mut self, top: &Top<'a>) -> Result<(Polynomial, &'static str), Fault> {
        let mut values = self.list(top, false)?;
        values.order = self.options.order.or(values.order);
        let description = match values.order {
            _ if !values.powers.is_empty() => "a table of powers and coefficients",
            Some(Order::Descending) => "a list, highest power first",
            _ => ASCENDING,
        };
        Ok((self.coefficients(values)?, description))
    }

    fn coefficients(
        &self,
        Values { mut numbers, powers, order }: Values,
    ) -> Result<Polynomial, Fault> {
        let at_start = |error| self.fault(self.text.trim_start(), error);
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
            return Polynomial::from_numbers(numbers).map_err(at_start);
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
        Polynomial::from_terms(powers.into_iter().map(|(power, _)| power).zip(numbers))
            .map_err(at_start)
    }

    fn note_unused_order(&mut self) {
        if self.options.order == Some(Order::Descending) {
            self.warnings.push(
                "`--order` is for lists: this format always has the constant term first".into(),
            );
        }
    }
}

const ASCENDING: &str = "a list, constant term first";

/// The ball of the numbers whose parts agree with those of `value` to `digits` digits; 0 means all.
pub(super) fn blurred(value: Number, digits: usize) -> Result<Number, Error> {
    Limit::Digits.require(digits <= Limit::DIGITS)?;
    let Some(z) = value.exact().filter(|_| digits > 0) else { return Ok(value) };
    let size = |part: &Fraction| if part.is_negative() { part.neg() } else { part.clone() };
    value.plus_minus(&size(&z.re).add(&size(&z.im))?.times_power_of_ten(-(digits as i64)).into())
}
