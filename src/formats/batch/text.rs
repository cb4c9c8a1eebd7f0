//! Hands the lines of a text to a run.

use memchr::{memchr, memchr_iter};

use super::BatchError;
use super::layout::{Layout, Top};
use super::lines::{Block, Lines, NUL};
use super::run::{Halt, Run, Sheet};
use super::sheet::Label;
use crate::formats::input::{Reader, lacks_order};
use crate::runtime::error::{Error, Fault};

/// A task takes about this many bytes of lines, so that their answers stay in its cache.
const TASK_BYTES: usize = 1 << 12;

/// How the rows below the heading are read.
struct Table {
    layout: Layout,
    reader: Reader,
}

pub(super) fn feed(mut lines: Lines, run: &mut Run) -> Result<(), Halt> {
    let options = run.options();
    let mut top = Some(Top::new(&options.reader, options.id_column.as_deref()));
    let (mut table, mut done) = (None, 0);
    while let Some(block) = lines.next_block(&|| run.stop())? {
        let mut text = match &block {
            Block::Text(text) => text.as_ref(),
            Block::TooLong => "",
        };
        while let Some(line) = text.lines().next()
            && top.as_mut().is_some_and(|top| top.takes(done + 1, line))
        {
            (text, done) = (text.split_once('\n').map_or("", |split| split.1), done + 1);
        }
        let is_too_long = matches!(block, Block::TooLong);
        if let Some(top) = top.take_if(|_| !text.is_empty() || is_too_long) {
            table = Some(Table::begin(
                top,
                Some((done + 1, text.lines().next().unwrap_or_default())),
                run,
            )?);
        }
        let Some(table) = &table else {
            run.round(1, &|_, sheet| sheet.reach(done))?;
            continue;
        };
        if is_too_long {
            done += 1;
            let message = "this line is too long to hold in memory";
            let error = at_line(Fault::malformed(0, message), "", done);
            run.round(1, &|_, sheet| {
                sheet.add(Label { line: done, id: None }, true, &|| Some(Err(error.clone())))
            })?;
        }
        let mut tasks = Vec::new();
        while !text.is_empty() {
            let from = TASK_BYTES.min(text.len() - 1);
            let end =
                memchr(b'\n', &text.as_bytes()[from..]).map_or(text.len(), |at| from + at + 1);
            tasks.push((done, &text[..end]));
            done += memchr_iter(b'\n', &text.as_bytes()[..end - 1]).count() + 1;
            text = &text[end..];
        }
        run.round(tasks.len(), &|task, sheet| table.fill(sheet, tasks[task].0, tasks[task].1))?;
    }
    let Some(top) = top else { return Ok(()) };
    let table = Table::begin(top, None, run)?;
    let strays = &table.layout.strays;
    run.round(strays.len(), &|task, sheet| table.fill(sheet, strays[task].0 - 1, &strays[task].1))
}

impl Table {
    fn begin(top: Top, first_row: Option<(usize, &str)>, run: &mut Run) -> Result<Self, Halt> {
        let layout =
            top.layout(first_row.map(|row| row.1), run.warnings()).map_err(BatchError::Input)?;
        let reader = run.options().reader.clone();
        let order = reader.chosen_order().or(layout.order);
        let reader = order.into_iter().fold(reader, Reader::order);
        // A missing option is one error, and not one for each row.
        let mut scratch = String::new();
        if let Some((number, line)) = first_row
            && let Ok(row) = layout.row(line, &mut scratch).1
            && is_quick(row)
            && let Some(Err(fault)) = reader.read_line(row)
            && lacks_order(&fault.cause)
        {
            return Err(BatchError::Input(at_line(fault, row, number)).into());
        }
        run.begin(layout.id.is_some(), None)?;
        Ok(Self { layout, reader })
    }

    /// Adds the rows of `text`, which starts below line `done`.
    fn fill(&self, sheet: &mut Sheet, done: usize, text: &str) {
        let mut scratch = String::new();
        for (number, line) in (done + 1..).zip(text.lines()) {
            sheet.reach(number);
            let (id, row) = self.layout.row(line, &mut scratch);
            let is_changed = id.is_some() || row.is_err();
            if is_changed && Reader::is_blank_line(line) {
                continue;
            }
            let read = || match &row {
                Ok(row) => match self.reader.read_line(row) {
                    None if is_changed => {
                        Some(Err(at_line(Fault::malformed(0, "there are no numbers"), row, number)))
                    }
                    read => Some(read?.map_err(|fault| at_line(fault, row, number))),
                },
                Err(fault) => {
                    Some(Err(at_line(fault.cause.clone().at(fault.offset), line, number)))
                }
            };
            sheet.add(Label { line: number, id }, row.as_deref().is_ok_and(is_quick), &read);
        }
    }
}

/// Whether the row is a short list of decimals, so that reading it needs no watch on time and memory.
fn is_quick(row: &str) -> bool {
    let is_plain = |byte: u8| {
        ((b'+'..=b';').contains(&byte) & (byte != b'/')) | (byte <= b' ') | (byte | 32 == b'e')
    };
    row.len() < TASK_BYTES && row.bytes().fold(true, |all, byte| all & is_plain(byte))
}

fn at_line(mut fault: Fault, text: &str, line: usize) -> Error {
    if let Some(offset) = text.find(NUL) {
        fault = Fault::malformed(offset, "this line holds a NUL byte");
    }
    match fault.locate(text) {
        Error::At { column, cause, .. } => Error::At { line, column, cause },
        other => other,
    }
}
