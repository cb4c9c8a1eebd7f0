//! astro-float as a big float. Only its arithmetic is used; conversions go through raw words.

use astro_float::{RoundingMode::ToEven, Sign, Word};

use super::{BigFloat, last_place};
use crate::ball::dyadic::Head;
use crate::ball::{Dyadic, Magnitude};
use crate::runtime::outlined::{Outlined, Vacant};

const WORD_BYTES: usize = size_of::<Word>();

/// A finite `astro_float::BigFloat`.
#[derive(Clone, Debug)]
pub struct AstroFloat(Outlined<astro_float::BigFloat>);

impl Vacant for astro_float::BigFloat {
    const VACANT: Self = astro_float::NAN;
}

impl AstroFloat {
    pub(in crate::ball) fn new(float: astro_float::BigFloat) -> Self {
        Self(Outlined::new(float))
    }

    pub(in crate::ball) fn into_inner(self) -> astro_float::BigFloat {
        self.0.into_inner()
    }

    /// The value is ±0.words · 2^exponent, the lowest word first.
    fn parts(&self) -> (bool, &[Word], i64) {
        match self.0.as_raw_parts() {
            Some((words, 1.., sign, exponent, _)) => (sign == Sign::Neg, words, exponent.into()),
            _ => (false, &[], 0),
        }
    }

    /// astro-float rounds correctly to at least `bits` bits, or gives NaN when out of memory.
    fn with_error(result: astro_float::BigFloat, bits: u32) -> (Self, Magnitude) {
        if result.is_nan() || result.is_inf() {
            return (Self::exactly(&Dyadic::ZERO), Magnitude::INFINITY);
        }
        let result = Self::new(result);
        let error = last_place(result.head(), bits);
        (result, error)
    }
}

impl BigFloat for AstroFloat {
    const NAME: &'static str = "astro";
    const SCHOOLBOOK_DIGITS: usize = 256;

    fn exactly(x: &Dyadic) -> Self {
        let (negative, mut bytes, exponent) = x.to_parts();
        bytes.resize(bytes.len().max(1).next_multiple_of(WORD_BYTES), 0);
        let words: Vec<Word> =
            bytes.as_chunks().0.iter().map(|&word| Word::from_le_bytes(word)).collect();
        let sign = if negative { Sign::Neg } else { Sign::Pos };
        Self::new(astro_float::BigFloat::from_words(
            &words,
            sign,
            (exponent + 8 * bytes.len() as i64) as i32,
        ))
    }

    fn to_dyadic(&self) -> Dyadic {
        let (negative, words, exponent) = self.parts();
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        Dyadic::from_parts(negative, &bytes, exponent - 8 * bytes.len() as i64)
    }

    #[inline(never)]
    fn head(&self) -> Head {
        let (negative, words, exponent) = self.parts();
        Head::of_fraction(
            negative,
            words.iter().rev().map(|&word| u128::from(word)),
            Word::BITS,
            exponent,
        )
    }

    fn length(&self) -> usize {
        self.parts().1.len() * Word::BITS as usize
    }

    fn neg(&self) -> Self {
        Self::new(self.0.neg())
    }

    fn mul_pow2(mut self, exponent: i32) -> Self {
        let scaled = self.parts().2 as i32 + exponent;
        self.0.set_exponent(scaled);
        self
    }

    fn add(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        match (self.0.is_zero(), other.0.is_zero()) {
            (true, _) => (other.clone(), Magnitude::ZERO),
            (_, true) => (self.clone(), Magnitude::ZERO),
            _ => Self::with_error(self.0.add(&other.0, bits as usize, ToEven), bits),
        }
    }

    fn mul(&self, other: &Self, bits: u32) -> (Self, Magnitude) {
        Self::with_error(self.0.mul(&other.0, bits as usize, ToEven), bits)
    }

    fn guess_quotient(&self, other: &Self, bits: u32) -> Self {
        Self::with_error(self.0.div(&other.0, bits as usize, ToEven), bits).0
    }

    fn guess_root(&self, bits: u32) -> Self {
        Self::with_error(self.0.sqrt(bits as usize, ToEven), bits).0
    }
}
