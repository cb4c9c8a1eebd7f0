//! The modular gcd, and the square-free decomposition that rests on it.

use dashu_base::{BitTest, DivRem, Gcd, RemEuclid};
use dashu_int::{IBig, UBig};

use super::{ExactPolynomial, PrimeField, Stop};

/// Residues that are still wrong fill the modulus, so those this much shorter are likely final.
const SPARE_BITS: usize = 16;

const MAX_REDUCED_IMAGES: usize = 256;

/// A gcd, and what is left of the two polynomials without it.
pub(crate) struct Split {
    pub gcd: ExactPolynomial,
    pub cofactors: [ExactPolynomial; 2],
}

impl ExactPolynomial {
    /// The greatest common divisor of this polynomial, which is not zero, and `other`; `None` if
    /// stopped.
    ///
    /// Modulo a prime that keeps the leading coefficients, the gcd can only gain degree. So a
    /// polynomial of the degree seen there that divides both, which is checked exactly, is the gcd.
    /// It is pieced together from its images (Brown 1971).
    pub fn gcd(&self, other: &Self, stop: Stop) -> Option<Split> {
        let split = |gcd: Self| {
            Some(Split { cofactors: [self.div_exact(&gcd)?, other.div_exact(&gcd)?], gcd })
        };
        if other.len() == 0 {
            return split(self.normalized());
        }
        let (a, b) = (self.normalized(), other.normalized());
        // The leading coefficient of the gcd in ℤ[i][x] divides this.
        let leading = a.leading_numerator().0.gcd(b.leading_numerator().0);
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
            if lifted.re.is_empty() || re.len() < lifted.re.len() {
                lifted = Lifted::new(re.len());
            }
            if re.len() == lifted.re.len() {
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

/// The first multiplier in Euclid's algorithm that takes `residue` to at most `bits` bits.
fn euclid_until(bits: usize, residue: IBig, modulus: &IBig) -> IBig {
    let (mut before, mut last) = ((modulus.clone(), IBig::ZERO), (residue, IBig::ONE));
    while last.0.bit_len() > bits {
        let (quotient, rest) = before.0.div_rem(&last.0);
        let multiplier = before.1 - quotient * &last.1;
        before = std::mem::replace(&mut last, (rest, multiplier));
    }
    last.1
}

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

    pub fn polynomial(&self) -> ExactPolynomial {
        ExactPolynomial::from_integers(self.re.clone(), self.im.clone())
    }

    /// A multiple with short coefficients, if there seems to be one. The leading coefficient that
    /// was imposed may be far longer than any of the gcd's own.
    ///
    /// This is quadratic in the length of the modulus, so it is tried only each time that doubles.
    fn in_lowest_terms(&self) -> Option<ExactPolynomial> {
        (self.images.is_power_of_two() && self.images <= MAX_REDUCED_IMAGES).then_some(())?;
        let modulus = self.modulus.as_ibig();
        let short = self.modulus.bit_len().checked_sub(SPARE_BITS)? / 2;
        let balanced =
            |x: IBig| IBig::from((x + (modulus >> 1)).rem_euclid(modulus)) - (modulus >> 1);
        let mut scale = euclid_until(1, self.re.last()?.rem_euclid(modulus).into(), modulus);
        let mut denominator = IBig::ONE;
        for c in self.re.iter().chain(&self.im) {
            let more = euclid_until(short, (c * &scale).rem_euclid(modulus).into(), modulus);
            (scale, denominator) = (scale * &more, denominator * more);
            (denominator.bit_len() <= short).then_some(())?;
        }
        let scaled = |part: &[IBig]| part.iter().map(|c| balanced(c * &scale)).collect();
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
                let digit = field.mul(field.sub(residue, field.residue_of_integer(c)), scale);
                *c += self.modulus.as_ibig() * field.balanced(digit);
            }
        }
        self.modulus *= field.prime();
        self.re.iter().chain(&self.im).all(|c| c.bit_len() + SPARE_BITS <= self.modulus.bit_len())
    }
}
