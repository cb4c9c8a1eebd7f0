//! A progress bar on a terminal, for work that takes over a second.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::Solver;
use indicatif::{ProgressBar, ProgressStyle};

/// The unit of a batch, which is streamed and so has no known total.
pub const LINES: &str = "lines";

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Counts {
    done: AtomicUsize,
    total: AtomicUsize,
    bits: AtomicUsize,
}

/// What the work tells the bar. Without a terminal it does nothing.
pub struct Meter(Option<Arc<Counts>>);

impl Meter {
    /// Makes `solver` report here.
    pub fn attach(&self, solver: Solver) -> Solver {
        let Some(counts) = self.0.clone() else { return solver };
        solver.progress(move |progress| {
            counts.done.store(progress.settled, Relaxed);
            counts.total.store(progress.total, Relaxed);
            counts.bits.store(progress.bits as usize, Relaxed);
        })
    }

    /// Says that `done` items are done, of a total that is not known.
    pub fn reach(&self, done: usize) {
        if let Some(counts) = &self.0 {
            counts.done.store(done, Relaxed);
        }
    }
}

/// Runs `work`, which counts `items`. The bar is gone when this returns.
pub fn show<T>(items: &str, work: impl FnOnce(&Meter) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(&Meter(None));
    }
    let counts = &Arc::new(Counts::default());
    thread::scope(|scope| {
        // Dropping the sender, when the work ends in any way, wakes the thread that draws.
        let (_working, ended) = mpsc::channel();
        scope.spawn(move || draw(items, counts, &ended));
        work(&Meter(Some(counts.clone())))
    })
}

fn draw(items: &str, counts: &Counts, ended: &Receiver<()>) {
    let goes_on_for = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !goes_on_for(DELAY) {
        return;
    }
    let has_total = items != LINES;
    let template = if has_total {
        "{wide_bar} {pos}/{len} {msg}, {elapsed}"
    } else {
        "{pos} {msg}, {elapsed}"
    };
    let style = ProgressStyle::with_template(template);
    let bar = ProgressBar::new(0)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_elapsed(DELAY);
    while goes_on_for(FRAME) {
        bar.set_length(counts.total.load(Relaxed).max(1) as u64);
        bar.set_position(counts.done.load(Relaxed) as u64);
        bar.set_message(match counts.bits.load(Relaxed) {
            0 => items.to_owned(),
            bits => format!("{items} at {bits} bits"),
        });
    }
    bar.finish_and_clear();
}
