//! The number of roots in a disc, from values of f on its rim alone: the values give the
//! coefficients of f around the centre, and Pellet's test counts from those.

use super::Root;
use super::pellet::dominates;
use crate::arith::graeffe;
use crate::ball::{ComplexBall, Disc, Dyadic, F64Ball, Magnitude, Point};
use crate::kernels::{UnitRoots, fourier};
use crate::poly::evaluator::Evaluator;

type Ball = ComplexBall<F64Ball>;

const GRAEFFE_STEPS: usize = 5;

/// Once values have this many accurate bits, relative to the largest, more precision does not help.
const SHARP_BITS: i64 = 32;

/// A cluster is natural if a disc this many times as wide holds no more roots.
pub(crate) const NATURAL: f64 = 3.0;

/// Counts roots in any number of discs, with one shared table of sample directions.
pub(crate) struct RimCounter<'a> {
    f: &'a dyn Evaluator,
    unit_roots: UnitRoots<F64Ball>,
    directions: Vec<Point>,
    /// An upper bound on the distance from each direction to its root of unity.
    direction_error: Magnitude,
}

impl<'a> RimCounter<'a> {
    pub(crate) fn new(f: &'a dyn Evaluator) -> Self {
        let count = (f.degree() + 1).next_power_of_two().max(2);
        let unit_roots = UnitRoots::new(count, 53);
        let balls: Vec<Ball> = (0..count).map(|index| unit_roots.get(index)).collect();
        let direction_error = balls.iter().map(Ball::radius).fold(Magnitude::ZERO, Ord::max);
        Self {
            f,
            unit_roots,
            directions: balls.iter().map(Ball::centre).collect(),
            direction_error,
        }
    }

    /// The number of roots in `disc`, with none on its boundary. Raises `bits` if that decides the
    /// count.
    pub(crate) fn count(&self, disc: &Disc, bits: &mut u32) -> Option<usize> {
        let (f, radius) = (self.f, Dyadic::from_magnitude(disc.radius));
        let on_rim = |direction: &Point| Point {
            re: disc.centre.re.add_exact(&direction.re.mul_exact(&radius)),
            im: disc.centre.im.add_exact(&direction.im.mul_exact(&radius)),
        };
        let points: Vec<Point> = self.directions.iter().map(on_rim).collect();
        let (mut tried, mut last_noise) = (*bits, Magnitude::INFINITY);
        // Each pass climbs a rung, and the ladder is finite.
        loop {
            let values = f.values(&points, tried);
            let largest = |size: fn(&Ball) -> Magnitude| values.iter().map(size).max();
            let (size, noise) = (largest(Ball::abs_upper)?, largest(Ball::radius)?);
            if !size.is_finite() {
                return None;
            }
            let count = pellet_count(self.expansion(values, size));
            let may_help = noise > size.mul_pow2(-SHARP_BITS)
                && (!f.is_uncertain() || noise.mul_pow2(8) < last_noise);
            match f.precision_above(tried).filter(|_| count.is_none() && may_help) {
                Some(higher) => (tried, last_noise) = (higher, noise),
                None => return count.inspect(|_| *bits = tried),
            }
        }
    }

    /// The coefficients of p(x) = f(centre + radius·x), from `values` of modulus at most `size`.
    ///
    /// The K values are taken at points up to η from the roots of unity. If that changes them by at
    /// most e, then |p| ≤ √K·(size + e) on the circle (Parseval), and for nη ≤ 1/2, Bernstein's
    /// inequality gives |p′| ≤ 2n√K·(size + e) within η of it. So e ≤ γ·size/(1 − γ), with
    /// γ = 2nη√K.
    pub(super) fn expansion(&self, values: Vec<Ball>, size: Magnitude) -> Vec<Ball> {
        let root = Magnitude::from_f64(values.len() as f64).sqrt_up();
        let gamma = self.direction_error.times_up(2.0 * self.f.degree() as f64).mul_up(root);
        let error = size.mul_up(gamma).div_up(Magnitude::ONE.sub_down(gamma));
        let p: Vec<Ball> = values.into_iter().map(|value| value.widen(error)).collect();
        fourier::interpolate(p, &|index| self.unit_roots.get(index), self.f.degree() + 1, 53)
    }

    /// Proves that all roots in `outer` lie in `inner`, and form a natural cluster there.
    pub(crate) fn cluster(&self, inner: &Disc, outer: &Disc, bits: &mut u32) -> Option<Root> {
        let clearance = outer.radius.sub_down(outer.centre.distance_upper(&inner.centre));
        if clearance < inner.radius.times_up(NATURAL) {
            return None;
        }
        let count = self.count(outer, bits).filter(|&count| count > 0)?;
        self.count(inner, bits).filter(|&within| within == count)?;
        Some(Root::new(inner.clone(), clearance, count)?.about(self.f.subject()))
    }
}

/// The number of roots of `p` in the unit disc, by Pellet's test after Graeffe's steps. Terms that
/// are dominated by their own radii are added to the radius of p_0, which preserves the count by
/// Rouché's theorem.
pub(super) fn pellet_count(mut p: Vec<Ball>) -> Option<usize> {
    for steps_left in (0..=GRAEFFE_STEPS).rev() {
        let mut rest = Magnitude::ZERO;
        while p.len() > 1
            && let Some(last) = p.pop_if(|last| last.abs_lower().is_zero())
        {
            rest = rest.add_up(last.abs_upper());
        }
        p[0] = p[0].clone().widen(rest);
        let leader = (0..p.len()).max_by_key(|&power| p[power].abs_lower())?;
        if dominates(&p, leader, Magnitude::ONE, 1) {
            return Some(leader);
        } else if steps_left > 0 {
            p = graeffe(&p, 53);
        }
    }
    None
}
