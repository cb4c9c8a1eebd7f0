//! Spreads the rows of a batch over the threads, keeps their order, and stops.
//!
//! A task reads a few rows, and at once answers those that take the short way. The others wait in a
//! queue, and are solved in waves of bounded memory. So a slow or huge row cannot keep a quick one
//! that was read with it from its answer.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use super::{Answer, Label, Question, Tally, Writer};
use crate::poly::Polynomial;
use crate::runtime::error::Error;
use crate::runtime::monitor::Monitor;
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;
use crate::solve::Solver;

/// About the memory for the answers that wait, and for the rows that are solved side by side.
const WAVE_BYTES: usize = 1 << 23;

/// What a root takes with its text, beside its digits.
const ROOT_BYTES: usize = 256;

/// Rows that are waiting when the time runs out share this much more, so that one which has used
/// it all does not cost them their answers.
const GRACE: Duration = Duration::from_millis(250);

/// What the threads share.
pub(crate) struct Job<'a> {
    question: &'a Question,
    /// Without a timeout.
    solver: Solver,
    monitor: Monitor,
    end_of_grace: OnceLock<Instant>,
}

impl Job<'_> {
    /// The solver for a row that starts now, unless the batch is over.
    pub fn row_solver(&self) -> Result<Solver, Shortfall> {
        let time = match self.monitor.stop() {
            None => self.monitor.time_left(),
            Some(Shortfall::Timeout) => {
                let end = self.end_of_grace.get_or_init(|| Instant::now() + GRACE);
                Some(end.checked_duration_since(Instant::now()).ok_or(Shortfall::Timeout)? / 4)
            }
            Some(reason) => return Err(reason),
        };
        Ok(self.solver.for_row(time.into_iter().chain(self.question.row_timeout).min()))
    }

    fn quick_answer(&self, f: &Polynomial) -> Option<Answer> {
        match &self.question.counted {
            _ if self.question.row_timeout == Some(Duration::ZERO) => None,
            Some(region) => self.solver.count_small(f, region).map(Answer::Count),
            None => self.solver.solve_small(f).map(Answer::Roots),
        }
    }

    fn write_answer(
        &self,
        row: &Waiting,
        writer: &dyn Writer,
        out: &mut dyn Write,
        tally: &mut Tally,
    ) -> io::Result<()> {
        let solve = |solver: Solver| match &self.question.counted {
            Some(region) => solver.count(&row.polynomial, region).map(Answer::Count),
            None => solver.solve(&row.polynomial).map(Answer::Roots),
        };
        let answer = self.row_solver().map_err(Error::Stopped).and_then(solve);
        let label = Label { line: row.line, id: row.id.as_deref() };
        writer.write(label, answer.unwrap_or_else(Answer::Error), out, tally)
    }
}

/// A row that has been read, and needs the general solver.
struct Waiting {
    line: usize,
    id: Option<String>,
    polynomial: Polynomial,
}

/// What a task makes of some rows.
pub(crate) struct Sheet<'a> {
    pub job: &'a Job<'a>,
    writer: &'a dyn Writer,
    pub text: Vec<u8>,
    pub tally: Tally,
    /// Each with its place in the text.
    waiting: Vec<(usize, Waiting)>,
    last_line: usize,
}

impl Sheet<'_> {
    /// Says that the sheet accounts for all up to this line.
    pub fn reach(&mut self, line: usize) {
        self.last_line = line;
    }

    /// Adds the row that `read` gives, if any. Unless that `is_quick`, it is done within the limits.
    pub fn add(
        &mut self,
        label: Label,
        is_quick: bool,
        read: &dyn Fn() -> Option<Result<Polynomial, Error>>,
    ) {
        self.reach(label.line);
        let watched = || self.job.row_solver().map_err(Error::Stopped)?.interruptible(read);
        let read =
            if is_quick { read() } else { watched().unwrap_or_else(|error| Some(Err(error))) };
        let answer = match read {
            None => return,
            Some(Err(error)) => Answer::Error(error),
            Some(Ok(polynomial)) => match self.job.quick_answer(&polynomial) {
                Some(answer) => answer,
                None => {
                    let row =
                        Waiting { line: label.line, id: label.id.map(Into::into), polynomial };
                    return self.waiting.push((self.text.len(), row));
                }
            },
        };
        // Writing to memory does not fail.
        let _ = self.writer.write(label, answer, &mut self.text, &mut self.tally);
    }
}

/// A part of the output, in its order.
enum Piece {
    Text(Vec<u8>),
    /// With about the bytes that its answer takes.
    Row(Waiting, usize),
}

/// Puts what the tasks have made in order, on the caller's thread.
struct Outlet<'a> {
    out: &'a mut dyn Write,
    writer: &'a dyn Writer,
    on_lines: &'a mut dyn FnMut(usize),
    queue: VecDeque<Piece>,
    queued_bytes: usize,
    last_line: &'a mut usize,
    tally: &'a mut Tally,
}

