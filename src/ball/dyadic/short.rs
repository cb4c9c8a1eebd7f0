//! Rounded sums and products of numbers of a few words. They are worked out on the stack, since
//! allocating their intermediate results would take longer than the arithmetic.

use dashu_base::{BitTest, Sign};
use dashu_int::{DoubleWord, IBig, UBig, Word};

use super::{Dyadic, WORD_BITS, lowest_bit_after_rounding};
use crate::ball::Magnitude;

const MAX_WORDS: usize = 1024 / WORD_BITS;

/// An exact result ±m · 2^`exponent`. The words of m from `length` on are zero.
pub(super) struct Short {
    sign: Sign,
    words: [Word; MAX_WORDS + 1],
    length: usize,
    exponent: i64,
}

impl Short {
    /// It is filled in place, since a move would copy all its words.
    const ZERO: Self = Self { sign: Sign::Positive, words: [0; _], length: 0, exponent: 0 };

    /// The product to `bits` bits and a bound on its error, unless it is not short.
    pub(super) fn product(a: &Dyadic, b: &Dyadic, bits: u32) -> Option<(Dyadic, Magnitude)> {
        let [(a_sign, x), (b_sign, y)] = [a, b].map(|x| x.mantissa.as_sign_words());
        let mut product = Self::ZERO;
        (product.sign, product.exponent) = (a_sign * b_sign, a.exponent + b.exponent);
        product.length = Some(x.len() + y.len()).filter(|&length| length <= MAX_WORDS)?;
        for (place, &factor) in x.iter().enumerate() {
            let mut carry = 0;
            for (word, &other) in product.words[place..].iter_mut().zip(y) {
                (*word, carry) = factor.carrying_mul_add(other, *word, carry);
            }
            product.words[place + y.len()] = carry;
        }
        Some(product.rounded(bits))
    }

    /// The same for a ± b, with this `sign` between them. It also declines if one of them is zero.
    pub(super) fn sum(
        a: &Dyadic,
        sign: Sign,
        b: &Dyadic,
        bits: u32,
    ) -> Option<(Dyadic, Magnitude)> {
        let (a, b) = ((a, a.mantissa.sign()), (b, sign * b.mantissa.sign()));
        let ((high, high_sign), (low, low_sign)) =
            if a.0.exponent >= b.0.exponent { (a, b) } else { (b, a) };
        let span = usize::try_from(high.top().max(low.top()) - low.exponent).ok()?;
        (span < MAX_WORDS * WORD_BITS && !high.is_zero() && !low.is_zero()).then_some(())?;
        let mut sum = Self::ZERO;
        (sum.sign, sum.length, sum.exponent) = (high_sign, span / WORD_BITS + 1, low.exponent);
        let shift = (high.exponent - low.exponent) as usize;
        for (place, &word) in (shift / WORD_BITS..).zip(high.mantissa.as_sign_words().1) {
            let shifted = DoubleWord::from(word) << (shift % WORD_BITS);
            sum.words[place] |= shifted as Word;
            sum.words[place + 1] = (shifted >> WORD_BITS) as Word;
        }
        let (words, mut carry) = (&mut sum.words[..sum.length], false);
        let others = low.mantissa.as_sign_words().1.iter().copied().chain(std::iter::repeat(0));
        for (word, other) in words.iter_mut().zip(others) {
            (*word, carry) = match high_sign == low_sign {
                true => word.carrying_add(other, carry),
                false => word.borrowing_sub(other, carry),
            };
        }
        // There is room for the carry of a sum, so this is a difference below zero.
        if carry {
            sum.sign = low_sign;
            words.iter_mut().for_each(|word| (*word, carry) = (!*word).carrying_add(0, carry));
        }
        Some(sum.rounded(bits))
    }

    /// As [`Dyadic::rounded`], for at least one bit.
    #[inline(always)]
    fn rounded(&mut self, bits: u32) -> (Dyadic, Magnitude) {
        let words = &mut self.words;
        let Some(top) = words[..self.length].iter().rposition(|&word| word != 0) else {
            return (Dyadic::ZERO, Magnitude::ZERO);
        };
        let bottom = words.iter().take_while(|&&word| word == 0).count();
        let lowest = bottom * WORD_BITS + words[bottom].trailing_zeros() as usize;
        let cut = (top * WORD_BITS + words[top].bit_len()).saturating_sub(bits as usize);
        let (last, error) = match lowest >= cut {
            true => (lowest, Magnitude::ZERO),
            false => (
                lowest_bit_after_rounding(words, cut),
                Magnitude::pow2(self.exponent + cut as i64 - 1),
            ),
        };
        let kept = &mut words[last / WORD_BITS..];
        let length = (top + 1).saturating_sub(last / WORD_BITS);
        for place in 0..length {
            let pair =
                DoubleWord::from(kept[place + 1]) << WORD_BITS | DoubleWord::from(kept[place]);
            kept[place] = (pair >> (last % WORD_BITS)) as Word;
        }
        kept[0] |= 1;
        let length = length.max(1);
        let odd = UBig::from_words(&kept[..length - usize::from(kept[length - 1] == 0)]);
        let exponent = self.exponent.strict_add(last as i64);
        (Dyadic::reduced(IBig::from_parts(self.sign, odd), exponent), error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs of ones and zeros that end at and beside the ends of words.
    fn numbers() -> Vec<Dyadic> {
        let runs = [1, 63, 64, 65, 128, 300].map(|length| (IBig::ONE << length) - IBig::ONE);
        let sizes = runs.iter().flat_map(|run| [run.clone(), run + 2, run * run * 0x9e37_79b9_u32]);
        let places = [(1, 0), (-1, 0), (1, -64), (-1, 63), (1, 129)];
        let placed = |size: IBig| places.map(|(sign, place)| Dyadic::new(&size * sign, place));
        sizes.flat_map(placed).collect()
    }

    #[test]
    fn results_are_those_of_exact_arithmetic_rounded() {
        let (numbers, mut checked) = (numbers(), 0);
        for (a, b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
            for bits in [1, 53, 64, 127, 184, 2000] {
                for (short, exact) in [
                    (Short::product(a, b, bits), a.mul_exact(b)),
                    (Short::sum(a, Sign::Positive, b, bits), a.add_exact(b)),
                    (Short::sum(a, Sign::Negative, b, bits), a.add_exact(&-b)),
                ] {
                    if let Some(short) = short {
                        assert!(short == exact.rounded(bits), "{a:?} {b:?} {bits}");
                        checked += 1;
                    }
                }
            }
        }
        assert!(checked > 100_000);
    }
}
