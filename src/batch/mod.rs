//! Many polynomials at once, on all threads and in their order. Reading the rows and writing the
//! answers is left to the caller, which is `formats::batch`.

mod run;
mod tally;

use std::io::{self, Write};
use std::time::Duration;

pub(crate) use run::{Run, Sheet};
pub use tally::Tally;

use crate::poly::Polynomial;
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::parallel;
use crate::solve::{Count, Roots, Solver};

impl Solver {
    /// [`Solver::solve`] for each polynomial, on all threads. A timeout counts for each by itself.
    pub fn solve_each(&self, polynomials: &[Polynomial]) -> Vec<Result<Roots, Error>> {
        let share = polynomials.len() / (64 * parallel::thread_count()) + 1;
        parallel::tabulate(polynomials.len(), share, |index| self.solve(&polynomials[index]))
    }
}

/// What is asked of each row, beside the options of the solver.
#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    /// The region to count in; without one, the roots are found.
    pub counted: Option<Region>,
    pub row_timeout: Option<Duration>,
}

/// Which row an answer belongs to.
#[derive(Clone, Copy)]
pub(crate) struct Label<'a> {
    pub line: usize,
    pub id: Option<&'a str>,
}

pub(crate) enum Answer {
    Roots(Roots),
    Count(Count),
    Error(Error),
}

/// Turns the answers of rows into bytes.
pub(crate) trait Writer: Sync {
    /// Writes one answer, and enters it in the `tally`.
    fn write(
        &self,
        label: Label,
        answer: Answer,
        out: &mut dyn Write,
        tally: &mut Tally,
    ) -> io::Result<()>;
}
