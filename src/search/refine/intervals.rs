//! Approximate quadratic interval refinement of real roots, all at once (Abbott's method, as in
//! Kobel and Sagraloff, appendix A.2).
//!
//! Each step probes the ends of a piece of the interval, 1/N of its width, around the zero of the
//! secant. A change of sign there squares N. Otherwise N goes to its square root, and the next step
//! probes around the middle, so the interval shrinks whatever f is like.

use super::precision::{self, Loss, bits_below};
use super::{MAX_STEPS, Request, step_all};
use crate::ball::{BallField, Disc, Dyadic, DyadicBall, Point};
use crate::certify::{Root, Sample, bracket};
use crate::runtime::monitor::attempt;

/// The stride at which a piece is at most a quarter of the interval.
const MIN_STRIDE: i64 = 3;

/// Bits by which the zero of the secant is known better than the piece around it.
const SECANT_BITS: i64 = 4;

/// A real root between two points where f has opposite signs.
struct Interval<'a> {
    root: &'a mut Root,
    /// `None` until the signs at the first ends are known.
    ends: Option<[Sample; 2]>,
    probes: [Point; 2],
    /// log₂ N.
    stride: i64,
    bisects: bool,
    /// In bits relative to the root.
    target: i64,
    loss: Loss,
    done: bool,
}

pub(super) fn iterate<'a>(request: &Request, roots: impl Iterator<Item = &'a mut Root>) {
    let f = request.f;
    let mut intervals: Vec<Interval> = roots.map(|root| Interval::new(root, request)).collect();
    for _ in 0..MAX_STEPS {
        if intervals.is_empty() || request.has_to_end() {
            return;
        }
        let plan = || intervals.iter_mut().map(Interval::plan).collect::<Vec<_>>();
        let Some(wanted) = attempt(plan) else { return };
        let wants = intervals
            .iter()
            .zip(wanted)
            .flat_map(|(interval, bits)| interval.probes.each_ref().map(|probe| (probe, bits)));
        let values = precision::values(f, &wants.collect::<Vec<_>>());
        let bits = values.iter().map(|value| value.1).max().unwrap_or(0);
        step_all(&mut intervals, values.as_chunks().0, bits, |interval, values| {
            interval.step(request, values);
        });
        request.report(intervals.iter().filter(|it| it.done).map(|it| &*it.root), bits);
        intervals.retain(|interval| !interval.done);
    }
}

impl<'a> Interval<'a> {
    fn new(root: &'a mut Root, request: &Request) -> Self {
        // The root may be at the very end of its disc, but is well inside this.
        let reach = Dyadic::from_magnitude(root.radius().times_down(1.125));
        let room =
            -bits_below(root.radius().parts().1, root.clearance().min(root.centre().abs_upper()));
        Self {
            ends: None,
            probes: around(&root.centre().re, &reach).map(Point::from),
            stride: (room - i64::from(request.f.degree().max(1).ilog2()) - 8).max(MIN_STRIDE),
            bisects: false,
            target: request.target(root),
            root,
            loss: Loss::default(),
            done: false,
        }
    }

    /// Sets the probes, and returns the precision at which their values will serve the next secant.
    fn plan(&mut self) -> i64 {
        let mut next_stride = self.stride;
        if let Some([low, high]) = &self.ends {
            let missing = self.target - accuracy_of([&low.x, &high.x]);
            self.stride = self.stride.min(missing + 2).min(secant_bits(low, high)).max(MIN_STRIDE);
            let (stride, share) = if self.bisects {
                (MIN_STRIDE, Dyadic::ONE.mul_pow2(-1))
            } else {
                (self.stride, secant(low, high, (self.stride + 4 * SECANT_BITS) as u32))
            };
            let width = high.x.add_exact(&-&low.x);
            let place = width.top() - stride - 1;
            let middle = low.x.add_exact(&width.mul_exact(&share)).rounded_at(place - 1).0;
            let [left, right] = around(&middle, &Dyadic::ONE.mul_pow2(place));
            self.probes = [left.max(low.x.clone()), right.min(high.x.clone())].map(Point::from);
            next_stride = 2 * self.stride;
        }
        let accuracy = accuracy_of([&self.probes[0].re, &self.probes[1].re]).max(1);
        let next_stride = next_stride.min(self.target - accuracy + 2).max(0);
        self.loss.precision(accuracy + next_stride + 2 * SECANT_BITS)
    }

