//! Exact products of polynomials over the integers and the Gaussian integers.
//!
//! A long one spreads each coefficient over its words, multiplies the lists of words modulo up to
//! four primes, and joins the residues by the Chinese remainder theorem.

use std::sync::LazyLock;

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig, Word};
use fearless_simd::Level;

use super::transform::{Residues, Spectrum, Transform};
use super::{PrimeField, long};
use crate::runtime::monitor::{checkpoint, reserve_list};
use crate::runtime::parallel;

const WORD_BITS: usize = Word::BITS as usize;

/// Enough for sums of 2⁶⁴ products of words.
const MAX_PRIMES: usize = 4;

/// From this length of a transform, each prime is a task.
const PARALLEL_LENGTH: usize = 1 << 13;

/// The real and the imaginary parts of ascending coefficients. They may differ in length.
pub(crate) type Parts<'a> = [&'a [IBig]; 2];

/// For each part of a product, the signs and the parts of the factors that make its two terms.
const TERMS: [[(Sign, usize, usize); 2]; 2] = [
    [(Sign::Positive, 0, 0), (Sign::Negative, 1, 1)],
    [(Sign::Positive, 0, 1), (Sign::Positive, 1, 0)],
];

/// The first primes, each with the inverses of those before it.
static PRIMES: LazyLock<Vec<(PrimeField, Vec<f64>)>> = LazyLock::new(|| {
    let fields: Vec<_> = PrimeField::all().take(MAX_PRIMES).collect();
    let with_inverses = |(count, field): (usize, &PrimeField)| {
        let inverse =
            |other: &PrimeField| field.balanced(field.recip(field.residue(other.prime())));
        (*field, fields[..count].iter().map(|other| inverse(other) as f64).collect())
    };
    fields.iter().enumerate().map(with_inverses).collect()
});

/// The product of two polynomials, constant terms first; empty if either is zero.
pub(crate) fn integer_product(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let [product, _] = gaussian_product([a, &[]], [b, &[]], usize::MAX);
    product
}

/// At most `length` coefficients of a product. A part that has no terms is empty.
pub(crate) fn gaussian_product(a: Parts, b: Parts, length: usize) -> [Vec<IBig>; 2] {
    let product = Product::new(a, b, length);
    let transformed = product.transform_pays().then(|| product.by_transform(Level::new()));
    transformed.flatten().unwrap_or_else(|| product.by_terms())
}

/// A factor, with its parts that are zero left empty.
struct Factor<'a> {
    parts: Parts<'a>,
    length: usize,
    /// Of the largest number.
    bits: usize,
    /// The numbers that are not zero, and all their words.
    numbers: usize,
    words: usize,
}

impl<'a> Factor<'a> {
    fn new(parts: Parts<'a>) -> Self {
        let parts = parts.map(|part| if part.iter().all(IBig::is_zero) { &[] } else { part });
        let length = parts[0].len().max(parts[1].len());
        let mut factor = Self { parts, length, bits: 0, numbers: 0, words: 0 };
        checkpoint(4 * length);
        for words in parts.into_iter().flatten().map(|x| x.as_sign_words().1) {
            if let Some(top) = words.last() {
                factor.bits = factor.bits.max((words.len() - 1) * WORD_BITS + top.bit_len());
                (factor.numbers, factor.words) = (factor.numbers + 1, factor.words + words.len());
            }
        }
        factor
    }

    fn width(&self) -> usize {
        self.bits.div_ceil(WORD_BITS)
    }
}

pub(super) struct Product<'a> {
    a: Factor<'a>,
    b: Factor<'a>,
    /// The coefficients that are wanted.
    length: usize,
}

impl<'a> Product<'a> {
    pub(super) fn new(a: Parts<'a>, b: Parts<'a>, length: usize) -> Self {
        let (a, b) = (Factor::new(a), Factor::new(b));
        Self { length: length.min((a.length + b.length).saturating_sub(1)), a, b }
    }

    fn terms(&self, part: usize) -> impl Iterator<Item = (Sign, usize, usize)> {
        let [a, b] = [&self.a, &self.b].map(|factor| factor.parts);
        TERMS[part].into_iter().filter(move |&(_, i, j)| !a[i].is_empty() && !b[j].is_empty())
    }

    /// The places that a coefficient takes in the lists of words.
    fn slot(&self) -> usize {
        (self.a.width() + self.b.width()).saturating_sub(1)
    }

    fn places(&self) -> usize {
        (self.a.length + self.b.length).saturating_sub(1).saturating_mul(self.slot())
    }

    /// How many primes are needed to determine every entry of the convolution.
    ///
    /// An entry is a sum of at most n products of two words, so its absolute value is below 2^bits.
    /// The first k primes multiply to more than 2^(49k − 1), which must be at least twice that.
    pub(super) fn primes(&self) -> usize {
        let (a, b) = (&self.a, &self.b);
        let parts = self.terms(0).count().max(self.terms(1).count());
        let n = parts * a.length.min(b.length) * a.width().min(b.width());
        let bits = n.bit_len() + a.bits.min(WORD_BITS) + b.bits.min(WORD_BITS);
        (bits + 2).div_ceil(PrimeField::BITS)
    }

    /// Whether the transform is estimated to be faster.
    fn transform_pays(&self) -> bool {
        let (a, b) = (&self.a, &self.b);
        let by_terms = 30.0 * a.numbers as f64 * b.numbers as f64 + a.words as f64 * b.words as f64;
        let lists = a.parts.iter().chain(&b.parts).filter(|part| !part.is_empty()).count() + 1;
        let by_prime = 1000.0 + 4.0 * lists as f64 * self.places() as f64;
        self.primes() as f64 * by_prime < by_terms
    }

