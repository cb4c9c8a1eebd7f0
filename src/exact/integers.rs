//! Polynomials over the integers, as ascending lists without leading zeros.
//!
//! Long products and quotients go through Kronecker substitution: the value at a large power of
//! two holds the coefficients side by side, so one operation on integers does all the work.

use dashu_base::{BitTest, Sign};
use dashu_int::{IBig, UBig};

use super::kronecker::{integer_product, pack, unpack};
use super::long;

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

pub(super) fn mul(a: &[IBig], b: &[IBig]) -> Vec<IBig> {
    if a.is_empty() || b.is_empty() { Vec::new() } else { integer_product(a, b) }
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
        let (quotient, rest) = long::div_rem(pack(a, slot), &pack(b, slot));
        if !rest.is_zero() {
            return None;
        }
        let (sign, size) = quotient.into_parts();
        let quotient =
            trimmed(unpack(sign, size.to_le_bytes().into(), slot, a.len() - b.len() + 1));
        if mul(&quotient, b) == a {
            return Some(quotient);
        }
        if 8 * slot >= enough_bits {
            return None;
        }
        slot *= 2;
    }
}
