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
/// It starts when some work is first large enough to share, and starts anew in the child of a
/// `fork`, which rayon's own pools do not survive. If the system refuses the threads, the work is
/// done without them. Clones share the pool.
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

/// The pool of one process, and that of its child. No lock guards the list, since a `fork` could
/// leave that locked for ever.
#[derive(Debug)]
struct Started {
    process: u32,
    pool: Option<ThreadPool>,
    next: OnceLock<Box<Started>>,
}

impl Threads {
    /// So many threads. With 1 all work stays on the calling thread. With 0 there is one for each
    /// core, or as many as `RAYON_NUM_THREADS` says.
    #[must_use]
    pub fn new(count: usize) -> Self {
        Self(Arc::new(Pools { count, first: OnceLock::new() }))
    }

    /// Runs `work` on the calling thread. Whatever this crate shares out meanwhile goes to these threads.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let _outer = Restore::after_setting(&CHOSEN, Some(self.clone()));
        work()
    }

    /// [`Threads::run`], during which the calling thread also calls `poll` about ten times a second.
    /// That suits a host that sees signals, or may draw, only on its own thread.
    ///
    /// The work is interrupted for it where a call looks at its [`Cancellation`](crate::Cancellation),
    /// so give the solver one. `poll` may cancel it.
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
            // Only the last can be ours: the number of a dead ancestor may have been given out again.
            if started.process == process && started.next.get().is_none() {
                return started.pool.as_ref();
            }
            slot = &started.next;
        }
    }
}

impl Drop for Started {
    /// Ending a pool takes locks that its threads may have held at the `fork`.
    fn drop(&mut self) {
        if self.process != process::id() {
            std::mem::forget(self.pool.take());
        }
    }
}

struct Poll {
    call: Box<dyn FnMut()>,
    /// `None` until the first look, so that a short call never reads the clock.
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
    // It is taken out meanwhile, since it may call this crate itself.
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

/// Gives a thread's variable its old value back.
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
