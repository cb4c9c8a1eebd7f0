//! Exact binary numbers of any length: what every backend can be converted to and from.

mod short;

use std::cmp::Ordering;
use std::ops::Neg;

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig, Word};

use super::Magnitude;
use super::float::{split_exponent, times_pow2};
use crate::exact::long;
use crate::runtime::outlined::Outlined;
use short::Short;

const WORD_BITS: usize = Word::BITS as usize;

/// An exact number m · 2^e, for integers m and e. Keep e within ±2⁶⁰: an operation that takes it out
/// of `i64` panics.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dyadic {
    // Odd, or zero with exponent 0, so that equal numbers are equal as data.
    mantissa: Outlined<IBig>,
    exponent: i64,
}

impl Dyadic {
    /// The number 0.
    pub const ZERO: Self = Self::reduced(IBig::ZERO, 0);
    /// The number 1.
    pub const ONE: Self = Self::reduced(IBig::ONE, 0);

    /// For an odd mantissa, or for zero with exponent 0.
    #[inline]
    const fn reduced(mantissa: IBig, exponent: i64) -> Self {
        Self { mantissa: Outlined::new(mantissa), exponent }
    }

    pub(crate) fn new(mantissa: IBig, exponent: i64) -> Self {
        match mantissa.trailing_zeros() {
            None => Self::ZERO,
            Some(0) => Self::reduced(mantissa, exponent),
            Some(zeros) => Self::reduced(mantissa >> zeros, exponent.strict_add(zeros as i64)),
        }
    }

    #[inline]
    pub(crate) fn from_i64(mantissa: i64, exponent: i64) -> Self {
        match mantissa.trailing_zeros() {
            64 => Self::ZERO,
            zeros => Self::reduced(IBig::from_i64(mantissa >> zeros), exponent + i64::from(zeros)),
        }
    }

    /// Exactly `x`, or `None` for NaN and infinity.
    #[inline]
    pub fn from_f64(x: f64) -> Option<Self> {
        x.is_finite().then(|| Self::from_scaled_f64(x, 0))
    }

    /// Exactly x · 2^scale for finite x, and 0 otherwise.
    #[inline(never)]
    pub(crate) fn from_scaled_f64(x: f64, scale: i64) -> Self {
        if x == 0.0 || !x.is_finite() {
            return Self::ZERO;
        }
        let (mantissa, exponent) = split_exponent(x);
        Self::from_i64(times_pow2(mantissa, 52) as i64, exponent - 52 + scale)
    }

    /// Exactly the finite `magnitude`.
    pub(crate) fn from_magnitude(magnitude: Magnitude) -> Self {
        let (mantissa, exponent) = magnitude.parts();
        Self::from_scaled_f64(mantissa, exponent)
    }

    /// ±m · 2^exponent, where `bytes` spell m from its lowest byte up.
    pub fn from_parts(negative: bool, bytes: &[u8], exponent: i64) -> Self {
        Self::new(IBig::from_parts(Sign::from(negative), UBig::from_le_bytes(bytes)), exponent)
    }

    /// The arguments that make this number in [`Dyadic::from_parts`].
    pub fn to_parts(&self) -> (bool, Vec<u8>, i64) {
        let bytes = self.mantissa().unsigned_abs().to_le_bytes();
        (self.is_negative(), bytes.into_vec(), self.exponent)
    }

    pub(crate) fn mantissa(&self) -> &IBig {
        &self.mantissa
    }

    pub(crate) fn exponent(&self) -> i64 {
        self.exponent
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.mantissa.sign() == Sign::Negative
    }

    /// The precision that holds this number exactly.
    #[inline]
    pub(crate) fn bits(&self) -> usize {
        let words = self.mantissa.as_sign_words().1;
        words.last().map_or(0, |top| (words.len() - 1) * WORD_BITS + top.bit_len())
    }

    /// The e with 2^(e−1) ≤ |self| < 2^e; 0 for zero.
    #[inline]
    pub(crate) fn top(&self) -> i64 {
        self.exponent + self.bits() as i64
    }

    /// Exactly self · 2^exponent.
    pub fn mul_pow2(mut self, exponent: i64) -> Self {
        if !self.is_zero() {
            self.exponent = self.exponent.strict_add(exponent);
        }
        self
    }

