//! The bases that a polynomial may be written in.

use std::array::from_fn;
use std::sync::Arc;

use dashu_int::{IBig, UBig};

use crate::ball::{Disc, Magnitude, Point};
use crate::exact::Fraction;
use crate::number::{Coefficient, Number};
use crate::runtime::error::{Error, Limit};

/// The polynomials pₖ of a series Σ cₖ pₖ(t), scaled as in numpy and the DLMF.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Basis {
    /// tᵏ.
    #[default]
    Monomial,
    /// Tₖ, of the first kind. The coefficient of T₀ is not halved.
    Chebyshev,
    /// Pₖ, with Pₖ(1) = 1.
    Legendre,
    /// The physicists' Hₖ, whose leading coefficient is 2ᵏ.
    Hermite,
    /// Lₖ, with Lₖ(0) = 1.
    Laguerre,
    /// C(n, k) tᵏ (1 − t)ⁿ⁻ᵏ, for a list of n + 1 coefficients.
    Bernstein,
    /// The polynomials of the caller's own recurrence.
    Recurrence(Recurrence),
    /// Uₖ, of the second kind.
    ChebyshevU,
    /// Pₖ^(α, β), with Pₖ(1) = C(k + α, k). It is no basis up to degree n if α + β is one of −2, …, −2n.
    Jacobi(Number, Number),
    /// Cₖ^(α), with C₁ = 2αt. It is no basis up to degree n if α is one of 0, −1, …, 1 − n.
    Gegenbauer(Number),
    /// Lₖ^(α), with Lₖ(0) = C(k + α, k).
    GeneralizedLaguerre(Number),
}

/// A three-term recurrence: p₋₁ = 0, p₀ = 1 and pₖ₊₁ = (aₖ t + bₖ) pₖ − cₖ pₖ₋₁.
///
/// ```
/// use ballroots::{Basis, Polynomial, Recurrence};
///
/// // The probabilists' Hermite polynomials.
/// let basis = Basis::Recurrence(Recurrence::new((0..3).map(|k| [1, 0, k]))?);
/// assert_eq!(Polynomial::from_series(basis, [0, 0, 0, 1])?.to_string(), "x^3 - 3*x");
/// # Ok::<(), ballroots::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Recurrence(Arc<[[Number; 3]]>);

impl Recurrence {
    /// Takes [aₖ, bₖ, cₖ] for k = 0, 1, …. A series of degree n needs n of them; c₀ has no effect.
    ///
    /// # Errors
    /// For a value that is not finite, an aₖ that may be zero, and more than 2²⁰ steps.
    pub fn new<C: Coefficient>(steps: impl IntoIterator<Item = [C; 3]>) -> Result<Self, Error> {
        let step = |(k, [a, b, c]): (usize, [C; 3])| {
            Limit::Steps.require(k < Limit::STEPS)?;
            let step = [a.to_number()?, b.to_number()?, c.to_number()?];
            if step[0].excludes_zero() {
                return Ok(step);
            }
            Err(Error::Malformed(format!(
                "step {k} of the recurrence does not raise the degree: its `a` may be zero"
            )))
        };
        steps.into_iter().enumerate().map(step).collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn steps(&self) -> &[[Number; 3]] {
        &self.0
    }
}

impl Basis {
    /// The bases that have a name, such as `legendre`, with their names.
    pub const NAMED: &[(&str, Self)] = &[
        ("monomial", Self::Monomial),
        ("chebyshev", Self::Chebyshev),
        ("chebyshev-u", Self::ChebyshevU),
        ("legendre", Self::Legendre),
        ("hermite", Self::Hermite),
        ("laguerre", Self::Laguerre),
        ("bernstein", Self::Bernstein),
    ];

    /// The name in a sentence.
    pub(crate) fn title(&self) -> &'static str {
        match self {
            Self::Monomial => "monomial",
            Self::Chebyshev => "Chebyshev",
            Self::Legendre => "Legendre",
            Self::Hermite => "Hermite",
            Self::Laguerre => "Laguerre",
            Self::Bernstein => "Bernstein",
            Self::Recurrence(_) => "given",
            Self::ChebyshevU => "second Chebyshev",
            Self::Jacobi(..) => "Jacobi",
            Self::Gegenbauer(_) => "Gegenbauer",
            Self::GeneralizedLaguerre(_) => "generalised Laguerre",
        }
    }

    /// The integers [a, b, c, d] of d pₖ₊₁ = (a t + b) pₖ − c pₖ₋₁, for a basis without parameters.
    pub(super) fn integer_step(&self, k: usize) -> [i64; 4] {
        let k = k as i64;
        match self {
            Self::Chebyshev => [if k == 0 { 1 } else { 2 }, 0, 1, 1],
            Self::Legendre => [2 * k + 1, 0, k, k + 1],
            Self::Hermite => [2, 0, 2 * k, 1],
            Self::Laguerre => [-1, 2 * k + 1, k, k + 1],
            Self::ChebyshevU => [2, 0, 1, 1],
            _ => [1, 0, 0, 1],
        }
    }

    /// [aₖ, bₖ, cₖ], as in [`Recurrence`]. Bernstein's basis has none.
    pub(super) fn step(&self, k: usize) -> [Number; 3] {
        if let Self::Recurrence(own) = self {
            return own.0[k].clone();
        }
        if let Some(step) = self.step_with_parameters(k) {
            // Only numbers past the limits on size fail, and then nothing is known of the step.
            let plane = Disc { centre: Point::ZERO, radius: Magnitude::INFINITY };
            return step.unwrap_or_else(|_| from_fn(|_| Number::from_disc(plane.clone(), false)));
        }
        let [a, b, c, d] = self.integer_step(k);
        [a, b, c].map(|top| ratio(top, d.unsigned_abs() as usize))
    }
}

pub(super) fn ratio(top: impl Into<IBig>, bottom: usize) -> Number {
    Fraction::new(top.into(), UBig::from(bottom), 0).into()
}
