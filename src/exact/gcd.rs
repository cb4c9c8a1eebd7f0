//! The modular gcd, and the square-free decomposition that rests on it.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{ExactPolynomial, Lifted, PrimeField, Stop, long};
use crate::runtime::monitor::checkpoint;

/// A gcd, and the quotients of the two polynomials by it.
pub(crate) struct Split {
    pub gcd: ExactPolynomial,
    pub cofactors: [ExactPolynomial; 2],
}

impl ExactPolynomial {
    /// The greatest common divisor of this polynomial, which is not zero, and `other`; `None` if
    /// stopped.
    ///
    /// Modulo a prime that does not divide the leading coefficients, the degree of the gcd can only
    /// rise. So a polynomial that has the degree found there and divides both, which is checked
    /// exactly, is the gcd. It is reconstructed from its modular images (Brown 1971).
    pub fn gcd(&self, other: &Self, stop: Stop) -> Option<Split> {
        let split = |gcd: Self| {
            Some(Split { cofactors: [self.div_exact(&gcd)?, other.div_exact(&gcd)?], gcd })
        };
        if other.len() == 0 {
            return split(self.normalized());
        }
        let (a, b) = (self.normalized(), other.normalized());
        // The leading coefficient of the gcd in ℤ[i][x] divides this.
        let leading = long::gcd(a.leading_numerator().0, b.leading_numerator().0);
        // By Hadamard's bound on the subresultants, no more primes than this are unlucky or needed.
        let most_primes = (a.len() + b.len()) * (a.height() + b.height() + 64);
        let mut lifted = Lifted::new(0);
        for field in PrimeField::all().take(most_primes) {
            if stop() {
                return None;
            }
            let Some([re, im]) = gcd_image(&a, &b, &leading, &field, stop) else { continue };
            if re.len() == 1 {
                let one = Self::from_integers(vec![IBig::ONE], Vec::new());
                return Some(Split { gcd: one, cofactors: [self.clone(), other.clone()] });
            }
            if lifted.length() == 0 || re.len() < lifted.length() {
                lifted = Lifted::new(re.len());
            }
            if re.len() == lifted.length() {
                let guess = match lifted.absorb(&field, &re, &im) {
                    true => Some(lifted.polynomial()),
                    false => lifted.in_lowest_terms(),
                };
                let guess = guess.filter(|guess| guess.len() == re.len());
                if let Some(proven) = guess.and_then(|guess| split(guess.normalized())) {
                    return Some(proven);
                }
            }
        }
        None
    }

    /// Coprime square-free factors with their multiplicities (Yun 1976); `None` if stopped.
    pub fn square_free(&self, stop: Stop) -> Option<Vec<(Self, usize)>> {
        let mut factors = Vec::new();
        let [mut rest, mut slope] = self.gcd(&self.derivative(), stop)?.cofactors;
        for multiplicity in 1..self.len() {
            if rest.is_constant() {
                break;
            }
            let Split { gcd, cofactors } = rest.gcd(&slope.sub(&rest.derivative()), stop)?;
            [rest, slope] = cofactors;
            if !gcd.is_constant() {
                factors.push((gcd, multiplicity));
            }
        }
        Some(factors)
    }

    /// The numerators modulo the prime; `None` if that lowers the degree.
    fn image(&self, field: &PrimeField) -> Option<Vec<u64>> {
        let image = field.polynomial((0..self.len()).map(|power| {
            let (re, im) = self.numerator(power);
            checkpoint(16 + (re.bit_len() + im.bit_len()) / 16);
            (
                power,
                field.add(
                    field.residue_of_integer(re),
                    field.mul(field.i(), field.residue_of_integer(im)),
                ),
            )
        }));
        (image.len() == self.len()).then_some(image)
    }
}

/// The real and imaginary parts, modulo the prime, of the gcd with this leading coefficient;
/// `None` if the prime is of no use. The two values ±√−1 of i give re ± i · im.
fn gcd_image(
    a: &ExactPolynomial,
    b: &ExactPolynomial,
    leading: &UBig,
    field: &PrimeField,
    stop: Stop,
) -> Option<[Vec<u64>; 2]> {
    let gcd_in = |field: &PrimeField| {
        let monic = field.gcd(a.image(field)?, b.image(field)?, stop)?;
        Some(field.scaled(&monic, field.residue_of_natural(leading)))
    };
    let plus = gcd_in(field)?;
    if plus.len() == 1 || (a.is_real() && b.is_real()) {
        return Some([plus, Vec::new()]);
    }
    let minus = gcd_in(&field.conj()).filter(|minus| minus.len() == plus.len())?;
    let half = field.recip(field.residue(2));
    let re = field.scaled(&field.sum(&plus, &minus), half);
    let im = field.scaled(&field.sum(&minus, &field.negated(&plus)), field.mul(half, field.i()));
    Some([re, im])
}
