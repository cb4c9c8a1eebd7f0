//! The time, the memory and the threads of a whole run, from reading to writing.

use std::ffi::OsString;
use std::num::NonZero;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use crate::{Cancellation, Error, Solver};
use clap::builder::ValueParser;
use clap::{Arg, ArgMatches, Command};

use crate::SystemMemory;
use crate::cli::exit::{Failure, Status, note};
use crate::cli::{signals, sink};

/// Reading may pass the deadline by this much, so that short input always gets its partial answer.
const READING_GRACE: Duration = Duration::from_millis(500);

const WRITING_GRACE: Duration = Duration::from_millis(400);

/// The options that set limits, without their leading dashes.
const OPTIONS: [&str; 3] = ["timeout", "threads", "max-memory"];

static LIMITS: OnceLock<Limits> = OnceLock::new();

/// Whether the input is still being read, so that ending the process loses nothing.
static IS_READING: Mutex<bool> = Mutex::new(true);

struct Limits {
    deadline: Option<Instant>,
    /// The most that the process may hold.
    memory: Option<u64>,
}

/// The limits among the `arguments` of `command`. All other values stay text, and faults are left
/// to the full reading.
fn given_limits(command: fn() -> Command, arguments: &[OsString]) -> Option<ArgMatches> {
    let is_limit = |name: &str| OPTIONS.iter().any(|option| name.starts_with(option));
    // Most runs set none, and are spared the time of a second reading.
    let mut names = arguments.iter().filter_map(|argument| argument.to_str()?.strip_prefix("--"));
    names.any(is_limit).then_some(())?;
    let as_text = |option: Arg| {
        let is_other =
            option.get_action().takes_values() && !option.get_long().is_some_and(is_limit);
        if is_other { option.value_parser(ValueParser::os_string()) } else { option }
    };
    let command = command().mut_subcommands(|command| command.mut_args(as_text));
    Some(command.try_get_matches_from(arguments).ok()?.remove_subcommand()?.1)
}

/// Starts the clock and the threads with the limits among the `arguments` of `command`.
pub fn begin(command: fn() -> Command, arguments: &[OsString]) -> Result<(), Failure> {
    let options = &given_limits(command, arguments).unwrap_or_default();
    fn given<T: Copy + Send + Sync + 'static>(options: &ArgMatches, name: &str) -> Option<T> {
        options.try_get_one(name).ok().flatten().copied()
    }
    let deadline = given(options, "timeout").and_then(|time| Instant::now().checked_add(time));
    let room = SystemMemory::find();
    let cores = || thread::available_parallelism().map_or(1, NonZero::get);
    let threads = given::<u16>(options, "threads").map(usize::from);
    let threads = threads.or_else(|| room.threads().filter(|&most| most < cores()));
    let granted = room.for_work(|| threads.unwrap_or_else(cores));
    let memory = given(options, "max_memory").or(granted);
    if let Some(threads) = threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|error| Failure::about("cannot start the threads", error))?;
    }
    if let Some(deadline) = deadline {
        let started = thread::Builder::new().spawn(move || end_reading_at(deadline));
        started.map_err(|error| Failure::about("cannot start the threads", error))?;
    }
    let memory = memory.map(|bytes| bytes.saturating_add(SystemMemory::held()));
    LIMITS.get_or_init(|| Limits { deadline, memory });
    Ok(())
}

/// Input may block for ever, so only another thread can end the wait.
fn end_reading_at(deadline: Instant) {
    thread::sleep(deadline.saturating_duration_since(Instant::now()) + READING_GRACE);
    let is_reading = IS_READING.lock().unwrap_or_else(PoisonError::into_inner);
    if *is_reading {
        note("no answer: the time ran out while the input was read; allow a longer timeout");
        process::exit(Status::Partial as i32);
    }
}

/// The memory that the run may still take.
pub fn memory_left() -> Option<u64> {
    Some(LIMITS.get()?.memory?.saturating_sub(SystemMemory::held()))
}

/// Runs `work`, which is not a solver call, within the remaining memory.
pub fn in_memory<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    memory_left().into_iter().fold(Solver::new(), Solver::max_memory).interruptible(work)?
}

/// The limits for printing. They allow a short time after a stop, which is enough to print most
/// answers in full.
pub fn for_printing() -> Solver {
    let (solver, token) =
        (memory_left().into_iter().fold(Solver::new(), Solver::max_memory), on_interrupt());
    if token.is_cancelled() {
        return solver.timeout(WRITING_GRACE);
    }
    let time = time_left().map(|left| left.max(WRITING_GRACE));
    time.into_iter().fold(solver, Solver::timeout).cancellation(token)
}

fn time_left() -> Option<Duration> {
    Some(LIMITS.get()?.deadline?.saturating_duration_since(Instant::now()))
}

/// Ends the reading, and gives `solver` the time and the memory that are left.
pub fn hand_over(solver: Solver) -> Solver {
    *IS_READING.lock().unwrap_or_else(PoisonError::into_inner) = false;
    let solver = time_left().into_iter().fold(solver, Solver::timeout);
    memory_left().into_iter().fold(solver, Solver::max_memory)
}

/// The token that the first Ctrl-C or SIGTERM cancels from now on. The second ends the process.
pub fn on_interrupt() -> Cancellation {
    static TOKEN: OnceLock<Cancellation> = OnceLock::new();
    let listen = || {
        let token = Cancellation::new();
        let shared = token.clone();
        signals::on_request(move || {
            if shared.is_cancelled() { sink::exit_interrupted() } else { shared.cancel() }
        });
        token
    };
    TOKEN.get_or_init(listen).clone()
}
