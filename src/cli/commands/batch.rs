//! What `roots` and `count` do with `--batch`.

use std::io;
use std::time::Duration;

use crate::formats::{BatchError, BatchFormat, BatchStream, Tally, parse_seconds};
use crate::{Polynomial, Solver};
use clap::Args;

use crate::cli::exit::{Failure, Outcome, Status, note};
use crate::cli::feed::Feed;
use crate::cli::options::{Format, Input, Output, Solving};
use crate::cli::progress;

#[derive(Args)]
#[command(next_help_heading = "Batches")]
pub struct Batching {
    /// Read one polynomial per line, and write one JSON object per line unless --format is given
    #[arg(long)]
    batch: bool,

    /// Copy this column to the output as text; columns are numbered from 1 [default: a column named
    /// id or name]
    #[arg(long, value_name = "NAME_OR_NUMBER", requires = "batch")]
    id_column: Option<String>,

    /// Stop each row after this long, and go on with the next
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    row_timeout: Option<Duration>,
}

impl Batching {
    /// Whether a batch is asked for, or the input is an array of rows.
    pub fn applies_to(&self, input: &Input) -> Result<bool, Failure> {
        let is_batch = input.is_batch(self.batch)?;
        if !is_batch && self.row_timeout.is_some() {
            return Err(Failure::new("--row-timeout is for --batch; --timeout stops any run"));
        }
        Ok(is_batch)
    }

    /// Runs the batch, with the options that the command adds to the solver and to the stream.
    pub fn run<C: FnOnce(Solver) -> Solver>(
        &self,
        (input, solving, output): (&Input, &Solving, &Output),
        prepare: impl FnOnce() -> Result<C, Failure>,
        ask: impl FnOnce(BatchStream) -> BatchStream,
    ) -> Outcome {
        let (format, sink) = output.open(input, Format::Json)?;
        let format = match format {
            Format::Text => return Err(Failure::new("--batch writes json, csv or npy")),
            Format::Json => BatchFormat::Json,
            Format::Csv => BatchFormat::Csv,
            Format::Npy => BatchFormat::Npy,
        };
        let mut feed = Feed::open(input)?;
        let mut stream = ask(BatchStream::new(input.reader(), format));
        stream = self.id_column.iter().fold(stream, BatchStream::id_column);
        stream = self.row_timeout.into_iter().fold(stream, BatchStream::row_timeout);
        stream = feed.length().into_iter().fold(stream, BatchStream::input_length);
        let solver = prepare()?(solving.start()?);
        // Check the options now, so that a bad one gives one error and not one for each row.
        solver.solve(&Polynomial::from_ascending([1])?)?;

        // An input error must reach the sink as a write error, or the unfinished file would replace
        // the output.
        let mut refusal = None;
        let tally = progress::show(progress::LINES, |meter| {
            let write = |out: &mut dyn io::Write| {
                stream.solve(&solver, &mut feed, out, &mut |lines| meter.reach(lines)).map_err(
                    |error| match error {
                        BatchError::Write(error) => error,
                        other => io::Error::other(refusal.insert(other).to_string()),
                    },
                )
            };
            sink.write_unless_void(write, |tally| !tally.has_proof || is_empty(tally))
        });
        let tally = match refusal {
            Some(BatchError::Input(error)) => Err(input.failure(&error)),
            Some(error) => Err(Failure::about(format!("cannot read {}", input.name()), error)),
            None => tally,
        }?;
        solving.report(&tally.stages);
        conclude(tally)
    }
}

/// Whether the batch had no rows.
pub(super) fn is_empty(tally: &Tally) -> bool {
    tally.complete + tally.partial + tally.failed == 0
}

pub(super) fn conclude(tally: Tally) -> Outcome {
    tally.warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
    let Tally { complete, partial, failed, .. } = tally;
    let count = complete + partial + failed;
    if let Some((line, reason)) = &tally.first_partial {
        note(format_args!("{partial} of {count} answers are partial, first line {line}: {reason}"));
    }
    if let Some((reason, line)) = tally.stopped {
        note(format_args!("partial answer, up to line {line}: {reason}"));
    }
    match tally.first_error {
        Some(error) => {
            Err(Failure::new(format_args!("{failed} of {count} lines failed, first {error}")))
        }
        None if partial > 0 || tally.stopped.is_some() => Ok(Status::Partial),
        None => Ok(Status::Complete),
    }
}
