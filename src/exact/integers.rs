//! Polynomials over the integers, as ascending lists without leading zeros.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{integer_product, long};
use crate::runtime::monitor::{checkpoint, reserve};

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
    a.iter().map(|c| long::product(c, factor.as_ibig())).collect()
}

/// The q in ℤ\[x\] with q · b = a, if there is one; b is not zero.
///
/// If q exists, b(2ʷ) divides a(2ʷ), and the digits of the quotient are the coefficients of q once
/// w exceeds q's height. That height is at most deg q + log₂ ‖a‖₂ (Mignotte 1974), so a wider slot
/// is never needed.
pub(super) fn div_exact(a: &[IBig], b: &[IBig]) -> Option<Vec<IBig>> {
    if a.is_empty() {
        return Some(Vec::new());
    }
    let enough_bits = a.len().checked_sub(b.len())? + height(a) + a.len().bit_len() + 2;
    let mut slot = (height(a).max(height(b)) + 2).div_ceil(8);
    loop {
        let (sign, size) = long::exact_quotient(&pack(a, slot), &pack(b, slot))?.into_parts();
        let quotient =
            trimmed(unpack(sign, size.to_le_bytes().into(), slot, a.len() - b.len() + 1));
        if integer_product(&quotient, b) == a {
            return Some(quotient);
        }
        if 8 * slot >= enough_bits {
            return None;
        }
        slot *= 2;
    }
}

/// The value at 256^slot. Every coefficient fits in `slot` bytes.
fn pack(coefficients: &[IBig], slot: usize) -> IBig {
    reserve(5.0 * coefficients.len() as f64 * slot as f64);
    let mut sides = [(); 2].map(|()| vec![0; coefficients.len() * slot]);
    for (power, c) in coefficients.iter().enumerate() {
        checkpoint(slot + 32);
        let (bytes, side) =
            (c.unsigned_abs().to_le_bytes(), usize::from(c.sign() == Sign::Negative));
        sides[side][power * slot..][..bytes.len()].copy_from_slice(&bytes);
    }
    let [positive, negative] = sides.map(|bytes| IBig::from(UBig::from_le_bytes(&bytes)));
    positive - negative
}

/// The balanced digits of ±`bytes` in base 256^slot: a slot with its top bit set is negative,
/// and has borrowed one from the next.
fn unpack(sign: Sign, mut bytes: Vec<u8>, slot: usize, length: usize) -> Vec<IBig> {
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
