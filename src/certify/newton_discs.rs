//! Proves all roots at once from f/f′ at one point for each, in about n·log n steps.

use num_complex::Complex64;

use super::Root;
use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{Disc, Jet, Magnitude, Point, Wide};
use crate::poly::evaluator::Evaluator;

/// A root of `f` for each of the `points` times 2^`shift`, or `None` unless that accounts for all
/// roots. For real f, the points on and above the real axis may stand for their conjugates too.
pub(crate) fn newton_discs(
    f: &dyn Evaluator,
    points: &[Complex64],
    shift: i64,
    bits: u32,
) -> Option<Vec<Root>> {
    NewtonDiscs::new(f, points, shift, bits)?.into_roots()
}

/// The proof of [`newton_discs`], in which a point that fails can be tried again from a better one.
///
/// As f′/f = Σ 1/(w − ζ), some root lies within n|u| of w, where u = f(w)/f′(w) and n is the degree.
/// Let 2g be the distance from a point z to the nearest other point, and let w be z or near it. If
/// 4(|w − z| + n|u|) ≤ g at all n points, those discs are disjoint, so each holds one root, and every
/// other root is at least g from w. Their terms add up to less than n/g, which leaves
/// |w − ζ| ≤ |u|/(1 − n|u|/g).
pub(crate) struct NewtonDiscs<'a> {
    f: &'a dyn Evaluator,
    points: &'a [Complex64],
    shift: i64,
    /// For each point, at most 2g.
    gaps: Vec<f64>,
    /// These are roots only once none is missing.
    roots: Vec<Option<Root>>,
}

impl<'a> NewtonDiscs<'a> {
    /// `None` unless there is one point for each root.
    pub(crate) fn new(
        f: &'a dyn Evaluator,
        points: &'a [Complex64],
        shift: i64,
        bits: u32,
    ) -> Option<Self> {
        let halved = f.is_real() && points.iter().all(|z| z.im >= 0.0);
        let mirrored = |z: &Complex64| halved && z.im > 0.0;
        if points.len() + points.iter().filter(|z| mirrored(z)).count() != f.degree() {
            return None;
        }
        // The conjugates of the other points are no nearer than those points.
        let with_own =
            |(z, gap): (&Complex64, f64)| if mirrored(z) { gap.min(2.0 * z.im) } else { gap };
        let gaps = points.iter().zip(gaps(points)).map(with_own).collect();
        let proof = Self { f, points, shift, gaps, roots: Vec::new() };
        let root = |(index, step): (usize, Magnitude)| {
            proof.root(index, proof.point(index)?, Magnitude::ZERO, step)
        };
        let roots = f.newton_steps(points, shift, bits).into_iter().enumerate().map(root).collect();
        Some(Self { roots, ..proof })
    }

    fn point(&self, index: usize) -> Option<Point> {
        Some(Point::from_complex(self.points[index])?.mul_pow2(self.shift))
    }

    /// From a `centre` within `distance` of a point, where |f/f′| is at most `step`.
    fn root(
        &self,
        index: usize,
        centre: Point,
        distance: Magnitude,
        step: Magnitude,
    ) -> Option<Root> {
        // A radius of zero would not survive printing, so none goes below the last bit.
        let last_place = centre.top() - (centre.bits() as i64).max(53);
        let step = step.max(Magnitude::pow2(last_place - 2));
        let clearance = Magnitude::from_f64(self.gaps[index]).mul_pow2(self.shift - 1);
        let pull = step.times_up(self.f.degree() as f64).add_up(distance).div_up(clearance);
        let radius = step.div_up(Magnitude::ONE.sub_down(pull));
        let root = Root::new(Disc { centre, radius }, clearance, 1)
            .filter(|_| pull <= Magnitude::pow2(-2))?
            .about(self.f.subject());
        Some(if self.f.is_real() { root.onto_real_axis() } else { root })
    }

    /// The points that have failed so far, each with its index.
    pub(crate) fn open(&self) -> Vec<(usize, Point)> {
        let open = (0..self.roots.len()).filter(|&index| self.roots[index].is_none());
        open.filter_map(|index| Some((index, self.point(index)?))).collect()
    }

    /// Evaluates with `bits` bits at a better point for each of some indices. Returns those that
    /// still fail, with what Newton's step makes of them.
    pub(crate) fn retry(&mut self, tries: Vec<(usize, Point)>, bits: u32) -> Vec<(usize, Point)> {
        let (indices, points): (Vec<usize>, Vec<Point>) = tries.into_iter().unzip();
        let (jets, mut open) = (self.f.jets(&points, bits), Vec::new());
        for ((index, w), Jet { value, slope }) in indices.into_iter().zip(points).zip(jets) {
            let distance = self.point(index).map_or(Magnitude::INFINITY, |z| z.distance_upper(&w));
            let step = value.abs_upper().div_up(slope.abs_lower());
            self.roots[index] = self.root(index, w.clone(), distance, step);
            if self.roots[index].is_none() {
                let step = Wide::from_point(&value.centre) / Wide::from_point(&slope.centre);
                let step = Some(Wide::ZERO - step).filter(|step| step.is_finite());
                let place = w.top() - i64::from(bits);
                open.push((index, w.moved(&step.unwrap_or(Wide::ZERO).to_point(), place)));
            }
        }
        open
    }

    /// All roots, if no point has failed.
    pub(crate) fn into_roots(self) -> Option<Vec<Root>> {
        self.roots.into_iter().collect()
    }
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
