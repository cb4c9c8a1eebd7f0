//! Arithmetic modulo a prime of 50 bits in which −1 is a square.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Fraction, Gaussian};

/// Small enough that a sum of 2²⁶ products of residues fits in 128 bits.
const PRIME_BITS: u32 = 50;

/// The integers modulo a prime p ≡ 1 (mod 4), with a square root of −1 that stands for i.
///
/// A residue is a `u64` below p in Montgomery's form: x is stored as x · 2⁶⁴ mod p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeField {
    prime: u64,
    /// p⁻¹ modulo 2⁶⁴.
    inverse: u64,
    /// 2¹²⁸ modulo p.
    radix_squared: u64,
    i: u64,
}

impl PrimeField {
    /// The fields, by descending prime.
    pub fn all() -> impl Iterator<Item = Self> {
        // For p ≡ 5 (mod 8), 2 is not a square, so 2^((p−1)/4) is a square root of −1.
        let candidates = (1u64 << (PRIME_BITS - 4)..1 << (PRIME_BITS - 3)).rev().map(|k| 8 * k + 5);
        candidates
            .filter(|n| [3, 5, 7, 11, 13, 17, 19, 23].iter().all(|d| n % d != 0))
            .map(Self::new)
            .filter(Self::is_prime)
    }

    fn new(prime: u64) -> Self {
        // Each of Newton's steps doubles the number of correct bits, from three.
        let inverse =
            (0..5).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        let radix_squared = (u128::MAX % u128::from(prime)) as u64 + 1;
        let ring = Self { prime, inverse, radix_squared, i: 0 };
        Self { i: ring.pow(ring.residue(2), prime / 4), ..ring }
    }

    /// The Miller–Rabin test for n − 1 = 4 · odd. These bases decide every n below 3.8 · 10¹⁸
    /// (Jiang and Deng 2014).
    fn is_prime(&self) -> bool {
        let one = self.residue(1);
        [2, 3, 5, 7, 11, 13, 17, 19, 23].into_iter().all(|base| {
            let x = self.pow(self.residue(base), self.prime / 4);
            x == one || x == self.neg(one) || self.mul(x, x) == self.neg(one)
        })
    }

    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The residue that stands for the imaginary unit.
    pub fn i(&self) -> u64 {
        self.i
    }

    /// The same field with the other square root of −1.
    pub fn conj(&self) -> Self {
        Self { i: self.neg(self.i), ..*self }
    }

    pub fn residue(&self, n: u64) -> u64 {
        self.mul(n, self.radix_squared)
    }

    pub fn residue_of_integer(&self, n: &IBig) -> u64 {
        let magnitude = self.residue((n % self.prime as i64).unsigned_abs());
        if n.sign() == Sign::Negative { self.neg(magnitude) } else { magnitude }
    }

    pub fn residue_of_natural(&self, n: &UBig) -> u64 {
        self.residue(n % self.prime)
    }

    /// The image of a complex rational; `None` if the prime divides a denominator.
    pub fn residue_of_gaussian(&self, z: &Gaussian) -> Option<u64> {
        Some(self.add(
            self.residue_of_fraction(&z.re)?,
            self.mul(self.i, self.residue_of_fraction(&z.im)?),
        ))
    }

    fn residue_of_fraction(&self, x: &Fraction) -> Option<u64> {
        let ten_to = |exponent: i64| self.pow(self.residue(10), exponent.max(0) as u64);
        let top = self.mul(self.residue_of_integer(x.numerator()), ten_to(x.exponent()));
        match self.mul(self.residue_of_natural(x.denominator()), ten_to(-x.exponent())) {
            0 => None,
            bottom if bottom == self.residue(1) => Some(top),
            bottom => Some(self.mul(top, self.recip(bottom))),
        }
    }

    /// The integer of least modulus that has this residue.
    pub fn balanced(&self, x: u64) -> i64 {
        let n = self.reduce(x.into());
        n as i64 - if n > self.prime / 2 { self.prime as i64 } else { 0 }
    }

    pub fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    /// The residue of a sum of plain products of residues.
    pub fn reduce_sum(&self, sum: u128) -> u64 {
        let high = (sum >> 64) as u64;
        let high = if high < self.prime { high } else { high % self.prime };
        self.reduce(u128::from(high) << 64 | u128::from(sum as u64))
    }

    /// t / 2⁶⁴ modulo p, for t < p · 2⁶⁴.
    fn reduce(&self, t: u128) -> u64 {
        let multiple = u128::from((t as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.sub((t >> 64) as u64, (multiple >> 64) as u64)
    }

    pub fn pow(&self, base: u64, power: u64) -> u64 {
        (0..u64::BITS - power.leading_zeros()).rev().fold(self.residue(1), |result, bit| {
            let square = self.mul(result, result);
            if power >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The inverse of a residue that is not zero.
    pub fn recip(&self, a: u64) -> u64 {
        self.pow(a, self.prime - 2)
    }
}
