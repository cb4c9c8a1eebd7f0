//! The exact change from a classical basis to powers of t, in integers.

use dashu_int::{IBig, UBig};

use super::{Basis, Series};
use crate::exact::{ExactPolynomial, Fraction, Gaussian, Stop};
use crate::number::Number;
use crate::poly::Terms;
use crate::runtime::monitor::{checkpoint, reserve};

/// A Chebyshev series with more terms is expanded faster by halves.
const MAX_CHEBYSHEV_TERMS: usize = 256;

impl Series {
    /// The terms in t; `None` if there is no closed form, a number is not exact, or `stop` said so.
    pub(in crate::poly) fn monomials(&self, stop: Stop) -> Option<Terms> {
        // In every basis but the first, a coefficient has about as many bits as the order.
        if !matches!(self.basis, Basis::Monomial) {
            reserve((self.order as f64).powi(2) / 8.0);
        }
        let denominator = match self.basis {
            Basis::Monomial => return Some(self.terms.clone()),
            Basis::Recurrence(_) => return None,
            Basis::Jacobi(..) | Basis::Gegenbauer(_) | Basis::GeneralizedLaguerre(_) => {
                return self.monomials_with_parameters(stop);
            }
            Basis::Chebyshev if self.terms.len() > MAX_CHEBYSHEV_TERMS => return None,
            Basis::Legendre => UBig::ONE << self.order,
            Basis::Laguerre => (1..=self.order).fold(UBig::ONE, |factorial, k| {
                checkpoint(k);
                factorial * k
            }),
            Basis::Chebyshev | Basis::ChebyshevU | Basis::Hermite | Basis::Bernstein => UBig::ONE,
        };
        let exact: Vec<_> =
            self.terms.iter().map(|(k, c)| Some((*k, c.exact()?))).collect::<Option<_>>()?;
        let (integers, tens) =
            ExactPolynomial::from_terms(exact.iter().map(|(k, c)| (*k, &**c))).ok()?;
        let (parts, common) = integers.into_parts();
        let [re, im] = parts.map(|part| match self.basis {
            _ if part.is_empty() => Some(part),
            Basis::Bernstein => self.differences(part, stop),
            _ => self.summed(&part, &denominator, stop),
        });
        let (mut re, mut im, common) = (re?.into_iter(), im?.into_iter(), common * denominator);
        let fraction = |top: Option<IBig>| {
            top.map_or(Fraction::ZERO, |top| Fraction::new(top, common.clone(), tens))
        };
        let term = |power| {
            (power, Number::from(Gaussian { re: fraction(re.next()), im: fraction(im.next()) }))
        };
        Some((0..=self.order).map(term).filter(|(_, c)| !c.is_zero()).collect())
    }

    /// The coefficients of `denominator` · Σ cₖ pₖ, where that makes those of each pₖ whole.
    fn summed(&self, series: &[IBig], denominator: &UBig, stop: Stop) -> Option<Vec<IBig>> {
        let mut sums = vec![IBig::ZERO; series.len()];
        let mut leading = IBig::from(denominator.clone());
        for (k, c) in series.iter().enumerate() {
            let (mut power, mut term) = (k, c * &leading);
            while !term.is_zero() {
                checkpoint(k);
                sums[power] += &term;
                let Some((lower, [top, bottom])) = self.basis.term_below(k, power) else { break };
                (power, term) = (lower, -(term * top) / bottom);
            }
            let [a, _, _, d] = self.basis.integer_step(k);
            leading = leading * a / d;
            (!stop()).then_some(())?;
        }
        Some(sums)
    }

    /// In Bernstein's basis, the coefficient of tʲ is C(n, j) times the j-th difference at c₀.
    fn differences(&self, mut row: Vec<IBig>, stop: Stop) -> Option<Vec<IBig>> {
        row.resize(self.order + 1, IBig::ZERO);
        let mut binomial = UBig::ONE;
        for j in 0..=self.order {
            for k in (j..self.order).rev() {
                checkpoint(16 + j / 64);
                let (below, above) = row.split_at_mut(k + 1);
                above[0] -= &below[k];
            }
            row[j] *= &binomial;
            binomial = binomial * (self.order - j) / (j + 1);
            (!stop()).then_some(())?;
        }
        Some(row)
    }
}

impl Basis {
    /// The power of pₖ next below `power`, and minus the ratio of its coefficient to that of
    /// `power`, as the differential equation of pₖ gives it.
    fn term_below(&self, k: usize, power: usize) -> Option<(usize, [u64; 2])> {
        let lower = power.checked_sub(if matches!(self, Self::Laguerre) { 1 } else { 2 })?;
        let (k, j) = (k as u64, lower as u64);
        let ratio = match self {
            Self::Laguerre => [(j + 1) * (j + 1), k - j],
            Self::Hermite => [(j + 1) * (j + 2), 2 * (k - j)],
            Self::Legendre => [(j + 1) * (j + 2), (k - j) * (k + j + 1)],
            Self::ChebyshevU => [(j + 1) * (j + 2), (k - j) * (k + j + 2)],
            _ => [(j + 1) * (j + 2), (k - j) * (k + j)],
        };
        Some((lower, ratio))
    }
}
