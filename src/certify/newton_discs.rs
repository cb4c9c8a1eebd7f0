//! Proves all roots at once from f/f′ at one point for each, in about n·log n steps.

use num_complex::Complex64;

use super::Root;
use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{Disc, Magnitude, Point};
use crate::poly::evaluator::Evaluator;

/// A root of `f` for each of the `points` times 2^`shift`, or `None` unless that accounts for all
/// roots. For real f, the points on and above the real axis may stand for their conjugates too.
///
/// As f′/f = Σ 1/(z − ζ), some root lies within n|u| of z, where u = f(z)/f′(z) and n is the
/// degree. Let 2g be the distance from z to the nearest other point. If 4n|u| ≤ g at all n points,
/// those discs are disjoint, so each holds one root, and every other root is at least g from z.
/// Their terms add up to less than n/g, which leaves |z − ζ| ≤ |u|/(1 − n|u|/g).
pub(crate) fn newton_discs(
    f: &dyn Evaluator,
    points: &[Complex64],
    shift: i64,
    bits: u32,
) -> Option<Vec<Root>> {
    let (degree, real) = (f.degree(), f.is_real());
    let halved = real && points.iter().all(|z| z.im >= 0.0);
    let mirrored = |z: &Complex64| halved && z.im > 0.0;
    if points.len() + points.iter().filter(|z| mirrored(z)).count() != degree {
        return None;
    }
    let mut roots = Vec::with_capacity(points.len());
    for ((z, step), gap) in points.iter().zip(f.newton_steps(points, shift, bits)).zip(gaps(points))
    {
        let centre = Point::from_complex(*z)?.mul_pow2(shift);
        // The conjugates of the other points are no nearer than those points.
        let gap = if mirrored(z) { gap.min(2.0 * z.im) } else { gap };
        // A radius of zero would not survive printing, so none goes below the last bit.
        let step = step.max(Magnitude::pow2(centre.top() - 55));
        let clearance = Magnitude::from_f64(gap).mul_pow2(shift - 1);
        let pull = step.times_up(degree as f64).div_up(clearance);
        let radius = step.div_up(Magnitude::ONE.sub_down(pull));
        let root = Root::new(Disc { centre, radius }, clearance, 1)
            .filter(|_| pull <= Magnitude::pow2(-2))?
            .about(f.subject());
        roots.push(if real { root.onto_real_axis() } else { root });
    }
    Some(roots)
}

/// For each point, a lower bound on the distance to the nearest other point. The larger of the two
/// coordinate differences is no more than the distance, and is rounded once.
fn gaps(points: &[Complex64]) -> Vec<f64> {
    let mut sorted: Vec<(Complex64, usize)> = points.iter().copied().zip(0..).collect();
    sorted.sort_unstable_by(|a, b| a.0.re.total_cmp(&b.0.re));
    let mut gaps = vec![0.0; points.len()];
    for (place, &(z, index)) in sorted.iter().enumerate() {
        let mut gap = f64::MAX;
        let mut is_near = |other: &&(Complex64, usize)| {
            let offset = other.0 - z;
            gap = gap.min(offset.re.abs().max(offset.im.abs()));
            offset.re.abs() < gap
        };
        sorted[place + 1..].iter().take_while(&mut is_near).for_each(drop);
        sorted[..place].iter().rev().take_while(&mut is_near).for_each(drop);
        gaps[index] = gap * (1.0 - 4.0 * UNIT_ROUNDOFF);
    }
    gaps
}
