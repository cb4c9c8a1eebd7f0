//! Exact arithmetic modulo a prime p < 2⁴⁹ in SIMD floats, and the passes of a transform.
//!
//! A residue is any integer of its class, and between passes its absolute value is at most 2p. The
//! comments give such bounds in multiples of p.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::ball::float::pow2;
use crate::ball::simd::fused;

pub(super) const LANES: usize = 8;

pub(super) type Row = [f64; LANES];

/// The floats within 2⁵¹ of this are exactly the integers.
const ROUNDER: f64 = 1.5 * pow2(52);

#[derive(Clone, Copy)]
pub(super) struct Modulus<S: Simd> {
    simd: S,
    minus_prime: f64x8<S>,
    inverse: f64x8<S>,
}

impl<S: Simd> Modulus<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, prime: f64) -> Self {
        let (minus_prime, inverse) = (f64x8::splat(simd, -prime), f64x8::splat(simd, 1.0 / prime));
        Self { simd, minus_prime, inverse }
    }

    #[inline(always)]
    pub(super) fn load(self, row: &Row) -> f64x8<S> {
        f64x8::load_array_ref(self.simd, row)
    }

    #[inline(always)]
    pub(super) fn splat(self, x: f64) -> f64x8<S> {
        f64x8::splat(self.simd, x)
    }

    /// x − qp for a whole q within 1/2 + u|x|/p of x/p, which must be below 2⁵¹. That is a whole
    /// number of at most p/2 + u|x|, so it is not rounded. For |x| ≤ 8p it is the least residue,
    /// since u|x| < 1/2 and p is odd.
    #[inline(always)]
    pub(super) fn reduce(self, x: f64x8<S>) -> f64x8<S> {
        let quotient = fused(x, self.inverse, self.splat(ROUNDER)) - ROUNDER;
        fused(quotient, self.minus_prime, x)
    }

    /// A residue of ab, for |ab| ≤ 4p². The rounded product and its error are whole numbers, the
    /// second at most u|ab|, so the result is exact and at most p/2 + |ab|/8p.
    #[inline(always)]
    pub(super) fn mul(self, a: f64x8<S>, b: f64x8<S>) -> f64x8<S> {
        let high = a * b;
        self.reduce(high) + fused(a, b, -high)
    }

    /// a ± root·b. A root is at most 1/2, so the sizes are at most |a| + 1/2 + |b|/16.
    #[inline(always)]
    pub(super) fn split(self, a: f64x8<S>, b: f64x8<S>, root: f64x8<S>) -> [f64x8<S>; 2] {
        let turned = self.mul(b, root);
        [a + turned, a - turned]
    }

    /// Twice what [`Self::split`] was given, for the inverse root and |a| + |b| ≤ 8. The second is at most 1.
    #[inline(always)]
    pub(super) fn join(self, a: f64x8<S>, b: f64x8<S>, root: f64x8<S>) -> [f64x8<S>; 2] {
        [a + b, self.mul(a - b, root)]
    }

    /// One level forward.
    #[inline(always)]
    pub(super) fn split_halves(self, low: &mut [Row], high: &mut [Row], root: f64) {
        let root = self.splat(root);
        for (a, b) in low.iter_mut().zip(high) {
            let [x, y] = self.split(self.reduce(self.load(a)), self.load(b), root);
            (*a, *b) = (x.to_array(), y.to_array());
        }
    }

    /// One level back.
    #[inline(always)]
    pub(super) fn join_halves(self, low: &mut [Row], high: &mut [Row], root: f64) {
        let root = self.splat(root);
        for (a, b) in low.iter_mut().zip(high) {
            let [x, y] = self.join(self.load(a), self.load(b), root);
            (*a, *b) = (self.reduce(x).to_array(), y.to_array());
        }
    }

    /// Two levels forward on block `index`. The first gives at most 9/8 and 21/8, the second 1.8.
    #[inline(always)]
    pub(super) fn split_quarters(self, block: &mut [Row], roots: &[f64], index: usize) {
        let [root, low_root, high_root] = self.family(roots, index);
        let [a, b, c, d] = quarters(block);
        for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
            let [x0, x2] = self.split(self.reduce(self.load(a)), self.load(c), root);
            let [x1, x3] = self.split(self.load(b), self.load(d), root);
            let ([y0, y1], [y2, y3]) =
                (self.split(x0, x1, low_root), self.split(x2, x3, high_root));
            (*a, *b, *c, *d) = (y0.to_array(), y1.to_array(), y2.to_array(), y3.to_array());
        }
    }

    /// Two levels back. The first gives at most 4 and 1, so only the sum of all four is reduced.
    #[inline(always)]
    pub(super) fn join_quarters(self, block: &mut [Row], roots: &[f64], index: usize) {
        let [root, low_root, high_root] = self.family(roots, index);
        let [a, b, c, d] = quarters(block);
        for (((a, b), c), d) in a.iter_mut().zip(b).zip(c).zip(d) {
            let [x0, x1] = self.join(self.load(a), self.load(b), low_root);
            let [x2, x3] = self.join(self.load(c), self.load(d), high_root);
            let ([y0, y2], [y1, y3]) = (self.join(x0, x2, root), self.join(x1, x3, root));
            let y0 = self.reduce(y0);
            (*a, *b, *c, *d) = (y0.to_array(), y1.to_array(), y2.to_array(), y3.to_array());
        }
    }

    /// The roots of a block and of its two halves.
    #[inline(always)]
    fn family(self, roots: &[f64], index: usize) -> [f64x8<S>; 3] {
        [self.splat(roots[index]), self.splat(roots[2 * index]), self.splat(roots[2 * index + 1])]
    }

    /// One of the last four levels, where each pair of rows holds so many `BLOCKS`. Interleaving the
    /// two rows brings the halves of each block into the same lanes. `first` counts pairs.
    #[inline(always)]
    pub(super) fn split_lanes<const BLOCKS: usize>(
        self,
        rows: &mut [Row],
        roots: &[f64],
        first: usize,
    ) {
        let roots = &roots.as_chunks::<BLOCKS>().0[first..];
        for ([a, b], roots) in rows.as_chunks_mut().0.iter_mut().zip(roots) {
            let (x, y) = (self.load(a), self.load(b));
            let (x, y) = if BLOCKS > 1 { x.interleave(y) } else { (x, y) };
            let x = if matches!(BLOCKS, 1 | 4) { self.reduce(x) } else { x };
            let [x, y] = self.split(x, y, self.repeated(roots));
            (*a, *b) = (x.to_array(), y.to_array());
        }
    }

    /// Undoes [`Self::split_lanes`]. Every other level leaves sizes up to 4.
    #[inline(always)]
    pub(super) fn join_lanes<const BLOCKS: usize>(
        self,
        rows: &mut [Row],
        roots: &[f64],
        first: usize,
    ) {
        let roots = &roots.as_chunks::<BLOCKS>().0[first..];
        for ([a, b], roots) in rows.as_chunks_mut().0.iter_mut().zip(roots) {
            let [x, y] = self.join(self.load(a), self.load(b), self.repeated(roots));
            let x = if matches!(BLOCKS, 1 | 4) { self.reduce(x) } else { x };
            let (x, y) = if BLOCKS > 1 { x.deinterleave(y) } else { (x, y) };
            (*a, *b) = (x.to_array(), y.to_array());
        }
    }

    #[inline(always)]
    fn repeated<const N: usize>(self, roots: &[f64; N]) -> f64x8<S> {
        let mut row = [0.0; LANES];
        for part in row.as_chunks_mut().0 {
            *part = *roots;
        }
        self.load(&row)
    }
}

#[inline(always)]
pub(super) fn quarters(block: &mut [Row]) -> [&mut [Row]; 4] {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    [a, b, c, d]
}
