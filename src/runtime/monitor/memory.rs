//! The memory limit of a call. Use is estimated before each large allocation, and measured while
//! the call runs.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::runtime::error::Error;

/// Bounds on the time between measurements, each of which takes tens of microseconds. Within these
/// bounds, the next is due when all cores together could have filled the remaining memory.
const INTERVAL: Duration = Duration::from_millis(2);
const LONGEST_INTERVAL: Duration = Duration::from_millis(50);
const BYTES_PER_SECOND: f64 = 5e10;

/// Smaller allocations are not checked in advance; the next measurement sees them.
pub(super) const SMALL_BYTES: f64 = 1e6;

/// The fraction of the limit at which a call stops. The rest is kept for assembling its answer.
const WORKING_SHARE: f64 = 0.875;

#[derive(Debug)]
pub(super) struct Allowance {
    bytes: f64,
    meter: Mutex<Meter>,
}

#[derive(Debug, Default)]
struct Meter {
    next_look: Option<Instant>,
    /// The lowest memory use measured for the process. A short call never measures it.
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

    /// The bytes that the call may still allocate.
    pub(super) fn left(&self) -> u64 {
        let growth = |meter: &mut Meter| if meter.base.is_some() { meter.growth() } else { 0.0 };
        (self.bytes - self.meter.lock().map_or(0.0, |mut meter| growth(&mut meter))) as u64
    }

    /// Fails unless the call can allocate `more` bytes within its limit.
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

    /// Measures the memory use if that is due, and fails if it is over the limit.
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

/// The writable memory of the process, touched or not, if the system reports it.
fn held_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmData:"))?;
    Some(size.trim().strip_suffix("kB")?.trim().parse::<f64>().ok()? * 1024.0)
}
