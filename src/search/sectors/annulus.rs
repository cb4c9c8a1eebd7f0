//! Searches whole rings for a region that fills much of them, and has them proven complete together.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::sector::SectorSearch;
use super::{AnyCoefficients, Found, Request, all_sectors, in_tasks, ring_by_ring};
use crate::ball::Magnitude;
use crate::certify::{Annulus, Census, Contour, Ledger};
use crate::piecewise::{NewtonPolygon, RingPlan};
use crate::region::Region;

/// A contour keeps this share of the reach away from the region, to allow for rounding.
const LEEWAY: f64 = 1.0 / 4096.0;

/// The rings that meet `moduli`; `None` if an edge of it lies in no ring.
pub(super) fn rings_meeting(plans: &[RingPlan], moduli: Annulus) -> Option<&[RingPlan]> {
    let [least, greatest] = moduli.map(Magnitude::log2);
    let first = plans.partition_point(|plan| plan.log_radius + plan.half_width < least);
    let end = plans.partition_point(|plan| plan.log_radius - plan.half_width <= greatest);
    let plans = plans.get(first..end)?;
    let holds = |plan: &RingPlan, log: f64| {
        log.is_infinite() || (log - plan.log_radius).abs() <= plan.half_width
    };
    (holds(plans.first()?, least) && holds(plans.last()?, greatest)).then_some(plans)
}

/// Every root in `region`, whose moduli lie in the rings `plans`, if that can be proven.
pub(super) fn search_annulus(
    coefficients: &dyn AnyCoefficients,
    polygon: &NewtonPolygon,
    (plans, region): (&[RingPlan], &Region),
    request: &Request,
    bits: u32,
) -> Option<Census> {
    let (moduli, real) = (region.moduli(), request.real.is_some());
    let builder = coefficients.ring_builder(RingPlan::most_sectors(plans), real, bits);
    let (inner, outer) = (OnceLock::new(), OnceLock::new());
    let solve_ring = |index: usize, found: &mut Found| {
        if request.monitor.should_stop() {
            return;
        }
        let plan = &plans[index];
        let stop = || request.monitor.should_stop();
        let ring = builder.build(plan, None, polygon, &stop);
        let contour = |modulus: Magnitude| Contour::new(&*ring, plan, modulus, real);
        let (corner, leeway) = ((PI / plan.sectors as f64).cos(), LEEWAY * plan.reach);
        let mut searched = [Magnitude::ZERO, Magnitude::INFINITY];
        if index == 0 && !moduli[0].is_zero() {
            inner.get_or_init(|| contour(moduli[0].times_up(corner - leeway)));
            searched[0] = moduli[0].times_up(corner - 2.0 * leeway);
        }
        if index + 1 == plans.len() && moduli[1].is_finite() {
            outer.get_or_init(|| contour(moduli[1].times_up(1.0 + leeway)));
            searched[1] = moduli[1].times_up((1.0 + 2.0 * leeway) / corner);
        }
        in_tasks(&all_sectors(plan, real), found, &|task| {
            SectorSearch::new(&*ring, plan, request, bits).within(searched).run(task)
        });
    };
    let roots = ring_by_ring(plans.iter().map(|plan| plan.sectors), &solve_ring).roots;
    let ledger = Ledger::with_conjugates(roots, request.real);
    let contours = [&inner, &outer].map(|contour| contour.get()?.as_ref());
    Census::between(ledger, contours, region, coefficients.degree())
}
