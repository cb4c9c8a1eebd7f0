//! Robust Newton iteration (Sharma, Du and Yap 2007).
//!
//! As in their Algorithm B, a step that doubles the accuracy takes f to the new accuracy, and f′
//! and the quotient only to the bits that it gains. As in their Algorithm A, the length of the step
//! says when to stop.

use super::precision::{self, HARDWARE_BITS, Loss, bits_below};
use super::{MAX_STEPS, Refinement, Request, ZERO_TEST_BITS, step_all};
use crate::ball::{ComplexBall, Disc, DyadicBall, Jet, Magnitude, Point, Wide};
use crate::certify::{Root, contract};

/// From this precision up, it pays to evaluate f′ separately with fewer bits. Below it, that pays
/// only if hardware floats are enough for f′.
const SPLIT_FROM_BITS: i64 = 2048;

/// Bits that a point and a quotient carry beyond their accuracy.
const SPARE_BITS: i64 = 8;

/// How often an iteration that leaves its disc starts again from another point of it.
const MAX_RESTARTS: u32 = 24;

/// One root that is being refined. All accuracies are in bits, relative to the root.
struct Iterate<'a> {
    root: &'a mut Root,
    point: Point,
    /// About how accurate `point` is.
    accuracy: i64,
    /// The accuracy of the present step, and of the last one.
    aim: i64,
    target: i64,
    loss: Jet<Loss>,
    restarts: u32,
    done: bool,
}

pub(super) fn iterate<'a>(request: &Request, roots: impl Iterator<Item = &'a mut Root>) {
    let mut iterates: Vec<Iterate> = roots.map(|root| Iterate::new(root, request)).collect();
    for _ in 0..MAX_STEPS {
        if iterates.is_empty() || request.has_to_end() {
            return;
        }
        let wants: Vec<_> = iterates.iter_mut().map(|iterate| iterate.plan(request)).collect();
        let jets = evaluate(request, &iterates, &wants);
        let bits = jets.iter().map(|jet| jet.value.1).max().unwrap_or(0);
        step_all(&mut iterates, &jets, bits, |iterate, jet| iterate.step(request, jet));
        request.report(iterates.iter().filter(|it| it.done).map(|it| &*it.root), bits);
        iterates.retain(|iterate| !iterate.done);
    }
}

/// f and f′ at each point, each with the precision that it was found at.
fn evaluate(request: &Request, iterates: &[Iterate], wants: &[Jet<i64>]) -> Vec<Jet<(Disc, u32)>> {
    let f = request.f;
    let has_hardware = i64::from(f.precision_for(HARDWARE_BITS as u32)) == HARDWARE_BITS;
    let splits = |want: &Jet<i64>| {
        (want.value >= SPLIT_FROM_BITS && 3 * want.slope <= 2 * want.value)
            || (has_hardware && want.slope <= HARDWARE_BITS && want.value > HARDWARE_BITS)
    };
    let points = || iterates.iter().map(|iterate| &iterate.point).zip(wants);
    let for_both = |want| if splits(want) { want.slope } else { want.slope.max(want.value) };
    let both: Vec<_> = points().map(|(point, want)| (point, for_both(want))).collect();
    let alone: Vec<_> = points()
        .filter(|(_, want)| splits(want))
        .map(|(point, want)| (point, want.value))
        .collect();

    let jets = precision::jets(f, &both);
    let mut values = precision::values(f, &alone).into_iter();
    let join = |((jet, bits), want): ((Jet<Disc>, u32), &Jet<i64>)| {
        let sharper = splits(want).then(|| values.next()).flatten();
        Jet { value: sharper.unwrap_or((jet.value, bits)), slope: (jet.slope, bits) }
    };
    jets.into_iter().zip(wants).map(join).collect()
}

impl<'a> Iterate<'a> {
    fn new(root: &'a mut Root, request: &Request) -> Self {
        let accuracy = bits_below(root.centre().top(), root.radius()).max(1);
        Self {
            point: root.centre().clone(),
            accuracy,
            aim: accuracy,
            target: request.target(root),
            root,
            loss: (Loss::default(), Loss::default()).into(),
            restarts: 0,
            done: false,
        }
    }

    /// The g such that a step from a point with `a` correct bits proves 2a − g bits: 2^-g is below
    /// clearance/degree.
    fn crowding(&self, request: &Request) -> i64 {
        bits_below(self.point.top(), self.root.clearance()).max(0)
            + i64::from(request.f.degree().ilog2())
            + 6
    }

    /// Sets the aim, and returns the precisions for it.
    ///
    /// Halving down from the target makes the last step the only one at full precision.
    fn plan(&mut self, request: &Request) -> Jet<i64> {
        let crowding = self.crowding(request);
        self.target = self.target.max(crowding + SPARE_BITS);
        self.aim = self.target;
        if request.refinement == Refinement::FixedNewton {
            return self.loss.map(|loss| loss.precision(self.aim));
        }
        let before = |aim: i64| (aim + crowding) / 2 + 1;
        while before(self.aim) > self.accuracy.max(crowding + SPARE_BITS) {
            self.aim = before(self.aim);
        }
        // Extra bits in the point, beyond what this step needs, would only slow down its products.
        if self.aim >= SPLIT_FROM_BITS && self.accuracy > before(self.aim) {
            self.accuracy = before(self.aim);
            self.point =
                self.point.rounded_at(self.point.top() - self.accuracy - SPARE_BITS).centre;
        }
        let gain = (self.aim - self.accuracy).max(SPARE_BITS);
        Jet { value: self.loss.value.precision(self.aim), slope: self.loss.slope.precision(gain) }
    }

