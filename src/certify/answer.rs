//! Joins the roots of the factors into those of their product, and says whether any is missing.

use super::ledger::{Group, arrange, merged};
use super::sides::{Place, Placement};
use super::{Inventory, Ledger, Root};
use crate::ball::{ComplexBall, Disc, DyadicBall};
use crate::poly::Polynomial;
use crate::region::Side;
use crate::runtime::sorting::permute;

/// Disjoint discs with roots of one polynomial, in the order of the output.
pub(crate) struct Answer {
    roots: Vec<Root>,
    coverage: Coverage,
}

/// How the roots in an [`Answer`] relate to the roots that were requested.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Coverage {
    /// How many roots the discs hold.
    count: usize,
    lacks_none: bool,
    /// Some disc lies across the boundary of the region.
    has_undecided: bool,
}

impl Coverage {
    pub(crate) fn of_zeros(zeros: &super::zeros::ZeroList) -> Self {
        let counts = zeros.counts();
        Self {
            count: counts.iter().sum(),
            lacks_none: zeros.lacks_none(),
            has_undecided: counts[2] > 0,
        }
    }

    /// Whether every root that was asked for is proven to be in one of the discs.
    pub(crate) fn lacks_none(self) -> bool {
        self.lacks_none
    }

    /// Whether some disc may hold a root that was not asked for.
    pub(crate) fn has_undecided(self) -> bool {
        self.has_undecided
    }
}

impl Answer {
    /// All roots of `f`, from those of its `factors`.
    pub(crate) fn all(f: &Polynomial, mut factors: Vec<Inventory>) -> Self {
        let (count, roots) = match take_if_whole(&mut factors) {
            Some(ledger) => (ledger.count(), ledger.into_roots()),
            None => {
                let (roots, _) = Union::of(&factors).disjoint();
                (count(roots.iter()), roots)
            }
        };
        let coverage = Coverage { count, lacks_none: count == f.degree(), has_undecided: false };
        Self { roots, coverage }
    }

    /// The roots of `f` that are not proven to be outside the region that its `factors` are placed in.
    pub(crate) fn in_region(f: &Polynomial, factors: Vec<Placement>) -> Self {
        let exhaustive = factors.iter().all(Placement::is_exhaustive);
        let (mut factors, places): (Vec<_>, Vec<_>) =
            factors.into_iter().map(Placement::into_parts).unzip();
        let total = |count: fn(&Inventory) -> usize| -> usize {
            factors.iter().map(|factor| factor.power() * count(factor)).sum()
        };
        let is_whole = total(|factor| factor.polynomial().degree()) == f.degree();
        let found = total(|factor| factor.ledger().count());

        let places = places.concat();
        let are_final = places.iter().all(|place| !place.on_real_axis);
        let (roots, sides) = match are_final.then(|| take_if_whole(&mut factors)).flatten() {
            Some(ledger) => (ledger.into_roots(), places.iter().map(|place| place.side).collect()),
            None => Union::of(&factors).with_places(&places).disjoint(),
        };
        let mut placed: Vec<(Root, Side)> = roots.into_iter().zip(sides).collect();
        let kept_all = count(placed.iter().map(|(root, _)| root)) == found;
        placed.retain(|(_, side)| *side != Side::Outside);
        let coverage = Coverage {
            count: count(placed.iter().map(|(root, _)| root)),
            lacks_none: exhaustive && is_whole && kept_all,
            has_undecided: placed.iter().any(|(_, side)| *side == Side::Unknown),
        };
        Self { roots: placed.into_iter().map(|(root, _)| root).collect(), coverage }
    }

    /// An answer that consists of `root` alone.
    pub(crate) fn just(root: Root) -> Self {
        Self::whole(vec![root])
    }

    /// The caller must have proven that these `roots` are disjoint, sorted, and exactly the
    /// requested ones.
    pub(super) fn whole(roots: Vec<Root>) -> Self {
        let count = count(roots.iter());
        Self { roots, coverage: Coverage { count, lacks_none: true, has_undecided: false } }
    }

    /// An answer with this `coverage`, after each of its discs has been replaced by narrower ones.
    pub(crate) fn refined(coverage: Coverage, roots: Vec<Root>) -> Self {
        let ledger = Ledger::new(roots);
        let lacks_none = coverage.lacks_none && ledger.count() == coverage.count;
        let coverage = Coverage { count: ledger.count(), lacks_none, ..coverage };
        Self { roots: ledger.into_roots(), coverage }
    }

    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub(crate) fn coverage(&self) -> Coverage {
        self.coverage
    }

    pub(crate) fn into_roots(self) -> Vec<Root> {
        self.roots
    }
}

/// The ledger of a polynomial that is its own only factor.
fn take_if_whole(factors: &mut Vec<Inventory>) -> Option<Ledger> {
    let is_only = factors.len() == 1;
    factors.pop_if(|factor| is_only && factor.power() == 1).map(Inventory::into_ledger)
}

fn count<'a>(roots: impl Iterator<Item = &'a Root>) -> usize {
    roots.map(Root::multiplicity).sum()
}

