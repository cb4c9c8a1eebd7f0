//! Chooses the rings and their sectors. A poor choice costs time or accuracy, never truth:
//! each ring bounds its own error when it is built.

use std::f64::consts::{LN_2, PI, TAU};
use std::ops::{Range, RangeInclusive};

use num_complex::Complex64;

use super::NewtonPolygon;
use super::polygon::farthest;

/// A sector fills this share of the disc on which its expansion holds; proofs need the rest.
const FILL: f64 = 0.9;

/// The expansion has a pole at the origin, which is at distance 1.
const MAX_REACH: f64 = 0.28;

/// One term outweighs all others at a factor 2² from the radii of its edges.
const ROOT_MARGIN_BITS: f64 = 2.0;

const SAMPLES: usize = 16;

/// Where no sketch in floats has to see the roots, terms may grow by e for each so many bits of
/// precision past double-doubles. That costs a few bits, and saves most of the sectors.
const BITS_PER_GROWTH: f64 = 16.0;

/// One ring, as plain data. On the sector around ω, z = r·ω·(1 + ρs) with |s| ≤ 1.
#[derive(Clone, Debug)]
pub(crate) struct RingPlan {
    /// log₂ r.
    pub(crate) log_radius: f64,
    /// The ring holds the z with |log₂|z| − log₂ r| up to this.
    pub(crate) half_width: f64,
    /// K, a power of two.
    pub(crate) sectors: usize,
    /// ρ.
    pub(crate) reach: f64,
    /// How many Taylor coefficients a sector has.
    pub(crate) orders: usize,
    /// The terms that matter on this ring.
    pub(crate) window: RangeInclusive<usize>,
    /// The power of z that is divided out, in the middle of the window, so that no term turns fast.
    pub(crate) pivot: usize,
    /// The largest term.
    pub(crate) peak: usize,
}

impl RingPlan {
    /// The number of roots of unity that serves all of `plans`.
    pub(crate) fn most_sectors<'a>(plans: impl IntoIterator<Item = &'a Self>) -> usize {
        plans.into_iter().map(|plan| plan.sectors).fold(16, usize::max)
    }

    /// The corner of the smallest box around s = 0 that holds a sector.
    pub(crate) fn corner(&self) -> Complex64 {
        corner(self.half_width * LN_2, PI / self.sectors as f64) / self.reach
    }
}

fn corner(half_width: f64, half_angle: f64) -> Complex64 {
    let (sin, cos) = half_angle.sin_cos();
    Complex64::new(half_width.exp_m1().max(1.0 - (-half_width).exp() * cos), half_width.exp() * sin)
}

/// A term and how far below the peak it is, as a natural logarithm.
#[derive(Clone, Copy)]
struct Sample {
    index: f64,
    depth: f64,
}

/// Plans rings whose error is about 2^-accuracy times the sum of their terms.
pub(crate) struct RingPlanner<'a> {
    polygon: &'a NewtonPolygon,
    accuracy: f64,
    /// The logarithm of the growth that terms are allowed beyond the usual.
    extra_growth: f64,
    max_orders: usize,
    /// ln n! up to `max_orders`.
    log_factorials: Vec<f64>,
}

impl<'a> RingPlanner<'a> {
    /// The most Taylor coefficients that a sector has at this precision.
    pub(crate) fn max_orders(bits: u32) -> usize {
        (12 + 3 * bits as usize / 8).next_multiple_of(8)
    }

    /// For a backend of `bits` bits, a few of which rounding takes.
    pub(crate) fn new(polygon: &'a NewtonPolygon, bits: u32) -> Self {
        Self::with(polygon, f64::from(bits) - 7.0, Self::max_orders(bits), 0.0)
    }

    /// For values with `bits` bits, and the precision to build the rings with. That is higher,
    /// unless the width of the backend `is_fixed`.
    pub(crate) fn for_values(polygon: &'a NewtonPolygon, bits: u32, is_fixed: bool) -> (Self, u32) {
        let spare = if is_fixed { 0 } else { bits.saturating_sub(106) };
        let (usual, growth) = (Self::new(polygon, bits), f64::from(spare) / BITS_PER_GROWTH);
        let orders = 8 * (growth / 4.0).ceil() as usize;
        (usual.adjusted(usual.accuracy, orders, growth), bits + (growth / LN_2) as u32)
    }

