//! The Newton polygon: the least concave function above the points (j, log₂|f_j|).

use std::ops::RangeInclusive;

use crate::ball::{BallField, ComplexBall, Magnitude};
use crate::kernels::hull::{Vertex, upper_hull};
use crate::runtime::parallel;

/// Heights are whole numbers of 1/256 bits, so that the hull is computed exactly.
const STEPS_PER_BIT: i64 = 256;

/// Coefficients that are worth a task of their own.
const TASK_TERMS: usize = 8192;

/// A concave function H with |f_j| ≤ 2^H(j) for every j.
#[derive(Clone, Debug)]
pub(crate) struct NewtonPolygon {
    vertices: Vec<Vertex>,
}

/// An edge: about `count` roots have about the modulus 2^`log_radius`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub(crate) log_radius: f64,
    pub(crate) count: usize,
}

impl NewtonPolygon {
    /// `None` if all coefficients are zero, or one has no useful bound.
    pub(crate) fn new<B: BallField>(coefficients: &[ComplexBall<B>]) -> Option<Self> {
        Self::above(coefficients.len(), &|index| coefficients[index].abs_upper())
    }

    /// For `count` coefficients, each of at most its `size`.
    fn above(count: usize, size: &(dyn Fn(usize) -> Magnitude + Sync)) -> Option<Self> {
        let part = |first: usize| {
            let indices = first..count.min(first + TASK_TERMS);
            let mut points = Vec::with_capacity(indices.len());
            for index in indices {
                let size = size(index);
                if !size.is_zero() {
                    points.push(Vertex { index, height: height_above(size)? });
                }
            }
            Some(hull(&points))
        };
        let parts = parallel::map((0..count).step_by(TASK_TERMS), part);
        let vertices = hull(&parts.into_iter().collect::<Option<Vec<_>>>()?.concat());
        (!vertices.is_empty()).then_some(Self { vertices })
    }

    /// From the lowest term that is not zero to the highest.
    pub(crate) fn span(&self) -> RangeInclusive<usize> {
        self.vertices[0].index..=self.vertices[self.vertices.len() - 1].index
    }

    /// The edges, by rising radius.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.vertices.windows(2).map(|ends| edge(ends[0], ends[1]))
    }

    /// The index of the largest term on the circle of radius 2^`log_radius`.
    pub(super) fn peak(&self, log_radius: f64) -> usize {
        let last = self.vertices.len() - 1;
        let passed = |k: usize| {
            k == 0 || edge(self.vertices[k - 1], self.vertices[k]).log_radius < log_radius
        };
        self.vertices[farthest(0, last, passed)].index
    }

    /// About log₂ of the largest term on the circle of radius 2^`log_radius`.
    pub(crate) fn largest_term(&self, log_radius: f64) -> f64 {
        let peak = self.peak(log_radius);
        self.height(peak) + peak as f64 * log_radius
    }

    /// The bits between the largest and the smallest coefficient at a corner.
    pub(crate) fn range(&self) -> f64 {
        let heights = || self.vertices.iter().map(|vertex| vertex.height);
        (heights().max().unwrap_or(0) - heights().min().unwrap_or(0)) as f64 / STEPS_PER_BIT as f64
    }

    /// The highest power whose term may reach 2^`level` on the circle of radius 2^`log_radius`.
    pub(crate) fn last_above(&self, level: f64, log_radius: f64) -> usize {
        let reaches = |index: usize| self.height(index) + index as f64 * log_radius >= level;
        farthest(self.peak(log_radius), *self.span().end(), reaches)
    }

    fn ends_around(&self, index: usize) -> (Vertex, Vertex) {
        let right = self.vertices.partition_point(|vertex| vertex.index < index);
        (self.vertices[right.saturating_sub(1)], self.vertices[right])
    }

    /// About H(index), for an index in the span.
    pub(super) fn height(&self, index: usize) -> f64 {
        let (left, right) = self.ends_around(index);
        let share = (index - left.index) as f64 / (right.index - left.index).max(1) as f64;
        (left.height as f64 + share * (right.height - left.height) as f64) / STEPS_PER_BIT as f64
    }

    /// The whole number e with e ≤ H(index) < e + 1, for an index in the span.
    pub(super) fn floor_height(&self, index: usize) -> i64 {
        let (left, right) = self.ends_around(index);
        let length = (right.index - left.index).max(1) as i128;
        let rise = i128::from(right.height - left.height) * (index - left.index) as i128;
        (i128::from(left.height) * length + rise).div_euclid(length * i128::from(STEPS_PER_BIT))
            as i64
    }
}

/// At least 256·log₂(size), since log₂ m ≤ m − 1 + 0.0861 for 1 ≤ m < 2.
fn height_above(size: Magnitude) -> Option<i64> {
    let (mantissa, exponent) = size.parts();
    let fraction = ((mantissa - 1.0) * STEPS_PER_BIT as f64) as i64;
    (size.is_finite() && exponent.abs() < 1 << 50).then(|| exponent * STEPS_PER_BIT + fraction + 24)
}

/// [`upper_hull`], after a quick pass that drops most of the points.
fn hull(points: &[Vertex]) -> Vec<Vertex> {
    // Up to the last point of the greatest height, a corner is higher than all points before it.
    let summit = points.iter().max_by_key(|point| point.height).map_or(0, |point| point.index);
    let mut highest = i64::MIN;
    upper_hull(points.iter().copied().filter(|point| {
        let may_be_corner = point.index >= summit || point.height > highest;
        highest = highest.max(point.height);
        may_be_corner
    }))
}

fn edge(left: Vertex, right: Vertex) -> Edge {
    let count = right.index - left.index;
    Edge {
        log_radius: (left.height - right.height) as f64 / (count as f64 * STEPS_PER_BIT as f64),
        count,
    }
}

/// The index nearest to `limit` that passes, if those that pass form a range around `start`.
pub(super) fn farthest(start: usize, limit: usize, passes: impl Fn(usize) -> bool) -> usize {
    if passes(limit) {
        return limit;
    }
    let (mut good, mut bad) = (start, limit);
    while good.abs_diff(bad) > 1 {
        let middle = good.midpoint(bad);
        *(if passes(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}
