//! The Ehrlich–Aberth iteration on the secular equation 1 + Σ w_j/(x − b_j) = 0.
//!
//! It runs in `f64` whatever the polynomial: each iterate is kept as an offset δ_i from its node,
//! and the equation is better conditioned the nearer the nodes are to the roots.

use num_complex::Complex64;

use super::repulsion::TASK_CELLS;
use super::sums::{FarSums, PlainSums, Row, Sums, Terms};
use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::ball::{ComplexBall, Disc, F64Ball, Magnitude, Point, Wide};
use crate::certify::{Columns, SplitPoint, components};
use crate::kernels::multipole::Leaf;
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

const MAX_SWEEPS: usize = 60;

/// The rows of a block are updated simultaneously, so that threads can share them. Using this many
/// blocks puts neighbours in different blocks. A block is run in parallel from this many pairs of
/// nodes on.
const BLOCKS: usize = 7;
const TASK_PAIRS: usize = 20_000;

/// With a tree, a row costs as much as this many pairs without one, and a node as much as this many.
const ROW_PAIRS: usize = 2000;
const NODE_PAIRS: usize = 100;

/// A step is long if it is this share of the way to the nearest other iterate.
const LONG_STEP: f64 = 0.25;

/// Where a node should go.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) offset: Wide,
    /// About the distance from there to the nearest other iterate.
    pub(super) spacing: Magnitude,
}

struct Node {
    /// The position as the sum of two floats, for differences in which the first cancels.
    head: Wide,
    tail: Wide,
    weight: Wide,
    error: Magnitude,
    plain: Option<SplitPoint>,
    /// Its index in `groups`, if it is too near another node for floats.
    group: Option<usize>,
}

/// The next move of a row, and whether it is its last.
type Update = (usize, Move, bool);

type PackedSums<'a> = dyn Fn(Row) -> PlainSums + 'a;

pub(super) struct Secular<'a> {
    points: &'a [Point],
    nodes: Vec<Node>,
    moves: Vec<Move>,
    shift: i64,
    /// The plain nodes, divided by 2^shift.
    terms: Terms,
    unpacked: Vec<usize>,
    groups: Vec<Vec<usize>>,
    is_real: bool,
}

