//! All roots as doubles that are right to the last place.

use std::iter::repeat_n;

use num_complex::Complex64;

use super::{Doubles, Roots, Solver};
use crate::certify::Root;
use crate::number::Exactness;
use crate::poly::Polynomial;
use crate::poly::packed::MAX_PACKED_DEGREE;
use crate::region::Region;
use crate::runtime::error::Error;
use crate::runtime::monitor::attempt;

/// What `f64` gives most roots, and enough for one Newton step to reach the last place.
const ROUGH_BITS: u32 = 33;

/// The accuracies that are tried in turn. At the last, a disc is narrower than the gap between any
/// two doubles, however large its centre.
const SHARPER_BITS: [u32; 4] = [64, 256, 1024, 2200];

/// Above this degree, sectors narrow all roots faster than a Newton step from each does.
const MAX_STEPPED_DEGREE: usize = 2000;

impl Solver {
    /// The roots of `f` as doubles, in the usual order and repeated according to their multiplicity.
    ///
    /// Each is proven to lie within one unit in the last place of its modulus, and a root that is a
    /// double comes out as that double. For rational coefficients, the imaginary part is zero just if
    /// the root is real, or that part is too small for a double. With constants such as π, roots that
    /// cannot be told apart come out as equal values, and one that cannot be told from a real
    /// number as that number. Coefficients with tolerances give the digits of [`Solver::solve`]; for all others, the
    /// digits of the solver play no part.
    ///
    /// ```
    /// use ballroots::{Polynomial, Solver};
    ///
    /// let roots = Solver::new().solve_to_doubles(&"(x - 3)^3 (x^2 - 2)".parse::<Polynomial>()?)?;
    /// let real: Vec<f64> = roots.centres.iter().map(|z| z.re).collect();
    /// assert_eq!(real, [-2f64.sqrt(), 2f64.sqrt(), 3.0, 3.0, 3.0]);
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`], and [`Error::Stopped`] in place of a partial answer.
    pub fn solve_to_doubles(&self, f: &Polynomial) -> Result<Doubles, Error> {
        f.require_nonzero()?;
        if f.has_tolerances() {
            return Ok(complete(self.solve(f)?)?.to_repeated_doubles());
        }
        // Roots at zero would keep the others from the short way.
        let (zeros, rest) = match self.chosen_region() {
            None if f.is_listed() => f.without_zero_roots(),
            _ => (0, f.clone()),
        };
        let mut doubles = self.doubles_small(&rest).map_or_else(|| self.doubles_of(&rest), Ok)?;
        if zeros > 0 {
            let place = doubles.centres.partition_point(|z| (z.re, z.im) < (0.0, 0.0));
            doubles.centres.splice(place..place, repeat_n(Complex64::ZERO, zeros));
            doubles.radii.splice(place..place, repeat_n(0.0, zeros));
        }
        Ok(doubles)
    }

    fn doubles_of(&self, f: &Polynomial) -> Result<Doubles, Error> {
        let (_, _, monitor) = self.budget(f.degree())?;
        let step = |bits: u32| self.for_step(bits, self.chosen_region(), &monitor).clusters(false);
        let is_stepped = (MAX_PACKED_DEGREE + 1..=MAX_STEPPED_DEGREE).contains(&f.degree())
            && f.is_listed()
            && self.allows_double_doubles();
        let first = if is_stepped { ROUGH_BITS } else { SHARPER_BITS[0] };
        let mut roots = complete(step(first).solve(f)?)?;
        if is_stepped {
            let found = monitor.watch(|| attempt(|| Root::full_doubles_by_newton(f, &roots)));
            if let Some(doubles) = gathered(&roots, found.ok_or_else(|| monitor.error())?) {
                return Ok(doubles);
            }
        }
        let mut real_count = None;
        for bits in SHARPER_BITS {
            if bits > first {
                roots = complete(step(bits).refine(&roots)?)?;
            }
            // If as many roots are real as may be, each of those is.
            let may_be_real = |root: &&Root| root.is_real() != Some(false);
            if real_count.is_none() && roots.iter().any(|root| root.is_real().is_none()) {
                let count = step(bits).count(f, &Region::real_line())?;
                if let Some(reason) =
                    count.shortfall().filter(|_| f.exactness() == Exactness::Exact)
                {
                    return Err(Error::Stopped(reason));
                }
                real_count = Some(count.inside + count.boundary + count.undecided);
            }
            let are_real =
                real_count == Some(roots.iter().filter(may_be_real).map(Root::multiplicity).sum());
            let round = |root: &Root| match root.fits_doubles() && !root.disc().centre.is_zero() {
                true => root.full_double(f, are_real && may_be_real(&root)),
                false => Some(root.to_doubles()),
            };
            let found = monitor.watch(|| roots.iter().map(round).collect());
            if let Some(stop) = monitor.stop() {
                return Err(Error::Stopped(stop));
            } else if let Some(doubles) = gathered(&roots, found) {
                return Ok(Doubles {
                    is_in_range: roots.iter().all(Root::fits_doubles),
                    ..doubles
                });
            }
        }
        Ok(roots.to_repeated_doubles())
    }
}

fn complete(roots: Roots) -> Result<Roots, Error> {
    roots.shortfall().map_or(Ok(roots), |reason| Err(Error::Stopped(reason)))
}

/// The doubles that were `found` for the `roots`, each as often as it counts, if none is missing.
fn gathered(roots: &[Root], found: Vec<Option<(Complex64, f64)>>) -> Option<Doubles> {
    let mut doubles = Doubles::with_capacity(roots.len());
    for (root, double) in roots.iter().zip(found) {
        repeat_n(double?, root.multiplicity()).for_each(|double| doubles.push(double));
    }
    Some(doubles)
}
