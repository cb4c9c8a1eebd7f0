//! One batch from the start of its output to the end.

use std::io::Write;

use super::sheet::Style;
use super::{BatchError, BatchFormat, BatchStream};
use crate::batch::{Run, Sheet, Tally};
#[cfg(feature = "npy")]
use crate::formats::npy::{self, Spool};
use crate::runtime::error::Error;
use crate::runtime::shortfall::Shortfall;
use crate::solve::Solver;

/// Why a batch ends before its input does.
pub(super) enum Halt {
    Stopped(Shortfall),
    Failed(BatchError),
}

impl From<BatchError> for Halt {
    fn from(error: BatchError) -> Self {
        Self::Failed(error)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        BatchError::Input(error).into()
    }
}

pub(super) struct Session<'a> {
    pub options: &'a BatchStream,
    pub run: Run<'a>,
    style: Style,
    out: &'a mut dyn Write,
    /// Takes the output in place of `out`, while the shape of the array is not known.
    #[cfg(feature = "npy")]
    spool: Option<Spool>,
    /// The rows and the width of the array whose header has been written.
    #[cfg(feature = "npy")]
    shape: Option<[usize; 2]>,
}

impl<'a> Session<'a> {
    pub fn new(
        options: &'a BatchStream,
        solver: &Solver,
        out: &'a mut dyn Write,
        on_lines: &'a mut dyn FnMut(usize),
    ) -> Self {
        let style = Style {
            format: options.format,
            is_count: options.question.counted.is_some(),
            is_exact: solver.wants_exact(),
            keep_empty: options.keep_empty,
            has_ids: false,
            width: None,
        };
        Self {
            options,
            run: Run::new(&options.question, solver, on_lines),
            style,
            out,
            #[cfg(feature = "npy")]
            spool: (options.format == BatchFormat::Npy)
                .then(|| Spool::new(solver.memory_allowed())),
            #[cfg(feature = "npy")]
            shape: None,
        }
    }

    /// Writes what stands above the answers. `shape` is the number of rows and their highest degree.
    pub fn begin(&mut self, has_ids: bool, shape: Option<[usize; 2]>) -> Result<(), Halt> {
        self.style.has_ids = has_ids;
        self.style.width = shape.map(|[_, width]| width);
        #[cfg(feature = "npy")]
        if self.options.format == BatchFormat::Npy {
            if self.style.is_count {
                return Err(
                    Error::Malformed("counts are written as json or csv, not npy".into()).into()
                );
            }
            if let Some(shape) = shape {
                (self.shape, self.spool) = (Some(shape), None);
                npy::write_header(&shape, self.out).map_err(BatchError::Write)?;
            }
        }
        if self.options.format == BatchFormat::Csv {
            self.style.write_heading(self.out).map_err(BatchError::Write)?;
        }
        Ok(())
    }

    /// [`Run::round`] on the output of this batch.
    pub fn round(
        &mut self,
        tasks: usize,
        fill: &(dyn Fn(usize, &mut Sheet) + Sync),
    ) -> Result<(), Halt> {
        let out: &mut dyn Write = self.out;
        #[cfg(feature = "npy")]
        let out = self.spool.as_mut().map_or(out, |spool| spool);
        let stopped = self.run.round((&self.style, out), tasks, fill).map_err(BatchError::Write)?;
        stopped.map_or(Ok(()), |reason| Err(Halt::Stopped(reason)))
    }

    pub fn finish(self, outcome: Result<(), Halt>) -> Result<Tally, BatchError> {
        let stopped = match outcome {
            Ok(()) => None,
            Err(Halt::Stopped(reason)) => Some(reason),
            Err(Halt::Failed(error)) => return Err(error),
        };
        #[cfg(feature = "npy")]
        match (self.spool, self.shape) {
            (Some(spool), _) => spool.write_array(self.out),
            (_, Some([rows, width])) => npy::pad((rows - self.run.last_line()) * width, self.out),
            _ => Ok(()),
        }
        .map_err(BatchError::Write)?;
        Ok(self.run.finish(stopped))
    }
}
