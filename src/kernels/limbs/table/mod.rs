//! The fold and the FFT in limbs.
//!
//! The table is cut into *bands* of eight orders, one order to a lane. A band is in fixed point
//! with one exponent, so its transform never shifts. All bands have about the same unit, and high
//! orders are small, so the bands get shorter as the orders rise.
//!
//! For real terms a band takes sixteen orders, the upper eight as imaginary parts.

mod fold;
mod lookup;
mod transform;

use std::f64::consts::LN_2;

use fearless_simd::Level;

use super::limbs_for;
use super::vector::{LANES, LIMB_BITS, Pair, rounding};
use crate::ball::{Dyadic, LimbBall, Magnitude};
use crate::kernels::{Laurent, UnitRoots};
use crate::runtime::monitor::reserve;
use crate::runtime::parallel;
pub(crate) use transform::Twiddles;

/// The entries of a lane and their errors may add up to this share of the range of their band.
/// The sum of two then stays below 1/2, as unpacking needs.
const MAX_TOTAL: f64 = 0.24;

pub(super) struct Table {
    level: Level,
    bands: Vec<Band>,
    orders: usize,
    /// Whether the terms are real, and two orders share a lane.
    packed: bool,
    /// The limbs of the longest band.
    length: usize,
    /// The sectors that may be read, in rising order, unless all may.
    wanted: Option<Vec<usize>>,
    error: Magnitude,
}

struct Band {
    /// For each sector, `length` limbs.
    rows: Vec<Pair>,
    length: usize,
    exponent: i64,
}

/// What the fold has put into one order, summed over all rows.
#[derive(Clone, Copy)]
struct Total {
    /// At least the moduli of the entries.
    size: Magnitude,
    /// At least their errors.
    error: Magnitude,
}

impl Total {
    const ZERO: Self = Self { size: Magnitude::ZERO, error: Magnitude::ZERO };

    fn add(self, other: Self) -> Self {
        Self { size: self.size.add_up(other.size), error: self.error.add_up(other.error) }
    }
}

impl Table {
    /// `None` if the precision or a weight is outside the range of the lanes, or the mass is 0 or infinite.
    pub(super) fn new(level: Level, laurent: &Laurent<LimbBall>, bits: u32) -> Option<Self> {
        // The unit is far below the precision, as the errors of all rows add up in each value.
        let guard = (laurent.sectors * laurent.orders).ilog2() + 2;
        let length = limbs_for(bits + guard)?;
        if laurent.mass.is_zero() || !laurent.mass.is_finite() {
            return None;
        }
        let packed = laurent.im.is_empty();
        let unit = laurent.mass.parts().1 - i64::from(bits + guard);
        let band = |sizes: &[f64]| {
            // One bit for two orders in a lane, three for `MAX_TOTAL`.
            let exponent = sizes.iter().fold(unit as f64, |a, &b| a.max(b)).ceil() as i64 + 4;
            let length = ((exponent - unit) as usize).div_ceil(LIMB_BITS as usize).min(length);
            reserve((laurent.sectors * length * size_of::<Pair>()) as f64);
            Band { rows: vec![Pair::default(); laurent.sectors * length], length, exponent }
        };
        let bands = order_sizes(laurent).chunks(LANES << usize::from(packed)).map(band).collect();
        let mut wanted = laurent.wanted.map(<[usize]>::to_vec);
        wanted.iter_mut().for_each(|sectors| sectors.sort_unstable());
        let mut table = Self {
            level,
            bands,
            orders: laurent.orders,
            packed,
            length,
            wanted,
            error: Magnitude::INFINITY,
        };

        let totals = fold::run(&mut table, laurent, bits + guard)?;
        let (twiddles, rows) = (Twiddles::of(laurent.unit_roots), table.wanted_rows());
        parallel::for_each(&mut table.bands, |band| {
            transform::run(level, band, twiddles, rows.as_deref(), laurent.stop);
        });
        if !(laurent.stop)() {
            table.error = table.rounding_error(&totals, laurent.sectors, twiddles.radius);
        }
        Some(table)
    }

    /// The rows that the wanted sectors are unpacked from, in rising order.
    fn wanted_rows(&self) -> Option<Vec<usize>> {
        let own = self.wanted.as_ref()?.iter().copied();
        let mirrors = own.clone().filter(|_| self.packed).map(UnitRoots::conjugate);
        let mut rows: Vec<usize> = own.chain(mirrors).collect();
        rows.sort_unstable();
        Some(rows)
    }

    /// The band, the part and the lane of an order. Unless the table is packed, it takes both parts.
    fn place(&self, order: usize) -> (usize, usize, usize) {
        let width = LANES << usize::from(self.packed);
        (order / width, order % width / LANES, order % LANES)
    }

