//! Bounds on the moduli of all roots: from their discs, from a ring that holds most, or by root squaring.

use std::f64::consts::LN_2;
use std::iter::{repeat, repeat_n};

use super::moduli::LogModuli;
use super::{Annulus, Census, Inventory, Root};
use crate::arith::graeffe;
use crate::ball::{BallField, ComplexBall, Disc, Dyadic, DyadicBall, F64Ball, Magnitude};
use crate::poly::Polynomial;
use crate::region::Region;
use crate::runtime::monitor::checkpoint;
use crate::runtime::sorting::Sorting;

/// Up to this accuracy, the few roundings in computing a modulus in floats are negligible.
pub(crate) const FLOAT_BITS: i64 = 40;

/// Exact bounds on the modulus of a root.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Modulus {
    /// A lower bound on the modulus.
    pub lower: Dyadic,
    /// An upper bound on the modulus.
    pub upper: Dyadic,
}

/// For each root of a polynomial, with multiplicity and in any order: bounds on its modulus.
pub(crate) struct Moduli(Bounds);

enum Bounds {
    /// These sort many times faster.
    Rough(Vec<Annulus>),
    Long(Vec<[Dyadic; 2]>),
}

impl Moduli {
    /// The bounds from the discs of a factor, if all its roots have one, to about the accuracy of
    /// `tolerance`.
    pub(crate) fn of_roots(factor: &Inventory, tolerance: Magnitude) -> Option<Self> {
        let roots = factor.has_all(None).then(|| factor.ledger().roots())?;
        Some(Self(match tolerance >= Magnitude::pow2(-FLOAT_BITS) {
            true => Bounds::Rough(for_each_root(roots, rough_modulus).collect()),
            false => Bounds::Long(for_each_root(roots, |disc| modulus(disc, tolerance)).collect()),
        }))
    }

    /// Calls `search` to find the roots inside and outside a ring. The rest of the `degree` roots
    /// lie in the ring. `None` unless the roots found meet `tolerance`.
    pub(crate) fn of_band(
        radii: Annulus,
        search: &dyn Fn(&Region) -> Option<Census>,
        degree: usize,
        tolerance: Magnitude,
    ) -> Option<Self> {
        let all_in = |region: &Region| {
            let (ledger, surveyed) = search(region)?.into_parts();
            surveyed.is_same(region).then(|| ledger.into_roots())
        };
        let [inside, outside] = Region::beside_ring(radii)?;
        let (mut inner, mut outer) = (all_in(&inside)?, all_in(&outside)?);
        inner.retain(|root| root.disc().abs_lower() <= radii[0]);
        outer.retain(|root| root.disc().abs_upper() >= radii[1]);

        // The middle circle separates the two lists, so no root is in both.
        let middle = radii[0].mul_up(radii[1]).sqrt_up();
        let are_apart = inner.iter().all(|root| root.disc().abs_upper() < middle)
            && outer.iter().all(|root| root.disc().abs_lower() > middle);
        let strays = [inner, outer].concat();
        let bounds = for_each_root(&strays, rough_modulus).chain(repeat(radii)).take(degree);
        (are_apart && strays.iter().all(|root| root.is_narrow(tolerance)))
            .then(|| Self(Bounds::Rough(bounds.collect())))
    }

    /// The wide bounds that the Newton polygon of `f` gives.
    pub(crate) fn of_polygon(f: &Polynomial) -> Option<Self> {
        let logs = LogModuli::new(&f.coefficients::<F64Ball>(53).ok()?)?;
        Some(Self(Bounds::Rough(logs.before(0))))
    }

    /// Squares the roots of `f` until the bounds on each are within a factor 1 + `width`. `None` if
    /// the bounds stop improving at this precision, or if that takes more than `max_steps`.
    pub(crate) fn by_graeffe(
        f: &Polynomial,
        width: f64,
        max_steps: u32,
        bits: u32,
    ) -> Option<Self> {
        let (mut p, mut last_spread) = (f.coefficients::<DyadicBall>(bits).ok()?, i64::MAX);
        for steps in 0..=max_steps {
            let logs = LogModuli::new(&p)?;
            let spread = logs.width();
            if spread as f64 * LN_2 <= width.ln_1p() * f64::from(1 << steps) {
                return Some(Self(Bounds::Rough(logs.before(steps))));
            }
            // Once the digits are lost, each step doubles the spread, and so gains nothing.
            if spread / 3 * 2 > last_spread.max(32) {
                return None;
            }
            checkpoint(p.len() * bits as usize);
            (p, last_spread) = (graeffe(&p, bits), spread);
        }
        None
    }

    /// Bounds on the smallest modulus of a product, on the second smallest, and so on. Each of its
    /// `factors` comes with its power.
    pub(crate) fn ranked(factors: Vec<(Self, usize)>) -> Vec<Modulus> {
        let exact = |pair: Annulus| pair.map(Dyadic::from_magnitude);
        let (mut rough, mut long) = (Vec::new(), Vec::new());
        for (Self(bounds), power) in factors {
            match bounds {
                Bounds::Rough(all) => {
                    rough.extend(all.into_iter().flat_map(|x| repeat_n(x, power)))
                }
                Bounds::Long(all) => long.extend(all.into_iter().flat_map(|x| repeat_n(x, power))),
            }
        }
        let ranked = match long.is_empty() {
            true => in_order(rough.into_iter()).into_iter().map(exact).collect(),
            false => in_order(long.into_iter().chain(rough.into_iter().map(exact))),
        };
        ranked.into_iter().map(|[lower, upper]| Modulus { lower, upper }).collect()
    }
}

fn for_each_root<T: Clone>(roots: &[Root], bounds: impl Fn(&Disc) -> T) -> impl Iterator<Item = T> {
    roots.iter().flat_map(move |root| repeat_n(bounds(root.disc()), root.multiplicity()))
}

/// The k-th smallest modulus lies between the k-th smallest of each kind of bound.
fn in_order<T: Ord>(bounds: impl Iterator<Item = [T; 2]>) -> Vec<[T; 2]> {
    let (mut lower, mut upper): (Vec<T>, Vec<T>) = bounds.map(<(T, T)>::from).unzip();
    lower.order_by(Ord::cmp);
    upper.order_by(Ord::cmp);
    lower.into_iter().zip(upper).map(<[T; 2]>::from).collect()
}

fn rough_modulus(disc: &Disc) -> [Magnitude; 2] {
    [disc.abs_lower(), disc.abs_upper()]
}

/// The least and the greatest modulus on `disc`, worked out near 1, where no square can overflow.
fn modulus(disc: &Disc, tolerance: Magnitude) -> [Dyadic; 2] {
    let shift = if disc.centre.is_zero() { disc.radius.parts().1 } else { disc.centre.top() };
    let known = if disc.radius.is_zero() { i64::MAX } else { shift - disc.radius.parts().1 };
    let bits = 64 + known.clamp(0, -tolerance.parts().1) as u32;
    let centre = ComplexBall::<DyadicBall>::from_point(&disc.centre.clone().mul_pow2(-shift), bits);
    let norm = centre.mul(&centre.conj(), bits);
    let (square, _, scale) = norm.parts();
    let size = square.mul_pow2(scale).widen(norm.radius()).sqrt(bits);
    let middle = size.midpoint().mul_pow2(shift);
    let reach = Dyadic::from_magnitude(size.radius().mul_pow2(shift).add_up(disc.radius));
    [middle.add_exact(&-&reach).max(Dyadic::ZERO), middle.add_exact(&reach)]
}
