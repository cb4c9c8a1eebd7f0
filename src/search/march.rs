//! Chooses the steps from one root of a classical polynomial to the next, by its Taylor series in
//! doubles (Glaser, Liu and Rokhlin 2007).

use std::f64::consts::PI;

use crate::certify::{Course, March, Node, Run};
use crate::poly::Equation;
use crate::runtime::monitor::{Monitor, checkpoint, reserve_list};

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

/// Progress is reported after so many roots.
const REPORT_INTERVAL: usize = 1 << 10;

/// All roots. Their weights share one factor.
pub(crate) fn all_roots(course: Course, monitor: &Monitor) -> Option<Run> {
    reserve_list::<Node>(course.degree);
    let mut nodes = Vec::with_capacity(course.degree);
    let walk = |station, is_upward, count, nodes: &mut Vec<Node>| {
        let mut walk = Walk::new(March::new(course, station, is_upward)?, course, monitor);
        (0..count).try_for_each(|_| walk.next_root().map(|node| nodes.push(node)))
    };
    if let Some(centre) = course.centre() {
        walk(&centre, false, centre.roots_above(), &mut nodes)?;
        nodes.reverse();
        if centre.is_root() {
            nodes.push(March::new(course, &centre, false)?.node()?);
        }
        for index in (0..centre.roots_above()).rev() {
            checkpoint(64);
            nodes.push(course.mirror(&nodes[index])?);
        }
        monitor.advance(course.degree / 2, course.precision.bits);
    } else {
        let equation = course.sketch()?;
        let mean = mean_root(&equation, course.degree);
        let inward = if equation.sigma[2] != 0.0 && mean > 1.0 { -1.0 } else { 1.0 };
        let station = course.station(mean + inward * offset(&equation, mean) - course.origin())?;
        walk(&station, false, course.degree - station.roots_above(), &mut nodes)?;
        nodes.reverse();
        walk(&station, true, station.roots_above(), &mut nodes)?;
    }
    Run::new(course.degree, nodes, [None, None])
}

/// The roots from `low` to `high`, and a few next to them.
pub(crate) fn roots_between(
    course: Course,
    [low, high]: [f64; 2],
    monitor: &Monitor,
) -> Option<Run> {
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
    let station = course.station(start)?;
    let mut nodes = Vec::new();
    // Each side ends at this station, at another, or beyond all roots.
    let mut fences = [None, None];
    let mut ends_here = [false; 2];
    for (side, limit) in [low, high].into_iter().enumerate() {
        let is_upward = side == 1;
        let is_beyond = |x: f64| if is_upward { x > limit + edge } else { x < limit - edge };
        ends_here[side] = is_beyond(start);
        let above = station.roots_above();
        let count = if is_upward { above } else { course.degree - above };
        let mut walk = Walk::new(March::new(course, &station, is_upward)?, course, monitor);
        for left in (0..if ends_here[side] { 0 } else { count }).rev() {
            nodes.push(walk.next_root()?);
            let (march, z) = (&walk.march, walk.march.z());
            if left > 0 && is_beyond(march.x_at(z)) {
                let past = march.x_at(z + march.direction * offset(&march.equation, z));
                fences[side] = Some(course.station(past)?);
                break;
            }
        }
        if !is_upward {
            nodes.reverse();
        }
    }
    let ends = [0, 1].map(|side| fences[side].as_ref().or(ends_here[side].then_some(&station)));
    Run::new(course.degree, nodes, ends)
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

struct Walk<'a> {
    march: March,
    /// The sign that y has just ahead.
    sign: f64,
    is_at_root: bool,
    found: usize,
    bits: u32,
    monitor: &'a Monitor,
}

impl<'a> Walk<'a> {
    fn new(march: March, course: Course, monitor: &'a Monitor) -> Self {
        let [y, slope] = march.floats();
        let sign = if y == 0.0 { slope * march.direction } else { y }.signum();
        Self { march, sign, is_at_root: y == 0.0, found: 0, bits: course.precision.bits, monitor }
    }

    fn next_root(&mut self) -> Option<Node> {
        for _ in 0..MAX_STEPS {
            let (march, z) = (&self.march, self.march.z());
            let equation = &march.equation;
            let [sigma, _, tau] = equation.at(z);
            let (damping, stiffness) = (tau / sigma, equation.lambda / sigma);
            let phase = if self.is_at_root { PHASE_FROM_ROOT } else { PHASE };
            let length = (phase / stiffness.sqrt())
                .min(MAX_GROWTH / damping.abs())
                .min((MAX_GROWTH * sigma / equation.tau[1].abs()).sqrt())
                .min(equation.distance_to_end(z) / 4.0);
            let h = march.direction * length;
            let [y, slope] = march.floats();
            let series = Series::new(equation, z, h, [self.sign * y, self.sign * slope * h])?;
            let half_period = PI / (stiffness - damping * damping / 4.0).sqrt();
            let root = series.root(if self.is_at_root { half_period / length } else { 0.5 });
            self.march.step_to(z + h * root.unwrap_or(1.0));
            self.is_at_root = root.is_some();
            if self.is_at_root {
                (self.sign, self.found) = (-self.sign, self.found + 1);
                if self.found.is_multiple_of(REPORT_INTERVAL) {
                    self.monitor.advance(REPORT_INTERVAL, self.bits);
                }
                return self.march.node();
            }
        }
        None
    }
}

impl Drop for Walk<'_> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.monitor.advance(self.found % REPORT_INTERVAL, self.bits);
        }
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
        while length < MAX_TERMS && terms[length - 1].abs() + terms[length - 2].abs() > small {
            let k = (length - 2) as f64;
            let lambda = equation.lambda + k * (equation.tau[1] + (k - 1.0) * equation.sigma[2]);
            let factor = unit / ((k + 1.0) * (k + 2.0));
            let (a, b) = (factor * (k + 1.0) * (tau + k * sigma_slope), factor * h * lambda);
            terms[length] = a * terms[length - 1] + b * terms[length - 2];
            length += 1;
        }
        (small > 0.0 && terms[length - 1].is_finite()).then_some(Self { terms, length })
    }

    /// The t in [0, 1] at which the series turns negative, by Newton's steps within a bracket.
    fn root(&self, guess: f64) -> Option<f64> {
        let terms = &self.terms[..self.length];
        if terms.iter().sum::<f64>() > 0.0 {
            return None;
        }
        let (mut low, mut high) = (0.0, 1.0);
        let mut t = if guess < 1.0 { guess } else { 0.9 };
        for _ in 0..f64::MANTISSA_DIGITS {
            let step = |(value, slope): (f64, f64), c: &f64| (value * t + c, slope * t + value);
            let (value, slope) = terms.iter().rfold((0.0, 0.0), step);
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
