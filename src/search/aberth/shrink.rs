//! Quadratic convergence to a cluster, from values of f and f′ alone.
//!
//! From a distance, k roots look like one k-fold root, and Schröder's step z − k·f/f′ lands on
//! their centre. Steps from two points on a trial circle test this. Each success squares the factor
//! by which the next circle shrinks, and each failure takes its square root. Inside the cluster,
//! |f| no longer decreases with the radius, and its value there determines the radius of the last
//! circle. All clusters advance together, so that their evaluations share SIMD lanes. Of two
//! conjugate clusters, one copies the steps of the other.

use super::samples::{batches, climb};
use crate::ball::{ComplexBall, Disc, DyadicBall, Jet, Magnitude, Point, Wide};
use crate::certify::components;
use crate::poly::evaluator::Evaluator;
use crate::runtime::monitor::Monitor;

const MAX_TRIALS: usize = 200;

/// The bits by which the second circle is smaller than the first, and that the last one gains.
const FIRST_STRIDE: u32 = 4;

/// A circle that seems to contain a cluster, and the precision that was needed to see that.
pub(crate) struct Circle {
    pub(crate) disc: Disc,
    pub(crate) bits: u32,
}

/// The search for a far smaller circle around one cluster.
pub(super) struct Descent {
    start: Circle,
    count: usize,
    floor: Magnitude,
    best: Option<Circle>,
    /// Around the best circle, |f| is about 2 to this power times the distance to the power `count`.
    level: Option<f64>,
    stride: u32,
    trials: usize,
    /// `None` once the search has ended.
    probe: Option<Probe>,
}

/// Two points on a trial circle, whose steps are wanted to `accuracy` bits below its radius.
struct Probe {
    circle: Circle,
    points: [Point; 2],
    accuracy: u32,
    /// Whether the circle is meant to fit the cluster, so that no smaller one is to follow.
    is_snug: bool,
    /// The precision of the last evaluation, and the error that it left.
    last: (u32, Magnitude),
}

enum Verdict {
    NeedsMoreBits,
    /// Both steps land close together, inside this circle.
    Agree(Circle),
    Disagree,
    /// The points lie among the roots, which are about 2 to this power away.
    Inside(f64),
}

/// A far smaller circle for the `count` roots in `start`, with a radius of at least `floor`.
pub(crate) fn shrink(
    f: &dyn Evaluator,
    start: Circle,
    count: usize,
    floor: Magnitude,
    monitor: &Monitor,
) -> Option<Circle> {
    let mut descent = Descent::new(start, count, floor);
    descend(f, std::slice::from_mut(&mut descent), &|| false, monitor);
    Some(descent.outcome()?.0)
}

/// Runs all `descents` to completion.
///
/// On a multiple root, only the precision limit would end a descent. So this asks whether to
/// `pause` each time it reaches a new precision.
pub(super) fn descend(
    f: &dyn Evaluator,
    descents: &mut [Descent],
    pause: &dyn Fn() -> bool,
    monitor: &Monitor,
) {
    let pairs = if f.is_real() { mirror_pairs(descents) } else { Vec::new() };
    let waiting: Vec<_> =
        pairs.iter().map(|&[_, follower]| descents[follower].probe.take()).collect();
    follow_probes(f, descents, pause, monitor);
    for ([leader, follower], probe) in pairs.into_iter().zip(waiting) {
        match &descents[leader].best {
            Some(Circle { disc, bits }) => {
                descents[follower].best = Some(Circle { disc: disc.mirrored(), bits: *bits });
                descents[follower].stride = descents[leader].stride;
            }
            // The other circle may be the better start after all.
            None => descents[follower].probe = probe,
        }
    }
    follow_probes(f, descents, pause, monitor);
}

