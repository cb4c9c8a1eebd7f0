//! Splitting lines into cells, and telling which character does that.

use memchr::memchr;

use super::cell::{bare, is_grouped};
use super::{DecimalMark, Source, csv};
use crate::runtime::error::{Fault, quoted};
use crate::runtime::monitor::{before_push, reserve_list};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    Byte(u8),
    Space,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');
    pub const TAB: Self = Self::Byte(b'\t');

    /// The first of the usual delimiters that splits `line`, or else white space.
    pub fn of_line(line: &str) -> Self {
        let splits = |separator: &Self| {
            let mut cells = Vec::new();
            separator.split_raw(line, 0, &mut cells);
            cells.len() > 1
        };
        let delimiters = [Self::SEMICOLON, Self::TAB, Self::COMMA, Self::Byte(b'|')];
        delimiters.into_iter().find(splits).unwrap_or(Self::Space)
    }

    /// The delimiter, unless white space separates.
    pub fn delimiter(self) -> Option<u8> {
        if let Self::Byte(byte) = self { Some(byte) } else { None }
    }

    /// Appends the cells of `line` as they are written. Quotes hold a cell together, and so do round
    /// brackets unless the line has no more than `width` cells without that.
    pub fn split_raw<'a>(self, line: &'a str, width: usize, cells: &mut Vec<&'a str>) {
        let first = cells.len();
        let Self::Byte(delimiter) = self else { return split_at_spaces(line, cells) };
        csv::fields(line, delimiter, cells);
        if cells.len() - first > width && memchr(b'(', line.as_bytes()).is_some() {
            join_bracketed(line, cells, first);
        }
    }

    /// Appends the bare cells of `line`, without the empty ones at its end.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        let first = cells.len();
        self.split_raw(line, 0, cells);
        cells[first..].iter_mut().for_each(|cell| *cell = bare(cell));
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

/// Makes one cell of those from `first` on that a round bracket spans, as in `Fraction(1, 3)`.
fn join_bracketed<'a>(line: &'a str, cells: &mut Vec<&'a str>, first: usize) {
    let offset = |cell: &str| cell.as_ptr().addr() - line.as_ptr().addr();
    let (mut kept, mut opened, mut depth) = (first, first, 0usize);
    for place in first..cells.len() {
        let cell = cells[place];
        opened = if depth == 0 { kept } else { opened };
        if !cell.starts_with('"') {
            depth = (depth + cell.matches('(').count()).saturating_sub(cell.matches(')').count());
        }
        cells[kept] = cell;
        if depth == 0 {
            cells[opened] = &line[offset(cells[opened])..offset(cell) + cell.len()];
            kept = opened;
        }
        kept += 1;
    }
    cells.truncate(kept);
}

/// Cuts at the white space outside quotes and round brackets, unless an operator bridges it.
fn split_at_spaces<'a>(line: &'a str, cells: &mut Vec<&'a str>) {
    let (mut start, mut depth, mut in_quotes) = (0, 0usize, false);
    for (at, byte) in line.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => {}
            b'"' if in_quotes || start == at || depth > 0 || line[..at].ends_with('"') => {
                in_quotes = !in_quotes
            }
            _ if in_quotes => {}
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            _ if depth > 0 || !byte.is_ascii_whitespace() => {}
            _ if start == at => start += 1,
            _ if line.as_bytes()[at - 1].is_ascii_whitespace()
                || continues(&line[start..at], line[at..].trim_ascii_start()) => {}
            _ => {
                before_push(cells);
                cells.push(&line[std::mem::replace(&mut start, at + 1)..at]);
            }
        }
    }
    before_push(cells);
    cells.extend((start < line.len()).then(|| &line[start..]));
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

impl Source<'_> {
    /// Refuses a row such as `1,000, -3, 2` or `1,5, 2`, in which some commas look like part of a number.
    pub(super) fn refuse_commas_in_numbers(&self, cells: &[&str]) -> Result<(), Fault> {
        if self.options.decimal_mark.is_some() {
            return Ok(());
        }
        let gap = |a: &str, b: &str| &self.text[self.offset(a) + a.len()..self.offset(b)];
        let is_digit = |c: char| c.is_ascii_digit();
        let is_tight = |a: &&str, b: &&str| {
            gap(a, b) == "," && a.ends_with(is_digit) && b.starts_with(is_digit)
        };
        let has_spaces = cells.windows(2).any(|pair| gap(pair[0], pair[1]).starts_with(", "));
        for run in cells.chunk_by(is_tight).filter(|run| run.len() > 1) {
            let last = run[run.len() - 1];
            let text = &self.text[self.offset(run[0])..self.offset(last) + last.len()];
            let is_thousands = is_grouped(text.split('.').next().unwrap_or(text), ',');
            let is_decimal = run.len() == 2 && !text.contains('.');
            let is_padded = |cell: &&str| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
            if run[1..].iter().any(is_padded) || (has_spaces && (is_thousands || is_decimal)) {
                return Err(self.ambiguous(text, format!(
                    "a comma in {} may be part of a number: write numbers without commas, or pass `--decimal point` if every comma separates",
                    quoted(text)
                )));
            }
        }
        Ok(())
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
