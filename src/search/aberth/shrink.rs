//! Quadratic convergence to a cluster, from values of f and f′ alone.
//!
//! Seen from afar, k roots look like one k-fold root, and Schröder's step z − k·f/f′ lands on their
//! centre. Two probes on a trial circle test that. Each success squares the factor by which the
//! next circle is smaller, and each failure takes its square root.

use crate::ball::{ComplexBall, Disc, DyadicBall, Magnitude, Point, Wide};
use crate::evaluator::Evaluator;
use crate::monitor::Monitor;

const MAX_TRIALS: usize = 200;

/// A circle that seems to hold a cluster, and the precision that it took to see that.
pub(crate) struct Circle {
    pub(crate) disc: Disc,
    pub(crate) bits: u32,
}

/// A far smaller circle for the `count` roots in `start`, with a radius of at least `floor`.
///
/// On a multiple root only the cap on precision would end this, so it asks whether to `pause` at
/// each precision that it reaches.
pub(crate) fn shrink(
    f: &dyn Evaluator,
    start: &Circle,
    count: usize,
    floor: Magnitude,
    pause: &dyn Fn() -> bool,
    monitor: &Monitor,
) -> Option<Circle> {
    let mut best =
        probe(f, &start.disc.centre, start.disc.radius.mul_pow2(2), count, 4, start.bits, monitor)?;
    let mut stride: u32 = 4;
    for _ in 0..MAX_TRIALS {
        let radius = best.disc.radius.mul_pow2(-i64::from(stride)).max(floor);
        let is_paused = || monitor.should_stop() || (best.bits > start.bits && pause());
        if stride == 0 || radius >= best.disc.radius || is_paused() {
            break;
        }
        match probe(f, &best.disc.centre, radius, count, 2 * stride, best.bits, monitor) {
            Some(smaller) => (best, stride) = (smaller, (2 * stride).min(1 << 24)),
            None => stride /= 2,
        }
    }
    (best.disc.radius.mul_pow2(2) <= start.disc.radius).then_some(best)
}

/// The circle around where both probes land, to `gain` bits below its radius, if they agree.
fn probe(
    f: &dyn Evaluator,
    centre: &Point,
    radius: Magnitude,
    count: usize,
    gain: u32,
    mut bits: u32,
    monitor: &Monitor,
) -> Option<Circle> {
    let place = radius.parts().1;
    let points = [1.0, 3.8]
        .map(|angle| centre.moved(&Wide::polar(radius.log2(), angle).to_point(), place - 20));
    let accuracy = gain + count.ilog2() + 8;
    let schroeder = |value: &Disc, slope: &Disc| {
        let [value, slope] =
            [value, slope].map(|disc| ComplexBall::<DyadicBall>::from_disc(disc, accuracy + 32));
        value
            .div(&slope, accuracy + 32)
            .mul(&ComplexBall::from_f64(-(count as f64)), accuracy + 32)
            .to_disc()
    };
    let blur = |steps: &[Disc]| steps[0].radius.max(steps[1].radius);

    let (mut last_bits, mut last_doubt) = (bits, Magnitude::INFINITY);
    let steps = loop {
        let jets = f.jets(&points, bits);
        let steps: Vec<Disc> = jets.iter().map(|jet| schroeder(&jet.value, &jet.slope)).collect();
        let doubt = jets[0].value.radius;
        // Each step is rounded to its own size, and near a zero of f′ one is far longer than the other.
        let allowed = |step: &Disc| radius.max(step.abs_lower()).mul_pow2(-i64::from(accuracy));
        let sharp = steps.iter().all(|step| step.radius <= allowed(step));
        let helped = !f.is_uncertain() || doubt.mul_pow2(8) < last_doubt;
        // The ladder is finite. A rung that does not help ends the climb, and is not kept.
        match f.precision_above(bits).filter(|_| !sharp && helped && !monitor.should_stop()) {
            Some(higher) => (last_bits, last_doubt, bits) = (bits, doubt, higher),
            None => {
                bits = if helped { bits } else { last_bits };
                break steps;
            }
        }
    };
    let landings = [0, 1].map(|k| points[k].moved(&steps[k].centre, place - i64::from(accuracy)));
    // A single root outside the circle would part the landings by about radius/count.
    let agree =
        landings[0].distance_upper(&landings[1]).add_up(blur(&steps)).times_up(3.0 * count as f64)
            <= radius;
    let [landing, _] = landings;
    (agree && landing.distance_upper(centre) <= radius.mul_pow2(-1))
        .then_some(Circle { disc: Disc { centre: landing, radius }, bits })
}
