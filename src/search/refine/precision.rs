//! How much working precision an evaluation needs, and which evaluations share one.

use crate::ball::{Disc, Jet, Magnitude, Point};
use crate::poly::evaluator::{Evaluator, Outlook};
use crate::runtime::sorting::Sorting;

/// Bits beyond the estimated need, so that a step seldom has to be repeated.
const GUARD_BITS: i64 = 6;

/// Up to here the rungs are hardware floats, far cheaper than the next one.
pub(super) const HARDWARE_BITS: i64 = 106;

/// A root is expected to be evaluated this many times at about one precision.
const REPEATS: f64 = 1.5;

/// More bits than any accuracy, and still safe to add and double.
const ENDLESS: i64 = 1 << 40;

/// About how many bits `size` lies below 2^top.
pub(crate) fn bits_below(top: i64, size: Magnitude) -> i64 {
    match size {
        Magnitude::ZERO => ENDLESS,
        Magnitude::INFINITY => -ENDLESS,
        _ => (top - size.parts().1 - 1).clamp(-ENDLESS, ENDLESS),
    }
}

/// The bits of precision that evaluation loses near one point, learnt from its radii.
///
/// It replaces the constants κ and C of Sharma, Du and Yap 2007, Theorem 4. As long as an
/// evaluation has no accurate bits, the precision doubles, which is the geometric form of their
/// Algorithm D.
#[derive(Clone, Copy, Default)]
pub(crate) struct Loss {
    measured: i64,
    /// The lowest precision to try after an evaluation that had no accurate bits.
    floor: i64,
    /// The precision and the radius of the last evaluation.
    last: Option<(u32, Magnitude)>,
    futile: bool,
}

impl Loss {
    /// The working precision that should leave `accuracy` bits.
    pub(crate) fn precision(&self, accuracy: i64) -> i64 {
        let needed = accuracy + self.measured + GUARD_BITS;
        // Kernels round their length up to words, so a measured loss may be short by one.
        let slack = if needed > 4 * HARDWARE_BITS { 64 } else { 0 };
        (needed + slack).max(self.floor)
    }

    /// From now on, uses no fewer than `bits` bits.
    pub(super) fn require(&mut self, bits: u32) {
        self.floor = self.floor.max(bits.into());
    }

    /// Records that `bits` bits gave a value with this `radius`, which left `sharpness` bits.
    pub(crate) fn observe(
        &mut self,
        f: &dyn Evaluator,
        bits: u32,
        radius: Magnitude,
        sharpness: i64,
    ) {
        if sharpness > 0 {
            self.measured = self.measured.max(i64::from(bits) - sharpness);
        } else {
            self.floor = f.precision_above(bits).unwrap_or(bits).into();
        }
        let no_gain =
            |(fewer, wider): (u32, Magnitude)| fewer < bits && radius.mul_pow2(4) >= wider;
        self.futile = f.precision_for(u32::MAX) <= bits
            || (f.is_uncertain() && self.last.is_some_and(no_gain));
        self.last = Some((bits, radius));
    }

    /// Whether more precision is unavailable, or did not help last time.
    pub(crate) fn is_futile(&self) -> bool {
        self.futile
    }
}

/// f and f′ at each point, as in [`in_batches`].
pub(super) fn jets(f: &dyn Evaluator, wants: &[(&Point, i64)]) -> Vec<(Jet<Disc>, u32)> {
    in_batches(f, wants, true, |jet| jet, &|points, bits| f.jets(points, bits))
}

/// f at each point, as in [`in_batches`].
pub(super) fn values(f: &dyn Evaluator, wants: &[(&Point, i64)]) -> Vec<(Disc, u32)> {
    in_batches(f, wants, false, |jet| jet.value, &|points, bits| f.long_values(points, bits))
}

/// Evaluates at each point with at least the precision that it wants, if that is available, and
/// returns each result with the precision used.
///
/// Each distinct precision requires rounding all coefficients, so points with similar needs share
/// the higher precision.
fn in_batches<T>(
    f: &dyn Evaluator,
    wants: &[(&Point, i64)],
    with_slope: bool,
    convert: fn(Jet<Disc>) -> T,
    evaluate: &dyn Fn(&[Point], u32) -> Vec<T>,
) -> Vec<(T, u32)> {
    let wants: Vec<(&Point, u32)> =
        wants.iter().map(|&(z, bits)| (z, bits.clamp(1, u32::MAX.into()) as u32)).collect();
    let local = f.local_jets(&wants, Outlook { with_slope, repeats: REPEATS });
    let mut results: Vec<Option<(T, u32)>> =
        local.into_iter().map(|found| found.map(|(jet, bits)| (convert(jet), bits))).collect();
    let open = (0..wants.len()).filter(|&index| results[index].is_none());
    let mut pending: Vec<(u32, usize)> =
        open.map(|index| (f.precision_for(wants[index].1), index)).collect();
    pending.order_by(Ord::cmp);
    while let Some(&(bits, _)) = pending.last() {
        let shares = |lower: u32| {
            lower == bits || (i64::from(lower) > HARDWARE_BITS && lower >= bits - bits / 3)
        };
        let batch = pending.split_off(pending.partition_point(|&(lower, _)| !shares(lower)));
        let points: Vec<Point> = batch.iter().map(|&(_, index)| wants[index].0.clone()).collect();
        for ((_, index), result) in batch.into_iter().zip(evaluate(&points, bits)) {
            results[index] = Some((result, bits));
        }
    }
    results.into_iter().flatten().collect()
}
