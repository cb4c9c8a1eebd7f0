//! Records and fields of CSV, as slices of the text so that an error can name its place.

use std::borrow::Cow;
use std::cell::RefCell;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};
use memchr::memchr;

use crate::runtime::monitor::before_push;

/// A byte that no UTF-8 text holds.
const NO_TERMINATOR: u8 = 0xFF;

thread_local! {
    /// Readers by their delimiter and terminator. Building one takes longer than solving a row.
    static READERS: RefCell<Vec<([u8; 2], Reader)>> = const { RefCell::new(Vec::new()) };
}

/// Hands over the fields of the first record of `text` as they are written. Returns the length of
/// the record with its terminator; `None` if the text ends first. Both `marks` are ASCII or
/// [`NO_TERMINATOR`].
fn read<'a>(text: &'a str, marks: [u8; 2], mut visit: impl FnMut(&'a str)) -> Option<usize> {
    READERS.with_borrow_mut(|readers| {
        let place = readers.iter().position(|known| known.0 == marks).unwrap_or_else(|| {
            let mut builder = ReaderBuilder::new();
            builder.delimiter(marks[0]).terminator(Terminator::Any(marks[1]));
            readers.push((marks, builder.build()));
            readers.len() - 1
        });
        let (reader, mut unused) = (&mut readers[place].1, [0; 64]);
        reader.reset();
        let (mut start, mut at) = (0, 0);
        while at < text.len() {
            // People put a space before the quote too, as in `1, "2,5"`.
            if at == start && text.as_bytes()[at] == b' ' {
                let rest = text[at..].trim_start_matches(' ');
                at = if rest.starts_with('"') { text.len() - rest.len() } else { at };
                start = at;
            }
            let (result, used, _) = reader.read_field(&text.as_bytes()[at..], &mut unused);
            at += used;
            if let ReadFieldResult::Field { record_end } = result {
                visit(&text[start..at - 1]);
                start = at;
                if record_end {
                    return Some(at);
                }
            }
        }
        visit(&text[start..]);
        None
    })
}

/// Appends the fields of one `record`, with their quotes.
pub(crate) fn fields<'a>(record: &'a str, delimiter: u8, all: &mut Vec<&'a str>) {
    read(record, [delimiter, NO_TERMINATOR], |field| {
        before_push(all);
        all.push(field);
    });
}

/// What stands between the quotes of a field that is quoted by the rules, with its quotes still doubled.
fn inside_quotes(field: &str) -> Option<&str> {
    let inside = field.trim_ascii_end().strip_prefix('"')?.strip_suffix('"')?;
    (!inside.split("\"\"").any(|part| part.contains('"'))).then_some(inside)
}

/// The text that a field stands for.
pub(crate) fn unquoted(field: &str) -> Cow<'_, str> {
    match inside_quotes(field) {
        Some(inside) if inside.contains('"') => inside.replace("\"\"", "\"").into(),
        inside => inside.unwrap_or(field).into(),
    }
}

/// The first record of a text.
pub(crate) struct Record<'a> {
    /// Without its line end.
    pub text: &'a str,
    pub rest: &'a str,
    /// Whether a quote is still open where the text ends, so that more text may close it.
    pub is_open: bool,
}

/// Cuts off the first record. That is a line, unless a quoted field goes on in the next. A quote
/// that is never properly closed spoils its own line only.
pub(crate) fn first_record(text: &str, delimiter: Option<u8>) -> Record<'_> {
    let mut end = memchr(b'\n', text.as_bytes()).map_or(text.len(), |at| at + 1);
    let mut is_open = false;
    if let Some(delimiter) = delimiter.filter(|_| memchr(b'"', &text.as_bytes()[..end]).is_some()) {
        let mut is_sound = true;
        let length = read(text, [delimiter, b'\n'], |field| {
            is_sound &= !field.contains('\n') || inside_quotes(field).is_some();
        });
        is_open = length.is_none() && !is_sound;
        end = if is_sound { length.unwrap_or(text.len()) } else { end };
    }
    let (record, rest) = text.split_at(end);
    Record { text: record.trim_end_matches(['\n', '\r']), rest, is_open }
}

/// All records of `text`; without a delimiter they are its lines.
pub(crate) fn records(mut text: &str, delimiter: Option<u8>) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let record = (!text.is_empty()).then(|| first_record(text, delimiter))?;
        text = record.rest;
        Some(record.text)
    })
}
