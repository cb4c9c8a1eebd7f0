//! Dense polynomials over the Gaussian rationals.

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::fraction::{common_multiple, require_digits};
use super::integers::{add, div_exact, height, scale, trimmed};
use super::{Fraction, Gaussian, gaussian_product, long};
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::reserve;

/// `(re + i · im) / denominator`, with `re` and `im` in ℤ\[x\].
#[derive(Clone, Debug)]
pub(crate) struct ExactPolynomial {
    pub(super) re: Vec<IBig>,
    pub(super) im: Vec<IBig>,
    denominator: UBig,
}

impl ExactPolynomial {
    /// The polynomial with these real and imaginary parts of its ascending coefficients.
    pub fn from_integers(re: Vec<IBig>, im: Vec<IBig>) -> Self {
        Self { re: trimmed(re), im: trimmed(im), denominator: UBig::ONE }
    }

    /// Fails exactly if [`Self::from_terms`] would. Returns the common denominator, the common power of
    /// ten, and about the bits of all numerators.
    pub fn measure<'a>(
        terms: impl Iterator<Item = (usize, &'a Gaussian)> + Clone,
    ) -> Result<(UBig, i64, f64), Error> {
        let parts = || terms.clone().flat_map(|(_, c)| c.nonzero_parts());
        let exponent = parts().map(Fraction::exponent).min().unwrap_or(0);
        let denominator = parts()
            .fold(UBig::ONE, |multiple, part| common_multiple(&multiple, part.denominator()));
        let lengths = || parts().map(|part| part.bits_over(&denominator, exponent));
        let bits: f64 = lengths().sum();
        Limit::Expansion.require(bits / 8.0 <= Limit::EXPANSION_BYTES as f64)?;
        lengths().try_for_each(require_digits)?;
        Ok((denominator, exponent, bits))
    }

    /// The p and e for which the sum of the terms, given by distinct powers, is p · 10ᵉ.
    pub fn from_terms<'a>(
        terms: impl Iterator<Item = (usize, &'a Gaussian)> + Clone,
    ) -> Result<(Self, i64), Error> {
        let (denominator, exponent, bits) = Self::measure(terms.clone())?;
        let length = terms.clone().map(|(power, _)| power + 1).max().unwrap_or(0);
        reserve(bits / 8.0 + (2 * length * size_of::<IBig>()) as f64);

        let (mut re, mut im) = (Vec::new(), Vec::new());
        for (power, c) in terms {
            for (list, part) in [(&mut re, &c.re), (&mut im, &c.im)] {
                if !part.is_zero() {
                    list.resize(list.len().max(power + 1), IBig::ZERO);
                    list[power] = part.numerator_over(&denominator, exponent)?;
                }
            }
        }
        Ok((Self { re, im, denominator }, exponent))
    }

    /// The terms that are not zero, by ascending power.
    pub fn terms(&self) -> impl Iterator<Item = (usize, Gaussian)> {
        let fraction =
            |numerator: &IBig| Fraction::new(numerator.clone(), self.denominator.clone(), 0);
        (0..self.len())
            .map(move |power| {
                let (re, im) = self.numerator(power);
                (power, Gaussian { re: fraction(re), im: fraction(im) })
            })
            .filter(|(_, c)| !c.is_zero())
    }

    /// The ascending coefficients of a polynomial that has real integers for them.
    pub fn into_real_numerators(self) -> Vec<IBig> {
        self.re
    }

    /// The real and the imaginary numerators, ascending, and their denominator.
    pub fn into_parts(self) -> ([Vec<IBig>; 2], UBig) {
        ([self.re, self.im], self.denominator)
    }

    /// The number of coefficients: the degree plus one, or none for the zero polynomial.
    pub fn len(&self) -> usize {
        self.re.len().max(self.im.len())
    }

    pub fn is_constant(&self) -> bool {
        self.len() <= 1
    }

    pub fn is_real(&self) -> bool {
        self.im.is_empty()
    }

