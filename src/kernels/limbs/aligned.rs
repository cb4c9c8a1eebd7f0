//! Eight numbers that share an exponent, which is a whole number of limbs. That wastes up to a limb,
//! but a sum needs no shift, and a product with small integers takes one short pass.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::convert::write_limbs;
use super::floats::{Floats, SIZE_ROUNDING};
use super::vector::{CUT, LANES, LIMB_BITS, Limb, Pair, balance, times_integers};
use crate::ball::float::{pow2, round_up, split_exponent};
use crate::ball::{Dyadic, Magnitude};

/// Below this size, a number in balanced limbs has none above its top.
const MAX_SIZE: f64 = 0.25;

/// [`balance`] takes the sum of this many balanced numbers, and one more.
const MAX_SUMMANDS: usize = 32;

/// In each lane, a ball around x·R^`top`, for the fixed-point number x in at least three limbs.
#[derive(Clone)]
pub(super) struct Aligned {
    limbs: Vec<Pair>,
    /// 1 if the imaginary parts are zero, and else 2.
    parts: usize,
    top: i64,
    /// At least |x|, and at most [`MAX_SIZE`]. The largest is within a factor 2R of that.
    /// [`SIZE_ROUNDING`] covers what a cut adds, and keeps the others from underflowing.
    size: Limb,
    /// At least every radius, in units.
    error: f64,
    /// No limb is more than so many times R/2 in size.
    summands: usize,
}

impl Aligned {
    /// Room for numbers that keep the precision of `length` limbs.
    pub(super) fn new(length: usize, is_real: bool) -> Self {
        let (limbs, parts) = (vec![Pair::default(); length + 1], 2 - usize::from(is_real));
        Self { limbs, parts, top: 0, size: Limb::default(), error: 0.0, summands: 1 }
    }

    /// Becomes the `numbers`, unless all are zero. Each part is cut towards zero by less than a unit.
    pub(super) fn load(&mut self, numbers: [[&Dyadic; 2]; LANES]) -> bool {
        let sizes = numbers.map(|[re, im]| re.abs_upper().hypot_up(im.abs_upper()));
        let largest = sizes.into_iter().fold(Magnitude::ZERO, Ord::max);
        if largest.is_zero() {
            return false;
        }
        // The largest is then below 1/8.
        self.top = (largest.parts().1 + 3).div_euclid(LIMB_BITS) + 1;
        let (count, exponent) = (self.limbs.len(), LIMB_BITS * self.top);
        for (lane, (number, size)) in numbers.into_iter().zip(sizes).enumerate() {
            for (part, x) in number.into_iter().enumerate().take(self.parts) {
                write_limbs(x, exponent - LIMB_BITS * count as i64, count, |index, limb| {
                    self.limbs[index][part].0[lane] = limb;
                });
            }
            self.size.0[lane] = size.mul_pow2(-exponent).to_f64_up().max(SIZE_ROUNDING);
        }
        (self.error, self.summands) = (CUT, 1);
        true
    }

    /// Becomes `other`, which has the same length.
    #[inline(always)]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.limbs.copy_from_slice(&other.limbs);
        *self = Self { limbs: std::mem::take(&mut self.limbs), ..*other };
    }

    /// Multiplies balanced numbers by whole `factors`, which are at most `most` ≥ 1 in size, and that
    /// at most R/2.
    #[inline(always)]
    pub(super) fn multiply<S: Simd>(&mut self, simd: S, factors: f64x8<S>, most: f64) {
        let size = self.size.load(simd) * most * round_up(1.0);
        let rises = size.simd_gt(MAX_SIZE).any_true();
        times_integers(simd, &mut self.limbs, self.parts, factors, rises);
        self.size.set(size);
        self.error = round_up(self.error * most);
        if rises {
            self.count_rise(simd, 1);
        }
    }

    /// Adds balanced numbers. Their limbs below the unit are left out, which is less than a unit.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, other: &Self) {
        if other.top > self.top {
            self.rise(simd, other.top - self.top);
        }
        if self.summands >= MAX_SUMMANDS {
            self.balance(simd);
        }
        let below = self.top - other.top;
        for part in 0..self.parts.min(2) {
            let kept = other.limbs.get(below as usize..).unwrap_or_default();
            for (sum, limb) in self.limbs.iter_mut().zip(kept) {
                let total = sum[part].load(simd) + limb[part].load(simd);
                sum[part].set(total);
            }
        }
        let (scale, cut) = (radix_to_minus(below), if below > 0 { 1.0 } else { 0.0 });
        let size = other.size.load(simd) * scale + self.size.load(simd) + SIZE_ROUNDING;
        let size = size * round_up(1.0);
        self.size.set(size);
        self.error = round_up(self.error + other.error * scale + cut);
        self.summands += 1;
        if size.simd_gt(MAX_SIZE).any_true() {
            self.rise(simd, 1);
        }
    }

    /// Sets `out`, which has one limb less, to these balls. They are spent until they are set anew.
    #[inline(always)]
    pub(super) fn finish<S: Simd>(&mut self, simd: S, out: &mut Floats) {
        self.balance(simd);
        // Shifted so far, the largest size is from 1/8 to 1/4.
        let bits =
            (-3 - split_exponent(self.size.load(simd).reduce_max()).1).clamp(0, LIMB_BITS + 3);
        let factors = f64x8::splat(simd, pow2(bits));
        times_integers(simd, &mut self.limbs, self.parts, factors, false);
        out.limbs.copy_from_slice(&self.limbs[1..]);
        out.exponent = [LIMB_BITS * self.top - bits; LANES];
        out.size = ((self.size.load(simd) * factors + SIZE_ROUNDING) * round_up(1.0)).to_array();
        out.error = [round_up(self.error * pow2(bits - LIMB_BITS) + CUT); LANES];
        out.is_real = self.parts == 1;
    }

    #[inline(always)]
    fn balance<S: Simd>(&mut self, simd: S) {
        balance(simd, &mut self.limbs);
        self.summands = 1;
    }

    /// Raises the exponent by so many `limbs`, and drops as many.
    #[inline(always)]
    fn rise<S: Simd>(&mut self, simd: S, limbs: i64) {
        let kept = self.limbs.len().saturating_sub(limbs as usize);
        let dropped = self.limbs.len() - kept;
        self.limbs.copy_within(dropped.., 0);
        self.limbs[kept..].fill(Pair::default());
        self.count_rise(simd, limbs);
    }

    /// The dropped limbs of each part are hardly more than half a unit for each summand.
    #[inline(always)]
    fn count_rise<S: Simd>(&mut self, simd: S, limbs: i64) {
        let scale = radix_to_minus(limbs);
        let size = (self.size.load(simd) * scale + SIZE_ROUNDING) * round_up(1.0);
        self.size.set(size);
        self.error = round_up(self.error * scale + self.summands as f64);
        self.top += limbs;
    }
}

