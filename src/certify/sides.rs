//! Proves on which side of a region each root of a factor lies.

use std::cmp::Ordering;

use super::boundary::{Mirror, is_landmark};
use super::{Inventory, Root};
use crate::region::{Edge, Region, Side};

/// The sign of the level of `edge` at `root`, as far as its certificate shows it.
fn sign_by_disc(root: &Root, edge: &Edge) -> Option<Ordering> {
    if edge.is_real_axis() && root.is_real() == Some(true) {
        return Some(Ordering::Equal);
    }
    edge.sign(root.disc())
}

/// The side of `root`, as far as its certificate shows it.
pub(crate) fn side_by_disc(root: &Root, region: &Region) -> Side {
    region.side_from(&mut |_, edge| sign_by_disc(root, edge))
}

/// Where all roots in one disc are.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) side: Side,
    /// An exact test put the root on the real axis.
    pub(super) on_real_axis: bool,
}

/// The roots of one factor, each with its side. It gives no mutable access to the discs, so a side
/// always belongs to the root that it was proven for.
pub(crate) struct Placement<'a> {
    inventory: Inventory,
    region: &'a Region,
    /// One for each root of the ledger.
    places: Vec<Place>,
    /// For each edge: `None` if its mirror has not been tried, and otherwise the result.
    mirrors: Vec<Option<Option<Mirror>>>,
}

impl<'a> Placement<'a> {
    /// Places the roots by their discs, and by the exact values of the factor at a few points.
    pub(crate) fn new(inventory: Inventory, region: &'a Region) -> Self {
        let mirrors = region.edges().iter().map(|_| None).collect();
        Self { inventory, region, places: Vec::new(), mirrors }.changed(|_| {})
    }

    /// Places the roots afresh, after `change` has narrowed them.
    pub(crate) fn changed(mut self, change: impl FnOnce(&mut Inventory)) -> Self {
        let before = self.inventory.polynomial().clone();
        change(&mut self.inventory);
        if !before.is_same(self.inventory.polynomial()) {
            self.mirrors.fill_with(|| None);
        }
        let unknown = Place { side: Side::Unknown, on_real_axis: false };
        self.places = vec![unknown; self.inventory.ledger().roots().len()];
        self.place_unknown(None);
        self
    }

    /// Tests the undecided roots against the mirror image of the factor, which requires a gcd.
    pub(crate) fn reflect(&mut self, stop: &dyn Fn() -> bool) {
        self.place_unknown(Some(stop));
    }

    fn place_unknown(&mut self, reflecting: Option<&dyn Fn() -> bool>) {
        let (f, roots) = (self.inventory.polynomial(), self.inventory.ledger().roots());
        for (root, place) in roots.iter().zip(&mut self.places) {
            if place.side != Side::Unknown {
                continue;
            }
            place.side = self.region.side_from(&mut |index, edge| {
                sign_by_disc(root, edge).or_else(|| {
                    let is_fixed = |stop| {
                        let mirror =
                            self.mirrors[index].get_or_insert_with(|| Mirror::new(f, edge, stop));
                        mirror.as_mut().is_some_and(|mirror| mirror.fixes(root, edge))
                    };
                    let on_edge = is_landmark(f, root, edge)
                        || reflecting.filter(|_| !root.is_cluster()).is_some_and(is_fixed);
                    place.on_real_axis |= on_edge && edge.is_real_axis();
                    // Where the region is the edge itself, both signs mean that a root is outside.
                    let is_off_region = edge.inside == Ordering::Equal
                        && matches!(&self.mirrors[index], Some(Some(mirror)) if mirror.fixes_none());
                    on_edge.then_some(Ordering::Equal).or(is_off_region.then_some(Ordering::Greater))
                })
            });
        }
    }

    /// Whether narrow enough discs are sure to settle every simple root.
    pub(crate) fn is_conclusive(&self) -> bool {
        self.mirrors.iter().flatten().all(Option::is_some)
    }

    /// The roots whose side is undecided.
    pub(crate) fn undecided(&self) -> impl Iterator<Item = &Root> {
        self.roots().filter(|(_, place)| place.side == Side::Unknown).map(|(root, _)| root)
    }

    /// Whether every root that the ledger lacks is proven to be outside.
    pub(crate) fn is_exhaustive(&self) -> bool {
        self.inventory.has_all(Some(self.region))
    }

    pub(super) fn into_parts(self) -> (Inventory, Vec<Place>) {
        (self.inventory, self.places)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = (&Root, Place)> {
        self.inventory.ledger().roots().iter().zip(self.places.iter().copied())
    }
}

/// How many roots of a polynomial are proven to be inside a region, on its boundary and outside it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally([usize; 3]);

impl Tally {
    /// For the product of the `factors`. Its counts are the sums of theirs, so their discs may overlap.
    pub(crate) fn of(factors: &[Placement]) -> Self {
        let mut tally = Self::default();
        for factor in factors {
            let power = factor.inventory.power();
            for (root, place) in factor.roots() {
                tally.add(place.side, power * root.multiplicity());
            }
            if factor.is_exhaustive() {
                tally.add(Side::Outside, power * factor.inventory.missing());
            }
        }
        tally
    }

    /// The caller must have proven that `count` more roots are on `side`.
    pub(super) fn add(&mut self, side: Side, count: usize) {
        let sides = [Side::Inside, Side::Boundary, Side::Outside];
        if let Some(index) = sides.iter().position(|&known| known == side) {
            self.0[index] += count;
        }
    }

    /// Each count is a lower bound, so for the same polynomial and region, the larger of two counts
    /// is also a lower bound.
    pub(crate) fn or(self, other: Self) -> Self {
        Self([0, 1, 2].map(|index| self.0[index].max(other.0[index])))
    }

    /// For this polynomial times a `power` of the `other`.
    pub(super) fn times(self, other: Self, power: usize) -> Self {
        Self([0, 1, 2].map(|index| self.0[index] + power * other.0[index]))
    }

    /// How many roots have a side.
    pub(crate) fn total(self) -> usize {
        self.0.iter().sum()
    }

    /// Inside, on the boundary, and outside.
    pub(crate) fn counts(self) -> [usize; 3] {
        self.0
    }
}
