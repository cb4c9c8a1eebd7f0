//! Which cell of a row holds what.

use std::borrow::Cow;

use crate::formats::input::text::{not_decoded, plain};
use crate::formats::input::{Reader, Separator, bare, csv};
use crate::number::Number;
use crate::poly::{Order, Polynomial};
use crate::runtime::error::Fault;

/// Longer rows are read under a watch on time and memory.
const QUICK_BYTES: usize = 1 << 12;

/// How the rows below the heading are read.
pub(super) struct Layout {
    pub reader: Reader,
    /// `None` leaves each line to show its own.
    pub separator: Option<Separator>,
    pub id: Option<usize>,
    /// Whether the heading is padded with spaces, so that those around an id are no part of it.
    pub is_padded: bool,
    /// Without this, all cells but the id make up the polynomial.
    pub columns: Option<Columns>,
}

/// What a heading says about the coefficients.
pub(super) struct Columns {
    /// The number of all columns.
    pub width: usize,
    /// Where the coefficients are. A single column holds a whole list or expression.
    pub places: Vec<usize>,
    /// Their powers, unless they are a plain list.
    pub powers: Vec<usize>,
    /// The order of a plain list, if the names show it.
    pub order: Option<Order>,
}

/// A record, cut into its id and its polynomial.
pub(super) struct Row<'t, 'c> {
    record: &'t str,
    pub id: Option<Cow<'t, str>>,
    content: Content<'t, 'c>,
}

enum Content<'t, 'c> {
    /// A list or an expression.
    Text(&'t str),
    /// One coefficient in each.
    Cells(&'c [&'t str]),
    /// The offset of a mistake, and its description.
    Mistake(usize, String),
    UndecodedId(&'t str),
}

fn offset(part: &str, record: &str) -> usize {
    part.as_ptr().addr() - record.as_ptr().addr()
}

impl Row<'_, '_> {
    /// Whether the row is a short list of decimals, so that reading it needs no watch on time and memory.
    pub fn is_quick(&self) -> bool {
        let is_plain = |byte: u8| {
            ((b'+'..=b';').contains(&byte) & (byte != b'/'))
                | (byte <= b' ')
                | (byte | 32 == b'e')
                | (byte == b'[')
                | (byte == b']')
        };
        let is_quick = |text: &str| text.bytes().fold(true, |all, byte| all & is_plain(byte));
        self.record.len() < QUICK_BYTES
            && match self.content {
                Content::Text(text) => is_quick(text),
                Content::Cells(cells) => cells.iter().all(|cell| is_quick(cell)),
                Content::Mistake(..) | Content::UndecodedId(_) => true,
            }
    }
}

impl Layout {
    /// The delimiter, if the rows are records of CSV.
    pub fn delimiter(&self) -> Option<u8> {
        self.separator?.delimiter()
    }

    /// Cuts up a `record`, with the help of a list for its `cells`; `None` if it is empty or a comment.
    pub fn row<'t, 'c>(&self, record: &'t str, cells: &'c mut Vec<&'t str>) -> Option<Row<'t, 'c>> {
        let Some(separator) = self.separator else {
            return Some(Row { record, id: None, content: Content::Text(record) });
        };
        cells.clear();
        let width = self.columns.as_ref().map(|columns| columns.width);
        separator.split_raw(record, width.unwrap_or(0), cells);
        if Reader::is_blank_line(record) && !self.starts_with_label(cells) {
            return None;
        }
        let id = self.id.and_then(|place| cells.get(place)).copied();
        let content = match id {
            Some(id) if id.contains([char::REPLACEMENT_CHARACTER, '\0']) => {
                Content::UndecodedId(id)
            }
            None if self.id.is_some() => {
                Content::Mistake(record.len(), "this row ends before its id".into())
            }
            _ => self.content(record, separator, cells),
        };
        let id = id.map(|id| csv::unquoted(if self.is_padded { id.trim_ascii() } else { id }));
        Some(Row { record, id, content })
    }

    /// Whether a line that looks like a comment is a row, with a first cell such as `#1`.
    fn starts_with_label(&self, cells: &[&str]) -> bool {
        let has_label = self
            .columns
            .as_ref()
            .map_or(self.id == Some(0), |columns| !columns.places.contains(&0));
        let [first, rest @ ..] = cells else { return false };
        let is_bare_mark = self.delimiter().is_none() && first.len() == 1;
        // Words after `# ` are a remark, and numbers or formulas are not.
        let is_value = |cell: &&str| {
            let is_words = cell.split(|c: char| !c.is_alphabetic()).any(|word| word.len() > 2);
            let is_remark = is_words && first.contains(' ');
            !bare(cell).is_empty() && !is_remark
        };
        let is_id = self.delimiter().is_some()
            && !rest.is_empty()
            && first.len() > 1
            && !first.contains([' ', '"']);
        has_label && !is_bare_mark && (is_id || rest.iter().any(is_value))
    }

