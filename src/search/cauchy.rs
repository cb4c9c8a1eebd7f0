//! Power sums of the roots in a disc, from f′/f on its rim (Imbach and Pan 2020).
//!
//! With ζ a primitive q-th root of unity, the Cauchy sum
//!
//! ```text
//! s_h = r/q · Σ_g ζ^(g(h+1)) · f′/f (c + r·ζ^g)
//! ```
//!
//! is within d·θ^(q−h)/(1 − θ^q) of Σ ((z − c)/r)^h over the roots z in the disc, provided that no
//! root is between θ·r and r/θ from c. Nothing here checks that, so all results are guesses.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use crate::ball::{Disc, Jet, Magnitude, Point, Wide};
use crate::poly::evaluator::Evaluator;
use crate::runtime::monitor::Monitor;

/// The isolation ratio 1/θ that discs are assumed to have.
const ISOLATION: f64 = 4.0 / 3.0;

/// The number of sums, starting at s_0. With three, the heuristic exclusion test is seldom wrong.
const SUMS: usize = 3;

/// The error allowed in a sum from using finitely many points.
const ERROR: f64 = 0.25;

/// The error allowed in a term from rounding.
const MAX_BLUR: f64 = 1.0 / 16.0;

/// Keeps the points off the axes and diagonals, where roots like to be.
const PHASE: f64 = 0.0617;

/// Circles are searched for roots from 2^-e to 2^e for this e.
const MAX_LOG_RADIUS: f64 = (1u64 << 31) as f64;

/// Circles of starting points are at least this far apart, in log₂ of the radius.
const LOG_RADIUS_STEP: f64 = 0.125;

/// The first power sums of the roots in a disc, in the coordinate that makes it the unit disc.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PowerSums([Complex64; SUMS]);

impl PowerSums {
    /// The counting test: the number of roots, if s_0 is near a whole number.
    pub(crate) fn count(self) -> Option<usize> {
        let count = self.0[0].re.round();
        ((self.0[0] - count).norm() <= ERROR && count >= 0.0).then_some(count as usize)
    }

    /// The heuristic exclusion test: whether all sums vanish, as they do if the disc has no roots.
    pub(crate) fn seem_empty(self) -> bool {
        self.0.iter().all(|sum| sum.norm() <= ERROR)
    }
}

pub(crate) struct Cauchy<'a> {
    f: &'a dyn Evaluator,
    monitor: &'a Monitor,
    fft: Radix4<f64>,
    directions: Vec<Complex64>,
}

impl<'a> Cauchy<'a> {
    pub(crate) fn new(f: &'a dyn Evaluator, monitor: &'a Monitor) -> Self {
        let needed = (1.0 + f.degree() as f64 / ERROR).log(ISOLATION).ceil() as usize + SUMS - 1;
        let count = needed.next_power_of_two();
        let directions = (0..count).map(|g| Complex64::cis(PHASE + TAU * g as f64 / count as f64));
        let fft = Radix4::new(count, FftDirection::Inverse);
        Self { f, monitor, fft, directions: directions.collect() }
    }

    /// The sums for each disc, or `None` where no precision makes them accurate. Raises `bits` as
    /// needed.
    pub(crate) fn power_sums(&self, discs: &[Disc], bits: &mut u32) -> Vec<Option<PowerSums>> {
        let (f, count) = (self.f, self.directions.len());
        let mut sums = vec![None; discs.len()];
        let mut open: Vec<usize> = (0..discs.len()).collect();
        let (mut last_bits, mut last_doubt) = (*bits, Magnitude::INFINITY);
        // Each pass climbs a rung, and the ladder is finite.
        loop {
            let points: Vec<Point> = open.iter().flat_map(|&k| self.rim(&discs[k])).collect();
            let (jets, mut doubt) = (f.jets(&points, *bits), Magnitude::ZERO);
            for (&index, jets) in open.iter().zip(jets.chunks(count)) {
                sums[index] = self.transform(discs[index].radius, jets);
                if sums[index].is_none() {
                    doubt = doubt.max(jets[0].value.radius);
                }
            }
            open.retain(|&index| sums[index].is_none());
            let may_help = !f.is_uncertain() || doubt.mul_pow2(8) < last_doubt;
            match f.precision_above(*bits) {
                Some(higher) if may_help && !open.is_empty() && !self.monitor.should_stop() => {
                    (last_bits, last_doubt, *bits) = (*bits, doubt, higher);
                }
                _ => {
                    // If raising the precision did not help, the next call must not start from the
                    // raised one.
                    *bits = if may_help { *bits } else { last_bits };
                    return sums;
                }
            }
        }
    }

