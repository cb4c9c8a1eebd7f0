//! A polynomial over the Gaussian integers, reconstructed from its images modulo primes.

use dashu_base::{BitTest, DivRem, RemEuclid};
use dashu_int::{IBig, UBig};

use super::{ExactPolynomial, PrimeField, long};
use crate::runtime::monitor::checkpoint;

/// A coefficient that is still wrong is about as long as the modulus, so one that is this many bits
/// shorter is probably final.
const SPARE_BITS: usize = 16;

const MAX_REDUCED_IMAGES: usize = 256;

/// The smallest coefficients that agree with all images so far.
pub(crate) struct Lifted {
    re: Vec<IBig>,
    im: Vec<IBig>,
    modulus: UBig,
    images: usize,
}

impl Lifted {
    pub fn new(length: usize) -> Self {
        Self {
            re: vec![IBig::ZERO; length],
            im: vec![IBig::ZERO; length],
            modulus: UBig::ONE,
            images: 0,
        }
    }

    pub fn length(&self) -> usize {
        self.re.len()
    }

    pub fn polynomial(&self) -> ExactPolynomial {
        ExactPolynomial::from_integers(self.re.clone(), self.im.clone())
    }

    /// A multiple with short coefficients, if there seems to be one. The leading coefficient that
    /// was imposed may be far longer than any of the gcd's own.
    ///
    /// This is quadratic in the length of the modulus, so it is tried only each time that doubles.
    pub fn in_lowest_terms(&self) -> Option<ExactPolynomial> {
        (self.images.is_power_of_two() && self.images <= MAX_REDUCED_IMAGES).then_some(())?;
        let modulus = self.modulus.as_ibig();
        let short = self.modulus.bit_len().checked_sub(SPARE_BITS)? / 2;
        let balanced =
            |x: IBig| IBig::from((x + (modulus >> 1)).rem_euclid(modulus)) - (modulus >> 1);
        let mut scale = euclid_until(1, self.re.last()?.rem_euclid(modulus).into(), modulus);
        let mut denominator = IBig::ONE;
        for c in self.re.iter().chain(&self.im) {
            let more =
                euclid_until(short, long::product(c, &scale).rem_euclid(modulus).into(), modulus);
            (scale, denominator) = (scale * &more, denominator * more);
            (denominator.bit_len() <= short).then_some(())?;
        }
        let scaled =
            |part: &[IBig]| part.iter().map(|c| balanced(long::product(c, &scale))).collect();
        Some(ExactPolynomial::from_integers(scaled(&self.re), scaled(&self.im)))
    }

    /// Takes in one more image, and tells whether the coefficients look final.
    pub fn absorb(&mut self, field: &PrimeField, re: &[u64], im: &[u64]) -> bool {
        self.images += 1;
        let scale = field.recip(field.residue_of_natural(&self.modulus));
        for (coefficients, image) in [(&mut self.re, re), (&mut self.im, im)] {
            for (c, &residue) in
                coefficients.iter_mut().zip(image.iter().chain(std::iter::repeat(&0)))
            {
                checkpoint(64 + self.modulus.bit_len() / 16);
                let digit = field.mul(field.sub(residue, field.residue_of_integer(c)), scale);
                *c += self.modulus.as_ibig() * field.balanced(digit);
            }
        }
        self.modulus *= field.prime();
        self.re.iter().chain(&self.im).all(|c| c.bit_len() + SPARE_BITS <= self.modulus.bit_len())
    }
}

/// The first multiplier in Euclid's algorithm that takes `residue` to at most `bits` bits.
fn euclid_until(bits: usize, residue: IBig, modulus: &IBig) -> IBig {
    let (mut before, mut last) = ((modulus.clone(), IBig::ZERO), (residue, IBig::ONE));
    while last.0.bit_len() > bits {
        checkpoint(64 + modulus.bit_len() / 16);
        let (quotient, rest) = before.0.div_rem(&last.0);
        let multiplier = before.1 - quotient * &last.1;
        before = std::mem::replace(&mut last, (rest, multiplier));
    }
    last.1
}
