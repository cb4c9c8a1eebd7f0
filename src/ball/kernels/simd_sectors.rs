//! Fold and FFT in SIMD lanes, with one bound for all their rounding.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use num_complex::Complex64;

use super::generic::order_weights;
use super::lanes::{Hardware, Lanes, Pair, Parts};
use super::simd_horner::{Blocks, Term, evaluate, scaled_parts};
use super::{Jet, Laurent, SectorTable, UnitRoots};
use crate::ball::float::{UNDERFLOW, pow2, rounding_factor, split_exponent, two_sum};
use crate::ball::simd::dispatch;
use crate::ball::{ComplexBall, DdBall, F64Ball, Magnitude};
use crate::parallel;

/// The most Taylor coefficients, and twice the most lanes.
const MAX_ORDERS: usize = 64;
const BATCH: usize = 16;

/// Rows that are worth a task of their own.
const TASK_ROWS: usize = 512;

/// No more than the fewest rows that a table has.
const READ_AHEAD_ROWS: usize = 16;

/// Row k holds the expansion around root k: `width` real parts, then `width` imaginary parts, and
/// all that again for the low parts of double-doubles.
///
/// Real input packs order n + width into the imaginary part of order n, which halves the table.
struct Table {
    floats: Vec<f64>,
    shape: Shape,
    error: Magnitude,
}

#[derive(Clone, Copy)]
struct Shape {
    level: Level,
    orders: usize,
    width: usize,
    row_len: usize,
    packed: bool,
}

pub(crate) fn sector_table<B: Hardware>(
    level: Level,
    laurent: &Laurent<B>,
    bits: u32,
) -> Box<dyn SectorTable<B>> {
    if laurent.orders > MAX_ORDERS {
        return super::sector_table(laurent, bits);
    }
    let packed = laurent.im.is_empty();
    let lanes = dispatch!(level, simd => lane_count(simd));
    let width = laurent.orders.div_ceil(if packed { 2 } else { 1 }).next_multiple_of(lanes);
    let shape =
        Shape { level, orders: laurent.orders, width, row_len: 2 * width * B::PARTS, packed };

    // With σ the power of two above ρ, each factor (m − n)σ is exact, and (ρ/σ)^n / n! comes last.
    let unit = pow2(split_exponent(laurent.reach).1 + 1);
    let weights: Vec<ComplexBall<B>> =
        order_weights::<DdBall>(laurent.reach / unit, laurent.orders, bits)
            .iter()
            .map(|w| w.convert(bits))
            .collect();
    let weight_parts: Vec<Parts> =
        weights.iter().map(|weight| scaled_parts(weight, 0)[0]).collect();

    let mut floats = vec![0.0; laurent.sectors * shape.row_len];
    parallel::for_each(floats.chunks_mut(TASK_ROWS * shape.row_len).enumerate(), |(task, rows)| {
        dispatch!(level, simd => fold(simd, laurent, shape, unit, &weight_parts, task * TASK_ROWS, rows));
    });
    transform(shape, &mut floats, 0, laurent.unit_roots);
    Box::new(Table { floats, shape, error: rounding_error(laurent, &weights) })
}

