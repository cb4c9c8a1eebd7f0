//! Many polynomials at once: one a row in, one answer for each out.
//!
//! | file | job |
//! |---|---|
//! | `lines` | cuts a stream of bytes into blocks of whole lines |
//! | `top` | reads the title and the heading |
//! | `layout` | takes the id and the coefficients out of a row |
//! | `text`, `array` | hand the rows of a text or of an `.npy` file to a run |
//! | `session` | starts and ends the output around a run of `crate::batch` |
//! | `sheet` | writes the answer of a row |

#[cfg(feature = "npy")]
mod array;
mod layout;
mod lines;
mod session;
mod sheet;
mod text;
mod top;

use std::io::{self, Read, Write};
use std::time::Duration;

use super::input::Reader;
use crate::batch::{Question, Tally};
use crate::region::Region;
use crate::runtime::error::Error;
use crate::solve::Solver;
use lines::Lines;
use session::{Halt, Session};

/// How the answers of a batch are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BatchFormat {
    /// One JSON object a line.
    Json,
    /// A row for each root or count, which starts with the number of its line.
    Csv,
    /// A row of records for each polynomial, as in [`Roots::write_npy`](crate::Roots::write_npy). Unless the input is an
    /// `.npy` file of [known length](BatchStream::input_length), they are kept until the end.
    #[cfg(feature = "npy")]
    Npy,
}

/// Solves a batch as it is read, in constant memory: a text with a polynomial on each line, below
/// any title and heading, or an `.npy` file with one in each row.
///
/// ```
/// use ballroots::Solver;
/// use ballroots::formats::{BatchFormat, BatchStream, Reader};
///
/// let (mut table, mut out) = (&b"id,a2,a1,a0\n007,1,0,-2\n"[..], Vec::new());
/// let stream = BatchStream::new(Reader::new(), BatchFormat::Csv).count_in("right".parse()?);
/// stream.solve(&Solver::new(), &mut table, &mut out, &mut |_| {})?;
/// assert!(out.ends_with(b"\n2,007,1,0,1,0,\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct BatchStream {
    reader: Reader,
    format: BatchFormat,
    id_column: Option<String>,
    keep_empty: bool,
    question: Question,
    #[cfg_attr(not(feature = "npy"), expect(dead_code))]
    input_length: Option<u64>,
}

/// Why a batch as a whole has no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The input is no batch, or does not go with the options.
    #[error(transparent)]
    Input(Error),
    /// The input could not be read.
    #[error(transparent)]
    Read(io::Error),
    /// The output could not be written.
    #[error(transparent)]
    Write(io::Error),
}

impl BatchStream {
    /// A batch whose rows `reader` is to read.
    pub fn new(reader: Reader, format: BatchFormat) -> Self {
        Self {
            reader,
            format,
            id_column: None,
            keep_empty: false,
            question: Question::default(),
            input_length: None,
        }
    }

    /// Carries a column to the output as text: the one with this name in the heading, or with this
    /// number, counted from 1. By default that is a column with a name such as `id` or `name`.
    pub fn id_column(self, name_or_number: impl Into<String>) -> Self {
        Self { id_column: Some(name_or_number.into()), ..self }
    }

    /// Gives a polynomial without a root in the region a row of CSV too, with multiplicity 0.
    pub fn keep_empty(self, keep_empty: bool) -> Self {
        Self { keep_empty, ..self }
    }

    /// Stops each row after about this long, and goes on with the next.
    pub fn row_timeout(self, timeout: Duration) -> Self {
        Self { question: Question { row_timeout: Some(timeout), ..self.question }, ..self }
    }

    /// Writes [`Solver::count`] of each row, in place of its roots.
    pub fn count_in(self, region: Region) -> Self {
        Self { question: Question { counted: Some(region), ..self.question }, ..self }
    }

    /// Says how many bytes the input has, so that an `.npy` file that is cut off is refused at once.
    pub fn input_length(self, bytes: u64) -> Self {
        Self { input_length: Some(bytes), ..self }
    }

    /// Solves the rows of `input` on all threads, and writes the answers in their order. A bad row
    /// gets an error in its place. `on_lines` is told how many lines are done.
    ///
    /// The solver's limit on memory counts for each row. Its timeout and its cancellation end the
    /// whole batch, and the finished rows stay. They are also looked at whenever `input` fails with
    /// [`io::ErrorKind::Interrupted`], which lets a reader that waits be stopped.
    ///
    /// # Errors
    /// See [`BatchError`].
    pub fn solve(
        &self,
        solver: &Solver,
        input: &mut dyn Read,
        out: &mut dyn Write,
        on_lines: &mut dyn FnMut(usize),
    ) -> Result<Tally, BatchError> {
        let mut session = Session::new(self, solver, out, on_lines);
        let outcome = self.feed(input, &mut session);
        session.finish(outcome)
    }

    fn feed(&self, input: &mut dyn Read, session: &mut Session) -> Result<(), Halt> {
        #[allow(unused_mut)]
        let mut start = Vec::new();
        #[cfg(feature = "npy")]
        if array::starts_array(input, &mut start, &session.run)? {
            return array::feed(input, start, session);
        }
        text::feed(Lines::new(input, start, session.run.longest_row()), session)
    }
}
