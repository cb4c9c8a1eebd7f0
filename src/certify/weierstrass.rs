//! Certificates from the Weierstrass corrections at a set of nodes.
//!
//! Let g be f divided by its leading coefficient and by the roots that are already proven (Pan,
//! Algorithm 24). With as many distinct nodes b_i as g has roots, interpolation gives
//!
//! ```text
//! g(x) = ∏ (x − b_j) · (1 + Σ w_j / (x − b_j)),        w_i = g(b_i) / ∏_(j≠i) (b_i − b_j).
//! ```

use num_complex::Complex64;

use super::columns::{Columns, PlainPoint, SplitPoint};
use super::far_field::Pairs;
use super::ledger::{Group, merged};
use super::overlap::{components, cover};
use super::{Ledger, Root};
use crate::ball::{ComplexBall, Disc, F64Ball, Magnitude, Point};
use crate::runtime::parallel;

type Ball = ComplexBall<F64Ball>;

const ORIGIN: PlainPoint = PlainPoint(Complex64::ZERO);

/// Nodes that are worth a task of their own, and pairs of points that are taken one by one.
const TASK_NODES: usize = 256;
const TASK_PAIRS: usize = 2000;

/// This many differences of split points take as long as one of exact points.
const SPLIT_PAIRS: usize = 32;

/// A proven root whose distance from a node is this many bits below the modulus is too close to
/// divide out in floats.
const CROWDED_BITS: i64 = 33;

/// Proven roots with disjoint discs, laid out for dividing them out of f.
pub(crate) struct Deflated {
    roots: Vec<Root>,
    /// All points are divided by 2^shift on their way into columns.
    shift: i64,
    columns: Columns,
    in_columns: usize,
    /// The roots that are multiple, or out of the range of the columns.
    unpacked: Vec<usize>,
}

impl Deflated {
    pub(crate) fn new(ledger: Ledger, shift: i64) -> Self {
        let mut deflated = Self {
            roots: Vec::new(),
            shift,
            columns: Columns::default(),
            in_columns: 0,
            unpacked: Vec::new(),
        };
        ledger.into_roots().into_iter().for_each(|root| deflated.push(root));
        deflated
    }

    /// `root` comes from a [`Weierstrass`] over these roots, so it is none of them.
    pub(crate) fn push(&mut self, root: Root) {
        match self.rounded(root.centre(), root.margin()).filter(|_| root.multiplicity() == 1) {
            Some((point, size)) => {
                self.columns.push(Some(point), size);
                self.in_columns += 1;
            }
            None => self.unpacked.push(self.roots.len()),
        }
        self.roots.push(root);
    }

    /// A plain point, and a radius around it that covers all points within `radius` of `centre`.
    fn rounded(&self, centre: &Point, radius: Magnitude) -> Option<(PlainPoint, f64)> {
        let rounded = centre.rounded_at(centre.top() - 53);
        let size = radius.add_up(rounded.radius).mul_pow2(-self.shift).to_f64_up();
        Some((PlainPoint::new(&rounded.centre, self.shift)?, size))
    }

    /// [`Columns::product`] at a point of any precision. Rounding the point is equivalent to moving
    /// all roots by the opposite amount.
    fn product(&self, node: &Point) -> Option<(Ball, Magnitude)> {
        let (point, leeway) = self.rounded(node, Magnitude::ZERO)?;
        Some(self.columns.product(point, None, Some(leeway)))
    }

    pub(crate) fn shift(&self) -> i64 {
        self.shift
    }

    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }
}

/// The quantities that depend only on the position of a node among the others, and not on the value
/// of f.
struct Site {
    plain: Option<PlainPoint>,
    /// Holds 1 / (leading · ∏ (b − ζ) · ∏ (b − b_j)), over the proven roots and the other nodes.
    factor: Ball,
    /// Lower bounds on the distance to every other node, and to the margin of every proven root.
    nearest: [Magnitude; 2],
}

pub(crate) struct Weierstrass<'a> {
    nodes: &'a [Point],
    deflated: &'a Deflated,
    sites: Vec<Site>,
    /// The plain nodes. The `size` field has a bound on the correction of every node.
    columns: Columns,
    unpacked: Vec<usize>,
    /// All nodes, if some are unpacked.
    split: Vec<Option<SplitPoint>>,
    corrections: Vec<Ball>,
}

