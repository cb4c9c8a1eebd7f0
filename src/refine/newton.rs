//! Newton's iteration with the working precision doubling at each step.

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::ball::{ComplexBall, Disc, DyadicBall, Jet, Magnitude, Point};
use crate::certify::{Root, contract};
use crate::evaluator::Evaluator;
use crate::monitor::Monitor;

/// Bits beyond the estimated need, so that a step seldom has to be repeated.
const GUARD_BITS: i64 = 10;

/// Enough for 10⁷ digits from one bit, with as many climbs of the precision on the way.
const MAX_STEPS: usize = 100;

/// One root on its way to more digits. All accuracies are in bits, relative to the root.
struct Iterate<'a> {
    root: &'a mut Root,
    point: Point,
    /// About how accurate `point` is.
    accuracy: i64,
    /// About how many bits of precision evaluation loses here.
    loss: i64,
    /// The accuracy that the present step aims at.
    aim: i64,
    /// The radius of the last step, if it fell short for want of precision.
    blur: Magnitude,
    done: bool,
}

/// Narrows each simple root of `f` to `tolerance`, or as far as the precision on offer goes.
pub(crate) fn refine<'a>(
    f: &dyn Evaluator,
    roots: impl Iterator<Item = &'a mut Root>,
    tolerance: Magnitude,
    monitor: &Monitor,
) {
    let target = 2 - tolerance.parts().1;
    let wide = roots.filter(|root| root.multiplicity() == 1 && !root.is_narrow(tolerance));
    let mut iterates: Vec<Iterate> = wide.map(Iterate::new).collect();
    for _ in 0..MAX_STEPS {
        if iterates.is_empty() || monitor.should_stop() {
            return;
        }
        let mut batches: BTreeMap<u32, Vec<&mut Iterate>> = BTreeMap::new();
        for iterate in &mut iterates {
            let wanted = iterate.plan(target, f.degree());
            batches.entry(f.precision_for(wanted)).or_default().push(iterate);
        }
        for (bits, mut batch) in batches {
            let points: Vec<Point> = batch.iter().map(|iterate| iterate.point.clone()).collect();
            let jets = f.jets(&points, bits);
            batch
                .par_iter_mut()
                .zip(jets)
                .with_min_len(1 + 8192 / bits as usize)
                .for_each(|(iterate, jet)| iterate.step(f, &jet, bits, tolerance));
            let narrow = batch.iter().filter(|iterate| iterate.done).map(|iterate| &*iterate.root);
            monitor.advance(
                narrow
                    .map(|root| 1 + usize::from(f.is_real() && root.is_real() == Some(false)))
                    .sum(),
                bits,
            );
        }
        iterates.retain(|iterate| !iterate.done);
    }
}

impl<'a> Iterate<'a> {
    fn new(root: &'a mut Root) -> Self {
        let accuracy = (root.centre().top() - root.radius().parts().1 - 1).max(1);
        let loss = (root.centre().bits() as i64 - accuracy).clamp(0, 53);
        Self {
            point: root.centre().clone(),
            root,
            accuracy,
            loss,
            aim: accuracy,
            blur: Magnitude::INFINITY,
            done: false,
        }
    }

    /// Sets the aim, and returns the precision for it.
    ///
    /// A step from a bits proves 2a − g of them, with 2^-g = clearance/degree. Halving down from the
    /// target makes the last step the only one at full precision.
    fn plan(&mut self, target: i64, degree: usize) -> u32 {
        let clearance = self.root.clearance().min(self.point.abs_upper());
        let crowding =
            (self.point.top() - clearance.parts().1).max(0) + i64::from(degree.ilog2()) + 4;
        let reachable = (2 * self.accuracy - crowding).max(self.accuracy.max(crowding) + 16);
        self.aim = target;
        while self.aim > reachable {
            self.aim = (self.aim + crowding) / 2 + 1;
        }
        let wanted = (self.aim + self.loss + GUARD_BITS).clamp(1, i64::from(u32::MAX / 2)) as u32;
        // A coarse grid lets roots of similar need share their rounded coefficients.
        if wanted <= 106 {
            wanted
        } else {
            wanted.next_multiple_of((wanted.next_power_of_two() / 32).max(64))
        }
    }

    fn step(&mut self, f: &dyn Evaluator, jet: &Jet<Disc>, bits: u32, tolerance: Magnitude) {
        let top = self.point.top();
        let kept = (self.aim + GUARD_BITS).max(self.point.bits() as i64 + 2) as u32;
        let [value, slope] =
            [&jet.value, &jet.slope].map(|disc| ComplexBall::<DyadicBall>::from_disc(disc, kept));
        let step = value.div(&slope, kept);
        let narrower = contract(self.root, f.degree(), &self.point, &step, kept);
        let improved =
            narrower.as_ref().is_some_and(|root| root.radius().mul_pow2(1) < self.root.radius());
        if let Some(root) = narrower {
            *self.root = root;
        }

        let blurred = step.radius() > Magnitude::pow2(top - self.aim - 1);
        let sharpness = if step.radius().is_finite() { top - step.radius().parts().1 } else { 0 };
        if blurred {
            self.loss = (i64::from(bits) - sharpness.max(0)).max(self.loss + GUARD_BITS);
            self.loss += if sharpness <= 0 { self.loss } else { 0 };
        }
        let starved = f.precision_above(bits).is_none()
            || (f.is_uncertain() && step.radius().mul_pow2(4) >= self.blur);
        self.blur = if blurred { step.radius() } else { Magnitude::INFINITY };
        self.done = self.root.is_narrow(tolerance) || (blurred && starved && !improved);

        if sharpness > self.accuracy {
            // The step itself shows how good the point was, which is often better than was proven.
            let was = top - step.abs_upper().parts().1 - 1;
            self.accuracy = self.aim.min(sharpness).min(2 * was.max(self.accuracy));
            let mut offset = step.neg().centre();
            if self.root.is_real() == Some(true) {
                offset = offset.re.into();
            }
            self.point = self.point.moved(&offset, top - self.accuracy - 4);
        }
    }
}
