//! Takes the zeros of a factor to the end: narrows them, parts clusters, and has them judged.

use super::cells::{Step, Task};
use super::{Failure, Request, Search, in_groups, landmarks};
use crate::ball::{Disc, Magnitude};
use crate::certify::zeros::{Listed, Zero};
use crate::runtime::monitor::attempt;
use crate::runtime::parallel;
use crate::runtime::shortfall::Shortfall;
use crate::runtime::sorting::Sorting;

/// A count needs no digits, but its clusters are made this narrow.
const COUNT_BITS: u32 = 20;

/// The k zeros of a cluster are parted down to this many bits over k past the digits asked for.
const CLUSTER_BITS: i64 = 1024;

/// A zero that is in doubt is narrowed by so many more bits, try by try.
const MAX_EXTRA_BITS: [i64; 3] = [40, 200, 1024];

/// A disc that holds 0 is narrowed down to 2 to minus this power.
const NEAR_ZERO_BITS: i64 = 4096;

/// Bits that an evaluation is expected to lose.
const GUARD_BITS: i64 = 10;

/// The highest precision that runs in SIMD lanes.
const LANE_BITS: u32 = 106;

/// The work that one closer look at a cluster may take, in cells of the precision that it starts with.
const ZOOM_CELLS: f64 = 300.0;

/// A zero is given up after this many rounds of narrowing, parting and judging, beside one for each 8 bits.
const MAX_ROUNDS: u32 = 2000;

/// The bits of the centre of `disc` that lie above its radius. For a disc that holds 0, those below 1.
fn accuracy(disc: &Disc) -> i64 {
    match disc.radius {
        radius if radius.is_zero() => i64::from(u32::MAX),
        radius if disc.abs_lower().is_zero() => -radius.parts().1,
        radius => disc.centre.top() - radius.parts().1 - 2,
    }
}

/// A zero on its way, with the number of times that it was judged and left in doubt.
struct Open {
    zero: Zero,
    tries: usize,
    /// The bits that evaluation is known to lose there.
    loss: i64,
    is_stuck: bool,
}

