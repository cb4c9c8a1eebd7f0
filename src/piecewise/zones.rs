//! Sorts points into the rings and the gaps between them, and chooses how to evaluate each group.
//!
//! This is compiled once. The arithmetic of a backend is behind [`Points`].

use std::f64::consts::TAU;

use super::{NewtonPolygon, RingPlan, RingPlanner, Rings};
use crate::ball::{ComplexBall, Disc, F64Ball, Point, Wide};
use crate::kernels::{Costs, UnitRoots};
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Points that are worth a task of their own.
pub(super) const TASK_POINTS: usize = 256;

/// From this many sectors on, a table in 53 bits gives fewer than ten digits at most points.
const FINE_FROM_SECTORS: usize = 4096;

/// A table in double-doubles gets this many more orders, so that its truncation error is as small
/// as its rounding error. Its terms may grow by e to this power more, which makes its sectors larger.
const FINE_EXTRA_ORDERS: usize = 8;
const FINE_EXTRA_GROWTH: f64 = 1.6;

/// Where a point lies.
#[derive(Clone, Copy)]
pub(super) struct Location {
    /// The position of the point in the call.
    pub(super) index: usize,
    log_radius: f64,
    /// 2k for the gap below ring k, and 2k + 1 for that ring.
    zone: usize,
    /// Its sector, if it lies in a ring.
    pub(super) sector: usize,
}

impl Location {
    /// The least and the greatest log₂|z| among `locations`.
    pub(super) fn log_radii(locations: &[Self]) -> [f64; 2] {
        let logs = || locations.iter().map(|location| location.log_radius);
        [logs().fold(f64::INFINITY, f64::min), logs().fold(f64::NEG_INFINITY, f64::max)]
    }
}

/// Encloses f at some of the points of a call.
pub(super) type Evaluation<'a> = dyn Fn(&[Location]) -> Vec<Disc> + Sync + 'a;

/// The points of one call, rounded to a backend.
pub(super) trait Points: Sync {
    fn count(&self) -> usize;

    fn centre(&self, index: usize) -> Wide;

    /// Evaluates by Horner's rule on the terms that matter at these points.
    fn by_window(&self, locations: &[Location]) -> Vec<Disc>;

    /// Builds the table of `ring` unless it is kept already, and returns the evaluation from it.
    fn by_table(&self, ring: usize, rings: Rings) -> Box<Evaluation<'_>>;

    /// The speed of the kernels that would serve `ring`.
    fn costs(&self, ring: usize) -> Costs;
}

/// The rings of one polynomial at one precision.
pub(super) struct Zones {
    pub(super) polygon: NewtonPolygon,
    pub(super) plans: Vec<RingPlan>,
    /// For each ring, whether its table is built in double-doubles to make up for a short backend.
    pub(super) is_fine: Vec<bool>,
    /// The precision that the rings are built with.
    pub(super) ring_bits: u32,
}

impl Zones {
    /// For values with `bits` bits, on a backend of the width `fixed_bits` if it has one.
    pub(super) fn new(polygon: NewtonPolygon, bits: u32, fixed_bits: Option<u32>) -> Self {
        let (planner, ring_bits) = RingPlanner::for_values(&polygon, bits, fixed_bits.is_some());
        let mut is_fine = Vec::new();
        let plans = planner.root_rings_or(&mut |ring| {
            let is_large = is_short(fixed_bits) && ring.sectors >= FINE_FROM_SECTORS;
            is_fine.push(is_large);
            is_large.then(|| planner.adjusted(bits.into(), FINE_EXTRA_ORDERS, FINE_EXTRA_GROWTH))
        });
        Self { polygon, plans, is_fine, ring_bits }
    }

    /// Discs that hold f at the points, in their order. They are unbounded once the call is stopped.
    pub(super) fn values(&self, points: &dyn Points, rings: Rings, monitor: &Monitor) -> Vec<Disc> {
        let mut locations = parallel::tabulate(points.count(), 16 * TASK_POINTS, |index| {
            self.locate(index, points.centre(index))
        });
        // In this order, a table is read from one end to the other.
        locations.order_by_integer(|point| (point.zone as u64) << 32 | point.sector as u64);
        let zones = locations.chunk_by(|a, b| a.zone == b.zone);
        let values = parallel::map(zones, |zone| self.in_zone(points, zone, rings, monitor));
        let mut in_order = Vec::with_capacity(locations.len());
        in_order.resize_with(locations.len(), || Point::ZERO.into());
        for (location, value) in locations.iter().zip(values.into_iter().flatten()) {
            in_order[location.index] = value;
        }
        in_order
    }

    fn locate(&self, index: usize, centre: Wide) -> Location {
        let log_radius = centre.log2();
        let ring =
            self.plans.partition_point(|plan| plan.log_radius + plan.half_width < log_radius);
        let plan =
            self.plans.get(ring).filter(|plan| plan.log_radius - plan.half_width <= log_radius);
        let sector = plan.map_or(0, |plan| UnitRoots::nearest(centre.arg() / TAU, plan.sectors));
        Location { index, log_radius, zone: 2 * ring + usize::from(plan.is_some()), sector }
    }

    /// The values at `locations`, which are all in one zone.
    fn in_zone(
        &self,
        points: &dyn Points,
        locations: &[Location],
        rings: Rings,
        monitor: &Monitor,
    ) -> Vec<Disc> {
        let (ring, is_ring) = (locations[0].zone / 2, locations[0].zone % 2 == 1);
        let count = if rings == Rings::Keep { f64::INFINITY } else { locations.len() as f64 };
        let wants_table = is_ring
            && self.plans[ring].is_worth_expanding(points.costs(ring), count, 1.0)
            && !monitor.should_stop();
        let by_table = wants_table.then(|| attempt(|| points.by_table(ring, rings))).flatten();
        let by_window = |locations: &[Location]| points.by_window(locations);
        let evaluate: &Evaluation = by_table.as_deref().unwrap_or(&by_window);
        parallel::concat(locations.len(), TASK_POINTS, |range| {
            let task = &locations[range];
            let values = (!monitor.should_stop()).then(|| attempt(|| evaluate(task))).flatten();
            values
                .unwrap_or_else(|| vec![ComplexBall::<F64Ball>::unbounded().to_disc(); task.len()])
        })
    }
}

/// Whether a backend of this width has no bits to spare, so that double-doubles have to take the
/// steps that lose many.
pub(super) const fn is_short(fixed_bits: Option<u32>) -> bool {
    matches!(fixed_bits, Some(..=64))
}
