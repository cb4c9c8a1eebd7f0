//! Stopping a computation, and reporting its progress.
//!
//! A call stops when it is cancelled, or runs out of time or memory. A loop that collects results
//! calls [`Monitor::should_stop`] between its steps. A long step needs no monitor as an argument,
//! because [`Monitor::watch`] stores the limits in the [`Scope`] of the thread, and `parallel`
//! passes that scope to its workers:
//!
//! | to | call |
//! |---|---|
//! | run a step that a stop may cut short | `attempt(\|\| step())`, which then gives `None` |
//! | let a long loop be cut short | `checkpoint(work)`; big products and tasks of `parallel` do |
//! | announce a large allocation | `reserve(bytes)`, `reserve_list`, `before_push`; or [`Monitor::reserve`] outside an attempt |
//! | run one long operation of another crate | `aside(operands, operation)` |
//! | call code of the user's, or rayon directly | `Scope::NONE.enter(..)` |
//!
//! A checkpoint leaves the attempt by unwinding. An interrupted step therefore has no result that
//! could be cached or mistaken for a proof. Checkpoints do nothing outside an attempt. They also do
//! nothing in a build with `panic = "abort"`, which stops only between steps.

mod floats;
mod memory;
mod scope;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

pub use floats::floats_are_standard;
pub(crate) use floats::require_standard_floats;
use memory::Allowance;
pub(crate) use scope::{Scope, aside, attempt, before_push, checkpoint, reserve, reserve_list};

use super::error::Error;
use super::shortfall::Shortfall;

/// Stops a running call from another thread. The call returns what it has proven.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<Flag>);

#[derive(Debug, Default)]
struct Flag {
    is_set: AtomicBool,
    /// A token that cancels this one too.
    outer: Option<Cancellation>,
}

impl Cancellation {
    /// A token that is not yet cancelled. Its clones share its state.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every call that was given this token.
    pub fn cancel(&self) {
        self.0.is_set.store(true, Relaxed);
    }

    /// Whether [`Cancellation::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_set.load(Relaxed) || self.0.outer.as_ref().is_some_and(Self::is_cancelled)
    }

    fn within(outer: Option<Self>) -> Self {
        Self(Arc::new(Flag { is_set: AtomicBool::new(false), outer }))
    }
}

/// How far a call has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Roughly how many roots are isolated. The number may decrease when the method changes.
    pub settled: usize,
    /// The total number of roots.
    pub total: usize,
    /// The precision now in use.
    pub bits: u32,
}

/// A caller's progress callback.
#[derive(Clone)]
pub(crate) struct Reporter {
    pub(crate) report: Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>,
    /// Whether the callback can stop the call, and so needs a private token that is not yet
    /// created. It must not cancel the caller's token, which other calls may share.
    pub(crate) needs_token: bool,
}

impl fmt::Debug for Reporter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Reporter")
    }
}

/// What ends a call early.
#[derive(Debug)]
struct Limits {
    cancellation: Option<Cancellation>,
    deadline: Option<Instant>,
    memory: Option<Allowance>,
    /// The error from the first time that memory ran out.
    lack: OnceLock<Error>,
}

impl Limits {
    /// The reason why the call has to stop, if any. After it has returned a reason, it never
    /// returns `None`.
    fn stop(&self) -> Option<Shortfall> {
        crate::runtime::threads::poll();
        if self.cancellation.as_ref().is_some_and(Cancellation::is_cancelled) {
            return Some(Shortfall::Cancelled);
        }
        let now = (self.deadline.is_some() || self.memory.is_some()).then(Instant::now)?;
        self.has_memory(|memory| memory.measure(now));
        if self.lack.get().is_some() {
            return Some(Shortfall::Memory);
        }
        self.deadline.is_some_and(|deadline| now >= deadline).then_some(Shortfall::Timeout)
    }

    fn reserve(&self, bytes: f64) -> bool {
        self.has_memory(|memory| memory.require(bytes))
    }

    fn has_memory(&self, check: impl FnOnce(&Allowance) -> Result<(), Error>) -> bool {
        let outcome = self.memory.as_ref().map_or(Ok(()), check);
        outcome.map_err(|lack| self.lack.set(lack)).is_ok()
    }
}

/// The limits and the progress callback of one call. Every long loop asks it whether to continue.
#[derive(Debug, Default)]
pub(crate) struct Monitor {
    limits: Option<Arc<Limits>>,
    reporter: Option<Reporter>,
    settled: AtomicUsize,
    /// The sum of all reported progress, ignoring later corrections.
    advances: AtomicUsize,
    total: usize,
}

impl Monitor {
    /// Stands for a total that is not known. What is settled is then reported as the total.
    pub(crate) const UNKNOWN_TOTAL: usize = usize::MAX;

    pub(crate) fn new(
        mut cancellation: Option<Cancellation>,
        timeout: Option<Duration>,
        max_memory: Option<u64>,
        mut reporter: Option<Reporter>,
        total: usize,
    ) -> Self {
        if reporter.as_mut().is_some_and(|reporter| std::mem::take(&mut reporter.needs_token)) {
            cancellation = Some(Cancellation::within(cancellation));
        }
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let is_limited = cancellation.is_some() || deadline.is_some() || max_memory.is_some();
        let limits = is_limited.then(|| {
            let memory = max_memory.map(Allowance::new);
            Arc::new(Limits { cancellation, deadline, memory, lack: OnceLock::new() })
        });
        Self { limits, reporter, total, ..Self::default() }
    }

    /// Runs `work` so that the attempts in it, on any thread, obey this monitor.
    pub(crate) fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        Scope::of(self.limits.clone()).enter(work)
    }

    /// Why the call has to stop, if it has to: `Cancelled`, `Timeout` or `Memory`.
    pub(crate) fn stop(&self) -> Option<Shortfall> {
        self.limits.as_ref()?.stop()
    }

    pub(crate) fn should_stop(&self) -> bool {
        self.stop().is_some()
    }

    /// Whether about `bytes` more fit in memory. If not, the call stops.
    pub(crate) fn reserve(&self, bytes: f64) -> bool {
        self.limits.as_ref().is_none_or(|limits| limits.reserve(bytes))
    }

    /// The error for a call that was stopped and has no partial answer to give.
    pub(crate) fn error(&self) -> Error {
        let lack = self.limits.as_ref().and_then(|limits| limits.lack.get().cloned());
        lack.unwrap_or_else(|| Error::Stopped(self.stop().unwrap_or(Shortfall::Cancelled)))
    }

    pub(crate) fn cancellation(&self) -> Option<&Cancellation> {
        self.limits.as_ref()?.cancellation.as_ref()
    }

    pub(crate) fn memory_left(&self) -> Option<u64> {
        Some(self.limits.as_ref()?.memory.as_ref()?.left())
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        Some(self.limits.as_ref()?.deadline?.saturating_duration_since(Instant::now()))
    }

    /// Reports `more` roots settled at `bits` bits.
    pub(crate) fn advance(&self, more: usize, bits: u32) {
        self.advances.fetch_add(more, Relaxed);
        if let Some(Reporter { report, .. }) = &self.reporter {
            let settled = (self.settled.fetch_add(more, Relaxed) + more).min(self.total);
            let total = if self.total == Self::UNKNOWN_TOTAL { settled } else { self.total };
            let flow = Scope::NONE.enter(|| report(Progress { settled, total, bits }));
            if let Some(token) = self.cancellation().filter(|_| flow.is_break()) {
                token.cancel();
            }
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