fn follow_probes(
    f: &dyn Evaluator,
    descents: &mut [Descent],
    pause: &dyn Fn() -> bool,
    monitor: &Monitor,
) {
    // Each pass takes one of finitely many trials, or climbs a rung of the ladder.
    while descents.iter().any(|descent| descent.probe.is_some()) && !monitor.should_stop() {
        let wanted = |(descent, index): (&Descent, usize)| {
            Some((descent.probe.as_ref()?.circle.bits, index))
        };
        for (bits, batch) in batches(f, descents.iter().zip(0..).filter_map(wanted).collect()) {
            let probes = batch.iter().flat_map(|&index| &descents[index].probe);
            let points: Vec<Point> = probes.flat_map(|probe| probe.points.clone()).collect();
            for (index, jets) in batch.into_iter().zip(f.jets(&points, bits).as_chunks().0) {
                descents[index].advance(f, jets, bits, pause);
            }
        }
    }
}

/// The descents that seem to go to conjugate clusters, each pair with the tighter one first.
fn mirror_pairs(descents: &[Descent]) -> Vec<[usize; 2]> {
    let is_below = |descent: &Descent| descent.start.disc.centre.im.is_negative();
    let folded = |descent: &Descent| match is_below(descent) {
        true => descent.start.disc.mirrored(),
        false => descent.start.disc.clone(),
    };
    let pair = |group: Vec<usize>| {
        let [i, j] = group.try_into().ok()?;
        let (a, b) = (&descents[i], &descents[j]);
        let are_apart = a.start.disc.surely_misses(&b.start.disc);
        (a.count == b.count && is_below(a) != is_below(b) && are_apart)
            .then_some(if a.start.disc.radius <= b.start.disc.radius { [i, j] } else { [j, i] })
    };
    components(&descents.iter().map(folded).collect::<Vec<_>>())
        .into_iter()
        .filter_map(pair)
        .collect()
}

impl Descent {
    /// For the `count` roots in `start`, down to a radius of at least `floor`.
    pub(super) fn new(start: Circle, count: usize, floor: Magnitude) -> Self {
        let probe = Some(Probe::new(&start, start.disc.radius.mul_pow2(2), count, FIRST_STRIDE));
        Self {
            start,
            count,
            floor,
            best: None,
            level: None,
            stride: FIRST_STRIDE,
            trials: 0,
            probe,
        }
    }

    /// Whether the circle has shrunk to the size of the cluster.
    pub(super) fn has_arrived(&self) -> bool {
        self.stride == 0
    }

    /// The circle, if it is far smaller, and whether it took more precision than the start.
    pub(super) fn outcome(self) -> Option<(Circle, bool)> {
        let best =
            self.best.filter(|best| best.disc.radius.mul_pow2(2) <= self.start.disc.radius)?;
        let has_climbed = best.bits > self.start.bits;
        Some((best, has_climbed))
    }

    /// Takes the `jets` at the points of the probe, which were computed with `bits` bits.
    fn advance(
        &mut self,
        f: &dyn Evaluator,
        jets: &[Jet<Disc>; 2],
        bits: u32,
        pause: &dyn Fn() -> bool,
    ) {
        let Some(probe) = &mut self.probe else { return };
        let mut snug = None;
        match probe.judge(f, jets, bits, self.count, self.level) {
            Verdict::NeedsMoreBits => return,
            Verdict::Agree(smaller) => {
                let power = self.count as f64 * smaller.disc.radius.log2();
                self.level =
                    Some(least_value(jets).log2() - power).filter(|level| level.is_finite());
                if self.best.replace(smaller).is_some() {
                    self.stride = if probe.is_snug { 0 } else { (2 * self.stride).min(1 << 24) };
                }
            }
            Verdict::Disagree => self.stride /= 2,
            Verdict::Inside(log_size) => {
                // From a distance of this many times the size of the cluster, the two steps land
                // close together.
                let room = (8.0 * self.count as f64).sqrt().log2();
                let outer = self.best.as_ref().map_or(0.0, |best| best.disc.radius.log2());
                self.stride = ((outer - log_size - room) as u32).min(self.stride.saturating_sub(1));
                snug = Some(bits);
            }
        }
        self.trials += 1;
        self.probe = self.best.as_ref().and_then(|best| {
            let radius = best.disc.radius.mul_pow2(-i64::from(self.stride)).max(self.floor);
            let is_over =
                self.stride == 0 || radius >= best.disc.radius || self.trials > MAX_TRIALS;
            let is_paused = best.bits > self.start.bits && snug.is_none() && pause();
            (!is_over && !is_paused).then(|| match snug {
                None => Probe::new(best, radius, self.count, 2 * self.stride),
                Some(bits) => {
                    let known = Circle { disc: best.disc.clone(), bits };
                    Probe { is_snug: true, ..Probe::new(&known, radius, self.count, FIRST_STRIDE) }
                }
            })
        });
    }
}

