//! The zeros of a function in a region.

use super::answer::Subject;
use super::{Count, Roots, Solver};
use crate::ball::{Disc, Magnitude};
use crate::certify::zeros::ZeroList;
use crate::certify::{Coverage, Root};
use crate::function::Function;
use crate::plan::ladder::Shared;
use crate::plan::zeros::search;
use crate::plan::{Backends, Method, Stage};
use crate::region::Region;
use crate::runtime::error::{Error, Limit};
use crate::runtime::monitor::Monitor;
use crate::runtime::shortfall::Shortfall;
use crate::search::zeros::Request;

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
        Ok(self.find(f, region, true)?.into_roots())
    }

    /// [`Solver::zeros`] in the [region](Solver::region) of this solver.
    ///
    /// # Errors
    ///
    /// As for [`Solver::zeros`], and if there is no region.
    pub fn solve_function(&self, f: &Function) -> Result<Roots, Error> {
        let Some(region) = self.chosen_region() else {
            let cause = match f.whole().is_of_high_degree() {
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
        let Found { zeros, shortfall, unresolved, stages, .. } = self.find(f, region, false)?;
        Ok(Count::of_zeros(&zeros, (shortfall, unresolved), stages))
    }

    fn require_function_options(&self) -> Result<(), Error> {
        let option = match () {
            () if self.wants_exact() => "exact values are",
            () if !matches!(self.method, Method::Auto | Method::Subdivision) => "this method is",
            () => return Ok(()),
        };
        Err(Error::Malformed(format!("{option} only for polynomials of degree up to 2^25")))
    }

    fn find(&self, f: &Function, region: &Region, wants_digits: bool) -> Result<Found, Error> {
        self.with_shared(self.backends()?, Monitor::UNKNOWN_TOTAL, |shared, tolerance| {
            let Shared { backends, monitor, journal, .. } = shared;
            journal.begin("zeros");
            let request = Request {
                tolerance: wants_digits.then_some(tolerance),
                clusters: self.clusters,
                max_work: f64::INFINITY,
                monitor,
            };
            let (zeros, failures, highest) = search(f, region, request, shared);
            let (backend, bits) = backends.choose(highest);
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
    fn into_roots(self) -> Roots {
        let Self { zeros, tolerance, shortfall, unresolved, highest_rung, stages } = self;
        let (subject, degree) = (Subject::Function { unresolved }, zeros.counts().iter().sum());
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
