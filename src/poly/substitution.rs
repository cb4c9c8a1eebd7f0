//! Changes of variable that make a polynomial shorter, or its coefficients cancel less.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Polynomial, Terms};
use crate::exact::{ExactPolynomial, Fraction, Gaussian};
use crate::kernels::fixed::shift_integers;
use crate::number::Number;
use crate::runtime::monitor::{attempt, checkpoint};

/// The point (re + i·im)/denominator, which is not zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Centre {
    pub(crate) re: i64,
    pub(crate) im: i64,
    pub(crate) denominator: u64,
}

impl Centre {
    pub(crate) fn to_number(self) -> Number {
        let part = |x: i64| Fraction::new(x.into(), self.denominator.into(), 0);
        Gaussian { re: part(self.re), im: part(self.im) }.into()
    }

    /// About the bits that each power of it adds to a coefficient.
    pub(crate) fn height(self) -> f64 {
        (self.re as f64).hypot(self.im as f64).max(self.denominator as f64).log2()
    }
}

impl Polynomial {
    /// The largest k for which the form shows f to be a polynomial in x^k.
    pub(crate) fn stride(&self) -> usize {
        if self.removed_zeros == 0 { self.form().stride() } else { 1 }
    }

    /// The k of [`Self::stride`], and the g with f(x) = g(x^k).
    pub(crate) fn in_power(&self) -> Option<(usize, Self)> {
        let stride = Some(self.stride()).filter(|&stride| stride > 1)?;
        Some((stride, attempt(|| self.form().in_power(stride))??))
    }

    /// The same polynomial as a list of its coefficients, if it is exact and is not a list yet.
    pub(crate) fn as_list(&self) -> Option<Self> {
        let list = || {
            let terms = self.expanded_terms().ok()?.into_iter().map(|(power, c)| (power, c.into()));
            Self::from_sorted_terms(terms.collect()).ok()
        };
        (self.listed().is_none() && self.is_exact() && self.has_coefficients())
            .then(|| attempt(list))??
    }

    /// If this is an expression in one difference x − c: that c, and the g with g(x − c) = f(x)
    /// but for the roots at zero that have been removed.
    pub(crate) fn in_difference(&self) -> Option<(Number, Self)> {
        attempt(|| self.form().in_difference())?
    }

    /// A multiple of f(c + c·t), for exact f. The factor c leaves only additions to the shift.
    pub(crate) fn around(&self, c: Centre) -> Option<Self> {
        attempt(|| Self::from_sorted_terms(self.terms_around(c)?).ok())?
    }

    fn terms_around(&self, c: Centre) -> Option<Terms> {
        let terms = self.exact_terms()?;
        let (f, _) = ExactPolynomial::from_terms(terms.iter().map(|(k, c)| (*k, c))).ok()?;
        let ([mut re, mut im], _) = f.into_parts();
        let length = self.degree() + 1;
        for part in [&mut re, &mut im] {
            part.resize(length, IBig::ZERO);
        }
        // Coefficient k is multiplied by (re + i·im)^k · denominator^(n − k).
        let denominator = IBig::from(c.denominator);
        let mut factor = [UBig::from(c.denominator).pow(length - 1).into(), IBig::ZERO];
        for (re, im) in re.iter_mut().zip(&mut im) {
            let [x, y] = &factor;
            checkpoint((1 + re.bit_len() / 64) * (1 + x.bit_len() / 64));
            (*re, *im) = (&*re * x - &*im * y, &*re * y + &*im * x);
            factor = [(x * c.re - y * c.im) / &denominator, (x * c.im + y * c.re) / &denominator];
        }
        for part in [&mut re, &mut im].into_iter().filter(|p| p.iter().any(|c| !c.is_zero())) {
            shift_integers(part, false);
        }
        let g = ExactPolynomial::from_integers(re, im);
        Some(g.terms().map(|(power, c)| (power, c.into())).collect())
    }
}
