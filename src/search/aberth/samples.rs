//! The values of f at the nodes of the secular iteration, each at the precision that it needs.

use std::collections::HashMap;

use crate::ball::{ComplexBall, F64Ball, Point};
use crate::certify::{Real, Weierstrass};
use crate::poly::evaluator::{Evaluator, Outlook};
use crate::runtime::monitor::Monitor;
use crate::runtime::sorting::Sorting;

type Ball = ComplexBall<F64Ball>;

/// A correction is accurate enough for the secular equation with this many bits.
const SHARP_BITS: i64 = 42;

/// A value is rounded to a double, so it cannot have many more bits than this.
const VALUE_BITS: i64 = 47;

/// Bits beyond those that the last error calls for.
const GUARD_BITS: f64 = 4.0;

/// Each new precision rounds all coefficients again, so points that need at least this fraction of
/// a precision are evaluated with it too.
const BATCH_SHARE: f64 = 0.75;

/// The same where each precision also needs tables of its own.
const TABLE_SHARE: f64 = 0.4;

/// That rounding takes as long as this many extra bits at one point.
const ROUNDING_BITS: usize = 24_000;

/// A node is expected to be evaluated this many times near where it is.
const OUTLOOK: Outlook = Outlook { with_slope: false, repeats: 3.0 };

/// What is known of f at a node.
#[derive(Clone)]
pub(super) struct Sample {
    pub(super) bits: u32,
    /// The precision that the node needed at its previous position.
    pub(super) needed: u32,
    value: Option<Ball>,
    /// Whether the lowest precision was too low at the previous position.
    pub(super) is_hard: bool,
    /// It was just put on a circle that fits its cluster, so the secular equation takes over.
    pub(super) surrounds_cluster: bool,
    /// Whether more precision is unavailable, or did not help.
    pub(super) starved: bool,
}

impl Sample {
    pub(super) fn new(bits: u32) -> Self {
        Self {
            bits,
            needed: bits,
            value: None,
            is_hard: false,
            surrounds_cluster: false,
            starved: false,
        }
    }

    /// The sample for a node that has moved. If the error at the lowest precision can predict the
    /// precision needed, the node starts again at the lowest. Otherwise it keeps its `bits`.
    pub(super) fn moved(self, f: &dyn Evaluator, bits: u32) -> Self {
        let start = if f.error_halves_per_bit() { f.precision_for(0) } else { bits };
        Self {
            bits: start,
            needed: bits,
            value: None,
            is_hard: bits > start,
            surrounds_cluster: false,
            ..self
        }
    }
}

