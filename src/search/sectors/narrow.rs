//! More digits for known roots: one table for each ring, and Newton's iteration on its sectors.

use std::sync::{Mutex, PoisonError};

use super::backend::{AnyCoefficients, AnyRing, Placed};
use super::{PolarBox, ring_by_ring};
use crate::ball::Magnitude;
use crate::certify::Root;
use crate::kernels::UnitRoots;
use crate::piecewise::{NewtonPolygon, RingPlan, RingPlanner};
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Roots that are worth a task of their own, and fill the lanes well.
const TASK_ROOTS: usize = 128;

/// Without a table, preparing the terms of a ring at each precision and leaving lanes idle costs as
/// much as this many more roots.
const RIVAL_SET_UP: f64 = 24.0;

/// If any ring is left out, the rival first rounds all coefficients to each of its precisions. That costs
/// as much as this many values of f.
const RIVAL_START: f64 = 100.0;

/// How far to narrow, and which rings are worth it.
pub(crate) struct Narrowing<'a> {
    /// The relative radius that is good enough.
    pub(crate) tolerance: Magnitude,
    /// The precision that should reach it. A rung may have more.
    pub(crate) bits: u32,
    /// A ring is left out if so many values at each of its roots cost less than its table.
    pub(crate) rival_values: f64,
    /// Whether each root stands for its conjugate too.
    pub(crate) is_real: bool,
    pub(crate) monitor: &'a Monitor,
}

/// Narrows those of the simple `roots` that lie in rings with many of them.
pub(crate) fn narrow(
    coefficients: &dyn AnyCoefficients,
    polygon: &NewtonPolygon,
    roots: Vec<&mut Root>,
    request: &Narrowing,
) {
    let accuracy = coefficients.fixed_bits().unwrap_or(request.bits);
    let (planner, bits) =
        RingPlanner::for_values(polygon, accuracy, coefficients.fixed_bits().is_some());
    let plans = planner.centred_root_rings();
    let (mut rings, costs) = (by_ring(&plans, roots), coefficients.costs(bits));
    let mut lists: Vec<_> = rings
        .iter_mut()
        .map(|roots| roots.get_mut().unwrap_or_else(PoisonError::into_inner))
        .collect();
    let is_poor = |plan: &RingPlan, count: usize| {
        count > 0
            && !plan.is_worth_expanding(costs, count as f64 + RIVAL_SET_UP, request.rival_values)
    };
    let poor = plans.iter().zip(&lists).filter(|(plan, roots)| is_poor(plan, roots.len()));
    let poor_tables: f64 = poor.map(|(plan, _)| plan.table_cost(costs)).sum();
    if poor_tables > RIVAL_START * coefficients.degree() as f64 * costs.horner_step {
        for (plan, roots) in plans.iter().zip(&mut lists) {
            roots.truncate(if is_poor(plan, roots.len()) { 0 } else { usize::MAX });
        }
    }
    let wanted = plans.iter().zip(lists).filter(|(_, roots)| !roots.is_empty());
    let most = wanted.map(|(plan, _)| plan.sectors).max().unwrap_or(0);
    let prepare = || coefficients.ring_builder(most, request.is_real, bits);
    let Some(builder) = (most > 0).then(|| attempt(prepare)).flatten() else { return };

    let stop = || request.monitor.should_stop();
    ring_by_ring(plans.iter().map(|plan| plan.sectors), &|index, _| {
        let mut roots = rings[index].lock().unwrap_or_else(PoisonError::into_inner);
        if roots.is_empty() || stop() {
            return;
        }
        let (plan, sectors) = (&plans[index], roots.iter().map(|root| root.0).collect::<Vec<_>>());
        let build = || builder.build(plan, Some(&sectors), polygon, &stop);
        let Some(ring) = attempt(build) else { return };
        narrow_in_ring(&*ring, &mut roots, request, bits);
    });
}

/// The roots of each ring, by rising sector. Where two overlap, the outer one takes them.
fn by_ring<'a>(plans: &[RingPlan], roots: Vec<&'a mut Root>) -> Vec<Mutex<Vec<Placed<'a>>>> {
    let mut rings: Vec<Vec<Placed>> = plans.iter().map(|_| Vec::new()).collect();
    for root in roots {
        let PolarBox { log_radius, turns, .. } = PolarBox::at(root.centre());
        let begun = plans.partition_point(|plan| plan.log_radius - plan.half_width <= log_radius);
        if let Some(index) = begun.checked_sub(1) {
            rings[index].push((UnitRoots::nearest(turns, plans[index].sectors), root));
        }
    }
    rings.iter_mut().for_each(|roots| roots.order_by_integer(|root| root.0 as u64));
    rings.into_iter().map(Mutex::new).collect()
}

fn narrow_in_ring(ring: &dyn AnyRing, roots: &mut [Placed], request: &Narrowing, bits: u32) {
    parallel::for_each(roots.chunks_mut(TASK_ROOTS), |roots| {
        if !request.monitor.should_stop() {
            attempt(|| ring.narrow(roots, request));
        }
        let finished = roots.iter().filter(|root| root.1.is_narrow(request.tolerance));
        let count =
            |root: &Placed| 1 + usize::from(request.is_real && root.1.is_real() == Some(false));
        request.monitor.advance(finished.map(count).sum(), bits);
    });
}