/// At least R^-limbs, and exactly that unless it is negligible.
#[inline(always)]
fn radix_to_minus(limbs: i64) -> f64 {
    pow2(-LIMB_BITS * limbs.min(16))
}

#[cfg(test)]
mod tests {
    use rand_mt::Mt64;

    use super::*;
    use crate::ball::Point;
    use crate::ball::simd::dispatch;
    use crate::kernels::limbs::convert::from_limbs;
    use crate::kernels::tests::levels;

    type Exact = [[Dyadic; 2]; LANES];

    fn loaded(numbers: &Exact, is_real: bool) -> Aligned {
        let mut x = Aligned::new(2, is_real);
        assert!(x.load(numbers.each_ref().map(<[_; 2]>::each_ref)));
        x
    }

    fn point([re, im]: &[Dyadic; 2]) -> Point {
        Point { re: re.clone(), im: im.clone() }
    }

    #[track_caller]
    fn assert_holds(x: &Aligned, exact: &Exact) {
        let unit = LIMB_BITS * (x.top - x.limbs.len() as i64);
        for (lane, exact) in exact.iter().enumerate() {
            let part =
                |part: usize| from_limbs(x.limbs.iter().map(|limb| limb[part].0[lane]), unit);
            let centre = point(&[0, 1].map(part));
            let size = Magnitude::from_f64(x.size.0[lane]).mul_pow2(LIMB_BITS * x.top);
            assert!(centre.abs_lower() <= size && x.size.0[lane] <= MAX_SIZE);
            assert!(
                centre.distance_lower(&point(exact)) <= Magnitude::from_f64(x.error).mul_pow2(unit)
            );
        }
    }

    /// Each step is checked from exact operands too, so that no other error covers for its own.
    #[test]
    fn aligned_limbs_hold_exact_sums_and_products() {
        let mut random = Mt64::new(16);
        for (round, level) in (0..120).zip(levels().into_iter().cycle()) {
            let (is_real, words, range) =
                (round % 5 < 2, [1, 6][round % 7 % 2], [1, 60, 400][round / 40]);
            let mut numbers = || -> Exact {
                let exponent = (random.next_u64() % range) as i64;
                let mut part = |part: usize| {
                    let word = |k| Dyadic::from_i64(random.next_u64() as i64, exponent - 64 * k);
                    let words = (0..words * i64::from(part == 0 || !is_real)).map(word);
                    words.fold(Dyadic::ZERO, |sum, word| sum.add_exact(&word))
                };
                std::array::from_fn(|_| [part(0), part(1)])
            };
            let made_exact = |x: &mut Aligned| x.error *= f64::from(words > 1);
            let mut total = numbers();
            let mut sum = loaded(&total, is_real);
            made_exact(&mut sum);
            for step in 0..round as i64 % 50 {
                let mut exact = numbers();
                let mut term = loaded(&exact, is_real);
                made_exact(&mut term);
                let factors: [i64; LANES] =
                    std::array::from_fn(|lane| ((lane as i64 - 3) << (step % 26)) + 1);
                for _ in 0..step % 5 {
                    assert_holds(&term, &exact);
                    dispatch!(level, simd => {
                        let lanes = f64x8::load_array(simd, factors.map(|k| k as f64));
                        term.multiply(simd, lanes, factors[LANES - 1] as f64);
                    });
                    for (number, factor) in exact.iter_mut().zip(factors) {
                        *number = number.each_ref().map(|x| x.mul_exact(&factor.into()));
                    }
                }
                assert_holds(&term, &exact);
                dispatch!(level, simd => sum.add(simd, &term));
                for (total, term) in total.as_flattened_mut().iter_mut().zip(exact.as_flattened()) {
                    *total = total.add_exact(term);
                }
                assert_holds(&sum, &total);
            }
            let mut floats = Floats::zero(2);
            dispatch!(level, simd => sum.finish(simd, &mut floats));
            for (lane, exact) in total.iter().enumerate() {
                let ball = floats.ball(lane);
                assert!(ball.centre().distance_lower(&point(exact)) <= ball.radius());
                let size = Magnitude::from_f64(floats.size[lane]).mul_pow2(floats.exponent[lane]);
                assert!(ball.centre_abs_lower() <= size && floats.size[lane] < 0.5);
            }
        }
    }
}
