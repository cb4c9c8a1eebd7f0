//! The bases with parameters: Jacobi's, Gegenbauer's and the generalised one of Laguerre.

use dashu_ratio::RBig;

use super::{Basis, Series};
use crate::ball::{BallField, ComplexBall, F64Ball};
use crate::exact::Stop;
use crate::number::Number;
use crate::poly::Terms;
use crate::runtime::error::Error;
use crate::runtime::monitor::{checkpoint, reserve_list};

fn sum<const N: usize>(terms: [&Number; N]) -> Result<Number, Error> {
    Number::sum(terms.into_iter())
}

fn product<const N: usize>(factors: [&Number; N]) -> Result<Number, Error> {
    Number::product(factors.into_iter())
}

impl Basis {
    pub(crate) fn parameters(&self) -> impl Iterator<Item = &Number> {
        let both = match self {
            Self::Jacobi(alpha, beta) => [Some(alpha), Some(beta)],
            Self::Gegenbauer(alpha) | Self::GeneralizedLaguerre(alpha) => [Some(alpha), None],
            _ => [None, None],
        };
        both.into_iter().flatten()
    }

    /// The member of the same family that has these `parameters`, if it takes that many.
    pub(crate) fn with_parameters(self, parameters: &[Number]) -> Option<Self> {
        match (self, parameters) {
            (Self::Jacobi(..), [alpha, beta]) => Some(Self::Jacobi(alpha.clone(), beta.clone())),
            (Self::Gegenbauer(_), [alpha]) => Some(Self::Gegenbauer(alpha.clone())),
            (Self::Laguerre, [alpha]) if alpha.is_zero() => Some(Self::Laguerre),
            (Self::Laguerre, [alpha]) => Some(Self::GeneralizedLaguerre(alpha.clone())),
            (basis, []) if basis.parameters().next().is_none() => Some(basis),
            _ => None,
        }
    }

    /// Whether the two are known to be the same polynomials. Recurrences are not compared.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let cancel = |(x, y): (&Number, &Number)| x.plus(&y.neg()).is_ok_and(|x| x.is_zero());
        self.title() == other.title() && self.parameters().zip(other.parameters()).all(cancel)
    }

    /// Whether the recurrence is sure to exist and to raise the degree at each step up to `degree`.
    pub(crate) fn is_graded_to(&self, degree: usize) -> bool {
        // Whether x + m cannot be zero for any whole m from `first` to `last`.
        let avoids = |x: &Number, first: usize, last: usize| {
            let nearest = -x.enclose::<F64Ball>(53).to_complex().re.round();
            let m = Number::from((nearest as usize).clamp(first, last));
            x.plus(&m).is_ok_and(|x| x.excludes_zero())
        };
        match self {
            _ if degree == 0 => true,
            Self::Jacobi(alpha, beta) => alpha.plus(beta).is_ok_and(|x| avoids(&x, 2, 2 * degree)),
            Self::Gegenbauer(alpha) => avoids(alpha, 0, degree - 1),
            _ => true,
        }
    }

    /// The leading coefficient of the polynomial of this `degree`, in a basis with a name.
    pub(super) fn leading<B: BallField>(&self, degree: usize, bits: u32) -> ComplexBall<B> {
        let whole = |n: i64| ComplexBall::<B>::from_f64(n as f64);
        let total = self.parameters().fold(whole(0), |sum, x| sum.add(&x.enclose(bits), bits));
        let (mut top, mut bottom) = (whole(1), whole(1));
        for k in 0..degree {
            checkpoint(128);
            let ([a, _, _, d], j) = (self.integer_step(k), k as i64);
            let (above, below) = match self {
                Self::Jacobi(..) => (total.add(&whole(degree as i64 + j + 1), bits), 2 * j + 2),
                Self::Gegenbauer(_) => (total.add(&whole(j), bits).mul_pow2(1), j + 1),
                Self::GeneralizedLaguerre(_) => (whole(-1), j + 1),
                _ => (whole(a), d),
            };
            (top, bottom) = (top.mul(&above, bits), bottom.mul(&whole(below), bits));
        }
        top.div(&bottom, bits)
    }

    /// [aₖ, bₖ, cₖ], or `None` for a basis without parameters.
    pub(super) fn step_with_parameters(&self, k: usize) -> Option<Result<[Number; 3], Error>> {
        let [one, two, index, next] = [1, 2, k, k + 1].map(Number::from);
        let over = |tops: [Number; 3], bottom: &Number| {
            let ([a, b, c], inverse) = (tops, bottom.recip()?);
            Ok([a.times(&inverse)?, b.times(&inverse)?, c.times(&inverse)?])
        };
        let gegenbauer = |alpha: &Number| {
            let a = sum([&index, &index, alpha, alpha])?;
            over([a, Number::ZERO, sum([&index, alpha, alpha, &one.neg()])?], &next)
        };
        let laguerre = |alpha: &Number| {
            over([one.neg(), sum([&index, &next, alpha])?, index.plus(alpha)?], &next)
        };
        let jacobi = |alpha: &Number, beta: &Number| {
            let (total, difference) = (alpha.plus(beta)?, alpha.plus(&beta.neg())?);
            let low = sum([&index, &index, &total])?;
            let (middle, high) = (low.plus(&one)?, low.plus(&two)?);
            if k == 0 {
                return over([high, difference, Number::ZERO], &two);
            }
            let tops = [
                product([&low, &middle, &high])?,
                product([&middle, &total, &difference])?,
                product([&two, &index.plus(alpha)?, &index.plus(beta)?, &high])?,
            ];
            over(tops, &product([&two, &next, &next.plus(&total)?, &low])?)
        };
        match self {
            Self::Gegenbauer(alpha) => Some(gegenbauer(alpha)),
            Self::GeneralizedLaguerre(alpha) => Some(laguerre(alpha)),
            Self::Jacobi(alpha, beta) => Some(jacobi(alpha, beta)),
            _ => None,
        }
    }

    /// The polynomial of this `degree` as its coefficients in powers of t − 1, from its
    /// hypergeometric sum. The sums hold for any parameters, also where the recurrence breaks down.
    ///
    /// With (x)ₘ for the rising factorial, the coefficient of ((t − 1)/2)ᵐ is
    /// (n + α + β + 1)ₘ (α + m + 1)ₙ₋ₘ / (m! (n − m)!) in Jacobi's polynomial, and
    /// 4ᵐ (α)ₘ (2α + 2m)ₙ₋ₘ / (m! (n − m)!) in Gegenbauer's.
    pub(crate) fn around_one(&self, degree: usize) -> Result<Vec<Number>, Error> {
        reserve_list::<Number>(2 * degree);
        let rising = |start: &Number, count: usize| {
            checkpoint(1024 * count);
            let factors = (0..count).map(|j| start.plus(&j.into())?.over(&(j + 1).into()));
            Number::product(factors.collect::<Result<Vec<_>, _>>()?.iter())
        };
        let coefficient = |m: usize| {
            let (p, q, unit) = match self {
                Self::Gegenbauer(alpha) => {
                    (alpha.clone(), sum([alpha, alpha, &(2 * m).into()])?, Number::from(2))
                }
                Self::Jacobi(alpha, beta) => {
                    let p = sum([alpha, beta, &(degree + 1).into()])?;
                    (p, alpha.plus(&(m + 1).into())?, Number::from(2).recip()?)
                }
                _ => return Err(Error::Malformed("this basis has no parameters".into())),
            };
            product([&rising(&p, m)?, &rising(&q, degree - m)?, &unit.pow(m as u64)?])
        };
        (0..=degree).map(coefficient).collect()
    }
}

