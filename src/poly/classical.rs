//! The classical orthogonal polynomials, and the differential equation that each of them solves.

use super::forms::InBasis;
use super::{Basis, Polynomial, Series};
use crate::ball::{F64Ball, Magnitude};
use crate::number::Number;
use crate::runtime::error::Error;

/// A family of polynomials that are orthogonal for a positive weight function. Every parameter is
/// real and above −1, so all roots are real and simple, and lie inside the interval of the weight.
#[derive(Clone, Debug)]
pub(crate) enum Classical {
    /// (1 − x)^α (1 + x)^β on [−1, 1]. Without a β, it equals α.
    Jacobi(Number, Option<Number>),
    /// x^α e⁻ˣ on [0, ∞).
    Laguerre(Number),
    /// e^(−x²) on the real line.
    Hermite,
}

/// σ y″ + τ y′ + λ y = 0, where σ and τ are listed by ascending powers of the variable z.
///
/// For Jacobi's family z is the distance to an end of the interval, so that floats can resolve the
/// roots that crowd there. For the others it is x.
#[derive(Clone, Debug)]
pub(crate) struct Equation<T> {
    pub sigma: [f64; 3],
    pub tau: [T; 2],
    pub lambda: T,
}

impl<T> Equation<T> {
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Equation<U> {
        let (tau, lambda) = (self.tau.each_ref().map(&convert), convert(&self.lambda));
        Equation { sigma: self.sigma, tau, lambda }
    }
}

impl Equation<f64> {
    /// About σ, σ′ and τ at `z`.
    pub fn at(&self, z: f64) -> [f64; 3] {
        let [constant, linear, square] = self.sigma;
        let tau = self.tau[0] + self.tau[1] * z;
        [constant + z * (linear + square * z), linear + 2.0 * square * z, tau]
    }

    /// The distance from `z` to the nearest zero of σ.
    pub fn distance_to_end(&self, z: f64) -> f64 {
        match self.sigma {
            [_, 0.0, _] => f64::INFINITY,
            [_, _, 0.0] => z,
            _ => z.min(2.0 - z),
        }
    }
}

impl Classical {
    pub fn jacobi(alpha: Number, beta: Number) -> Self {
        let is_symmetric = alpha.plus(&beta.neg()).is_ok_and(|difference| difference.is_zero());
        Self::Jacobi(alpha, (!is_symmetric).then_some(beta))
    }

    /// The family that has the same roots as `basis`, if its parameters are in range.
    pub fn of_basis(basis: &Basis) -> Option<Self> {
        let half = Number::half();
        let family = match basis {
            Basis::Legendre => Self::Jacobi(Number::ZERO, None),
            Basis::Chebyshev => Self::Jacobi(half.neg(), None),
            Basis::ChebyshevU => Self::Jacobi(half, None),
            Basis::Gegenbauer(alpha) => Self::Jacobi(alpha.plus(&half.neg()).ok()?, None),
            Basis::Jacobi(alpha, beta) => Self::jacobi(alpha.clone(), beta.clone()),
            Basis::Laguerre => Self::Laguerre(Number::ZERO),
            Basis::GeneralizedLaguerre(alpha) => Self::Laguerre(alpha.clone()),
            Basis::Hermite => Self::Hermite,
            Basis::Monomial | Basis::Bernstein | Basis::Recurrence(_) => return None,
        };
        let is_in_range = |x: &Number| x.plus(&Number::ONE).is_ok_and(|x| x.is_positive());
        let is_in_range = family.parameters().all(is_in_range);
        is_in_range.then_some(family)
    }

    /// The family whose weight function is this one times the distances to the `fixed` ends.
    pub fn raised(&self, fixed: [bool; 2]) -> Result<Self, Error> {
        let raise = |x: &Number, end: usize| x.plus(&u8::from(fixed[end]).into());
        Ok(match self {
            Self::Jacobi(alpha, None) if fixed[0] == fixed[1] => {
                Self::Jacobi(raise(alpha, 0)?, None)
            }
            Self::Jacobi(alpha, beta) => {
                Self::jacobi(raise(alpha, 1)?, raise(beta.as_ref().unwrap_or(alpha), 0)?)
            }
            Self::Laguerre(alpha) => Self::Laguerre(raise(alpha, 0)?),
            Self::Hermite => Self::Hermite,
        })
    }

