//! The options of a factorization.

use super::job::Job;
use super::{Boundary, Factorization};
use crate::ball::{AstroBall, BallField};
use crate::{Error, Polynomial, Root, Solver};

/// How the factors are computed. The answer is proven whichever method you choose.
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
    /// Splits the polynomial along circles by power sums, without finding roots first. It splits
    /// once if the region is a disc, and recursively for linear factors.
    Circles,
}

/// Why there is no factorization.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FactorError {
    /// This root is on the boundary, so it belongs to neither factor.
    #[error(
        "the root {0} lies on the boundary of the region, so it belongs to neither factor; \
        say where it goes with `--boundary inside`, `outside` or `split`"
    )]
    RootOnBoundary(Box<Root>),
    /// [`Boundary::Split`] cannot halve this root.
    #[error("the root {0} on the boundary has the odd multiplicity {count}, so it cannot be split", count = .0.multiplicity())]
    OddOnBoundary(Box<Root>),
    /// Real factors were requested, but the polynomial is not real.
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
    /// Finds linear factors, with the digits, limits and cancellation of `solver`. The digits are
    /// relative to the largest coefficient of each factor.
    ///
    /// If `solver` has a [region](Solver::region), the result is two factors instead: one with the
    /// roots in the region, and one with all other roots.
    pub fn new(solver: Solver) -> Self {
        Self { solver, ..Self::default() }
    }

    /// Multiplies conjugate linear factors into real quadratic ones. It has no effect on a split by
    /// a region.
    pub fn real(self, real: bool) -> Self {
        Self { real, ..self }
    }

    /// Says which factor of a split gets the roots on the boundary, which are otherwise an error.
    pub fn boundary(self, boundary: Boundary) -> Self {
        Self { boundary: Some(boundary), ..self }
    }

    /// Also expands `numerator` divided by the polynomial into partial fractions, with the factors
    /// as denominators.
    pub fn partial_fractions(self, numerator: Polynomial) -> Self {
        Self { numerator: Some(numerator), ..self }
    }

    /// Chooses how the factors are computed.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Finds the factors of `f`. If it reaches a limit before everything is proven, it returns a
    /// partial answer.
    ///
    /// The roots are found on the backend of the solver, and multiplied out in big floats. With a
    /// backend of fixed precision, the precision is never raised, and the method is always
    /// [`Method::Roots`].
    ///
    /// # Errors
    ///
    /// The errors of [`Solver::solve`]. It also fails if a root on the boundary cannot be assigned
    /// to a factor, or if real factors of a complex polynomial are requested.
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
