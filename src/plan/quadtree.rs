//! Evaluation on a quadtree of local expansions, for many points at which f cancels many bits.
//!
//! A cell is a square that stands on a corner, |Re u| + |Im u| ≤ 1, within the disc of its expansion.
//! Its quarters lie in the four discs that [`LocalExpansion::half`] gives. Each octave of moduli has
//! a tree of its own, whose root is centred on 0. A level has about half the terms and half the bits
//! of the one above, so a point costs a small part of Horner's rule on f.
//!
//! A cell is built when that costs less than the evaluations that are expected in it, and is kept for
//! later calls. All of this only chooses: the bounds are those of [`LocalExpansion`].

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex64;

use super::ladder::Ladder;
use super::planner::costs;
use crate::ball::{Disc, Jet, Point, Wide};
use crate::kernels::fixed::LIMB_BITS;
use crate::piecewise::{Direction, LocalExpansion, NewtonPolygon};
use crate::poly::evaluator::{Evaluator, Outlook};
use crate::runtime::budget::Cost;
use crate::runtime::parallel;

/// The roundings of all levels add up to about this many bits of a cell's unit.
const ROUNDING_BITS: f64 = 24.0;

/// A cell gets this many bits more than its points need, and this share of its own, for the points
/// of later calls.
const SPARE_BITS: f64 = 48.0;
const SPARE_SHARE: f64 = 1.0 / 16.0;

/// Evaluating adds up to this many bits to the error of a cell.
const GUARD_BITS: f64 = 4.0;

/// The mean term of a root has about this share of the bits of the largest.
const MEAN_SHARE: f64 = 0.7;

const TASK_POINTS: usize = 4;

/// The few points that are left to Horner's rule on f fill only about one lane in this many.
const IDLE_LANES: f64 = 2.0;

/// A path has two bits for each level, and a double places a point to about this depth.
const MAX_DEPTH: u32 = 32;

/// The cells that are kept may take this many bytes, and this multiple of the coefficients of f.
const KEPT_BYTES: f64 = 16e6;
const KEPT_MULTIPLE: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Address {
    depth: u32,
    /// The root has the radius 2^`octave`.
    octave: i64,
    /// The directions from the root, the first in the highest place.
    path: u64,
}

/// One point of a call.
#[derive(Clone)]
struct Query {
    index: usize,
    /// For a real f, a point below the axis is replaced by its mirror image.
    point: Point,
    is_mirrored: bool,
    /// The deepest cell that it lies in.
    leaf: Address,
    /// About log₂ of the largest term of f there, and of the error that is allowed.
    size: f64,
    allowed: f64,
    /// What Horner's rule on f would cost.
    direct: Cost,
}

/// About the size of an expansion.
#[derive(Clone, Copy)]
struct Extent {
    /// It is on a disc of radius 2^`scale`.
    scale: i64,
    terms: f64,
    limbs: f64,
    /// log₂ of its largest term.
    height: f64,
}

/// The points that one cell is to serve, or to hand down.
struct Group {
    address: Address,
    cell: Arc<LocalExpansion>,
    queries: Vec<Query>,
}

#[derive(Default)]
pub(super) struct Quadtree {
    cells: BTreeMap<Address, Arc<LocalExpansion>>,
}

/// What one call has in common.
pub(super) struct Call<'a> {
    pub(super) f: &'a Ladder<'a>,
    pub(super) polygon: &'a NewtonPolygon,
    pub(super) outlook: Outlook,
}

impl Address {
    fn of(z: &Point) -> Option<Self> {
        let (z, top) = (Wide::from_point(z), z.top());
        let octave = top
            + Some(z.to_complex(-top).l1_norm().log2()).filter(|x| x.is_finite())?.ceil() as i64;
        let (mut u, mut path) = (z.to_complex(-octave), 0);
        for _ in 0..MAX_DEPTH {
            let direction = match u.re.abs() >= u.im.abs() {
                true => 2 * u32::from(u.re < 0.0),
                false => 1 + 2 * u32::from(u.im < 0.0),
            };
            (u, path) = (2.0 * u - Complex64::I.powu(direction), path << 2 | u64::from(direction));
        }
        Some(Self { depth: MAX_DEPTH, octave, path })
    }

    /// The cell at `depth` on the way to this one.
    fn above(self, depth: u32) -> Self {
        Self { depth, path: self.path.unbounded_shr(2 * (self.depth - depth)), ..self }
    }

    fn direction(self) -> Direction {
        (self.path % 4) as Direction
    }
}

