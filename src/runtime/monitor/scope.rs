//! The limits of the running call, stored in each thread that works for it.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::memory::SMALL_BYTES;
use super::{Cancellation, Limits};

/// The work between two checks of the limits, in word multiplications. It takes under a millisecond.
const WORK_PER_LOOK: usize = 1 << 18;

/// How often a thread that waits in [`aside`] checks the limits.
const WAIT: Duration = Duration::from_millis(10);

thread_local! {
    static CURRENT: RefCell<Scope> = const { RefCell::new(Scope::NONE) };
    /// The work since the last check.
    static WORK: Cell<usize> = const { Cell::new(0) };
}

/// The call that a thread works for.
#[derive(Clone, Debug)]
pub(crate) struct Scope {
    limits: Option<Arc<Limits>>,
    /// Whether an [`attempt`] is there to catch a stop.
    in_attempt: bool,
}

/// The payload with which a stop unwinds the stack.
struct Abandoned;

impl Scope {
    /// A scope without limits, in which nothing stops. User code runs in it, since it must not be
    /// unwound.
    pub(crate) const NONE: Self = Self { limits: None, in_attempt: false };

    pub(super) fn of(limits: Option<Arc<Limits>>) -> Self {
        Self { limits, in_attempt: false }
    }

    pub(crate) fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// The time that the call has left, if it has a deadline.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        Some(self.limits.as_ref()?.deadline?.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn cancellation(&self) -> Option<Cancellation> {
        self.limits.as_ref()?.cancellation.clone()
    }

    /// Runs `work` in this scope.
    #[inline]
    pub(crate) fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        let _outer = Restore(CURRENT.replace(self));
        work()
    }

    /// The limits, if a stop may unwind from here.
    fn abandonable() -> Option<Arc<Limits>> {
        let may_unwind = |scope: &Self| cfg!(panic = "unwind") && scope.in_attempt;
        CURRENT.with_borrow(|scope| may_unwind(scope).then(|| scope.limits.clone())?)
    }
}

struct Restore(Scope);

impl Drop for Restore {
    fn drop(&mut self) {
        CURRENT.with_borrow_mut(|scope| std::mem::swap(scope, &mut self.0));
    }
}

/// The result of `work`, or `None` if the call was stopped at a [`checkpoint`] in it.
///
/// `work` may be interrupted at any point, so after `None`, do not use anything that it was
/// changing. Work that takes under a millisecond always finishes, so a stopped call can still clean
/// up.
pub(crate) fn attempt<T>(work: impl FnOnce() -> T) -> Option<T> {
    let (mut work, mut result) = (Some(work), None);
    catch_stop(&mut || result = work.take().map(|work| work()));
    result
}

#[inline(never)]
fn catch_stop(work: &mut dyn FnMut()) {
    let scope = Scope { in_attempt: true, ..Scope::current() };
    let before = WORK.replace(0);
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| scope.enter(work)));
    match outcome {
        Ok(()) => WORK.set(WORK.get().saturating_add(before)),
        Err(payload) if payload.is::<Abandoned>() => WORK.set(WORK_PER_LOOK),
        Err(payload) => panic::resume_unwind(payload),
    }
}

/// Reports about `work` word multiplications, or nanoseconds. If the call is stopped, this unwinds
/// to the innermost [`attempt`]; outside an attempt it does nothing. It is cheap enough for inner
/// loops.
#[inline]
pub(crate) fn checkpoint(work: usize) {
    let done = WORK.get().saturating_add(work);
    WORK.set(done);
    if done >= WORK_PER_LOOK {
        look();
    }
}

#[cold]
fn look() {
    WORK.set(0);
    if Scope::abandonable().is_some_and(|limits| limits.stop().is_some()) {
        abandon();
    }
}

/// Unlike `panic!`, this calls no hook and prints nothing.
fn abandon() -> ! {
    panic::resume_unwind(Box::new(Abandoned))
}

/// Announces that about `bytes` more are about to be allocated. If they do not fit, the call stops
/// for lack of memory, and this leaves the innermost [`attempt`].
#[inline]
pub(crate) fn reserve(bytes: f64) {
    if bytes >= SMALL_BYTES && Scope::abandonable().is_some_and(|limits| !limits.reserve(bytes)) {
        abandon();
    }
}

/// [`reserve`] for a list of `length` values of `T`.
#[inline]
pub(crate) fn reserve_list<T>(length: usize) {
    reserve(length as f64 * size_of::<T>() as f64);
}

/// Announces one more push onto `list`, which doubles when it is full.
#[inline]
pub(crate) fn before_push<T>(list: &Vec<T>) {
    checkpoint(16);
    if list.len() == list.capacity() {
        reserve_list::<T>(list.len());
    }
}

/// `operation(operands)`, for one long operation of another crate, which has no checkpoints.
///
/// It runs on a thread of its own while this one waits at a checkpoint. After a stop, that thread
/// finishes the one operation and drops the result.
pub(crate) fn aside<A, T>(operands: A, operation: fn(&A) -> T) -> T
where
    A: Send + Sync + 'static,
    T: Send + 'static,
{
    if Scope::abandonable().is_none() {
        return operation(&operands);
    }
    look();
    let shared = Arc::new((operands, Mutex::new(None)));
    let theirs = Arc::clone(&shared);
    wait_for(Box::new(move || {
        let result = operation(&theirs.0);
        *theirs.1.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    }));
    let result = shared.1.lock().unwrap_or_else(PoisonError::into_inner).take();
    // If no thread could be started, the operation runs here.
    result.unwrap_or_else(|| operation(&shared.0))
}

fn wait_for(job: Box<dyn FnOnce() + Send>) {
    let (sender, running) = mpsc::channel::<()>();
    drop(thread::Builder::new().spawn(move || {
        job();
        drop(sender);
    }));
    while running.recv_timeout(WAIT) == Err(RecvTimeoutError::Timeout) {
        look();
    }
}
