//! The products and sums of [`Columns`] at many points at once, with the far part from a tree.

use num_complex::Complex64;

use super::columns::{Columns, PlainPoint};
use crate::ball::float::UNIT_ROUNDOFF;
use crate::ball::{ComplexBall, F64Ball, Magnitude};
use crate::kernels::multipole::{Cell, Leaf, RATIO, Site, Tree, series_at};
use crate::runtime::parallel;

type Ball = ComplexBall<F64Ball>;

const ORDERS: usize = 32;

/// With the tree, a target costs as much as this many pairs without it, and a source as much as
/// this many.
const TARGET_PAIRS: usize = 8000;
const SOURCE_PAIRS: usize = 200;

/// Pairs of points that are worth a task of their own, and cells or leaves.
const TASK_PAIRS: usize = 50_000;
const TASK_CELLS: usize = 4;

/// Target points, and the source points in the columns. A target skips the source with its own
/// index. The exception is when the sources are *blurred*, which means that they are known only to
/// within a radius; they are then different points from the targets.
pub(super) struct Pairs<'a> {
    pub(super) targets: &'a [Site],
    pub(super) sources: &'a Columns,
    pub(super) blurred: bool,
    pub(super) stop: &'a (dyn Fn() -> bool + Sync),
}

/// The contribution of the far sources of one cell, at all its targets.
struct Far {
    /// Holds ∏ (centre − x).
    constant: Ball,
    /// The coefficients of about Σ ln((z − x)/(centre − x)), as a series in t.
    logarithm: [Complex64; ORDERS + 1],
    /// An upper bound on the error of that sum.
    error: Magnitude,
    nearest: Magnitude,
}

