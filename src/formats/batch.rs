//! Many polynomials at once: one a line in, one answer for each out.

use std::borrow::Cow;
use std::io::{self, Write};

use rayon::prelude::*;

use super::OutputFormat;
use super::input::{Reader, decode};
use crate::error::{Error, Fault};
use crate::poly::Polynomial;
use crate::solve::{Roots, Solver, Stage};

/// Each thread solves this many bytes of lines a round, so that their answers stay in its cache.
const ROUND_BYTES: usize = 1 << 12;

/// And at least this many lines, so that long ones keep all threads busy as well.
const ROUND_LINES: usize = 64;

impl Solver {
    /// [`Solver::solve`] for each polynomial, on all threads. A timeout counts for each by itself.
    pub fn solve_each(&self, polynomials: &[Polynomial]) -> Vec<Result<Roots, Error>> {
        polynomials.par_iter().map(|f| self.solve(f)).collect()
    }
}

/// A text with a list of coefficients or an expression on each line. Empty lines and comments are
/// passed over.
///
/// ```
/// use ballroots::Solver;
/// use ballroots::formats::{Batch, OutputFormat, Reader};
///
/// let mut out = Vec::new();
/// let batch = Batch::new(b"-2 0 1\nx^3 - 1\n1 oops 2\n", Reader::new())?;
/// let tally = batch.solve(&Solver::new(), OutputFormat::JsonLine, &mut out, |_| {})?;
/// assert_eq!((tally.complete, tally.failed), (2, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch<'a> {
    text: Cow<'a, str>,
    reader: Reader,
}

/// What became of the lines of a [`Batch`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// How many have a complete answer.
    pub complete: usize,
    /// How many have a partial answer.
    pub partial: usize,
    /// How many have an error in place of an answer.
    pub failed: usize,
    /// How many prove something: they are complete, or have some discs.
    pub proven: usize,
    /// The first of the errors.
    pub first_error: Option<Error>,
    /// Where the time went, summed over all lines.
    pub stages: Vec<Stage>,
}

impl<'a> Batch<'a> {
    /// The batch in `bytes`, whose lines `reader` is to read.
    ///
    /// # Errors
    /// If the bytes are not text.
    pub fn new(bytes: &'a [u8], reader: Reader) -> Result<Self, Error> {
        Ok(Self { text: decode(bytes)?.0, reader })
    }

    /// The number of lines, empty ones included.
    pub fn line_count(&self) -> usize {
        self.text.lines().count()
    }

    /// Solves the lines on all threads, and writes the answers in their order: as rows that start
    /// with the line's number for [`OutputFormat::Csv`], and otherwise as one JSON object a line.
    /// A bad line gets an error in its place. `on_line` is called with the number of each line done.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn solve(
        &self,
        solver: &Solver,
        format: OutputFormat,
        out: &mut dyn Write,
        on_line: impl Fn(usize) + Sync,
    ) -> io::Result<Tally> {
        let is_csv = format == OutputFormat::Csv;
        if is_csv {
            out.write_all(b"line,re,im,radius,multiplicity,cluster,real,problem\n")?;
        }
        let (mut tally, threads) = (Tally::default(), rayon::current_num_threads());
        let mut lines = (1..).zip(self.text.lines()).peekable();
        while lines.peek().is_some() {
            let (mut round, mut bytes) = (Vec::new(), 0);
            while let Some(line) = lines
                .next_if(|_| bytes < threads * ROUND_BYTES || round.len() < threads * ROUND_LINES)
            {
                bytes += line.1.len() + 1;
                round.push(line);
            }
            let answer = |mut sheet: Sheet, &(number, line): &(usize, &str)| {
                if let Some(polynomial) = self.reader.read_line(line) {
                    let roots =
                        polynomial.and_then(|f| solver.solve(&f).map_err(|error| error.at(0)));
                    sheet.add(
                        number,
                        roots.map_err(|fault| on_line_number(fault, line, number)),
                        is_csv,
                    )?;
                }
                on_line(number);
                Ok(sheet)
            };
            for sheet in
                round.par_iter().try_fold(Sheet::default, answer).collect::<io::Result<Vec<_>>>()?
            {
                out.write_all(&sheet.text)?;
                tally.absorb(sheet.tally);
            }
        }
        Ok(tally)
    }
}

fn on_line_number(fault: Fault, text: &str, line: usize) -> Error {
    match fault.locate(text) {
        Error::At { column, cause, .. } => Error::At { line, column, cause },
        other => other,
    }
}

impl Tally {
    fn absorb(&mut self, later: Self) {
        self.complete += later.complete;
        self.partial += later.partial;
        self.failed += later.failed;
        self.proven += later.proven;
        self.first_error = self.first_error.take().or(later.first_error);
        self.add_stages(&later.stages);
    }

    fn add_stages(&mut self, stages: &[Stage]) {
        for stage in stages {
            match self
                .stages
                .iter_mut()
                .find(|known| (known.bits, known.method) == (stage.bits, stage.method))
            {
                Some(known) => {
                    known.settled += stage.settled;
                    known.time += stage.time;
                }
                None => self.stages.push(stage.clone()),
            }
        }
    }
}

/// The answers to a run of lines.
#[derive(Default)]
struct Sheet {
    text: Vec<u8>,
    tally: Tally,
}

impl Sheet {
    fn add(&mut self, line: usize, answer: Result<Roots, Error>, is_csv: bool) -> io::Result<()> {
        let roots = match answer {
            Ok(roots) => roots,
            Err(error) => return self.add_error(line, error, is_csv),
        };
        *(if roots.is_complete() { &mut self.tally.complete } else { &mut self.tally.partial }) +=
            1;
        self.tally.proven += usize::from(roots.is_complete() || !roots.is_empty());
        self.tally.add_stages(roots.stages());
        if !is_csv {
            return roots.write(OutputFormat::JsonLine, &mut self.text);
        }
        let mut table = Vec::new();
        roots.write(OutputFormat::Csv, &mut table)?;
        for row in String::from_utf8_lossy(&table).lines().skip(1) {
            writeln!(self.text, "{line},{row},")?;
        }
        roots
            .shortfall()
            .map_or(Ok(()), |reason| self.add_problem_row(line, &format!("partial: {reason}")))
    }

    fn add_error(&mut self, line: usize, error: Error, is_csv: bool) -> io::Result<()> {
        let message = error.to_string();
        self.tally.failed += 1;
        self.tally.first_error.get_or_insert(error);
        if is_csv {
            return self.add_problem_row(line, &message);
        }
        // Messages hold no control characters, so these two are all that needs escaping.
        writeln!(
            self.text,
            r#"{{"error": "{}", "line": {line}}}"#,
            message.replace('\\', r"\\").replace('"', r#"\""#)
        )
    }

    /// A problem starts with words of ours, so no spreadsheet takes the user's text for a formula.
    fn add_problem_row(&mut self, line: usize, problem: &str) -> io::Result<()> {
        writeln!(self.text, "{line},,,,,,,\"{}\"", problem.replace('"', "\"\""))
    }
}
