//! A large stack for the few steps that recurse as deeply as their input nests.

use std::panic::resume_unwind;
use std::sync::mpsc;
use std::thread;

use super::error::Error;
use super::monitor::Scope;
use super::threads::{Threads, poll_while};

/// Holds the deepest nesting that is accepted, also in a build without optimisation. Only the part
/// that is used takes memory.
const STACK_BYTES: usize = 16 << 20;

/// Runs `work` on a thread of its own, within the limits of the running call, and waits for it.
///
/// # Errors
/// If the system starts no thread.
pub(crate) fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    let (limits, (sender, running)) = (Scope::current(), mpsc::channel());
    let pool = Threads::chosen();
    thread::scope(|threads| {
        let run = move || {
            let result = match pool {
                Some(pool) => pool.run(|| limits.enter(work)),
                None => limits.enter(work),
            };
            drop(sender);
            result
        };
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(threads, run);
        let worker = worker.map_err(|error| {
            Error::Malformed(format!("brackets this deep need a thread, and none starts: {error}"))
        })?;
        poll_while(&running);
        // A stop unwinds to the call that set the limits.
        Ok(worker.join().unwrap_or_else(|payload| resume_unwind(payload)))
    })
}
