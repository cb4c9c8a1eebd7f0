//! Hands the rows of an `.npy` file to a run.

use std::io::Read;
use std::ops::Range;
use std::time::Instant;

use num_complex::Complex64;

use super::BatchFormat;
use super::lines::read_some;
use super::session::{Halt, Session};
use super::sheet::on_line;
use crate::batch::{Label, Run, Sheet};
use crate::formats::input::{Reader, lacks_order};
use crate::formats::npy::{self, Array, MAGIC};
use crate::poly::Order;
use crate::poly::packed::MAX_PACKED_DEGREE;
use crate::runtime::error::Error;
use crate::solve::{RowFault, Rows, small_stage};

/// About this much is read at a time.
const ROUND_BYTES: usize = 1 << 21;

/// A task takes about this many coefficients, and eight times as many if no text is made of them.
const TASK_ITEMS: usize = 1 << 9;

/// Reads until `bytes` has this `length`, or the input ends.
fn fill(input: &mut dyn Read, bytes: &mut Vec<u8>, length: usize, run: &Run) -> Result<(), Halt> {
    let mut filled = bytes.len();
    while filled < length {
        // A header may promise anything, so the buffer grows only with what has come.
        if filled == bytes.len() {
            run.stop()
                .filter(|_| filled >= ROUND_BYTES)
                .map_or(Ok(()), |reason| Err(Halt::Stopped(reason)))?;
            bytes.resize(length.min(filled + ROUND_BYTES), 0);
        }
        match read_some(input, &mut bytes[filled..], &|| run.stop())? {
            0 => break,
            count => filled += count,
        }
    }
    bytes.truncate(filled);
    Ok(())
}

/// Reads into `start` just as much as tells an `.npy` file from a text.
pub(super) fn starts_array(
    input: &mut dyn Read,
    start: &mut Vec<u8>,
    run: &Run,
) -> Result<bool, Halt> {
    fill(input, start, 1, run)?;
    if start.first() == MAGIC.first() {
        fill(input, start, npy::PREFIX_BYTES, run)?;
    }
    Ok(start.starts_with(MAGIC))
}

pub(super) fn feed(
    input: &mut dyn Read,
    mut bytes: Vec<u8>,
    session: &mut Session,
) -> Result<(), Halt> {
    let (options, refuse) =
        (session.options, |message: &str| Err(Error::Malformed(message.into()).into()));
    let header_bytes = npy::header_length(&bytes)?;
    fill(input, &mut bytes, header_bytes, &session.run)?;
    let array = Array::of_coefficients(&bytes)?;
    if options.id_column.is_some() {
        return refuse("`--id-column` is for text: the rows of an array keep their order");
    }
    if let Some(length) = options.input_length {
        array.require_data(length.saturating_sub(header_bytes as u64))?;
    }
    if array.width == 1 && array.rows > 1 {
        return refuse("each row of this array is a constant: flatten it for one polynomial");
    }

    // Rows that are stored column by column are whole only once all are read.
    let step = if array.is_by_columns {
        array.rows.max(1)
    } else {
        (ROUND_BYTES / array.row_bytes()).max(1)
    };
    if step * array.row_bytes() > session.run.longest_row().saturating_mul(4).max(ROUND_BYTES) {
        let message = "the array is too large to hold in memory: raise max-memory, or save it row by row with `numpy.ascontiguousarray`";
        return refuse(message);
    }
    let has_shape = options.input_length.is_some();
    let shape = has_shape.then_some([array.rows, array.width - 1]);
    if array.rows == 0 {
        return session.begin(false, shape);
    }
    let as_slices = options.reader.order_of_exact_list().filter(|_| {
        options.format == BatchFormat::Npy
            && options.question.row_timeout.is_none()
            && (2..=MAX_PACKED_DEGREE + 1).contains(&array.width)
    });
    let share =
        (if as_slices.is_some() { 8 * TASK_ITEMS } else { TASK_ITEMS }).div_ceil(array.width);
    for first in (0..array.rows).step_by(step) {
        let rows = step.min(array.rows - first);
        bytes.clear();
        fill(input, &mut bytes, rows * array.row_bytes(), &session.run)?;
        if bytes.len() < rows * array.row_bytes() {
            array.require_data((first * array.row_bytes() + bytes.len()) as u64)?;
        }
        if first == 0 {
            require_order(&array, &bytes, &options.reader)?;
            session.begin(false, shape)?;
        }
        let part = Part { array: &array, bytes: &bytes, first, has_shape };
        session.round(rows.div_ceil(share), &|task, sheet| {
            let rows = task * share..rows.min((task + 1) * share);
            if as_slices
                .and_then(|order| part.add_slice(rows.clone(), &options.reader, order, sheet))
                .is_none()
            {
                part.add_each(rows, &options.reader, sheet);
            }
        })?;
    }
    Ok(())
}

