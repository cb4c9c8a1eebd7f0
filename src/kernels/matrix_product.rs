//! The product of two matrices of doubles.
//!
//! Each entry is the plain sum of its products, in an order that does not depend on the number of
//! threads. So it has the usual bound on its rounding, and it is exact if every partial sum is.

use fearless_simd::Level;
use fearless_simd::prelude::*;

use crate::ball::simd::dispatch;
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// The sums of one tile stay in registers: its rows, and three of the widest vectors.
const TILE_ROWS: usize = 4;
const TILE_COLUMNS: usize = 24;

/// So many rows of a strip of the right factor fit in the first cache.
const DEPTH: usize = 128;

/// The rows that one task multiplies, and the strips that one lays out.
const TASK_ROWS: usize = 128;
const TASK_STRIPS: usize = 8;

/// Some neighbouring columns of the right factor, row by row.
type Strip = Vec<[f64; TILE_COLUMNS]>;

type Tile = [[f64; TILE_COLUMNS]; TILE_ROWS];

/// Adds `sign` (1 or −1) times `left` · `right` to `sum`. All three are stored by rows, and `right`
/// has `inner` rows.
pub(crate) fn add_product(sum: &mut [f64], sign: f64, left: &[f64], right: &[f64], inner: usize) {
    if sum.is_empty() || inner == 0 {
        return;
    }
    let columns = right.len() / inner;
    let strips = parallel::tabulate(columns.div_ceil(TILE_COLUMNS), TASK_STRIPS, |number| {
        let mut strip = vec![[0.0; TILE_COLUMNS]; inner];
        for (place, row) in strip.iter_mut().zip(right.chunks(columns)) {
            place.iter_mut().zip(&row[number * TILE_COLUMNS..]).for_each(|(place, x)| *place = *x);
        }
        strip
    });
    let tasks = sum.chunks_mut(TASK_ROWS * columns).zip(left.chunks(TASK_ROWS * inner));
    parallel::for_each(tasks, |(sum, left)| {
        dispatch!(Level::new(), simd => add_rows(simd, sum, sign, left, &strips, inner));
    });
}

#[inline(always)]
fn add_rows<S: Simd>(
    simd: S,
    sum: &mut [f64],
    sign: f64,
    left: &[f64],
    strips: &[Strip],
    inner: usize,
) {
    let rows = left.len() / inner;
    let columns = sum.len() / rows;
    let mut packed = vec![[0.0; TILE_ROWS]; rows.div_ceil(TILE_ROWS) * DEPTH.min(inner)];
    for start in (0..inner).step_by(DEPTH) {
        let depth = DEPTH.min(inner - start);
        checkpoint(sum.len() * depth / 16);
        for (i, row) in left.chunks(inner).enumerate() {
            let places = &mut packed[i / TILE_ROWS * depth..][..depth];
            for (place, x) in places.iter_mut().zip(&row[start..]) {
                place[i % TILE_ROWS] = sign * x;
            }
        }
        for (first, strip) in (0..columns).step_by(TILE_COLUMNS).zip(strips) {
            for (band, left) in sum.chunks_mut(TILE_ROWS * columns).zip(packed.chunks(depth)) {
                let tile = tile(simd, left, &strip[start..][..depth]);
                for (row, terms) in band.chunks_mut(columns).zip(&tile) {
                    for (place, term) in row[first..].iter_mut().zip(terms) {
                        *place += term;
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn tile<S: Simd>(simd: S, left: &[[f64; TILE_ROWS]], right: &[[f64; TILE_COLUMNS]]) -> Tile {
    let (lanes, mut tile) = (S::f64s::LEN, [[0.0; TILE_COLUMNS]; TILE_ROWS]);
    for pass in 0..TILE_COLUMNS / (3 * lanes) {
        let place = |vector: usize| (3 * pass + vector) * lanes..(3 * pass + vector + 1) * lanes;
        let mut sums = [[S::f64s::splat(simd, 0.0); 3]; TILE_ROWS];
        for (factors, row) in left.iter().zip(right) {
            let a = S::f64s::from_slice(simd, &row[place(0)]);
            let b = S::f64s::from_slice(simd, &row[place(1)]);
            let c = S::f64s::from_slice(simd, &row[place(2)]);
            for (sum, &factor) in sums.iter_mut().zip(factors) {
                let x = S::f64s::splat(simd, factor);
                *sum = [x.mul_add(a, sum[0]), x.mul_add(b, sum[1]), x.mul_add(c, sum[2])];
            }
        }
        for (row, sum) in tile.iter_mut().zip(sums) {
            for (vector, part) in sum.into_iter().enumerate() {
                part.store_slice(&mut row[place(vector)]);
            }
        }
    }
    tile
}