    pub fn basis(&self) -> Basis {
        match self {
            Self::Jacobi(alpha, beta) => {
                Basis::Jacobi(alpha.clone(), beta.as_ref().unwrap_or(alpha).clone())
            }
            Self::Laguerre(alpha) => Basis::GeneralizedLaguerre(alpha.clone()),
            Self::Hermite => Basis::Hermite,
        }
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Number> {
        let both = match self {
            Self::Jacobi(alpha, beta) => [Some(alpha), beta.as_ref()],
            Self::Laguerre(alpha) => [Some(alpha), None],
            Self::Hermite => [None, None],
        };
        both.into_iter().flatten()
    }

    /// Whether each polynomial is even or odd.
    pub fn is_symmetric(&self) -> bool {
        matches!(self, Self::Jacobi(_, None) | Self::Hermite)
    }

    /// Whether doubles can tell the roots from each other and from the ends of the interval.
    pub fn suits_floats(&self) -> bool {
        self.parameters().all(|x| {
            let Ok(excess) = x.plus(&Number::ONE) else { return false };
            let size = excess.enclose::<F64Ball>(53).abs_lower();
            (Magnitude::pow2(-100)..Magnitude::pow2(30)).contains(&size)
        })
    }

    /// Doubles below and above all roots of the polynomial of this `degree` n. Those are the
    /// eigenvalues of the matrix of its recurrence, whose Gershgorin discs end within √(2n) for
    /// Hermite, and below 4n + 2|α| for Laguerre.
    pub fn root_range(&self, degree: usize) -> [f64; 2] {
        let twice = Magnitude::from_f64(2.0 * degree as f64);
        match self {
            Self::Jacobi(..) => [-1.0, 1.0],
            Self::Laguerre(alpha) => [
                0.0,
                twice.add_up(alpha.enclose::<F64Ball>(53).abs_upper()).mul_pow2(1).to_f64_up(),
            ],
            Self::Hermite => [-1.0, 1.0].map(|sign| sign * twice.sqrt_up().to_f64_up()),
        }
    }

    /// The equation of the polynomial of this `degree`. For Jacobi's family the variable is 1 + x,
    /// or 1 − x if `from_the_right`.
    pub fn equation(&self, degree: usize, from_the_right: bool) -> Result<Equation<Number>, Error> {
        let (sigma, tau) = match self {
            Self::Jacobi(alpha, beta) => {
                let beta = beta.as_ref().unwrap_or(alpha);
                let near = if from_the_right { alpha } else { beta };
                let slope = Number::sum([alpha, beta, &2.into()].into_iter())?.neg();
                ([0, 2, -1], [near.plus(&Number::ONE)?.times(&2.into())?, slope])
            }
            Self::Laguerre(alpha) => ([0, 1, 0], [alpha.plus(&Number::ONE)?, Number::from(-1)]),
            Self::Hermite => ([1, 0, 0], [Number::ZERO, Number::from(-2)]),
        };
        // The terms of degree n cancel.
        let n = degree as i64;
        let lambda = tau[1].plus(&((n - 1) * i64::from(sigma[2])).into())?.times(&(-n).into())?;
        Ok(Equation { sigma: sigma.map(|c: i32| f64::from(c)), tau, lambda })
    }
}

/// A multiple of one classical polynomial at the real argument t = `shift` + `scale` · x.
pub(crate) struct NamedPolynomial {
    pub family: Classical,
    pub degree: usize,
    pub shift: Number,
    pub scale: Number,
    /// Whether it has a root at x = 0 that has been divided out.
    pub lacks_zero: bool,
}

/// Above this degree it takes too long to look for a root at zero before the search.
const MAX_PROBED_DEGREE: usize = 1 << 7;

impl NamedPolynomial {
    /// The roots at zero that are to be divided out, unless a value there should decide that. The
    /// march tells a root at zero by itself.
    pub(super) fn zero_roots(&self) -> Option<usize> {
        match (self.lacks_zero, self.shift.is_zero() && self.family.is_symmetric()) {
            (true, _) => Some(0),
            (_, true) => Some(self.degree % 2),
            _ => (self.degree > MAX_PROBED_DEGREE).then_some(0),
        }
    }
}

impl InBasis {
    pub(super) fn as_classical(&self) -> Option<NamedPolynomial> {
        let Self { series, argument } = self;
        (series.is_single() && series.order > 0).then_some(())?;
        let family = Classical::of_basis(&series.basis).filter(Classical::suits_floats)?;
        let ((_, scale), constant) = argument.split_last()?;
        let shift = constant.first().map_or(Number::ZERO, |term| term.1.clone());
        let (degree, scale) = (series.order, scale.clone());
        (shift.is_real() && scale.is_real()).then_some(NamedPolynomial {
            family,
            degree,
            shift,
            scale,
            lacks_zero: false,
        })
    }
}

impl Polynomial {
    /// The polynomial of this `degree` in a basis that is graded, and has that many steps.
    pub(crate) fn of_basis(basis: Basis, degree: usize) -> Result<Self, Error> {
        let series = Series::single(basis, degree)?;
        Self::from_series_form(InBasis { series, argument: vec![(1, Number::ONE)] })
    }

    /// The polynomial as one of a classical family that the march can follow, if it was given so.
    pub(crate) fn as_classical(&self) -> Option<NamedPolynomial> {
        let named = self.form_as::<InBasis>()?.as_classical()?;
        Some(NamedPolynomial { lacks_zero: self.removed_zeros > 0, ..named })
    }
}
