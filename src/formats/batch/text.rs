//! Hands the rows of a text to a run.

use memchr::{memchr, memchr_iter};

use super::layout::Layout;
use super::lines::{Block, Lines};
use super::session::{Halt, Session};
use super::top::Top;
use crate::batch::{Label, Sheet};
use crate::formats::input::text::{blaming_encoding, holds_nul};
use crate::formats::input::{csv, lacks_order};
use crate::runtime::error::{Error, Fault};

/// A task takes about this many bytes of lines, so that their answers stay in its cache.
const TASK_BYTES: usize = 1 << 12;

/// A quote that stays open for longer than this is taken for a mistake in its own line.
const LONGEST_OPEN_QUOTE: usize = 1 << 16;

/// A text on its way to a run.
struct Feeder<'a, 's> {
    session: &'s mut Session<'a>,
    /// Until the first row has come.
    top: Option<Top<'a>>,
    layout: Option<Layout>,
    /// How many lines have been handed on.
    done: usize,
}

pub(super) fn feed(mut lines: Lines, session: &mut Session) -> Result<(), Halt> {
    let top = Some(Top::new(&session.options.reader, session.options.id_column.as_deref()));
    let mut feeder = Feeder { session, top, layout: None, done: 0 };
    // The start of a record whose quoted cell goes on in the next block.
    let mut open = String::new();
    while let Some(block) = lines.next_block(&|| feeder.session.run.stop())? {
        open = match block {
            Block::Text(text) if open.is_empty() => feeder.take(&text, false)?.into(),
            Block::Text(text) => feeder.take(&(open + &text), false)?.into(),
            Block::TooLong => {
                feeder.take(&open, true)?;
                feeder.fail_long_line()?;
                String::new()
            }
        };
    }
    feeder.take(&open, true)?;
    feeder.finish()
}

impl Feeder<'_, '_> {
    /// Hands on the lines of `text`. Unless it `is_last`, a record with an open quote is given back.
    fn take<'t>(&mut self, mut text: &'t str, is_last: bool) -> Result<&'t str, Halt> {
        while let Some(line) = text.lines().next()
            && self.top.as_mut().is_some_and(|top| top.takes(self.done + 1, line))
        {
            (text, self.done) = (text.split_once('\n').map_or("", |split| split.1), self.done + 1);
        }
        if !text.is_empty() {
            self.begin(Some(text))?;
        }
        let Some(layout) = &self.layout else {
            let done = self.done;
            return self.session.round(1, &|_, sheet| sheet.reach(done)).map(|()| "");
        };
        let delimiter = layout.delimiter().filter(|_| memchr(b'"', text.as_bytes()).is_some());
        let mut tasks = Vec::new();
        while let length @ 1.. = task_length(text, delimiter, is_last) {
            tasks.push((self.done, &text[..length]));
            self.done += memchr_iter(b'\n', &text.as_bytes()[..length - 1]).count() + 1;
            text = &text[length..];
        }
        let fill =
            |task: usize, sheet: &mut Sheet| fill(layout, sheet, tasks[task].0, tasks[task].1);
        self.session.round(tasks.len(), &fill).map(|()| text)
    }

    /// Settles the layout and starts the output, unless that has been done. `rows` is the text from
    /// the first row on, if there is one.
    fn begin(&mut self, rows: Option<&str>) -> Result<(), Halt> {
        let Some(top) = self.top.take() else { return Ok(()) };
        let first = rows.map(|rows| rows.lines().next().unwrap_or_default());
        let layout = top.layout(first, self.session.run.warnings())?;
        // A missing option is one error, and not one for each row.
        let record = csv::first_record(rows.unwrap_or_default(), layout.delimiter()).text;
        if let Some(row) = layout.row(record, &mut Vec::new())
            && row.is_quick()
            && let Some(Err(fault)) = layout.read(&row)
            && lacks_order(&fault.cause)
        {
            return Err(at_line(fault, record, self.done + 1).into());
        }
        self.session.begin(layout.id.is_some(), None)?;
        self.layout = Some(layout);
        Ok(())
    }

    fn fail_long_line(&mut self) -> Result<(), Halt> {
        self.begin(Some(""))?;
        self.done += 1;
        let label = Label { line: self.done, id: None };
        let error =
            at_line(Fault::malformed(0, "this line is too long to hold in memory"), "", self.done);
        self.session.round(1, &|_, sheet| sheet.add(label, true, &|| Some(Err(error.clone()))))
    }

    /// Lines that passed for titles, but have nothing below them, are rows with a mistake.
    fn finish(mut self) -> Result<(), Halt> {
        let strays = self.top.as_mut().map(Top::take_strays).unwrap_or_default();
        self.begin(None)?;
        let Some(layout) = &self.layout else { return Ok(()) };
        self.session.round(strays.len(), &|task, sheet| {
            fill(layout, sheet, strays[task].0 - 1, &strays[task].1)
        })
    }
}

/// The bytes of the whole records at the start of `text` that make one task. There are none if the
/// first has to wait for its closing quote. With a `delimiter`, a record may span lines.
fn task_length(text: &str, delimiter: Option<u8>, is_last: bool) -> usize {
    if delimiter.is_none() {
        let from = TASK_BYTES.min(text.len());
        return memchr(b'\n', &text.as_bytes()[from..]).map_or(text.len(), |at| from + at + 1);
    }
    let mut rest = text;
    while !rest.is_empty() && text.len() - rest.len() < TASK_BYTES {
        let record = csv::first_record(rest, delimiter);
        if record.is_open && !is_last && rest.len() < LONGEST_OPEN_QUOTE {
            break;
        }
        rest = record.rest;
    }
    text.len() - rest.len()
}

/// Adds the rows of `text`, which starts below line `done`.
fn fill(layout: &Layout, sheet: &mut Sheet, mut done: usize, text: &str) {
    let delimiter = layout.delimiter().filter(|_| memchr(b'"', text.as_bytes()).is_some());
    let mut cells = Vec::new();
    for record in csv::records(text, delimiter) {
        let line = done + 1;
        done = line + delimiter.map_or(0, |_| memchr_iter(b'\n', record.as_bytes()).count());
        if let Some(row) = layout.row(record, &mut cells) {
            let read = || Some(layout.read(&row)?.map_err(|fault| at_line(fault, record, line)));
            sheet.add(Label { line, id: row.id.as_deref() }, row.is_quick(), &read);
        }
        sheet.reach(done);
    }
}

/// The error of a `record` that starts on `line`.
fn at_line(fault: Fault, record: &str, line: usize) -> Error {
    let fault =
        record.find('\0').map_or_else(|| blaming_encoding(fault, record), |at| holds_nul().at(at));
    match fault.locate(record) {
        Error::At { line: own, column, cause } => Error::At { line: line + own - 1, column, cause },
        other => other,
    }
}