    /// The leading 53 bits.
    #[inline]
    pub(crate) fn head(&self) -> Head {
        let words = self.mantissa.as_sign_words().1;
        if let [word] = words
            && word.bit_len() <= 53
        {
            return Head {
                negative: self.is_negative(),
                digits: u128::from(*word) as u64,
                exponent: self.exponent,
                exact: true,
            };
        }
        let kept = words.len().min((128 / Word::BITS) as usize);
        let leading =
            words.iter().rev().take(kept).fold(0, |n, &w| n << Word::BITS | u128::from(w));
        let excess = (128 - leading.leading_zeros()).saturating_sub(53);
        let dropped = (words.len() - kept) as i64 * i64::from(Word::BITS) + i64::from(excess);
        Head {
            negative: self.is_negative(),
            digits: (leading >> excess) as u64,
            exponent: self.exponent + dropped,
            exact: dropped == 0,
        }
    }

    /// At least |self|.
    #[inline(never)]
    pub fn abs_upper(&self) -> Magnitude {
        self.head().abs_upper()
    }

    /// At most |self|.
    #[inline(never)]
    pub fn abs_lower(&self) -> Magnitude {
        self.head().abs_lower()
    }

    /// The nearest `f64`, or one next to it: 0 or infinite outside the range of `f64`.
    #[inline(never)]
    pub fn to_f64(&self) -> f64 {
        match self.bits() {
            ..=53 => self.head().to_f64(0),
            ..=127 if let Ok(mantissa) = i128::try_from(self.mantissa()) => {
                times_pow2(mantissa as f64, self.exponent)
            }
            _ => self.rounded(53).0.head().to_f64(0),
        }
    }

    /// The nearest multiple of 2^place, and a bound on the distance to it.
    pub(crate) fn rounded_at(&self, place: i64) -> (Self, Magnitude) {
        self.clone().into_rounded_at(place)
    }

    fn into_rounded_at(self, place: i64) -> (Self, Magnitude) {
        if place <= self.exponent || self.is_zero() {
            (self, Magnitude::ZERO)
        } else if place > self.top() {
            (Self::ZERO, self.abs_upper())
        } else {
            let ((sign, size), cut) =
                (self.mantissa.into_inner().into_parts(), (place - self.exponent) as usize);
            let last = lowest_bit_after_rounding(size.as_words(), cut);
            let mut odd = size >> last;
            odd.set_bit(0);
            let exponent = self.exponent.strict_add(last as i64);
            (Self::reduced(IBig::from_parts(sign, odd), exponent), Magnitude::pow2(place - 1))
        }
    }

    /// The nearest number of `bits` bits, and a bound on the distance to it.
    pub(crate) fn rounded(&self, bits: u32) -> (Self, Magnitude) {
        self.clone().into_rounded(bits)
    }

    /// [`Dyadic::rounded`] in the memory of this number.
    pub(crate) fn into_rounded(self, bits: u32) -> (Self, Magnitude) {
        let place = self.top() - i64::from(bits);
        self.into_rounded_at(place)
    }

    /// The exact sum. Its length is the span of both operands: see [`Dyadic::add_rounded`].
    pub(crate) fn add_exact(&self, other: &Self) -> Self {
        let (high, low) =
            if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        match (high.is_zero(), low.is_zero()) {
            (true, _) => low.clone(),
            (_, true) => high.clone(),
            _ => {
                let shift = (high.exponent - low.exponent) as usize;
                Self::new((high.mantissa() << shift) + low.mantissa(), low.exponent)
            }
        }
    }

    /// The sum to `bits` bits and a bound on its error, at a cost that ignores the exponents.
    pub(crate) fn add_rounded(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        if let Some(sum) = Short::sum(self, Sign::Positive, other, bits) {
            return sum;
        }
        let (large, small) = if self.top() >= other.top() { (self, other) } else { (other, self) };
        if !large.is_zero() && large.top() - small.top() > i64::from(bits) + 2 {
            let (sum, error) = large.rounded(bits);
            return (sum, error.add_up(small.abs_upper()));
        }
        self.add_exact(other).into_rounded(bits)
    }

    pub(super) fn sub_rounded(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Short::sum(self, Sign::Negative, other, bits)
            .unwrap_or_else(|| self.add_rounded(&-other, bits))
    }