    /// The length in bits of the largest numerator.
    pub fn height(&self) -> usize {
        height(&self.re).max(height(&self.im))
    }

    /// The real and imaginary numerators of a coefficient.
    pub(super) fn numerator(&self, power: usize) -> (&IBig, &IBig) {
        static ZERO: IBig = IBig::ZERO;
        (self.re.get(power).unwrap_or(&ZERO), self.im.get(power).unwrap_or(&ZERO))
    }

    pub(super) fn leading_numerator(&self) -> (&IBig, &IBig) {
        self.numerator(self.len().saturating_sub(1))
    }

    pub fn sub(&self, other: &Self) -> Self {
        let denominator = common_multiple(&self.denominator, &other.denominator);
        let (ours, theirs) = (&denominator / &self.denominator, &denominator / &other.denominator);
        let difference = |a, b| add(scale(a, &ours), Sign::Negative, scale(b, &theirs));
        Self {
            re: difference(&self.re, &other.re),
            im: difference(&self.im, &other.im),
            denominator,
        }
    }

    pub fn mul(&self, other: &Self) -> Self {
        let (a, b) = ([&self.re[..], &self.im], [&other.re[..], &other.im]);
        let [re, im] = gaussian_product(a, b, usize::MAX).map(trimmed);
        Self { re, im, denominator: &self.denominator * &other.denominator }
    }

    pub fn derivative(&self) -> Self {
        let derive =
            |a: &[IBig]| a.iter().enumerate().skip(1).map(|(power, c)| c * power).collect();
        Self { re: derive(&self.re), im: derive(&self.im), denominator: self.denominator.clone() }
    }

    /// The polynomial with conjugate coefficients.
    pub fn conj(&self) -> Self {
        Self { im: self.im.iter().map(|c| -c).collect(), ..self.clone() }
    }

    /// The quotient, if `divisor` divides this polynomial and is not zero.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        if !divisor.is_real() {
            let conjugate = divisor.conj();
            return self.mul(&conjugate).div_exact(&divisor.mul(&conjugate));
        }
        // By Gauss's lemma, a quotient by a primitive polynomial has integer coefficients.
        let content = common_divisor(divisor.re.last()?.clone().into_parts().1, &divisor.re);
        let primitive: Vec<IBig> =
            divisor.re.iter().map(|c| long::div_rem(c.clone(), content.as_ibig()).0).collect();
        let divide = |a| Some(scale(&div_exact(a, &primitive)?, &divisor.denominator));
        let quotient = Self {
            re: divide(&self.re)?,
            im: divide(&self.im)?,
            denominator: &self.denominator * content,
        };
        Some(quotient.reduced())
    }

    /// The least multiple that has Gaussian integer coefficients and a positive leading one.
    pub fn normalized(&self) -> Self {
        if self.len() == 0 {
            return self.clone();
        }
        let (re, im) = self.leading_numerator();
        let rotation = if im.is_zero() {
            Self::from_integers(vec![re.signum()], Vec::new())
        } else {
            Self::from_integers(vec![re.clone()], vec![-im])
        };
        let rotated = self.mul(&rotation);
        let denominator = rotated.leading_numerator().0.clone().into_parts().1;
        Self { denominator: UBig::ONE, ..Self { denominator, ..rotated }.reduced() }
    }

    fn reduced(mut self) -> Self {
        let common = common_divisor(common_divisor(self.denominator.clone(), &self.re), &self.im);
        if !common.is_one() {
            self.re
                .iter_mut()
                .chain(&mut self.im)
                .for_each(|c| *c = long::div_rem(std::mem::take(c), common.as_ibig()).0);
            self.denominator /= common;
        }
        self
    }
}

/// The gcd of a positive `start` and all of `numbers`.
fn common_divisor(start: UBig, numbers: &[IBig]) -> UBig {
    numbers.iter().fold(start, |common, c| {
        if common.is_one() { common } else { long::gcd(common.as_ibig(), c) }
    })
}
