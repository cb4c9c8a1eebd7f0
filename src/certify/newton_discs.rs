//! Proves all roots at once from f/f′ at one point for each, in about n·log n steps.

use num_complex::Complex64;

use super::Root;
use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{Disc, Jet, Magnitude, Point};
use crate::evaluator::Evaluator;

/// A root of `f` for each of the `points`, or `None` unless that accounts for all roots.
///
/// As f′/f = Σ 1/(z − ζ), some root lies within n|u| of z, where u = f(z)/f′(z) and n is the
/// degree. Let 2g be the distance from z to the nearest other point. If 4n|u| ≤ g at all n points,
/// those discs are disjoint, so each holds one root, and every other root is at least g from z.
/// Their terms add up to less than n/g, which leaves |z − ζ| ≤ |u|/(1 − n|u|/g).
pub(crate) fn newton_discs(
    f: &dyn Evaluator,
    points: &[Complex64],
    bits: u32,
) -> Option<Vec<Root>> {
    let centres: Vec<Point> =
        points.iter().map(|&z| Point::from_complex(z)).collect::<Option<_>>()?;
    let degree = Some(f.degree()).filter(|&degree| degree == points.len())? as f64;
    let jets = f.jets(&centres, bits);
    let prove = |((centre, jet), gap): ((Point, Jet<Disc>), f64)| {
        // A radius of zero would not survive printing, so none goes below the last bit.
        let step = jet.value.abs_upper().div_up(jet.slope.abs_lower());
        let step = step.max(Magnitude::pow2(centre.top() - 55));
        let clearance = Magnitude::from_f64(gap).mul_pow2(-1);
        let pull = step.times_up(degree).div_up(clearance);
        let radius = step.div_up(Magnitude::ONE.sub_down(pull));
        Root::new(Disc { centre, radius }, clearance, 1).filter(|_| pull <= Magnitude::pow2(-2))
    };
    centres.into_iter().zip(jets).zip(gaps(points)).map(prove).collect()
}

/// For each point, at most the distance to the nearest other. The larger of the two differences is
/// no more than the distance, and is rounded once.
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
