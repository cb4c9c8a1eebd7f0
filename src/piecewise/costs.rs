//! Whether expanding a ring is quicker than summing its window. A wrong guess costs only time.

use std::any::TypeId;

use super::RingPlan;
use crate::ball::{BallField, DdBall, F64Ball};

/// From this many sectors, a table in `f64` leaves most points short of ten digits.
const FINE_FROM_SECTORS: usize = 4096;

/// Rough times in nanoseconds on one backend.
#[derive(Clone, Copy)]
pub(super) struct Costs {
    /// A step of Horner's rule.
    step: f64,
    /// One order of one term in the fold, or of one sector on one level of the FFT.
    entry: f64,
    /// What a point from an expansion costs more than one from a window of no terms.
    point: f64,
    is_f64: bool,
}

impl Costs {
    pub(super) fn of<B: BallField>(bits: u32) -> Self {
        let is_f64 = TypeId::of::<B>() == TypeId::of::<F64Ball>();
        let products = f64::from(bits.div_ceil(64)).powi(2);
        let big_entry = 1200.0 + 10.0 * products;
        let (step, entry, point) = match B::FIXED_BITS {
            _ if is_f64 => (1.5, 0.5, 900.0),
            _ if TypeId::of::<B>() == TypeId::of::<DdBall>() => (8.0, 4.0, 3000.0),
            Some(_) => (60.0, 80.0, 5000.0),
            None => (40.0 + 2.0 * products, big_entry, f64::from(bits) * big_entry / 3.0),
        };
        Self { step, entry, point, is_f64 }
    }

    /// Whether the expansions of `ring` pay for themselves within so many `points`.
    pub(super) fn favour_expanding(self, ring: &RingPlan, points: f64) -> bool {
        let terms = (ring.window.end() - ring.window.start() + 1) as f64;
        let saving = terms * self.step - self.point;
        let entries = terms + (ring.sectors * ring.sectors.ilog2() as usize) as f64;
        saving > 0.0 && points * saving > entries * ring.orders as f64 * self.entry
    }

    /// Whether to expand `ring` in double-doubles at once, rather than have its points climb.
    pub(super) fn favour_fine_table(self, ring: &RingPlan) -> bool {
        self.is_f64 && ring.sectors >= FINE_FROM_SECTORS
    }
}
