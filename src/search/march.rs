//! Chooses the steps from one root of a classical polynomial to the next, by its Taylor series in
//! doubles (Glaser, Liu and Rokhlin 2007).

use std::f64::consts::PI;

use crate::certify::{Course, Leg, March, Run, Waypoint};
use crate::poly::Equation;
use crate::runtime::monitor::Monitor;

/// The most steps between two roots. Near a turning point there are about as many as the cube root
/// of the degree, and on the way to an end of the interval a few for each bit of the distance.
const MAX_STEPS: usize = 1 << 14;

/// The phase that a step may span. One from a root should reach the next; one from elsewhere must
/// not pass two.
const PHASE_FROM_ROOT: f64 = 4.2;
const PHASE: f64 = 2.3;

/// The most that the weight function may change in a step, as a natural logarithm.
const MAX_GROWTH: f64 = 4.0;

/// Enough terms for the longest step.
const MAX_TERMS: usize = 64;

/// A share of the distance between roots that keeps a station off round numbers, which may be roots.
const OFFSET: f64 = 0.3137;

/// So many points are chosen before they are proven, and the floats are set right by the proof.
const BATCH_POINTS: usize = 1 << 11;

/// All roots. Their weights share one factor.
pub(crate) fn all_roots<'a>(course: Course<'a>, monitor: &Monitor) -> Option<Run<'a>> {
    let mut march = March::from_centre(course).or_else(|| {
        let equation = course.sketch()?;
        let mean = mean_root(&equation, course.degree);
        let inward = if equation.sigma[2] != 0.0 && mean > 1.0 { -1.0 } else { 1.0 };
        March::starting_near(course, mean + inward * offset(&equation, mean) - course.origin())
    })?;
    march.reserve();
    let (sides, bits) = (march.legs().len(), course.precision.bits);
    for side in 0..sides {
        walk(&mut march, side, &|_| false, &|roots| monitor.advance(roots, bits))?;
    }
    monitor.advance((sides..2).map(|mirrored| march.roots_on(mirrored)).sum(), bits);
    march.into_run()
}

/// The roots from `low` to `high`, and a few next to them.
pub(crate) fn roots_between<'a>(
    course: Course<'a>,
    [low, high]: [f64; 2],
    monitor: &Monitor,
) -> Option<Run<'a>> {
    let (equation, origin) = (course.sketch()?, course.origin());
    // A walk starts where the range is nearest to the mean. If that is beyond all roots, none is left.
    let mean = mean_root(&equation, course.degree) - origin;
    let edge = if origin == 0.0 { f64::MIN_POSITIVE.sqrt() } else { 64.0 * f64::EPSILON };
    let nearest = match mean.max(low).min(high) {
        x if equation.distance_to_end(origin + x) >= edge => x.clamp(-1e30, 1e30),
        x if x < mean => edge - origin,
        _ => 1.0 - edge,
    };
    let inward = if nearest > mean { -1.0 } else { 1.0 };
    let start = nearest + inward * (offset(&equation, origin + nearest) + edge / 16.0);
    let mut march = March::starting_near(course, start)?;
    let report = |roots| monitor.advance(roots, course.precision.bits);
    // Each side ends at this station, at another, or beyond all roots.
    for (side, limit) in [low, high].into_iter().enumerate() {
        let is_beyond = |x: f64| if side == 1 { x > limit + edge } else { x < limit - edge };
        if is_beyond(start) {
            march.end(side, None)?;
        } else if walk(&mut march, side, &is_beyond, &report)? > 0 {
            let leg = &march.legs()[side];
            let past = leg.x_at(leg.z() + leg.direction * offset(&leg.equation, leg.z()));
            march.end(side, Some(past))?;
        }
    }
    march.into_run()
}

/// Walks one side up to its first root that `is_last`, and returns how many it has not reached.
fn walk(
    march: &mut March,
    side: usize,
    is_last: &dyn Fn(f64) -> bool,
    report: &dyn Fn(usize),
) -> Option<usize> {
    let (mut left, mut scout) = (march.roots_on(side), Scout::new(&march.legs()[side]));
    let mut points = Vec::new();
    if scout.is_at_root {
        points.push(Waypoint { z: scout.z, is_root: true });
        left -= 1;
    }
    let (mut is_done, mut idle_steps) = (left == 0, 0);
    while !(is_done && points.is_empty()) {
        let leg = &march.legs()[side];
        scout.state = leg.floats();
        let mut is_reliable = true;
        while !is_done && is_reliable && points.len() < BATCH_POINTS {
            is_reliable = scout.step(leg).filter(|_| idle_steps < MAX_STEPS)?;
            points.push(Waypoint { z: scout.z, is_root: scout.is_at_root });
            idle_steps += 1;
            if scout.is_at_root {
                (left, idle_steps) = (left - 1, 0);
                is_done = left == 0 || is_last(leg.x_at(scout.z));
            }
        }
        march.follow(side, &points)?;
        report(points.drain(..).filter(|point| point.is_root).count());
    }
    Some(left)
}

/// The root of the derivative of order n − 1.
fn mean_root(equation: &Equation<f64>, degree: usize) -> f64 {
    let ([_, linear, square], k) = (equation.sigma, (degree - 1) as f64);
    -(equation.tau[0] + k * linear) / (equation.tau[1] + 2.0 * k * square)
}

