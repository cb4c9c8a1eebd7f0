//! The one way in: options, and telling the format from the content.

use std::borrow::Cow;
use std::path::Path;

use super::brackets::require_shallow_lines;
use super::comments::Comments;
use super::heading::{is_empty_row, without_comments};
use super::list::Values;
use super::matrix::is_matrix_market;
use super::pasted::{is_coe, without_declaration};
use super::pol::is_pol;
use super::text::{blaming_encoding, decode};
use super::{Column, Source};
use crate::number::Number;
use crate::poly::Order;
use crate::poly::{Basis, Polynomial};
use crate::runtime::error::{Error, Fault};
use crate::solve::RationalFunction;

/// What stands between the whole part of a decimal and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

/// Reads polynomials and points. It tells the format from the content, and fails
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
    pub(super) format: Option<InputFormat>,
    pub(super) extension: Option<String>,
    pub(super) order: Option<Order>,
    pub(super) decimal_mark: Option<DecimalMark>,
    pub(super) columns: Option<Vec<Column>>,
    pub(super) input_digits: Option<u32>,
    pub(super) basis: Option<Basis>,
    pub(super) domain: Option<[Number; 2]>,
    /// Whether an expression may not divide by its variable.
    pub(super) refuses_quotients: bool,
}

impl Reader {
    /// A reader that finds out what the content shows, and refuses what it leaves open.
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
        let Reading { value, description, warnings } =
            Self { refuses_quotients: true, ..self.clone() }.read_rational(bytes)?;
        Ok(Reading { value: value.into_numerator(), description, warnings })
    }

    /// Reads a polynomial with the name of its variable, or an expression that divides by that.
    ///
    /// # Errors
    /// As for [`Reader::read`] and [`RationalFunction::new`].
    pub fn read_rational(&self, bytes: &[u8]) -> Result<Reading<RationalFunction>, Error> {
        #[cfg(feature = "npy")]
        if bytes.starts_with(crate::formats::npy::MAGIC) {
            let Reading { value, description, warnings } = self.read_array(bytes)?;
            return Ok(Reading { value: value.into(), description, warnings });
        }
        let text = decode(bytes)?;
        if is_matrix_market(&text) || self.names_matrix_market() {
            drop(text);
            return self.read_determinant(bytes);
        }
        let in_basis =
            |(polynomial, kind): (_, String)| (polynomial, kind + &self.basis_in_words());
        if self.format.is_none() && is_coe(&text) {
            return self.run(&text, &text, |source| source.filter_taps().map(in_basis));
        }
        let as_pol = Comments::Pol.blank(&text);
        if self.format.map_or_else(|| is_pol(&as_pol), |format| format == InputFormat::Pol) {
            return self.run(&as_pol, &text, |source| {
                source.note_unused_order();
                source.pol().map(|(polynomial, kind)| in_basis((polynomial.into(), kind)))
            });
        }
        drop(as_pol);
        self.run(&list_text(&text, false)?, &text, |source| source.polynomial().map(in_basis))
    }

    /// What a list of these `numbers` would be read as, in the order, basis and domain, and with the
    /// input digits, of this reader.
    ///
    /// # Errors
    /// If the [order](Reader::order) is not known, and as for [`Polynomial::from_series_on`].
    pub fn read_numbers(&self, numbers: Vec<Number>) -> Result<Polynomial, Error> {
        let source = Source { text: "", original: "", options: self, warnings: Vec::new() };
        let values = Values { numbers, ..Values::default() };
        source.coefficients(values).map_err(|fault| fault.cause)
    }

    /// Reads a list of points, written in any of the ways that coefficients are. The answers of
    /// `ballroots roots` are such lists. A point with a radius is a ball.
    ///
    /// # Errors
    /// As for [`Reader::read`].
    pub fn read_points(&self, bytes: &[u8]) -> Result<Reading<Vec<Number>>, Error> {
        #[cfg(feature = "npy")]
        if bytes.starts_with(crate::formats::npy::MAGIC) {
            return Self::read_array_of_points(bytes);
        }
        let text = decode(bytes)?;
        self.run(&list_text(&text, true)?, &text, |source| {
            let points = match source.text_answer()? {
                Some(discs) => discs,
                None if let Some(values) = source.console()? => values.numbers,
                None => source.list(&source.top(true), true)?.numbers,
            };
            Ok((points, "a list of points".into()))
        })
    }

    /// Reads one line of a batch, a list or an expression, of which the numerator counts; `None` if it holds only a comment.
    pub(crate) fn read_line(&self, line: &str) -> Option<Result<Polynomial, Fault>> {
        let text = Comments::List.blank(line);
        let mut source =
            Source { text: &text, original: line, options: self, warnings: Vec::new() };
        (!is_empty_row(&text)).then(|| require_shallow_lines(&text).and_then(|()| source.line()))
    }

    pub(super) fn run<'a, T>(
        &'a self,
        text: &'a str,
        original: &'a str,
        read: impl FnOnce(&mut Source<'a>) -> Result<(T, String), Fault>,
    ) -> Result<Reading<T>, Error> {
        if text.trim_ascii().is_empty() {
            return Err(Error::Malformed("the input is empty".into()));
        }
        let mut source = Source { text, original, options: self, warnings: Vec::new() };
        let (value, description) = read(&mut source)
            .map_err(|fault| blaming_encoding(fault, original).locate(original))?;
        Ok(Reading { value, description, warnings: source.warnings })
    }
}

/// `text` with blanks for its comments, and for the declaration around an array of C.
fn list_text(text: &str, for_points: bool) -> Result<Cow<'_, str>, Error> {
    require_shallow_lines(text).map_err(|fault| fault.locate(text))?;
    match without_declaration(text) {
        Some(list) => list.map(Cow::from).map_err(|fault| fault.locate(text)),
        None => Ok(without_comments(text, for_points)),
    }
}

impl DecimalMark {
    /// Each mark with its name.
    pub const NAMED: &[(&str, Self)] = &[("point", Self::Point), ("comma", Self::Comma)];
}

impl InputFormat {
    /// Each format with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("list", Self::List),
        ("expression", Self::Expression),
        ("pol", Self::Pol),
        ("ccl", Self::Ccl),
    ];
}
