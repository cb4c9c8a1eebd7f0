//! The zeros of a function in a region.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::answer::Subject;
use super::{Count, Roots, Solver};
use crate::ball::{Disc, Magnitude};
use crate::certify::zeros::ZeroList;
use crate::certify::{Coverage, Root};
use crate::function::Function;
use crate::plan::ladder::Shared;
use crate::plan::{Backends, Method, Stage};
use crate::poly::Polynomial;
use crate::region::Region;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::Monitor;
use crate::runtime::shortfall::Shortfall;
use crate::search::zeros::{Request, search};

/// The work, in cells, that the search takes for each term of a sparse polynomial.
const CELLS_PER_TERM: f64 = 100.0;

/// The work, in cells, that the methods for polynomials take at least for each unit of the degree. In the
/// plane they may only have to read the coefficients.
const CELLS_PER_DEGREE: f64 = 0.1;
const PLANE_CELLS_PER_DEGREE: f64 = 0.01;

/// What one search has proven.
struct Found {
    zeros: ZeroList,
    tolerance: Magnitude,
    /// Why some zeros may be missing, lack digits or lie across the boundary, if any do.
    shortfall: Option<Shortfall>,
    unresolved: Vec<Disc>,
    highest_rung: (&'static str, u32),
    stages: Vec<Stage>,
}

impl Solver {
    /// The zeros of `f` in `region`, its boundary included. Poles and other points where `f` is not
    /// defined are not zeros. What cannot be proven gives a partial answer, not an error.
    ///
    /// It stands in for any [`Solver::region`], and may be unbounded where one term of `f` dominates far out.
    ///
    /// ```
    /// use ballroots::{Function, Solver};
    ///
    /// let f: Function = "tan(x) = x".parse()?;
    /// let zeros = Solver::new().digits(30).zeros(&f, &"interval:1,100".parse()?)?;
    /// assert!(zeros.is_complete() && zeros.len() == 31);
    /// assert!(zeros[0].to_string().starts_with("4.49340945790906417530788092728"));
    /// # Ok::<(), ballroots::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Solver::solve`], and if an option is set that only polynomials have.
    pub fn zeros(&self, f: &Function, region: &Region) -> Result<Roots, Error> {
        self.require_function_options()?;
        let found = self.find(f, region, true, f64::INFINITY)?;
        let degree = found.zeros.counts().iter().sum();
        Ok(found.into_roots(None, degree))
    }

    /// [`Solver::zeros`] in the [region](Solver::region) of this solver.
    ///
    /// # Errors
    ///
    /// As for [`Solver::zeros`], and if there is no region.
    pub fn solve_function(&self, f: &Function) -> Result<Roots, Error> {
        let Some(region) = self.chosen_region() else {
            let cause = match f.whole().is_rational() {
                true => Error::Limit(Limit::Degree).to_string(),
                false => "a function may have no end of zeros".into(),
            };
            return Err(Error::Malformed(format!(
                "{cause}, so it needs a region, such as interval:0,10 or box:-5,5,-5,5: give one with --in"
            )));
        };
        self.zeros(f, region)
    }

    /// How many zeros of `f` lie inside `region` and on its boundary. Those outside are not counted.
    ///
    /// # Errors
    ///
    /// As for [`Solver::zeros`].
    pub fn count_zeros(&self, f: &Function, region: &Region) -> Result<Count, Error> {
        self.require_function_options()?;
        let Found { zeros, shortfall, unresolved, stages, .. } =
            self.find(f, region, false, f64::INFINITY)?;
        Ok(Count::of_zeros(&zeros, None, (shortfall, unresolved), stages))
    }

    fn require_function_options(&self) -> Result<(), Error> {
        let option = match () {
            () if self.wants_exact() => "exact values are",
            () if !matches!(self.method, Method::Auto | Method::Subdivision) => "this method is",
            () => return Ok(()),
        };
        Err(Error::Malformed(format!("{option} only for polynomials of degree up to 2^25")))
    }

    /// The roots of a sparse polynomial in `region`, if the search for zeros, whose cost follows the
    /// terms, has found them all in less than the least time that its degree would take.
    pub(super) fn solve_sparse(
        &self,
        f: &Polynomial,
        region: &Region,
    ) -> Result<Option<Roots>, Error> {
        let found = self.find_sparse(f, region, true)?;
        let is_parted =
            |found: &Found| self.clusters || !found.zeros.roots().iter().any(Root::is_cluster);
        Ok(found.filter(is_parted).map(|found| found.into_roots(Some(f), f.degree())))
    }

