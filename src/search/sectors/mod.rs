//! Root finding sector by sector (Imbach and Moroz 2023, Algorithm 3).

mod annulus;
mod backend;
mod cluster;
mod disc;
mod local;
mod narrow;
mod sector;
mod sketch;

use std::cmp::Reverse;
use std::f64::consts::TAU;

use crate::ball::{Magnitude, Point, Wide};
use crate::certify::{Real, Root};
use crate::kernels::UnitRoots;
use crate::piecewise::{NewtonPolygon, RingPlan, RingPlanner};
use crate::runtime::monitor::{Monitor, attempt};
use crate::runtime::parallel;
use crate::runtime::sorting::Sorting;
use backend::AnyCoefficients;
pub(crate) use local::search_region;
pub(crate) use narrow::{Narrowing, narrow};
use sector::SectorSearch;
pub(super) use sketch::{Sketcher, Square};

/// Rings from this many sectors up take turns, so that only one large table is in memory.
const LARGE_RING: usize = 1 << 14;

/// Sectors that are worth a task of their own.
const TASK_SECTORS: usize = 256;

/// Each sector has its own limit on zooming, so that threads change nothing. Few use all of theirs, so it is
/// this many times an even share.
const UNEVEN_ZOOMS: f64 = 4.0;

/// A small part of the plane, between two circles and two rays.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PolarBox {
    log_radius: f64,
    /// How far it reaches in log₂|z|.
    half_width: f64,
    /// The angle of its middle and half its opening, in whole turns.
    turns: f64,
    half_turns: f64,
}

impl PolarBox {
    pub(crate) fn at(point: &Point) -> Self {
        let z = Wide::from_point(point);
        Self { log_radius: z.log2(), half_width: 0.0, turns: z.arg() / TAU, half_turns: 0.0 }
    }

    fn of_sector(plan: &RingPlan, sector: usize) -> Self {
        let (log_radius, half_width) = (plan.log_radius, plan.half_width);
        Self {
            log_radius,
            half_width,
            turns: UnitRoots::turns(sector),
            half_turns: 0.5 / plan.sectors as f64,
        }
    }
}

/// What to search, and how well.
pub(crate) struct Request<'a> {
    /// Only the sectors that meet these; `None` for the whole plane.
    pub(crate) areas: Option<&'a [PolarBox]>,
    /// Of a real polynomial, only the upper half-plane is searched.
    pub(crate) real: Option<Real>,
    /// The relative radius that is good enough.
    pub(crate) tolerance: Magnitude,
    /// The work that zooming may take in all, in Taylor shifts of a whole sector.
    pub(crate) zoom_work: f64,
    pub(crate) monitor: &'a Monitor,
}

/// Proven roots, some of them more than once, and the sectors that could not be settled.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) roots: Vec<Root>,
    pub(crate) open: Vec<PolarBox>,
    /// About how many roots were seen in clusters that more precision would part.
    pub(crate) clustered: usize,
}

impl Found {
    fn append(&mut self, mut other: Self) {
        self.roots.append(&mut other.roots);
        self.open.append(&mut other.open);
        self.clustered += other.clustered;
    }
}

pub(crate) fn search(
    coefficients: &dyn AnyCoefficients,
    polygon: &NewtonPolygon,
    request: &Request,
    bits: u32,
) -> Found {
    let real = request.real.is_some();
    let plans = RingPlanner::new(polygon, bits).root_rings();
    let wanted = request.areas.map(|areas| sectors_meeting(&plans, areas, real));
    let prepare = || coefficients.ring_builder(RingPlan::most_sectors(&plans), real, bits);
    let Some(builder) = attempt(prepare) else { return Found::default() };

    let searched: usize = match &wanted {
        Some(wanted) => wanted.iter().map(Vec::len).sum(),
        None => plans.iter().map(|plan| plan.sectors >> usize::from(real)).sum(),
    };
    let zoom_work = UNEVEN_ZOOMS * request.zoom_work / searched as f64;

    let solve_ring = |index: usize, found: &mut Found| {
        let plan = &plans[index];
        let sectors: Vec<usize> = match &wanted {
            Some(wanted) => wanted[index].clone(),
            None => all_sectors(plan, real),
        };
        if sectors.is_empty() || request.monitor.should_stop() {
            return;
        }
        let only = wanted.as_ref().map(|_| &sectors[..]);
        let stop = || request.monitor.should_stop();
        let Some(ring) = attempt(|| builder.build(plan, only, polygon, &stop)) else { return };
        in_tasks(&sectors, found, &|task| {
            SectorSearch::new(&*ring, plan, request, bits).zooming_for(zoom_work).run(task)
        });
    };
    ring_by_ring(plans.iter().map(|plan| plan.sectors), &solve_ring)
}

/// For `real` coefficients, only those of the upper half-plane.
fn all_sectors(plan: &RingPlan, real: bool) -> Vec<usize> {
    (0..plan.sectors).filter(|&sector| !real || UnitRoots::turns(sector) <= 0.5).collect()
}

/// Adds what `solve` finds in `sectors` to `found`, while the other threads go on.
fn in_tasks(sectors: &[usize], found: &mut Found, solve: &(dyn Fn(&[usize]) -> Found + Sync)) {
    let tasks: Vec<&[usize]> = sectors.chunks(TASK_SECTORS).collect();
    parallel::stream(tasks.len(), &|task| solve(tasks[task]), &mut |part| {
        found.append(part);
        true
    });
}

/// What `solve` finds in each ring, given its number of sectors.
fn ring_by_ring(
    sectors: impl Iterator<Item = usize>,
    solve: &(dyn Fn(usize, &mut Found) + Sync),
) -> Found {
    // The largest table comes first, and its memory serves all the others.
    let mut rings: Vec<(Reverse<usize>, usize)> = sectors.map(Reverse).zip(0..).collect();
    rings.order_by(Ord::cmp);
    let (large, small) = rings.split_at(rings.partition_point(|ring| ring.0.0 >= LARGE_RING));
    let mut all = Found::default();
    large.iter().for_each(|ring| solve(ring.1, &mut all));
    let parts = parallel::map(small, |ring| {
        let mut part = Found::default();
        solve(ring.1, &mut part);
        part
    });
    parts.into_iter().for_each(|part| all.append(part));
    all
}

/// For each ring, the sectors that meet one of the `areas`.
fn sectors_meeting(plans: &[RingPlan], areas: &[PolarBox], real: bool) -> Vec<Vec<usize>> {
    let mut wanted = vec![Vec::new(); plans.len()];
    for area in areas {
        let first = plans.partition_point(|plan| {
            plan.log_radius + plan.half_width < area.log_radius - area.half_width
        });
        for (plan, sectors) in plans.iter().zip(&mut wanted).skip(first) {
            if plan.log_radius - plan.half_width > area.log_radius + area.half_width {
                break;
            }
            let count = plan.sectors as f64;
            let [low, high] = [-area.half_turns, area.half_turns]
                .map(|offset| ((area.turns + offset) * count).round() as i64);
            sectors.extend((low..=high).map(|position| {
                match UnitRoots::nearest(position as f64 / count, plan.sectors) {
                    sector if real && UnitRoots::turns(sector) > 0.5 => {
                        UnitRoots::conjugate(sector)
                    }
                    sector => sector,
                }
            }));
        }
    }
    for sectors in &mut wanted {
        sectors.sort_unstable();
        sectors.dedup();
    }
    wanted
}
