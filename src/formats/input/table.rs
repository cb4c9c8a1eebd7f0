//! Splitting lines into cells, and telling which character does that.

use memchr::memchr;

use super::cell::{bare, is_grouped};
use super::{DecimalMark, Source};
use crate::runtime::error::{Fault, quoted};
use crate::runtime::monitor::{before_push, reserve_list};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Byte(u8),
    Space,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');

    /// Appends the bare cells of `line`. Quotes and round brackets hold a cell together, and empty
    /// cells at the end are dropped.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let first = cells.len();
        let (mut start, mut depth, mut in_quotes) = (0, 0usize, false);
        for (at, byte) in line.bytes().enumerate() {
            if !byte.is_ascii_digit() {
                before_push(cells);
            }
            match byte {
                b'0'..=b'9' => {}
                b'"' => in_quotes = !in_quotes,
                _ if in_quotes => {}
                b'(' => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                _ if depth > 0 => {}
                _ if self == Self::Byte(byte) => {
                    cells.push(bare(&line[std::mem::replace(&mut start, at + 1)..at]))
                }
                _ if self == Self::Space && byte.is_ascii_whitespace() => {
                    if start == at {
                        start += 1;
                    } else if !line.as_bytes()[at - 1].is_ascii_whitespace()
                        && !continues(&line[start..at], line[at..].trim_ascii_start())
                    {
                        cells.push(bare(&line[std::mem::replace(&mut start, at + 1)..at]));
                    }
                }
                _ => {}
            }
        }
        before_push(cells);
        cells.push(bare(&line[start..]));
        while cells.len() > first && cells.pop_if(|cell| cell.is_empty()).is_some() {}
    }

    pub fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    fn splits_some_line(self, text: &str) -> bool {
        let occurs = match self {
            Self::Byte(byte) => memchr(byte, text.as_bytes()).is_some(),
            Self::Space => true,
        };
        occurs && text.lines().any(|line| self.cells(line).len() > 1)
    }
}

/// Whether an operator at the gap makes one number of both sides: `1 + 2i`, but not `1 -2`.
fn continues(before: &str, after: &str) -> bool {
    const OPERATORS: [char; 8] = ['+', '-', '*', '/', '^', '×', '·', '±'];
    let mut next = after.chars();
    before.ends_with(OPERATORS)
        || match (next.next(), next.next()) {
            (Some('+' | '-'), second) => second.is_some_and(|c| c == '/' || c.is_whitespace()),
            (first, _) => first.is_some_and(|c| OPERATORS.contains(&c)),
        }
}

/// The rows of a text that are not empty.
pub(super) struct Table<'a> {
    pub cells: Vec<&'a str>,
    row_ends: Vec<usize>,
    pub separator: Separator,
}

impl<'a> Table<'a> {
    pub fn new(lines: impl Iterator<Item = &'a str>, separator: Separator) -> Self {
        let (mut cells, mut row_ends) = (Vec::with_capacity(16), Vec::new());
        for line in lines {
            before_push(&row_ends);
            separator.split(line, &mut cells);
            if cells.len() > row_ends.last().copied().unwrap_or(0) {
                row_ends.push(cells.len());
            }
        }
        Self { cells, row_ends, separator }
    }