    /// As [`Solver::solve_sparse`], for a count.
    pub(super) fn count_sparse(
        &self,
        f: &Polynomial,
        region: &Region,
    ) -> Result<Option<Count>, Error> {
        let count = |found: Found| {
            Count::of_zeros(
                &found.zeros,
                Some(f.degree()),
                (found.shortfall, Vec::new()),
                found.stages,
            )
        };
        Ok(self.find_sparse(f, region, false)?.map(count))
    }

    fn find_sparse(
        &self,
        f: &Polynomial,
        region: &Region,
        wants_digits: bool,
    ) -> Result<Option<Found>, Error> {
        let max_work = f.degree() as f64
            * if region.is_real() { CELLS_PER_DEGREE } else { PLANE_CELLS_PER_DEGREE };
        let is_cheaper = |terms: &&[_]| terms.len() as f64 * CELLS_PER_TERM <= max_work;
        let is_open = self.method == Method::Auto && !self.wants_exact() && !f.has_tolerances();
        let Some(terms) = f.sparse_terms().filter(is_cheaper).filter(|_| is_open) else {
            return Ok(None);
        };
        let found = self.find(&Function::of_terms(terms)?, region, wants_digits, max_work)?;
        Ok(Some(found).filter(|found| matches!(found.shortfall, None | Some(Shortfall::Timeout))))
    }

    fn find(
        &self,
        f: &Function,
        region: &Region,
        wants_digits: bool,
        max_work: f64,
    ) -> Result<Found, Error> {
        self.with_shared(self.backends()?, Monitor::UNKNOWN_TOTAL, |shared, tolerance| {
            let Shared { backends, monitor, journal, .. } = shared;
            let (lowest, highest) = (backends.function_rung(0), AtomicU32::new(0));
            let ladder = |wanted: u32| {
                if wanted <= lowest.bits {
                    return lowest;
                }
                backends.function_rung(wanted)
            };
            let used =
                |bits: u32| _ = (bits > lowest.bits).then(|| highest.fetch_max(bits, Relaxed));
            journal.begin("zeros");
            journal.enter(backends.lowest().0, lowest.bits);
            let request = Request {
                tolerance: wants_digits.then_some(tolerance),
                clusters: self.clusters,
                max_work,
                monitor,
            };
            let (zeros, failures) = search(f, region, request, (&ladder, &used));
            let (backend, bits) = backends.choose(highest.into_inner());
            let mut stages = journal.finish();
            stages.iter_mut().for_each(|stage| (stage.backend, stage.bits) = (backend.name, bits));

            let is_wide = |root: &&Root| wants_digits && !root.is_narrow(tolerance);
            let reason = match zeros.roots().iter().find(is_wide) {
                _ if !zeros.lacks_none() => {
                    Some(failures.first().map_or(Shortfall::NoConvergence, |failure| failure.0))
                }
                _ if zeros.counts()[2] > 0 => Some(Shortfall::Undecided),
                Some(_) if f.has_tolerances() => Some(Shortfall::UncertainCoefficients),
                Some(_) if bits >= backends.highest_bits() => Some(Shortfall::MaxBits),
                Some(root) if root.disc().abs_lower().is_zero() => Some(Shortfall::NearZero),
                Some(_) => Some(Shortfall::NoConvergence),
                None => None,
            };
            let shortfall =
                reason.map(|reason| monitor.stop().unwrap_or_else(|| named(reason, backends)));
            let unresolved = failures.into_iter().filter_map(|failure| failure.1).collect();
            Found {
                zeros,
                tolerance,
                shortfall,
                unresolved,
                highest_rung: (backend.name, bits),
                stages,
            }
        })
    }
}

/// The cap on the precision may be that of the backend itself.
pub(super) fn named(reason: Shortfall, backends: &Backends) -> Shortfall {
    if reason == Shortfall::MaxBits && backends.are_fixed() {
        Shortfall::FixedPrecision
    } else {
        reason
    }
}

impl Found {
    fn into_roots(self, polynomial: Option<&Polynomial>, degree: usize) -> Roots {
        let Self { zeros, tolerance, shortfall, unresolved, highest_rung, stages } = self;
        let subject =
            polynomial.cloned().map_or(Subject::Function { unresolved }, Subject::Polynomial);
        let coverage = Coverage::of_zeros(&zeros);
        Roots {
            subject,
            roots: zeros.into_roots(),
            exact: None,
            degree,
            tolerance,
            shortfall,
            coverage,
            highest_rung,
            stages,
        }
    }
}
