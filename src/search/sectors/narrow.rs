//! More digits for known roots: one table for each ring, and Newton's iteration on its sectors.

use std::sync::{Mutex, PoisonError};

use super::{PolarBox, ring_by_ring};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::certify::{Landing, Root};
use crate::kernels::UnitRoots;
use crate::piecewise::{Frame, NewtonPolygon, RealCoefficients, Ring, RingPlan, RingPlanner};
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;

/// Roots that are worth a task of their own, and fill the lanes well.
const TASK_ROOTS: usize = 128;

/// Bits that the place of a root in its sector gets beyond those of its centre.
const SPARE_BITS: u32 = 16;

/// Without a table, preparing the terms of a ring at each precision and leaving lanes idle costs as
/// much as this many more roots.
const RIVAL_SET_UP: f64 = 24.0;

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
pub(crate) fn narrow<B: BallField>(
    coefficients: &[ComplexBall<B>],
    polygon: &NewtonPolygon,
    roots: Vec<&mut Root>,
    request: &Narrowing,
) {
    let accuracy = B::FIXED_BITS.unwrap_or(request.bits);
    let (planner, bits) = RingPlanner::for_values(polygon, accuracy, B::FIXED_BITS.is_some());
    let plans = planner.centred_root_rings();
    let (mut rings, costs) = (by_ring(&plans, roots), B::costs(bits));
    let mut most = 0;
    for (plan, roots) in plans.iter().zip(&mut rings) {
        let roots = roots.get_mut().unwrap_or_else(PoisonError::into_inner);
        let points = roots.len() as f64 + RIVAL_SET_UP;
        match !roots.is_empty() && plan.is_worth_expanding(costs, points, request.rival_values) {
            true => most = most.max(plan.sectors),
            false => roots.clear(),
        }
    }
    let prepare =
        || (UnitRoots::new(most, bits), RealCoefficients::new(coefficients, request.is_real));
    let Some((unit_roots, sources)) = (most > 0).then(|| attempt(prepare)).flatten() else {
        return;
    };

    let stop = || request.monitor.should_stop();
    ring_by_ring(plans.iter().map(|plan| plan.sectors), &|index, _| {
        let mut roots = rings[index].lock().unwrap_or_else(PoisonError::into_inner);
        if roots.is_empty() || stop() {
            return;
        }
        let (plan, sectors) = (&plans[index], roots.iter().map(|root| root.0).collect::<Vec<_>>());
        let build =
            || Ring::build(plan, Some(&sectors), &sources, polygon, &unit_roots, &stop, bits);
        let Some(ring) = attempt(build) else { return };
        in_tasks(&mut roots, request, bits, &|roots| iterate(&ring, roots, request, bits));
    });
}

/// A root with the index of its sector.
type Placed<'a> = (usize, &'a mut Root);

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

fn in_tasks(
    roots: &mut [Placed],
    request: &Narrowing,
    bits: u32,
    narrow: &(dyn Fn(&mut [Placed]) + Sync),
) {
    parallel::for_each(roots.chunks_mut(TASK_ROOTS), |roots| {
        if !request.monitor.should_stop() {
            attempt(|| narrow(roots));
        }
        let finished = roots.iter().filter(|root| root.1.is_narrow(request.tolerance));
        let count =
            |root: &Placed| 1 + usize::from(request.is_real && root.1.is_real() == Some(false));
        request.monitor.advance(finished.map(count).sum(), bits);
    });
}

/// Takes Newton's steps on all `roots` together, until each is narrow or its steps stop gaining.
fn iterate<B: BallField>(ring: &Ring<B>, roots: &mut [Placed], request: &Narrowing, bits: u32) {
    let frames: Vec<Frame<B>> = roots.iter().map(|root| ring.frame(root.0)).collect();
    let place = |((_, root), frame): (&Placed, &Frame<B>)| {
        let bits = bits.min(root.centre().bits() as u32 + SPARE_BITS);
        let offset = ComplexBall::from_point(root.centre(), bits).sub(&frame.centre, bits);
        offset.div(&frame.step, bits).without_radius()
    };
    let mut points: Vec<ComplexBall<B>> = roots.iter().zip(&frames).map(place).collect();
    let mut open: Vec<usize> = (0..roots.len()).collect();
    // |z| is about |step|/ρ, so this radius in a sector is within the tolerance.
    let goal = request.tolerance.div_down(ring.reach()).mul_pow2(-1);
    for steps_left in (0..bits.ilog2()).rev() {
        let sectors: Vec<usize> = open.iter().map(|&index| roots[index].0).collect();
        let jets = ring.jets(&sectors, &points);
        let (indices, starts) = (std::mem::take(&mut open), std::mem::take(&mut points));
        for ((index, s), jet) in indices.into_iter().zip(&starts).zip(&jets) {
            let landing = Landing::new(s, jet, ring.error(), ring.curvature(), bits);
            if landing.radius() <= goal || steps_left == 0 || jet.value.abs_lower() <= ring.error()
            {
                if let Some(root) = landing.narrow(roots[index].1, &frames[index], bits) {
                    *roots[index].1 = root;
                }
            } else if let Some(next) = landing.next_point() {
                open.push(index);
                points.push(next);
            }
        }
        if open.is_empty() {
            return;
        }
    }
}
