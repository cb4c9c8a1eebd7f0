//! Writes the answer of one row of a batch.

use std::io::{self, Write};

use memchr::memchr;
use serde_json::Value;

use super::BatchFormat;
use crate::batch::{Answer, Label, Tally, Writer};
use crate::formats::OutputFormat;
use crate::formats::answer::csv_columns;
#[cfg(feature = "npy")]
use crate::formats::npy;
use crate::number::Number;
use crate::runtime::error::Error;
use crate::solve::Count;

/// How the rows of a batch are written.
pub(super) struct Style {
    pub(super) format: BatchFormat,
    pub(super) is_count: bool,
    pub(super) is_exact: bool,
    pub(super) keep_empty: bool,
    pub(super) has_ids: bool,
    /// The highest degree, if it is known beforehand.
    pub(super) width: Option<usize>,
}

impl Style {
    fn columns(&self) -> &'static str {
        match self.is_count {
            true => "inside,boundary,outside,undecided",
            false => csv_columns(self.is_exact),
        }
    }

    pub(super) fn write_heading(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "line,{}{},problem", if self.has_ids { "id," } else { "" }, self.columns())
    }
}

impl Writer for Style {
    fn write(
        &self,
        label: Label,
        mut answer: Answer,
        out: &mut dyn Write,
        tally: &mut Tally,
    ) -> io::Result<()> {
        let (shortfall, stages) = match &mut answer {
            Answer::Roots(roots) => (roots.shortfall(), roots.stages()),
            Answer::Count(count) => (count.shortfall(), count.stages()),
            Answer::Error(Error::Stopped(reason)) => (Some(*reason), &[][..]),
            Answer::Error(error) => {
                *error = on_line(error.clone(), label.line);
                (None, &[][..])
            }
        };
        tally.add_stages(stages);
        #[allow(unused_mut)]
        let mut partial = match &answer {
            Answer::Roots(roots) => roots.reason(),
            _ => shortfall.map(|reason| reason.to_string()),
        };
        match self.format {
            BatchFormat::Json => write_json(label, &answer, out)?,
            BatchFormat::Csv => self.write_csv(label, &answer, partial.as_deref(), out)?,
            #[cfg(feature = "npy")]
            BatchFormat::Npy => {
                let (roots, degree) = match &answer {
                    Answer::Roots(roots) => (&roots[..], roots.degree()),
                    _ => (&[][..], 0),
                };
                if self.width.is_none() {
                    npy::Spool::start_row(degree, out)?;
                }
                if !npy::write_row(roots, self.width.unwrap_or(degree), out)? {
                    partial.get_or_insert(crate::RowFault::OutOfRange.to_string());
                }
            }
        }
        tally.has_proof |= match &answer {
            Answer::Roots(roots) => !roots.is_empty(),
            Answer::Count(count) => count.inside + count.boundary + count.outside > 0,
            Answer::Error(_) => false,
        };
        match (partial, answer) {
            (Some(reason), _) => tally.add_partial(label.line, reason),
            (_, Answer::Error(error)) => tally.add_failure(label.line, error),
            _ => tally.complete += 1,
        }
        Ok(())
    }
}

impl Style {
    fn write_csv(
        &self,
        label: Label,
        answer: &Answer,
        partial: Option<&str>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut start = String::with_capacity(32);
        start.extend([itoa::Buffer::new().format(label.line), ","]);
        if self.has_ids {
            push_cell(&mut start, label.id.unwrap_or_default());
            start.push(',');
        }
        // A problem starts with words of ours, so no spreadsheet takes the user's text for a formula.
        let in_quotes = |problem: &str| format!("\"{}\"", problem.replace('"', "\"\""));
        let problem = match (partial, answer) {
            (Some(reason), _) => in_quotes(&format!("partial: {reason}")),
            (_, Answer::Error(error)) => in_quotes(&error.to_string()),
            _ => String::new(),
        };
        match answer {
            Answer::Count(Count { inside, boundary, outside, undecided, .. }) => {
                return writeln!(out, "{start}{inside},{boundary},{outside},{undecided},{problem}");
            }
            Answer::Roots(roots) if roots.is_empty() && roots.is_complete() && self.keep_empty => {
                writeln!(out, "{start},,,0,,,{}", if self.is_exact { ",,," } else { "" })?;
            }
            Answer::Roots(roots) => {
                roots.write(
                    OutputFormat::Csv,
                    &mut CsvRows { start: &start, out, place: Place::Heading },
                )?;
            }
            Answer::Error(_) => {}
        }
        if !problem.is_empty() {
            writeln!(out, "{start}{}{problem}", ",".repeat(self.columns().split(',').count()))?;
        }
        Ok(())
    }
}

/// The error with its place, which is the start of `line` unless it has one.
pub(super) fn on_line(error: Error, line: usize) -> Error {
    match error {
        Error::At { .. } => error,
        cause => Error::At { line, column: 1, cause: cause.into() },
    }
}

fn write_json(Label { line, id }: Label, answer: &Answer, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"{")?;
    if let Some(id) = id {
        write!(out, r#""id": {}, "#, Value::from(id))?;
    }
    let mut fields = Fields { out, is_open: false };
    match answer {
        Answer::Roots(roots) => roots.write(OutputFormat::JsonLine, &mut fields),
        Answer::Count(count) => count.write(OutputFormat::JsonLine, &mut fields),
        Answer::Error(Error::Stopped(reason)) => {
            writeln!(
                out,
                r#""complete": false, "reason": "{reason}", "line": {line}, "roots": []}}"#
            )
        }
        Answer::Error(error) => {
            writeln!(out, r#""error": {}, "line": {line}}}"#, Value::from(error.to_string()))
        }
    }
}

/// Appends the user's `text` as a cell that any reader of CSV gives back unchanged. The exception is
/// text that a spreadsheet would run as a formula, which is marked as text by a `'` in front.
fn push_cell(row: &mut String, text: &str) {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && !Number::is_decimal(text.as_bytes());
    let guard = if is_formula { "'" } else { "" };
    if text.contains([',', ';', '\t', '"', '\n', '\r']) || text.trim() != text {
        row.extend(["\"", guard, &text.replace('"', "\"\""), "\""]);
    } else {
        row.extend([guard, text]);
    }
}

/// Passes a JSON object on without its opening brace.
struct Fields<'a> {
    out: &'a mut dyn Write,
    is_open: bool,
}

impl Write for Fields<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let brace = usize::from(!self.is_open).min(bytes.len());
        self.is_open |= brace > 0;
        self.out.write_all(&bytes[brace..]).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Heading,
    StartOfRow,
    InRow,
}

/// Passes the rows of a table on without its heading, each after `start` and before an empty cell.
struct CsvRows<'a> {
    start: &'a str,
    out: &'a mut dyn Write,
    place: Place,
}

impl Write for CsvRows<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = memchr(b'\n', bytes);
        if self.place == Place::StartOfRow {
            self.out.write_all(self.start.as_bytes())?;
            self.place = Place::InRow;
        }
        if self.place == Place::InRow {
            self.out.write_all(&bytes[..end.unwrap_or(bytes.len())])?;
            end.map_or(Ok(()), |_| self.out.write_all(b",\n"))?;
        }
        self.place = end.map_or(self.place, |_| Place::StartOfRow);
        Ok(end.map_or(bytes.len(), |end| end + 1))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