    /// The product to `bits` bits and a bound on its error. The caller sees to it that a long one can be stopped.
    pub(super) fn mul_rounded(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Short::product(self, other, bits).unwrap_or_else(|| {
            Self::new(self.mantissa() * other.mantissa(), self.exponent + other.exponent)
                .into_rounded(bits)
        })
    }

    pub(crate) fn mul_exact(&self, other: &Self) -> Self {
        Self::new(long::product(&self.mantissa, &other.mantissa), self.exponent + other.exponent)
    }

    fn signum(&self) -> i8 {
        if self.is_negative() { -1 } else { i8::from(!self.is_zero()) }
    }
}

/// The leading bits of a number x: digits · 2^exponent ≤ |x| < (digits + 1) · 2^exponent,
/// with digits < 2^53, and equality on the left if `exact`.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    pub(crate) negative: bool,
    pub(crate) digits: u64,
    pub(crate) exponent: i64,
    pub(crate) exact: bool,
}

/// The lowest set bit of the multiple of 2^`cut` nearest to the `words`, for a `cut` within their length.
///
/// Rounding down keeps the first one from `cut` up. Rounding up carries into the first zero.
fn lowest_bit_after_rounding(words: &[Word], cut: usize) -> usize {
    let flip = (words[(cut - 1) / WORD_BITS] >> ((cut - 1) % WORD_BITS) & 1).wrapping_neg();
    let word = |index: usize| words.get(index).copied().unwrap_or(0) ^ flip;
    let mut index = cut / WORD_BITS;
    let mut candidates = word(index) & Word::MAX << (cut % WORD_BITS);
    while candidates == 0 {
        index += 1;
        candidates = word(index);
    }
    index * WORD_BITS + candidates.trailing_zeros() as usize
}

impl Head {
    /// Of ±0.w₁w₂… · 2^exponent, for words of 32 or 64 bits with the leading bit of w₁ set.
    #[inline]
    pub(super) fn of_fraction(
        negative: bool,
        mut words: impl Iterator<Item = u128>,
        word_bits: u32,
        exponent: i64,
    ) -> Self {
        let leading =
            (0..64 / word_bits).fold(0, |n, _| n << word_bits | words.next().unwrap_or(0));
        let exact = leading.trailing_zeros() >= 11 && words.all(|word| word == 0);
        Self { negative, digits: (leading >> 11) as u64, exponent: exponent - 53, exact }
    }

    #[inline(never)]
    pub(crate) fn abs_upper(self) -> Magnitude {
        let digits = self.digits + u64::from(!self.exact);
        Magnitude::from_f64(digits as i64 as f64).mul_pow2(self.exponent)
    }

    #[inline(never)]
    pub(crate) fn abs_lower(self) -> Magnitude {
        Magnitude::from_f64(self.digits as i64 as f64).mul_pow2_down(self.exponent)
    }

    /// About x · 2^scale.
    #[inline(never)]
    pub(crate) fn to_f64(self, scale: i64) -> f64 {
        let size = times_pow2(self.digits as i64 as f64, self.exponent + scale);
        if self.negative { -size } else { size }
    }
}

impl From<i64> for Dyadic {
    fn from(n: i64) -> Self {
        Self::from_i64(n, 0)
    }
}

impl Neg for &Dyadic {
    type Output = Dyadic;

    #[inline(never)]
    fn neg(self) -> Dyadic {
        Dyadic::reduced(-self.mantissa(), self.exponent)
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |x: &Self| (x.signum(), i64::from(x.signum()) * x.top());
        size(self).cmp(&size(other)).then_with(|| self.add_exact(&-other).signum().cmp(&0))
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_gives_the_nearest_multiple_in_lowest_terms() {
        let runs: [IBig; 6] = [1, 2, 63, 64, 65, 130].map(|length| (IBig::ONE << length) - 1);
        for (high, low) in runs.iter().flat_map(|high| runs.iter().map(move |low| (high, low))) {
            for size in [0, 1, 64, 200].map(|gap| (high << (low.bit_len() + gap)) + low) {
                for cut in 1..size.bit_len() + 3 {
                    let nearest: IBig = (&size + (IBig::ONE << (cut - 1))) >> cut;
                    for sign in [1, -1] {
                        let rounded = Dyadic::new(&size * sign, -7).rounded_at(cut as i64 - 7).0;
                        assert_eq!(rounded, Dyadic::new(&nearest * sign, cut as i64 - 7));
                    }
                }
            }
        }
    }
}
