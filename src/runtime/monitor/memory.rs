//! The memory that a call may take: estimated before a large allocation, and measured as it runs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::runtime::error::Error;

/// A measurement takes tens of microseconds. The next is due when all cores together could have
/// filled what is left, but within these times.
const INTERVAL: Duration = Duration::from_millis(2);
const LONGEST_INTERVAL: Duration = Duration::from_millis(50);
const BYTES_PER_SECOND: f64 = 5e10;

/// A smaller allocation is left to the next measurement.
pub(super) const SMALL_BYTES: f64 = 1e6;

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

    /// What the call does not yet hold.
    pub(super) fn left(&self) -> u64 {
        let growth = |meter: &mut Meter| if meter.base.is_some() { meter.growth() } else { 0.0 };
        (self.bytes - self.meter.lock().map_or(0.0, |mut meter| growth(&mut meter))) as u64
    }

    /// Fails unless `more` bytes fit beside what the call holds.
    pub(super) fn require(&self, more: f64) -> Result<(), Error> {
        let growth = || self.meter.lock().map_or(0.0, |mut meter| meter.growth());
        self.admit(more + if more < SMALL_BYTES { 0.0 } else { growth() })
    }

    fn admit(&self, total: f64) -> Result<(), Error> {
        match total / WORKING_SHARE {
            needed if needed <= self.bytes => Ok(()),
            needed => Err(Error::Memory { needed: needed as u64, allowed: self.bytes as u64 }),
        }
    }

    /// Fails if a measurement is due, and finds the allowance used up.
    pub(super) fn measure(&self, now: Instant) -> Result<(), Error> {
        let Ok(mut meter) = self.meter.try_lock() else { return Ok(()) };
        if now < *meter.next_look.get_or_insert(now + INTERVAL) {
            return Ok(());
        }
        let growth = meter.growth();
        let room = (WORKING_SHARE * self.bytes - growth).max(0.0);
        let time = Duration::from_secs_f64(room / BYTES_PER_SECOND);
        meter.next_look = Some(now + time.clamp(INTERVAL, LONGEST_INTERVAL));
        self.admit(growth)
    }
}

/// The writable memory of the process, touched or not, where the system tells it.
fn held_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmData:"))?;
    Some(size.trim().strip_suffix("kB")?.trim().parse::<f64>().ok()? * 1024.0)
}
