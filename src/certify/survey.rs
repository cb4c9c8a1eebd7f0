//! A *survey* proves a [`Census`] of a region by counting the roots in each sector that meets it.
//!
//! The sectors of a ring cover an annulus. Each sector that meets the region holds no more zeros
//! than were proven in it, and between the annuli one term of f outweighs all the others.

use std::cell::LazyCell;
use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

use num_complex::Complex64;

use super::census::Annulus;
use super::winding::{CentredBox, zeros_in_box};
use super::{Census, Real, Root};
use crate::ball::{ComplexBall, Dyadic, F64Ball, Magnitude};
use crate::kernels::UnitRoots;
use crate::piecewise::{RingInFloats, RingPlan, SectorMap};
use crate::region::{Region, Side};

type Ball = ComplexBall<F64Ball>;

/// Zeros are counted in a box this much larger than the sector, and in the next if one lies too
/// near its outline.
const BOX_SCALES: [f64; 3] = [1.02, 1.035, 1.05];

/// The sectors whose boxes contain every root in a region, and the roots of the sectors counted so far.
pub(crate) struct Survey<'a> {
    region: &'a Region,
    real: Option<Real>,
    rings: Vec<SurveyedRing<'a>>,
}

/// The part of a [`Survey`] on one ring.
pub(crate) struct SurveyedRing<'a> {
    plan: &'a RingPlan,
    /// In rising order.
    sectors: Vec<usize>,
    boxes: Vec<CentredBox>,
    /// For each sector, a list of roots that includes all roots in its box, once that is proven.
    roots: Vec<OnceLock<Vec<Root>>>,
}

impl<'a> Survey<'a> {
    /// `None` if that takes more than `allowed` sectors, or a root may lie between the rings.
    /// `sizes` gives a lower and an upper bound for the modulus of each coefficient.
    pub(crate) fn new(
        plans: &'a [RingPlan],
        sizes: &dyn Fn() -> Vec<[Magnitude; 2]>,
        region: &'a Region,
        real: Option<Real>,
        mut allowed: usize,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let most = RingPlan::most_sectors(plans);
        let unit_roots = UnitRoots::new(most, 53);
        let (mut rings, mut covered) = (Vec::new(), Vec::new());
        for plan in plans {
            let boxes = BOX_SCALES.iter().map(|scale| CentredBox::new(plan.corner() * scale));
            let boxes: Vec<CentredBox> = boxes.collect::<Option<_>>()?;
            covered.push(covered_moduli(plan, boxes[0]));
            let sectors = sectors_in(plan, region, real.is_some(), &unit_roots);
            allowed = allowed.checked_sub(sectors.len())?;
            if !sectors.is_empty() {
                let roots = sectors.iter().map(|_| OnceLock::new()).collect();
                rings.push(SurveyedRing { plan, sectors, boxes, roots });
            }
        }
        gaps_are_empty(sizes, &covered, region, stop).then_some(Self { region, real, rings })
    }

    pub(crate) fn rings(&self) -> &[SurveyedRing<'a>] {
        &self.rings
    }

    /// `None` unless every sector is accounted for.
    pub(crate) fn into_census(self) -> Option<Census> {
        let sectors = self.rings.into_iter().flat_map(|ring| ring.roots);
        let roots: Vec<Vec<Root>> = sectors.map(OnceLock::into_inner).collect::<Option<_>>()?;
        Census::new(roots.into_iter().flatten().collect(), self.real, self.region)
    }
}

impl SurveyedRing<'_> {
    pub(crate) fn plan(&self) -> &RingPlan {
        self.plan
    }

    pub(crate) fn sectors(&self) -> &[usize] {
        &self.sectors
    }

    /// The corner of the box in which the roots of a sector are to be searched for.
    pub(crate) fn corner(&self) -> Complex64 {
        self.boxes[BOX_SCALES.len() - 1].corner()
    }

    /// Proves and records that a box around `sector` of `ring`, which was built from this plan,
    /// holds no zero but those of `roots`. Returns whether it could.
    pub(crate) fn account(&self, ring: &dyn RingInFloats, sector: usize, roots: &[Root]) -> bool {
        let (p, error) = ring.floats(sector);
        let places = if roots.is_empty() {
            Vec::new()
        } else {
            places(&ring.sector_map_in_floats(sector), roots)
        };
        self.boxes.iter().any(|&area| exhausts_box(&p, error, area, &places))
            && (self.sectors.binary_search(&sector))
                .is_ok_and(|index| self.roots[index].set(roots.to_vec()).is_ok())
    }
}

/// The discs of `roots` in terms of the s of `map`.
fn places(map: &SectorMap<F64Ball>, roots: &[Root]) -> Vec<Ball> {
    let SectorMap { centre, step } = map;
    let place = |root: &Root| Ball::from_disc(root.disc(), 53).sub(centre, 53).div(step, 53);
    roots.iter().map(place).collect()
}

/// Whether every zero in `area` is in one of the `places`, each of which holds a zero, for the
/// patch `p` with its `error`.
fn exhausts_box(p: &[Complex64], error: Magnitude, area: CentredBox, places: &[Ball]) -> bool {
    let mut distinct: Vec<&Ball> = Vec::new();
    for s in places {
        let is_new = distinct.iter().all(|other| !other.sub(s, 53).abs_lower().is_zero());
        if is_new && area.surely_contains(s) {
            distinct.push(s);
        }
    }
    zeros_in_box(p, error, area) == Some(distinct.len())
}