impl Search<'_> {
    pub(super) fn needed_bits(&self) -> u32 {
        self.request
            .tolerance
            .map_or(COUNT_BITS, |tolerance| (2 - tolerance.parts().1).max(2) as u32)
    }

    /// For each of some groups of `zeros`, what is listed of it, and what stays in doubt.
    pub(super) fn settle_all(&self, zeros: Vec<Zero>) -> Vec<(Vec<Listed>, Vec<Failure>)> {
        let size = if self.needed_bits() > LANE_BITS { 1 } else { 128 };
        parallel::map(in_groups(zeros, size), |mut zeros| {
            let (mut listed, mut failures) = (Vec::with_capacity(zeros.len()), Vec::new());
            attempt(|| {
                self.narrow_in_lanes(&mut zeros);
                zeros.into_iter().for_each(|zero| self.settle(zero, &mut listed, &mut failures))
            });
            self.request
                .monitor
                .advance(listed.len(), self.cover.precision_for(self.needed_bits()));
            (listed, failures)
        })
    }

    /// Two of Newton's steps bring a zero from its model to the end of what hardware floats can give.
    fn narrow_in_lanes(&self, zeros: &mut [Zero]) {
        let Some(tolerance) = self.request.tolerance.filter(|_| !self.is_uncertain) else { return };
        let reachable = tolerance.max(Magnitude::pow2(GUARD_BITS - i64::from(LANE_BITS)));
        for _ in 0..2 {
            let wide = zeros.iter_mut().filter(|zero| !zero.root().is_narrow(reachable));
            self.cover.newton_steps(wide.collect(), LANE_BITS);
        }
    }

    fn settle(&self, zero: Zero, listed: &mut Vec<Listed>, failures: &mut Vec<Failure>) {
        let cover = self.cover;
        let (mut next, mut waiting) =
            (Some(Open { zero, tries: 0, loss: 0, is_stuck: false }), Vec::new());
        for _ in 0..MAX_ROUNDS + self.needed_bits() / 8 {
            let Some(mut open) = next.take().or_else(|| waiting.pop()) else { return };
            if let Some(target) = self.target(&open).filter(|_| !open.is_stuck) {
                let Some(mut zero) = cover.exclude_zero(open.zero) else { continue };
                let should_evaluate_exactly = open.tries > 0
                    || zero.root().is_cluster()
                    || zero.root().disc().abs_lower().is_zero();
                if should_evaluate_exactly && self.pin(&mut zero) {
                    next = Some(Open { zero, ..open });
                } else {
                    waiting.extend(self.narrow(Open { zero, ..open }, target));
                }
                continue;
            }
            waiting.extend(cover.unfold(&mut open.zero).map(|zero| Open { zero, ..open }));
            let (root, is_last) = (open.zero.root(), open.tries >= MAX_EXTRA_BITS.len());
            let place = if root.radius().is_zero() {
                i64::from(self.needed_bits())
            } else {
                accuracy(root.disc())
            };
            let bits = if open.tries == 0 {
                0
            } else {
                (place.max(0) + open.loss + 64) as u32 * if is_last { 2 } else { 1 }
            };
            match cover.judge(open.zero, bits, is_last) {
                Ok(found) => listed.extend(found),
                Err((zero, reason)) if is_last => {
                    failures.push((reason, Some(zero.root().disc().clone())))
                }
                Err((mut zero, _)) => {
                    self.pin(&mut zero);
                    next = Some(Open { zero, tries: open.tries + 1, ..open });
                }
            }
        }
        let left = next.into_iter().chain(waiting);
        failures.extend(
            left.map(|open| (Shortfall::NoConvergence, Some(open.zero.root().disc().clone()))),
        );
    }

    /// The accuracy that `open` is to be brought to, unless it has it.
    fn target(&self, Open { zero, tries, .. }: &Open) -> Option<i64> {
        let (root, Request { tolerance, clusters, .. }) = (zero.root(), self.request);
        if zero.is_exact() || root.radius().is_zero() {
            return None;
        }
        let (accuracy, needed) = (accuracy(root.disc()), i64::from(self.needed_bits()));
        let holds_zero = root.disc().abs_lower().is_zero();
        let further = match tries.checked_sub(1) {
            Some(tries) => {
                MAX_EXTRA_BITS[tries.min(MAX_EXTRA_BITS.len() - 1)] / root.multiplicity() as i64
            }
            None if holds_zero && tolerance.is_some() => {
                let target =
                    (2 * accuracy).max(64).min(NEAR_ZERO_BITS / root.multiplicity() as i64);
                return (accuracy < target).then_some(target);
            }
            None if root.is_cluster() && !clusters && tolerance.is_some() => {
                CLUSTER_BITS / root.multiplicity() as i64
            }
            None if tolerance.is_none_or(|tolerance| root.is_narrow(tolerance)) => return None,
            None => return Some(needed.max(accuracy + 1)),
        };
        (accuracy < needed + further).then_some(needed + further)
    }

    fn pin(&self, zero: &mut Zero) -> bool {
        let disc = zero.root().disc().clone();
        let bits = self.needed_bits().max(disc.centre.bits() as u32) + 64;
        !zero.is_exact()
            && landmarks::within(&disc, self.landmarks)
                .iter()
                .any(|point| self.cover.pin(zero, point, bits))
    }

    /// One step towards `target`: Newton's if that works, and else a closer look.
    fn narrow(&self, mut open: Open, target: i64) -> Vec<Open> {
        let (before, known) = (open.zero.root().radius(), accuracy(open.zero.root().disc()).max(1));
        if open.zero.root().is_cluster() {
            return self.zoom(open);
        }
        // The steps are planned back from the target, so that the last one just reaches it.
        let mut aim = target;
        while aim > (2 * known).max(64) {
            aim = aim / 2 + GUARD_BITS;
        }
        let aim = aim.max(known + 4);
        let [slope_bits, bits] = [known.min(aim / 2 + GUARD_BITS), aim]
            .map(|bits| (bits + GUARD_BITS + open.loss) as u32);
        self.cover.newton_step(&mut open.zero, [slope_bits, bits]);
        let (after, rung) = (open.zero.root().radius(), self.cover.precision_for(bits));
        if after.mul_pow2(4) <= before || (self.is_uncertain && after.times_up(1.1) <= before) {
            return vec![open];
        }
        let may_climb = self.cover.precision_for(rung + 1) > rung;
        if may_climb && open.loss < if self.is_uncertain { 1 } else { 100 } {
            return vec![Open { loss: 2 * open.loss + 48, ..open }];
        }
        self.zoom(open)
    }

    /// Searches a square just around the disc of `open`.
    fn zoom(&self, open: Open) -> Vec<Open> {
        let (root, (cover, cell)) = (open.zero.root().clone(), self.cover.around(&open.zero));
        let bits = accuracy(root.disc()).max(0) * root.multiplicity() as i64 + open.loss + 53;
        let task =
            Task::new(cell, if self.is_uncertain { 0 } else { bits.min(1 << 27) as u32 }, i64::MIN);
        let request = Request { max_work: ZOOM_CELLS * task.cost().max(100.0), ..self.request };
        let mut found = Vec::new();
        Search { cover: &cover, request, ..*self }.run(
            Step { tasks: vec![task], ..Step::default() },
            &mut |zeros| {
                found.extend(zeros);
                Vec::new()
            },
        );
        found.retain(|part| {
            part.root().multiplicity() < root.multiplicity() || part.root().margin() < root.radius()
        });
        // A cluster may have been claimed after one of its own zeros, and only it has them all.
        found.order_by_key(|part| std::cmp::Reverse(part.root().multiplicity()));
        match self.cover.replace(open.zero, found) {
            Ok(parts) => parts.into_iter().map(|zero| Open { zero, ..open }).collect(),
            Err(zero) => vec![Open { zero, is_stuck: true, ..open }],
        }
    }
}