impl Probe {
    /// On the circle of this `radius` around the centre of `known`, for a `gain` of so many bits.
    fn new(known: &Circle, radius: Magnitude, count: usize, gain: u32) -> Self {
        let (centre, bits) = (known.disc.centre.clone(), known.bits);
        let points = [1.0, 3.8].map(|angle| {
            centre.moved(&Wide::polar(radius.log2(), angle).to_point(), radius.parts().1 - 20)
        });
        let circle = Circle { disc: Disc { centre, radius }, bits };
        Self {
            circle,
            points,
            accuracy: gain + count.ilog2() + 8,
            is_snug: false,
            last: (bits, Magnitude::INFINITY),
        }
    }

    fn judge(
        &mut self,
        f: &dyn Evaluator,
        jets: &[Jet<Disc>; 2],
        bits: u32,
        count: usize,
        level: Option<f64>,
    ) -> Verdict {
        let (radius, accuracy) = (self.circle.disc.radius, i64::from(self.accuracy));
        // The geometric mean of the distances to the roots. From outside, Schröder's step is as long.
        let distance = level.map(|level| (least_value(jets).log2() - level) / count as f64);
        if let Some(distance) = distance.filter(|&distance| distance > radius.log2() + 1.0) {
            let step =
                least_value(jets).times_down(count as f64).div_down(jets[0].slope.abs_upper());
            let is_inside = step.log2() > distance + 1.0;
            return if is_inside { Verdict::Inside(distance) } else { Verdict::Disagree };
        }
        let steps = jets.each_ref().map(|jet| schroeder(jet, count, self.accuracy + 32));
        // Each step is rounded to its own size, and near a zero of f′ one is far longer than the other.
        let allowed = |step: &Disc| radius.max(step.abs_lower()).mul_pow2(-accuracy);
        let is_sharp = steps.iter().all(|step| step.radius <= allowed(step));
        let doubt = jets[0].value.radius;
        // If a higher precision does not help, stop raising it and go back to the previous one.
        let has_helped = !f.is_uncertain() || doubt.mul_pow2(8) < self.last.1;
        let lacking = steps[0].radius.max(steps[1].radius).log2() - radius.log2() + accuracy as f64;
        // A value that is lost in its error may yet turn out large enough to end the descent.
        let lacking = if least_value(jets).is_zero() { f64::INFINITY } else { lacking };
        if let Some(higher) = climb(f, bits, lacking).filter(|_| !is_sharp && has_helped) {
            (self.last, self.circle.bits) = ((bits, doubt), higher);
            return Verdict::NeedsMoreBits;
        }
        let [landing, other] =
            [0, 1].map(|k| self.points[k].moved(&steps[k].centre, radius.parts().1 - accuracy));
        let apart = landing.distance_upper(&other).add_up(steps[0].radius.max(steps[1].radius));
        // A single root outside the circle would separate the two landing points by about radius/count.
        if apart.times_up(3.0 * count as f64) > radius
            || landing.distance_upper(&self.circle.disc.centre) > radius.mul_pow2(-1)
        {
            return Verdict::Disagree;
        }
        let bits = if has_helped { bits } else { self.last.0 };
        Verdict::Agree(Circle { disc: Disc { centre: landing, radius }, bits })
    }
}

fn least_value([a, b]: &[Jet<Disc>; 2]) -> Magnitude {
    a.value.abs_lower().min(b.value.abs_lower())
}

fn schroeder(jet: &Jet<Disc>, count: usize, bits: u32) -> Disc {
    let [value, slope] =
        [&jet.value, &jet.slope].map(|disc| ComplexBall::<DyadicBall>::from_disc(disc, bits));
    value.div(&slope, bits).mul(&ComplexBall::from_f64(-(count as f64)), bits).to_disc()
}