    fn with(
        polygon: &'a NewtonPolygon,
        accuracy: f64,
        max_orders: usize,
        extra_growth: f64,
    ) -> Self {
        let mut log_factorials = vec![0.0];
        for n in 1..=max_orders {
            log_factorials.push(log_factorials[n - 1] + (n as f64).ln());
        }
        Self { polygon, accuracy, extra_growth, max_orders, log_factorials }
    }

    /// This planner with another `accuracy`, so many more `orders`, and terms that grow by e to
    /// the power `growth` more.
    pub(super) fn adjusted(&self, accuracy: f64, orders: usize, growth: f64) -> Self {
        Self::with(self.polygon, accuracy, self.max_orders + orders, self.extra_growth + growth)
    }

    /// Rings that cover every circle on which a root can lie, by rising radius.
    pub(crate) fn root_rings(&self) -> Vec<RingPlan> {
        self.root_rings_or(&mut |_| None)
    }

    /// [`RingPlanner::root_rings`], where `other` may hand a ring to another planner.
    pub(super) fn root_rings_or(
        &self,
        other: &mut dyn FnMut(&RingPlan) -> Option<Self>,
    ) -> Vec<RingPlan> {
        self.rings_over(f64::NEG_INFINITY..f64::INFINITY, other)
    }

    /// [`RingPlanner::root_rings`], one of them centred on the median modulus. It may overlap the
    /// one below.
    ///
    /// Where roots crowd a circle, the terms are least on it. A ring's error goes by their size on
    /// its middle circle, so those roots would lose bits in a ring that has them to one side.
    pub(crate) fn centred_root_rings(&self) -> Vec<RingPlan> {
        let (first, last) = self.polygon.span().into_inner();
        let mut passed = 0;
        let Some(median) = self.polygon.edges().find(|edge| {
            passed += edge.count;
            2 * passed >= last - first
        }) else {
            return Vec::new();
        };
        let half_width = self.ring_near(median.log_radius, 0.0).half_width;
        let inner = median.log_radius - half_width;
        let middle = self.ring_near(inner, half_width);
        let outer = middle.log_radius + middle.half_width;
        let over = |log_radii| self.rings_over(log_radii, &mut |_| None);
        [over(f64::NEG_INFINITY..inner), vec![middle], over(outer..f64::INFINITY)].concat()
    }

    fn rings_over(
        &self,
        log_radii: Range<f64>,
        other: &mut dyn FnMut(&RingPlan) -> Option<Self>,
    ) -> Vec<RingPlan> {
        let mut rings = Vec::new();
        let mut covered = log_radii.start;
        for edge in self.polygon.edges() {
            covered = covered.max(edge.log_radius - ROOT_MARGIN_BITS);
            while covered < log_radii.end.min(edge.log_radius + ROOT_MARGIN_BITS) {
                let mut ring = self.ring_from(covered, rings.last());
                if let Some(planner) = other(&ring) {
                    ring = planner.ring_from(covered, Some(&ring));
                }
                // The second term keeps the loop going where the logarithm has run out of bits.
                covered = (ring.log_radius + ring.half_width).max(covered.next_up());
                rings.push(ring);
            }
        }
        rings
    }

    /// The ring whose inner edge is at 2^`log_inner`. Its `neighbour` hints at its width.
    pub(crate) fn ring_from(&self, log_inner: f64, neighbour: Option<&RingPlan>) -> RingPlan {
        let mut guess = neighbour.map_or(0.0, |ring| ring.half_width);
        let mut ring = self.ring_near(log_inner, guess);
        for _ in 0..5 {
            if (ring.half_width - guess).abs() <= 0.12 * ring.half_width {
                break;
            }
            guess = ring.half_width;
            ring = self.ring_near(log_inner, guess);
        }
        ring
    }

    fn ring_near(&self, log_inner: f64, guessed_half_width: f64) -> RingPlan {
        let samples = self.samples(log_inner + guessed_half_width);
        let (reach, pivot, orders) = self.expansion(&samples);
        let sectors = ((PI / (0.8 * FILL * reach)).ceil() as usize).next_power_of_two().max(16);
        let half_angle = PI / sectors as f64;
        let mut half_width = ((FILL * reach).powi(2) - half_angle.powi(2)).sqrt();
        while corner(half_width, half_angle).norm_sqr() > (FILL * reach).powi(2) {
            half_width *= 0.97;
        }
        let half_width = half_width / LN_2;
        let log_radius = log_inner + half_width;
        let peak = self.polygon.peak(log_radius);
        let window = self.window(log_radius, peak, pivot, reach, self.depth_limit());
        RingPlan { log_radius, half_width, sectors, reach, orders, window, pivot, peak }
    }

