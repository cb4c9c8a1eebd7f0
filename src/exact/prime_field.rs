//! Arithmetic modulo a prime of 49 bits that has roots of unity of a high order.

use std::ops::RangeInclusive;

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::{Fraction, Gaussian};

/// The powers of two that divide p − 1. The least is above √p, as Proth's theorem needs.
const ORDERS: RangeInclusive<u32> = 25..=32;

/// The integers modulo a prime p = k·2ᵐ + 1, with a square root of −1 that represents i.
///
/// A residue is a `u64` below p in Montgomery's form: x is stored as x · 2⁶⁴ mod p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrimeField {
    prime: u64,
    /// p⁻¹ modulo 2⁶⁴.
    inverse: u64,
    /// 2¹²⁸ modulo p.
    radix_squared: u64,
    /// Of order 2ᵐ, for the largest m that there is.
    root: u64,
    i: u64,
}

impl PrimeField {
    /// The length of each prime, which the floats of a transform limit.
    pub const BITS: usize = 49;

    /// About 480000 fields: first those that allow the longest transforms, by descending prime.
    pub fn all() -> impl Iterator<Item = Self> {
        let candidates = ORDERS.rev().flat_map(|order| {
            let top = 1u64 << (Self::BITS as u32 - order);
            let is_new = move |k: &u64| k % 2 == 1 || order == *ORDERS.end();
            (top / 2..top).rev().filter(is_new).map(move |k| (k << order) + 1)
        });
        candidates
            .filter(|n| [3, 5, 7, 11, 13, 17, 19, 23].iter().all(|d| n % d != 0))
            .filter_map(Self::new)
    }

    /// The field, if some base a proves that `prime` is prime. By Proth's theorem, a^((p−1)/2) = −1
    /// proves it.
    fn new(prime: u64) -> Option<Self> {
        // Each of Newton's steps doubles the number of correct bits, from three.
        let inverse =
            (0..5).fold(prime, |x, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
        let radix_squared = (u128::MAX % u128::from(prime)) as u64 + 1;
        let ring = Self { prime, inverse, radix_squared, root: 0, i: 0 };
        let (one, order) = (ring.residue(1), (prime - 1).trailing_zeros());
        let mut fields = [3, 5, 7, 11, 13, 17, 19, 23].into_iter().map(|base| {
            let root = ring.pow(ring.residue(base), prime >> order);
            Self { root, i: ring.pow(root, 1 << (order - 2)), ..ring }
        });
        let square = |field: &Self| field.mul(field.i, field.i);
        fields.find(|field| square(field) != one).filter(|field| square(field) == ring.neg(one))
    }

    /// A root of unity whose `order` is this power of two, if there is one.
    pub fn root_of_unity(&self, order: usize) -> Option<u64> {
        let spare = (self.prime - 1).trailing_zeros().checked_sub(order.ilog2())?;
        Some(self.pow(self.root, 1 << spare))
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

    /// a₀b₀ + a₁b₁.
    pub fn dot(&self, a: [u64; 2], b: [u64; 2]) -> u64 {
        self.reduce(u128::from(a[0]) * u128::from(b[0]) + u128::from(a[1]) * u128::from(b[1]))
    }

    /// t / 2⁶⁴ modulo p, for t < p · 2⁶⁴: the residue of a sum of up to 2¹⁵ plain products.
    pub fn reduce(&self, t: u128) -> u64 {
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