/// A distance from `z` that is well below that between the roots there, and that to an end.
fn offset(equation: &Equation<f64>, z: f64) -> f64 {
    OFFSET * (equation.at(z)[0] / equation.lambda).sqrt().min(equation.distance_to_end(z))
}

/// Runs ahead of a leg in plain floats.
struct Scout {
    z: f64,
    /// A positive multiple of y and y′.
    state: [f64; 2],
    /// The sign that y has just ahead.
    sign: f64,
    is_at_root: bool,
}

impl Scout {
    fn new(leg: &Leg) -> Self {
        let state @ [y, slope] = leg.floats();
        let sign = if y == 0.0 { slope * leg.direction } else { y }.signum();
        Self { z: leg.z(), state, sign, is_at_root: y == 0.0 }
    }

    /// Goes to the next root, or as far as one step can. Returns whether the floats are still good for another.
    /// Near an end of the interval they are not, since a singular solution may swamp y there.
    fn step(&mut self, Leg { equation, direction, .. }: &Leg) -> Option<bool> {
        let (z, [y, slope]) = (self.z, self.state);
        let [sigma, _, tau] = equation.at(z);
        let (damping, stiffness) = (tau / sigma, equation.lambda / sigma);
        let phase = if self.is_at_root { PHASE_FROM_ROOT } else { PHASE };
        let smooth = (phase / stiffness.sqrt())
            .min(MAX_GROWTH / damping.abs())
            .min((MAX_GROWTH * sigma / equation.tau[1].abs()).sqrt());
        let length = smooth.min(equation.distance_to_end(z) / 4.0);
        let (h, factor) = (direction * length, self.sign / (y.abs() + slope.abs() * length));
        let series = Series::new(equation, z, h, [factor * y, factor * slope * h])?;
        let half_period = PI / (stiffness - damping * damping / 4.0).sqrt();
        let root = series.root(if self.is_at_root { half_period / length } else { 0.5 });
        self.z = z + h * root.unwrap_or(1.0);
        let (value, slope) = series.at((self.z - z) / h);
        (self.state, self.is_at_root) =
            ([self.sign * value, self.sign * slope / h], root.is_some());
        if self.is_at_root {
            self.sign = -self.sign;
        }
        Some(length == smooth)
    }
}

/// The Taylor series of ±y(z + h·t), which is positive for small t.
struct Series {
    terms: [f64; MAX_TERMS],
    length: usize,
}

impl Series {
    fn new(equation: &Equation<f64>, z: f64, h: f64, start: [f64; 2]) -> Option<Self> {
        let [sigma, sigma_slope, tau] = equation.at(z);
        let (unit, small) = (-h / sigma, 1e-16 * (start[0].abs() + start[1].abs()));
        let (mut terms, mut length) = ([0.0; MAX_TERMS], 2);
        terms[..2].copy_from_slice(&start);
        let ([mut earlier, mut later], mut k) = (start, 0.0);
        while length < MAX_TERMS && later.abs() + earlier.abs() > small {
            let lambda = equation.lambda + k * (equation.tau[1] + (k - 1.0) * equation.sigma[2]);
            let factor = unit / ((k + 1.0) * (k + 2.0));
            let (a, b) = (factor * (k + 1.0) * (tau + k * sigma_slope), factor * h * lambda);
            (earlier, later, k) = (later, a * later + b * earlier, k + 1.0);
            terms[length] = later;
            length += 1;
        }
        (small > 0.0 && terms[length - 1].is_finite()).then_some(Self { terms, length })
    }

    /// The value and the slope. Even and odd terms are summed side by side.
    fn at(&self, t: f64) -> (f64, f64) {
        let (square, pairs) = (t * t, self.terms[..self.length.next_multiple_of(2)].as_chunks().0);
        let step = |(sums, slopes): ([f64; 2], [f64; 2]), [even, odd]: &[f64; 2]| {
            let slopes = [slopes[0] * square + sums[0], slopes[1] * square + sums[1]];
            ([sums[0] * square + even, sums[1] * square + odd], slopes)
        };
        let ([even, odd], slopes) = pairs.iter().rfold(([0.0; 2], [0.0; 2]), step);
        (even + t * odd, odd + 2.0 * t * (slopes[0] + t * slopes[1]))
    }

    /// The t in [0, 1] at which the series turns negative, by Newton's steps within a bracket.
    fn root(&self, guess: f64) -> Option<f64> {
        if self.at(1.0).0 > 0.0 {
            return None;
        }
        let (mut low, mut high) = (0.0, 1.0);
        let mut t = if guess < 1.0 { guess } else { 0.9 };
        for _ in 0..f64::MANTISSA_DIGITS {
            let (value, slope) = self.at(t);
            *(if value > 0.0 { &mut low } else { &mut high }) = t;
            let next = t - value / slope;
            if slope < 0.0 && (next - t).abs() < 1e-8 {
                return Some(next);
            }
            t = if slope < 0.0 && low < next && next < high { next } else { low.midpoint(high) };
        }
        Some(t)
    }
}
