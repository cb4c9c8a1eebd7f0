//! The sums of the secular equation over the nodes that floats can hold: one by one in SIMD lanes,
//! or the far ones from a tree.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::repulsion;
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;
use crate::certify::Columns;
use crate::kernels::multipole::{Cell, RATIO, Site, Tree, series_at};
use crate::runtime::parallel;
use crate::search::complex_lanes::{mul_add, squared_norm};

/// The number of terms in a far sum of values, chosen to match the accuracy of a direct sum in floats.
const ORDERS: usize = 32;

/// The far sums leave the tails out, so a node is far only from this share of its modulus on.
const TAIL_DISTANCE: f64 = pow2(-16);

/// The sums over the other nodes j, at the iterate x of one row.
#[derive(Clone, Copy)]
pub(super) struct Sums<Number, Size> {
    /// Σ w_j/(x − b_j).
    pub(super) value: Number,
    /// Σ w_j/(x − b_j)².
    pub(super) descent: Number,
    /// Σ 1/(x − b_j) − 1/(x − x_j).
    pub(super) repulsion: Number,
    /// About how uncertain `value` is.
    pub(super) noise: Size,
    pub(super) nearest: Size,
}

pub(super) type PlainSums = Sums<Complex64, f64>;

/// The nodes b_j with their errors in the `size` field, their weights w_j, and the offsets
/// x_j − b_j of their iterates. Nodes that are too near each other for floats share an `id`, and are
/// left out of each other's sums.
pub(super) struct Terms {
    pub(super) nodes: Columns,
    /// What the nodes have beyond their floats. It is empty if none has more.
    pub(super) tails: [Vec<f64>; 2],
    pub(super) weights: [Vec<f64>; 2],
    pub(super) offsets: [Vec<f64>; 2],
}

/// The iterate `node` + `tail` + `offset`.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub(super) id: f64,
    pub(super) node: Complex64,
    pub(super) tail: Complex64,
    pub(super) offset: Complex64,
}

fn at([re, im]: &[Vec<f64>; 2], index: usize) -> Complex64 {
    Complex64::new(re[index], im[index])
}

impl Terms {
    pub(super) fn subset(&self, indices: &[usize]) -> Self {
        let nodes = self.nodes.subset(indices);
        let gather = |column: &Vec<f64>| {
            let mut part: Vec<f64> = indices.iter().map(|&index| column[index]).collect();
            part.resize(nodes.id.len(), 0.0);
            part
        };
        let [weights, offsets] =
            [&self.weights, &self.offsets].map(|pair| pair.each_ref().map(gather));
        let tails = self
            .tails
            .each_ref()
            .map(|tails| if tails.is_empty() { Vec::new() } else { gather(tails) });
        Self { nodes, tails, weights, offsets }
    }

    pub(super) fn offset(&self, index: usize) -> Complex64 {
        at(&self.offsets, index)
    }

    pub(super) fn set_offset(&mut self, index: usize, offset: Complex64) {
        (self.offsets[0][index], self.offsets[1][index]) = (offset.re, offset.im);
    }

    /// The sums at the iterate of a `row`, over the nodes that do not have its id.
    pub(super) fn sums(&self, row: Row) -> PlainSums {
        dispatch!(Level::new(), simd => self.sums_with(simd, row))
    }

    #[inline(always)]
    fn sums_with<S: Simd>(&self, simd: S, Row { id, node, tail, offset }: Row) -> PlainSums {
        let splat = |x: f64| S::f64s::splat(simd, x);
        let zero = [splat(0.0); 2];
        let (mut value, mut descent, mut repulsion, mut noise, mut nearest) =
            (zero, zero, zero, splat(0.0), splat(f64::INFINITY));
        for start in (0..self.nodes.id.len()).step_by(S::f64s::LEN) {
            let load = |column: &[f64]| S::f64s::from_slice(simd, &column[start..][..S::f64s::LEN]);
            let (mut x, mut y, live) = self.nodes.differences(simd, start, node, id);
            if !self.tails[0].is_empty() {
                (x, y) =
                    (x - (load(&self.tails[0]) - tail.re), y - (load(&self.tails[1]) - tail.im));
            }
            let to_node = [x + offset.re, y + offset.im];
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
            noise = load(&self.nodes.size).mul_add(inverse[0].abs() + inverse[1].abs(), noise);
            nearest = nearest.min(live.select(iterate_norm, nearest));
        }
        let total = |sum: [S::f64s; 2]| Complex64::new(sum[0].reduce_sum(), sum[1].reduce_sum());
        Sums {
            value: total(value),
            descent: total(descent),
            repulsion: total(repulsion),
            noise: noise.reduce_sum(),
            nearest: nearest.reduce_min().sqrt(),
        }
    }
}

/// The far sums for some rows, with all iterates where they are now.
pub(super) struct FarSums {
    pub(super) tree: Tree,
    series: Vec<Series>,
}

struct Series {
    values: [Complex64; ORDERS],
    repulsions: [Complex64; repulsion::ORDERS],
    noise: f64,
}

impl FarSums {
    pub(super) fn new(terms: &Terms, rows: &[usize]) -> Self {
        let node = |index: usize| terms.nodes.point(index);
        let iterate = |index: usize| node(index) + terms.offset(index);
        let sources: Vec<Site> = terms.nodes.sites().collect();
        let untold = if terms.tails[0].is_empty() { 0.0 } else { TAIL_DISTANCE };
        let leeway = |j: usize| terms.offset(j).l1_norm() + untold * node(j).l1_norm();
        let leeway: Vec<f64> = (0..terms.nodes.id.len()).map(leeway).collect();
        let tree =
            Tree::new(rows.iter().map(|&row| (iterate(row), row)).collect(), &sources, &leeway);
        let series = |cell: &Cell| {
            let mut repulsions = cell.power_sums(|j| [node(j), Complex64::ONE]);
            let moved: [_; repulsion::ORDERS] = cell.power_sums(|j| [iterate(j), Complex64::ONE]);
            repulsions.iter_mut().zip(moved).for_each(|(sum, moved)| *sum -= moved);
            let noise = |&j: &usize| terms.nodes.size[j] / (node(j) - cell.centre).l1_norm();
            Series {
                values: cell.power_sums(|j| [node(j), at(&terms.weights, j)]),
                repulsions,
                noise: 2.0 / (1.0 - RATIO) * cell.far.iter().map(noise).sum::<f64>(),
            }
        };
        let cells = &tree.cells;
        let series = parallel::tabulate(cells.len(), repulsion::TASK_CELLS, |k| series(&cells[k]));
        Self { tree, series }
    }

    /// Adds the far part at the iterate of a row to the `near` sums, along the `path` to its leaf.
    pub(super) fn complete(
        &self,
        mut near: PlainSums,
        path: &[usize],
        Row { node, offset, .. }: Row,
    ) -> PlainSums {
        for (cell, series) in path.iter().map(|&k| (&self.tree.cells[k], &self.series[k])) {
            if !cell.far.is_empty() {
                let t = cell.scaled(node - cell.centre + offset);
                let [value, slope] = series_at(&series.values, t);
                near.value -= value / cell.radius;
                near.descent += slope / (cell.radius * cell.radius);
                near.repulsion -= series_at(&series.repulsions, t)[0] / cell.radius;
                near.noise += series.noise;
            }
        }
        near.nearest = near.nearest.min(node.l1_norm());
        near
    }
}