    pub fn height(&self) -> usize {
        self.row_ends.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = &[&'a str]> + Clone {
        self.row_ends
            .iter()
            .scan(0, |start, &end| Some(&self.cells[std::mem::replace(start, end)..end]))
    }

    /// The decimal mark to assume where the numbers fit both.
    pub fn likely_mark(&self) -> Option<DecimalMark> {
        (self.separator == Separator::SEMICOLON).then_some(DecimalMark::Comma)
    }

    /// Drops the columns on the left that are empty throughout.
    fn without_margin(self) -> Self {
        let margin = self
            .rows()
            .map(|row| row.iter().take_while(|cell| cell.is_empty()).count())
            .min()
            .unwrap_or(0);
        if margin == 0 || self.height() == 1 {
            return self;
        }
        reserve_list::<&str>(3 * self.cells.len());
        let cells = self.rows().flat_map(|row| &row[margin..]).copied().collect();
        let row_ends = (1..).zip(&self.row_ends).map(|(rows, end)| end - rows * margin).collect();
        Self { cells, row_ends, ..self }
    }
}

impl<'a> Source<'a> {
    /// Splits a text whose separator no heading has shown. `one_column` says that a heading
    /// promises a single column.
    pub(super) fn table(&self, body: &'a str, one_column: bool) -> Result<Table<'a>, Fault> {
        let has = |byte| memchr(byte, body.as_bytes()).is_some();
        let split = |separator| Table::new(body.lines(), separator).without_margin();
        let tab_before_value = |line: &str| {
            line.trim().split('\t').rev().skip(1).any(|cell| !cell.trim_end().ends_with(','))
        };
        let mark = self.options.decimal_mark;
        if Separator::SEMICOLON.splits_some_line(body) {
            return Ok(split(Separator::SEMICOLON));
        }
        if has(b',') && has(b'\t') && body.lines().any(tab_before_value) {
            return Ok(split(Separator::TAB));
        }
        if mark == Some(DecimalMark::Comma) || !Separator::COMMA.splits_some_line(body) {
            return Ok(Table::new(
                body.lines().map(|line| line.trim_end_matches([',', ';', ' ', '\r'])),
                Separator::Space,
            ));
        }
        let table = Table::new(
            body.lines().map(|line| line.trim_end_matches([';', ' ', '\r'])),
            Separator::COMMA,
        )
        .without_margin();
        let settled = mark.is_some() || self.options.columns.is_some();
        let Some(row) = table.rows().find(|row| row.len() > 1).filter(|_| !settled) else {
            return Ok(table);
        };
        // A single row is a list, unless its cells hold spaces, as in `1,5 2,5`.
        let is_list =
            table.height() == 1 && row.iter().all(|cell| Separator::Space.cells(cell).len() <= 1);
        if is_list || !commas_may_be_inside_numbers(body) {
            return Ok(table);
        }
        if one_column {
            return Ok(split(Separator::Space));
        }
        let shown = quoted(&self.text[self.offset(row[0])..self.offset(row[1]) + row[1].len()]);
        Err(self.ambiguous(row[0], format!("{shown} may be one number or two: pass `--decimal comma` for one, or `--decimal point` for two")))
    }
}

/// Whether every comma could mark decimals, or every comma thousands, and that would matter.
fn commas_may_be_inside_numbers(body: &str) -> bool {
    let words = || {
        body.split([' ', '\t', '\r', '\n', ';']).filter(|word| !word.trim_matches(',').is_empty())
    };
    let numerals = || {
        words()
            .flat_map(|word| word.split(|c: char| !matches!(c, '0'..='9' | '.' | ',')))
            .filter(|numeral| numeral.contains([',', '.']))
    };
    let is_decimal = |numeral: &str| {
        numeral.split_once(',').is_some_and(|(whole, fraction)| {
            let is_digits =
                |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            (is_digits(whole) || is_grouped(whole, '.')) && is_digits(fraction)
        }) || is_grouped(numeral, '.')
    };
    let is_thousands = |numeral: &str| {
        !numeral.contains(',') || is_grouped(numeral.split('.').next().unwrap_or(numeral), ',')
    };
    // An exponent before the comma, as in `1e5,2`, ends a number.
    let ends_a_number = |word: &str| {
        word.split_once(',')
            .is_some_and(|(first, rest)| first.contains(['e', 'E']) && !rest.contains(','))
    };
    let all_zero = words().all(|word| word.ends_with(",0") && !word.contains('.'))
        && !body.trim().contains(' ');
    !all_zero
        && !words().any(ends_a_number)
        && (numerals().all(is_decimal) || numerals().all(is_thousands))
}
