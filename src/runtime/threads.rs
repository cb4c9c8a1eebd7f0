//! The caller's choice of threads.

use std::cell::RefCell;
use std::process;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::thread::LocalKey;
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::monitor::Scope;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

thread_local! {
    static CHOSEN: RefCell<Option<Threads>> = const { RefCell::new(None) };
    static POLL: RefCell<Option<Poll>> = const { RefCell::new(None) };
}

/// A pool of threads for the work of this crate, in place of the caller's rayon pool.
///
/// The pool starts when some work is first large enough to run in parallel. Unlike rayon's own
/// pools, it works in the child of a `fork`, where it starts again. If the system refuses to create
/// the threads, the calling thread does the work. Clones share the pool.
///
/// ```
/// use ballroots::{Polynomial, Threads};
///
/// let two = Threads::new(2);
/// let roots = two.run(|| "x^300 - x - 1".parse::<Polynomial>()?.roots())?;
/// assert_eq!(roots.len(), 300);
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Threads(Arc<Pools>);

#[derive(Debug)]
struct Pools {
    count: usize,
    first: OnceLock<Box<Started>>,
}

/// A linked list with the pool of one process, followed by that of its forked child. It has no
/// lock, because a `fork` could leave a lock held for ever.
#[derive(Debug)]
struct Started {
    process: u32,
    pool: Option<ThreadPool>,
    next: OnceLock<Box<Started>>,
}

impl Threads {
    /// A pool of `count` threads. With 1, all work stays on the calling thread. With 0, there is
    /// one thread for each core, or as many as `RAYON_NUM_THREADS` says.
    #[must_use]
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Pools { count, first: OnceLock::new() }))
    }

    /// Runs `work` on the calling thread. Any parallel work that this crate starts within it uses
    /// this pool.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = Restore::after_setting(&CHOSEN, Some(self.clone()));
        work()
    }

    /// Like [`Threads::run`], but the calling thread also calls `poll` about ten times a second.
    /// Use it in a host that can handle signals, or draw, only on its own thread.
    ///
    /// `poll` is called at the points where the solver checks its
    /// [`Cancellation`](crate::Cancellation), so give the solver one. `poll` may cancel it.
    pub fn run_polling<T>(&self, poll: impl FnMut() + 'static, work: impl FnOnce() -> T) -> T {
        let _outer = Restore::after_setting(&POLL, Some(Poll { call: Box::new(poll), due: None }));
        self.run(work)
    }

    pub(crate) fn chosen() -> Option<Self> {
        CHOSEN.with_borrow(Clone::clone)
    }

    /// `None` if the calling thread has to do all the work.
    pub(crate) fn pool(&self) -> Option<&ThreadPool> {
        if self.0.count == 1 {
            return None;
        }
        let (process, mut slot) = (process::id(), &self.0.first);
        loop {
            let started = crate::runtime::parallel::once(slot, || {
                let pool = ThreadPoolBuilder::new().num_threads(self.0.count).build().ok();
                Box::new(Started { process, pool, next: OnceLock::new() })
            });
            // Only the last entry can be ours, since the process id of a dead ancestor may have
            // been reused.
            if started.process == process && started.next.get().is_none() {
                return started.pool.as_ref();
            }
            slot = &started.next;
        }
    }
}

impl Drop for Started {
    /// Dropping an inherited pool would take locks that its threads may have held at the `fork`.
    fn drop(&mut self) {
        if self.process != process::id() {
            std::mem::forget(self.pool.take());
        }
    }
}

struct Poll {
    call: Box<dyn FnMut()>,
    /// `None` until the first check, so that a short call never reads the clock.
    due: Option<Instant>,
}

/// Whether this thread has to go on polling while it waits for the pool. A worker must not wait idly.
pub(crate) fn is_polling() -> bool {
    POLL.with_borrow(Option::is_some) && rayon::current_thread_index().is_none()
}

/// Calls this thread's poll, if it has one and that is due.
pub(crate) fn poll() {
    let is_due = |poll: &mut Poll| {
        let now = Instant::now();
        now >= *poll.due.get_or_insert_with(|| now + POLL_INTERVAL)
    };
    // The callback is removed while it runs, since it may call this crate itself.
    if let Some(mut poll) = POLL.with_borrow_mut(|slot| slot.take_if(is_due)) {
        Scope::NONE.enter(&mut poll.call);
        POLL.set(Some(Poll { due: Some(Instant::now() + POLL_INTERVAL), ..poll }));
    }
}

/// Polls until the sender of `running` is dropped.
pub(crate) fn poll_while(running: &Receiver<()>) {
    while is_polling() && running.recv_timeout(POLL_INTERVAL / 4) == Err(RecvTimeoutError::Timeout)
    {
        poll();
    }
}

type Local<T> = &'static LocalKey<RefCell<Option<T>>>;

/// Restores the old value of a thread-local variable.
struct Restore<T: 'static>(Local<T>, Option<T>);

impl<T> Restore<T> {
    fn after_setting(variable: Local<T>, value: Option<T>) -> Self {
        Self(variable, variable.replace(value))
    }
}

impl<T> Drop for Restore<T> {
    fn drop(&mut self) {
        self.0.set(self.1.take());
    }
}
