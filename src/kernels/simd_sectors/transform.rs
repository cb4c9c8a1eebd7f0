//! The transform of `generic.rs`, two levels at a time and depth first, so that it stays in the cache.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::{cell_len, load, store};
use crate::ball::simd::dispatch;
use crate::kernels::UnitRoots;
use crate::kernels::lanes::{Hardware, Lanes, Pair};
use crate::kernels::simd_horner::scaled_parts;

/// Reduces a polynomial modulo X^rows − root(`node`) to its values. Its coefficients are rows of
/// `row_len` floats, and value k is that at root(node · rows + k). Only those at the `wanted`
/// roots, a rising list, are finished.
pub(super) fn run<B: Hardware>(
    level: Level,
    floats: &mut [f64],
    row_len: usize,
    node: usize,
    roots: &UnitRoots<B>,
    wanted: Option<&[usize]>,
) {
    dispatch!(level, simd => run_with(simd, floats, row_len, node, roots, wanted));
}

#[inline(always)]
fn run_with<S: Simd, B: Hardware>(
    simd: S,
    floats: &mut [f64],
    row_len: usize,
    node: usize,
    roots: &UnitRoots<B>,
    mut wanted: Option<&[usize]>,
) {
    let rows = floats.len() / row_len;
    let levels = rows.ilog2();
    if levels % 2 == 1 {
        one_level(simd, floats, node, roots);
    }
    let mut row = 0;
    while row < rows {
        let index = node * rows + row;
        let gap = wanted.as_mut().map_or(0, |wanted| {
            *wanted = &wanted[wanted.partition_point(|&next| next < index)..];
            wanted.first().map_or(rows, |next| next - index)
        });
        // The blocks that start at this row have 2^depth rows, and each quarter of that in turn.
        let mut depth = row.trailing_zeros().min(levels) & !1;
        while depth > 0 && gap < 1 << depth {
            two_levels(
                simd,
                &mut floats[row * row_len..][..row_len << depth],
                index >> depth,
                roots,
            );
            depth -= 2;
        }
        row += 1 << depth.max(2);
    }
}

#[inline(always)]
fn one_level<S: Simd, B: Hardware>(simd: S, floats: &mut [f64], node: usize, roots: &UnitRoots<B>) {
    let (twiddle, cell_len) = (twiddle(simd, roots, 2 * node), cell_len::<S, B>());
    let (low, high) = floats.split_at_mut(floats.len() / 2);
    for (low, high) in low.chunks_exact_mut(cell_len).zip(high.chunks_exact_mut(cell_len)) {
        let turned = load::<S, B>(simd, high).mul(twiddle);
        let (sum, difference) = load::<S, B>(simd, low).sum_and_difference(turned);
        store::<S, B>(sum, low);
        store::<S, B>(difference, high);
    }
}

#[inline(always)]
fn two_levels<S: Simd, B: Hardware>(
    simd: S,
    floats: &mut [f64],
    node: usize,
    roots: &UnitRoots<B>,
) {
    let (outer, left) = (twiddle(simd, roots, 2 * node), twiddle(simd, roots, 4 * node));
    let right = Pair { re: left.im.neg(), im: left.re };
    let (quarter, cell_len) = (floats.len() / 4, cell_len::<S, B>());
    let (low, high) = floats.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    let low = a.chunks_exact_mut(cell_len).zip(b.chunks_exact_mut(cell_len));
    let high = c.chunks_exact_mut(cell_len).zip(d.chunks_exact_mut(cell_len));
    for ((a, b), (c, d)) in low.zip(high) {
        let (a1, c1) = load::<S, B>(simd, a).sum_and_difference(load::<S, B>(simd, c).mul(outer));
        let (b1, d1) = load::<S, B>(simd, b).sum_and_difference(load::<S, B>(simd, d).mul(outer));
        let (a2, b2) = a1.sum_and_difference(b1.mul(left));
        let (c2, d2) = c1.sum_and_difference(d1.mul(right));
        store::<S, B>(a2, a);
        store::<S, B>(b2, b);
        store::<S, B>(c2, c);
        store::<S, B>(d2, d);
    }
}

#[inline(always)]
fn twiddle<S: Simd, B: Hardware>(simd: S, roots: &UnitRoots<B>, index: usize) -> Pair<B::Lanes<S>> {
    let (high, low) = roots.factors(index);
    Pair::splat(simd, scaled_parts(high, 0)).mul(Pair::splat(simd, scaled_parts(low, 0)))
}