impl Pairs<'_> {
    /// [`Columns::product`] at each target, by index. A stop leaves some out.
    pub(super) fn products(&self) -> Vec<(usize, (Ball, Magnitude))> {
        self.tree().map_or_else(
            || self.directly(|z, index| self.sources.product(z, self.skip(index), self.leeway())),
            |tree| self.products_in(&tree),
        )
    }

    /// [`Columns::pull`] at each target, by index. A stop leaves some out.
    pub(super) fn pulls(&self) -> Vec<(usize, Magnitude)> {
        self.tree().map_or_else(
            || self.directly(|z, index| self.sources.pull(z, self.skip(index))),
            |tree| self.pulls_in(&tree),
        )
    }

    fn skip(&self, index: usize) -> Option<usize> {
        (!self.blurred).then_some(index)
    }

    fn leeway(&self) -> Option<f64> {
        self.blurred.then_some(0.0)
    }

    /// The tree, if it is the quicker way.
    fn tree(&self) -> Option<Tree> {
        let (targets, sources) = (self.targets.len(), self.sources.id.len());
        (targets.saturating_mul(sources) > TARGET_PAIRS * targets + SOURCE_PAIRS * sources)
            .then(|| self.whole_tree())
    }

    pub(super) fn whole_tree(&self) -> Tree {
        let targets = self.targets.iter().map(|site| site.0).zip(0..).collect();
        Tree::new(targets, &self.sources.sites().collect::<Vec<_>>(), &[])
    }

    fn directly<T: Send>(&self, at: impl Fn(PlainPoint, usize) -> T + Sync) -> Vec<(usize, T)> {
        let task = TASK_PAIRS.div_ceil(self.sources.id.len().max(1));
        parallel::concat(self.targets.len(), task, |range| {
            let targets = if (self.stop)() { &[] } else { &self.targets[range] };
            targets.iter().map(|&(z, index)| (index, at(PlainPoint(z), index))).collect()
        })
    }

    /// What `at` gives for each target, from its leaf and the near sources of that.
    fn by_leaves<T: Send>(
        &self,
        tree: &Tree,
        at: impl Fn(&Leaf, &Columns, PlainPoint, usize) -> T + Sync,
    ) -> Vec<(usize, T)> {
        parallel::concat(tree.leaves.len(), TASK_CELLS, |range| {
            let leaves = if (self.stop)() { &[] } else { &tree.leaves[range] };
            let mut all = Vec::new();
            for leaf in leaves {
                let near = self.sources.subset(&leaf.near);
                let targets = leaf.targets.iter().map(|&target| self.targets[target]);
                all.extend(
                    targets.map(|(z, index)| (index, at(leaf, &near, PlainPoint(z), index))),
                );
            }
            all
        })
    }

    pub(super) fn products_in(&self, tree: &Tree) -> Vec<(usize, (Ball, Magnitude))> {
        let far = parallel::tabulate(tree.cells.len(), TASK_CELLS, |k| self.far(&tree.cells[k]));
        self.by_leaves(tree, |leaf, near, z, index| {
            let (mut product, mut nearest) = near.product(z, self.skip(index), self.leeway());
            let mut logarithm = Ball::zero();
            for (cell, far) in
                leaf.path.iter().filter_map(|&k| Some((&tree.cells[k], far[k].as_ref()?)))
            {
                let [sum, _] = series_at(&far.logarithm, cell.scaled(z.0 - cell.centre));
                logarithm = logarithm.add(&Ball::from_complex(sum).widen(far.error), 53);
                (product, nearest) = (product.mul(&far.constant, 53), nearest.min(far.nearest));
            }
            (product.mul(&logarithm.exp(53), 53), nearest)
        })
    }

    /// A far source x is at least (1 − q)·|centre − x| from a target, for the ratio q of the tree.
    pub(super) fn pulls_in(&self, tree: &Tree) -> Vec<(usize, Magnitude)> {
        let far = |k: usize| far_pull(&tree.cells[k], &self.sources.subset(&tree.cells[k].far));
        let far = parallel::tabulate(tree.cells.len(), TASK_CELLS, far);
        self.by_leaves(tree, |leaf, near, z, index| {
            let far = Magnitude::sum_up(leaf.path.iter().map(|&k| far[k]));
            near.pull(z, self.skip(index)).add_up(far)
        })
    }

    /// With |t| ≤ 1 and |u| ≤ q for the ratio q of the tree, the terms past `ORDERS` add up to less
    /// than q³³/(33(1 − q)) < u for each source.
    ///
    /// The term (t·u)^k/k of a source is rounded by at most 16u for each order: 7u in u, 2u in t, 3u
    /// in the power and 4u in Horner's step. The division and the D additions bring (1 + D)·u. Over
    /// all k, that is at most 16u·q/(1 − q) + (1 + D)·u·ln(1/(1 − q)) < (8.7 + 0.42·D)·u. So
    /// (10 + D/2)·u covers both, with the terms of higher order and underflow.
    ///
    /// A blurred source lies within its size s of x. With y = Σ s/|z − x| < 1, that changes the sum
    /// of the logarithms by at most y/(1 − y), and a distance by a relative amount of at most y.
    fn far(&self, cell: &Cell) -> Option<Far> {
        let sources = Some(self.sources.subset(&cell.far)).filter(|_| !cell.far.is_empty())?;
        let (constant, nearest) = sources.product(PlainPoint(cell.centre), None, None);
        let sums: [_; ORDERS] = cell.power_sums(|j| [self.sources.point(j), Complex64::ONE]);
        let logarithm = std::array::from_fn(|k| match k {
            0 => Complex64::ZERO,
            _ => sums[k - 1] / -(k as f64),
        });
        let rounding = (10.0 + cell.additions() as f64 / 2.0) * UNIT_ROUNDOFF;
        let blur = if self.blurred { far_pull(cell, &sources) } else { Magnitude::ZERO };
        let left = Magnitude::ONE.sub_down(blur);
        let error =
            Magnitude::from_f64(rounding).times_up(cell.far.len() as f64).add_up(blur.div_up(left));
        Some(Far {
            constant,
            logarithm,
            error,
            nearest: nearest.mul_down(remoteness()).mul_down(left),
        })
    }
}

/// A lower bound on the ratio of a far source's distance from a target to its distance from the
/// centre of the cell.
fn remoteness() -> Magnitude {
    Magnitude::ONE.sub_down(Magnitude::from_f64(RATIO))
}

/// An upper bound on Σ size/|z − x| over the `far` sources, at each target z of the `cell`.
fn far_pull(cell: &Cell, far: &Columns) -> Magnitude {
    far.pull(PlainPoint(cell.centre), None).div_up(remoteness())
}
