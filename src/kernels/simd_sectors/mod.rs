//! Fold and FFT in SIMD lanes, with one bound for all their rounding.

mod filter;
mod fold;
mod table;
mod thinning;
mod transform;

use fearless_simd::Level;
use fearless_simd::prelude::*;

use super::generic::{self, order_weights};
use super::lanes::{Hardware, Lanes, Pair};
use super::{Laurent, SectorTable, UnitRoots};
use crate::ball::float::{UNDERFLOW, pow2, split_exponent};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, DdBall, Magnitude};
use crate::runtime::parallel;
use fold::Folding;
use table::Table;
use thinning::Thinned;

/// The most Taylor coefficients.
const MAX_ORDERS: usize = 64;

/// Rows that stay in the cache while they are transformed.
const TILE_ROWS: usize = 2048;

/// A larger table is cut into at most this many blocks, a power of four.
const MAX_BLOCKS: usize = 64;

/// Tiles that are worth a task of their own.
const TASK_TILES: usize = 4;

/// Row k holds the expansion around root k, in cells. A cell is a vector of real parts and one of
/// imaginary parts, and both again for the low parts of double-doubles.
///
/// Real input packs order n + `width` into the imaginary part of order n, which halves the table.
#[derive(Clone, Copy)]
struct Shape {
    level: Level,
    orders: usize,
    /// The complex numbers in a row.
    width: usize,
    row_len: usize,
    packed: bool,
    /// The terms are powers of z^`stride`, so sector k has row k / `stride`.
    stride: usize,
}

pub(crate) fn sector_table<B: Hardware>(
    level: Level,
    laurent: &Laurent<B>,
    bits: u32,
) -> Box<dyn SectorTable<B>> {
    if laurent.orders > MAX_ORDERS {
        return generic::sector_table(laurent, bits);
    }
    let Some(thinned) = Thinned::new(level, laurent, bits) else {
        return Box::new(build(level, laurent, 1, bits));
    };
    let table = build(level, &thinned.in_place_of(laurent), thinned.stride, bits);
    Box::new(Table { error: table.error.add_up(thinned.error), ..table })
}

fn build<B: Hardware>(level: Level, laurent: &Laurent<B>, stride: usize, bits: u32) -> Table {
    let (orders, packed) = (laurent.orders, laurent.im.is_empty());
    let lanes = dispatch!(level, simd => lane_count(simd));
    let width = orders.div_ceil(if packed { 2 } else { 1 }).next_multiple_of(lanes);
    let shape = Shape { level, orders, width, row_len: 2 * width * B::PARTS, packed, stride };

    // With σ the power of two above ρ, each factor (m − n)σ is exact, and (ρ/σ)^n / n! comes last.
    let unit = pow2(split_exponent(laurent.reach).1 + 1);
    let weights = order_weights::<DdBall>(laurent.reach / unit, orders, bits);
    let weights: Vec<ComplexBall<B>> = weights.iter().map(|weight| weight.convert(bits)).collect();
    let folding = Folding::new(laurent, shape, unit, &weights);

    let rows = laurent.wanted.map(|sectors| rows_of(sectors, shape));
    let mut floats = laurent.buffers.take(laurent.sectors * shape.row_len);
    let blocks = fold_and_split(&folding, laurent, shape, &mut floats);
    let block_len = floats.len() / blocks;
    parallel::for_each(floats.chunks_mut(block_len).enumerate(), |(block, floats)| {
        transform::run(level, floats, shape.row_len, block, laurent.unit_roots, rows.as_deref());
    });
    let mut wanted = laurent.wanted.map(<[usize]>::to_vec);
    wanted.iter_mut().for_each(|sectors| sectors.sort_unstable());
    Table { floats, shape, wanted, error: rounding_error(laurent, &weights) }
}

fn lane_count<S: Simd>(_: S) -> usize {
    S::f64s::LEN
}

/// The rows that `sectors` are unpacked from, in rising order.
fn rows_of(sectors: &[usize], shape: Shape) -> Vec<usize> {
    let own = sectors.iter().map(|sector| sector / shape.stride);
    let mirrors = own.clone().filter(|_| shape.packed).map(UnitRoots::conjugate);
    let mut rows: Vec<usize> = own.chain(mirrors).collect();
    rows.sort_unstable();
    rows
}

