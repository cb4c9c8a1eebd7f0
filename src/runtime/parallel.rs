//! Work on the chosen [`Threads`], or else on the caller's rayon pool.
//!
//! Tasks are large, so dynamic dispatch costs little. With it, this module is compiled once for
//! each result type, and not again for every loop on every backend. A single task runs on the
//! calling thread.
//!
//! A task runs in the [`Scope`] of the thread that created it, and starts with a checkpoint. A
//! worker with a non-standard floating-point mode leaves its tasks to that thread.

use std::ops::Range;
use std::sync::{Mutex, OnceLock, PoisonError, mpsc};

use rayon::ThreadPool;
use rayon::prelude::*;

use super::monitor::{Scope, checkpoint, floats_are_standard};
use super::threads::{Threads, is_polling, poll_while};

/// The amount of work that each task reports to [`checkpoint`].
const TASK_WORK: usize = 1 << 14;

pub(crate) fn thread_count() -> usize {
    Threads::chosen().map_or_else(rayon::current_num_threads, |threads| {
        threads.pool().map_or(1, ThreadPool::current_num_threads)
    })
}

pub(crate) fn is_serial(tasks: usize) -> bool {
    tasks < 2 || thread_count() == 1
}

/// Runs `work`, which calls rayon, in the chosen pool. Check [`is_serial`] first, since there may
/// be no pool.
pub(crate) fn in_pool(work: &mut (dyn FnMut() + Send)) {
    match Threads::chosen().as_ref().and_then(Threads::pool) {
        Some(pool) if is_polling() => pool.in_place_scope(|pool| both(pool, || (), work)),
        Some(pool) => pool.install(work),
        None => work(),
    }
}

#[inline(never)]
fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    let here = |index| {
        checkpoint(TASK_WORK);
        task(index);
    };
    if is_serial(count) {
        return (0..count).for_each(here);
    }
    let (scope, declined) = (Scope::current(), Mutex::new(Vec::new()));
    let on_worker = |index| match floats_are_standard() {
        true => scope.clone().enter(|| here(index)),
        false => declined.lock().unwrap_or_else(PoisonError::into_inner).push(index),
    };
    // While this thread waits, rayon may give it work that belongs to another call.
    Scope::NONE
        .enter(|| in_pool(&mut || (0..count).into_par_iter().with_max_len(1).for_each(on_worker)));
    declined.into_inner().unwrap_or_else(PoisonError::into_inner).into_iter().for_each(here);
}

/// A list of zeros. A long one is written by all threads, since mapping its pages takes longer than a
/// pass over it.
pub(crate) fn zeros(length: usize) -> Vec<f64> {
    const TASK_LENGTH: usize = 1 << 17;
    if is_serial(length / TASK_LENGTH) {
        return vec![0.0; length];
    }
    let mut all = Vec::with_capacity(length);
    let zeros = || rayon::iter::repeat_n(0.0, length).with_min_len(TASK_LENGTH);
    Scope::NONE.enter(|| in_pool(&mut || zeros().collect_into_vec(&mut all)));
    all
}

/// The results of both tasks.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let (mut first, mut second, mut a, mut b) = (Some(first), Some(second), None, None);
    let mut run_first = || a = first.take().map(|task| task());
    run_both(&mut run_first, &mut || b = second.take().map(|task| task()));
    a.zip(b).expect("both tasks have run")
}

#[inline(never)]
fn run_both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    let tasks: [&mut (dyn FnMut() + Send); 2] = [first, second];
    for_each(tasks, |task| task());
}

/// Slots that one thread fills and another empties.
struct Slots<T>(Vec<Mutex<Option<T>>>);

impl<T> Slots<T> {
    #[inline(never)]
    fn empty(count: usize) -> Self {
        let mut slots = Vec::with_capacity(count);
        for _ in 0..count {
            slots.push(Mutex::new(None));
        }
        Self(slots)
    }

    fn filled(items: impl IntoIterator<Item = T>) -> Self {
        let mut slots = Vec::new();
        for item in items {
            slots.push(Mutex::new(Some(item)));
        }
        Self(slots)
    }

    /// Indices wrap around, as in a ring buffer.
    #[inline(never)]
    fn replace(&self, index: usize, value: Option<T>) -> Option<T> {
        let slot = self.0[index % self.0.len()].lock();
        std::mem::replace(&mut slot.unwrap_or_else(PoisonError::into_inner), value)
    }

    fn take(&self, index: usize) -> T {
        self.replace(index, None).expect("a slot is emptied once, after it was filled")
    }
}

/// The results of `task` at each index below `count`, each a task of its own.
#[inline(never)]
fn gather<U: Send>(count: usize, task: &(dyn Fn(usize) -> U + Sync)) -> Vec<U> {
    let (slots, mut results) = (Slots::empty(count), Vec::with_capacity(count));
    run(count, &|index| drop(slots.replace(index, Some(task(index)))));
    for index in 0..count {
        results.push(slots.take(index));
    }
    results
}