    /// Bounds the errors of one row, summed over its orders; infinite if a band may have overflowed.
    ///
    /// A value depends on each of the K folded entries of its lane and on K − 1 butterflies, by one
    /// path each. The errors of those add up to some A. On each of the log K levels the twiddle factors
    /// err by δ, their radius and what cutting them takes, and multiply numbers that add up to at most
    /// S, the total of the lane. So for x = δ·log K, the value errs by at most (A + xS)/(1 − x).
    /// Unpacking gives that error to both orders of the lane.
    fn rounding_error(
        &self,
        totals: &[Total],
        sectors: usize,
        twiddle_radius: Magnitude,
    ) -> Magnitude {
        let mut lanes = vec![Total::ZERO; self.bands.len() * LANES];
        for (order, &total) in totals.iter().enumerate() {
            let (band, _, lane) = self.place(order);
            lanes[band * LANES + lane] = lanes[band * LANES + lane].add(total);
        }
        let error = |(index, lane): (usize, &Total)| {
            let band = &self.bands[index / LANES];
            let last_place = Magnitude::pow2(-LIMB_BITS * band.length as i64);
            let butterflies = last_place.times_up(rounding(band.length)).times_up(sectors as f64);
            let twiddle_error = twiddle_radius.add_up(last_place);
            let x = twiddle_error.times_up(f64::from(sectors.ilog2()));
            let sum = Magnitude::sum_up([
                lane.error,
                butterflies.mul_pow2(band.exponent),
                x.mul_up(lane.size),
            ]);
            let error = sum.div_up(Magnitude::ONE.sub_down(x));
            let fits =
                lane.size.add_up(error).mul_pow2(-band.exponent) <= Magnitude::from_f64(MAX_TOTAL);
            if fits { error } else { Magnitude::INFINITY }
        };
        Magnitude::sum_up(lanes.iter().enumerate().map(error)).mul_pow2(i64::from(self.packed))
    }
}

/// The real and the imaginary part of a term, and zeros where there is none.
fn parts_of<'a>(laurent: &Laurent<'a, LimbBall>, index: i64) -> [&'a Dyadic; 2] {
    static ZERO: Dyadic = Dyadic::ZERO;
    [laurent.re, laurent.im].map(|all| all.get(index as usize).map_or(&ZERO, LimbBall::float))
}

/// For each order n, about log₂ Σ |a_j| C(M_j + n − 1, n) ρ^n, which bounds its entries, where M_j is
/// the largest |m| that may share a vector with m_j. It only chooses the exponents, and
/// [`Table::rounding_error`] checks that they were large enough.
fn order_sizes(laurent: &Laurent<LimbBall>) -> Vec<f64> {
    // Along a block, the growth of a term hardly changes.
    let (block, count) =
        (((0.25 * LN_2 / laurent.reach) as usize).max(LANES), laurent.re.len() as i64);
    let mut sums = vec![Magnitude::ZERO; laurent.orders];
    for first in (0..count).step_by(block) {
        let indices = first..count.min(first + block as i64);
        let ends = [first, indices.end - 1]
            .map(|index| (laurent.lowest_power + index).abs() + LANES as i64);
        let parts = indices.flat_map(|index| parts_of(laurent, index));
        let mut size = Magnitude::sum_up(parts.map(Dyadic::abs_upper));
        for (order, sum) in (0..).zip(&mut sums) {
            *sum = sum.add_up_inlined(size);
            let growth = (ends[0].max(ends[1]) + order) as f64 * laurent.reach / (order + 1) as f64;
            size = size.mul_up_inlined(Magnitude::from_f64(growth));
        }
    }
    sums.into_iter().map(Magnitude::log2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No input reaches these worst cases, so the bound is held to the formula in its comment.
    #[test]
    fn the_limb_table_bound_has_every_term_of_its_derivation() {
        let bands = vec![Band { rows: Vec::new(), length: 1, exponent: 0 }];
        let (level, error) = (Level::new(), Magnitude::ZERO);
        let table = Table { level, bands, orders: 1, packed: true, length: 1, wanted: None, error };
        let bound = |size: f64, error: f64, twiddle: f64| {
            let [size, error, twiddle] = [size, error, twiddle].map(Magnitude::from_f64);
            table.rounding_error(&[Total { size, error }], 16, twiddle).to_f64_up() / 2.0
        };
        let unit = 2f64.powi(-48);
        let butterflies = LANES as f64 * 16.0 * rounding(1) * unit;
        assert!(bound(0.0, 0.0, 0.0) >= butterflies);
        assert!(bound(0.125, 0.0, 0.0) >= butterflies + 4.0 * unit * 0.125);
        assert!(bound(0.125, 0.01, 0.01) >= (0.01 + 0.04 * 0.125) / 0.96);
        assert!(bound(0.25, 0.0, 0.0).is_infinite());
    }
}
