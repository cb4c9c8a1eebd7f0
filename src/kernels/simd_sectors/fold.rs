//! Row r of the fold is Σ a_j C(m_j, n) ρ^n over the m_j ≡ r (mod K), for each order n.

use fearless_simd::prelude::*;

use super::{MAX_ORDERS, Shape, cell_len};
use crate::ball::ComplexBall;
use crate::ball::simd::dispatch;
use crate::kernels::Laurent;
use crate::kernels::lanes::{Hardware, Lanes};
use crate::kernels::simd_horner::scaled_parts;

/// Twice the most lanes.
const BATCH: usize = 16;

pub(super) struct Folding<'a, B> {
    laurent: &'a Laurent<'a, B>,
    shape: Shape,
    unit: f64,
    /// The first parts of the weights, and then their second parts. Zero past the last order.
    weights: [f64; 2 * MAX_ORDERS],
}

/// For each order, the sums of two vectors of rows.
type Sums<L> = [[L; 2]; MAX_ORDERS];

impl<'a, B: Hardware> Folding<'a, B> {
    /// Order n is the sum of the a_j m_j (m_j − 1) … (m_j − n + 1) · `unit`^n, times weight n.
    pub(super) fn new(
        laurent: &'a Laurent<'a, B>,
        shape: Shape,
        unit: f64,
        weights: &[ComplexBall<B>],
    ) -> Self {
        let mut parts = [0.0; 2 * MAX_ORDERS];
        for (order, weight) in weights.iter().enumerate() {
            [parts[order], parts[MAX_ORDERS + order]] = scaled_parts(weight, 0)[0];
        }
        Self { laurent, shape, unit, weights: parts }
    }

    /// Fills `rows`. Row k takes the `residue` of k, which rises by one within each 16 rows.
    pub(super) fn run(&self, rows: &mut [f64], residue: &dyn Fn(usize) -> usize) {
        dispatch!(self.shape.level, simd => self.run_with(simd, rows, residue));
    }

    #[inline(always)]
    fn run_with<S: Simd>(&self, simd: S, rows: &mut [f64], residue: &dyn Fn(usize) -> usize) {
        let (Self { laurent, shape, .. }, batch) = (self, 2 * S::f64s::LEN);
        let mut sums = [[B::Lanes::<S>::splat(simd, [0.0; 2]); 2]; MAX_ORDERS];
        for (pass, rows) in rows.chunks_exact_mut(batch * shape.row_len).enumerate() {
            let offset = residue(batch * pass) as i64 - laurent.lowest_power;
            // The first term of the last row, less the rows before it.
            let first =
                ((offset + batch as i64 - 1) & (laurent.sectors as i64 - 1)) + 1 - batch as i64;
            for (side, terms) in [laurent.re, laurent.im].into_iter().enumerate() {
                if side == 0 || !shape.packed {
                    self.sum(simd, terms, first, &mut sums);
                }
                let first_order = if shape.packed { side * shape.width } else { 0 };
                self.weigh(simd, &sums, first_order, side, rows);
            }
        }
    }

    /// Sums the batches of `terms` that start at `first` and at each K-th place after it.
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, terms: &[B], first: i64, sums: &mut Sums<B::Lanes<S>>) {
        let (lanes, unit) = (S::f64s::LEN, self.unit);
        let step = self.shape.stride as f64 * unit;
        let sums = &mut sums[..self.shape.orders];
        sums.fill([B::Lanes::<S>::splat(simd, [0.0; 2]); 2]);
        let lane_offsets = S::f64s::from_fn(simd, |lane| lane as f64 * step);
        let mut start = first;
        while start < terms.len() as i64 {
            let mut gathered = [0.0; 2 * BATCH];
            for lane in 0..2 * lanes {
                if let Some(term) = terms.get((start + lane as i64) as usize) {
                    [gathered[lane], gathered[BATCH + lane]] = term.to_parts();
                }
            }
            // Two independent chains of products hide each other's latency.
            let mut left = B::Lanes::<S>::load(simd, &gathered, BATCH);
            let mut right = B::Lanes::<S>::load(simd, &gathered[lanes..], BATCH);
            let mut factor = lane_offsets + (self.laurent.lowest_power + start) as f64 * step;
            for sum in sums.iter_mut() {
                *sum = [sum[0].add(left), sum[1].add(right)];
                left = left.mul_float(factor);
                right = right.mul_float(factor + lanes as f64 * step);
                factor -= unit;
            }
            start += self.laurent.sectors as i64;
        }
    }

    /// Moves the sums from `first_order` on to one `side` of the cells, which turns lanes of rows
    /// into lanes of orders.
    #[inline(always)]
    fn weigh<S: Simd>(
        &self,
        simd: S,
        sums: &Sums<B::Lanes<S>>,
        first_order: usize,
        side: usize,
        rows: &mut [f64],
    ) {
        let (lanes, cell_len) = (S::f64s::LEN, cell_len::<S, B>());
        for cell in 0..self.shape.width / lanes {
            let order = first_order + cell * lanes;
            let sums = &sums[order..][..lanes];
            let weight = B::Lanes::<S>::load(simd, &self.weights[order..], MAX_ORDERS);
            for row in 0..2 * lanes {
                let turned = B::Lanes::<S>::from_parts(
                    #[inline(always)]
                    |part| S::f64s::from_fn(simd, |k| sums[k][row / lanes].part(part)[row % lanes]),
                );
                let at = row * self.shape.row_len + cell * cell_len + side * lanes;
                turned.mul(weight).store(&mut rows[at..at + cell_len - lanes], 2 * lanes);
            }
        }
    }
}