/// Fails if the first row needs an order and has none. That is one error, and not one for each row.
fn require_order(array: &Array, bytes: &[u8], reader: &Reader) -> Result<(), Error> {
    if reader.order_of_bare_list().is_some() {
        return Ok(());
    }
    let first = array.numbers(bytes, 0).and_then(|numbers| reader.read_numbers(numbers));
    first.err().filter(lacks_order).map_or(Ok(()), Err)
}

/// The rows of an array that are in memory.
struct Part<'a> {
    array: &'a Array,
    bytes: &'a [u8],
    /// How many rows lie before them.
    first: usize,
    /// Whether the header of the output has been written.
    has_shape: bool,
}

impl Part<'_> {
    fn add_each(&self, rows: Range<usize>, reader: &Reader, sheet: &mut Sheet) {
        for row in rows {
            let read = || {
                Some(self.array.numbers(self.bytes, row).and_then(|all| reader.read_numbers(all)))
            };
            sheet.add(
                Label { line: self.first + row + 1, id: None },
                self.array.width <= TASK_ITEMS,
                &read,
            );
        }
    }

    /// Answers the rows with one call on a slice, unless an item is no double or the batch is over.
    fn add_slice(
        &self,
        rows: Range<usize>,
        reader: &Reader,
        order: Order,
        sheet: &mut Sheet,
    ) -> Option<()> {
        let (doubles, degree) =
            (self.array.doubles(self.bytes, rows.clone())?, self.array.width - 1);
        let (solver, start) = (sheet.job.row_solver().ok()?, Instant::now());
        let mut centres = vec![Complex64::ZERO; rows.len() * degree];
        let mut radii = vec![0.0; centres.len()];
        let unfinished = solver
            .solve_rows(
                reader.in_basis(Rows::complex(&doubles, degree, order)),
                &mut centres,
                &mut radii,
            )
            .ok()?;
        sheet.tally.add_stages(&[small_stage(radii.len(), start)]);

        sheet.text.reserve(radii.len() * npy::RECORD_BYTES);
        for (centres, radii) in centres.chunks(degree).zip(radii.chunks(degree)) {
            if !self.has_shape {
                npy::Spool::start_row(degree, &mut sheet.text).ok()?;
            }
            for (&centre, &radius) in centres.iter().zip(radii) {
                sheet.text.extend_from_slice(&npy::record(centre, radius));
            }
        }
        sheet.tally.has_proof |= radii.iter().any(|radius| !radius.is_nan());
        let above = self.first + rows.start;
        sheet.reach(above + rows.len());
        sheet.tally.complete += rows.len();
        for run in unfinished {
            sheet.tally.complete -= run.rows.len();
            for line in above + run.rows.start + 1..=above + run.rows.end {
                match &run.cause {
                    RowFault::Failed(error) => {
                        sheet.tally.add_failure(line, on_line(error.clone(), line))
                    }
                    cause => sheet.tally.add_partial(line, cause.to_string()),
                }
            }
        }
        Some(())
    }
}
