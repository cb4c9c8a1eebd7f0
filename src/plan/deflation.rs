//! Lazy deflation of a tight cluster (Pan, section 7), as a way to evaluate.
//!
//! Near a cluster, the first terms of the Taylor series approximate f. Computing them takes a few
//! passes of Horner's rule at one low-precision point, and each high-precision point then costs
//! almost nothing. The remainder of the series is bounded, so the values enclose f itself and the
//! roots are still certified for f.

use std::collections::HashMap;

use super::rung::Rung;
use crate::ball::{BallField, ComplexBall, Disc, DyadicBall, Jet, Magnitude, Point};
use crate::kernels::digits;
use crate::runtime::monitor::Monitor;
use crate::runtime::parallel;

/// Below this precision or degree, the bookkeeping costs more than deflation could save.
const MIN_BITS: u32 = 512;
const MIN_DEGREE: usize = 64;

/// Points that agree in this many bits are treated as a cluster.
const CLUSTER_BITS: i64 = 32;

/// A step of Horner's rule costs about a·(b + STEP_BITS) + STEP_COST for numbers of a and b bits.
const STEP_BITS: f64 = 170.0;
const STEP_COST: f64 = 70_000.0;

/// One batch of points at which f is wanted.
pub(super) struct Batch<'a> {
    pub(super) rung: &'a dyn Rung,
    /// What the rung declares for a step of Horner's rule.
    pub(super) step_cost: f64,
    pub(super) degree: usize,
    pub(super) points: &'a [Point],
    pub(super) with_slope: bool,
    pub(super) bits: u32,
    pub(super) monitor: &'a Monitor,
}

impl Batch<'_> {
    /// The results at all points: by `convert` in each cluster where deflation pays, and by
    /// `directly` elsewhere.
    pub(super) fn evaluate<T>(
        &self,
        convert: fn(Jet<Disc>) -> T,
        directly: &dyn Fn(&[Point]) -> Vec<T>,
    ) -> Vec<T> {
        let mut deflated = self.deflated_jets();
        if deflated.is_empty() {
            return directly(self.points);
        }
        let others = (0..self.points.len()).filter(|index| !deflated.contains_key(index));
        let mut others =
            directly(&others.map(|index| self.points[index].clone()).collect::<Vec<_>>())
                .into_iter();
        (0..self.points.len())
            .filter_map(|index| deflated.remove(&index).map(convert).or_else(|| others.next()))
            .collect()
    }

    fn deflated_jets(&self) -> HashMap<usize, Jet<Disc>> {
        if self.bits < MIN_BITS || self.degree < MIN_DEGREE {
            return HashMap::new();
        }
        let mut groups: HashMap<Point, Vec<usize>> = HashMap::new();
        for (index, point) in self.points.iter().enumerate() {
            groups
                .entry(point.rounded_at(point.top() - CLUSTER_BITS).centre)
                .or_default()
                .push(index);
        }
        let clusters = groups.into_values().filter(|members| members.len() > 1);
        let jets = parallel::map(clusters, |members| {
            let points: Vec<_> = members.iter().map(|&index| &self.points[index]).collect();
            Some(members.into_iter().zip(self.cluster_jets(&points)?))
        });
        jets.into_iter().flatten().flatten().collect()
    }

    /// With |f^(n)/n!| ≤ M on the disc, the terms from n on add at most M·|t|^n to the value at
    /// centre + t, and n·M·|t|^(n−1) to the derivative.
    fn cluster_jets(&self, points: &[&Point]) -> Option<Vec<Jet<Disc>>> {
        let reach = |centre: &Point| points.iter().map(|point| point.distance_upper(centre)).max();
        let spread = reach(points[0]).filter(|spread| !spread.is_zero())?;
        let centre = points[0].rounded_at(spread.parts().1).centre;
        let radius = reach(&centre)?;
        let precisions =
            self.plan(points, &centre, radius).filter(|_| !self.monitor.should_stop())?;

        let (count, bits) = (precisions.len(), self.bits);
        let terms = self.rung.cluster_terms(&centre, &precisions)?;
        let terms: Vec<_> = terms.iter().map(|term| ComplexBall::from_disc(term, bits)).collect();
        let bound = self.rung.taylor_bound(centre.abs_upper().add_up(radius), count);
        let rest = bound.mul_up(radius.pow_up(count as u64 - 1));
        let offsets: Vec<_> = points
            .iter()
            .map(|point| ComplexBall::from_disc(&point.sub(&centre, bits), bits))
            .collect();
        let jet = |Jet { value, slope }: Jet<ComplexBall<DyadicBall>>| Jet {
            value: value.widen(rest.mul_up(radius)).to_disc(),
            slope: slope.widen(rest.times_up(count as f64)).to_disc(),
        };
        Some(
            DyadicBall::horner(&terms, &offsets, self.with_slope, bits)
                .into_iter()
                .map(jet)
                .collect(),
        )
    }

    /// The precision of each term, if they cost less than the points would one by one. Each term is
    /// smaller than the last by about degree·radius/|centre|, and needs that many bits fewer.
    fn plan(&self, points: &[&Point], centre: &Point, radius: Magnitude) -> Option<Vec<u32>> {
        let gain = centre.abs_lower().log2() - radius.log2() - (self.degree as f64).log2();
        let bits = f64::from(self.bits);
        let count = Some((bits / gain).ceil() + 2.0)
            .filter(|&count| gain >= 4.0 && 4.0 * count < self.degree as f64)?;
        let precision =
            |order: u32| (bits - gain * f64::from(order.saturating_sub(1))).clamp(0.0, bits) + 16.0;
        let precisions: Vec<f64> = (0..count as u32).map(precision).collect();

        let step = |bits: f64, point: &Point| bits * (point.bits() as f64 + STEP_BITS) + STEP_COST;
        let by_terms: f64 = precisions.iter().map(|&bits| step(bits, centre)).sum();
        let passes = if self.with_slope { 2.0 } else { 1.0 };
        let by_points: f64 = points.iter().map(|point| passes * step(bits, point)).sum();
        // The terms are always scalar, but the rung may take many points at once.
        let by_points = by_points * (self.step_cost / digits::step_cost(self.bits)).min(1.0);
        (1.25 * by_terms < by_points).then(|| precisions.iter().map(|&bits| bits as u32).collect())
    }
}
