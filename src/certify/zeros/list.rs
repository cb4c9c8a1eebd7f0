//! The end of a cover: zeros that were found more than once are listed once.

use super::Cover;
use crate::ball::{Disc, Magnitude};
use crate::certify::Root;
use crate::certify::ledger::arrange;
use crate::region::Side;
use crate::runtime::sorting::Sorting;

/// Zeros of the function itself. It is a debt until it is in a [`ZeroList`].
pub(crate) struct Listed {
    root: Root,
    /// The function has no other zero this near to the centre.
    clearance: Magnitude,
    side: Side,
}

impl Listed {
    pub(super) fn new(root: Root, clearance: Magnitude, side: Side) -> Self {
        Self { root, clearance, side }
    }
}

/// Disjoint discs with zeros of one function, in the order of the output.
pub(crate) struct ZeroList {
    roots: Vec<Root>,
    /// The zeros inside the region, on its boundary, and in discs across it.
    counts: [usize; 3],
    lacks_none: bool,
}

impl ZeroList {
    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub(crate) fn counts(&self) -> [usize; 3] {
        self.counts
    }

    /// Whether every zero in the region is proven to be in one of the discs.
    pub(crate) fn lacks_none(&self) -> bool {
        self.lacks_none
    }

    /// The zeros of f/xᵏ, for an f that has a zero of at least that `order` k at 0. A disc that holds 0 and
    /// just k zeros holds none of the quotient. Any other disc that may hold 0 is lost.
    pub(crate) fn over_power_of_x(mut self, order: usize) -> Self {
        let may_hold_origin = |root: &mut Root| order > 0 && root.disc().abs_lower().is_zero();
        for root in self.roots.extract_if(.., may_hold_origin) {
            self.lacks_none &=
                root.centre().abs_upper() <= root.radius() && root.multiplicity() == order;
        }
        self
    }

    pub(crate) fn into_roots(self) -> Vec<Root> {
        self.roots
    }
}

impl Cover<'_> {
    /// Of discs that overlap, one is kept. Another loses no zero if it lies within the clearance of that one,
    /// or if that one lies within its own clearance and holds as many.
    pub(crate) fn conclude(self, listed: Vec<Listed>) -> ZeroList {
        let mut lacks_none = self.debts.into_inner() == listed.len();
        let (roots, notes): (Vec<Root>, Vec<(Magnitude, Side)>) =
            listed.into_iter().map(|one| (one.root, (one.clearance, one.side))).unzip();
        let holds = |outer: usize, inner: usize| {
            let clear = Disc { centre: roots[outer].centre().clone(), radius: notes[outer].0 };
            clear.surely_contains(roots[inner].disc())
        };
        let order = arrange(&roots, &mut |_, mut group| {
            group.order_by_key(|&index| {
                let root = &roots[index];
                (
                    std::cmp::Reverse(root.multiplicity()),
                    notes[index].1 == Side::Unknown,
                    root.radius(),
                )
            });
            let mut kept: Vec<usize> = Vec::new();
            for index in group {
                let disc = roots[index].margin_disc();
                let is_same = |&other: &usize| {
                    let is_as_many = roots[other].multiplicity() == roots[index].multiplicity();
                    holds(other, index) || (is_as_many && holds(index, other))
                };
                match kept.iter().all(|&other| disc.surely_misses(&roots[other].margin_disc())) {
                    true => kept.push(index),
                    false => lacks_none &= kept.iter().any(is_same),
                }
            }
            kept
        });
        let mut counts = [0; 3];
        let mut slots: Vec<Option<Root>> = roots.into_iter().map(Some).collect();
        let take = |index: usize| {
            let place = match notes[index].1 {
                Side::Inside => 0,
                Side::Boundary => 1,
                Side::Unknown => 2,
                Side::Outside => return None,
            };
            slots[index].take().inspect(|root| counts[place] += root.multiplicity())
        };
        ZeroList { roots: order.into_iter().filter_map(take).collect(), counts, lacks_none }
    }
}
