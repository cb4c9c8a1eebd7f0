//! The caller's choice of threads.

use std::cell::RefCell;
use std::process;
use std::sync::{Arc, OnceLock};

use rayon::{ThreadPool, ThreadPoolBuilder};

thread_local! {
    static CHOSEN: RefCell<Option<Threads>> = const { RefCell::new(None) };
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
        let _outer = Restore(CHOSEN.replace(Some(self.clone())));
        work()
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
            let started = crate::parallel::once(slot, || {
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

struct Restore(Option<Threads>);

impl Drop for Restore {
    fn drop(&mut self) {
        CHOSEN.set(self.0.take());
    }
}