    fn content<'t, 'c>(
        &self,
        record: &'t str,
        separator: Separator,
        cells: &'c mut Vec<&'t str>,
    ) -> Content<'t, 'c> {
        let Some(columns) = &self.columns else {
            let is_at_end = self.id.is_none_or(|id| id == 0 || id + 1 == cells.len());
            self.id.into_iter().for_each(|id| _ = cells.remove(id));
            return polynomial(record, separator, cells, is_at_end);
        };
        if let [place] = columns.places[..] {
            // Without quotes, a list or a formula spills into further cells.
            let spilled = cells.len().saturating_sub(columns.width);
            if spilled > 0 && place + 1 < columns.width {
                return Content::Mistake(
                    0,
                    "this row has more cells than the heading: put its polynomial in quotes".into(),
                );
            }
            cells.truncate(place + 1 + spilled);
            cells.drain(..place.min(cells.len()));
            return polynomial(record, separator, cells, true);
        }
        if columns.places.last() == Some(&(columns.width - 1)) {
            cut_comment(record, cells, columns.width - 1);
        }
        if let Some(extra) = cells.iter().skip(columns.width).find(|cell| !bare(cell).is_empty()) {
            let message =
                format!("this row has more cells than the {} of the heading", columns.width);
            return Content::Mistake(offset(extra, record), message);
        }
        cells.resize(columns.width, &record[record.len()..]);
        for (kept, &place) in columns.places.iter().enumerate() {
            cells[kept] = bare(cells[place]);
        }
        cells.truncate(columns.places.len());
        // Only the highest powers can be left out without shifting the others.
        let ascends = match &columns.powers[..] {
            [] => columns.order.or(self.reader.order_of_bare_list()) == Some(Order::Ascending),
            powers => powers.is_sorted(),
        };
        while ascends && cells.len() > 1 && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Content::Cells(cells)
    }

    /// The polynomial of a row; `None` if the row turns out to be a comment.
    pub fn read(&self, row: &Row) -> Option<Result<Polynomial, Fault>> {
        let record = row.record;
        Some(match &row.content {
            Content::Text(text) => {
                let read = self.reader.read_line(&plain((*text).into()));
                let missing =
                    || row.id.as_ref().map(|_| Err(Fault::malformed(0, "there are no numbers")));
                read.or_else(missing)?.map_err(|fault| fault.shifted(offset(text, record)))
            }
            Content::Cells(cells) => {
                let stated = self
                    .columns
                    .as_ref()
                    .map_or((&[][..], None), |columns| (&columns.powers, columns.order));
                self.reader.read_cells((record, self.separator?), cells, stated)
            }
            Content::Mistake(offset, message) => Err(Fault::malformed(*offset, message)),
            Content::UndecodedId(id) => Err(not_decoded().at(offset(id, record))),
        })
    }
}

/// Drops a comment that starts in the cell at `place`, or after it.
fn cut_comment<'t>(record: &'t str, cells: &mut Vec<&'t str>, place: usize) {
    let Some(from) = cells.get(place).map(|cell| offset(cell, record)) else { return };
    let Some(start @ 1..) = Reader::comment_start(&record[from..]) else { return };
    cells.retain(|cell| offset(cell, record) < from + start);
    if let Some(last) = cells.last_mut() {
        *last = &last[..last.len().min(from + start - offset(last, record))];
    }
}

/// What `cells` hold that no heading names one by one. They may be `adjacent` in the record.
fn polynomial<'t, 'c>(
    record: &'t str,
    separator: Separator,
    cells: &'c mut Vec<&'t str>,
    adjacent: bool,
) -> Content<'t, 'c> {
    while cells.pop_if(|cell| bare(cell).is_empty()).is_some() {}
    let is_known_to_lists = [Separator::COMMA, Separator::Space].contains(&separator);
    let is_decimal = |cell: &str| Number::is_decimal(bare(cell).replacen(',', ".", 1).as_bytes());
    match cells[..] {
        [] => Content::Text(&record[record.len()..]),
        [only] if is_known_to_lists || !is_decimal(only) => Content::Text(bare(only)),
        [first, .., last] if is_known_to_lists && adjacent => {
            Content::Text(&record[offset(first, record)..offset(last, record) + last.len()])
        }
        _ => {
            cut_comment(record, cells, cells.len() - 1);
            cells.iter_mut().for_each(|cell| *cell = bare(cell));
            Content::Cells(cells)
        }
    }
}
