//! The kernels of [`LimbBall`]: numbers of many 48-bit limbs, eight at a time in SIMD lanes.
//!
//! The number of limbs is a loop count, so one copy of the code serves every precision. What the
//! lanes cannot take (zero as a point, very wide balls, extreme exponents) goes to the scalar kernels.

mod aligned;
mod convert;
mod floats;
mod horner;
mod integers;
mod table;
#[cfg(test)]
mod tests;
mod vector;

use fearless_simd::Level;

use super::{Costs, Laurent, SectorTable, generic};
use crate::ball::{ComplexBall, Jet, LimbBall};
pub(super) use table::Twiddles;
use vector::LIMB_BITS;

type Ball = ComplexBall<LimbBall>;

/// The bits of a number that its sign, its headroom and the rounding of a step take.
const GUARD_BITS: u32 = 8;

const MIN_LIMBS: u32 = 2;

/// About where subquadratic products catch up. A sum of [`integers`] would overflow from 512 on.
const MAX_LIMBS: u32 = 344;

/// Points that share one conversion of the coefficients, and the threads.
const BATCH_POINTS: usize = 1024;

/// From this length, one point alone leaves too many lanes idle.
const LONE_POINT_LIMBS: usize = 24;

/// The highest precision that the lanes take.
pub(crate) const MAX_BITS: u32 = MAX_LIMBS * LIMB_BITS as u32 - GUARD_BITS;

/// The limbs that give `bits` bits, unless those are too many.
fn limbs_for(bits: u32) -> Option<usize> {
    (bits <= MAX_BITS)
        .then(|| (bits + GUARD_BITS).div_ceil(LIMB_BITS as u32).max(MIN_LIMBS) as usize)
}

/// The most bits that cost no more limbs than `wanted`, up to [`MAX_BITS`].
pub(crate) fn bits_for(wanted: u32) -> u32 {
    limbs_for(wanted).map_or(MAX_BITS, |limbs| limbs as u32 * LIMB_BITS as u32 - GUARD_BITS)
}

/// `None` past [`MAX_BITS`].
pub(crate) fn costs(bits: u32) -> Option<Costs> {
    let (limbs, slowness) = (limbs_for(bits)? as f64, vector::slowness(Level::new()));
    let horner_step = slowness * (6.0 + limbs + 0.25 * limbs * limbs);
    let table_lookup = 6000.0 + 500.0 * limbs + 0.5 * f64::from(bits) * horner_step;
    let (table_entry, horner_batch) = (0.4 * horner_step, BATCH_POINTS);
    Some(Costs { horner_step, horner_batch, table_entry, table_lookup })
}

/// The kernel of the same name. `scalar` takes the points that the lanes do not.
pub(crate) fn horner(
    level: Level,
    coefficients: &[Ball],
    points: &[Ball],
    with_slope: bool,
    bits: u32,
    scalar: &dyn Fn(&[Ball]) -> Vec<Jet<Ball>>,
) -> Vec<Jet<Ball>> {
    if let [point] = points
        && floats::Factor::limbs_for(point, LONE_POINT_LIMBS) == Some(LONE_POINT_LIMBS)
        && limbs_for(bits) > Some(LONE_POINT_LIMBS)
    {
        return scalar(points);
    }
    let series = horner::taylor(level, coefficients, points, 1 + usize::from(with_slope), bits);
    completed(series.into_iter().map(|series| series.map(jet)).collect(), points, scalar)
}

pub(crate) fn taylor(
    level: Level,
    coefficients: &[Ball],
    points: &[Ball],
    orders: usize,
    bits: u32,
) -> Vec<Vec<Ball>> {
    let series = horner::taylor(level, coefficients, points, orders, bits);
    completed(series, points, &|points| generic::taylor(coefficients, points, orders, bits))
}

pub(crate) fn powers(level: Level, points: &[Ball], exponent: u32, bits: u32) -> Vec<Ball> {
    let powers = horner::powers(level, points, exponent, bits);
    completed(powers, points, &|points| generic::powers(points, exponent, bits))
}

pub(crate) fn sector_table(
    level: Level,
    laurent: &Laurent<LimbBall>,
    bits: u32,
) -> Box<dyn SectorTable<LimbBall>> {
    match table::Table::new(level, laurent, bits) {
        Some(table) => Box::new(table),
        None => generic::sector_table(laurent, bits),
    }
}

/// From a value, with or without a slope after it.
fn jet(series: Vec<Ball>) -> Jet<Ball> {
    let mut series = series.into_iter();
    let mut next = || series.next().unwrap_or_else(Ball::unbounded);
    Jet { value: next(), slope: next() }
}

/// `results`, with what `scalar` gives at the points that have none.
fn completed<T>(
    results: Vec<Option<T>>,
    points: &[Ball],
    scalar: &dyn Fn(&[Ball]) -> Vec<T>,
) -> Vec<T> {
    let open = points.iter().zip(&results).filter(|(_, result)| result.is_none());
    let open: Vec<Ball> = open.map(|(point, _)| point.clone()).collect();
    let mut rest = if open.is_empty() { Vec::new() } else { scalar(&open) }.into_iter();
    results.into_iter().filter_map(|result| result.or_else(|| rest.next())).collect()
}