/// The discs of all factors of a product, which may overlap.
pub(crate) struct Union<'a> {
    factors: &'a [Inventory],
    roots: Vec<Root>,
    /// For each root: the index of its factor, and its side.
    origins: Vec<(usize, Side)>,
}

impl<'a> Union<'a> {
    pub(crate) fn of(factors: &'a [Inventory]) -> Self {
        let (mut roots, mut origins) = (Vec::new(), Vec::new());
        for (index, factor) in factors.iter().enumerate() {
            roots.extend_from_slice(factor.ledger().roots());
            origins.resize(roots.len(), (index, Side::Unknown));
        }
        Self { factors, roots, origins }
    }

    /// Takes one of the `places` for each root, factor by factor.
    fn with_places(mut self, places: &[Place]) -> Self {
        for ((root, origin), place) in self.roots.iter_mut().zip(&mut self.origins).zip(places) {
            origin.1 = place.side;
            if place.on_real_axis {
                *root = root.clone().onto_real_axis();
            }
        }
        self
    }

    /// The indices of the factors that have roots missing.
    fn incomplete(&self) -> Vec<usize> {
        (0..self.factors.len()).filter(|&index| !self.factors[index].has_all(None)).collect()
    }

    /// Whether each of the other `incomplete` factors is proven to have no zero on a disc.
    fn is_clear(&self, index: usize, incomplete: &[usize]) -> bool {
        let mut others = incomplete.iter().filter(|&&factor| factor != self.origins[index].0);
        let disc = || self.roots[index].margin_disc();
        others.all(|&factor| !may_vanish(self.factors[factor].polynomial(), &disc()))
    }

    /// The discs that overlap another or may hold a root outside a census, each with the index of its factor.
    pub(crate) fn conflicts(&self) -> Vec<(usize, &Root)> {
        let mut conflicts = Vec::new();
        arrange(&self.roots, &mut |_, group| {
            conflicts
                .extend(group.iter().map(|&index| (self.origins[index].0, &self.roots[index])));
            Vec::new()
        });
        let mut surveyed = self.incomplete();
        surveyed.retain(|&factor| self.factors[factor].is_surveyed());
        let doubtful = (0..self.roots.len()).filter(|&index| !self.is_clear(index, &surveyed));
        conflicts.extend(doubtful.map(|index| (self.origins[index].0, &self.roots[index])));
        conflicts
    }

    /// The roots of the product in order, each with the side that all its members share.
    ///
    /// If every root is accounted for, overlapping discs become clusters. Otherwise a disc is kept
    /// only if it meets no other disc, and every other factor with missing roots is proven nonzero
    /// on it.
    fn disjoint(self) -> (Vec<Root>, Vec<Side>) {
        let (mut order, incomplete) =
            (arrange(&self.roots, &mut |_, _| Vec::new()), self.incomplete());
        let must_merge = incomplete.is_empty() && order.len() < self.roots.len();
        order.retain(|&index| self.is_clear(index, &incomplete));
        let Self { factors, roots, origins } = self;
        let member = |(root, &(factor, _)): (Root, &(usize, Side))| match factors[factor].power() {
            1 if factors.len() == 1 => root,
            power => root.in_product(power),
        };
        let mut roots: Vec<Root> = roots.into_iter().zip(&origins).map(member).collect();
        if must_merge {
            let groups = roots
                .into_iter()
                .zip(origins)
                .map(|(root, (_, side))| Group::of_root(root).on(side));
            return merged(groups.collect()).into_iter().unzip();
        }
        // The roots are moved in place, since a third copy of them would be the peak of the call.
        let sides: Vec<Side> = order.iter().map(|&index| origins[index].1).collect();
        let mut is_kept = vec![false; roots.len()];
        order.iter().for_each(|&index| is_kept[index] = true);
        order.extend((0..roots.len()).filter(|&index| !is_kept[index]));
        permute(order, &mut |a, b| roots.swap(a, b));
        roots.truncate(sides.len());
        (roots, sides)
    }
}

/// `false` proves that `f` has no root in `disc`.
pub(crate) fn may_vanish(f: &Polynomial, disc: &Disc) -> bool {
    // A classical polynomial has simple roots, and its degree may be too high for the exact test below.
    if disc.abs_upper().is_zero() && f.as_classical().is_some_and(|named| named.lacks_zero) {
        return false;
    }
    // A centre with few bits, such as 1, may still have a narrow disc.
    let accuracy =
        if disc.radius.is_zero() { 0 } else { disc.centre.top() - disc.radius.parts().1 };
    let bits = disc.centre.bits().max(accuracy.clamp(0, 1 << 27) as usize) as u32 + 64;
    let z = ComplexBall::from_disc(disc, bits);
    let value = f.own_form::<DyadicBall>(bits).value_and_slope(&z).0;
    // A single point cannot be narrowed any further, so it gets an exact test.
    value.abs_lower().is_zero() && !(disc.radius.is_zero() && f.is_nonzero_at(&disc.centre))
}