impl Outlet<'_> {
    fn take(&mut self, sheet: Sheet) -> io::Result<()> {
        let Sheet { job, text, tally, waiting, last_line, .. } = sheet;
        self.tally.absorb(tally);
        *self.last_line = last_line.max(*self.last_line);
        if self.queue.is_empty() && waiting.is_empty() {
            self.out.write_all(&text)?;
            (self.on_lines)(*self.last_line);
            return Ok(());
        }
        let (mut start, root_bytes) = (0, ROOT_BYTES + job.solver.bits_asked());
        for (place, row) in waiting {
            let bytes = (row.polynomial.degree() + 1).saturating_mul(root_bytes).min(WAVE_BYTES);
            self.queue.extend([Piece::Text(text[start..place].into()), Piece::Row(row, bytes)]);
            (start, self.queued_bytes) = (place, self.queued_bytes.saturating_add(bytes));
        }
        self.queue.push_back(Piece::Text(text[start..].into()));
        self.queued_bytes = self.queued_bytes.saturating_add(text.len());
        if self.queued_bytes >= WAVE_BYTES { self.empty_queue(job) } else { Ok(()) }
    }

    fn empty_queue(&mut self, job: &Job) -> io::Result<()> {
        while !self.queue.is_empty() {
            let mut total = 0;
            let fits = |piece: &&Piece| {
                total += if let Piece::Row(_, bytes) = piece { *bytes } else { 0 };
                total <= WAVE_BYTES
            };
            let count = self.queue.iter().take_while(fits).count();
            let wave: Vec<Piece> = self.queue.drain(..count).collect();
            self.write_wave(&wave, job)?;
        }
        self.queued_bytes = 0;
        (self.on_lines)(*self.last_line);
        Ok(())
    }

    fn write_wave(&mut self, wave: &[Piece], job: &Job) -> io::Result<()> {
        let rows = wave
            .iter()
            .filter_map(|piece| if let Piece::Row(row, _) = piece { Some(row) } else { None });
        let writer = self.writer;
        let in_memory = |row: &Waiting| {
            let (mut text, mut tally) = (Vec::new(), Tally::default());
            job.write_answer(row, writer, &mut text, &mut tally).map(|()| (text, tally))
        };
        // A row by itself may be huge, so its text goes straight out.
        let is_alone = rows.clone().count() == 1;
        let mut answers = parallel::map(rows.filter(|_| !is_alone), in_memory).into_iter();
        let mut tally = Tally::default();
        for piece in wave {
            match piece {
                Piece::Text(text) => self.out.write_all(text)?,
                Piece::Row(row, _) => match answers.next().transpose()? {
                    Some((text, part)) => self.out.write_all(&text).map(|()| tally.absorb(part))?,
                    None => job.write_answer(row, writer, self.out, &mut tally)?,
                },
            }
        }
        self.tally.absorb(tally);
        Ok(())
    }
}

/// One batch on its way from the input to the output.
pub(crate) struct Run<'a> {
    job: Job<'a>,
    on_lines: &'a mut dyn FnMut(usize),
    last_line: usize,
    tally: Tally,
}

impl<'a> Run<'a> {
    /// `on_lines` is told how many lines are done.
    pub fn new(
        question: &'a Question,
        solver: &Solver,
        on_lines: &'a mut dyn FnMut(usize),
    ) -> Self {
        let (solver, monitor) = (solver.for_row(None), solver.monitor_of_rows(0));
        let job = Job { question, solver, monitor, end_of_grace: OnceLock::new() };
        Self { job, on_lines, last_line: 0, tally: Tally::default() }
    }

    /// Why the batch has to end, if it has.
    pub fn stop(&self) -> Option<Shortfall> {
        self.job.monitor.stop()
    }

    pub fn warnings(&mut self) -> &mut Vec<String> {
        &mut self.tally.warnings
    }

    /// The last line that has its answer.
    #[cfg(feature = "npy")]
    pub fn last_line(&self) -> usize {
        self.last_line
    }

    /// The most bytes of input to hold at once. Their numbers take several times as much.
    pub fn longest_row(&self) -> usize {
        let allowed = self.job.solver.memory_allowed().map_or(u64::MAX, |bytes| bytes / 8);
        allowed.try_into().unwrap_or(usize::MAX)
    }

    /// Has `fill` make a sheet for each of `tasks`, and writes them all unless the batch is stopped.
    /// Returns the reason if it is.
    pub fn round(
        &mut self,
        (writer, out): (&dyn Writer, &mut dyn Write),
        tasks: usize,
        fill: &(dyn Fn(usize, &mut Sheet) + Sync),
    ) -> io::Result<Option<Shortfall>> {
        let Self { job, on_lines, last_line, tally } = self;
        let (job, mut outcome) = (&*job, Ok(None));
        let queue = VecDeque::new();
        let mut outlet =
            Outlet { out, writer, on_lines: *on_lines, queue, queued_bytes: 0, last_line, tally };
        let make = |task: usize| {
            job.monitor.stop().map_or(Ok(()), Err)?;
            let mut sheet = Sheet {
                job,
                writer,
                text: Vec::new(),
                tally: Tally::default(),
                waiting: Vec::new(),
                last_line: 0,
            };
            fill(task, &mut sheet);
            Ok(sheet)
        };
        parallel::stream(tasks, &make, &mut |sheet| {
            outcome = match sheet {
                Ok(sheet) => outlet.take(sheet).map(|()| None),
                Err(reason) => Ok(Some(reason)),
            };
            matches!(outcome, Ok(None))
        });
        let stopped = outcome?;
        outlet.empty_queue(job).and_then(|()| outlet.out.flush()).map(|()| stopped)
    }

    /// What became of the rows, given why the batch has `stopped` early.
    pub fn finish(self, stopped: Option<Shortfall>) -> Tally {
        let mut tally = self.tally;
        tally.stopped = stopped.map(|reason| (reason, self.last_line));
        tally.has_proof |=
            tally.complete > 0 || (tally.partial + tally.failed == 0 && tally.stopped.is_none());
        tally
    }
}