    fn step(&mut self, request: &Request, jet: &Jet<(Disc, u32)>) {
        let Jet { value: (value, value_bits), slope: (slope, slope_bits) } = jet;
        let (f, top, least_slope) = (request.f, self.point.top(), slope.abs_lower());
        let was = bits_below(top, value.abs_upper().div_up(least_slope));
        let value_sharpness = bits_below(top, value.radius.div_up(least_slope));
        let slope_sharpness = bits_below(0, slope.radius.div_up(least_slope));
        if slope_sharpness <= 0
            && i64::from(*slope_bits) <= HARDWARE_BITS
            && slope_bits < value_bits
        {
            // If the derivative has no accurate bits, the loss of the value cannot be measured either.
            return self.loss.slope.require(*value_bits);
        }
        // While the root may be zero, the point shrinks with the noise, and no loss can be measured.
        let is_adrift = self.root.disc().abs_lower().is_zero() && value_sharpness < self.aim;
        let seen = if is_adrift { 0 } else { value_sharpness };
        self.loss.value.observe(f, *value_bits, value.radius, seen);
        self.loss.slope.observe(f, *slope_bits, slope.radius, slope_sharpness);

        let gain = match request.refinement {
            Refinement::FixedNewton => self.aim,
            _ => (self.aim - was).clamp(SPARE_BITS, self.aim),
        };
        let step = quotient(value, slope, (gain + 2 * SPARE_BITS) as u32);
        let kept = (self.aim + SPARE_BITS).max(self.point.bits() as i64 + 2) as u32;
        let before = self.root.radius();
        if let Some(root) = contract(self.root, f.degree(), &self.point, &step, kept) {
            *self.root = root;
        }

        let sharpness = bits_below(top, step.radius());
        let starved = (value_sharpness < self.aim && self.loss.value.is_futile())
            || (slope_sharpness < SPARE_BITS && self.loss.slope.is_futile());
        let gains = self.root.radius().mul_pow2(1) < before || sharpness > was + SPARE_BITS;
        let hopeless = !request.exact
            && self.root.disc().abs_lower().is_zero()
            && i64::from(*value_bits) > self.target + i64::from(ZERO_TEST_BITS);
        self.done = self.root.is_narrow(request.tolerance) || (starved && !gains) || hopeless;
        if self.done {
            return;
        }
        // An exact root passes these tests at every step, and the target must not run away from it.
        let is_last = self.aim >= self.target;
        if is_last && sharpness >= self.target && 2 * was - self.crowding(request) >= self.target {
            // The estimates said that this was the last step, so they were too optimistic.
            self.target += SPARE_BITS;
        }
        if sharpness > was + 1 {
            let doubled = (2 * was - self.crowding(request)).max(was + 1);
            self.accuracy = doubled.min(self.aim).min(sharpness).max(1);
            self.move_to(self.point.clone(), &step.neg().centre(), top - self.aim - SPARE_BITS);
            self.stay_near_disc();
        } else if step.radius().is_finite() {
            self.accuracy = self.accuracy.max(was.min(self.aim));
        }
    }

    fn move_to(&mut self, from: Point, offset: &Point, place: i64) {
        self.point = from.moved(offset, place);
        if self.root.is_real() == Some(true) {
            self.point = std::mem::take(&mut self.point.re).into();
        }
    }

    /// If a disc is wide relative to its clearance, the iteration from its centre may not converge
    /// to its root. The restart points fill the disc evenly, along a golden-angle spiral.
    fn stay_near_disc(&mut self) {
        let Disc { centre, radius } = self.root.disc().clone();
        if self.point.distance_lower(&centre) <= radius.mul_pow2(1).min(self.root.clearance()) {
            return;
        }
        self.restarts += 1;
        self.done = self.restarts > MAX_RESTARTS;
        let share = f64::from(self.restarts) / f64::from(MAX_RESTARTS);
        let offset =
            Wide::polar(radius.log2() + 0.5 * share.log2(), 2.4 * f64::from(self.restarts));
        self.accuracy = bits_below(centre.top(), radius).max(1);
        self.move_to(centre, &offset.to_point(), radius.parts().1 - 2 * SPARE_BITS);
    }
}

pub(super) fn quotient(value: &Disc, slope: &Disc, bits: u32) -> ComplexBall<DyadicBall> {
    if slope.abs_lower() == Magnitude::ZERO {
        return ComplexBall::unbounded();
    }
    ComplexBall::from_disc(value, bits).div(&ComplexBall::from_disc(slope, bits), bits)
}
