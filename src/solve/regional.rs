//! A whole call in a region: isolates the roots, places them, and narrows only those that are wanted.

use std::collections::HashMap;

use super::ladder::Shared;
use super::part::Goal;
use super::placement::{place, plain_side};
use super::{Count, Roots, Shortfall, local, product};
use crate::ball::{Magnitude, Point};
use crate::certify::Root;
use crate::number::Exactness;
use crate::poly::Polynomial;
use crate::region::{Region, Side};

/// What is asked about a region.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) region: &'a Region,
    pub(super) goal: Goal,
    /// Whether the roots are wanted to the tolerance, and not only their number.
    pub(super) digits: bool,
}

/// Disjoint discs, each with its side.
struct Placed {
    roots: Vec<(Root, Side)>,
    /// Whether every other root is proven to be outside.
    exhaustive: bool,
}

impl Placed {
    fn total(&self, side: Side) -> usize {
        self.roots.iter().filter(|root| root.1 == side).map(|root| root.0.multiplicity()).sum()
    }
}

pub(super) fn solve(f: &Polynomial, question: Question, shared: Shared) -> (Roots, Count) {
    let monitor = shared.monitor;
    let (goal, exact) = (question.goal, f.exactness() == Exactness::Exact);
    let mut placed = find(f, question, shared);
    // A cluster across an edge has to be taken apart.
    let is_split = |(root, side): &(Root, Side)| *side == Side::Unknown && root.is_cluster();
    if goal.clusters && placed.roots.iter().any(is_split) && !monitor.should_stop() {
        let apart =
            find(f, Question { goal: Goal { clusters: false, ..goal }, ..question }, shared);
        placed = if apart.exhaustive { apart } else { placed };
    }

    let [inside, boundary, outside, unknown] =
        [Side::Inside, Side::Boundary, Side::Outside, Side::Unknown].map(|side| placed.total(side));
    let outside =
        if placed.exhaustive { f.degree() - inside - boundary - unknown } else { outside };
    let roots: Vec<Root> = placed
        .roots
        .into_iter()
        .filter(|root| root.1 != Side::Outside)
        .map(|root| root.0)
        .collect();
    let is_finished = |root: &Root| {
        root.is_narrow(goal.tolerance) && (goal.clusters || !exact || !root.is_cluster())
    };
    let complete = placed.exhaustive && (!question.digits || roots.iter().all(is_finished));
    let mut roots = product::conclude(f, roots, complete, goal.tolerance, shared);
    roots.has_undecided = unknown > 0;
    if complete && unknown > 0 {
        roots.shortfall = Some(match () {
            () if monitor.is_cancelled() => Shortfall::Cancelled,
            () if monitor.should_stop() => Shortfall::Timeout,
            () => Shortfall::Undecided,
        });
    }
    let undecided = f.degree() - inside - boundary - outside;
    let (shortfall, stages) = (roots.shortfall, roots.stages.clone());
    (roots, Count { inside, boundary, outside, undecided, shortfall, stages })
}

fn find(f: &Polynomial, Question { region, goal, digits }: Question, shared: Shared) -> Placed {
    let (zeros, rest) = f.without_zero_roots();
    let (mut parts, exhaustive) = if rest.degree() == 0 {
        (Vec::new(), true)
    } else if let Some(part) = local::isolate(&rest, region, goal, shared) {
        (vec![part], true)
    } else {
        let parts = product::isolate(rest, goal, shared);
        let exhaustive = parts.iter().all(|part| part.missing() == 0);
        (parts, exhaustive)
    };

    // Narrowing and placing must keep every one of these.
    let found = zeros + parts.iter().map(|part| part.ledger.count() * part.power).sum::<usize>();

    // Of a conjugate pair, only the upper root is asked about.
    let may_be_in = |root: &Root| plain_side(root, region) != Side::Outside;
    let wanted = |root: &Root| digits && (may_be_in(root) || may_be_in(&root.conj()));
    product::narrow_apart(&mut parts, zeros, goal, &wanted);
    let proven: HashMap<Point, (Magnitude, Side)> = parts
        .iter_mut()
        .flat_map(|part| place(part, region, goal.tolerance))
        .map(|(disc, side)| (disc.centre, (disc.radius, side)))
        .collect();

    let ledger = product::gather(parts, zeros);
    let with_side = |root: Root| {
        let known = proven.get(root.centre()).filter(|known| known.0 == root.radius());
        let side = known.map_or_else(|| plain_side(&root, region), |known| known.1);
        (root, side)
    };
    let exhaustive = exhaustive && ledger.count() == found;
    Placed { roots: ledger.into_roots().into_iter().map(with_side).collect(), exhaustive }
}