impl Series {
    /// The terms in t of a single polynomial with rational parameters, from its differential equation
    /// (s₀ + s₁t + s₂t²) y″ + (τ₀ + τ₁t) y′ + λy = 0. The power tʲ in that gives
    ///
    /// ```text
    /// (n − j)(τ₁ + (n + j − 1) s₂) cⱼ = (j + 1)(τ₀ + j s₁) cⱼ₊₁ + (j + 1)(j + 2) s₀ cⱼ₊₂.
    /// ```
    pub(super) fn monomials_with_parameters(&self, stop: Stop) -> Option<Terms> {
        let [(n, weight)] = &self.terms[..] else { return None };
        let given: Vec<RBig> =
            self.basis.parameters().map(Number::to_rational).collect::<Option<_>>()?;
        let whole = |k: usize| RBig::from(k);
        let ([s0, s1, s2], [tau0, tau1]) = match (&self.basis, &given[..]) {
            (Basis::Jacobi(..), [a, b]) => ([1, 0, -1], [b - a, -(a + b + whole(2))]),
            (Basis::Gegenbauer(_), [a]) => ([1, 0, -1], [RBig::ZERO, -(a + a + RBig::ONE)]),
            (_, [a]) => ([0, 1, 0], [a + RBig::ONE, RBig::NEG_ONE]),
            _ => return None,
        };
        let mut c = weight.to_rational()?;
        for k in 0..*n {
            checkpoint(1024 + 16 * k);
            c *= self.basis.step(k)[0].to_rational()?;
        }
        let (mut above, mut terms) = (RBig::ZERO, vec![(*n, Number::from_rational(c.clone()))]);
        for j in (0..*n).rev() {
            checkpoint(1024 + (n - j).pow(2) / 16);
            let divisor = whole(n - j) * (&tau1 + whole(n + j - 1) * RBig::from(s2));
            (!divisor.is_zero() && !stop()).then_some(())?;
            let first = whole(j + 1) * (&tau0 + whole(j) * RBig::from(s1)) / &divisor;
            let second = whole(j + 1) * whole(j + 2) * RBig::from(s0) / divisor;
            let next = first * &c + second * above;
            above = std::mem::replace(&mut c, next);
            terms.extend((!c.is_zero()).then(|| (j, Number::from_rational(c.clone()))));
        }
        terms.reverse();
        Some(terms)
    }
}
