//! Puts each root of a factor on its side of a region, narrowing those that lie across an edge.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::part::Part;
use crate::ball::{Disc, Magnitude, Point};
use crate::certify::{Ledger, Mirror, Root, is_landmark};
use crate::evaluator::Evaluator;
use crate::poly::Polynomial;
use crate::region::{Edge, Region, Side};

/// Most discs across an edge leave it at this accuracy, which is cheaper than exact algebra.
const FIRST_BITS: i64 = 80;

/// Where no exact test can put a root on an edge, it is narrowed this far past the digits asked for.
const PATIENCE_BITS: i64 = 2048;

/// The sign of the level of `edge` at `root`, as far as the certificate shows it.
fn plain_sign(root: &Root, edge: &Edge) -> Option<Ordering> {
    if edge.is_real_axis() && root.is_real() == Some(true) {
        return Some(Ordering::Equal);
    }
    edge.sign(root.disc())
}

/// The side of `root`, as far as the certificate shows it.
pub(super) fn plain_side(root: &Root, region: &Region) -> Side {
    region.side_from(&mut |_, edge| plain_sign(root, edge))
}

/// The exact tests for one polynomial, prepared for each edge when first needed.
struct Exact<'a> {
    f: Polynomial,
    region: &'a Region,
    /// For each edge: not tried yet, or what came of trying.
    mirrors: Vec<Option<Option<Mirror>>>,
    stop: &'a dyn Fn() -> bool,
}

impl Exact<'_> {
    /// The side of `root`, and whether it was found to lie on the real axis.
    fn side(&mut self, root: &Root, with_mirrors: bool) -> (Side, bool) {
        let mut real = false;
        let side = self.region.side_from(&mut |index, edge| {
            plain_sign(root, edge).or_else(|| {
                let mut mirrored = || {
                    let mirror = self.mirrors[index]
                        .get_or_insert_with(|| Mirror::new(&self.f, edge, self.stop));
                    mirror.as_mut().is_some_and(|mirror| mirror.fixes(root, edge))
                };
                let on_edge = is_landmark(&self.f, root, edge) || (with_mirrors && mirrored());
                real |= on_edge && edge.is_real_axis();
                on_edge.then_some(Ordering::Equal)
            })
        });
        (side, real)
    }

    /// Whether enough digits are sure to settle every root.
    fn is_conclusive(&self) -> bool {
        self.mirrors.iter().flatten().all(Option::is_some)
    }
}

/// Returns the discs whose side takes more than [`plain_side`] to prove, each with that side.
pub(super) fn place(part: &mut Part, region: &Region, tolerance: Magnitude) -> Vec<(Disc, Side)> {
    let monitor = part.ladder.shared.monitor;
    let mut exact = Exact {
        f: part.ladder.f.clone(),
        region,
        mirrors: region.edges().iter().map(|_| None).collect(),
        stop: &|| monitor.should_stop(),
    };
    let (mut bits, highest) = (0, i64::from(part.ladder.precision_for(u32::MAX)));
    // Each pass doubles the accuracy, up to that of the highest rung.
    loop {
        let is_across = |root: &&Root| plain_side(root, region) == Side::Unknown;
        let across: Vec<&Root> = part.ledger.roots().iter().filter(is_across).collect();
        let with_mirrors = bits > 0 || 8 * across.len() >= part.ladder.degree();
        let (mut placed, mut open, mut real) = (Vec::new(), HashSet::new(), HashSet::new());
        for root in across {
            match exact.side(root, with_mirrors) {
                (Side::Unknown, _) if root.is_cluster() => {}
                (Side::Unknown, _) => open.extend([root.centre().clone(), root.centre().conj()]),
                (side, on_axis) => {
                    real.extend(on_axis.then(|| root.centre().clone()));
                    placed.push((root.disc().clone(), side));
                }
            }
        }
        let hopeless = !exact.is_conclusive() && bits > PATIENCE_BITS - tolerance.parts().1;
        if open.is_empty() || hopeless || bits > highest || monitor.should_stop() {
            mark_real(part, &real, &mut placed);
            return placed;
        }
        bits = (2 * bits).max(FIRST_BITS);
        part.narrow(Magnitude::pow2(-bits), |root| open.contains(root.centre()));
    }
}

/// Moves the roots with these `centres`, which are proven real, onto the axis, in `placed` too.
fn mark_real(part: &mut Part, centres: &HashSet<Point>, placed: &mut Vec<(Disc, Side)>) {
    if centres.is_empty() {
        return;
    }
    let on_axis = |(disc, side): &(Disc, Side)| {
        (Disc { centre: disc.centre.re.clone().into(), radius: disc.radius }, *side)
    };
    let moved: Vec<_> =
        placed.iter().filter(|(disc, _)| centres.contains(&disc.centre)).map(on_axis).collect();
    placed.extend(moved);
    let mark =
        |root: Root| if centres.contains(root.centre()) { root.onto_real_axis() } else { root };
    let roots = std::mem::take(&mut part.ledger).into_roots();
    part.ledger = Ledger::new(roots.into_iter().map(mark).collect());
}
