//! The Ehrlich–Aberth iteration on the secular equation 1 + Σ w_j/(x − b_j) = 0.
//!
//! It runs in `f64` whatever the polynomial: each iterate is kept as an offset δ_i from its node,
//! and the equation is better conditioned the nearer the nodes are to the roots.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use crate::ball::float::{UNIT_ROUNDOFF, pow2};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, F64Ball, Magnitude, Point, Wide};
use crate::certify::{Columns, PlainPoint};
use crate::parallel;
use crate::search::complex_lanes::{mul_add, squared_norm};

const MAX_SWEEPS: usize = 60;

/// From this many nodes up, rows are updated in blocks that can share threads.
const PARALLEL_NODES: usize = 1500;
const BLOCK_ROWS: usize = 64;

/// Where a node should go.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) offset: Wide,
    /// About the distance from there to the nearest other iterate.
    pub(super) spacing: Magnitude,
}

struct Node {
    /// The position in two floats, for differences that cancel the first.
    head: Wide,
    tail: Wide,
    weight: Wide,
    error: Magnitude,
    plain: Option<PlainPoint>,
}

/// The sums over all other nodes j, at the iterate x of one row.
#[derive(Clone, Copy)]
struct Sums {
    /// Σ w_j/(x − b_j).
    value: Wide,
    /// Σ w_j/(x − b_j)².
    descent: Wide,
    /// Σ 1/(x − b_j) − 1/(x − x_j).
    repulsion: Wide,
    /// About how uncertain `value` is.
    noise: Magnitude,
    nearest: Magnitude,
}

pub(super) struct Secular<'a> {
    points: &'a [Point],
    nodes: Vec<Node>,
    moves: Vec<Move>,
    shift: i64,
    /// The plain nodes, with their errors for size, and beside them their weights and offsets.
    columns: Columns,
    weights: [Vec<f64>; 2],
    offsets: [Vec<f64>; 2],
    unpacked: Vec<usize>,
}

