//! Taylor shifts of polynomials with long integer coefficients, by additions alone.
//!
//! A coefficient is a row of signed limbs with room to spare, so twelve steps of Horner's rule run
//! in registers, four limbs to a vector, before any carry is taken.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig, Word};
use fearless_simd::{Level, Simd, SimdBase, i64x4};

use super::fixed::shift_integers;
use crate::ball::float::pow2;
use crate::ball::simd::dispatch;
use crate::runtime::monitor::{checkpoint, reserve_list};

pub(crate) const LIMB_BITS: usize = 47;
const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;
const LANES: usize = 4;

/// The steps between two carries. Limbs start below A = 2⁴⁷ + 2¹⁷, and each step doubles them and
/// adds at most 2¹²·A by the end, so they stay below 13·2¹²·A < 2⁶³ − 2⁵⁹.
const STEPS: usize = 12;

/// Past this [work](LimbPolynomial::shift_work) the rows leave the cache, and a shift in chunks repays its
/// conversions.
const CACHED_WORK: usize = 3_000_000;

/// A polynomial over the integers.
#[derive(Clone, Debug)]
pub(crate) struct LimbPolynomial {
    /// The ascending coefficients, each as `width` limbs from −2⁴⁶ to 2⁴⁶, the lowest first.
    limbs: Vec<i64>,
    width: usize,
    /// For each coefficient, a b with |c| < 2ᵇ.
    bits: Vec<usize>,
}

/// Which polynomial a pass of Horner's rule makes of p.
#[derive(Clone, Copy)]
struct Pass {
    /// Whether to take p(−x) for p.
    mirrored: bool,
    /// Whether to reverse the coefficients, after that.
    reversed: bool,
    /// Whether the argument is (1 + t)/2, with rounding, or 1 + t, exactly.
    halving: bool,
    /// How many of the lowest coefficients are wanted.
    orders: usize,
    /// A highest coefficient up to this size is dropped.
    negligible: i64,
}

/// The limbs for numbers of `bits` bits. Two bits are spare, so that no carry leaves the last.
fn width_for(bits: usize) -> usize {
    (bits + 2).div_ceil(LIMB_BITS).next_multiple_of(LANES)
}

impl LimbPolynomial {
    pub(crate) fn new(coefficients: &[IBig]) -> Self {
        let width = width_for(coefficients.iter().map(BitTest::bit_len).max().unwrap_or(0) + 1);
        reserve_list::<i64>(width * coefficients.len());
        let mut limbs = vec![0; width * coefficients.len()];
        for (row, c) in limbs.chunks_exact_mut(width).zip(coefficients) {
            checkpoint(width);
            spell::<LIMB_BITS>(c, row);
        }
        Self::carried(limbs, width)
    }

    /// Takes all carries in `limbs`.
    fn carried(mut limbs: Vec<i64>, width: usize) -> Self {
        let carry_row = |row: &mut [i64]| {
            let (mut carry, mut last) = (0, 0);
            for (place, limb) in row.iter_mut().enumerate() {
                let sum = *limb + carry;
                carry = (sum + (1 << (LIMB_BITS - 1))) >> LIMB_BITS;
                *limb = sum - (carry << LIMB_BITS);
                last = if *limb == 0 { last } else { place };
            }
            last * LIMB_BITS + row[last].unsigned_abs().bit_len()
        };
        let bits = limbs.chunks_exact_mut(width).map(carry_row).collect();
        Self { limbs, width, bits }
    }

    /// The number of coefficients.
    pub(crate) fn len(&self) -> usize {
        self.bits.len()
    }

    /// For each coefficient, a b with |c| < 2ᵇ.
    pub(crate) fn bits(&self) -> &[usize] {
        &self.bits
    }

    pub(crate) fn height(&self) -> usize {
        self.bits.iter().copied().max().unwrap_or(0)
    }

