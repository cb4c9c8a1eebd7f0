//! What a batch asks of a reader, beside reading a line.

use super::comments::Comments;
use super::heading::is_empty_row;
use super::list::Values;
use super::table::Separator;
use super::text::plain;
use super::{Column, DecimalMark, Reader, Source};
use crate::number::Number;
use crate::poly::{Order, Polynomial};
use crate::runtime::error::Fault;

impl Reader {
    /// Whether the line holds nothing but separators and a comment.
    pub(crate) fn is_blank_line(line: &str) -> bool {
        !line.starts_with(|c: char| c.is_ascii_alphanumeric())
            && is_empty_row(&Comments::List.blank(&plain(line.into())))
    }

    /// Where the comment starts, if `line` has one.
    pub(crate) fn comment_start(line: &str) -> Option<usize> {
        memchr::memchr3(b'#', b'%', b'!', line.as_bytes()).or_else(|| line.find("//"))?;
        Comments::List.start(line)
    }

    /// Takes the columns out of the options, if they only say which of a row are coefficients.
    pub(crate) fn take_chosen_columns(&mut self) -> Option<Vec<Column>> {
        let is_choice = |column: &Column| matches!(column, Column::Value | Column::Skipped);
        self.columns.take_if(|columns| columns.iter().all(is_choice))
    }

    /// Reads the bare `cells` of a `record` as coefficients: of these `powers`, or else as a list in
    /// the order that the heading has `stated`.
    pub(crate) fn read_cells(
        &self,
        (record, separator): (&str, Separator),
        cells: &[&str],
        (powers, stated): (&[usize], Option<Order>),
    ) -> Result<Polynomial, Fault> {
        let source = Source { text: record, original: record, options: self, warnings: Vec::new() };
        let likely = (separator == Separator::SEMICOLON).then_some(DecimalMark::Comma);
        let short = |cell: &&str| Number::parse_short(cell.as_bytes());
        let is_plain = self.decimal_mark != Some(DecimalMark::Comma);
        let numbers = match is_plain.then(|| cells.iter().map(short).collect()).flatten() {
            Some(numbers) => numbers,
            None => {
                let mark = source.decimal_mark(cells.iter().copied(), likely)?;
                cells.iter().map(|cell| source.number(cell, mark)).collect::<Result<_, _>>()?
            }
        };
        let powers = powers.iter().take(cells.len()).map(|&power| (power, 0)).collect();
        source.coefficients(Values { numbers, powers, order: stated, implied: None })
    }
}