/// The nodes of one round.
pub(super) struct Nodes<'a> {
    f: &'a dyn Evaluator,
    points: &'a [Point],
    /// For a node below the axis of a real polynomial, the node that is its mirror image.
    pub(super) mirrors: Vec<Option<usize>>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(f: &'a dyn Evaluator, points: &'a [Point]) -> Self {
        let is_below = |z: &Point| z.im.is_negative() && Real::of(f).is_some();
        let below = points.iter().zip(0..).filter(|(z, _)| is_below(z));
        let mut wanted: HashMap<Point, usize> = below.map(|(z, index)| (z.conj(), index)).collect();
        let mut mirrors = vec![None; points.len()];
        for (above, z) in points.iter().enumerate() {
            wanted.remove(z).into_iter().for_each(|below| mirrors[below] = Some(above));
        }
        Self { f, points, mirrors }
    }

    /// Fills in the values that are missing, and records all in the `system`.
    pub(super) fn evaluate(&self, samples: &mut [Sample], system: &mut Weierstrass) {
        let is_due =
            |&index: &usize| samples[index].value.is_none() && self.mirrors[index].is_none();
        let due = (0..samples.len()).filter(is_due).map(|index| (samples[index].bits, index));
        for (bits, batch) in batches(self.f, due.collect()) {
            let points: Vec<Point> =
                batch.iter().map(|&index| self.points[index].clone()).collect();
            for (index, value) in batch.into_iter().zip(self.f.values(&points, bits)) {
                (samples[index].bits, samples[index].value) = (bits, Some(value));
            }
        }
        for (index, mirror) in self.mirrors.iter().enumerate() {
            if let Some(above) = mirror.map(|above| &samples[above]) {
                samples[index] = Sample { value: above.value.as_ref().map(Ball::conj), ..*above };
            }
            samples[index].value.iter().for_each(|value| system.set_value(index, value));
        }
    }

    /// Raises the precision of each `chosen` node until its correction is accurate. Returns whether
    /// any precision was raised.
    pub(super) fn sharpen(
        &self,
        samples: &mut [Sample],
        system: &mut Weierstrass,
        chosen: &dyn Fn(usize, &Sample) -> bool,
        monitor: &Monitor,
    ) -> bool {
        let (f, mut climbed) = (self.f, false);
        // Each pass climbs at least a rung, and the ladder is finite.
        while !monitor.should_stop() {
            let (mut climbing, mut wants) = (Vec::new(), Vec::new());
            for (index, sample) in samples.iter_mut().enumerate() {
                // What is left of the error of a sharp value is its rounding, which no precision lowers.
                let is_blunt =
                    |value: &&Ball| value.radius().mul_pow2(VALUE_BITS) > value.abs_lower();
                let Some(error) = sample.value.as_ref().filter(is_blunt).map(Ball::radius) else {
                    continue;
                };
                let nearest = system.nearest(index).min(self.points[index].abs_upper());
                let scale = system.corrections()[index].abs_lower().add_up(nearest);
                let (sensitivity, allowed) =
                    (system.sensitivity(index), scale.mul_pow2(-SHARP_BITS));
                let blur = error.mul_up(sensitivity);
                let is_open = !sample.starved && self.mirrors[index].is_none();
                if !(is_open && chosen(index, sample) && sensitivity.is_finite() && blur > allowed)
                {
                    continue;
                }
                let lacking = blur.log2() - allowed.log2();
                match climb(f, sample.bits, lacking) {
                    Some(bits) => {
                        let least = f64::from(sample.bits) + lacking + GUARD_BITS;
                        wants.push((&self.points[index], bits.min(least as u32)));
                        (sample.bits, sample.value) = (bits, None);
                        climbing.push((index, error));
                    }
                    None => sample.starved = true,
                }
            }
            if climbing.is_empty() {
                break;
            }
            climbed = true;
            for (&(index, _), found) in climbing.iter().zip(f.local_jets(&wants, OUTLOOK)) {
                if let Some((jet, bits)) = found {
                    let value = Ball::from_disc(&jet.value, 53);
                    (samples[index].bits, samples[index].value) = (bits, Some(value));
                }
            }
            self.evaluate(samples, system);
            for (index, before) in climbing {
                let sample = &mut samples[index];
                sample.starved = f.is_uncertain()
                    && sample
                        .value
                        .as_ref()
                        .is_some_and(|value| value.radius().mul_pow2(8) >= before);
            }
        }
        climbed
    }
}

/// The precision to try after `bits` gave a value that is `lacking` so many bits.
pub(super) fn climb(f: &dyn Evaluator, bits: u32, lacking: f64) -> Option<u32> {
    if !(f.error_halves_per_bit() && lacking.is_finite()) {
        return f.precision_above(bits);
    }
    Some(usual_precision(f, f64::from(bits) + lacking + GUARD_BITS)).filter(|&higher| higher > bits)
}

/// A precision of at least `wanted` bits. There are only eight choices for each doubling, so that
/// rungs are reused.
pub(in crate::search) fn usual_precision(f: &dyn Evaluator, wanted: f64) -> u32 {
    let wanted = wanted.clamp(1.0, f64::from(u32::MAX / 4)) as u32;
    match f.precision_for(0) {
        lowest if wanted <= lowest => lowest,
        _ => f.precision_for(wanted.next_multiple_of(wanted.next_power_of_two().div_ceil(16))),
    }
}

/// Groups items by the precision that each asks for, and gives each group the highest.
pub(in crate::search) fn batches(
    f: &dyn Evaluator,
    mut wanted: Vec<(u32, usize)>,
) -> Vec<(u32, Vec<usize>)> {
    wanted.order_by_key(|&(bits, _)| std::cmp::Reverse(bits));
    let (mut batches, mut rest) = (Vec::<(u32, Vec<usize>)>::new(), &wanted[..]);
    while let Some(&(top, _)) = rest.first() {
        let share = if f.is_tabulated(rest.len(), top) { TABLE_SHARE } else { BATCH_SHARE };
        let is_alike = |&(bits, _): &(u32, usize)| f64::from(bits) >= share * f64::from(top);
        let alike;
        (alike, rest) = rest.split_at(rest.partition_point(is_alike));
        let saves_rounding = |higher: u32| {
            f.error_halves_per_bit()
                && top > f.precision_for(0)
                && alike.len() * (higher - top) as usize <= ROUNDING_BITS
        };
        let items = alike.iter().map(|&(_, item)| item);
        match batches.last_mut() {
            Some((higher, batch)) if saves_rounding(*higher) => batch.extend(items),
            _ => batches.push((top, items.collect())),
        }
    }
    batches
}
