//! Estimated work, and limits on it. No clock is read, so the same call always makes the same choices.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Estimated time on one core, in nanoseconds.
pub(crate) type Cost = f64;

/// The work that one call has done so far. It sums integers, so the total does not depend on the
/// order in which threads add to it.
#[derive(Debug, Default)]
pub(crate) struct Meter(AtomicU64);

impl Meter {
    pub(crate) fn charge(&self, cost: Cost) {
        let add = |spent: u64| Some(spent.saturating_add(cost as u64));
        self.0.fetch_update(Relaxed, Relaxed, add).ok();
    }

    pub(crate) fn spent(&self) -> Cost {
        self.0.load(Relaxed) as Cost
    }

    /// A budget that never runs out.
    pub(crate) fn unlimited(&self) -> Budget<'_> {
        Budget { meter: self, end: Cost::INFINITY }
    }
}

/// Permission to work until a meter reaches a given reading. Check it only while no other thread is
/// charging the meter, so that the result does not depend on thread timing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget<'a> {
    meter: &'a Meter,
    end: Cost,
}

impl Budget<'_> {
    pub(crate) fn charge(self, cost: Cost) {
        self.meter.charge(cost);
    }

    /// Runs `step` if the budget covers its `cost`, and then charges any part of that cost that the
    /// step did not charge itself.
    pub(crate) fn spend<T>(self, cost: Cost, step: impl FnOnce() -> T) -> Option<T> {
        let before = self.meter.spent();
        let result = (cost <= self.left()).then(step)?;
        self.charge(cost - (self.meter.spent() - before));
        Some(result)
    }

    pub(crate) fn is_spent(self) -> bool {
        self.meter.spent() >= self.end
    }

    pub(crate) fn left(self) -> Cost {
        (self.end - self.meter.spent()).max(0.0)
    }

    /// A budget for the smaller of `cost` and what is left of this one.
    pub(crate) fn at_most(self, cost: Cost) -> Self {
        Self { end: self.end.min(self.meter.spent() + cost), ..self }
    }
}
