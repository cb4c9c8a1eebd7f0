//! Work on the caller's rayon pool.
//!
//! Tasks are coarse, so they go through one dynamic call: rayon's machinery is then compiled once,
//! and not again for every loop on every backend. A single task never leaves its thread.

use std::sync::{Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

#[inline(never)]
fn run(count: usize, task: &(dyn Fn(usize) + Sync)) {
    if count < 2 || rayon::current_num_threads() == 1 {
        (0..count).for_each(task);
    } else {
        (0..count).into_par_iter().with_max_len(1).for_each(task);
    }
}

/// The results of `task` on each item, in order.
pub(crate) fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    task: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let slots: Vec<Mutex<(Option<T>, Option<U>)>> =
        items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
    run(slots.len(), &|index| {
        let slot = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        slot.1 = slot.0.take().map(&task);
    });
    slots
        .into_iter()
        .filter_map(|slot| slot.into_inner().unwrap_or_else(PoisonError::into_inner).1)
        .collect()
}

pub(crate) fn for_each<T: Send>(items: impl IntoIterator<Item = T>, task: impl Fn(T) + Sync) {
    map(items, task);
}

/// Joins the lists that `task` makes from consecutive ranges of at most `chunk` indices below `count`.
pub(crate) fn concat<U: Send>(
    count: usize,
    chunk: usize,
    task: impl Fn(std::ops::Range<usize>) -> Vec<U> + Sync,
) -> Vec<U> {
    if count <= chunk {
        return task(0..count);
    }
    // Waves keep the pieces small beside the result.
    let wave = chunk * 16 * rayon::current_num_threads();
    let mut all = Vec::with_capacity(count);
    for first in (0..count).step_by(wave) {
        let starts = (first..count.min(first + wave)).step_by(chunk);
        for mut piece in map(starts, |start| task(start..count.min(start + chunk))) {
            all.append(&mut piece);
        }
    }
    all
}

/// [`OnceLock::get_or_init`] for a `make` that runs on the pool, which may hand this thread another
/// user of `slot` meanwhile. So it runs outside the lock, and in a race the first result stays.
pub(crate) fn once<T>(slot: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    slot.get().unwrap_or_else(|| {
        let made = make();
        slot.get_or_init(|| made)
    })
}

/// `task` at each index below `count`, `chunk` of them to a task.
pub(crate) fn tabulate<U: Send>(
    count: usize,
    chunk: usize,
    task: impl Fn(usize) -> U + Sync,
) -> Vec<U> {
    concat(count, chunk, |range| range.map(&task).collect())
}