    /// About the vector additions in one shift.
    pub(crate) fn shift_work(&self) -> usize {
        self.len() * (self.len() + 2 * STEPS) * self.width / (4 * LANES)
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, i64> {
        self.limbs.chunks_exact(self.width)
    }

    pub(crate) fn to_integers(&self) -> Vec<IBig> {
        self.rows().map(read::<LIMB_BITS>).collect()
    }

    /// Floats c̃ and an e such that each coefficient over 2ᵉ is within 3u|c̃| + 2⁻⁹⁴ of its float.
    ///
    /// They come from three limbs, the same for all, by two sums that each err by at most u times
    /// their result. The inner result is at most the outer one, give or take a rounding.
    pub(crate) fn to_floats(&self) -> (Vec<f64>, i64) {
        const DOWN: f64 = pow2(-(LIMB_BITS as i64));
        let top = (self.height().saturating_sub(1) / LIMB_BITS).max(2);
        let float = |row: &[i64]| {
            row[top] as f64 + DOWN * (row[top - 1] as f64 + DOWN * row[top - 2] as f64)
        };
        (self.rows().map(float).collect(), (top * LIMB_BITS) as i64)
    }

    /// The first `length` coefficients without their `dropped` lowest limbs, which changes each by
    /// less than 1 in its new last place.
    pub(crate) fn cut(mut self, length: usize, dropped: usize) -> Self {
        self.bits.truncate(length);
        self.limbs.truncate(length * self.width);
        self.bits.iter_mut().for_each(|bits| *bits = bits.saturating_sub(dropped * LIMB_BITS));
        let width = width_for(self.height());
        if dropped > 0 || width < self.width {
            self.limbs = repacked(&self.limbs, self.width, dropped, width);
            self.width = width;
        }
        self
    }

    /// About p(±(1 + t)/2), with − if `mirrored`, and a bound on the sum of the errors in its
    /// coefficients. The highest are left out while they are at most `negligible`.
    ///
    /// Multiplying by (1 + t)/2 does not raise the sum of the moduli of the coefficients, so each
    /// error counts once, as it was made.
    pub(crate) fn half(&self, mirrored: bool, negligible: i64) -> (Self, u128) {
        self.run(Pass { mirrored, reversed: false, halving: true, orders: usize::MAX, negligible })
    }

    /// About p(±1/2) if `halving`, and else p(±1): whether it is negative, and its length in bits.
    pub(crate) fn sample(&self, mirrored: bool, halving: bool) -> (bool, usize) {
        let value =
            self.run(Pass { mirrored, reversed: false, halving, orders: 1, negligible: -1 });
        value.0.constant()
    }

    /// Whether p(0) is negative, and its length in bits.
    pub(crate) fn constant(&self) -> (bool, usize) {
        (leading_limb(&self.limbs[..self.width]) < 0, self.bits[0])
    }

    /// Whether Descartes' rule proves that p keeps at least `margin` away from zero on the way from
    /// 0 to ±1, with − if `mirrored`.
    ///
    /// Let q be p(±x) with its constant term moved towards zero by `margin`, and n its degree. If no
    /// coefficient of (1 + t)ⁿ·q(1/(1 + t)) has the other sign, then neither has q on (0, 1].
    pub(crate) fn keeps_away(&self, mirrored: bool, margin: &UBig) -> bool {
        let (sign, size) = read::<LIMB_BITS>(&self.limbs[..self.width]).into_parts();
        if size <= *margin {
            return false;
        }
        let mut limbs = self.limbs.clone();
        spell::<LIMB_BITS>(&IBig::from_parts(sign, size - margin), &mut limbs[..self.width]);
        let pass =
            Pass { mirrored, reversed: true, halving: false, orders: usize::MAX, negligible: 0 };
        let (image, _) = Self::carried(limbs, self.width).run(pass);
        let other_sign = if sign == Sign::Negative { 1 } else { -1 };
        image.rows().all(|row| leading_limb(row).signum() != other_sign)
    }

    fn run(&self, pass: Pass) -> (Self, u128) {
        if pass.orders >= self.len() && self.shift_work() > CACHED_WORK {
            return self.run_in_chunks(pass);
        }
        dispatch!(Level::new(), simd => match pass.halving {
            true => self.horner::<_, STEPS>(simd, pass),
            false => self.horner::<_, 0>(simd, pass),
        })
    }

    fn run_in_chunks(&self, pass: Pass) -> (Self, u128) {
        let mut terms = self.to_integers();
        for odd in terms.iter_mut().skip(1).step_by(2).filter(|_| pass.mirrored) {
            *odd = -std::mem::take(odd);
        }
        if pass.reversed {
            terms.reverse();
        }
        let mut error = u128::from(shift_integers(&mut terms, pass.halving));
        while let [_, .., highest] = &terms[..]
            && let Some(size) = i64::try_from(highest).ok().and_then(i64::checked_abs)
            && size <= pass.negligible
        {
            error += size as u128;
            terms.pop();
        }
        (Self::new(&terms), error)
    }

    /// Horner's rule in blocks of [`STEPS`] steps, each followed by a division by 2^`SHIFT`.
    #[inline(always)]
    fn horner<S: Simd, const SHIFT: usize>(&self, simd: S, pass: Pass) -> (Self, u128) {
        let count = self.len();
        let (mut sum, mut raw) = (Vec::new(), Vec::new());
        let (mut width, mut length, mut height, mut error) = (LANES, 0, 0, 0);
        reserve_list::<i64>(3 * count.min(pass.orders) * (self.width + count / LIMB_BITS));
        // The first block is filled up with zeros in front.
        for end in ((count - 1) % STEPS + 1..=count).step_by(STEPS) {
            let powers: [Option<usize>; STEPS] = std::array::from_fn(|step| {
                let taken = (end + step).checked_sub(STEPS)?;
                Some(if pass.reversed { taken } else { count - 1 - taken })
            });
            height = powers.iter().flatten().map(|&power| self.bits[power]).fold(height, Ord::max);
            // The sum of all moduli, errors included, grows by at most this many bits.
            let growth = if pass.halving { 2 * count.bit_len() + 1 } else { end };
            let needed = width_for(height + growth);
            if needed > width {
                (sum, width) = (repacked(&sum, width, 0, needed), needed);
            }
            length = pass.orders.min(length + STEPS);
            checkpoint(length * width);
            sum.resize(length * width, 0);
            // One limb of zero at each end gives every limb two neighbours.
            raw.resize(length * width + 2, 0);
            raw[length * width + 1] = 0;

            for first in (0..width).step_by(LANES) {
                let mut previous = [i64x4::splat(simd, 0); STEPS];
                for (step, power) in powers.into_iter().enumerate() {
                    if let Some(power) = power.filter(|_| first < self.width) {
                        let start = power * self.width + first;
                        let term = i64x4::from_slice(simd, &self.limbs[start..start + LANES]);
                        let term = if pass.mirrored && power % 2 == 1 { -term } else { term };
                        previous[step] = if SHIFT > 0 { term << (step as u32 + 1) } else { term };
                    }
                }
                // The lowest limb is rounded here, so that no bits of it go to the row below.
                let lost = if first == 0 { (1 << SHIFT) - 1 } else { 0 };
                let bias = i64x4::from_slice(simd, &[(lost + 1) / 2, 0, 0, 0]);
                let mask = i64x4::from_slice(simd, &[!lost, -1, -1, -1]);
                for (from, to) in sum.chunks_exact(width).zip(raw[1..].chunks_exact_mut(width)) {
                    let mut value = i64x4::from_slice(simd, &from[first..first + LANES]);
                    for below in &mut previous {
                        (value, *below) = (value + *below, value);
                    }
                    ((value + bias) & mask).store_slice(&mut to[first..first + LANES]);
                }
            }
            carry_once::<SHIFT>(&raw, &mut sum);

            error += length.div_ceil(2) as u128;
            while length > 1
                && let [low, high @ ..] = &sum[(length - 1) * width..]
                && low.abs() <= pass.negligible
                && high.iter().all(|&limb| limb == 0)
            {
                error += u128::from(low.unsigned_abs());
                length -= 1;
                sum.truncate(length * width);
            }
        }
        (Self::carried(sum, width), error)
    }
}

/// Divides the rows of `raw` by 2^`SHIFT`. Each limb is cut into three signed fields, of which the
/// lowest goes to the limb below and the highest to the limb above.
#[inline(always)]
fn carry_once<const SHIFT: usize>(raw: &[i64], limbs: &mut [i64]) {
    let (low_half, middle_half) = ((1u64 << SHIFT) / 2, 1u64 << (LIMB_BITS - 1));
    let high_half = 1u64 << (63 - LIMB_BITS - SHIFT);
    // With half of its range added to each field, all are unsigned, and need only logical shifts.
    let biased = |limb: i64| (limb as u64).wrapping_add(1 << 63 | middle_half << SHIFT | low_half);
    let excess = ((low_half << (LIMB_BITS - SHIFT)) + middle_half + high_half) as i64;
    for (limb, ((&below, &own), &above)) in
        limbs.iter_mut().zip(raw.iter().zip(&raw[1..]).zip(&raw[2..]))
    {
        let high = biased(below) >> (LIMB_BITS + SHIFT);
        let middle = biased(own) >> SHIFT & LIMB_MASK;
        let low = (biased(above) & ((1 << SHIFT) - 1)) << (LIMB_BITS - SHIFT);
        *limb = (high + middle + low) as i64 - excess;
    }
}

/// The rows of `limbs` from limb `first` on, at a new width.
fn repacked(limbs: &[i64], width: usize, first: usize, new_width: usize) -> Vec<i64> {
    let mut packed = vec![0; limbs.len() / width * new_width];
    let kept = width.saturating_sub(first).min(new_width);
    for (to, from) in packed.chunks_exact_mut(new_width).zip(limbs.chunks_exact(width)) {
        to[..kept].copy_from_slice(&from[first.min(width)..][..kept]);
    }
    packed
}

/// It has the sign of the number, once the carries are taken.
fn leading_limb(row: &[i64]) -> i64 {
    row.iter().copied().rfind(|&limb| limb != 0).unwrap_or(0)
}

/// Writes `n` into `row` in limbs of so many `BITS`, with the carries left to take.
pub(super) fn spell<const BITS: usize>(n: &IBig, row: &mut [i64]) {
    let (sign, words) = n.as_sign_words();
    let (mut words, mut pending, mut filled) = (words.iter(), 0u128, 0);
    for limb in row {
        while filled < BITS {
            pending |= u128::from(words.next().copied().unwrap_or(0)) << filled;
            filled += Word::BITS as usize;
        }
        *limb = sign * (pending as u64 & ((1 << BITS) - 1)) as i64;
        (pending, filled) = (pending >> BITS, filled - BITS);
    }
}

/// The number in `row`, whose limbs are below 2^`BITS` in size.
pub(super) fn read<const BITS: usize>(row: &[i64]) -> IBig {
    let sign = Sign::from(leading_limb(row) < 0);
    let (mut words, mut pending, mut filled, mut carry) = (Vec::new(), 0u128, 0, 0);
    for &limb in row {
        let sum = sign * limb + carry;
        carry = sum >> BITS;
        pending |= u128::from(sum as u64 & ((1 << BITS) - 1)) << filled;
        filled += BITS as u32;
        while filled >= Word::BITS {
            words.push(pending as Word);
            (pending, filled) = (pending >> Word::BITS, filled - Word::BITS);
        }
    }
    words.push(pending as Word);
    IBig::from_parts(sign, UBig::from_words(&words))
}