impl<'a> Secular<'a> {
    pub(super) fn new(
        points: &'a [Point],
        corrections: &[ComplexBall<F64Ball>],
        shift: i64,
        is_real: bool,
    ) -> Self {
        let node = |(point, correction): (&Point, &ComplexBall<F64Ball>)| {
            let (head, weight) = (Wide::from_point(point), Wide::from_centre(correction));
            let tail = if point.bits() <= 53 {
                Wide::ZERO
            } else {
                Wide::from_point(&point.sub(&head.to_point(), 53).centre)
            };
            let error = correction
                .radius()
                .min(weight.abs().max(head.abs()))
                .add_up(weight.abs().times_up(4.0 * UNIT_ROUNDOFF));
            let plain = SplitPoint::new(point, shift)
                .filter(|_| error.mul_pow2(-shift) < Magnitude::pow2(450));
            Node { head, tail, weight, error, plain, group: None }
        };
        let mut nodes: Vec<Node> = points.iter().zip(corrections).map(node).collect();
        let mut columns = Columns::default();
        for node in &nodes {
            columns.push(node.plain.map(|z| z.head), node.error.mul_pow2(-shift).to_f64_down());
        }
        let offsets = [(); 2].map(|()| vec![0.0; columns.id.len()]);
        let (mut tails, mut groups) = (<[Vec<f64>; 2]>::default(), Vec::new());
        let has_tail = |z: &Point| z.rounded_at(z.top() - 53).radius > Magnitude::ZERO;
        if points.iter().any(has_tail) {
            (tails, groups) = (offsets.clone(), near_groups(points, &nodes));
            for (index, z) in
                nodes.iter().enumerate().filter_map(|(index, node)| Some((index, node.plain?)))
            {
                (tails[0][index], tails[1][index]) = (z.tail.re, z.tail.im);
            }
        }
        for (group, members) in groups.iter().enumerate() {
            for &member in members {
                (nodes[member].group, columns.id[member]) = (Some(group), members[0] as f64);
            }
        }
        let mut weights = offsets.clone();
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.plain.is_some()) {
            Complex64 { re: weights[0][index], im: weights[1][index] } =
                in_floats(node.weight, shift);
        }
        let unpacked = (0..nodes.len()).filter(|&index| nodes[index].plain.is_none()).collect();
        let moves = vec![Move { offset: Wide::ZERO, spacing: Magnitude::INFINITY }; nodes.len()];
        let terms = Terms { nodes: columns, tails, weights, offsets };
        Self { points, nodes, moves, shift, terms, unpacked, groups, is_real }
    }

    /// Iterates the `rows` until each has reached the noise of the equation.
    ///
    /// `mirrors` gives, for each node, the node whose mirror image it is. It copies that node's
    /// moves at no cost, until the two are so near the axis that they may have to move separately.
    pub(super) fn solve(mut self, rows: &[usize], mirrors: &[Option<usize>]) -> Vec<Move> {
        let (mut followers, mut active) = (vec![None; self.nodes.len()], Vec::new());
        for &row in rows {
            match mirrors[row].filter(|above| rows.binary_search(above).is_ok()) {
                Some(above) => followers[above] = Some(row),
                None => active.push(row),
            }
        }
        for _ in 0..MAX_SWEEPS {
            let mut unsettled = Vec::with_capacity(active.len());
            let mut apply = |this: &mut Self, updates: Vec<Update>| {
                for (row, next, settled) in updates {
                    if !settled && this.nears_the_axis(row, next) {
                        unsettled.extend(followers[row].take());
                    }
                    this.place(row, next);
                    if let Some(follower) = followers[row] {
                        this.place(follower, Move { offset: next.offset.conj(), ..next });
                    }
                    unsettled.extend((!settled).then_some(row));
                }
            };
            let (plain, count) =
                (active.len().saturating_sub(self.unpacked.len()), self.nodes.len());
            if plain * count > ROW_PAIRS * plain + NODE_PAIRS * count {
                let is_plain = |row: &mut usize| self.nodes[*row].plain.is_some();
                let updates = self.by_tree(&active.extract_if(.., is_plain).collect::<Vec<_>>());
                apply(&mut self, updates);
            }
            for first in 0..BLOCKS.min(active.len()) {
                let block: Vec<usize> = active[first..].iter().copied().step_by(BLOCKS).collect();
                let update = |place: usize| self.update(block[place], &|row| self.terms.sums(row));
                let updates = parallel::tabulate(block.len(), TASK_PAIRS.div_ceil(count), update);
                apply(&mut self, updates);
            }
            unsettled.sort_unstable();
            active = unsettled;
        }
        self.moves
    }

    /// One step of each of the plain `rows`. Those of a leaf see each other's steps.
    fn by_tree(&self, rows: &[usize]) -> Vec<Update> {
        let far = FarSums::new(&self.terms, rows);
        let in_leaf = |Leaf { targets, path, near }: &Leaf| {
            let (mut terms, mut updates) =
                (self.terms.subset(near), Vec::with_capacity(targets.len()));
            for &row in targets {
                let update = self.update(row, &|row| far.complete(terms.sums(row), path, row));
                if let Ok(place) = near.binary_search(&row) {
                    terms.set_offset(place, in_floats(update.1.offset, self.shift));
                }
                updates.push(update);
            }
            updates
        };
        let leaves = &far.tree.leaves;
        parallel::concat(leaves.len(), TASK_CELLS, |range| {
            leaves[range].iter().flat_map(in_leaf).collect()
        })
    }

    fn place(&mut self, row: usize, next: Move) {
        self.moves[row] = next;
        if self.nodes[row].plain.is_some() {
            self.terms.set_offset(row, in_floats(next.offset, self.shift));
        }
    }

    /// Whether a step to `next` is longer than the remaining distance to the real axis.
    fn nears_the_axis(&self, row: usize, next: Move) -> bool {
        let iterate = self.nodes[row].head + next.offset;
        (iterate - iterate.conj()).abs() < (next.offset - self.moves[row].offset).abs().mul_pow2(1)
    }

    /// One step of a row. If its node is plain, `packed` gives the sums over the other such nodes.
    ///
    /// Clearing the row's own pole leaves T = δ(1 + value) + w, and the step is T / (T′ + T·repulsion).
    fn update(&self, row: usize, packed: &PackedSums) -> Update {
        checkpoint(self.nodes.len());
        let (node, offset, sums) =
            (&self.nodes[row], self.moves[row].offset, self.sums(row, packed));
        let stay = Move { offset, spacing: sums.nearest };
        let cleared = offset * (Wide::ONE + sums.value) + node.weight;
        let noise = offset
            .abs()
            .mul_up(sums.noise.add_up(Magnitude::from_f64(4.0 * UNIT_ROUNDOFF)))
            .add_up(node.error);
        let step =
            cleared / (Wide::ONE + sums.value - offset * sums.descent + cleared * sums.repulsion);
        if cleared.abs() <= noise || !step.is_finite() {
            return (row, stay, true);
        }
        // While the nodes are symmetric, a real iterate would stay real even if its root is not.
        let is_held = self.is_real && self.points[row].im.is_zero();
        let step = match is_held && step.abs() > sums.nearest.times_up(LONG_STEP) {
            true => step * Wide::new(Complex64::new(1.0, LONG_STEP), 0),
            false => step,
        };
        let negligible = sums.nearest.min(node.head.abs()).mul_pow2(-30);
        (row, Move { offset: offset - step, ..stay }, step.abs() < negligible)
    }

    fn sums(&self, row: usize, packed: &PackedSums) -> Sums<Wide, Magnitude> {
        let lanes = self.nodes[row].plain.and_then(|SplitPoint { head, tail, .. }| {
            let (id, offset) = (self.terms.nodes.id[row], self.terms.offset(row));
            let Sums { value, descent, repulsion, noise, nearest } =
                packed(Row { id, node: head.0, tail, offset });
            (value + descent + repulsion).is_finite().then(|| Sums {
                value: Wide::new(value, 0),
                descent: Wide::new(descent, -self.shift),
                repulsion: Wide::new(repulsion, -self.shift),
                noise: Magnitude::from_f64(noise),
                nearest: Magnitude::from_f64(nearest).mul_pow2(self.shift),
            })
        });
        let empty = Sums {
            value: Wide::ZERO,
            descent: Wide::ZERO,
            repulsion: Wide::ZERO,
            noise: Magnitude::ZERO,
            nearest: Magnitude::INFINITY,
        };
        let group = self.nodes[row].group.map_or(&[][..], |group| &self.groups[group]);
        let (listed, all) = if lanes.is_some() {
            ([&self.unpacked, group], 0)
        } else {
            (Default::default(), self.nodes.len())
        };
        let others =
            listed.into_iter().flatten().copied().chain(0..all).filter(|&other| other != row);
        others.fold(lanes.unwrap_or(empty), |sums, other| {
            let to_node = self.difference(row, other) + self.moves[row].offset;
            let to_iterate = to_node - self.moves[other].offset;
            let inverse = to_node.recip();
            let term = self.nodes[other].weight * inverse;
            Sums {
                value: sums.value + term,
                descent: sums.descent + term * inverse,
                repulsion: sums.repulsion + (inverse - to_iterate.recip()),
                noise: sums.noise.add_up(self.nodes[other].error.mul_up(inverse.abs())),
                nearest: sums.nearest.min(to_iterate.abs()),
            }
        })
    }

    fn difference(&self, row: usize, other: usize) -> Wide {
        let (a, b) = (&self.nodes[row], &self.nodes[other]);
        match (a.head - b.head) + (a.tail - b.tail) {
            difference if difference.abs() > a.head.abs().mul_pow2(-54) => difference,
            _ => Wide::from_point(&self.points[row].sub(&self.points[other], 53).centre),
        }
    }
}

/// `z` divided by 2^`shift`, or 0 where that would make products slow by underflow.
fn in_floats(z: Wide, shift: i64) -> Complex64 {
    Some(z.to_complex(-shift)).filter(|z| z.l1_norm() >= pow2(-400)).unwrap_or_default()
}

/// The plain nodes that are too near others for floats, in groups that are far from each other.
fn near_groups(points: &[Point], nodes: &[Node]) -> Vec<Vec<usize>> {
    let disc = |z: &Point| Disc {
        centre: z.rounded_at(z.top() - 53).centre,
        radius: Magnitude::pow2(z.top() - SplitPoint::NEAR_BITS),
    };
    let mut groups = components(&points.iter().map(disc).collect::<Vec<_>>());
    groups.retain_mut(|group| {
        group.retain(|&member| nodes[member].plain.is_some());
        group.len() > 1
    });
    groups
}