impl<'a> Weierstrass<'a> {
    /// Every correction is unbounded at first. It stays so unless the nodes and the proven roots
    /// add up to `degree`.
    pub(crate) fn new(
        nodes: &'a [Point],
        deflated: &'a Deflated,
        degree: usize,
        leading: &Disc,
        stop: &(dyn Fn() -> bool + Sync),
    ) -> Self {
        let plain: Vec<_> =
            nodes.iter().map(|node| PlainPoint::new(node, deflated.shift)).collect();
        let mut columns = Columns::default();
        plain.iter().for_each(|&point| columns.push(point, 0.0));
        columns.size.fill(f64::INFINITY);
        let unpacked: Vec<_> = (0..nodes.len()).filter(|&index| plain[index].is_none()).collect();
        let split = nodes.iter().filter(|_| !unpacked.is_empty());
        let split = split.map(|node| SplitPoint::new(node, deflated.shift)).collect();
        let mut this = Self {
            nodes,
            deflated,
            sites: Vec::new(),
            columns,
            unpacked,
            split,
            corrections: vec![Ball::unbounded(); nodes.len()],
        };

        let leading = Ball::from_disc(leading, 53);
        let pairs = nodes.len() + deflated.roots.iter().map(Root::multiplicity).sum::<usize>();
        let unknown =
            || Site { plain: None, factor: Ball::unbounded(), nearest: [Magnitude::ZERO; 2] };
        let (targets, count) = (this.columns.sites().collect::<Vec<_>>(), nodes.len());
        let products = |sources: &Columns, blurred: bool| {
            by_index(Pairs { targets: &targets, sources, blurred, stop }.products(), count)
        };
        let products = [products(&this.columns, false), products(&deflated.columns, true)];
        this.sites = parallel::concat(count, this.task_size(), |rows| {
            let site = |index: usize| {
                let packed = match plain[index] {
                    Some(_) => {
                        [Some(products[0][index].clone()?), Some(products[1][index].clone()?)]
                    }
                    None => [None, deflated.product(&nodes[index])],
                };
                Some(this.site(index, plain[index], packed, &leading))
            };
            // A node very close to a proven root processes the proven roots one by one, which is slow.
            let wanted = |index: usize| (pairs == degree && !stop()).then(|| site(index));
            rows.map(|index| wanted(index).flatten().unwrap_or_else(unknown)).collect()
        });
        this
    }

    fn task_size(&self) -> usize {
        let nodes = if self.unpacked.is_empty() { 0 } else { self.nodes.len() };
        let singly = nodes / SPLIT_PAIRS + self.deflated.unpacked.len();
        TASK_PAIRS.div_ceil(singly.max(1)).min(TASK_NODES)
    }

    /// The other nodes that the columns do not give the one at `index`. Most come as their offsets from
    /// it, each with the `size` for its index and its larger part. The rest come as indices.
    fn offsets(
        &self,
        index: usize,
        is_plain: bool,
        size: impl Fn(usize, f64) -> f64,
    ) -> (Columns, Vec<usize>) {
        let (mut offsets, mut rest) = (Columns::default(), Vec::new());
        for other in not_in_columns(is_plain, &self.unpacked, self.nodes.len())
            .filter(|&other| other != index)
        {
            match self.split[other].zip(self.split[index]).and_then(|(x, z)| x.minus(&z)) {
                Some((offset, larger)) => offsets.push(Some(offset), size(other, larger)),
                None => rest.push(other),
            }
        }
        (offsets, rest)
    }

