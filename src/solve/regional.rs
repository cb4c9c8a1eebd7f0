//! A call about a region: isolates the roots, and narrows those that lie across an edge.

use std::collections::HashSet;

use super::Count;
use super::answer::{blaming_size, shortfall};
use crate::ball::{Magnitude, Point};
use crate::certify::{Answer, Inventory, Placement, Root, Tally, side_by_disc};
use crate::number::Exactness;
use crate::plan::Method;
use crate::plan::ladder::Shared;
use crate::plan::narrowing::narrow;
use crate::plan::parts::Parts;
use crate::plan::planner::{Problem, Question, Wanted};
use crate::poly::Polynomial;
use crate::poly::evaluator::Evaluator;
use crate::region::{Region, Side};
use crate::runtime::monitor::attempt;
use crate::runtime::shortfall::Shortfall;
use crate::search::refine::leap;

/// Refining to this accuracy moves most discs off an edge, and is cheaper than exact algebra.
const FIRST_BITS: i64 = 80;

/// If more than one root in this many has a disc that crosses an edge, those roots probably lie on it.
const CROWDED_EDGE: usize = 8;

/// If no exact test can prove a root to be on an edge, the root is refined to this many bits beyond
/// the requested digits before the solver gives up.
const MAX_EXTRA_BITS: i64 = 2048;

/// The accuracies to which a count resolves clusters, whatever digits were requested. Uncertain
/// coefficients may not allow the first, so wider clusters, which are easier to prove, are tried
/// next.
const COUNT_BITS: [i64; 4] = [30, 16, 10, 4];

/// The roots of `f` in `region`, and those that may be in it.
pub(super) fn solve(f: &Polynomial, region: &Region, question: Question, shared: Shared) -> Answer {
    let find = |question: Question| {
        let mut parts = Parts::isolate(f, question, shared);
        parts.narrow_apart(question, &|root| side_by_disc(root, region) != Side::Outside);
        Answer::in_region(f, place_all(parts, region))
    };
    let answer = find(question);
    // A cluster that crosses an edge must be separated into its roots.
    let may_part = answer.coverage().has_undecided() && answer.roots().iter().any(Root::is_cluster);
    if !(question.clusters && may_part) || shared.monitor.should_stop() {
        return answer;
    }
    Some(find(Question { clusters: false, ..question }))
        .filter(|apart| apart.coverage().lacks_none())
        .unwrap_or(answer)
}

/// How many roots of `f` are on each side of `region`.
pub(super) fn count(f: &Polynomial, region: &Region, method: Method, shared: Shared) -> Count {
    let by_discs = |f: &Polynomial| tally_by_discs(f, region, method, shared);
    let (mut tally, has_discs) = by_discs(f);
    // Under tolerances, discs may lie across the boundary though no root does.
    if tally.total() < f.degree() && f.has_tolerances() {
        let excluded = attempt(|| Tally::by_exclusion(f, region, &|member| by_discs(member).0));
        tally = excluded.flatten().unwrap_or(tally);
    }
    let stages = shared.journal.finish();
    let reason = match shared.monitor.stop() {
        None if has_discs => Shortfall::Undecided,
        _ => shortfall(f, shared, shared.highest_rung(&stages).1),
    };
    let reason = if tally.total() < f.degree() { blaming_size(f, reason) } else { reason };
    let mut count = Count::new(tally, f.degree(), reason, stages);
    count.infinite = f.infinite_eigenvalues();
    count
}

/// Counts the roots on each side from their discs, and returns whether every root in `region` has a
/// disc.
fn tally_by_discs(
    f: &Polynomial,
    region: &Region,
    method: Method,
    shared: Shared,
) -> (Tally, bool) {
    let attempts = match f.exactness() {
        Exactness::Uncertain => &COUNT_BITS.map(|bits| (bits, true))[..],
        _ => &[(COUNT_BITS[0], true), (COUNT_BITS[0], false)],
    };
    let (mut tally, mut has_discs) = (Tally::default(), false);
    for &(bits, clusters) in attempts {
        let (wanted, tolerance) = (Wanted::Count, Magnitude::pow2(-bits));
        let question = Question { wanted, region: Some(region), tolerance, clusters, method };
        let placed = place_all(Parts::isolate(f, question, shared), region);
        tally = tally.or(Tally::of(&placed));
        let is_exhaustive = placed.iter().all(Placement::is_exhaustive);
        has_discs |= is_exhaustive;
        let has_open_cluster = placed.iter().flat_map(Placement::undecided).any(Root::is_cluster);
        if (is_exhaustive && !has_open_cluster) || shared.monitor.should_stop() {
            break;
        }
    }
    (tally, has_discs)
}

fn place_all<'r>(parts: Parts, region: &'r Region) -> Vec<Placement<'r>> {
    let factors = parts.problems.iter().zip(parts.inventories);
    factors.map(|(problem, inventory)| place(problem, inventory, region)).collect()
}

/// Refines the roots of one factor until each disc is clear of the edges, or its root is proven to
/// be on one.
fn place<'r>(problem: &Problem, inventory: Inventory, region: &'r Region) -> Placement<'r> {
    let monitor = problem.shared().monitor;
    let patience = MAX_EXTRA_BITS - problem.question.tolerance.parts().1;
    let (mut bits, highest) = (0, i64::from(problem.ladder.precision_for(u32::MAX)));
    let mut placement = Placement::new(inventory, region);
    let mut may_leap = problem.f().prefers_own_form();
    // Each pass doubles the accuracy, up to that of the highest rung.
    loop {
        if bits > 0 || CROWDED_EDGE * placement.undecided().count() >= problem.degree() {
            placement.reflect(&|| monitor.should_stop());
        }
        let simple = placement.undecided().filter(|root| !root.is_cluster());
        let open: HashSet<Point> = simple.map(|root| root.centre().clone()).collect();
        let hopeless = !placement.is_conclusive() && bits > patience;
        if open.is_empty() || hopeless || bits > highest || monitor.should_stop() {
            return placement;
        }
        let is_open = |root: &Root| open.contains(root.centre());
        if std::mem::take(&mut may_leap) {
            problem.shared().journal.begin("newton");
            let step = |roots: &mut [Root]| {
                leap(&problem.ladder, roots.iter_mut().filter(|root| is_open(root)))
            };
            placement = placement.changed(|inventory| inventory.narrow(step));
            continue;
        }
        bits = (2 * bits).max(FIRST_BITS);
        placement = placement
            .changed(|inventory| narrow(problem, inventory, Magnitude::pow2(-bits), &is_open));
    }
}