impl Extent {
    fn of(Group { address, cell, .. }: &Group) -> Self {
        let (terms, limbs) = (cell.terms().len() as f64, cell.terms().limbs() as f64);
        let scale = address.octave - i64::from(address.depth);
        Self { scale, terms, limbs, height: cell.height() as f64 }
    }

    fn halving_cost(self) -> Cost {
        costs::halving(self.terms, self.limbs)
    }

    /// The exponent of the unit for a cell within this one that serves the `queries`.
    fn place_for(self, queries: &[Query]) -> f64 {
        let allowed = queries.iter().map(|query| query.allowed).fold(self.height, f64::min);
        allowed - ROUNDING_BITS - SPARE_BITS - SPARE_SHARE * (self.height - allowed)
    }
}

impl Quadtree {
    /// See [`Evaluator::local_jets`].
    pub(super) fn jets(
        &mut self,
        call: &Call,
        wants: &[(&Point, u32)],
    ) -> Vec<Option<(Jet<Disc>, u32)>> {
        let highest = wants.iter().map(|want| want.1).max().unwrap_or(0);
        let most = call.passes() * wants.len() as f64 * call.f.short_value_cost(highest, 0);
        if self.cells.is_empty() && call.outlook.repeats * most < costs::LEAST_QUADTREE {
            return vec![None; wants.len()];
        }
        let mut sorted: BTreeMap<(Address, bool), Vec<Query>> = BTreeMap::new();
        for query in wants.iter().enumerate().filter_map(|(index, want)| call.query(index, want)) {
            let kept = self.deepest_for(&query);
            let key = (kept.unwrap_or(query.leaf.above(0)), kept.is_some());
            sorted.entry(key).or_default().push(query);
        }
        let group = |((address, is_kept), queries): ((Address, bool), Vec<Query>)| {
            let cell = match is_kept {
                true => self.cells[&address].clone(),
                false => Arc::new(call.root(address, &queries)?),
            };
            Some(Group { address, cell, queries })
        };
        let groups: Vec<Group> = sorted.into_iter().filter_map(group).collect();
        let mut jets = vec![None; wants.len()];
        for (index, jet) in self.serve(call, groups) {
            jets[index] = Some(jet).filter(|jet| jet.1 >= wants[index].1);
        }
        jets
    }

    fn deepest_for(&self, query: &Query) -> Option<Address> {
        let deepest = self.cells.last_key_value()?.0.depth;
        let serves = |cell: &Arc<LocalExpansion>| cell.error().log2() + GUARD_BITS <= query.allowed;
        let mut path = (0..=deepest).rev().map(|depth| query.leaf.above(depth));
        path.find(|address| self.cells.get(address).is_some_and(serves))
    }

    /// Goes down level by level, and evaluates each point where going further would not pay.
    fn serve(&mut self, call: &Call, mut groups: Vec<Group>) -> Vec<(usize, (Jet<Disc>, u32))> {
        let mut jets = Vec::new();
        while !groups.is_empty() {
            self.cells.extend(groups.iter().map(|group| (group.address, group.cell.clone())));
            self.trim(call.kept_bytes());
            let steps = parallel::map(groups, |mut group| {
                let extent = Extent::of(&group);
                let quarters = call.quarters(group.address, extent, &mut group.queries);
                let build = |(address, queries): (Address, Vec<Query>)| {
                    call.f.shared.journal.meter.charge(extent.halving_cost());
                    let cell =
                        group.cell.half(address.direction(), extent.place_for(&queries) as i64);
                    Group { address, cell: Arc::new(cell), queries }
                };
                (parallel::map(quarters, build), call.evaluate(&group, extent))
            });
            groups = Vec::new();
            for (mut deeper, mut found) in steps {
                groups.append(&mut deeper);
                jets.append(&mut found);
            }
        }
        jets
    }

    /// Drops the largest cells until the rest fit in `bytes`.
    fn trim(&mut self, bytes: f64) {
        let size = |cell: &Arc<LocalExpansion>| cell.terms().bytes();
        let mut total: usize = self.cells.values().map(size).sum();
        while total as f64 > bytes
            && let Some((&largest, cell)) = self.cells.iter().max_by_key(|(_, cell)| size(cell))
        {
            total -= size(cell);
            self.cells.remove(&largest);
        }
    }
}

