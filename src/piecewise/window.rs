//! Horner's rule on only the terms that matter. Between the rings and at both ends of the plane
//! one term outweighs all others, so there a few dozen do, whatever the degree.

use std::ops::RangeInclusive;

use super::NewtonPolygon;
use super::polygon::farthest;
use crate::ball::{BallField, ComplexBall, Magnitude};

/// Far outside the range of exponents; it keeps the logarithm of zero out of the sums.
const LOG_LIMIT: f64 = 1e18;

/// The terms that matter between two circles.
pub(super) struct Window<'a> {
    polygon: &'a NewtonPolygon,
    pub(super) terms: RangeInclusive<usize>,
    /// The largest term on the inner and on the outer circle.
    peaks: [usize; 2],
}

impl<'a> Window<'a> {
    /// For the circles with these log₂ radii. All terms left out are together about `bits` bits
    /// below the largest.
    pub(super) fn new(polygon: &'a NewtonPolygon, log_radii: [f64; 2], bits: u32) -> Self {
        let (lowest, highest) = polygon.span().into_inner();
        let depth = f64::from(bits) + (highest as f64 + 1.0).log2();
        let log_radii = log_radii.map(|log| log.clamp(-LOG_LIMIT, LOG_LIMIT));
        let peaks = log_radii.map(|log| polygon.peak(log));
        let end = |side: usize, limit: usize| {
            let (peak, top) = (peaks[side], polygon.height(peaks[side]));
            farthest(peak, limit, |index| {
                polygon.height(index) - top + (index as f64 - peak as f64) * log_radii[side]
                    > -depth
            })
        };
        Self { polygon, terms: end(0, lowest)..=end(1, highest), peaks }
    }

    /// Encloses f(z)/z^l at each point, for the l at which the window starts.
    pub(super) fn sums<B: BallField>(
        &self,
        coefficients: &[ComplexBall<B>],
        points: &[ComplexBall<B>],
        bits: u32,
    ) -> Vec<ComplexBall<B>> {
        let sums = B::horner(&coefficients[self.terms.clone()], points, false, bits);
        let (below, above) = (self.below(), self.above());
        let rest = |z: &ComplexBall<B>| below(z.abs_lower()).add_up(above(z.abs_upper()));
        sums.into_iter().zip(points).map(|(sum, z)| sum.value.widen(rest(z))).collect()
    }

    /// At least Σ |f_j| x^(j−l) over the j below the window, for all x from the argument up.
    ///
    /// The logarithm of 2^H(j) x^j is concave in j. So if the first term outside is below one
    /// inside, all later ones are below that first one.
    fn below(&self) -> impl Fn(Magnitude) -> Magnitude {
        let (first, peak) = (*self.terms.start(), self.peaks[0]);
        let count = first - self.polygon.span().start();
        let heights = (count > 0).then(|| self.heights(first - 1, peak));
        move |x| match heights {
            None => Magnitude::ZERO,
            Some([outer, inner])
                if outer <= inner.mul_down(x.pow_down((peak - first + 1) as u64)) =>
            {
                outer.div_up(x).times_up(count as f64)
            }
            Some(_) => Magnitude::INFINITY,
        }
    }

    /// The same for the j above the window, and all x up to the argument.
    fn above(&self) -> impl Fn(Magnitude) -> Magnitude {
        let (first, last, peak) = (*self.terms.start(), *self.terms.end(), self.peaks[1]);
        let count = self.polygon.span().end() - last;
        let heights = (count > 0).then(|| self.heights(last + 1, peak));
        move |x| {
            let Some([outer, inner]) = heights else { return Magnitude::ZERO };
            match outer.mul_up(x.pow_up((last + 1 - peak) as u64)) {
                term if term <= inner => {
                    term.mul_up(x.pow_up((peak - first) as u64)).times_up(count as f64)
                }
                _ => Magnitude::INFINITY,
            }
        }
    }

    /// At least 2^H(outer), and at most 2^H(inner).
    fn heights(&self, outer: usize, inner: usize) -> [Magnitude; 2] {
        [self.polygon.floor_height(outer) + 1, self.polygon.floor_height(inner)]
            .map(Magnitude::pow2)
    }
}
