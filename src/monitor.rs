//! Stopping a computation, and watching it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Stops a running call from another thread. The call returns what it has proven.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A token that is not yet cancelled. Its clones share its state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every call that was given this token.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`Cancellation::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// How far a call has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// About how many roots are isolated. It may step back when the method changes.
    pub settled: usize,
    /// How many there are.
    pub total: usize,
    /// The precision now in use.
    pub bits: u32,
}

/// A caller's progress callback.
#[derive(Clone)]
pub(crate) struct Reporter(pub(crate) Arc<dyn Fn(Progress) + Send + Sync>);

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Reporter")
    }
}

/// The caller's side of one call. Every long loop asks it whether to go on.
#[derive(Debug, Default)]
pub(crate) struct Monitor {
    cancellation: Option<Cancellation>,
    deadline: Option<Instant>,
    reporter: Option<Reporter>,
    settled: AtomicUsize,
    /// All that was ever reported, without corrections.
    advances: AtomicUsize,
    total: usize,
}

impl Monitor {
    pub(crate) fn new(
        cancellation: Option<Cancellation>,
        timeout: Option<Duration>,
        reporter: Option<Reporter>,
        total: usize,
    ) -> Self {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Self { cancellation, deadline, reporter, total, ..Self::default() }
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled)
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Reports `more` roots settled at `bits` bits.
    pub(crate) fn advance(&self, more: usize, bits: u32) {
        self.advances.fetch_add(more, Relaxed);
        if let Some(Reporter(report)) = &self.reporter {
            let settled = (self.settled.fetch_add(more, Relaxed) + more).min(self.total);
            report(Progress { settled, total: self.total, bits });
        }
    }

    pub(crate) fn advances(&self) -> usize {
        self.advances.load(Relaxed)
    }

    /// Corrects the count, after duplicates were dropped or roots reopened.
    pub(crate) fn set_settled(&self, settled: usize) {
        self.settled.store(settled, Relaxed);
    }
}
