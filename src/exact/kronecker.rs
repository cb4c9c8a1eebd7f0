//! Exact products of integer polynomials, as one product of two long integers.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::exact::long;
use crate::monitor::{aside, checkpoint, reserve};

/// Below this many terms in the shorter factor, packing costs more than it saves.
const SCHOOLBOOK_TERMS: usize = 12;

/// The product of two polynomials that are not empty, constant terms first.
pub(crate) fn integer_product(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let (terms, length) = (a.len().min(b.len()), a.len() + b.len() - 1);
    let [a_bits, b_bits] = [a, b].map(|x| x.iter().map(IBig::bit_len).max().unwrap_or(0));
    if terms < SCHOOLBOOK_TERMS || a_bits == 0 || b_bits == 0 {
        let mut product = vec![IBig::ZERO; length];
        for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for (sum, y) in product[i..].iter_mut().zip(b).filter(|(_, y)| !y.is_zero()) {
                *sum += long::product(x, y);
            }
        }
        return product;
    }
    // A coefficient is at most terms · 2^(a_bits + b_bits), and needs one more bit for its sign.
    let slot = (a_bits + b_bits + terms.bit_len() + 1).div_ceil(8);
    let ((a_sign, a), (b_sign, b)) = (pack(a, slot).into_parts(), pack(b, slot).into_parts());
    unpack(a_sign * b_sign, packed_product(a, b), slot, length)
}

/// The product of two polynomials that are not empty, with `reduce` applied to each coefficient.
/// Those must fit 128 bits.
pub(super) fn word_product(a: &[u64], b: &[u64], reduce: impl Fn(u128) -> u64) -> Vec<u64> {
    const SLOT: usize = size_of::<u128>();
    let pack = |words| side_by_side(words, SLOT, |word: &u64| word.to_le_bytes());
    let mut bytes = packed_product(pack(a), pack(b));
    bytes.resize(SLOT * (a.len() + b.len() - 1), 0);
    bytes.as_chunks().0.iter().map(|&slot| reduce(u128::from_le_bytes(slot))).collect()
}

/// The value at 256^slot. Every coefficient fits in `slot` bytes.
pub(super) fn pack(coefficients: &[IBig], slot: usize) -> IBig {
    let [positive, negative] = [Sign::Positive, Sign::Negative].map(|sign| {
        let bytes = |x: &IBig| match x.sign() == sign {
            true => x.unsigned_abs().to_le_bytes(),
            false => Box::default(),
        };
        IBig::from(side_by_side(coefficients, slot, bytes))
    });
    positive - negative
}

/// The number that has the `bytes` of each item in a slot of its own, the first lowest.
fn side_by_side<T, Bytes: AsRef<[u8]>>(
    items: &[T],
    slot: usize,
    bytes: impl Fn(&T) -> Bytes,
) -> UBig {
    reserve(3.0 * items.len() as f64 * slot as f64);
    let mut packed = vec![0; items.len() * slot];
    for (place, item) in packed.chunks_mut(slot).zip(items) {
        checkpoint(slot + 32);
        let bytes = bytes(item);
        place[..bytes.as_ref().len()].copy_from_slice(bytes.as_ref());
    }
    UBig::from_le_bytes(&packed)
}

/// The bytes of a·b, the lowest first.
fn packed_product(a: UBig, b: UBig) -> Vec<u8> {
    match long::is_long(a.bit_len(), b.bit_len()) {
        true => aside((a, b), |(a, b)| long_product(a, b)),
        false => long_product(&a, &b),
    }
}

/// The balanced digits of ±`bytes` in base 256^slot: a slot with its top bit set is negative,
/// and has borrowed one from the next.
pub(super) fn unpack(sign: Sign, mut bytes: Vec<u8>, slot: usize, length: usize) -> Vec<IBig> {
    bytes.resize(length * slot, 0);
    let mut borrowed = false;
    let digits = bytes.chunks(slot).map(|place| {
        checkpoint(slot + 32);
        let digit = IBig::from_le_bytes(place) + u8::from(borrowed);
        borrowed = place[slot - 1] >= 128;
        digit * sign
    });
    digits.collect()
}

/// By Karatsuba, Toom–Cook and then Schönhage–Strassen as the length grows; lowest byte first.
#[cfg(not(feature = "mpfr"))]
fn long_product(a: &UBig, b: &UBig) -> Vec<u8> {
    (a * b).to_le_bytes().into_vec()
}

/// By GMP; lowest byte first.
#[cfg(feature = "mpfr")]
fn long_product(a: &UBig, b: &UBig) -> Vec<u8> {
    use rug::integer::Order::Lsf;
    let [a, b] = [a, b].map(|x| rug::Integer::from_digits(x.as_words(), Lsf));
    let words = (a * b).to_digits::<u64>(Lsf);
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}
