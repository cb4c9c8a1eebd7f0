//! The summary of a batch.

use crate::plan::Stage;
use crate::runtime::error::Error;
use crate::runtime::shortfall::Shortfall;

/// What became of the rows of a batch.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tally {
    /// How many have a complete answer.
    pub complete: usize,
    /// How many have a partial answer.
    pub partial: usize,
    /// How many have an error in place of an answer.
    pub failed: usize,
    /// The first of those errors.
    pub first_error: Option<Error>,
    /// Whether anything at all is proven, or there was nothing to prove.
    pub has_proof: bool,
    /// The line of the first partial answer, and its reason.
    pub first_partial: Option<(usize, String)>,
    /// Why the batch ended early, if it did, and the last line that it reached.
    pub stopped: Option<(Shortfall, usize)>,
    /// What was skipped or assumed, for the user to see.
    pub warnings: Vec<String>,
    /// Where the time went, summed over all rows.
    pub stages: Vec<Stage>,
    first_error_line: usize,
}

impl Tally {
    pub(crate) fn add_failure(&mut self, line: usize, error: Error) {
        self.absorb(Self {
            failed: 1,
            first_error: Some(error),
            first_error_line: line,
            ..Self::default()
        });
    }

    pub(crate) fn add_partial(&mut self, line: usize, reason: String) {
        self.absorb(Self { partial: 1, first_partial: Some((line, reason)), ..Self::default() });
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.complete += other.complete;
        self.partial += other.partial;
        self.failed += other.failed;
        self.has_proof |= other.has_proof;
        if other.first_error.is_some()
            && (self.first_error.is_none() || other.first_error_line < self.first_error_line)
        {
            (self.first_error, self.first_error_line) = (other.first_error, other.first_error_line);
        }
        self.first_partial = self.first_partial.take().into_iter().chain(other.first_partial).min();
        self.add_stages(&other.stages);
    }

    pub(crate) fn add_stages(&mut self, stages: &[Stage]) {
        for stage in stages {
            let is_same =
                |known: &&mut Stage| (known.bits, known.method) == (stage.bits, stage.method);
            match self.stages.iter_mut().find(is_same) {
                Some(known) => {
                    known.settled += stage.settled;
                    known.time += stage.time;
                }
                None => self.stages.push(stage.clone()),
            }
        }
    }
}
