//! The memory that a call may take: estimated before a large allocation, and measured as it runs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A measurement takes some microseconds, and a core fills some megabytes in this time.
const INTERVAL: Duration = Duration::from_millis(2);

/// A smaller allocation is left to the next measurement.
const SMALL_BYTES: f64 = 1e6;

/// The share of the limit at which a call stops. The rest is for putting its answer together.
const WORKING_SHARE: f64 = 0.875;

#[derive(Debug)]
pub(super) struct Allowance {
    bytes: f64,
    meter: Mutex<Meter>,
}

#[derive(Debug, Default)]
struct Meter {
    next_look: Option<Instant>,
    /// The least that the process was seen to hold. A short call never measures.
    base: Option<f64>,
}

impl Meter {
    fn growth(&mut self) -> f64 {
        let held = held_bytes().unwrap_or(0.0);
        held - *self.base.insert(self.base.map_or(held, |base| base.min(held)))
    }
}

impl Allowance {
    pub(super) fn new(bytes: u64) -> Self {
        Self { bytes: bytes as f64, meter: Mutex::default() }
    }

    /// Whether `more` bytes fit beside what the call holds.
    pub(super) fn has_room(&self, more: f64) -> bool {
        let growth = || self.meter.lock().map_or(0.0, |mut meter| meter.growth());
        more + if more < SMALL_BYTES { 0.0 } else { growth() } <= WORKING_SHARE * self.bytes
    }

    /// Whether a measurement is due, and finds the allowance used up.
    pub(super) fn is_spent(&self, now: Instant) -> bool {
        let Ok(mut meter) = self.meter.try_lock() else { return false };
        if now < *meter.next_look.get_or_insert(now + INTERVAL) {
            return false;
        }
        meter.next_look = Some(now + INTERVAL);
        meter.growth() > WORKING_SHARE * self.bytes
    }
}

/// The writable memory of the process, touched or not, where the system tells it.
fn held_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmData:"))?;
    Some(size.trim().strip_suffix("kB")?.trim().parse::<f64>().ok()? * 1024.0)
}
