//! Bounds on the moduli of all roots, computed without finding the roots where that is faster.

use super::Solver;
use super::answer::{list_of, shortfall};
use super::shorten::kept_bits;
use crate::ball::Magnitude;
use crate::certify::{Moduli, Modulus};
use crate::plan::Stage;
use crate::plan::ladder::Shared;
use crate::plan::narrowing::narrow;
use crate::plan::parts::Parts;
use crate::plan::planner::{Question, Wanted};
use crate::poly::Polynomial;
use crate::runtime::error::Error;
use crate::runtime::shortfall::Shortfall;

/// A polynomial is expanded just to give a partial answer only if its coefficients take at most
/// this many bytes.
const MAX_FALLBACK_BYTES: f64 = 1e6;

/// Bounds on the smallest modulus of a root, on the second smallest, and so on, with multiplicity.
/// It dereferences to a slice of [`Modulus`].
#[derive(Clone, Debug)]
pub struct Radii {
    moduli: Vec<Modulus>,
    pub(crate) tolerance: Magnitude,
    shortfall: Option<Shortfall>,
    stages: Vec<Stage>,
}

impl Radii {
    /// Whether the bounds of every modulus agree to the digits asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why the answer is partial, if it is. Its bounds are then wider, or there are none.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The stages of the computation, with their times.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// As [`Roots::shortened`](crate::Roots::shortened).
    #[must_use]
    pub fn shortened(&self, reason: Shortfall) -> Self {
        // The bounds stay; the tolerance says to how many digits they are rounded outwards.
        let tolerance = self.tolerance.max(Magnitude::pow2(-kept_bits(2 * self.len())));
        Self { tolerance, shortfall: Some(reason), ..self.clone() }
    }
}

list_of!(Radii, moduli: Modulus);

impl Solver {
    /// Bounds on the moduli of all roots of `f`. The solver's region is ignored.
    ///
    /// ```
    /// use ballroots::{Polynomial, Solver};
    ///
    /// let f: Polynomial = "(x^2 + 4)(x - 3)".parse()?;
    /// let largest = &Solver::new().digits(2).radii(&f)?[2];
    /// assert!(largest.lower.to_f64() > 2.97 && largest.upper.to_f64() < 3.03);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`].
    pub fn radii(&self, f: &Polynomial) -> Result<Radii, Error> {
        f.require_nonzero()?;
        // The lower and the upper bounds are sorted separately before they are paired.
        self.require_memory(f.degree() as f64 * 3.0 * size_of::<Modulus>() as f64)?;
        self.with_shared(self.backends()?, f.degree(), |shared, tolerance| {
            self.radii_within(f, tolerance, shared)
        })
    }

    fn radii_within(&self, f: &Polynomial, tolerance: Magnitude, shared: Shared) -> Radii {
        // The bounds of a modulus are a diameter apart, and rounding adds to that.
        let (wanted, method, radius) = (Wanted::Moduli, self.method, tolerance.mul_pow2(-2));
        let question = Question { wanted, region: None, tolerance: radius, clusters: true, method };
        let Parts { problems, inventories, moduli } = Parts::isolate(f, question, shared);
        let (mut factors, mut is_sharp) = (Some(Vec::new()), true);
        let mut has_all = true;
        for ((problem, mut factor), known) in problems.iter().zip(inventories).zip(moduli) {
            let bounds = known.or_else(|| {
                narrow(problem, &mut factor, radius, &|_| true);
                has_all &= factor.has_all(None);
                is_sharp &= has_all && factor.ledger().wide(radius).next().is_none();
                let is_cheap = problem.f().expansion_bytes() <= MAX_FALLBACK_BYTES;
                Moduli::of_roots(&factor, tolerance)
                    .or_else(|| is_cheap.then(|| Moduli::of_polygon(problem.f()))?)
            });
            factors = factors.zip(bounds).map(|(mut factors, bounds)| {
                factors.push((bounds, factor.power()));
                factors
            });
        }
        let stages = shared.journal.finish();
        let shortfall = (!is_sharp).then(|| shortfall(f, shared, shared.highest_rung(&stages).1));
        let shortfall =
            shortfall.filter(|&why| !(has_all && factors.is_some() && self.settles_for(why)));
        Radii {
            moduli: factors.map(Moduli::ranked).unwrap_or_default(),
            tolerance,
            shortfall,
            stages,
        }
    }
}
