//! Row r of the fold is Σ a_j C(m_j, n) ρ^n over the m_j ≡ r (mod K), for each order n.
//!
//! Eight rows are summed at a time, in floating point, since a term that is tiny at order 0 may
//! grow to matter. Each order multiplies by a whole number, and the weight ρ^n/n! comes last.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::super::aligned::Aligned;
use super::super::floats::{Arithmetic, Factor, Floats};
use super::super::vector::{CUT, LANES, LIMB_BITS, Pair};
use super::{Table, Total, parts_of};
use crate::ball::float::{pow2, round_up};
use crate::ball::simd::dispatch;
use crate::ball::{LimbBall, Magnitude};
use crate::kernels::Laurent;
use crate::kernels::generic::order_weights;
use crate::runtime::monitor::checkpoint;
use crate::runtime::parallel;

/// Rows that are worth a task of their own.
const TASK_ROWS: usize = 256;

/// Fills the bands of `table`, and returns the total of each order. `None` if a weight is out of range.
pub(super) fn run(table: &mut Table, laurent: &Laurent<LimbBall>, bits: u32) -> Option<Vec<Total>> {
    let length = table.length;
    let weights = order_weights::<LimbBall>(laurent.reach, laurent.orders, bits + 16);
    let weights = weights.iter().map(|weight| Factor::of(&[weight], length));
    let weights: Vec<Factor> = weights.collect::<Option<_>>()?;
    let places: Vec<Place> = (0..laurent.orders)
        .map(|order| {
            let (band, part, lane) = table.place(order);
            let (exponent, length) = (table.bands[band].exponent, table.bands[band].length);
            Place { band, part: table.packed.then_some(part), lane, exponent, length }
        })
        .collect();

    let task_rows = TASK_ROWS.min(laurent.sectors);
    let mut tasks: Vec<Vec<&mut [Pair]>> =
        (0..laurent.sectors / task_rows).map(|_| Vec::new()).collect();
    for band in &mut table.bands {
        for (task, rows) in tasks.iter_mut().zip(band.rows.chunks_mut(task_rows * band.length)) {
            task.push(rows);
        }
    }
    let level = table.level;
    let parts = parallel::map(tasks.into_iter().enumerate(), |(task, mut bands)| {
        let (mut arithmetic, mut totals) =
            (Arithmetic::new(level, length), vec![Total::ZERO; places.len()]);
        let (mut term, mut entries) =
            (Aligned::new(length, laurent.im.is_empty()), Floats::zero(length));
        let mut sums = vec![term.clone(); places.len()];
        for row in (0..task_rows).step_by(LANES).take_while(|_| !(laurent.stop)()) {
            let first_row = task * task_rows + row;
            if !dispatch!(level, simd => sum_rows(simd, laurent, first_row, &mut term, &mut sums)) {
                continue;
            }
            for (order, (sum, place)) in sums.iter_mut().zip(&places).enumerate() {
                dispatch!(level, simd => sum.finish(simd, &mut entries));
                arithmetic.mul_add(&mut entries, &weights[order], None);
                let rows = &mut bands[place.band][row * place.length..][..LANES * place.length];
                totals[order] = totals[order].add(place.store(&mut arithmetic, &entries, rows));
            }
        }
        totals
    });
    parts.into_iter().reduce(|all, part| all.into_iter().zip(part).map(|(a, b)| a.add(b)).collect())
}

/// Sets `sums` to the orders of the eight rows from `row` on, without their weights, unless all their
/// terms are zero. `term` is room to work in.
#[inline(always)]
fn sum_rows<S: Simd>(
    simd: S,
    laurent: &Laurent<LimbBall>,
    row: usize,
    term: &mut Aligned,
    sums: &mut [Aligned],
) -> bool {
    let (&Laurent { lowest_power, sectors, .. }, last_lane) = (laurent, LANES as i64 - 1);
    // The first term of the last row, less the rows before it.
    let first = (row as i64 + last_lane - lowest_power).rem_euclid(sectors as i64) - last_lane;
    let (lanes, mut has_terms) = (f64x8::from_fn(simd, |lane| lane as f64), false);
    for start in (first..laurent.re.len() as i64).step_by(sectors) {
        checkpoint(64 * sums.len() * (4 + sums.len() / 16));
        if !term.load(std::array::from_fn(|lane| parts_of(laurent, start + lane as i64))) {
            continue;
        }
        for (order, sum) in (0..).zip(&mut *sums) {
            if has_terms {
                sum.add(simd, term);
            } else {
                sum.copy_from(term);
            }
            let least = lowest_power + start - order;
            term.multiply(simd, lanes + least as f64, (-least).max(least + last_lane) as f64);
        }
        has_terms = true;
    }
    has_terms
}

/// Where one order goes in the table.
struct Place {
    band: usize,
    /// The part that a real order takes; a complex one takes both.
    part: Option<usize>,
    lane: usize,
    exponent: i64,
    length: usize,
}

impl Place {
    /// Writes the lanes of `sum` into eight `rows`, which turns lanes of rows into lanes of orders.
    /// Each entry is cut to the unit of its band.
    fn store(&self, arithmetic: &mut Arithmetic, sum: &Floats, rows: &mut [Pair]) -> Total {
        let shifts = sum.exponent.map(|exponent| self.exponent - exponent);
        if shifts.iter().any(|&shift| shift < 0) {
            return Total { size: Magnitude::INFINITY, error: Magnitude::INFINITY };
        }
        let limbs = arithmetic.shifted(sum, &shifts, self.length);
        for (lane, row) in rows.chunks_exact_mut(self.length).enumerate() {
            for (to, from) in row.iter_mut().zip(limbs) {
                match self.part {
                    Some(part) => to[part].0[self.lane] = from[0].0[lane],
                    None => (0..2).for_each(|part| to[part].0[self.lane] = from[part].0[lane]),
                }
            }
        }
        let total = |values: &[f64; LANES]| {
            let scaled =
                values.iter().zip(shifts).map(|(value, shift)| value * pow2(-shift.min(900)));
            Magnitude::from_f64(round_up(scaled.sum())).mul_pow2(self.exponent)
        };
        let cut = Magnitude::from_f64(CUT * LANES as f64)
            .mul_pow2(self.exponent - LIMB_BITS * self.length as i64);
        let error = total(&sum.error).mul_pow2(-LIMB_BITS * sum.limbs.len() as i64).add_up(cut);
        Total { size: total(&sum.size).add_up(cut), error }
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::Level;

    use super::*;

    #[test]
    fn the_limb_fold_counts_its_errors_and_what_it_cuts() {
        let place = Place { band: 0, part: None, lane: 0, exponent: 0, length: 1 };
        let store = |exponent: i64, error: f64| {
            let sum =
                Floats { exponent: [exponent; LANES], error: [error; LANES], ..Floats::zero(2) };
            place.store(&mut Arithmetic::new(Level::new(), 2), &sum, &mut [Pair::default(); LANES])
        };
        let cut = Magnitude::from_f64(8.0 * 2f64.sqrt() * pow2(-48));
        assert!(store(0, 0.0).error >= cut && store(0, 0.0).size >= cut);
        assert!(store(-1, pow2(100)).error >= Magnitude::pow2(3 - 1 + 100 - 96));
        assert!(!store(1, 0.0).size.is_finite());
    }
}