    /// A node may come with its products in the columns, over the `others` and over the `proven` roots.
    fn site(
        &self,
        index: usize,
        plain: Option<PlainPoint>,
        [others, proven]: [Option<(Ball, Magnitude)>; 2],
        leading: &Ball,
    ) -> Site {
        let (deflated, node) = (self.deflated, &self.nodes[index]);
        let (mut product, mut nearest) = (leading.clone(), [Magnitude::INFINITY; 2]);
        let mut include = |factor: Ball, distance: Magnitude, proven: bool| {
            product = product.mul(&factor, 53);
            nearest[usize::from(proven)] = nearest[usize::from(proven)].min(distance);
        };
        let crowded = Magnitude::pow2(node.top() - deflated.shift - CROWDED_BITS);
        let proven = proven.filter(|(_, distance)| *distance > crowded);
        let single_roots =
            not_in_columns(proven.is_some(), &deflated.unpacked, deflated.roots.len());
        let (offsets, rest) =
            self.offsets(index, plain.is_some(), |_, larger| SplitPoint::ERROR * larger);
        let by_offsets = (offsets.len() > 0).then(|| offsets.product(ORIGIN, None, Some(0.0)));
        for (packed, count, is_proven) in [
            (by_offsets, offsets.len(), false),
            (others, (self.nodes.len() - self.unpacked.len()).saturating_sub(1), false),
            (proven, deflated.in_columns, true),
        ] {
            if let Some((factor, distance)) = packed.filter(|_| count > 0) {
                let factor = factor.mul_pow2(deflated.shift * count as i64);
                include(factor, distance.mul_pow2(deflated.shift), is_proven);
            }
        }
        for other in rest {
            let difference = Ball::from_disc(&node.sub(&self.nodes[other], 53), 53);
            let distance = difference.abs_lower();
            include(difference, distance, false);
        }
        for root in single_roots.map(|other| &deflated.roots[other]) {
            let difference = Ball::from_disc(&node.sub(root.centre(), 53), 53).widen(root.margin());
            include(difference.pow(root.multiplicity() as u64, 53), difference.abs_lower(), true);
        }
        Site { plain, factor: product.recip(53), nearest }
    }

    /// Records that `value` holds f at a node.
    pub(crate) fn set_value(&mut self, index: usize, value: &Ball) {
        let factor = &self.sites[index].factor;
        let correction =
            if factor.radius().is_finite() { value.mul(factor, 53) } else { Ball::unbounded() };
        self.columns.size[index] =
            correction.abs_upper().mul_pow2(-self.deflated.shift).to_f64_up();
        self.corrections[index] = correction;
    }

    pub(crate) fn corrections(&self) -> &[Ball] {
        &self.corrections
    }

    /// An upper bound on |w / f(b)| at a node.
    pub(crate) fn sensitivity(&self, index: usize) -> Magnitude {
        self.sites[index].factor.abs_upper()
    }

    pub(crate) fn nearest(&self, index: usize) -> Magnitude {
        self.sites[index].nearest[0].min(self.nearest_proven(index))
    }

    pub(crate) fn nearest_proven(&self, index: usize) -> Magnitude {
        self.sites[index].nearest[1]
    }

    /// For each node, a root that is proven to belong to it.
    pub(crate) fn isolate(&self, stop: &(dyn Fn() -> bool + Sync)) -> Vec<Option<Root>> {
        let is_hopeful = |index: usize| self.own(index) < self.nearest(index).mul_pow2(-1);
        let targets: Vec<_> = self.columns.sites().filter(|site| is_hopeful(site.1)).collect();
        let pairs = Pairs { targets: &targets, sources: &self.columns, blurred: false, stop };
        let pulls = by_index(pairs.pulls(), self.nodes.len());
        parallel::concat(self.nodes.len(), self.task_size(), |rows| {
            let stopped = stop();
            let isolate = |index: usize| {
                let packed =
                    self.sites[index].plain.map_or(Some(Magnitude::ZERO), |_| pulls[index]);
                self.isolate_one(index, packed.filter(|_| !stopped && is_hopeful(index))?)
            };
            rows.map(isolate).collect()
        })
    }

    /// An upper bound on |w| at a node. A radius of zero would not survive printing, so this is
    /// never far below the last bit of the node.
    fn own(&self, index: usize) -> Magnitude {
        let node = &self.nodes[index];
        let floor = Magnitude::pow2(node.top() - (node.bits() as i64).max(53) - 2);
        self.corrections[index].abs_upper().max(floor.min(self.nearest(index).mul_pow2(-60)))
    }