/// The results of `task` on each item, in order.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let slots = Slots::filled(items);
    gather(slots.0.len(), &|index| task(slots.take(index)))
}

pub(crate) fn for_each<T: Send>(items: impl IntoIterator<Item = T>, task: impl Fn(T) + Sync) {
    let slots = Slots::filled(items);
    run(slots.0.len(), &|index| task(slots.take(index)));
}

/// Joins the lists that `task` makes from consecutive ranges of at most `chunk` indices below `count`.
pub(crate) fn concat<U: Send>(
    count: usize,
    chunk: usize,
    task: impl Fn(Range<usize>) -> Vec<U> + Sync,
) -> Vec<U> {
    concat_ranges(count, chunk, &task)
}

#[inline(never)]
fn concat_ranges<U: Send>(
    count: usize,
    chunk: usize,
    task: &(dyn Fn(Range<usize>) -> Vec<U> + Sync),
) -> Vec<U> {
    if count <= chunk {
        return task(0..count);
    }
    let mut all = Vec::with_capacity(count);
    let mut append = |mut piece: Vec<U>| {
        all.append(&mut piece);
        true
    };
    let piece = |index: usize| task(index * chunk..count.min((index + 1) * chunk));
    stream(count.div_ceil(chunk), &piece, &mut append);
    all
}

/// Passes the results of `task` at each index below `count` to `take`, in order, until that returns
/// `false`. The results are computed in batches, so that few are in memory at once, and one batch
/// is consumed while the next is computed.
#[inline(never)]
pub(crate) fn stream<U: Send>(
    count: usize,
    task: &(dyn Fn(usize) -> U + Sync),
    take: &mut dyn FnMut(U) -> bool,
) {
    let wave = if is_serial(count) { 1 } else { count.min(16 * thread_count()) };
    let slots = Slots::empty(2 * wave);
    let make = |index: usize| drop(slots.replace(index, Some(task(index))));
    in_waves(count, wave, &make, &mut |index| take(slots.take(index)));
}

#[inline(never)]
fn in_waves(
    count: usize,
    wave: usize,
    make: &(dyn Fn(usize) + Sync),
    take: &mut dyn FnMut(usize) -> bool,
) {
    let (mut ready, mut goes_on) = (0..0, true);
    while goes_on && ready.start < count {
        let next = ready.end..count.min(ready.end + wave);
        let mut make_next = || run(next.len(), &|index| make(next.start + index));
        let mut hand_over = || goes_on = ready.all(&mut *take);
        if wave == 1 || next.is_empty() || next.start == 0 {
            hand_over();
            make_next();
        } else {
            beside(&mut hand_over, &mut make_next);
        }
        ready = next;
    }
}

/// Runs `here` on this thread, and `elsewhere` on the pool meanwhile.
#[inline(never)]
fn beside(here: &mut dyn FnMut(), elsewhere: &mut (dyn FnMut() + Send)) {
    let (scope, mut declined) = (Scope::current(), false);
    let mut there = || match floats_are_standard() {
        true => scope.clone().enter(&mut *elsewhere),
        false => declined = true,
    };
    let (there, here) = (&mut there, || scope.clone().enter(here));
    Scope::NONE.enter(|| match Threads::chosen().as_ref().and_then(Threads::pool) {
        Some(pool) => pool.in_place_scope(|pool| both(pool, here, there)),
        None => rayon::in_place_scope(|pool| both(pool, here, there)),
    });
    if declined {
        elsewhere();
    }
}

fn both<'a>(pool: &rayon::Scope<'a>, here: impl FnOnce(), there: &'a mut (dyn FnMut() + Send)) {
    let (sender, running) = mpsc::channel();
    pool.spawn(|_| {
        there();
        drop(sender);
    });
    here();
    poll_while(&running);
}

/// Like [`OnceLock::get_or_init`], for a `make` that uses the pool. While it waits, the pool may
/// run another user of `slot` on this thread, which would deadlock. So `make` runs outside the
/// lock, and in a race the first result is kept.
pub(crate) fn once<T>(slot: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    slot.get().unwrap_or_else(|| {
        let made = make();
        slot.get_or_init(|| made)
    })
}

/// The results of `task` at each index below `count`, computed in parallel in groups of `chunk`.
pub(crate) fn tabulate<U: Send>(
    count: usize,
    chunk: usize,
    task: impl Fn(usize) -> U + Sync,
) -> Vec<U> {
    concat_ranges(count, chunk, &|range| {
        let mut piece = Vec::with_capacity(range.len());
        for index in range {
            piece.push(task(index));
        }
        piece
    })
}
