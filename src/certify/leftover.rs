//! Proves sides by elimination: the roots that are counted neither inside nor outside are on the
//! boundary.

use std::cmp::Ordering;

use super::{Root, Tally, side_by_disc};
use crate::region::{Region, Side};

/// The side of each of `roots`, which are disjoint discs around roots of one polynomial.
///
/// Some discs determine their side directly. If those contain all `outside` roots that the
/// polynomial has outside the region, the other roots are in the region, and so are real if the
/// region is. If such discs then contain all `inside` roots too, the rest are on the boundary.
/// Without a `complete` tally of that polynomial, the rest stay unknown.
pub(crate) fn sides_by_elimination(
    roots: &[Root],
    region: &Region,
    complete: Option<Tally>,
) -> Vec<Side> {
    let mut sides: Vec<Side> = roots.iter().map(|root| side_by_disc(root, region)).collect();
    let total = |sides: &[Side], wanted: Side| -> usize {
        let found = roots.iter().zip(sides).filter(|(_, side)| **side == wanted);
        found.map(|(root, _)| root.multiplicity()).sum()
    };
    let Some([inside, _, outside]) = complete.map(Tally::counts) else { return sides };
    if total(&sides, Side::Outside) != outside {
        return sides;
    }
    if region.edges().iter().any(|edge| edge.is_real_axis() && edge.inside == Ordering::Equal) {
        for (root, side) in roots.iter().zip(&mut sides).filter(|(_, side)| **side == Side::Unknown)
        {
            *side = region.side_of_real(root.disc());
        }
    }
    if total(&sides, Side::Inside) == inside {
        sides.iter_mut().filter(|side| **side == Side::Unknown).for_each(|s| *s = Side::Boundary);
    }
    sides
}