    /// Within R = nearest/2 of b_i, the other terms add up to at most σ = 2 Σ |w_j| / |b_i − b_j|.
    /// So on a circle of radius t with |w_i|/(1 − σ) < t ≤ R, the whole sum is below 1, and by Rouché's
    /// theorem g has as many roots inside as ∏ (x − b_j): one. For a plain node, the plain ones add
    /// at most `packed` to σ/2.
    fn isolate_one(&self, index: usize, packed: Magnitude) -> Option<Root> {
        let (node, site, nearest) = (&self.nodes[index], &self.sites[index], self.nearest(index));
        let (offsets, rest) =
            self.offsets(index, site.plain.is_some(), |other, _| self.columns.size[other]);
        let packed = match offsets.len() {
            0 => packed,
            _ => packed.add_up(offsets.pull(ORIGIN, None).times_up(1.0 + 2.0 * SplitPoint::ERROR)),
        };
        let pull = rest.into_iter().map(|other| {
            self.corrections[other].abs_upper().div_up(node.distance_lower(&self.nodes[other]))
        });
        let sigma = Magnitude::sum_up(pull).add_up(packed).mul_pow2(1);
        let radius = self.own(index).div_up(Magnitude::ONE.sub_down(sigma));
        Root::new(Disc { centre: node.clone(), radius }, nearest.mul_pow2(-1), 1)
    }

    /// The inclusion discs D(b_i, m|w_i|), for m nodes, by connected components.
    ///
    /// Outside them all, |Σ w_j/(x − b_j)| < 1, so g is not zero. The same holds while the w_j shrink
    /// to zero and the roots move to the nodes, so a component of k discs holds exactly k roots of g.
    pub(crate) fn inclusion(&self) -> Inclusion<'_> {
        let disc = |(node, correction): (&Point, &Ball)| Disc {
            centre: node.clone(),
            radius: correction.abs_upper().times_up(self.nodes.len() as f64),
        };
        let discs: Vec<Disc> = self.nodes.iter().zip(&self.corrections).map(disc).collect();
        Inclusion { components: components(&discs), discs, deflated: &self.deflated.roots }
    }
}

fn by_index<T: Clone>(items: Vec<(usize, T)>, count: usize) -> Vec<Option<T>> {
    let mut all = vec![None; count];
    items.into_iter().for_each(|(index, item)| all[index] = Some(item));
    all
}

/// The indices that a row has to take one by one: all of them unless it `uses_columns`.
fn not_in_columns(
    uses_columns: bool,
    unpacked: &[usize],
    count: usize,
) -> impl Iterator<Item = usize> {
    let (listed, all) = if uses_columns { (unpacked, 0) } else { (&[][..], count) };
    listed.iter().copied().chain(0..all)
}

pub(crate) struct Inclusion<'a> {
    discs: Vec<Disc>,
    components: Vec<Vec<usize>>,
    deflated: &'a [Root],
}

impl Inclusion<'_> {
    /// The nodes of each component, in rising order.
    pub(crate) fn components(&self) -> &[Vec<usize>] {
        &self.components
    }

    pub(crate) fn cover(&self, component: usize) -> Disc {
        cover(self.components[component].iter().map(|&index| &self.discs[index]))
    }

    /// The roots of one component as a cluster, if a disc that covers it is disjoint from all the
    /// others.
    pub(crate) fn cluster(&self, component: usize) -> Option<Root> {
        let (members, disc) = (&self.components[component], self.cover(component));
        let outsiders = (0..self.discs.len()).filter(|index| members.binary_search(index).is_err());
        let others = outsiders.map(|index| (&self.discs[index].centre, self.discs[index].radius));
        let others = others.chain(self.deflated.iter().map(|root| (root.centre(), root.margin())));
        let gaps =
            others.map(|(centre, radius)| disc.centre.distance_lower(centre).sub_down(radius));
        let clearance = gaps.fold(Magnitude::INFINITY, Ord::min);
        Root::new(disc, clearance, members.len())
    }

    /// Every root of f, proven ones included, in discs that are as wide as they have to be.
    pub(crate) fn all_roots(&self) -> Ledger {
        let open = (0..self.components.len())
            .map(|component| Group::new(self.cover(component), self.components[component].len()));
        let groups = open.chain(self.deflated.iter().cloned().map(Group::of_root));
        Ledger::new(merged(groups.collect()).into_iter().map(|(root, _)| root).collect())
    }
}