impl Call<'_> {
    fn passes(&self) -> f64 {
        if self.outlook.with_slope { 2.0 } else { 1.0 }
    }

    fn kept_bytes(&self) -> f64 {
        KEPT_BYTES + KEPT_MULTIPLE * self.f.f.degree() as f64 * self.polygon.range() / 8.0
    }

    fn query(&self, index: usize, &(z, bits): &(&Point, u32)) -> Option<Query> {
        (bits > self.f.precision_for(0) && !z.is_zero()).then_some(())?;
        let is_mirrored = self.f.is_real() && z.im.is_negative();
        let point = if is_mirrored { z.conj() } else { z.clone() };
        let size = self.polygon.largest_term(z.abs_upper().log2());
        let direct = self.passes() * self.f.short_value_cost(bits, z.bits());
        let (leaf, allowed) = (Address::of(&point)?, size - f64::from(bits));
        Some(Query { index, point, is_mirrored, leaf, size, allowed, direct })
    }

    fn value_cost(&self, extent: Extent, query: &Query) -> Cost {
        let length = LocalExpansion::limbs_of_point(&query.point, extent.scale);
        self.passes() * costs::local_value(extent.terms, extent.limbs, length)
    }

    /// Whether a quarter of a cell is worth building for the `queries`. While cells are no cheaper than
    /// f itself, more of them have to follow before anything is saved.
    fn pays(&self, extent: Extent, queries: &[Query]) -> bool {
        let here: Cost = queries.iter().map(|query| self.value_cost(extent, query)).sum();
        let best = here.min(queries.iter().map(|query| query.direct).sum());
        let levels = 1.0 + (here / best).log2();
        // A point moves between calls, and seldom stays in a cell that is too small to hold two.
        let best = best * (1.0 - 1.0 / queries.len() as f64);
        // However small a cell is, it has about as many terms as the accuracy that is wanted has bits.
        let accuracy = 2 * queries.iter().map(|query| query.point.bits()).max().unwrap_or(0);
        let best = best * (1.0 - accuracy as f64 / extent.terms).max(0.0);
        levels * extent.halving_cost() < self.outlook.repeats * best
    }

    /// The root of a tree, if a quarter of it pays and its precision is available.
    fn root(&self, address: Address, queries: &[Query]) -> Option<LocalExpansion> {
        let (scale, radius) = (address.octave, address.octave as f64);
        let height = self.polygon.largest_term(radius);
        let extent = Extent { scale, terms: 0.0, limbs: 0.0, height };
        let place = extent.place_for(queries);
        let terms = (self.polygon.last_above(place, radius) + 1) as f64;
        let limbs = terms * (height - place) * MEAN_SHARE / LIMB_BITS as f64;
        let quarters =
            self.quarters(address, Extent { terms, limbs, ..extent }, &mut queries.to_vec());
        let bits = (height - place) as u32;
        let saving = self.outlook.repeats * queries.iter().map(|query| query.direct).sum::<Cost>();
        let pays = !quarters.is_empty() && saving > costs::root_cell(self.f.degree(), bits);
        (pays && self.f.precision_for(bits) >= bits).then_some(())?;
        let coefficients = self.f.shared.backends.rung(&self.f.f, bits).1.expanded()?.discs();
        Some(LocalExpansion::around_zero(coefficients, scale, place as i64))
    }

    /// Takes those `queries` out for which a quarter of the cell at `address` pays.
    fn quarters(
        &self,
        address: Address,
        extent: Extent,
        queries: &mut Vec<Query>,
    ) -> Vec<(Address, Vec<Query>)> {
        let mut quarters = Vec::new();
        for direction in (0..4).filter(|_| address.depth < MAX_DEPTH) {
            let quarter = Address {
                depth: address.depth + 1,
                path: address.path << 2 | direction,
                ..address
            };
            let is_inside = |query: &mut Query| query.leaf.above(quarter.depth) == quarter;
            let mut inside: Vec<Query> = queries.extract_if(.., is_inside).collect();
            match self.pays(extent, &inside) {
                true => quarters.push((quarter, inside)),
                false => queries.append(&mut inside),
            }
        }
        quarters
    }

    /// The results at those points of the `group` at which its cell is cheaper than f itself.
    fn evaluate(&self, group: &Group, extent: Extent) -> Vec<(usize, (Jet<Disc>, u32))> {
        let result = |query: &Query| {
            let cost = Some(self.value_cost(extent, query))
                .filter(|&cost| cost < IDLE_LANES * query.direct)?;
            self.f.shared.journal.meter.charge(cost);
            let jet = group.cell.jet(&query.point, self.outlook.with_slope)?;
            let bits = (query.size - jet.value.radius.log2()) as u32;
            Some((
                query.index,
                (if query.is_mirrored { jet.map(Disc::mirrored) } else { jet }, bits),
            ))
        };
        parallel::concat(group.queries.len(), TASK_POINTS, |range| {
            group.queries[range].iter().filter_map(result).collect()
        })
    }
}