    pub(super) fn by_terms(&self) -> [Vec<IBig>; 2] {
        [0, 1].map(|part| {
            let mut sums = Vec::new();
            for (sign, i, j) in self.terms(part) {
                sums.resize(self.length, IBig::ZERO);
                let powers = self.a.parts[i].iter().take(self.length).enumerate();
                for (power, x) in powers.filter(|(_, x)| !x.is_zero()) {
                    checkpoint(self.b.length);
                    let pairs = sums[power..].iter_mut().zip(self.b.parts[j]);
                    for (sum, y) in pairs.filter(|(_, y)| !y.is_zero()) {
                        *sum += long::product(x, y) * sign;
                    }
                }
            }
            sums
        })
    }

    /// For factors that are not zero; `None` past 2³² places.
    pub(super) fn by_transform(&self, level: Level) -> Option<[Vec<IBig>; 2]> {
        let primes = PRIMES.get(..self.primes())?;
        let tasks = if self.places() < PARALLEL_LENGTH { MAX_PRIMES } else { 1 };
        let images = parallel::tabulate(primes.len(), tasks, |k| self.image(level, &primes[k].0));
        // Garner's digits: a place is d₀ + p₀(d₁ + p₁(d₂ + …)), with least residues for the d.
        let mut digits: [Vec<Residues>; 2] = Default::default();
        for (image, (_, inverses)) in images.into_iter().zip(primes) {
            let (transform, parts) = image?;
            for (digits, part) in digits.iter_mut().zip(parts) {
                let Some(mut part) = part else { continue };
                if digits.is_empty() {
                    transform.balance(&mut part);
                }
                for (digit, &inverse) in digits.iter().zip(inverses) {
                    transform.scale_difference(&mut part, digit, inverse);
                }
                digits.push(part);
            }
        }
        Some(digits.map(|digits| self.coefficients(&digits)))
    }

    /// The places of each part that has terms, modulo one prime.
    fn image(
        &self,
        level: Level,
        field: &PrimeField,
    ) -> Option<(Transform, [Option<Residues>; 2])> {
        let transform = Transform::new(level, field, self.places())?;
        let [a, b] = [&self.a, &self.b].map(|factor| {
            factor
                .parts
                .map(|part| (!part.is_empty()).then(|| self.spread(&transform, field, part)))
        });
        let parts = [0, 1].map(|part| {
            let term =
                |(sign, i, j): (Sign, usize, usize)| Some((sign, a[i].as_ref()?, b[j].as_ref()?));
            let terms: Vec<_> = TERMS[part].into_iter().filter_map(term).collect();
            (!terms.is_empty()).then(|| transform.sum(&terms))
        });
        Some((transform, parts))
    }

    /// Each word gets the sign of its number. Barrett's quotient is short by at most 1, so the
    /// residues are below 2p.
    fn spread(&self, transform: &Transform, field: &PrimeField, part: &[IBig]) -> Spectrum {
        let (prime, slot) = (field.prime(), self.slot());
        let reciprocal = u128::from(u64::MAX / prime);
        transform.forward(part.len() * slot, |places| {
            for (places, x) in places.chunks_exact_mut(slot).zip(part) {
                checkpoint(4 + slot);
                let (sign, words) = x.as_sign_words();
                let sign = sign * 1i64;
                for (place, &word) in places.iter_mut().zip(words) {
                    let word = u128::from(word);
                    let rest = word as u64 - ((word * reciprocal) >> 64) as u64 * prime;
                    *place = (sign * rest as i64) as f64;
                }
            }
        })
    }

    /// Horner's rule over the primes, on the words of each coefficient in two's complement.
    fn coefficients(&self, digits: &[Residues]) -> Vec<IBig> {
        let (slot, length) = (self.slot(), if digits.is_empty() { 0 } else { self.length });
        // The last place, and all that is carried into it, is below the product of the primes.
        let width = slot + (digits.len() * PrimeField::BITS) / WORD_BITS;
        reserve_list::<Word>(length * (width + 4));
        let mut words: Vec<Word> = vec![0; width + 1];
        let coefficient = |power: usize| {
            checkpoint(32 + 8 * width);
            words.fill(0);
            for (digits, (field, _)) in digits.iter().zip(&*PRIMES).rev() {
                multiply_add(&mut words, field.prime(), &digits[power * slot..][..slot]);
            }
            let is_negative = words[width].leading_zeros() == 0;
            if is_negative {
                let mut carry = true;
                for word in &mut words {
                    (*word, carry) = (!*word).overflowing_add(carry.into());
                }
            }
            let used = words.iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
            IBig::from_parts(Sign::from(is_negative), UBig::from_words(&words[..used]))
        };
        (0..length).map(coefficient).collect()
    }
}

/// words ← words·prime + digits, modulo the range of the words.
fn multiply_add(words: &mut [Word], prime: u64, digits: &[f64]) {
    let mut carry = 0i64;
    let mut step = |word: &mut Word, digit: i64| {
        let sum = (u128::from(*word) * u128::from(prime)) as i128 + i128::from(carry + digit);
        (*word, carry) = (sum as Word, (sum >> WORD_BITS) as i64);
    };
    let (low, high) = words.split_at_mut(digits.len());
    low.iter_mut().zip(digits).for_each(|(word, &digit)| step(word, digit as i64));
    high.iter_mut().for_each(|word| step(word, 0));
}