impl<'a> Secular<'a> {
    pub(super) fn new(
        points: &'a [Point],
        corrections: &[ComplexBall<F64Ball>],
        shift: i64,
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
            let plain = PlainPoint::new(point, shift)
                .filter(|_| error.mul_pow2(-shift) < Magnitude::pow2(450));
            Node { head, tail, weight, error, plain }
        };
        let nodes: Vec<Node> = points.iter().zip(corrections).map(node).collect();
        let mut columns = Columns::default();
        nodes
            .iter()
            .for_each(|node| columns.push(node.plain, node.error.mul_pow2(-shift).to_f64_down()));
        let offsets = [(); 2].map(|()| vec![0.0; columns.id.len()]);
        let mut weights = offsets.clone();
        for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.plain.is_some()) {
            let weight = node.weight.to_complex(-shift);
            (weights[0][index], weights[1][index]) =
                if weight.l1_norm() < pow2(-400) { (0.0, 0.0) } else { (weight.re, weight.im) };
        }
        let unpacked = (0..nodes.len()).filter(|&index| nodes[index].plain.is_none()).collect();
        let moves = vec![Move { offset: Wide::ZERO, spacing: Magnitude::INFINITY }; nodes.len()];
        Self { points, nodes, moves, shift, columns, weights, offsets, unpacked }
    }

    /// Iterates the `active` rows until each has reached the noise of the equation.
    pub(super) fn solve(mut self, mut active: Vec<usize>, stop: &dyn Fn() -> bool) -> Vec<Move> {
        let block = if self.nodes.len() < PARALLEL_NODES { 1 } else { BLOCK_ROWS };
        let mut updates = Vec::with_capacity(block);
        for _ in 0..MAX_SWEEPS {
            let mut unsettled = Vec::with_capacity(active.len());
            for (count, rows) in active.chunks(block).enumerate() {
                if (count * block).is_multiple_of(BLOCK_ROWS) && stop() {
                    return self.moves;
                }
                match rows {
                    [row] => updates.push(self.update(*row)),
                    _ => {
                        updates =
                            parallel::tabulate(rows.len(), 8, |place| self.update(rows[place]))
                    }
                }
                for (&row, (next, settled)) in rows.iter().zip(updates.drain(..)) {
                    self.moves[row] = next;
                    if self.nodes[row].plain.is_some() {
                        let offset = next.offset.to_complex(-self.shift);
                        (self.offsets[0][row], self.offsets[1][row]) = (offset.re, offset.im);
                    }
                    unsettled.extend((!settled).then_some(row));
                }
            }
            active = unsettled;
        }
        self.moves
    }

    /// One step of a row, and whether it is its last.
    ///
    /// Clearing the row's own pole leaves T = δ(1 + value) + w, and the step is T / (T′ + T·repulsion).
    fn update(&self, row: usize) -> (Move, bool) {
        let (node, offset, sums) = (&self.nodes[row], self.moves[row].offset, self.sums(row));
        let stay = Move { offset, spacing: sums.nearest };
        let cleared = offset * (Wide::ONE + sums.value) + node.weight;
        let noise = offset
            .abs()
            .mul_up(sums.noise.add_up(Magnitude::from_f64(4.0 * UNIT_ROUNDOFF)))
            .add_up(node.error);
        let step =
            cleared / (Wide::ONE + sums.value - offset * sums.descent + cleared * sums.repulsion);
        if cleared.abs() <= noise || !step.is_finite() {
            return (stay, true);
        }
        let negligible = sums.nearest.min(node.head.abs()).mul_pow2(-30);
        (Move { offset: offset - step, ..stay }, step.abs() < negligible)
    }

    fn sums(&self, row: usize) -> Sums {
        let lanes = self.nodes[row]
            .plain
            .and_then(|z| dispatch!(Level::new(), simd => self.plain_sums(simd, row, z)));
        let empty = Sums {
            value: Wide::ZERO,
            descent: Wide::ZERO,
            repulsion: Wide::ZERO,
            noise: Magnitude::ZERO,
            nearest: Magnitude::INFINITY,
        };
        let (listed, all) =
            if lanes.is_some() { (&self.unpacked[..], 0) } else { (&[][..], self.nodes.len()) };
        let others = listed.iter().copied().chain(0..all).filter(|&other| other != row);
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

    /// The sums over the plain nodes, unless they leave the range of `f64`.
    #[inline(always)]
    fn plain_sums<S: Simd>(&self, simd: S, row: usize, PlainPoint(z): PlainPoint) -> Option<Sums> {
        let splat = |x: f64| S::f64s::splat(simd, x);
        let zero = [splat(0.0); 2];
        let (mut value, mut descent, mut repulsion, mut noise, mut nearest) =
            (zero, zero, zero, splat(0.0), splat(f64::INFINITY));
        for start in (0..self.nodes.len()).step_by(S::f64s::LEN) {
            let load = |column: &[f64]| S::f64s::from_slice(simd, &column[start..][..S::f64s::LEN]);
            let (x, y, live) = self.columns.differences(simd, start, z, row as f64);
            let to_node = [x + self.offsets[0][row], y + self.offsets[1][row]];
            let to_iterate =
                [to_node[0] - load(&self.offsets[0]), to_node[1] - load(&self.offsets[1])];
            let (node_norm, iterate_norm) = (squared_norm(to_node), squared_norm(to_iterate));
            // One division serves both reciprocals.
            let both = live.select((node_norm * iterate_norm).recip(), splat(0.0));
            let (node_weight, iterate_weight) = (both * iterate_norm, both * node_norm);
            let inverse = [to_node[0] * node_weight, -to_node[1] * node_weight];
            let term = mul_add([load(&self.weights[0]), load(&self.weights[1])], inverse, zero);
            value = [value[0] + term[0], value[1] + term[1]];
            descent = mul_add(term, inverse, descent);
            repulsion[0] += (-to_iterate[0]).mul_add(iterate_weight, inverse[0]);
            repulsion[1] += to_iterate[1].mul_add(iterate_weight, inverse[1]);
            noise = load(&self.columns.size).mul_add(inverse[0].abs() + inverse[1].abs(), noise);
            nearest = nearest.min(live.select(iterate_norm, nearest));
        }
        let total = |sum: [S::f64s; 2], exponent: i64| {
            Wide::new(Complex64::new(sum[0].reduce_sum(), sum[1].reduce_sum()), exponent)
        };
        let sums = Sums {
            value: total(value, 0),
            descent: total(descent, -self.shift),
            repulsion: total(repulsion, -self.shift),
            noise: Magnitude::from_f64(noise.reduce_sum()),
            nearest: Magnitude::from_f64(nearest.reduce_min().sqrt()).mul_pow2(self.shift),
        };
        (sums.value.is_finite() && sums.descent.is_finite() && sums.repulsion.is_finite())
            .then_some(sums)
    }
}