/// Folds the terms into `table`, and takes the first levels of the transform, after which it falls
/// into blocks that are independent. Returns their number.
///
/// These levels join only rows at the same place in their blocks. So a tile with a strip from each
/// block takes them all in the cache, and the table is written once.
fn fold_and_split<B: Hardware>(
    folding: &Folding<B>,
    laurent: &Laurent<B>,
    shape: Shape,
    table: &mut [f64],
) -> usize {
    let sectors = laurent.sectors;
    if sectors <= 2 * TILE_ROWS {
        folding.run(table, &|row| row);
        return 1;
    }
    let blocks = 4usize.pow((2 * sectors / TILE_ROWS).ilog(4)).min(MAX_BLOCKS);
    let (block_rows, strip_rows) = (sectors / blocks, TILE_ROWS / blocks);
    let strip_len = strip_rows * shape.row_len;

    let task_rows = (TASK_TILES * strip_rows).min(block_rows);
    let mut tasks: Vec<Vec<&mut [f64]>> = (0..block_rows / task_rows).map(|_| Vec::new()).collect();
    for (index, strips) in table.chunks_mut(task_rows * shape.row_len).enumerate() {
        tasks[index % (block_rows / task_rows)].push(strips);
    }
    parallel::for_each(tasks.into_iter().enumerate(), |(task, mut targets)| {
        let mut tile = laurent.buffers.take(blocks * strip_len);
        for strip in 0..task_rows / strip_rows {
            let first = task * task_rows + strip * strip_rows;
            folding.run(&mut tile, &|row| row / strip_rows * block_rows + first + row % strip_rows);
            transform::run(shape.level, &mut tile, strip_len, 0, laurent.unit_roots, None);
            for (target, floats) in targets.iter_mut().zip(tile.chunks(strip_len)) {
                target[strip * strip_len..][..strip_len].copy_from_slice(floats);
            }
        }
    });
    blocks
}

/// Bounds the errors of one row, summed over its orders.
///
/// Each entry is a sum of terms a_j C(m_j, n) ρ^n ω^(m_j), whose moduli add up over j and n to at
/// most the mass. On its way a term meets these relative errors:
///
/// - the fold: a product for each order, a sum for each wrap, and the weight with its own error;
/// - each level of the FFT: a product (2√2·U), a sum (U), and the error of the twiddle factor, a
///   product (2√2·U) of two table entries (δ each). Together less than 7U + 3δ, for δ ≤ 1/8;
/// - one sum to unpack real input, which also counts every error twice.
///
/// If those add up to x < 1, their product errs by at most e^x − 1 ≤ x/(1 − x). What underflow
/// loses grows afterwards by no more than a term does.
fn rounding_error<B: Hardware>(laurent: &Laurent<B>, weights: &[ComplexBall<B>]) -> Magnitude {
    let levels = f64::from(laurent.sectors.ilog2());
    let wraps = laurent.re.len().div_ceil(laurent.sectors);
    let roundings = (laurent.orders + wraps + 2) as f64 + 7.0 * levels;
    let weight_error =
        weights.iter().map(|w| w.radius().div_up(w.abs_lower())).fold(Magnitude::ZERO, Ord::max);
    let twiddle_error = laurent.unit_roots.factor_radius().times_up(3.0 * levels);
    let total = Magnitude::sum_up([
        Magnitude::from_f64(roundings * B::ROUNDOFF),
        weight_error,
        twiddle_error,
    ]);
    let relative = total.div_up(Magnitude::ONE.sub_down(total));
    let error = laurent.mass.mul_up(relative).add_up(laurent.growth.times_up(UNDERFLOW));
    error.mul_pow2(i64::from(laurent.im.is_empty()))
}

/// The floats in a cell.
#[inline(always)]
fn cell_len<S: Simd, B: Hardware>() -> usize {
    2 * B::PARTS * S::f64s::LEN
}

#[inline(always)]
fn load<S: Simd, B: Hardware>(simd: S, cell: &[f64]) -> Pair<B::Lanes<S>> {
    let lanes = S::f64s::LEN;
    Pair {
        re: Lanes::load(simd, cell, 2 * lanes),
        im: Lanes::load(simd, &cell[lanes..], 2 * lanes),
    }
}

#[inline(always)]
fn store<S: Simd, B: Hardware>(pair: Pair<B::Lanes<S>>, cell: &mut [f64]) {
    let lanes = S::f64s::LEN;
    pair.re.store(cell, 2 * lanes);
    pair.im.store(&mut cell[lanes..], 2 * lanes);
}
