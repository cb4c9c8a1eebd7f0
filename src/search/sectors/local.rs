//! Searches only the sectors that meet a region, and has each proven complete.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::annulus::{rings_meeting, search_annulus};
use super::sector::SectorSearch;
use super::{AnyCoefficients, Found, Request, in_tasks, ring_by_ring};
use crate::certify::{Census, Survey};
use crate::piecewise::{NewtonPolygon, RingPlan, RingPlanner};
use crate::region::Region;

/// A sector with its count costs about as much as this many without.
const COUNT_COST: usize = 5;

/// For more than this share of the sectors, whole rings save too little over finding all roots.
const MAX_ANNULUS_SHARE: f64 = 0.7;

/// Every root in `region`, and some near it. `None` if that is not proven, or would not save time.
pub(crate) fn search_region(
    coefficients: &dyn AnyCoefficients,
    polygon: &NewtonPolygon,
    region: &Region,
    request: &Request,
    bits: u32,
) -> Option<Census> {
    let plans = RingPlanner::new(polygon, bits).root_rings();
    let total = |plans: &[RingPlan]| {
        plans.iter().map(|plan| plan.sectors).sum::<usize>() >> usize::from(request.real.is_some())
    };
    let sizes = || coefficients.moduli();
    let by_boxes = |most_sectors: usize| {
        let (allowed, stop) = (most_sectors / COUNT_COST, || request.monitor.should_stop());
        let survey = Survey::new(&plans, &sizes, region, request.real, allowed, &stop)?;
        Some(move || search_boxes(coefficients, polygon, survey, request, bits))
    };
    let (all, moduli) = (total(&plans), region.moduli());
    let is_small = |rings: &&[RingPlan]| total(rings) as f64 <= MAX_ANNULUS_SHARE * all as f64;
    if let Some(rings) = rings_meeting(&plans, moduli).filter(is_small) {
        if let Some(search) = by_boxes(total(rings)) {
            return search();
        }
        let found = search_annulus(coefficients, polygon, (rings, region), request, bits);
        if found.is_some() {
            return found;
        }
    }
    by_boxes(all)?()
}

fn search_boxes(
    coefficients: &dyn AnyCoefficients,
    polygon: &NewtonPolygon,
    survey: Survey,
    request: &Request,
    bits: u32,
) -> Option<Census> {
    let plans = || survey.rings().iter().map(|task| task.plan());
    let builder =
        coefficients.ring_builder(RingPlan::most_sectors(plans()), request.real.is_some(), bits);
    // One sector that cannot be counted makes the others useless.
    let failed = AtomicBool::new(false);
    let solve_ring = |index: usize, found: &mut Found| {
        if failed.load(Relaxed) {
            return;
        }
        let (task, stop) = (&survey.rings()[index], || request.monitor.should_stop());
        let (plan, sectors) = (task.plan(), task.sectors());
        let ring = builder.build(plan, Some(sectors), polygon, &stop);
        in_tasks(sectors, found, &|sectors| {
            let mut search = SectorSearch::in_box(&*ring, plan, task.corner(), request, bits);
            let settled = (sectors.iter())
                .all(|&sector| !stop() && task.account(&*ring, sector, search.roots_of(sector)));
            failed.fetch_or(!settled, Relaxed);
            search.finish()
        });
    };
    ring_by_ring(plans().map(|plan| plan.sectors), &solve_ring);
    survey.into_census()
}
