//! One number as it stands in a file, with its quotes, decimal comma or digit groups.

use std::borrow::Cow;

use super::text::plain;
use super::{DecimalMark, Source};
use crate::number::Number;
use crate::parser::{has_two_arguments, parse_number};
use crate::runtime::error::{Error, Fault, quoted};
use crate::runtime::monitor::checkpoint;

/// The cell without the white space and quotes around it.
pub(crate) fn bare(cell: &str) -> &str {
    let cell = cell.trim_ascii();
    match cell.as_bytes() {
        [b'"', .., b'"'] | [b'\'', .., b'\''] => cell[1..cell.len() - 1].trim_ascii(),
        _ => cell,
    }
}

/// Whether `text` is a decimal or a fraction of two, and nothing else.
pub(super) fn is_rational(text: &str) -> bool {
    text.splitn(2, '/').all(|part| Number::is_decimal(part.trim().as_bytes()))
}

/// Whether `text` could be a number with `mark` between its thousands, such as `-12,345`.
pub(super) fn is_grouped(text: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-']).split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// The two parts of `(re, im)`, as Fortran, C++ and MPSolve print a complex number.
fn as_pair(cell: &str) -> Option<(&str, &str)> {
    let (re, im) = cell.strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    (is_rational(re) && is_rational(im)).then_some((re.trim(), im.trim()))
}

fn is_numeral(c: char) -> bool {
    matches!(c, '0'..='9' | '.' | ',')
}

impl DecimalMark {
    /// The decimal mark, and the mark between thousands that goes with it.
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// Whether a run of digits, points and commas is a number under this mark.
    fn fits(self, numeral: &str) -> bool {
        let (decimal, group) = self.marks();
        let (whole, fraction) = numeral.split_once(decimal).unwrap_or((numeral, ""));
        !fraction.contains([decimal, group]) && (!whole.contains(group) || is_grouped(whole, group))
    }
}

impl Source<'_> {
    /// The decimal mark that all `cells` fit, or `likely` if both do.
    pub(super) fn decimal_mark<'c>(
        &self,
        cells: impl Iterator<Item = &'c str> + Clone,
        likely: Option<DecimalMark>,
    ) -> Result<DecimalMark, Fault> {
        if let Some(mark) = self.options.decimal_mark {
            return Ok(mark);
        }
        let is_single = |cell: &&str| as_pair(cell).is_none() && !has_two_arguments(cell);
        let has_comma = |cell: &&str| memchr::memchr(b',', cell.as_bytes()).is_some();
        let Some(example) = cells.clone().filter(has_comma).find(is_single) else {
            return Ok(DecimalMark::Point);
        };
        let cells = cells.filter(is_single);
        let all_fit = |mark: DecimalMark| {
            cells
                .clone()
                .flat_map(|cell| cell.split(|c| !is_numeral(c)))
                .all(|numeral| mark.fits(numeral))
        };
        match (all_fit(DecimalMark::Point), all_fit(DecimalMark::Comma), likely) {
            (true, false, _) => Ok(DecimalMark::Point),
            (false, true, _) => Ok(DecimalMark::Comma),
            (true, true, Some(mark)) => Ok(mark),
            (true, true, None) => Err(self.ambiguous(
                example,
                format!("the comma in {} may mark decimals or thousands: pass `--decimal comma` or `--decimal point`", quoted(example)),
            )),
            (false, false, _) => Err(self.malformed(example, format!("{} does not fit the other numbers: use one separator and one decimal mark", quoted(example)))),
        }
    }

    /// The number in a bare cell.
    pub(super) fn number(&self, cell: &str, mark: DecimalMark) -> Result<Number, Fault> {
        checkpoint(64);
        if mark == DecimalMark::Point
            && let Some(number) = Number::parse_short(cell.as_bytes())
        {
            return Ok(number);
        }
        if let Some(integer) = Number::parse_integer(cell.as_bytes()) {
            return integer.map_err(|error| self.fault(cell, error));
        }
        if let Some((re, im)) = as_pair(cell) {
            let part = |text| self.number(text, DecimalMark::Point);
            return Number::from_parts(part(re)?, part(im)?)
                .map_err(|error| self.fault(cell, error));
        }
        // The cells of a batch still have the characters of the file.
        let cell_as_typed = plain(cell.into());
        respelled(cell_as_typed.trim(), mark)
            .and_then(|text| value(&text, cell))
            .map_err(|error| self.fault(cell, error))
    }
}

/// The cell with a decimal point and without digit groups.
fn respelled(cell: &str, mark: DecimalMark) -> Result<Cow<'_, str>, Error> {
    let (decimal, group) = mark.marks();
    if has_two_arguments(cell) {
        return Ok(cell.into());
    }
    if ["...", "…", "⋮", "⋯", "<<"].iter().any(|dots| cell.starts_with(dots)) {
        return Err(Error::Malformed(format!(
            "{} is not a number: coefficients were left out when this was printed, so save the whole list",
            quoted(cell)
        )));
    }
    if !cell.split(|c| !is_numeral(c)).all(|numeral| mark.fits(numeral)) {
        return Err(Error::Malformed(format!(
            "{} is not a number with `{decimal}` as its decimal mark",
            quoted(cell)
        )));
    }
    Ok(if cell.contains([',', group]) {
        cell.replace(group, "").replace(decimal, ".").into()
    } else {
        cell.into()
    })
}

/// Takes constants such as `1+2i` and `sqrt(2)`, but no arithmetic on bare digits: `2024-01-05`,
/// `1/2/24`, `1.5(2)` and the accountant's `(5)` all mean something else.
fn value(text: &str, cell: &str) -> Result<Number, Error> {
    let not_a_number = || Error::Malformed(format!("{} is not a number", quoted(cell)));
    if cell.is_empty() {
        return Err(Error::Malformed("a value is missing here: write 0 for zero".into()));
    }
    let only_digits = !text.contains("+/-")
        && text.chars().all(|c| c.is_ascii_digit() || "+-./() eEdD".contains(c));
    if only_digits && !is_rational(&text.replacen("//", "/", 1).replacen(" E", "E", 1)) {
        return Err(not_a_number());
    }
    let inside = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text);
    Number::parse_short(inside.as_bytes()).map_or_else(|| parse_number(text), Ok).map_err(|fault| {
        match fault.cause {
            Error::Malformed(_) => not_a_number(),
            other => other,
        }
    })
}