    fn step(&mut self, request: &Request, values: &[(Disc, u32); 2]) {
        let samples = [0, 1].map(|k| Sample::new(self.probes[k].re.clone(), values[k].0.clone()));
        let (signed, hit) = match &samples {
            [Some(left), Some(right)] => (true, left.is_negative() != right.is_negative()),
            _ => (false, false),
        };
        let was_started = self.ends.is_some();
        match (&mut self.ends, samples) {
            (None, [Some(left), Some(right)]) if hit => self.ends = Some([left, right]),
            (None, _) => {}
            (Some(ends), samples) => samples.into_iter().flatten().for_each(|s| take_in(ends, s)),
        }
        self.observe(request, values);

        let before = self.root.radius();
        if let Some(root) = self.ends.as_ref().and_then(|ends| bracket(self.root, ends)) {
            *self.root = root;
        }
        if was_started && hit && !self.bisects {
            self.stride *= 2;
        } else if was_started && !hit && !self.bisects {
            self.stride = (self.stride / 2).max(MIN_STRIDE);
        }
        self.bisects = was_started && !hit && !self.bisects;

        // Without more precision, shorter strides still narrow the interval down to the noise.
        let is_last_resort = !was_started || self.stride == MIN_STRIDE;
        let starved = !signed
            && self.loss.is_futile()
            && is_last_resort
            && self.root.radius().mul_pow2(1) >= before;
        // Without a change of sign at the first ends, the root belongs to another factor.
        let foreign = signed && self.ends.is_none();
        self.done = self.root.is_narrow(request.tolerance) || starved || foreign;
    }

    /// Dividing the radius of a value by the slope between the ends gives the uncertainty in x.
    fn observe(&mut self, request: &Request, values: &[(Disc, u32); 2]) {
        let radius = values[0].0.radius.max(values[1].0.radius);
        let sharpness = self.ends.as_ref().map_or(0, |[low, high]| {
            let rise = low.value.abs_lower().add_down(high.value.abs_lower());
            accuracy_of([&low.x, &high.x]) + bits_below(0, radius.div_up(rise))
        });
        self.loss.observe(request.f, values[0].1, radius, sharpness);
    }
}

/// The width of an interval, in bits below its ends.
fn accuracy_of([low, high]: [&Dyadic; 2]) -> i64 {
    let size = low.abs_upper().max(high.abs_upper());
    bits_below(size.parts().1, high.add_exact(&-low).abs_upper())
}

fn around(middle: &Dyadic, reach: &Dyadic) -> [Dyadic; 2] {
    [middle.add_exact(&-reach), middle.add_exact(reach)]
}

/// Replaces the end that has the sign of `sample`, unless that would widen the interval.
fn take_in([low, high]: &mut [Sample; 2], sample: Sample) {
    if (&low.x..=&high.x).contains(&&sample.x) {
        let end = if sample.is_negative() == low.is_negative() { low } else { high };
        *end = sample;
    }
}

/// The share of the way from `low` to `high` at which the secant is zero.
fn secant(low: &Sample, high: &Sample, bits: u32) -> Dyadic {
    let [low, high] = [low, high].map(|end| DyadicBall::enclose(&end.value.centre.re, bits));
    low.div(&low.sub(&high, bits), bits).midpoint()
}

/// The longest stride that the radii of the two values allow.
fn secant_bits(low: &Sample, high: &Sample) -> i64 {
    let rise = low.value.abs_lower().add_down(high.value.abs_lower());
    bits_below(0, low.value.radius.add_up(high.value.radius).div_up(rise)) - SECANT_BITS
}
