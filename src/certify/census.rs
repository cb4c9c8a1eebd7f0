//! Proves that a list of roots is complete in a region, without finding the roots outside it.
//!
//! The sectors of a ring cover an annulus. Each sector that meets the region holds no more zeros
//! than were proven in it, and between the annuli one term of f outweighs all the others.

use std::cell::LazyCell;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::overlap::components;
use super::winding::{CentredBox, zeros_in_box};
use super::{Ledger, Root};
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, F64Ball, Magnitude};
use crate::kernels::UnitRoots;
use crate::piecewise::{Frame, RingPlan};
use crate::region::{Region, Side};

type Ball = ComplexBall<F64Ball>;

/// The least and the greatest modulus of an annulus.
pub(crate) type Annulus = [Magnitude; 2];

/// The discs of `roots` in terms of the s of `frame`.
pub(crate) fn places<B: BallField>(frame: &Frame<B>, roots: &[Root]) -> Vec<Ball> {
    let [centre, step] = [&frame.centre, &frame.step].map(|ball| ball.convert::<F64Ball>(53));
    let place = |root: &Root| Ball::from_disc(root.disc(), 53).sub(&centre, 53).div(&step, 53);
    roots.iter().map(place).collect()
}

/// Whether every zero in `area` is in one of the `places`, each of which holds a zero, for the
/// patch `p` with its `error`.
pub(crate) fn exhausts_box(
    p: &[Complex64],
    error: Magnitude,
    area: CentredBox,
    places: &[Ball],
) -> bool {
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
pub(crate) fn covered_moduli(plan: &RingPlan, area: CentredBox) -> Annulus {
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
pub(crate) fn sectors_in(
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
pub(crate) fn gaps_are_empty(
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

/// Each of the `roots` once, with its conjugate if the polynomial is `real`. `None` if two
/// discs overlap that are not proven to hold the same root.
pub(crate) fn without_repeats(roots: Vec<Root>, real: bool) -> Option<Ledger> {
    // A disc that may or may not meet its mirror image could stand for one root or for two.
    if real && roots.iter().any(|root| root.is_real().is_none() && !root.centre().im.is_zero()) {
        return None;
    }
    let upper =
        |root: Root| if real && root.centre().im.is_negative() { root.conj() } else { root };
    let roots: Vec<Root> = roots.into_iter().map(upper).collect();
    let discs: Vec<Disc> = roots.iter().map(Root::margin_disc).collect();
    let representative = |group: &Vec<usize>| {
        let kept = group.iter().map(|&index| &roots[index]).min_by_key(|root| root.radius())?;
        let is_same = |other: &Root| {
            let reach = other.centre().distance_upper(kept.centre()).add_up(kept.radius());
            reach < other.clearance() && other.multiplicity() == kept.multiplicity()
        };
        group.iter().all(|&index| is_same(&roots[index])).then(|| kept.clone())
    };
    let groups = components(&discs);
    let kept: Vec<Root> = groups
        .iter()
        .filter(|group| !group.is_empty())
        .map(representative)
        .collect::<Option<_>>()?;
    let copies = |root: &Root| 1 + usize::from(real && root.is_real() == Some(false));
    let count: usize = kept.iter().map(|root| copies(root) * root.multiplicity()).sum();
    Some(if real { Ledger::symmetric(kept) } else { Ledger::new(kept) })
        .filter(|ledger| ledger.count() == count)
}