    /// Terms this many bits below the peak are negligible even if all of them add up.
    fn depth_limit(&self) -> f64 {
        self.accuracy + (*self.polygon.span().end() as f64 + 1.0).log2()
    }

    /// The terms that come within `bits` of the peak somewhere within `reach` of the circle.
    fn window(
        &self,
        log_radius: f64,
        peak: usize,
        pivot: usize,
        reach: f64,
        bits: f64,
    ) -> RangeInclusive<usize> {
        let top = self.polygon.height(peak);
        let end = |limit: usize, stretch: f64| {
            farthest(peak, limit, |index| {
                let height =
                    self.polygon.height(index) - top + (index as f64 - peak as f64) * log_radius;
                height + (index as f64 - pivot as f64) * stretch > -bits
            })
        };
        let (first, last) = self.polygon.span().into_inner();
        end(first, (1.0 - reach).log2()).min(pivot)..=end(last, (1.0 + reach).log2()).max(pivot)
    }

    fn samples(&self, log_radius: f64) -> Vec<Sample> {
        let peak = self.polygon.peak(log_radius);
        let (first, last) =
            self.window(log_radius, peak, peak, 0.0, self.depth_limit() + 30.0).into_inner();
        let top = self.polygon.height(peak);
        let steps = SAMPLES.min(last - first).max(1);
        let indices = (0..=steps).map(|step| first + (last - first) * step / steps).chain([peak]);
        let sample = |index: usize| {
            let bits = top - self.polygon.height(index) - (index as f64 - peak as f64) * log_radius;
            Sample { index: index as f64, depth: bits.max(0.0) * LN_2 }
        };
        indices.map(sample).collect()
    }

    /// The largest reach that some pivot allows, that pivot, and the fewest orders that serve.
    ///
    /// A term at distance m from the pivot behaves like e^(mρs). It may grow only a little past the
    /// peak, or cancellation takes the digits, and its tail (mρ)^N/N! must meet the accuracy.
    fn expansion(&self, samples: &[Sample]) -> (f64, usize, usize) {
        let width = samples[samples.len() - 2].index - samples[0].index + 1.0;
        // On wide windows roots are close together, which leaves digits to spare.
        let growth = 1.9 + 0.16 * width.log2() + self.extra_growth;
        let pivots = |limits: &[f64], reach: f64, orders: usize| {
            let (first, last) = self.polygon.span().into_inner();
            let inverse = reach.recip();
            let (low, high) = samples.iter().zip(limits).fold(
                (first as f64, last as f64),
                |(low, high), (sample, limit)| {
                    let distance = (limit * inverse - orders as f64 / 2.0)
                        .min((growth + sample.depth) * inverse);
                    (low.max(sample.index - distance), high.min(sample.index + distance))
                },
            );
            (low <= high).then(|| low.midpoint(high).round() as usize)
        };

        let limits = self.tail_limits(samples, self.max_orders);
        let (mut good, mut bad) =
            ((0.5 / width).min(1.0 / TAU / self.max_orders as f64), MAX_REACH);
        for _ in 0..9 {
            let middle = (good * bad).sqrt();
            *(if pivots(&limits, middle, self.max_orders).is_some() {
                &mut good
            } else {
                &mut bad
            }) = middle;
        }
        let step = (self.max_orders / 16).next_multiple_of(8);
        let shorter = (1..self.max_orders / step).map(|cuts| self.max_orders - cuts * step);
        let fits = |orders: usize| {
            Some((pivots(&self.tail_limits(samples, orders), good, orders)?, orders))
        };
        let fallback = pivots(&limits, good, self.max_orders)
            .unwrap_or(samples[samples.len() - 1].index as usize);
        let (pivot, orders) = shorter.map_while(fits).last().unwrap_or((fallback, self.max_orders));
        (good, pivot, orders)
    }

    /// For each sample, the largest x at which the tail of e^x after `orders` terms is negligible.
    fn tail_limits(&self, samples: &[Sample], orders: usize) -> Vec<f64> {
        let limit = |sample: &Sample| {
            let allowed = sample.depth - self.accuracy * LN_2;
            ((allowed + self.log_factorials[orders]) / orders as f64)
                .exp()
                .min(0.8 * orders as f64)
                .max(allowed)
        };
        samples.iter().map(limit).collect()
    }
}
