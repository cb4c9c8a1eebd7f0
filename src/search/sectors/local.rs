//! Searches only the sectors that meet a region, and has each proven complete.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::annulus::{rings_meeting, search_annulus};
use super::sector::SectorSearch;
use super::{Found, Request, in_tasks, ring_by_ring};
use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::certify::{CentredBox, Ledger, Root, census};
use crate::kernels::UnitRoots;
use crate::piecewise::{NewtonPolygon, RealCoefficients, Ring, RingPlan, RingPlanner};
use crate::region::Region;

/// Zeros are counted in a box this much larger than the sector, and in the next if one lies too
/// near its outline. The search covers the last.
const BOX_SCALES: [f64; 3] = [1.02, 1.035, 1.05];

/// A sector with its count costs about as much as this many without.
const COUNT_COST: usize = 5;

/// For more than this share of the sectors, whole rings save too little over finding all roots.
const MAX_ANNULUS_SHARE: f64 = 0.7;

/// Every root in `region`, and some near it. `None` if that is not proven, or would not save time.
pub(crate) fn search_region<B: BallField>(
    coefficients: &[ComplexBall<B>],
    polygon: &NewtonPolygon,
    region: &Region,
    request: &Request,
    bits: u32,
) -> Option<Ledger> {
    let plans = RingPlanner::new(polygon, bits).root_rings();
    let total = |plans: &[RingPlan]| {
        plans.iter().map(|plan| plan.sectors).sum::<usize>() >> usize::from(request.real)
    };
    let sizes = || coefficients.iter().map(|c| [c.abs_lower(), c.abs_upper()]).collect();
    let by_boxes = |most_sectors: usize| {
        let tasks = choose(&plans, &sizes, region, request, most_sectors / COUNT_COST)?;
        Some(move || search_boxes(coefficients, polygon, &tasks, request, bits))
    };
    let (all, moduli) = (total(&plans), region.moduli());
    let is_small = |rings: &&[RingPlan]| total(rings) as f64 <= MAX_ANNULUS_SHARE * all as f64;
    if let Some(rings) = rings_meeting(&plans, moduli).filter(is_small) {
        if let Some(search) = by_boxes(total(rings)) {
            return search();
        }
        let found = search_annulus(coefficients, polygon, (rings, moduli), request, bits);
        if found.is_some() {
            return found;
        }
    }
    by_boxes(all)?()
}

fn search_boxes<B: BallField>(
    coefficients: &[ComplexBall<B>],
    polygon: &NewtonPolygon,
    tasks: &[Task],
    request: &Request,
    bits: u32,
) -> Option<Ledger> {
    let most = tasks.iter().map(|task| task.plan.sectors).fold(16, usize::max);
    let (unit_roots, failed) = (UnitRoots::new(most, bits), AtomicBool::new(false));

    let sources = RealCoefficients::new(coefficients, request.real);
    let solve_ring = |index: usize, found: &mut Found| {
        if failed.load(Relaxed) {
            return;
        }
        let task = &tasks[index];
        let stop = || request.monitor.should_stop();
        let ring = Ring::build(
            task.plan,
            Some(&task.sectors),
            &sources,
            polygon,
            &unit_roots,
            &stop,
            bits,
        );
        let solve_sectors = |sectors: &[usize]| {
            let corner = task.boxes[task.boxes.len() - 1].corner();
            let mut search = SectorSearch::in_box(&ring, task.plan, corner, request, bits);
            let settled = sectors.iter().all(|&sector| {
                !request.monitor.should_stop()
                    && is_complete(&ring, sector, &task.boxes, search.roots_of(sector))
            });
            failed.fetch_or(!settled, Relaxed);
            search.finish()
        };
        in_tasks(&task.sectors, found, &solve_sectors);
    };
    let found = ring_by_ring(tasks.iter().map(|task| task.plan.sectors), &solve_ring);
    let roots = (!failed.into_inner()).then_some(found.roots)?;
    census::without_repeats(roots, request.real)
}

/// The work on one ring.
struct Task<'a> {
    plan: &'a RingPlan,
    sectors: Vec<usize>,
    boxes: Vec<CentredBox>,
}

/// Sectors whose boxes hold every root in `region`, unless that takes more than `allowed`.
fn choose<'a>(
    plans: &'a [RingPlan],
    sizes: &dyn Fn() -> Vec<[Magnitude; 2]>,
    region: &Region,
    request: &Request,
    mut allowed: usize,
) -> Option<Vec<Task<'a>>> {
    let unit_roots = UnitRoots::new(plans.iter().map(|plan| plan.sectors).fold(16, usize::max), 53);
    let (mut tasks, mut covered) = (Vec::new(), Vec::new());
    for plan in plans {
        let boxes = BOX_SCALES.iter().map(|scale| CentredBox::new(plan.corner() * scale));
        let boxes: Vec<CentredBox> = boxes.collect::<Option<_>>()?;
        covered.push(census::covered_moduli(plan, boxes[0]));
        let sectors = census::sectors_in(plan, region, request.real, &unit_roots);
        allowed = allowed.checked_sub(sectors.len())?;
        if !sectors.is_empty() {
            tasks.push(Task { plan, sectors, boxes });
        }
    }
    let stop = || request.monitor.should_stop();
    census::gaps_are_empty(sizes, &covered, region, &stop).then_some(tasks)
}

fn is_complete<B: BallField>(
    ring: &Ring<B>,
    sector: usize,
    boxes: &[CentredBox],
    roots: &[Root],
) -> bool {
    let (p, error) = ring.patch(sector).floats();
    let places =
        if roots.is_empty() { Vec::new() } else { census::places(&ring.frame(sector), roots) };
    boxes.iter().any(|&area| census::exhausts_box(&p, error, area, &places))
}
