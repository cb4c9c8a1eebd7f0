//! The options of a factorization.

use super::job::Job;
use super::{Boundary, Factorization};
use crate::ball::{AstroBall, BallField};
use crate::{Error, Polynomial, Root, Solver};

/// How the factors get their digits. The proof and the answer mean the same with each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// The fastest of the others for the job.
    #[default]
    Auto,
    /// Multiplies out roots that have all the digits needed.
    Roots,
    /// Starts from roots with few digits, and refines the factors by Newton's iteration.
    Newton,
    /// Splits over circles by power sums, and finds no root first: once if the region is a disc,
    /// and recursively for linear factors.
    Circles,
}

/// Why there is no factorization.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FactorError {
    /// This root belongs to neither side.
    #[error(
        "the root {0} lies on the boundary of the region, so it belongs to neither factor; \
        say where it goes with `--boundary inside`, `outside` or `split`"
    )]
    RootOnBoundary(Box<Root>),
    /// [`Boundary::Split`] cannot halve this root.
    #[error("the root {0} on the boundary has the odd multiplicity {count}, so it cannot be split", count = .0.multiplicity())]
    OddOnBoundary(Box<Root>),
    /// Real factors were asked of a polynomial that is not real.
    #[error("real factors need real coefficients")]
    NotReal,
    /// The input or an option is at fault.
    #[error(transparent)]
    Input(#[from] Error),
}

/// Finds factors with the options given to it.
///
/// ```
/// use ballroots::Solver;
/// use ballroots::factor::Factorizer;
///
/// let f = "(x - 2)^2 (x^2 + 1)".parse()?;
/// let answer = Factorizer::new(Solver::new().digits(30)).real(true).factor(&f)?;
/// let shape: Vec<_> = answer.factors().iter().map(|g| (g.degree(), g.multiplicity())).collect();
/// assert_eq!(shape, [(2, 1), (1, 2)]);
///
/// // The stable part, and the rest.
/// let stable = Factorizer::new(Solver::new().region("unit".parse()?));
/// assert_eq!(stable.factor(&"(2x - 1)(x^3 - 5)".parse()?)?.factors()[0].degree(), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Factorizer {
    pub(super) solver: Solver,
    pub(super) method: Method,
    pub(super) real: bool,
    pub(super) boundary: Option<Boundary>,
    pub(super) numerator: Option<Polynomial>,
}

impl Factorizer {
    /// Linear factors, with the digits, caps and cancellation of `solver`. Digits count against
    /// the largest coefficient of a factor.
    ///
    /// If `solver` has a [region](Solver::region), there are two factors instead: that of the roots
    /// in it, and the rest.
    pub fn new(solver: Solver) -> Self {
        Self { solver, ..Self::default() }
    }

    /// Joins conjugate linear factors into real quadratic ones. It does not change a split.
    pub fn real(self, real: bool) -> Self {
        Self { real, ..self }
    }

    /// Says which factor of a split gets the roots on the boundary, which are otherwise an error.
    pub fn boundary(self, boundary: Boundary) -> Self {
        Self { boundary: Some(boundary), ..self }
    }

    /// Also expands `numerator` over the polynomial into partial fractions over the factors.
    pub fn partial_fractions(self, numerator: Polynomial) -> Self {
        Self { numerator: Some(numerator), ..self }
    }

    /// Chooses how the factors get their digits.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The factors of `f`. What cannot be proven within the caps gives a partial answer.
    ///
    /// The roots are found on the backend of the solver, and multiplied out on big floats. A
    /// backend of fixed width never climbs, and always takes [`Method::Roots`].
    ///
    /// # Errors
    ///
    /// Those of [`Solver::solve`], a root on the boundary that has no side to go to, and real factors of a
    /// complex polynomial.
    pub fn factor(&self, f: &Polynomial) -> Result<Factorization, FactorError> {
        let mut job = Job::new(self, f, Solver::solve)?;
        if let Some(bits) = self.solver.fixed_width() {
            job.fix_width(bits, Method::Roots);
        }
        #[cfg(feature = "mpfr")]
        if self.solver.chosen_backend() != Some(crate::Backend::Astro) {
            return job.run::<crate::ball::MpfrBall>();
        }
        job.run::<AstroBall>()
    }

    /// The factors of `f` with all arithmetic on the backend `B`, which may be the caller's own.
    ///
    /// # Errors
    ///
    /// As for [`Factorizer::factor`].
    pub fn factor_with<B: BallField>(&self, f: &Polynomial) -> Result<Factorization, FactorError> {
        let mut job = Job::new(self, f, Solver::solve_with::<B>)?;
        if let Some(bits) = B::FIXED_BITS {
            job.fix_width(bits, self.method);
        }
        job.run::<B>()
    }
}