/// The moduli that the boxes `area` of all sectors of a ring cover together.
///
/// A point is r·ω·m·e^(iθ) for some sector ω, with |θ| ≤ α = π/K. There ρs = m·e^(iθ) − 1, and
/// 1 − α²/2 ≤ cos θ ≤ 1 and |sin θ| ≤ α put s in the box if (1 − ρx)/(1 − α²/2) ≤ m ≤ min(1 + ρx, ρy/α).
pub(super) fn covered_moduli(plan: &RingPlan, area: CentredBox) -> Annulus {
    let one = Magnitude::ONE;
    let [x, y] = [area.corner().re, area.corner().im]
        .map(|side| Magnitude::from_f64(side).times_down(plan.reach));
    let angle = Magnitude::from_f64(PI.next_up() / plan.sectors as f64);
    let least = Magnitude::from_f64((1.0 - x.to_f64_down()).next_up())
        .div_up(one.sub_down(angle.mul_up(angle).mul_pow2(-1)));
    let radius = Magnitude::from_log2(plan.log_radius);
    [radius.mul_up(least), radius.mul_down(one.add_down(x).min(y.div_down(angle)))]
}

/// All sectors of a ring whose discs may meet `region`. For a `real` polynomial, a sector below
/// the axis is replaced by its mirror image.
pub(super) fn sectors_in(
    plan: &RingPlan,
    region: &Region,
    real: bool,
    unit_roots: &UnitRoots<F64Ball>,
) -> Vec<usize> {
    let (radius, reach) = (Magnitude::from_log2(plan.log_radius), Magnitude::from_f64(plan.reach));
    let [least, greatest] = region.moduli();
    if radius.mul_up(Magnitude::ONE.add_up(reach)) < least
        || radius.mul_down(Magnitude::ONE.sub_down(reach)) > greatest
    {
        return Vec::new();
    }
    let scale = Ball::from_point(&Dyadic::from_magnitude(radius).into(), 53);
    let step = Magnitude::from_f64(TAU.next_up() / plan.sectors as f64);
    let (mut sectors, mut arcs) = (Vec::new(), vec![(0, plan.sectors)]);
    while let Some((start, length)) = arcs.pop() {
        let half = length / 2;
        let middle = UnitRoots::nearest((start + half) as f64 / plan.sectors as f64, plan.sectors);
        let around = unit_roots.get(middle).widen(step.times_up(half as f64).add_up(reach));
        match region.rough_side(&around.mul(&scale, 53)) {
            Side::Outside => {}
            Side::Unknown if half > 0 => arcs.extend([(start, half), (start + half, half)]),
            _ => sectors.extend((start..start + length).map(|place| {
                match UnitRoots::nearest(place as f64 / plan.sectors as f64, plan.sectors) {
                    sector if real && UnitRoots::turns(sector) > 0.5 => {
                        UnitRoots::conjugate(sector)
                    }
                    sector => sector,
                }
            })),
        }
    }
    sectors.sort_unstable();
    sectors.dedup();
    sectors
}

/// Whether no root in `region` has a modulus outside the `covered` annuli, which rise.
/// `sizes` gives a lower and an upper bound for the modulus of each coefficient.
///
/// If term k outweighs all the others on two circles, each holds exactly k roots and has none on
/// its rim (Pellet), so none lies between them.
pub(super) fn gaps_are_empty(
    sizes: &dyn Fn() -> Vec<[Magnitude; 2]>,
    covered: &[Annulus],
    region: &Region,
    stop: &dyn Fn() -> bool,
) -> bool {
    let [least, greatest] = region.moduli();
    let sizes = LazyCell::new(sizes);
    let leader = |radius: Magnitude| match radius {
        _ if radius.is_zero() => (!sizes[0][0].is_zero()).then_some(0),
        _ if radius.is_finite() => leading_term(&sizes, radius),
        _ => Some(sizes.len() - 1),
    };
    let mut reached = Magnitude::ZERO;
    covered.iter().chain([&[Magnitude::INFINITY; 2]]).all(|&[inner, outer]| {
        let from = reached;
        reached = reached.max(outer);
        inner <= from
            || inner < least
            || from > greatest
            || (!stop() && leader(from).is_some_and(|term| leader(inner) == Some(term)))
    })
}

/// The term that outweighs all the others on the circle of `radius`, if one does.
fn leading_term(sizes: &[[Magnitude; 2]], radius: Magnitude) -> Option<usize> {
    let powers = std::iter::successors(Some(Magnitude::ONE), |power| Some(power.mul_up(radius)));
    let terms = sizes.iter().zip(powers).map(|(size, power)| size[1].mul_up(power));
    let (index, _) = terms.clone().enumerate().max_by_key(|term| term.1)?;
    let others = terms.enumerate().filter(|term| term.0 != index).map(|term| term.1);
    let own = sizes[index][0].mul_down(radius.pow_down(index as u64));
    (own > Magnitude::sum_up(others)).then_some(index)
}