    fn rim(&self, disc: &Disc) -> impl Iterator<Item = Point> {
        let (size, exponent) = disc.radius.parts();
        let offset = move |direction: &Complex64| Wide::new(direction * size, exponent).to_point();
        self.directions.iter().map(move |turn| disc.centre.moved(&offset(turn), exponent - 36))
    }

    fn transform(&self, radius: Magnitude, jets: &[Jet<Disc>]) -> Option<PowerSums> {
        let (size, exponent) = radius.parts();
        let term = |(jet, direction): (&Jet<Disc>, &Complex64)| {
            let [value, slope] =
                [&jet.value, &jet.slope].map(|disc| Wide::from_point(&disc.centre));
            let ratio = slope / value;
            let blur = ratio.abs().mul_up(jet.value.radius).add_up(jet.slope.radius);
            let is_sharp = blur.mul_up(radius) < jet.value.abs_lower().times_down(MAX_BLUR);
            is_sharp.then(|| ratio.to_complex(exponent) * direction * (size / jets.len() as f64))
        };
        let mut terms: Vec<Complex64> =
            jets.iter().zip(&self.directions).map(term).collect::<Option<_>>()?;
        self.fft.process(&mut terms);
        Some(PowerSums(std::array::from_fn(|h| terms[h] * Complex64::cis(PHASE * h as f64))))
    }

    /// About how the roots are spread: log₂ of some radii, rising, each with a number of roots.
    /// The numbers add up to the degree.
    pub(crate) fn circles(&self) -> Vec<(f64, usize)> {
        let degree = self.f.degree();
        let within = |log_radius: f64| {
            let disc = Disc { centre: Point::ZERO, radius: Magnitude::from_log2(log_radius) };
            let sums = self.power_sums(&[disc], &mut self.f.precision_for(0))[0]?;
            Some((sums.0[0].re.round() as usize).min(degree))
        };
        let first_with = |count: usize, start: f64| {
            let mut doubling = std::iter::successors(Some(start), |log| Some(2.0 * log))
                .take_while(|log| log.abs() <= MAX_LOG_RADIUS);
            (doubling.find(|&log| within(log).is_none_or(|n| n == count)).unwrap_or(start), count)
        };
        let (mut circles, mut bands) =
            (Vec::new(), vec![[first_with(0, -1.03), first_with(degree, 1.01)]]);
        // Each band is halved until it is narrow or holds no root.
        while let Some([low, high]) = bands.pop() {
            let middle = low.0.midpoint(high.0);
            if low.1 == high.1 {
                continue;
            }
            match (high.0 - low.0 > LOG_RADIUS_STEP).then(|| within(middle)).flatten() {
                Some(count) => {
                    let middle = (middle, count.clamp(low.1, high.1));
                    bands.extend([[middle, high], [low, middle]]);
                }
                None => circles.push((middle, high.1 - low.1)),
            }
        }
        circles
    }
}

/// Points spread evenly on `circles`, as many on each as it has roots.
pub(crate) fn points_on(circles: &[(f64, usize)]) -> Vec<Wide> {
    let points = |(circle, &(log_radius, count)): (usize, &(f64, usize))| {
        // The golden angle keeps neighbouring circles from lining up.
        let phase = 0.7 + 2.4 * circle as f64;
        (0..count).map(move |k| Wide::polar(log_radius, phase + TAU * k as f64 / count as f64))
    };
    circles.iter().enumerate().flat_map(points).collect()
}
