//! Polynomials over the integers, as ascending lists without leading zeros.
//!
//! Long products and quotients go through Kronecker substitution: the value at a large power of
//! two holds the coefficients side by side, so one operation on integers does all the work.

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// Up to this length of the shorter factor, the schoolbook product is the faster.
const SCHOOLBOOK_LENGTH: usize = 8;

pub(super) fn trimmed(mut a: Vec<IBig>) -> Vec<IBig> {
    while a.pop_if(|c| c.is_zero()).is_some() {}
    a
}

/// The length in bits of the largest coefficient.
pub(super) fn height(a: &[IBig]) -> usize {
    a.iter().map(BitTest::bit_len).max().unwrap_or(0)
}

/// `a + sign · b`.
pub(super) fn add(mut a: Vec<IBig>, sign: Sign, b: Vec<IBig>) -> Vec<IBig> {
    a.resize(a.len().max(b.len()), IBig::ZERO);
    for (sum, term) in a.iter_mut().zip(b) {
        *sum += term * sign;
    }
    trimmed(a)
}

pub(super) fn scale(a: &[IBig], factor: &UBig) -> Vec<IBig> {
    a.iter().map(|c| c * factor).collect()
}

pub(super) fn mul(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    let shorter = a.len().min(b.len());
    if shorter == 0 {
        return Vec::new();
    }
    if shorter <= SCHOOLBOOK_LENGTH {
        let mut product = vec![IBig::ZERO; a.len() + b.len() - 1];
        for (shift, x) in a.iter().enumerate() {
            for (sum, y) in product[shift..].iter_mut().zip(b) {
                *sum += x * y;
            }
        }
        return product;
    }
    // A coefficient is a sum of `shorter` products, and needs one more bit for its sign.
    let slot = (height(a) + height(b) + shorter.bit_len() + 1).div_ceil(8);
    let product =
        if std::ptr::eq(a, b) { pack(a, slot).sqr().into() } else { pack(a, slot) * pack(b, slot) };
    unpack(product, slot)
}

/// The q in ℤ\[x\] with q · b = a, if there is one; b is not zero.
///
/// If q exists, b(2ʷ) divides a(2ʷ), and the quotient spells q once w passes q's height. That is
/// at most deg q + log₂ ‖a‖₂ (Mignotte 1974), so a wider slot than that is never needed.
pub(super) fn div_exact(a: &[IBig], b: &[IBig]) -> Option<Vec<IBig>> {
    if a.is_empty() {
        return Some(Vec::new());
    }
    let enough_bits = a.len().checked_sub(b.len())? + height(a) + a.len().bit_len() + 2;
    let mut slot = (height(a).max(height(b)) + 2).div_ceil(8);
    loop {
        let (quotient, rest) = pack(a, slot).div_rem(pack(b, slot));
        if !rest.is_zero() {
            return None;
        }
        let quotient = unpack(quotient, slot);
        if mul(&quotient, b) == a {
            return Some(quotient);
        }
        if 8 * slot >= enough_bits {
            return None;
        }
        slot *= 2;
    }
}

/// The value at 256^slot. Every coefficient fits in `slot` bytes.
fn pack(a: &[IBig], slot: usize) -> IBig {
    let part = |sign: Sign| {
        let mut bytes = vec![0; a.len() * slot];
        for (place, c) in bytes.chunks_exact_mut(slot).zip(a).filter(|(_, c)| c.sign() == sign) {
            let digits = c.unsigned_abs().to_le_bytes();
            place[..digits.len()].copy_from_slice(&digits);
        }
        IBig::from(UBig::from_le_bytes(&bytes))
    };
    part(Sign::Positive) - part(Sign::Negative)
}

/// The digits of `value` in base 256^slot, taken from −256^slot / 2 to 256^slot / 2.
fn unpack(value: IBig, slot: usize) -> Vec<IBig> {
    let (sign, magnitude) = value.into_parts();
    let bytes = magnitude.to_le_bytes();
    drop(magnitude);
    let base = IBig::ONE << (8 * slot);
    let mut carry = false;
    let digits = bytes.chunks(slot).chain([&[][..]]).map(|chunk| {
        let digit = IBig::from(UBig::from_le_bytes(chunk) + u8::from(carry));
        carry = digit.bit_len() >= 8 * slot;
        (if carry { digit - &base } else { digit }) * sign
    });
    trimmed(digits.collect())
}
