//! Reads the expansions out of the finished table, and evaluates them with one sector in each lane.

use num_complex::Complex64;

use super::super::convert::from_limbs;
use super::super::floats::Floats;
use super::super::horner::{in_groups, synthetic_division};
use super::super::vector::{LANES, LIMB_BITS, RADIX, balance};
use super::super::{Ball, jet};
use super::{MAX_TOTAL, Table};
use crate::ball::float::{pow2, split_exponent, times_pow2};
use crate::ball::simd::dispatch;
use crate::ball::{BallField, Jet, LimbBall, Magnitude, Point};
use crate::kernels::{SectorTable, UnitRoots};

impl Table {
    fn require_wanted(&self, sector: usize) {
        let is_wanted = self.wanted.as_ref().is_none_or(|all| all.binary_search(&sector).is_ok());
        assert!(is_wanted, "the table was not asked for this sector");
    }

    /// The exponent and the number of limbs of an order.
    fn format(&self, order: usize) -> (i64, usize) {
        let band = &self.bands[self.place(order).0];
        (band.exponent - i64::from(self.packed), band.length)
    }

    /// Hands `put` the limbs of one coefficient, the lowest first. They are not balanced.
    ///
    /// For packed Z = X + iY with X and Y real before the transform, 2X(ω) = Z(ω) + conj Z(conj ω)
    /// and 2Y(ω) = (Z(ω) − conj Z(conj ω))/i. Both are exact.
    #[inline]
    fn read(&self, sector: usize, order: usize, mut put: impl FnMut(usize, [f64; 2])) {
        let (band, part, lane) = self.place(order);
        let (rows, length) = (&self.bands[band].rows, self.bands[band].length);
        let row = |sector: usize| {
            rows[sector * length..][..length].iter().map(|[re, im]| [re.0[lane], im.0[lane]])
        };
        if !self.packed {
            return row(sector).enumerate().for_each(|(index, limb)| put(index, limb));
        }
        for (index, (z, w)) in row(sector).zip(row(UnitRoots::conjugate(sector))).enumerate() {
            let sum =
                if part == 0 { [z[0] + w[0], z[1] - w[1]] } else { [z[1] + w[1], w[0] - z[0]] };
            put(index, sum);
        }
    }

    /// What `convert` makes of the limbs and the unit of each coefficient.
    fn map<T>(&self, sector: usize, convert: impl Fn(&[[f64; 2]], i64) -> T) -> Vec<T> {
        self.require_wanted(sector);
        let mut limbs = vec![[0.0; 2]; self.length];
        let coefficient = |order: usize| {
            let (exponent, length) = self.format(order);
            self.read(sector, order, |index, limb| limbs[index] = limb);
            convert(&limbs[..length], exponent - LIMB_BITS * length as i64)
        };
        (0..self.orders).map(coefficient).collect()
    }

    /// The polynomial of each sector at its point, and its derivative too if there are two `orders`.
    fn evaluate(
        &self,
        sectors: &[usize],
        points: &[Ball],
        orders: usize,
        bits: u32,
    ) -> Vec<Jet<Ball>> {
        sectors.iter().for_each(|&sector| self.require_wanted(sector));
        let (level, steps) = (self.level, self.orders * orders);
        let jets = in_groups(level, points, self.length, steps, &|arithmetic, group, s| {
            let load = &mut |order: usize, term: &mut Floats| {
                let (exponent, length) = self.format(order);
                term.limbs.resize(length, Default::default());
                for (lane, &index) in group.iter().enumerate() {
                    self.read(sectors[index], order, |place, [re, im]| {
                        (term.limbs[place][0].0[lane], term.limbs[place][1].0[lane]) = (re, im);
                    });
                }
                dispatch!(level, simd => balance(simd, &mut term.limbs));
                (term.exponent, term.size, term.is_real) =
                    ([exponent; LANES], [2.0 * MAX_TOTAL; LANES], false);
            };
            let sums = synthetic_division(arithmetic, self.orders, load, s, orders);
            let series = |lane: usize| sums.iter().map(|sum| sum.ball(lane)).collect();
            (0..group.len()).map(|lane| jet(series(lane))).collect()
        });
        let plain = |index: usize| {
            let coefficients = self.coefficients(sectors[index]);
            LimbBall::horner(&coefficients, &points[index..=index], orders > 1, bits).swap_remove(0)
        };
        jets.into_iter()
            .enumerate()
            .map(|(index, jet)| jet.unwrap_or_else(|| plain(index)))
            .collect()
    }
}

impl SectorTable<LimbBall> for Table {
    fn error(&self) -> Magnitude {
        self.error
    }

    fn coefficients(&self, sector: usize) -> Vec<Ball> {
        self.map(sector, |limbs, unit| {
            let [re, im] = [0, 1].map(|side| from_limbs(limbs.iter().map(|limb| limb[side]), unit));
            Ball::exactly(Point { re, im })
        })
    }

    fn sketch(&self, sector: usize, sketch: &mut Vec<Complex64>) -> (i64, Magnitude) {
        let rough = self.map(sector, |limbs, unit| [0, 1].map(|side| leading(limbs, side, unit)));
        let tops = rough.as_flattened().iter().filter(|(x, _)| *x != 0.0);
        let top = tops.map(|&(x, exponent)| split_exponent(x).1 + exponent).max().unwrap_or(0);
        let scaled = |(x, exponent): (f64, i64)| times_pow2(x, exponent - top);
        sketch.clear();
        sketch.extend(rough.into_iter().map(|[re, im]| Complex64::new(scaled(re), scaled(im))));
        (top, Magnitude::ZERO)
    }

    fn jets(&self, sector: usize, points: &[Ball], bits: u32) -> Vec<Jet<Ball>> {
        self.evaluate(&vec![sector; points.len()], points, 2, bits)
    }

    fn jets_across(&self, sectors: &[usize], points: &[Ball], bits: u32) -> Vec<Jet<Ball>> {
        self.evaluate(sectors, points, 2, bits)
    }

    fn values(&self, sectors: &[usize], points: &[Ball], bits: u32) -> Vec<Ball> {
        self.evaluate(sectors, points, 1, bits).into_iter().map(|jet| jet.value).collect()
    }
}

/// One `side` of a number as about x·2^e, from as many top limbs as fill a float.
fn leading(limbs: &[[f64; 2]], side: usize, unit: i64) -> (f64, i64) {
    let mut index = limbs.len() - 1;
    let mut x = limbs[index][side];
    while index > 0 && x.abs() < pow2(60) {
        index -= 1;
        x = x * RADIX + limbs[index][side];
    }
    (x, unit + LIMB_BITS * index as i64)
}