fn lane_count<S: Simd>(_: S) -> usize {
    S::f64s::LEN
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

/// Fills the rows from `first_row` on with Σ a_j C(m_j, n) ρ^n over the m_j ≡ row (mod K).
#[inline(always)]
fn fold<S: Simd, B: Hardware>(
    simd: S,
    laurent: &Laurent<B>,
    shape: Shape,
    unit: f64,
    weights: &[Parts],
    first_row: usize,
    rows: &mut [f64],
) {
    let (lanes, sectors) = (S::f64s::LEN, laurent.sectors as i64);
    let zero = B::Lanes::<S>::splat(simd, [0.0; 2]);
    let lane_offsets = S::f64s::from_fn(simd, |lane| lane as f64 * unit);
    let mut sums = [[zero; 2]; MAX_ORDERS];
    let sums = &mut sums[..shape.orders];
    for (pass, rows) in rows.chunks_exact_mut(2 * lanes * shape.row_len).enumerate() {
        let residue = (first_row + 2 * lanes * pass) as i64;
        let first = (residue - laurent.lowest_power).rem_euclid(sectors);
        let first = if first + 2 * lanes as i64 > sectors { first - sectors } else { first };
        for (terms, column) in [(laurent.re, 0), (laurent.im, shape.width)] {
            if terms.is_empty() {
                continue;
            }
            sums.fill([zero; 2]);
            for start in (first..terms.len() as i64).step_by(laurent.sectors) {
                let mut gathered = [0.0; 2 * BATCH];
                for lane in 0..2 * lanes {
                    if let Some(term) = terms.get((start + lane as i64) as usize) {
                        [gathered[lane], gathered[BATCH + lane]] = term.to_parts();
                    }
                }
                // Two independent chains of products hide each other's latency.
                let mut left = B::Lanes::<S>::load(simd, &gathered, BATCH);
                let mut right = B::Lanes::<S>::load(simd, &gathered[lanes..], BATCH);
                let mut factor = lane_offsets + (laurent.lowest_power + start) as f64 * unit;
                for sum in sums.iter_mut() {
                    *sum = [sum[0].add(left), sum[1].add(right)];
                    (left, right) =
                        (left.mul_float(factor), right.mul_float(factor + lanes as f64 * unit));
                    factor -= unit;
                }
            }
            for (order, (sum, &weight)) in sums.iter().zip(weights).enumerate() {
                let mut weighted = [0.0; 2 * BATCH];
                let weight = B::Lanes::<S>::splat(simd, weight);
                sum[0].mul(weight).store(&mut weighted, BATCH);
                sum[1].mul(weight).store(&mut weighted[lanes..], BATCH);
                for lane in 0..2 * lanes {
                    for part in 0..B::PARTS {
                        rows[lane * shape.row_len + 2 * shape.width * part + column + order] =
                            weighted[part * BATCH + lane];
                    }
                }
            }
        }
    }
}

/// The transform of `generic.rs`, two levels in each pass over memory.
fn transform<B: Hardware>(shape: Shape, rows: &mut [f64], node: usize, roots: &UnitRoots<B>) {
    let task = TASK_ROWS * shape.row_len;
    if rows.len() <= 2 * task {
        return dispatch!(shape.level, simd => transform_in_cache(simd, shape, rows, node, roots));
    }

    let [a, b, c, d] = quarters(rows).map(|quarter| quarter.chunks_mut(task));
    parallel::for_each(a.zip(b).zip(c.zip(d)), |((a, b), (c, d))| {
        dispatch!(shape.level, simd => two_levels(simd, shape, [a, b, c, d], node, roots));
    });
    parallel::for_each((4 * node..).zip(quarters(rows)), |(child, rows)| {
        transform(shape, rows, child, roots)
    });
}

#[inline(always)]
fn quarters(rows: &mut [f64]) -> [&mut [f64]; 4] {
    let (low, high) = rows.split_at_mut(rows.len() / 2);
    let ((a, b), (c, d)) = (low.split_at_mut(low.len() / 2), high.split_at_mut(high.len() / 2));
    [a, b, c, d]
}

#[inline(always)]
fn transform_in_cache<S: Simd, B: Hardware>(
    simd: S,
    shape: Shape,
    rows: &mut [f64],
    node: usize,
    roots: &UnitRoots<B>,
) {
    let (mut block, mut first_node) = (rows.len(), node);
    if (rows.len() / shape.row_len).ilog2() % 2 == 1 {
        let twiddle = twiddle(simd, roots, 2 * node);
        let (low, high) = rows.split_at_mut(block / 2);
        for row in (0..low.len()).step_by(shape.row_len) {
            for at in (row..row + shape.width).step_by(S::f64s::LEN) {
                let turned = load::<S, B>(simd, shape, &high[at..]).mul(twiddle);
                let (sum, difference) =
                    load::<S, B>(simd, shape, &low[at..]).sum_and_difference(turned);
                store::<S, B>(shape, sum, &mut low[at..]);
                store::<S, B>(shape, difference, &mut high[at..]);
            }
        }
        (block, first_node) = (block / 2, 2 * node);
    }
    while block > shape.row_len {
        for (offset, rows) in rows.chunks_exact_mut(block).enumerate() {
            two_levels(simd, shape, quarters(rows), first_node + offset, roots);
        }
        (block, first_node) = (block / 4, 4 * first_node);
    }
}

#[inline(always)]
fn two_levels<S: Simd, B: Hardware>(
    simd: S,
    shape: Shape,
    [a, b, c, d]: [&mut [f64]; 4],
    node: usize,
    roots: &UnitRoots<B>,
) {
    let (outer, left) = (twiddle(simd, roots, 2 * node), twiddle(simd, roots, 4 * node));
    let right = Pair { re: left.im.neg(), im: left.re };
    let mut row = 0;
    while row < a.len() {
        for vector in 0..shape.width / S::f64s::LEN {
            let at = row + vector * S::f64s::LEN;
            let (a1, c1) = load::<S, B>(simd, shape, &a[at..])
                .sum_and_difference(load::<S, B>(simd, shape, &c[at..]).mul(outer));
            let (b1, d1) = load::<S, B>(simd, shape, &b[at..])
                .sum_and_difference(load::<S, B>(simd, shape, &d[at..]).mul(outer));
            let ((a2, b2), (c2, d2)) =
                (a1.sum_and_difference(b1.mul(left)), c1.sum_and_difference(d1.mul(right)));
            store::<S, B>(shape, a2, &mut a[at..]);
            store::<S, B>(shape, b2, &mut b[at..]);
            store::<S, B>(shape, c2, &mut c[at..]);
            store::<S, B>(shape, d2, &mut d[at..]);
        }
        row += shape.row_len;
    }
}

#[inline(always)]
fn twiddle<S: Simd, B: Hardware>(simd: S, roots: &UnitRoots<B>, index: usize) -> Pair<B::Lanes<S>> {
    let (high, low) = roots.factors(index);
    Pair::splat(simd, scaled_parts(high, 0)).mul(Pair::splat(simd, scaled_parts(low, 0)))
}

#[inline(always)]
fn load<S: Simd, B: Hardware>(simd: S, shape: Shape, floats: &[f64]) -> Pair<B::Lanes<S>> {
    let stride = 2 * shape.width;
    Pair {
        re: Lanes::load(simd, floats, stride),
        im: Lanes::load(simd, &floats[shape.width..], stride),
    }
}

#[inline(always)]
fn store<S: Simd, B: Hardware>(shape: Shape, pair: Pair<B::Lanes<S>>, floats: &mut [f64]) {
    pair.re.store(floats, 2 * shape.width);
    pair.im.store(&mut floats[shape.width..], 2 * shape.width);
}

impl Table {
    /// The coefficients of one sector. For packed Z = X + iY with X and Y real before the
    /// transform, X(ω) = (Z(ω) + conj Z(conj ω))/2 and Y(ω) = (Z(ω) − conj Z(conj ω))/2i.
    #[inline(always)]
    fn unpack<B: Hardware, T>(
        &self,
        sector: usize,
        out: &mut Vec<T>,
        make: impl Fn([Parts; 2]) -> T,
    ) {
        let Shape { orders, width, row_len, packed, .. } = self.shape;
        let side = |sector: usize, column: usize| {
            let row = &self.floats[sector * row_len + column..];
            let (high, low) = (&row[..width], &row[2 * width * (B::PARTS - 1)..][..width]);
            high.iter().zip(low).map(|(&high, &low)| [high, if B::PARTS == 2 { low } else { 0.0 }])
        };
        let own = side(sector, 0).zip(side(sector, width));
        out.clear();
        if packed {
            let mirror = UnitRoots::conjugate(sector);
            let both = own.zip(side(mirror, 0).zip(side(mirror, width)));
            out.extend(
                both.clone()
                    .map(|((a, b), (c, d))| make([mean::<B>(a, c, 1.0), mean::<B>(b, d, -1.0)])),
            );
            out.extend(
                both.map(|((a, b), (c, d))| make([mean::<B>(b, d, 1.0), mean::<B>(c, a, -1.0)])),
            );
        } else {
            out.extend(own.map(|(re, im)| make([re, im])));
        }
        out.truncate(orders);
    }

    /// Touches each cache line of the next rows and of their mirror images, so that the loads overlap.
    fn read_ahead(&self, first: usize) {
        for first in [first, UnitRoots::conjugate(first) & !(READ_AHEAD_ROWS - 1)] {
            let rows =
                &self.floats[first * self.shape.row_len..][..READ_AHEAD_ROWS * self.shape.row_len];
            std::hint::black_box(
                rows.iter().step_by(8).fold(0, |bits, float| bits ^ float.to_bits()),
            );
        }
    }

    fn unpacked<B: Hardware, T>(&self, sector: usize, make: impl Fn([Parts; 2]) -> T) -> Vec<T> {
        let mut out = Vec::with_capacity(2 * self.shape.width);
        self.unpack::<B, T>(sector, &mut out, make);
        out
    }
}

/// (x + sign·y)/2, rounded like a sum of [`Lanes`].
#[inline(always)]
fn mean<B: Hardware>(x: Parts, y: Parts, sign: f64) -> Parts {
    if B::PARTS == 1 {
        return [0.5 * (x[0] + sign * y[0]), 0.0];
    }
    let (high, carry) = two_sum(x[0], sign * y[0]);
    let (high, low) = two_sum(high, carry + (x[1] + sign * y[1]));
    [0.5 * high, 0.5 * low]
}

impl<B: Hardware> SectorTable<B> for Table {
    fn error(&self) -> Magnitude {
        self.error
    }

    fn coefficients(&self, sector: usize) -> Vec<ComplexBall<B>> {
        self.unpacked::<B, _>(sector, |[re, im]| {
            ComplexBall::new(B::from_parts(re), B::from_parts(im))
        })
    }

    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> (i64, Magnitude) {
        if sector.is_multiple_of(READ_AHEAD_ROWS) {
            self.read_ahead(sector);
        }
        self.unpack::<B, _>(sector, sketch, |[re, im]| Complex64::new(re[0], im[0]));
        (0, Magnitude::ZERO)
    }

    fn jets(&self, sector: usize, points: &[ComplexBall<B>], _: u32) -> Vec<Jet<ComplexBall<B>>> {
        let terms = self.unpacked::<B, _>(sector, |value| Term::new::<B>(value, 0.0));
        evaluate(self.shape.level, &Blocks::single(terms), points, true)
    }

    fn rough_value(&self, sector: usize, point: ComplexBall<F64Ball>) -> ComplexBall<F64Ball> {
        let terms = self.unpacked::<B, _>(sector, |[re, im]| {
            Term::new::<F64Ball>([[re[0], 0.0], [im[0], 0.0]], re[1].abs() + im[1].abs())
        });
        evaluate(self.shape.level, &Blocks::single(terms), &[point], false).swap_remove(0).value
    }

    fn curvature(&self, sector: usize) -> Magnitude {
        let sizes = self.unpacked::<B, _>(sector, |[re, im]| re[0].abs() + im[0].abs());
        let sum: f64 =
            sizes.iter().zip(0..).map(|(size, order)| size * f64::from(order * (order - 1))).sum();
        Magnitude::from_f64(sum * rounding_factor(self.shape.orders + 3))
    }
}
